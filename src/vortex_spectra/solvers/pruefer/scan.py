"""The levels of an `EnergyDependentSystem`: every energy at which the phase mismatch is -nπ.

The mismatch δ(E) is the difference between the Pruefer angles θ = arctan(V/U) of the solutions from
the two ends. Where the coefficients depend on E it may rise as well as fall, so its values at two
energies no longer count the levels between them. The energies are therefore scanned upwards, one
`Band` at a time. That is an interval of energies narrow enough to share one mesh.

1. δ is sampled, ever more finely wherever two samples could hide a pair of roots.
2. The samples are split into runs, in each of which δ passes multiples of π in one direction only.
3. Within a run the roots are found and refined as those of an ordinary system are, by `solver.py`.

The *static* system has a fixed trial energy x in place of the E in its coefficients, and the levels
Eₙ(x). Its δ falls with E on the positive branch, which tells the two branches apart.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array, subdivide
from vortex_spectra.errors import ConvergenceError
from vortex_spectra.inputs.limits import MAX_LEVELS
from vortex_spectra.progress import progress_bar
from vortex_spectra.solvers.energies import too_many_levels
from vortex_spectra.solvers.energy_dependent import EnergyDependentSystem, EnergyRange
from vortex_spectra.solvers.interface import Solver, StaticSolver
from vortex_spectra.solvers.levels import SMALLEST_TOLERANCE, in_order, joined, no_levels
from vortex_spectra.solvers.pruefer import solver
from vortex_spectra.solvers.pruefer.band import Band, band_end
from vortex_spectra.solvers.pruefer.roots import half_widths
from vortex_spectra.solvers.system import Levels

#: δ is scanned on the mesh that has been halved this often.
SCAN_HALVINGS = 1
#: The first samples, as fractions of a band. They crowd at its ends, where δ may vary as √ΔE.
_NEAR_END = np.array([0, 1e-7, 1e-5, 1e-3, 2e-2])
FIRST_SAMPLES = np.concatenate([_NEAR_END, np.linspace(0, 1, 14)[1:-1], 1 - _NEAR_END[::-1]])
#: From one sample to the next δ may change by this many radians, which is clearly less than π.
MOST_CHANGE = 2.2
#: If θ changes by this much more at some radius than at both ends of the mesh, two wells have each
#: passed a level, in opposite directions.
HIDDEN_TURN = 2.0
#: No two samples lie closer than this fraction of `Window.scale`.
CLOSEST = 1e-9
#: This many rounds of bisection take a band to that distance.
MAX_ROUNDS = 40
#: The error of δ on the scan's mesh is taken as this times its change from the coarsest mesh.
MESH_MARGIN = 3.0
#: That error is at least this many radians.
LEAST_PHASE_ERROR = 1e-9
#: A level's branch is read off the mesh that has been halved this often.
BRANCH_HALVINGS = 3
#: The rounding of δ, for each half turn that it has made and for ten more.
PHASE_ROUNDING = 2e-15
#: Two roots this near to the extremum between them, relatively, cannot be told from a double root.
MERGED = 1e-5
#: A band holds at most this many levels, or LEVEL_GROWTH times as many as lie below it.
MOST_BAND_LEVELS = 120
LEVEL_GROWTH = 0.6
#: The search starts below this many levels of the negative branch, or at `least_energy`.
NEGATIVE_LEVELS = 3
#: Past this many bands the search would take over ten seconds.
MAX_BANDS = 1500
#: A slope of δ is taken across this fraction of the spacing of the levels.
SLOPE_STEP = 1e-5
#: Within this many radians of a root δ is nearly linear, however steep it is.
NEAR_ROOT = 0.1
#: The scan's fraction of the tolerance, unless the coefficients are exact. It is small, because a
#: state's norm may be far below ∫(U² + V²)/N dr, which magnifies the error that a level inherits.
SCAN_BUDGET = 0.2


def solve(
    system: EnergyDependentSystem, ranges: list[EnergyRange], count: int | None, tol: float
) -> Levels:
    """Return the lowest levels of the positive branch, in ascending order.

    Args:
        system: The equation.
        ranges: Where to look: `search_ranges`, or parts of them.
        count: How many levels are wanted, or None for all.
        tol: The error to meet, relative to `Window.scale`.

    Raises:
        ConvergenceError: A level misses the tolerance, or two levels merge.
        InputError: All levels are asked for, and there are too many.
    """
    wanted, levels = count or MAX_LEVELS + 1, no_levels()
    with progress_bar(description="levels", total=count) as bar:
        for energies in ranges:
            low = energies.low
            for _ in range(MAX_BANDS):
                missing = wanted - len(levels.n)
                if low >= energies.high or missing <= 0:
                    break
                most = min(missing + 2, max(MOST_BAND_LEVELS, LEVEL_GROWTH * len(levels.n)))
                high = band_end(system, low, energies.high, most)
                new = _band_levels(Band(system, energies.between(low, high)), missing, tol)
                levels, low = joined([levels, new]), high
                bar.update(len(new.n))
            else:
                raise ConvergenceError(f"its wells move too fast to be followed past E = {low:.3g}")
    if count is None and len(levels.n) > MAX_LEVELS:
        raise too_many_levels(f"More than {MAX_LEVELS}")
    return levels


def search_ranges(system: EnergyDependentSystem) -> list[EnergyRange]:
    """Return the ranges that may hold a level of the positive branch, up to any continuum."""
    floor, ceiling = system.bounds
    start = min(0.0, ceiling)
    if floor < start - system.energy_unit:
        floor = _into_negative_branch(system, start, floor)
    return system.ranges_above(floor)


def _into_negative_branch(system: EnergyDependentSystem, start: float, bound: float) -> float:
    """Return an energy from which the upward scan misses no level of the positive branch.

    It goes down from `start` until some levels of the negative branch are passed, or to `bound`.
    """
    levels = NEGATIVE_LEVELS + 2.0
    for energies in reversed(system.energy_ranges):
        high, limit = min(start, energies.high), max(bound, energies.low)
        while high > limit:
            low = band_end(system, high, limit, levels)
            band, at = Band(system, energies.between(low, high)), np.array([low])
            # `count` goes on below zero, by one for each level of the negative branch.
            passed = -int(band.mismatch(SCAN_HALVINGS).count(at)[0])
            if not system.labels_tell_branch and _static_slopes(band, at)[0, 0] > 0:
                passed = -passed
            if passed >= NEGATIVE_LEVELS:
                return low
            high, levels = low, min(2 * levels, MOST_BAND_LEVELS)
    return bound


def _band_levels(band: Band, most: int, tol: float) -> Levels:
    """Return the lowest `most` levels of one band."""
    energies, phases = _sample(band)
    coarse = band.mismatch(0)(energies[[0, -1]])
    uncertainty = MESH_MARGIN * np.abs(phases[[0, -1]] - coarse) + LEAST_PHASE_ERROR
    parts = [no_levels()]
    for channel in range(band.system.channels):
        missing = most
        for run in _runs(energies, phases[:, channel], uncertainty[:, channel]):
            if missing > 0:
                parts.append(_run_levels(band, channel, run, missing, tol))
                missing -= len(parts[-1].n)
    return in_order(joined(parts)).take(slice(most))


def _sample(band: Band) -> tuple[Array, Array]:
    """Return energies that show every root in a band, and δ at each as [E, channel]."""
    mismatch, (low, high) = band.mismatch(SCAN_HALVINGS), band.energies[:2]
    energies = np.unique(np.clip(low + (high - low) * FIRST_SAMPLES, low, high))
    energies[-1] = high
    phases, paths = mismatch.with_paths(energies)
    for _ in range(MAX_ROUNDS):
        parts = _parts_needed(phases, paths)
        parts[np.diff(energies) < CLOSEST * band.window.scale(energies[1:])] = 1
        if parts.max(initial=1) == 1:
            break
        new = np.setdiff1d(subdivide(energies, parts), energies)
        if not new.size:
            break
        places, (new_phases, new_paths) = np.searchsorted(energies, new), mismatch.with_paths(new)
        energies = np.insert(energies, places, new)
        phases = np.insert(phases, places, new_phases, axis=0)
        paths = np.insert(paths, places, new_paths, axis=0)
    if not np.isfinite(phases).all():
        raise ConvergenceError(f"the phase is not finite near E = {low:.6g}")
    return energies, phases


def _parts_needed(phases: Array, paths: Array) -> Array:
    """Return into how many parts to cut each interval between samples, so that it hides no root.

    Args:
        phases: δ as [E, channel].
        paths: The angles of `Mismatch.with_paths`, as [E, node].
    """
    changes = np.diff(phases, axis=0)
    parts = np.ceil(np.abs(np.nan_to_num(changes)).max(axis=1) / MOST_CHANGE).astype(int)
    # An extremum may reach the nearest multiple of π if δ varies as much as that around it.
    is_extremum = changes[1:] * changes[:-1] < 0
    clearance = np.abs(phases[1:-1] - np.pi * np.minimum(np.rint(phases[1:-1] / np.pi), 0))
    variation = np.maximum(np.abs(changes[1:]), np.abs(changes[:-1]))
    is_unclear = (is_extremum & (clearance < 2 * variation)).any(axis=1)
    is_suspect = np.append(is_unclear, False) | np.append(False, is_unclear)
    # How far the change of θ at any node lies outside the range from 0 to the change of δ.
    total, along = changes.sum(axis=1, keepdims=True), np.diff(paths, axis=0)
    excursion = np.maximum(along - np.maximum(total, 0), np.minimum(total, 0) - along).max(axis=1)
    # An interval that may hide roots is cut into three.
    return np.maximum(parts, np.where(is_suspect | (excursion > HIDDEN_TURN), 3, 1))


class _Run(NamedTuple):
    """Consecutive samples of one channel's δ, which passes multiples of π in one direction."""

    #: The samples, and δ at each.
    energies: Array
    phases: Array
    #: 1 if δ falls through the multiples, as it always does in an ordinary system, and else -1.
    direction: int
    #: The multiples -π × turns that it passes, or may pass on an end, in the order of their roots.
    turns: Array


def _runs(energies: Array, phases: Array, uncertainty: Array) -> Iterator[_Run]:
    """Split one channel's samples into runs, at the extrema that lie between two roots.

    `uncertainty` bounds the error of δ on the two ends. A multiple of π that lies so near counts as
    passed, and the finer meshes then decide on which side of the end its root lies.
    """
    stretched = phases.copy()
    for end, neighbour, error in ((0, 1, uncertainty[0]), (-1, -2, uncertainty[1])):
        stretched[end] += np.copysign(error, phases[end] - phases[neighbour])
    # At each sample, the number of multiples -nπ with n ≥ 0 that δ lies below.
    counts = np.maximum(np.floor(-stretched / np.pi) + 1, 0).astype(int)
    crossings = np.flatnonzero(np.diff(counts))
    directions = np.sign(np.diff(counts))[crossings]
    cuts = [0]
    for i in np.flatnonzero(np.diff(directions)):
        between = np.arange(crossings[i] + 1, crossings[i + 1] + 1)
        cuts.append(between[np.argmin(directions[i] * phases[between])])
    for first, last in pairwise([*cuts, len(phases) - 1]):
        direction = int(np.sign(counts[last] - counts[first]))
        if direction:
            turns = np.arange(*sorted(counts[[first, last]]))[::direction]
            yield _Run(energies[first : last + 1], phases[first : last + 1], direction, turns)


def _run_levels(band: Band, channel: int, run: _Run, most: int, tol: float) -> Levels:
    """Return the lowest `most` levels of one run, with their errors.

    The run is posed to `refine_roots` as an ordinary system: δ is made to fall, and is continued
    past both ends, so that a root stays bracketed if a finer mesh moves it out of the run.
    """
    system, (low, high) = band.system, run.energies[[0, -1]]
    # The first multiple may have its root just below the run.
    turns = np.sort(run.turns[: most + 1] if system.labels_tell_branch else run.turns)
    # In the variable x = direction × E, δ falls as `refine_roots` expects.
    x, phases = (run.direction * run.energies)[:: run.direction], run.phases[:: run.direction]
    secants = -np.diff(phases) / np.diff(x)
    end_slopes = np.maximum(secants[[0, -1]], np.pi / (high - low))

    def continued(halvings: int, trial: Array) -> Array:
        """Return δ, which goes on in a straight line outside the run."""
        inside = np.clip(trial, x[0], x[-1])
        slope = np.where(trial < inside, *end_slopes)
        values = band.mismatch(halvings)(run.direction * inside)[:, channel]
        return np.asarray(values - slope * (trial - inside))[:, None]

    bounds = band.window.energies._replace(
        floor=x[0] - 2 * np.pi / end_slopes[0],
        ceiling=x[-1] + 2 * np.pi / end_slopes[1],
        first=turns[0],
        guesses=np.interp(np.pi * turns, np.maximum.accumulate(-phases), x),
    )
    window = replace(band.window, energies=bounds)
    try:
        _, roots, error = solver.refine_roots(lambda k: partial(continued, k), window, turns, tol)
    except ConvergenceError:
        _require_apart(band, run, run.direction * bounds.guesses)
        raise
    slopes = np.abs(secants.take(np.searchsorted(x, roots) - 1, mode="clip"))
    rounding = PHASE_ROUNDING * (turns + 10) / np.maximum(slopes, 1e-100)
    error = error + np.where((roots > x[0]) & (roots < x[-1]), rounding, 0)
    # A root is interpolated between a close pair of energies. The continued δ has a corner on each
    # end of the run, so near one the error is that pair's whole width.
    width = 2 * half_widths(window, roots, solver.pair_width(tol))
    error += np.where(np.minimum(np.abs(roots - x[0]), np.abs(roots - x[-1])) < width, width, 0)
    levels = Levels(system.channels * turns + channel, run.direction * roots, error)
    _require_apart(band, run, levels.energy)
    levels = _within_run(band, run, levels.take(slice(None, None, run.direction)), tol)
    if not system.labels_tell_branch and len(levels.n):
        levels = levels.take(_static_slopes(band, levels.energy, BRANCH_HALVINGS)[:, channel] < 0)
    return levels.take(slice(most))


def _require_apart(band: Band, run: _Run, roots: Array) -> None:
    """Refuse a root on an extremum of δ, where two levels of opposite norm merge."""
    for end in run.energies[[0, -1]]:
        scale = band.window.scale(end)
        is_extremum = min(end - band.energies.low, band.energies.high - end) > MERGED * scale
        if is_extremum and (np.abs(roots - end) < MERGED * scale).any():
            raise ConvergenceError(
                f"two levels of opposite norm merge at E = {end:.5g}, and to one side of these "
                "parameters they are complex. Change a parameter slightly"
            )


def _within_run(band: Band, run: _Run, levels: Levels, tol: float) -> Levels:
    """Drop the roots outside a run. One within the tolerance of a closed end is put on that end."""
    low, high = run.energies[[0, -1]]
    energy, reach = levels.energy, tol * band.window.scale(levels.energy)
    closed_low = band.energies.closed_low and low == band.energies.low
    closed_high = band.energies.closed_high and high == band.energies.high
    is_inside = energy >= low - reach if closed_low else energy > low + reach
    is_inside &= energy <= high + reach if closed_high else energy < high - reach
    clipped = np.clip(energy, low, high)
    return Levels(levels.n, clipped, levels.error + np.abs(energy - clipped)).take(is_inside)


def _static_slopes(band: Band, energies: Array, halvings: int = SCAN_HALVINGS) -> Array:
    """Return dδ/dE of the static system at each energy, as [E, channel].

    At a level it is negative on the positive branch.
    """
    step = SLOPE_STEP * band.window.energies.spacing
    below, above = (band.mismatch(halvings, detuning)(energies) for detuning in (-step, step))
    return np.asarray((above - below) / (2 * step))


def norm_factors(system: EnergyDependentSystem, levels: Levels) -> Array:
    """Return roughly 1 - dEₙ/dx for each level, which is its norm over that of its static state.

    An error of the static system moves the level by the inverse of this factor. It is the ratio of
    the true slope of δ to the static one. It is NaN where δ is too steep to show those slopes, and
    for a level that is alone in its band.
    """
    factors = np.full(len(levels.n), np.nan)
    turns, channels = np.divmod(levels.n, system.channels)
    for energies in system.energy_ranges:
        todo = np.flatnonzero((levels.energy > energies.low) & (levels.energy < energies.high))
        while todo.size:
            low = levels.energy[todo[0]]
            high = band_end(system, low, levels.energy[todo[-1]], np.inf)
            chosen, todo = np.split(todo, [np.searchsorted(levels.energy[todo], high, "right")])
            if len(chosen) == 1:
                continue
            at = levels.energy[chosen]
            band = Band(system, energies.between(*at[[0, -1]]))
            step = SLOPE_STEP * band.window.energies.spacing
            entries = np.arange(len(at)), channels[chosen]
            here = band.mismatch(SCAN_HALVINGS)(at)[entries]
            true = band.mismatch(SCAN_HALVINGS)(at + step)[entries] - here
            static = band.mismatch(SCAN_HALVINGS, step)(at)[entries] - here
            is_linear = np.abs(here + np.pi * turns[chosen]) + np.abs(static) < NEAR_ROOT
            factors[chosen] = np.where(is_linear, true / static, np.nan)
    return factors


def _solve_everywhere(
    system: EnergyDependentSystem, count: int | None, tol: float, solve_static: StaticSolver
) -> Levels:
    """Scan all of the `search_ranges`, leaving room in `tol` for the errors of the coefficients.

    The scan needs no static solve, and so does not use `solve_static`.
    """
    if not system.is_exact:
        tol = max(SCAN_BUDGET * tol, SMALLEST_TOLERANCE)
    return solve(system, search_ranges(system), count, tol)


SOLVER = Solver("pruefer", solver.solve, _solve_everywhere)
