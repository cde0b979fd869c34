"""The verdict in words and in counts. Each figure in it comes from the claims or the equations."""

from typing import NamedTuple

import pandas as pd

from vortex_spectra.errors import ConvergenceError
from vortex_spectra.paper.groups import (
    CONFIRMED,
    FAILED,
    GROUPS,
    NO_TEST,
    SLIPS,
    WITH_A_CAVEAT,
    group_of,
)

#: The ids of the printed shifts, which are in percent.
SHIFTS = r"channels\.j.*|fixed_cone\..*\.shift"
STANDINGS = {
    CONFIRMED: "are confirmed",
    WITH_A_CAVEAT: "are reproduced with a caveat",
    SLIPS: "are slips of the paper",
    NO_TEST: "test nothing",
    FAILED: "fail",
}


class Line(NamedTuple):
    text: str
    #: Where the report has its evidence.
    anchor: str


class Verdict(NamedTuple):
    holds: bool
    headline: str
    #: What a reader must know, the most important first.
    findings: list[Line]
    totals: str
    #: The count of the claims of each standing, with the counts of its groups.
    counts: dict[Line, list[Line]]


def summarise(
    claims: pd.DataFrame, not_applicable: pd.DataFrame, equations: pd.DataFrame
) -> Verdict:
    """Put the claims and the equations into the few sentences of the verdict."""
    failed, wrong = claims[claims["verdict"] == "fail"], (equations["status"] == "fails").sum()
    findings = [_of_equations(equations)]
    if len(failed):
        headline = f"The reproduction fails on {len(failed)} of the paper's {len(claims)} claims."
        findings.insert(0, Line(f"These fail: {', '.join(failed['id'])}.", "failed"))
    elif wrong:
        headline = f"The derivation fails on {wrong} of the paper's {len(equations)} equations."
    elif len(not_applicable):
        headline = f"None of the {len(claims)} claims that this configuration tests fails."
    else:
        headline = "The paper's conclusions hold."
    if len(not_applicable):
        apart = f"{len(not_applicable)} claims do not apply to this configuration."
        findings.append(Line(apart, "apart"))
    holds = failed.empty and not wrong
    findings += [*_largest_difference(claims), *_slips(claims, holds)]
    totals = f"Of the paper's {len(claims)} numbers and statements:"
    return Verdict(holds, headline, findings, totals, _counts(claims))


def _of_equations(equations: pd.DataFrame) -> Line:
    wrong = equations.loc[equations["status"] == "fails", "equation"]
    if len(wrong):
        listed = ", ".join(f"({number})" for number in wrong)
        return Line(f"These equations do not follow as printed: {listed}.", f"eq-{wrong.iloc[0]}")
    derived = (equations["status"] == "follows").sum()
    return Line(
        f"Its equations are right. We derive {derived} of them anew. The other "
        f"{len(equations) - derived} are definitions and assumptions.",
        "equations",
    )


def _largest_difference(claims: pd.DataFrame) -> list[Line]:
    shifts = claims[claims["id"].str.fullmatch(SHIFTS)].dropna(subset="difference")
    if shifts.empty:
        return []
    sizes, worst = shifts["published"].abs(), shifts.iloc[shifts["difference"].abs().argmax()]
    text = (
        f"Its main result is that the string's core shifts the energy levels. The {len(shifts)} "
        f"shifts that it prints are {sizes.min():.2g} to {sizes.max():.2g} % of a level. The "
        f"largest difference from ours is its {worst['printed']} % against our "
        f"{worst['computed']:.3f} %."
    )
    return [Line(text, "shifts")]


def _slips(claims: pd.DataFrame, is_all_else_right: bool) -> list[Line]:
    slips = claims.loc[claims["cause"] == "slip", "id"]
    if slips.empty:
        return []
    text = f"It has {len(slips)} slip{'s' if len(slips) > 1 else ''}"
    text += ", on which no conclusion rests." if is_all_else_right else " besides."
    if "slip.heading" in slips.to_list():
        text += " The largest is that its Table S3 lists the energy E under the heading E/a."
    return [Line(text, SLIPS)]


def _counts(claims: pd.DataFrame) -> dict[Line, list[Line]]:
    sizes, counts = group_of(claims).value_counts(), {}
    for standing, words in STANDINGS.items():
        keys = [key for key, x in GROUPS.items() if x.standing == standing and key in sizes]
        heading = Line(f"{sizes[keys].sum()} {words}", standing)
        parts = [Line(f"{sizes[key]} {GROUPS[key].counted}", key) for key in keys]
        counts[heading] = [] if standing in (FAILED, SLIPS) else parts
    return counts


def require_no_failure(
    claims: pd.DataFrame, not_applicable: pd.DataFrame, equations: pd.DataFrame
) -> str:
    """Return the verdict as text, or raise an error with that text if anything fails."""
    verdict = summarise(claims, not_applicable, equations)
    lines = [verdict.headline, *(f"- {line.text}" for line in verdict.findings), "", verdict.totals]
    for heading, parts in verdict.counts.items():
        lines += [f"  {heading.text}", *(f"    {part.text}" for part in parts)]
    for reason, rows in not_applicable.groupby("reason", sort=False):
        lines += [f"  Not applicable: {', '.join(rows['id'])}.", f"    {reason}"]
    text = "\n".join([*lines, "Open results/report.html.\n"])
    if not verdict.holds:
        raise ConvergenceError(text)
    return text


def require_equations_to_follow(equations: pd.DataFrame) -> str:
    """Return the verdict on the equations alone, or raise an error with it if one fails."""
    text = _of_equations(equations).text
    if (equations["status"] == "fails").any():
        raise ConvergenceError(f"{text} See results/equations.csv.")
    return f"The paper has {len(equations)} numbered equations. {text}\n"
