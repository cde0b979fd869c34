"""For which strings and traps is the ideal cone good to 1 % and to 0.1 %?

The study `validity` scans a vortex's coupling β and the confinement Mω, the mass times the
frequency of the Dirac oscillator. The error of using the ideal cone for level n is its shift, 1 -
E/E_cone. It depends on the sign of sj, the spin label s = ±1 times the angular momentum j. The
figure maps the shift's size over β and Mω.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from scipy.interpolate import CubicSpline, RectBivariateSpline

from vortex_spectra.arrays import Array
from vortex_spectra.beyond.estimates import SIGN_IN_ID, SIGN_IN_WORDS, Estimate, Finding
from vortex_spectra.beyond.inputs import Inputs
from vortex_spectra.beyond.panels import (
    ABSOLUTE_SHIFT_LABEL,
    SHOWN_LEVELS,
    level_panels,
    levels_to_plot,
)
from vortex_spectra.paper.curves import axis_label
from vortex_spectra.plotting.labels import symbol
from vortex_spectra.plotting.style import legend_above, styled
from vortex_spectra.studies.select import (
    channel_sign,
    first_series,
    positive_vortex_levels,
    select,
    series,
)

STUDY = "validity"
#: The sizes of the shift that the findings report on, by the name in their ids.
THRESHOLDS = {"tenth_percent": 1e-3, "one_percent": 1e-2}
#: The line style of each contour of the map, by its size in per cent.
CONTOUR_STYLES = {0.1: "--", 1: "-"}
#: A cubic spline needs this many points along each axis.
FEWEST_POINTS = 4
#: The points along each axis of the interpolated map, so that no cell shows in print.
MAP_POINTS = 240


@styled()
def draw(inputs: Inputs) -> tuple[Figure, pd.DataFrame]:
    """Draw interpolated maps of the size of the shift. The table has the computed points."""
    levels = levels_to_plot(inputs.levels(STUDY))
    figure, row = level_panels(axis_label("confinement"), sharey=True)
    norm = LogNorm(1e-3, 10, clip=True)  # The range of the colours, in per cent.
    mapped = []
    for axes, (sign, n) in zip(row, SHOWN_LEVELS, strict=True):
        plane = first_series(channel_sign(levels, sign), inputs.studies[STUDY], "beta", "omega")
        mapped.append(select(plane, n=n))
        grid = mapped[-1].pivot_table("percent", index="beta", columns="confinement").dropna()
        if min(grid.shape) < FEWEST_POINTS:
            continue
        x, y, sizes = _interpolate(grid)
        # A logarithmic colour scale has no colour for zero.
        positive_sizes = np.maximum(sizes, 1e-9)
        mesh = axes.pcolormesh(x, y, positive_sizes, norm=norm, cmap="YlOrBr", rasterized=True)
        styles = {"colors": "black", "linestyles": list(CONTOUR_STYLES.values()), "linewidths": 0.9}
        axes.contour(x, y, sizes, list(CONTOUR_STYLES), **styles)
        axes.set(yscale="log", xlim=x[[0, -1]], ylim=y[[0, -1]])
        if axes is row[-1]:
            figure.colorbar(mesh, ax=axes, label=ABSOLUTE_SHIFT_LABEL, extend="min")
    row[0].set_ylabel(symbol("beta"))
    for size, style in CONTOUR_STYLES.items():
        row[0].plot([], [], color="black", linestyle=style, label=f"{size:g} %")
    legend_above(figure)
    numbers = pd.concat(mapped).reindex(columns=["j", "s", "n", "beta", "confinement", "percent"])
    return figure, numbers.rename(columns={"percent": "shift_percent"})


def _interpolate(grid: pd.DataFrame) -> tuple[Array, Array, Array]:
    """Refine a grid of shifts, whose rows are values of β and whose columns are values of Mω.

    Returns:
        The fine Mω, the fine β, and |shift| with the shape (β, Mω).
    """

    def gain(log_confinement: Array) -> Array:
        # Under weak confinement a shift falls about as (Mω)^1.3. The spline interpolates the shift
        # times this factor, which is nearly flat, and so keeps its relative accuracy there.
        return 1 + np.exp(-1.3 * log_confinement) / 10

    log_y, log_x = np.log(grid.index.to_numpy(float)), np.log(grid.columns.to_numpy(float))
    fine_y = np.linspace(log_y[0], log_y[-1], MAP_POINTS)
    fine_x = np.linspace(log_x[0], log_x[-1], MAP_POINTS)
    spline = RectBivariateSpline(log_y, log_x, grid.to_numpy() * gain(log_x))
    return np.exp(fine_x), np.exp(fine_y), np.abs(spline(fine_y, fine_x)) / gain(fine_x)


def findings(inputs: Inputs) -> Iterator[Finding]:
    """Yield for each threshold and sign of sj the least Mω at which any shift reaches it."""
    levels = positive_vortex_levels(inputs.levels(STUDY))
    for name, threshold in THRESHOLDS.items():
        for sign, sign_words in SIGN_IN_WORDS.items():
            onsets = [
                _onset(rows[rows["n"] == n].sort_values("omega"), threshold)
                for _, rows in series(channel_sign(levels, sign), inputs.studies[STUDY], "omega")
                for n in rows["n"].unique()
            ]
            # Where the least onset is 0 or infinite, the answer lies off the map.
            if onsets and 0 < min(onsets).value < np.inf:
                yield Finding(
                    f"cone_valid_{name}_{SIGN_IN_ID[sign]}",
                    *min(onsets),
                    f"Mω below which every shift on the map is under {threshold:.1%}, {sign_words}",
                )


def _onset(curve: pd.DataFrame, threshold: float) -> Estimate:
    """Return the Mω at which |shift| first reaches a threshold, on a curve that is sorted by ω.

    That is 0 if the curve starts above the threshold, and infinite if it stays below. A spline
    interpolates the logarithms, and its distance from linear interpolation is the error.
    """
    sizes = np.maximum(curve["shift"].abs().to_numpy(), 1e-300)
    x, y = np.log((curve["mass"] * curve["omega"]).to_numpy()), np.log(sizes / threshold)
    if y.max() < 0 or len(y) < FEWEST_POINTS:
        return Estimate(np.inf, 0.0)
    first_above = int(np.argmax(y >= 0))
    if first_above == 0:
        return Estimate(0.0, 0.0)
    around = slice(first_above - 1, first_above + 1)
    by_line = np.exp(np.interp(0, y[around], x[around]))
    by_spline = np.exp(CubicSpline(x, y).roots(extrapolate=False)[0])
    return Estimate(float(by_spline), float(abs(by_spline - by_line)))
