"""The types of the values in a configuration: numbers, lists, ranges and potentials.

A value arrives as text from a file or a flag, or as a Python object from `scan`. Each reader here
returns a parameter's values as a list or a range, or raises a ValueError that Pydantic collects.
Their argument `raw` is the value as it arrived, `name` its key, and `parameter` its declaration in
`inputs/parameters.py`, whose `check` they apply to each single value.
"""

import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from numbers import Real
from typing import Annotated, Any

import numpy as np
from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainValidator,
    create_model,
    model_validator,
)

from vortex_spectra.errors import InputError
from vortex_spectra.functions.formula import names_in, number_from, require_parameter_name
from vortex_spectra.functions.user_function import FORMULA, bind
from vortex_spectra.inputs import checks
from vortex_spectra.inputs.hints import unknown
from vortex_spectra.inputs.parameters import REQUIRED, Parameter, free_parameter
from vortex_spectra.inputs.quantities import strip_units
from vortex_spectra.inputs.ranges import RANGE_ENDS, checked_list, checked_range, range_values
from vortex_spectra.levels.every_j import ALL
from vortex_spectra.particles.on_background import named_in
from vortex_spectra.particles.potentials import Potential, terms_of

#: The unknown keys that one message names.
MOST_UNKNOWN_KEYS = 10
#: A range as other programs write it: 1:5, 1:0.5:5 or 1..5. The groups are its two ends.
FOREIGN_RANGE = re.compile(r"([^:]{1,30}?)(?::|\.\.)(?:[^:]{1,30}:)?([^:]{1,30})")


def _read_number(name: str, value: Any) -> Any:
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


def spelt_out(raw: Any) -> list[Any]:
    """Return one value, a list or a range as a list, for a key that is no declared parameter."""
    if isinstance(raw, Mapping):
        return range_values(checked_range("values", raw, _read_number))
    values = list(raw) if np.iterable(raw) and not isinstance(raw, str) else [raw]
    if not values:
        raise InputError("the list is empty")
    for x in values:
        # Only NaN differs from itself.
        if not isinstance(x, str | Real | np.bool_) or x != x:
            raise InputError(f"this needs a value, a list or a range, but has {checks.brief(x)}")
    return values


_FROM_TEXT = BeforeValidator(lambda value: _read_number("this", value))
Number = Annotated[float, _FROM_TEXT, Field(allow_inf_nan=False)]
Whole = Annotated[int, _FROM_TEXT]
#: A selection of a table's rows: for some of its columns, the values to keep.
Rows = dict[str, Annotated[list[Any], BeforeValidator(spelt_out)]]


class Section(BaseModel):
    """A mapping that refuses an unknown key, and suggests the nearest known one."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, data: Any) -> Any:
        known = list(cls.model_fields)
        if not isinstance(data, dict):
            raise ValueError(f"this needs the keys {', '.join(known)}, but is {checks.brief(data)}")
        faults = [unknown("key", key, known) for key in data if key not in known]
        if faults:
            # Only the last line lists the choices.
            earlier = faults[:-1][: MOST_UNKNOWN_KEYS - 1]
            lines = [fault.rpartition(" The choices")[0] for fault in earlier]
            raise ValueError("\n    ".join([*lines, faults[-1]]))
        return data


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
        return parameter.check(name, _read_number(name, value) if is_number else value)

    if parameter.domain == "array":
        return _read_arrays(name, read_one, raw)
    if name == "j" and isinstance(raw, str | list) and raw in (ALL, [ALL]):
        return [ALL]
    if isinstance(raw, Mapping):
        span = checked_range(name, raw, _read_number)
        if parameter.domain == "continuous":
            return span | {end: read_one(span[end]) for end in RANGE_ENDS}
        raw = range_values(span)
    return _read_list(name, read_one, raw if isinstance(raw, str) else _read_number(name, raw))


def _read_arrays(name: str, read_one: Callable[[Any], str], raw: Any) -> list[str]:
    """Read a parameter whose one value is itself a list: as one such value, or else as several."""
    try:
        return [read_one(raw)]
    except InputError as fault:
        try:
            return _read_list(name, read_one, raw)
        except InputError:
            raise fault from None


def _read_list(name: str, read_one: Callable[[Any], Any], raw: Any) -> list[Any]:
    """Return one value or several of a parameter as a list, each converted by `read_one`."""
    if hasattr(raw, "columns"):
        raise ValueError("a table is no list of values. Give one of its columns, as in table['x']")
    if isinstance(raw, np.ndarray):
        raw = raw.tolist()
    is_list = isinstance(raw, Iterable) and not isinstance(raw, str | Mapping)
    return checked_list(name, [read_one(x) for x in (raw if is_list else [raw])])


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

    return _read_list(name, read_one, members)


def _read_terms(name: str, parameter: Parameter, raw: Mapping[str, Any]) -> dict[str, Any]:
    """Read a potential such as {coulomb: [0, 1]}, whose keys name the factors of powers of r."""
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
    return {FORMULA: _read_list(name, read_one, raw[FORMULA])} | lists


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
    """Word one item of a Pydantic error's `errors()`, as "place: message."."""
    place = name_place(fault["loc"])
    message = fault["msg"].removeprefix("Value error, ").rstrip(".")
    if fault["type"] == "missing":
        message = "this key is required"
    elif fault["type"] != "value_error" and not isinstance(fault["input"], dict | list):
        message += f", not {checks.brief(fault['input'])}"
    return f"{place}: {message}."
