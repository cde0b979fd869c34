"""The one reader of text tables: from a file to headers and cells with their line numbers.

`read_table` knows how tables are saved: delimiters, comments and markup. It does not know what they
mean. Its two users are `backgrounds/table/columns.py`, for a tabulated metric, and
`printed_table.py`, for a paper's table. Each tells `split_blocks` which lines are headers, and must
then use or refuse every row.
"""

import csv
import re
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from vortex_spectra.errors import InputError
from vortex_spectra.inputs.limits import MAX_LINE, MAX_TABLE_ROWS
from vortex_spectra.io.files import read_text
from vortex_spectra.io.markup import latex_rows, plain_text

#: The delimiter that stands for any run of white space.
SPACES = " "
WORKBOOK_SUFFIXES = (".xlsx", ".xls", ".ods", ".zip")
#: Room for a blank line after each row, and for titles and comments.
MAX_LINES = 2 * MAX_TABLE_ROWS + 100_000
#: The delimiter and the number of columns are taken from about this many lines.
SAMPLE_SIZE = 50

#: The start of a comment. A spreadsheet's error values start with # too, but are cells.
_COMMENT = re.compile(r'\s*+"?(?!#(?:N/A|DIV/0!|NUM!|VALUE!|REF!|NAME\?))(?:[#%!]|//|\(\*)+')
#: A comment after a row, as in "1.7 % note". In "1.7 % , 2.5" the sign belongs to a cell.
_TRAILING_COMMENT = re.compile(r"\s[#!%]\s++[^,;|].*|\s[#%][a-zA-Z]++(?:\s.*)?$")
_STARTS_AS_NUMBER = re.compile(r"\(?[-+–]? ?[.,]?\d")
#: Control characters that no text holds.
_BINARY = re.compile(r"[\0-\x08\x0e-\x19\x1c-\x1f]")
#: The start of a list of lists from Mathematica or Python, with any "name =" before it.
_NESTED_LIST = re.compile(r"^[\w =]{0,40}(\{\s{0,40}\{|\[\s{0,40}\[)", re.MULTILINE)


class Line(NamedTuple):
    """A line that is not blank."""

    #: Its place in the file, from 1.
    number: int
    #: Its text, without the mark of a comment.
    text: str
    cells: list[str]
    is_comment: bool = False

    @property
    def numeric_cells(self) -> int:
        """The count of its cells that start as a number does. A comment has none."""
        return 0 if self.is_comment else sum(1 for x in self.cells if _STARTS_AS_NUMBER.match(x))

    @property
    def has_number(self) -> bool:
        """Whether it is no comment, and one of its cells starts as a number does."""
        return not self.is_comment and any(map(_STARTS_AS_NUMBER.match, self.cells))

    @property
    def has_digit(self) -> bool:
        """Whether a digit stands anywhere in its text."""
        return re.search(r"\d", self.text) is not None

    def is_row(self, width: int) -> bool:
        """Tell a row of a table of `width` columns, even a damaged one, from a title."""
        if self.has_number and len(self.cells) == width and _STARTS_AS_NUMBER.match(self.cells[0]):
            return True
        return self.numeric_cells > max(1, sum(map(bool, self.cells)) / 2)


class TextTable(NamedTuple):
    """The content of a file."""

    lines: list[Line]
    delimiter: str
    #: The number of cells in the lines that hold most of the numbers.
    width: int


class Block(NamedTuple):
    """A header with the lines above and below it. Both lists include comments."""

    titles: list[Line]
    header: Line | None
    rows: list[Line]


def read_table(path: Path, max_bytes: int) -> TextTable:
    """Read a table of delimited text, Markdown or LaTeX, which may be packed as .gz.

    Raises:
        InputError: The file is no text, is larger than `max_bytes`, or has no numbers. The message
            is a clause, as "it is a binary file", before which the caller names the file.
        OSError: The file cannot be opened.
    """
    if path.suffix.lower() in WORKBOOK_SUFFIXES:
        raise InputError("it is a workbook or an archive. Save the table as CSV")
    texts = _split_lines(read_text(path, max_bytes))
    delimiter = _find_delimiter(texts)
    if delimiter == "&":
        lines = [Line(i, " & ".join(cells), cells) for i, cells in latex_rows(texts)]
    else:
        lines = [_parse_line(i, text, delimiter) for i, text in enumerate(texts, start=1)]
    # Blank lines, and rules that are drawn with dashes, have no letter or digit.
    lines = [line for line in lines if re.search(r"[^\W_]", line.text)]
    with_numbers = [line for line in lines if line.has_number]
    if not with_numbers:
        raise InputError("it holds no rows of numbers")
    numbers_by_width: Counter[int] = Counter()
    for line in with_numbers[:: len(with_numbers) // SAMPLE_SIZE + 1]:
        numbers_by_width[len(line.cells)] += line.numeric_cells
    return TextTable(lines, delimiter, numbers_by_width.most_common(1)[0][0])


def split_blocks(table: TextTable, is_header: Callable[[Line], bool]) -> list[Block]:
    """Divide a table into blocks, each with the last header above a run of rows.

    A comment is a header only if the first rows have no other. Comments and lines without a digit
    at the end of the file are left out.

    Returns:
        At least one block. If no line is a header, there is one, whose `header` is None.
    """
    lines = list(table.lines)
    while lines[-1].is_comment or not lines[-1].has_digit:
        lines.pop()
    last_numbers = next(i for i in reversed(range(len(lines))) if lines[i].has_number)
    blocks = [Block([], None, [])]
    for i, line in enumerate(lines):
        first_header = blocks[0].header
        is_eligible = not line.is_comment or first_header is None or first_header.is_comment
        if i < last_numbers and is_eligible and is_header(line):
            blocks.append(Block(_pop_titles(blocks, table.width), line, []))
        else:
            blocks[-1].rows.append(line)
    if blocks[0].header:
        return blocks
    first_row = next((i for i, line in enumerate(lines) if line.is_row(table.width)), len(lines))
    return [Block(lines[:first_row], None, lines[first_row:])]


def _pop_titles(blocks: list[Block], width: int) -> list[Line]:
    """Take the lines that belong above a new header off the end of `blocks`, and return them."""
    titles, header, rows = blocks[-1]
    if header is None or not any(line.has_number for line in rows):
        blocks.pop()
        return [*titles, *filter(None, [header]), *rows]
    # A title that has a number, such as "Table 2", is known by being repeated on each page.
    repeated = {line.text for line in blocks[0].titles}
    popped = []
    while rows and (not _may_hold_data(rows[-1], width) or rows[-1].text in repeated):
        popped.append(rows.pop())
    return popped[::-1]


def _may_hold_data(line: Line, width: int) -> bool:
    """Tell whether a line has a number, or fills the table and has a damaged one such as ~1.7."""
    is_full = not line.is_comment and len(line.cells) == width
    has_decimals = any(re.search(r"\d[.,]\d", cell) for cell in line.cells if "=" not in cell)
    return line.has_number or (is_full and has_decimals)


def _split_lines(text: str) -> list[str]:
    """Split a file's text into lines, and refuse one that is binary or past a limit."""
    if _BINARY.search(text[:MAX_LINE]):
        raise InputError(
            "it is a binary file. Save it as text, or let its name end as its format demands, "
            "such as in .gz"
        )
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    opening = _NESTED_LIST.search(text[:MAX_LINE])
    if opening and "&" not in text:
        # Each inner list becomes a line.
        rows = re.sub(r"[}\]] *+,?", "\n", text[opening.start(1) :].replace("\n", " "))
        text = text[: opening.start()] + re.sub(r"[{\[]", "", rows)
    row_count = sum(1 for _ in re.finditer(r'^[ \t"]*+[-+.\d]', text, re.MULTILINE))
    if row_count > MAX_TABLE_ROWS or text.count("\n") > MAX_LINES:
        raise InputError(f"it is longer than the limit of {MAX_TABLE_ROWS:,} rows")
    lines = text.split("\n")
    for number, line in enumerate(lines, start=1):
        if len(line) > MAX_LINE:
            raise InputError(f"line {number} is longer than the limit of {MAX_LINE:,} characters")
    return lines


def _find_delimiter(texts: list[str]) -> str:
    """Return the delimiter that most lines of numbers have. That of LaTeX is &."""
    if any("&" in text and "\\\\" in text and not _COMMENT.match(text) for text in texts):
        return "&"
    texts = [x for x in texts if re.search(r"\d", x) and not _COMMENT.match(x)]
    sample = [_TRAILING_COMMENT.sub("", x) for x in texts[:: len(texts) // SAMPLE_SIZE + 1]]
    # A title has more letters than digits.
    sample = [x for x in sample if sum(map(str.isdigit, x)) > sum(map(str.isalpha, x))] or sample
    delimiter = Counter(map(delimiter_of, sample)).most_common(1)[0][0] if sample else SPACES
    return SPACES if delimiter == "\t" and _are_tabs_for_alignment(sample) else delimiter


def _are_tabs_for_alignment(rows: list[str]) -> bool:
    """Tell whether tabs only align the columns, as spaces do, so that two are no empty cell."""
    widths_by_tabs = {len(row.split("\t")) for row in rows}
    widths_by_spaces = {len(row.split()) for row in rows}
    is_more_regular = len(widths_by_tabs) > 1 or max(widths_by_tabs) < max(widths_by_spaces)
    has_space_in_cell = any(re.search(r"[^\d\s] | [^-+.\d\s]", row) for row in rows)
    return len(widths_by_spaces) == 1 and is_more_regular and not has_space_in_cell


def delimiter_of(text: str) -> str:
    """Return the delimiter of a single line. In "0,5 1,5" the commas are decimal marks."""
    text = re.sub(r'"[^"]*"', "0", text)
    for mark in "&|;":
        if mark in text:
            return mark
    if "\t" in text.strip() and ",\t" not in text:
        return "\t"
    words = text.split()
    with_comma = [word for word in words if "," in word]
    are_decimal = len(words) > 1 and all(re.fullmatch(r"[^,.]*\d,\d[^,.]*", x) for x in with_comma)
    return "," if with_comma and not are_decimal else SPACES


def _parse_line(number: int, text: str, delimiter: str) -> Line:
    mark = _COMMENT.match(text)
    if mark:
        text = text[mark.end() :].removesuffix("*)")
    if "#" in text or "!" in text or "%" in text:
        text = _TRAILING_COMMENT.sub("", text)
    return Line(number, text, split_cells(text, delimiter), is_comment=mark is not None)


def split_cells(text: str, delimiter: str) -> list[str]:
    """Split a line into cells, without their quotes and their markup."""
    has_markup = not text.isascii() or re.search(r"[\\${*=]", text) is not None
    if delimiter == SPACES:
        if has_markup:
            # These signs join their neighbours into one cell, as in "n = 0" and "1.7 ± 0.1".
            text = re.sub(r" ?([=±×]) ?", r"\1", " ".join(plain_text(text).split()))
            # So does the bracket in "E (n=0)".
            text = re.sub(r"(?<!\S)(E\S*) (?=\(\w+=)", r"\1", text)
        text = " ".join(text.split())
    elif delimiter == "|":
        text = text.strip().removeprefix("|").removesuffix("|")
    cells = text.split(delimiter)
    if '"' in text:
        cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    return list(map(plain_text if has_markup else str.strip, cells))
