"""What the calls, the studies and the command line may ask of any fermion."""

import dataclasses
from abc import abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar, Self, TypeVar

import numpy as np

from vortex_spectra import checks
from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.base import Background
from vortex_spectra.errors import InputError
from vortex_spectra.functions.cutoff import Cutoff
from vortex_spectra.parameters import Parameter, checked, declared
from vortex_spectra.solvers.system import RadialSystem


@dataclasses.dataclass(frozen=True, eq=False)
class Fermion(RadialSystem):
    """A fermion on a background, as the radial system whose positive levels are wanted."""

    background: Background

    #: The key of its section in a study, and its levels by default.
    section: ClassVar[str]
    default_levels: ClassVar[int | None]
    #: Parameters that cannot be given together, so that an overlay's replaces the other.
    rivals: ClassVar[tuple[str, ...]] = ()
    #: The names of its two channels, if it can have two.
    channel_names: ClassVar[tuple[str, str]]
    #: Filled in by `with_parameters`.
    parameters: ClassVar[dict[str, Parameter]]

    @classmethod
    def make(cls, background: Background, **values: Any) -> Self:
        """Check a user's arguments, and refuse a problem that has no well-defined levels."""
        if not isinstance(background, Background):
            raise InputError(
                "The first argument must be a background, such as vortex(1, 0.3), "
                f"not {checks.brief(background)}."
            )
        cls.require_compatible(values)
        fermion = cls(background, **checked(cls.parameters, values))
        fermion.require_well_posed()
        return fermion

    @classmethod
    def require_compatible(cls, given: Mapping[str, Any]) -> None:
        """Refuse parameters that may not be given together."""

    @abstractmethod
    def require_well_posed(self) -> None: ...

    @property
    def sign(self) -> int:
        """-1 if this is the mirror image of the fermion, whose levels are then -E."""
        return 1

    @property
    def user_data(self) -> bool:
        """Whether a coefficient comes from the user's own functions or table."""
        return self.background.user_data or self.sampled

    @property
    def sampled(self) -> bool:
        """Whether one of its own parameters is a function."""
        return False

    @property
    def cutoffs(self) -> list[Cutoff]:
        """The radii past which a coefficient is a stand-in for a user's function."""
        return list(self.background.cutoffs)

    def quick_error(self) -> float | None:
        """Bound the relative error that any level inherits, if that needs no states."""
        return 0.0 if self.background.exact and not self.user_data else None

    def require_fields(self, needed_by: str) -> None:
        if not self.background.winding:
            raise InputError(
                f"{needed_by} needs the Higgs and gauge fields X and P of a vortex, which "
                f"{self.background!r} does not have. On an ideal string use flux and mass instead."
            )

    def core_shape(self, r: Array) -> Array:
        """Return how the error of P grows from the axis, where P is exactly 1."""
        return np.minimum(r / self.background.core_radius, 1)

    def __str__(self) -> str:
        values = {name: getattr(self, name) for name in self.parameters}
        listed = [
            f"{name} = {value:g}" if isinstance(value, float) else f"{name} = {value}"
            for name, value in values.items()
            if self.parameters[name].always_listed or value != self.parameters[name].default
        ]
        return f"{', '.join(listed)} on {self.background!r}"


F = TypeVar("F", bound=Fermion)


def with_parameters(cls: type[F]) -> type[F]:
    cls.parameters = declared(cls)
    return cls
