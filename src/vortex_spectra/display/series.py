"""The curves of a table of levels: their looks, their axes and their key."""

from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm, Normalize
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from vortex_spectra.backgrounds.kinds import is_string
from vortex_spectra.display import labels
from vortex_spectra.display.layout import Layout, is_continuous, natural_scale, spans_decades
from vortex_spectra.display.style import COLOURS, DASHES, GREY, look, zero_line
from vortex_spectra.errors import InputError
from vortex_spectra.studies.shifts import resolved, shift_error

#: Beside a second series, at most this many levels are told apart by their dashes.
MOST_DASHES = 4
MOST_TICKS = 10
UNRESOLVED: dict[str, Any] = {
    "marker": "v",
    "linestyle": "none",
    "markerfacecolor": "white",
    "markeredgewidth": 0.8,
}


def on_vortex(table: pd.DataFrame) -> bool:
    return "kind" in table and bool(all(map(is_string, table["kind"].unique())))


class Series:
    """Colour and marker follow `by`, and the dashes n. Without `by`, all three follow n."""

    def __init__(
        self, table: pd.DataFrame, layout: Layout, xscale: str | None, yscale: str | None
    ) -> None:
        self.table, self.x, self.xscale, self.yscale = table, layout.x, xscale, yscale
        self.levels = sorted(table["n"].unique()) if layout.x != "n" else []
        self.by = layout.by or ("n" if self.levels else None)
        self.values: list[Any] = list(table[self.by].dropna().unique()) if self.by else [None]
        if self.by == "n":
            self.values, self.levels = self.levels, []
        self.shades: ScalarMappable | None = None
        if len(self.values) > len(COLOURS) and not isinstance(self.values[0], str):
            log = self.by != "n" and natural_scale(table[self.by]) == "log"
            norm = (LogNorm if log else Normalize)(min(self.values), max(self.values))
            self.shades = ScalarMappable(norm, mpl.colormaps["viridis"])
        self.unresolved = self.has_cone = False

    def draw(self, axes: Axes, rows: pd.DataFrame, y: str) -> None:
        values, doubt = self._values(rows, y)
        # A zero mode is rounding, and does not make the levels span decades.
        has_zero = y != "shift" and "error" in rows and (values.abs() <= rows["error"]).any()
        log = self.yscale == "log" or (not self.yscale and not has_zero and spans_decades(values))
        label = labels.with_unit(y, on_vortex(rows))
        if log and (values < 0).any():
            values, label = values.abs(), labels.SHIFT_SIZE if y == "shift" else f"|{label}|"
        # Reindexing leaves a gap in a curve where a case has no solution.
        along = rows[self.x].dropna().unique()
        along = along if isinstance(along[0], str) else np.sort(along)
        keys = [
            rows[name] if name else np.zeros(len(rows)) for name in (self.by, self.levels and "n")
        ]
        for (value, n), curve in rows.assign(_y=values, _doubt=doubt).groupby(keys, sort=False):
            style = self._look(value if self.by else None, n, len(along))
            curve = curve if isinstance(along[0], str) else curve.sort_values(self.x)
            if curve[self.x].is_unique and len(along) <= 3 * len(curve):
                curve = curve.set_index(self.x, drop=False).reindex(along).assign(**{self.x: along})
            axes.plot(self._abscissa(curve), curve["_y"], clip_on=False, **style)
            self._mark_unresolved(axes, curve, style["color"], log)
        if self.x == "n" and y.startswith("energy") and "cone_energy" in rows and not log:
            cone = rows["cone_energy"] * (rows[y] / rows["energy"])
            self.has_cone |= bool(cone.notna().any())
            axes.plot(rows["n"], cone, "_", color=GREY, markersize=14, zorder=1)
        axes.set(ylabel=label, yscale="log" if log else "linear")
        if not log and values.min() < 0 < values.max():
            zero_line(axes)
        self._set_abscissa(axes, along)

    def _values(self, rows: pd.DataFrame, y: str) -> tuple[pd.Series, Any]:
        """Return what is drawn, and the error in place of each shift that is smaller than it."""
        if y != "shift":
            return rows[y].astype(float), np.nan
        known = resolved(rows)
        return 100 * rows[y].where(known), 100 * shift_error(rows).where(~known & rows[y].notna())

    def _mark_unresolved(self, axes: Axes, curve: pd.DataFrame, colour: Any, log: bool) -> None:
        lost = curve[curve["_doubt"].notna()]
        if len(lost):
            self.unresolved = True
            heights = lost["_doubt"] if log else 0 * lost["_doubt"]
            axes.plot(self._abscissa(lost), heights, color=colour, clip_on=False, **UNRESOLVED)

    def _abscissa(self, rows: pd.DataFrame) -> Any:
        if pd.api.types.is_numeric_dtype(rows[self.x]):
            return rows[self.x].to_numpy(float)
        return [labels.caption({self.x: value}) for value in rows[self.x]]

    def _set_abscissa(self, axes: Axes, along: Any) -> None:
        axes.set_xlabel(labels.with_unit(self.x, on_vortex(self.table)))
        if isinstance(along[0], str):
            return
        continuous = is_continuous(self.x)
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

    def _look(self, value: Any, n: Any, points: int) -> dict[str, Any]:
        index = self.values.index(value)
        style = look(index, points)
        if self.shades is not None:
            style = {"color": self.shades.to_rgba(value), "marker": "o" if points < 12 else ""}
        if self.levels:
            style["linestyle"] = (
                DASHES[self.levels.index(n)] if len(self.levels) <= MOST_DASHES else "-"
            )
        if self.x == "n":
            style["linestyle"] = "none"
        return style

    def key(self, figure: Figure) -> dict[str, Any]:
        """Return the entries of the legend. Many values get a colour bar in its place."""
        entries = {}
        if self.shades is not None and self.by:
            figure.colorbar(self.shades, ax=figure.axes, label=labels.symbol(self.by), aspect=30)
        elif self.by and len(self.values) > 1:
            digits = labels.distinguishing_digits(self.values)
            for value in self.values:
                style = self._look(value, self.levels and self.levels[0], 2)
                entries[labels.caption({self.by: value}, digits)] = Line2D([], [], **style)
        if 1 < len(self.levels) <= MOST_DASHES:
            for n, dashes in zip(self.levels, DASHES, strict=False):
                entries[labels.caption({"n": n})] = Line2D([], [], color="black", linestyle=dashes)
        if self.has_cone:
            entries["ideal cone"] = Line2D(
                [], [], color=GREY, marker="_", markersize=14, linestyle="none"
            )
        if self.unresolved:
            entries["shift below its error"] = Line2D([], [], color="black", **UNRESOLVED)
        return entries
