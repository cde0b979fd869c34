"""Read the digits that a paper prints, alone or as a table, and keep them as text."""

import re
import unicodedata
from pathlib import Path
from typing import NamedTuple

from vortex_spectra.errors import InputError
from vortex_spectra.functions.formula import NAME
from vortex_spectra.inputs.checks import brief
from vortex_spectra.inputs.limits import MAX_CONFIG_BYTES
from vortex_spectra.io import text_table as fields

PRINTED = "printed"
#: Those of a metric's table, and those of LaTeX and Markdown.
DELIMITERS = ("&", "|", *fields.DELIMITERS)
LABEL = re.compile(rf"({NAME})=([^\s,;=]+(?:,\d+)?)[\s,;]*")
MARKUP = re.compile(
    r"\\\\|\\(?:hline|\w+rule|(?:begin|end)\{.*)|\\[,;! ]|[$\u2009\u202f]|^\s*\||\|\s*$"
)


class Entry(NamedTuple):
    """One printed number, and the inputs that its row and its column state."""

    digits: str
    inputs: dict[str, str]


def digits_of(text: str) -> str | None:
    """Return a printed number in Python's notation with all its digits, or None if it is none."""
    text = re.sub(r"(?<=\d) (?=\d)", "", text.strip()).replace("−", "-").replace("–", "-")
    text = re.sub(r" ?(?:[×x*·]|\\times) ?10\^[{(]?([-+]?\d+)[})]?$", r"e\1", text)
    match = fields.NUMBER.fullmatch(text) if len(text) <= fields.LONGEST_NUMBER else None
    if not match or match[3] or abs(int(match[2] or 0)) > 300:
        return None
    return match[1].replace(",", ".") + (f"e{match[2]}" if match[2] else "")


def read_entries(path: str) -> list[Entry]:
    """Return the numbers of a printed table. An empty cell or a dash holds none."""
    try:
        with Path(path).open("rb") as file:
            data = file.read(MAX_CONFIG_BYTES + 1)
        if len(data) > MAX_CONFIG_BYTES:
            raise InputError(f"it is larger than the limit of {MAX_CONFIG_BYTES // 2**20} MiB")
        return _entries(fields.split_lines(data))
    except OSError as error:
        raise InputError(f"Cannot read the printed table {path}: {error.strerror}.") from None
    except InputError as error:
        raise InputError(f"Cannot use the printed table {path}: {error}.") from None


def _entries(lines: list[str]) -> list[Entry]:
    lines = [re.sub(r" *= *", "=", MARKUP.sub("", x).replace("\xa0", " ")) for x in lines]
    top, delimiter, header = _header(lines)
    values = {i: x for i, x in enumerate(map(_labels, header)) if x is not None}
    inputs = {i: _name(x) for i, x in enumerate(header) if x and i not in values}
    if len(set(inputs.values())) < len(inputs) or any(header.count(header[i]) > 1 for i in values):
        raise InputError(f"its header, in line {top + 1}, names a column twice")
    rows = {
        number: fields.split_fields(line, delimiter)
        for number, line in enumerate(lines[top + 1 :], start=top + 2)
        if re.search(r"\w", line)
        and line != lines[top]
        and fields.without_comment_mark(line) is None
    }
    # A note may stand below the rows.
    last = max((k for k, row in rows.items() if _has_numbers(row)), default=0)
    entries, marks = [], set()
    for number, row in ((k, row) for k, row in rows.items() if k <= last):
        if any(row[len(header) :]) or (len(row) < len(header) and delimiter is None):
            raise InputError(f"line {number} has {len(row)} fields, and its header {len(header)}")
        if LABEL.fullmatch(row[0]):
            raise InputError(f"line {number} starts a block. Give {row[0]} a column of its own")
        row = row + [""] * len(header)
        # Only the first column, where a program counts the rows, may lack a name.
        if any(cell and not name for cell, name in zip(row[1:], header[1:], strict=False)):
            raise InputError(f"line {number} has a value in a column without a name")
        for i, name in inputs.items():
            if not row[i]:
                raise InputError(f"line {number} has no value for {name}")
        for i in (i for i in values if not fields.UNDEFINED.fullmatch(row[i].strip("–—…"))):
            digits = digits_of(row[i])
            if digits is None:
                raise InputError(f"line {number} has {brief(row[i])}, which is not plain digits")
            marks |= {*row[i]} & {".", ","}
            entries.append(Entry(digits, {name: row[k] for k, name in inputs.items()} | values[i]))
    if len(marks) > 1:
        raise InputError("it is ambiguous, as its numbers have both decimal points and commas")
    if not entries:
        raise InputError("it has no printed number below its header")
    return entries


def _header(lines: list[str]) -> tuple[int, str | None, list[str]]:
    """Return the line, the delimiter and the fields of the last header above the first row."""
    found = None
    for i, line in enumerate(lines):
        for delimiter in DELIMITERS:
            names = fields.split_fields(fields.without_comment_mark(line) or line, delimiter)
            labelled = [x for x in names if _labels(x) is not None]
            others = [_name(x) for x in names if x and x not in labelled]
            is_split = len(names) > 1 or delimiter is None
            if labelled and is_split and all(re.fullmatch(NAME, x) for x in others):
                found = i, delimiter, names
                break
        else:
            if found and _has_numbers(fields.split_fields(line, found[1])):
                break
    if found is None:
        raise InputError(
            f"it has no header. Name the columns of inputs, and head the paper's values "
            f"'{PRINTED}', or several such columns as 'n=0', 'n=1'"
        )
    return found


def _labels(heading: str) -> dict[str, str] | None:
    """Return the inputs that the heading of a column of values states, or None for any other."""
    heading = heading.replace("\\", "")
    if heading.lower() == PRINTED:
        return {}
    is_labels = heading and not LABEL.sub("", heading)
    return {_name(name): x for name, x in LABEL.findall(heading)} if is_labels else None


def _name(heading: str) -> str:
    """Spell out a Greek letter, so that ω and LaTeX's omega are both the column omega."""
    letter = unicodedata.name(heading, "") if len(heading) == 1 else ""
    return letter.split()[-1].lower() if letter.startswith("GREEK") else heading.lstrip("\\")


def _has_numbers(row: list[str]) -> bool:
    return any(digits_of(x) for x in row) and any(c.isdigit() for c in row[0] + row[-1])
