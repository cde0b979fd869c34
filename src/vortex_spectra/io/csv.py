"""Write CSV files whose texts a spreadsheet cannot take for formulas."""

import re
from typing import Any

import pandas as pd

from vortex_spectra.io.files import Location, write_text

#: A spreadsheet would run a text that starts so as a formula, unless an apostrophe precedes it. A
#: text that has such an apostrophe of its own gets one more, so that the escape can be undone.
FORMULA_START = re.compile(r"'*[-=+@\t\r]")
#: A number that is kept as it was printed is text too, and its sign runs nothing.
NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")


def escaped(cell: Any) -> Any:
    """Put an apostrophe before a text that a spreadsheet would run. Any other cell is unchanged."""
    is_formula = isinstance(cell, str) and FORMULA_START.match(cell) and not NUMBER.fullmatch(cell)
    return f"'{cell}" if is_formula else cell


def unescaped(cell: Any) -> Any:
    """Return a cell that was read from one of our CSV files as it was before `escaped`."""
    is_escaped = isinstance(cell, str) and cell.startswith("'") and FORMULA_START.match(cell)
    return cell[1:] if is_escaped else cell


def csv_text(frame: pd.DataFrame, digits: int | None = None) -> str:
    """Return a table as CSV, with every digit of each number or only `digits` significant ones."""
    text_columns = [name for name in frame if frame[name].dtype.kind not in "biuf"]
    safe = frame.assign(**{str(name): frame[name].map(escaped) for name in text_columns})
    return safe.to_csv(
        index=False, lineterminator="\n", float_format=f"%.{digits}g" if digits else None
    )


def write_csv(path: Location, frame: pd.DataFrame, digits: int | None = None) -> None:
    """Write a table as `csv_text` does, in one atomic step."""
    write_text(path, csv_text(frame, digits))
