"""Turn any table of results into a table for a paper: few columns, rounded to their errors.

This module chooses the columns, and writes their cells and the caption. `typeset.py` lays the table
out. The modules in `studies/tables/` say which columns are inputs, and what error each result has.

A shift is (E_cone - E)/E_cone, where E_cone is the same level on the ideal cone, and is printed in
percent. A background's constants are its lapse a and its slope b far away, and the others in
`CONSTANTS`. The column "kind" holds the kind of background, and `self.kind` is the kind of table.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from vortex_spectra.errors import InputError, warn
from vortex_spectra.inputs import checks
from vortex_spectra.inputs.hints import named_arguments, unknown
from vortex_spectra.io.record import read_record
from vortex_spectra.observables.names import is_observable
from vortex_spectra.plotting.labels import Labels, distinguishing_digits, in_words
from vortex_spectra.reports.digits import (
    ALL_DIGITS,
    FLOAT_DIGITS,
    MISSING,
    bound,
    format_as,
    format_number,
    stored_digits,
    to_error,
)
from vortex_spectra.reports.latex_text import latex_text, user_latex
from vortex_spectra.reports.typeset import Column, Table, cell_latex
from vortex_spectra.studies.product import BACKGROUND, Section
from vortex_spectra.studies.select import equal_to
from vortex_spectra.studies.tables import inputs
from vortex_spectra.studies.tables.cleaning import cleaned
from vortex_spectra.studies.tables.columns import CONSTANTS
from vortex_spectra.studies.tables.errors import error_source, is_stale, resolved, result_error
from vortex_spectra.studies.tables.inputs import is_numeric
from vortex_spectra.studies.tables.kinds import LEVELS, recognise

#: The most rows that are printed, some three hundred pages. The CSV file holds all rows.
MOST_ROWS = 10_000
#: A longer formula is numbered in its column, and spelt out in the caption.
LONGEST_FORMULA = 14
#: The same limit, in characters, for a name or any other text.
LONGEST_NAME = 30
#: Unless the user chooses, a table gets the first of these numbers of digits with which it fits
#: the page. None stands for all that the errors allow.
DIGITS_TO_TRY = (None, 10, 8, 6)
#: The digits of a number that has no error, unless the user chooses.
PLAIN_DIGITS = 6
#: The digits that the default tolerance secures, and that a solved string's constants hold.
TOLERANCE_DIGITS = 10
#: A parameter gets this many digits more than the results, so that its rounding changes none.
GUARD_DIGITS = 2


@named_arguments
def latex(
    table: pd.DataFrame,
    *,
    columns: Sequence[str] | None = None,
    digits: int | None = None,
    labels: Mapping[str, str] | None = None,
    caption: str | None = None,
) -> str:
    r"""Return a table of results in LaTeX. It fits the page of an article, and needs no package.

    Args:
        table: A table from a call or a study, which may have been filtered, joined or given new
            columns.
        columns: The columns to print, in this order. By default, the parameters that vary and
            the main results, with the levels as E/a.
        digits: The significant digits of each result. By default, all that its error allows and
            the page has room for. A result that is known to fewer has its error in brackets. If
            the table was read from CSV or joined from several, that needs the column of the error
            among `columns`.
        labels: A mapping from columns to your own headings in LaTeX, such as
            ``{"omega": r"$\omega/M$"}``.
        caption: Your own caption in LaTeX. By default it gives the parameters that do not vary.

    Returns:
        A `table` environment, to paste into your document or to save and ``\input``. A table that
        is too wide or too long for a page is continued in further ones.

    Raises:
        InputError: The table is empty, lacks a named column, or holds its numbers as text.

    Warns:
        UserWarning: An error no longer fits its value, as after rescaling, and is left out.

    Example:
        >>> levels = vs.spectrum(vs.minkowski(), omega=0.5)
        >>> "$1$ & $1.73$" in vs.latex(levels, columns=["n", "energy"], digits=3)
        True
    """
    if not isinstance(table, pd.DataFrame) or table.empty:
        raise InputError("latex needs a table with at least one row, such as scan returns.")
    if digits is not None:
        digits = checks.whole("digits", digits, 1, 16)
    if not (caption is None or isinstance(caption, str)):
        raise InputError(f"caption must be a text, not {checks.brief(caption)}.")
    if isinstance(columns, str):
        columns = [columns]
    return _TableBuilder(cleaned(table), columns, labels).build(digits, caption).latex()


def study_table(results: pd.DataFrame, study: Section, most_rows: int = MOST_ROWS) -> Table:
    """Return the first `most_rows` of a study's results, as its key `table` asks."""
    if results.empty:
        note = "No level exists."
        return Table(note, results, [Column("n", "$n$")], notes=[note])
    options = study.get("table") or {}
    rows = _chosen_rows(cleaned(results), options.get("rows") or {})
    # A scattering study has two tables. Each takes those of the chosen columns that it has, or its
    # default columns if none of those is a result.
    requested = options.get("columns") or []
    columns = [name for name in requested if name in rows]
    if columns != requested and not any(map(recognise(rows).is_result, columns)):
        columns = []
    builder = _TableBuilder(rows, columns or None, None, most_rows, is_study=True)
    return builder.build(options.get("digits"))


def study_latex(results: pd.DataFrame, study: Section, name: str) -> str:
    """Return the LaTeX file of a study's table, labelled by the study's name."""
    label = f"{name}-cross-section" if "angles" in study else name
    return study_table(results, study).latex_file(label)


def _chosen_rows(table: pd.DataFrame, wanted: Mapping[str, list[Any]]) -> pd.DataFrame:
    """Return the rows that have, in each of these columns, one of the values listed for it."""
    for name in (name for name in wanted if name in table):
        matches = np.array([equal_to(table[name], value) for value in wanted[name]])
        for value, matching_rows in zip(wanted[name], matches, strict=True):
            if not matching_rows.any():
                raise InputError(f"table.rows asks for {name} = {value}, which no chosen row has.")
        table = table.iloc[np.flatnonzero(matches.any(axis=0))]
    return table.reset_index(drop=True)


def _stale_results(rows: pd.DataFrame, names: list[str]) -> set[str]:
    """Return the columns among `names` whose error no longer applies, and warn of each."""
    kind, stale = recognise(rows), set()
    for name in names:
        source = error_source(rows, name)
        # The errors of E/a and of the shift may be derived with the help of the two energies.
        is_derived = source not in (None, kind.error_column(name))
        involved = [name, "energy", "cone_energy"] if is_derived else [name]
        changed = next((column for column in involved if is_stale(rows, column)), None)
        if changed:
            stale.add(name)
            warn(
                f"{changed} or {source} has been changed since it was computed. So {name} is "
                f"printed without an error, as its error may not apply. To keep the error, "
                f"multiply {changed} and {source} by the same factor."
            )
    return stale


class _TableBuilder:
    """Chooses the columns of one cleaned table, and writes its headings, cells and caption.

    Attributes:
        rows: The whole table.
        shown: The rows that are printed.
        parameters: The columns that are parameters, whether they vary or not.
        varying: The inputs that vary, as a table.
        printed: The columns that are printed, in their order.
        stale: The printed results whose error no longer applies, after a user's edit.
    """

    def __init__(
        self,
        rows: pd.DataFrame,
        columns: Sequence[str] | None,
        labels: Mapping[str, str] | None,
        most_rows: int = MOST_ROWS,
        is_study: bool = False,
    ) -> None:
        """Choose the columns.

        Args:
            rows: The cleaned table.
            columns: The argument of `latex`.
            labels: The argument of `latex`.
            most_rows: Only this many rows are printed.
            is_study: Whether the rows come unedited from a study. Their errors can then be trusted,
                and a note says if fewer than all solvers confirmed them.
        """
        self.rows, self.shown = rows, rows.head(most_rows)
        self.labels = Labels.for_table(rows, labels)
        self.kind, self.is_study = self.labels.kind, is_study
        self.parameters = list(inputs.parameters(rows, self.kind).columns)
        self.varying = inputs.inputs(rows, self.kind)
        self.has_default_columns = columns is None
        self.printed = list(dict.fromkeys(self._default_columns() if columns is None else columns))
        if not self.printed:
            raise InputError("columns is an empty list. Name a column, or leave columns out.")
        for name in self.printed:
            if name not in rows:
                raise InputError(f"columns names an {unknown('column', name, list(rows.columns))}.")
        self.stale = set() if is_study else _stale_results(rows, self.printed)

    def build(self, digits: int | None, caption: str | None = None) -> Table:
        """Return the table, for these arguments of `latex`."""
        for attempt in [digits] if digits else DIGITS_TO_TRY:
            table = self._table(attempt, caption)
            if table.fits_the_page:
                break
        return table

    def _table(self, digits: int | None, caption: str | None) -> Table:
        """Return the table with so many digits, whether it fits the page or not."""
        cells = {name: self._cells(name, digits) for name in self.printed}
        # No reader could do without these sentences, so they follow the user's own caption too.
        essential = []
        for name in self.printed:
            numbers = self._numbers_for_long_texts(name, cells[name])
            cells[name] = [numbers.get(text, text) for text in cells[name]]
            essential += [f"{in_words(name)} {k} stands for {text}." for text, k in numbers.items()]
        if len(self.shown) < len(self.rows):
            essential.append(f"These are the first {len(self.shown):,} of {len(self.rows):,} rows.")
        notes = self._explanations(cells) + essential
        if caption is None:
            sentences = [*self._default_caption(digits), *map(_escaped, notes)]
        else:
            sentences = [user_latex(caption), *map(_escaped, essential)]
        if self.labels.on_string:
            notes.insert(0, "The unit of energy is eη.")
        is_input = [name in (*self.parameters, *self.varying, "n") for name in self.printed]
        leading_inputs = [*is_input, False].index(False)
        columns = [Column(name, self._heading(name)) for name in self.printed]
        return Table(" ".join(sentences), pd.DataFrame(cells), columns, leading_inputs, notes)

    # The choice of columns.

    def _default_columns(self) -> list[str]:
        """Return the inputs that vary, the main results, the observables and the user's columns."""
        rows, kind = self.rows, self.kind
        keys = [x for x in self.varying.columns if inputs.is_scanned(rows, kind, self.varying, x)]
        if "n" in rows and rows["n"].nunique() > 1:
            keys.append("n")
        if BACKGROUND in keys and "kind" in keys:
            keys.remove("kind")
        # The name of a model comes first, and n or the angle last.
        keys.sort(key=lambda x: (x in ("n", "angle"), x in self.parameters and x != BACKGROUND))
        names = keys or [name for name in kind.variables if name in rows][:1]
        names += self._default_results()
        names += [x for x in rows.columns if is_observable(x) and not kind.is_diagnostic(x, rows)]
        names += inputs.added_columns(rows, kind)
        if "solvers" in rows and rows["solvers"].nunique() > 1:
            names.append("solvers")
        return list(dict.fromkeys(names))

    def _default_results(self) -> list[str]:
        """Return the main results: E/a, and the cone's columns if the shifts are not all zero."""
        rows, kind = self.rows, self.kind
        suffix = "_normalized" if "energy_normalized" in rows else ""
        names = [name + suffix if name + suffix in kind.results else name for name in kind.printed]
        names = [name for name in names if name in rows]
        if kind is LEVELS and "shift" in names:
            has_shift = rows["shift"].notna()
            if not (has_shift.any() and (resolved(rows) | ~has_shift).any()):
                names = [name for name in names if not LEVELS.results[name].of_cone]
        return names or [name for name in kind.results if name in rows]

    # The cells of one column.

    def _cells(self, name: str, digits: int | None) -> list[str]:
        """Return the plain text of each cell of a column. `digits` is as for `latex`."""
        values = self.shown[name]
        if not is_numeric(self.rows, name):
            return [MISSING if pd.isna(x) else self.labels.value(name, x) for x in values]
        if name.endswith("error") and self.kind.is_diagnostic(name, self.rows):
            return [bound(x) if 0 < x < np.inf else format_number(x, 1) for x in values]
        if name == "spin" and self.kind is LEVELS:
            # The mean spin is known to four decimals. With "z", a tiny negative one is 0.0000.
            return [format_as(x, "z.4f") for x in values]
        if self.kind.is_result(name) or error_source(self.rows, name):
            return self._result_cells(name, digits)
        if name in (*self.parameters, *self.varying) or values.dtype.kind != "f":
            return self._parameter_cells(name, digits)
        if name in CONSTANTS and not self.kind.is_typed_equation:
            return [format_number(x, min(digits or FLOAT_DIGITS, TOLERANCE_DIGITS)) for x in values]
        return [format_number(x, digits or PLAIN_DIGITS) for x in values]

    def _parameter_cells(self, name: str, digits: int | None) -> list[str]:
        """Write a parameter with enough digits to give the printed results again."""
        values = self.shown[name]
        if values.dtype.kind != "f":
            return [self.labels.value(name, x, ALL_DIGITS) for x in values]
        digits = self._parameter_digits(name, digits)
        digits = max(digits, distinguishing_digits(self.rows[name]))
        return [MISSING if np.isnan(x) else self.labels.value(name, x, digits) for x in values]

    def _parameter_digits(self, name: str, digits: int | None) -> int:
        """Return the digits of a parameter that suffice to compute results of `digits` again."""
        is_constant = name in CONSTANTS and not self.kind.is_typed_equation
        most = TOLERANCE_DIGITS if is_constant else FLOAT_DIGITS
        return min((digits or TOLERANCE_DIGITS) + GUARD_DIGITS, most)

    def _result_cells(self, name: str, digits: int | None) -> list[str]:
        """Write a result to the digits that its error allows, and a shift in percent."""
        factor = 100 if self.kind.is_shift(name) else 1
        values, source = factor * self.shown[name], error_source(self.rows, name)
        errors = result_error(self.shown, name)
        if errors is None or name in self.stale:
            return [format_number(x, digits or PLAIN_DIGITS) for x in values]
        errors = factor * errors.fillna(0)
        # Without its record, a table cannot tell whether a value was rescaled without its error.
        # Then only the user can vouch for that error, by naming its column.
        is_vouched_for = source in self.printed or not self.kind.is_result(name)
        record = read_record(self.rows)
        bracket = self.is_study or is_vouched_for or bool(record and name in record.copies)
        stored = [ALL_DIGITS] * len(values) if self.is_study else stored_digits(self.shown[name])
        cells = []
        for value, error, stored_count in zip(values, errors, stored, strict=True):
            if self.kind.is_shift(name) and error > 0 and abs(value) <= error:
                cells.append(bound(abs(value) + error))
            elif bracket and error > 0:
                cells.append(to_error(value, error, min(digits or ALL_DIGITS, stored_count)))
            else:
                cells.append(format_number(value, digits or TOLERANCE_DIGITS, error))
        return cells

    def _numbers_for_long_texts(self, name: str, cells: list[str]) -> dict[str, str]:
        """Return a number such as (1) to print for each text of a column, if any text is long."""
        is_formula = name in self.parameters and name not in (BACKGROUND, "kind", "path")
        longest = LONGEST_FORMULA if is_formula else LONGEST_NAME
        if is_numeric(self.rows, name) or max(map(len, cells)) <= longest:
            return {}
        texts = [text for text in dict.fromkeys(cells) if text != MISSING]
        return {text: f"({i + 1})" for i, text in enumerate(texts)}

    # The headings and the caption.

    def _heading(self, name: str) -> str:
        """Return the heading of a column in LaTeX."""
        if name in self.labels.custom:
            return user_latex(self.labels.custom[name])
        if self.kind.is_shift(name):
            return r"shift (\%)"
        quantity = self.labels.quantity(name)
        heading = f"${quantity.symbol}$" if quantity.symbol else latex_text(in_words(name))
        if quantity.words and not self.kind.is_result(name):
            # A parameter whose symbol the paper does not have gets its name in a line above it.
            return rf"\shortstack{{\strut {latex_text(quantity.words)}\\{heading}}}"
        return heading

    def _default_caption(self, digits: int | None) -> list[str]:
        """Return the sentences, in LaTeX, that give the subject and the parameters not printed."""
        shared = self._fixed_values(self.rows, digits)
        opening, settings = self.kind.title, dict(shared)
        if "kind" in settings and not is_numeric(self.rows, "kind"):
            place = settings.pop("kind")
            opening += _escaped(f" in {place}" if place == "flat space" else f" on the {place}")
        sentences = [f"{opening}, for {self._listed(settings)}." if settings else f"{opening}."]
        if BACKGROUND in self.printed:
            for label, rows in inputs.groups(self.rows, [BACKGROUND]):
                fixed = self._fixed_values(rows, digits)
                specific = {name: text for name, text in fixed.items() if name not in shared}
                if specific.keys() - {"kind"}:
                    background = _escaped(str(label[BACKGROUND]))
                    sentences.append(f"For {background}: {self._listed(specific)}.")
        if self.labels.on_string:
            sentences.append(r"The unit of energy is $e\eta$.")
        return sentences

    def _fixed_values(self, rows: pd.DataFrame, digits: int | None) -> dict[str, str]:
        """Return, as plain text, the parameters that are not printed and that these rows share."""
        # On a string a reader may want either of ε and b, and needs a to convert E/a to E.
        constants = [*inputs.GRAVITY, "a"] if "epsilon" in rows else ["a"]
        fixed = {}
        for name in [*self.parameters, *([] if self.kind.is_typed_equation else constants), "n"]:
            if name in self.printed or name not in rows or rows[name].nunique(dropna=False) > 1:
                continue
            value = rows[name].iloc[0]
            text = self.labels.value(name, value, self._parameter_digits(name, digits))
            is_trivial_lapse = (name, text) == ("a", "1") and name not in self.parameters
            is_whole_string = (name, text) == ("resolve", "both")
            if not (pd.isna(value) or is_trivial_lapse or is_whole_string):
                fixed[name] = text
        return fixed

    def _listed(self, values: dict[str, str]) -> str:
        """Write some parameters with their values, from `_fixed_values`, as a list in LaTeX."""
        settings = []
        for name, text in values.items():
            is_number, symbol = is_numeric(self.rows, name), self.labels.quantity(name).symbol
            if name in ("branch", "axis") and not is_number:
                settings.append(f"the {_escaped(text)} {name}")
                continue
            if name in self.labels.custom:
                label = user_latex(self.labels.custom[name])
            elif symbol and not symbol.startswith(r"\mathrm"):
                label = self.labels.named(name)
            else:
                label = latex_text(in_words(name))
            needs_math_mode = is_number and ("-" in text or "e" in text)
            settings.append(f"{label} = {cell_latex(text) if needs_math_mode else _escaped(text)}")
        return ", ".join(settings)

    def _explanations(self, cells: dict[str, list[str]]) -> list[str]:
        """Return the plain sentences that explain these cells, and why a shift is not printed."""
        rows, notes = self.rows, []
        has_shift = self.kind is LEVELS and "shift" in rows
        is_on_cones = "kind" in rows and rows["kind"].isin(["cone", "minkowski"]).all()
        if self.has_default_columns and has_shift and "shift" not in cells and not is_on_cones:
            if rows["shift"].notna().any():
                notes.append("No level differs from the ideal cone's.")
            else:
                notes.append("These levels have no counterpart on an ideal cone.")
        numbers = [cell for name in cells if is_numeric(rows, name) for cell in cells[name]]
        if "n" in cells and self.kind.is_typed_equation:
            notes.append("The levels are labelled by their number of nodes.")
        if has_shift and "shift" in cells:
            notes.append(
                "The shift is the fraction by which a level lies below that of the ideal cone."
            )
        results = [cell for name in cells if self.kind.is_result(name) for cell in cells[name]]
        if any(cell.startswith("<") for cell in results):
            notes.append("A value below its error is given as a bound on its size.")
        if any("(" in cell for cell in numbers):
            notes.append("A digit in brackets is the error of the last place.")
        if MISSING in numbers:
            notes.append("A dash marks a value that does not exist.")
        if "solvers" in cells:
            notes.append("The column solvers counts those that confirm the row.")
        elif self.is_study and "solvers" in rows and rows["solvers"].max() < self.kind.solvers:
            count = rows["solvers"].max()
            notes.append(f"Each row is from {count:g} of the {self.kind.solvers} solvers.")
        return notes


def _escaped(text: str) -> str:
    """Escape a plain text for a caption, in which a long formula or path may be broken."""
    return latex_text(text, breakable=True)
