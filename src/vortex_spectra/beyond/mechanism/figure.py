"""The figure on the parts of a shift."""

import pandas as pd
from matplotlib.figure import Figure

from vortex_spectra.beyond.mechanism.parts import split_shifts
from vortex_spectra.beyond.panels import (
    CHANNELS,
    channel_panels,
)
from vortex_spectra.paper.curves import axis_label, with_plot_columns
from vortex_spectra.plotting.labels import symbol
from vortex_spectra.plotting.style import legend_above, look, styled
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.select import (
    at_levels,
)


@styled()
def mechanism(levels: pd.DataFrame, first_order: pd.DataFrame, study: Section) -> Figure:
    """Draw the parts of a shift that come from the lapse and from the circumference."""
    figure, row = channel_panels(symbol("beta"))
    parts = {"lapse": "lapse $N$", "circumference": "circumference $L$", "remainder": "remainder"}
    for sign, n, curve in at_levels(with_plot_columns(split_shifts(levels, study)), study, "beta"):
        if (sign, n) in CHANNELS:
            axes = row[CHANNELS.index((sign, n))]
            axes.plot(curve["beta"], curve["percent"], color="black", label="whole shift")
            for i, (part, label) in enumerate(parts.items(), start=1):
                axes.plot(curve["beta"], 100 * curve[part], label=label, **look(i))
            formula = curve.merge(first_order)
            if n == 0 and len(formula):
                shifts = 100 * formula["first_order"]
                axes.plot(formula["beta"], shifts, "o", mfc="none", mew=0.7, label="first order")
    row[0].set_ylabel(axis_label("percent"))
    legend_above(figure, 5)
    return figure
