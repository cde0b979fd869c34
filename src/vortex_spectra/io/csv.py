"""CSV in which every text stays text."""

import re
from typing import Any

import pandas as pd

from vortex_spectra.io.files import Location, write_text

#: A spreadsheet would run a text that starts with one of these as a formula.
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
#: Printed digits are text, and a minus before them runs nothing.
NEGATIVE_NUMBER = re.compile(r"-[0-9]*\.[0-9]+(?:e[-+]?[0-9]+)?")


def csv_text(frame: pd.DataFrame, digits: int | None = None) -> str:
    """Write every digit of each number, or only so many significant ones."""

    def as_text(value: Any) -> Any:
        is_risky = isinstance(value, str) and value.startswith(FORMULA_STARTS)
        return f"'{value}" if is_risky and not NEGATIVE_NUMBER.fullmatch(value) else value

    texts = [name for name in frame if frame[name].dtype.kind not in "biuf"]
    safe = frame.assign(**{str(name): frame[name].map(as_text) for name in texts})
    return safe.to_csv(
        index=False, lineterminator="\n", float_format=f"%.{digits}g" if digits else None
    )


def write_csv(path: Location, frame: pd.DataFrame, digits: int | None = None) -> None:
    """Write a table as `csv_text` does, in one atomic step."""
    write_text(path, csv_text(frame, digits))
