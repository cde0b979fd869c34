"""The figure on the change of sign."""

import pandas as pd
from matplotlib.figure import Figure

from vortex_spectra.beyond.panels import (
    STAR,
    plotted_strings,
)
from vortex_spectra.paper.curves import axis_label
from vortex_spectra.plotting.style import legend_above, look, panels, styled, zero_line
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.select import (
    at_levels,
    select,
)


@styled()
def sign_change(
    levels: pd.DataFrame, sampled: pd.DataFrame, crossings: pd.DataFrame, study: Section
) -> Figure:
    """Draw the shifts on strings of one cone, and mark where they change sign."""
    figure, row = panels(1, 2, sharey=True)
    row[0].set(xscale="log", ylabel=axis_label("percent"))
    zeros = crossings[crossings["variant"] == ""]
    for axes, x in zip(row, ("beta", "r_half"), strict=True):
        for sign, n, curve in at_levels(plotted_strings(levels), study, "beta"):
            if sign > 0:
                axes.plot(curve[x], curve["percent"], label=f"$n$ = {n}", **look(n))
                shared = curve.iloc[0][["b", "winding", "mass", "omega", "j", "s"]]
                points = select(plotted_strings(sampled), n=n, **shared)
                style = look(n, 1) | {"linestyle": "none", "gid": f"$n$ = {n}, Figure 3"}
                axes.plot(points[x], points["percent"], **style)
        axes.plot(zeros[x], 0 * zeros[x], label="zero", **STAR)
        axes.set_xlabel(axis_label(x))
        zero_line(axes)
    legend_above(figure, 6)
    return figure
