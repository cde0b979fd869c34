"""The public call for a typed equation, and the table that it returns."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from vortex_spectra.errors import AccuracyWarning, warn
from vortex_spectra.inputs.hints import named_arguments
from vortex_spectra.io.record import EquationRecord, with_coverage, with_record
from vortex_spectra.progress import progress_bar
from vortex_spectra.sturm_liouville.problem import Problem, read_problem, require_all_used
from vortex_spectra.sturm_liouville.solve import Spectrum, check_request, solve_case


@named_arguments
def eigenvalues(
    equation: str,
    parameters: Mapping[str, Any] | None = None,
    *,
    variable: str = "r",
    eigenvalue: str = "E",
    interval: Sequence[float | str] = (0, math.inf),
    left: str | Mapping[str, float | str] | None = None,
    right: str | Mapping[str, float | str] | None = None,
    branch: str = "positive",
    between: Sequence[float | str] | None = None,
    levels: int = 3,
    method: str | None = None,
    tol: float = 1e-10,
) -> pd.DataFrame:
    """Find the eigenvalues of a linear differential equation of second order, as it is typed.

    Args:
        equation: A homogeneous equation in the formula language. The unknown function is the name
            that carries primes. The coefficients may depend on the eigenvalue in any way.
        parameters: The other symbols. Each is a number, a list or range to scan, or a definition: a
            formula in the other parameters, the variable and the eigenvalue.
        variable: The name of the independent variable.
        eigenvalue: The name of the eigenvalue.
        interval: The range of the variable. An end may be infinite, or a formula in the parameters.
        left: The boundary condition at the lower end. The default is the principal solution, which
            is the smallest there. At an ordinary point it may be text such as ``"R' + 2*R = 0"``.
            At a regular singular point ``{"extension": c}`` selects R₋ + c R₊, the Frobenius
            solutions with the smaller and the larger exponent, each with the leading coefficient 1.
        right: The same at the upper end.
        branch: ``"positive"`` for the levels at which the Pruefer phase rises with the eigenvalue,
            as in Schrödinger's equation or for E > 0 in Klein–Gordon's, or ``"negative"``.
        between: The range in which the eigenvalue is sought, without its ends.
        levels: The levels with 0 to ``levels - 1`` nodes are returned.
        method: ``"pruefer"``, which is the default and the faster, or ``"elements"``. With
            ``"all"`` the two must agree.
        tol: The relative error allowed. For a level near zero it is relative to the levels'
            spacing.

    Returns:
        A row for each level of each case, with the numeric parameters, the number of nodes ``n``,
        the eigenvalue under its own name, and its absolute ``error``.

    Raises:
        InputError: The equation is malformed, is singular inside the interval, or falls to the
            centre.
        ConvergenceError: A level missed `tol`, or the two methods disagree.

    Warns:
        UserWarning: Fewer levels exist than were asked for.
        AccuracyWarning: A level meets `tol` only relative to the spacing of the levels.

    Examples:
        >>> vs.eigenvalues("R'' + R'/r + (2*E + 2/r - l^2/r^2)*R = 0", {"l": 1})[["n", "E"]]
           n         E
        0  0 -0.222222
        1  1 -0.080000
        2  2 -0.040816
    """
    levels, method, tol = check_request(levels, method, tol)
    problem = read_problem(
        equation,
        parameters,
        variable=variable,
        eigenvalue=eigenvalue,
        interval=interval,
        left=left,
        right=right,
        branch=branch,
        between=between,
    )
    require_all_used(problem)
    cases = problem.cases()
    progress = progress_bar(cases, "Cases") if len(cases) > 1 else cases
    # The table has no place for the description of the interval's ends.
    spectra = [
        solve_case(problem, case, levels, method, tol, describe_ends=False) for case in progress
    ]
    warn_of_missing_levels(problem, cases, spectra, levels)
    _warn_of_lost_digits(spectra, tol)
    return level_table(problem, cases, spectra, levels)


def _warn_of_lost_digits(spectra: Sequence[Spectrum], tol: float) -> None:
    """Warn of a level that is not zero, and meets `tol` only relative to the levels' spacing."""
    for spectrum in spectra:
        sizes = np.abs(spectrum.eigenvalues)
        misses_tol = (spectrum.errors > tol * sizes) & (spectrum.errors < sizes)
        if misses_tol.any():
            level, error = spectrum.eigenvalues[misses_tol][0], spectrum.errors[misses_tol][0]
            warn(
                f"Rounding limits the level {level:.6g} to a relative error of "
                f"{error / abs(level):.1e}, which is more than tol = {tol:g}. The error column "
                "includes it.",
                AccuracyWarning,
            )
            return


def level_table(
    problem: Problem, cases: Sequence[dict[str, float]], spectra: Sequence[Spectrum], levels: int
) -> pd.DataFrame:
    """Return a row for each level of each case, and record in the table what was solved.

    Args:
        problem: The equation.
        cases, spectra: The values of the parameters in each case, and the levels found for them.
        levels: How many levels were asked for.
    """
    counts = [len(spectrum.n) for spectrum in spectra]
    columns = {name: np.repeat([case[name] for case in cases], counts) for name in problem.scans}
    columns["n"] = np.concatenate([spectrum.n for spectrum in spectra])
    columns[problem.eigenvalue] = np.concatenate([spectrum.eigenvalues for spectrum in spectra])
    columns["error"] = np.concatenate([spectrum.errors for spectrum in spectra])
    record = EquationRecord(
        problem.text,
        problem.variable,
        problem.eigenvalue,
        definitions=dict(problem.definitions),
        complete_cases=[case for case, x in zip(cases, spectra, strict=True) if x.complete],
        levels=levels,
        between=problem.between_text,
        empty_cases=[case for case, count in zip(cases, counts, strict=True) if not count],
    )
    table = pd.DataFrame(columns, copy=False)
    with_record(table, "eigenvalues", problem.scans, equation=record, arrays=columns)
    return with_coverage(table, levels)


def warn_of_missing_levels(
    problem: Problem, cases: Sequence[dict[str, float]], spectra: Sequence[Spectrum], levels: int
) -> None:
    """Issue one warning if any case has fewer levels than were asked for."""
    texts = [describe_shortfall(problem, spectrum, levels) for spectrum in spectra]
    short_cases = [index for index, text in enumerate(texts) if text]
    if not short_cases:
        return
    text = texts[short_cases[0]]
    scanned = [name for name, values in problem.scans.items() if len(values) > 1]
    if scanned:
        text += " for " + ", ".join(f"{name} = {cases[short_cases[0]][name]:g}" for name in scanned)
    more = (
        f" Levels are missing in {len(short_cases)} of the {len(cases)} cases."
        if short_cases[1:]
        else ""
    )
    warn(f"{text}.{more}")


def describe_shortfall(problem: Problem, spectrum: Spectrum, levels: int) -> str:
    """Say how few levels a case has, with no full stop, or return "" if it has all `levels`."""
    count = len(set(spectrum.n.tolist()))
    if count >= levels:
        return ""
    text = f"Only {count} of the {levels} levels" if count else "No level"
    text += " exist" if count > 1 else " exists"
    if problem.between_text:
        text += " between {} and {}".format(*problem.between_text)
    return text if count else f"{text} on the {problem.branch} branch"
