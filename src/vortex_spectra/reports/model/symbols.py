"""The symbols of one study: how each name is printed, what it means, and which values it takes.

`vocabulary.py` fills the table. The page then typesets every formula, heading and value of the
study through it.
"""

import math
import re
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
from markupsafe import Markup, escape

from vortex_spectra.functions.formula import NAME, names_in, number_from
from vortex_spectra.functions.user_function import FORMULA
from vortex_spectra.observables.names import DERIVATIVE
from vortex_spectra.reports import mathml
from vortex_spectra.studies import product

#: The values of a list that are spelt out.
MOST_VALUES = 10
#: The significant digits of a value. A user seldom types more.
DIGITS = 12
#: A number that has passed through a text still equals one of the study to this fraction.
SAME_NUMBER = 1e-9
#: The significant digits of a constant that we have computed, such as a string's a.
COMPUTED_DIGITS = 7
#: The sign between a symbol and its value, at which a line does not break.
EQUALS = "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}"
NUMBER = r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?"


@dataclass
class Symbol:
    """How one name is printed and explained."""

    #: Its letter with any subscript and superscript, as in E_n^cone.
    notation: str
    meaning: str
    #: The key under which the user has typed its values, if any.
    key: str = ""
    #: What the summary of a run calls it.
    plain_name: str = ""
    #: Its list or range of values for each named background, or else under "". None stands for
    #: values that we compute, and that the table of results holds.
    values: dict[str, Any] = field(default_factory=dict)
    #: Whether the page has printed it, so that the glossary must explain it.
    is_used: bool = False


class GlossaryEntry(NamedTuple):
    """One explained symbol, as the page shows it."""

    symbol: Markup
    meaning: Markup
    #: Empty for a variable or a result.
    values: Markup


class SymbolTable:
    """Typesets the names and values of one study, and remembers which names it has printed.

    Args:
        spellings: The study's numbers as they were typed, from `config/load.py`.
        columns: The symbol of each column that has one.
        auxiliaries: The symbols that only our equations use. There they hide a column of the same
            name, which can only be a parameter of a metric's formula.
        expressions: The columns that are printed as a formula in others.
        aliases: The column for each further name that a claim may use, such as a bare k.
    """

    def __init__(
        self,
        spellings: Mapping[str, Sequence[str]],
        columns: dict[str, Symbol],
        auxiliaries: dict[str, Symbol],
        expressions: Mapping[str, str],
        aliases: Mapping[str, str],
    ) -> None:
        self.columns, self.auxiliaries = columns, auxiliaries
        self._expressions, self._aliases = expressions, aliases
        self._spellings = {
            key: {number_from(text): text for text in texts} for key, texts in spellings.items()
        }

    def column(self, name: str) -> str:
        """Return the column that a name in a claim stands for."""
        return self._aliases.get(name, name)

    # Mathematics.

    def math(self, text: str, inline: bool = False) -> Markup:
        """Typeset one of our own equations."""
        return self._typeset(text, self.columns | self.auxiliaries, inline)

    def prose(self, text: str) -> Markup:
        """Typeset one of our own sentences, whose mathematics stands between dollar signs."""
        parts = text.split("$")
        return Markup().join(self.math(x, True) if i % 2 else x for i, x in enumerate(parts))

    def in_columns(self, text: str, inline: bool = False) -> Markup:
        """Typeset a user's formula in the columns of the table, as a claim has it."""

        def expanded(name: re.Match[str]) -> str:
            return self._expressions.get(name[0]) or self.column(name[0])

        return self._typeset(re.sub(NAME, expanded, text), self.columns, inline)

    def definition(
        self, name: str, formula: str, prefix: str, variables: Collection[str]
    ) -> Markup:
        """Typeset `name` = `formula`, where the formula is a user's function of r.

        Args:
            name: One of our own names.
            formula: The user's text.
            prefix: What stands before the name of one of its parameters in the name of its column.
            variables: The auxiliaries that the formula may name. dP stands for P'.
        """
        scope = {
            parameter: self.columns[prefix + parameter]
            for parameter in names_in(formula)
            if prefix + parameter in self.columns
        }
        # The two placeholders end in an underscore, so that no user's name meets them.
        if "dP" in variables and "dP" not in scope:
            formula = re.sub(r"\bdP\b", "gauge_profile_'", formula)
            scope["gauge_profile_"] = self.auxiliaries["P"]
        scope = {x: self.auxiliaries[x] for x in variables if x in self.auxiliaries} | scope
        scope["defined_symbol_"] = (self.columns | self.auxiliaries)[name]
        return self._typeset(f"defined_symbol_ = {formula}", scope, False)

    def _typeset(self, text: str, scope: Mapping[str, Symbol], inline: bool) -> Markup:
        """Typeset a text in which each name of `scope` is printed as its symbol."""
        markup = {name: self._markup(name, scope) for name in names_in(text)}
        return mathml.typeset(text, markup, inline=inline)

    def _markup(self, name: str, scope: Mapping[str, Symbol]) -> str:
        """Return the MathML of a name, or "" if it is to be printed as it is spelt."""
        if name in scope:
            scope[name].is_used = True
            return mathml.symbol(scope[name].notation)
        # A column such as dE_dflux is printed as a derivative.
        parameter = name.removeprefix(DERIVATIVE)
        if parameter in scope:
            above, below = (f"<mi>∂</mi>{self._markup(x, scope)}" for x in ("energy", parameter))
            return f"<mfrac displaystyle='true'><mrow>{above}</mrow><mrow>{below}</mrow></mfrac>"
        return ""

    def heading(self, column: str) -> Markup:
        """Return the symbol of a column, or else its name in words."""
        is_formula = column.endswith(f"_{FORMULA}")
        name = column.removesuffix(f"_{FORMULA}") if is_formula else column
        if name in self._expressions or name.removeprefix(DERIVATIVE) in self.columns:
            return self.in_columns(name, inline=True)
        return escape(column.replace("_", " "))

    def label(self, column: str) -> str:
        """Return the symbol of a column as plain text, for an axis."""
        notation = self.columns[column].notation if column in self.columns else column
        return notation if notation.isalnum() else self._plain_name(column)

    # Values.

    def spelling_of(self, column: str, value: float | str) -> str:
        """Return how the user wrote a value, such as "sqrt(2)", or "" for a plain decimal.

        The value may be the text of a table's cell.
        """
        if isinstance(value, str) and not re.fullmatch(NUMBER, value):
            return ""
        key = self.columns[column].key if column in self.columns else ""
        for number, text in self._spellings.get(key, {}).items():
            if math.isclose(number, float(value), rel_tol=SAME_NUMBER):
                return text
        return ""

    def value_text(self, column: str, value: Any) -> str:
        """Return a value of a column as the user typed it."""
        if isinstance(value, str):
            return Path(value).name if column == "path" else value
        if pd.isna(value):
            return ""
        return self.spelling_of(column, value) or f"{value + 0.0:.{DIGITS}g}"

    def value(self, column: str, value: Any) -> Markup:
        """Typeset a value of a column."""
        text = self.value_text(column, value)
        return escape(text) if isinstance(value, str) else self.typed_number(text)

    @staticmethod
    def typed_number(text: str) -> Markup:
        """Typeset a number as it was typed, such as -1/2 or sqrt(2)."""
        if re.search("[^-−+0-9./ ]", text):
            return mathml.typeset(text, inline=True)
        return escape(text.replace("-", "−"))

    def in_plain_words(self, note: str) -> str:
        """Rewrite `mass_squared_k = 1.414213562` in a message as `k = sqrt(2)`."""
        return "".join(self._rewritten(note, str, self._plain_name, self.value_text))

    def in_symbols(self, note: str) -> Markup:
        """Typeset the columns and their values in a message, and escape the rest of it."""
        pieces = self._rewritten(note, escape, self.heading, self.value)
        markup = Markup().join(EQUALS if piece == " = " else piece for piece in pieces)
        return markup.replace(Markup("*<math>"), Markup("\N{NARROW NO-BREAK SPACE}<math>"))

    def _plain_name(self, column: str) -> str:
        """Return the user's name for a column, such as k for mass_squared_k, or else the column."""
        return (column in self.columns and self.columns[column].plain_name) or column

    def _rewritten(
        self,
        note: str,
        write_text: Callable[[str], str],
        write_name: Callable[[str], str],
        write_value: Callable[[str, float], str],
    ) -> list[str]:
        """Cut a message into text, names of columns and their values, and write each piece."""
        pieces, position = [], 0
        # A name, perhaps followed by values, as in "k = 1, 2 or 3".
        setting = rf"\b({NAME})(?: = ({NUMBER}(?:(?:, | or | and | to ){NUMBER})*)(?!\w))?"
        for match in re.finditer(setting, note):
            column, values = match.groups()
            if column not in self.columns:
                continue
            # With no value after it and no * before it, `mass` or `a` is likelier an ordinary word.
            is_factor = note.endswith("*", 0, match.start())
            may_be_word = column.isalpha() and column not in mathml.LETTERS
            if may_be_word and not (values or is_factor):
                continue
            pieces += [write_text(note[position : match.start()]), write_name(column)]
            # The split leaves the numbers at the odd places.
            parts = re.split(f"({NUMBER})", f" = {values}") if values else []
            for i, part in enumerate(parts):
                pieces.append(write_value(column, float(part)) if i % 2 else write_text(part))
            position = match.end()
        return [*pieces, write_text(note[position:])]

    # The glossary.

    def glossary(self, table: pd.DataFrame) -> list[GlossaryEntry]:
        """Explain each symbol that has been printed. `table` holds the computed constants."""
        everything = [*self.columns.items(), *self.auxiliaries.items()]
        meanings: dict[int, Markup] = {}
        # A meaning may itself use further symbols.
        while pending := [x for _, x in everything if x.is_used and id(x) not in meanings]:
            meanings |= {id(symbol): self.prose(symbol.meaning) for symbol in pending}
        return [
            GlossaryEntry(
                self._typeset("x", {"x": symbol}, True),
                meanings[id(symbol)],
                self._all_values(name, symbol, table),
            )
            for name, symbol in everything
            if symbol.is_used and (symbol.meaning or symbol.values)
        ]

    def _all_values(self, name: str, symbol: Symbol, table: pd.DataFrame) -> Markup:
        """Typeset the values of a symbol, with the name of each background that has its own."""
        parts = []
        for background, values in symbol.values.items():
            if values is None:
                rows = table
                if background:
                    rows = table[table[product.BACKGROUND].astype(str) == background]
                listed = _computed(rows[name]) if name in rows else Markup()
            else:
                listed = self.listed(name, values)
            if listed:
                parts.append(listed + (f" for “{background}”" if background else ""))
        return Markup("; ").join(parts)

    def listed(self, column: str, values: Any) -> Markup:
        """Typeset a list or a range of values."""
        count = product.length(values)
        if isinstance(values, dict):
            start, end = (self.value(column, values[key]) for key in ("from", "to"))
            spacing = "in equal ratios" if values["scale"] == "log" else "evenly spaced"
            return Markup("{} values from {} to {}, {}").format(count, start, end, spacing)
        if count <= MOST_VALUES:
            return Markup(", ").join(self.value(column, x) for x in values)
        shown = (self.value(column, values[i]) for i in (0, 1, -1))
        return Markup("{}, {}, …, {} ({} values)").format(*shown, count)


def _computed(values: pd.Series) -> Markup:
    """Write the values of a constant that follows from the background's parameters."""
    rounded = sorted({float(f"{round(x, DIGITS):.{COMPUTED_DIGITS}g}") for x in values.dropna()})
    texts = [f"{x + 0.0:.{COMPUTED_DIGITS}g}".replace("-", "−") for x in rounded]
    listed = ", ".join(texts) if len(texts) <= 3 else f"from {texts[0]} to {texts[-1]}"
    return escape(f"{listed} (computed)" if texts else "")
