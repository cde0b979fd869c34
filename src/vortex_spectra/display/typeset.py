"""A table's content, and how its numbers and texts are written."""

import math
import re
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from vortex_spectra.storage.csv import csv_text
from vortex_spectra.storage.files import Location, write_text
from vortex_spectra.storage.parquet import write_parquet

#: The file compiles alone, and may also be input into a document. Only inside a
#: document are \documentclass and \usepackage the same command, an error message.
TEMPLATE = r"""% Compiles alone, or may be input into another document.
\ifx\documentclass\usepackage \let\tableend\relax \else
  \documentclass{article} \pagestyle{empty} \def\tableend{\end{document}}
  \addtolength\textwidth{6cm} \addtolength\hoffset{-3cm} \begin{document}
\fi
PAGES
\tableend
"""
PAGE = r"""\begin{table}[htbp]
\centering
\caption{CAPTION}
\smallskip \renewcommand\arraystretch{1.25}
\begin{tabular}{ALIGNMENT}
\hline\hline
HEADER \\
\hline
BODY \\
\hline\hline
\end{tabular}
\end{table}"""
#: A longer table is split, so that it needs no package to break over pages.
ROWS_PER_PAGE = 32


class Column(NamedTuple):
    name: str
    latex: str
    plain: str
    #: A format specification, "half" for a half-integer, or "s" for a text.
    format: str


class Table:
    def __init__(self, caption: str, rows: pd.DataFrame, columns: list[Column]) -> None:
        self.caption, self.columns = caption, columns
        self.rows = rows.reindex(columns=[column.name for column in columns]).reset_index(drop=True)

    @classmethod
    def from_stored(cls, rows: pd.DataFrame, metadata: dict[str, Any]) -> "Table":
        return cls(metadata["caption"], rows, [Column(*spec) for spec in metadata["columns"]])

    def save(self, parquet: Location, csv: Location, tex: Location) -> None:
        write_parquet(parquet, self.rows, {"caption": self.caption, "columns": self.columns})
        write_text(csv, csv_text(self.rows))
        write_text(tex, self.latex())

    def cells(self) -> list[list[str]]:
        return [
            [_cell(row[column.name], column.format) for column in self.columns]
            for row in self.rows.to_dict("records")
        ]

    def latex(self) -> str:
        rows = [" & ".join(map(_latex_cell, row)) for row in self.cells()]
        pages = []
        for start in range(0, max(len(rows), 1), ROWS_PER_PAGE):
            parts = {
                "CAPTION": "Continued." if start else latex_text(self.caption),
                "ALIGNMENT": "c" * len(self.columns),
                "HEADER": " & ".join(column.latex for column in self.columns),
                "BODY": " \\\\\n".join(rows[start : start + ROWS_PER_PAGE]),
            }
            pages.append(_fill(PAGE, parts))
        # Each part of a split table keeps the number of the first.
        between = "\n\\clearpage \\addtocounter{table}{-1}\n"
        return _fill(TEMPLATE, {"PAGES": between.join(pages)})


def _fill(template: str, parts: dict[str, str]) -> str:
    """Fill all places in one pass, so that no text is taken for another place."""
    return re.sub("|".join(parts), lambda match: parts[match[0]], template)


def to_error(value: float, error: float) -> str:
    """Write a value down to the first digit of its error, with that digit in brackets: 1.0052(3).

    The digit is rounded up, and covers the rounding of the value as well.
    """
    if np.isnan(value):
        return "--"
    error = max(error, 2e-16 * abs(value), 1e-300)
    place = math.floor(math.log10(error))
    while (
        digit := math.ceil((error + abs(round(value, -place) - value)) / 10.0**place - 1e-9)
    ) > 9:
        place += 1
    rounded = round(value, -place) + 0.0
    if 0 < abs(rounded) < 1e-4 or place > 0:
        power = math.floor(math.log10(abs(rounded))) if rounded else place
        return f"{rounded / 10.0**power:.{max(power - place, 0)}f}({digit})e{power:+d}"
    return f"{rounded:.{-place}f}({digit})"


def latex_text(text: str) -> str:
    """Write text so that LaTeX prints it. A character outside ASCII becomes its code."""

    def escape(match: re.Match[str]) -> str:
        code = ord(match[0])
        if match[0] in "%_#&":
            return f"\\{match[0]}"
        return rf"\texttt{{\char{code}}}" if 32 < code < 127 else f"(U+{code:04X})"

    return re.sub(r"[^A-Za-z0-9 .,:;/()'+=-]", escape, text)


def _cell(value: Any, specification: str) -> str:
    if isinstance(value, str):
        return value
    if pd.isna(value):
        return "--"
    return f"{2 * value:g}/2" if specification == "half" else format(value, specification)


def _latex_cell(cell: str) -> str:
    match = re.fullmatch(r"(< )?([+-]?\d[\d./]*(?:\(\d\))?)(?:e([+-]\d+))?", cell)
    if match is None:
        return latex_text(cell)
    if match[3] and not match[2].strip("0.-"):
        return "$0$"
    power = rf"\times10^{{{int(match[3])}}}" if match[3] else ""
    return f"${'<' if match[1] else ''}{match[2]}{power}$"
