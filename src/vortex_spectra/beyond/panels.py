"""Plotting helpers that several figures beyond the paper share.

Those figures show the shift of a fermion's energy levels on a vortex (a cosmic string with a core),
which is (E_cone - E)/E_cone, where E_cone is the same level on the ideal cone without a core. A
level has the radial quantum number n = 0, 1, … and belongs to one of two families, by the sign of
sj: the spin label s = ±1 times the total angular momentum j.
"""

from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from vortex_spectra.paper.curves import with_plot_columns
from vortex_spectra.plotting.style import panels
from vortex_spectra.studies.select import positive_vortex_levels

#: The levels that most figures show, each as (sign of sj, n): the two lowest with sj > 0, and the
#: lowest with sj < 0.
SHOWN_LEVELS = ((1, 0), (1, 1), (-1, 0))
#: Each sign of sj, as it is written in a title.
SIGN_IN_TITLE = {1: "$sj>0$", -1: "$sj<0$"}
#: The Matplotlib style of a point that was located by root finding, such as a zero or a maximum.
STAR: dict[str, Any] = {"marker": "*", "linestyle": "none", "color": "black", "markersize": 7}
#: The label of a logarithmic axis of the shift's size.
ABSOLUTE_SHIFT_LABEL = r"$|E^\mathrm{cone}-E|/E^\mathrm{cone}$ (%)"


def levels_to_plot(levels: pd.DataFrame) -> pd.DataFrame:
    """Prepare a study's table of levels for plotting.

    This keeps the rows of positive energy on complete vortices. It drops those on the test metrics
    in which a part of the vortex's metric was replaced by the cone's. It adds the columns `percent`
    (the shift in %), `confinement` (the mass times the trap's frequency) and `deficit` (of the
    cone's angle, in turns). A table without the vortex's `winding` number gets that column, with
    the value 1.
    """
    rows = positive_vortex_levels(with_plot_columns(levels))
    return rows if "winding" in rows else rows.assign(winding=1)


def level_title(sign: int, n: int) -> str:
    """Return the title or the legend entry of level n with this sign of sj."""
    return f"{SIGN_IN_TITLE[sign]}, $n$ = {n}"


def level_panels(xlabel: str, **sharing: Any) -> tuple[Figure, Any]:
    """Return a new figure and its three axes, one titled panel for each of `SHOWN_LEVELS`.

    Args:
        xlabel: The label of the horizontal axes, which are logarithmic.
        sharing: Passed to Matplotlib's `subplots`, such as `sharey=True`.
    """
    figure, row = panels(1, 3, **sharing)
    for axes, level in zip(row, SHOWN_LEVELS, strict=True):
        axes.set(title=level_title(*level), xlabel=xlabel, xscale="log")
    return figure, row
