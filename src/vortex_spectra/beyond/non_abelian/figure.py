"""The figure on non-Abelian strings."""

import pandas as pd
from matplotlib.figure import Figure

from vortex_spectra.beyond.non_abelian.findings import curves
from vortex_spectra.paper.curves import axis_label
from vortex_spectra.plotting.style import GREY, legend_above, look, panels, styled, zero_line
from vortex_spectra.studies.product import Section


@styled()
def non_abelian(levels: pd.DataFrame, matched: pd.DataFrame, study: Section) -> Figure:
    """Draw the shifts on U(2) strings against g, and what is left at the same offset c."""
    figure, (left, right) = panels(1, 2, 3.0, sharex=True)
    for i, (sign, n, curve) in enumerate(curves(levels, matched, study)):
        label, style = f"$sj{'>' if sign > 0 else '<'}0$, $n$ = {n}", look(i, len(curve))
        left.plot(curve["g"], 100 * curve["shift"], label=label, **style)
        right.plot(curve["g"], 100 * (curve["matched"] - curve["abelian"]), **style)
    left.set(ylabel=axis_label("percent"), title="the same cone")
    right.set(ylabel="shift less the Abelian one (%)", title="the same cone and offset $c$")
    for axes in (left, right):
        axes.set(xscale="log", xlabel="ratio $g$ of the gauge bosons' masses")
        axes.axvline(1, color=GREY, linewidth=0.5, zorder=0)
        axes.margins(x=0)
        zero_line(axes)
    legend_above(figure, 4)
    return figure
