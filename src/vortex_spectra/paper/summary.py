"""The verdicts in one line."""

import pandas as pd

from vortex_spectra.errors import ConvergenceError

VERDICTS = ("match", "differs", "fail")


def count_verdicts(claims: pd.DataFrame) -> dict[str, int]:
    return {verdict: int((claims["verdict"] == verdict).sum()) for verdict in VERDICTS}


def require_no_failure(claims: pd.DataFrame) -> str:
    """Return the counts as a line of text, or raise an error that names the failed claims."""
    counts = ", ".join(f"{count} {verdict}" for verdict, count in count_verdicts(claims).items())
    line = f"The paper's claims: {counts}. See results/report.html."
    if failed := list(claims["id"][claims["verdict"] == "fail"]):
        raise ConvergenceError(f"{line} These fail: {', '.join(failed)}.")
    return line + "\n"
