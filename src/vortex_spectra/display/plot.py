"""A figure for any table of levels: curves, or a map for two dense ranges."""

from collections.abc import Sequence
from itertools import islice
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from vortex_spectra import checks
from vortex_spectra.display import labels
from vortex_spectra.display.canvas import Canvas
from vortex_spectra.display.layout import Layout, choose_layout, completed, varied_parameters
from vortex_spectra.display.maps import draw_map
from vortex_spectra.display.series import Series
from vortex_spectra.display.states import one_state
from vortex_spectra.errors import InputError
from vortex_spectra.hints import named_arguments
from vortex_spectra.particles.levels.wavefunction import WaveFunction
from vortex_spectra.studies import cases, columns

MOST_SETS, MOST_MAPS = 6, 3
ROW_HEIGHT = 2.3


@named_arguments
def plot(
    table: pd.DataFrame | WaveFunction,
    *,
    x: str | None = None,
    y: str | Sequence[str] | None = None,
    by: str | None = None,
    xscale: str | None = None,
    yscale: str | None = None,
    kind: str | None = None,
    ax: Axes | None = None,
) -> Figure:
    """Draw a table of levels, phases or cross-sections, from a call or a study, or a state.

    Args:
        table: The table, or a wave function, of which U, V and the density are drawn.
        x: The column along the horizontal axis. By default, the parameter with the most values.
        y: The column to draw, or a list of them for one axis. By default E/a, and beside it the
            shift in percent.
        by: The column that tells the curves apart, or the vertical axis of a map.
        xscale, yscale: "linear" or "log". By default, "log" for values that span decades.
        kind: "curves" or "map". By default, a map only for two dense ranges.
        ax: Your own axes, into which everything is drawn as one panel.

    Returns:
        The figure. Unless you gave `ax`, it has a journal's width, and pyplot knows it.
    """
    for name, scale in {"xscale": xscale, "yscale": yscale}.items():
        checks.one_of(name, scale or "linear", ("linear", "log"))
    checks.one_of("kind", kind or "curves", ("curves", "map"))
    if not (ax is None or isinstance(ax, Axes)):
        raise InputError(f"ax must be one of Matplotlib's Axes, not {checks.brief(ax)}.")
    if isinstance(table, WaveFunction):
        if x or y or by or kind:
            raise InputError("A state is drawn against r, and takes no x, y, by or kind.")
        return one_state(table, Canvas(ax, shown=True), xscale, yscale)
    if not isinstance(table, pd.DataFrame) or table.empty or not _can_draw(table):
        raise InputError("plot needs a table with at least one level, such as scan returns.")
    table = completed(table)
    layout = choose_layout(table, varied_parameters(table), x, y, by, kind)
    return draw(table, layout, Canvas(ax, shown=True), xscale, yscale)


def _can_draw(table: pd.DataFrame) -> bool:
    return "energy" in table and ("n" in table or columns.table_of(table) != "levels")


def study_figure(results: pd.DataFrame, study: cases.Section) -> Figure:
    options = dict.fromkeys(("x", "y", "by", "kind", "xscale", "yscale")) | (
        study.get("plot") or {}
    )
    scales = options.pop("xscale"), options.pop("yscale")
    varied = cases.varied(study) + ["angle"] * (len(study.get("angles", [])) > 1)
    return draw(results, choose_layout(results, varied, **options), Canvas(), *scales)


def draw(
    table: pd.DataFrame, layout: Layout, canvas: Canvas, xscale: str | None, yscale: str | None
) -> Figure:
    if "n" not in table:
        table = table.assign(n=0)
    if canvas.given is not None:
        table, layout = _as_one_panel(table, layout)
    groups: Any = (
        table.groupby(layout.rest, sort=False, dropna=False) if layout.rest else [((), table)]
    )
    sets = [
        (dict(zip(layout.rest, key, strict=True)), rows) for key, rows in islice(groups, MOST_SETS)
    ]
    with canvas.style():
        notes = (_maps if layout.is_map else _curves)(canvas, table, sets, layout, xscale, yscale)
        if len(groups) > MOST_SETS:
            notes.append(
                f"Only the first {MOST_SETS} of {len(groups)} sets of parameters are drawn."
            )
        return canvas.finish([*layout.notes, *notes])


def _as_one_panel(table: pd.DataFrame, layout: Layout) -> tuple[pd.DataFrame, Layout]:
    """Let the curves differ by all the parameters that would otherwise get panels of their own."""
    if layout.is_map and (layout.rest or table["n"].nunique() > 1):
        raise InputError("One ax holds a map of one level. Select its rows, or use kind='curves'.")
    if layout.rest:
        keys = [*filter(None, [layout.by]), *layout.rest]
        names = [labels.caption(row) for row in table[keys].to_dict("records")]  # type: ignore[arg-type]
        table, layout = (
            table.assign(**{labels.READY: names}),
            layout._replace(by=labels.READY, rest=[]),
        )
    return table, layout._replace(ys=layout.ys[:1])


Sets = list[tuple[dict[str, Any], pd.DataFrame]]


def _curves(
    canvas: Canvas,
    table: pd.DataFrame,
    sets: Sets,
    layout: Layout,
    xscale: str | None,
    yscale: str | None,
) -> list[str]:
    count = len(sets) * len(layout.ys)
    across = 3 if len(layout.ys) == 1 and count % 3 == 0 else min(count, 2)
    rows = -(-count // across)
    axes = canvas.panels(rows, across, 0.4 + ROW_HEIGHT * rows)
    series, remaining = Series(table, layout, xscale, yscale), iter(axes)
    for others, part in sets:
        for ys in layout.ys:
            panel = next(remaining)
            series.draw(panel, part, ys)
            if others:
                panel.set_title(labels.caption(others))
    for panel in remaining:
        panel.remove()
    canvas.legend(series.key(axes[:count]), 3 if across == 1 else 6)
    return list(series.notes)


def _maps(
    canvas: Canvas,
    table: pd.DataFrame,
    sets: Sets,
    layout: Layout,
    xscale: str | None,
    yscale: str | None,
) -> list[str]:
    levels = sorted(table["n"].unique())
    shown = levels[:MOST_MAPS]
    axes = iter(canvas.panels(len(sets), len(shown), 0.3 + ROW_HEIGHT * len(sets)))
    notes = {f"Only the lowest {MOST_MAPS} levels are drawn."} if len(levels) > MOST_MAPS else set()
    for others, part in sets:
        for n, panel in zip(shown, axes, strict=False):
            notes |= draw_map(panel, table, part[part["n"] == n], layout, (xscale, yscale))
            level = {"n": n} if columns.table_of(table) == "levels" else {}
            panel.set_title(labels.caption(level | others))
    return sorted(notes)
