"""How do the shifts change for a higher winding ν, and at which ε does the cone close?

A vortex has the couplings β (Higgs to gauge) and ε (gravity). As ε grows the slope b of its cone
falls, and reaches zero at the critical ε. The study `winding` scans β and ν at a fixed b.

The shift of level n of the Dirac oscillator is 1 - E/E_cone, its relative distance below the same
level on the ideal cone. sj is the spin label s = ±1 times the angular momentum j.
"""

from collections.abc import Iterator

import pandas as pd
from matplotlib.figure import Figure

from vortex_spectra.backgrounds.strings.critical import critical_coupling
from vortex_spectra.beyond.estimates import SIGN_IN_ID, SIGN_IN_WORDS, Finding
from vortex_spectra.beyond.inputs import Inputs
from vortex_spectra.beyond.panels import SHOWN_LEVELS, level_title, levels_to_plot
from vortex_spectra.paper.curves import axis_label
from vortex_spectra.plotting.labels import symbol
from vortex_spectra.plotting.numbers import drawn_numbers
from vortex_spectra.plotting.style import GREY, legend_above, line_style, panels, styled, zero_line
from vortex_spectra.studies.select import at_levels, positive_vortex_levels, select

STUDY = "winding"


def critical(inputs: Inputs) -> pd.DataFrame:
    """Return the critical ε, at which b reaches zero, for each β and winding of the study."""
    strings = inputs.backgrounds(STUDY).reindex(columns=["beta", "winding"])
    rows = [
        [beta, int(winding), *critical_coupling(beta, int(winding))]
        for beta, winding in strings.dropna().drop_duplicates().to_numpy()
    ]
    return pd.DataFrame(rows, columns=["beta", "winding", "epsilon", "error"])


@styled()
def draw(inputs: Inputs) -> tuple[Figure, pd.DataFrame]:
    """Draw the shifts of three levels and the critical coupling against β, for each winding."""
    levels, study = levels_to_plot(inputs.levels(STUDY)), inputs.studies[STUDY]
    figure, axes = panels(2, 2, 4.4, sharex=True)
    *shift_axes, critical_axes = axes
    for i, (winding, couplings) in enumerate(inputs.search("critical").groupby("winding")):
        style = line_style(i, points=1) | {"label": rf"$\nu$ = {winding}"}
        for sign, n, curve in at_levels(select(levels, winding=winding), study, "beta"):
            if (sign, n) in SHOWN_LEVELS:
                panel = shift_axes[SHOWN_LEVELS.index((sign, n))]
                panel.plot(curve["beta"], curve["percent"], **style)
        couplings = couplings.sort_values("beta")
        critical_axes.plot(couplings["beta"], couplings["winding"] * couplings["epsilon"], **style)
    for panel, level in zip(shift_axes, SHOWN_LEVELS, strict=True):
        panel.set(title=level_title(*level), ylabel=axis_label("percent"), xscale="log")
        zero_line(panel)
    critical_axes.axhline(1, color=GREY, linewidth=0.5, zorder=0)
    critical_axes.set(title="critical coupling", ylabel=r"$\nu\,\varepsilon_\mathrm{crit}$")
    for panel in axes[2:]:
        panel.set_xlabel(symbol("beta"))
    legend_above(figure, 5)
    return figure, drawn_numbers(figure)


def findings(inputs: Inputs) -> Iterator[Finding]:
    """Yield the ground level's shift at β = 1 for each winding, and the critical couplings."""
    ground_levels = select(positive_vortex_levels(inputs.levels(STUDY)), beta=1, n=0)
    for sign, _, curve in at_levels(ground_levels, inputs.studies[STUDY], "winding"):
        for row in curve.to_dict("records"):
            yield Finding(
                f"winding_{row['winding']}_shift_{SIGN_IN_ID[sign]}",
                row["shift"],
                row["shift_error"],
                f"Shift of n = 0 for winding {row['winding']}, {SIGN_IN_WORDS[sign]}, β = 1",
            )
    for row in inputs.search("critical").sort_values(["winding", "beta"]).to_dict("records"):
        beta, winding = row["beta"], row["winding"]
        # Higher windings are reported only at the paper's β = 1, and at β = 2, where νε = 1.
        if winding == 1 or beta in (1, 2):
            suffix = f"_winding_{winding}" if winding > 1 else ""
            yield Finding(
                f"critical_epsilon_beta_{beta:g}{suffix}",
                row["epsilon"],
                row["error"],
                f"Critical ε for β = {beta:g} and winding {winding}",
            )
