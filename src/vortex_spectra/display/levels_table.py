"""A study's levels as a table for people, rounded to their errors."""

import math

import pandas as pd

from vortex_spectra.display import labels
from vortex_spectra.display.typeset import Column, Table, latex_text, to_error
from vortex_spectra.studies import cases, columns
from vortex_spectra.studies.shifts import resolved, shift_error

#: Some three hundred pages. levels.csv holds them all.
MOST_ROWS = 10_000


def shift_cells(levels: pd.DataFrame) -> list[str]:
    """Write each shift in percent. One below its error is only a bound on its size."""
    cells = []
    for shift, error, known in zip(
        100 * levels["shift"], 100 * shift_error(levels), resolved(levels), strict=True
    ):
        cells.append(
            to_error(shift, error) if known or math.isnan(shift) else bound(abs(shift) + error)
        )
    return cells


def bound(size: float) -> str:
    """Write an upper bound with one digit, rounded up."""
    unit = 10.0 ** math.floor(math.log10(max(size, 1e-300)))
    return f"< {math.ceil(size / unit) * unit:.0e}"


def levels_table(levels: pd.DataFrame, study: cases.Section, most_rows: int = MOST_ROWS) -> Table:
    shown, varied = levels.head(most_rows), cases.varied(study)
    cells: dict[str, list[str]] = {}
    for name in [*varied, "n"]:
        digits = max(labels.distinguishing_digits(levels[name]), 6)
        cells[name] = [labels.value_text(name, value, digits) for value in shown[name]]
    cells["energy"] = list(map(to_error, shown["energy"], shown["error"]))
    notes = ["The digit in brackets is the error of the last place."]
    if "shift" in levels and levels["cone_energy"].notna().any():
        cone_error = (shift_error(shown) * shown["cone_energy"].abs()).fillna(shown["error"])
        cells["cone_energy"] = list(map(to_error, shown["cone_energy"], cone_error))
        cells["shift"] = shift_cells(shown)
        if (~resolved(shown) & shown["shift"].notna()).any():
            notes.append("A shift below its error is given as a bound on its size.")
        if shown["cone_energy"].isna().any():
            notes.append("A dash marks a level that the ideal cone does not have.")
    if "spin" in levels:
        cells["spin"] = [f"{round(spin, 4) + 0.0:.4f}" for spin in shown["spin"]]
    if (levels["solvers"] < 3).any():
        cells["solvers"] = list(map(str, shown["solvers"]))
        notes.append("The last column counts the solvers that confirm the level.")
    if len(shown) < len(levels):
        notes.append(f"These are the first {len(shown):,} of {len(levels):,} levels.")
    fixed = [
        f"{name} = {labels.value_text(name, levels[name].iloc[0], 12)}"
        for name in cases.all_lists(study)
        if name not in (*varied, "kind") and levels[name].iloc[0] != "both"
    ]
    caption = f"Levels on the background {study['background']['kind']}, for {', '.join(fixed)}."
    return Table(
        " ".join([caption, *notes]), pd.DataFrame(cells), [_column(name) for name in cells]
    )


def _column(name: str) -> Column:
    if name == "shift":
        return Column(name, r"shift (\%)", "shift (%)", "s")
    known = name in labels.DERIVED or name in columns.parameters()
    return Column(name, labels.symbol(name) if known else latex_text(name), name, "s")


def latex(levels: pd.DataFrame, study: cases.Section) -> str:
    return levels_table(levels, study).latex()
