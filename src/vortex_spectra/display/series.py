"""The curves of a table of levels: their looks, their axes and their key."""

from collections.abc import Iterator
from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm, Normalize
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from vortex_spectra.backgrounds.kinds import is_string
from vortex_spectra.display import joins, labels
from vortex_spectra.display.layout import Layout, is_continuous, natural_scale, spans_decades
from vortex_spectra.display.style import COLOURS, DASHES, GREY, MARKERS, look, zero_line
from vortex_spectra.errors import InputError
from vortex_spectra.studies import columns, gaps
from vortex_spectra.studies.shifts import resolved, shift_error

#: Beside a second series, at most this many levels are told apart by their dashes.
MOST_DASHES = 4
MOST_TICKS = 10
OPEN: dict[str, Any] = {"linestyle": "none", "markerfacecolor": "white", "markeredgewidth": 0.8}
UNRESOLVED = OPEN | {"marker": "v"}
REFUSED: dict[str, Any] = {"marker": "x", "linestyle": "none", "markeredgewidth": 0.8}
CONE: dict[str, Any] = {"color": GREY, "marker": "_", "markersize": 14, "linestyle": "none"}
EDGE: dict[str, Any] = {"color": "0.7", "linewidth": 2.5, "zorder": 0}
SINGULAR: dict[str, Any] = {"color": "0.4", "linewidth": 0.6, "linestyle": ":", "zorder": 0}
ENERGIES = ("energy", "energy_normalized")


def on_vortex(table: pd.DataFrame) -> bool:
    return "kind" in table and bool(all(map(is_string, table["kind"].unique())))


def quantity_label(table: pd.DataFrame, name: str) -> str:
    """A fermion without a cone is the chiral one, whose levels are the masses μ of its modes."""
    label = labels.with_unit(name, on_vortex(table))
    if "cone_energy" in table or columns.table_of(table) != "levels":
        return label
    return "mass " * (name in ENERGIES) + label.replace("$E", r"$\mu").replace(" E/", r"\mu/")


class Series:
    """Colour and marker follow `by`, and the dashes n. Without `by`, all three follow n.

    A second quantity on the same axis has thin lines and open markers.
    """

    def __init__(
        self, table: pd.DataFrame, layout: Layout, xscale: str | None, yscale: str | None
    ) -> None:
        self.table, self.x, self.xscale, self.yscale = table, layout.x, xscale, yscale
        self.levels = sorted(table["n"].unique()) if layout.x != "n" else []
        self.by = layout.by or ("n" if self.levels else None)
        #: Each row's place among the values of `by`, of which a missing one is one too.
        self.places, values = pd.factorize(table[self.by or "n"], use_na_sentinel=False)
        self.values: list[Any] = list(values)
        if self.by == "n":
            self.values, self.levels = self.levels, []
            self.places = np.searchsorted(self.values, table["n"])
        elif self.by is None:
            self.values, self.places = [None], 0 * self.places
        self.shades: ScalarMappable | None = None
        if len(self.values) > len(COLOURS) and all(np.isreal(x) and x == x for x in self.values):
            log = self.by != "n" and natural_scale(table[self.by]) == "log"
            norm = (LogNorm if log else Normalize)(min(self.values), max(self.values))
            self.shades = ScalarMappable(norm, mpl.colormaps["viridis"])
        #: The entries of the key beside those of the series, and what the reader must be told.
        self.marks: dict[str, Line2D] = {}
        self.notes: dict[str, None] = {}

    def draw(self, axes: Axes, rows: pd.DataFrame, ys: list[str]) -> None:
        if lacking := int(rows[self.x].isna().sum()):
            self.notes[f"{lacking} levels have no {labels.words(self.x)}, and are left out."] = None
        rows = rows[rows[self.x].notna()]
        drawn = pd.concat([self._values(rows, y)[0] for y in ys], axis=1)
        # A zero mode is rounding, and does not make the levels span decades.
        has_zero = (
            ys != ["shift"]
            and "error" in rows
            and drawn.abs().le(rows["error"], axis=0).any(axis=None)
        )
        values = pd.Series(drawn.to_numpy().ravel())
        log = self.yscale == "log" or (not self.yscale and not has_zero and spans_decades(values))
        label = ", ".join(quantity_label(self.table, y) for y in ys)
        if folded := bool(log and (values < 0).any()):
            label = labels.SHIFT_SIZE if ys == ["shift"] else f"|{label}|"
        for rank, y in enumerate(ys):
            self._draw_quantity(axes, rows, y, rank, log, folded)
            if len(ys) > 1:
                style = self._rank(look(0, 2), rank) | {"color": "black"}
                self.marks[quantity_label(rows, y).partition(" (")[0]] = Line2D([], [], **style)
        if ys[0] in ENERGIES and not folded:
            self._draw_references(axes, rows, ys[0], log)
        axes.set(ylabel=label, yscale="log" if log else "linear")
        if not log and values.min() < 0 < values.max():
            zero_line(axes)
        if ys == ["shift"] and not log and values.abs().max() > 100:
            axes.set_ylim(max(1.05 * values.min(), -100), min(1.05 * values.max(), 100))
            self.notes[
                "Shifts past 100 %, where the cone's level nears zero, are off the scale."
            ] = None
            for line in axes.lines:
                line.set_clip_on(True)
        for angle in joins.singular_directions(rows) if self.x == "angle" else ():
            self.marks["singular direction"] = axes.axvline(angle, **SINGULAR)
        self._set_abscissa(axes, rows, self._mark_refused(axes, rows))

    def _curves(self, rows: pd.DataFrame) -> Iterator[tuple[int, Any, pd.DataFrame, pd.DataFrame]]:
        """Yield the place and the level of each curve, its rows, and those of all its levels."""
        for place, family in rows.groupby(self.places[rows.index], sort=False):
            for n, curve in family.groupby(family["n"] * bool(self.levels), sort=False):
                ordered = curve.sort_values(self.x) if self._is_numeric else curve
                yield place, n, ordered, rows if self.by == "n" else family  # type: ignore[misc]

    def _draw_quantity(
        self, axes: Axes, rows: pd.DataFrame, y: str, rank: int, log: bool, folded: bool
    ) -> None:
        values, doubt = self._values(rows, y)
        for place, n, curve, family in self._curves(rows):
            style = self._rank(self._look(place, n, rows[self.x].nunique()), rank)
            x, heights = self._abscissa(curve), values[curve.index].to_numpy()
            if self._is_joined:
                broken = joins.breaks(curve, family, self.x, y)
                # The size of a quantity has no line through the place where that changes sign.
                broken |= folded & (heights[1:] * heights[:-1] < 0)
                x, heights = (joins.with_breaks(column, broken) for column in (x, heights))
            heights = np.abs(heights) if folded else heights
            axes.plot(x, heights, clip_on=False, **style)
            if self._is_joined and (lone := joins.alone(heights)).any() and len(x) > 12:
                axes.plot(
                    x[lone],
                    heights[lone],
                    clip_on=False,
                    **style
                    | {"marker": style["marker"] or "o", "markevery": 1, "linestyle": "none"},
                )
            if len(lost := curve[doubt[curve.index].notna()]):
                self.marks["shift below its error"] = Line2D([], [], color="black", **UNRESOLVED)
                marks = doubt[lost.index] * log
                axes.plot(
                    self._abscissa(lost), marks, color=style["color"], clip_on=False, **UNRESOLVED
                )

    def _draw_references(self, axes: Axes, rows: pd.DataFrame, y: str, log: bool) -> None:
        """Add the cone's levels to a plain list of levels, and the continuum's edge."""
        unit = rows["a"] if y == "energy_normalized" and "a" in rows else (rows["energy"] / rows[y])
        if (
            self.x == "n"
            and "cone_energy" in rows
            and not log
            and rows["cone_energy"].notna().any()
        ):
            self.marks["ideal cone"] = Line2D([], [], **CONE)
            axes.plot(rows["n"], rows["cone_energy"] / unit, zorder=1, **CONE)
        if "edge" not in rows or not self._is_numeric:
            return
        edges = rows.assign(_edge=(rows["edge"] / unit).round(9)).dropna(subset="_edge")
        edges = edges.drop_duplicates([self.x, "_edge"]).sort_values(self.x)
        # Curves that share their edge get one line.
        keys = 0 * edges.index if edges[self.x].is_unique else self.places[edges.index]
        for _, edge in edges.groupby(keys):
            self.marks["continuum's edge"] = Line2D([], [], **EDGE)
            if len(edge) == 1:
                axes.axhline(edge["_edge"].iloc[0], **EDGE)
            else:
                axes.plot(edge[self.x], edge["_edge"], **EDGE)

    def _mark_refused(self, axes: Axes, rows: pd.DataFrame) -> list[float]:
        """Put a cross on the axis at each refused case, and return where."""
        everywhere: set[float] = set()
        for place, family in rows.groupby(self.places[rows.index] * (self.by != "n"), sort=False):
            if self._is_numeric and (refused := gaps.listed(family, self.x, "refused")):
                everywhere |= refused
                colour = "black" if self.by == "n" else self._look(place, None, 0)["color"]  # type: ignore[arg-type]
                self.marks["refused"] = Line2D([], [], color="black", **REFUSED)
                position: Any = {"transform": axes.get_xaxis_transform(), "clip_on": False}
                axes.plot(
                    sorted(refused), [0.03] * len(refused), color=colour, **position, **REFUSED
                )
        for name in gaps.parameters(self.table):
            present = set(self.table[name]) if name in self.table else set()
            absent = gaps.listed(self.table, name, "refused") - present
            if absent and not (name == self.x and self._is_numeric):
                listed = ", ".join(labels.value_text(name, x) for x in sorted(absent)[:4])
                more = ", …" * (len(absent) > 4)
                self.notes[
                    labels.as_text(
                        f"Refused, and not drawn: {labels.words(name)} = {listed}{more}."
                    )
                ] = None
        return sorted(everywhere)

    def _values(self, rows: pd.DataFrame, y: str) -> tuple[pd.Series, pd.Series]:
        """Return what is drawn, and the error in place of each shift that is smaller than it."""
        if y != "shift":
            return rows[y].astype(float).replace(np.inf, np.nan), pd.Series(np.nan, rows.index)
        known = resolved(rows)
        return 100 * rows[y].where(known), 100 * shift_error(rows).where(~known & rows[y].notna())

    @property
    def _is_numeric(self) -> bool:
        return pd.api.types.is_numeric_dtype(self.table[self.x])

    @property
    def _is_joined(self) -> bool:
        """No level goes on from one value of a discrete parameter to the next."""
        return self._is_numeric and is_continuous(self.x)

    def _abscissa(self, rows: pd.DataFrame) -> Any:
        if self._is_numeric:
            return rows[self.x].to_numpy(float)
        return [labels.caption({self.x: value}) for value in rows[self.x]]

    def _set_abscissa(self, axes: Axes, rows: pd.DataFrame, refused: list[float]) -> None:
        axes.set_xlabel(labels.with_unit(self.x, on_vortex(self.table)))
        if not self._is_numeric:
            axes.tick_params(axis="x", labelrotation=90 * (rows[self.x].nunique() > 3))
            return
        along, continuous = np.union1d(rows[self.x], refused), is_continuous(self.x)
        if not len(along):
            return
        scale = self.xscale or (natural_scale(pd.Series(along)) if continuous else "linear")
        if scale == "log" and along[0] <= 0:
            raise InputError(
                f"{self.x} reaches {along[0]:g}, and so cannot have a logarithmic axis."
            )
        axes.set_xscale(scale)
        if continuous and len(along) > 1:
            axes.set_xlim(along[0], along[-1])
        elif len(along) <= MOST_TICKS:
            axes.set_xticks(along, [labels.value_text(self.x, x).replace("-", "−") for x in along])
        elif scale == "linear" and self.x != "j":
            axes.xaxis.set_major_locator(MaxNLocator(integer=True))

    def _look(self, place: int, n: Any, points: int) -> dict[str, Any]:
        style = look(place, points)
        if self.shades is not None:
            colour = self.shades.to_rgba(self.values[place])
            style = {"color": colour, "marker": "o" if points < 12 or not self._is_joined else ""}
        if n in self.levels:
            few = len(self.levels) <= MOST_DASHES
            style["linestyle"] = DASHES[self.levels.index(n)] if few else "-"
        if not self._is_joined:
            style |= {"linestyle": "none", "markevery": 1}
        return style

    @staticmethod
    def _rank(style: dict[str, Any], rank: int) -> dict[str, Any]:
        if not rank:
            return style
        marker = (
            MARKERS[(rank - 1) % len(MARKERS)]
            if rank > 1 or not style["marker"]
            else style["marker"]
        )
        thin = {"linewidth": 0.5, "markerfacecolor": "white", "markeredgewidth": 0.6, "zorder": 1.9}
        return (
            style
            | thin
            | {"marker": marker, "markersize": 4.5, "markevery": style.get("markevery", 0.1)}
        )

    def key(self, axes: list[Axes]) -> dict[str, Any]:
        """Return the entries of the legend. Many values get a colour bar in its place."""
        entries = {}
        if self.shades is not None and self.by:
            axes[0].figure.colorbar(self.shades, ax=axes, label=labels.named(self.by), aspect=30)
        elif self.by and len(self.values) > 1:
            digits = labels.distinguishing_digits(self.values)
            for place, value in enumerate(self.values):
                style = self._look(place, self.levels[0] if self.levels else None, 2)
                entries[labels.caption({self.by: value}, digits)] = Line2D([], [], **style)
        if 1 < len(self.levels) <= MOST_DASHES and self._is_joined:
            for n, dashes in zip(self.levels, DASHES, strict=False):
                entries[labels.caption({"n": n})] = Line2D([], [], color="black", linestyle=dashes)
        return entries | self.marks
