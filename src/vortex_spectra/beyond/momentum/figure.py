"""The figure on momentum along the string."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from vortex_spectra.plotting.labels import symbol
from vortex_spectra.plotting.style import GUIDE, legend_above, look, panels, styled
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.select import first_series


@styled()
def momentum(levels: pd.DataFrame, study: Section) -> Figure:
    """Draw the levels against kz, and the lowest one magnified."""
    figure, (left, right) = panels(1, 2, 3.0)
    rows = (
        first_series(levels, study, "kz").sort_values("kz") if "kz" in levels else levels.iloc[:0]
    )
    for n, curve in rows.groupby("n"):
        kz, a = curve["kz"], curve["a"]
        labels = ["vortex", "ideal cone", "additive formula"] if n == 0 else ["", "", ""]
        left.plot(kz, curve["energy_normalized"], label=labels[0], **look(0, len(kz)))
        left.plot(kz, curve["cone_energy"] / a, label=labels[1], **look(1))
        additive = np.hypot(curve["energy"].iloc[0], kz) / a
        left.plot(kz, additive, label=labels[2], scaley=False, **GUIDE)
        if n == 0:
            right.plot(
                kz, 1e3 * (curve["energy_normalized"] / curve["mass"] - 1), **look(0, len(kz))
            )
            right.plot(kz, 1e3 * (curve["cone_energy"] / (a * curve["mass"]) - 1), **look(1))
    left.set(xlabel=symbol("kz"), ylabel="$E/a$")
    right.set(xlabel=symbol("kz"), ylabel="$10^3\\,(E_0/aM-1)$")
    for axes in (left, right):
        axes.margins(x=0)
    legend_above(figure)
    return figure
