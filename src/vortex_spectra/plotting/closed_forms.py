"""Draw our values against a paper's closed forms."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from vortex_spectra.judging.verdicts import FAIL, GROUPS, MATCH
from vortex_spectra.plotting.style import COLOURS, GREY, panels, styled

#: The figure has room for this many closed forms. The report's tables have them all.
MOST_PANELS = 12


@styled()
def closed_forms(judged: pd.DataFrame, claims: Sequence[Mapping[str, Any]]) -> Figure:
    """Return a panel for each closed form, in which a true one lies on the diagonal."""
    numbers = [i for i, claim in enumerate(claims) if claim["formula"]][:MOST_PANELS]
    columns = min(len(numbers), 2)
    rows = -(-len(numbers) // columns)
    figure, axes = panels(rows, columns, 2.8 * rows)
    for panel, number in zip(axes, numbers, strict=False):
        own = judged[judged["claim"] == number]
        for verdict, marker, colour in ((MATCH, "o", COLOURS[0]), (FAIL, "x", COLOURS[1])):
            points = own[own["verdict"] == verdict]
            x, y = points["printed"].astype(float), points["computed"]
            label = f"{len(points)} {GROUPS[verdict].counted}"
            panel.plot(x, y, marker, color=colour, label=label, markersize=4, fillstyle="none")
        ends = min(*panel.get_xlim(), *panel.get_ylim()), max(*panel.get_xlim(), *panel.get_ylim())
        panel.plot(ends, ends, color=GREY, linewidth=0.6, zorder=0)
        panel.set(xlim=ends, ylim=ends, xlabel="the closed form")
        panel.set_ylabel(textwrap.shorten(f"our {own['quantity'].iloc[0]}", 45), parse_math=False)
        panel.set_title(textwrap.shorten(claims[number]["source"], 50), parse_math=False)
        panel.legend()
    for panel in axes[len(numbers) :]:
        panel.remove()
    return figure
