"""The six figures of the paper and its supplement, drawn from their captions, and one of ours.

Each function returns the figure and a table of the numbers that it draws. A column `X_error` bounds
the error of the column `X`, and `compare.py` allows for it.

`levels` is a study's table, with a row for each case and level n of the Dirac oscillator, and
`study` is its configuration. A level's shift is 1 - E/E_cone, its relative distance below the same
level on the ideal cone. The other arguments are tables from results/checks.
"""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from vortex_spectra.backgrounds.kinds import restore
from vortex_spectra.backgrounds.strings.solve import TOLERANCE
from vortex_spectra.paper.curves import MOST_LEVELS, level_curves, with_plot_columns
from vortex_spectra.plotting.profiles import profile_table, profiles
from vortex_spectra.plotting.style import legend_above, line_style, panels, styled, zero_line
from vortex_spectra.studies.cases import all_lists, varied
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.select import series

#: A figure, and the table of the numbers in it.
Drawn = tuple[Figure, pd.DataFrame]
#: A fixed basis has no error estimate of its own. Rounding moves its results by less than this.
BASIS_ROUNDING = 1e-9
#: The error of the lapse from `OffsetVortex`, which solves the set-up that we infer for the paper.
SET_UP_ERROR = 1e-8


def vortex(backgrounds: pd.DataFrame) -> Drawn:
    """Draw Figure 1, the fields and the metric of the first solved background of a study."""
    background = restore(backgrounds[backgrounds["failure"].isna()].iloc[0])
    numbers = profile_table(background)
    # The radii are multiples of the core's, up to seven, and so have seven times its error.
    error = 7 * getattr(background, "error", 0.0)
    return profiles(background), _with_error(numbers, error, *numbers.columns)


def confinement(levels: pd.DataFrame, study: Section) -> Drawn:
    """Draw Figure 2, the shifts against the confinement Mω: the mass times the trap's frequency."""
    return _shifts(levels, study, x="confinement", along="omega", scale="log")


def fixed_cone(levels: pd.DataFrame, study: Section) -> Drawn:
    """Draw Figure 3, the shifts against the radius of the core, for strings of one cone."""
    # Only a vortex has r_half. For any other background the offset c measures the core.
    core_size = "r_half" if "r_half" in levels else "c"
    return _shifts(levels, study, x=core_size, along="beta", scale="linear")


def deficit(levels: pd.DataFrame, study: Section) -> Drawn:
    """Draw Figure S3, the shifts against the cone's deficit angle."""
    along = "epsilon" if "epsilon" in all_lists(study) else "b"
    return _shifts(levels, study, x="deficit", along=along, scale="linear")


@styled()
def convergence(scan: pd.DataFrame) -> Drawn:
    """Draw Figure S1, the Galerkin levels' distance from the Pruefer ones against the basis size.

    `scan` is the table of `basis_checks.convergence`.
    """
    figure, (axes,) = panels()
    numbers = scan[["n", "size"]].assign(difference=(scan["galerkin"] - scan["pruefer"]).abs())
    for n, (_, rows) in enumerate(numbers.groupby("n")):
        axes.plot(rows["size"], rows["difference"], label=f"$n$ = {n}", **line_style(n, len(rows)))
    axes.set(xlabel="Laguerre functions for each component", yscale="log")
    axes.set(ylabel=r"$|E_\mathrm{Gal}-E_\mathrm{Pr}|$")
    legend_above(figure)
    return figure, _with_error(numbers, BASIS_ROUNDING, "difference")


@styled()
def densities(curves: pd.DataFrame) -> Drawn:
    """Draw Figure S2, the radial density of each state in the table of `basis_checks.densities`.

    The state of negative energy is the spurious one. The grey band is the outer tenth of the
    interval, whose probability the leakage filter measures.
    """
    figure, (axes,) = panels(height=2.8)
    for n, (_, rows) in enumerate(curves.groupby("energy", sort=False)):
        energy = rows["energy"].iloc[0]
        label, style = f"$n$ = {n}", line_style(n)
        if energy < 0:
            label, style = f"candidate at $E={energy:.6f}$", {"color": "black", "linewidth": 0.8}
        axes.plot(rows["r"], rows["density"], label=label, **style)
    end = curves["r"].max()
    axes.axvspan(0.9 * end, end, color="0.92", linewidth=0, zorder=0)
    axes.set(xlabel="$r$", ylabel="$(U^2+V^2)/N$", xlim=(0, end), ylim=(0, None))
    axes.text(0.95, 0.93, "tail", transform=axes.transAxes, ha="center", va="top")
    legend_above(figure, 2)
    return figure, _with_error(curves, BASIS_ROUNDING, "energy", "density")


@styled()
def as_published(lapse: pd.DataFrame) -> Drawn:
    """Draw the lapse N far from the core, less its limit a, from the table of `as_published.py`.

    One curve is converged. The other has the axis conditions at r = 1e-4, the set-up that we infer
    for the paper.
    """
    figure, (axes,) = panels()
    a = lapse["converged"].iloc[-1]
    labels = {"converged": "converged", "as_published": "set-up that we infer"}
    curves = {}
    for i, (name, label) in enumerate(labels.items()):
        magnified = 1e5 * (lapse[name] - a)
        axes.plot(lapse["r"], magnified, label=label, **line_style(i))
        curves[f"{name}_less_a_times_1e5"] = magnified
    zero_line(axes)
    axes.set(xlabel="$r$", ylabel=r"$10^5\,(N-a)$", xlim=lapse["r"].iloc[[0, -1]])
    legend_above(figure)
    return figure, _with_error(lapse[["r"]].assign(**curves), 1e5 * SET_UP_ERROR, *curves)


@styled()
def _shifts(levels: pd.DataFrame, study: Section, x: str, along: str, scale: str) -> Drawn:
    """Draw the shift of each level against one quantity.

    Args:
        levels: The study's table of levels.
        study: Its configuration.
        x: The column on the horizontal axis. `with_plot_columns` may add it.
        along: The study's parameter that varies along a curve, and so moves `x`.
        scale: The scale of the horizontal axis.
    """
    figure, (axes,) = panels()
    level_curves(axes, series(levels, study, along), x)
    axes.set_xscale(scale)
    zero_line(axes)
    legend_above(figure)
    rows = with_plot_columns(levels[levels["n"] < MOST_LEVELS])
    numbers = rows[list(dict.fromkeys([*varied(study), x, "n"]))].assign(
        shift_percent=rows["percent"], shift_percent_error=100 * rows.get("shift_error", np.nan)
    )
    if x != "confinement":
        # A solved constant of the string, such as r_half or the deficit, is good to its tolerance.
        numbers = _with_error(numbers, TOLERANCE, x)
    return figure, numbers


def _with_error(numbers: pd.DataFrame, error: float, *names: str) -> pd.DataFrame:
    """Add a column NAME_error for each name, with the same error rounded to two digits."""
    return numbers.assign(**{f"{name}_error": float(f"{error:.1e}") for name in names})
