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
from vortex_spectra.functions.formula import NAME
from vortex_spectra.inputs.checks import brief
from vortex_spectra.inputs.hints import spell_greek, unknown
from vortex_spectra.inputs.limits import MAX_CONFIG_BYTES
from vortex_spectra.io.printed_number import (
    PrintedNumber,
    describe_ambiguous_comma,
    has_ambiguous_comma,
    parse_printed,
    without_footnote_mark,
)
from vortex_spectra.io.text_table import SPACES, Block, Line, parse_float, read_table

#: The heading of a column of the paper's values.
PRINTED = "printed"
#: A longer text is not searched for labels, which would take a time quadratic in its length.
LONGEST_LABELS = 300

_LABEL = re.compile(rf"({NAME}) ?= ?((?:[-+] )?(?:[^\s,;=()]|\([^()=]*\))+(?:,\d+)?)[\s,;]*")
#: A symbol with its labels as arguments or as a subscript: E(n=0), E_n=0.
_LABELLED_SYMBOL = re.compile(r"[^=()]* ?\((.*=.*)\)|[A-Z]_([a-z]=.*)")
#: The corner of a table that names its rows and its columns: j\n.
_DIAGONAL = re.compile(rf"({NAME}) ?\\ ?({NAME})")
_PLAIN_START = re.compile(r"[-+]?\.?\d")
_NO_VALUE = re.compile(r"[-–—…×]*|\.\.\.|nan|n/?a|#n/a", re.IGNORECASE)

#: The values of some inputs as they are typed, by the names of our columns.
Labels = dict[str, str]


class Entry(NamedTuple):
    """One printed number."""

    number: PrintedNumber
    inputs: Labels
    line: int


class _Layout(NamedTuple):
    """What each column of a block holds, by its position. Any other holds remarks or labels."""

    inputs: dict[int, str]
    values: dict[int, Labels]
    headings: list[str]


class _Names:
    """Finds which of our columns a heading means."""

    def __init__(self, inputs: Collection[str], results: Collection[str]) -> None:
        self.inputs, self.results = inputs, results
        self._spelled = {spell_greek(name).replace("_", ""): name for name in inputs}

    def find(self, heading: str, any_case: bool = False) -> str | None:
        """Return the input that a heading names. Ω is never ω, and N is n only with `any_case`."""
        heading = re.sub(r"^['\"]|['\"]$|\^[a-z*†]$", "", heading).replace(" ", "_")
        if heading in self.inputs:
            return heading
        spelling = spell_greek(heading).replace("_", "")
        if spelling not in self._spelled and heading.isascii() and (any_case or len(heading) > 1):
            spelling = spelling.lower()
        return self._spelled.get(spelling)

    def require(self, heading: str, line: Line, any_case: bool = False) -> str:
        name = self.find(heading, any_case)
        if name is None:
            raise self.refusal(heading, line)
        return name

    def refusal(self, heading: str, line: Line) -> InputError:
        spelled = "" if heading.isascii() else f" ({spell_greek(heading)})"
        fault = unknown("input", heading, list(self.inputs))
        fault = fault.replace(brief(heading), brief(heading) + spelled, 1)
        return InputError(f"line {line.number} names an {fault}")


def read_entries(path: str, inputs: Collection[str], results: Collection[str] = ()) -> list[Entry]:
    """Return the numbers of a printed table, row by row. An empty cell or a dash holds none.

    Args:
        path: The file.
        inputs: The columns of our table that a heading or a label may name.
        results: Our other columns, which the claim is not about. None may head the values.

    Raises:
        InputError: The table cannot be read in one way only. The message names the line.
    """
    names = _Names(inputs, results)
    try:
        table = read_table(Path(path), MAX_CONFIG_BYTES, lambda x, n: _is_header(x, n, names))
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


def _parse_labels(cell: str) -> list[tuple[str, str]]:
    """Return the assignments in a cell that holds nothing else, as in "j=1/2, s=+1"."""
    if "=" not in cell or len(cell) > LONGEST_LABELS:
        return []
    symbol = _LABELLED_SYMBOL.fullmatch(cell)
    text = (symbol[1] or symbol[2]) if symbol else cell.removesuffix(":")
    return [] if _LABEL.sub("", text) else _LABEL.findall(text)


def _line_labels(line: Line) -> list[tuple[str, str]]:
    """Return the labels of a line that holds only labels, which then apply to all rows below."""
    if "=" not in line.text:
        return []
    cells = list(dict.fromkeys(filter(None, line.cells)))
    labels = [_parse_labels(cell) for cell in cells]
    pairs = [pair for cell_labels in labels for pair in cell_labels]
    return pairs if all(labels) and len(dict(pairs)) == len(pairs) else []


def _is_header(line: Line, width: int, names: _Names) -> bool:
    cells = line.cells
    if _PLAIN_START.match(cells[0]) or (len(cells) == 1 and width > 1):
        return False
    if any(_DIAGONAL.fullmatch(cell) for cell in cells):
        return line.has_number
    if any(cell.lower() == PRINTED for cell in cells):
        # A sentence may have the word too.
        return len(cells) <= width + 1 or not (width and cells[-1])
    if any(names.find(cell, any_case=True) for cell in cells):
        first = next(filter(None, cells))
        return bool(names.find(first, any_case=True) or any(map(_parse_labels, cells)))
    is_labelled = any(map(_parse_labels, cells[1:])) and not line.has_number
    return is_labelled and (not _line_labels(line) or (not cells[0] and len({*cells[1:]}) > 1))


def _value_cells(block: Block, delimiter: str, names: _Names) -> Iterator[tuple[str, Labels, int]]:
    """Yield the text, the inputs and the line number of each value in a block."""
    header = block.header
    if header is None:
        raise InputError(
            f"it has no header. Name the columns of inputs, among {', '.join(names.inputs)}. Head "
            f"the paper's values '{PRINTED}', or several such columns as 'n=0', 'n=1'"
        )
    titles, header_rows, rows = _split_header(block, header, delimiter)
    layout = _find_layout(header_rows, rows, names)
    any_case = _is_capitalised(header_rows, names)
    block_labels: Labels = {}
    row_inputs: Labels = {}
    for line in titles:
        pairs = [] if line.is_comment else _line_labels(line)
        block_labels |= {names.require(name, line, any_case): x for name, x in pairs}
    for line in rows:
        pairs = _line_labels(line)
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
                    yield cells[i], _join(line, block_labels, row_inputs, labels), line.number


def _split_header(
    block: Block, header: Line, delimiter: str
) -> tuple[list[Line], list[Line], list[Line]]:
    """Return the titles, the lines of a header that may have several, and the rows."""
    titles, header_rows, rows = list(block.titles), [header], block.rows
    while titles and _is_upper_header(titles[-1], header, delimiter):
        upper = titles.pop()
        header_rows.insert(0, _spread_over_columns(upper, header) if delimiter == SPACES else upper)
    for line in titles:
        _require_no_row(line)
    # One text without a digit, such as "Continued on next page", is a subheading.
    rows = [line for line in rows if len({*line.cells}) > 1 or not _is_words(line)]
    # A line of words or units directly below the header belongs to it.
    while rows and _is_words(rows[0]):
        if len(rows[0].cells) == len(header.cells):
            header_rows.append(rows[0])
        rows = rows[1:]
    return titles, [*header_rows[:-1], _with_named_values(header_rows[-1], rows)], rows


def _is_words(line: Line) -> bool:
    """Tell whether a line has neither a digit nor a label, and is no comment."""
    return not (line.is_comment or re.search(r"\d", line.text) or _line_labels(line))


def _require_no_row(line: Line) -> None:
    """Refuse a line above the header that is mostly numbers, and so more a row than a title."""
    cells = [cell for cell in line.cells if cell]
    numbers = [cell for cell in cells if parse_printed(cell)]
    if not line.is_comment and len(numbers) > max(1, len(cells) / 2):
        raise InputError(f"line {line.number} has numbers, but stands above the header")


def _with_named_values(header: Line, rows: list[Line]) -> Line:
    r"""Turn the bare values of a header into labels, where its corner says whose they are.

    They are values of n in `j\n 0 1 2`. They are so in `n 0 1 2` too, unless the rows start with
    numbers, which the n might name as well.
    """
    first = next((i for i, cell in enumerate(header.cells) if parse_printed(cell)), 0)
    if not first:
        return header
    *stubs, corner = header.cells[:first]
    diagonal = _DIAGONAL.fullmatch(corner)
    is_transposed = not stubs and not any(parse_printed(line.cells[0]) for line in rows)
    if not (corner and (diagonal or is_transposed)):
        return header
    of_rows, of_columns = diagonal.groups() if diagonal else ("", corner)
    labels = [f"{of_columns}={cell}" if cell else "" for cell in header.cells[first:]]
    return header._replace(cells=[*stubs, of_rows, *labels])


def _is_upper_header(line: Line, header: Line, delimiter: str) -> bool:
    """Tell whether the line above a header is a part of it, and no title."""
    if line.is_comment != header.is_comment or not any(line.cells[1:]):
        return False
    if _line_labels(line) and line.cells[0]:
        return False
    if delimiter == SPACES:
        return all(map(_parse_labels, line.cells))
    return len({*line.cells}) > 1 and not parse_printed(line.cells[0])


def _spread_over_columns(upper: Line, header: Line) -> Line:
    """Repeat each upper label over its columns, which text from a PDF does not show.

    That is certain only if the header repeats its own labels once for each upper one.
    """
    columns = [i for i, cell in enumerate(header.cells) if _parse_labels(cell)]
    labels, count = [header.cells[i] for i in columns], len(upper.cells)
    span = len(labels) // count
    if not span or (len(labels) != count and labels != labels[:span] * count):
        raise InputError(
            f"its header is ambiguous, as spaces do not show which columns the labels in line "
            f"{upper.number} are for. Give each column all its labels, as in 's=+1,n=0'"
        )
    cells = [""] * len(header.cells)
    for k, column in enumerate(columns):
        cells[column] = upper.cells[k // span]
    return upper._replace(cells=cells)


def _is_capitalised(header_rows: list[Line], names: _Names) -> bool:
    """Tell whether a header was put in capitals, so that N is our n and no symbol of the paper."""
    words = {word for line in header_rows for word in re.findall(NAME, line.text)}
    raised = {x for x in words if x not in names.inputs and x.isascii() and names.find(x, True)}
    return len(raised | (words & {PRINTED.upper()})) > 1 and all(x[0].isupper() for x in words)


def _find_layout(header_rows: list[Line], rows: list[Line], names: _Names) -> _Layout:
    """Sort the columns into inputs, values and remarks."""
    header, any_case = header_rows[-1], _is_capitalised(header_rows, names)
    grid = _header_grid(header_rows, names)
    layout = _Layout({}, {}, [])
    others = []
    for i, stack in enumerate(zip(*grid, strict=True)):
        words = [cell for cell in stack if cell and not _parse_labels(cell)]
        pairs = [pair for cell in dict.fromkeys(stack) for pair in _parse_labels(cell)]
        named = [name for word in words if (name := names.find(word, any_case))]
        layout.headings.append(words[-1] if words else "")
        if named and not _parse_labels(next(filter(None, reversed(stack)))):
            layout.inputs[i] = named[-1]
        elif pairs or PRINTED in map(str.lower, words):
            labels = [{names.require(name, header, any_case): x} for name, x in pairs]
            layout.values[i] = _join(header, *labels)
        elif _holds_numbers(rows, i, is_named=bool(words)):
            others.append(i)
    if not layout.values and len(others) == 1 and layout.headings[others[0]]:
        # The only column of numbers that is no input can only be the paper's values.
        layout.values[others.pop()] = {}
    _require_clear_layout(layout, others, header, names)
    return layout


def _header_grid(header_rows: list[Line], names: _Names) -> list[list[str]]:
    """Return the cells of a header, as rows of equal length in which each label has its name.

    A bare value takes the name that spans it from above or, as pandas writes it, the name on its
    left. An empty cell in an upper row continues the label on its left, as a merged cell does.
    """
    width = max(len(line.cells) for line in header_rows)
    grid = [line.cells + [""] * (width - len(line.cells)) for line in header_rows]
    lowest = grid[-1].copy()
    for k, (line, cells) in enumerate(zip(header_rows, grid, strict=True)):
        name_on_left = ""
        for i, cell in enumerate(cells):
            above = grid[k - 1][i] if k else ""
            is_bare = cell and (parse_printed(cell) or cell in ("positive", "negative"))
            if is_bare and names.find(above) and grid[k - 1].count(above) > 1:
                cells[i] = f"{above}={cell}"
            elif is_bare and name_on_left and k < len(grid) - 1 and not lowest[i]:
                cells[i] = f"{name_on_left}={cell}"
            elif is_bare and k == len(grid) - 1:
                raise InputError(
                    f"its header, in line {line.number}, has the bare value {cell}. Say which "
                    f"input it is for, as in n={cell}"
                )
            elif not cell and i and k < len(grid) - 1 and _parse_labels(cells[i - 1]):
                cells[i] = cells[i - 1] if any(row[i] for row in grid[k + 1 :]) else ""
            elif names.find(cell):
                name_on_left = cell
        _require_no_row(line._replace(cells=cells))
    return grid


def _holds_numbers(rows: list[Line], column: int, is_named: bool) -> bool:
    """Tell whether a column has numbers. An unnamed first one that counts the rows has none."""
    cells = [x.cells[column] for x in rows if column < len(x.cells) and not x.is_comment]
    if column == 0 and not is_named and all(map(str.isdecimal, cells)):
        return False
    return any(map(parse_printed, cells))


def _require_clear_layout(layout: _Layout, others: list[int], header: Line, names: _Names) -> None:
    place = f"its header, in line {header.number},"
    labels = [frozenset(x.items()) for x in layout.values.values()]
    if len({*layout.inputs.values()}) < len(layout.inputs) or len({*labels}) < len(labels):
        raise InputError(f"{place} names a column twice, or lacks an input that tells two apart")
    if not all(layout.headings[i] for i in others):
        raise InputError(f"{place} has no name for column {others[0] + 1}, which holds numbers")
    if not layout.values:
        raise InputError(
            f"{place} does not say which column has the paper's values. Head it '{PRINTED}', or "
            f"several such columns as 'n=0', 'n=1'. The inputs are {', '.join(names.inputs)}"
        )
    if others:
        refusal = names.refusal(layout.headings[others[0]], header)
        raise InputError(f"{refusal}. If the column is no input, delete it")
    for i in layout.values:
        if layout.headings[i] in names.results:
            raise InputError(
                f"{place} names {layout.headings[i]}, but the claim has another quantity"
            )


def _require_idle_comment(line: Line, header: Line, names: _Names) -> None:
    """Refuse a comment between the rows that may be meant to label those below it."""
    labels = [name for name, _ in _LABEL.findall(line.text[:LONGEST_LABELS]) if names.find(name)]
    if labels and line.cells != header.cells:
        raise InputError(
            f"line {line.number} is a comment that sets {labels[0]}. If the rows below it are for "
            "that value, write the label on a line of its own, without the mark. If not, delete it"
        )


def _row_cells(line: Line, layout: _Layout, delimiter: str) -> list[str]:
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


def _row_inputs(cells: list[str], line: Line, layout: _Layout, names: _Names) -> Labels:
    """Return the inputs that a row states. One that it leaves blank repeats the row above."""
    inputs: Labels = {}
    for i in range(len(layout.headings)):
        is_stub = i in layout.inputs or i < min(layout.values)
        pairs = _parse_labels(cells[i]) if is_stub else []
        if pairs:
            inputs |= {names.require(name, line): value for name, value in pairs}
        elif i in layout.inputs and cells[i]:
            inputs[layout.inputs[i]] = without_footnote_mark(cells[i])
    has_values = any(cells[i] for i in layout.values)
    if not has_values and any(parse_float(x) is None and " " in x for x in inputs.values()):
        raise InputError(f"line {line.number} is no row. If it is a note, start it with #")
    return inputs


def _join(line: Line, *parts: Labels) -> Labels:
    """Return the union of several sets of labels, which must name different inputs."""
    joined = {name: value for part in parts for name, value in part.items()}
    if len(joined) < sum(map(len, parts)):
        twice = next(name for name in joined if sum(name in part for part in parts) > 1)
        raise InputError(f"line {line.number} is ambiguous, as {twice} is stated twice for it")
    return joined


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
