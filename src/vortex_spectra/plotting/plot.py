"""A figure for any table of results: curves, or a map for two dense ranges."""

import math
from collections.abc import Sequence
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from vortex_spectra.backgrounds.base import Background
from vortex_spectra.errors import InputError, warn
from vortex_spectra.inputs import checks
from vortex_spectra.inputs.hints import named_arguments
from vortex_spectra.levels.wavefunction import WaveFunction
from vortex_spectra.plotting import labels
from vortex_spectra.plotting.canvas import Canvas
from vortex_spectra.plotting.layout import MOST_SETS, Layout, choose_layout
from vortex_spectra.plotting.maps import draw_map
from vortex_spectra.plotting.profiles import profiles
from vortex_spectra.plotting.series import Series
from vortex_spectra.plotting.states import one_state
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.tables.inputs import cleaned, groups

#: The most levels that get a map each.
MOST_MAPS = 3
#: In inches.
ROW_HEIGHT = 2.3

#: The inputs that a set of panels stands for, and its rows.
Sets = list[tuple[dict[str, Any], pd.DataFrame]]
Scales = tuple[str | None, str | None]


@named_arguments
def plot(
    table: pd.DataFrame | WaveFunction | Background,
    *,
    x: str | None = None,
    y: str | Sequence[str] | None = None,
    by: str | None = None,
    xscale: str | None = None,
    yscale: str | None = None,
    kind: str | None = None,
    ax: Axes | None = None,
) -> Figure:
    """Draw a table of results, a wave function or a background.

    Args:
        table: A table from a call or a study, which may have been filtered, joined or given new
            columns. Or a state, or a background, which are drawn against r.
        x: The column along the horizontal axis. By default, the parameter with the most values.
        y: The column to draw, or a list of them for one axis. By default E/a, and beside it the
            shift in percent.
        by: The column that tells the curves apart, or the vertical axis of a map.
        xscale: "linear" or "log". By default, "log" for values that span decades.
        yscale: The same for the vertical axis.
        kind: "curves" or "map". By default, a map only for two dense ranges.
        ax: Your own axes, into which everything is drawn as one panel. They keep their scales.

    Returns:
        Matplotlib's Figure. Unless you gave `ax`, it has a journal's width, and pyplot can show it.

    Raises:
        InputError: An option is bad, or the table lacks a column that it names.

    Example:
        >>> figure = vs.plot(vs.scan(vs.cone(b=0.8), omega=[1, 2, 3]), y="energy")
        >>> len(figure.axes[0].lines)
        3
    """
    for name, scale in {"xscale": xscale, "yscale": yscale}.items():
        checks.one_of(name, scale or "linear", ("linear", "log"))
    checks.one_of("kind", kind or "curves", ("curves", "map"))
    if not (ax is None or isinstance(ax, Axes)):
        raise InputError(f"ax must be one of Matplotlib's Axes, not {checks.brief(ax)}.")
    canvas = Canvas(ax, shown=True)
    scales = canvas.scales(xscale, yscale)
    if isinstance(table, WaveFunction | Background):
        if x or y or by or kind:
            raise InputError("This is drawn against r, and takes no x, y, by or kind.")
        if isinstance(table, Background):
            return profiles(table, canvas, *scales)
        return one_state(table, canvas, *scales)
    if not isinstance(table, pd.DataFrame) or table.empty:
        raise InputError(
            "plot needs a background, a state, or a table with at least one level or wave, such as "
            "scan returns."
        )
    table = cleaned(table)
    return draw(table, choose_layout(table, x, y, by, kind), canvas, scales)


def study_figure(results: pd.DataFrame, study: Section) -> Figure:
    """Draw a study's results as its key `plot` asks."""
    table, option = cleaned(results), (study.get("plot") or {}).get
    layout = choose_layout(table, option("x"), option("y"), option("by"), option("kind"))
    return draw(table, layout, Canvas(), (option("xscale"), option("yscale")))


def draw(table: pd.DataFrame, layout: Layout, canvas: Canvas, scales: Scales) -> Figure:
    """Draw a table on a canvas, in the panels and curves of a chosen layout."""
    clocks = [{y.endswith("_normalized") for y in panel if "energy" in y} for panel in layout.ys]
    if {True, False} in clocks and ("a" not in table or (table["a"].round(10) != 1).any()):
        warn("E/a and E are measured by different clocks. Draw cone_energy_normalized beside E/a.")
    if "n" not in table:
        table = table.assign(n=0)
    if canvas.given is not None:
        layout = _as_one_panel(table, layout)
    sets = [(values, table.loc[rows.index]) for values, rows in groups(layout.keys, layout.rest)]
    with canvas.style():
        draw_sets = _maps if layout.is_map else _curves
        notes = draw_sets(canvas, table, sets[:MOST_SETS], layout, scales)
        if len(sets) > MOST_SETS:
            notes.append(f"Only the first {MOST_SETS} of {len(sets)} sets of parameters are drawn.")
        return canvas.finish([*layout.notes, *notes])


def _as_one_panel(table: pd.DataFrame, layout: Layout) -> Layout:
    """Let the curves differ by all the parameters that would otherwise get panels of their own."""
    if layout.is_map and (layout.rest or table["n"].nunique() > 1):
        raise InputError("One ax holds a map of one level. Select its rows, or use kind='curves'.")
    return layout._replace(ys=layout.ys[:1], by=layout.by + layout.rest, rest=[])


def _curves(
    canvas: Canvas, table: pd.DataFrame, sets: Sets, layout: Layout, scales: Scales
) -> list[str]:
    count = len(sets) * len(layout.ys)
    across = 3 if len(layout.ys) == 1 and count % 3 == 0 else min(count, 2)
    rows = math.ceil(count / across)
    axes = canvas.panels(rows, across, 0.4 + ROW_HEIGHT * rows)
    series, remaining = Series(table, layout, *scales), iter(axes)
    for others, part in sets:
        for ys in layout.ys:
            panel = next(remaining)
            series.draw(panel, part, ys)
            if others:
                panel.set_title(_title(others, sets, layout))
    for panel in remaining:
        panel.remove()
    canvas.legend(series.legend(axes[:count]), 3 if across == 1 else 6)
    return series.notes


def _maps(
    canvas: Canvas, table: pd.DataFrame, sets: Sets, layout: Layout, scales: Scales
) -> list[str]:
    levels = sorted(table["n"].unique())
    shown = levels[:MOST_MAPS]
    axes = iter(canvas.panels(len(sets), len(shown), 0.3 + ROW_HEIGHT * len(sets)))
    notes = {f"Only the lowest {MOST_MAPS} levels are drawn."} if len(levels) > MOST_MAPS else set()
    for others, part in sets:
        for n, panel in zip(shown, axes, strict=False):
            notes |= draw_map(panel, table, part[part["n"] == n], layout, scales)
            level = {"n": n} if layout.kind.has_levels else {}
            panel.set_title(_title(level | others, sets, layout))
    return sorted(notes)


def _title(values: dict[str, Any], sets: Sets, layout: Layout) -> str:
    needed = [labels.distinguishing_digits(x[name] for x, _ in sets) for name in layout.rest]
    return labels.caption(values, max([6, *needed]), layout.kind)
