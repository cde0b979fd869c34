"""What the figures on the paper's own oscillator share."""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from vortex_spectra.paper.curves import with_plot_columns
from vortex_spectra.plotting.style import panels
from vortex_spectra.studies.select import (
    whole_strings,
)

#: The panels of most figures: a sign of sj, and a level.
CHANNELS = ((1, 0), (1, 1), (-1, 0))
SIGNS = {1: "$sj>0$", -1: "$sj<0$"}
STAR: dict[str, Any] = {"marker": "*", "linestyle": "none", "color": "black", "markersize": 7}
SIZE = r"$|E^\mathrm{cone}-E|/E^\mathrm{cone}$ (%)"


def plotted_strings(levels: pd.DataFrame) -> pd.DataFrame:
    """Return the rows of fully resolved strings, with the columns that figures draw."""
    rows = whole_strings(with_plot_columns(levels))
    return rows if "winding" in rows else rows.assign(winding=1)


def channel_panels(xlabel: str, **sharing: Any) -> tuple[Figure, Any]:
    """Return a figure with a titled panel for each of three levels."""
    figure, row = panels(1, 3, **sharing)
    for axes, (sign, n) in zip(row, CHANNELS, strict=True):
        axes.set(title=f"{SIGNS[sign]}, $n$ = {n}", xlabel=xlabel, xscale="log")
    return figure, row
