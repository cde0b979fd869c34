"""One level over two parameters, in colour."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm

from vortex_spectra.arrays import Array
from vortex_spectra.display import labels
from vortex_spectra.display.layout import Layout, natural_scale, spans_decades
from vortex_spectra.display.series import on_vortex, quantity_label
from vortex_spectra.errors import InputError
from vortex_spectra.studies import gaps
from vortex_spectra.studies.shifts import resolved

BLANK = "Grey cells have no value: the case was refused, or has no such level."
CROSSED = "A cross marks a shift below its error."


def draw_map(
    axes: Axes,
    table: pd.DataFrame,
    rows: pd.DataFrame,
    layout: Layout,
    scales: tuple[str | None, str | None],
) -> set[str]:
    """Draw these rows on the grid of the whole table. Return the notes that the reader needs."""
    ((value,),), names = layout.ys, (layout.x, str(layout.by))
    lost = rows[~resolved(rows) & rows["shift"].notna()] if value == "shift" else rows.iloc[:0]
    shown = rows.drop(lost.index)
    shown = shown.assign(_value=shown[value] * (100 if value == "shift" else 1))
    centres = [
        np.union1d(
            table[x].dropna(),
            [*gaps.listed(table, x, "refused"), *gaps.listed(table, x, "unbound")],
        )
        for x in names
    ]
    grid = shown.pivot_table(index=names[1], columns=names[0], values="_value")
    values = grid.reindex(index=centres[1], columns=centres[0]).to_numpy(float)
    label, largest = quantity_label(table, value), shown["_value"].abs().max()
    colours: dict[str, Any] = {}
    # The whole table chooses the colours, so that maps side by side share one scheme.
    every = table[value][resolved(table)] if value == "shift" else table[value]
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
    xlabel, ylabel = (labels.with_unit(name, on_vortex(table)) for name in names)
    axes.set(xscale=chosen[0], yscale=chosen[1], xlabel=xlabel, ylabel=ylabel, facecolor="0.8")
    axes.set(xlim=edges[0][[0, -1]], ylim=edges[1][[0, -1]])
    axes.figure.colorbar(mesh, ax=axes, label=label)
    notes = {BLANK: np.isnan(values).sum() > len(lost), CROSSED: len(lost)}
    return {note for note, needed in notes.items() if needed}


def _edges(name: str, centres: Array, scale: str) -> Array:
    """Part the cells midway, and end them at the data."""
    if len(centres) < 2 or (scale == "log" and centres[0] <= 0):
        raise InputError(f"A map needs several values of {name}, and positive ones on a log axis.")
    before, after = centres[:-1], centres[1:]
    middles = np.sqrt(before * after) if scale == "log" else (before + after) / 2
    return np.concatenate([centres[:1], middles, centres[-1:]])
