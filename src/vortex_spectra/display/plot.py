"""A figure for any table of levels: curves, or a map for two dense ranges."""

from collections.abc import Sequence
from itertools import islice
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from vortex_spectra import checks
from vortex_spectra.display import labels
from vortex_spectra.display.layout import Layout, choose_layout, varied_parameters
from vortex_spectra.display.maps import draw_map
from vortex_spectra.display.series import Series
from vortex_spectra.display.style import legend_above, panels, styled
from vortex_spectra.errors import InputError
from vortex_spectra.hints import named_arguments
from vortex_spectra.studies import cases

MOST_SETS, MOST_MAPS = 6, 3
ROW_HEIGHT = 2.3


@named_arguments
def plot(
    table: pd.DataFrame,
    *,
    x: str | None = None,
    y: str | None = None,
    by: str | None = None,
    xscale: str | None = None,
    yscale: str | None = None,
    kind: str | None = None,
) -> Figure:
    """Draw a table from `scan`, from `spectrum`, or from a study's `levels.parquet`.

    Args:
        table: The levels.
        x: The column along the horizontal axis. By default, the parameter with the most values.
        y: The column to draw. By default E/a, and beside it the shift in percent.
        by: The column that tells the curves apart, or the vertical axis of a map.
        xscale, yscale: "linear" or "log". By default, "log" for values that span decades.
        kind: "curves" or "map". By default, a map only for two dense ranges.

    Returns:
        A figure of a journal's width. Save it with `savefig`.
    """
    if not isinstance(table, pd.DataFrame) or table.empty or not {"n", "energy"} <= set(table):
        raise InputError("plot needs a table with at least one level, such as scan returns.")
    for name, scale in {"xscale": xscale, "yscale": yscale}.items():
        checks.one_of(name, scale or "linear", ("linear", "log"))
    checks.one_of("kind", kind or "curves", ("curves", "map"))
    return _draw(table, varied_parameters(table), x, y, by, xscale, yscale, kind)


def study_figure(levels: pd.DataFrame, study: cases.Section) -> Figure:
    return _draw(levels, cases.varied(study), **study["plot"] or {})


def _draw(
    table: pd.DataFrame,
    varied: Sequence[str],
    x: str | None = None,
    y: str | None = None,
    by: str | None = None,
    xscale: str | None = None,
    yscale: str | None = None,
    kind: str | None = None,
) -> Figure:
    layout = choose_layout(table, varied, x, y, by, kind)
    groups: Any = (
        table.groupby(layout.rest, sort=False, dropna=False) if layout.rest else [((), table)]
    )
    sets = [
        (dict(zip(layout.rest, key, strict=True)), rows) for key, rows in islice(groups, MOST_SETS)
    ]
    with styled():
        draw = _maps if layout.is_map else _curves
        figure, notes = draw(table, sets, layout, xscale, yscale)
        if len(groups) > MOST_SETS:
            notes.append(
                f"Only the first {MOST_SETS} of {len(groups)} sets of parameters are drawn."
            )
        if notes:
            figure.supxlabel(" ".join(notes), fontsize=8)
    return figure


Sets = list[tuple[dict[str, Any], pd.DataFrame]]


def _curves(
    table: pd.DataFrame, sets: Sets, layout: Layout, xscale: str | None, yscale: str | None
) -> tuple[Figure, list[str]]:
    count = len(sets) * len(layout.ys)
    columns = 3 if len(layout.ys) == 1 and count % 3 == 0 else min(count, 2)
    rows = -(-count // columns)
    figure, axes = panels(rows, columns, 0.4 + ROW_HEIGHT * rows)
    series, remaining = Series(table, layout, xscale, yscale), iter(axes)
    for others, part in sets:
        for y in layout.ys:
            panel = next(remaining)
            series.draw(panel, part, y)
            panel.set_title(labels.caption(others))
    for panel in remaining:
        panel.remove()
    legend_above(figure, 3 if columns == 1 else 7, series.key(figure))
    return figure, []


def _maps(
    table: pd.DataFrame, sets: Sets, layout: Layout, xscale: str | None, yscale: str | None
) -> tuple[Figure, list[str]]:
    levels = sorted(table["n"].unique())
    shown = levels[:MOST_MAPS]
    figure, axes = panels(len(sets), len(shown), 0.3 + ROW_HEIGHT * len(sets))
    notes = {f"Only the lowest {MOST_MAPS} levels are drawn."} if len(levels) > MOST_MAPS else set()
    for (others, part), row in zip(sets, axes.reshape(len(sets), -1), strict=True):
        for n, panel in zip(shown, row, strict=True):
            notes |= draw_map(
                panel, table, part[part["n"] == n], layout, (xscale, yscale), panel is row[-1]
            )
            panel.set_title(labels.caption({"n": n} | others))
    return figure, sorted(notes)
