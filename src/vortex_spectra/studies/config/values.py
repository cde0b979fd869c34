"""The types of the values in a configuration: numbers, lists, ranges and potentials.

A value arrives as text from a file or a flag, or as a Python object from `scan`. Each reader here
returns a parameter's values as a list or a range, or raises a ValueError that Pydantic collects.
"""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainValidator,
    ValidationError,
    create_model,
    model_validator,
)

from vortex_spectra.errors import InputError
from vortex_spectra.functions.formula import names_in, number_from, require_parameter_name
from vortex_spectra.functions.user_function import FORMULA, bind
from vortex_spectra.inputs import checks
from vortex_spectra.inputs.hints import unknown
from vortex_spectra.inputs.limits import MAX_CASES
from vortex_spectra.inputs.parameters import REQUIRED, Parameter, free_parameter
from vortex_spectra.inputs.quantities import strip_units
from vortex_spectra.levels.every_j import ALL
from vortex_spectra.particles.on_background import named_in
from vortex_spectra.particles.potentials import Potential, terms_of
from vortex_spectra.studies.product import pick

#: The unknown keys that one message names.
MOST_UNKNOWN_KEYS = 10
#: A range as other programs write it: 1:5, 1:0.5:5 or 1..5. The groups are its two ends.
FOREIGN_RANGE = re.compile(r"([^:]{1,30}?)(?::|\.\.)(?:[^:]{1,30}:)?([^:]{1,30})")


def _read_number(value: Any, name: str = "this") -> Any:
    """Convert a text such as 1/2 to a number, or take the units off a number or an array."""
    if isinstance(value, bool):
        raise ValueError(f"a number is needed, not {str(value).lower()}")
    if not isinstance(value, str):
        return strip_units(name, value, "rad" if name == "angles" else "")
    if ends := FOREIGN_RANGE.fullmatch(value):
        raise ValueError(
            f"{value!r} is not a number. "
            f"Write a range as {{from: {ends[1]}, to: {ends[2]}, count: 5}}"
        )
    return number_from(value)


# Pydantic would pass its own second argument to `_read_number`, hence the lambdas.
Number = Annotated[
    float, BeforeValidator(lambda value: _read_number(value)), Field(allow_inf_nan=False)
]
Whole = Annotated[int, BeforeValidator(lambda value: _read_number(value))]
#: A selection of a table's rows: for some of its columns, the one or several values to keep.
Rows = dict[str, Annotated[list[Any], BeforeValidator(lambda x: list(x) if np.ndim(x) else [x])]]


class Section(BaseModel):
    """A mapping that refuses an unknown key, and suggests the nearest known one."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @classmethod
    def known_keys(cls) -> list[str]:
        """Return the keys as a user writes them."""
        return [field.alias or name for name, field in cls.model_fields.items()]

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, data: Any) -> Any:
        known = cls.known_keys()
        if not isinstance(data, dict):
            raise ValueError(f"this needs the keys {', '.join(known)}, but is {checks.brief(data)}")
        faults = [unknown("key", key, known) for key in data if key not in known]
        if faults:
            # Only the last line lists the choices.
            earlier = faults[:-1][: MOST_UNKNOWN_KEYS - 1]
            lines = [fault.rpartition(" The choices")[0] for fault in earlier]
            raise ValueError("\n    ".join([*lines, faults[-1]]))
        return data


class Range(Section):
    """`count` values from one end to the other, evenly spaced on a linear or a log scale."""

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


def section_model(name: str, parameters: dict[str, Parameter]) -> type[Section]:
    """Return the model of a section in which each parameter takes a value, a list or a range."""
    readers = {"potential": _read_potentials, "profile": _read_profiles}
    fields: dict[str, Any] = {}
    for key, parameter in parameters.items():
        read = partial(readers.get(parameter.domain, _read_values), key, parameter)
        fields[key] = Annotated[Any, PlainValidator(read)], _default_of(parameter)
    return create_model(name, __base__=Section, **fields)


def _default_of(parameter: Parameter) -> Any:
    """Return a parameter's default for Pydantic.

    That is Ellipsis if it is required, a list of its default if it always has a column in the
    results, and otherwise None.
    """
    if parameter.default is REQUIRED:
        return ...
    has_column = parameter.always_listed and parameter.default is not None
    return [parameter.default] if has_column else None


def _read_values(name: str, parameter: Parameter, raw: Any) -> Any:
    """Read one value, a list or a range, and return a list of checked values.

    The range of a continuous parameter stays a range, so that a long one costs nothing here.
    """

    def read_one(value: Any) -> Any:
        is_number = parameter.domain in ("continuous", "discrete")
        return parameter.check(name, _read_number(value, name) if is_number else value)

    if parameter.domain == "array":
        return _read_arrays(read_one, raw)
    if name == "j" and isinstance(raw, str | list) and raw in (ALL, [ALL]):
        return [ALL]
    if isinstance(raw, Mapping):
        span = Range.model_validate(dict(raw)).model_dump(by_alias=True)
        if parameter.domain == "continuous":
            return span | {end: read_one(span[end]) for end in ("from", "to")}
        raw = [pick(span, i) for i in range(span["count"])]
    return _read_list(read_one, raw if isinstance(raw, str) else _read_number(raw, name))


def _read_arrays(read_one: Callable[[Any], str], raw: Any) -> list[str]:
    """Read a parameter whose one value is itself a list: as one such value, or else as several."""
    try:
        return [read_one(raw)]
    except InputError as fault:
        try:
            return _read_list(read_one, raw)
        except InputError:
            raise fault from None


def _read_list(read_one: Callable[[Any], Any], raw: Any) -> list[Any]:
    """Read one value or several. Refuse an empty list, and one that repeats a value."""
    if hasattr(raw, "columns"):
        raise ValueError("a table is no list of values. Give one of its columns, as in table['x']")
    if isinstance(raw, np.ndarray):
        raw = raw.tolist()
    is_list = isinstance(raw, Iterable) and not isinstance(raw, str | Mapping)
    values = [read_one(x) for x in (raw if is_list else [raw])]
    if not values:
        raise ValueError("the list is empty")
    if len(set(values)) < len(values):
        raise ValueError("the list repeats a value")
    return values


def _read_potentials(name: str, parameter: Parameter, raw: Any) -> Any:
    """Read the values of a potential.

    Returns:
        For formulas, what `_read_formulas` returns. For a mapping from terms such as `coulomb`, the
        values of each term. For whole potentials, which only Python can give, a list of them.
    """
    if isinstance(raw, Mapping):
        return _read_formulas(name, raw) if FORMULA in raw else _read_terms(name, parameter, raw)
    members = raw if isinstance(raw, list | tuple) else [raw]
    mappings = [member for member in members if isinstance(member, Mapping)]
    keys = {key for mapping in mappings for key in mapping}
    if len(mappings) == len(members) and len(keys) == 1:
        # [{coulomb: 1}, {coulomb: 2}] is a scan of that one term.
        (term,) = keys
        return _read_potentials(name, parameter, {term: [x.get(term, 0) for x in mappings]})
    if any(isinstance(x[key], str) for x in mappings for key in x if key != FORMULA):
        # Numbers as text come from a file, whose study must stay plain data.
        raise ValueError(f"give each term its own list, as in {name}: {{coulomb: [0, -0.2]}}")
    if not all(x is None or callable(x) or isinstance(x, Mapping) for x in members):
        return _read_formulas(name, {FORMULA: members})

    def read_one(member: Any) -> Potential:
        potential = None if member is None else parameter.check(name, member)
        return potential or Potential({}, parameter.unit)

    return _read_list(read_one, members)


def _read_terms(name: str, parameter: Parameter, raw: Mapping[str, Any]) -> dict[str, Any]:
    """Read the values of the factor of each power of r in a potential."""
    terms = dict.fromkeys(terms_of(parameter.unit), Parameter(checks.coefficient, "", "", None))
    model = section_model(name, terms).model_validate(without_removed(dict(raw), terms))
    return model.model_dump(exclude_none=True)


def _read_profiles(name: str, parameter: Parameter, raw: Any) -> Any:
    """Read a parameter that is a number or a function of r, such as `rotation`.

    If any of its values is a formula or a function, the numbers among them become formulas too.
    """
    if isinstance(raw, Mapping) and FORMULA in raw:
        return _read_formulas(name, raw)
    members = raw if isinstance(raw, list | tuple) else [raw]
    if not any(callable(x) or (isinstance(x, str) and names_in(x)) for x in members):
        return _read_values(name, replace(parameter, domain="continuous"), raw)
    formulas = [
        x if callable(x) or isinstance(x, str) else repr(checks.finite(name, x)) for x in members
    ]
    return _read_formulas(name, {FORMULA: formulas})


def _read_formulas(name: str, raw: Mapping[str, Any]) -> dict[str, Any]:
    """Return the list of formulas under the key `formula`, and the values of their parameters.

    Each formula must parse, and must use every one of the parameters.
    """
    for key in raw:
        require_parameter_name(name, key)
    parameters = [key for key in raw if key != FORMULA]

    def read_one(formula: Any) -> Any:
        trial_values = dict.fromkeys([*parameters, *named_in(formula, parameters)], 1.0)
        bind(name, formula, trial_values)
        return formula

    lists = {key: free_values(f"{name}.{key}", raw[key]) for key in parameters}
    return {FORMULA: _read_list(read_one, raw[FORMULA])} | lists


def read_angles(raw: Any) -> list[float] | None:
    """Return a study's scattering angles as a list, if it has any."""
    if raw is None:
        return None
    return list(_read_values("angles", Parameter(checks.angle, "", "", domain="discrete"), raw))


def free_values(name: str, raw: Any) -> Any:
    """Read the values of a parameter that the user has named."""
    return _read_values(name, free_parameter(), raw)


def without_removed(data: Any, known: Collection[str]) -> Any:
    """Drop the `known` keys that have no value, by which a later file unsets them.

    An unknown key stays, so that it is refused.
    """
    if not isinstance(data, dict):
        return data
    return {key: value for key, value in data.items() if value is not None or key not in known}


def dotted(location: Sequence[Any]) -> str:
    """Name a place in a configuration by the keys that lead to it."""
    return ".".join(str(part)[:80] for part in location) or "top level"


def explain(fault: Any, name_place: Callable[[Sequence[Any]], str] = dotted) -> str:
    """Word one of the faults that Pydantic has found, after the name of its place."""
    place = name_place(fault["loc"])
    message = fault["msg"].removeprefix("Value error, ").rstrip(".")
    if fault["type"] == "missing":
        message = "this key is required"
    elif fault["type"] != "value_error" and not isinstance(fault["input"], dict | list):
        message += f", not {checks.brief(fault['input'])}"
    return f"{place}: {message}."


def spelt_out(raw: Any) -> list[float]:
    """Return each number of a list or of a range."""
    try:
        return list(
            _read_values("the list", Parameter(checks.finite, "", "", domain="discrete"), raw)
        )
    except ValidationError as error:
        raise InputError(" ".join(map(explain, error.errors()))) from None
    except ValueError as error:
        raise InputError(str(error)) from None
