"""Sum up the verdict on the reproduced paper, for results/verdict.txt and the top of the report.

A claim is a number or a statement that the paper prints. The table `claims` has a row for each,
with its `verdict`, its `kind` (digits, bound or statement), and in `agreement` how it is met. The
table `equations` has the `status` of each numbered equation: it follows, fails or is a definition.

The claims are sorted into groups, by what our results show about each. Every group falls under one
of five broader headings, its standing: confirmed, with a caveat, a slip (a mistake on which no
conclusion rests), no test, or failed. Each number in the sentences comes from the two tables.
"""

from typing import NamedTuple

import pandas as pd

from vortex_spectra.errors import ConvergenceError
from vortex_spectra.judging.verdicts import Group

# The standings of a claim. They are the anchors of the report too.
CONFIRMED = "confirmed"
WITH_A_CAVEAT = "with-a-caveat"
SLIPS = "slips"
NO_TEST = "no-test"
FAILED = "failed"
#: The words that follow the count of each standing.
STANDINGS = {
    CONFIRMED: "are confirmed",
    WITH_A_CAVEAT: "are reproduced with a caveat",
    SLIPS: "are slips of the paper",
    NO_TEST: "test nothing",
    FAILED: "fail",
}
#: The groups, by their HTML ids in the report. Each has its standing, the words that follow its
#: count, its heading, and the label of one of its claims.
GROUPS = {
    "failed": Group(FAILED, "fail", "Failed claims", "FAILS"),
    "converged": Group(
        CONFIRMED, "printed numbers match our converged results", "Numbers that match", "matches"
    ),
    "bound": Group(
        CONFIRMED, "printed errors are larger than our own errors", "Error bounds", "holds"
    ),
    "statement": Group(CONFIRMED, "qualitative statements hold", "Qualitative statements", "holds"),
    "inferred-set-up": Group(
        WITH_A_CAVEAT,
        "numbers differ slightly, as the paper seems to start its string a little off the axis",
        "Numbers that differ: how the string was solved",
        "differs: the string’s set-up",
    ),
    "inferred-basis": Group(
        WITH_A_CAVEAT,
        "numbers match only in a small Galerkin basis, whose size we inferred from them",
        "Numbers that match only in an inferred basis",
        "matches in an inferred basis",
    ),
    "own-error": Group(
        WITH_A_CAVEAT,
        "numbers differ within the errors that the paper gives for its own solvers",
        "Numbers that differ within the paper’s own errors",
        "differs within its own error",
    ),
    "inferred-formula": Group(
        WITH_A_CAVEAT,
        "number comes out only with a formula that we chose among several",
        "A number that differs: the weak-field check",
        "differs: the formula",
    ),
    "limited": Group(
        WITH_A_CAVEAT,
        "statements hold only within a limit that the paper does not state",
        "Statements that hold within a limit",
        "holds within a limit",
    ),
    "slip": Group(SLIPS, "", "Slips that change no conclusion", "a slip"),
    "input": Group(
        NO_TEST,
        "numbers are inputs of ours, and so cannot fail",
        "Numbers that test nothing",
        "matches by construction",
    ),
}
#: A pattern for the ids of the printed shifts, which are in percent.
SHIFTS = r"channels\.j.*|fixed_cone\..*\.shift"


class Line(NamedTuple):
    """A sentence of the verdict, and the anchor of its evidence in the report."""

    text: str
    anchor: str


class Verdict(NamedTuple):
    """The verdict in words.

    Attributes:
        holds: Whether no claim and no equation fails.
        headline: The verdict in one sentence.
        findings: What a reader must know, the most important first.
        totals: The line that introduces the counts.
        counts: The count of the claims of each standing, with the counts of its groups.
    """

    holds: bool
    headline: str
    findings: list[Line]
    totals: str
    counts: dict[Line, list[Line]]


def group_of(claims: pd.DataFrame) -> "pd.Series[str]":
    """Return each claim's key in `GROUPS`: "failed", or how it agrees with us, or else its kind."""
    agreement = claims["agreement"].str.replace(" ", "-")
    group_if_met = agreement.where(agreement != "", claims["kind"])
    return group_if_met.where(claims["verdict"] != "fail", "failed")


def summarise(
    claims: pd.DataFrame, not_applicable: pd.DataFrame, equations: pd.DataFrame
) -> Verdict:
    """Return the verdict.

    Args:
        claims: The judged claims, as in results/claims.parquet.
        not_applicable: The claims that this configuration cannot test.
        equations: The status of each equation, as in results/equations.parquet.
    """
    failed = claims[claims["verdict"] == "fail"]
    wrong = (equations["status"] == "fails").sum()
    findings = [_line_on_equations(equations)]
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
        text = f"{len(not_applicable)} claims do not apply to this configuration."
        findings.append(Line(text, "apart"))
    holds = failed.empty and not wrong
    findings += [*_largest_difference(claims), *_slips(claims, holds)]
    totals = f"Of the paper's {len(claims)} numbers and statements:"
    return Verdict(holds, headline, findings, totals, _counts(claims))


def _line_on_equations(equations: pd.DataFrame) -> Line:
    """Return a line that lists the equations that fail, or else counts those that we derive."""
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
    """Return a line on the printed shift that is furthest from ours, if any shift was tested."""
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
    """Return a line on the paper's slips, if any of them was tested."""
    slips = claims.loc[claims["cause"] == "slip", "id"]
    if slips.empty:
        return []
    text = f"It has {len(slips)} slip{'s' if len(slips) > 1 else ''}"
    text += ", on which no conclusion rests." if is_all_else_right else " besides."
    if "slip.heading" in slips.to_list():
        text += " The largest is that its Table S3 lists the energy E under the heading E/a."
    return [Line(text, SLIPS)]


def _counts(claims: pd.DataFrame) -> dict[Line, list[Line]]:
    """Return a line for each standing, with a line for each of its groups that has claims."""
    sizes = group_of(claims).value_counts()
    counts = {}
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
    text = _line_on_equations(equations).text
    if (equations["status"] == "fails").any():
        raise ConvergenceError(f"{text} See results/equations.csv.")
    return f"The paper has {len(equations)} numbered equations. {text}\n"
