"""Find the rows of r, N and L in text, however it was saved."""

from collections import Counter
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.table.header import NAMES, find_columns, is_header
from vortex_spectra.errors import InputError
from vortex_spectra.inputs.checks import brief
from vortex_spectra.io.text_table import (
    DELIMITERS,
    number,
    split_fields,
    without_comment_mark,
)

MIN_ROWS = 8


class Columns(NamedTuple):
    """r, N and L in rows, with NaN where one is undefined, and the way to name a row."""

    values: Array
    place: Callable[[int], str]


def parse(lines: list[str]) -> Columns:
    """Find the columns r, N and L in the lines of a text file."""
    filled = [i for i, line in enumerate(lines) if line.strip(' \t,;"\xa0\x1a\x0c')]
    live = [i for i in filled if without_comment_mark(lines[i]) is None]
    sample = [lines[i] for i in live[:: len(live) // 50 + 1]]
    delimiter = _choose_delimiter(sample)
    shapes = Counter(map(len, _rows(sample, delimiter)))
    usual = shapes.most_common(1)[0][0] if shapes else 0
    fields = {i: split_fields(lines[i], delimiter) for i in live}
    found = [i for i in live if _is_row(fields[i], usual)]
    if not found:
        raise InputError("it holds no rows of numbers. It needs the columns r, N and L")
    headers = [i for i in sorted(set(filled) - set(found)) if is_header(lines[i], delimiter)]
    # A few numbers above the header are parameters, and not rows.
    top = max((i for i in headers if i < found[min(MIN_ROWS, len(found)) - 1]), default=-1)
    first, last = next(i for i in found if i > top), found[-1]
    titles = {lines[i] for i in filled if i < first and not _is_row(fields.get(i, []))}
    named = set(headers)
    rows = [i for i in live if first <= i <= last and lines[i] not in titles and i not in named]
    # A header may stand below the rows too, if there is none above them.
    preamble = {i: lines[i] for i in filled if i < first or (top < 0 and i > last and i in named)}

    def place(row: int) -> str:
        return f"row {row + 1} (line {rows[row] + 1})"

    table = [fields[i] for i in rows]
    cells = _cells(table, preamble, delimiter, place)
    values = np.array([_convert(*pair, place) for pair in zip(NAMES, cells, strict=True)])
    later = [i for i in headers if first < i < last]
    _require_one_block(values[0], rows, later, [lines[i].split() for i in (top, *later) if i >= 0])
    return Columns(values, place)


def _rows(lines: list[str], delimiter: str | None) -> list[list[str]]:
    return [row for row in (split_fields(line, delimiter) for line in lines) if _is_row(row)]


def _is_row(fields: list[str], usual: int | None = None) -> bool:
    """Tell a row of data, even a damaged one, from a title that mentions numbers."""
    values = [number(field) for field in fields]
    words = values.count(None)
    defined = sum(value == value for value in values) - words
    undefined = sum(
        value != value and len(field) > 2 for value, field in zip(values, fields, strict=True)
    )
    if len(fields) < 2 or "=" in fields:
        return False
    full = usual in (None, len(fields))
    return defined + undefined > words or (
        full and (defined >= 3 or (defined > 0 and fields[0][:1].isdigit()))
    )


def _choose_delimiter(sample: list[str]) -> str | None:
    """Return the delimiter that yields the most numbers, and then the most even rows."""

    def score(delimiter: str | None) -> tuple[int, int]:
        rows = _rows(sample, delimiter)
        values = [number(field) for row in rows for field in row]
        numbers = sum(x is not None and x == x for x in values)
        return numbers, -len({len(row) for row in rows})

    return max(DELIMITERS, key=score)


def _cells(
    table: list[list[str]],
    preamble: dict[int, str],
    delimiter: str | None,
    place: Callable[[int], str],
) -> list[list[str]]:
    """Return the text of the three columns, once every row is seen to have the same fields."""
    width = Counter(map(len, table)).most_common(1)[0][0]
    used = max(
        max((k + 1 for k, field in enumerate(row[:width]) if field), default=0) for row in table
    )
    labels = [row[0] for row in table]
    counted = all(
        a.isdecimal() and b.isdecimal() and len(a) < 9 > len(b) and int(b) > int(a)
        for a, b in pairwise(labels)
    )
    columns = find_columns(preamble, delimiter, range(used, width + 1), counted)
    used = max(used, max(columns) + 1)
    for i, row in enumerate(table):
        if not used <= len(row) <= width:
            fault = "a missing value" if len(row) < used else "an extra value"
            raise InputError(f"{place(i)} has {fault}: {len(row)} fields, not {used}")
    cells = [[row[column] for row in table] for column in columns]
    marked = [
        [i for column in cells for i, cell in enumerate(column) if mark in cell] for mark in ".,"
    ]
    if all(marked):
        raise InputError(
            f"{place(min(sorted(marked, key=len)[0]))} is ambiguous, as the table has both decimal "
            "points and commas in its numbers"
        )
    return cells


def _convert(name: str, cells: list[str], place: Callable[[int], str]) -> list[float | None]:
    values = [number(cell) for cell in cells]
    if None in values:
        row = values.index(None)
        raise InputError(f"{place(row)} has {brief(cells[row])} for {name}, which is not a number")
    return values


def _require_one_block(r: Array, rows: list[int], later: list[int], texts: list[list[str]]) -> None:
    """A header may be repeated, as on each page of a listing, only while r goes straight on."""
    steps = np.sign(np.diff(r))
    direction, starts = np.sign(np.nansum(steps)), np.searchsorted(rows, later)
    same = len(texts) > len(later) and all(text == texts[0] for text in texts)
    for line, start in zip(later, starts, strict=True):
        if not same or steps[start - 1] == -direction:
            raise InputError(
                f"a second block of rows starts at line {line + 1}. Keep one string in a file"
            )
