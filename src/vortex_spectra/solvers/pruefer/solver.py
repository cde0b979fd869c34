"""Levels by shooting for the Pruefer angle θ = arctan(V/U) of a state's two components.

θ_L starts from the inner end and θ_R from the outer one. Level n is the root of δ(E) = θ_L - θ_R =
-nπ at the matching radius, as `phase.py` explains. The roots are found on meshes that are halved in
turn, and extrapolated to steps of zero length. `roots.py` accepts a root once a close *pair* of
energies straddles it. The *window* is the semiclassical estimate of the levels, with a floor and a
ceiling in energy, and of the radii at which their states live.
"""

from collections.abc import Callable

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import ConvergenceError
from vortex_spectra.solvers.levels import joined, no_levels, run_solver
from vortex_spectra.solvers.pruefer.magnus import GAIN, extrapolated
from vortex_spectra.solvers.pruefer.phase import Mismatch, reference_energy, shooting_mesh
from vortex_spectra.solvers.pruefer.roots import PhaseFunction, find_roots, half_widths, residuals
from vortex_spectra.solvers.starts import extended
from vortex_spectra.solvers.system import Levels, RadialSystem, with_neighbours
from vortex_spectra.solvers.window import Window

#: The rounding of a whole chain of steps, as a fraction of `Window.magnitude`.
CHAIN_ROUNDING = 1e-14
#: This many halvings gain fourteen digits, so a level that still moves is limited by rounding.
MAX_HALVINGS = 8
#: The half width of the pair of energies that brackets a level is tol over this.
PAIRS_IN_TOL = 12
#: A looser tol than this does not widen the pair, across which δ must stay straight.
LOOSEST_PAIR = 1e-10
#: A change of δ below this many radians may be rounding.
PHASE_NOISE = 1e-13
#: The coarsest mesh is solved to this fraction of the least distance between levels, or of E.
ROUGH = 2e-5
#: Up to this residual, in radians, the derivative from the coarsest mesh still finds the root.
LINEAR = 1e-3
#: A level within this fraction of the way from the last wanted one to the ceiling is solved too.
NEAR_TIE = 1e-4
#: Above this many levels, the lowest get a coarser mesh of their own.
MANY_LEVELS = 100
#: The fraction of the levels that get it.
LOWER_SHARE = 0.65
#: Above this label, and with more levels than this, the levels are interpolated in n.
HIGH_LABEL = 25
#: One in so many of them is solved first.
STRIDE = 12
#: The others are predicted by a polynomial through this many of those.
STENCIL = 6


class Meshes:
    """Takes a number of halvings of the coarsest mesh, and returns δ(E) on the halved mesh."""

    def __init__(self, system: RadialSystem, window: Window) -> None:
        self.system, self.window, self.coarsest = system, window, shooting_mesh(system, window)
        self.reference, self.stretch = reference_energy(window), window.stretch()
        self.starts = window.starts(system, self.coarsest)
        self._first_two = [self._build(halvings) for halvings in (0, 1)]

    def __call__(self, halvings: int) -> Mismatch:
        return self._first_two[halvings] if halvings < 2 else self._build(halvings)

    def _build(self, halvings: int) -> Mismatch:
        mesh = extended(self.system, self.coarsest, halvings - 1)
        starts = self.starts if mesh is self.coarsest else self.window.starts(self.system, mesh)
        return Mismatch(self.system, mesh, 2**halvings, starts, self.reference, self.stretch)


def solve(system: RadialSystem, window: Window, tol: float) -> Levels:
    """Return the window's levels, by shooting for the Pruefer angle.

    1. If a continuum bounds the window, the mismatch at its bounds says which levels exist.
    2. The roots of θ_L - θ_R = -nπ are found on the coarsest mesh, and on that mesh halved.
    3. The mesh is halved again. At sixth order each root should then move by 1/64 of its last
       change, which predicts the new root, and gives an extrapolated level with its error.
    4. Step 3 is repeated for those levels whose error is still above the tolerance.

    Each halving also moves the two ends farther out, so the error covers the truncation of the
    range.

    Args:
        system: The radial system.
        window: Which levels are wanted, and where they live.
        tol: The error to meet, relative to `window.scale`.

    Raises:
        WindowError: A wanted level lies outside the window.
        ConvergenceError: A level still moves on the finest mesh.
    """
    meshes, bounds = Meshes(system, window), window.energies
    n = np.arange(window.count or 0)
    if bounds.open_below or bounds.open_above:
        # The count is taken a little inside the bounds, so that every mesh brackets the levels.
        n = window.wanted(*meshes(1).count(window.inner_bounds()))
    if not len(n):
        return no_levels()
    if len(n) <= MANY_LEVELS or n[0]:
        return refine_roots(meshes, window, n, tol)
    # The lower levels need fewer steps, and so get a window and meshes of their own.
    lower = run_solver(system, int(LOWER_SHARE * len(n)), tol, "pruefer", solve)[0]
    upper = refine_roots(meshes, window, n[len(lower.n) :], tol)
    n, energy, error = joined([lower, upper])
    return Levels(n, np.sort(energy), with_neighbours(energy, error))


def close_neighbours(
    system: RadialSystem, window: Window, levels: Levels, tol: float
) -> tuple[Levels, Levels]:
    """Return the level just below the `levels` and the one just above, if it is nearly degenerate.

    Each result holds one level, or none. They tell whether the first and the last of the `levels`
    belong to a degenerate pair.
    """
    meshes, ends = Meshes(system, window), levels.take(np.array([0, -1]))
    reach = NEAR_TIE * window.scale(ends.energy) + ends.error
    probes = np.clip(ends.energy + np.array([-1, 1]) * reach, *window.inner_bounds())
    below, above = meshes(1).count(probes)
    lower = upper = no_levels()
    if ends.n[0] > max(below, 0):
        lower = refine_roots(meshes, window, ends.n[:1] - 1, tol)
    if above > ends.n[1] + 1:
        upper = refine_roots(meshes, window, ends.n[1:] + 1, tol)
    return lower, upper


def pair_width(tol: float) -> float:
    """Return the relative half width of the pair of energies that must straddle a level."""
    return min(tol, LOOSEST_PAIR) / PAIRS_IN_TOL


def refine_roots(
    meshes: Callable[[int], PhaseFunction], window: Window, n: Array, tol: float
) -> Levels:
    """Find the levels n on ever finer meshes, and extrapolate them: steps 2 to 4 of `solve`.

    Args:
        meshes: Takes a number of halvings, and returns δ(E) on that mesh.
        window: The bounds on the levels, and a guess at each.
        n: The labels, which are consecutive.
        tol: The error to meet, relative to `window.scale`.
    """
    count, width = len(n), pair_width(tol)
    n, coarse, roots = _first_roots(meshes(0), meshes(1), window, n, width)
    changes = roots - coarse
    energy, error, pending = np.empty(len(n)), np.empty(len(n)), np.arange(len(n))
    for halvings in range(2, MAX_HALVINGS + 1):
        expected = roots[pending] + changes[pending] / GAIN
        refined, derivatives = find_roots(meshes(halvings), n[pending], expected, window, width)
        changes[pending], roots[pending] = refined - roots[pending], refined
        energy[pending], error[pending] = extrapolated(refined, changes[pending], expected)
        error[pending] += _root_error(window, refined, derivatives, width, window.channels)
        # Two levels may change places if an error exceeds their distance. The excess is shared.
        shared_error = with_neighbours(energy, error)
        is_unconverged = shared_error > tol * window.scale(energy)
        if not is_unconverged[:count].any():
            return Levels(n[:count], np.sort(energy)[:count], shared_error[:count])
        # Go on with each unconverged level, and any neighbour within GAIN times that level's error.
        needs_refining = with_neighbours(energy, GAIN * error * is_unconverged) > 0
        pending = pending[needs_refining[pending]]
    worst = int(np.argmax(is_unconverged))
    reached = (shared_error / window.scale(energy))[worst]
    raise ConvergenceError(f"level {n[worst]} reached only {reached:.1e} on the finest mesh")


def _first_roots(
    first: PhaseFunction, second: PhaseFunction, window: Window, n: Array, width: float
) -> tuple[Array, Array, Array]:
    """Find the roots on the first two meshes.

    `first` and `second` are δ(E) on those meshes, and `width` is that of `pair_width`. If the next
    level nearly ties with the last of the labels n, the two may change places on a finer mesh. It
    is then solved too.

    Returns:
        The labels, the roots on the first mesh, and those on the second.
    """
    # The guesses and then the ceiling, so that each level has a distance to the next.
    marks = np.append(window.guess(n), window.energies.ceiling)
    rough = max(ROUGH * (np.diff(marks) / window.scale(marks[:-1])).min(initial=1), width)
    guesses = marks[:-1]
    if min(n[0], len(n)) > HIGH_LABEL and window.channels == 1:
        # High levels are smooth in n. So a few predict the rest far better than the window does.
        few = np.linspace(0, len(n) - 1, max(len(n) // STRIDE, STENCIL)).round().astype(int)
        few_roots = find_roots(first, n[few], guesses[few], window, rough)[0]
        guesses = np.clip(_interpolated(few, few_roots), few_roots[0], few_roots[-1])
    coarse, derivatives = find_roots(first, n, guesses, window, rough)
    phases = second(np.append(coarse, coarse[-1] + NEAR_TIE * (marks[-1] - coarse[-1])))
    if residuals(phases, n[-1:] + 1)[0, -1] <= 0:
        return _first_roots(first, second, window, np.append(n, n[-1] + 1), width)
    # The second mesh moves the roots so little that one step with the same derivatives finds them.
    misses = residuals(phases, n).diagonal()
    roots = coarse - misses / derivatives
    needs_search = ~((np.abs(misses) < LINEAR) & (derivatives < 0))
    if needs_search.any():
        roots[needs_search] = find_roots(
            second, n[needs_search], coarse[needs_search], window, width
        )[0]
    return n, coarse, roots


def _interpolated(places: Array, values: Array) -> Array:
    """Interpolate `values` at the integers `places` to every integer from 0 to the last."""
    wanted = np.arange(places[-1] + 1)
    first = np.clip(np.searchsorted(places, wanted) - STENCIL // 2, 0, len(places) - STENCIL)
    nearest = first[:, None] + np.arange(STENCIL)
    # Lagrange's formula on the STENCIL nearest places.
    x, is_diagonal = places[nearest], np.eye(STENCIL, dtype=bool)
    factors = (wanted[:, None] - x)[:, None] / (x[:, :, None] - x[:, None] + is_diagonal)
    return np.asarray(
        (np.where(is_diagonal, 1, factors).prod(axis=2) * values[nearest]).sum(axis=1)
    )


def _root_error(
    window: Window, roots: Array, derivatives: Array, width: float, channels: int
) -> Array:
    """Return the error that finding each root leaves, plus the rounding of the steps.

    A root lies between its pair of energies, so their distance bounds its error. If the phase
    changes little across the pair, the straight line through it does far better, and a sixteenth is
    counted. In two channels δ may have a corner inside the pair, and the whole distance counts.
    """
    pair = 2 * half_widths(window, roots, width)
    # The fall of δ across the pair must stand out from its rounding.
    fall = -derivatives * pair
    is_straight = (channels == 1) & (fall > PHASE_NOISE) & (fall < LINEAR)
    return np.where(is_straight, pair / 16, pair) + CHAIN_ROUNDING * window.magnitude(roots)
