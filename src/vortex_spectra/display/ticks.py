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
    if np.floor(np.log10(high)) > np.ceil(np.log10(low)):
        return
    locators = [LogLocator(subs=subs) for subs in ((1, 2, 5), (1, 3))]
    choices = [np.asarray(x.tick_values(low, high)) for x in (*locators, MaxNLocator(3))]
    choices = [ticks[(low <= ticks) & (ticks <= high)] for ticks in choices]
    choices = [ticks for ticks in choices if len(ticks) > 1]
    ticks = next((x for x in choices if _fit(x, np.log(high / low))), choices[0][[0, -1]])
    axis.set_ticks(ticks, [f"{tick:g}" for tick in ticks])
    axis.set_minor_formatter(NullFormatter())


def _fit(ticks: Array, span: float) -> bool:
    room = DIGITS * np.diff(np.log(ticks)).min() / span
    return bool(room >= max(len(f"{tick:g}") for tick in ticks))
