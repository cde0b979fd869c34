"""The second-order solver: levels as zeros of the Wronskian of Eq. (54).

`matching.py` integrates the solutions from both ends over *panels*, the intervals of a mesh in ln
r. For any energy it returns their Wronskian, and Sturm's count of their nodes, which is the number
of levels below. The count isolates each zero, and finer panels must confirm it. The *window* is the
semiclassical estimate of the levels, with a floor and a ceiling in energy.
"""

from collections.abc import Callable

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import ConvergenceError
from vortex_spectra.solvers import trial_energy
from vortex_spectra.solvers.interface import Solver
from vortex_spectra.solvers.second_order.matching import Matchings, Wronskian
from vortex_spectra.solvers.system import Levels, RadialSystem
from vortex_spectra.solvers.window import Window, WindowError

#: The rounding of a whole chain of panels, as a fraction of `Window.magnitude`.
PANEL_ROUNDING = 2e-14
#: No bracket is narrower than this fraction of `Window.magnitude`, where rounding would hide it.
NARROWEST = 4e-15
#: The half width of the bracket that confirms a level is tol over this.
BRACKETS_IN_TOL = 25
#: A looser tol than this does not widen that bracket.
LOOSEST_BRACKET = 1e-9
#: The first secant point keeps this fraction of the bracket away from its ends.
END_CLEARANCE = 0.02
#: The first brackets reach this fraction of the spacing to each side of a semiclassical guess.
GUESS_ERROR = 0.12
#: At order 16, a level that still moves after this many halvings is limited by rounding.
MAX_HALVINGS = 6
#: Bisection alone would reach rounding in a third of these.
MAX_ITERATIONS = 200

#: Takes energies, and returns the half width of the bracket that confirms a level at each.
Margin = Callable[[Array], Array]


def solve(system: RadialSystem, window: Window, tol: float) -> Levels:
    """Return the window's levels, by matching the solutions from the two ends.

    1. The count of nodes gives each level a bracket that holds no other.
    2. The zero of the Wronskian in that bracket is found.
    3. The panels are halved and the ends moved outwards. The count on these must show the level
       inside a narrow margin about the zero. That margin is then its error.
    4. A level that fails this test is found again on the finer panels.

    Args:
        system: The radial system.
        window: Which levels are wanted, and where they live.
        tol: The error to meet, relative to `window.scale`.

    Raises:
        WindowError: A wanted level lies outside the window.
        ConvergenceError: A level still moves on the finest panels.
    """

    def margin(energy: Array) -> Array:
        fraction = min(tol, LOOSEST_BRACKET) / BRACKETS_IN_TOL
        return np.maximum(fraction * window.scale(energy), NARROWEST * window.magnitude(energy))

    matchings = Matchings(system, window)
    matching = matchings(0)
    n = np.arange(window.count or 0)
    if window.energies.open_below or window.energies.open_above:
        # Beside a continuum, only the count of nodes tells which levels exist.
        _, (below_floor, below_ceiling) = matching(window.inner_bounds())
        n = window.wanted(below_floor, below_ceiling)
    energy, pending = np.empty(len(n)), np.arange(len(n))
    for halvings in range(1, MAX_HALVINGS + 1):
        if not pending.size:
            break
        brackets, values = _isolate(matching, window, n[pending], margin)
        # A quarter of the margin leaves the rest for the change to the finer panels.
        width = margin(brackets).min(axis=0) / 4
        roots = _find_zeros(matching, brackets, values, width, skip_last_check=halvings == 1)
        matching, half = matchings(halvings), margin(roots)
        values, counts = matching(np.concatenate([roots - half, roots + half]))
        (left, right), (below, above) = values.reshape(2, -1), counts.reshape(2, -1)
        # Where the Wronskian changes its sign across the margin, interpolate to its zero.
        energy[pending] = roots + half * np.where(
            left * right < 0, (left + right) / (left - right), 0
        )
        pending = pending[(below > n[pending]) | (above <= n[pending])]
    if pending.size:
        raise ConvergenceError(f"level {n[pending[0]]} still moves on the finest panels")
    return Levels(
        n, np.sort(energy), 2 * margin(energy) + PANEL_ROUNDING * window.magnitude(energy)
    )


def _isolate(matching: Wronskian, window: Window, n: Array, margin: Margin) -> tuple[Array, Array]:
    """Return a bracket for each level n, and the Wronskian at its ends, both as [end, level].

    The brackets start around the semiclassical guesses, and are bisected until the count rises by
    only one across each. Degenerate levels cannot be parted, so their common bracket is bisected
    until it is narrower than the `margin`.
    """
    floor, ceiling = window.energies.floor, window.energies.ceiling
    marks = np.append(window.guess(n), ceiling)
    reach = GUESS_ERROR * np.minimum(marks[1:] - marks[:-1], ceiling - marks[-2])
    energies = np.unique(np.maximum([marks[:-1] - reach, marks[:-1] + reach], floor))
    values, counts = matching(energies)

    def insert(more: Array) -> tuple[Array, Array, Array]:
        places, (new_values, new_counts) = np.searchsorted(energies, more), matching(more)
        return (
            np.insert(energies, places, more),
            np.insert(values, places, new_values),
            np.insert(counts, places, new_counts),
        )

    if counts[0] > n[0] or counts[-1] <= n[-1]:
        energies, values, counts = insert(np.array([floor, ceiling]))
    if counts[0] > n[0] or counts[-1] <= n[-1]:
        raise WindowError
    for _ in range(MAX_ITERATIONS):
        high = np.searchsorted(np.maximum.accumulate(counts), n, side="right")
        ends = np.array([high - 1, high])
        is_crowded = counts[high] - counts[high - 1] > 1
        if is_crowded.any():
            is_crowded &= energies[high] - energies[high - 1] > margin(energies[high]) / 4
        if not is_crowded.any():
            return energies[ends], values[ends]
        # Off centre, so that no point falls on an exact level such as E = 0.
        energies, values, counts = insert(np.unique([0.501, 0.499] @ energies[ends[:, is_crowded]]))
    raise ConvergenceError("the count of nodes does not separate the levels")


def _find_zeros(
    matching: Wronskian, brackets: Array, values: Array, width: Array, skip_last_check: bool
) -> Array:
    """Close each bracket by Chandrupatla's method, Adv. Eng. Softw. 28 (1997) 145.

    The newest point a and the other end b always bracket the zero, and c is the point dropped
    last. The next point lies a fraction t of the way from a to b. It comes from inverse
    quadratic interpolation if that is monotonic between them, and from bisection otherwise.
    SciPy's elementwise version costs more per step than the Wronskian does.

    Args:
        matching: The Wronskian.
        brackets: The energies that bracket each zero, as [end, level].
        values: The Wronskian there, in the same shape.
        width: The absolute error to meet, as [level].
        skip_last_check: Whether to accept an interpolated point on its estimated error, without
            evaluating the Wronskian there. Finer panels check it anyway.
    """
    roots = brackets.mean(axis=0)
    pending = np.flatnonzero(brackets[1] - brackets[0] > width)
    (a, b), (fa, fb), width = brackets[:, pending], values[:, pending], width[pending]
    t = np.clip(fa / (fa - fb - 1e-300), END_CLEARANCE, 1 - END_CLEARANCE)
    for _ in range(MAX_ITERATIONS):
        if not pending.size:
            return roots
        x = a + t * (b - a)
        fx = matching(x, count=False)[0]
        has_sign_of_a = (fx > 0) == (fa > 0)
        c, fc, b, fb = np.where(has_sign_of_a, [a, fa, b, fb], [b, fb, a, fa])
        a, fa = x, fx
        xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
        t = fa / (fb - fc) * (fc / (fb - fa) - (c - a) / (b - a) * fb / (fc - fa))
        is_monotonic = (phi**2 < xi) & ((1 - phi) ** 2 < 1 - xi)
        t = np.where(is_monotonic, t, 0.5)
        roots[pending] = a + t * (b - a)
        # The Wronskian is normalised to at most 1, and an interpolated point errs by about its step
        # times |fb fc|. The floor keeps a chance zero of fb or fc from ending the search.
        error_per_step = np.where(is_monotonic & skip_last_check, np.abs(fb * fc) + 1e-6, 1)
        is_unconverged = np.abs(t * (b - a)) * error_per_step > width
        if not is_unconverged.all():
            pending, a, b, fa, fb, t, width = (
                x[is_unconverged] for x in (pending, a, b, fa, fb, t, width)
            )
    raise ConvergenceError("the Wronskian has no clean zero")


SOLVER = Solver("second_order", solve, trial_energy.solve)
