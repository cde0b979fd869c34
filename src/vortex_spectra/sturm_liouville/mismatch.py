"""The phase F(E), from the step matrices of either method.

The equation y'' + P y' + Q y = 0 has the normal form u'' + I(x, E) u = 0, with u = y exp(½∫P dx).
I is called the invariant, E the energy, and s is the distance along the direction of integration.

The solutions that meet the two boundary conditions are carried to the matching point. Each has a
Pruefer angle θ there, with tan θ = k u/(du/ds), which has gained π at each node. Then

    F = (θ_left + θ_right)/π - 1

equals n exactly where the two are one solution with n nodes. F is continuous, so every level shows
as a crossing of a whole number, with its label. The scale k only shapes F between the crossings.

The steps are applied one after the other. Multiplying their matrices in a tree would be faster, but
would lose half the digits of a near-degenerate pair in a double well.
"""

from abc import ABC, abstractmethod
from copy import copy

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import ConvergenceError
from vortex_spectra.sturm_liouville.domain import Domain
from vortex_spectra.sturm_liouville.mesh import NODES, Mesh, nodes_of

#: The solution is rescaled after at most this many steps.
LONGEST_BLOCK = 200
#: The two sides of a jump are read at this fraction of x from it.
BESIDE = 2e-15


def beside(x: Array) -> Array:
    """Return points just before and just after each x, along a new first axis."""
    offset = BESIDE * np.abs(x) + 1e-100
    return np.array([x - offset, x + offset])


class Steps(ABC):
    """The steps of one mesh, which give F at any energies. Each method is a subclass."""

    #: The most levels that share a mesh.
    BAND = 400
    #: So many steps times energies fit the processor's cache.
    BLOCK = 2**13
    #: Whether the matrices act on (y, y') and not on (u, u').
    CARRIES_Y = False
    #: Whether the steps must be shorter than the waves.
    RESOLVES_WAVES = False

    def __init__(self, domain: Domain, mesh: Mesh) -> None:
        self.domain, self.equation, self.mesh = domain, domain.equation, mesh
        start, stop = mesh.steps()
        #: The signed length of each step, and its nodes as [node, step].
        self.length, self.nodes = stop - start, nodes_of(start, stop - start)
        #: Marks the steps that stop on a jump or a kink.
        self.at_jumps = (stop[:, None] == domain.probes.jumps).any(axis=1)
        #: The multiple of their uncertainties by which I and the values at the ends are moved.
        self.bias = 0.0
        #: What that adds to I on each step.
        self.noise = np.zeros(len(start))

    def biased(self, bias: float) -> "Steps":
        """Return a copy in which I and the values at the ends are moved by their uncertainties.

        A `bias` of 1 moves them towards more binding, and -1 towards less.
        """
        middle = self.nodes[NODES // 2, :, None]
        noise = self.equation.invariant_and_noise(middle, self.domain.energies)[1].min(axis=1)
        noise[self.at_jumps] += self._jump_noise(self.mesh.steps()[1][self.at_jumps])
        moved = copy(self)
        moved.bias, moved.noise = bias, bias * noise
        return moved

    def _jump_noise(self, jumps: Array) -> Array:
        """Return the change of I on each step at a jump that acts as the rounding of its x does."""
        if not len(jumps):
            return jumps
        before, after = self.equation.invariant(beside(jumps[:, None]), self.domain.energies)
        shift = np.spacing(np.abs(jumps)) / np.abs(self.length[self.at_jumps])
        return np.asarray(np.nan_to_num(np.abs(after - before).min(axis=1)) * shift)

    @classmethod
    @abstractmethod
    def first_mesh(cls, domain: Domain) -> Mesh:
        """Return a mesh on which the method should reach about twelve digits."""

    @abstractmethod
    def matrices(self, energies: Array, steps: slice) -> tuple[Array, Array]:
        """Return the matrices of some steps, each up to a positive factor.

        Returns:
            The matrices, as [step, row, column, energy], and the nodes that a solution which
            starts from zero has in each step, as [step, energy].
        """

    def halved(self) -> "Steps":
        """Return the steps of half the length."""
        return type(self)(self.domain, self.mesh.halved())

    def phase(self, energies: Array, n: Array | int = 0) -> Array:
        """Return F - n. Whole numbers are subtracted first, so that a high n costs no digit."""
        domain, split = self.domain, self.mesh.split
        # u and its slope, as [side, 2, energy].
        states = np.array([side.start(energies, self.bias) for side in domain.sides])
        # A start with a negative u has had one node already.
        nodes = (states[:, 0] < 0).sum(axis=0)
        self._convert_slopes(states, [side.x for side in domain.sides], energies, -1)
        block_length = min(max(self.BLOCK // len(energies), 4), LONGEST_BLOCK)
        for first in range(0, len(self.length), block_length):
            matrices, fewest = self.matrices(energies, slice(first, first + block_length))
            left_count = max(split - first, 0)
            for side, part in enumerate((slice(left_count), slice(left_count, None))):
                if len(matrices[part]):
                    states[side], gained = _propagate(states[side], matrices[part], fewest[part])
                    nodes += gained
        self._convert_slopes(states, [domain.match] * 2, energies, 1)
        k = domain.wavenumber(energies)
        u, slope = states[:, 0], states[:, 1]
        angles = np.arctan2(k * np.abs(u), np.where(u < 0, -slope, slope))
        phase = (nodes - n) + (angles.sum(axis=0) / np.pi - 1)
        if not np.isfinite(phase).all():
            energy = energies[~np.isfinite(phase)][0]
            raise ConvergenceError(
                f"the solution is not finite at {self.equation.eigenvalue} = {energy:.6g}. "
                "Exclude that value with between"
            )
        return np.asarray(phase)

    def _convert_slopes(self, states: Array, x: list[float], energies: Array, sign: int) -> None:
        """Convert the slopes in `states` in place, if the method's matrices act on y and not on u.

        A `sign` of 1 turns y' into u' = y' + P y/2, and -1 turns it back. `x` is where each of the
        two sides stands.
        """
        if self.CARRIES_Y:
            P = self.equation.coefficients(np.array(x)[:, None], energies)[0]
            for end, state, values in zip(self.domain.probes.ends, states, P, strict=True):
                # P may have no value on the end itself.
                P_nearby = self.equation.coefficients(end.tail[-1], energies)[0]
                shear = sign * end.inward * np.where(np.isfinite(values), values, P_nearby) / 2
                state[1] += np.where(state[0] == 0, 0, shear * state[0])


def _propagate(start: Array, matrices: Array, fewest: Array) -> tuple[Array, Array]:
    """Carry a solution through some steps, and count its nodes.

    By Sturm's separation theorem it has `fewest` nodes in a step, or one more. Its signs say which.

    Args:
        start: The solution and its slope, as [2, energy].
        matrices, fewest: The results of `Steps.matrices`.

    Returns:
        The rescaled solution at the end, as [2, energy], and the nodes for each energy.
    """
    states = np.empty((len(matrices) + 1, *start.shape))
    states[0] = start
    terms = np.empty(matrices.shape[1:])
    first_column, second_column = terms[:, 0], terms[:, 1]
    for matrix, before, after in zip(matrices, states, states[1:], strict=False):
        np.multiply(matrix, before, out=terms)
        np.add(first_column, second_column, out=after)
    is_negative = states[:, 0] < 0
    nodes = fewest + ((fewest + (is_negative[1:] != is_negative[:-1])) & 1)
    return states[-1] / np.abs(states[-1]).max(axis=0), nodes.sum(axis=0)
