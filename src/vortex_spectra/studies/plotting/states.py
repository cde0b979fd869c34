"""Pictures of one case: its ladder of levels, and the profiles of its background."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from vortex_spectra.backgrounds.base import Background
from vortex_spectra.backgrounds.vortex.background import Vortex
from vortex_spectra.dirac.exact import shift_error
from vortex_spectra.studies.plotting.curves import SYMBOLS, zero_line
from vortex_spectra.studies.plotting.style import GREY, legend_above, look, panels


def draw_ladder(row: Any, levels: pd.DataFrame) -> None:
    """Draw the energies beside the cone's on one pair of axes, and the shifts on another."""
    energies, shifts = row
    n, style = levels["n"], look(0, 1) | {"linestyle": "none"}
    energies.plot(n, levels["cone_energy"], "_", color=GREY, markersize=14, label="ideal cone")
    energies.plot(n, levels["energy"], label="this background", **style)
    shifts.errorbar(n, 100 * levels["shift"], 100 * shift_error(levels), **style)
    zero_line(shifts)
    for axes, label in ((energies, "$E$"), (shifts, SYMBOLS["percent"])):
        axes.set(xlabel="$n$", ylabel=label, xlim=(-0.5, n.max() + 0.5))
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))


def ladder(levels: pd.DataFrame) -> Figure:
    figure, row = panels(1, 2)
    draw_ladder(row, levels)
    legend_above(figure)
    return figure


def profiles(background: Background) -> Figure:
    """Draw the matter fields above the metric. The band is twice the larger half radius."""
    figure, (top, bottom) = panels(2, 1, 3.5, sharex=True, height_ratios=[2, 1])
    core = background.core_radius if np.isfinite(background.core_radius) else 1.0
    if isinstance(background, Vortex):
        core = max(background.r_half, background.gauge_r_half)
    r = np.linspace(1e-9, 7 * core, 400)
    if isinstance(background, Vortex):
        top.plot(r, background.X(r), label="$X$", **look(0))
        top.plot(r, background.P(r), label="$P$", **look(1))
        for axes in (top, bottom):
            axes.axvspan(0, 2 * core, color="0.92", linewidth=0, zorder=0)
    top.plot(r, background.L(r) / r, label="$L/r$", **look(2))
    bottom.plot(r, background.N(r), label="$N$", color="black")
    for axes, name in ((top, "b"), (bottom, "a")):
        value = getattr(background, name)
        axes.axhline(value, color=GREY, linewidth=0.6, linestyle=":")
        axes.annotate(
            f"${name}$ = {value:.4f}",
            (r[-1], value),
            (-5, -4),
            textcoords="offset points",
            ha="right",
            va="top",
        )
    top.set(ylabel="$X$, $P$, $L/r$")
    bottom.set(xlabel="$r$", ylabel="$N$", xlim=(0, r[-1]))
    bottom.margins(y=0.3)
    legend_above(figure, 4)
    return figure
