"""Where a figure is drawn: on a new figure in our style, or into the user's own axes."""

import math
import re
import textwrap
from contextlib import AbstractContextManager, nullcontext
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from vortex_spectra.plotting.style import legend_above, panels, styled

#: The characters of a note or a legend that fit into an inch, at 8 points.
CHARACTERS_PER_INCH = 20
#: The width of the sample line beside each text of a legend, in characters.
SAMPLE_WIDTH = 7
#: The height of a legend above a grid of panels, in inches.
LEGEND_HEIGHT = 0.4


class Canvas:
    """Gives the drawing code its panels, and places the legend and the notes around them.

    Call `panels` or `grid` first, which makes the figure, and then `legend` and `finish`.
    """

    def __init__(self, user_axes: Axes | None = None, shown: bool = False) -> None:
        """Prepare to draw.

        Args:
            user_axes: The user's own axes, to draw everything into. By default a figure is made.
            shown: Whether pyplot is to know a new figure, so that `pyplot.show` shows it.
        """
        self.user_axes, self._shown = user_axes, shown
        # The figure of an Axes may be a subfigure, whose own figure is the whole one.
        self._figure: Any = None if user_axes is None else user_axes.figure.figure

    def style(self) -> AbstractContextManager[None]:
        """Return the context to draw in: our style, or the user's in their own axes."""
        return styled() if self.user_axes is None else nullcontext()

    def scales(self, xscale: str | None, yscale: str | None) -> tuple[str | None, str | None]:
        """Return the scales that were asked for, or that the user has given their own axes.

        A scale of None is left for the drawing code to choose.
        """
        if self.user_axes is None:
            return xscale, yscale
        x, y = self.user_axes.get_xscale(), self.user_axes.get_yscale()
        if self.user_axes.has_data():
            return xscale or x, yscale or y
        # On empty axes, linear is only Matplotlib's default.
        return xscale or (None if x == "linear" else x), yscale or (None if y == "linear" else y)

    def panels(self, rows: int, columns: int, height: float, **options: Any) -> list[Axes]:
        """Return a new grid of panels, `height` inches high, or else the user's one panel.

        The `options` are passed to `Figure.subplots`.
        """
        if self.user_axes is not None:
            return [self.user_axes]
        self._figure, axes = panels(rows, columns, height, self._shown, **options)
        return list(axes)

    def grid(self, count: int, across: int, row_height: float) -> list[Axes]:
        """Return `count` panels, in rows of `across` that are `row_height` inches high.

        The user's axes are a single panel, so `count` must then be 1.
        """
        down = math.ceil(count / across)
        axes = self.panels(down, across, LEGEND_HEIGHT + row_height * down)
        for unused in axes[count:]:
            unused.remove()
        return axes[:count]

    def legend(self, entries: dict[str, Any], most_columns: int) -> None:
        """Add one legend for the labelled lines of all panels.

        Args:
            entries: Further entries, as a Matplotlib handle for each label.
            most_columns: The number of columns above a new figure. It is lowered if the labels of
                `entries` would not fit. Those of the panels' lines are not measured.
        """
        if self.user_axes is None:
            legend_above(self._figure, self._legend_columns(list(entries), most_columns), entries)
            return
        handles, texts = self.user_axes.get_legend_handles_labels()
        entries = dict(zip(texts, handles, strict=True)) | entries
        if entries:
            self.user_axes.legend([*entries.values()], [*entries], fontsize="small")

    def _legend_columns(self, texts: list[str], most: int) -> int:
        """Return how many entries of a legend fit side by side."""
        # LaTeX's commands and brackets take no room.
        widths = sorted(len(re.sub(r"\\[a-z]+|[${}]", "", text)) + SAMPLE_WIDTH for text in texts)
        room = CHARACTERS_PER_INCH * self._figure.get_figwidth()
        return next((count for count in range(most, 1, -1) if sum(widths[-count:]) <= room), 1)

    def finish(self, notes: list[str]) -> Figure:
        """Write the notes below the panels, and return the figure."""
        if not notes:
            return self._figure
        fraction = 1 if self.user_axes is None else self.user_axes.get_position().width
        line_length = int(CHARACTERS_PER_INCH * fraction * self._figure.get_figwidth())
        text = textwrap.fill(" ".join(notes), line_length)
        if self.user_axes is None:
            self._figure.supxlabel(text, fontsize=8)
        else:
            below: Any = {"xycoords": self.user_axes.xaxis.label, "textcoords": "offset points"}
            self.user_axes.annotate(text, (0.5, 0), (0, -3), ha="center", va="top", size=8, **below)
        return self._figure
