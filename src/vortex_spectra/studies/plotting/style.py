"""One style for every figure: journal widths, and colours and markers that survive greyscale."""

from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure

from vortex_spectra.studies.files import Location, atomic
from vortex_spectra.studies.plotting.ticks import label_short_log_axes

COLUMN_WIDTH = 3.4
PAGE_WIDTH = 7.0
#: Okabe and Ito's palette for colour-blind readers.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
MARKERS = ("o", "s", "^", "D", "v", "P", "X")
DASHES = ("-", "--", "-.", ":", (0, (8, 1.5)), (0, (4, 1, 1, 1, 1, 1)))
GREY = "0.45"
STYLE: dict[Any, Any] = {
    "font.family": ["STIXGeneral", "DejaVu Sans"],
    "mathtext.fontset": "stix",
    "font.size": 9,
    "axes.titlesize": 9,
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
}


def styled() -> Any:
    """Return the context in which figures are drawn and saved, free of the user's matplotlibrc."""
    defaults = {key: value for key, value in mpl.rcParamsDefault.items() if key != "backend"}
    return mpl.rc_context(defaults | STYLE)


def panels(
    rows: int = 1, columns: int = 1, height: float = 2.6, **sharing: Any
) -> tuple[Figure, Any]:
    """Return a figure of one column's width, or the page's, and a flat array of its axes."""
    figure = Figure((COLUMN_WIDTH if columns == 1 else PAGE_WIDTH, height), layout="constrained")
    return figure, figure.subplots(rows, columns, squeeze=False, **sharing).ravel()


def look(index: int, points: int = 0) -> dict[str, Any]:
    """Return the colour, dashes and, for a curve of that many points, markers of one series."""
    style: dict[str, Any] = {
        "color": COLOURS[index % len(COLOURS)],
        "linestyle": DASHES[index % len(DASHES)],
    }
    if points:
        style |= {"marker": MARKERS[index % len(MARKERS)], "markevery": max(1, points // 12)}
    return style


def legend_above(figure: Figure, columns: int = 3) -> None:
    """Gather the labels of all panels into one legend, clear of the data."""
    entries: dict[str, Any] = {}
    for axes in figure.axes:
        handles, labels = axes.get_legend_handles_labels()
        entries |= dict(zip(labels, handles, strict=True))
    if entries:
        figure.legend([*entries.values()], [*entries], loc="outside upper center", ncols=columns)


def save(figure: Figure, path: Location) -> None:
    kind = Path(path).suffix[1:].lower()
    undated = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}.get(kind)
    label_short_log_axes(figure)
    with atomic(path) as partial:
        figure.savefig(partial, format=kind, metadata=undated)
    # The layout takes half of the time, and a second format can keep this one.
    figure.set_layout_engine(None)
