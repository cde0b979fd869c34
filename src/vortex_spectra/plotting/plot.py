"""A figure for any table of results: curves, or a map for two dense ranges.

`layout.py` says which input of the table goes along x, and which into the legend. Each combination
of the remaining inputs is a "set" of rows, and gets panels of its own. E is a level's energy, and
E/a the same by a distant observer's clock.
"""

import itertools
import re
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.mathtext import MathTextParser

from vortex_spectra.backgrounds.base import Background
from vortex_spectra.errors import InputError, warn
from vortex_spectra.inputs import checks
from vortex_spectra.inputs.hints import named_arguments
from vortex_spectra.levels.wavefunction import WaveFunction
from vortex_spectra.plotting.canvas import Canvas
from vortex_spectra.plotting.curves import Curves
from vortex_spectra.plotting.labels import Labels, distinguishing_digits
from vortex_spectra.plotting.layout import MOST_SETS, Layout, choose_layout
from vortex_spectra.plotting.maps import draw_map
from vortex_spectra.plotting.profiles import profiles
from vortex_spectra.plotting.states import one_state
from vortex_spectra.plotting.style import no_levels_figure
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.tables.cleaning import cleaned
from vortex_spectra.studies.tables.gaps import with_empty_cases
from vortex_spectra.studies.tables.inputs import groups

#: The most levels that get a map each.
MOST_MAPS = 3
#: The height of a row of panels, in inches.
ROW_HEIGHT = 2.3
#: The least significant digits of a number in the title of a panel.
TITLE_DIGITS = 6

#: For each set of panels, the values of the inputs that it stands for, and its rows.
Sets = list[tuple[dict[str, Any], pd.DataFrame]]
#: The scales of x and y, each None if the user has not chosen it.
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
    labels: Mapping[str, str] | None = None,
    ax: Axes | None = None,
) -> Figure:
    r"""Draw a table of results, a wave function or a background.

    Args:
        table: A table from a call or a study, which may have been filtered, joined or given new
            columns. Or a state, or a background, which are drawn against r.
        x: The column along the horizontal axis. By default, the parameter with the most values.
        y: The column to draw, or a list of them for one axis. By default E/a, and beside it the
            shift in percent. For a typed equation, its eigenvalue.
        by: The column that tells the curves apart, or the vertical axis of a map.
        xscale: "linear" or "log". By default, "log" for values that span decades.
        yscale: The same for the vertical axis.
        kind: "curves" or "map". By default, a map only for two dense ranges.
        labels: A mapping from columns to your own labels in LaTeX, such as
            ``{"omega": r"$\omega/M$"}``. Each replaces the column's symbol and unit.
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
        if x or y or by or kind or labels:
            raise InputError("This is drawn against r, and takes no x, y, by, kind or labels.")
        if isinstance(table, Background):
            return profiles(table, canvas, *scales)
        return one_state(table, canvas, *scales)
    if not isinstance(table, pd.DataFrame) or table.empty:
        raise InputError(
            "plot needs a background, a state, or a table with at least one level or wave, such as "
            "scan returns."
        )
    table = cleaned(table)
    layout = choose_layout(table, x, y, by, kind)
    return _draw(table, layout, Labels.for_table(table, labels), canvas, scales)


def study_figure(
    results: pd.DataFrame, study: Section, labels: Mapping[str, str] | None = None
) -> Figure:
    """Draw a study's results as its key `plot` asks. `labels` is the argument of `plot`."""
    if results.empty:
        return no_levels_figure()
    table, option = cleaned(results), (study.get("plot") or {}).get
    layout = choose_layout(table, option("x"), option("y"), option("by"), option("kind"))
    scales = option("xscale"), option("yscale")
    return _draw(table, layout, Labels.for_table(table, labels), Canvas(), scales)


def _require_drawable(labels: Labels) -> None:
    """Refuse a label now on which Matplotlib would fail only when the figure is shown or saved."""
    for name, label in labels.custom.items():
        try:
            # Only a pair of unescaped dollar signs makes it mathematics.
            if len(re.findall(r"(?<!\\)\$", label)) > 1:
                MathTextParser("path").parse(label.replace("\n", " "))
        except ValueError as error:
            reason = str(error).strip().splitlines()[-1]
            raise InputError(
                f"Matplotlib cannot typeset the label {label} of {name}: {reason}. "
                "It knows only the common commands of LaTeX."
            ) from None


def _draw(
    table: pd.DataFrame, layout: Layout, labels: Labels, canvas: Canvas, scales: Scales
) -> Figure:
    """Draw a cleaned table on a canvas, in the panels and curves of a layout."""
    _require_drawable(labels)
    _warn_of_two_clocks(table, layout)
    # Record the cases without a level, so that no curve is joined across one.
    table = with_empty_cases(table)
    if "n" not in table:
        # A table without levels, such as of phases, is drawn as a single level.
        table = table.assign(n=0)
    if canvas.user_axes is not None:
        layout = _as_one_panel(table, layout)
    sets = [(values, table.loc[rows.index]) for values, rows in groups(layout.keys, layout.rest)]
    with canvas.style():
        draw_sets = _draw_maps if layout.is_map else _draw_curves
        notes = draw_sets(canvas, table, sets[:MOST_SETS], layout, labels, scales)
        if len(sets) > MOST_SETS:
            notes.append(f"Only the first {MOST_SETS} of {len(sets)} sets of parameters are drawn.")
        return canvas.finish([*layout.notes, *notes])


def _warn_of_two_clocks(table: pd.DataFrame, layout: Layout) -> None:
    """Warn if one panel has both E and E/a, unless a is known to be 1."""
    if "a" in table and (table["a"].round(10) == 1).all():
        return
    for panel in layout.ys:
        is_normalized = [y.endswith("_normalized") for y in panel if "energy" in y]
        if any(is_normalized) and not all(is_normalized):
            warn(
                "E/a and E are measured by different clocks. "
                "Draw cone_energy_normalized beside E/a."
            )


def _as_one_panel(table: pd.DataFrame, layout: Layout) -> Layout:
    """Let the curves differ by all the parameters that would otherwise get panels of their own."""
    if layout.is_map and (layout.rest or table["n"].nunique() > 1):
        raise InputError("One ax holds a map of one level. Select its rows, or use kind='curves'.")
    return layout._replace(ys=layout.ys[:1], by=layout.by + layout.rest, rest=[])


def _draw_curves(
    canvas: Canvas, table: pd.DataFrame, sets: Sets, layout: Layout, labels: Labels, scales: Scales
) -> list[str]:
    """Draw a panel for each set of rows and each entry of `layout.ys`, and return the notes."""
    count = len(sets) * len(layout.ys)
    across = 3 if len(layout.ys) == 1 and count % 3 == 0 else min(count, 2)
    axes = canvas.grid(count, across, ROW_HEIGHT)
    curves = Curves(table, layout, labels, *scales)
    for panel, ((values, rows), ys) in zip(axes, itertools.product(sets, layout.ys), strict=True):
        curves.draw(panel, rows, ys)
        if values:
            panel.set_title(labels.caption(values, _title_digits(sets)))
    canvas.legend(curves.legend(axes), most_columns=3 if across == 1 else 6)
    return curves.notes


def _draw_maps(
    canvas: Canvas, table: pd.DataFrame, sets: Sets, layout: Layout, labels: Labels, scales: Scales
) -> list[str]:
    """Draw a row of maps for each set of rows, one for each level, and return the notes."""
    levels = sorted(table["n"].unique())
    shown = levels[:MOST_MAPS]
    axes = iter(canvas.panels(len(sets), len(shown), 0.3 + ROW_HEIGHT * len(sets)))
    notes = {f"Only the lowest {MOST_MAPS} levels are drawn."} if len(levels) > MOST_MAPS else set()
    for values, rows in sets:
        for n, panel in zip(shown, axes, strict=False):
            notes |= draw_map(panel, table, rows[rows["n"] == n], layout, labels, scales)
            level = {"n": n} if layout.kind.has_levels else {}
            panel.set_title(labels.caption(level | values, _title_digits(sets)))
    return sorted(notes)


def _title_digits(sets: Sets) -> int:
    """Return the significant digits that tell the titles of the sets apart."""
    titles = pd.DataFrame([values for values, _ in sets])
    return max([TITLE_DIGITS, *(distinguishing_digits(titles[name]) for name in titles)])
