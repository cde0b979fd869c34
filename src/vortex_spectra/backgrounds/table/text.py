"""Take the columns r, N and L out of a text table, by its header or else in that order."""

import re
from collections.abc import Callable
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import InputError, warn
from vortex_spectra.inputs.checks import brief
from vortex_spectra.inputs.limits import MAX_TABLE_BYTES
from vortex_spectra.io.text_table import SPACES, Block, Line, parse_float, read_table, split_cells

NAMES = ("r", "N", "L")
MIN_ROWS = 8
#: What may follow a column's name: N(r), r [1/eη].
_BRACKETS = re.compile(r" ?(?:\([^()]*\)|\[[^][]*\])")
#: A name with its column's number: 2:N, (2) N, column 2: N.
_NUMBERED = re.compile(
    r"(?:^|[\s,;])(?:\(|\[|col(?:umn|\.)? ?)?(\d{1,3})(?: ?[:=]|[.)\]]) ?([^\W\d][^\s,;]*)", re.I
)
#: A function of r, N or L that is not the quantity itself: N^2, L/r, N2, log(N).
_ALTERED = re.compile(r"[rNL](?:[\^*/\d]|_?sq).*|(?:ln|log|exp|sqrt)_?[NL]?")


class Columns(NamedTuple):
    """The numbers of a tabulated metric, before they are checked."""

    #: r, N and L, of shape (3, rows), with NaN where one is undefined.
    values: Array
    #: Names a row in a message, given its index.
    place: Callable[[int], str]
    #: Whether the file names its columns.
    has_header: bool = True


def read_columns(path: Path) -> Columns:
    """Return r, N and L from a text file. An InputError names the row that cannot be read."""
    blocks, delimiter, width = read_table(path, MAX_TABLE_BYTES, _names_the_metric)
    titles, header, _ = blocks[0]
    rows = _data_rows(blocks, width)
    if not rows:
        raise InputError("it holds no rows of numbers. It needs the columns r, N and L")

    def place(row: int) -> str:
        return f"row {row + 1} (line {rows[row].number})"

    # Each row may end in empty cells.
    width = width or len(rows[0].cells)
    filled = next((k + 1 for k in reversed(range(width)) if _is_filled(rows, k)), 0)
    widths = range(filled, width + 1)
    positions = _find_positions([*titles, header] if header else titles, rows, widths)
    if positions is None:
        _require_bare_columns([*titles, header] if header else titles, widths, delimiter)
    cells = _column_cells(rows, positions or [0, 1, 2], widths, place)
    values = np.array([_parse_column(*pair, place) for pair in zip(NAMES, cells, strict=True)])
    _require_one_block(blocks, rows, values[0])
    return Columns(values, place, positions is not None)


def match_names(names: list[str]) -> list[int] | None:
    """Return the positions of r, N and L among column names, or None if one is absent."""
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


def _name_lists(line: Line) -> list[list[str]]:
    """Return the ways in which a line may list names. A line that assigns values lists none."""
    numbered = _NUMBERED.findall(line.text)
    if len(numbered) >= len(NAMES):
        return [_in_numbered_order(numbered)]
    text = re.sub(r"(?i)^\s*(?:variables|columns|fields|names) ?=", "", line.text)
    text = _BRACKETS.sub("", text)
    if "=" in text and ":" not in text.rpartition("=")[2]:
        return []
    # A header, above all in a comment, need not have the delimiter of the rows.
    parts = dict.fromkeys((text, text.rpartition(":")[2]))
    return [
        split_cells(part, mark) for part in parts for mark in ("&", "|", ";", "\t", ",", SPACES)
    ]


def _in_numbered_order(numbered: list[tuple[str, str]]) -> list[str]:
    return [name for _, name in sorted(numbered, key=lambda pair: int(pair[0]))]


def _names_the_metric(line: Line, width: int) -> bool:
    """Tell whether a line is a header. A sentence about r, N and L has too many words for that."""
    text = line.text.lower()
    if "l" not in text or "n" not in text:
        return False
    return any(len(x) <= width + 1 and match_names(x) for x in _name_lists(line))


def _data_rows(blocks: list[Block], width: int) -> list[Line]:
    """Return the rows of all blocks. Rows above the first header are refused, unless few."""
    above = [x for x in blocks[0].titles if x.has_number and len(x.cells) == width]
    if len(above) >= MIN_ROWS and blocks[0].header:
        if len(blocks) > 1 or blocks[0].rows:
            raise _second_block(blocks[0].header)
        # The header stands below the rows.
        return [x for x in blocks[0].titles if x.number >= above[0].number and not x.is_comment]
    rows = [line for block in blocks for line in block.rows if not line.is_comment]
    while len(rows) > MIN_ROWS and _is_note(rows[-1]):
        note = rows.pop()
        warn(f"Line {note.number} of the metric, {brief(note.text)}, is no row, and is left out.")
    return rows


def _is_note(line: Line) -> bool:
    """Tell whether a line starts with a word, and has too few numbers for r, N and L."""
    values = [parse_float(cell) for cell in line.cells if cell]
    return values[0] is None and len(values) - values.count(None) < len(NAMES)


def _is_filled(rows: list[Line], column: int) -> bool:
    return any(column < len(row.cells) and row.cells[column] for row in rows)


def _find_positions(head: list[Line], rows: list[Line], widths: range) -> list[int] | None:
    """Return the columns of r, N and L, from the nearest line that has a name for each column.

    Args:
        head: The lines above the rows.
        rows: The rows.
        widths: The numbers of names that would fit the rows.
    """
    candidates = [names for line in reversed(head) for names in _name_lists(line)]
    # Some programs name one column on each line.
    numbered = [pair for line in head for pair in _NUMBERED.findall(line.text)]
    if len(numbered) == len(dict(numbered)) in widths:
        candidates.append(_in_numbered_order(numbered))
    for names in filter(None, candidates):
        fits = len(names) in widths or (names[-1] == "" and len(names) - 1 in widths)
        # R gives no name to the column that counts the rows.
        offset = int(not fits and len(names) + 1 in widths and _counts_rows(rows))
        positions = match_names(names) if fits or offset else None
        if positions and max(positions) < widths[-1]:
            return [position + offset for position in positions]
    return None


def _counts_rows(rows: list[Line]) -> bool:
    labels = [row.cells[0] for row in rows]
    are_whole = all(re.fullmatch(r"[0-9]{1,8}", label) for label in labels)
    return are_whole and all(int(first) < int(second) for first, second in pairwise(labels))


def _require_bare_columns(head: list[Line], widths: range, delimiter: str) -> None:
    """Refuse a table without our header, unless it has three columns and names no others."""
    for line in reversed(head):
        for names in _name_lists(line):
            words = [name.strip(",;") for name in names if name]
            is_header = len(words) in widths and all(re.match(r"[^\W\d]", x) for x in words)
            has_our_delimiter = delimiter != SPACES and names == line.cells
            is_altered = len({*words} & {*NAMES}) == 2 and any(map(_ALTERED.fullmatch, words))
            if is_altered or (is_header and (has_our_delimiter or not _is_phrase(words))):
                raise InputError(
                    f"its header, in line {line.number}, must name r, N and L, but has "
                    f"{brief(', '.join(names))[1:-1]}. If the columns are these three, add the "
                    "line '# r N L' above the rows"
                )
    if widths[0] != len(NAMES):
        raise InputError(
            f"it is ambiguous, as it has {widths[0]} columns and no header with a name for each. "
            "Add a header that names r, N and L, or keep those three alone"
        )


def _is_phrase(words: list[str]) -> bool:
    """Tell words, as in "Cosmic string metric", from symbols, as in "x g_tt circumference"."""
    are_words = all(re.fullmatch(r"[^\W\d_]{2}[-\w .]*[.:]?", x) and "_" not in x for x in words)
    longest_symbol = len("theta")
    return are_words and max(map(len, words)) > longest_symbol


def _column_cells(
    rows: list[Line], positions: list[int], widths: range, place: Callable[[int], str]
) -> list[list[str]]:
    """Return the text of the three columns, once every row is seen to have the same cells."""
    needed = max(widths[0], max(positions) + 1)
    for i, row in enumerate(rows):
        if len(row.cells) < needed or any(row.cells[widths[-1] :]):
            fault = "a missing value" if len(row.cells) < needed else "an extra value"
            raise InputError(f"{place(i)} has {fault}: {len(row.cells)} fields, not {needed}")
    columns = [[row.cells[position] for row in rows] for position in positions]
    with_point, with_comma = (
        [i for column in columns for i, cell in enumerate(column) if mark in cell] for mark in ".,"
    )
    if with_point and with_comma:
        rarer = with_point if len(with_point) < len(with_comma) else with_comma
        raise InputError(
            f"{place(min(rarer))} is ambiguous, as the table has "
            "both decimal points and commas in its numbers"
        )
    return columns


def _parse_column(name: str, cells: list[str], place: Callable[[int], str]) -> list[float | None]:
    values = [parse_float(cell) for cell in cells]
    if None in values:
        row = values.index(None)
        raise InputError(f"{place(row)} has {brief(cells[row])} for {name}, which is not a number")
    return values


def _require_one_block(blocks: list[Block], rows: list[Line], r: Array) -> None:
    """A header may be repeated, as on each page of a listing, only while r goes straight on."""
    headers = [block.header for block in blocks if block.header]
    steps = np.sign(np.diff(r))
    direction = np.sign(np.nansum(steps))
    starts = np.searchsorted([row.number for row in rows], [x.number for x in headers[1:]])
    for header, start in zip(headers[1:], starts, strict=True):
        turns_back = start < len(r) and steps[start - 1] == -direction
        if header.cells != headers[0].cells or turns_back:
            raise _second_block(header)


def _second_block(header: Line) -> InputError:
    return InputError(
        f"a second block of rows starts at line {header.number}. Keep one string in a file"
    )
