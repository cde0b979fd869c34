"""Draw the curves of a table into panels, with their axes, reference lines and marks for gaps.

`layout.py` has chosen the axes, and `curve_styles.py` groups the rows into series. A refused case
is one that could not be solved, which `studies/tables/gaps.py` records. A shift is a level's
relative distance below the same level on the ideal cone, and is unresolved if below its error. The
edge is the energy at which the continuum starts. Far from the string the lapse is a, and the slope
of the cone is b. A table that `is_typed_equation` is from an equation that the user has typed.
"""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from vortex_spectra.arrays import Array
from vortex_spectra.errors import InputError
from vortex_spectra.plotting.curve_styles import CurveStyles, for_quantity
from vortex_spectra.plotting.labels import Labels, as_text, in_words
from vortex_spectra.plotting.layout import Layout, natural_scale, spans_decades
from vortex_spectra.plotting.style import FEW_POINTS, GREY, line_style, zero_line
from vortex_spectra.scattering.directions import singular_angles
from vortex_spectra.studies.tables import gaps
from vortex_spectra.studies.tables.errors import resolved, shift_error
from vortex_spectra.studies.tables.inputs import is_continuous, is_numeric
from vortex_spectra.studies.tables.kinds import CROSS_SECTIONS, LEVELS, TableKind

#: A discrete parameter with more values than this gets no tick at each.
MOST_TICKS = 10
#: A note names at most this many values.
MOST_NAMED = 4
#: The height of the cross for a refused case, as a fraction of the panel.
CROSS_HEIGHT = 0.03
#: Edges that agree to this many decimals are drawn as one.
EDGE_DECIMALS = 9
#: A singular direction this near to the first or the last angle, in radians, is still marked.
ANGLE_ROUNDING = 1e-9

UNRESOLVED_STYLE: dict[str, Any] = {
    "marker": "v",
    "linestyle": "none",
    "markerfacecolor": "white",
    "markeredgewidth": 0.8,
}
REFUSED_STYLE: dict[str, Any] = {"marker": "x", "linestyle": "none", "markeredgewidth": 0.8}
CONE_STYLE: dict[str, Any] = {"color": GREY, "marker": "_", "markersize": 14, "linestyle": "none"}
EDGE_STYLE: dict[str, Any] = {"color": "0.7", "linewidth": 2.5, "zorder": 0}
SINGULAR_STYLE: dict[str, Any] = {"color": "0.4", "linewidth": 0.6, "linestyle": ":", "zorder": 0}

SHIFT_SIZE = r"$|E^\mathrm{cone}-E|/|E^\mathrm{cone}|$ (%)"
OFF_SCALE = "Shifts past 100 %, where the cone's level nears zero, are off the scale."
UNJOINED = "Rows that differ in something that the table does not hold are not joined."
SAME_N = "Eigenvalues that share their parameters and their n are not joined."
NO_CONE_LEVEL = "Points are missing where the ideal cone lacks the level."


class Curves:
    """Draws the panels of one figure, and gathers what its legend and its notes must say."""

    def __init__(
        self,
        table: pd.DataFrame,
        layout: Layout,
        labels: Labels,
        xscale: str | None,
        yscale: str | None,
    ) -> None:
        """Prepare to draw a cleaned table. A scale is None if the user has not chosen it."""
        self.table, self.kind, self.x, self.labels = table, layout.kind, layout.x, labels
        self.xscale, self.yscale = xscale, yscale
        self.styles = CurveStyles(table, layout, labels)
        self.x_is_numeric = is_numeric(table, self.x)
        #: The entries of the legend beside those of the series.
        self.extra_entries: dict[str, Line2D] = {}
        #: The sentences to print below the figure.
        self.notes: list[str] = []

    def legend(self, axes: list[Axes]) -> dict[str, Line2D]:
        """Return a sample line for each text of the legend, once all panels are drawn."""
        return self.styles.legend(axes) | self.extra_entries

    def draw(self, axes: Axes, rows: pd.DataFrame, ys: list[str]) -> None:
        """Draw the columns `ys` of some rows of the table into one panel."""
        earlier_range = axes.get_xlim() if axes.has_data() else ()
        has_no_x = rows[self.x].isna()
        if has_no_x.any():
            noun = "levels" if self.kind.has_levels else "rows"
            self._note(f"{has_no_x.sum()} {noun} have no {in_words(self.x)}, and are left out.")
        rows = rows[~has_no_x]
        heights = pd.DataFrame({y: self._heights(rows, y) for y in ys})
        all_heights = pd.Series(heights.to_numpy().ravel())
        scale = self.yscale or self._natural_yscale(rows, heights)
        # A logarithmic axis shows the absolute value of a negative result.
        is_absolute = bool(scale == "log" and (all_heights < 0).any())
        for index, y in enumerate(ys):
            self._draw_quantity(axes, rows, heights[y], index, scale, is_absolute)
            if len(ys) > 1:
                style = for_quantity(line_style(0, 2), index) | {"color": "black"}
                self.extra_entries[self.labels.named(y)] = Line2D([], [], **style)
        draws_energy = ys[0] in ("energy", "energy_normalized") and not self.kind.is_typed_equation
        if self.kind.has_levels and draws_energy and not is_absolute:
            self._draw_cone_and_edge(axes, rows, ys[0], scale)
        self._set_y_axis(axes, ys, all_heights, scale, is_absolute)
        if self.x == "angle" and self.kind is CROSS_SECTIONS:
            for angle in _singular_directions(rows):
                self.extra_entries["singular direction"] = axes.axvline(angle, **SINGULAR_STYLE)
        self._set_x_axis(axes, rows, self._mark_refused(axes, rows), earlier_range)
        self._name_refused()

    def _note(self, text: str) -> None:
        """Add a sentence to those below the figure, unless it is there already."""
        if as_text(text) not in self.notes:
            self.notes.append(as_text(text))

    def _heights(self, rows: pd.DataFrame, y: str) -> pd.Series:
        """Return what is drawn of a column, with NaN for a point that is left out.

        A shift is in percent, and is left out if it is below its error.
        """
        if self.kind is LEVELS and y in LEVELS.results and LEVELS.results[y].of_cone:
            if rows[y].isna().any():
                self._note(NO_CONE_LEVEL)
            if y == "shift":
                return 100 * rows[y].where(resolved(rows))
        is_infinite = np.isinf(rows[y])
        if is_infinite.any() and self.x != "angle":
            self._note(f"{in_words(y)} is infinite in {is_infinite.sum()} of the rows.")
        return rows[y].astype(float).where(~is_infinite)

    def _natural_yscale(self, rows: pd.DataFrame, heights: pd.DataFrame) -> str:
        """Return "log" if the values span decades and it would not mislead, or else "linear"."""
        # Bound levels come near zero at each threshold, and a logarithm would hide their sign.
        if self.kind.is_typed_equation and (heights < 0).any(axis=None):
            return "linear"
        # A value below its error, such as a zero mode, does not make the others span decades.
        for y in heights.columns:
            error = self.kind.error_column("energy" if y == "energy_normalized" else y)
            has_error = error in rows and not self.kind.is_shift(y)
            if has_error and (heights[y].abs() <= rows[error]).any():
                return "linear"
        return "log" if spans_decades(pd.Series(heights.to_numpy().ravel())) else "linear"

    def _draw_quantity(
        self,
        axes: Axes,
        rows: pd.DataFrame,
        heights: pd.Series,
        index: int,
        scale: str,
        is_absolute: bool,
    ) -> None:
        """Draw a curve of one quantity for each series and level.

        Args:
            axes: The panel.
            rows: The rows of the panel.
            heights: The quantity in each row, from `_heights`, under the name of its column.
            index: Its index among the quantities of the panel.
            scale: The scale of the vertical axis.
            is_absolute: Whether to draw absolute values.
        """
        y, points = str(heights.name), rows[self.x].nunique()
        series_of_row = self.styles.series_of_row[rows.index]
        for number in np.unique(series_of_row):
            series = rows[series_of_row == number]
            levels = series["n"] if self.styles.levels else np.zeros(len(series))
            for n, curve in series.groupby(levels):
                curve = curve.sort_values(self.x, kind="stable") if self.x_is_numeric else curve
                style = self.styles.of_curve(number, n, points, index)
                signed = heights[curve.index].to_numpy()
                drawn = np.abs(signed) if is_absolute else signed
                if self.styles.are_joined:
                    is_broken = self._breaks(curve, rows if self.styles.by == ["n"] else series, y)
                    if is_absolute:
                        # An absolute value has no line through a change of sign.
                        is_broken |= signed[1:] * signed[:-1] < 0
                    _draw_line(axes, curve[self.x].to_numpy(float), drawn, is_broken, style)
                else:
                    axes.plot(self._positions(curve), drawn, clip_on=False, **style)
                if self.kind.is_shift(y):
                    self._mark_unresolved(axes, curve, scale, style["color"])

    def _breaks(self, curve: pd.DataFrame, all_levels: pd.DataFrame, y: str) -> Array:
        """Return `_line_breaks`, or a break at every step if the curve has two values at one x."""
        if curve.drop_duplicates([self.x, y])[self.x].is_unique:
            return _line_breaks(curve, all_levels, self.x, y, self.kind)
        self._note(SAME_N if self.kind.is_typed_equation else UNJOINED)
        return np.ones(len(curve) - 1, bool)

    def _mark_unresolved(self, axes: Axes, curve: pd.DataFrame, scale: str, colour: Any) -> None:
        """Mark a shift that is below its error: at zero, or on a logarithmic axis at its error."""
        unresolved = curve[~resolved(curve) & curve["shift"].notna()]
        if len(unresolved):
            sample = Line2D([], [], color="black", **UNRESOLVED_STYLE)
            self.extra_entries["shift below its error"] = sample
            heights = 100 * shift_error(unresolved) if scale == "log" else np.zeros(len(unresolved))
            positions = self._positions(unresolved)
            axes.plot(positions, heights, color=colour, clip_on=False, **UNRESOLVED_STYLE)

    def _draw_cone_and_edge(self, axes: Axes, rows: pd.DataFrame, y: str, scale: str) -> None:
        """Add the cone's levels to a figure against n, and the edge of a continuum to any."""
        # Both are stored as E, and are divided by a if the axis shows E/a.
        if y == "energy":
            unit = pd.Series(1.0, rows.index)
        elif "a" in rows:
            unit = rows["a"]
        elif "energy" in rows:
            unit = rows["energy"] / rows[y]
        else:
            return
        has_cone = "cone_energy" in rows and rows["cone_energy"].notna().any()
        if self.x == "n" and has_cone and scale != "log":
            self.extra_entries["on the ideal cone"] = Line2D([], [], **CONE_STYLE)
            axes.plot(rows["n"], self._heights(rows, "cone_energy") / unit, zorder=1, **CONE_STYLE)
        if "edge" not in rows or not self.x_is_numeric:
            return
        edges = rows.assign(edge=(rows["edge"] / unit).round(EDGE_DECIMALS)).dropna(subset="edge")
        edges = edges.drop_duplicates([self.x, "edge"]).sort_values(self.x)
        # One line serves all series if they have the same edge.
        is_shared = edges[self.x].is_unique
        line_of_row = np.zeros(len(edges)) if is_shared else self.styles.series_of_row[edges.index]
        for _, edge in edges.groupby(line_of_row):
            self.extra_entries["continuum's edge"] = Line2D([], [], **EDGE_STYLE)
            if len(edge) == 1:
                axes.axhline(edge["edge"].iloc[0], **EDGE_STYLE)
            else:
                axes.plot(edge[self.x], edge["edge"], **EDGE_STYLE)

    def _mark_refused(self, axes: Axes, rows: pd.DataFrame) -> list[float]:
        """Put a cross on the horizontal axis at each refused case, and return their positions."""
        if not self.x_is_numeric:
            return []
        positions: set[float] = set()
        by_level = self.styles.by == ["n"]
        series_of_row = (
            np.zeros(len(rows), int) if by_level else self.styles.series_of_row[rows.index]
        )
        for number in np.unique(series_of_row):
            refused = sorted(gaps.listed(rows[series_of_row == number], self.x, "refused"))
            if refused:
                positions.update(refused)
                self.extra_entries["refused"] = Line2D([], [], color="black", **REFUSED_STYLE)
                axes.plot(
                    refused,
                    [CROSS_HEIGHT] * len(refused),
                    color="black" if by_level else self.styles.of_curve(number, None, 0)["color"],
                    transform=axes.get_xaxis_transform(),
                    clip_on=False,
                    **REFUSED_STYLE,
                )
        return sorted(positions)

    def _name_refused(self) -> None:
        """Name the refused values of a parameter that have neither a curve nor a cross."""
        for name in gaps.parameters(self.table):
            present = set(self.table[name]) if name in self.table else set()
            absent = sorted(gaps.listed(self.table, name, "refused") - present)
            if absent and not (name == self.x and self.x_is_numeric):
                texts = [self.labels.value(name, x) for x in absent[:MOST_NAMED]]
                listed = ", ".join([*texts, "…"] if len(absent) > MOST_NAMED else texts)
                self._note(f"Refused, and not drawn: {in_words(name)} = {listed}.")

    def _positions(self, rows: pd.DataFrame) -> Any:
        """Return the x of each row: a number, or a text that Matplotlib takes as a category."""
        if self.x_is_numeric:
            return rows[self.x].to_numpy(float)
        return [self.labels.caption({self.x: value}) for value in rows[self.x]]

    def _set_y_axis(
        self, axes: Axes, ys: list[str], heights: pd.Series, scale: str, is_absolute: bool
    ) -> None:
        """Set the label and the scale, add a line at zero, and limit a linear shift to ±100 %."""
        label = ", ".join(map(self.labels.axis, ys))
        is_shift = len(ys) == 1 and self.kind.is_shift(ys[0])
        if is_absolute:
            label = SHIFT_SIZE if is_shift and "shift" not in self.labels.custom else f"|{label}|"
        axes.set_ylabel(label)
        if axes.get_yscale() != scale:
            axes.set_yscale(scale)
        if scale != "log" and heights.min() < 0 < heights.max():
            zero_line(axes)
        if is_shift and scale != "log" and heights.abs().max() > 100:
            # Matplotlib's own margin of 5 % stays on a side that is not cut off.
            axes.set_ylim(max(1.05 * heights.min(), -100), min(1.05 * heights.max(), 100))
            self._note(OFF_SCALE)
            for line in axes.lines:
                line.set_clip_on(True)

    def _set_x_axis(
        self, axes: Axes, rows: pd.DataFrame, refused: list[float], earlier_range: tuple[float, ...]
    ) -> None:
        """Set the label, the scale, the limits and the ticks.

        Args:
            axes: The panel.
            rows: The rows of the panel.
            refused: The positions of the refused cases, which the axis must include.
            earlier_range: The limits of what the user's own axes held before, if anything.
        """
        axes.set_xlabel(self.labels.axis(self.x))
        if not self.x_is_numeric:
            axes.tick_params(axis="x", labelrotation=90 if rows[self.x].nunique() > 3 else 0)
            return
        positions, continuous = np.union1d(rows[self.x], refused), is_continuous(self.x, self.kind)
        if not len(positions):
            return
        scale = self.xscale or (natural_scale(pd.Series(positions)) if continuous else "linear")
        if scale == "log" and positions[0] <= 0:
            raise InputError(
                f"{self.x} reaches {positions[0]:g}, and so cannot have a logarithmic axis."
            )
        if axes.get_xscale() != scale:
            axes.set_xscale(scale)
        if continuous and len(positions) > 1:
            ends = (positions[0], positions[-1], *earlier_range)
            visible = [end for end in ends if end > 0 or scale != "log"]
            axes.set_xlim(min(visible), max(visible))
            # This may be a quantum number of a typed equation, which has no values in between.
            wants_whole_ticks = self.kind.is_typed_equation
        elif len(positions) <= MOST_TICKS and not earlier_range:
            texts = [self.labels.value(self.x, x).replace("-", "−") for x in positions]
            axes.set_xticks(positions, texts)
            return
        else:
            wants_whole_ticks = not continuous
        if wants_whole_ticks and scale == "linear" and not (positions % 1).any():
            axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10]))


def _draw_line(axes: Axes, x: Array, y: Array, is_broken: Array, style: dict[str, Any]) -> None:
    """Draw a curve whose line is interrupted at each step that `is_broken` marks."""
    # Matplotlib breaks a line at a NaN.
    gaps_at = np.flatnonzero(is_broken) + 1
    x, y = np.insert(x, gaps_at, np.nan), np.insert(y.astype(float), gaps_at, np.nan)
    axes.plot(x, y, clip_on=False, **style)
    # A long curve has few markers, and a point that no line reaches needs one.
    is_drawn = np.pad(np.isfinite(y), 1)
    is_isolated = is_drawn[1:-1] & ~is_drawn[:-2] & ~is_drawn[2:]
    if is_isolated.any() and len(x) > FEW_POINTS:
        dots = {"marker": style["marker"] or "o", "markevery": 1, "linestyle": "none"}
        axes.plot(x[is_isolated], y[is_isolated], clip_on=False, **style | dots)


def _line_breaks(
    curve: pd.DataFrame, all_levels: pd.DataFrame, x: str, y: str, kind: TableKind
) -> Array:
    """Mark each step of a curve that no line may cross.

    A line ends where its level is missing from a case, where a case has no solution, where n is
    counted anew because the condition on the axis changes, and at a pole.

    Args:
        curve: The rows of one level, in ascending x.
        all_levels: The rows of all levels of the same cases.
        x: The column along the horizontal axis.
        y: The column that is drawn.
        kind: The kind of the table.

    Returns:
        A boolean array with an entry for each of the len(curve) - 1 steps.
    """
    positions = curve[x].to_numpy(float)
    # A parameter is the same for all levels of a case. A result, such as a radius, is not.
    x_is_parameter = all_levels["n"].nunique() == 1 or not all_levels[x].is_unique
    all_positions = [*gaps.unsolved(curve, x), *(all_levels[x] if x_is_parameter else positions)]
    # A step is broken if it skips an x that was computed, but at which this level is missing.
    is_broken = np.diff(np.searchsorted(np.unique(all_positions), positions)) > 1
    # If x is derived from the parameter that was scanned, the gaps are listed under that one.
    for name in set(gaps.parameters(curve)) - {x}:
        if is_numeric(curve, name):
            is_broken |= _passes(curve[name].to_numpy(), np.sort([*gaps.unsolved(curve, name)]))
    if "leading" in curve:
        # The column names the spinor component that dominates on the axis: on the string, and after
        # a slash on the ideal cone. Where it changes, the same n may be another level.
        leading = curve["leading"].fillna("").astype(str)
        if not (y in kind.results and kind.results[y].of_cone):
            leading = leading.str.partition("/")[0]
        is_broken |= leading.to_numpy()[1:] != leading.to_numpy()[:-1]
    if x == "angle" and kind is CROSS_SECTIONS:
        is_broken |= _passes(positions, _singular_directions(curve))
    if x == "b" and kind is CROSS_SECTIONS and "angle" in curve:
        is_broken |= _pole_sweeps_past(curve)
    if kind.is_shift(y) and "cone_energy" in curve:
        is_broken |= np.diff(np.sign(curve["cone_energy"].to_numpy())) != 0
    return is_broken


def _passes(positions: Array, barriers: Array) -> Array:
    """Mark each step from one position to the next that passes one of the sorted barriers."""
    return np.diff(np.searchsorted(barriers, positions)) != 0


def _singular_directions(rows: pd.DataFrame) -> Array:
    """Return the angles, within those of the rows, at which a cross-section is infinite."""
    # Flat space with a whole flux has no cross-section of its own, and so no pole.
    if "cone_cross_section" in rows:
        rows = rows[rows["cone_cross_section"] != 0]
    if "b" not in rows or rows["b"].isna().all():
        return np.empty(0)
    poles = np.concatenate([singular_angles(b) for b in rows["b"].dropna().unique()])
    # The angles of the table may lie a whole turn away from these.
    poles = np.unique(poles[:, None] + 2 * np.pi * np.arange(-1, 2))
    low, high = rows["angle"].min() - ANGLE_ROUNDING, rows["angle"].max() + ANGLE_ROUNDING
    return poles[(low < poles) & (poles < high)]


def _pole_sweeps_past(curve: pd.DataFrame) -> Array:
    """Mark each step in b in which a singular direction, θ = ±π (1/b - 1), passes the angle."""
    pole, angle = np.pi * (1 / curve["b"].to_numpy() - 1), curve["angle"].to_numpy()
    turns = np.floor(np.array([pole + angle, pole - angle]) / (2 * np.pi))
    return np.asarray((np.diff(turns) != 0).any(axis=0))
