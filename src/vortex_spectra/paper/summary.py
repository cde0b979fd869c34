"""The verdict in words and in counts. Every figure in it comes from the table of claims."""

from typing import NamedTuple

import pandas as pd

from vortex_spectra.errors import ConvergenceError

#: Each value of the column `agreement`, in words that follow a count of printed numbers.
AGREEMENTS = {
    "converged": "match our converged results",
    "inferred basis": "match only in a small Galerkin basis that we inferred",
    "input": "were inputs, or chose one, and so test nothing",
    "inferred set-up": "differ, and are met only under a set-up of the vortex that we inferred",
    "own error": "differ within the errors that the paper gives for its own solvers",
    "unexplained": "differs for no cause that we can find",
}
#: The ids of the printed shifts, which are in percent.
SHIFTS = r"channels\.j.*|fixed_cone\..*\.shift"
#: The first entry of Table S3, and the lapse of the same vortex.
FIRST_ENERGY, ITS_LAPSE = "cross_validation.beta0.5.n0.energy", "fixed_cone.beta0.5.a"


class Verdict(NamedTuple):
    holds: bool
    headline: str
    #: What a reader must know, the most important first.
    findings: list[str]
    totals: str
    #: The count of each kind of claim, with the counts within it.
    counts: dict[str, list[str]]


def summarise(claims: pd.DataFrame, not_applicable: pd.DataFrame) -> Verdict:
    failed = claims[claims["verdict"] == "fail"]
    statements = int((claims["kind"] == "statement").sum())
    if len(failed):
        headline = f"The reproduction fails on {len(failed)} of the paper's {len(claims)} claims."
        findings = [f"These fail: {', '.join(failed['id'])}."]
    elif len(not_applicable):
        headline = f"None of the {len(claims)} claims that this configuration tests fails."
        findings = []
    else:
        headline = "The paper's conclusions hold."
        findings = [f"Our results bear out all {statements} of its statements in words."]
    if len(not_applicable):
        findings.append(f"{len(not_applicable)} claims do not apply to this configuration.")
    findings += [*_largest_difference(claims), *_table_s3(claims.set_index("id"))]
    match, differ = ((claims["verdict"] == x).sum() for x in ("match", "differs"))
    totals = f"The paper's claims: {match} match, {differ} differ, {len(failed)} fail."
    return Verdict(failed.empty, headline, findings, totals, _counts(claims))


def _largest_difference(claims: pd.DataFrame) -> list[str]:
    shifts = claims[claims["id"].str.fullmatch(SHIFTS)].dropna(subset="difference")
    if shifts.empty:
        return []
    sizes, misses = shifts["published"].abs(), shifts["difference"].abs()
    return [
        f"The core shifts the levels by {sizes.min():.2g} to {sizes.max():.2g} %, as printed. "
        f"Ours differ by up to {misses.max():.1g} percentage points, and by up to "
        f"{100 * (misses / sizes).max():.2g} % of the shift itself."
    ]


def _table_s3(claims: pd.DataFrame) -> list[str]:
    """Warn of the heading only if the printed entry really is nearer to E than to E/a."""
    rows = claims.reindex([FIRST_ENERGY, ITS_LAPSE])
    (energy, lapse), printed = rows["computed"], rows["published"].iloc[0]
    if not abs(printed - energy) < abs(printed - energy / lapse):
        return []
    return [
        f"Table S3 lists E under the heading E/a. Its first entry is {printed:.5f}, where E/a is "
        f"{energy / lapse:.5f}."
    ]


def _counts(claims: pd.DataFrame) -> dict[str, list[str]]:
    counts = {}
    for kind, name in (
        ("digits", "printed numbers"),
        ("bound", "error bounds"),
        ("statement", "statements"),
    ):
        rows = claims[claims["kind"] == kind]
        if kind == "digits":
            parts = {words: (rows["agreement"] == key).sum() for key, words in AGREEMENTS.items()}
        else:
            parts = {"hold": (rows["verdict"] == "match").sum()}
        parts["fail"] = (rows["verdict"] == "fail").sum()
        counts[f"{len(rows)} {name}"] = [f"{n} {words}" for words, n in parts.items() if n]
    return counts


def require_no_failure(claims: pd.DataFrame, not_applicable: pd.DataFrame) -> str:
    """Return the verdict as text, or raise an error with that text if a claim fails."""
    verdict = summarise(claims, not_applicable)
    lines = [verdict.headline, *(f"- {text}" for text in verdict.findings), "", verdict.totals]
    for heading, parts in verdict.counts.items():
        if len(parts) > 1:
            lines += [f"  {heading}:", *(f"    {part}" for part in parts)]
        else:
            lines += [f"  {heading}: {part}" for part in parts]
    for reason, rows in not_applicable.groupby("reason", sort=False):
        lines += [f"  Not applicable: {', '.join(rows['id'])}.", f"    {reason}"]
    text = "\n".join([*lines, "Open results/report.html.\n"])
    if not verdict.holds:
        raise ConvergenceError(text)
    return text
