"""Choose the radii that bound the finite elements of `elements.py`, which are called edges.

They are evenly spaced in ln r, closer where the states oscillate, and lie on each *breakpoint*: a
radius at which a coefficient has a kink or a jump. The *window* is the semiclassical estimate of
where the states live. It has their squared wavenumber `p2`, and their `decay` exponent from the
nearest well.
"""

from itertools import pairwise

import numpy as np

from vortex_spectra.arrays import Array, running_integral
from vortex_spectra.solvers.system import RadialSystem
from vortex_spectra.solvers.window import DECAY, Window

#: The elements for each unit of ln r where the states are calm.
LEAST_DENSITY = 0.9
#: So many radians or decay lengths earn one more element.
PHASE = 5.0
#: Of two breakpoints that are this close, relatively, only one gets an edge.
TWINS = 1e-7
#: A coefficient jumps if it steps by more than this fraction of the wavenumber.
JUMP = 1e-7
#: A singular coefficient is left unresolved on at most this fraction of a state.
UNRESOLVED = 1e-9
#: An element in a barrier is split if it is this many times as wide as its neighbour.
WIDE = 4
#: An element that is added towards the axis starts at no less than this fraction of its end.
LEAST_RATIO = 0.3
#: At a singular axis, the first element is split at this fraction of its width.
AXIS_SPLIT = 1 / 4


def inner_breakpoints(system: RadialSystem, window: Window) -> Array:
    """Return the breakpoints inside the window that get an edge.

    A sliver of an element between two close breakpoints would magnify rounding errors. A kink that
    misses an edge by δ causes an error of only δ², so it is dropped beside a close neighbour. A
    jump causes δ, and is dropped only beside another jump at the same radius to rounding.
    """
    breakpoints = system.breakpoints[
        (system.breakpoints > window.r[0]) & (system.breakpoints < window.r[-1])
    ]
    if not (np.diff(breakpoints) < TWINS * breakpoints[1:]).any():
        return breakpoints
    sides = [system.coefficients(r) for r in (np.nextafter(breakpoints, 0), breakpoints)]
    steps = sum(
        np.abs(b - a).reshape(-1, len(breakpoints)).sum(0) for a, b in zip(*sides, strict=True)
    )
    jumps = breakpoints[steps > JUMP * (1 + window.wavenumber)]
    # Of two jumps that differ only by rounding, keep the first.
    jumps = jumps[np.diff(jumps, prepend=0) > 1e-13 * jumps]
    kinks = breakpoints[np.diff(breakpoints, prepend=0) > TWINS * breakpoints]
    return np.union1d(jumps, kinks[(np.abs(kinks[:, None] / jumps - 1) > TWINS).all(axis=1)])


def first_edges(system: RadialSystem, window: Window) -> Array:
    """Return the edges of the coarsest elements. The first is 0 if the states reach the axis."""
    breakpoints = window.with_rims(inner_breakpoints(system, window))
    # `first` is the outer edge of the element on the axis.
    first = min(system.core_radius, 1 / window.wavenumber, window.r[window.well], *breakpoints[:1])
    # The element on the axis may span the system's shortest length, unless a state turns too often.
    phase = running_integral(np.sqrt(np.maximum(window.p2.max(axis=0), 0)), window.r)
    calm_radius = float(np.interp(2 * PHASE, phase, window.r))
    first = max(first, min([system.lengths.shortest, calm_radius, *breakpoints[:1]]))
    if breakpoints.size and first > breakpoints[0] * (1 - TWINS):
        # Otherwise the element between the two would be a sliver.
        first = breakpoints[0]
    has_inner_wall = system.inner.is_wall
    if not (has_inner_wall or system.axis.analytic):
        # A term in √r or ln r is no polynomial, so the first element must hold little of a state.
        first *= UNRESOLVED ** (1 / (2 * system.axis.power + 2))
    from_axis = not has_inner_wall and (window.on_axis or window.r[0] < first)
    r = np.append(first, window.r[window.r > first]) if from_axis else window.r
    t, rate = np.log(r), np.interp(r, window.r, window.log_rate(shooting=False))
    density = LEAST_DENSITY + rate / PHASE
    # The number of elements that are needed up to each radius.
    steps = running_integral(density, t)
    # Each stretch between breakpoints is cut evenly, which leaves no sliver beside a breakpoint.
    fixed = np.concatenate([r[:1], breakpoints[breakpoints > r[0]], r[-1:]])
    marks = np.interp(np.log(fixed), t, steps)
    cuts = [np.linspace(a, b, int(b - a) + 2)[1:-1] for a, b in pairwise(marks)]
    edges = np.union1d(fixed, np.exp(np.interp(np.concatenate(cuts), steps, t)))
    return np.append(0, edges) if from_axis else edges


def lengthened(system: RadialSystem, window: Window, edges: Array) -> Array:
    """Add an element wherever the mesh cuts off a tail: at its ends, and between two wells.

    The solver does so with each rise of the degree. The change of a level then includes the error
    of those cuts.
    """
    widths = np.diff(edges)
    # Between two wells, a long element in which the states have died out is cut near its ends.
    is_dead = np.interp(edges[:-1] + widths / 2, window.r, window.decay) > DECAY
    is_dead &= (edges[:-1] > window.r[0]) & (edges[1:] < window.r[-1])
    after = (edges[1:-1] + widths[:-1])[is_dead[1:] & (widths[1:] > WIDE * widths[:-1])]
    before = (edges[1:-1] - widths[1:])[is_dead[:-1] & (widths[:-1] > WIDE * widths[1:])]
    edges = np.union1d(edges, np.append(after, before))
    if not system.outer.is_wall:
        edges = np.append(edges, edges[-1] + np.diff(edges)[-3:].max())
    if system.inner.is_wall:
        return edges
    if edges[0] > 0:
        return np.append(edges[0] * max(edges[0] / edges[1], LEAST_RATIO), edges)
    return edges if system.axis.analytic else np.insert(edges, 1, edges[1] * AXIS_SPLIT)
