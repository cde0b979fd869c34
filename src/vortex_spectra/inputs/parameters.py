"""The declaration of a parameter.

Each parameter of a background or a particle is declared once. The keys of a study, the flags
of the command line, the columns of a table and the labels of an axis all follow from that.
"""

import dataclasses
from collections.abc import Callable, Iterable, Mapping
from typing import Any, Literal

from vortex_spectra.inputs import checks

#: The `default` of a parameter that must be given.
REQUIRED: Any = object()

#: `continuous` makes an axis or a range, `discrete` takes a few numbers, and `text` is a word.
#: A `potential` is a function of r, or a mapping of continuous coefficients. A `profile` is a
#: continuous number or a function of r. An `array` is a list or a matrix of numbers that makes one
#: value, and stands in a table as its text.
Domain = Literal["continuous", "discrete", "text", "potential", "profile", "array"]


@dataclasses.dataclass(frozen=True)
class Parameter:
    """How a parameter is checked, labelled and described."""

    #: `check(name, value)` returns the clean value, or raises an InputError.
    check: Callable[[str, Any], Any]
    #: LaTeX, without the dollar signs.
    symbol: str
    #: The help of its flag.
    help: str
    #: None if the parameter may be left out.
    default: Any = REQUIRED
    #: The power of an inverse length, which on a vortex is the power of eη.
    unit: int = 0
    domain: Domain = "continuous"
    #: Whether a study that leaves the parameter out still gets a column for it.
    always_listed: bool = True

    @property
    def takes_formula(self) -> bool:
        """Whether it may be a formula or a function of r."""
        return self.domain in ("potential", "profile")

    @property
    def is_continuous(self) -> bool:
        """Whether it may be any real number, and so has ranges and a derivative of E."""
        return self.domain in ("continuous", "profile")

    def field(self) -> Any:
        """Return the field of a dataclass that this declares."""
        default = dataclasses.MISSING if self.default is REQUIRED else self.default
        return dataclasses.field(default=default, metadata={"parameter": self})


def free_parameter() -> Parameter:
    """Declare a number that the user has named. It has no symbol but its name."""
    return Parameter(checks.coefficient, "", "a parameter of a formula", None, always_listed=False)


def declared(cls: Any) -> dict[str, Parameter]:
    """Return the parameters among the fields of a dataclass."""
    fields = dataclasses.fields(cls)
    return {f.name: f.metadata["parameter"] for f in fields if "parameter" in f.metadata}


def checked(parameters: dict[str, Parameter], values: dict[str, Any]) -> dict[str, Any]:
    """Return each value as its parameter's check converts it. A default is not checked."""
    return {
        name: value if value is parameters[name].default else parameters[name].check(name, value)
        for name, value in values.items()
    }


def given_arguments(names: Iterable[str], arguments: Mapping[str, Any]) -> dict[str, Any]:
    """Pick the parameters out of a public call's arguments.

    A `j` or an `s` of None is left out, since its default depends on the particle.
    """
    picked = {name: arguments[name] for name in names if name in arguments}
    return {name: x for name, x in picked.items() if x is not None or name not in ("j", "s")}
