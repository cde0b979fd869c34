"""A formula of a table's columns, with the error that it gets from theirs."""

from itertools import product

import numpy as np
import pandas as pd

from vortex_spectra.arrays import Array
from vortex_spectra.errors import InputError
from vortex_spectra.functions.formula import Formula, names_in
from vortex_spectra.studies.tables.errors import column_error
from vortex_spectra.studies.tables.inputs import is_numeric

#: No comparison is trusted beyond this fraction of the numbers that it compares.
ROUNDING = 2e-15
#: A formula is tried at every corner of the box of errors, and so may have this many results.
MOST_UNCERTAIN = 10


class Values:
    """The columns that some formulas name, and the corners of the box that their errors span."""

    def __init__(self, rows: pd.DataFrame, *texts: str) -> None:
        self.names = sorted(names_in(" ".join(texts)))
        for name in self.names:
            if not is_numeric(rows, name):
                raise InputError(f"The column {name} holds text. Choose among it with rows.")
        shape = len(self.names), len(rows)
        centre = rows[self.names].to_numpy(float).T
        errors = np.array([column_error(rows, name) for name in self.names]).reshape(shape)
        signs = [(-1, 1) if np.any(error > 0) else (0,) for error in errors]
        if sum(len(x) > 1 for x in signs) > MOST_UNCERTAIN:
            raise InputError(f"A claim may name at most {MOST_UNCERTAIN} results.")
        steps = np.array([[0] * len(signs), *product(*signs)]).T
        #: As [column, point, row]. The first point is the centre.
        self.points = centre[:, None] + steps[:, :, None] * np.nan_to_num(errors)[:, None]
        #: For each row, why it cannot be judged, or nothing.
        self.lacks = np.full(len(rows), "", object)
        for name, column, error in zip(self.names, centre, errors, strict=True):
            self.lacks[np.isnan(error)] = f"The table gives no error for {name}."
            self.lacks[~np.isfinite(column)] = f"We have no finite value of {name} here."

    def _formula(self, text: str) -> tuple[Formula, list[Array]]:
        # The first variable only gives its shape to a formula that names no column.
        arrays = [np.zeros(self.points.shape[1:]), *self.points]
        return Formula("a claim", text, {}, ["", *self.names]), arrays

    def __call__(self, text: str) -> Array:
        """Return a formula as [point, row]."""
        formula, arrays = self._formula(text)
        return np.asarray(formula(*arrays))

    def sides(self, text: str) -> Array:
        """Return the sides of a statement's comparisons, as [comparison, side, point, row]."""
        formula, arrays = self._formula(text)
        return formula.sides(*arrays)


def error_of(first: Array, second: Array | float = 0.0) -> Array:
    """Return the error of the difference of two formulas, which are given at every point."""
    with np.errstate(invalid="ignore"):
        difference = first - second
        moved = np.fmax.reduce(np.abs(difference - difference[0]))
    return np.asarray(np.nan_to_num(moved) + ROUNDING * np.fmax(np.abs(first), np.abs(second))[0])
