"""The colour, marker and dashes of each curve in a figure, and the legend that explains them.

A series is the set of rows that share the inputs of the legend. It has a curve for each level n.
A quantity is a column that is drawn, of which one axis may have several.
"""

from typing import Any

import matplotlib as mpl
import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LogNorm, Normalize
from matplotlib.lines import Line2D

from vortex_spectra.plotting.labels import Labels, distinguishing_digits
from vortex_spectra.plotting.layout import Layout, natural_scale
from vortex_spectra.plotting.style import COLOURS, DASHES, FEW_POINTS, MARKERS, line_style
from vortex_spectra.studies.tables.inputs import groups, is_continuous, is_numeric

#: Beside a second series, at most this many levels are told apart by their dashes.
MOST_DASHES = 4
#: The style of the second and further quantities on one axis.
THIN = {"linewidth": 0.5, "markerfacecolor": "white", "markeredgewidth": 0.6, "zorder": 1.9}


class CurveStyles:
    """Gives each series a colour and a marker, and each level n a dash pattern.

    If there is only one series, the levels get the colours and markers too.

    Attributes:
        by: The inputs that tell the series apart. It is ["n"] if each level is a series.
        series: For each series, the values of those inputs.
        series_of_row: For each row of the table, the index of its series.
        levels: The values of n that dashes tell apart.
        are_joined: Whether lines join the points. They do not along a discrete parameter.
    """

    def __init__(self, table: pd.DataFrame, layout: Layout, labels: Labels) -> None:
        self.labels, self.by = labels, layout.by
        self.are_joined = is_numeric(table, layout.x) and is_continuous(layout.x, layout.kind)
        self.levels = sorted(table["n"].unique()) if layout.x != "n" else []
        keys = layout.keys
        if not self.by and self.levels:
            keys, self.by, self.levels = table[["n"]], ["n"], []
        series = groups(keys, self.by)
        if len(self.by) == 1 and is_numeric(keys, self.by[0]) and self.by != ["s"]:
            # Numbers are listed in ascending order, with a missing one last. Spins keep theirs.
            series.sort(key=lambda pair: np.nan_to_num(pair[0][self.by[0]], nan=np.inf))
        self.series = [values for values, _ in series]
        self.series_of_row = np.zeros(len(table), int)
        for index, (_, rows) in enumerate(series):
            self.series_of_row[rows.index] = index
        self._colour_scale = self._choose_colour_scale(keys)

    def _choose_colour_scale(self, keys: pd.DataFrame) -> ScalarMappable | None:
        """Return a colour scale, if the series differ in one number and the colours run out."""
        if len(self.series) <= len(COLOURS) or len(self.by) > 1 or not is_numeric(keys, self.by[0]):
            return None
        values = keys[self.by[0]]
        if values.isna().any():
            return None
        norm = LogNorm if self.by != ["n"] and natural_scale(values) == "log" else Normalize
        return ScalarMappable(norm(values.min(), values.max()), mpl.colormaps["viridis"])

    def of_curve(self, series: int, n: Any, points: int, quantity: int = 0) -> dict[str, Any]:
        """Return the keywords of `Axes.plot` for one curve.

        Args:
            series: The index of its series.
            n: Its level.
            points: The number of its points, which sets how many get a marker.
            quantity: The index of its quantity, among those that share the vertical axis.
        """
        style = line_style(series, points)
        if self._colour_scale is not None:
            has_markers = points < FEW_POINTS or not self.are_joined
            colour = self._colour_scale.to_rgba(self.series[series][self.by[0]])
            style = {"color": colour, "marker": "o" if has_markers else ""}
        if n in self.levels:
            has_dashes = len(self.levels) <= MOST_DASHES
            style["linestyle"] = DASHES[self.levels.index(n)] if has_dashes else "-"
        if not self.are_joined:
            style |= {"linestyle": "none", "markevery": 1}
        return for_quantity(style, quantity)

    def legend(self, axes: list[Axes]) -> dict[str, Line2D]:
        """Return a sample line for each text of the legend. Many series get a colour bar."""
        entries = {}
        if self._colour_scale is not None:
            label = self.labels.named(self.by[0])
            axes[0].figure.colorbar(self._colour_scale, ax=axes, label=label, aspect=30)
        elif len(self.series) > 1:
            for index, text in enumerate(self._series_texts()):
                style = self.of_curve(index, self.levels[0] if self.levels else None, 2)
                entries[text] = Line2D([], [], **style)
        if 1 < len(self.levels) <= MOST_DASHES and self.are_joined:
            for n, dashes in zip(self.levels, DASHES, strict=False):
                sample = Line2D([], [], color="black", linestyle=dashes)
                entries[self.labels.caption({"n": n})] = sample
        return entries

    def _series_texts(self) -> list[str]:
        """Return a text for each series. Two that would read the same are numbered."""
        digits = max(distinguishing_digits(x[name] for x in self.series) for name in self.by)
        texts = [self.labels.caption(values, digits) for values in self.series]
        return [
            f"{text} ({texts[: i + 1].count(text)})" if texts.count(text) > 1 else text
            for i, text in enumerate(texts)
        ]


def for_quantity(style: dict[str, Any], quantity: int) -> dict[str, Any]:
    """Return a curve's style, with thin lines and open markers unless the index `quantity` is 0."""
    if quantity == 0:
        return style
    keeps_marker = quantity == 1 and style["marker"]
    marker = style["marker"] if keeps_marker else MARKERS[(quantity - 1) % len(MARKERS)]
    markers = {"marker": marker, "markersize": 4.5, "markevery": style.get("markevery", 0.1)}
    return style | THIN | markers
