"""The figure on the ladder of chiral modes."""

import pandas as pd
from matplotlib.figure import Figure

from vortex_spectra.plotting.labels import caption, symbol
from vortex_spectra.plotting.style import GREY, look, panels, styled
from vortex_spectra.studies.select import select

ONSET = {"marker": "v", "markevery": [0], "markersize": 4.5, "mfc": "white", "mew": 0.8}


@styled()
def ladder(first: pd.DataFrame, second: pd.DataFrame, thresholds: pd.DataFrame) -> Figure:
    """Draw the masses of the chiral modes against the Yukawa coupling, for each winding."""
    figure, row = panels(1, 2, 3.2, sharey=True)
    for axes, levels in zip(row, (first, second), strict=True):
        if "omega" in levels:
            continue
        winding, strings = levels["winding"].iloc[0], sorted(levels["epsilon"].unique())
        for i, (j, channel) in enumerate(levels.sort_values("yukawa").groupby("j")):
            for (epsilon, n), curve in channel.groupby(["epsilon", "n"]):
                dashes = look(strings.index(epsilon))["linestyle"]
                style = look(i, 1) | {"linestyle": dashes, "markersize": 2.5, "markevery": 4}
                style["gid"] = f"j = {j:g}, epsilon = {epsilon:g}, n = {n}"
                x, fraction = curve["yukawa"], curve["energy_normalized"] / curve["yukawa"].abs()
                axes.plot(x, fraction, **style)
                onset = select(thresholds, winding=winding, j=j, epsilon=epsilon)["yukawa"]
                first_massive = 1 if curve["j"].abs().iloc[0] < winding / 2 else 0
                if len(onset) and n == first_massive:
                    line = [onset.iloc[0], x.iloc[0]], [1, fraction.iloc[0]]
                    axes.plot(*line, **style | ONSET)
            axes.plot([], [], label=caption({"j": j}), **look(i, 1) | {"linestyle": "-"})
        for i, epsilon in enumerate(strings):
            axes.plot([], [], label=caption({"epsilon": epsilon}), **look(i) | {"color": "black"})
        axes.axhline(1, color=GREY, linewidth=0.5, zorder=0)
        axes.set(title=caption({"winding": winding}), xlabel=f"Yukawa coupling {symbol('yukawa')}")
        axes.legend(loc="center left", bbox_to_anchor=(0, 0.3))
    row[0].set_ylabel(r"$\mu\,/\,a\,y$")
    return figure
