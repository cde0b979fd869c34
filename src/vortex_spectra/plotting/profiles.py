"""The picture of a background: its matter fields and its metric, against the radius.

The metric has the lapse N and the circumferential radius L, which far out tend to those of a cone:
N = a and L = b r + c. A vortex also has the Higgs profile X and the gauge profile P. Its `r_half`
and `gauge_r_half` are the radii at which these have made half of their change.
"""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from vortex_spectra.backgrounds.base import Background
from vortex_spectra.backgrounds.strings.background import Vortex
from vortex_spectra.plotting import labels
from vortex_spectra.plotting.canvas import Canvas
from vortex_spectra.plotting.style import GREY, line_style

#: A metric that departs from flat space by less than this is drawn as its departure.
FAINT = 0.02
#: The picture ends at this many times the size of the core.
CORES_SHOWN = 7
#: Without matter fields, the core ends where N and L' have come this fraction of their way.
SETTLED = 0.7
#: The radii at which a profile is drawn, enough for a smooth line in print.
POINTS = 400
#: A logarithmic axis covers this range, as multiples of the end of a linear one.
LOG_RANGE = (1 / 300, 10)
#: A lapse that varies by less than this is constant, up to its rounding.
CONSTANT_LAPSE = 1e-9


def _core_size(background: Background) -> float:
    """Return the radius within which a background's profiles make most of their change."""
    if isinstance(background, Vortex):
        return max(background.r_half, background.gauge_r_half)
    if not np.isfinite(background.core_radius):
        return 1.0
    # The core radius is only a rough scale, so search some decades on either side of it.
    r = background.core_radius * np.geomspace(1e-2, 1e4, 600)
    # How far N and L' still are from their values on the cone.
    remaining = np.abs(background.metric(r)[0] - background.a)
    remaining += np.abs(background.two_derivatives(r)[1] - background.b)
    return float(
        r[remaining > (1 - SETTLED) * remaining.max()].max(initial=background.core_radius / 10)
    )


def profile_table(background: Background, on_log_axis: bool = False) -> pd.DataFrame:
    """Return the columns r, N and L/r, and those of any matter fields, at the radii to draw."""
    end = (
        background.r_max if np.isfinite(background.r_max) else CORES_SHOWN * _core_size(background)
    )
    if on_log_axis:
        r = np.geomspace(LOG_RANGE[0] * end, min(LOG_RANGE[1] * end, background.r_max), POINTS)
    else:
        # L/r has no value on the axis itself, so start just beside it.
        r = np.linspace(1e-9, end, POINTS)
        r[0] = min(r[0], 1e-6 * end)
    columns = {"r": r, "N": background.N(r), "L_over_r": background.L(r) / r}
    if isinstance(background, Vortex):
        columns |= {"X": background.X(r), "P": background.P(r)}
        columns |= {name: background.profiles[name](r) for name in background.further_profiles}
    return pd.DataFrame(columns)


def profiles(
    background: Background,
    canvas: Canvas | None = None,
    xscale: str | None = None,
    yscale: str | None = None,
) -> Figure:
    """Draw the matter fields above the metric, or all in one panel of the user's own."""
    canvas, table = canvas or Canvas(), profile_table(background, xscale == "log")
    has_fields = isinstance(background, Vortex)
    is_faint = 0 < abs(1 - background.b) < FAINT and canvas.user_axes is None
    # The fields share their panel with L/r, unless that would look like a straight line.
    # These are the relative heights of the panels, from the top.
    heights = [2, 1, 1] if is_faint and has_fields else [2, 1]
    r, ratio, lapse = (table[name].to_numpy() for name in ("r", "L_over_r", "N"))
    with canvas.style():
        axes = canvas.panels(
            len(heights), 1, 1.5 + len(heights), sharex=True, height_ratios=heights
        )
        top, bottom = axes[0], axes[-1]
        names = _draw_fields(axes, background, table) if isinstance(background, Vortex) else []
        if is_faint:
            _draw_departure(axes[-2], r, 1 - ratio, 1 - background.b, "1-L/r", "1-b", line_style(2))
            _draw_departure(
                bottom, r, lapse - 1, background.a - 1, "N-1", "a-1", {"color": "black"}
            )
        else:
            top.plot(r, ratio, label="$L/r$", **line_style(2))
            bottom.plot(r, lapse, label="$N$", color="black")
            names += ["$L/r$", "$N$"] if top is bottom else ["$L/r$"]
            _draw_limit(top, background.b, f"$b$ = {background.b:.4f}")
            if top is not bottom:
                _draw_limit(bottom, background.a, f"$a$ = {background.a:.4f}")
                bottom.set_ylabel("$N$")
                bottom.margins(y=0.3)
                # At critical coupling the lapse is 1, and its rounding is not worth a picture.
                if np.ptp(lapse) < CONSTANT_LAPSE:
                    bottom.set_ylim(lapse[0] - 0.01, lapse[0] + 0.01)
        if names:
            top.set_ylabel(", ".join(names) if len(names) <= 4 else "profiles")
        if yscale:
            top.set_yscale(yscale)
        bottom.set(xlabel=labels.radius(has_fields), xscale=xscale or "linear")
        bottom.set_xlim(r[0] if xscale == "log" else 0, r[-1])
        # Four profiles, N and the shaded core just fit into one row of the legend.
        canvas.legend({}, most_columns=6 if len(names) == 4 else 5)
        return canvas.finish([])


def _draw_fields(axes: list[Axes], string: Vortex, table: pd.DataFrame) -> list[str]:
    """Draw the matter fields into the first panel, shade the core, and return their symbols."""
    symbols = {"X": "$X$", "P": "$P$"}
    symbols |= {name: f"${name[0]}_{name[1:]}$" for name in string.further_profiles}
    for i, (name, symbol) in enumerate(symbols.items()):
        # The third line style is that of L/r.
        axes[0].plot(table["r"], table[name], label=symbol, **line_style(i if i < 2 else i + 1))
    for panel in axes:
        panel.axvspan(0, 2 * _core_size(string), color="0.92", linewidth=0, zorder=0, label="core")
    return list(symbols.values())


def _draw_departure(
    axes: Axes,
    r: np.ndarray,
    values: np.ndarray,
    limit: float,
    name: str,
    constant: str,
    style: dict[str, Any],
) -> None:
    """Draw a small departure from flat space, in units of a power of ten that the label names.

    Args:
        axes: The panel.
        r: The radii.
        values: The departure at each radius.
        limit: Its value far away.
        name: Its symbol in LaTeX, such as N-1.
        constant: The symbol of its limit, such as a-1.
        style: The keywords of `Axes.plot`.
    """
    power = int(np.floor(np.log10(max(np.abs(values).max(), 1e-12))))
    values, limit = values / 10.0**power, limit / 10.0**power
    axes.plot(r, values, **style)
    _draw_limit(axes, limit, rf"${constant}={limit:.3f}\times10^{{{power}}}$")
    axes.set_ylabel(rf"$10^{{{-power}}}\,({name})$")
    # The scaled values are of order 1. These limits include zero, with a margin on either side.
    axes.set_ylim(min(values.min(), 0) - 0.1, 1.15 * max(values.max(), limit, 0.5))


def _draw_limit(axes: Axes, value: float, text: str) -> None:
    """Draw a labelled horizontal line at the value that a profile tends to, if it has one."""
    if np.isnan(value):
        return
    axes.axhline(value, color=GREY, linewidth=0.6, linestyle=":")
    bottom, top = axes.get_ylim()
    # The text goes below the line, unless that is near the bottom of the panel.
    text_is_above = value < 0 or value < bottom + (top - bottom) / 5
    axes.annotate(
        text,
        (1, value),
        (-5, 4 if text_is_above else -14),
        xycoords=("axes fraction", "data"),
        textcoords="offset points",
        ha="right",
        va="bottom" if text_is_above else "top",
    )
