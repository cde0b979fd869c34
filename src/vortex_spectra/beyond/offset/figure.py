"""The figure on the offset c."""

import pandas as pd
from matplotlib.figure import Figure

from vortex_spectra.plotting.labels import SHIFT, symbol
from vortex_spectra.plotting.style import legend_above, look, panels, styled


@styled()
def offset(rows: pd.DataFrame) -> Figure:
    """Draw the shift against j, beside the probability of being in the core."""
    figure, (left, right) = panels(1, 2)
    j, count = rows["j"], len(rows)
    left.plot(j, 100 * rows["shift"], label="string", **look(0, count))
    left.plot(j, 100 * rows["offset_shift"], label="bare cone with the offset $c$", **look(1))
    right.plot(j, rows["in_core"], **look(0, count))
    left.set(xlabel=symbol("j"), ylabel=SHIFT, ylim=(0, None))
    right.set(xlabel=symbol("j"), ylabel="probability within $2r_{1/2}$", yscale="log")
    legend_above(figure)
    return figure
