"""A table that is ready to be shown, and its layout in plain LaTeX that needs no package.

`results_table.py` makes a `Table` of any results, and `paper/tables.py` makes the paper's own. No
font is shrunk. A table that is too wide or too long for a page is cut into several, by widths that
are estimated from the text of its cells.
"""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from vortex_spectra.io.csv import write_csv
from vortex_spectra.io.files import Location, write_text
from vortex_spectra.io.parquet import write_parquet
from vortex_spectra.reports.digits import format_as
from vortex_spectra.reports.latex_text import latex_text

#: These lines make a file of tables a whole document, unless it is input into one. The \ifx tests
#: for that: after \begin{document}, LaTeX redefines \documentclass and \usepackage to be the same.
FILE_START = r"""% Compiles alone, or may be input into another document.
\ifx\documentclass\usepackage \let\tableend\relax \else
  \documentclass{article} \pagestyle{empty} \def\tableend{\end{document}} \begin{document}
\fi
"""
FILE_END = "\\tableend\n"

#: Widths are counted in digits. This many fit across the text of an `article`, at 10 to 12 points.
#: A wider table is cut into several, each of which repeats the key columns.
PAGE_WIDTH = 67
#: This many fit across one column of a journal. A wider table takes both, as a `table*`.
COLUMN_WIDTH = 46
#: The space between two columns, which is twice the \tabcolsep that we set.
GAP = 1.6
#: This many rows and lines of caption fit on a page, even at 12 points. More rows are continued.
LINES_PER_PAGE = 27
#: A page has at least this many rows, however long the caption.
LEAST_ROWS = 10
#: LaTeX can keep this many of our tables waiting for a page. Room for more must be asked for.
WAITING_TABLES = 8
#: A number as `digits.py` writes it, such as -3/2, 1.0052(3)e-6 or < 2e-9.
_NUMBER = re.compile(r"(?P<bound>< )?(?P<mantissa>[+-]?\d[\d./]*(\(\d\))?)(e(?P<power>[+-]\d+))?")


class Column(NamedTuple):
    """One column of a `Table`."""

    #: Its name among the table's rows.
    name: str
    #: Its heading in LaTeX.
    latex: str
    #: Its heading on a web page.
    plain: str = ""
    #: The format of its numbers: one of Python's such as ".10f", or "half" for a fraction like 3/2.
    format: str = "s"


class Table:
    """The caption, the columns and the rows of a table, for a LaTeX file or a web page."""

    def __init__(
        self,
        caption: str,
        rows: pd.DataFrame,
        columns: list[Column],
        keys: int | None = None,
        notes: Sequence[str] = (),
    ) -> None:
        """Keep of `rows` the `columns`, and for the data files any column NAME_error of theirs.

        Args:
            caption: The caption in LaTeX.
            rows: The numbers, or texts that are already formatted.
            columns: The columns to show, in this order.
            keys: How many of the first columns say which row it is. If None, the table is never
                cut into narrower ones.
            notes: The sentences that explain the cells, as plain text for a web page.
        """
        self.caption, self.columns, self.keys, self.notes = caption, columns, keys, list(notes)
        names = [column.name for column in columns]
        errors = [f"{name}_error" for name in names if f"{name}_error" in rows]
        self.rows = rows.reindex(columns=[*dict.fromkeys(names + errors)]).reset_index(drop=True)
        # Drop the provenance that pandas has copied from the source table, as it no longer fits.
        self.rows.attrs = {}

    @classmethod
    def from_stored(cls, rows: pd.DataFrame, metadata: dict[str, Any]) -> "Table":
        """Rebuild a table for a web page, from the Parquet file's rows and metadata.

        `save` stores neither `keys` nor `notes`, so the result has none.
        """
        return cls(metadata["caption"], rows, [Column(*spec) for spec in metadata["columns"]])

    def save(self, parquet: Location, csv: Location, tex: Location) -> None:
        """Write the table in its three formats."""
        write_parquet(parquet, self.rows, {"caption": self.caption, "columns": self.columns})
        write_csv(csv, self.rows)
        write_text(tex, self.latex_file(Path(tex).stem))

    def cells(self) -> list[list[str]]:
        """Return the plain text of each cell, row by row."""
        return [
            [format_as(row[column.name], column.format) for column in self.columns]
            for row in self.rows.to_dict("records")
        ]

    def latex_file(self, name: str) -> str:
        """Return a file that compiles alone or may be input, with the label tab:`name`."""
        return FILE_START + self.latex(name) + FILE_END

    def latex(self, name: str = "") -> str:
        """Return a `table` environment, or several if it is too wide or too long for a page.

        If there is a `name`, the first gets the label tab:`name`.
        """
        label = [rf"\label{{tab:{re.sub('[^A-Za-z0-9_.+-]', '-', name)}}}"] if name else []
        cells, widths = self.cells(), self._widths()
        caption_lines = len(self.caption) // PAGE_WIDTH + 1
        rows_per_page = max(LINES_PER_PAGE - caption_lines, LEAST_ROWS)
        parts: list[str] = []
        for block in self._column_blocks(widths):
            headings = [self.columns[i].latex for i in block]
            rows = [[cell_latex(row[i]) for i in block] for row in cells]
            is_wide = sum(widths[i] for i in block) > COLUMN_WIDTH
            for start in range(0, max(len(rows), 1), rows_per_page):
                if parts:
                    # Each further part keeps the number of the first.
                    caption = [r"\addtocounter{table}{-1}", r"\caption{Continued.}"]
                else:
                    caption = [rf"\caption{{{self.caption}}}", *label]
                page = rows[start : start + rows_per_page]
                parts.append(_environment(caption, headings, page, is_wide))
        if len(parts) > WAITING_TABLES:
            parts.insert(0, f"\\extrafloats{{{len(parts)}}}\n")
        return "\n".join(parts)

    @property
    def fits_the_page(self) -> bool:
        """Whether all columns fit side by side."""
        return sum(self._widths()) <= PAGE_WIDTH

    def _widths(self) -> list[float]:
        """Estimate the width of each column in digits, with the space beside it."""
        cells = self.cells()
        return [
            GAP + max([_heading_width(column.latex), *(_cell_width(row[i]) for row in cells)])
            for i, column in enumerate(self.columns)
        ]

    def _column_blocks(self, widths: list[float]) -> list[list[int]]:
        """Return the indices of the columns of each table that it takes to show them all."""
        if self.keys is None:
            return [list(range(len(self.columns)))]
        blocks = [list(range(self.keys))]
        for i in range(self.keys, len(widths)):
            has_a_result = len(blocks[-1]) > self.keys
            if has_a_result and sum(widths[k] for k in (*blocks[-1], i)) > PAGE_WIDTH:
                blocks.append(list(range(self.keys)))
            blocks[-1].append(i)
        return blocks


def _environment(
    caption: list[str], headings: list[str], rows: list[list[str]], is_wide: bool
) -> str:
    """Return one `table`, or `table*` if it is wide. All the texts are LaTeX already.

    `caption` holds the lines above the table, and `rows` the cells of each row.
    """
    name = "table*" if is_wide else "table"
    lines = [
        rf"\begin{{{name}}}[htbp]",
        r"\centering",
        *caption,
        r"\smallskip",
        # A preprint is double-spaced, which a table need not be.
        r"\linespread{1.25}\selectfont",
        r"\setlength{\tabcolsep}{4pt}",
        rf"\begin{{tabular}}{{{'c' * len(headings)}}}",
        r"\hline\hline",
        " & ".join(headings) + r" \\",
        r"\hline",
        *(" & ".join(row) + r" \\" for row in rows),
        r"\hline\hline",
        r"\end{tabular}",
        rf"\end{{{name}}}",
    ]
    return "\n".join(lines) + "\n"


def _cell_width(cell: str) -> float:
    """Estimate the width of a cell in digits, from its plain text."""
    if not _NUMBER.fullmatch(cell):
        return len(cell)
    # A point and a pair of brackets are narrower than digits, and a minus and ×10 are wider.
    corrections = {".": -0.4, "(": -0.4, "-": 0.6, "e": 3, "<": 1}
    return len(cell) + sum(corrections.get(character, 0) for character in cell)


def _heading_width(heading: str) -> int:
    """Count the characters that print in the longest line of a heading. A command counts as one."""
    heading = re.sub(r"\\(mathrm|rm|shortstack|strut) ?", "", heading)
    lines = (re.sub(r"\\[A-Za-z]+", "x", line) for line in heading.split(r"\\"))
    return max(len(re.sub(r"[${}\\^_]", "", line)) for line in lines)


def cell_latex(cell: str) -> str:
    """Set a number as mathematics, and escape any other text."""
    number = _NUMBER.fullmatch(cell)
    if number is None:
        return latex_text(cell)
    is_zero = not number["mantissa"].strip("0.-")
    if number["power"] and is_zero:
        return "$0$"
    power = rf"\times10^{{{int(number['power'])}}}" if number["power"] else ""
    return f"${'<' if number['bound'] else ''}{number['mantissa']}{power}$"
