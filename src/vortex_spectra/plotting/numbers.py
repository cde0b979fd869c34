"""Read back the points that a figure's curves hold, to be saved as CSV beside the figure."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

COLUMNS = ["panel", "title", "x_label", "y_label", "curve", "label", "x", "y"]


def drawn_numbers(figure: Figure) -> pd.DataFrame:
    """Return a row for each point of each curve. A line across a whole panel is no curve."""
    lines = [line for axes in figure.axes for line in axes.lines]
    frames = []
    for panel, axes in enumerate(figure.axes):
        # Panels that share an axis label only one of them.
        siblings = axes.get_shared_x_axes().get_siblings(axes)
        description = {
            "panel": panel,
            "title": axes.get_title(),
            "x_label": axes.get_xlabel() or max(x.get_xlabel() for x in siblings),
            # A panel without a label has that of the nearest one before it.
            "y_label": next(filter(None, (x.get_ylabel() for x in figure.axes[panel::-1])), ""),
        }
        for curve, line in enumerate(axes.lines):
            x, y = np.asarray(line.get_xydata()).T
            if len(x) and line.get_transform() == axes.transData:
                points = {"curve": curve, "label": _label(line, lines), "x": x, "y": y}
                frames.append(pd.DataFrame(description | points))
    return pd.concat(frames, ignore_index=True) if frames else pd.DataFrame(columns=COLUMNS)


def _label(line: Line2D, lines: list[Line2D]) -> str:
    """Return the line's id or label, or else the label of one of `lines` that has its style."""
    if line.get_gid():
        return str(line.get_gid())
    style = line.get_color(), line.get_linestyle()
    alike = [x for x in lines if (x.get_color(), x.get_linestyle()) == style]
    labels = [str(x.get_label()) for x in (line, *alike)]
    return next((label for label in labels if label and not label.startswith("_")), "")
