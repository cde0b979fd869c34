"""A sensible figure for any study: curves for one varied parameter, a map for two."""

from itertools import islice

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from vortex_spectra.dirac.exact import shift_error
from vortex_spectra.studies import cases
from vortex_spectra.studies.plotting.curves import (
    SYMBOLS,
    caption,
    level_curves,
    natural_scale,
    with_plot_columns,
    zero_line,
)
from vortex_spectra.studies.plotting.states import draw_ladder
from vortex_spectra.studies.plotting.style import legend_above, panels
from vortex_spectra.studies.select import series

#: Parameters that label a panel, and never make an axis.
LABELS = ("s", "branch", "resolve", "path")
MOST_ROWS = 4
ROW_HEIGHT = 2.3


def draw(levels: pd.DataFrame) -> Figure:
    study = levels.attrs["study"]
    lengths = {
        name: cases.length((study["background"] | study["oscillator"])[name])
        for name in cases.varied(study)
        if name not in LABELS
    }
    along = sorted(lengths, key=lambda name: -lengths[name])[:2]
    groups = list(islice(series(levels, *along), MOST_ROWS + 1))
    shown = groups[:MOST_ROWS]
    columns = min(study["levels"], 3) if len(along) == 2 else 2
    figure, axes = panels(len(shown), columns, 0.4 + ROW_HEIGHT * len(shown))
    for (others, rows), row in zip(shown, axes.reshape(-1, columns), strict=True):
        if len(along) == 2:
            _maps(figure, row, with_plot_columns(rows), along)
        elif along:
            _curves(row, rows, along[0])
        else:
            draw_ladder(row, rows)
        row[0].set_title(", ".join(filter(None, [row[0].get_title(), caption(others)])))
    legend_above(figure, 6)
    if len(groups) > MOST_ROWS:
        figure.supxlabel(f"Only the first {MOST_ROWS} sets of the other parameters are drawn.")
    return figure


def _curves(row: np.ndarray, levels: pd.DataFrame, x: str) -> None:
    for axes, y in zip(row, ("energy_normalized", "percent"), strict=True):
        level_curves(axes, [({}, levels)], x, y)
        axes.set_xscale(natural_scale(levels[x]))
    zero_line(row[1])
    if _is_cone(levels):
        row[1].set_ylim(-1, 1)


def _maps(figure: Figure, row: np.ndarray, levels: pd.DataFrame, along: list[str]) -> None:
    x, y = along
    value = "energy_normalized" if _is_cone(levels) else "percent"
    study = levels.attrs["study"]
    lists = study["background"] | study["oscillator"]
    # The full lists keep a blank cell for each case that has no solution.
    xs, ys = (
        pd.Series(sorted(cases.pick(lists[name], i) for i in range(cases.length(lists[name]))))
        for name in along
    )
    for n, axes in enumerate(row):
        grid = levels[levels["n"] == n].pivot_table(index=y, columns=x, values=value)
        values = grid.reindex(index=ys, columns=xs).to_numpy()
        signed = value == "percent" and np.nanmin(values) < -1e-6 < 1e-6 < np.nanmax(values)
        limit = np.nanmax(np.abs(values))
        colours = {"cmap": "PuOr_r", "vmin": -limit, "vmax": limit} if signed else {}
        mesh = axes.pcolormesh(_edges(xs), _edges(ys), values, rasterized=True, **colours)
        axes.set(xscale=natural_scale(xs), yscale=natural_scale(ys), facecolor="0.8")
        axes.set(xlabel=SYMBOLS[x], ylabel=SYMBOLS[y], title=f"$n$ = {n}")
        figure.colorbar(mesh, ax=axes, label=SYMBOLS[value] if axes is row[-1] else "")


def _edges(centres: pd.Series) -> np.ndarray:
    log = natural_scale(centres) == "log"
    x = np.log(centres.to_numpy()) if log else centres.to_numpy(float)
    padded = np.concatenate([[2 * x[0] - x[1]], x, [2 * x[-1] - x[-2]]])
    edges = (padded[1:] + padded[:-1]) / 2
    return np.exp(edges) if log else edges


def _is_cone(levels: pd.DataFrame) -> bool:
    """Tell whether every shift is zero within its error, so that a plot would show only noise."""
    return bool((levels["shift"].abs() <= shift_error(levels)).all())
