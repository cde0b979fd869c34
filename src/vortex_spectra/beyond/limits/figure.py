"""The figure on both limits of the confinement."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from vortex_spectra.beyond.limits.closed_forms import strong_limit, weak_exponent
from vortex_spectra.beyond.panels import (
    SIGNS,
    SIZE,
    STAR,
    plotted_strings,
)
from vortex_spectra.paper.curves import axis_label
from vortex_spectra.plotting.style import GUIDE, legend_above, look, panels, styled
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.select import (
    at_levels,
)


@styled()
def limits(levels: pd.DataFrame, maxima: pd.DataFrame, study: Section) -> Figure:
    """Draw the shifts against the confinement, on linear and on logarithmic axes."""
    figure, axes = panels(2, 2, 4.4, sharex=True)
    for sign, n, curve in at_levels(plotted_strings(levels), study, "omega"):
        linear, logarithmic = axes[0::2] if sign > 0 else axes[1::2]
        x, first = curve["confinement"].to_numpy(), curve.iloc[0]
        sj = first["s"] * first["j"]
        linear.plot(x, curve["percent"], label=f"$n$ = {n}", **look(n))
        limit = 100 * strong_limit(first["a"], first["b"], sj, n)
        linear.plot([x[-1] / 300, x[-1]], [limit, limit], label="analytic", **GUIDE)
        linear.set(title=SIGNS[sign], xscale="log")
        logarithmic.loglog(x, curve["percent"].abs(), **look(n))
        if n == 0:
            power, span = weak_exponent(first["b"], sj), x[0] * np.array([3, 300])
            guide = abs(first["percent"]) / 5 * (span / x[0]) ** power
            logarithmic.plot(span, guide, **GUIDE)
            label = rf"$\propto(M\omega)^{{{power:.4g}}}$"
            logarithmic.annotate(
                label, np.sqrt([span.prod(), guide.prod()]), (5, -8), textcoords="offset points"
            )
    axes[0].plot(maxima["confinement"], 100 * maxima["shift"], label="maximum", **STAR)
    axes[0].set_ylabel(axis_label("percent"))
    axes[2].set(xlabel=axis_label("confinement"), ylabel=SIZE)
    axes[3].set_xlabel(axis_label("confinement"))
    legend_above(figure, 5)
    return figure
