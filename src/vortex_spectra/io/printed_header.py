"""Work out from the header of a printed table which columns hold inputs, and which values.

A header may have several lines. A column of values is headed by *labels*, such as `n=0`, or by the
word `printed`. `printed_table.py` then reads the rows by the `Layout` that is found here.
"""

import re
from collections.abc import Collection
from typing import NamedTuple

from vortex_spectra.errors import InputError
from vortex_spectra.functions.formula import NAME
from vortex_spectra.inputs.checks import brief
from vortex_spectra.inputs.hints import spell_greek, unknown
from vortex_spectra.io.printed_number import parse_printed
from vortex_spectra.io.text_table import SPACES, Block, Line

#: The heading of a column of the paper's values.
PRINTED = "printed"
#: A longer text is not searched for labels, which would take a time quadratic in its length.
LONGEST_LABELS = 300
#: An assignment such as j=1/2, k=sqrt(2) or omega=0,5, with any separator after it.
LABEL = re.compile(rf"({NAME}) ?= ?((?:[-+] )?(?:[^\s,;=()]|\([^()=]*\))+(?:,\d+)?)[\s,;]*")
#: A symbol with its labels as arguments or as a subscript: E(n=0), E_n=0.
_LABELLED_SYMBOL = re.compile(r"[^=()]* ?\((.*=.*)\)|[A-Z]_([a-z]=.*)")
#: The corner of a table that names its rows and its columns: j\n.
_DIAGONAL = re.compile(rf"({NAME}) ?\\ ?({NAME})")
#: A heading that is a formula: -E, |E|, E^2, E×10^3, E/M or E_n-M.
_FORMULA = re.compile(r"^[-–|] ?[^\W\d]|\^2|10\^|\b[A-Zε](?:_\S+?)? ?[-–+/] ?[^\W\d]\b")
#: A cell that starts with a decimal number, whatever sign, bracket or unit it has.
_DECIMAL_START = re.compile(r"\W*\d+[.,]\d")
_PLAIN_START = re.compile(r"[-+]?\.?\d")
#: The values of some inputs as they are typed, by the names of our columns.
Labels = dict[str, str]


class Layout(NamedTuple):
    """What each column of a block holds, by its position. Any other holds remarks or labels."""

    inputs: dict[int, str]
    values: dict[int, Labels]
    headings: list[str]


class InputNames:
    """Finds which of our columns a heading means. `read_entries` describes the arguments."""

    def __init__(
        self, inputs: Collection[str], results: Collection[str], has_quantity: bool
    ) -> None:
        self.inputs, self.results, self.has_quantity = inputs, results, has_quantity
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
        """Return the input that a heading in this line names, or refuse it."""
        name = self.find(heading, any_case)
        if name is None:
            raise self.refusal(heading, line)
        return name

    def refusal(self, heading: str, line: Line) -> InputError:
        """Return the error for a heading that names no input."""
        spelled = "" if heading.isascii() else f" ({spell_greek(heading)})"
        fault = unknown("input", heading, list(self.inputs))
        fault = fault.replace(brief(heading), brief(heading) + spelled, 1)
        return InputError(f"line {line.number} names an {fault}")


def parse_labels(cell: str) -> list[tuple[str, str]]:
    """Return the assignments in a cell that holds nothing else, as in "j=1/2, s=+1"."""
    if "=" not in cell or len(cell) > LONGEST_LABELS:
        return []
    symbol = _LABELLED_SYMBOL.fullmatch(cell)
    text = (symbol[1] or symbol[2]) if symbol else cell.removesuffix(":")
    return [] if LABEL.sub("", text) else LABEL.findall(text)


def line_labels(line: Line) -> list[tuple[str, str]]:
    """Return the labels of a line that holds only labels, which then apply to all rows below."""
    if "=" not in line.text:
        return []
    cells = list(dict.fromkeys(filter(None, line.cells)))
    labels = [parse_labels(cell) for cell in cells]
    pairs = [pair for cell_labels in labels for pair in cell_labels]
    return pairs if all(labels) and len(dict(pairs)) == len(pairs) else []


def is_header(line: Line, width: int, names: InputNames) -> bool:
    """Tell whether a line names an input, has the word `printed`, or labels several columns."""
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
        # Its first column may be one of remarks, such as "State".
        is_full = len(cells) == width and not line.has_number
        return bool(is_full or names.find(first, any_case=True) or any(map(parse_labels, cells)))
    is_labelled = any(map(parse_labels, cells[1:])) and not line.has_number
    return is_labelled and (not line_labels(line) or (not cells[0] and len({*cells[1:]}) > 1))


def split_header(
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
    return not (line.is_comment or re.search(r"\d", line.text) or line_labels(line))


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
    if line_labels(line) and line.cells[0]:
        return False
    if delimiter == SPACES:
        return all(map(parse_labels, line.cells))
    return len({*line.cells}) > 1 and not parse_printed(line.cells[0])


def _spread_over_columns(upper: Line, header: Line) -> Line:
    """Repeat each upper label over its columns, which text from a PDF does not show.

    That is certain only if the header repeats its own labels once for each upper one.
    """
    columns = [i for i, cell in enumerate(header.cells) if parse_labels(cell)]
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


def is_capitalised(header_rows: list[Line], names: InputNames) -> bool:
    """Tell whether a header was put in capitals, so that N is our n and no symbol of the paper."""
    words = {word for line in header_rows for word in re.findall(NAME, line.text)}
    raised = {x for x in words if x not in names.inputs and x.isascii() and names.find(x, True)}
    return len(raised | (words & {PRINTED.upper()})) > 1 and all(x[0].isupper() for x in words)


def find_layout(header_rows: list[Line], rows: list[Line], names: InputNames) -> Layout:
    """Sort the columns into inputs, values and remarks."""
    header, any_case = header_rows[-1], is_capitalised(header_rows, names)
    grid = _header_grid(header_rows, names)
    layout = Layout({}, {}, [])
    others = []
    for i, stack in enumerate(zip(*grid, strict=True)):
        words = [cell for cell in stack if cell and not parse_labels(cell)]
        pairs = [pair for cell in dict.fromkeys(stack) for pair in parse_labels(cell)]
        named = [name for word in words if (name := names.find(word, any_case))]
        layout.headings.append(words[-1] if words else "")
        if named and not parse_labels(next(filter(None, reversed(stack)))):
            layout.inputs[i] = named[-1]
        elif pairs or PRINTED in map(str.lower, words):
            labels = [{names.require(name, header, any_case): x} for name, x in pairs]
            layout.values[i] = join_labels(header, *labels)
        elif _holds_numbers(rows, i, is_named=bool(words)):
            others.append(i)
    if not layout.values and len(others) == 1 and layout.headings[others[0]]:
        # The only column of numbers that is no input can only be the paper's values.
        layout.values[others.pop()] = {}
    _require_clear_layout(layout, others, header, names)
    if not names.has_quantity:
        _require_no_formula([cells[i] for cells in grid for i in layout.values], header)
    return layout


def _header_grid(header_rows: list[Line], names: InputNames) -> list[list[str]]:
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
            elif not cell and i and k < len(grid) - 1 and parse_labels(cells[i - 1]):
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
    return any(parse_printed(cell) or _DECIMAL_START.match(cell) for cell in cells)


def _require_no_formula(headings: list[str], header: Line) -> None:
    """Refuse values headed as -E or E/M, which would otherwise be held against E itself."""
    for heading in headings:
        if _FORMULA.search(LABEL.sub("", heading[:LONGEST_LABELS])):
            raise InputError(
                f"its header, in line {header.number}, has {brief(heading)} above the values. Say "
                "what they are with the claim's key quantity"
            )


def _require_clear_layout(
    layout: Layout, others: list[int], header: Line, names: InputNames
) -> None:
    place = f"its header, in line {header.number},"
    labels = [frozenset(x.items()) for x in layout.values.values()]
    if len({*layout.inputs.values()}) < len(layout.inputs) or len({*labels}) < len(labels):
        raise InputError(f"{place} names a column twice, or lacks an input that tells two apart")
    if not all(layout.headings[i] for i in others):
        raise InputError(f"{place} has no name for column {others[0] + 1}, which holds numbers")
    if not layout.values:
        candidates = " or ".join(brief(layout.headings[i]) for i in others[:3])
        raise InputError(
            f"{place} does not say which column has the paper's values"
            f"{': ' + candidates if others else ''}. Head it '{PRINTED}', or "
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


def join_labels(line: Line, *parts: Labels) -> Labels:
    """Return the union of several sets of labels, which must name different inputs."""
    joined = {name: value for part in parts for name, value in part.items()}
    if len(joined) < sum(map(len, parts)):
        twice = next(name for name in joined if sum(name in part for part in parts) > 1)
        raise InputError(f"line {line.number} is ambiguous, as {twice} is stated twice for it")
    return joined
