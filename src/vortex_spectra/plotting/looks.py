"""How the curves of one figure are told apart, and the legend that says so."""

from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm, Normalize
from matplotlib.lines import Line2D

from vortex_spectra.plotting import labels
from vortex_spectra.plotting.layout import Layout, natural_scale
from vortex_spectra.plotting.style import COLOURS, DASHES, MARKERS, look
from vortex_spectra.studies.tables.inputs import groups, is_continuous, is_numeric

#: Beside a second series, at most this many levels are told apart by their dashes.
MOST_DASHES = 4
#: A curve of more points than this has no marker on each.
FEW_POINTS = 12
#: The look of the second and further quantities on one axis.
THIN = {"linewidth": 0.5, "markerfacecolor": "white", "markeredgewidth": 0.6, "zorder": 1.9}


class Looks:
    """Colour and marker follow the series, and the dashes n. With one series, all follow n."""

    def __init__(self, table: pd.DataFrame, layout: Layout) -> None:
        self.kind, self.by = layout.kind, layout.by
        #: No level goes on from one value of a discrete parameter to the next.
        self.are_joined = is_numeric(table, layout.x) and is_continuous(layout.x)
        #: The levels that dashes tell apart.
        self.levels = sorted(table["n"].unique()) if layout.x != "n" else []
        keys = layout.keys
        if not self.by and self.levels:
            keys, self.by, self.levels = table[["n"]], ["n"], []
        series = groups(keys, self.by)
        if len(self.by) == 1 and is_numeric(keys, self.by[0]) and self.by != ["s"]:
            series.sort(key=lambda pair: np.nan_to_num(pair[0][self.by[0]], nan=np.inf))
        #: The inputs of each series, and the number of the series that each row belongs to.
        self.series = [values for values, _ in series]
        self.places = np.zeros(len(table), int)
        for place, (_, rows) in enumerate(series):
            self.places[rows.index] = place
        self.shades = self._shades(keys)

    def _shades(self, keys: pd.DataFrame) -> ScalarMappable | None:
        """Return a colour scale, if the series differ in one number and the colours run out."""
        if len(self.series) <= len(COLOURS) or len(self.by) > 1 or not is_numeric(keys, self.by[0]):
            return None
        values = keys[self.by[0]]
        if values.isna().any():
            return None
        norm = LogNorm if self.by != ["n"] and natural_scale(values) == "log" else Normalize
        return ScalarMappable(norm(values.min(), values.max()), mpl.colormaps["viridis"])

    def of_curve(self, place: int, n: Any, points: int, rank: int = 0) -> dict[str, Any]:
        """Return the style of one curve. `rank` counts the quantities that share its axis."""
        style = look(place, points)
        if self.shades is not None:
            has_markers = points < FEW_POINTS or not self.are_joined
            colour = self.shades.to_rgba(self.series[place][self.by[0]])
            style = {"color": colour, "marker": "o" if has_markers else ""}
        if n in self.levels:
            few = len(self.levels) <= MOST_DASHES
            style["linestyle"] = DASHES[self.levels.index(n)] if few else "-"
        if not self.are_joined:
            style |= {"linestyle": "none", "markevery": 1}
        return ranked(style, rank)

    def legend(self, axes: list[Axes]) -> dict[str, Any]:
        """Return the entries of the legend. Many values get a colour bar in its place."""
        entries = {}
        if self.shades is not None:
            label = labels.named(self.by[0], self.kind)
            axes[0].figure.colorbar(self.shades, ax=axes, label=label, aspect=30)
        elif len(self.series) > 1:
            digits = max(
                labels.distinguishing_digits(x[key] for x in self.series) for key in self.by
            )
            for place, values in enumerate(self.series):
                style = self.of_curve(place, self.levels[0] if self.levels else None, 2)
                entries[labels.caption(values, digits, self.kind)] = Line2D([], [], **style)
        if 1 < len(self.levels) <= MOST_DASHES and self.are_joined:
            for n, dashes in zip(self.levels, DASHES, strict=False):
                entries[labels.caption({"n": n})] = Line2D([], [], color="black", linestyle=dashes)
        return entries


def ranked(style: dict[str, Any], rank: int) -> dict[str, Any]:
    """Give a further quantity on the same axis thin lines and open markers."""
    if not rank:
        return style
    marker = (
        style["marker"] if rank == 1 and style["marker"] else MARKERS[(rank - 1) % len(MARKERS)]
    )
    markers = {"marker": marker, "markersize": 4.5, "markevery": style.get("markevery", 0.1)}
    return style | THIN | markers
