"""A claim as a user writes it, and the checks that need no result yet."""

from collections.abc import Mapping
from decimal import Decimal
from numbers import Real
from os import PathLike
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from vortex_spectra.errors import InputError
from vortex_spectra.functions.formula import Formula, names_in
from vortex_spectra.inputs.checks import brief
from vortex_spectra.inputs.hints import unknown
from vortex_spectra.io.printed_table import Entry, digits_of, read_entries
from vortex_spectra.studies.columns import parameters
from vortex_spectra.studies.config.values import Number, Rows, Section

KINDS = ("printed", "formula", "statement")
#: What only a table of cross-sections has.
OF_CROSS_SECTIONS = {"angle", "cross_section", "cone_cross_section"}

Text = Annotated[
    str, BeforeValidator(lambda x: str(x) if isinstance(x, Real | Decimal | PathLike) else x)
]


class Claim(Section):
    source: Text = ""
    rows: Rows | None = None
    quantity: Text | None = None
    printed: Text | None = None
    formula: Text | None = None
    statement: Text | None = None
    within: Annotated[Number, Field(ge=0, lt=1)] | None = None

    @model_validator(mode="after")
    def _need_one_kind(self) -> Self:
        given = [key for key in KINDS if getattr(self, key) is not None]
        if len(given) != 1:
            has = " and ".join(given) or "none"
            raise ValueError(f"a claim needs exactly one of {', '.join(KINDS)}, but has {has}")
        if not getattr(self, given[0]).strip():
            raise ValueError(f"{given[0]} is empty")
        for key in ("quantity", "within") if given == ["statement"] else ():
            if getattr(self, key) is not None:
                raise ValueError(f"{key} does not apply to a statement")
        if self.printed and self.printed.rstrip().endswith("%"):
            raise ValueError("write a percentage without its sign, and quantity: 100*shift")
        return self


def file_of(claim: Mapping[str, Any]) -> str | None:
    """Return the path of a claim's printed table, if it has one."""
    printed = claim["printed"]
    return printed if printed is not None and digits_of(printed) is None else None


def entries_of(claim: Mapping[str, Any]) -> list[Entry]:
    """Return the numbers that a claim prints. A formula or a statement has one without digits."""
    path = file_of(claim)
    return read_entries(path) if path else [Entry(digits_of(claim["printed"] or "") or "", {})]


def names_of(claim: Mapping[str, Any]) -> list[str]:
    """Return every column that a claim names."""
    texts = " ".join(claim[key] or "" for key in ("quantity", "formula", "statement"))
    headed = [name for entry in entries_of(claim) for name in entry.inputs]
    return list(dict.fromkeys([*(claim["rows"] or {}), *sorted(names_in(texts)), *headed]))


def table_of(claim: Mapping[str, Any], tables: list[str]) -> str:
    """Return the one of a study's tables that a claim is about."""
    return tables[-1] if OF_CROSS_SECTIONS & set(names_of(claim)) else tables[0]


def require_sound(claim: Mapping[str, Any], place: str, columns: list[str]) -> None:
    """Refuse a claim that has a faulty formula or table, or names a column that does not exist."""
    for key in ("quantity", "formula", "statement"):
        if claim[key] is not None:
            formula = Formula(f"{place}.{key}", claim[key], {}, sorted(names_in(claim[key])))
            if formula.is_condition != (key == "statement"):
                kind = "no comparison" if formula.is_condition else "a comparison, as energy > mass"
                raise InputError(f"{place}.{key} must be {kind}, but is {brief(claim[key])}.")
    for name in names_of(claim):
        if name not in columns:
            is_unlisted = name in parameters()
            hint = (
                " To get a column for this parameter, give it to a scan or a study." * is_unlisted
            )
            raise InputError(f"{place} names an {unknown('column', name, columns)}.{hint}")
