"""Levels and shifts against one parameter."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from vortex_spectra.studies.plotting.style import GREY, look

SYMBOLS = {
    "beta": r"$\beta$",
    "epsilon": r"$\varepsilon$",
    "winding": r"$\nu$",
    "mass": "$M$",
    "omega": r"$\omega$",
    "confinement": r"$M\omega$",
    "deficit": r"$1-b=\delta/2\pi$",
    "r_c": "$r_c$",
    "r_half": "$r_{1/2}$",
    "percent": r"$(E^\mathrm{cone}-E)/E^\mathrm{cone}$ (%)",
    "energy_normalized": "$E/a$",
} | {name: f"${name}$" for name in "abcjsn"}
MOST_LEVELS = 6


def with_plot_columns(levels: pd.DataFrame) -> pd.DataFrame:
    """Add the quantities that figures show. Those that a background lacks are empty."""
    absent = {name: np.nan for name in ("beta", "r_half") if name not in levels}
    return levels.assign(
        percent=100 * levels["shift"],
        confinement=levels["mass"] * levels["omega"],
        deficit=1 - levels["b"],
        **absent,
    )


def caption(parameters: dict[str, Any]) -> str:
    """Write parameters for a title or a legend. A file's name stays text."""
    return ", ".join(
        Path(value).name.replace("\\", " ").replace("$", r"\$")
        if isinstance(value, str)
        else f"{SYMBOLS[name]} = {value:g}"
        for name, value in parameters.items()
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
    axes.set(xlabel=SYMBOLS[x], ylabel=SYMBOLS[y])


def zero_line(axes: Axes) -> None:
    axes.axhline(0, color=GREY, linewidth=0.5, zorder=0)


def natural_scale(values: pd.Series) -> str:
    """Choose a logarithmic axis for values that are spaced more like one."""
    distinct = np.unique(values)
    spread = len(distinct) > 2 and distinct[0] > 0 and distinct[-1] > 8 * distinct[0]
    return (
        "log" if spread and np.median(distinct) < 0.35 * (distinct[0] + distinct[-1]) else "linear"
    )
