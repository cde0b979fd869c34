"""The figure on where the cone is good enough."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from vortex_spectra.beyond.panels import (
    CHANNELS,
    SIZE,
    channel_panels,
    plotted_strings,
)
from vortex_spectra.paper.curves import axis_label
from vortex_spectra.plotting.labels import symbol
from vortex_spectra.plotting.style import legend_above, styled
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.select import (
    channel_sign,
    first_series,
    select,
)


@styled()
def validity(levels: pd.DataFrame, study: Section) -> Figure:
    """Draw maps of the size of the shift, with its contours at 0.1 % and 1 %."""
    figure, row = channel_panels(axis_label("confinement"), sharey=True)
    contours, norm = {0.1: "--", 1: "-"}, LogNorm(1e-3, 10, clip=True)
    for axes, (sign, n) in zip(row, CHANNELS, strict=True):
        rows = _mapped(levels, study, sign, n)
        grid = rows.pivot_table(index="beta", columns="confinement", values="percent").dropna()
        if min(grid.shape) < 4:
            continue
        x, y, sizes = _interpolated(grid)
        mesh = axes.pcolormesh(
            x, y, np.maximum(sizes, 1e-9), norm=norm, cmap="YlOrBr", rasterized=True
        )
        styles = {"colors": "black", "linestyles": list(contours.values()), "linewidths": 0.9}
        axes.contour(x, y, sizes, list(contours), **styles)
        axes.set(yscale="log", xlim=x[[0, -1]], ylim=y[[0, -1]])
        if axes is row[-1]:
            figure.colorbar(mesh, ax=axes, label=SIZE, extend="min")
    row[0].set_ylabel(symbol("beta"))
    for size, dashes in contours.items():
        row[0].plot([], [], color="black", linestyle=dashes, label=f"{size:g} %")
    legend_above(figure)
    return figure


def validity_numbers(levels: pd.DataFrame, study: Section) -> pd.DataFrame:
    """Return the computed shifts between which the map interpolates."""
    rows = pd.concat([_mapped(levels, study, sign, n) for sign, n in CHANNELS])
    numbers = rows.reindex(columns=["j", "s", "n", "beta", "confinement", "percent"])
    return numbers.rename(columns={"percent": "shift_percent"})


def _mapped(levels: pd.DataFrame, study: Section, sign: int, n: int) -> pd.DataFrame:
    return select(
        first_series(channel_sign(plotted_strings(levels), sign), study, "beta", "omega"), n=n
    )


def _interpolated(grid: pd.DataFrame) -> tuple[Any, Any, Any]:
    """Return |shift| on a fine grid. The spline follows the signed shift over its rough size."""
    # SciPy's splines are slow to import, and only this figure needs them.
    from scipy.interpolate import RectBivariateSpline

    beta, confinement = (np.log(index.to_numpy(float)) for index in (grid.index, grid.columns))
    fine_beta, fine_confinement = (np.linspace(t[0], t[-1], 240) for t in (beta, confinement))
    growth, fine_growth = (1 + np.exp(-1.3 * t) / 10 for t in (confinement, fine_confinement))
    spline = RectBivariateSpline(beta, confinement, grid.to_numpy() * growth)
    sizes = np.abs(spline(fine_beta, fine_confinement)) / fine_growth
    return np.exp(fine_confinement), np.exp(fine_beta), sizes
