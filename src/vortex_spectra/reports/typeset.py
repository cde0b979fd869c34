"""A table's content, and how it is laid out in LaTeX."""

import re
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from vortex_spectra.io.csv import csv_text
from vortex_spectra.io.files import Location, write_text
from vortex_spectra.io.parquet import write_parquet
from vortex_spectra.reports.latex_text import latex_text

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
#: The rows are set in the largest of four sizes at which they fit the page. In a journal of two
#: columns, a table that is too wide for one takes both.
PAGE = r"""\begingroup
\def\rows{\begin{tabular}{ALIGNMENT}
\hline\hline
HEADER \\
\hline
BODY \\
\hline\hline
\end{tabular}}
\def\setrows#1{\setbox0\hbox{\linespread{1}\renewcommand\arraystretch{1.25}#1\selectfont\rows}}
\def\shrink#1{\ifdim\wd0>\linewidth \tabcolsep=3pt \setrows#1\else
  \ifdim\dimexpr\ht0+\dp0\relax>0.85\textheight \setrows#1\fi\fi}
\def\content{\centering \emergencystretch=5em
\caption{CAPTION}LABEL
\smallskip \setrows\relax \shrink\footnotesize \shrink\scriptsize \shrink\tiny \leavevmode\box0}
\setrows{\footnotesize\tabcolsep=3pt}
\ifdim\wd0>\columnwidth \begin{table*}[htbp]\content\end{table*}
\else \begin{table}[htbp]\content\end{table}\fi
\endgroup"""
#: LaTeX can keep this many of our tables waiting for a page. Room for more must be asked for.
WAITING_TABLES = 8
#: The digits that fit across the text of an `article` at the second size. A wider table is cut into
#: several, each of which repeats the key columns.
LINE = 82
#: The space between two columns, in digits.
GAP = 1.5
#: A longer table is split, so that it needs no package to break over pages.
ROWS_PER_PAGE = 32


class Column(NamedTuple):
    name: str
    latex: str
    plain: str
    #: A format specification, "half" for a half-integer, or "s" for a text.
    format: str


class Table:
    def __init__(
        self, caption: str, rows: pd.DataFrame, columns: list[Column], keys: int | None = None
    ) -> None:
        """The first `keys` columns say which row it is, and without them it is never cut.

        Only the data files keep any `X_error`.
        """
        self.caption, self.columns, self.keys = caption, columns, keys
        self.latex_caption = latex_text(caption, breakable=True)
        names = [column.name for column in columns]
        errors = [f"{name}_error" for name in names if f"{name}_error" in rows]
        self.rows = rows.reindex(columns=[*dict.fromkeys(names + errors)]).reset_index(drop=True)
        # The record of the table that these rows were derived from does not describe them.
        self.rows.attrs = {}

    @classmethod
    def from_stored(cls, rows: pd.DataFrame, metadata: dict[str, Any]) -> "Table":
        return cls(metadata["caption"], rows, [Column(*spec) for spec in metadata["columns"]])

    def save(self, parquet: Location, csv: Location, tex: Location) -> None:
        write_parquet(parquet, self.rows, {"caption": self.caption, "columns": self.columns})
        write_text(csv, csv_text(self.rows))
        write_text(tex, self.latex(Path(tex).stem))

    def cells(self) -> list[list[str]]:
        return [
            [_cell(row[column.name], column.format) for column in self.columns]
            for row in self.rows.to_dict("records")
        ]

    def latex(self, name: str = "") -> str:
        """Return the file, in which the table has the label tab:`name`."""
        cells = self.cells()
        pages: list[str] = []
        label = rf"\label{{tab:{re.sub('[^A-Za-z0-9_.+-]', '-', name)}}}" if name else ""
        for block in self._blocks(cells):
            rows = [" & ".join(_latex_cell(row[i]) for i in block) for row in cells]
            for start in range(0, max(len(rows), 1), ROWS_PER_PAGE):
                parts = {
                    "CAPTION": "Continued." if pages else self.latex_caption,
                    "LABEL": "" if pages else label,
                    "ALIGNMENT": "c" * len(block),
                    "HEADER": " & ".join(self.columns[i].latex for i in block),
                    "BODY": " \\\\\n".join(rows[start : start + ROWS_PER_PAGE]),
                }
                pages.append(_fill(PAGE, parts))
        # Each part of a split table keeps the number of the first.
        text = "\n\\addtocounter{table}{-1}\n".join(pages)
        if len(pages) > WAITING_TABLES:
            text = f"\\extrafloats{{{len(pages)}}}\n{text}"
        return _fill(TEMPLATE, {"PAGES": text})

    @property
    def fits_the_page(self) -> bool:
        return len(self._blocks(self.cells())) == 1

    def _blocks(self, cells: list[list[str]]) -> list[list[int]]:
        """Return the indices of the columns of each table that it takes to show them all."""
        if self.keys is None:
            return [list(range(len(self.columns)))]
        widths = [
            GAP + max([_heading_width(column.latex), *(_width(row[i]) for row in cells)])
            for i, column in enumerate(self.columns)
        ]
        blocks = [list(range(self.keys))]
        for i in range(self.keys, len(widths)):
            if len(blocks[-1]) > self.keys and sum(widths[k] for k in (*blocks[-1], i)) > LINE:
                blocks.append(list(range(self.keys)))
            blocks[-1].append(i)
        return blocks


def _width(cell: str) -> int:
    """A power of ten takes four digits more than its e does."""
    return len(cell) + 4 if "e" in cell else len(cell)


def _heading_width(heading: str) -> int:
    """Count the characters that print in the longest line of a heading. A command counts as one."""
    heading = re.sub(r"\\(mathrm|rm|shortstack|strut) ?", "", heading)
    lines = (re.sub(r"\\[A-Za-z]+", "x", line) for line in heading.split(r"\\"))
    return max(len(re.sub(r"[${}\\^_]", "", line)) for line in lines)


def _fill(template: str, parts: dict[str, str]) -> str:
    """Fill all places in one pass, so that no text is taken for another place."""
    return re.sub("|".join(parts), lambda match: parts[match[0]], template)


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
