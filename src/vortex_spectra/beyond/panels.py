"""What the figures on the paper's own oscillator share."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from vortex_spectra.paper.curves import with_plot_columns
from vortex_spectra.plotting.style import panels
from vortex_spectra.studies.select import whole_strings

#: The three levels that most figures show, each as (sign of sj, n).
SHOWN_LEVELS = ((1, 0), (1, 1), (-1, 0))
#: Each sign of sj, as it is written in a title.
SIGN_IN_TITLE = {1: "$sj>0$", -1: "$sj<0$"}
#: The marker of a point that a search has found.
STAR: dict[str, Any] = {"marker": "*", "linestyle": "none", "color": "black", "markersize": 7}
ABSOLUTE_SHIFT_LABEL = r"$|E^\mathrm{cone}-E|/E^\mathrm{cone}$ (%)"


def plotted_strings(levels: pd.DataFrame) -> pd.DataFrame:
    """Return the positive-energy levels on vortices, with the columns that figures draw.

    Rows in which `resolve` has replaced the vortex's N or L by the cone's are left out.
    """
    rows = whole_strings(with_plot_columns(levels))
    return rows if "winding" in rows else rows.assign(winding=1)


def level_title(sign: int, n: int) -> str:
    """Return the title or the legend entry of level n with this sign of sj."""
    return f"{SIGN_IN_TITLE[sign]}, $n$ = {n}"


def level_panels(xlabel: str, **sharing: Any) -> tuple[Figure, Any]:
    """Return a figure and its row of axes, with a titled panel for each of `SHOWN_LEVELS`."""
    figure, row = panels(1, 3, **sharing)
    for axes, level in zip(row, SHOWN_LEVELS, strict=True):
        axes.set(title=level_title(*level), xlabel=xlabel, xscale="log")
    return figure, row
