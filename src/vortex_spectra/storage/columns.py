"""A table as a dict of arrays, for the stages that would spend most of their time loading pandas.

A gap is NaN among numbers. Texts and arrays stand in arrays of objects, where a gap is None.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from vortex_spectra.arrays import Array

Columns = dict[str, Array]


def objects(values: Iterable[Any]) -> Array:
    return np.fromiter(values, object)


def has_text(column: Array) -> Array:
    return np.array([isinstance(value, str) for value in column], bool)


def length(table: Columns) -> int:
    return len(next(iter(table.values())))


def stack(tables: Sequence[Columns]) -> Columns:
    """Join the rows of several tables, with gaps where one lacks a column."""
    examples = {name: column for table in tables for name, column in table.items()}

    def gaps(name: str, count: int) -> Array:
        gap = None if examples[name].dtype == object else np.nan
        # A table without rows leaves whole numbers whole.
        return np.full(count, gap) if count else examples[name][:0]

    return {
        name: np.concatenate([x[name] if name in x else gaps(name, length(x)) for x in tables])
        for name in examples
    }


def from_rows(rows: Iterable[dict[str, Any]]) -> Columns:
    def cell(value: Any) -> Array:
        is_number = isinstance(value, int | float | np.number)
        return np.array([value]) if is_number else objects([value])

    return stack([{name: cell(value) for name, value in row.items()} for row in rows])
