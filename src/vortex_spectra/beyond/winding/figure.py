"""The figure on higher windings."""

import pandas as pd
from matplotlib.figure import Figure

from vortex_spectra.beyond.panels import (
    CHANNELS,
    SIGNS,
    plotted_strings,
)
from vortex_spectra.paper.curves import axis_label
from vortex_spectra.plotting.labels import symbol
from vortex_spectra.plotting.style import GREY, legend_above, look, panels, styled, zero_line
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.select import (
    at_levels,
    select,
)


@styled()
def winding(levels: pd.DataFrame, critical: pd.DataFrame, study: Section) -> Figure:
    """Draw the shifts and the critical coupling for each winding."""
    figure, axes = panels(2, 2, 4.4, sharex=True)
    strings = plotted_strings(levels)
    for i, (nu, couplings) in enumerate(critical.groupby("winding")):
        style = look(i, 1) | {"label": rf"$\nu$ = {nu}"}
        for sign, n, curve in at_levels(select(strings, winding=nu), study, "beta"):
            if (sign, n) in CHANNELS:
                axes[CHANNELS.index((sign, n))].plot(curve["beta"], curve["percent"], **style)
        couplings = couplings.sort_values("beta")
        axes[3].plot(couplings["beta"], couplings["winding"] * couplings["epsilon"], **style)
    for panel, (sign, n) in zip(axes, CHANNELS, strict=False):
        panel.set(title=f"{SIGNS[sign]}, $n$ = {n}", ylabel=axis_label("percent"), xscale="log")
        zero_line(panel)
    axes[3].axhline(1, color=GREY, linewidth=0.5, zorder=0)
    axes[3].set(title="critical coupling", ylabel=r"$\nu\,\varepsilon_\mathrm{crit}$")
    for panel in axes[2:]:
        panel.set_xlabel(symbol("beta"))
    legend_above(figure, 5)
    return figure
