"""The one reader of text tables: from a file to a header and cells with their line numbers.

It knows how tables are saved: delimiters, comments, titles and markup. It does not know what they
mean. Its users, the tabulated metric and the printed table, say which line is a header, and must
use or refuse each row that they are given.
"""

import csv
import gzip
import json
import math
import re
import zlib
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from vortex_spectra.errors import InputError
from vortex_spectra.inputs.limits import MAX_LINE, MAX_TABLE_ROWS
from vortex_spectra.io.markup import latex_rows, plain_text

#: The delimiter that stands for any run of white space.
SPACES = " "
WORKBOOKS = (".xlsx", ".xls", ".ods", ".zip")
#: The lines that a file may have beside its rows, for titles and comments.
SPARE_LINES = 100_000
#: The delimiter and the number of columns are taken from about this many lines.
SAMPLE_SIZE = 50
#: No number has more characters. The limit keeps the patterns below fast.
LONGEST_NUMBER = 200

#: The start of a comment. A spreadsheet's error values start with # too, but are cells.
_COMMENT = re.compile(r'"?(?!#(?:N/A|DIV/0!|NUM!|VALUE!|REF!|NAME\?))(?:[#%!]|//|\(\*)+')
_TRAILING_COMMENT = re.compile(r"\s[#!%]\s++[^,;|].*|\s[#%][a-zA-Z]++(?:\s.*)?$")
_STARTS_AS_NUMBER = re.compile(r"\(?[-+–]? ?[.,]?\d")
#: Python's notation, a decimal comma, Fortran's 1D-3 and 1.0-100, Mathematica's 1`15*^-3.
_NUMBER = re.compile(
    r"([+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+))(?:`[\d.]*)?(?:(?:[eEdD]|\*\^)([+-]?\d+)|([+-]\d{3}))?",
    re.ASCII,
)
_FRACTION = re.compile(r"([+-]?\d+)/(0*[1-9]\d*)", re.ASCII)
#: The ways in which programs write that a value is not defined.
_UNDEFINED = re.compile(
    r"[+-]?(?:nan(?:\(\w*\))?|inf(?:inity)?|1\.#\w+)|indeterminate|complexinfinity|"
    r"n/?a|null|none|missing|#n/a|#div/0!|#num!|\*+|--?|\?|",
    re.IGNORECASE,
)


class Line(NamedTuple):
    """A line that is not blank."""

    #: Its place in the file, from 1.
    number: int
    #: Its text, without the mark of a comment.
    text: str
    cells: list[str]
    is_comment: bool = False

    @property
    def has_number(self) -> bool:
        """Whether it is no comment, and one of its cells starts as a number does."""
        return not self.is_comment and any(map(_STARTS_AS_NUMBER.match, self.cells))


class Block(NamedTuple):
    """A header with the lines above and below it. Both lists include comments."""

    titles: list[Line]
    header: Line | None
    rows: list[Line]


class TextTable(NamedTuple):
    """The content of a file. Each further header starts a further block."""

    blocks: list[Block]
    delimiter: str
    #: The number of cells that most rows of numbers have.
    width: int


def read_table(path: Path, max_bytes: int, is_header: Callable[[Line, int], bool]) -> TextTable:
    """Read a table of delimited text, Markdown or LaTeX. A name that ends in .gz is unpacked.

    Args:
        path: The file.
        max_bytes: The size past which it is refused.
        is_header: Tells whether a line names the columns, given the number of cells in most rows.

    Returns:
        At least one block. If no line is a header, the rows start at the first line of numbers.
        Only blank lines, and the lines without a digit at the end of the file, are left out.

    Raises:
        InputError: The file is no text, or too large. The message is a clause, as "it is empty".
        OSError: It cannot be opened.
    """
    texts = _split_lines(_read_text(path, max_bytes))
    delimiter = _find_delimiter(texts)
    if delimiter == "&":
        lines = [Line(i, " & ".join(cells), cells) for i, cells in latex_rows(texts)]
    else:
        lines = [_parse_line(i, text, delimiter) for i, text in enumerate(texts, start=1)]
    # Blank lines, and rules that are drawn with dashes, hold nothing.
    lines = [line for line in lines if re.search(r"[^\W_]", line.text)]
    sample = lines[:: len(lines) // SAMPLE_SIZE + 1]
    rows = [x for x in sample if _is_mostly_numbers(x)] or [x for x in sample if x.has_number]
    width = Counter(len(line.cells) for line in rows).most_common(1)[0][0] if rows else 0
    return TextTable(_split_blocks(lines, width, is_header), delimiter, width)


def _read_text(path: Path, max_bytes: int) -> str:
    suffix = path.suffix.lower()
    if suffix in WORKBOOKS:
        raise InputError("it is a workbook or an archive. Save the table as CSV")
    try:
        with gzip.open(path) if suffix == ".gz" else path.open("rb") as file:
            data = file.read(max_bytes + 1)
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise InputError("it is a damaged or truncated gzip file") from None
    if len(data) > max_bytes:
        raise InputError(f"it is larger than the limit of {max_bytes // 2**20} MiB")
    text = data.decode(json.detect_encoding(data), errors="replace")
    if re.search(r"[\0-\x08\x0e-\x19\x1c-\x1f]", text[:4096]):
        raise InputError(
            "it is a binary file. Save it as text, or let its name end as its format demands, "
            "such as in .gz"
        )
    return text


def _split_lines(text: str) -> list[str]:
    text = text.replace("\r\n", "\n").replace("\r", "\n").replace("\x1a", "")
    # A list of lists from Mathematica or Python has a row in each inner pair of brackets.
    opening = re.search(r"^[\w =]{0,40}(\{\s{0,40}\{|\[\s{0,40}\[)", text[:MAX_LINE], re.MULTILINE)
    if opening and "&" not in text:
        rows = re.sub(r"[}\]] *+,?", "\n", text[opening.start(1) :].replace("\n", " "))
        text = text[: opening.start()] + re.sub(r"[{\[]", "", rows)
    if sum(1 for _ in re.finditer(r'^[ \t"]*+[-+.\d]', text, re.MULTILINE)) > MAX_TABLE_ROWS:
        raise InputError(f"it has more rows than the limit of {MAX_TABLE_ROWS:,}")
    if text.count("\n") > 2 * MAX_TABLE_ROWS + SPARE_LINES:
        raise InputError(f"it has more lines than {MAX_TABLE_ROWS:,} rows, the limit, can need")
    lines = text.split("\n")
    for number, line in enumerate(lines, start=1):
        if len(line) > MAX_LINE:
            raise InputError(f"line {number} is longer than the limit of {MAX_LINE:,} characters")
    return lines


def _find_delimiter(texts: list[str]) -> str:
    """Return the delimiter that most lines of numbers have."""
    if any("&" in text and "\\\\" in text and not _COMMENT.match(text) for text in texts):
        return "&"
    texts = [x for x in texts if re.search(r"\d", x) and not _COMMENT.match(x.lstrip())]
    sample = [_TRAILING_COMMENT.sub("", x) for x in texts[:: len(texts) // SAMPLE_SIZE + 1]]
    # A title has more letters than digits.
    sample = [x for x in sample if sum(map(str.isdigit, x)) > sum(map(str.isalpha, x))] or sample
    votes = Counter(map(_delimiter_of_line, sample))
    delimiter = votes.most_common(1)[0][0] if votes else SPACES
    if delimiter == "\t":
        # Tabs may only align the columns, as spaces do.
        by_tabs, by_spaces = ({len(x.split(mark)) for x in sample} for mark in ("\t", None))
        if len(by_spaces) == 1 and (len(by_tabs) > 1 or max(by_tabs) < max(by_spaces)):
            has_spaced_cells = any(re.search(r"[^\d\s] | [^-+.\d\s]", x) for x in sample)
            return delimiter if has_spaced_cells else SPACES
    return delimiter


def _delimiter_of_line(text: str) -> str:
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
    mark = _COMMENT.match(text.lstrip())
    if mark:
        text = text.lstrip()[mark.end() :].removesuffix("*)")
    elif "#" in text or "!" in text or "%" in text:
        text = _TRAILING_COMMENT.sub("", text)
    return Line(number, text, split_cells(text, delimiter), mark is not None)


def split_cells(text: str, delimiter: str) -> list[str]:
    """Split a line into cells of plain text."""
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


def _is_mostly_numbers(line: Line) -> bool:
    numbers = sum(1 for cell in line.cells if _STARTS_AS_NUMBER.match(cell))
    words = sum(1 for cell in line.cells if not _UNDEFINED.fullmatch(cell)) - numbers
    return not line.is_comment and numbers > max(words, 1)


def _is_row(line: Line, width: int) -> bool:
    """Tell a row of data, even a damaged one, from a title that mentions a number."""
    is_full = not line.is_comment and len(line.cells) == width
    return _is_mostly_numbers(line) or (is_full and bool(_STARTS_AS_NUMBER.match(line.cells[0])))


def _split_blocks(
    lines: list[Line], width: int, is_header: Callable[[Line, int], bool]
) -> list[Block]:
    headers = _find_headers(lines, width, is_header)
    if not headers:
        first = next((i for i, line in enumerate(lines) if _is_row(line, width)), len(lines))
        return [Block(lines[:first], None, _without_footer(lines[first:]))]
    first_titles = {line.text for line in lines[: headers[0]]}
    starts = [0]
    for header in headers[1:]:
        # The titles of a later block reach up to the last row of the block before.
        start = header
        while start - 1 > headers[len(starts) - 1] and (
            not lines[start - 1].has_number or lines[start - 1].text in first_titles
        ):
            start -= 1
        starts.append(start)
    ends = [*starts[1:], len(_without_footer(lines))]
    return [
        Block(lines[start:header], lines[header], lines[header + 1 : end])
        for start, header, end in zip(starts, headers, ends, strict=True)
    ]


def _find_headers(
    lines: list[Line], width: int, is_header: Callable[[Line, int], bool]
) -> list[int]:
    """Return the index of the last header above each run of rows.

    A comment is a header only in a file whose first rows have no other.
    """
    headers: list[int] = []
    candidate = None
    for i, line in enumerate(lines):
        if is_header(line, width):
            rivals = [lines[k] for k in (*headers[:1], candidate) if k is not None]
            if not line.is_comment or all(rival.is_comment for rival in rivals):
                candidate = i
        elif candidate is not None and line.has_number:
            headers.append(candidate)
            candidate = None
    return headers or ([] if candidate is None else [candidate])


def _without_footer(lines: list[Line]) -> list[Line]:
    """Drop the comments at the end, and the lines there that have no digit."""
    end = len(lines)
    while end and (lines[end - 1].is_comment or not re.search(r"\d", lines[end - 1].text)):
        end -= 1
    return lines[:end]


def parse_float(cell: str) -> float | None:
    """Return the value of a cell: NaN if it says that there is none, and None for a word."""
    if len(cell) > LONGEST_NUMBER:
        return None
    match = _NUMBER.fullmatch(cell)
    if match:
        return float(f"{match[1].replace(',', '.')}e{match[2] or match[3] or 0}")
    match = _FRACTION.fullmatch(cell)
    if match:
        return int(match[1]) / int(match[2])
    return math.nan if _UNDEFINED.fullmatch(cell) else None
