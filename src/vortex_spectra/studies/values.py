"""The types of the values in a configuration: numbers, lists and ranges."""

from collections.abc import Callable
from difflib import get_close_matches
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    TypeAdapter,
    WrapValidator,
    model_validator,
)

from vortex_spectra import checks
from vortex_spectra.limits import MAX_CASES
from vortex_spectra.studies.cases import pick


def _read_number(value: Any) -> Any:
    """YAML leaves 1e-8 and 1/2 as text, and --config leaves everything so."""
    if isinstance(value, bool):
        raise ValueError(f"a number is needed, not {str(value).lower()}")
    return checks.from_text(value) if isinstance(value, str) else value


Number = Annotated[float, BeforeValidator(_read_number), Field(allow_inf_nan=False)]
Whole = Annotated[int, BeforeValidator(_read_number)]


class Section(BaseModel):
    """A mapping that refuses an unknown key, and suggests the nearest known one."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    @classmethod
    def known_keys(cls) -> list[str]:
        return [field.alias or name for name, field in cls.model_fields.items()]

    @model_validator(mode="before")
    @classmethod
    def _suggest_key(cls, data: Any) -> Any:
        known = cls.known_keys()
        if not isinstance(data, dict):
            raise ValueError(f"this needs the keys {', '.join(known)}, but is {data!r}")
        for key in data:
            if key not in known:
                raise ValueError(unknown("key", key, known))
        return data


def unknown(what: str, given: object, known: list[str]) -> str:
    nearest = get_close_matches(str(given).lower(), known, n=1, cutoff=0.4)
    hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
    return f"unknown {what} {given!r}.{hint} The choices are {', '.join(known)}"


class Range(Section):
    start: Number = Field(alias="from")
    to: Number
    count: Whole = Field(ge=2, le=MAX_CASES)
    scale: Literal["linear", "log"] = "linear"

    @model_validator(mode="after")
    def _check_ends(self) -> Self:
        if self.start == self.to:
            raise ValueError("the two ends of a range must differ")
        if self.scale == "log" and min(self.start, self.to) <= 0:
            raise ValueError("a log range needs positive ends")
        return self


def scan(item: Any, check: Callable[[Any], Any] | None = None, *, continuous: bool = False) -> Any:
    """Return the validator of one value, a list of them, or a range.

    A continuous range stays a range, however long. Any other is spelled out, so
    that each of its values is checked.
    """
    one: TypeAdapter[Any] = TypeAdapter(Annotated[item, AfterValidator(check)] if check else item)

    def validate(given: Any, _: Any) -> Any:
        if isinstance(given, dict):
            span = Range.model_validate(given).model_dump(by_alias=True)
            if continuous:
                one.validate_python(span["from"])
                one.validate_python(span["to"])
                return span
            given = [pick(span, i) for i in range(span["count"])]
        values = [one.validate_python(x) for x in (given if isinstance(given, list) else [given])]
        if not values:
            raise ValueError("the list is empty")
        if len(set(values)) < len(values):
            raise ValueError("the list repeats a value")
        return values

    return WrapValidator(validate)
