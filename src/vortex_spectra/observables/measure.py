"""Compute the observables of solved levels, as columns of values and of errors.

Each observable is an integral over the states, on meshes that are halved until it converges. Its
error adds the last change, the error of the metric, and how much of other states may be mixed in.

The *natural scale* of an observable is the size that it would have if nothing in its integral
cancelled. Convergence and errors are measured against that scale.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import InputError
from vortex_spectra.inputs.limits import MAX_LEVELS
from vortex_spectra.levels.default_solver import default_solution
from vortex_spectra.levels.sample import MIXED, Sample, admixture, converged
from vortex_spectra.levels.solution import Solution
from vortex_spectra.observables import differences, moments
from vortex_spectra.observables.derivatives import Derivative, derivative_in
from vortex_spectra.observables.names import DERIVATIVE
from vortex_spectra.particles.base import Particle
from vortex_spectra.progress import progress_bar
from vortex_spectra.solvers.states import CLOSE, least_parts

#: A mean value errs by at most this many times its scale times the state's admixture.
SENSITIVITY = 4
#: The memory grows with the number of states times that of the nodes, so the levels go in bands.
LEVELS_PER_BAND = 50

# The causes for which an observable is NaN, as a warning names them.
DEGENERATE = "a level is degenerate, so that its state is not unique"
BLURRED = "the error of the metric or a potential is not small beside the spacing of the levels"
# Two coinciding jumps that the parameter moves apart leave the derivative undefined.
DIVERGENT = "its integral diverges, or two jumps of a potential part"
KINK = "the level has a kink or a jump in this parameter, so that its two sides disagree"
NEGATIVE = "the density is negative somewhere, as the vector potential exceeds E or N|S| exceeds L"

#: Returns a value and its natural scale for each level.
Measure = Callable[[Sample], tuple[Array, Array]]


def observe(solution: Solution, names: list[str]) -> tuple[dict[str, Array], list[str]]:
    """Return the named observables of every level.

    Returns:
        The columns NAME and NAME_error, and a warning for each observable that is NaN somewhere.
    """
    bands, warnings = [], []
    with progress_bar(description="Observables", total=len(solution.levels.n)) as bar:
        for band in solution.chunks(LEVELS_PER_BAND):
            columns, messages = _observe_band(band, names)
            bands.append(columns)
            warnings += messages
            bar.update(len(band.levels.n))
    joined = {name: np.concatenate([columns[name] for columns in bands]) for name in bands[0]}
    return joined, list(dict.fromkeys(warnings))


def _observe_band(solution: Solution, names: list[str]) -> tuple[dict[str, Array], list[str]]:
    """Return the columns and warnings of `observe`, for levels that share one mesh."""
    count, particle = len(solution.levels.n), solution.particle
    # For each name, its values and their errors as [2, level].
    results = {name: np.full((2, count), np.nan) for name in names}
    measures: dict[str, Measure] = {}
    causes: dict[str, str] = {}
    for name in names if count else []:
        parameter = name.removeprefix(DERIVATIVE)
        if not name.startswith(DERIVATIVE):
            measures[name] = partial(_moment, name, solution)
        elif _adds_a_channel(particle, parameter):
            try:
                results[name], causes[name] = _with_more_channels(solution, name), DEGENERATE
            except InputError as refusal:
                causes[name] = f"the wider system is refused: {str(refusal).rstrip('.')}"
        else:
            derivative = derivative_in(particle, parameter)
            if derivative.obstacle:
                causes[name] = derivative.obstacle
            else:
                measures[name] = derivative
    if measures:
        integrals, scales, mixing_cause = _measure(solution, list(measures.values()))
        results |= dict(zip(measures, integrals, strict=True))
        for (name, measure), scale in zip(measures.items(), scales, strict=True):
            cause = NEGATIVE if name == "entropy" else DIVERGENT
            if isinstance(measure, Derivative) and measure.is_of_a_potential:
                results[name], has_kink = differences.cross_check(
                    solution, measure, results[name], scale
                )
                cause = KINK if has_kink.any() else cause
            causes[name] = mixing_cause or cause
    columns = {
        name + suffix: column
        for name, pair in results.items()
        for suffix, column in zip(("", "_error"), pair, strict=True)
    }
    return columns, [f"{x} is NaN where {causes[x]}." for x in names if np.isnan(columns[x]).any()]


def _measure(solution: Solution, measures: list[Measure]) -> tuple[Array, Array, str]:
    """Evaluate the measures on finer and finer meshes, until they converge.

    Returns:
        The results as [measure, value or error, level], their natural scales as [measure, level],
        and the cause if a state is too mixed with others to be defined, or else an empty string.
    """
    first = least_parts(solution.window, solution.levels)
    states = solution.states_of(solution.levels, first)
    mixed = admixture(solution, states)

    sample = Sample(states)

    def evaluate(parts: int) -> tuple[Array, Array]:
        refined = sample if parts == first else Sample(solution.states_of(solution.levels, parts))
        values, scales = np.array([measure(refined) for measure in measures]).swapaxes(0, 1)
        return np.where(mixed < MIXED, values, np.nan), scales

    values, errors, scales = converged(evaluate, first)
    # The metric's error changes the state, and also what is measured in it, such as 1/L or ln L.
    errors += (SENSITIVITY * np.minimum(mixed, 1) + sample.metric_error) * scales
    for row, measure in zip(errors, measures, strict=True):
        if isinstance(measure, Derivative):
            row += measure.errors
            row += sample.system.slope_error(
                measure.name, sample.quadrature.r, sample.energies, sample.spinors
            )
    cause, is_mixed = "", mixed >= MIXED
    if is_mixed.any():
        is_tie = states.isolation < CLOSE * solution.scale
        cause = DEGENERATE if is_tie[is_mixed].any() else BLURRED
    return np.stack([values, errors], axis=1), scales, cause


def _moment(name: str, solution: Solution, sample: Sample) -> tuple[Array, Array]:
    """Return a radius or the entropy of each state, and its natural scale."""
    if name == "entropy":
        values = moments.entropy(sample, solution.particle.background)
        # The entropy may pass through zero, while its integrand stays of order one.
        return values, np.abs(values) + 2
    values = moments.radius(sample, 1 if name == "mean_radius" else 2)
    return values, values


def _adds_a_channel(particle: Particle, parameter: str) -> bool:
    """Tell whether setting this parameter would add a channel, as kz adds the second spin."""
    most_channels = particle.channels_with({parameter})
    if most_channels <= particle.system.channels:
        return False
    return particle.changed({parameter: 0.0}).system.channels > particle.system.channels


def _with_more_channels(solution: Solution, name: str) -> Array:
    """Return a derivative in a parameter that adds a channel, such as kz, and its error.

    The system with both channels is solved at the value 0, and each level is found among its levels
    by energy. The result is as [2, level], with NaN where no energy matches.
    """
    wider = solution.particle.changed({name.removeprefix(DERIVATIVE): 0.0})
    wider.require_well_posed()
    energies = solution.levels.energy
    count = int(solution.levels.n[-1]) + 1
    # The second channel has levels of its own in between, so solve until the highest is passed.
    while True:
        count = min(2 * count + 2, MAX_LEVELS)
        both = default_solution(wider, count)
        wider_energies = both.levels.energy
        if len(wider_energies) < count or wider_energies[-1] > energies[-1] or count == MAX_LEVELS:
            break
    nearest = np.abs(wider_energies[:, None] - energies).argmin(axis=0)
    same = np.abs(wider_energies[nearest] - energies) <= 2 * (
        both.levels.error[nearest] + solution.levels.error
    )
    columns, _ = observe(both, [name])
    values_and_errors = np.array([columns[name], columns[f"{name}_error"]])
    return np.where(same, values_and_errors[:, nearest], np.nan)
