"""Find where the phase mismatch takes the value of each level.

The mismatch δ(E) of `phase.py` is the difference between the Pruefer angles of the solutions from
the two ends. It falls with E, and level n lies where δ = -nπ. The *window* has a floor and a
ceiling in energy, and gives the `scale` to which a tolerance is relative.

All levels are found at once, by Newton's method inside a bracket. Each iteration evaluates a
close pair of energies for each level. The pair gives the derivative, and a root is accepted only
when the pair straddles it, so the pair's width bounds the error. The mismatch is monotonic,
and so every value narrows the bracket of every level.

Newton's step fails where the mismatch jumps by π, as it does for a state that lives in another
well than the matching point. A step that leaves the bracket, or does not shrink, is then
replaced by bisection.
"""

from collections.abc import Callable

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import ConvergenceError
from vortex_spectra.solvers.window import Window, WindowError

#: Takes energies, and returns a mismatch that falls through each of its roots, as [E, channel].
PhaseFunction = Callable[[Array], Array]

#: Bisection alone would reach rounding in a third of these.
MAX_ITERATIONS = 200
#: Newton's step is trusted while it is at most this fraction of the step before it.
SHRINKAGE = 0.6
#: No pair is narrower than this fraction of `Window.magnitude`, where rounding would hide it.
NARROWEST = 2e-15
#: A root within this relative distance of the window's floor or ceiling counts as outside.
BOUND_WIDTH = 1e-11


def half_widths(window: Window, energy: Array, width: float) -> Array:
    """Return how far to each side of an energy its pair lies, for this relative width."""
    return np.maximum(width * window.scale(energy), NARROWEST * window.magnitude(energy))


def residuals(phases: Array, n: Array) -> Array:
    """Return δ + nπ as [level, E]. It is positive below level n, and its zero solves Eq. (53).

    `phases` is δ as [E, channel]. In two channels the result is δ_(n mod 2) + π ⌊n/2⌋.
    """
    turns, channel = np.divmod(n, phases.shape[1])
    return np.asarray(phases.T[channel] + np.pi * turns[:, None])


def find_roots(
    mismatch: PhaseFunction, n: Array, guesses: Array, window: Window, width: float
) -> tuple[Array, Array]:
    """Find the energies at which the mismatch equals -nπ.

    Args:
        mismatch: δ(E) on one mesh.
        n, guesses: The labels of the levels, and a first energy for each.
        window: Its floor and its ceiling are the first bracket of every level.
        width: The relative half width of the pair of energies that must straddle a root.

    Returns:
        The roots, and dδ/dE at each.

    Raises:
        WindowError: A root lies outside the window.
        ConvergenceError: The iteration did not end.
    """
    floor, ceiling = window.energies.floor, window.energies.ceiling
    # A rough width may span many levels, and says nothing of whether one lies outside the window.
    reach = half_widths(window, np.array([floor, ceiling]), min(width, BOUND_WIDTH))
    roots, derivatives = np.empty((2, len(n)))
    pending, x = np.arange(len(n)), guesses
    # The bracket of each level, and the length of its last step.
    low, high, last_step = np.array([[floor], [ceiling], [np.inf]]).repeat(len(n), axis=1)
    for _ in range(MAX_ITERATIONS):
        half = half_widths(window, x, width)
        pair = np.concatenate([x - half, x + half])
        values = residuals(mismatch(pair), n[pending])
        # Each level's own pair stands on the diagonals. The other entries narrow its bracket.
        below, above = values.diagonal(), values.diagonal(len(x))
        derivative = (above - below) / (2 * half)
        step = (below + above) / (-2 * derivative)
        is_straddled = (below > 0) & (above <= 0)
        roots[pending], derivatives[pending] = x + step, derivative
        if is_straddled.all():
            return roots, derivatives
        is_below_root = values > 0
        low = np.maximum(low, np.where(is_below_root, pair, -np.inf).max(axis=1))
        high = np.minimum(high, np.where(is_below_root, np.inf, pair).min(axis=1))
        if (low >= ceiling - reach[1]).any() or (high <= floor + reach[0]).any():
            raise WindowError
        newton = x + step
        is_trusted = (newton > low) & (newton < high) & (np.abs(step) < SHRINKAGE * last_step)
        next_x = np.where(is_trusted, newton, (low + high) / 2)
        # Where rounding hides the derivative, the bracket itself closes on the root.
        is_closed = ~is_straddled & (high - low <= half)
        roots[pending[is_closed]] = next_x[is_closed]
        is_open = ~(is_straddled | is_closed)
        if not is_open.any():
            return roots, derivatives
        last_step = np.abs(next_x - x)[is_open]
        pending, x, low, high = pending[is_open], next_x[is_open], low[is_open], high[is_open]
    raise ConvergenceError("the phase mismatch has no clean root")
