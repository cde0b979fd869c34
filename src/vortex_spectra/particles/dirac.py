"""`DiracSystem`: what the radial equations of all fermions share.

A state has an upper component U(r) and a lower one V(r), which obey

    U' = -B U + ε₊ V        V' = B V - ε₋ U        ε± = (E - vector)/N ± m

E is the energy, `vector` the potential energy, m the mass with any scalar potential, and N the
lapse of the metric. B holds the trap and the centrifugal barrier. The paper's oscillator has B =
Mωr - sj/L and m = M, for the mass M, the frequency ω, the spin s = ±1, the angular momentum j and
the circumference 2πL.

A *channel* is one such pair (U, V). If two spins or two chiralities are coupled there are two
channels, and B is a 2×2 matrix. B is always stored as [row, column, r]. Spinors are stored as [...,
component, r], with the U of each channel before the V of each.

The solvers find only the levels above the gap, the positive branch. For the negative branch they
get the *mirror image*, (U, V, B, E, vector) → (V, U, -B, -E, -vector), which obeys the same
equations. A subclass states the unmirrored equations in the `physical_` methods, and this class
mirrors them where `particle.sign` is -1.

A state has the density (U² + V²)/N. By Hellmann and Feynman's theorem, small changes δ of the
coefficients move its energy by

    δE = ∫[2 Uᵀ δB V + δm (U² - V²) + δvector (U² + V²)/N] dr
"""

from abc import abstractmethod
from collections.abc import Callable
from functools import cached_property
from itertools import product
from typing import TypeVar

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.particles.base import Particle
from vortex_spectra.particles.far import FarField
from vortex_spectra.particles.system import PARAMETER_STEP, ParticleSystem
from vortex_spectra.solvers.coefficients import Coefficients
from vortex_spectra.solvers.ends import Axis, Barrier, End, Wall
from vortex_spectra.solvers.system import Gap

#: The parts of an equation that have a method `mirrored`.
Mirrorable = TypeVar("Mirrorable", Coefficients, Axis, FarField, Wall)


class DiracSystem(ParticleSystem):
    """A fermion's equation, of which the solvers see the mirror image on the negative branch."""

    particle: Particle
    #: The names of its two channels, if it has two.
    channel_names: tuple[str, str]

    @abstractmethod
    def physical_coefficients(self, r: Array) -> Coefficients:
        """Return B, m, the vector potential and N at the radii r."""

    @abstractmethod
    def physical_derivatives(self, r: Array) -> Coefficients:
        """Return the derivative in r of each coefficient."""

    @abstractmethod
    def physical_axis(self) -> Axis:
        """Return the poles of the coefficients at r = 0, and the solution that is regular there."""

    @abstractmethod
    def physical_far_field(self) -> FarField:
        """Return the powers of r that the coefficients tend to far away."""

    def physical_wall(self, side: int) -> Wall | None:
        """Return the inner wall for `side` = 1, the outer one for -1, or None without one."""
        return None

    # What the solvers get.

    def _on_branch(self, physical: Mirrorable) -> Mirrorable:
        """Return a part of the equation as the solvers get it: mirrored on the negative branch."""
        return physical if self.particle.sign > 0 else physical.mirrored()

    def coefficients(self, r: Array) -> Coefficients:
        """Return B, m, the vector potential and N at the radii r, mirrored if need be."""
        return self._on_branch(self.physical_coefficients(r))

    def derivatives(self, r: Array) -> Coefficients:
        return self._on_branch(self.physical_derivatives(r))

    @cached_property
    def axis(self) -> Axis:
        """The poles at r = 0 and the regular solution there, mirrored if need be."""
        return self._on_branch(self.physical_axis())

    @cached_property
    def far_field(self) -> FarField:
        """The powers of r that the coefficients tend to far away, mirrored if need be."""
        return self._on_branch(self.physical_far_field())

    @cached_property
    def inner(self) -> End:
        """The inner boundary condition: a wall, or else the regular solution on the axis."""
        wall = self.physical_wall(1)
        return self.axis if wall is None else self._on_branch(wall)

    @cached_property
    def outer(self) -> End:
        """The outer boundary condition: a wall, or else the solution that decays outwards."""
        wall = self.physical_wall(-1)
        return Barrier(-1) if wall is None else self._on_branch(wall)

    @cached_property
    def gap(self) -> Gap:
        """The energies between the continua. The paper's oscillator and an outer wall have none."""
        if self.particle.is_bare or self.outer.is_wall:
            return Gap()
        return self.far_field.gap(self.background.a)

    @property
    def core_radius(self) -> float:
        """The shortest length over which the coefficients vary near the axis."""
        return self.background.core_radius

    @property
    def breakpoints(self) -> Array:
        """The radii at which a coefficient is not smooth, and which a mesh must contain."""
        return self.particle.breakpoints

    @property
    def jumps(self) -> bool:
        """Whether a coefficient is discontinuous at a breakpoint."""
        return self.background.jumps

    # What a solution means.

    @property
    def component_names(self) -> list[str]:
        """The names of the columns of a state, such as U and V, or U_plus to V_minus."""
        if self.channels == 1:
            return ["U", "V"]
        return [f"{letter}_{channel}" for letter in "UV" for channel in self.channel_names]

    def components(self, energy: Array, spinors: Array) -> Array:
        """Return the physical (U, V) from a solver's spinors, undoing the mirror image."""
        if self.particle.sign > 0:
            return spinors
        # In the mirror U and V have changed places.
        return np.roll(spinors, self.channels, axis=-2)

    def terms(self, r: Array) -> dict[str, Array]:
        """Return the physical coefficients by name, each as [r], for the derivatives of E.

        The names are "B00" to "B11" for the entries of B, "scalar" for m, and "vector".
        """
        B, m, vector, _ = self.physical_coefficients(r)
        entries = {f"B{i}{k}": B[i, k] for i, k in product(range(self.channels), repeat=2)}
        return entries | {"scalar": m, "vector": vector}

    def responses(self, r: Array, energy: Array, spinors: Array) -> dict[str, Array]:
        """Return the factor of each term's change in the integrand of δE, as [..., r].

        The names are those of `terms`, and "tensor" for a potential that adds to every diagonal
        entry of B. The spinors are a solver's, normalised, at the radii r.
        """
        U, V = np.split(self.components(energy, spinors), 2, axis=-2)
        upper, lower = (U * U).sum(axis=-2), (V * V).sum(axis=-2)
        entries = {
            f"B{i}{k}": 2 * U[..., i, :] * V[..., k, :]
            for i, k in product(range(self.channels), repeat=2)
        }
        return entries | {
            "tensor": 2 * (U * V).sum(axis=-2),
            "scalar": upper - lower,
            "vector": (upper + lower) / self.background.metric(r)[0],
        }

    def axis_changes(self, moved: Callable[[float], ParticleSystem], name: str) -> bool:
        """Tell whether the solution on the axis switches at this value of the parameter `name`.

        The levels then have no derivative in it. `moved(step)` is the system with `step` added to
        that parameter.
        """
        if name not in self.particle.parameters:
            return False
        # If another solution takes over, the angle θ = arctan(V/U) on the axis jumps by π/2 or
        # more. Otherwise it hardly moves, so half of that jump tells the two cases apart.
        angles = np.array(
            [moved(step).axis.angles for step in (-PARAMETER_STEP, 0.0, PARAMETER_STEP)]
        )
        return bool(np.ptp(angles, axis=0).max() > np.pi / 4)

    @property
    def leading(self) -> str:
        """The component that dominates on the axis, "U" or "V", for each channel."""
        return "".join("U" if leads else "V" for leads in self.physical_axis().upper_leads)

    def barrier(self, r: Array) -> Array:
        """Return the centrifugal barrier |B| of each channel, as [r, channel].

        The search for j = "all" watches it rise with |j|, to know when no further j can bind.
        """
        return np.abs(self.physical_coefficients(r).B.diagonal())
