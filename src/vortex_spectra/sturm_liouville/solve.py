"""Solve one case of a typed equation, by one method or by both.

A case is one value for each parameter. A WKB estimate of the phase, about n + 1/2 at level n, marks
out windows of the eigenvalue up to a *ceiling* on that phase. The levels are bracketed in each
window, and then converged in *bands*: groups of neighbouring levels that share a mesh.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import ConvergenceError, InputError
from vortex_spectra.inputs import checks
from vortex_spectra.inputs.limits import MAX_LEVELS, MAX_LEVELS_AT_ONCE
from vortex_spectra.progress import progress_bar
from vortex_spectra.sturm_liouville.brackets import (
    CeilingTooLow,
    Crossings,
    Search,
    find_crossings,
)
from vortex_spectra.sturm_liouville.elements import ElementSteps
from vortex_spectra.sturm_liouville.ends import describe_end
from vortex_spectra.sturm_liouville.equation import Equation
from vortex_spectra.sturm_liouville.mismatch import Steps
from vortex_spectra.sturm_liouville.probes import Probes
from vortex_spectra.sturm_liouville.problem import Problem
from vortex_spectra.sturm_liouville.pruefer import PerturbationSteps
from vortex_spectra.sturm_liouville.roots import converge
from vortex_spectra.sturm_liouville.survey import SMALLEST, Survey

#: The class that makes the steps of each method.
STEPS: dict[str, type[Steps]] = {"pruefer": PerturbationSteps, "elements": ElementSteps}
METHODS = tuple(STEPS)
ALL = "all"
#: The search first covers WKB phases up to the number of levels plus this.
CEILING_MARGIN = 1.0
#: How often that ceiling may be raised, by half each time.
CEILING_RAISES = 12
#: The most energies for which the mesh of one band of levels is made.
MESH_ENERGIES = 24


class Spectrum(NamedTuple):
    """The levels of one case, sorted by n and then by eigenvalue.

    Attributes:
        n, eigenvalues, errors: The nodes, the eigenvalue and its absolute error, for each level.
        complete: Whether it is known that no further level exists on the branch and in the
            range of the eigenvalue that the user chose.
        ends: How the two ends were understood, as `describe_end` gives it.
    """

    n: Array
    eigenvalues: Array
    errors: Array
    complete: bool
    ends: Sequence[dict[str, Any]] = ()


def check_request(levels: object, method: object, tol: object) -> tuple[int, str, float]:
    """Return the number of levels, the method and the tolerance, or refuse one of them."""
    count = checks.whole("levels", levels, 1, MAX_LEVELS)
    name = checks.one_of("method", METHODS[0] if method is None else method, (*METHODS, ALL))
    if name != METHODS[0] and count > MAX_LEVELS_AT_ONCE:
        raise InputError(
            f"The method elements takes at most {MAX_LEVELS_AT_ONCE} levels, not {count}. "
            "For more use the method pruefer alone."
        )
    return count, name, checks.tolerance("tol", tol)


@np.errstate(all="ignore")
def solve_case(
    problem: Problem,
    values: Mapping[str, float],
    levels: int,
    method: str,
    tol: float,
    *,
    describe_ends: bool = True,
) -> Spectrum:
    """Return the levels with n < `levels` of one case.

    Args:
        problem: The equation, from `read_problem`.
        values: A number for each numeric parameter.
        levels, method, tol: As in `eigenvalues`.
        describe_ends: Whether to fill in `Spectrum.ends`.
    """
    levels, method, tol = check_request(levels, method, tol)
    sign = 1 if problem.branch == "positive" else -1
    case = ", ".join(f"{name} = {value:g}" for name, value in values.items())
    try:
        survey = Survey(Probes(Equation(problem, values)))
        names = METHODS if method == ALL else [method]
        spectra = [_solve(Search(survey, STEPS[name], sign, levels), tol) for name in names]
        spectrum = confirmed(*spectra) if method == ALL else spectra[0]
    except ConvergenceError as error:
        place = f" for {case}" if case else ""
        raise ConvergenceError(f"The equation could not be solved{place}: {error}.") from None
    except InputError as error:
        raise InputError(f"{error} This is for {case}." if case else str(error)) from None
    if not describe_ends:
        return spectrum
    energies = np.append(spectrum.eigenvalues[:1], survey.typical_energies())
    ends = [describe_end(survey.equation, end, energies) for end in survey.probes.ends]
    return spectrum._replace(ends=ends)


def _solve(search: Search, tol: float) -> Spectrum:
    """Return the wanted levels by the one method that `search` names."""
    windows, ceiling = _bracket_levels(search)
    bands = [
        (crossings, band)
        for crossings in windows
        for band in _bands(len(crossings.brackets.n), search.method.BAND)
    ]
    # Making a bar takes a noticeable part of a small call.
    progress = progress_bar(bands, "Bands of levels") if len(bands) > 1 else bands
    # Each block holds n, the eigenvalues and the errors of some levels, as [3, level].
    blocks = [np.empty((3, 0))]
    blocks += [_solve_band(search, crossings, band, tol) for crossings, band in progress]
    for n, energy, error in (level for crossings in windows for level in crossings.at_edge):
        if error > max(tol * abs(energy), 10 * SMALLEST):
            raise ConvergenceError(
                f"level n = {n} exists, but lies within {error:.1e} of the edge of the continuum, "
                "which is too close to be resolved"
            )
        blocks.append(np.array([[n], [energy], [error]]))
    n, energies, errors = np.concatenate(blocks, axis=1)
    order = np.lexsort((energies, n))
    has_more = any(crossings.has_more for crossings in windows)
    complete = not has_more and search.survey.is_exhausted(ceiling, search.sign)
    return Spectrum(n[order].astype(int), energies[order], errors[order], complete)


def _bracket_levels(search: Search) -> tuple[list[Crossings], float]:
    """Return the brackets of the levels in each window, and the ceiling that was needed."""
    ceiling = search.levels + CEILING_MARGIN
    for _ in range(CEILING_RAISES):
        try:
            windows = [find_crossings(search, window) for window in search.survey.windows(ceiling)]
        except CeilingTooLow:
            ceiling = 1.5 * ceiling + 1
        else:
            return [crossings for crossings in windows if crossings], ceiling
    raise ConvergenceError("the WKB estimate is too far off to guide the search for the levels")


def _bands(count: int, band_size: int) -> list[Array]:
    """Split the indices of `count` levels into equal groups of at most `band_size`."""
    return np.array_split(np.arange(count), math.ceil(count / band_size)) if count else []


def _solve_band(search: Search, crossings: Crossings, band: Array, tol: float) -> Array:
    """Converge the levels of a window whose indices are in `band`.

    Returns:
        n, the eigenvalues and their errors, as [3, level].
    """
    brackets, steps = crossings.brackets.take(band), crossings.steps
    if steps is None or len(band) < len(crossings.brackets.n):
        # The mesh of the search is too long or too fine for these levels, so make another.
        guesses = brackets.guess[:: math.ceil(len(band) / MESH_ENERGIES)]
        energies = np.concatenate([brackets.low[:1], guesses, brackets.high[-1:]])
        steps = search.steps(energies, lowest_state=1 if search.sign > 0 else -2)
    return np.array([brackets.n, *converge(steps, brackets, search.sign, tol)])


def confirmed(first: Spectrum, second: Spectrum) -> Spectrum:
    """Return the first of two methods' results, if the second agrees within both errors."""
    if not np.array_equal(first.n, second.n) or first.complete != second.complete:
        raise ConvergenceError(
            f"the two methods find different levels, {len(first.n)} and {len(second.n)} of them"
        )
    differences = np.abs(first.eigenvalues - second.eigenvalues)
    excess = differences - (first.errors + second.errors)
    if (excess > 0).any():
        worst = excess.argmax()
        raise ConvergenceError(
            f"the two methods disagree on level n = {first.n[worst]}, with "
            f"{first.eigenvalues[worst]:.15g} and {second.eigenvalues[worst]:.15g}"
        )
    return first
