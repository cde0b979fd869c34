"""Read a study's `background`: one section with a `kind`, or several under their names.

The background is the metric on which a particle moves, as in {kind: cone, b: [0.7, 0.8]}. Each kind
declares its parameters in `backgrounds/`. `vs.scan` may also pass finished `Background` objects.
"""

from collections.abc import Mapping
from numbers import Real
from typing import Any

from vortex_spectra.backgrounds.base import Background, Kind
from vortex_spectra.backgrounds.kinds import KINDS, find_kind
from vortex_spectra.backgrounds.user_metric import parameter_names
from vortex_spectra.errors import InputError
from vortex_spectra.functions.user_function import FORMULA
from vortex_spectra.studies import product
from vortex_spectra.studies.config.values import (
    explain,
    free_values,
    section_model,
    without_removed,
)
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.tables import columns


def has_names(data: Any) -> bool:
    """Tell whether an unchecked `background` maps names to several backgrounds."""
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
        return _read_section(data)
    sections: dict[Any, Section] = {}
    for name, raw in data.items():
        if raw is None:
            # A later file has removed this background.
            continue
        try:
            section = (
                {product.BACKGROUND: [raw]} if isinstance(raw, Background) else _read_section(raw)
            )
        except ValueError as fault:
            raise _with_name(name, fault) from None
        sections[name if isinstance(name, str | Real) else str(name)] = section
    return sections


def _with_name(name: Any, fault: ValueError) -> ValueError:
    """Put a background's name before the message of its fault, or of each that Pydantic found."""
    if not hasattr(fault, "errors"):
        return InputError(f"in {name}, {fault}")
    return InputError("\n    ".join(f"in {name}, {explain(x)}" for x in fault.errors()))


def _read_section(data: Any) -> Section:
    """Check one background, and return its `kind` and the values of each parameter."""
    if not isinstance(data, Mapping) or data.get("kind") is None:
        raise ValueError(
            f"this needs the key 'kind', which is one of {', '.join(KINDS)}. Write a colon and a "
            "space after each key, as in {kind: cone, b: 0.8}"
        )
    kind = find_kind(data["kind"])
    # Drop `kind`, and each declared parameter that is set to None. An unknown key stays.
    raw = without_removed(_flattened(kind, data) | {"kind": None}, ["kind", *kind.parameters])
    # A kind with formulas also takes the parameters that those name, which are called free.
    free = [key for key in raw if key not in kind.parameters] if kind.check_free else []
    declared = {key: value for key, value in raw.items() if key not in free}
    model = section_model(kind.name, kind.parameters).model_validate(declared)
    if kind.exclusive_keys and len(raw.keys() & kind.exclusive_keys) != 1:
        raise ValueError(
            f"give exactly one of {' and '.join(kind.exclusive_keys)}, as each determines the other"
        )
    section = model.model_dump(exclude_none=True)
    if kind.check_free:
        _refuse_reserved({*free, *parameter_names(*section.get("N", []), *section.get("L", []))})
        # The parameters that are not real numbers, among them the formulas.
        texts = {k: x for k, x in section.items() if kind.parameters[k].domain != "continuous"}
        # Check each formula now, with 1 as a stand-in for the value of each free parameter.
        for formulas in product.combinations(texts):
            kind.check_free(formulas | dict.fromkeys(free, 1.0))
    return {"kind": kind.name} | section | {key: free_values(key, raw[key]) for key in free}


def _refuse_reserved(names: set[str]) -> None:
    """Refuse a parameter of a background's formula that would share its column with one of ours."""
    if clashes := sorted(names & columns.reserved()):
        raise ValueError(
            f"{clashes[0]} cannot name a parameter, as a table of levels has its own {clashes[0]}. "
            f"Rename it, for example to {clashes[0]}_0"
        )


def _flattened(kind: Kind, data: Mapping[str, Any]) -> dict[str, Any]:
    """Turn potential: {formula: V, f: 3} into potential: V and potential_f: 3."""
    flat = dict(data)
    for name in kind.formulas:
        if isinstance(data.get(name), Mapping):
            flat |= {f"{name}_{key}": x for key, x in data[name].items() if key != FORMULA}
            flat[name] = data[name].get(FORMULA)
    return flat
