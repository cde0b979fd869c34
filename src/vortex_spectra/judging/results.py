"""Our side of a comparison: a table of results, with its inputs, its errors and its coverage.

A *case* is one problem that was solved, with one value for each parameter. Its levels are the rows
with n = 0, 1, …. A *frame* is the part of the table that one claim needs, with a column for the
error of each number, and a row for each case that has no result. `pairing.py` picks rows of it.
"""

import json
from collections.abc import Collection, Iterable, Sequence
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from vortex_spectra.arrays import Array
from vortex_spectra.errors import InputError
from vortex_spectra.functions.formula import Formula, names_in
from vortex_spectra.io.record import read_record
from vortex_spectra.judging.intervals import Interval, around, enclose, is_exact
from vortex_spectra.studies.config.claim import Symbols
from vortex_spectra.studies.notices import UNBOUND
from vortex_spectra.studies.tables import inputs
from vortex_spectra.studies.tables.cleaning import cleaned
from vortex_spectra.studies.tables.columns import CONSTANTS
from vortex_spectra.studies.tables.errors import column_error, error_source, is_stale
from vortex_spectra.studies.tables.kinds import recognise

#: The column that says why we have no result in a row. No formula can name it.
REASON = "the reason"
#: A parameter that a user has added as a column is typed with at most this many digits.
TYPED_DIGITS = 6
#: A solver's result has more digits than this, unless it has been rounded or is a round number.
ROUNDED_DIGITS = 12
#: A solver may hit a number of this many digits to the last bit, such as 0.96.
ROUND_NUMBER_DIGITS = 4
#: The digits of a column are counted in this many of its values.
DIGITS_SAMPLE = 200


def error_column(name: str) -> str:
    """Return the name of the column of a frame that holds the error of the column `name`."""
    return f"the error of {name}"


class Results:
    """A table of ours, prepared for judging.

    Attributes:
        rows: The cleaned table.
        kind: What the table holds, such as levels or phase shifts.
        record: What the call that made the table noted in its `attrs`, if that has survived.
        coverage: The part of the record that says how many levels were sought.
        equation: The part that describes an equation which the user typed.
        is_whole: Whether it still has all its rows, so that an absent level means something.
        single_case: The parameters of a single call, which has no columns for them.
        parameters: The columns that are parameters of the background or the particle.
        labels: The columns that tell one row from another: the inputs, and n or the angle.
        definitions: The formula of each symbol of a typed equation that has no column.
        symbols: The names that a claim may use.
    """

    def __init__(self, table: pd.DataFrame, unsolved: pd.DataFrame | None = None) -> None:
        """`unsolved` has the cases without a row, and a `reason`. By default the record's."""
        self.rows = cleaned(table)
        self._in_single_precision = [str(x) for x in table if "32" in str(table[x].dtype)]
        self.kind, self.record = recognise(self.rows), read_record(self.rows)
        self.coverage = self.record.coverage if self.record else None
        self.single_case = self.coverage.single_case if self.coverage else {}
        self.is_whole = self.coverage is not None and self.coverage.rows == len(self.rows)
        self.equation = self.record.equation if self.record else None
        self._unsolved = self._recorded_unsolved() if unsolved is None else unsolved
        self.parameters = list(inputs.parameters(self.rows, self.kind).columns)
        labels = {*self.parameters, *inputs.inputs(self.rows, self.kind), *self.kind.variables}
        self.labels = [name for name in self.rows.columns if name in labels]
        definitions = self.equation.definitions if self.equation else {}
        self.definitions = {name: x for name, x in definitions.items() if name not in self.rows}
        self.symbols = Symbols([*self.rows.columns, *self.definitions])

    def _recorded_unsolved(self) -> pd.DataFrame:
        """Return the cases that have no row, each with its `reason`, as far as the record tells."""
        if not (self.coverage and self.is_whole):
            return pd.DataFrame()
        unsolved = pd.DataFrame(json.loads(self.coverage.unsolved))
        if len(unsolved):
            return unsolved
        # A single call that has found no level is one case, of which the table shows nothing.
        no_parameters: list[dict[str, Any]] = [{}] if self.rows.empty else []
        empty_cases = self.equation.empty_cases if self.equation else no_parameters
        return pd.DataFrame([case | {"reason": UNBOUND} for case in empty_cases])

    def columns_behind(self, names: Iterable[str]) -> list[str]:
        """Return the columns that some symbols stand for, through any definitions."""
        columns = []
        for column in map(self.symbols.column, names):
            if column not in self.definitions:
                columns.append(column)
                continue
            needed = names_in(self.definitions[column])
            if self.equation and self.equation.variable in needed:
                variable = self.equation.variable
                raise InputError(f"{column} depends on {variable}, and so has no single value.")
            columns += self.columns_behind(sorted(needed))
        return list(dict.fromkeys(columns))

    def frame(self, keys: list[str], used: list[str], measured: Collection[str]) -> pd.DataFrame:
        """Return the columns that one claim needs, with a further row for each unsolved case.

        Args:
            keys: The columns or definitions by which the claim chooses rows.
            used: The columns in its formulas. Each gets an `error_column`, NaN if that is unknown.
            measured: The `used` columns that stand in its `quantity` or its `statement`.
        """
        for name in used:
            if not inputs.is_numeric(self.rows, name):
                raise InputError(f"The column {name} holds text. Choose among it with rows.")
        # A diagnosis tries E and E/a in place of each other, where a is the lapse far away.
        energies = [x for x in ("energy", "energy_normalized") if inputs.is_numeric(self.rows, x)]
        # `edge` is the energy at which the continuum starts.
        wanted = {*energies, *self.labels, *self.columns_behind(keys), *used, "case", "edge", "a"}
        frame = self.rows[[name for name in self.rows.columns if name in wanted]]
        frame = frame.assign(**{error_column(x): self._errors(x, x in measured) for x in used})
        frame[REASON] = pd.Series("", frame.index, object)
        frame.attrs = {}
        if len(self._unsolved):
            frame = pd.concat([frame, self._unsolved_rows(frame, used)], ignore_index=True)
        # The table of a single call has `edge` and `a` in its record, and not as columns.
        frame = frame.assign(
            **{x: self.single_case[x] for x in {"edge", "a"} & {*self.single_case}}
        )
        for name in (name for name in keys if name in self.definitions):
            frame[name] = self.evaluate(name, frame)[-1].value
        return frame

    def _unsolved_rows(self, frame: pd.DataFrame, used: list[str]) -> pd.DataFrame:
        """Return a row of the frame for each unsolved case, with its inputs and its `REASON`."""
        rows = self._unsolved.filter([*frame.columns, "edge"])
        # A parameter that was left at its default may have no column among the unsolved cases.
        defaults = [x for x in self.parameters if x not in rows and frame[x].nunique() == 1]
        rows = rows.assign(**{name: frame[name].iloc[0] for name in defaults})
        rows = rows.assign(**{error_column(name): 0.0 for name in used})
        return rows.dropna(axis=1, how="all").assign(**{REASON: self._unsolved["reason"]})

    def evaluate(self, text: str, frame: pd.DataFrame) -> list[Interval]:
        """Evaluate a formula with its error bounds in each row of a frame.

        Returns:
            An interval of shape (rows,) for each step of the formula. The last is the result.
        """
        names = {}
        for name in names_in(text):
            column = self.symbols.column(name)
            if column in self.definitions:
                names[name] = self.evaluate(self.definitions[column], frame)[-1]
            else:
                errors = frame.get(error_column(column), 0.0)
                names[name] = around(frame[column].to_numpy(float), np.nan_to_num(errors))
        steps = enclose(parse(text), names)
        return [Interval(*(np.broadcast_to(x, len(frame)) for x in step)) for step in steps]

    def _errors(self, name: str, is_measured: bool) -> Array:
        """Return the error of a column in each row. An unknown one is NaN, and never zero.

        `is_measured` says that the claim is about this column, and does not only use it.
        """
        values = self.rows[name].to_numpy(float)
        errors = column_error(self.rows, name).to_numpy(float)
        if name in self.labels or name in (*CONSTANTS, "case", "solvers"):
            return errors
        if is_stale(self.rows, name):
            # The user has changed the values, and not their errors.
            return np.full(len(values), np.nan)
        if error_source(self.rows, name) is not None:
            rounding = self._rounding(name)
            # An error of 0 has itself been rounded, unless the value is an exact zero.
            replacement = np.where(rounding > 0, rounding, np.where(values == 0, 0, np.nan))
            return np.where(errors == 0, replacement, errors) + rounding
        if self.kind.is_result(name) or (errors > 0).any():
            # A column of ours with no error column, such as `spin` or one solver's energy.
            return errors
        # The user has added this column. It is exact only if it looks like a typed parameter.
        is_typed = max(map(_significant_digits, _sample(values)), default=0) <= TYPED_DIGITS
        is_parameter = is_typed and (not is_measured or is_exact(values).all())
        return np.full(len(values), 0.0 if is_parameter else np.nan)

    def _rounding(self, name: str) -> Array:
        """Return half a unit in the last place of a result that a user has rounded, or else 0."""
        values = self.rows[name].to_numpy(float)
        if name in self._in_single_precision:
            return np.asarray(np.finfo(np.float32).eps * np.abs(values))
        sample = _sample(values)
        digits = max(map(_significant_digits, sample), default=0)
        is_untouched = self.record and np.isin(values, self.record.computed(name)).all()
        is_round_number = digits <= ROUND_NUMBER_DIGITS and (is_untouched or len(sample) < 2)
        if digits > ROUNDED_DIGITS or is_round_number:
            return np.zeros(len(values))
        # The column has a fixed number of decimals, or of significant digits.
        decimals = max(-int(number.as_tuple().exponent) for number in sample)
        with np.errstate(divide="ignore"):
            by_digits = 10.0 ** (np.floor(np.log10(np.abs(values))) + 1 - digits)
        return np.asarray(np.fmax(10.0**-decimals, by_digits) / 2)


def parse(text: str) -> Formula:
    """Return a formula of a claim, in which every name is a variable."""
    return Formula("a claim", text, {}, sorted(names_in(text)))


def value_text(value: Any) -> str:
    """Write one input. Ten digits suffice to select its rows again."""
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def label_texts(rows: pd.DataFrame, names: Sequence[str]) -> Array:
    """Return a text such as "b = 0.8, n = 1" for each row. A missing value is left out."""
    texts = np.full(len(rows), "", object)
    for name in names:
        codes, values = pd.factorize(rows[name])
        # The code of a missing value is -1, which takes the last of these.
        parts = np.array([*(f", {name} = {value_text(x)}" for x in values), ""], object)
        texts += parts[codes]
    return np.array([text.removeprefix(", ") for text in texts], object)


def _sample(values: Array) -> list[Decimal]:
    """Return some distinct values as their shortest decimals, leaving out exact ones like 1.5."""
    distinct = np.unique(values[np.isfinite(values) & ~is_exact(values)])
    return [Decimal(repr(x)) for x in distinct[:: len(distinct) // DIGITS_SAMPLE + 1].tolist()]


def _significant_digits(number: Decimal) -> int:
    return len(number.normalize().as_tuple().digits)
