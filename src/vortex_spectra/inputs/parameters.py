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

#: The sorts of value that a parameter can have:
#:
#: - `continuous`: any real number. It can be scanned over a range, and be the axis of a figure.
#: - `discrete`: one of a few numbers, such as a spin.
#: - `text`: a word or a path.
#: - `potential`: a function of r, or a mapping of continuous coefficients.
#: - `profile`: a continuous number, or a function of r.
#: - `array`: a list or a matrix of numbers that makes one value, and stands in a table as text.
Domain = Literal["continuous", "discrete", "text", "potential", "profile", "array"]


@dataclasses.dataclass(frozen=True)
class Parameter:
    """How a parameter is checked, labelled and described."""

    #: `check(name, value)` returns the clean value, or raises an InputError.
    check: Callable[[str, Any], Any]
    #: Its symbol in LaTeX, without the dollar signs.
    symbol: str
    #: The help text of its flag on the command line.
    help: str
    #: Its value if none is given. None means that it may be absent.
    default: Any = REQUIRED
    #: Its dimension, as a power of energy: 1 for a mass, and -1 for a length.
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
        """Whether it may be any real number, and so has ranges and a derivative of the energy."""
        return self.domain in ("continuous", "profile")

    def field(self) -> Any:
        """Return a dataclass field that carries this declaration, where `declared` finds it."""
        default = dataclasses.MISSING if self.default is REQUIRED else self.default
        return dataclasses.field(default=default, metadata={"parameter": self})


def free_parameter() -> Parameter:
    """Declare a number that the user has named in a formula, such as k in k/r."""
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

    An angular momentum `j` or a spin `s` of None is left out, as the particle has its default.
    """
    picked = {name: arguments[name] for name in names if name in arguments}
    return {name: x for name, x in picked.items() if x is not None or name not in ("j", "s")}
