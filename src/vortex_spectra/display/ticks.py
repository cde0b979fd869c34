"""Tick labels for a short logarithmic axis, where Matplotlib's own run into each other."""

import numpy as np
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from vortex_spectra.arrays import Array

#: The digits that fit side by side under the narrowest panel, a map in a row of three.
DIGITS = 18


def label_short_log_axes(figure: Figure) -> None:
    for axes in figure.axes:
        for axis in (axes.xaxis, axes.yaxis):
            if axis.get_scale() == "log":
                _label(axis)


def _label(axis: Axis) -> None:
    low, high = sorted(axis.get_view_interval())
    axis.set_minor_formatter(NullFormatter())
    # Two decades hold two powers of ten, which are label enough.
    if high > 99.9 * low:
        return
    locators = [LogLocator(subs=subs) for subs in ((1, 2, 5), (1, 3), (1,))]
    choices = [np.asarray(x.tick_values(low, high)) for x in (*locators, MaxNLocator(3))]
    choices = [
        ticks[(low <= ticks * (1 + 1e-9)) & (ticks <= high * (1 + 1e-9))] for ticks in choices
    ]
    choices = [ticks for ticks in choices if len(ticks) > 1]
    ticks = next((x for x in choices if _fit(x, np.log(high / low))), choices[0][[0, -1]])
    axis.set_ticks(ticks, [f"{tick:g}" for tick in ticks])


def _fit(ticks: Array, span: float) -> bool:
    room = DIGITS * np.diff(np.log(ticks)).min() / span
    return bool(room >= max(len(f"{tick:g}") for tick in ticks))
