"""A *survey*: the semiclassical (WKB) quantities of a radial system, on a wide grid of radii.

With its coefficients frozen at one radius, a channel has solutions exp(±ipr), where

    p² = ε₊ε₋ - b² = (E - upper)(E - lower)/N²,     upper, lower = vector ± N √(m² + b²)

and b is an eigenvalue of B. So `upper` acts as a potential for the positive branch and `lower`
for the negative one, and between the two a state decays. A *well* is a region with p² > 0, and the
*action* is ∫p dr over the wells. `extent.py` and `energies.py` estimate the levels from these.

The symbols are those of the radial system in `solvers/system.py`.
"""

from functools import cache

import numpy as np

from vortex_spectra.arrays import Array, deep_dips, subdivide
from vortex_spectra.errors import ConvergenceError
from vortex_spectra.solvers.coefficients import eigenvalues
from vortex_spectra.solvers.system import RadialDomain, RadialSystem

#: The step in ln r near the system's own lengths, where the coefficients have their features.
FINE_STEP = 0.06
#: The step where only their leading powers are left.
COARSE_STEP = 0.3
#: The fine steps reach this factor beyond the system's lengths.
FINE_REACH = 20.0
#: The coarse ones reach this much farther, which holds a level 1e-6 below a continuum.
FAR_REACH = 1e8
#: The least number of steps across a ring, which is the space between two walls.
RING_STEPS = 23
#: The least number of steps from one breakpoint to the next.
BREAKPOINT_STEPS = 4
#: The action is first evaluated at this many energies, between which it is interpolated.
FIRST_TRIALS = 22
#: The action is inverted to this many radians. A level spans π.
ACTION_ERROR = 0.12
#: No level is sought above this energy, whose square is still a float.
HIGHEST = 1e100
#: Where large scalar and vector potentials cancel in `upper` or `lower`, their rounding would look
#: like a well. The gap is widened by this fraction of the vector potential to prevent that.
CANCELLATION = 1e-10
#: After this many bisections two energies differ by their rounding.
MAX_BISECTIONS = 60


def first_grid(system: RadialDomain, start: float, breakpoints: Array) -> Array:
    """Return radii from `start` to far outside, with steps that are even in ln r.

    The steps are finer near the system's own lengths. The grid includes every breakpoint and some
    radii between them, and it ends on any wall.
    """
    shortest, longest = system.lengths
    steps = (
        int(np.log(shortest / FINE_REACH / start) / COARSE_STEP) + 2,
        int(np.log(FINE_REACH**2 * longest / shortest) / FINE_STEP),
    )
    r = shortest / FINE_REACH * _template(*steps)
    if breakpoints.size:
        r = np.union1d(r, subdivide(breakpoints, BREAKPOINT_STEPS))
    inner, outer = system.inner, system.outer
    if not (inner.is_wall or outer.is_wall):
        return r
    if inner.is_wall and outer.is_wall:
        r = np.append(r, np.geomspace(inner.radius, outer.radius, RING_STEPS + 1))
    # No radius may lie so near a wall that it leaves a sliver.
    inside = r[(r > inner.radius * (1 + 1e-9)) & (r < outer.radius * (1 - 1e-9))]
    return np.union1d(inside, [end.radius for end in (inner, outer) if end.is_wall])


@cache
def _template(inner: int, middle: int) -> Array:
    """Return radii with `inner` coarse steps up to r = 1, `middle` fine ones, then coarse ones."""
    outer = int(np.log(FAR_REACH) / COARSE_STEP)
    steps = np.repeat([COARSE_STEP, FINE_STEP, COARSE_STEP], [inner, middle, outer])
    return np.exp(np.cumsum(steps) - inner * COARSE_STEP)


class Survey:
    """The coefficients on a grid of radii, and the semiclassical quantities that follow from them.

    Attributes:
        r, m, vector, N: As [r].
        b: The eigenvalues of B, as [channel, r].
        upper, lower: The local edges of the two branches, as [channel, r].
        half_gap: Half of their distance.
        widths: The steps between the radii.
    """

    def __init__(self, system: RadialSystem, r: Array) -> None:
        self.r, self._is_enclosed = r, system.outer.is_wall
        B, self.m, self.vector, self.N = system.coefficients(r)
        self.b = eigenvalues(B)
        self._unsigned_mass = bool(self.m.min() >= 0)
        b = _zero_at_crossings(self.b)
        m = self.m if self._unsigned_mass else _zero_at_crossings(self.m)
        #: Where b or m changes sign between two radii, a well may hide between them.
        self.crossings = ((b != self.b) | (m != self.m)).any(axis=0)
        self.half_gap = self.N * np.sqrt(b * b + m * m) + CANCELLATION * np.abs(self.vector)
        self.upper, self.lower = self.vector + self.half_gap, self.vector - self.half_gap
        self.widths = r[1:] - r[:-1]
        #: The trapezoidal weights of ∫ dr/N.
        self._weights = np.convolve(self.widths, [0.5, 0.5]) / self.N

    def p2(self, energy: float) -> Array:
        """Return the squared local wavenumber as [channel, r]. It is negative in a barrier."""
        return (energy - self.upper) * (energy - self.lower) / self.N**2

    def action(self, energies: Array) -> Array:
        """Return ∫p dr over the wells of `upper`, which grows by π from level to level.

        Inside a wall a state may also pass where E < lower, and there its phase turns backwards.
        """
        action = self._over_wells(energies, self.upper, self.lower)
        if self._is_enclosed:
            action -= self._over_wells(-energies, -self.lower, -self.upper)
        return action

    def _over_wells(self, energies: Array, upper: Array, lower: Array) -> Array:
        """Return ∫p dr over the radii at which E lies above `upper`, summed over the channels."""
        inside, E = np.nonzero(upper < energies.max()), energies[:, None]
        squares = np.maximum(E - upper[inside], 0)
        squares *= E - lower[inside]
        return np.asarray(np.sqrt(squares, out=squares) @ self._weights[inside[1]])

    def invert_action(self, wanted: Array, limit: float) -> Array:
        """Return the energy at which the action takes each value, or `limit` if that is lower."""
        # The first trial energies are values of `upper` itself. They crowd at the bottom of a
        # well and under a Coulomb tail, just where the levels do.
        heights = np.sort(self.upper[self.upper < limit])
        if not heights.size:
            return np.full_like(wanted, limit)
        energies = np.append(heights[_ranks(len(heights))], min(limit, 2 * abs(heights[-1]) + 1))
        actions = self.action(energies)
        # Between steep sides the levels lie far above every value of `upper` in the well.
        while actions[-1] < wanted.max() and energies[-1] < min(limit, HIGHEST):
            energies = np.append(energies, min(limit, 4 * abs(energies[-1]) + 1))
            actions = np.append(actions, self.action(energies[-1:]))
        wanted = np.minimum(wanted, actions[-1])
        for _ in range(MAX_BISECTIONS):
            estimates = np.interp(wanted, actions, energies)
            reached = self.action(estimates)
            missed = np.abs(reached - wanted) > ACTION_ERROR
            if not missed.any():
                return estimates
            # A second well puts a sharp bend in the action, so bisect as well as interpolate.
            above = np.searchsorted(actions, wanted[missed])
            middles = (energies[above] + energies[above - 1]) / 2
            merged = np.concatenate([energies, estimates, middles])
            energies, order = np.unique(merged, return_index=True)
            actions = np.concatenate([actions, reached, self.action(middles)])[order]
        raise ConvergenceError("the levels lie closer together than floating point can tell apart")

    def wells(self, floor: float, ceiling: float) -> Array:
        """Mark the radii that may hold a state with an energy in this range.

        Beside those where p² > 0, these are the dips that may reach lower between two radii,
        and the zeros of b or m: they bind a state even where p² is somewhat negative.
        """
        wells = np.zeros(len(self.r), dtype=bool)
        branches = [self.upper.min(axis=0) - ceiling]
        if floor > -np.inf:
            branches.append(floor - self.lower.max(axis=0))
        for heights in branches:
            wells |= (heights < 0) | (self.crossings & (heights < self.half_gap.min(axis=0) / 2))
            wells[1:-1] |= deep_dips(heights)
        return wells

    def mixing_angles(self) -> tuple[Array, Array]:
        """Return the angle χ = arctan(b/m) of `ends.py` twice, each as [channel, r].

        The first is followed continuously from the axis, and the second from far outside.
        """
        chi = np.arctan2(self.b, self.m)
        if self._unsigned_mass:
            return chi, chi
        return np.unwrap(chi), np.unwrap(chi[:, ::-1])[:, ::-1]


@cache
def _ranks(count: int) -> Array:
    """Return some indices into `count` sorted heights, crowded at the bottom as the levels are."""
    return np.unique((np.linspace(0, 1, FIRST_TRIALS) ** 2 * (count - 1)).astype(int))


def _zero_at_crossings(values: Array) -> Array:
    """Return the values with a zero wherever the sign changes before the next radius."""
    crossed = values.copy()
    crossed[..., :-1][values[..., 1:] * values[..., :-1] < 0] = 0
    return crossed
