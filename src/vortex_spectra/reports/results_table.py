"""Any table of results as a table for people: few columns, rounded to their errors."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from vortex_spectra.errors import InputError, warn
from vortex_spectra.inputs import checks
from vortex_spectra.inputs.hints import named_arguments, unknown
from vortex_spectra.io.record import read_record
from vortex_spectra.observables.names import DERIVATIVE, is_observable
from vortex_spectra.plotting import labels
from vortex_spectra.reports.digits import as_it_is, is_short, last_place, rounded_up, to_error
from vortex_spectra.reports.latex_text import latex_text
from vortex_spectra.reports.typeset import Column, Table
from vortex_spectra.studies import columns as declared
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.select import equal_to
from vortex_spectra.studies.tables import inputs
from vortex_spectra.studies.tables.errors import result_error
from vortex_spectra.studies.tables.inputs import is_numeric
from vortex_spectra.studies.tables.kinds import CHIRAL_MODES, LEVELS, recognise
from vortex_spectra.studies.tables.shifts import resolved, shift_error

#: Some three hundred pages. The CSV file holds all rows.
MOST_ROWS = 10_000
#: A longer formula is numbered in its column, and spelt out in the caption.
LONGEST_FORMULA = 14
#: So is a longer name.
LONGEST_NAME = 30
#: The digits of a number whose error is not known, unless the user chooses.
PLAIN_DIGITS = 6
#: The digits that a solved string's constants hold.
CONSTANT_DIGITS = 10
#: No result of ours is larger than its error by this factor.
MOST_PRECISE = 2e15
#: This many columns of parameters such as 1/3 or π fit beside the results with all their digits.
MOST_LONG_PARAMETERS = 2


@named_arguments
def latex(
    table: pd.DataFrame, *, columns: Sequence[str] | None = None, digits: int | None = None
) -> str:
    """Return a table of results in LaTeX. It fits the page of an article, and needs no package.

    Args:
        table: A table from a call or a study, which may have been filtered, joined or given new
            columns.
        columns: The columns to print, in this order. By default, the parameters that vary and
            the main results. The caption gives the parameters that do not vary.
        digits: The significant digits of each result. By default, all that its error allows. A
            result that is known to fewer has its error in brackets.

    Returns:
        The LaTeX source. It compiles alone, and may also be input into your own document.

    Raises:
        InputError: The table is empty, lacks a named column, or holds its numbers as text.

    Warns:
        UserWarning: The errors no longer fit the values, as after rescaling, and are left out.

    Example:
        >>> levels = vs.spectrum(vs.minkowski(), omega=0.5)
        >>> "$1$ & $1.73$" in vs.latex(levels, columns=["n", "energy"], digits=3)
        True
    """
    if not isinstance(table, pd.DataFrame) or table.empty:
        raise InputError("latex needs a table with at least one row, such as scan returns.")
    if digits is not None:
        digits = checks.whole("digits", digits, 1, 16)
    chosen = [columns] if isinstance(columns, str) else columns
    return _Typesetter(inputs.cleaned(table), digits, MOST_ROWS).table(chosen).latex()


def study_table(results: pd.DataFrame, study: Section, most_rows: int = MOST_ROWS) -> Table:
    """A scattering study has two tables, and each takes those of its choices that it has."""
    table, options = inputs.cleaned(results), study.get("table") or {}
    table = _chosen_rows(table, options.get("rows") or {})
    chosen = [name for name in options.get("columns") or [] if name in table]
    if chosen != options.get("columns") and not any(map(recognise(table).is_result, chosen)):
        chosen = []
    # Unless the user has chosen, take as many digits as fit one table of a journal.
    for digits in [options["digits"]] if options.get("digits") else (None, 10, 8, 6, 4):
        typeset = _Typesetter(table, digits, most_rows, True).table(chosen or None)
        if typeset.fits_the_page:
            break
    return typeset


def study_latex(results: pd.DataFrame, study: Section, name: str) -> str:
    """Return a study's table in LaTeX, labelled by the study's name."""
    return study_table(results, study).latex(f"{name}-cross-section" if "angles" in study else name)


def _chosen_rows(table: pd.DataFrame, wanted: Mapping[str, list[Any]]) -> pd.DataFrame:
    for name in (name for name in wanted if name in table):
        matches = np.array([equal_to(table[name], value) for value in wanted[name]])
        for value, found in zip(wanted[name], matches, strict=True):
            if not found.any():
                raise InputError(f"table.rows asks for {name} = {value}, which no chosen row has.")
        table = table.iloc[np.flatnonzero(matches.any(axis=0))]
    return table.reset_index(drop=True)


def bound(size: float) -> str:
    """Write an upper bound with one digit, rounded up."""
    return f"< {rounded_up(size):.0e}"


def _without_outdated_errors(rows: pd.DataFrame) -> pd.DataFrame:
    """Drop each error that cannot belong to its value any more, as after a change of unit."""
    kind, record = recognise(rows), read_record(rows)
    precision = record.precision if record else {}

    def breaks(result: str, operation: Any, *others: str) -> bool:
        if not all(is_numeric(rows, name) for name in (result, *others)):
            return False
        z, x, y = (rows[name] for name in (result, *others))
        rounding = sum(column.map(last_place) for column in (x, y, z)) + 1e-9
        return bool(((operation(x, y) - z).abs() > rounding * (1 + x.abs() + y.abs())).any())

    relations: list[tuple[str, Any, str, str]] = [
        ("energy", lambda cone, shift: cone * (1 - shift), "cone_energy", "shift"),
        ("energy", np.multiply, "energy_normalized", "a"),
        ("phase_shift", np.add, "cone_phase", "core_phase"),
    ]
    outdated = [relation[0] for relation in relations if breaks(*relation)]
    for name in filter(kind.is_result, rows.columns):
        if is_numeric(rows, name) and is_numeric(rows, kind.error_column(name)):
            ratios = (rows[name] / rows[kind.error_column(name)]).abs().replace(np.inf, 0)
            # A user may have rounded the errors to one digit.
            if ratios.max() > min(1.5 * precision.get(name, np.inf), MOST_PRECISE):
                outdated.append(name)
    errors = [kind.error_column(name) for name in outdated if kind.error_column(name) in rows]
    if errors:
        warn(
            f"{outdated[0]} no longer fits the columns that were computed with it, so its error "
            f"may not apply, and is left out. To keep it, rescale {errors[0]} and those too."
        )
    return rows.drop(columns=errors + ["shift_error"] * ("error" in errors), errors="ignore")


class _Typesetter:
    def __init__(
        self, rows: pd.DataFrame, digits: int | None, most_rows: int, is_validated: bool = False
    ) -> None:
        """A study `is_validated` by every solver, so its table must say if one is missing."""
        rows = _without_outdated_errors(rows)
        self.rows, self.shown, self.digits = rows, rows.head(most_rows), digits
        self.is_validated = is_validated and "solvers" in rows
        self.kind = recognise(rows)
        self.parameters = inputs.parameters(rows, self.kind)
        self.varied = list(inputs.inputs(rows, self.kind).columns)
        #: A parameter has enough digits to give the printed results again.
        self.precision = min((digits or CONSTANT_DIGITS) + 2, 15)
        self.notes: list[str] = []

    def table(self, chosen: Sequence[str] | None) -> Table:
        names = self._default_columns() if chosen is None else list(dict.fromkeys(chosen))
        if not names:
            raise InputError("columns is an empty list.")
        for name in names:
            if name not in self.rows:
                raise InputError(
                    f"columns names an {unknown('column', name, list(self.rows.columns))}."
                )
        cells = {name: self._cells(name) for name in names}
        self._explain(cells)
        is_key = [name in (*self.parameters, *self.varied, "n") for name in names]
        heads = [self._column(name) for name in names]
        caption = self._caption(names, False)
        table = Table(caption, pd.DataFrame(cells), heads, [*is_key, False].index(False))
        table.latex_caption = self._caption(names, True)
        return table

    def _default_columns(self) -> list[str]:
        rows, kind = self.rows, self.kind
        keys = [name for name in (*self.varied, "n") if name in rows and rows[name].nunique() > 1]
        keys += [x for x in self.varied if x not in keys and x not in declared.of_background(rows)]
        keys = [x for x in keys if inputs.varies_on_one_background(rows, self.parameters, x)]
        if "background" in keys and "kind" in keys:
            keys.remove("kind")
        # The name of a model comes first, and the angle last.
        keys.sort(key=lambda x: (x in ("n", "angle"), x in self.parameters and x != "background"))
        names = keys or [name for name in kind.variables if name in rows][:1]
        if "a" in rows and "a" not in self.parameters and rows["a"].round(10).nunique() > 1:
            names.append("a")
        names += self._default_results()
        names += [x for x in rows.columns if is_observable(x) and not kind.is_record(x, rows)]
        names += inputs.own_columns(rows, kind)
        if "solvers" in rows and rows["solvers"].nunique() > 1:
            names.append("solvers")
        return list(dict.fromkeys(names))

    def _default_results(self) -> list[str]:
        """Leave the cone's levels out if they say nothing."""
        rows = self.rows
        names = [name for name in self.kind.printed if name in rows]
        if "shift" not in names:
            return names or [name for name in self.kind.results if name in rows]
        has_shift = rows["shift"].notna()
        if has_shift.any() and (resolved(rows) | ~has_shift).any():
            return names
        if not ("kind" in rows and rows["kind"].isin(["cone", "minkowski"]).all()):
            same = "No level differs from the ideal cone's."
            self.notes.append(same if has_shift.any() else "The cone has none of these.")
        return [name for name in names if name not in ("cone_energy", "shift")]

    # The cells of one column.

    def _cells(self, name: str) -> list[str]:
        values = self.shown[name]
        if not is_numeric(self.rows, name):
            return self._texts(name)
        if name == "shift" and self.kind is LEVELS:
            return self._shifts()
        if name == "spin" and self.kind is LEVELS:
            return ["--" if np.isnan(x) else f"{round(x, 4) + 0.0:.4f}" for x in values]
        if name.endswith("error") and self.kind.is_record(name, self.rows):
            return [bound(x) if 0 < x < np.inf else as_it_is(x, 1) for x in values]
        errors = result_error(self.shown, name)
        if errors is not None:
            return self._measured(name, values, errors.fillna(0))
        if name in (*self.parameters, *self.varied) or values.dtype.kind != "f":
            return self._parameters(name)
        most = CONSTANT_DIGITS if name in declared.CONSTANTS else 16
        default = CONSTANT_DIGITS if name in declared.CONSTANTS else PLAIN_DIGITS
        return [as_it_is(x, min(self.digits or default, most)) for x in values]

    def _is_solved(self, name: str) -> bool:
        """Tell whether in some row this parameter is a background's result."""
        if name not in declared.CONSTANTS:
            return False
        is_asked = self.parameters[name].notna() if name in self.parameters else False
        return bool((self.rows[name].notna() & ~np.asarray(is_asked)).any())

    def _is_long(self, name: str) -> bool:
        values = self.shown[name].dropna()
        return values.dtype.kind == "f" and not all(is_short(x, CONSTANT_DIGITS) for x in values)

    def _parameters(self, name: str) -> list[str]:
        """Write enough digits to give the results again, unless the page has no room for them."""
        values = self.shown[name]
        digits = self.precision if values.dtype.kind == "f" else 20
        if self._is_solved(name):
            digits = min(digits, CONSTANT_DIGITS)
        if self._is_long(name) and sum(map(self._is_long, self.varied)) > MOST_LONG_PARAMETERS:
            digits = PLAIN_DIGITS
            self.notes.append("A parameter with more digits than fit is rounded.")
        digits = max(digits, labels.distinguishing_digits(self.rows[name]))
        return ["--" if np.isnan(x) else labels.value_text(name, x, digits) for x in values]

    def _measured(self, name: str, values: pd.Series, errors: pd.Series) -> list[str]:
        """Write each value to its error, but with no digit that a user's rounding has removed.

        A value such as 1.0 may also be as we computed it. It is taken so if its error is unrounded,
        and some value of its column is too.
        """
        is_whole = not all(map(is_short, self.rows[name].dropna()))
        cells = []
        for value, error in zip(values, errors, strict=True):
            unit = last_place(value)
            if error > 0 and (not is_short(value) or (is_whole and not is_short(error))):
                cells.append(to_error(value, error, self.digits))
            elif error > unit:
                cells.append(to_error(value, error + unit / 2, self.digits))
            else:
                digits = CONSTANT_DIGITS if is_short(value, CONSTANT_DIGITS) else PLAIN_DIGITS
                cells.append(as_it_is(value, self.digits or digits))
        return cells

    def _shifts(self) -> list[str]:
        """Write each shift in percent. One below its error is only a bound on its size."""
        shifts, errors = 100 * self.shown["shift"], 100 * shift_error(self.shown).fillna(0)
        cells = self._measured("shift", shifts, errors)
        for i, (shift, error) in enumerate(zip(shifts, errors, strict=True)):
            if error > 0 and abs(shift) <= error:
                cells[i] = bound(abs(shift) + error)
        self.notes.append(
            "The shift is the fraction by which a level lies below that of the ideal cone."
        )
        if any(cell.startswith("<") for cell in cells):
            self.notes.append("One below its error is given as a bound on its size.")
        return cells

    def _texts(self, name: str) -> list[str]:
        cells = ["--" if pd.isna(x) else labels.value_text(name, x) for x in self.shown[name]]
        is_formula = name in self.parameters and name not in ("background", "kind")
        if max(map(len, cells)) <= (LONGEST_FORMULA if is_formula else LONGEST_NAME):
            return cells
        texts = [text for text in dict.fromkeys(cells) if text != "--"]
        numbers = {text: f"({i + 1})" for i, text in enumerate(texts)}
        self.notes += [f"{number} stands for {text}." for text, number in numbers.items()]
        return [numbers.get(text, text) for text in cells]

    # The headings and the caption.

    def _column(self, name: str) -> Column:
        if name == "shift" and self.kind is LEVELS:
            return Column(name, r"shift (\%)", "shift (%)", "s")
        about, words = labels.quantity(name, self.kind), labels.in_words(name)
        if name == "energy" and self.kind is CHIRAL_MODES:
            return Column(name, f"${about.symbol}$", "mass of the mode", "s")
        heading = f"${about.symbol}$" if about.symbol else latex_text(words)
        # A symbol of our own gets its name in a line above it.
        if about.words and not name.startswith(DERIVATIVE):
            heading = rf"\shortstack{{\strut {latex_text(about.words)}\\{heading}}}"
        return Column(name, heading, words, "s")

    def _explain(self, cells: dict[str, list[str]]) -> None:
        rows = self.rows
        numbers = [cell for name in cells if is_numeric(rows, name) for cell in cells[name]]
        if any("(" in cell for cell in numbers):
            self.notes.append("A digit in brackets is the error of the last place.")
        if "--" in numbers:
            self.notes.append("A dash marks a value that does not exist.")
        if "solvers" in cells:
            self.notes.append("The column solvers counts those that confirm the row.")
        elif self.is_validated and rows["solvers"].max() < self.kind.solvers:
            count, most = rows["solvers"].max(), self.kind.solvers
            self.notes.append(f"Each row is from {count:g} of the {most} solvers.")
        if len(self.shown) < len(rows):
            self.notes.append(f"These are the first {len(self.shown):,} of {len(rows):,} rows.")

    def _caption(self, names: list[str], in_latex: bool) -> str:
        def text(words: str) -> str:
            return latex_text(words, breakable=True) if in_latex else words

        def setting(name: str, value: str) -> str:
            if name in ("branch", "axis"):
                return f"the {text(value)} {name}"
            symbol = labels.quantity(name, self.kind).symbol
            has_symbol = in_latex and symbol and not symbol.startswith(r"\mathrm")
            word = labels.named(name, self.kind) if has_symbol else text(labels.in_words(name))
            is_negative = in_latex and is_numeric(self.rows, name) and value.startswith("-")
            return f"{word} = $-${value[1:]}" if is_negative else f"{word} = {text(value)}"

        shared = self._fixed(names, self.rows)
        fixed = dict(shared)
        opening = self.kind.title
        if "kind" in fixed:
            place = fixed.pop("kind")
            opening += text(f" in {place}" if place == "flat space" else f" on the {place}")
        if fixed:
            opening += ", for " + ", ".join(setting(*pair) for pair in fixed.items())
        sentences = [f"{opening}."]
        for name, rows in inputs.groups(self.rows, ["background"] if "background" in names else []):
            own = {x: v for x, v in self._fixed(names, rows).items() if x not in shared}
            if own.keys() - {"kind"}:
                listed = ", ".join(setting(*pair) for pair in own.items())
                sentences.append(f"For {text(str(name['background']))}: {listed}.")
        if labels.on_string(self.rows):
            sentences.append("The unit of energy is " + (r"$e\eta$." if in_latex else "eη."))
        return " ".join([*sentences, *map(text, dict.fromkeys(self.notes))])

    def _fixed(self, printed: list[str], rows: pd.DataFrame) -> dict[str, str]:
        """Return the parameters that these rows share, as text."""
        fixed = {}
        # On a string each of ε and b determines the other, and a reader may want either.
        gravity = ("epsilon", "b") if "epsilon" in rows else ()
        for name in dict.fromkeys((*self.parameters, *gravity, "n", "a")):
            if name in printed or name not in rows or rows[name].nunique(dropna=False) > 1:
                continue
            value = rows[name].iloc[0]
            is_lapse = name == "a" and name not in self.parameters
            is_idle = pd.isna(value) or (name, value) == ("resolve", "both")
            if not is_idle and not (is_lapse and round(value, CONSTANT_DIGITS) == 1):
                digits = (self.digits or CONSTANT_DIGITS) if is_lapse else self.precision
                if name in gravity:
                    digits = min(digits, CONSTANT_DIGITS)
                fixed[name] = labels.value_text(name, value, digits)
        return fixed
