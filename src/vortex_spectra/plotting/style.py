"""One style for every figure: journal widths, and colours and markers that survive greyscale."""

import io
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from vortex_spectra.io.files import Location, atomic
from vortex_spectra.plotting.ticks import label_short_log_axes

#: One column of Physical Review, in inches.
COLUMN_WIDTH = 3.4
#: The width of its page, which has two columns.
PAGE_WIDTH = 7.0
#: Okabe and Ito's palette for colour-blind readers.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MARKERS = ("o", "s", "^", "D", "v", "P", "X")
DASHES: tuple[Any, ...] = ("-", "--", "-.", ":", (0, (8, 1.5)), (0, (4, 1, 1, 1, 1, 1)))
GREY = "0.45"
#: The style of a formula that is drawn beside the results.
GUIDE: dict[str, Any] = {"color": "black", "linestyle": ":", "linewidth": 0.8}
STYLE: dict[Any, Any] = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "mathtext.fontset": "stix",
    "font.size": 9,
    "axes.titlesize": 9,
    "axes.formatter.use_mathtext": True,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "legend.columnspacing": 1.2,
    "legend.handletextpad": 0.5,
    "axes.linewidth": 0.6,
    "lines.linewidth": 1.2,
    "lines.markersize": 3.5,
    "xtick.direction": "in",
    "ytick.direction": "in",
    "xtick.top": True,
    "ytick.right": True,
    "savefig.dpi": 300,
    "pdf.fonttype": 42,
    "figure.max_open_warning": 0,
}
#: Matplotlib has one set of parameters for all threads, so only one at a time may change it.
_STYLE_LOCK = threading.RLock()


@contextmanager
def styled() -> Iterator[None]:
    """Draw in our style, free of the user's matplotlibrc. It also serves as a decorator."""
    # Even reading the backend would load it, and a notebook names one that may not be installed.
    session = ("backend", "backend_fallback", "interactive")
    defaults = {key: mpl.rcParamsDefault[key] for key in mpl.rcParamsDefault if key not in session}
    with _STYLE_LOCK, mpl.rc_context(defaults | STYLE):
        yield


class StyledFigure(Figure):
    """Keeps its style wherever it is drawn or saved."""

    def draw(self, renderer: Any) -> None:
        with styled():
            # This is done at each drawing, as the user may since have made an axis logarithmic.
            label_short_log_axes(self)
            super().draw(renderer)

    def savefig(self, *args: Any, **options: Any) -> None:
        with styled():
            super().savefig(*args, **options)

    def _repr_png_(self) -> bytes:
        """Show itself in a notebook, and tell pyplot not to show it a second time."""
        if "matplotlib.pyplot" in sys.modules:
            sys.modules["matplotlib.pyplot"].close(self)
        picture = io.BytesIO()
        self.savefig(picture, format="png", dpi=130)
        return picture.getvalue()


def save(figure: Figure, *paths: Location) -> None:
    """Write each file whole or not at all, and with no date in it."""
    for path in paths:
        kind = Path(path).suffix[1:].lower()
        undated = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}.get(kind)
        with atomic(path) as draft:
            figure.savefig(draft, format=kind, metadata=undated)
        # The layout takes half of the time, and a second format can keep this one.
        figure.set_layout_engine(None)


def panels(
    rows: int = 1, columns: int = 1, height: float = 2.6, shown: bool = False, **options: Any
) -> tuple[StyledFigure, Any]:
    """Return a figure of one column's width, or the page's, and a flat array of its axes.

    Args:
        rows: The number of rows of panels.
        columns: The number of columns. Several take the width of the page.
        height: The height of the figure in inches.
        shown: Whether pyplot is to know the figure, so that `pyplot.show` shows it.
        options: Passed to `Figure.subplots`, such as `sharex`.
    """
    width = COLUMN_WIDTH if columns == 1 else PAGE_WIDTH
    make: Any = StyledFigure
    if shown:
        # Loading pyplot chooses a backend, which a job must not do.
        from matplotlib import pyplot

        make = partial(pyplot.figure, FigureClass=StyledFigure)
    figure = make(figsize=(width, height), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **options).ravel()


@styled()
def no_levels_figure() -> Figure:
    """Return what stands in for a figure of a study in which no level exists."""
    figure, (axes,) = panels(height=0.6)
    axes.text(0.5, 0.5, "No level exists.", ha="center", va="center")
    axes.set_axis_off()
    return figure


def line_style(index: int, points: int = 0) -> dict[str, Any]:
    """Return the colour, dashes and, for a curve of that many points, markers of one series."""
    style: dict[str, Any] = {
        "color": COLOURS[index % len(COLOURS)],
        "linestyle": DASHES[index % len(DASHES)],
    }
    if points:
        # Each time that the colours run out, they meet other markers.
        marker = MARKERS[(index + index // len(COLOURS)) % len(MARKERS)]
        style |= {"marker": marker, "markevery": max(1, points // 12)}
    return style


def zero_line(axes: Axes) -> None:
    """Draw a thin line at y = 0, behind the data."""
    axes.axhline(0, color=GREY, linewidth=0.5, zorder=0)


def legend_above(figure: Figure, columns: int = 3, extra: dict[str, Any] | None = None) -> None:
    """Gather the labels of all panels into one legend above them, after any `extra` entries."""
    entries = dict(extra or {})
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    if entries:
        figure.legend([*entries.values()], [*entries], loc="outside upper center", ncols=columns)
