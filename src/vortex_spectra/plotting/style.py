"""One style for every figure: journal widths, and colours and markers that survive greyscale.

It includes the ticks of a short logarithmic axis, on which Matplotlib's labels run into each other.
"""

import io
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogFormatterSciNotation, LogLocator, MaxNLocator, NullFormatter

from vortex_spectra.arrays import Array
from vortex_spectra.io.files import Location, atomic

#: One column of Physical Review, in inches.
COLUMN_WIDTH = 3.4
#: The width of its page, which has two columns.
PAGE_WIDTH = 7.0
#: Okabe and Ito's palette for colour-blind readers.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MARKERS = ("o", "s", "^", "D", "v", "P", "X")
DASHES: tuple[Any, ...] = ("-", "--", "-.", ":", (0, (8, 1.5)), (0, (4, 1, 1, 1, 1, 1)))
GREY = "0.45"
#: A curve of up to about this many points has a marker on each, and a longer one only so many.
FEW_POINTS = 12
#: A logarithmic axis whose ends differ by up to this factor may lack two powers of ten to label.
SHORT_AXIS = 99.9
#: The digits that fit side by side under the narrowest panel, a map in a row of three.
DIGITS_PER_PANEL = 18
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
            _use_our_log_ticks(self)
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
        suffix = Path(path).suffix[1:].lower()
        undated = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}.get(suffix)
        with atomic(path) as draft:
            figure.savefig(draft, format=suffix, metadata=undated)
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
    """Return the keywords of `Axes.plot` for series `index`, with markers if it has `points`."""
    style: dict[str, Any] = {
        "color": COLOURS[index % len(COLOURS)],
        "linestyle": DASHES[index % len(DASHES)],
    }
    if points:
        # Each time that the colours run out, they meet other markers.
        marker = MARKERS[(index + index // len(COLOURS)) % len(MARKERS)]
        style |= {"marker": marker, "markevery": max(1, points // FEW_POINTS)}
    return style


def zero_line(axes: Axes) -> None:
    """Draw a thin line at y = 0, behind the data."""
    axes.axhline(0, color=GREY, linewidth=0.5, zorder=0)


def legend_above(figure: Figure, columns: int = 3, extra: dict[str, Any] | None = None) -> None:
    """Gather the labels of all panels into one legend above them.

    `extra` maps further texts to their sample lines, and comes first.
    """
    entries = dict(extra or {})
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    if entries:
        figure.legend([*entries.values()], [*entries], loc="outside upper center", ncols=columns)


def _use_our_log_ticks(figure: Figure) -> None:
    """Give each logarithmic axis our ticks and labels, unless the user has set their own."""
    for axis in (axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)):
        if type(axis.get_major_locator()) is LogLocator:
            axis.set_major_locator(_LogTicks())
        if type(axis.get_major_formatter()) is LogFormatterSciNotation:
            axis.set_major_formatter(_LogLabels())
        if type(axis.get_minor_formatter()) is LogFormatterSciNotation:
            axis.set_minor_formatter(NullFormatter())


class _LogTicks(LogLocator):
    """Puts on a short axis the densest round ticks whose labels do not touch."""

    def tick_values(self, vmin: float, vmax: float) -> Any:
        low, high = sorted((vmin, vmax))
        if high > SHORT_AXIS * low:
            return super().tick_values(vmin, vmax)
        # The candidates, from dense to sparse: ticks at these multiples of each power of ten.
        locators = [LogLocator(subs=subs) for subs in ((1, 2, 5), (1, 3), (1,))]
        choices = []
        for locator in (*locators, MaxNLocator(3)):
            ticks = np.asarray(locator.tick_values(low, high))
            # A tick at an end of the axis must survive rounding.
            ticks = ticks[(low <= ticks * (1 + 1e-9)) & (ticks <= high * (1 + 1e-9))]
            if len(ticks) > 1:
                choices.append(ticks)
        only_the_ends = choices[0][[0, -1]] if choices else np.array([low, high])
        return next((x for x in choices if _labels_fit(x, np.log(high / low))), only_the_ends)


class _LogLabels(LogFormatterSciNotation):
    """Writes powers of ten on a long axis, and plain numbers on a short one or at set ticks."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        axis: Any = self.axis
        low, high = sorted(axis.get_view_interval())
        is_power = type(axis.get_major_locator()) is _LogTicks and high > SHORT_AXIS * low
        return super().__call__(x, pos) if is_power else f"{x:g}"


def _labels_fit(ticks: Array, span: float) -> bool:
    """Tell whether the labels keep apart, on an axis whose ends differ by the factor e^span."""
    room = DIGITS_PER_PANEL * np.diff(np.log(ticks)).min() / span
    return bool(room >= max(len(f"{tick:g}") for tick in ticks))
