"""Curves of shifts against one parameter, for the figures of the paper and those beyond it.

A level's shift is its relative distance below the same level on the ideal cone, the string without
a core. A study's table has a row for each combination of its parameters and each level n. A series
is a set of rows that differ only in n and in the parameter along the horizontal axis.
"""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from vortex_spectra.plotting.labels import SHIFT, caption, symbol
from vortex_spectra.plotting.style import line_style

#: The levels that a figure shows, as more would repeat its colours.
MOST_LEVELS = 6
#: The series that get entries in the legend, which would otherwise outgrow the figure.
MOST_LABELLED_SERIES = 4
#: The labels of the columns that `with_plot_columns` adds.
ADDED_LABELS = {"percent": SHIFT, "confinement": r"$M\omega$", "deficit": r"$1-b=\delta/2\pi$"}


def axis_label(name: str) -> str:
    """Return the label of a column, or of a quantity that the paper's figures add."""
    return ADDED_LABELS.get(name) or symbol(name)


def with_plot_columns(levels: pd.DataFrame) -> pd.DataFrame:
    """Add to a table of levels the columns `percent`, `confinement` and `deficit`.

    They are the shift in %, the fermion's mass M times its trap's frequency ω, and the cone's
    deficit angle in turns, 1 - b. If a user's study lacks a column that a figure needs, that is
    added as NaN.
    """
    absent = {
        name: np.nan for name in ("beta", "r_half", "mass", "omega", "shift") if name not in levels
    }
    levels = levels.assign(**absent)
    return levels.assign(
        percent=100 * levels["shift"],
        confinement=levels["mass"] * levels["omega"],
        deficit=1 - levels["b"],
    )


def level_curves(
    axes: Axes,
    all_series: Iterable[tuple[dict[str, Any], pd.DataFrame]],
    x: str,
    y: str = "percent",
) -> None:
    """Draw a curve for each of the lowest levels of each series.

    The colour shows the level, and the line style shows the series.

    Args:
        axes: The axes to draw on.
        all_series: For each series, the values of the parameters that it holds fixed, and its rows.
        x: The column on the horizontal axis.
        y: The column on the vertical axis.
    """
    for i, (fixed, levels) in enumerate(all_series):
        rows = with_plot_columns(levels)
        for n in range(min(rows["n"].max() + 1, MOST_LEVELS)):
            curve = rows[rows["n"] == n].sort_values(x)
            style = line_style(n, len(curve))
            if fixed:
                style["linestyle"] = line_style(i)["linestyle"]
            label = caption({"n": n} | fixed) if i < MOST_LABELLED_SERIES else None
            axes.plot(curve[x], curve[y], label=label, **style)
    axes.set(xlabel=axis_label(x), ylabel=axis_label(y))
