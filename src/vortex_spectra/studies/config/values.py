"""The types of the values in a configuration: numbers, lists, ranges and potentials."""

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

MOST_SLIPS = 9


def _read_number(value: Any, name: str = "this") -> Any:
    """Everything in a file or on the command line arrives as text."""
    if isinstance(value, bool):
        raise ValueError(f"a number is needed, not {str(value).lower()}")
    if not isinstance(value, str):
        return strip_units(name, value, "rad" if name == "angles" else "")
    span = re.fullmatch(r"([^:]{1,30}?)(?::|\.\.)(?:[^:]{1,30}:)?([^:]{1,30})", value)
    if span:
        raise ValueError(
            f"{value!r} is not a number. "
            f"Write a range as {{from: {span[1]}, to: {span[2]}, count: 5}}"
        )
    return number_from(value)


Number = Annotated[
    float, BeforeValidator(lambda value: _read_number(value)), Field(allow_inf_nan=False)
]
Whole = Annotated[int, BeforeValidator(lambda value: _read_number(value))]
#: For each of some columns, the values whose rows are meant.
Rows = dict[str, Annotated[list[Any], BeforeValidator(lambda x: list(x) if np.ndim(x) else [x])]]


class Section(BaseModel):
    """A mapping that refuses an unknown key, and suggests the nearest known one."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @classmethod
    def known_keys(cls) -> list[str]:
        return [field.alias or name for name, field in cls.model_fields.items()]

    @model_validator(mode="before")
    @classmethod
    def _suggest_key(cls, data: Any) -> Any:
        known = cls.known_keys()
        if not isinstance(data, dict):
            raise ValueError(f"this needs the keys {', '.join(known)}, but is {checks.brief(data)}")
        faults = [unknown("key", key, known) for key in data if key not in known]
        if faults:
            # Every slip is named, and the choices once.
            brief = [fault.rpartition(" The choices")[0] for fault in faults[:-1][:MOST_SLIPS]]
            raise ValueError("\n    ".join([*brief, faults[-1]]))
        return data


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


def section_model(name: str, parameters: dict[str, Parameter]) -> type[Section]:
    """Return the model of a section in which each parameter takes a value, a list or a range."""
    fields: dict[str, Any] = {}
    for key, parameter in parameters.items():
        read = {"potential": _potentials, "profile": _profiles}.get(parameter.domain, _values)
        listed = parameter.always_listed and parameter.default is not None
        default = ... if parameter.default is REQUIRED else [parameter.default] if listed else None
        fields[key] = Annotated[Any, PlainValidator(partial(read, key, parameter))], default
    return create_model(name, __base__=Section, **fields)


def _values(name: str, parameter: Parameter, given: Any) -> Any:
    """A continuous range stays a range, however long. Any other is spelled out and checked."""

    def one(value: Any) -> Any:
        is_number = parameter.domain in ("continuous", "discrete")
        return parameter.check(name, _read_number(value, name) if is_number else value)

    if parameter.domain == "array":
        return _arrays(one, given)
    if name == "j" and isinstance(given, str | list) and given in (ALL, [ALL]):
        return [ALL]
    if isinstance(given, Mapping):
        span = Range.model_validate(dict(given)).model_dump(by_alias=True)
        if parameter.domain == "continuous":
            return span | {end: one(span[end]) for end in ("from", "to")}
        given = [pick(span, i) for i in range(span["count"])]
    return _distinct(one, given if isinstance(given, str) else _read_number(given, name))


def _arrays(one: Callable[[Any], str], given: Any) -> list[str]:
    """Read one array, or else a list of them."""
    try:
        return [one(given)]
    except InputError as fault:
        try:
            return _distinct(one, given)
        except InputError:
            raise fault from None


def _distinct(one: Callable[[Any], Any], given: Any) -> list[Any]:
    if hasattr(given, "columns"):
        raise ValueError("a table is no list of values. Give one of its columns, as in table['x']")
    if isinstance(given, np.ndarray):
        given = given.tolist()
    many = isinstance(given, Iterable) and not isinstance(given, str | Mapping)
    values = [one(x) for x in (given if many else [given])]
    if not values:
        raise ValueError("the list is empty")
    if len(set(values)) < len(values):
        raise ValueError("the list repeats a value")
    return values


def _potentials(name: str, parameter: Parameter, given: Any) -> Any:
    """Read formulas, or a mapping from terms to values. In Python also functions, or a list."""
    if isinstance(given, Mapping) and FORMULA in given:
        return _formulas(name, given)
    if isinstance(given, Mapping):
        terms = dict.fromkeys(terms_of(parameter.unit), Parameter(checks.coefficient, "", "", None))
        given = {key: x for key, x in given.items() if x is not None or key not in terms}
        return section_model(name, terms).model_validate(dict(given)).model_dump(exclude_none=True)
    members = given if isinstance(given, list | tuple) else [given]
    mappings = [member for member in members if isinstance(member, Mapping)]
    shared = {key for x in mappings for key in x}
    if len(mappings) == len(members) and len(shared) == 1:
        (term,) = shared
        return _potentials(name, parameter, {term: [x.get(term, 0) for x in mappings]})
    if any(isinstance(v, str) for x in mappings for key, v in x.items() if key != FORMULA):
        raise ValueError(f"give each term its own list, as in {name}: {{coulomb: [0, -0.2]}}")
    if not all(x is None or callable(x) or isinstance(x, Mapping) for x in members):
        return _potentials(name, parameter, {FORMULA: members})

    def checked(member: Any) -> Potential:
        found = None if member is None else parameter.check(name, member)
        return found or Potential({}, parameter.unit)

    return _distinct(checked, members)


def _profiles(name: str, parameter: Parameter, given: Any) -> Any:
    """Read numbers, or else formulas or functions. A number among those is a formula too."""
    if isinstance(given, Mapping) and FORMULA in given:
        return _formulas(name, given)
    members = given if isinstance(given, list | tuple) else [given]
    if not any(callable(x) or (isinstance(x, str) and names_in(x)) for x in members):
        return _values(name, replace(parameter, domain="continuous"), given)
    formulas = [
        x if callable(x) or isinstance(x, str) else repr(checks.finite(name, x)) for x in members
    ]
    return _formulas(name, {FORMULA: formulas})


def _formulas(name: str, given: Mapping[str, Any]) -> dict[str, Any]:
    """Read formulas and their parameters. Each must parse, and use them all."""
    for key in given:
        require_parameter_name(name, key)
    names = [key for key in given if key != FORMULA]

    def checked(formula: Any) -> Any:
        bind(name, formula, dict.fromkeys([*names, *named_in(formula, names)], 1.0))
        return formula

    lists = {key: free_values(f"{name}.{key}", given[key]) for key in names}
    return {FORMULA: _distinct(checked, given[FORMULA])} | lists


def read_angles(given: Any) -> list[float] | None:
    """Return a study's scattering angles as a list, if it has any."""
    if given is None:
        return None
    return list(_values("angles", Parameter(checks.angle, "", "", domain="discrete"), given))


def free_values(name: str, given: Any) -> Any:
    """Read the values of a parameter that the user has named."""
    return _values(name, free_parameter(), given)


def without_removed(data: Any, known: Collection[str]) -> Any:
    """An empty value removes what an earlier layer gave. An unknown key stays, to be refused."""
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


def spelt_out(given: Any) -> list[float]:
    """Return each number of a list or of a range."""
    try:
        return list(_values("the list", Parameter(checks.finite, "", "", domain="discrete"), given))
    except ValidationError as error:
        raise InputError(" ".join(map(explain, error.errors()))) from None
    except ValueError as error:
        raise InputError(str(error)) from None
