"""Read a table that a paper prints, as a list of numbers, each with the inputs that it is for.

An *input* is a column of our results that tells levels apart, such as omega, j or n. A number gets
its inputs from its row, and from *labels*: assignments such as `n=0` in its column's heading, in a
title, or on a line of their own between the rows. Every line below the header that has a digit is
read or refused. `judging/` then holds each number against our level with those inputs.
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
    InputNames,
    Labels,
    Layout,
    is_header,
    join_labels,
    line_labels,
    parse_labels,
    read_header,
)
from vortex_spectra.io.printed_number import (
    PrintedNumber,
    describe_ambiguous_comma,
    has_ambiguous_comma,
    parse_printed,
    without_footnote_mark,
)
from vortex_spectra.io.text_table import SPACES, Line, read_table, split_blocks

#: A cell that holds no value.
_NO_VALUE = re.compile(r"[-–—…×]*|\.\.\.|nan|n/?a|#n/a", re.IGNORECASE)
#: A heading that is a formula: -E, |E|, E^2, E×10^3, E/M or E_n-M.
_FORMULA = re.compile(r"^[-–|] ?[^\W\d]|\^2|10\^|\b[A-Zε](?:_\S+?)? ?[-–+/] ?[^\W\d]\b")


class Entry(NamedTuple):
    """One printed number, with its inputs and the number of its line."""

    number: PrintedNumber
    inputs: Labels
    line: int


class _Cell(NamedTuple):
    """An `Entry` whose number is still text."""

    text: str
    inputs: Labels
    line: int


def read_entries(
    path: str, inputs: Collection[str], other_results: Collection[str], has_quantity: bool
) -> list[Entry]:
    """Return the numbers of a printed table, row by row. An empty cell or a dash holds none.

    Args:
        path: The file.
        inputs: The columns of our table that a heading or a label may name.
        other_results: The columns of our results that the claim is not about.
        has_quantity: Whether the claim says what the values are, with its key `quantity`.

    Raises:
        InputError: The table cannot be read in one way only. The message names the line.
    """
    names = InputNames(inputs)
    try:
        table = read_table(Path(path), MAX_CONFIG_BYTES)
        cells: list[_Cell] = []
        for block in split_blocks(table, lambda line: is_header(line, table.width, names)):
            layout, lines = read_header(block, table.delimiter, names)
            _require_claimed_quantity(layout, other_results, has_quantity)
            cells += _value_cells(lines, layout, table.delimiter, names)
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


def _require_claimed_quantity(
    layout: Layout, other_results: Collection[str], has_quantity: bool
) -> None:
    """Refuse values headed as `shift` or as -E, which would otherwise be held against E itself."""
    place = f"its header, in line {layout.header.number},"
    for heading in (heading for i in layout.values for heading in layout.headings[i]):
        if heading in other_results:
            raise InputError(f"{place} names {heading}, but the claim has another quantity")
        if not has_quantity and _FORMULA.search(LABEL.sub("", heading[:LONGEST_LABELS])):
            raise InputError(
                f"{place} has {brief(heading)} above the values. Say what they are with the "
                "claim's key quantity"
            )


def _value_cells(
    lines: list[Line], layout: Layout, delimiter: str, names: InputNames
) -> Iterator[_Cell]:
    """Yield each cell that holds a value, from the rows and the lines of labels of one block."""
    # These come from lines of labels, and hold until the next such line sets them anew.
    block_labels: Labels = {}
    # An input that a row leaves blank keeps its value from the row above.
    row_inputs: Labels = {}
    for line in lines:
        if line.is_comment:
            _require_no_label(line, layout.header, names)
        elif pairs := line_labels(line):
            block_labels |= names.labels(pairs, line)
            row_inputs = {}
        else:
            cells = _row_cells(line, layout, delimiter)
            row_inputs |= _row_inputs(cells, line, layout, names)
            for name in layout.inputs.values():
                if name not in row_inputs:
                    raise InputError(f"line {line.number} has no value for {name}")
            for i, column_labels in layout.values.items():
                if not _NO_VALUE.fullmatch(cells[i]):
                    labels = join_labels(line, block_labels, row_inputs, column_labels)
                    yield _Cell(cells[i], labels, line.number)


def _require_no_label(comment: Line, header: Line, names: InputNames) -> None:
    """Refuse a comment between the rows that may be meant to label the rows below it."""
    labelled = [x for x, _ in LABEL.findall(comment.text[:LONGEST_LABELS]) if names.find(x)]
    if labelled and comment.cells != header.cells:
        raise InputError(
            f"line {comment.number} is a comment that sets {labelled[0]}. If the rows below it are "
            "for that value, write the label on a line of its own, without the mark. If not, "
            "delete it"
        )


def _row_cells(line: Line, layout: Layout, delimiter: str) -> list[str]:
    """Return one cell for each column of the header, or refuse a row that does not fit it."""
    cells, width = line.cells, len(layout.headings)
    if len({*cells}) == 1 and not parse_printed(cells[0]):
        # A note that spans the columns.
        cells = cells[:1]
    fits_header = not any(cells[width:])
    if delimiter == SPACES:
        # Spaces cannot show an empty cell. Only a remark at the end may have any number of words.
        # The columns up to the last input or value must be there.
        needed = max(*layout.inputs, *layout.values, 0) + 1
        has_remark = needed < width and not any(map(parse_printed, cells[needed : needed + 1]))
        fits_header = len(cells) >= needed if has_remark else len(cells) == width
    if not fits_header or (len(cells) == 1 and width > 1):
        raise InputError(
            f"line {line.number} has {len(cells)} fields, and its header {width}. Fill each cell, "
            "with a dash if it has no value. If the line is a note, start it with #"
        )
    return cells + [""] * (width - len(cells))


def _row_inputs(cells: list[str], line: Line, layout: Layout, names: InputNames) -> Labels:
    """Return the inputs that a row states: in their columns, or as labels left of the values."""
    inputs: Labels = {}
    first_value = min(layout.values)
    for i, cell in enumerate(cells[: len(layout.headings)]):
        if (i in layout.inputs or i < first_value) and (pairs := parse_labels(cell)):
            inputs |= names.labels(pairs, line)
        elif i in layout.inputs and cell:
            inputs[layout.inputs[i]] = without_footnote_mark(cell)
    has_values = any(cells[i] for i in layout.values)
    if not has_values and any(" " in text for text in inputs.values()):
        raise InputError(f"line {line.number} is no row. If it is a note, start it with #")
    return inputs


def _require_one_decimal_mark(cells: list[_Cell], delimiter: str) -> None:
    """Refuse a table in which a comma may be a decimal mark as well as part thousands."""
    # The first line in which each value or input stands.
    lines: dict[str, int] = {}
    for cell in cells:
        for text in (cell.text, *cell.inputs.values()):
            lines.setdefault(text, cell.line)
    with_comma = [text for text in lines if "," in text and "." not in text and parse_printed(text)]
    ambiguous = [text for text in with_comma if has_ambiguous_comma(text)]
    values = {cell.text for cell in cells}
    suspects = [text for text in with_comma if text in values] or ambiguous
    if suspects and any(re.search(r"\.\d", text) for text in values):
        raise InputError(
            f"line {lines[suspects[0]]} is ambiguous, as the table has both decimal points and "
            f"commas, as in {suspects[0]}. Write a decimal point, and no comma between thousands"
        )
    # One clear decimal comma settles the rest. So do semicolons, the delimiter that goes with it.
    if ambiguous and ambiguous == with_comma and delimiter != ";":
        raise InputError(f"line {lines[ambiguous[0]]} has {describe_ambiguous_comma(ambiguous[0])}")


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
    first_by_inputs: dict[frozenset[tuple[str, str]], Entry] = {}
    for entry in entries:
        if unshared := entry.inputs.keys() ^ entries[0].inputs.keys():
            name = min(unshared)
            stating, lacking = (entry, entries[0]) if name in entry.inputs else (entries[0], entry)
            raise InputError(
                f"{name} is stated for an entry in line {stating.line}, but not for one in line "
                f"{lacking.line}. Give it for each block and each column"
            )
        first = first_by_inputs.setdefault(frozenset(entry.inputs.items()), entry)
        if first.number.value != entry.number.value:
            raise InputError(
                f"lines {first.line} and {entry.line} have different values for the same inputs. "
                "Add a column for the input that tells them apart"
            )
