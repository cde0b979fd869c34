"""The figure on scattering."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from vortex_spectra.beyond.probes.findings import at_one_scale
from vortex_spectra.plotting.labels import with_unit
from vortex_spectra.plotting.style import GREY, legend_above, look, panels, styled, zero_line
from vortex_spectra.studies.tables.kinds import CROSS_SECTIONS, PHASES


@styled()
def probes(levels: pd.DataFrame, probes: pd.DataFrame) -> Figure:
    """Draw the shift, the core's phase and the cross-section on strings of one cone."""
    figure, (shifts, phases, sections) = panels(1, 3, 2.7)
    strings = at_one_scale(levels, probes)
    for i, (case, beta, shift) in enumerate(strings[["case", "beta", "shift"]].to_numpy()):
        rows = probes[probes["case"] == case]
        along, around = rows.dropna(subset="ratio"), rows.dropna(subset="angle")
        label = rf"$\beta$ = {beta:g}"
        shifts.plot(beta, 100 * shift, gid=label, **look(i, 1) | {"linestyle": "none"})
        phases.plot(along["ratio"], along["core_phase"], label=label, **look(i, len(along)))
        sections.plot(around["angle"], 100 * around["excess"], **look(i, len(around)))
    betas = strings["beta"].to_numpy(float)
    shifts.set(xscale="log", xlabel=r"$\beta$", ylabel="shift of the ground level (%)")
    shifts.set_xticks(betas, [f"{beta:g}" for beta in betas])
    shifts.set_xticks(np.empty(0), minor=True)
    phases.set(
        xscale="log", xlabel=r"$p/\sqrt{M\omega}$", ylabel=with_unit("core_phase", True, PHASES)
    )
    phases.axvline(1, color=GREY, linewidth=0.5, zorder=0)
    sections.set(
        xlabel=with_unit("angle", True, CROSS_SECTIONS),
        ylabel=r"$d\sigma/d\sigma^\mathrm{cone}-1$ (%)",
    )
    for axes in (shifts, phases):
        zero_line(axes)
    for axes in (phases, sections):
        axes.margins(x=0)
    legend_above(figure, 6)
    return figure
