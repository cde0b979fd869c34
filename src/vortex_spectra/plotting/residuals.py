"""Draw by how much our values differ from a paper's, against the difference that is allowed.

A claim is checked in one comparison for each row that it applies to. In the table of verdicts from
`judging/`, a comparison has its inputs, then `source` and the results. Its `residual` is our value
minus the paper's, and it fails only beyond `allowed`, the paper's tolerance, plus our `error`.
"""

import math
import textwrap
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from vortex_spectra.judging.verdicts import FAIL, MATCH, UNDECIDED
from vortex_spectra.plotting.style import (
    COLOURS,
    COLUMN_WIDTH,
    GREY,
    StyledFigure,
    panels,
    styled,
    zero_line,
)

#: A study's figure, and its part of the report, have room for this many claims.
MOST_PANELS = 12
#: The height of a panel in inches.
PANEL_HEIGHT = 2.2
#: The further height of a panel that has a title.
TITLE_HEIGHT = 0.2
#: The marker and the colour of each verdict.
MARKERS = {MATCH: ("o", COLOURS[0]), FAIL: ("x", COLOURS[1]), UNDECIDED: ("s", GREY)}
#: A failure that is less than this fraction of the axis would seem to lie on the line of zero.
LEAST_VISIBLE = 0.03
#: An input with up to this many values has a tick at each.
MOST_TICKS = 6
SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def varied_inputs(comparisons: pd.DataFrame) -> list[str]:
    """Return the inputs in which the comparisons of one claim differ."""
    inputs = comparisons.loc[:, :"source"].columns.drop("source")
    varied = [name for name in inputs if comparisons[name].nunique(dropna=False) > 1]
    # The name of a background says which kind it is.
    return [name for name in varied if name != "kind" or "background" not in varied]


def horizontal_input(comparisons: pd.DataFrame) -> str | None:
    """Return the one numeric input that tells the comparisons apart, or None if there is none."""
    varied = varied_inputs(comparisons)
    if len(varied) == 1 and comparisons[varied[0]].dtype.kind in "iuf":
        return varied[0]
    return None


@styled()
def residual_figure(
    comparisons: pd.DataFrame,
    name_of: Callable[[str], str] = str,
    spelling_of: Callable[[str, float], str] = lambda column, value: "",
) -> Figure:
    """Return a figure of one claim's residuals.

    Args:
        comparisons: The claim's rows in the table of verdicts.
        name_of: Gives the label of an input's column.
        spelling_of: Gives how the user wrote a value of a column, such as "sqrt(2)", or else "".
    """
    # Fixed margins take half the time of a computed layout, for which a referee would wait.
    figure = StyledFigure(figsize=(COLUMN_WIDTH, PANEL_HEIGHT))
    axes = figure.add_axes((0.25, 0.18, 0.73, 0.71))
    _draw(axes, comparisons, name_of)
    if column := horizontal_input(comparisons):

        def label(tick: float, position: int) -> str:
            return spelling_of(column, tick).replace("-", "−") or _tick_label(tick, position)

        axes.xaxis.set_major_formatter(FuncFormatter(label))
    return figure


@styled()
def residuals_of_formulas(judged: pd.DataFrame, claims: Sequence[Mapping[str, Any]]) -> Figure:
    """Return a figure with a panel for each claim of a study that is a closed form.

    Args:
        judged: The table of verdicts, whose column `claim` is an index into `claims`.
        claims: The study's claims.
    """
    numbers = [i for i, claim in enumerate(claims) if claim["formula"]][:MOST_PANELS]
    columns = min(len(numbers), 2)
    rows = math.ceil(len(numbers) / columns)
    figure, all_axes = panels(rows, columns, (PANEL_HEIGHT + TITLE_HEIGHT) * rows)
    for axes, number in zip(all_axes, numbers, strict=False):
        _draw(axes, judged[judged["claim"] == number], str)
        title = textwrap.shorten(claims[number]["source"], 50)
        axes.set_title(title, parse_math=False, pad=18)
    for axes in all_axes[len(numbers) :]:
        axes.remove()
    return figure


def _draw(axes: Axes, comparisons: pd.DataFrame, name_of: Callable[[str], str]) -> None:
    """Draw each residual as a point, and the range in which it would not fail as a bar."""
    column = horizontal_input(comparisons)
    x = comparisons[column].to_numpy(float) if column else 1.0 + np.arange(len(comparisons))
    residuals, verdicts = comparisons["residual"].to_numpy(float), comparisons["verdict"].to_numpy()
    tolerances = (comparisons["allowed"] + comparisons["error"]).to_numpy(float)
    is_drawn = np.isfinite(residuals) & np.isfinite(x)
    has_bar = is_drawn & np.isfinite(tolerances)

    zero_line(axes)
    bars = x[has_bar], -tolerances[has_bar], tolerances[has_bar]
    axes.vlines(*bars, color="0.82", linewidth=5, zorder=0, label="tolerance")
    for verdict, (marker, colour) in MARKERS.items():
        chosen = is_drawn & (verdicts == verdict)
        if chosen.any():
            style: dict[str, Any] = {"color": colour, "markersize": 4.5, "fillstyle": "none"}
            axes.plot(x[chosen], residuals[chosen], marker, label=verdict, **style)

    is_absent = np.isnan(residuals) & np.isfinite(x) & (verdicts == FAIL)
    if is_absent.any():
        # Such a claim has no residual, so its mark stands on the axis.
        style = {"color": COLOURS[1], "clip_on": False, "transform": axes.get_xaxis_transform()}
        axes.plot(x[is_absent], np.zeros(is_absent.sum()), "^", label="no value", **style)

    failures = np.abs(residuals[is_drawn & (verdicts == FAIL)])
    extent = np.abs([*residuals[is_drawn], *tolerances[has_bar]]).max(initial=0)
    if len(failures) and 0 < failures.min() < LEAST_VISIBLE * extent:
        # This scale is logarithmic on both sides, from the decade of the smallest failure on.
        axes.set_yscale("symlog", linthresh=10 ** np.floor(np.log10(failures.min())))
        axes.yaxis.get_major_locator().set_params(numticks=7)  # type: ignore[call-arg]
    distinct = np.unique(x[is_drawn | is_absent])
    if len(distinct) <= MOST_TICKS:
        axes.set_xticks(distinct)
    else:
        axes.xaxis.set_major_locator(MaxNLocator("auto", integer=bool((distinct % 1 == 0).all())))
    # Plain labels spare the report Matplotlib's parser of mathematics, which is slow to set up.
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(FuncFormatter(_tick_label))
    axes.margins(0.08)
    axes.set_xlabel(name_of(column) if column else "number of the comparison", parse_math=False)
    axes.set_ylabel("ours − paper")
    spacing: dict[str, Any] = {"borderpad": 0, "handlelength": 0.8, "columnspacing": 0.7}
    axes.legend(loc="lower right", bbox_to_anchor=(1, 1), ncols=5, **spacing)


def _tick_label(tick: float, _position: int) -> str:
    """Write a tick's number in plain Unicode, as in −2×10⁻⁵."""
    mantissa, _, exponent = f"{tick:.6g}".partition("e")
    power = f"×10{str(int(exponent)).translate(SUPERSCRIPTS)}" if exponent else ""
    return mantissa.replace("-", "−") + power
