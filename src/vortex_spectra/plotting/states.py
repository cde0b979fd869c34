"""Pictures of states against the radius."""

import math
from itertools import islice

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from vortex_spectra.backgrounds.kinds import is_string
from vortex_spectra.backgrounds.strings.background import Vortex
from vortex_spectra.levels.wavefunction import WaveFunction
from vortex_spectra.plotting import labels
from vortex_spectra.plotting.canvas import Canvas
from vortex_spectra.plotting.style import legend_above, look, panels, styled, zero_line
from vortex_spectra.studies import cases, product
from vortex_spectra.studies.product import Section

#: The most cases that get a panel.
MOST_CASES = 6
#: The most states in one panel.
MOST_STATES = 6
#: A density is drawn until it has fallen to this fraction of its peak.
VISIBLE = 2e-3


@styled()
def densities(states: pd.DataFrame, study: Section | None = None) -> Figure:
    """Draw the lowest states, with a panel for each of a few cases spread over the study."""
    varied = cases.varied(study) if study else []
    numbers = states["case"].unique() if "case" in states else np.zeros(1)
    shown = numbers[np.unique(np.linspace(0, len(numbers) - 1, MOST_CASES).round().astype(int))]
    columns = min(len(shown), 2 if len(shown) == 4 else 3)
    rows = math.ceil(len(shown) / columns)
    figure, axes = panels(rows, columns, 0.4 + 2.2 * rows)
    sections = product.sections(study["background"]) if study else [{}]
    on_string = all(is_string(section.get("kind")) for section in sections)
    titles = labels.Labels(paths=labels.short_paths(states.get("path", ())))
    for panel, number in zip(axes, shown, strict=False):
        case, end = states[states["case"] == number] if "case" in states else states, 0.0
        for i, (n, state) in enumerate(islice(case.groupby("n"), MOST_STATES)):
            panel.plot(state["r"], state["density"], label=labels.caption({"n": n}), **look(i))
            # A negative power on the axis has no peak, so the first few radii do not count.
            peak = state["density"].iloc[len(state) // 10 :].max()
            end = max(end, state["r"][state["density"] > VISIBLE * peak].max())
        title = titles.caption({name: case[name].iloc[0] for name in varied}, 4)
        top = min(panel.get_ylim()[1], 1.1 * case["density"][case["r"] > end / 200].max())
        panel.set(xlabel=labels.radius(on_string), ylabel="density", title=title)
        panel.set(xlim=(0, end), ylim=(0, top))
    for panel in axes[len(shown) :]:
        panel.remove()
    legend_above(figure, 3 if columns == 1 else 6)
    notes, count = [], states["n"].nunique()
    if len(shown) < len(numbers):
        notes.append(f"{len(shown)} of the {len(numbers)} cases are drawn.")
    if count > MOST_STATES:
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
            xlabel=labels.radius(isinstance(background, Vortex)),
            ylabel="components and density",
        )
        axes.set_xlim(r[0], r[density > VISIBLE**2 * peak][-1])
        if density[0] > 3 * peak and yscale != "log":
            # A negative power on the axis has no peak.
            top = 2 * max(peak, np.sqrt(peak))
            axes.set_ylim(max(axes.get_ylim()[0], -top), top)
        handles, texts = axes.get_legend_handles_labels()
        canvas.legend(dict(zip(texts, handles, strict=True)), 3)
        return canvas.finish(["Sizes are drawn, without their signs."] if yscale == "log" else [])
