"""Find the columns r, N and L in text, however it was saved."""

import csv
import re
from collections import Counter
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import InputError

NAMES = ("r", "N", "L")
#: None stands for runs of white space.
DELIMITERS = (";", "\t", ",", None)
COMMENT = re.compile(r"\s*(?:[#%!]|//)+")
#: Python's notation, a decimal comma, Fortran's 1D-3 and 1.0-100, Mathematica's 1`15*^-3.
NUMBER = re.compile(
    r"([+-]?(?:\d+[.,]?\d*|[.,]\d+))(?:`[\d.]*)?(?:(?:[eEdD]|\*\^)([+-]?\d+)|([+-]\d{3}))?",
    re.ASCII,
)
#: What may follow a column's name: N(r), r [1/eη].
BRACKETS = re.compile(r"\s*(?:\([^()]*\)|\[[^][]*\])")
MISSING = {"", "nan", "na", "n/a", "null", "none", "-", "--", "?"}


class Columns(NamedTuple):
    """r, N and L in rows, and a way to tell the user where each entry came from."""

    values: Array
    place: Callable[[int], str]


def decode(data: bytes) -> str:
    """Return the text, by its byte-order mark or else by the pattern of its zero bytes."""
    if data[:4] in (b"\xff\xfe\0\0", b"\0\0\xfe\xff"):
        encoding = "utf-32"
    elif data[:2] in (b"\xff\xfe", b"\xfe\xff"):
        encoding = "utf-16"
    elif b"\0" in data[:200]:
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    else:
        encoding = "utf-8-sig"
    # Only titles and labels hold anything but ASCII, and a damaged number is refused later.
    return data.decode(encoding, errors="replace").replace("\u2212", "-").replace("\ufeff", "")


def parse(text: str) -> Columns:
    lines = re.split(r"\r\n|\r|\n", text)
    filled = [i for i, line in enumerate(lines) if line.strip(' \t,;"\xa0\x1a\x0c')]
    live = [i for i in filled if not COMMENT.match(lines[i])]
    delimiter = _choose_delimiter([lines[i] for i in live[:: len(live) // 50 + 1]])
    rows = {i: _split(lines[i], delimiter) for i in live}
    # A title that lists three numbers is told from the data by its count of fields.
    shapes = Counter(len(rows[i]) for i in live[:200] if _is_data(rows[i])).most_common(1)
    usual = shapes[0][0] if shapes else 0
    first = next((i for i in live if _is_data(rows[i], loose=len(rows[i]) == usual)), None)
    if first is None:
        raise InputError("it holds no rows of numbers. It needs the columns r, N and L")
    last = next(i for i in reversed(live) if _is_data(rows[i]) or _number(rows[i][0]) is not None)
    preamble = [lines[i] for i in filled if i < first]
    numbers = [i for i in live if first <= i <= last and lines[i] not in preamble]
    width = Counter(len(rows[i]) for i in numbers).most_common(1)[0][0]
    used = width
    while used and not any(rows[i][used - 1 : used] not in ([], [""]) for i in numbers):
        used -= 1

    def place(row: int) -> str:
        return f"row {row + 1} (line {numbers[row] + 1})"

    columns = _find_columns(preamble, delimiter, used, width)
    used = max(used, max(columns) + 1)
    for row, i in enumerate(numbers):
        if not used <= len(rows[i]) <= width:
            fault = "a missing value" if len(rows[i]) < used else "an extra value"
            raise InputError(f"{place(row)} has {fault}: {len(rows[i])} fields, not {used}")
    cells = [[rows[i][column] for i in numbers] for column in columns]
    _require_one_decimal_mark(cells, place)
    return Columns(
        np.array([_convert(*pair, place) for pair in zip(NAMES, cells, strict=True)]), place
    )


def match_names(names: list[str]) -> list[int] | None:
    """Return the positions of r, N and L among column names, or None if one is absent."""
    names = [BRACKETS.sub("", name).strip(" \t\"'") for name in names]
    found = [
        [i for i, name in enumerate(names) if name == wanted]
        or [i for i, name in enumerate(names) if name.lower() == wanted.lower()]
        for wanted in NAMES
    ]
    if not all(found):
        return None
    for wanted, positions in zip(NAMES, found, strict=True):
        if len(positions) > 1:
            raise InputError(f"its header is ambiguous, as it names {wanted} more than once")
    return [positions[0] for positions in found]


def _split(line: str, delimiter: str | None) -> list[str]:
    line = re.sub(r"\s[#!]\s.*|\s#[a-zA-Z]+(?:\s.*)?$", "", line)
    if '"' not in line:
        return [field.strip() for field in line.split(delimiter)] or [""]
    try:
        line = line if delimiter else " ".join(line.split())
        fields = next(csv.reader([line], delimiter=delimiter or " ", skipinitialspace=True))
    except csv.Error:
        return [line]
    return [field.strip() for field in fields]


def _number(field: str) -> float | None:
    if match := NUMBER.fullmatch(field):
        return float(f"{match[1].replace(',', '.')}e{match[2] or match[3] or 0}")
    return None


def _is_data(fields: list[str], loose: bool = True) -> bool:
    """Tell a row of data, even a damaged one, from a title that mentions numbers."""
    numeric = [_number(field) is not None for field in fields]
    words = sum(field.lower() not in MISSING for field in fields) - sum(numeric)
    return len(fields) > 1 and (sum(numeric) > words or (loose and sum(numeric) >= 3))


def _choose_delimiter(sample: list[str]) -> str | None:
    """Return the delimiter that yields the most numbers, and then the most even rows."""

    def score(delimiter: str | None) -> tuple[int, int]:
        rows = [row for line in sample if _is_data(row := _split(line, delimiter))]
        numbers = sum(_number(field) is not None for row in rows for field in row)
        return numbers, -len({len(row) for row in rows})

    return max(DELIMITERS, key=score)


def _find_columns(preamble: list[str], delimiter: str | None, used: int, width: int) -> list[int]:
    """Read the header nearest the data. Without one, three columns are r, N and L."""
    for line in reversed(preamble):
        bare = BRACKETS.sub("", COMMENT.sub("", line, count=1) if COMMENT.match(line) else line)
        for text in (bare, bare.rpartition(":")[2]):
            for names in (_split(text, mark) for mark in (delimiter, *DELIMITERS)):
                if not used <= len(names) <= width + (names[-1] == ""):
                    continue
                if (columns := match_names(names)) and max(columns) < width:
                    return columns
                named = sum(name.lower() in ("r", "n", "l") for name in names)
                labels = delimiter and delimiter in line and all(map(str.isidentifier, names))
                if named > 1 or (line is preamble[-1] and (named or labels)):
                    raise InputError(f"its header must name r, N and L, but has {', '.join(names)}")
    if used != len(NAMES):
        raise InputError(
            f"it is ambiguous, as it has {used} columns and no header with a name for each. "
            "Add a header that names r, N and L, or keep those three alone"
        )
    return [0, 1, 2]


def _require_one_decimal_mark(cells: list[list[str]], place: Callable[[int], str]) -> None:
    rows = [
        [row for column in cells for row, cell in enumerate(column) if mark in cell]
        for mark in ".,"
    ]
    if all(rows):
        rarer = min(rows, key=len)
        raise InputError(
            f"{place(min(rarer))} is ambiguous, as the table has both decimal "
            "points and commas in its numbers"
        )


def _convert(name: str, cells: list[str], place: Callable[[int], str]) -> list[float | None]:
    values = [_number(cell) for cell in cells]
    if None in values:
        row = values.index(None)
        if cells[row].lower() in MISSING:
            raise InputError(f"{place(row)} has a missing value of {name}")
        raise InputError(f"{place(row)} has {cells[row][:40]!r} for {name}, which is not a number")
    return values
