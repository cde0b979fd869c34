"""The columns of the observables of a solution, each with its error."""

from collections.abc import Callable
from functools import partial

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.fermions.observables import moments
from vortex_spectra.fermions.observables.names import SLOPE
from vortex_spectra.fermions.observables.sample import MIXED, Sample, admixture, converged
from vortex_spectra.fermions.observables.slopes import Slope, slope_in
from vortex_spectra.fermions.plain import default_solution
from vortex_spectra.fermions.solution import Solution
from vortex_spectra.limits import MAX_LEVELS
from vortex_spectra.solvers.states import least_parts

#: A mean value errs by at most this many times its scale times the state's admixture.
SENSITIVITY = 4
DEGENERATE = "a level is degenerate, so that its state is not unique"

#: Returns a value and its natural scale for each level.
Measure = Callable[[Sample], tuple[Array, Array]]


def observe(solution: Solution, names: list[str]) -> tuple[dict[str, Array], list[str]]:
    """Return the columns, and a sentence for each observable that is NaN for some level."""
    count, fermion = len(solution.levels.n), solution.fermion
    found = {name: np.full((2, count), np.nan) for name in names}
    measures: dict[str, Measure] = {}
    causes: dict[str, str] = {}
    for name in names if count else []:
        if not name.startswith(SLOPE):
            measures[name] = partial(_moment, name, solution)
        elif fermion.channels_with({name.removeprefix(SLOPE)}) > fermion.channels:
            found[name], causes[name] = _with_more_channels(solution, name), DEGENERATE
        elif obstacle := (slope := slope_in(fermion, name.removeprefix(SLOPE))).obstacle:
            causes[name] = obstacle
        else:
            measures[name] = slope
    if measures:
        results, is_mixed = _measure(solution, list(measures.values()))
        found |= dict(zip(measures, results, strict=True))
        causes |= dict.fromkeys(
            measures,
            DEGENERATE if is_mixed else "its integral diverges, or two jumps of a potential part",
        )
    columns = {
        name + suffix: column
        for name, pair in found.items()
        for suffix, column in zip(("", "_error"), pair, strict=True)
    }
    return columns, [f"{x} is NaN where {causes[x]}." for x in names if np.isnan(columns[x]).any()]


def _measure(solution: Solution, measures: list[Measure]) -> tuple[Array, bool]:
    """Return [measure, value or error, level], and whether any level is degenerate."""
    first = least_parts(solution.window, solution.levels)
    mixed = admixture(solution, solution.states_of(solution.levels, first))

    def evaluate(parts: int) -> tuple[Array, Array]:
        sample = Sample(solution.states_of(solution.levels, parts))
        values, scales = np.array([measure(sample) for measure in measures]).swapaxes(0, 1)
        return np.where(mixed < MIXED, values, np.nan), scales

    values, errors, scales = converged(evaluate, first)
    errors += SENSITIVITY * np.minimum(mixed, 1) * scales
    for row, measure in zip(errors, measures, strict=True):
        row += measure.errors if isinstance(measure, Slope) else 0
    return np.stack([values, errors], axis=1), bool((mixed >= MIXED).any())


def _moment(name: str, solution: Solution, sample: Sample) -> tuple[Array, Array]:
    if name == "entropy":
        values = moments.entropy(sample, solution.fermion.background)
        return values, np.abs(values) + 2
    values = moments.radius(sample, 1 if name == "mean_radius" else 2)
    return values, values


def _with_more_channels(solution: Solution, name: str) -> Array:
    """Take the slope in a parameter that adds a channel, such as kz, from the wider system."""
    wider = solution.fermion.changed({name.removeprefix(SLOPE): 0.0})
    energies = solution.levels.energy
    count = len(energies)
    while True:
        count = min(2 * count + 2, MAX_LEVELS)
        both = default_solution(wider, count)
        found = both.levels.energy
        if len(found) < count or found[-1] > energies[-1] or count == MAX_LEVELS:
            break
    nearest = np.abs(found[:, None] - energies).argmin(axis=0)
    same = np.abs(found[nearest] - energies) <= 2 * (
        both.levels.error[nearest] + solution.levels.error
    )
    return np.where(same, np.array([*observe(both, [name])[0].values()])[:, nearest], np.nan)
