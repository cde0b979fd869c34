"""The figure on the condition on the axis that a real flux tube chooses."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from vortex_spectra.beyond.boundary.findings import with_kappa
from vortex_spectra.paper.curves import axis_label
from vortex_spectra.plotting.labels import caption, symbol
from vortex_spectra.plotting.style import COLOURS, GUIDE, legend_above, look, panels, styled
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.select import first_series, whole_strings


@styled()
def boundary(levels: pd.DataFrame, limit: pd.DataFrame, study: Section) -> Figure:
    """Draw the levels against the charge, and their approach to the thin line's."""
    figure, (left, right) = panels(1, 2, 3.0)
    rows = with_kappa(first_series(whole_strings(levels), study, "charge")).sort_values("charge")
    for n, curve in rows.groupby("n"):
        label = "vortex" if n == 0 else None
        left.plot(curve["charge"], curve["energy_normalized"], label=label, **look(0))
    marked = rows[rows["charge"].isin(rows["charge"].unique()[:: max(len(rows) // 60, 1)])]
    left.plot(
        marked["charge"],
        marked["cone_energy"] / marked["a"],
        "o",
        color=COLOURS[1],
        mfc="none",
        mew=0.7,
        label="thin line",
    )
    if len(rows):
        _annotate_boundary(left, rows)
    left.set(xlabel=f"charge {symbol('charge')}", ylabel="$E/a$")
    rows = with_kappa(whole_strings(limit))
    for i, ((beta, _), curve) in enumerate(
        rows[rows["n"] == 1].sort_values("omega").groupby(["beta", "charge"])
    ):
        x, size, kappa = (
            curve["mass"] * curve["omega"],
            curve["distance"].abs(),
            curve["kappa"].iloc[0],
        )
        label = f"{caption({'beta': beta})}, $\\kappa$ = {kappa:.2g}".replace("-", "−")
        # The curve is broken where the level passes through the line's.
        for k, (_, part) in enumerate(curve.groupby((curve["distance"] > 0).to_numpy())):
            style = look(i + 2, len(x))
            right.loglog(x[part.index], size[part.index], label=None if k else label, **style)
        if beta == 2:
            span = np.array([1, 1e4])
            power = 0.6 * size.iloc[0] * span ** (kappa + 0.5)
            right.plot(x.iloc[0] * span, power, gid=f"power κ + 1/2 for {label}", **GUIDE)
    right.set(xlabel=axis_label("confinement"), ylabel=r"$|E^2-E_\mathrm{line}^2|\,/\,4a^2M\omega$")
    legend_above(figure, 6)
    return figure


def _annotate_boundary(axes: Axes, rows: pd.DataFrame) -> None:
    first = rows.iloc[0]
    ends = (first["j"] + np.array([-0.5, 0.5]) * first["b"]) / first["winding"]
    axes.axvspan(*ends, color="0.92", linewidth=0, zorder=0)
    axes.text(
        ends.mean(),
        0.97,
        r"$|\kappa|<1/2$",
        transform=axes.get_xaxis_transform(),
        ha="center",
        va="top",
    )
    core = rows[rows["cone_energy"].isna()]
    if len(core):
        place = core["charge"].mean(), core["energy_normalized"].max()
        axes.annotate("level in the core", place, (0, 4), textcoords="offset points", ha="center")
    axes.margins(x=0)
