"""Shifts against one parameter, as the paper draws them."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from vortex_spectra.plotting.labels import SHIFT, caption, symbol
from vortex_spectra.plotting.style import look

MOST_LEVELS = 6
#: The labels of the columns that `with_plot_columns` adds.
ADDED = {"percent": SHIFT, "confinement": r"$M\omega$", "deficit": r"$1-b=\delta/2\pi$"}


def axis_label(name: str) -> str:
    """Return the label of a column, or of a quantity that the paper's figures add."""
    return ADDED.get(name) or symbol(name)


def with_plot_columns(levels: pd.DataFrame) -> pd.DataFrame:
    """Add the quantities that figures show. Those that a background lacks are empty."""
    absent = {
        name: np.nan for name in ("beta", "r_half", "mass", "omega", "shift") if name not in levels
    }
    levels = levels.assign(**absent)
    return levels.assign(
        percent=100 * levels["shift"],
        confinement=levels["mass"] * levels["omega"],
        deficit=1 - levels["b"],
    )


def level_curves(
    axes: Axes, sets: Iterable[tuple[dict[str, Any], pd.DataFrame]], x: str, y: str = "percent"
) -> None:
    """Draw y against x for the lowest levels, for each set of the other parameters."""
    for i, (others, levels) in enumerate(sets):
        rows = with_plot_columns(levels)
        for n in range(min(rows["n"].max() + 1, MOST_LEVELS)):
            curve = rows[rows["n"] == n].sort_values(x)
            style = look(n, len(curve))
            if others:
                style["linestyle"] = look(i)["linestyle"]
            label = caption({"n": n} | others) if i < 4 else None
            axes.plot(curve[x], curve[y], label=label, **style)
    axes.set(xlabel=axis_label(x), ylabel=axis_label(y))
