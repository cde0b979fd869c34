"""What a reader is shown of a scan: the parameters that vary, and the results."""

import html
import textwrap

import pandas as pd

from vortex_spectra.studies.tables import inputs, kinds


def main_columns(table: pd.DataFrame) -> list[str]:
    """Return the parameters that vary, the results and their errors, in the table's order."""
    kind = kinds.recognise(table)
    keys = [*inputs.inputs(inputs.cleaned(table), kind), *kind.variables, "error"]
    return [x for x in table.columns if x in keys or kind.is_result(str(x).removesuffix("_error"))]


class ScanTable(pd.DataFrame):
    """A DataFrame that prints its main columns, and names the others.

    pandas would print the first and the last few of some thirty columns, and so hide the results.
    The columns cannot be reordered, as programs and stored files rely on their order. Whatever
    is made from this table, such as a selection, is a plain DataFrame.
    """

    def _shown(self) -> tuple[pd.DataFrame, str]:
        try:
            names = main_columns(self)
        except (ValueError, KeyError, IndexError):
            # The user has changed the table in place, beyond what we can recognise.
            names = []
        others = [str(name) for name in self.columns if name not in names]
        if not (names and others):
            return pd.DataFrame(self), ""
        return self[names], f"Further columns: {', '.join(others)}"

    def __repr__(self) -> str:
        table, note = self._shown()
        with pd.option_context("display.max_columns", None, "display.expand_frame_repr", False):
            return f"{table!r}\n\n{textwrap.fill(note, 80)}".rstrip()

    def _repr_html_(self) -> str:
        table, note = self._shown()
        rows = pd.get_option("display.max_rows")
        return f"{table.to_html(max_rows=rows)}<p>{html.escape(note)}</p>"
