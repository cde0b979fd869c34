"""The radial system of a particle, with what the observables and the tables ask of it.

The solvers need only `solvers/system.py`, which states the equations for the components (U, V),
with the coefficient B and the lapse N. The methods here say what a solution means: which components
it has, what its density is, and how its energy responds to a change of the equation. `dirac.py` and
`boson/system.py` implement them.

Energies and spinors are always those that a solver returns, and so on the negative branch they are
the mirror image's, at -E. Spinors are arrays [..., component, r], and energies broadcast against
[..., r]. The *ideal cone* is the string's far field continued to the axis, with the slope b of the
circumference over 2π.
"""

import math
from abc import abstractmethod
from collections.abc import Callable
from typing import ClassVar, NamedTuple, Protocol

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.base import Background
from vortex_spectra.solvers.system import RadialSystem

#: The condition on the axis is compared this far to each side of a parameter. That is well above
#: the rounding of κ, and far below any step of a scan.
PARAMETER_STEP = 1e-9
#: Terms of γ² that cancel to this fraction of their size are taken to cancel exactly. The root of
#: their rounding would otherwise move a level in its eighth digit.
CANCELLED = 1e-13
#: Above this γ the state keeps away from the axis, and first-order theory bounds the error.
NEAR_THE_EDGE = 0.1

#: Takes radii, energies as [level, 1] and spinors, and returns values as [level, r].
Integrand = Callable[[Array, Array, Array], Array]


class AxisPower(NamedTuple):
    """The power γ of r with which a state starts on the axis, under a Coulomb term."""

    #: γ², which is negative for a fall to the centre.
    squared: float
    #: What the error of γ adds to that of B, as the factor of 1/r.
    error: float


def axis_power(repulsion: float, attraction: float, uncertainty: float) -> AxisPower:
    """Return γ² = repulsion - attraction for a state that starts as r^γ, with the error of γ.

    `uncertainty` bounds the error of γ². Near γ = 0, the edge of a fall to the centre, it moves γ
    by as much as its square root. A γ² within it of zero is taken to be zero.
    """
    squared, rounding = repulsion - attraction, CANCELLED * repulsion
    if max(abs(squared), uncertainty) <= rounding:
        return AxisPower(0.0, 0.0)
    if abs(squared) <= uncertainty + rounding:
        return AxisPower(0.0, math.sqrt(abs(squared) + uncertainty))
    if 0 < squared < NEAR_THE_EDGE**2:
        return AxisPower(squared, math.sqrt(squared) - math.sqrt(squared - uncertainty))
    return AxisPower(squared, 0.0)


class Source(Protocol):
    """What every system needs of the particle whose equation it is. `base.py` has the rest."""

    @property
    def background(self) -> Background: ...

    @property
    def user_data(self) -> bool: ...


class ParticleSystem(RadialSystem):
    """A radial system that also knows what its solutions mean for a particle."""

    #: The relative error of a level that is expected from computing the coefficients, as a boson's
    #: `Mapping` does.
    mapping_error: ClassVar[float] = 0.0
    #: The parameters that this particle cannot have, each with the cause.
    lacks: ClassVar[dict[str, str]] = {}

    def __init__(self, particle: Source) -> None:
        self.particle, self.background = particle, particle.background

    @property
    @abstractmethod
    def component_names(self) -> list[str]:
        """The names of the `components`, as the columns of a table of states."""

    @abstractmethod
    def components(self, energy: Array, spinors: Array) -> Array:
        """Return the particle's components as [..., component, r], from a solver's spinors."""

    def weight(
        self, r: Array, energy: Array, other: "ParticleSystem", other_energy: Array
    ) -> Array | float:
        """Return w in the inner product ∫ w Σ (component × the other's component)/N dr.

        One state has this system and `energy`, and the second has the system `other` and
        `other_energy`. They may differ in their branch or their j.
        """
        return 1.0

    def lab_components(self, r: Array, energy: Array, spinors: Array) -> Array:
        """Return the `components` in the frame in which the manual writes the equation."""
        return self.components(energy, spinors)

    #: Whether the string's spin adds to the inner product.
    is_dragged = False

    def dragging(
        self, r: Array, state: Array, other: "ParticleSystem", other_state: Array
    ) -> Array | float:
        """Return what the string's spin adds to the integrand of the inner product, as [..., r].

        The two states are `lab_components`, of this system and of the system `other`.
        """
        return 0.0

    def norm_factor(self, mean_value: Callable[[Integrand], Array]) -> Array | float:
        """Return each state's conserved norm over ∫(U² + V²)/N dr, the norm that the solvers use.

        Where the coefficients depend on E, this is 1 - dE/d(trial energy), and may be negative.

        Args:
            mean_value: Integrates an integrand over each state, as [level]. It is not called if
                the two norms are the same, and so may be costly.
        """

        def integrand(r: Array, energy: Array, spinors: Array) -> Array:
            state = self.lab_components(r, energy, spinors)
            return np.asarray(self.dragging(r, state, self, state))

        return 1 + mean_value(integrand) if self.is_dragged else 1.0

    def density(self, r: Array, N: Array, energy: Array, spinors: Array) -> Array:
        """Return the density per unit of r, which integrates to 1."""
        state = self.lab_components(r, energy, spinors)
        static = self.weight(r, energy, self, energy) * (state**2).sum(axis=-2) / N
        return static + self.dragging(r, state, self, state) if self.is_dragged else static

    @property
    def density_power(self) -> float:
        """The power of r with which the density starts on the axis."""
        return 2 * self.inner.power

    @abstractmethod
    def terms(self, r: Array) -> dict[str, Array]:
        """Return the physical terms of the equation, each of which is linear in every parameter."""

    @abstractmethod
    def responses(self, r: Array, energy: Array, spinors: Array) -> dict[str, Array]:
        """Return δE/δterm(r), for each of the `terms` and for each potential."""

    def slope_error(self, name: str, r: Array, energy: Array, spinors: Array) -> Array | float:
        """Bound what the metric's error adds to dE/d`name` through the metric's own derivatives."""
        return 0.0

    @abstractmethod
    def axis_changes(self, moved: Callable[[float], "ParticleSystem"], name: str) -> bool:
        """Tell whether the levels jump or bend at this value of the parameter `name`.

        They do if the condition on the axis changes there. `moved(step)` is the system with `step`
        added to that parameter.
        """

    @property
    @abstractmethod
    def leading(self) -> str:
        """The name of the component that leads on the axis, for each channel."""

    @abstractmethod
    def barrier(self, r: Array) -> Array:
        """Return the size of the terms that grow with |j|, and keep a state from the axis."""

    @property
    def has_spins(self) -> bool:
        """Whether it has two channels that are the two spins."""
        return False

    @property
    def mixes_spins(self) -> bool:
        """Whether those two channels are coupled, so that s is not conserved."""
        return False

    @property
    def has_closed_form(self) -> bool:
        """Whether on the ideal cone `cone_energies` gives its levels."""
        return False

    def cone_energies(self, n: Array) -> Array:
        """Return the levels n on the ideal cone, or NaN if there is no formula or no trap."""
        return n * float("nan")

    @property
    def is_exact(self) -> bool:
        """Whether the coefficients are known in closed form."""
        return self.background.exact and not (self.particle.user_data or self.mapping_error)

    @property
    def falls_to_centre(self) -> bool:
        """Whether an attraction on the axis leaves it no regular solution."""
        return False

    def axis_objection(self) -> str:
        """Say why the particle's arguments do not settle the condition on the axis, or ""."""
        return ""

    def require_regular_axis(self) -> None:
        """Refuse a particle that falls to the centre, or has no determined condition there."""

    def require_solvable(self) -> None:
        """Refuse what this equation in particular cannot take, such as an unstable boson."""

    def quick_error(self) -> float | None:
        """Bound the levels' relative error from the coefficients, or None if that needs states."""
        return 0.0 if self.is_exact else None

    def __str__(self) -> str:
        return str(self.particle)


class CoupledSystem(ParticleSystem):
    """The system of a particle that has `Couplings`, and so may scatter.

    Outside the core, U is √x times a Bessel function of p x, where p is the wavenumber and x the
    distance from the cone's apex.
    """

    #: The least j ≥ 0. The others differ from it by whole numbers.
    least_j: ClassVar[float]

    @property
    @abstractmethod
    def flat_order(self) -> float:
        """The order of that Bessel function in flat space."""

    @property
    @abstractmethod
    def cone_order(self) -> float:
        """Its order on the ideal cone with a thin flux line. It is negative if U is singular."""

    @abstractmethod
    def outside(self, energies: Array, wider: float) -> tuple[Array, float, float]:
        """Return what matches a solution to the Bessel functions at the outer end.

        Args:
            energies: The energies of the waves, as [E].
            wider: The cone is given the slope b (1 + `wider`), to test the effect of b's error.

        Returns:
            ε₊ as [E] and κ, the factors in U' = ε₊ V + κ U/x, and |order| of the Bessel function.
        """
