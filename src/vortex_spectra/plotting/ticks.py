"""Tick labels for a short logarithmic axis, where Matplotlib's own run into each other."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import LogFormatterSciNotation, LogLocator, MaxNLocator, NullFormatter

from vortex_spectra.arrays import Array

#: The digits that fit side by side under the narrowest panel, a map in a row of three.
PANEL_WIDTH = 18


def label_short_log_axes(figure: Figure) -> None:
    """Give each logarithmic axis our ticks and labels, unless the user has set their own."""
    for axis in (axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)):
        if type(axis.get_major_locator()) is LogLocator:
            axis.set_major_locator(_Locator())
        if type(axis.get_major_formatter()) is LogFormatterSciNotation:
            axis.set_major_formatter(_Formatter())
        if type(axis.get_minor_formatter()) is LogFormatterSciNotation:
            axis.set_minor_formatter(NullFormatter())


def _is_short(low: float, high: float) -> bool:
    """Tell whether an axis spans under two decades, and so may lack two powers of ten to label."""
    return high <= 99.9 * low


class _Locator(LogLocator):
    """Puts on a short axis the densest round ticks whose labels do not touch."""

    def tick_values(self, vmin: float, vmax: float) -> Any:
        low, high = sorted((vmin, vmax))
        if not _is_short(low, high):
            return super().tick_values(vmin, vmax)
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


class _Formatter(LogFormatterSciNotation):
    """Writes powers of ten on a long axis, and plain numbers on a short one or at set ticks."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        axis: Any = self.axis
        is_short = _is_short(*sorted(axis.get_view_interval()))
        is_power = type(axis.get_major_locator()) is _Locator and not is_short
        return super().__call__(x, pos) if is_power else f"{x:g}"


def _labels_fit(ticks: Array, span: float) -> bool:
    """Tell whether the labels keep apart, on an axis whose ends differ by the factor e^span."""
    room = PANEL_WIDTH * np.diff(np.log(ticks)).min() / span
    return bool(room >= max(len(f"{tick:g}") for tick in ticks))
