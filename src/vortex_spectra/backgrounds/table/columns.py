"""Take the columns r, N and L of a tabulated metric out of a Parquet or text file.

r is the distance from the axis, N the lapse, and 2πL the circumference. A text file names them in a
header, or has just these three in this order. Each InputError here has a clause as its message,
before which `read.py` names the file.
"""

import io
import math
import re
from collections.abc import Callable
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import InputError, warn
from vortex_spectra.inputs.checks import brief
from vortex_spectra.inputs.limits import MAX_NUMBER_LENGTH, MAX_TABLE_BYTES, MAX_TABLE_ROWS
from vortex_spectra.io.printed_number import DIGITS, FRACTION
from vortex_spectra.io.text_table import (
    SPACES,
    Block,
    Line,
    TextTable,
    delimiter_of,
    read_table,
    split_blocks,
    split_cells,
)

NAMES = ("r", "N", "L")
#: The fewest rows from which a metric is fitted.
MIN_ROWS = 8
PARQUET_SUFFIXES = (".parquet", ".parq", ".pq")
#: A longer name, such as "Cosmic", is a word of a title rather than a symbol.
LONGEST_SYMBOL = len("theta")

#: What may follow a column's name: N(r), r [1/eη].
_BRACKETS = re.compile(r" ?(?:\([^()]*\)|\[[^][]*\])")
#: A name with its column's number: 2:N, (2) N, column 2: N. The groups are the number and the name.
_NUMBERED = re.compile(
    r"(?:^|[\s,;])(?:\(|\[|col(?:umn|\.)? ?)?(\d{1,3})(?: ?[:=]|[.)\]]) ?([^\W\d][^\s,;]*)", re.I
)
#: What may name a column. A number may not, and nor may a setting such as "beta = 1".
_HEADING = re.compile(r"[^\W\d][^=:]*")
#: A function of r, N or L that is not the quantity itself: N^2, L/r, N2, log(N).
_ALTERED = re.compile(r"[rNL](?:[\^*/\d]|_?sq).*|(?:ln|log|exp|sqrt)_?[NL]?")
#: A number with a decimal comma, Fortran's 1D-3 and 1.0-100, and Mathematica's 1`15*^-3. The
#: groups are the mantissa, an exponent after a letter, and one without.
_NUMBER = re.compile(
    rf"([+-]?{DIGITS})(?:`[\d.]*)?(?:(?:[eEdD]|\*\^)([+-]?\d+)|([+-]\d{{3}}))?", re.ASCII
)
#: The ways in which programs write that a value is not defined. The last is an empty cell.
_UNDEFINED = re.compile(
    r"[+-]?(?:nan\(\w*\)|1\.#\w+)|indeterminate|complexinfinity|"
    r"n/?a|null|none|missing|#n/a|#div/0!|#num!|\*+|--?|\?|",
    re.IGNORECASE,
)


class Columns(NamedTuple):
    """The numbers of a tabulated metric, before they are checked."""

    #: r, N and L, of shape (3, rows), with NaN where one is undefined.
    values: Array
    #: Names a row in a message, given its index.
    place: Callable[[int], str]
    #: Whether the file names its columns.
    has_header: bool = True


def read_columns(path: Path) -> Columns:
    """Return r, N and L from a file, whose suffix tells its format."""
    return _read_parquet(path) if path.suffix.lower() in PARQUET_SUFFIXES else _read_text(path)


def _read_parquet(path: Path) -> Columns:
    # PyArrow is slow to import, and a text file does not need it.
    import pyarrow as pa
    import pyarrow.parquet as pq

    if path.stat().st_size > MAX_TABLE_BYTES:
        raise InputError(f"it is larger than the limit of {MAX_TABLE_BYTES // 2**20} MiB")
    data = path.read_bytes()
    try:
        # No threads, for the reason given in io/parquet.py.
        file = pq.ParquetFile(io.BytesIO(data), pre_buffer=False)
        if file.metadata.num_rows > MAX_TABLE_ROWS:
            raise InputError(f"it has more rows than the limit of {MAX_TABLE_ROWS:,}")
        names = file.schema_arrow.names
        positions = _positions_among(names)
        if positions is None:
            raise InputError(f"it must have the columns r, N and L, but has {', '.join(names)}")
        table = file.read([names[i] for i in positions], use_threads=False)
        values = [table[names[i]].cast(pa.float64()).to_numpy() for i in positions]
    except (pa.ArrowException, OSError) as error:
        raise InputError(f"it is not a whole Parquet file of numbers ({error})") from None
    return Columns(np.array(values), lambda row: f"row {row + 1}")


def _read_text(path: Path) -> Columns:
    table = read_table(path, MAX_TABLE_BYTES)
    blocks = split_blocks(table, lambda line: _is_header(line, table.width))
    rows = _data_rows(blocks, table.width)

    def place(row: int) -> str:
        return f"row {row + 1} (line {rows[row].number})"

    # Columns at the end that are empty in every row need no name.
    filled = table.width
    while filled and not any(any(row.cells[filled - 1 : filled]) for row in rows):
        filled -= 1
    names = _column_names(table, blocks[0])
    if len(names) == filled - 1 and _has_row_numbers(rows):
        # The language R gives no name to the column that counts the rows.
        names = ["", *names]
    named_positions = _positions_among(names) if filled <= len(names) <= table.width else None
    if named_positions is None:
        _require_three_bare_columns(blocks[0].titles, filled, table)
    positions = named_positions or [0, 1, 2]

    needed = max(filled, max(positions) + 1)
    for i, row in enumerate(rows):
        if len(row.cells) < needed or any(row.cells[table.width :]):
            fault = "a missing value" if len(row.cells) < needed else "an extra value"
            raise InputError(f"{place(i)} has {fault}: {len(row.cells)} fields, not {needed}")
    values = _parse_columns([[row.cells[k] for row in rows] for k in positions], place)
    _require_one_block(blocks, rows, values[0])
    return Columns(values, place, has_header=named_positions is not None)


def _is_header(line: Line, width: int) -> bool:
    """Tell whether a line names r, N and L. A sentence about them has more than `width` words."""
    letters = line.text.lower()
    if "l" not in letters or "n" not in letters:
        # This spares the rows of a long file the work below.
        return False
    names = _names_in(line, width)
    return len(names) <= width and _positions_among(names) is not None


def _column_names(table: TextTable, block: Block) -> list[str]:
    """Return the names in the header, or in the file's last line, or numbered in the titles."""
    header = block.header or table.lines[-1]
    if _is_header(header, table.width):
        return _names_in(header, table.width)
    return _numbered_names(block.titles)


def _names_in(line: Line, width: int) -> list[str]:
    """Split a line into names. It need not have the delimiter of the rows, or their empty cells."""
    numbered = _numbered_names([line])
    if len(numbered) >= len(NAMES):
        return numbered
    text = _BRACKETS.sub("", line.text)
    # The names may follow an introduction, as in "columns: r N L" or "VARIABLES = r, N, L".
    listing = re.split("[:=]", text)[-1]
    names = split_cells(listing, delimiter_of(listing))
    if len(names) < len(NAMES):
        names = split_cells(text, delimiter_of(text))
    return names if len(names) <= width else [name for name in names if name]


def _numbered_names(lines: list[Line]) -> list[str]:
    """Return the names that are written as "2:N" or "column 3: L", in the order of the numbers."""
    pairs = [pair for line in lines for pair in _NUMBERED.findall(line.text)]
    return [name for _, name in sorted(pairs, key=lambda pair: int(pair[0]))]


def _positions_among(names: list[str]) -> list[int] | None:
    """Return the positions of r, N and L among the names of columns, or None if one is absent."""
    names = [re.sub(r"""^(["'$])(.*)\1$""", r"\2", _BRACKETS.sub("", x).strip()) for x in names]
    matches = [
        [i for i, name in enumerate(names) if name == wanted]
        or [i for i, name in enumerate(names) if name.lower() == wanted.lower()]
        for wanted in NAMES
    ]
    if not all(matches):
        return None
    for wanted, positions in zip(NAMES, matches, strict=True):
        if len(positions) > 1:
            raise InputError(f"its header is ambiguous, as it names {wanted} more than once")
    return [positions[0] for positions in matches]


def _data_rows(blocks: list[Block], width: int) -> list[Line]:
    """Return the rows of all blocks. Warn of a few numbers above the header or in a final note."""
    titles, header, _ = blocks[0]
    skipped = [line for line in titles if line.is_row(width)]
    if header and len(skipped) >= MIN_ROWS:
        raise _second_block(header)
    rows = [line for block in blocks for line in block.rows if not line.is_comment]
    if header and _is_row_of_units(rows[0]):
        del rows[0]
    while len(rows) > MIN_ROWS and _is_note(rows[-1]):
        skipped.append(rows.pop())
    for line in skipped:
        warn(
            f"Line {line.number} of the metric, {brief(line.text)}, is no row, and is left out. "
            "If it is a note, start it with #. If it is data, move it among the other rows."
        )
    return rows


def _is_row_of_units(line: Line) -> bool:
    """Tell whether a line starts with a word, and has no number but 1, as in "m 1 m"."""
    values = [_parse_float(cell) for cell in line.cells if cell]
    return values[0] is None and all(x is None or x == 1 or math.isnan(x) for x in values)


def _is_note(line: Line) -> bool:
    """Tell whether a line starts with a word, and has too few numbers for r, N and L."""
    values = [_parse_float(cell) for cell in line.cells if cell]
    return values[0] is None and len(values) - values.count(None) < len(NAMES)


def _has_row_numbers(rows: list[Line]) -> bool:
    """Tell whether the first column holds rising whole numbers."""
    labels = [row.cells[0] for row in rows]
    are_whole = all(re.fullmatch(r"[0-9]{1,8}", label) for label in labels)
    return are_whole and all(int(first) < int(second) for first, second in pairwise(labels))


def _require_three_bare_columns(titles: list[Line], count: int, table: TextTable) -> None:
    """Refuse `count` columns that no header names, unless they can only be r, N and L."""
    for line in reversed(titles):
        names = [name for name in _names_in(line, table.width) if name]
        has_name_for_each = len(names) == count and all(map(_HEADING.fullmatch, names))
        has_cells = table.delimiter != SPACES and len(line.cells) > 1
        words = set(re.split(r"[\s,;|&]+", _BRACKETS.sub("", line.text)))
        alters_one = len(words & {*NAMES}) == 2 and any(map(_ALTERED.fullmatch, words))
        if alters_one or (has_name_for_each and (has_cells or not _is_phrase(names))):
            raise InputError(
                f"its header, in line {line.number}, must name r, N and L, but has "
                f"{brief(', '.join(names))[1:-1]}. If the columns are these three, add the "
                "line '# r N L' above the rows"
            )
    if count != len(NAMES):
        raise InputError(
            f"it is ambiguous, as it has {count} columns and no header with a name for each. "
            "Add a header that names r, N and L, or keep those three alone"
        )


def _is_phrase(words: list[str]) -> bool:
    """Tell words, as in "Cosmic string metric", from symbols, as in "x g_tt circumference"."""
    are_words = all(re.fullmatch(r"[^\W\d_]{2}[-\w .]*[.:]?", x) and "_" not in x for x in words)
    is_sentence_case = words[0].istitle() and " ".join(words[1:]).islower()
    return are_words and (is_sentence_case or max(map(len, words)) > LONGEST_SYMBOL)


def _parse_columns(columns: list[list[str]], place: Callable[[int], str]) -> Array:
    """Convert the cells of r, N and L to an array of shape (3, rows), or refuse a row."""
    with_point, with_comma = (
        [i for cells in columns for i, cell in enumerate(cells) if mark in cell] for mark in ".,"
    )
    if with_point and with_comma:
        rarer = with_point if len(with_point) < len(with_comma) else with_comma
        raise InputError(
            f"{place(min(rarer))} is ambiguous, as the table has both decimal points and commas in "
            "its numbers"
        )
    values = [[_parse_float(cell) for cell in cells] for cells in columns]
    for name, cells, numbers in zip(NAMES, columns, values, strict=True):
        if None in numbers:
            row = numbers.index(None)
            raise InputError(
                f"{place(row)} has {brief(cells[row])} for {name}, which is not a number"
            )
    return np.array(values)


def _parse_float(cell: str) -> float | None:
    """Return the value of a cell: NaN if it says that there is none, and None for a word."""
    if len(cell) > MAX_NUMBER_LENGTH:
        return None
    with suppress(ValueError):
        return float(cell)
    if match := _NUMBER.fullmatch(cell):
        return float(f"{match[1].replace(',', '.')}e{match[2] or match[3] or 0}")
    if match := FRACTION.fullmatch(cell):
        return int(match[1]) / int(match[2])
    return math.nan if _UNDEFINED.fullmatch(cell) else None


def _require_one_block(blocks: list[Block], rows: list[Line], r: Array) -> None:
    """Accept a repeated header, as on each page of a listing, only while r goes straight on."""
    headers = [block.header for block in blocks if block.header]
    steps = np.sign(np.diff(r))
    direction = np.sign(np.nansum(steps))
    first_rows = np.searchsorted([row.number for row in rows], [x.number for x in headers[1:]])
    for header, first_row in zip(headers[1:], first_rows, strict=True):
        turns_back = first_row < len(r) and steps[first_row - 1] == -direction
        if header.cells != headers[0].cells or turns_back:
            raise _second_block(header)


def _second_block(header: Line) -> InputError:
    return InputError(
        f"a second block of rows starts at line {header.number}. Keep one string in a file"
    )
