"""Pictures against the radius: the profiles of a background, and the densities of states."""

from itertools import islice

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from vortex_spectra.backgrounds.base import Background
from vortex_spectra.backgrounds.kinds import is_string
from vortex_spectra.backgrounds.strings.background import Vortex
from vortex_spectra.display import labels
from vortex_spectra.display.canvas import Canvas
from vortex_spectra.display.style import GREY, legend_above, look, panels, styled, zero_line
from vortex_spectra.particles.levels.wavefunction import WaveFunction
from vortex_spectra.studies import cases

#: A metric that departs from flat space by less than this is drawn as its departure.
FAINT = 0.02
MOST_CASES, MOST_STATES = 6, 6
#: A density is drawn until it has fallen to this share of its peak.
VISIBLE = 2e-3


def core_size(background: Background) -> float:
    if isinstance(background, Vortex):
        return max(background.r_half, background.gauge_r_half)
    return background.core_radius if np.isfinite(background.core_radius) else 1.0


def profile_table(background: Background) -> pd.DataFrame:
    """Return the metric and any matter fields, out to seven times the size of the core."""
    r = np.linspace(1e-9, 7 * core_size(background), 400)
    columns = {"r": r, "N": background.N(r), "L_over_r": background.L(r) / r}
    if isinstance(background, Vortex):
        columns |= {"X": background.X(r), "P": background.P(r)}
        columns |= {name: background.profiles[name](r) for name in background.further_profiles}
    return pd.DataFrame(columns)


@styled()
def profiles(background: Background) -> Figure:
    """Draw the matter fields above the metric."""
    faint = 0 < abs(1 - background.b) < FAINT
    figure, axes = panels(
        2 + faint, 1, 3.5 + faint, sharex=True, height_ratios=[2] + [1] * (1 + faint)
    )
    top, bottom, table = axes[0], axes[-1], profile_table(background)
    r, ratio, lapse = (table[name].to_numpy() for name in ("r", "L_over_r", "N"))
    if isinstance(background, Vortex):
        top.plot(r, table["X"], label="$X$", **look(0))
        top.plot(r, table["P"], label="$P$", **look(1))
        for i, name in enumerate(background.further_profiles):
            top.plot(r, table[name], label=f"${name[0]}_{name[1:]}$", **look(i + 3))
        for panel in axes:
            end = 2 * core_size(background)
            panel.axvspan(0, end, color="0.92", linewidth=0, zorder=0, label="core")
    if faint:
        top.set_ylabel("$X$, $P$")
        _departure(axes[1], r, 1 - ratio, 1 - background.b, "1-L/r", "1-b", look(2))
        _departure(bottom, r, lapse - 1, background.a - 1, "N-1", "a-1", {"color": "black"})
    else:
        top.plot(r, ratio, label="$L/r$", **look(2))
        bottom.plot(r, lapse, label="$N$", color="black")
        _limit(top, background.b, f"$b$ = {background.b:.4f}")
        _limit(bottom, background.a, f"$a$ = {background.a:.4f}")
        top.set_ylabel("$X$, $P$, $L/r$")
        bottom.set_ylabel("$N$")
        bottom.margins(y=0.3)
        # At β = 2 the lapse is 1, and its rounding is not worth a picture.
        if np.ptp(lapse) < 1e-9:
            bottom.set_ylim(background.a - 0.01, background.a + 0.01)
    if isinstance(background, Vortex) and background.further_profiles:
        top.set_ylabel("profiles")
    bottom.set(xlabel="$r$", xlim=(0, r[-1]))
    legend_above(figure, 5)
    return figure


def _departure(
    axes: Axes,
    r: np.ndarray,
    values: np.ndarray,
    limit: float,
    name: str,
    constant: str,
    style: dict[str, object],
) -> None:
    """Draw a small quantity in units of a power of ten that its label names."""
    power = int(np.floor(np.log10(max(np.abs(values).max(), 1e-12))))
    axes.plot(r, values / 10.0**power, **style)  # type: ignore[arg-type]
    _limit(
        axes, limit / 10.0**power, rf"${constant}={limit / 10.0**power:.3f}\times10^{{{power}}}$"
    )
    axes.set_ylabel(rf"$10^{{{-power}}}\,({name})$")
    axes.set_ylim(
        min(values.min() / 10.0**power, 0) - 0.1,
        max(np.append(values, limit).max() / 10.0**power, 0.5) * 1.15,
    )


def _limit(axes: Axes, value: float, text: str) -> None:
    axes.axhline(value, color=GREY, linewidth=0.6, linestyle=":")
    low = value < 0
    axes.annotate(
        text,
        (1, value),
        (-5, 4 if low else -14),
        xycoords=("axes fraction", "data"),
        textcoords="offset points",
        ha="right",
        va="bottom" if low else "top",
    )


@styled()
def densities(states: pd.DataFrame, study: cases.Section | None = None) -> Figure:
    """Draw the lowest states, with a panel for each of a few cases spread over the study."""
    varied = cases.varied(study) if study else []
    numbers = states["case"].unique() if "case" in states else np.zeros(1)
    shown = numbers[np.unique(np.linspace(0, len(numbers) - 1, MOST_CASES).round().astype(int))]
    columns = min(len(shown), 2 if len(shown) == 4 else 3)
    rows = -(-len(shown) // columns)
    figure, axes = panels(rows, columns, 0.4 + 2.2 * rows)
    on_vortex = study is not None and is_string(study["background"]["kind"])
    for panel, number in zip(axes, shown, strict=False):
        case, end = states[states["case"] == number] if "case" in states else states, 0.0
        for i, (n, state) in enumerate(islice(case.groupby("n"), MOST_STATES)):
            panel.plot(state["r"], state["density"], label=labels.caption({"n": n}), **look(i))
            # A negative power on the axis has no peak, so the first few radii do not count.
            peak = state["density"].iloc[len(state) // 10 :].max()
            end = max(end, state["r"][state["density"] > VISIBLE * peak].max())
        title = labels.caption({name: case[name].iloc[0] for name in varied}, 4)
        top = min(panel.get_ylim()[1], 1.1 * case["density"][case["r"] > end / 200].max())
        panel.set(xlabel=labels.with_unit("r", on_vortex), ylabel="$(U^2+V^2)/N$", title=title)
        panel.set(xlim=(0, end), ylim=(0, top))
    for panel in axes[len(shown) :]:
        panel.remove()
    legend_above(figure, 3 if columns == 1 else 6)
    notes = [f"{len(shown)} of the {len(numbers)} cases are drawn."] * (len(shown) < len(numbers))
    if (count := states["n"].nunique()) > MOST_STATES:
        notes.append(f"Only the lowest {MOST_STATES} of {count} states are drawn.")
    if notes:
        figure.supxlabel("\n".join(notes), fontsize=8)
    return figure


def one_state(wave: WaveFunction, canvas: Canvas, xscale: str | None, yscale: str | None) -> Figure:
    """Draw each component, and the density."""
    columns, background = wave._columns(), wave._particle.background
    r, density = columns.pop("r"), columns.pop("density")
    peak = density[len(r) // 10 :].max()
    with canvas.style():
        (axes,) = canvas.panels(1, 1, 2.7)
        for i, (name, values) in enumerate(columns.items()):
            letter, _, channel = name.partition("_")
            label = rf"${letter}_\mathrm{{{channel}}}$" if channel else f"${letter}$"
            axes.plot(r, np.abs(values) if yscale == "log" else values, label=label, **look(i))
        axes.plot(r, density, color="black", label="density")
        zero_line(axes)
        axes.set(
            xscale=xscale or "linear", yscale=yscale or "linear", title=f"$E$ = {wave.energy:.8g}"
        )
        axes.set(
            xlabel=labels.with_unit("r", isinstance(background, Vortex)),
            ylabel="$U$, $V$, $(U^2+V^2)/N$",
        )
        axes.set_xlim(r[0], r[density > VISIBLE**2 * peak][-1])
        if density[0] > 3 * peak and yscale != "log":
            # A negative power on the axis has no peak.
            top = 2 * max(peak, np.sqrt(peak))
            axes.set_ylim(max(axes.get_ylim()[0], -top), top)
        handles, texts = axes.get_legend_handles_labels()
        canvas.legend(dict(zip(texts, handles, strict=True)), 3)
        return canvas.finish(["Sizes are drawn, without their signs."] * (yscale == "log"))
