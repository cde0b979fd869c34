"""A table's content, and how its numbers and texts are written."""

import re
from typing import Any, NamedTuple

import pandas as pd

#: The file compiles alone, and may also be input into a document. Only inside a
#: document are \documentclass and \usepackage the same command, an error message.
TEMPLATE = r"""% Compiles alone, or may be input into another document.
\ifx\documentclass\usepackage \let\tableend\relax \else
  \documentclass{article} \pagestyle{empty} \def\tableend{\end{document}}
  \addtolength\textwidth{4cm} \addtolength\hoffset{-2cm} \begin{document}
\fi
\begin{table}[htbp]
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
\end{table}
\tableend
"""


class Column(NamedTuple):
    name: str
    latex: str
    plain: str
    #: A format specification, or "half" for a half-integer.
    format: str


class Table:
    def __init__(self, caption: str, rows: pd.DataFrame, columns: list[Column]) -> None:
        self.caption, self.columns = caption, columns
        self.rows = rows.reindex(columns=[column.name for column in columns]).reset_index(drop=True)

    @classmethod
    def from_stored(cls, rows: pd.DataFrame) -> "Table":
        return cls(rows.attrs["caption"], rows, [Column(*spec) for spec in rows.attrs["columns"]])

    @property
    def metadata(self) -> dict[str, Any]:
        return {"caption": self.caption, "columns": self.columns}

    def cells(self) -> list[list[str]]:
        return [
            [_cell(row[column.name], column.format) for column in self.columns]
            for row in self.rows.to_dict("records")
        ]

    def latex(self) -> str:
        parts = {
            "CAPTION": latex_text(self.caption),
            "ALIGNMENT": "c" * len(self.columns),
            "HEADER": " & ".join(column.latex for column in self.columns),
            "BODY": " \\\\\n".join(" & ".join(map(_latex_cell, row)) for row in self.cells()),
        }
        return re.sub("|".join(parts), lambda match: parts[match[0]], TEMPLATE)


def latex_text(text: str) -> str:
    """Write text so that LaTeX prints it. A character outside ASCII becomes its code."""

    def escape(match: re.Match[str]) -> str:
        code = ord(match[0])
        return rf"\texttt{{\char{code}}}" if 32 < code < 127 else f"(U+{code:04X})"

    return re.sub(r"[^A-Za-z0-9 .,:;/()'+=-]", escape, text)


def _cell(value: Any, specification: str) -> str:
    if isinstance(value, str):
        return value
    if pd.isna(value):
        return "--"
    return f"{2 * value:g}/2" if specification == "half" else format(value, specification)


def _latex_cell(cell: str) -> str:
    if match := re.fullmatch(r"(-?[\d.]+)e([+-]\d+)", cell):
        return rf"${match[1]}\times10^{{{int(match[2])}}}$" if float(cell) else "$0$"
    return f"${cell}$" if re.fullmatch(r"[+-]?\d[\d./]*", cell) else latex_text(cell)
