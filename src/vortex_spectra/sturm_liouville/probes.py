"""The points at which an equation is examined, and the landmarks of its formula.

The probes are spaced evenly in the logarithm of the distance from each end, so they serve any
scale. A narrow well or a jump could fall between them. But in a formula such a feature sits where
the argument of a function passes zero, as x - 5 does in exp(-(x - 5)²/w²) or in x < 5. These zeros
are the landmarks. Each gets probes of its own, and is an edge of every mesh.

The equation y'' + P y' + Q y = 0 has the normal form u'' + I(x, E) u = 0, whose I is called the
invariant, and E the energy. The *height* is I less Langer's term 1/(4d²), with d the distance from
a finite end. It is positive in a well, and ∫√height dx is the WKB phase.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array, deep_dips
from vortex_spectra.errors import InputError
from vortex_spectra.sturm_liouville.ends import (
    CLOSEST,
    LONGEST,
    SIGNIFICANT,
    Asymptote,
    asymptote,
    distances_from,
    make_ends,
)
from vortex_spectra.sturm_liouville.equation import Equation
from vortex_spectra.sturm_liouville.evaluation import Program
from vortex_spectra.sturm_liouville.expression import COMPARISONS, Expression, walk

#: The ratio of the distances of two neighbouring probes from an end.
PROBE_RATIO = 1.15
#: The same about a landmark.
LANDMARK_RATIO = 1.35
#: A finite interval also gets this many evenly spaced probes.
EVEN_PROBES = 200
#: A smooth argument with more zeros than this is an oscillation, which the meshes follow unaided.
MAX_ZEROS = 40
#: The most jumps that an equation may have.
MAX_JUMPS = 200
#: Each round of the search for a zero cuts its bracket into this many parts.
ZOOM = 256
#: Rounds of that search, after which the bracket is down to rounding.
ZOOM_ROUNDS = 8
#: Rounds in which wells that are narrower than the probes' spacing get more probes.
WELL_ROUNDS = 8
#: Such a well gets this many evenly spaced probes, across two intervals between the old ones.
WELL_PROBES = 17
#: The most wells that do so in one round. More than that are aliases of an oscillation.
MAX_WELLS = 32
#: I less Langer's term counts as zero if it is below this fraction of that term.
LANGER_ROUNDING = 1e-13
#: At a pole a coefficient grows by more than this factor as the distance falls by a factor 100.
POLE_GROWTH = 3
#: The operations that are smooth and linear in each operand, and so make no feature.
LINEAR = ("+", "-", "*", "/", "neg", "where", "and", "or")


def switch_arguments(nodes: Iterable[Expression]) -> list[Expression]:
    """Return the trees at whose zeros a formula has a jump or a kink."""
    trees = []
    for node in nodes:
        if node.op in (*COMPARISONS, "min", "max"):
            trees.append(node.args[0] - node.args[1])
        elif node.op in ("abs", "sign"):
            trees.append(node.args[0])
    return trees


def vanishing_factors(trees: Iterable[Expression]) -> list[Expression]:
    """Split products, quotients and powers into the factors that can vanish or diverge."""
    stack = list(trees)
    parts: dict[Expression, None] = {}
    while stack:
        node = stack.pop()
        if node.op in ("*", "/", "neg", "abs", "sqrt"):
            stack += node.args
        elif node.op == "^" and node.args[1].op == "number":
            stack.append(node.args[0])
        elif node.names and node.op not in ("exp", "cosh", "sech"):
            parts[node] = None
    return list(parts)


def function_arguments(nodes: Iterable[Expression]) -> list[Expression]:
    """Return the operands of all functions and powers."""
    return [operand for node in nodes if node.op not in LINEAR for operand in node.args]


def zeros_of(tree: Expression, name: str, points: Array) -> Array:
    """Find where a tree in one name changes its sign, or dips close to zero, among some points.

    The `points` ascend. At most `MAX_JUMPS` + 1 places are returned, those nearest to the origin.
    """
    if tree.op == "name":
        return np.zeros(int(points[0] < 0 < points[-1]))
    program = Program([tree], [name])
    values = program(points)[0]
    nonzero = np.flatnonzero(np.abs(values) > 0)
    points, values = points[nonzero], values[nonzero]
    crosses = np.diff(values > 0)
    dips = np.flatnonzero(deep_dips(np.abs(values)) & ~crosses[1:] & ~crosses[:-1])
    crossings = np.flatnonzero(crosses)
    low, high = points[np.append(crossings, dips)], points[np.append(crossings + 1, dips + 2)]
    nearest = np.argsort(np.abs(low))[: MAX_JUMPS + 1]
    low, high, rows = low[nearest], high[nearest], np.arange(len(nearest))
    if not len(low):
        return low
    for _ in range(ZOOM_ROUNDS):
        # Narrow each bracket to its first change of sign, or else about its smallest value.
        grid = np.linspace(low, high, ZOOM + 1, axis=1)
        values = program(grid)[0]
        has_changed = np.sign(values) != np.sign(values[:, :1])
        crosses = has_changed.any(axis=1)
        place = np.where(crosses, has_changed.argmax(axis=1), np.abs(values).argmin(axis=1))
        low = grid[rows, np.maximum(place - 1, 0)]
        high = grid[rows, np.minimum(place + ~crosses, ZOOM)]
    return np.where(low * high <= 0, 0.0, high)


def find_landmarks(
    trees: list[Expression], name: str, points: Array, reach: float, ratio: float
) -> tuple[dict[Expression, Array], Array]:
    """Find the zeros of those trees that depend on one name alone, and surround them with points.

    Inner trees come first, so that the points about x = 5 reveal both zeros of |x - 5| - 1e-6.

    Args:
        trees, name, points: The trees, their variable, and its first samples in ascending order.
        reach, ratio: The farthest distance of a new point from a zero, and their spacing.

    Returns:
        The zeros of each tree, and the points with the new ones.
    """
    wanted = {tree for tree in trees if tree.names == {name}}
    zeros: dict[Expression, Array] = {}
    surrounded: set[float] = set()
    for tree in (node for node in walk(trees) if node in wanted):
        zeros[tree] = zeros_of(tree, name, points)
        if len(zeros[tree]) > MAX_ZEROS:
            continue
        for zero in set(zeros[tree]) - surrounded:
            surrounded.add(zero)
            offsets = distances_from(zero, min(abs(zero) or reach, reach), ratio)
            near = np.concatenate([zero - offsets, zero + offsets])
            points = np.union1d(points, near[(near > points[0]) & (near < points[-1])])
    return zeros, points


class Profile(NamedTuple):
    """The equation on the probes, at some energies.

    Attributes:
        x: The probes.
        invariant: I as [energy, probe]. It is NaN where it is undefined or lost in rounding.
        height: I less Langer's term, which is positive in a well. It is 0 in place of NaN.
        asymptotes: The behaviour at the left and the right end.
    """

    x: Array
    invariant: Array
    height: Array
    asymptotes: list[Asymptote]


def phase_density(x: Array, height: Array) -> Array:
    """Return each probe's share of the WKB phase ∫√height dx / π, as [energy, probe]."""
    padded = np.concatenate([x[:1], x, x[-1:]])
    return np.sqrt(np.maximum(height, 0)) * ((padded[2:] - padded[:-2]) / (2 * np.pi))


class Probes:
    """The probes of an equation. They grow in number as narrow wells are discovered.

    Attributes:
        ends: The left and the right end.
        x: The probes, in ascending order.
        landmarks: The points inside the interval at which the formula has a feature.
        jumps: Those at which it may have a jump or a kink.
        poles: The zeros of its denominators.
    """

    def __init__(self, equation: Equation) -> None:
        self.equation = equation
        self.ends = make_ends(equation.interval)
        left, right = equation.interval
        if min(len(end.tail) for end in self.ends) < 4:
            raise InputError(
                f"The interval from {left!r} to {right!r} is too short or too far out to be "
                f"resolved. Shift or rescale {equation.variable}."
            )
        reach = min(right - left, LONGEST)
        parts = [np.linspace(left, right, EVEN_PROBES)] if reach < LONGEST else []
        for end in self.ends:
            parts.append(
                end.origin + end.direction * distances_from(end.origin, reach, PROBE_RATIO)
            )
        x = np.unique(np.concatenate(parts))
        self._find_landmarks(x[(x > left) & (x < right)], reach)

    def _find_landmarks(self, x: Array, reach: float) -> None:
        """Set the landmarks, and the probes: those in `x`, and more about each landmark."""
        equation, name = self.equation, self.equation.variable
        switch_trees = vanishing_factors(switch_arguments(equation.nodes))
        if any(len(tree.names) > 1 for tree in switch_trees):
            raise InputError(
                f"The equation has a jump or a kink whose place depends on {equation.eigenvalue}. "
                f"A condition, abs, sign, min or max may hold {name} or it, but not both."
            )
        divisor_trees = vanishing_factors(equation.denominators())
        argument_trees = vanishing_factors(function_arguments(equation.nodes))
        zeros, self.x = find_landmarks(
            switch_trees + divisor_trees + argument_trees, name, x, reach, LANDMARK_RATIO
        )

        def zeros_among(trees: list[Expression], max_zeros: int) -> Array:
            """Return the zeros of the trees, leaving out any tree with more than `max_zeros`."""
            places = (
                zeros[tree] for tree in trees if tree in zeros and len(zeros[tree]) <= max_zeros
            )
            return np.unique(np.concatenate([np.empty(0), *places]))

        self.jumps, self.poles = (
            zeros_among(switch_trees, MAX_JUMPS + 1),
            zeros_among(divisor_trees, MAX_JUMPS + 1),
        )
        if len(self.jumps) > MAX_JUMPS:
            raise InputError(f"The equation has more jumps or kinks than the limit of {MAX_JUMPS}.")
        self.landmarks = np.union1d(
            self.jumps, zeros_among(divisor_trees + argument_trees, MAX_ZEROS)
        )
        moving_divisors = [tree for tree in divisor_trees if len(tree.names) > 1]
        self._moving_poles = Program(moving_divisors, equation.names) if moving_divisors else None

    def langer_term(self, x: Array) -> Array:
        """Return the term by which the WKB estimate lowers I, to be right at a singular point."""
        finite = [1 / end.distance(x) for end in self.ends if end.is_finite]
        return np.asarray(sum(finite, np.zeros(len(x))) ** 2 / 4)

    def profile(self, energies: Array) -> Profile:
        """Evaluate the equation at these energies, on all probes at which it is reliable."""
        asymptotes = [asymptote(self.equation, end, energies) for end in self.ends]
        x, invariant, height = self.heights(energies, *(limit.x for limit in asymptotes))
        return Profile(x, invariant, height, asymptotes)

    def heights(self, energies: Array, first: Array, last: Array) -> tuple[Array, Array, Array]:
        """Return the probes, I and the height as in `Profile`, adding probes to a narrow well.

        `first` and `last` are the range of x to examine, for each energy or for all.
        """
        for _ in range(WELL_ROUNDS):
            x = self.x[
                np.searchsorted(self.x, first.min()) : np.searchsorted(self.x, last.max(), "right")
            ]
            invariant, langer = self.equation.invariant(x, energies[:, None]), self.langer_term(x)
            is_unusable = np.isinf(invariant)
            if np.ptp(first) or np.ptp(last):
                # The range differs between the energies.
                is_unusable |= (x < first[:, None]) | (x > last[:, None])
            invariant[is_unusable] = np.nan
            height = invariant - langer
            height[~(np.abs(height) > LANGER_ROUNDING * langer)] = 0.0
            wells = _unresolved_wells(x, height)
            if not 0 < len(wells) <= MAX_WELLS:
                break
            self.x = np.union1d(self.x, np.linspace(x[wells - 1], x[wells + 1], WELL_PROBES)[1:-1])
        return x, invariant, height

    def moving_pole(self, energies: Array) -> Array:
        """Return for each energy an x at which a denominator that holds E vanishes, or NaN."""
        places = np.full(len(energies), np.nan)
        for values in self._moving_poles(self.x, energies[:, None]) if self._moving_poles else []:
            crosses = np.sign(values[:, 1:]) * np.sign(values[:, :-1]) < 0
            places = np.where(crosses.any(axis=1), self.x[crosses.argmax(axis=1)], places)
        return places

    def require_no_pole(self, energies: Array) -> None:
        """Refuse an equation whose P or Q is unbounded at a fixed point inside the interval."""
        if not len(self.poles):
            return
        equation = self.equation
        closest = np.maximum(10 * CLOSEST * np.abs(self.poles), 1 / LONGEST)
        # Axes: distance, side, pole, energy.
        offsets = np.multiply.outer([[-1, 1], [-100, 100]], closest)
        x = (self.poles + offsets)[..., None]
        # I at the closest distance from each zero of a denominator, and 100 times as far.
        near, far = np.abs(equation.invariant(x, energies))
        noise = equation.invariant_and_noise(x[0], energies)[1]
        grows = (near > POLE_GROWTH * far) & (near > noise)
        # P = 2/(x - x₀) leaves no trace in I.
        near, far = np.abs(equation.coefficients(x, energies)[0])
        grows |= (near > POLE_GROWTH * far) & (near * closest[:, None] > 1 / SIGNIFICANT)
        is_pole = grows.any(axis=(0, 2))
        if is_pole.any():
            raise singular_point(equation, self.poles[is_pole][0])


def singular_point(equation: Equation, x: float) -> InputError:
    """Word the refusal of a singular point inside the interval."""
    return InputError(
        f"The equation has a singular point at {equation.variable} = {x:.12g}, inside the "
        "interval. Let the interval end there."
    )


def _unresolved_wells(x: Array, height: Array) -> Array:
    """Return the indices of the maxima of the height that may hide a state between two probes."""
    rises = height[:, 1:] > height[:, :-1]
    energy, index = np.nonzero(rises[:, :-1] & ~rises[:, 1:])
    if not len(index):
        return index
    before, peak, after = (height[energy, index + shift] for shift in range(3))
    curvature = 2 * peak - before - after
    spacing = (x[index + 2] - x[index]) / 2
    # The ground state is narrower than the spacing, and the top of the parabola is near zero.
    is_narrow = (curvature * spacing**2 > 1) & (-curvature < peak) & (peak < 4 * curvature)
    return np.unique(index[is_narrow & (before * peak * after != 0)] + 1)
