"""Where a figure is drawn: on a new one in our style, or into the user's own axes."""

import re
import textwrap
from contextlib import AbstractContextManager, nullcontext
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from vortex_spectra.plotting.style import legend_above, panels, styled

#: The characters of a note that fit into an inch.
CHARACTERS = 20
#: The characters that the sample of a line takes in a legend.
SAMPLE = 7


class Canvas:
    """If `shown`, pyplot knows a new figure, so that `show` works. A job needs no window."""

    def __init__(self, user_axes: Axes | None = None, shown: bool = False) -> None:
        self.user_axes, self._shown = user_axes, shown
        self._figure: Any = None if user_axes is None else user_axes.figure.figure

    def style(self) -> AbstractContextManager[None]:
        return styled() if self.user_axes is None else nullcontext()

    def scales(self, xscale: str | None, yscale: str | None) -> tuple[str | None, str | None]:
        """Return the scales that were asked for, or that the user has given their own axes."""
        if self.user_axes is None:
            return xscale, yscale
        x, y = self.user_axes.get_xscale(), self.user_axes.get_yscale()
        if self.user_axes.has_data():
            return xscale or x, yscale or y
        # On empty axes, linear is only Matplotlib's default.
        return xscale or (None if x == "linear" else x), yscale or (None if y == "linear" else y)

    def panels(self, rows: int, columns: int, height: float, **sharing: Any) -> list[Axes]:
        if self.user_axes is not None:
            return [self.user_axes]
        self._figure, axes = panels(rows, columns, height, self._shown, **sharing)
        return list(axes)

    def legend(self, entries: dict[str, Any], columns: int) -> None:
        if self.user_axes is None:
            legend_above(self._figure, self._fitting(list(entries), columns), entries)
            return
        handles, texts = self.user_axes.get_legend_handles_labels()
        entries = dict(zip(texts, handles, strict=True)) | entries
        if entries:
            self.user_axes.legend([*entries.values()], [*entries], fontsize="small")

    def _fitting(self, texts: list[str], most: int) -> int:
        """Return how many entries of a legend fit side by side, each with a sample of its line."""
        widths = sorted(len(re.sub(r"\\[a-z]+|[${}]", "", text)) + SAMPLE for text in texts)
        room = CHARACTERS * self._figure.get_figwidth()
        return next((n for n in range(most, 1, -1) if sum(widths[-n:]) <= room), 1)

    def finish(self, notes: list[str]) -> Figure:
        """Write the notes below the panels."""
        fraction = 1 if self.user_axes is None else self.user_axes.get_position().width
        text = textwrap.fill(
            " ".join(notes), int(CHARACTERS * fraction * self._figure.get_figwidth())
        )
        if notes and self.user_axes is None:
            self._figure.supxlabel(text, fontsize=8)
        elif notes and self.user_axes is not None:
            place: Any = {"xycoords": self.user_axes.xaxis.label, "textcoords": "offset points"}
            self.user_axes.annotate(text, (0.5, 0), (0, -3), ha="center", va="top", size=8, **place)
        return self._figure
