"""The six figures of the paper and its supplement, drawn from their captions, and one of ours."""

import pandas as pd
from matplotlib.figure import Figure

from vortex_spectra.backgrounds.kinds import restore
from vortex_spectra.display.states import profiles
from vortex_spectra.display.style import legend_above, look, panels, styled, zero_line
from vortex_spectra.paper.curves import level_curves
from vortex_spectra.studies.cases import Section
from vortex_spectra.studies.select import series


def vortex(backgrounds: pd.DataFrame) -> Figure:
    return profiles(restore(backgrounds[backgrounds["failure"].isna()].iloc[0]))


def confinement(levels: pd.DataFrame, study: Section) -> Figure:
    return _shifts(levels, study, "confinement", "omega", "log")


def fixed_cone(levels: pd.DataFrame, study: Section) -> Figure:
    return _shifts(levels, study, "r_half" if "r_half" in levels else "c", "beta", "linear")


def deficit(levels: pd.DataFrame, study: Section) -> Figure:
    along = "epsilon" if "epsilon" in study["background"] else "b"
    return _shifts(levels, study, "deficit", along, "linear")


@styled()
def convergence(scan: pd.DataFrame) -> Figure:
    figure, (axes,) = panels()
    for n, (_, rows) in enumerate(scan.groupby("n")):
        difference = (rows["galerkin"] - rows["pruefer"]).abs()
        axes.plot(rows["size"], difference, label=f"$n$ = {n}", **look(n, len(rows)))
    axes.set(xlabel="Laguerre functions for each component", yscale="log")
    axes.set(ylabel=r"$|E_\mathrm{Gal}-E_\mathrm{Pr}|$")
    legend_above(figure)
    return figure


@styled()
def densities(curves: pd.DataFrame) -> Figure:
    figure, (axes,) = panels(height=2.8)
    for n, (_, rows) in enumerate(curves.groupby("energy", sort=False)):
        energy = rows["energy"].iloc[0]
        label, style = f"$n$ = {n}", look(n)
        if energy < 0:
            label, style = f"candidate at $E={energy:.6f}$", {"color": "black", "linewidth": 0.8}
        axes.plot(rows["r"], rows["density"], label=label, **style)
    end = curves["r"].max()
    axes.axvspan(0.9 * end, end, color="0.92", linewidth=0, zorder=0)
    axes.set(xlabel="$r$", ylabel="$(U^2+V^2)/N$", xlim=(0, end), ylim=(0, None))
    axes.text(0.95, 0.93, "tail", transform=axes.transAxes, ha="center", va="top")
    legend_above(figure, 2)
    return figure


@styled()
def as_published(lapse: pd.DataFrame) -> Figure:
    figure, (axes,) = panels()
    a = lapse["converged"].iloc[-1]
    for i, (name, label) in enumerate(
        {"converged": "converged", "as_published": "as published"}.items()
    ):
        axes.plot(lapse["r"], 1e5 * (lapse[name] - a), label=label, **look(i))
    zero_line(axes)
    axes.set(xlabel="$r$", ylabel=r"$10^5\,(N-a)$", xlim=lapse["r"].iloc[[0, -1]])
    legend_above(figure)
    return figure


@styled()
def _shifts(levels: pd.DataFrame, study: Section, x: str, along: str, scale: str) -> Figure:
    figure, (axes,) = panels()
    level_curves(axes, series(levels, study, along), x)
    axes.set_xscale(scale)
    zero_line(axes)
    legend_above(figure)
    return figure
