"""Pictures of states against the radius r: the densities of several, or the components of one.

A case is one combination of a study's parameters, and n counts its levels. The components are the
radial functions of the spinor, such as U and V.
"""

from itertools import islice

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.kinds import is_string
from vortex_spectra.backgrounds.strings.background import Vortex
from vortex_spectra.levels.wavefunction import WaveFunction
from vortex_spectra.plotting import labels
from vortex_spectra.plotting.canvas import Canvas
from vortex_spectra.plotting.style import (
    line_style,
    no_levels_figure,
    styled,
    zero_line,
)
from vortex_spectra.studies import cases, product
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.tables.inputs import groups

#: The most cases that get a panel.
MOST_CASES = 6
#: The most states in one panel.
MOST_STATES = 6
#: A density is drawn until it has fallen to this fraction of its peak.
VISIBLE = 2e-3
#: The densities within this fraction of the horizontal axis do not set the height of a panel.
NEAR_AXIS = 1 / 200
#: A density that starts this many times higher than its peak diverges on the axis.
DIVERGENT = 3
#: The height of a row of panels, in inches.
ROW_HEIGHT = 2.2


@styled()
def densities(states: pd.DataFrame, study: Section | None = None) -> Figure:
    """Draw the lowest states, with a panel for each of a few cases spread over the study.

    Args:
        states: A row for each state and radius, with the columns n, r and density. Those of a study
            also have `case`, and the parameters that vary.
        study: The study, or None for the states of a single case.
    """
    if states.empty:
        return no_levels_figure()
    all_cases = [rows for _, rows in groups(states, cases.key_columns(study) if study else [])]
    indices = np.unique(np.linspace(0, len(all_cases) - 1, MOST_CASES).round().astype(int))
    shown = [all_cases[i] for i in indices]
    across = min(len(shown), 2 if len(shown) == 4 else 3)
    canvas = Canvas()
    axes = canvas.grid(len(shown), across, ROW_HEIGHT)

    varied = cases.varied(study) if study else []
    sections = product.sections(study["background"]) if study else [{}]
    on_string = all(is_string(section.get("kind")) for section in sections)
    titles = labels.Labels(paths=labels.short_paths(states.get("path", ())))
    for panel, rows in zip(axes, shown, strict=True):
        _draw_densities(panel, rows)
        title = titles.caption({name: rows[name].iloc[0] for name in varied}, digits=4)
        panel.set(xlabel=labels.radius(on_string), ylabel="density", title=title)
    canvas.legend({}, most_columns=3 if across == 1 else 6)

    notes, count = [], states["n"].nunique()
    if len(shown) < len(all_cases):
        notes.append(f"{len(shown)} of the {len(all_cases)} cases are drawn.")
    if count > MOST_STATES:
        notes.append(f"Only the lowest {MOST_STATES} of {count} states are drawn.")
    return canvas.finish(notes)


def _draw_densities(panel: Axes, rows: pd.DataFrame) -> None:
    """Draw the lowest states of one case, out to where the widest has died away."""
    end = 0.0
    for i, (n, state) in enumerate(islice(rows.groupby("n"), MOST_STATES)):
        r, density = state["r"].to_numpy(), state["density"].to_numpy()
        panel.plot(r, density, label=labels.caption({"n": n}), **line_style(i))
        end = max(end, r[density > VISIBLE * _peak(density)].max())
    # A density that diverges on the axis must not flatten the others.
    top = min(panel.get_ylim()[1], 1.1 * rows["density"][rows["r"] > NEAR_AXIS * end].max())
    panel.set(xlim=(0, end), ylim=(0, top))


def _peak(density: Array) -> float:
    """Return the largest density outside the innermost tenth of the radii, where it may diverge."""
    return float(density[len(density) // 10 :].max())


def one_state(wave: WaveFunction, canvas: Canvas, xscale: str | None, yscale: str | None) -> Figure:
    """Draw the components of one state, and its density."""
    columns, background = wave._columns(), wave._particle.background
    r, density = columns.pop("r"), columns.pop("density")
    peak = _peak(density)
    with canvas.style():
        (axes,) = canvas.panels(1, 1, height=2.7)
        for i, (name, values) in enumerate(columns.items()):
            # A name is U or V, or has a suffix as in U_left.
            letter, _, channel = name.partition("_")
            label = rf"${letter}_\mathrm{{{channel}}}$" if channel else f"${letter}$"
            axes.plot(
                r, np.abs(values) if yscale == "log" else values, label=label, **line_style(i)
            )
        axes.plot(r, density, color="black", label="density")
        zero_line(axes)
        axes.set(
            xscale=xscale or "linear", yscale=yscale or "linear", title=f"$E$ = {wave.energy:.8g}"
        )
        axes.set(
            xlabel=labels.radius(isinstance(background, Vortex)),
            ylabel="components and density",
        )
        # A component is about the square root of the density, and so is visible further out.
        axes.set_xlim(r[0], r[density > VISIBLE**2 * peak][-1])
        if density[0] > DIVERGENT * peak and yscale != "log":
            # The state diverges on the axis, which must not flatten the rest of it.
            top = 2 * max(peak, np.sqrt(peak))
            axes.set_ylim(max(axes.get_ylim()[0], -top), top)
        canvas.legend({}, most_columns=3)
        return canvas.finish(["Sizes are drawn, without their signs."] if yscale == "log" else [])
