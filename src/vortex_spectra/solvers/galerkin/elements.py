"""Levels from finite elements of high degree, for any system in which ε₊ stays positive.

U is a continuous polynomial on each element, times its power of r on the first, and vanishes
at the end of the window. V is free at every quadrature node. That space holds (∂ + B) U, so
V = (U' + BU)/ε₊ can be eliminated, and a level is where

    Q(E) = ∫[(U' + BU)²/ε₊ - ε₋ U²] dr + Σ |tan θ| U²

gains a negative direction. This is the min-max principle of Dolbeault, Esteban and Séré,
J. Funct. Anal. 174 (2000) 208: the levels are upper bounds, and none is spurious. The sum
is over the walls, at which U is free, and then V = U tan θ follows. θ = ±π/2 means U = 0.
"""

from itertools import pairwise

import numpy as np

from vortex_spectra.arrays import Array, running_integral
from vortex_spectra.errors import ConvergenceError
from vortex_spectra.solvers.ends import End, Wall
from vortex_spectra.solvers.galerkin import shapes
from vortex_spectra.solvers.system import Levels, NotApplicableError, RadialSystem, with_neighbours
from vortex_spectra.solvers.window import DECAY, Window

#: Elements for each unit of ln r, and the radians or decay lengths that earn one more.
LEAST_DENSITY, PHASE = 0.9, 5.0
#: The degrees that are tried in turn. The first two serve where joints force many elements.
DEGREES = (6, 8, 11, 14, 18, 23, 29)
MANY_JOINTS = 25
#: Joints this close, relatively, are twins. A coefficient that steps by more than `JUMP` jumps.
TWINS, JUMP = 1e-7, 1e-7
#: The change from one degree to the next times this bounds the error of the higher.
CHANGE_MARGIN = 3
#: The lowest level must lie this many times its error above the energies at which ε₊ vanishes.
CLEARANCE = 100
#: The rounding of a level: as a share of E, and of `Window.magnitude`.
ROUNDING = (1e-13, 1e-14)
#: The most unknowns. Diagonalising so many takes about ten seconds.
MAX_SIZE = 4800
#: A singular coefficient is left unresolved on at most this share of a state.
UNRESOLVED = 1e-9

INDEFINITE = (
    "ε₊ = (E - vector)/N + m changes sign, and a basis then has spurious states among the "
    "true ones. Use the pruefer or the second_order method"
)


class Elements:
    """The states of the positive branch in one basis, from the gap upwards."""

    #: These two describe a Laguerre basis only.
    smallest_weight = hermiticity_residual = np.nan

    def __init__(self, system: RadialSystem, edges: Array, degree: int) -> None:
        channels, self.r_max = system.channels, float(edges[-1])
        self.size = channels * (len(edges) - 1) * (2 * degree + 2)
        if self.size > MAX_SIZE:
            raise ConvergenceError(f"it needs more than {MAX_SIZE} basis functions")
        self.r, self.dr, values, slopes, self._walls = _basis(system, edges, degree)
        B, m, vector, N = system.coefficients(self.r)
        images = slopes + np.einsum("ikr,fkr->fir", B, values)
        # With these weights a sum of squares is an integral, and ε± become E - lower and E - upper.
        self._U = (values * np.sqrt(self.dr / N)).reshape(len(values), -1)
        self._C = (images * np.sqrt(self.dr * N)).reshape(len(values), -1)
        self.upper, self.lower = (np.tile(vector + sign * N * m, channels) for sign in (1, -1))
        self.massless = not (np.ptp([self.upper, self.lower]) or self._walls.any())
        overlaps = self._U @ self._U.T
        norms = np.sqrt(overlaps.diagonal())
        self._root = np.linalg.inv(np.linalg.cholesky(overlaps / norms / norms[:, None])) / norms
        C = self._root @ self._C
        if self.massless:
            # The levels are ± the singular values of C, and so a zero mode stays apart from V.
            vectors, values, _ = np.linalg.svd(C, full_matrices=False)
            self.eigenvalues, vectors = self.upper[0] + values[::-1], vectors[:, ::-1]
        else:
            U, walls = self._root @ self._U, self._root @ self._walls
            H = np.block([[U * self.upper @ U.T + walls @ walls.T, C], [C.T, np.diag(self.lower)]])
            eigenvalues, vectors = np.linalg.eigh(H)
            self.eigenvalues, vectors = eigenvalues[-len(U) :], vectors[: len(U), -len(U) :]
        self._vectors = vectors.T

    def _at_nodes(self, states: Array) -> tuple[Array, Array]:
        """Return the weighted U and U' + BU, with a row for each state."""
        coefficients = self._vectors[states] @ self._root
        return coefficients @ self._U, coefficients @ self._C

    def branch(self, sign: int = 1) -> Array:
        return np.arange(len(self.eigenvalues))

    def energies(self, states: Array) -> Array:
        """Take one Newton step on Q, whose rounding scales with E and not with the norm of H."""
        U, image = self._at_nodes(states)
        if self.massless:
            return self.upper[0] + np.linalg.norm(image, axis=1) / np.linalg.norm(U, axis=1)
        E = self.eigenvalues[states, None]
        V = image / (E - self.lower)
        Q = (V * image - (E - self.upper) * U * U).sum(axis=1)
        Q += ((self._vectors[states] @ self._root @ self._walls) ** 2).sum(axis=1)
        return np.asarray(E[:, 0] + Q / (U * U + V * V).sum(axis=1))

    def density(self, states: Array) -> Array:
        """Return a multiple of (U² + V²)/N at the nodes, with a row for each state."""
        U, image = self._at_nodes(states)
        # For a zero mode the image and ε₊ are both mere error, and V is zero.
        V = image / np.maximum(self.eigenvalues[states, None] - self.lower, 1e-6 / self.r_max)
        return np.asarray((U * U + V * V).reshape(len(U), -1, len(self.r)).sum(axis=1) / self.dr)


def converge(system: RadialSystem, window: Window, tol: float) -> tuple[Levels, Elements]:
    """Raise the degree, and lengthen the mesh at both ends, until the levels settle."""
    singular_below = float((window.vector - window.N * window.m).max())
    # A tilt past π means that ε₊ changes sign outside the window, which moves the labels too.
    if singular_below >= window.energies.ceiling or np.abs(window.tilts).max() > np.pi:
        raise NotApplicableError(INDEFINITE)
    edges, previous, reached = _edges(system, window), None, ""
    for degree in DEGREES[0 if inner_joints(system, window).size > MANY_JOINTS else 2 :]:
        basis = Elements(system, edges, degree)
        clearance = basis.eigenvalues[0] - max(singular_below, basis.lower.max())
        if clearance <= 0 and not basis.massless:
            raise NotApplicableError(INDEFINITE)
        below = int(np.searchsorted(basis.eigenvalues, window.inner_bounds()[1]))
        n = window.wanted(0, below)
        # The next level is followed too, in case it ends below the last wanted one.
        energy = basis.energies(np.arange(len(n) + (len(n) < below)))
        if previous is not None and len(previous) == len(energy):
            error = with_neighbours(energy, CHANGE_MARGIN * np.abs(energy - previous))
            if basis.massless:
                # No level lies below the centre of a massless spectrum.
                # Rounding lifts a zero mode alike at every degree, so all its height is error.
                height = energy - singular_below
                is_zero = height < tol / 2 * window.scale(energy)
                error = np.where(is_zero, height, np.minimum(error, height))
            error += ROUNDING[0] * np.abs(energy) + ROUNDING[1] * window.magnitude(energy)
            relative = (error / window.scale(energy))[n]
            if (relative <= tol).all():
                # If a true level lies where ε₊ < 0, its place is taken by a state with ε₊ = 0.
                if not basis.massless and (clearance < CLEARANCE * error[:1]).any():
                    raise NotApplicableError(INDEFINITE)
                return Levels(n, np.sort(energy)[n], error[n]), basis
            reached = f", and reached only {relative.max():.1e}"
        previous, edges = energy, _lengthened(system, window, edges)
    raise ConvergenceError(f"its levels still move at degree {DEGREES[-1]}{reached}")


def inner_joints(system: RadialSystem, window: Window) -> Array:
    """Return the joints that get an edge. An element between two twins would ruin the rounding.

    A kink that misses its edge by δ costs only δ², so it yields to a close neighbour. A jump
    costs δ, and yields only to another jump that is the same to rounding.
    """
    joints = system.joints[(system.joints > window.r[0]) & (system.joints < window.r[-1])]
    if not (np.diff(joints) < TWINS * joints[1:]).any():
        return joints
    sides = [system.coefficients(r) for r in (np.nextafter(joints, 0), joints)]
    steps = sum(np.abs(b - a).reshape(-1, len(joints)).sum(0) for a, b in zip(*sides, strict=True))
    jumps = joints[steps > JUMP * (1 + window.wavenumber)]
    jumps = jumps[np.diff(jumps, prepend=0) > 1e-13 * jumps]
    kinks = joints[np.diff(joints, prepend=0) > TWINS * joints]
    return np.union1d(jumps, kinks[(np.abs(kinks[:, None] / jumps - 1) > TWINS).all(axis=1)])


def _edges(system: RadialSystem, window: Window) -> Array:
    joints = window.with_rims(inner_joints(system, window))
    first = min(system.core_radius, 1 / window.wavenumber, window.r[window.well], *joints[:1])
    # The element on the axis may span the system's shortest length, unless a state turns too often.
    turned = running_integral(np.sqrt(np.maximum(window.p2.max(axis=0), 0)), window.r)
    calm = float(np.interp(2 * PHASE, turned, window.r))
    first = max(first, min([system.lengths[0], calm, *joints[:1]]))
    is_hollow = system.inner.is_fixed
    if not (is_hollow or system.axis.analytic):
        first *= UNRESOLVED ** (1 / (2 * system.axis.power + 2))
    from_axis = not is_hollow and (window.on_axis or window.r[0] < first)
    r = np.append(first, window.r[window.r > first]) if from_axis else window.r
    t, rate = np.log(r), np.interp(r, window.r, window.log_rate(shooting=False))
    density = LEAST_DENSITY + rate / PHASE
    steps = running_integral(density, t)
    # Each stretch between joints is cut evenly, which leaves no sliver beside a joint.
    fixed = np.concatenate([r[:1], joints[joints > r[0]], r[-1:]])
    marks = np.interp(np.log(fixed), t, steps)
    cuts = [np.linspace(a, b, int(b - a) + 2)[1:-1] for a, b in pairwise(marks)]
    edges = np.union1d(fixed, np.exp(np.interp(np.concatenate(cuts), steps, t)))
    return np.append(0, edges) if from_axis else edges


def _lengthened(system: RadialSystem, window: Window, edges: Array) -> Array:
    """Add an element wherever the mesh cuts off a tail: at its ends, and between two wells."""
    widths = np.diff(edges)
    dead = np.interp(edges[:-1] + widths / 2, window.r, window.decay) > DECAY
    dead &= (edges[:-1] > window.r[0]) & (edges[1:] < window.r[-1])
    after = (edges[1:-1] + widths[:-1])[dead[1:] & (widths[1:] > 4 * widths[:-1])]
    before = (edges[1:-1] - widths[1:])[dead[:-1] & (widths[:-1] > 4 * widths[1:])]
    edges = np.union1d(edges, np.append(after, before))
    if not system.outer.is_fixed:
        edges = np.append(edges, edges[-1] + np.diff(edges)[-3:].max())
    if system.inner.is_fixed:
        return edges
    if edges[0] > 0:
        return np.append(edges[0] * max(edges[0] / edges[1], 0.3), edges)
    return edges if system.axis.analytic else np.insert(edges, 1, edges[1] / 4)


def _basis(system: RadialSystem, edges: Array, degree: int) -> tuple[Array, ...]:
    """Return nodes and weights, and the values and slopes of U as [function, channel, node].

    The last result is √|tan θ| U at the walls, as [function, channel and end].
    """
    axis, widths, count = system.axis, np.diff(edges), len(edges) - 1
    channels, size = system.channels, count * degree + 1
    functions = np.zeros((2, channels, size, channels, count, degree + 2))
    rules = [shapes.interior(degree)] * count
    for i in range(channels):
        if edges[0] == 0:
            # U is one power smaller where V leads, and at most that where the other channel does.
            power = float(axis.powers[i]) + (not (axis.has_coulomb_term or axis.upper_leads[i]))
            density_power = 2 * axis.power - axis.has_coulomb_term
            rules[0] = shapes.on_axis(degree, min(power, axis.power + 1), density_power)
        for k, rule in enumerate(rules):
            rows = slice(k * degree, (k + 1) * degree + 1)
            functions[:, i, rows, i, k] = rule.values, rule.slopes / widths[k]
    x, weights = (np.array([rule[part] for rule in rules]) for part in (0, 1))
    inner, outer = _stiffness(system.inner) if edges[0] else 0.0, _stiffness(system.outer)
    free = slice(int(np.isinf(inner)), size - int(np.isinf(outer)))
    walls = np.zeros((size, 2))
    walls[0, 0], walls[-1, 1] = np.sqrt([inner, outer])
    values, slopes = functions[:, :, free].reshape(2, -1, channels, x.size)
    r, dr = edges[:-1, None] + widths[:, None] * x, widths[:, None] * weights
    return r.ravel(), dr.ravel(), values, slopes, np.kron(np.eye(channels), walls[free])


def _stiffness(end: End) -> float:
    """Return |V/U| at an end of the mesh. In a barrier the mesh ends where U may be set to zero."""
    return (
        abs(np.tan(end.angle)) if isinstance(end, Wall) and abs(end.angle) < np.pi / 2 else np.inf
    )
