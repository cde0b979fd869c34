"""Tick labels for a short logarithmic axis, where Matplotlib's own run into each other."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import LogFormatterSciNotation, LogLocator, MaxNLocator, NullFormatter

from vortex_spectra.arrays import Array

#: The digits that fit side by side under the narrowest panel, a map in a row of three.
DIGITS = 18


def label_short_log_axes(figure: Figure) -> None:
    """Replace Matplotlib's defaults only, so that ticks and labels of the user's own stay."""
    for axis in (axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)):
        if type(axis.get_major_locator()) is LogLocator:
            axis.set_major_locator(_Locator())
        if type(axis.get_major_formatter()) is LogFormatterSciNotation:
            axis.set_major_formatter(_Formatter())
        if type(axis.get_minor_formatter()) is LogFormatterSciNotation:
            axis.set_minor_formatter(NullFormatter())


def _is_short(low: float, high: float) -> bool:
    """Two decades hold two powers of ten, which are label enough."""
    return high <= 99.9 * low


class _Locator(LogLocator):
    def tick_values(self, vmin: float, vmax: float) -> Any:
        low, high = sorted((vmin, vmax))
        if not _is_short(low, high):
            return super().tick_values(vmin, vmax)
        locators = [LogLocator(subs=subs) for subs in ((1, 2, 5), (1, 3), (1,))]
        choices = [np.asarray(x.tick_values(low, high)) for x in (*locators, MaxNLocator(3))]
        choices = [x[(low <= x * (1 + 1e-9)) & (x <= high * (1 + 1e-9))] for x in choices]
        choices = [ticks for ticks in choices if len(ticks) > 1] or [np.array([low, high])]
        return next((x for x in choices if _fit(x, np.log(high / low))), choices[0][[0, -1]])


class _Formatter(LogFormatterSciNotation):
    def __call__(self, x: float, pos: int | None = None) -> str:
        axis: Any = self.axis
        is_power = type(axis.get_major_locator()) is _Locator and not _is_short(
            *sorted(axis.get_view_interval())
        )
        return super().__call__(x, pos) if is_power else f"{x:g}"


def _fit(ticks: Array, span: float) -> bool:
    room = DIGITS * np.diff(np.log(ticks)).min() / span
    return bool(room >= max(len(f"{tick:g}") for tick in ticks))
