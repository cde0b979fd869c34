"""Levels from finite elements of high degree, for any system in which ε₊ stays positive.

U is a continuous polynomial on each element, times its power of r on the first, and vanishes
at the end of the window. V is free at every quadrature node. That space holds (∂ + B) U, so
V = (U' + BU)/ε₊ can be eliminated, and a level is where

    Q(E) = ∫[(U' + BU)²/ε₊ - ε₋ U²] dr + Σ |tan θ| U²

gains a negative direction. This is the min-max principle of Dolbeault, Esteban and Séré,
J. Funct. Anal. 174 (2000) 208: the levels are upper bounds, and none is spurious. The sum
is over the walls, at which U is free, and then V = U tan θ follows. θ = ±π/2 means U = 0.

The radial system is U' = -BU + ε₊V and V' = BV - ε₋U, with ε± = (E - vector)/N ± m.
`solvers/system.py` defines these symbols. tan θ = V/U is the condition on a wall. The
*window* is the estimate of the energies and radii at which the wanted states live.
"""

from contextlib import suppress

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import ConvergenceError
from vortex_spectra.solvers.ends import Axis
from vortex_spectra.solvers.galerkin.form import Form
from vortex_spectra.solvers.galerkin.iteration import rough_levels, trial_vectors
from vortex_spectra.solvers.galerkin.mesh import first_edges, inner_breakpoints, lengthened
from vortex_spectra.solvers.system import Levels, NotApplicableError, RadialSystem, with_neighbours
from vortex_spectra.solvers.window import Window

#: The degrees that are tried in turn.
DEGREES = (6, 11, 14, 18, 23, 29)
#: Many breakpoints force short elements, on which a lower degree may do.
DEGREES_WITH_BREAKPOINTS = (6, 8, 11, 14, 18, 23, 29)
#: More breakpoints than this are many.
MANY_BREAKPOINTS = 25
#: The change from one degree to the next times this bounds the error of the higher.
CHANGE_MARGIN = 3
#: The lowest level must lie this many times its error above the energies at which ε₊ vanishes.
CLEARANCE = 100
#: The rounding of the eigenproblem, as a fraction of E.
EIGENVALUE_ROUNDING = 1e-13
#: The rounding of the terms that cancel in ε₋, as a fraction of `Window.magnitude`.
TERM_ROUNDING = 1e-14
#: Rounding may lift a zero mode by this fraction of `Window.magnitude`: ten times the most seen.
ZERO_MODE_ROUNDING = 1e-12
#: A state that starts as r^power crowds onto the axis as the power nears -½, and there the terms of
#: U' + BU cancel. That leaves this fraction of E, divided by 1 + 2 power.
AXIS_ROUNDING = 1e-15
#: Up to this many unknowns, diagonalising the whole matrix is faster than iterating on each level.
MAX_DENSE_SIZE = 160
#: Where the whole matrix must be diagonalised, a larger one would take over ten seconds, and is
#: refused.
MAX_SIZE = 4800
#: Below this power on the axis the terms of Q cancel too far, so the whole matrix is diagonalised.
LEAST_POWER = -0.15
#: Q is singular where ε₊ vanishes, so levels are sought from this fraction of their spacing above.
MASSIVE_FLOOR = 1e-6
#: Without a mass, a zero mode lies just there, and must be kept well below the floor.
MASSLESS_FLOOR = 1e-2
#: In a density, N ε₊ is taken to be at least this over the last radius, to avoid 0/0.
LEAST_DIVISOR = 1e-6

#: Why this method does not apply, as the end of a message.
ON_THE_EDGE = "on the edge of a fall to the centre, γ = 0, its integrals diverge on the axis"
INDEFINITE = (
    "ε₊ = (E - vector)/N + m changes sign, and a basis then has spurious states among the "
    "true ones. Use the pruefer or the second_order method"
)


class Elements:
    """The levels of the positive branch in a basis of finite elements.

    Args:
        form: The basis, and Q in it. Its arrays U and C are the weighted functions and (∂ + B) of
            them, at the nodes. `upper` and `lower` are vector ± N m there.
        r_max: The radius at which it ends.
        trial: Rough energies, and coefficients as [state, function] that nearly span their states.
            The problem is then solved in that small space. Without them the whole basis is
            diagonalised.

    Attributes:
        eigenvalues: The levels, in ascending order.
    """

    #: These two measures of `Pencil` describe a Laguerre basis only.
    smallest_weight = hermiticity_residual = np.nan

    def __init__(self, form: Form, r_max: float, trial: tuple[Array, Array] | None = None) -> None:
        self.form, self.r_max, self.r, self.dr = form, r_max, form.r, form.dr
        self.size, self.massless = form.size + form.upper.size, form.massless
        self.upper, self.lower = form.upper.ravel(), form.lower.ravel()
        if trial is None and self.size > MAX_SIZE:
            raise ConvergenceError(f"it needs more than {MAX_SIZE} basis functions")
        vectors = np.eye(form.size)[form.free] if trial is None else trial[1]
        U, images = form.at_nodes(form.U, vectors), form.at_nodes(form.C, vectors)
        # `inverse_root` makes the functions of U orthonormal, which leaves a standard eigenproblem.
        overlaps = U @ U.T
        norms = np.sqrt(overlaps.diagonal())
        inverse_root = np.linalg.inv(np.linalg.cholesky(overlaps / norms / norms[:, None])) / norms
        C = inverse_root @ images
        if self.massless:
            # The levels are ± the singular values of C, and so a zero mode stays apart from V.
            mixing, values, _ = np.linalg.svd(np.asarray(np.linalg.qr(C.T, mode="r")).T)
            self.eigenvalues, mixing = self.upper[0] + values[::-1], mixing[:, ::-1]
        else:
            upper = (
                inverse_root
                @ (U * self.upper @ U.T + vectors * form.walls @ vectors.T)
                @ inverse_root.T
            )
            # V is free at every node, or else spans the (U' + BU)/ε₊ of the trial states.
            if trial is None:
                lower = np.diag(self.lower)
            else:
                V = np.linalg.qr((images / (trial[0][:, None] - self.lower)).T)[0]
                C, lower = C @ V, V.T * self.lower @ V
            eigenvalues, mixing = np.linalg.eigh(np.block([[upper, C], [C.T, lower]]))
            self.eigenvalues, mixing = eigenvalues[len(lower) :], mixing[: len(U), len(lower) :]
        #: Their product gives the coefficients of each state, as [state, function].
        self._factors = mixing.T, inverse_root, vectors

    def _at_nodes(self, states: Array) -> tuple[Array, Array, Array]:
        """Return the weighted U and U' + BU with a row for each state, and the walls' term of Q."""
        form, (mixing, inverse_root, vectors) = self.form, self._factors
        rows = mixing[states] @ inverse_root @ vectors
        return form.at_nodes(form.U, rows), form.at_nodes(form.C, rows), rows**2 @ form.walls

    def branch(self, sign: int = 1) -> Array:
        """Return the indices of all states, since they are all of the positive branch."""
        return np.arange(len(self.eigenvalues))

    def energies(self, states: Array) -> Array:
        """Return the levels of these states, each refined by one Newton step on Q.

        The rounding then scales with E, and not with the norm of the matrix.
        """
        U, image, walls = self._at_nodes(states)
        if self.massless:
            return self.upper[0] + np.linalg.norm(image, axis=1) / np.linalg.norm(U, axis=1)
        E = self.eigenvalues[states, None]
        V = image / (E - self.lower)
        Q = (V * image - (E - self.upper) * U * U).sum(axis=1) + walls
        return np.asarray(E[:, 0] + Q / (U * U + V * V).sum(axis=1))

    def density(self, states: Array) -> Array:
        """Return a multiple of (U² + V²)/N at the nodes, with a row for each state."""
        U, image, _ = self._at_nodes(states)
        # For a zero mode the image and ε₊ are both mere error, and V is zero.
        V = image / np.maximum(
            self.eigenvalues[states, None] - self.lower, LEAST_DIVISOR / self.r_max
        )
        count, channels = len(self.form.U), self.form.channels
        squares = (U * U + V * V).reshape(len(U), count, channels, len(self.r) // count)
        return np.asarray(squares.sum(axis=2).reshape(len(U), len(self.r)) / self.dr)


def _lowest_states(
    system: RadialSystem, window: Window, edges: Array, degree: int, last_levels: Array | None
) -> Elements:
    """Solve for every state in the window, with elements of one degree.

    Inverse iteration is tried from the `last_levels`, of the degree before, and then from levels
    found by bisection. A count of the levels must prove that none was lost. Otherwise, and for a
    small basis, the whole matrix is diagonalised.
    """
    form, r_max = Form(system, edges, degree), float(edges[-1])
    ceiling = window.inner_bounds()[1]
    fraction = MASSLESS_FLOOR if form.massless else MASSIVE_FLOOR
    floor = form.lower.max() + fraction * window.energies.spacing
    is_small = form.size + form.upper.size <= MAX_DENSE_SIZE
    if is_small or system.inner.power < LEAST_POWER or floor >= ceiling:
        return Elements(form, r_max)
    counts = form.count(np.array([floor, ceiling]))
    # Only the zero modes of a massless system may lie below the floor.
    if counts[0] > counts[1] or (counts[0] and not form.massless):
        return Elements(form, r_max)
    attempts = (
        [last_levels, None] if last_levels is not None and len(last_levels) == counts[1] else [None]
    )
    for shifts in attempts:
        if shifts is None:
            shifts = rough_levels(form, np.array([floor, ceiling]), counts)
            shifts = np.append(np.full(counts[0], form.lower.max()), shifts)
        with suppress(np.linalg.LinAlgError):
            basis = Elements(form, r_max, (shifts, trial_vectors(form, shifts, floor)))
            if (basis.energies(basis.branch()) < ceiling).all():
                return basis
    return Elements(form, r_max)


def converge(system: RadialSystem, window: Window, tol: float) -> tuple[Levels, Elements]:
    """Raise the degree, and lengthen the mesh at both ends, until the levels settle.

    Returns:
        The levels, with three times their last change as the error, and the last basis.

    Raises:
        NotApplicableError: ε₊ changes sign, so that the min-max principle does not hold.
        ConvergenceError: The levels still move at the highest degree.
    """
    axis = system.inner
    if isinstance(axis, Axis) and axis.has_coulomb_term and not axis.power:
        raise NotApplicableError(ON_THE_EDGE)
    # Below this energy ε₊ is negative somewhere.
    singular_below = float((window.vector - window.N * window.m).max())
    # A mixing angle past π means that ε₊ changes sign outside the window, which moves the labels
    # too.
    if singular_below >= window.energies.ceiling or np.abs(window.mixing_angles).max() > np.pi:
        raise NotApplicableError(INDEFINITE)
    edges, previous, last_levels, reached = first_edges(system, window), None, None, ""
    has_many = inner_breakpoints(system, window).size > MANY_BREAKPOINTS
    for degree in DEGREES_WITH_BREAKPOINTS if has_many else DEGREES:
        basis = _lowest_states(system, window, edges, degree, last_levels)
        last_levels = basis.eigenvalues[basis.eigenvalues < window.inner_bounds()[1]]
        clearance = basis.eigenvalues.min(initial=np.inf) - max(singular_below, basis.lower.max())
        if clearance <= 0 and not basis.massless:
            raise NotApplicableError(INDEFINITE)
        n = window.wanted(0, len(last_levels))
        # The next level is followed too, in case it ends below the last wanted one.
        energy = basis.energies(np.arange(min(len(n) + 1, len(last_levels))))
        if previous is not None and len(previous) == len(energy):
            error = with_neighbours(energy, CHANGE_MARGIN * np.abs(energy - previous))
            if basis.massless:
                # No level lies below the centre of a massless spectrum.
                # Rounding lifts a zero mode alike at every degree, so all its height is error.
                height = energy - singular_below
                lift = ZERO_MODE_ROUNDING * window.magnitude(energy)
                is_zero = height < np.maximum(tol / 2 * window.scale(energy), lift)
                error = np.where(is_zero, height, np.minimum(error, height))
            rounding = max(EIGENVALUE_ROUNDING, AXIS_ROUNDING / (1 + 2 * system.inner.power))
            error += rounding * np.abs(energy) + TERM_ROUNDING * window.magnitude(energy)
            relative = (error / window.scale(energy))[n]
            if (relative <= tol).all():
                # If a true level lies where ε₊ < 0, its place is taken by a state with ε₊ = 0.
                if not basis.massless and (clearance < CLEARANCE * error[:1]).any():
                    raise NotApplicableError(INDEFINITE)
                return Levels(n, np.sort(energy)[n], error[n]), basis
            reached = f", and reached only {relative.max():.1e}"
        previous, edges = energy, lengthened(system, window, edges)
    raise ConvergenceError(f"its levels still move at degree {DEGREES[-1]}{reached}")
