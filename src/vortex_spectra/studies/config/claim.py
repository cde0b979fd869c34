"""A claim as a user writes it, and the checks that need no result yet.

A *claim* is what a paper says of its results: printed digits or a table of them, a formula, or a
statement such as `energy > mass`. The functions here take a `Claim` as a plain dictionary.

The checks run when a configuration is loaded, so that a faulty claim is refused before anything is
solved. `judging/` gives the verdicts.
"""

import re
from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal
from numbers import Integral, Real
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, Self

import pandas as pd
from pydantic import BeforeValidator, Field, model_validator

from vortex_spectra.errors import InputError
from vortex_spectra.functions.formula import NAME, Formula, names_in, spelling_hint
from vortex_spectra.inputs.checks import brief
from vortex_spectra.inputs.hints import unknown
from vortex_spectra.inputs.limits import MAX_CONFIG_BYTES
from vortex_spectra.io.printed_number import (
    describe_ambiguous_comma,
    has_ambiguous_comma,
    parse_printed,
)
from vortex_spectra.io.printed_table import Entry, read_entries
from vortex_spectra.io.text_table import read_table
from vortex_spectra.studies.config.values import Number, Rows, Section
from vortex_spectra.studies.tables import columns as known_columns
from vortex_spectra.studies.tables.kinds import TableKind, recognise

#: A claim has exactly one of these keys.
CLAIM_KEYS = ("printed", "formula", "statement")
#: The keys that hold a formula.
FORMULA_KEYS = ("quantity", "formula", "statement")
#: The columns that only a table of cross-sections has.
CROSS_SECTION_COLUMNS = {"angle", "cross_section", "cone_cross_section"}


def _as_text(value: Any) -> Any:
    """Turn a number or a path from Python into the text that a file would hold."""
    return str(value) if isinstance(value, Real | Decimal | PathLike) else value


def _read_printed(value: Any) -> Any:
    """Return the key `printed` as text, or refuse digits that are lost or ambiguous."""
    if isinstance(value, Real) and not isinstance(value, Integral):
        raise ValueError(
            f"{value} has arrived as a float, which has lost any trailing zeros. Put the digits in "
            "quotes, as the paper prints them"
        )
    if isinstance(value, str) and value.rstrip().endswith("%"):
        raise ValueError("write a percentage without its sign, and quantity: 100*shift")
    if isinstance(value, str) and has_ambiguous_comma(value):
        raise ValueError(f"it is {describe_ambiguous_comma(value)}")
    return _as_text(value)


Text = Annotated[str, BeforeValidator(_as_text)]


class Claim(Section):
    """One item of a study's `claims`. docs/judging.md describes the keys."""

    source: Text = ""
    rows: Rows | None = None
    quantity: Text | None = None
    printed: Annotated[str | None, BeforeValidator(_read_printed)] = None
    formula: Text | None = None
    statement: Text | None = None
    within: Annotated[Number, Field(ge=0, lt=1)] | None = None

    @model_validator(mode="after")
    def _need_one_kind(self) -> Self:
        kinds = [key for key in CLAIM_KEYS if getattr(self, key) is not None]
        if len(kinds) != 1:
            has = " and ".join(kinds) or "none"
            raise ValueError(f"a claim needs exactly one of {', '.join(CLAIM_KEYS)}, but has {has}")
        if not getattr(self, kinds[0]).strip():
            raise ValueError(f"{kinds[0]} is empty")
        if self.statement and (self.quantity is not None or self.within is not None):
            key = "within" if self.quantity is None else "quantity"
            raise ValueError(f"{key} does not apply to a statement")
        return self


class Symbols:
    """The names that a claim may use for the columns of a table.

    The parameter k of the formula in `scalar` has the column `scalar_k`, and may be called k too.
    If k is also the name of another column, it is ambiguous, and that column gets the second name
    `background_k` or `particle_k`.

    Attributes:
        columns: The table's columns.
        meanings: For each name, the columns that it may mean.
    """

    def __init__(self, columns: Sequence[str]) -> None:
        self.columns = list(columns)
        self.meanings = {name: [name] for name in columns}
        prefixes = [name.removesuffix("formula") for name in columns if name.endswith("_formula")]
        for column in columns:
            for prefix in prefixes:
                if column.startswith(prefix) and column != f"{prefix}formula":
                    self.meanings.setdefault(column.removeprefix(prefix), []).append(column)
        for name in [x for x in columns if len(self.meanings[x]) > 1]:
            self.meanings[self._second_name(name)] = [name]

    def _second_name(self, column: str) -> str:
        """Return the unambiguous name of a column of the background or of the particle."""
        of_background = known_columns.of_background(pd.DataFrame(columns=[column]))
        return f"background_{column}" if of_background else f"particle_{column}"

    def column(self, name: str) -> str:
        """Return the column that a name means, or refuse a name that means none or several."""
        meanings = self.meanings.get(name, [])
        if len(meanings) == 1:
            return meanings[0]
        if meanings:
            spellings = [self._second_name(x) if x == name else x for x in meanings]
            raise InputError(f"The name {name} is ambiguous. Write {' or '.join(spellings)}.")
        hint = spelling_hint(name, self.meanings)
        if name in known_columns.parameters() and "energy" in self.columns:
            hint = ". To get a column for this parameter, give it to a scan or a study"
        raise InputError(f"It names an {unknown('column', name, self.columns)}{hint}.")


def file_of(claim: Mapping[str, Any]) -> str | None:
    """Return the path of a claim's printed table, if it has one."""
    printed = claim["printed"]
    return printed if printed is not None and parse_printed(printed) is None else None


def formula_names(claim: Mapping[str, Any], keys: Collection[str] = FORMULA_KEYS) -> list[str]:
    """Return the names in those formulas of a claim that stand under `keys`."""
    return sorted({name for key in keys for name in names_in(claim[key] or "")})


def table_of(claim: Mapping[str, Any], tables: list[str]) -> str:
    """Return the name of the table that a claim is about, among the `tables` of its study.

    Only a scattering study has two: its phases, and then its cross-sections. A claim is about the
    second if its keys or its printed table name a column that only that table has.
    """
    names, path = {*(claim["rows"] or {}), *formula_names(claim)}, file_of(claim)
    if path and len(tables) > 1:
        try:
            lines = read_table(Path(path), MAX_CONFIG_BYTES).lines
        except (InputError, OSError):
            # `read_claim` refuses the file, with the cause.
            return tables[0]
        names |= {word for line in lines for word in re.findall(NAME, line.text.lower())}
    return tables[-1] if CROSS_SECTION_COLUMNS & names else tables[0]


def read_claim(claim: Mapping[str, Any], symbols: Symbols, kind: TableKind) -> list[Entry]:
    """Check a claim's formulas and names, and return the numbers that it prints, if any.

    Args:
        claim: The claim.
        symbols: The names of the columns of our table.
        kind: The kind of that table, which tells its results from its inputs.
    """
    for key in FORMULA_KEYS:
        if claim[key] is not None:
            _require_formula(key, claim[key], symbols)
    entries, path = [], file_of(claim)
    if path:
        table = pd.DataFrame(columns=symbols.columns)
        outputs = [x for x in symbols.columns if kind.is_result(x) or kind.is_diagnostic(x, table)]
        inputs = [name for name in symbols.meanings if name not in outputs]
        claimed = names_in(claim["quantity"] or kind.main or "")
        other_results = [name for name in outputs if name not in claimed]
        entries = read_entries(path, inputs, other_results, has_quantity=bool(claim["quantity"]))
    elif claim["printed"] and (number := parse_printed(claim["printed"])):
        entries = [Entry(number, inputs={}, line=0)]
    headings = list(entries[0].inputs) if entries else []
    for name in (*(claim["rows"] or {}), *formula_names(claim), *headings):
        symbols.column(name)
    return entries


def _require_formula(key: str, text: str, symbols: Symbols) -> None:
    """Refuse a formula that does not parse. A `statement` must be a comparison, and no other."""
    # An unknown name gets a better message later. One before a bracket is a misspelt function.
    called = set(re.findall(rf"({NAME})\s*\(", text))
    formula = Formula(key, text, {}, [*symbols.meanings, *(names_in(text) - called)])
    if formula.is_condition != (key == "statement"):
        wanted = "no comparison" if formula.is_condition else "a comparison, as energy > mass"
        raise InputError(f"{key} must be {wanted}, but is {brief(text)}.")


def require_sound(claim: Mapping[str, Any], place: str, columns: list[str]) -> None:
    """Refuse a claim that has a faulty formula or table, or names a column that will not exist.

    Args:
        claim: A `Claim` as plain data.
        place: Where it stands in the configuration.
        columns: The columns of the table that it is about, and any definitions.
    """
    try:
        read_claim(claim, Symbols(columns), recognise(pd.DataFrame(columns=columns)))
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
