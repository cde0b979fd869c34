"""The numbers that the paper's main text prints (E. O. Silva, 2026), as claims to be judged.

A claim is built from its id, its place in the paper, a description, a `Compute` that reads our
value from the results of a run, and the printed digits. A `Digits` must be met to its last place,
and a `Bound` must not be exceeded. The digits are kept as text, since their last place sets the
tolerance. `agreement` says how we meet them: by a converged result, or by our choice of an input.

A study, such as "flat" or "fixed_cone", is a scan whose table has a row for each case and level n,
with its energy by each of three solvers. A vortex has the couplings β and ε, the core radius r½,
and far out a cone with the lapse a and the slope b. The column `cone_energy` is the exact level on
that ideal cone, and `shift` the relative distance of a level below it.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from vortex_spectra.backgrounds.kinds import restore
from vortex_spectra.paper.claims.kinds import CONVERGED, INPUT, Bound, Claim, Digits, OwnError
from vortex_spectra.paper.claims.parameters import FIXED_SLOPE
from vortex_spectra.paper.claims.results import Results
from vortex_spectra.studies.select import select


class PrintedVortex(NamedTuple):
    """A row of Table II."""

    epsilon: str
    a: str
    b: str
    r_half: str


#: Table I: the exact energy and that by shooting, for each background and n.
BENCHMARKS = {
    ("flat", 0): ("1.0000000000", "1.0000000000"),
    ("flat", 1): ("1.4142135624", "1.4142135622"),
    ("flat", 2): ("1.7320508076", "1.7320508104"),
    ("cone", 0): ("0.9600000000", "0.9599999999"),
    ("cone", 1): ("1.3576450199", "1.3576450207"),
    ("cone", 2): ("1.6627687753", "1.6627687746"),
}
#: Table II: the vortices that have the same cone, by their β.
FIXED_CONE = {
    0.5: PrintedVortex("0.24079", "1.01230", "0.82000", "1.09791"),
    1: PrintedVortex("0.20878", "1.00625", "0.82000", "0.86838"),
    2: PrintedVortex("0.18000", "1.00000", "0.82000", "0.67940"),
    4: PrintedVortex("0.15456", "0.99363", "0.81999", "0.52490"),
}
# Notes that several claims share.
SHOOTING = "The last digits are the paper's own shooting error, which the same table shows."
BULK = "The set-up that we infer gives a residual that falls as 1/r. We start its bulk at r = 0.5."
#: The names of our solvers and of our columns, as a sentence has them.
SOLVERS = {"galerkin": "Galerkin", "pruefer": "Pruefer", "second_order": "second-order matching"}
SYMBOLS = {"a": "a", "b": "b", "epsilon": "ε", "r_half": "Core radius r½"}

#: Computes our value of a printed number.
Compute = Callable[[Results], float]


def level_value(study: str, column: str, factor: float = 1, **wanted: Any) -> Compute:
    """Return a function that reads `factor` times a column from one level of a study.

    `wanted` selects the level, as in `Results.rows`. A factor of 100 gives per cent.
    """
    return lambda results: factor * results.level(study, **wanted)[column]


def largest_difference(rows: Callable[[Results], pd.DataFrame], first: str, second: str) -> Compute:
    """Return the function that finds the largest difference of two columns in these rows."""

    def largest(results: Results) -> float:
        table = rows(results)
        return float((table[first] - table[second]).abs().max(skipna=False))

    return largest


def vortex_row(results: Results, beta: float) -> Any:
    """Return the row of the table of backgrounds for Table II's vortex with this β."""
    # This raises an error if the study lacks the case.
    results.rows("fixed_cone", beta=beta)
    return select(
        results.tables["fixed_cone_backgrounds"], beta=beta, b=FIXED_SLOPE, winding=1
    ).iloc[0]


def cross_validated(results: Results) -> pd.DataFrame:
    """Return the six levels of Table S3, on which the paper compares its three solvers."""
    return pd.concat([results.lowest("fixed_cone", beta=beta) for beta in (0.5, 1)])


def claims() -> Iterator[Claim]:
    """Yield the numbers and bounds of the paper's main text."""
    yield from _benchmarks()
    yield from _vortices()
    yield from _fixed_cone()


def _benchmarks() -> Iterator[Claim]:
    """Yield Table I, and the errors that Sec. VI states for the same exact cases."""
    for (study, n), (exact, shoot) in BENCHMARKS.items():
        name, level = f"benchmarks.{study}.n{n}", f"{study}, n = {n}"
        closed_form = level_value(study, "cone_energy", n=n)
        yield Digits(f"{name}.exact", "Table I", f"Exact E, {level}", closed_form, exact)
        pruefer = level_value(study, "energy_pruefer", n=n)
        papers_error = OwnError(abs(float(shoot) - float(exact)), SHOOTING)
        yield Digits(
            f"{name}.shoot", "Table I", f"Pruefer E, {level}", pruefer, shoot, papers_error
        )

    def benchmarks(results: Results) -> pd.DataFrame:
        return pd.concat([results.lowest("flat"), results.lowest("cone")])

    for method, printed in (("pruefer", "3e-9"), ("second_order", "4e-10")):
        statement = f"Largest error of {SOLVERS[method]} on the exact benchmarks"
        error = largest_difference(benchmarks, f"energy_{method}", "cone_energy")
        note = 'The paper says "a few 1e-9".' if method == "pruefer" else ""
        yield Bound(f"benchmarks.{method}_error", "Sec. VI", statement, error, printed, note=note)
    for study, printed in (("flat", "4.04e-5"), ("cone", "1.01e-5")):
        statement = f"Largest relative Galerkin error on both branches, {study}"
        error = _galerkin_error(study)
        yield Bound(f"benchmarks.{study}.galerkin", "Sec. VI", statement, error, printed)


def _galerkin_error(study: str) -> Compute:
    """Return a function for the largest relative Galerkin error of a study, at either sign of E."""

    def error(results: Results) -> float:
        rows = pd.concat([results.lowest(study, branch=side) for side in ("positive", "negative")])
        return float((rows["energy_galerkin"] / rows["cone_energy"] - 1).abs().max(skipna=False))

    return error


def _vortices() -> Iterator[Claim]:
    """Yield the constants of the reference vortex (study "channels"), and the stated residuals."""
    for name, column, source, printed in (
        ("a", "a", "Sec. VII B", "1.0093"),
        ("b", "b", "Sec. VII B", "0.7421"),
        ("r_half", "r_half", "Sec. VII B", "0.889"),
        ("b_caption", "b", "Fig. 1", "0.742"),
    ):
        place = "the caption" if source == "Fig. 1" else "the text"
        statement = f"{SYMBOLS[column]} of the reference vortex, as {place} gives it"
        yield Digits(
            f"reference.{name}", source, statement, level_value("channels", column), printed
        )
    for column, words, printed in (("residual", "Largest", "8e-6"), ("rms", "Rms", "1e-6")):
        statement = f"{words} residual of the Einstein constraint, fixed-cone family"
        worst = _worst_background(f"constraint_{column}")
        yield Bound(f"constraint.{column}", "Sec. VII B", statement, worst, printed, note=BULK)
    yield Bound("solvers.agreement", "Sec. VIII", "Spread of the three solvers", _spread, "1.1e-8")


def _worst_background(column: str) -> Compute:
    """Return a function for the largest value of a column among the four vortices of Table II."""
    return lambda results: np.max([vortex_row(results, beta)[column] for beta in FIXED_CONE])


def _solved(beta: float, column: str) -> Compute:
    """Return a function that reads one constant, such as a or r_half, of a vortex of Table II."""
    if column == "b":
        # The column b repeats the request, so measure the slope of the solution itself.
        return lambda results: restore(vortex_row(results, beta)).b
    return level_value("fixed_cone", column, beta=beta)


def _spread(results: Results) -> float:
    """Return the largest difference between two solvers on the levels of Table S3."""
    energies = cross_validated(results)[
        ["energy_galerkin", "energy_pruefer", "energy_second_order"]
    ]
    return float(np.ptp(energies.to_numpy(), axis=1).max())


def _fixed_cone() -> Iterator[Claim]:
    """Yield Table II, and the numbers that Sec. VIII B quotes for its two outer vortices."""
    for beta, row in FIXED_CONE.items():
        for column, printed in row._asdict().items():
            yield Digits(
                f"fixed_cone.beta{beta}.{column}",
                "Table II",
                f"{SYMBOLS[column]} at β = {beta}",
                _solved(beta, column),
                printed,
                agreement=INPUT if column == "b" else CONVERGED,
                note="We tune ε to the target b = 0.82, so b is an input." if column == "b" else "",
            )
    for beta, radius, shift in ((0.5, "1.098", "0.654"), (4, "0.525", "-0.173")):
        name, source = f"fixed_cone.beta{beta}", "Sec. VIII B"
        r_half = level_value("fixed_cone", "r_half", beta=beta)
        percent = level_value("fixed_cone", "shift", 100, beta=beta, n=0)
        yield Digits(f"{name}.r_half_text", source, f"Core radius r½ at β = {beta}", r_half, radius)
        statement = f"Ground-state shift in % at β = {beta}"
        yield Digits(f"{name}.shift", source, statement, percent, shift)
