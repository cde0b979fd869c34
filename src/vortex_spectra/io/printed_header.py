"""Work out from the header of a printed table which columns hold inputs, and which values.

An *input* is a column of our results that tells levels apart, such as omega, j or n. A *value* is a
number of the paper that is to be judged. A *label* sets an input, as `n=0` does. A column of values
is headed by labels or by the word `printed`, and a header may have several lines:

            s=+1        s=-1
    j    n=0   n=1   n=0   n=1

`printed_table.py` then reads the rows by the `Layout` that is found here.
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
#: A label such as j=1/2, k=sqrt(2) or omega=0,5, with any separator after it.
LABEL = re.compile(rf"({NAME}) ?= ?((?:[-+] )?(?:[^\s,;=()]|\([^()=]*\))+(?:,\d+)?)[\s,;]*")
#: A symbol with its labels as arguments or as a subscript: E(n=0), E_n=0.
_LABELLED_SYMBOL = re.compile(r"[^=()]* ?\((.*=.*)\)|[A-Z]_([a-z]=.*)")
#: The corner of a table that names the input of its rows and that of its columns: j\n.
_DIAGONAL = re.compile(rf"({NAME}) ?\\ ?({NAME})")
#: A cell that starts with a decimal number, whatever sign, bracket or unit it has.
_DECIMAL_START = re.compile(r"\W*\d+[.,]\d")
#: The values of some inputs as they are typed, by the names of our columns.
Labels = dict[str, str]


class Layout(NamedTuple):
    """What each column of a block holds, by its index. Any other holds remarks or labels."""

    #: The name of the input that a column holds.
    inputs: dict[int, str]
    #: The labels above a column of values.
    values: dict[int, Labels]
    #: For every column, the cells of the header that stand above it, from the top down.
    headings: list[list[str]]
    #: The lowest line of the header.
    header: Line


class InputNames:
    """The names of our inputs, which a table may write as Greek letters, in quotes or capitals."""

    def __init__(self, inputs: Collection[str]) -> None:
        self.inputs = list(inputs)
        self._by_spelling = {spell_greek(name).replace("_", ""): name for name in inputs}

    def find(self, heading: str) -> str | None:
        """Return the input that a heading names, or None. Ω is not ω, and N is not n."""
        without_quotes_or_footnote = re.sub(r"^['\"]|['\"]$|\^[a-z*†]$", "", heading)
        heading = without_quotes_or_footnote.replace(" ", "_")
        if heading in self.inputs:
            return heading
        spelling = spell_greek(heading).replace("_", "")
        if spelling not in self._by_spelling and heading.isascii() and len(heading) > 1:
            spelling = spelling.lower()
        return self._by_spelling.get(spelling)

    def find_in_any_case(self, heading: str) -> str | None:
        """Do as `find`, but take N for n if there is no input N."""
        return self.find(heading) or (self.find(heading.lower()) if heading.isascii() else None)

    def labels(self, pairs: list[tuple[str, str]], line: Line) -> Labels:
        """Return a line's pairs of name and value under our names, or refuse an unknown name."""
        labels = []
        for name, value in pairs:
            our_name = self.find(name)
            if our_name is None:
                raise InputError(self.describe_unknown(name, line))
            labels.append({our_name: value})
        return join_labels(line, *labels)

    def describe_unknown(self, heading: str, line: Line) -> str:
        """Word the refusal of a heading that names no input."""
        spelled = "" if heading.isascii() else f" ({spell_greek(heading)})"
        fault = unknown("input", heading, self.inputs)
        fault = fault.replace(brief(heading), brief(heading) + spelled, 1)
        return f"line {line.number} names an {fault}"


def parse_labels(cell: str) -> list[tuple[str, str]]:
    """Return the name and value of each label in a cell that has nothing else: "j=1/2, s=+1"."""
    if "=" not in cell or len(cell) > LONGEST_LABELS:
        return []
    symbol = _LABELLED_SYMBOL.fullmatch(cell)
    text = (symbol[1] or symbol[2]) if symbol else cell.removesuffix(":")
    return [] if LABEL.sub("", text) else LABEL.findall(text)


def line_labels(line: Line) -> list[tuple[str, str]]:
    """Return the labels of a line that holds only labels, with no input twice, or else []."""
    if "=" not in line.text:
        return []
    labels_by_cell = [parse_labels(cell) for cell in dict.fromkeys(line.cells) if cell]
    pairs = [pair for labels in labels_by_cell for pair in labels]
    return pairs if all(labels_by_cell) and len(dict(pairs)) == len(pairs) else []


def join_labels(line: Line, *parts: Labels) -> Labels:
    """Return the union of several sets of labels for a line, which must name different inputs."""
    joined = {name: value for part in parts for name, value in part.items()}
    if len(joined) < sum(map(len, parts)):
        twice = next(name for name in joined if sum(name in part for part in parts) > 1)
        raise InputError(f"line {line.number} is ambiguous, as {twice} is stated twice for it")
    return joined


def is_header(line: Line, width: int, names: InputNames) -> bool:
    """Tell whether a line is the header of a table whose rows have `width` cells."""
    cells = line.cells
    if re.match(r"[-+]?\.?\d", cells[0]) or (len(cells) == 1 and width > 1):
        return False
    if any(_DIAGONAL.fullmatch(cell) for cell in cells):
        return line.has_number
    if any(cell.lower() == PRINTED for cell in cells):
        is_sentence = len(cells) > width + 1 and cells[-1]
        return not is_sentence
    if any(map(names.find_in_any_case, cells)):
        # A title may name an input too. A header starts with one, has labels, or fits the rows.
        starts_with_input = names.find_in_any_case(next(filter(None, cells)))
        fits_rows = len(cells) == width and not line.has_number
        return bool(starts_with_input or fits_rows or any(map(parse_labels, cells)))
    # Labels alone are a header if they differ from column to column, and else a title.
    is_labelled = any(map(parse_labels, cells[1:])) and not line.has_number
    # "n=0 n=1" sets n twice, so it is no title. "j=1/2 s=1" is one, unless an empty cell leads.
    return is_labelled and (not line_labels(line) or (not cells[0] and len({*cells[1:]}) > 1))


def read_header(block: Block, delimiter: str, names: InputNames) -> tuple[Layout, list[Line]]:
    """Return the layout of a block, and the lines to read: titles such as j=1/2, then rows."""
    header = block.header
    if header is None:
        raise InputError(
            f"it has no header. Name the columns of inputs, among {', '.join(names.inputs)}. Head "
            f"the paper's values '{PRINTED}', or several such columns as 'n=0', 'n=1'"
        )
    titles, header_lines = list(block.titles), [header]
    while titles and _is_upper_header(titles[-1], header, delimiter):
        upper = titles.pop()
        if delimiter == SPACES:
            upper = _spread_over_columns(upper, header)
        header_lines.insert(0, upper)
    for line in titles:
        _require_no_row(line)
    # One text without a digit, such as "Continued on next page", is a subheading.
    rows = [line for line in block.rows if len({*line.cells}) > 1 or not _is_words(line)]
    # A line of words or units directly below the header belongs to it.
    while rows and _is_words(rows[0]):
        line = rows.pop(0)
        if len(line.cells) == len(header.cells):
            header_lines.append(line)
    header_lines[-1] = _with_labels_from_corner(header_lines[-1], rows)
    headings = _headings(_without_capitals(header_lines, names), names)
    labelling_titles = [line for line in titles if not line.is_comment and line_labels(line)]
    return _find_layout(headings, header_lines[-1], rows, names), labelling_titles + rows


def _is_words(line: Line) -> bool:
    """Tell whether a line has neither a digit nor a label, and is no comment."""
    return not (line.is_comment or line.has_digit or line_labels(line))


def _require_no_row(line: Line) -> None:
    """Refuse a line above the header that is mostly numbers, and so more a row than a title."""
    cells = [cell for cell in line.cells if cell]
    numbers = [cell for cell in cells if parse_printed(cell)]
    if not line.is_comment and len(numbers) > max(1, len(cells) / 2):
        raise InputError(f"line {line.number} has numbers, but stands above the header")


def _is_upper_header(line: Line, header: Line, delimiter: str) -> bool:
    """Tell whether the line above a header is a part of it, and no title."""
    if line.is_comment != header.is_comment or not any(line.cells[1:]):
        return False
    # Labels such as "j=1/2, s=1" that start in the first column are a title for all the rows.
    if line_labels(line) and line.cells[0]:
        return False
    # Spaces would split any title into cells, so only a line of labels counts.
    if delimiter == SPACES:
        return all(map(parse_labels, line.cells))
    # One text in every cell is a merged title, and a line that starts with a number is a row.
    return len({*line.cells}) > 1 and not parse_printed(line.cells[0])


def _spread_over_columns(upper: Line, header: Line) -> Line:
    """Repeat each upper label over the columns that it spans, which text from a PDF does not show.

    That is certain only if the header repeats its labels once for each upper one.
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


def _with_labels_from_corner(header: Line, rows: list[Line]) -> Line:
    r"""Turn the header `j\n 0 1 2` into `j n=0 n=1 n=2`.

    In `n 0 1 2` too the numbers are values of n, unless the rows start with numbers, which the n
    might name as well.
    """
    first_number = next((i for i, cell in enumerate(header.cells) if parse_printed(cell)), 0)
    if not first_number:
        return header
    *leading, corner = header.cells[:first_number]
    diagonal = _DIAGONAL.fullmatch(corner)
    is_transposed = not leading and not any(parse_printed(line.cells[0]) for line in rows)
    if not (corner and (diagonal or is_transposed)):
        return header
    row_input, column_input = diagonal.groups() if diagonal else ("", corner)
    labels = [f"{column_input}={cell}" if cell else "" for cell in header.cells[first_number:]]
    return header._replace(cells=[*leading, row_input, *labels])


def _without_capitals(header_lines: list[Line], names: InputNames) -> list[Line]:
    """Restore our names in a header that was put in capitals. A lone capital, as N, stays."""
    words = {word for line in header_lines for word in re.findall(NAME, line.text)}
    capitals = {x for x in words if x not in names.inputs and x.isascii() and names.find(x.lower())}
    if len(capitals | (words & {PRINTED.upper()})) < 2 or not all(x[0].isupper() for x in words):
        return header_lines

    def lowered(cell: str) -> str:
        return re.sub(NAME, lambda word: word[0].lower() if word[0] in capitals else word[0], cell)

    return [line._replace(cells=list(map(lowered, line.cells))) for line in header_lines]


def _headings(header_lines: list[Line], names: InputNames) -> list[list[str]]:
    """Return the cells above each column, from the top down, with each label written in full.

    A bare value takes the name that spans it from above or, as pandas writes it, the name on its
    left. An empty cell in an upper line continues the label on its left, as a merged cell does.
    """
    width = max(len(line.cells) for line in header_lines)
    grid = [line.cells + [""] * (width - len(line.cells)) for line in header_lines]
    for k, (line, cells) in enumerate(zip(header_lines, grid, strict=True)):
        is_lowest = k == len(grid) - 1
        name_on_left = ""
        for i, cell in enumerate(cells):
            above = grid[k - 1][i] if k else ""
            is_bare = cell and (parse_printed(cell) or cell in ("positive", "negative"))
            if is_bare and names.find(above) and grid[k - 1].count(above) > 1:
                cells[i] = f"{above}={cell}"
            elif is_bare and is_lowest:
                raise InputError(
                    f"its header, in line {line.number}, has the bare value {cell}. Say which "
                    f"input it is for, as in n={cell}"
                )
            elif is_bare and name_on_left and not grid[-1][i]:
                cells[i] = f"{name_on_left}={cell}"
            elif not cell and i and parse_labels(cells[i - 1]):
                cells[i] = cells[i - 1] if any(lower[i] for lower in grid[k + 1 :]) else ""
            elif names.find(cell):
                name_on_left = cell
        _require_no_row(line._replace(cells=cells))
    return [[cell for cell in column if cell] for column in zip(*grid, strict=True)]


def _find_layout(
    headings: list[list[str]], header: Line, rows: list[Line], names: InputNames
) -> Layout:
    """Sort the columns into inputs, values and remarks, or refuse a header that leaves doubt."""
    layout = Layout({}, {}, headings, header)
    # The columns of numbers that are neither inputs nor headed as values.
    unexplained = []
    for i, cells in enumerate(headings):
        inputs = [name for cell in cells if (name := names.find(cell))]
        pairs = [pair for cell in dict.fromkeys(cells) for pair in parse_labels(cell)]
        if inputs and not parse_labels(cells[-1]):
            layout.inputs[i] = inputs[-1]
        elif pairs or PRINTED in map(str.lower, cells):
            layout.values[i] = names.labels(pairs, header)
        elif _holds_numbers(rows, i, is_named=bool(cells)):
            unexplained.append(i)

    place = f"its header, in line {header.number},"
    distinct_labels = {frozenset(labels.items()) for labels in layout.values.values()}
    distinct_count = len({*layout.inputs.values()}) + len(distinct_labels)
    if distinct_count < len(layout.inputs) + len(layout.values):
        raise InputError(f"{place} names a column twice, or lacks an input that tells two apart")
    for i in unexplained:
        if not headings[i]:
            raise InputError(f"{place} has no name for column {i + 1}, which holds numbers")
    if layout.values and unexplained:
        fault = names.describe_unknown(headings[unexplained[0]][-1], header)
        raise InputError(f"{fault}. If the column is no input, delete it")
    if not layout.values and len(unexplained) != 1:
        candidates = " or ".join(brief(headings[i][-1]) for i in unexplained[:3])
        raise InputError(
            f"{place} does not say which column has the paper's values"
            f"{': ' + candidates if candidates else ''}. Head it '{PRINTED}', or "
            f"several such columns as 'n=0', 'n=1'. The inputs are {', '.join(names.inputs)}"
        )
    # The only column of numbers that is no input can only be the paper's values.
    return layout if layout.values else layout._replace(values={unexplained[0]: {}})


def _holds_numbers(rows: list[Line], column: int, is_named: bool) -> bool:
    """Tell whether a column has numbers. An unnamed first one that counts the rows has none."""
    cells = [x.cells[column] for x in rows if column < len(x.cells) and not x.is_comment]
    if column == 0 and not is_named and all(map(str.isdecimal, cells)):
        return False
    return any(parse_printed(cell) or _DECIMAL_START.match(cell) for cell in cells)
