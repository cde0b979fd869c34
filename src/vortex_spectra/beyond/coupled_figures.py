"""The figures on flux, on momentum along the string, and on chiral fermions."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from vortex_spectra.beyond.coupled_findings import with_kappa
from vortex_spectra.display.labels import caption, symbol
from vortex_spectra.display.style import COLOURS, GREY, legend_above, look, panels, styled
from vortex_spectra.studies.cases import Section
from vortex_spectra.studies.select import first_series, select, whole_strings

ONSET = {"marker": "v", "markevery": [0], "markersize": 4.5, "mfc": "white", "mew": 0.8}
GUIDE: dict[str, Any] = {"color": "black", "linestyle": ":", "linewidth": 0.8}


@styled()
def boundary(levels: pd.DataFrame, limit: pd.DataFrame, study: Section) -> Figure:
    figure, (left, right) = panels(1, 2, 3.0)
    rows = with_kappa(first_series(whole_strings(levels), study, "charge")).sort_values("charge")
    for n, curve in rows.groupby("n"):
        label = "vortex" if n == 0 else None
        left.plot(curve["charge"], curve["energy_normalized"], label=label, **look(0))
    left.plot(
        rows["charge"],
        rows["cone_energy"] / rows["a"],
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
        right.loglog(x, size, label=label, **look(i + 2, len(x)))
        if beta == 2:
            right.plot(x[:5], 0.6 * size.iloc[0] * (x[:5] / x.iloc[0]) ** (kappa + 0.5), **GUIDE)
    right.set(xlabel=symbol("confinement"), ylabel=r"$|E^2-E_\mathrm{line}^2|\,/\,4a^2M\omega$")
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
    if len(core := rows[rows["cone_energy"].isna()]):
        place = core["charge"].mean(), core["energy_normalized"].max()
        axes.annotate("level in the core", place, (0, 4), textcoords="offset points", ha="center")
    axes.margins(x=0)


@styled()
def momentum(levels: pd.DataFrame, study: Section) -> Figure:
    figure, (left, right) = panels(1, 2, 3.0)
    rows = (
        first_series(levels, study, "kz").sort_values("kz") if "kz" in levels else levels.iloc[:0]
    )
    for n, curve in rows.groupby("n"):
        kz, a, labelled = curve["kz"], curve["a"], n == 0
        left.plot(kz, curve["energy_normalized"], label="vortex" * labelled, **look(0, len(kz)))
        left.plot(kz, curve["cone_energy"] / a, label="ideal cone" * labelled, **look(1))
        additive = np.hypot(curve["energy"].iloc[0], kz) / a
        left.plot(kz, additive, label="additive formula" * labelled, scaley=False, **GUIDE)
        if labelled:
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


@styled()
def ladder(first: pd.DataFrame, second: pd.DataFrame, thresholds: pd.DataFrame) -> Figure:
    figure, row = panels(1, 2, 3.2, sharey=True)
    for axes, levels in zip(row, (first, second), strict=True):
        if "omega" in levels:
            continue
        winding, strings = levels["winding"].iloc[0], sorted(levels["epsilon"].unique())
        for i, (j, channel) in enumerate(levels.sort_values("yukawa").groupby("j")):
            for (epsilon, n), curve in channel.groupby(["epsilon", "n"]):
                dashes = look(strings.index(epsilon))["linestyle"]
                style = look(i, 1) | {"linestyle": dashes, "markersize": 2.5}
                x, share = curve["yukawa"], curve["energy_normalized"] / curve["yukawa"].abs()
                axes.plot(x, share, **style)
                onset = select(thresholds, winding=winding, j=j, epsilon=epsilon)["yukawa"]
                if len(onset) and n == (curve["j"].abs().iloc[0] < winding / 2):
                    line = [onset.iloc[0], x.iloc[0]], [1, share.iloc[0]]
                    axes.plot(*line, **style | ONSET)
            axes.plot([], [], label=caption({"j": j}), **look(i, 1) | {"linestyle": "-"})
        for i, epsilon in enumerate(strings):
            axes.plot([], [], label=caption({"epsilon": epsilon}), **look(i) | {"color": "black"})
        axes.axhline(1, color=GREY, linewidth=0.5, zorder=0)
        axes.set(title=caption({"winding": winding}), xlabel=f"Yukawa coupling {symbol('yukawa')}")
        axes.legend(loc="center left", bbox_to_anchor=(0, 0.3))
    row[0].set_ylabel(r"$\mu\,/\,a\,y$")
    return figure
