"""Read a table that a paper prints, as a list of numbers, each with the inputs that it is for.

An entry gets its inputs from its row, and from *labels*: assignments such as `n=0` in its column's
heading, in a title, or on a line of their own between the rows. Every line below the header that
has a digit is read or refused.
"""

import re
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import NamedTuple

from vortex_spectra.errors import InputError
from vortex_spectra.inputs.checks import brief
from vortex_spectra.inputs.limits import MAX_CONFIG_BYTES
from vortex_spectra.io.printed_header import (
    LABEL,
    LONGEST_LABELS,
    PRINTED,
    InputNames,
    Labels,
    Layout,
    find_layout,
    is_capitalised,
    is_header,
    join_labels,
    line_labels,
    parse_labels,
    split_header,
)
from vortex_spectra.io.printed_number import (
    PrintedNumber,
    describe_ambiguous_comma,
    has_ambiguous_comma,
    parse_printed,
    without_footnote_mark,
)
from vortex_spectra.io.text_table import SPACES, Block, Line, parse_float, read_table

#: A cell that holds no value.
_NO_VALUE = re.compile(r"[-–—…×]*|\.\.\.|nan|n/?a|#n/a", re.IGNORECASE)


class Entry(NamedTuple):
    """One printed number."""

    number: PrintedNumber
    inputs: Labels
    line: int


def read_entries(
    path: str, inputs: Collection[str], results: Collection[str], has_quantity: bool
) -> list[Entry]:
    """Return the numbers of a printed table, row by row. An empty cell or a dash holds none.

    Args:
        path: The file.
        inputs: The columns of our table that a heading or a label may name.
        results: Our other columns, which the claim is not about. None may head the values.
        has_quantity: Whether the claim says what the values are. If not, no formula may head them.

    Raises:
        InputError: The table cannot be read in one way only. The message names the line.
    """
    names = InputNames(inputs, results, has_quantity)
    try:
        table = read_table(Path(path), MAX_CONFIG_BYTES, lambda x, n: is_header(x, n, names))
        cells = [x for block in table.blocks for x in _value_cells(block, table.delimiter, names)]
        if not cells:
            raise InputError("it has no printed number below its header")
        _require_one_decimal_mark(cells, table.delimiter)
        entries = [Entry(_parse_value(text, line), labels, line) for text, labels, line in cells]
        _require_distinct_inputs(entries)
    except OSError as error:
        raise InputError(f"Cannot read the printed table {path}: {error.strerror}.") from None
    except InputError as error:
        raise InputError(f"Cannot use the printed table {path}: {error}.") from None
    return entries


def _value_cells(
    block: Block, delimiter: str, names: InputNames
) -> Iterator[tuple[str, Labels, int]]:
    """Yield the text, the inputs and the line number of each value in a block."""
    header = block.header
    if header is None:
        raise InputError(
            f"it has no header. Name the columns of inputs, among {', '.join(names.inputs)}. Head "
            f"the paper's values '{PRINTED}', or several such columns as 'n=0', 'n=1'"
        )
    titles, header_rows, rows = split_header(block, header, delimiter)
    layout = find_layout(header_rows, rows, names)
    any_case = is_capitalised(header_rows, names)
    block_labels: Labels = {}
    row_inputs: Labels = {}
    for line in titles:
        pairs = [] if line.is_comment else line_labels(line)
        block_labels |= {names.require(name, line, any_case): x for name, x in pairs}
    for line in rows:
        pairs = line_labels(line)
        if line.is_comment:
            _require_idle_comment(line, header, names)
        elif pairs:
            block_labels |= {names.require(name, line, any_case): x for name, x in pairs}
            row_inputs = {}
        else:
            cells = _row_cells(line, layout, delimiter)
            row_inputs |= _row_inputs(cells, line, layout, names)
            for name in layout.inputs.values():
                if name not in row_inputs:
                    raise InputError(f"line {line.number} has no value for {name}")
            for i, labels in layout.values.items():
                if not _NO_VALUE.fullmatch(cells[i]):
                    yield cells[i], join_labels(line, block_labels, row_inputs, labels), line.number


def _require_idle_comment(line: Line, header: Line, names: InputNames) -> None:
    """Refuse a comment between the rows that may be meant to label those below it."""
    labels = [name for name, _ in LABEL.findall(line.text[:LONGEST_LABELS]) if names.find(name)]
    if labels and line.cells != header.cells:
        raise InputError(
            f"line {line.number} is a comment that sets {labels[0]}. If the rows below it are for "
            "that value, write the label on a line of its own, without the mark. If not, delete it"
        )


def _row_cells(line: Line, layout: Layout, delimiter: str) -> list[str]:
    """Return one cell for each column of the header."""
    cells, width = line.cells, len(layout.headings)
    if len({*cells}) == 1 and not parse_printed(cells[0]):
        # A note that spans the columns.
        cells = cells[:1]
    is_sound = not any(cells[width:])
    if delimiter == SPACES:
        # Spaces cannot show an empty cell. Only a remark at the end may have any number of words.
        used = max(*layout.inputs, *layout.values, 0) + 1
        has_remark = used < width and not any(map(parse_printed, cells[used : used + 1]))
        is_sound = len(cells) >= used if has_remark else len(cells) == width
    if not is_sound or (len(cells) == 1 and width > 1):
        raise InputError(
            f"line {line.number} has {len(cells)} fields, and its header {width}. Fill each cell, "
            "with a dash if it has no value. If the line is a note, start it with #"
        )
    return cells + [""] * (width - len(cells))


def _row_inputs(cells: list[str], line: Line, layout: Layout, names: InputNames) -> Labels:
    """Return the inputs that a row states. One that it leaves blank repeats the row above."""
    inputs: Labels = {}
    for i in range(len(layout.headings)):
        is_stub = i in layout.inputs or i < min(layout.values)
        pairs = parse_labels(cells[i]) if is_stub else []
        if pairs:
            inputs |= {names.require(name, line): value for name, value in pairs}
        elif i in layout.inputs and cells[i]:
            inputs[layout.inputs[i]] = without_footnote_mark(cells[i])
    has_values = any(cells[i] for i in layout.values)
    if not has_values and any(parse_float(x) is None and " " in x for x in inputs.values()):
        raise InputError(f"line {line.number} is no row. If it is a note, start it with #")
    return inputs


def _require_one_decimal_mark(cells: list[tuple[str, Labels, int]], delimiter: str) -> None:
    """Refuse a table in which a comma may be a decimal mark as well as part thousands."""
    texts = {x: line for text, labels, line in reversed(cells) for x in (text, *labels.values())}
    numbers = [text for text in texts if "," in text and "." not in text and parse_printed(text)]
    ambiguous = [text for text in numbers if has_ambiguous_comma(text)]
    values = {text for text, _, _ in cells}
    has_points = any(re.search(r"\.\d", text) for text in values)
    mixed = [text for text in numbers if text in values] or ambiguous
    if has_points and mixed:
        text = min(mixed, key=texts.__getitem__)
        raise InputError(
            f"line {texts[text]} is ambiguous, as the table has both decimal points and commas, as "
            f"in {text}. Write a decimal point, and no comma between thousands"
        )
    # Semicolons are the delimiter where the comma is the decimal mark.
    if ambiguous and delimiter != ";" and len(ambiguous) == len(numbers):
        text = min(ambiguous, key=texts.__getitem__)
        raise InputError(f"line {texts[text]} has {describe_ambiguous_comma(text)}")


def _parse_value(text: str, line: int) -> PrintedNumber:
    number = parse_printed(text)
    if number is None:
        hint = "Write its digits alone, as in 1.732, 1.732(2) or 1.732e-3"
        if text.endswith("%"):
            hint = "Write a percentage without its sign, and put the factor 100 into the quantity"
        elif "\ufffd" in text:
            hint = "Save the file as UTF-8"
        raise InputError(f"line {line} has {brief(text)}, which is not a number. {hint}")
    return number


def _require_distinct_inputs(entries: list[Entry]) -> None:
    """Refuse entries that state different inputs, and two values for the same inputs."""
    first_with: dict[frozenset[tuple[str, str]], Entry] = {}
    for entry in entries:
        for name in entry.inputs.keys() ^ entries[0].inputs.keys():
            lines = (entry, entries[0]) if name in entry.inputs else (entries[0], entry)
            raise InputError(
                f"{name} is stated for an entry in line {lines[0].line}, but not for one in line "
                f"{lines[1].line}. Give it for each block and each column"
            )
        first = first_with.setdefault(frozenset(entry.inputs.items()), entry)
        if first.number.value != entry.number.value:
            raise InputError(
                f"lines {first.line} and {entry.line} have different values for the same inputs. "
                "Add a column for the input that tells them apart"
            )
