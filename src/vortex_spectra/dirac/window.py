"""The energies and radii within which the wanted levels live.

The local wavenumber of the radial system is p, with p² = ε₊ε₋ - B². Its action
∫p dr grows by π from level to level, and where p² < 0 a state decays as
exp(-∫|p| dr). These estimates size each solver's mesh and decide no digit.
"""

from dataclasses import dataclass

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.dirac.problem import RadialProblem
from vortex_spectra.errors import ConvergenceError

#: The window ends where a state at the ceiling has decayed by exp(-DECAY).
DECAY = 18.0
#: Or else this near the axis, in units of the shortest length, where a series takes over.
AXIS_FRACTION = 1e-5


class CeilingTooLowError(ConvergenceError):
    """A wanted level lies above the window."""


@dataclass(frozen=True, eq=False)
class Window:
    #: Radii that span the window, evenly spaced in ln r, and B and N there.
    r: Array
    B: Array
    N: Array
    #: p² at the ceiling, and ∫|p| dr from the nearest turning point.
    p2: Array
    decay: Array
    #: The index in r of the bottom of the well.
    well: int
    #: Bounds on the wanted levels, and a semiclassical guess at each.
    floor: float
    ceiling: float
    guesses: Array

    def log_wavenumber(self) -> Array:
        """Return the rate, per unit of ln r, at which a state at the ceiling turns or decays.

        At a turning point this is the Airy scale. In a barrier it counts for less and
        less, and where no state reaches it is capped.
        """
        squares = self.p2 * self.r**2
        airy = np.cbrt(np.abs(np.gradient(squares, np.log(self.r[1] / self.r[0]))))
        rate = np.maximum(np.sqrt(np.abs(squares)), 1.5 * airy)
        return np.where(
            self.decay < DECAY, rate * (1 - 0.6 * self.decay / DECAY), np.minimum(rate, 12)
        )

    def log_edges(self, density: Array, joints: Array) -> tuple[Array, Array]:
        """Return meshes in ln r from each end to the well, at `density` steps per unit."""
        t = np.log(self.r)
        steps = np.append(0, np.cumsum((density[1:] + density[:-1]) / 2 * np.diff(t)))
        sides = []
        for first, last in ((0, self.well), (self.well, -1)):
            count = int(steps[last] - steps[first]) + 1
            edges = np.interp(np.linspace(steps[first], steps[last], count + 1), steps, t)
            inside = joints[(joints > self.r[first]) & (joints < self.r[last])]
            sides.append(np.union1d(edges, np.log(inside)) if inside.size else edges)
        return sides[0], sides[1][::-1]


def find_window(problem: RadialProblem, count: int, spare: int = 2) -> Window:
    """Return the window that holds `count` levels, with about `spare` more above them."""
    background, M, w = problem.background, problem.mass, problem.confinement
    quanta = count + spare + max(problem.cone_power, problem.axis_power)
    core = background.core_radius if np.isfinite(background.core_radius) else 0.0
    end = max(6 * np.sqrt((quanta + 10) / w), 50 * core, 2 * background.joints.max(initial=0))
    start = min(core or np.inf, 1 / np.sqrt(4 * w * quanta + (M**2 if core else 0)))
    step = min(0.05, 0.3 / np.sqrt(quanta))
    offset = 0 if problem.has_threshold_state else 1 if problem.sj > 0 else 0.5
    actions = np.pi * (offset + np.append(np.arange(count), count - 0.5 + spare))
    for _ in range(12):
        r = np.exp(np.arange(np.log(AXIS_FRACTION * start), np.log(end), step))
        B, N = problem.coefficients(r)
        # The square of the energy at which p vanishes. A zero of B may fall between radii.
        barrier = N**2 * (M**2 + np.append(np.where(B[1:] * B[:-1] < 0, 0, B[:-1]), B[-1]) ** 2)
        squares = _invert_action(barrier, r * step / N, actions, 4 * w * quanta * N.max() ** 2)
        p2 = (squares[-1] - barrier) / N**2
        depth = np.cumsum(np.sqrt(np.maximum(-p2, 0)) * r * step)
        behind = np.maximum.accumulate(np.where(p2 >= 0, depth, -np.inf))
        ahead = np.minimum.accumulate(np.where(p2 >= 0, depth, np.inf)[::-1])[::-1]
        decay = np.minimum(depth - behind, ahead - depth)
        if decay[-1] > DECAY:
            break
        end *= 4
    else:
        raise ConvergenceError("the states do not decay within any radius that was tried")
    inner, outer = np.flatnonzero(decay < DECAY)[[0, -1]]
    kept = slice(max(inner - 2, 0), outer + 3)
    well = int(np.argmin(barrier[kept]))
    return Window(
        r=r[kept],
        B=B[kept],
        N=N[kept],
        p2=p2[kept],
        decay=decay[kept],
        well=min(max(well, 1), len(r[kept]) - 2),
        floor=0.9 * M * float(N.min()),
        ceiling=float(np.sqrt(squares[-1])),
        guesses=np.sqrt(squares[:-1]),
    )


def _invert_action(barrier: Array, weights: Array, wanted: Array, span: float) -> Array:
    """Return the E² at which Σ weights √(E² - barrier) takes each wanted value."""
    bottom = barrier.min()

    def action(squares: Array) -> Array:
        open_ = barrier < squares.max()
        return np.asarray(
            np.sqrt(np.maximum(squares[:, None] - barrier[open_], 0)) @ weights[open_]
        )

    span = max(span, 1e-13 * bottom)
    while action(np.array([bottom + span]))[0] < wanted[-1]:
        span *= 4
    squares = bottom + span * np.linspace(0, 1, 9)
    actions = action(squares)
    for _ in range(60):
        found = np.interp(wanted, actions, squares)
        reached = action(found)
        missed = np.abs(reached - wanted) > 0.1
        if not missed.any():
            return found
        # A second well puts a sharp bend in the action, so bisect as well as interpolate.
        above = np.searchsorted(actions, wanted[missed])
        middles = (squares[above] + squares[above - 1]) / 2
        squares, order = np.unique(np.concatenate([squares, found, middles]), return_index=True)
        actions = np.concatenate([actions, reached, action(middles)])[order]
    raise ConvergenceError("the levels lie closer together than floating point can tell apart")
