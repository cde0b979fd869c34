"""Solve Riccati's equation outwards from a starting value, in t = ln r:

    dz/dt = -z² + 2c z - q

Far out c and q may be huge, and z then clings to the upper root c + √(c² - q). That is stiff, so
z is a polynomial on each of some panels, collocated at Radau's nodes. Newton's method works on all
panels at once, and a panel is halved until its polynomial has converged.

In this package z is the logarithmic derivative of a boson's radial function f₀, and `equation.py`
gives the functions c(r) and q(r).
"""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from vortex_spectra.arrays import Array, subdivide
from vortex_spectra.errors import ConvergenceError

#: The degree of z on each panel, which reaches rounding across about one unit of t.
DEGREE = 20
#: From the first guess Newton's method needs about four steps, where the panels are fine enough.
NEWTON_STEPS = 8
#: After this many halvings a panel is narrower than the rounding of r.
MAX_HALVINGS = 60
#: More panels than this would take many seconds.
MAX_PANELS = 20_000
#: In one panel a departure from z may grow by the exponential of this.
MOST_GROWTH = 6.0
#: Newton's method squares its error, so after a step of this relative size only rounding is left.
LAST_STEP = 1e-8
#: A z below this is resolved only as well as one of this size.
SMALL = 1e-2
#: The relative rounding of a sum of a few terms.
SUM_ROUNDING = 4e-16


class Equation(NamedTuple):
    """The coefficients of Riccati's equation at some radii."""

    c: Array
    q: Array
    #: The sum of the sizes of the terms that make up q.
    size: Array

    @property
    def upper_root(self) -> Array:
        """The larger z at which dz/dt = 0. If there is none it is c, where z falls most slowly."""
        return np.asarray(self.c + np.sqrt(np.maximum(self.c**2 - self.q, 0)))


@cache
def _rule() -> tuple[Array, Array, Array]:
    """Return the constants of collocation on a panel of unit width.

    Returns:
        The points: 0 and then Radau's nodes, of which the last is 1. The matrix that takes values
        at the points to a Legendre series. And the matrix that takes them to the derivative at
        the nodes.
    """
    # The roots are real, but NumPy may return them as complex numbers.
    nodes = legendre.legroots([0] * (DEGREE - 1) + [-1, 1]).real
    x = np.concatenate([[-1], nodes[:-1], [1]])
    to_series = np.linalg.inv(legendre.legvander(x, DEGREE))
    # The barycentric formula for the derivative. Each row sums to zero, as a constant has none.
    gaps = x[:, None] - x + np.eye(len(x))
    products = gaps.prod(axis=1)
    derivative = products[:, None] / products / gaps - np.eye(len(x))
    derivative -= np.diag(derivative.sum(axis=1))
    return (x + 1) / 2, to_series, 2 * derivative[1:]


class Riccati:
    """The solution z, which the constructor finds. Call it to evaluate z at any radii.

    Args:
        equation: Takes radii, and returns the coefficients there.
        edges: The radii that bound the first panels, among them all kinks of the coefficients.
        start: z at the first edge.
        tol: The relative error of z to meet.

    Attributes:
        r, z, equation: The radii, the solution and the coefficients, as [panel, node].

    Raises:
        ConvergenceError: No feasible number of panels resolves z, as happens if it has a pole.
    """

    def __init__(
        self, equation: Callable[[Array], Equation], edges: Array, start: float, tol: float
    ) -> None:
        self.start = start
        for _ in range(MAX_HALVINGS):
            self._lay_out(equation, edges)
            self.z = self._march()
            # Below c, z runs away from the lower root, and a panel must follow its growth.
            growth = 2 * np.where(self.z, self.equation.c - self.z, 0).max(axis=1)
            is_rough = growth * self._widths[:, 0] > MOST_GROWTH
            if not is_rough.any():
                is_rough = self._newton(tol)
            if not is_rough.any():
                return
            edges = subdivide(edges, np.where(is_rough, 2, 1))
            if len(edges) > MAX_PANELS:
                break
        raise ConvergenceError("the solution without nodes did not converge")

    @staticmethod
    def _nodes(edges: Array) -> Array:
        """Return the radii of Radau's nodes, as [panel, node]."""
        r = edges[:-1, None] * (edges[1:] / edges[:-1])[:, None] ** _rule()[0][1:]
        # A coefficient may jump on the edge, and the last node belongs to its inner side.
        return np.asarray(np.minimum(r, edges[1:, None] * (1 - 1e-15)))

    def _lay_out(self, equation: Callable[[Array], Equation], edges: Array) -> None:
        """Set up the panels between these edges, and evaluate the coefficients at their nodes."""
        self.edges, self.r = edges, self._nodes(edges)
        self._widths = np.log(edges[1:] / edges[:-1])[:, None]
        self.equation = Equation(*(x.reshape(self.r.shape) for x in equation(self.r.ravel())))

    def _march(self) -> Array:
        """Return a first guess, for which c and q are frozen from each node to the next."""
        c, q = (np.column_stack([x[:, 0], (x[:, 1:] + x[:, :-1]) / 2]) for x in self.equation[:2])
        if not (self.start or q.any()):
            return np.zeros_like(q)
        # With frozen coefficients a step maps z exactly, by a Möbius map in T = tanh(k width)/k.
        k = np.sqrt(c * c - q + 0j) + 1e-100
        T = (np.tanh(k * self._widths * np.diff(_rule()[0])) / k).real
        z, marched = self.start, []
        steps = (x.ravel().tolist() for x in (c * T, q * T, T, self.equation.upper_root))
        for cT, qT, length, root in zip(*steps, strict=True):
            # This is f₀ at the next node over f₀ at this one, of which rounding may leave nothing.
            ratio = 1 - cT + z * length
            z = (z * (1 + cT) - qT) / ratio if ratio > 1e-13 else root
            marched.append(z)
        return np.reshape(marched, q.shape)

    def _newton(self, tol: float) -> Array:
        """Improve z by Newton's method, and return a mask of the panels that must be halved."""
        c, q, _ = self.equation
        rounding = self._rounding.max(axis=1)
        for _ in range(NEWTON_STEPS):
            values = self._with_starts()
            derivatives = (values - values[:, :1]) @ _rule()[2].T / self._widths
            step = self.response(self.z * (2 * c - self.z) - q - derivatives)
            self.z = self.z + step
            scale = np.abs(self.z).max(axis=1)
            # A step of the size of the rounding cannot shrink further. NaN counts as moving.
            negligible = LAST_STEP * scale + 10 * rounding + 1e-18
            is_moving = ~(np.abs(step).max(axis=1) <= negligible)
            if not is_moving.any():
                break
        else:
            # Trouble is propagated outwards, so it lies where it first shows.
            return is_moving & ~np.append(False, is_moving[:-1])
        values = self._with_starts()
        #: The Legendre series of each panel, as [degree, panel], and the size of what they lack.
        self._series = _rule()[1] @ (values - values[:, :1]).T
        self._series[0] += values[:, 0]
        self._remainders = np.abs(self._series[-2:]).sum(axis=0)
        return np.asarray(self._remainders > tol * (scale + SMALL) + 4 * rounding)

    def _with_starts(self) -> Array:
        """Return z with one more column in front: its value at each panel's start."""
        return np.column_stack([np.append(self.start, self.z[:-1, -1]), self.z])

    def response(self, source: Array) -> Array:
        """Return the change of z if a small source is added: δz' + 2 (z - c) δz = source.

        The source and the result are as [panel, node], and δz is zero at the first edge.
        """
        derivative = _rule()[2]
        damping = 2 * (self.z - self.equation.c) * self._widths
        matrices = derivative[:, 1:] + damping[:, :, None] * np.eye(DEGREE)
        sides = np.stack(
            [source * self._widths, np.broadcast_to(-derivative[:, 0], source.shape)], -1
        )
        # In each panel: the response to the source, and that to a unit change at its start.
        driven, free = np.moveaxis(np.linalg.solve(matrices, sides), -1, 0)
        # Each panel starts with the change that the one before it ends with.
        starts = [0.0]
        for from_source, propagated in zip(
            driven[:-1, -1].tolist(), free[:-1, -1].tolist(), strict=True
        ):
            starts.append(from_source + propagated * starts[-1])
        return np.asarray(driven + np.array(starts)[:, None] * free)

    @property
    def _term_rounding(self) -> Array:
        """The rounding error of the right side of the equation, as [panel, node]."""
        c, q, size = self.equation
        # The rounding of r itself counts where a term passes steeply through zero.
        dc, dq = (np.abs(x[:, -1:] - x[:, :1]) / self._widths for x in (c, q))
        factor = np.abs(self.z) + 2 * np.abs(c) + dc + 1
        return SUM_ROUNDING * (size + dq / 2 + np.abs(self.z) * factor)

    @property
    def _rounding(self) -> Array:
        """What the rounding of the equation leaves in z, within one panel."""
        return self._term_rounding / (2 * np.abs(self.z - self.equation.c) + 1)

    def error(self, source: Array) -> Array:
        """Bound the error of z, given a bound on any further error of the equation."""
        remainders = self._remainders[:, None]
        propagated = self.response(source + self._term_rounding + remainders / self._widths)
        return np.asarray(np.abs(propagated) + remainders)

    def __call__(self, r: Array) -> Array:
        """Return z, which outside the edges keeps its last value."""
        r = np.clip(r, self.edges[0], self.edges[-1])
        panel = np.minimum(np.searchsorted(self.edges, r, "right"), len(self.z)) - 1
        x = 2 * np.log(r / self.edges[panel]) / self._widths[panel, 0] - 1
        return np.asarray(legendre.legval(x, self._series[:, panel], tensor=False))
