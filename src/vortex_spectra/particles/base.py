"""`Particle`: what the calls, the studies and the command line may ask of any particle.

A particle is a background, which is the metric of a string, and a set of named parameters. Its
`system` is the radial equation that they define, in the form that the solvers take. Particles are
immutable. `make` builds one from a user's arguments, and `changed` derives one from another.

The *ideal cone* is the string's far field continued to the axis, with the lapse a and the slope b.
X and P are the Higgs and the gauge profile of a string that was solved from its field equations.
The *gap* is the range of energies between the two continua, and a *channel* is one pair of radial
components (U, V).
"""

import dataclasses
from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, Self, TypeVar

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.analytic import Cone
from vortex_spectra.backgrounds.base import Background
from vortex_spectra.errors import InputError
from vortex_spectra.functions.domain import Cutoff
from vortex_spectra.inputs import checks
from vortex_spectra.inputs.parameters import Parameter, checked, declared
from vortex_spectra.particles.system import ParticleSystem

#: A radius that stands for all of space, which a scattered wave reaches.
WAVE_REACH = 1e6


class Command(NamedTuple):
    """The command that prints a particle's levels or phases."""

    name: str
    #: Its line in the help.
    summary: str
    #: The flags of an example call.
    example: str


@dataclasses.dataclass(frozen=True, eq=False)
class Particle(ABC):
    """A problem to be solved. A subclass declares its parameters as fields."""

    background: Background

    #: The key of its section in a study.
    section: ClassVar[str]
    command: ClassVar[Command]
    #: How many levels it gets unless told. None stands for all below the continuum.
    default_levels: ClassVar[int | None] = None
    #: Parameters that cannot be given together, so that setting one drops the other's default.
    exclusive_keys: ClassVar[tuple[str, ...]] = ()
    #: Whether it also lives on the ideal cone, so that its levels have a shift.
    has_cone: ClassVar[bool] = False
    #: Whether it is solved for levels, and not for phase shifts.
    is_bound: ClassVar[bool] = True
    #: The kind of its table of results, as `studies/tables/kinds.py` names it.
    table: ClassVar[str] = "levels"
    #: Whether its levels come in pairs ±E, of which only E ≥ 0 is reported.
    is_symmetric: ClassVar[bool] = False
    #: The declaration of each parameter, by name. `with_parameters` fills this in.
    parameters: ClassVar[dict[str, Parameter]]
    #: Parameters of other particles, which it takes only to say why it cannot have them.
    excluded: ClassVar[dict[str, Parameter]] = {}

    @property
    @abstractmethod
    def system(self) -> ParticleSystem:
        """The particle's radial equation."""

    @classmethod
    def make(cls, background: Background, **values: Any) -> Self:
        """Check a user's arguments, and refuse a problem that has no well-defined solution."""
        if not isinstance(background, Background):
            raise InputError(
                "The first argument must be a background, such as vortex(1, 0.3), "
                f"not {checks.brief(background)}."
            )
        cls.require_compatible(values)
        background = background.snapshot()
        accepted = {name: value for name, value in values.items() if name not in cls.excluded}
        particle = cls(background, **cls.cleaned(background, accepted))
        particle.require_well_posed()
        return particle

    @classmethod
    def cleaned(cls, background: Background, values: Mapping[str, Any]) -> dict[str, Any]:
        """Validate a user's arguments, and convert each to its parameter's type."""
        return checked(cls.parameters, dict(values))

    @classmethod
    def require_compatible(cls, arguments: Mapping[str, Any]) -> None:
        """Refuse parameters that may not be given together. By default all may."""

    @classmethod
    def without_conflicting_defaults(
        cls, lists: dict[str, Any], arguments: Collection[str]
    ) -> dict[str, Any]:
        """Drop the defaults that conflict with a user's keys, such as `s` when `kz` is set.

        Args:
            lists: The values of each parameter of a study, the defaults included.
            arguments: The names of the parameters that the user set.
        """
        exclusive = set(cls.exclusive_keys)
        conflicting = exclusive - set(arguments) if exclusive & set(arguments) else set()
        return {name: values for name, values in lists.items() if name not in conflicting}

    @abstractmethod
    def require_well_posed(self) -> None:
        """Refuse a problem that by its nature has no solution."""

    def changed(self, values: Mapping[str, Any]) -> Self:
        """Return a copy with these parameters replaced. They are not checked."""
        return dataclasses.replace(self, **values)

    def on_cone(self, cone: Cone | None = None) -> Self:
        """Return a copy that lives on `cone`, or by default on its background's ideal cone."""
        string = self.background
        if cone is None and type(string) is Cone:
            return self
        return self.changed({"background": cone or Cone(string.a, string.b, string.winding)})

    @property
    def field_couplings(self) -> list[str]:
        """The parameters that couple it to the Higgs and gauge fields of a string."""
        return []

    @property
    def has_counterpart(self) -> bool:
        """Whether there is an ideal cone to compare it with."""
        return self.has_cone and np.isinf(self.background.r_max)

    @property
    def needs_trial_energy(self) -> bool:
        """Whether its coefficients hold E, so that they are known only `at_energy`."""
        return False

    def at_energy(self, energy: float) -> Self:
        """Return the static particle whose coefficients have this physical energy in place of E.

        A particle whose coefficients hold no E is static already, and is returned as it is.
        """
        return self

    def at_continuum(self, edge: str = "upper") -> Self:
        """Return the static particle on the `upper` or `lower` edge of its gap, if it has one."""
        energy = getattr(self.system.gap, edge)
        return self.at_energy(self.sign * energy) if np.isfinite(energy) else self

    def timelike_radius(self, reach: float = WAVE_REACH) -> float:
        """Return the boundary of any closed timelike curves that start within the radius `reach`.

        It is NaN if there are none, as on any string that does not spin.
        """
        return np.nan

    @classmethod
    def channels_with(cls, arguments: Collection[str]) -> int:
        """Return the most channels that a particle has if parameters of these names are set."""
        return 1

    @classmethod
    @abstractmethod
    def least_j(cls, background: Background, arguments: Mapping[str, Any]) -> float:
        """Return the least angular momentum j ≥ 0. The others differ from it by whole numbers."""

    @cached_property
    def non_default(self) -> set[str]:
        """The parameters that differ from their defaults."""
        return {name for name, x in self.parameters.items() if getattr(self, name) != x.default}

    @property
    def is_bare(self) -> bool:
        """Whether this is the paper's oscillator, for which the solvers may take shortcuts."""
        return False

    @property
    def sign(self) -> int:
        """-1 on the negative branch, where the levels of `system` are -E."""
        return 1

    @property
    def user_data(self) -> bool:
        """Whether a coefficient comes from the user's own functions or table."""
        return self.background.user_data or self.sampled

    @property
    def sampled(self) -> bool:
        """Whether one of the particle's parameters is a function, and so is fitted to samples."""
        return False

    @property
    def cutoffs(self) -> list[Cutoff]:
        """The radii past which a coefficient is a stand-in for a user's function."""
        return list(self.background.cutoffs)

    @property
    def breakpoints(self) -> Array:
        """The radii at which its background or a potential may be less than smooth."""
        return self.background.breakpoints

    def require_fields(self, needed_by: str) -> None:
        """Refuse a background without X and P, naming the argument that needs them."""
        if not self.background.winding:
            raise InputError(
                f"{needed_by} needs the Higgs and gauge fields X and P of a solved string, which "
                f"{self.background!r} does not have. On an ideal string use flux and mass instead."
            )

    def core_shape(self, r: Array) -> Array:
        """Return the fraction of its full size that the error of P has at r. P(0) is exactly 1."""
        return np.minimum(r / self.background.core_radius, 1)

    def listed_parameters(self) -> list[str]:
        """Return the names of the parameters that a message lists to identify the particle."""
        return [
            name
            for name, x in self.parameters.items()
            if x.always_listed or name in self.non_default
        ]

    def __str__(self) -> str:
        values = {name: getattr(self, name) for name in self.listed_parameters()}
        listed = [
            f"{name} = {value:g}" if isinstance(value, float) else f"{name} = {value}"
            for name, value in values.items()
        ]
        return f"{', '.join(listed)} on {self.background!r}"


P = TypeVar("P", bound=Particle)


def with_parameters(cls: type[P]) -> type[P]:
    """Collect the parameters that a particle's class declares, as its `parameters`."""
    cls.parameters = declared(cls)
    return cls
