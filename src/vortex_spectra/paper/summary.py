"""The verdicts, counted by the kind of claim."""

import pandas as pd

from vortex_spectra.errors import ConvergenceError

VERDICTS = ("match", "differs", "fail")
KINDS = {"digits": "printed numbers", "bound": "error bounds", "statement": "statements"}
CAUSES = {
    "set-up": "explained by how the paper solved its vortex",
    "own error": "within the errors that it gives for its own solvers",
    "unexplained": "unexplained",
}


def count_verdicts(claims: pd.DataFrame) -> dict[str, dict[str, int]]:
    return {
        words: {
            x: int(((claims["kind"] == kind) & (claims["verdict"] == x)).sum()) for x in VERDICTS
        }
        for kind, words in KINDS.items()
    }


def explain_differences(claims: pd.DataFrame) -> str:
    counts = [f"{(claims['cause'] == cause).sum()} {words}" for cause, words in CAUSES.items()]
    return f"Of the {(claims['verdict'] == 'differs').sum()} differences: {', '.join(counts)}."


def require_no_failure(claims: pd.DataFrame) -> str:
    """Return the counts as text, or raise an error that names the failed claims."""
    totals = ", ".join(f"{(claims['verdict'] == x).sum()} {x}" for x in VERDICTS)
    lines = [f"The paper's claims: {totals}."]
    for words, counts in count_verdicts(claims).items():
        listed = ", ".join(f"{count} {verdict}" for verdict, count in counts.items())
        lines.append(f"  {sum(counts.values())} {words}: {listed}")
    lines.append(f"  {explain_differences(claims)}")
    if failed := list(claims["id"][claims["verdict"] == "fail"]):
        raise ConvergenceError(
            "\n".join([*lines, f"  These fail: {', '.join(failed)}. See results/report.html."])
        )
    return "\n".join([*lines, "Open results/report.html.\n"])
