"""What the calls, the studies and the command line may ask of any fermion."""

import dataclasses
from abc import abstractmethod
from collections.abc import Collection, Mapping
from functools import cached_property
from typing import Any, ClassVar, NamedTuple, Self, TypeVar

import numpy as np

from vortex_spectra import checks
from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.analytic import Cone
from vortex_spectra.backgrounds.base import Background
from vortex_spectra.errors import InputError
from vortex_spectra.fermions.far import FarField
from vortex_spectra.functions.cutoff import Cutoff
from vortex_spectra.parameters import Parameter, checked, declared
from vortex_spectra.solvers.coefficients import Coefficients
from vortex_spectra.solvers.ends import Axis, Barrier, End, Wall
from vortex_spectra.solvers.system import Gap, RadialSystem

Mirrorable = TypeVar("Mirrorable", Coefficients, Axis, FarField, Wall)


class Command(NamedTuple):
    """The command that prints a fermion's levels."""

    name: str
    summary: str
    example: str


@dataclasses.dataclass(frozen=True, eq=False)
class Fermion(RadialSystem):
    """A fermion on a background, as the radial system whose positive levels are wanted.

    A subclass states its own, physical system in the `own_` methods. For the negative branch the
    solvers get its mirror image, which is taken here and nowhere else.
    """

    background: Background

    #: The key of its section in a study, its command, and its levels by default.
    section: ClassVar[str]
    command: ClassVar[Command]
    default_levels: ClassVar[int | None] = 3
    #: Parameters that cannot be given together, so that an overlay's replaces the other.
    rivals: ClassVar[tuple[str, ...]] = ()
    #: The names of its two channels, if it can have two.
    channel_names: ClassVar[tuple[str, str]] = ("first", "second")
    #: Whether it also lives on the ideal cone, so that its levels have a shift.
    has_cone: ClassVar[bool] = False
    #: Whether it is solved for levels, and not for phase shifts.
    is_bound: ClassVar[bool] = True
    #: The parameters that couple it to the Higgs and gauge fields of a string.
    need_fields: ClassVar[tuple[str, ...]] = ()
    #: Whether its levels come in pairs ±E, of which only E ≥ 0 is reported.
    is_symmetric: ClassVar[bool] = False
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
        fermion = cls(background, **cls.cleaned(background, values))
        fermion.require_well_posed()
        return fermion

    @classmethod
    def cleaned(cls, background: Background, values: Mapping[str, Any]) -> dict[str, Any]:
        """Return each of a user's arguments as its parameter's check leaves it."""
        return checked(cls.parameters, dict(values))

    def changed(self, values: Mapping[str, Any]) -> Self:
        """Return it with these parameters replaced, and unchecked."""
        return dataclasses.replace(self, **values)

    def on_cone(self) -> Self:
        """Return it on the ideal cone of its background."""
        string = self.background
        if type(string) is Cone:
            return self
        return dataclasses.replace(self, background=Cone(string.a, string.b, string.winding))

    @classmethod
    def require_compatible(cls, given: Mapping[str, Any]) -> None:
        """Refuse parameters that may not be given together."""

    @classmethod
    def channels_with(cls, given: Collection[str]) -> int:
        """Return how many channels it has if these parameters are given."""
        return 1

    @classmethod
    def spin_with(cls, given: Collection[str]) -> bool:
        """Tell whether its two channels are spins if these parameters are given."""
        return False

    @classmethod
    def least_j(cls, background: Background) -> float:
        """Return the least j ≥ 0 that it can have. The others differ by whole numbers."""
        return 0.5

    def require_well_posed(self) -> None:
        """Refuse a problem that has no bound states by its nature. Finding the gap may do so."""
        _ = self.gap

    @abstractmethod
    def own_coefficients(self, r: Array) -> Coefficients: ...

    @abstractmethod
    def own_slopes(self, r: Array) -> Coefficients: ...

    @abstractmethod
    def own_axis(self) -> Axis: ...

    @abstractmethod
    def own_far_field(self) -> FarField: ...

    def own_wall(self, side: int) -> Wall | None:
        """Return the wall on the inner side, 1, or on the outer one, -1."""
        return None

    @cached_property
    def inner(self) -> End:
        return self._on_branch(wall) if (wall := self.own_wall(1)) else self.axis

    @cached_property
    def outer(self) -> End:
        return self._on_branch(wall) if (wall := self.own_wall(-1)) else Barrier(-1)

    def coefficients(self, r: Array) -> Coefficients:
        return self._on_branch(self.own_coefficients(r))

    def slopes(self, r: Array) -> Coefficients:
        return self._on_branch(self.own_slopes(r))

    @cached_property
    def axis(self) -> Axis:
        return self._on_branch(self.own_axis())

    @cached_property
    def far_field(self) -> FarField:
        return self._on_branch(self.own_far_field())

    def _on_branch(self, own: Mirrorable) -> Mirrorable:
        return own if self.sign > 0 else own.mirrored()

    @cached_property
    def gap(self) -> Gap:
        is_confined = self.is_bare or self.outer.is_fixed
        return Gap() if is_confined else self.far_field.gap(self.background.a)

    @cached_property
    def given(self) -> set[str]:
        """The parameters that differ from their defaults."""
        return {name for name, x in self.parameters.items() if getattr(self, name) != x.default}

    @property
    def is_bare(self) -> bool:
        """Whether this is the paper's oscillator, for which the solvers may take shortcuts."""
        return False

    @property
    def has_closed_form(self) -> bool:
        """Whether on the ideal cone it has one channel, constant m, and B = Ω r - κ/r."""
        return False

    @property
    def core_radius(self) -> float:
        return self.background.core_radius

    @property
    def joints(self) -> Array:
        return self.background.joints

    @property
    def jumps(self) -> bool:
        return self.background.jumps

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
                f"{needed_by} needs the Higgs and gauge fields X and P of a solved string, which "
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
            if self.parameters[name].always_listed or name in self.given
        ]
        return f"{', '.join(listed)} on {self.background!r}"


F = TypeVar("F", bound=Fermion)


def with_parameters(cls: type[F]) -> type[F]:
    cls.parameters = declared(cls)
    return cls
