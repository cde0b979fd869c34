"""Turn bytes into lines, and a line into fields and numbers, in time linear in their length."""

import csv
import math
import re

from vortex_spectra.errors import InputError
from vortex_spectra.inputs.limits import MAX_LINE, MAX_TABLE_ROWS

#: None stands for runs of white space.
DELIMITERS = (";", "\t", ",", None)
#: A spreadsheet's error values start with # too, but are cells.
COMMENT = re.compile(r"(?!#(?:N/A|DIV/0!|NUM!|VALUE!|REF!|NAME\?))(?:[#%!]|//|\(\*)+")
#: Python's notation, a decimal comma, Fortran's 1D-3 and 1.0-100, Mathematica's 1`15*^-3.
NUMBER = re.compile(
    r"([+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+))(?:`[\d.]*)?(?:(?:[eEdD]|\*\^)([+-]?\d+)|([+-]\d{3}))?",
    re.ASCII,
)
FRACTION = re.compile(r"([+-]?\d+)/(0*[1-9]\d*)", re.ASCII)
#: The ways in which programs write that a value is not defined.
UNDEFINED = re.compile(
    r"[+-]?(?:nan(?:\(\w*\))?|inf(?:inity)?|1\.#\w+)|indeterminate|complexinfinity|"
    r"n/?a|null|none|missing|#n/a|#div/0!|#num!|\*+|--?|\?|",
    re.IGNORECASE,
)
LONGEST_NUMBER = 200
#: Lines that a file may have beside its rows, for titles and comments.
SPARE_LINES = 100_000


def split_lines(data: bytes) -> list[str]:
    """Decode a text file into lines, whatever its encoding and its line endings."""
    text = _decode(data).replace("\r\n", "\n").replace("\r", "\n")
    if re.search(r"[\0-\x08\x0e-\x19\x1c-\x1f]", text[:4096]):
        raise InputError("it is a binary file. Save it as text, CSV or Parquet")
    # A list of lists from Mathematica or Python has a row in each inner pair of brackets.
    opening = re.search(r"^[\w =]{0,40}(\{\s{0,40}\{|\[\s{0,40}\[)", text[:100_000], re.MULTILINE)
    if opening:
        rows = re.sub(r"[}\]] *+,?", "\n", text[opening.start(1) :].replace("\n", " "))
        text = text[: opening.start()] + re.sub(r"[{\[]", "", rows)
    if sum(1 for _ in re.finditer(r'^[ \t"]*+[-+.\d]', text, re.MULTILINE)) > MAX_TABLE_ROWS:
        raise InputError(f"it has more rows than the limit of {MAX_TABLE_ROWS:,}")
    if text.count("\n") > 2 * MAX_TABLE_ROWS + SPARE_LINES:
        raise InputError(f"it has more lines than {MAX_TABLE_ROWS:,} rows, the limit, can need")
    lines = text.split("\n")
    for i, line in enumerate(lines):
        if len(line) > MAX_LINE:
            raise InputError(f"line {i + 1} is longer than the limit of {MAX_LINE:,} characters")
    return lines


def _decode(data: bytes) -> str:
    """Return the text, by its byte-order mark or else by the pattern of its zero bytes."""
    even, odd, half = data[:200:2].count(0), data[1:200:2].count(0), len(data[:200]) // 2
    if data[:4] in (b"\xff\xfe\0\0", b"\0\0\xfe\xff"):
        encoding = "utf-32"
    elif data[:2] in (b"\xff\xfe", b"\xfe\xff"):
        encoding = "utf-16"
    elif abs(even - odd) > half / 2:
        encoding = "utf-16-le" if odd > even else "utf-16-be"
    else:
        encoding = "utf-8-sig"
    # Only titles and labels hold anything but ASCII, and a damaged number is refused later.
    return data.decode(encoding, errors="replace").replace("\u2212", "-").replace("\ufeff", "")


def without_comment_mark(line: str) -> str | None:
    """Return the text of a comment, or None if the line is none."""
    mark = COMMENT.match(line.lstrip())
    return line.lstrip()[mark.end() :].removesuffix("*)") if mark else None


def split_fields(line: str, delimiter: str | None) -> list[str]:
    """Split one line into its fields, without any comment at its end."""
    if "#" in line or "!" in line:
        line = re.sub(r"\s[#!]\s.*|\s#[a-zA-Z]++(?:\s.*)?$", "", line)
    if '"' not in line:
        return [field.strip() for field in line.split(delimiter)] or [""]
    try:
        line = line if delimiter else " ".join(line.split())
        fields = next(csv.reader([line], delimiter=delimiter or " ", skipinitialspace=True))
    except csv.Error:
        return [line]
    return [field.strip() for field in fields]


def number(field: str) -> float | None:
    """Return the value of a field: NaN if it says that there is none, and None for a word."""
    if len(field) > LONGEST_NUMBER:
        return None
    match = NUMBER.fullmatch(field)
    if match:
        return float(f"{match[1].replace(',', '.')}e{match[2] or match[3] or 0}")
    match = FRACTION.fullmatch(field)
    if match:
        return int(match[1]) / int(match[2])
    return math.nan if UNDEFINED.fullmatch(field) else None
