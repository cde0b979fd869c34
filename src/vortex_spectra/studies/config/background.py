"""Read a study's `background`: one section with a `kind`, or several under their names."""

from collections.abc import Mapping
from numbers import Real
from typing import Any

from vortex_spectra.backgrounds.base import Background, Kind
from vortex_spectra.backgrounds.formula import parameter_names
from vortex_spectra.backgrounds.kinds import KINDS, find_kind
from vortex_spectra.errors import InputError
from vortex_spectra.functions.user_function import FORMULA
from vortex_spectra.studies import columns, product
from vortex_spectra.studies.config.values import (
    explain,
    free_values,
    section_model,
    without_removed,
)
from vortex_spectra.studies.product import Section


def has_names(data: Any) -> bool:
    """Tell whether this is meant as a mapping from names to backgrounds."""
    if not isinstance(data, Mapping) or isinstance(data.get("kind"), str):
        return False
    return any(
        isinstance(x, Background) or (isinstance(x, Mapping) and "kind" in x) for x in data.values()
    )


def read_background(data: Any) -> Section:
    """Check a study's `background`, and return it with a list for each parameter."""
    if isinstance(data, list) and data and all(isinstance(x, Background) for x in data):
        return {product.BACKGROUND: data}
    if not has_names(data):
        return _section(data)
    sections: dict[Any, Section] = {}
    for name, given in data.items():
        if given is None:
            continue
        try:
            section = (
                {product.BACKGROUND: [given]} if isinstance(given, Background) else _section(given)
            )
        except ValueError as fault:
            raise _under(name, fault) from None
        sections[name if isinstance(name, str | Real) else str(name)] = section
    return sections


def _under(name: Any, fault: ValueError) -> ValueError:
    """Word a fault of one section, which Pydantic may have found, with that section's name."""
    if not hasattr(fault, "errors"):
        return InputError(f"in {name}, {fault}")
    return InputError("\n    ".join(f"in {name}, {explain(x)}" for x in fault.errors()))


def _section(data: Any) -> Section:
    if not isinstance(data, Mapping) or data.get("kind") is None:
        raise ValueError(
            f"this needs the key 'kind', which is one of {', '.join(KINDS)}. Write a colon and a "
            "space after each key, as in {kind: cone, b: 0.8}"
        )
    kind = find_kind(data["kind"])
    rest = without_removed(_flat(kind, data) | {"kind": None}, ["kind", *kind.parameters])
    free = [key for key in rest if key not in kind.parameters] if kind.check_free else []
    declared = {key: value for key, value in rest.items() if key not in free}
    lists = section_model(kind.name, kind.parameters).model_validate(declared)
    if kind.exclusive_keys and len(rest.keys() & kind.exclusive_keys) != 1:
        raise ValueError(
            f"give exactly one of {' and '.join(kind.exclusive_keys)}, as each determines the other"
        )
    section = lists.model_dump(exclude_none=True)
    if kind.check_free:
        texts = {
            key: x for key, x in section.items() if kind.parameters[key].domain != "continuous"
        }
        _refuse_reserved({*free, *parameter_names(*section.get("N", []), *section.get("L", []))})
        for chosen in product.combinations(texts):
            kind.check_free(chosen | dict.fromkeys(free, 1.0))
    return {"kind": kind.name} | section | {key: free_values(key, rest[key]) for key in free}


def _refuse_reserved(names: set[str]) -> None:
    """Refuse a parameter of a background's formula that would share its column with one of ours."""
    if clashes := sorted(names & columns.reserved()):
        raise ValueError(
            f"{clashes[0]} cannot name a parameter, as a table of levels has its own {clashes[0]}. "
            f"Rename it, for example to {clashes[0]}_0"
        )


def _flat(kind: Kind, data: Mapping[str, Any]) -> dict[str, Any]:
    """Turn potential: {formula: V, f: 3} into potential: V and potential_f: 3."""
    flat = dict(data)
    for name in kind.formulas:
        if isinstance(data.get(name), Mapping):
            flat |= {f"{name}_{key}": x for key, x in data[name].items() if key != FORMULA}
            flat[name] = data[name].get(FORMULA)
    return flat
