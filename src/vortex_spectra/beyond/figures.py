"""The five figures that take the paper's own oscillator further."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from vortex_spectra.beyond.closed_forms import strong_limit, weak_exponent
from vortex_spectra.beyond.parts import split_shifts
from vortex_spectra.display.labels import symbol
from vortex_spectra.display.style import GREY, GUIDE, legend_above, look, panels, styled, zero_line
from vortex_spectra.paper.curves import axis_label, with_plot_columns
from vortex_spectra.studies.cases import Section
from vortex_spectra.studies.select import (
    at_levels,
    channel_sign,
    first_series,
    select,
    whole_strings,
)

#: The panels of most figures: a sign of sj, and a level.
CHANNELS = ((1, 0), (1, 1), (-1, 0))
SIGNS = {1: "$sj>0$", -1: "$sj<0$"}
STAR: dict[str, Any] = {"marker": "*", "linestyle": "none", "color": "black", "markersize": 7}
SIZE = r"$|E^\mathrm{cone}-E|/E^\mathrm{cone}$ (%)"


@styled()
def sign_change(
    levels: pd.DataFrame, sampled: pd.DataFrame, crossings: pd.DataFrame, study: Section
) -> Figure:
    figure, row = panels(1, 2, sharey=True)
    row[0].set(xscale="log", ylabel=axis_label("percent"))
    zeros = crossings[crossings["variant"] == ""]
    for axes, x in zip(row, ("beta", "r_half"), strict=True):
        for sign, n, curve in at_levels(_strings(levels), study, "beta"):
            if sign > 0:
                axes.plot(curve[x], curve["percent"], label=f"$n$ = {n}", **look(n))
                shared = curve.iloc[0][["b", "winding", "mass", "omega", "j", "s"]]
                points = select(_strings(sampled), n=n, **shared)
                axes.plot(points[x], points["percent"], **look(n, 1) | {"linestyle": "none"})
        axes.plot(zeros[x], 0 * zeros[x], label="zero", **STAR)
        axes.set_xlabel(axis_label(x))
        zero_line(axes)
    legend_above(figure, 6)
    return figure


@styled()
def mechanism(levels: pd.DataFrame, first_order: pd.DataFrame, study: Section) -> Figure:
    figure, row = _channel_panels(symbol("beta"))
    parts = {"lapse": "lapse $N$", "circumference": "circumference $L$", "remainder": "remainder"}
    for sign, n, curve in at_levels(with_plot_columns(split_shifts(levels, study)), study, "beta"):
        if (sign, n) in CHANNELS:
            axes = row[CHANNELS.index((sign, n))]
            axes.plot(curve["beta"], curve["percent"], color="black", label="whole shift")
            for i, (part, label) in enumerate(parts.items(), start=1):
                axes.plot(curve["beta"], 100 * curve[part], label=label, **look(i))
            formula = curve.merge(first_order)
            if n == 0 and len(formula):
                shifts = 100 * formula["first_order"]
                axes.plot(formula["beta"], shifts, "o", mfc="none", mew=0.7, label="first order")
    row[0].set_ylabel(axis_label("percent"))
    legend_above(figure, 5)
    return figure


@styled()
def limits(levels: pd.DataFrame, maxima: pd.DataFrame, study: Section) -> Figure:
    figure, axes = panels(2, 2, 4.4, sharex=True)
    for sign, n, curve in at_levels(_strings(levels), study, "omega"):
        linear, logarithmic = axes[(sign < 0) :: 2]
        x, first = curve["confinement"].to_numpy(), curve.iloc[0]
        sj = first["s"] * first["j"]
        linear.plot(x, curve["percent"], label=f"$n$ = {n}", **look(n))
        limit = 100 * strong_limit(first["a"], first["b"], sj, n)
        linear.plot([x[-1] / 300, x[-1]], [limit, limit], label="analytic", **GUIDE)
        linear.set(title=SIGNS[sign], xscale="log")
        logarithmic.loglog(x, curve["percent"].abs(), **look(n))
        if n == 0:
            power, span = weak_exponent(first["b"], sj), x[0] * np.array([3, 300])
            guide = abs(first["percent"]) / 5 * (span / x[0]) ** power
            logarithmic.plot(span, guide, **GUIDE)
            label = rf"$\propto(M\omega)^{{{power:.4g}}}$"
            logarithmic.annotate(
                label, np.sqrt([span.prod(), guide.prod()]), (5, -8), textcoords="offset points"
            )
    axes[0].plot(maxima["confinement"], 100 * maxima["shift"], label="maximum", **STAR)
    axes[0].set_ylabel(axis_label("percent"))
    axes[2].set(xlabel=axis_label("confinement"), ylabel=SIZE)
    axes[3].set_xlabel(axis_label("confinement"))
    legend_above(figure, 5)
    return figure


@styled()
def validity(levels: pd.DataFrame, study: Section) -> Figure:
    figure, row = _channel_panels(axis_label("confinement"), sharey=True)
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
    return select(first_series(channel_sign(_strings(levels), sign), study, "beta", "omega"), n=n)


@styled()
def winding(levels: pd.DataFrame, critical: pd.DataFrame, study: Section) -> Figure:
    figure, axes = panels(2, 2, 4.4, sharex=True)
    strings = _strings(levels)
    for i, (nu, couplings) in enumerate(critical.groupby("winding")):
        style = look(i, 1) | {"label": rf"$\nu$ = {nu}"}
        for sign, n, curve in at_levels(select(strings, winding=nu), study, "beta"):
            if (sign, n) in CHANNELS:
                axes[CHANNELS.index((sign, n))].plot(curve["beta"], curve["percent"], **style)
        couplings = couplings.sort_values("beta")
        axes[3].plot(couplings["beta"], couplings["winding"] * couplings["epsilon"], **style)
    for panel, (sign, n) in zip(axes, CHANNELS, strict=False):
        panel.set(title=f"{SIGNS[sign]}, $n$ = {n}", ylabel=axis_label("percent"), xscale="log")
        zero_line(panel)
    axes[3].axhline(1, color=GREY, linewidth=0.5, zorder=0)
    axes[3].set(title="critical coupling", ylabel=r"$\nu\,\varepsilon_\mathrm{crit}$")
    for panel in axes[2:]:
        panel.set_xlabel(symbol("beta"))
    legend_above(figure, 5)
    return figure


def _strings(levels: pd.DataFrame) -> pd.DataFrame:
    rows = whole_strings(with_plot_columns(levels))
    return rows if "winding" in rows else rows.assign(winding=1)


def _channel_panels(xlabel: str, **sharing: Any) -> tuple[Figure, Any]:
    figure, row = panels(1, 3, **sharing)
    for axes, (sign, n) in zip(row, CHANNELS, strict=True):
        axes.set(title=f"{SIGNS[sign]}, $n$ = {n}", xlabel=xlabel, xscale="log")
    return figure, row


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
