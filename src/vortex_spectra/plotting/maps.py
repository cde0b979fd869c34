"""Draw one result of one level as a colour map over two parameters.

A shift is a level's relative distance below the same level on the ideal cone. A refused case is a
combination of the parameters that could not be solved.
"""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LogNorm

from vortex_spectra.arrays import Array
from vortex_spectra.errors import InputError
from vortex_spectra.plotting.labels import Labels
from vortex_spectra.plotting.layout import Layout, natural_scale, spans_decades
from vortex_spectra.studies.tables import gaps
from vortex_spectra.studies.tables.errors import resolved

BLANK = "Grey cells have no value: the case was refused, or has no such level."
NO_CONE_LEVEL = "Cells are grey where the ideal cone lacks the level."
CROSSED = "A cross marks a shift below its error."


def draw_map(
    axes: Axes,
    table: pd.DataFrame,
    rows: pd.DataFrame,
    layout: Layout,
    labels: Labels,
    scales: tuple[str | None, str | None],
) -> set[str]:
    """Draw one map, and return the notes that its reader needs.

    Args:
        axes: The panel.
        table: The whole table. It sets the grid of all maps, and whether their colours diverge
            about zero. Each map has its own range of colours.
        rows: The rows of this map.
        layout: Its `x` and `by` are the two axes, and its one y is the colour.
        labels: The labels of the table's columns.
        scales: The scales of the two axes, each None if the user has not chosen it.
    """
    # `ys` lists the columns to draw for each panel, and a map has only one.
    x, y, result = layout.x, layout.by[0], layout.ys[0][0]
    if rows.duplicated([x, y]).any():
        raise InputError(
            f"Several rows have the same {x} and {y}, and a map has one cell for them. "
            "Select the rows, or add the column by which they differ."
        )
    values = table[result].replace(np.inf, np.nan)
    if layout.kind.is_shift(result):
        # Shifts are drawn in per cent. One below its error gets a cross instead of a colour.
        values = 100 * values.where(resolved(table))
        unresolved = rows[rows[result].notna() & ~resolved(rows)]
    else:
        unresolved = rows.iloc[:0]

    # The grid includes the values at which no case was solved, so that they show as grey cells.
    x_centres, y_centres = (
        np.union1d(table[name].dropna(), list(gaps.unsolved(table, name))) for name in (x, y)
    )
    grid = rows.assign(_value=values).pivot_table(index=y, columns=x, values="_value")
    cells = grid.reindex(index=y_centres, columns=x_centres).to_numpy(float)
    xscale, yscale = scales[0] or natural_scale(table[x]), scales[1] or natural_scale(table[y])
    x_edges, y_edges = _cell_edges(x, x_centres, xscale), _cell_edges(y, y_centres, yscale)

    colours = _colours(values[rows.index], values)
    mesh = axes.pcolormesh(x_edges, y_edges, cells, rasterized=True, **colours)
    axes.plot(unresolved[x], unresolved[y], "x", color="black", markeredgewidth=0.6)
    axes.set(xscale=xscale, yscale=yscale, xlabel=labels.axis(x), ylabel=labels.axis(y))
    axes.set(xlim=x_edges[[0, -1]], ylim=y_edges[[0, -1]], facecolor="0.8")
    axes.figure.colorbar(mesh, ax=axes, label=labels.axis(result))

    quantity = layout.kind.quantity(result)
    # A quantity `of_cone` needs the same level on the ideal cone, and is NaN if that has none.
    without_cone = rows[result].isna().sum() if quantity and quantity.of_cone else 0
    unexplained = np.isnan(cells).sum() - len(unresolved) - without_cone
    cell_counts = {BLANK: unexplained, NO_CONE_LEVEL: without_cone, CROSSED: len(unresolved)}
    return {note for note, count in cell_counts.items() if count > 0}


def _colours(values: pd.Series, of_all_maps: pd.Series) -> dict[str, Any]:
    """Return the keywords of `pcolormesh`: a diverging scheme if any map has both signs."""
    if of_all_maps.min() < 0 < of_all_maps.max():
        largest = values.abs().max()
        return {"cmap": "PuOr_r", "vmin": -largest, "vmax": largest}
    return {"norm": LogNorm()} if spans_decades(values) and values.min() > 0 else {}


def _cell_edges(name: str, centres: Array, scale: str) -> Array:
    """Return the edges of the cells along one axis: midway between the centres, and at the ends."""
    if len(centres) < 2 or (scale == "log" and centres[0] <= 0):
        raise InputError(f"A map needs several values of {name}, and positive ones on a log axis.")
    before, after = centres[:-1], centres[1:]
    middles = np.sqrt(before * after) if scale == "log" else (before + after) / 2
    return np.concatenate([centres[:1], middles, centres[-1:]])
