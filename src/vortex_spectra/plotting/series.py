"""The curves of one panel, with its axes and its marks."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from vortex_spectra.arrays import Array
from vortex_spectra.errors import InputError
from vortex_spectra.plotting import joins, labels
from vortex_spectra.plotting.layout import Layout, natural_scale, spans_decades
from vortex_spectra.plotting.looks import FEW_POINTS, Looks, ranked
from vortex_spectra.plotting.style import GREY, look, zero_line
from vortex_spectra.studies.tables import gaps
from vortex_spectra.studies.tables.inputs import is_continuous, is_numeric
from vortex_spectra.studies.tables.kinds import CROSS_SECTIONS, LEVELS
from vortex_spectra.studies.tables.shifts import resolved, shift_error

#: A discrete parameter with more values than this gets no tick at each.
MOST_TICKS = 10
#: A note names at most this many values.
MOST_NAMED = 4
OPEN: dict[str, Any] = {"linestyle": "none", "markerfacecolor": "white", "markeredgewidth": 0.8}
UNRESOLVED = OPEN | {"marker": "v"}
REFUSED: dict[str, Any] = {"marker": "x", "linestyle": "none", "markeredgewidth": 0.8}
CONE: dict[str, Any] = {"color": GREY, "marker": "_", "markersize": 14, "linestyle": "none"}
EDGE: dict[str, Any] = {"color": "0.7", "linewidth": 2.5, "zorder": 0}
SINGULAR: dict[str, Any] = {"color": "0.4", "linewidth": 0.6, "linestyle": ":", "zorder": 0}
OFF_SCALE = "Shifts past 100 %, where the cone's level nears zero, are off the scale."
UNJOINED = "Rows that differ in something that the table does not hold are not joined."


class Series:
    """Draws the panels of one figure, and gathers what its legend and its notes must say."""

    def __init__(
        self, table: pd.DataFrame, layout: Layout, xscale: str | None, yscale: str | None
    ) -> None:
        self.table, self.kind, self.x = table, layout.kind, layout.x
        self.xscale, self.yscale = xscale, yscale
        self.looks, self.on_string = Looks(table, layout), labels.on_string(table)
        self.x_is_numeric = is_numeric(table, self.x)
        #: The entries of the legend beside those of the series.
        self.marks: dict[str, Line2D] = {}
        self.notes: list[str] = []

    def legend(self, axes: list[Axes]) -> dict[str, Any]:
        return self.looks.legend(axes) | self.marks

    def _note(self, text: str) -> None:
        if labels.as_text(text) not in self.notes:
            self.notes.append(labels.as_text(text))

    def _is_shift(self, y: str) -> bool:
        return y == "shift" and self.kind is LEVELS

    def draw(self, axes: Axes, rows: pd.DataFrame, ys: list[str]) -> None:
        earlier = axes.get_xlim() if axes.has_data() else ()
        lacking = rows[self.x].isna()
        if lacking.any():
            what = "levels" if self.kind.has_levels else "rows"
            self._note(
                f"{lacking.sum()} {what} have no {labels.in_words(self.x)}, and are left out."
            )
        rows = rows[~lacking]
        drawn = pd.concat([self._values(rows, y) for y in ys], axis=1, keys=ys)
        values = pd.Series(drawn.to_numpy().ravel())
        scale = self.yscale or self._natural_yscale(rows, ys, drawn)
        # A logarithmic axis shows the size of a negative value.
        is_folded = bool(scale == "log" and (values < 0).any())
        for rank, y in enumerate(ys):
            self._draw_quantity(axes, rows, y, rank, scale, is_folded)
            if len(ys) > 1:
                style = ranked(look(0, 2), rank) | {"color": "black"}
                self.marks[labels.named(y, self.kind)] = Line2D([], [], **style)
        if self.kind.has_levels and ys[0] in ("energy", "energy_normalized") and not is_folded:
            self._draw_references(axes, rows, ys[0], scale)
        self._set_ordinate(axes, ys, values, scale, is_folded)
        if self.x == "angle" and self.kind is CROSS_SECTIONS:
            for angle in joins.singular_directions(rows):
                self.marks["singular direction"] = axes.axvline(angle, **SINGULAR)
        self._set_abscissa(axes, rows, self._mark_refused(axes, rows), earlier)
        self._name_refused()

    def _values(self, rows: pd.DataFrame, y: str) -> pd.Series:
        """Return what is drawn. A shift is in percent, and left out if it is below its error."""
        if self._is_shift(y):
            return 100 * rows[y].where(resolved(rows))
        is_infinite = np.isinf(rows[y])
        if is_infinite.any() and self.x != "angle":
            self._note(f"{labels.in_words(y)} is infinite in {is_infinite.sum()} of the rows.")
        return rows[y].astype(float).where(~is_infinite)

    def _natural_yscale(self, rows: pd.DataFrame, ys: list[str], drawn: pd.DataFrame) -> str:
        # A value below its error, such as a zero mode, does not make the others span decades.
        for y in ys:
            error = self.kind.error_column("energy" if y == "energy_normalized" else y)
            if not self._is_shift(y) and error in rows and (drawn[y].abs() <= rows[error]).any():
                return "linear"
        return "log" if spans_decades(pd.Series(drawn.to_numpy().ravel())) else "linear"

    def _draw_quantity(
        self, axes: Axes, rows: pd.DataFrame, y: str, rank: int, scale: str, is_folded: bool
    ) -> None:
        values, points = self._values(rows, y), rows[self.x].nunique()
        for place, series in rows.groupby(self.looks.places[rows.index]):
            levels = series["n"] if self.looks.levels else np.zeros(len(series))
            for n, curve in series.groupby(levels):
                curve = curve.sort_values(self.x, kind="stable") if self.x_is_numeric else curve
                style = self.looks.of_curve(int(place), n, points, rank)  # type: ignore[call-overload]
                heights = values[curve.index].to_numpy()
                if self.looks.are_joined:
                    family = rows if self.looks.by == ["n"] else series
                    broken = self._breaks(curve, family, y)
                    if is_folded:
                        # The size of a quantity has no line through a change of its sign.
                        broken |= heights[1:] * heights[:-1] < 0
                    heights = np.abs(heights) if is_folded else heights
                    _line(axes, curve[self.x].to_numpy(float), heights, broken, style)
                else:
                    heights = np.abs(heights) if is_folded else heights
                    axes.plot(self._abscissa(curve), heights, clip_on=False, **style)
                if self._is_shift(y):
                    self._mark_unresolved(axes, curve, scale, style["color"])

    def _breaks(self, curve: pd.DataFrame, family: pd.DataFrame, y: str) -> Array:
        if curve.drop_duplicates([self.x, y])[self.x].is_unique:
            return joins.breaks(curve, family, self.x, y, self.kind)
        self._note(UNJOINED)
        return np.ones(len(curve) - 1, bool)

    def _mark_unresolved(self, axes: Axes, curve: pd.DataFrame, scale: str, colour: Any) -> None:
        """Mark a shift that is below its error: at zero, or on a logarithmic axis at its error."""
        lost = curve[~resolved(curve) & curve["shift"].notna()]
        if len(lost):
            self.marks["shift below its error"] = Line2D([], [], color="black", **UNRESOLVED)
            heights = 100 * shift_error(lost) if scale == "log" else np.zeros(len(lost))
            axes.plot(self._abscissa(lost), heights, color=colour, clip_on=False, **UNRESOLVED)

    def _draw_references(self, axes: Axes, rows: pd.DataFrame, y: str, scale: str) -> None:
        """Add the cone's levels to a plain list of levels, and the continuum's edge."""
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
            self.marks["on the ideal cone"] = Line2D([], [], **CONE)
            axes.plot(rows["n"], rows["cone_energy"] / unit, zorder=1, **CONE)
        if "edge" not in rows or not self.x_is_numeric:
            return
        edges = rows.assign(edge=(rows["edge"] / unit).round(9)).dropna(subset="edge")
        edges = edges.drop_duplicates([self.x, "edge"]).sort_values(self.x)
        # Curves that share their edge get one line.
        keys = np.zeros(len(edges)) if edges[self.x].is_unique else self.looks.places[edges.index]
        for _, edge in edges.groupby(keys):
            self.marks["continuum's edge"] = Line2D([], [], **EDGE)
            if len(edge) == 1:
                axes.axhline(edge["edge"].iloc[0], **EDGE)
            else:
                axes.plot(edge[self.x], edge["edge"], **EDGE)

    def _mark_refused(self, axes: Axes, rows: pd.DataFrame) -> list[float]:
        """Put a cross on the axis at each refused case, and return where."""
        everywhere: set[float] = set()
        by_level = self.looks.by == ["n"]
        places = np.zeros(len(rows), int) if by_level else self.looks.places[rows.index]
        for place in np.unique(places) if self.x_is_numeric else ():
            refused = sorted(gaps.listed(rows[places == place], self.x, "refused"))
            if refused:
                everywhere.update(refused)
                colour = "black" if by_level else self.looks.of_curve(place, None, 0)["color"]
                self.marks["refused"] = Line2D([], [], color="black", **REFUSED)
                position: Any = {"transform": axes.get_xaxis_transform(), "clip_on": False}
                axes.plot(refused, [0.03] * len(refused), color=colour, **position, **REFUSED)
        return sorted(everywhere)

    def _name_refused(self) -> None:
        """Name the values of a parameter that have neither a curve nor a cross."""
        for name in gaps.parameters(self.table):
            present = set(self.table[name]) if name in self.table else set()
            absent = sorted(gaps.listed(self.table, name, "refused") - present)
            if absent and not (name == self.x and self.x_is_numeric):
                texts = [labels.value_text(name, x) for x in absent[:MOST_NAMED]]
                listed = ", ".join([*texts, "…"] if len(absent) > MOST_NAMED else texts)
                self._note(f"Refused, and not drawn: {labels.in_words(name)} = {listed}.")

    def _abscissa(self, rows: pd.DataFrame) -> Any:
        if self.x_is_numeric:
            return rows[self.x].to_numpy(float)
        return [labels.caption({self.x: value}) for value in rows[self.x]]

    def _set_ordinate(
        self, axes: Axes, ys: list[str], values: pd.Series, scale: str, is_folded: bool
    ) -> None:
        label = ", ".join(labels.with_unit(y, self.on_string, self.kind) for y in ys)
        is_shift = len(ys) == 1 and self._is_shift(ys[0])
        if is_folded:
            label = labels.SHIFT_SIZE if is_shift else f"|{label}|"
        axes.set_ylabel(label)
        if axes.get_yscale() != scale:
            axes.set_yscale(scale)
        if scale != "log" and values.min() < 0 < values.max():
            zero_line(axes)
        if is_shift and scale != "log" and values.abs().max() > 100:
            axes.set_ylim(max(1.05 * values.min(), -100), min(1.05 * values.max(), 100))
            self._note(OFF_SCALE)
            for line in axes.lines:
                line.set_clip_on(True)

    def _set_abscissa(
        self, axes: Axes, rows: pd.DataFrame, refused: list[float], earlier: tuple[float, ...]
    ) -> None:
        """`earlier` is the range of what the user's own axes held before."""
        axes.set_xlabel(labels.with_unit(self.x, self.on_string, self.kind))
        if not self.x_is_numeric:
            axes.tick_params(axis="x", labelrotation=90 if rows[self.x].nunique() > 3 else 0)
            return
        along, continuous = np.union1d(rows[self.x], refused), is_continuous(self.x)
        if not len(along):
            return
        scale = self.xscale or (natural_scale(pd.Series(along)) if continuous else "linear")
        if scale == "log" and along[0] <= 0:
            raise InputError(
                f"{self.x} reaches {along[0]:g}, and so cannot have a logarithmic axis."
            )
        if axes.get_xscale() != scale:
            axes.set_xscale(scale)
        if continuous and len(along) > 1:
            ends = [x for x in (along[0], along[-1], *earlier) if x > 0 or scale != "log"]
            axes.set_xlim(min(ends), max(ends))
        elif len(along) <= MOST_TICKS and not earlier:
            axes.set_xticks(along, [labels.value_text(self.x, x).replace("-", "−") for x in along])
        elif scale == "linear" and self.x != "j" and not continuous:
            axes.xaxis.set_major_locator(MaxNLocator(integer=True))


def _line(axes: Axes, x: Array, y: Array, broken: Array, style: dict[str, Any]) -> None:
    x, y = joins.with_breaks(x, broken), joins.with_breaks(y, broken)
    axes.plot(x, y, clip_on=False, **style)
    # A long curve has few markers, and a point that no line reaches needs one.
    lone = joins.alone(y)
    if lone.any() and len(x) > FEW_POINTS:
        dots = {"marker": style["marker"] or "o", "markevery": 1, "linestyle": "none"}
        axes.plot(x[lone], y[lone], clip_on=False, **style | dots)
