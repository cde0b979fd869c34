"""One level over two parameters, in colour."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm

from vortex_spectra.arrays import Array
from vortex_spectra.errors import InputError
from vortex_spectra.plotting import labels
from vortex_spectra.plotting.layout import Layout, natural_scale, spans_decades
from vortex_spectra.studies.tables import gaps
from vortex_spectra.studies.tables.kinds import LEVELS
from vortex_spectra.studies.tables.shifts import resolved

BLANK = "Grey cells have no value: the case was refused, or has no such level."
NO_CONE_LEVEL = "Cells are grey where the ideal cone lacks the level."
CROSSED = "A cross marks a shift below its error."


def draw_map(
    axes: Axes,
    table: pd.DataFrame,
    rows: pd.DataFrame,
    layout: Layout,
    scales: tuple[str | None, str | None],
) -> set[str]:
    """Draw these rows on the grid of the whole table. Return the notes that the reader needs."""
    ((value,),), names, kind = layout.ys, (layout.x, layout.by[0]), layout.kind
    if rows.duplicated(list(names)).any():
        raise InputError(
            f"Several rows have the same {' and '.join(names)}, and a map has one cell for them. "
            "Select the rows, or add the column by which they differ."
        )
    is_shift = value == "shift" and kind is LEVELS
    lost = rows[~resolved(rows) & rows["shift"].notna()] if is_shift else rows.iloc[:0]
    shown = rows.drop(lost.index)
    shown = shown.assign(_value=shown[value].replace(np.inf, np.nan) * (100 if is_shift else 1))
    centres = [np.union1d(table[x].dropna(), list(gaps.unsolved(table, x))) for x in names]
    grid = shown.pivot_table(index=names[1], columns=names[0], values="_value")
    values = grid.reindex(index=centres[1], columns=centres[0]).to_numpy(float)
    largest = shown["_value"].abs().max()
    colours: dict[str, Any] = {}
    # The whole table chooses the colours, so that maps side by side share one scheme.
    every = table[value][resolved(table)] if is_shift else table[value]
    if every.min() < 0 < every.max():
        colours = {"cmap": "PuOr_r", "vmin": -largest, "vmax": largest}
    elif spans_decades(shown["_value"]) and shown["_value"].min() > 0:
        colours = {"norm": LogNorm()}
    chosen = [
        scale or natural_scale(table[name]) for scale, name in zip(scales, names, strict=True)
    ]
    edges = [_edges(*axis) for axis in zip(names, centres, chosen, strict=True)]
    mesh = axes.pcolormesh(*edges, values, rasterized=True, **colours)
    axes.plot(lost[names[0]], lost[names[1]], "x", color="black", markeredgewidth=0.6)
    on_string = labels.on_string(table)
    xlabel, ylabel, label = (labels.with_unit(name, on_string, kind) for name in (*names, value))
    axes.set(xscale=chosen[0], yscale=chosen[1], xlabel=xlabel, ylabel=ylabel, facecolor="0.8")
    axes.set(xlim=edges[0][[0, -1]], ylim=edges[1][[0, -1]])
    axes.figure.colorbar(mesh, ax=axes, label=label)
    about = kind.quantity(value)
    on_no_cone = rows[value].isna().sum() if about and about.of_cone else 0
    is_blank = np.isnan(values).sum() > len(lost) + on_no_cone
    notes = {BLANK: is_blank, NO_CONE_LEVEL: on_no_cone, CROSSED: len(lost)}
    return {note for note, needed in notes.items() if needed}


def _edges(name: str, centres: Array, scale: str) -> Array:
    """Part the cells midway, and end them at the data."""
    if len(centres) < 2 or (scale == "log" and centres[0] <= 0):
        raise InputError(f"A map needs several values of {name}, and positive ones on a log axis.")
    before, after = centres[:-1], centres[1:]
    middles = np.sqrt(before * after) if scale == "log" else (before + after) / 2
    return np.concatenate([centres[:1], middles, centres[-1:]])
