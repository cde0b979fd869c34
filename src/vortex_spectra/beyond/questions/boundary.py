"""Which boundary condition on the axis does a real flux tube choose, as it shrinks to a line?

A charged Dirac oscillator, of mass M and frequency ω, is put on a vortex of winding ν and coupling
β, whose magnetic flux fills its core. Its levels E are compared with those on the "thin line": the
ideal cone of the same asymptotic lapse a and slope b, with all the flux on its axis. The column
`cone_energy` has the latter, and is NaN for a level that the line lacks.

Near the thin line the radial equation has the barrier -κ/r, with κ = s (j - charge ν)/b for the
angular momentum j and the spin label s = ±1. For |κ| < ½ both solutions are normalisable there, so
the line alone does not fix the boundary condition. The study `flux_tube` scans the charge, and
`thin_limit` weakens the trap until the core is small against the state.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from vortex_spectra.beyond.estimates import Finding, aitken_limit
from vortex_spectra.beyond.inputs import Inputs
from vortex_spectra.paper.curves import axis_label
from vortex_spectra.plotting.labels import caption, symbol
from vortex_spectra.plotting.numbers import drawn_numbers
from vortex_spectra.plotting.style import COLOURS, GUIDE, legend_above, line_style, panels, styled
from vortex_spectra.studies.select import first_series, positive_vortex_levels, select

#: At this β the lapse is constant, and the distance from the line's level goes as (Mω)^(κ + ½).
BOGOMOLNY_BETA = 2
#: The decades of Mω over which that power is measured and drawn.
DECADES = 4
#: About this many circles mark the levels of the thin line, so that they do not touch.
MOST_MARKERS = 60


def _with_kappa(levels: pd.DataFrame) -> pd.DataFrame:
    """Return the rows with sj > 0, with `kappa` and the `distance` from the thin line's level.

    The distance is the difference of E², in units of 4a²Mω, the spacing of the line's E². The table
    is empty unless the study's fermion has a charge.
    """
    if not {"charge", "s", "winding"} <= set(levels):
        added = ["charge", "beta", "kappa", "distance", "distance_error"]
        return pd.DataFrame(columns=[*levels, *added])
    rows = levels[levels["s"] * levels["j"] > 0]
    spacing = 4 * rows["mass"] * rows["omega"] * rows["a"] ** 2
    return rows.assign(
        kappa=rows["s"] * (rows["j"] - rows["charge"] * rows["winding"]) / rows["b"],
        distance=(rows["energy"] ** 2 - rows["cone_energy"] ** 2) / spacing,
        distance_error=2 * rows["energy"] ** 2 * rows["shift_error"] / spacing,
    )


def _approaches(inputs: Inputs) -> Iterator[tuple[Any, pd.DataFrame]]:
    """Yield β and the rows of level 1, sorted by ω, for each string and charge of `thin_limit`."""
    rows = _with_kappa(positive_vortex_levels(inputs.levels("thin_limit")))
    for (beta, _), curve in rows[rows["n"] == 1].sort_values("omega").groupby(["beta", "charge"]):
        yield beta, curve


@styled()
def draw(inputs: Inputs) -> tuple[Figure, pd.DataFrame]:
    """Draw the levels against the charge, and their approach to the thin line's."""
    levels = positive_vortex_levels(inputs.levels("flux_tube"))
    along_charge = first_series(levels, inputs.studies["flux_tube"], "charge")
    figure, (left, right) = panels(1, 2, 3.0)
    _draw_levels(left, _with_kappa(along_charge).sort_values("charge"))
    # The first two styles are those of the left panel.
    for style_number, (beta, curve) in enumerate(_approaches(inputs), start=2):
        _draw_approach(right, beta, curve, line_style(style_number, len(curve)))
    right.set(xlabel=axis_label("confinement"), ylabel=r"$|E^2-E_\mathrm{line}^2|\,/\,4a^2M\omega$")
    legend_above(figure, 6)
    return figure, drawn_numbers(figure)


def _draw_levels(axes: Axes, rows: pd.DataFrame) -> None:
    """Draw E/a against the charge: lines on the vortex, and circles on the thin line."""
    for n, curve in rows.groupby("n"):
        label = "vortex" if n == 0 else None
        axes.plot(curve["charge"], curve["energy_normalized"], label=label, **line_style(0))
    stride = max(len(rows) // MOST_MARKERS, 1)
    marked = rows[rows["charge"].isin(rows["charge"].unique()[::stride])]
    circles: dict[str, Any] = {"color": COLOURS[1], "mfc": "none", "mew": 0.7, "label": "thin line"}
    axes.plot(marked["charge"], marked["cone_energy"] / marked["a"], "o", **circles)
    axes.set(xlabel=f"charge {symbol('charge')}", ylabel="$E/a$")
    if rows.empty:
        return

    first = rows.iloc[0]
    # Shade the charges between which |κ| < ½.
    band = (first["j"] + np.array([-0.5, 0.5]) * first["b"]) / first["winding"]
    axes.axvspan(*band, color="0.92", linewidth=0, zorder=0)
    transform = axes.get_xaxis_transform()
    axes.text(band.mean(), 0.97, r"$|\kappa|<1/2$", transform=transform, ha="center", va="top")
    in_core = rows[rows["cone_energy"].isna()]
    if len(in_core):
        place = in_core["charge"].mean(), in_core["energy_normalized"].max()
        axes.annotate("level in the core", place, (0, 4), textcoords="offset points", ha="center")
    axes.margins(x=0)


def _draw_approach(axes: Axes, beta: float, curve: pd.DataFrame, style: dict[str, Any]) -> None:
    """Draw one level's distance from the thin line's against Mω, with its predicted power."""
    x, size = curve["mass"] * curve["omega"], curve["distance"].abs()
    kappa = curve["kappa"].iloc[0]
    label = f"{caption({'beta': beta})}, $\\kappa$ = {kappa:.2g}".replace("-", "−")
    # The curve is broken where the level passes through the line's.
    for i, (_, part) in enumerate(curve.groupby((curve["distance"] > 0).to_numpy())):
        axes.loglog(x[part.index], size[part.index], label=label if i == 0 else None, **style)
    if beta == BOGOMOLNY_BETA:
        span = np.array([1, 10.0**DECADES])
        # The factor 0.6 only moves the guide line clear of the curve.
        below_curve = 0.6 * size.iloc[0] * span ** (kappa + 0.5)
        axes.plot(x.iloc[0] * span, below_curve, gid=f"power κ + 1/2 for {label}", **GUIDE)


def findings(inputs: Inputs) -> Iterator[Finding]:
    """Yield the level that only the real tube has, and how slowly the others reach the line's."""
    yield from _level_in_core(_with_kappa(positive_vortex_levels(inputs.levels("flux_tube"))))
    for beta, curve in _approaches(inputs):
        yield from _approach_to_line(beta, curve)


def _level_in_core(rows: pd.DataFrame) -> Iterator[Finding]:
    """Yield the level that the thin line lacks, and the line's lowest, at the largest charge."""
    in_core = rows[rows["cone_energy"].isna()]
    if in_core.empty:
        return
    level = in_core.nlargest(1, "charge").iloc[0]
    where = f"at charge {level['charge']:g}"
    yield Finding(
        "core_level",
        level["energy_normalized"],
        level["error"] / level["a"],
        f"E/a of the level in the core, which the thin line lacks, {where}",
    )
    for above in select(rows, case=level["case"], n=level["n"] + 1).to_dict("records"):
        yield Finding(
            "core_level_thin_line",
            above["cone_energy"] / above["a"],
            above["shift_error"] * abs(above["cone_energy"]) / above["a"],
            f"E/a of the lowest level of the thin line, {where}",
        )


def _approach_to_line(beta: float, curve: pd.DataFrame) -> Iterator[Finding]:
    """Yield a level's distance from the thin line's at the least Mω, and its power of Mω.

    The power is measured only where it is predicted, and if the `curve` spans enough decades. The
    slope in each decade is extrapolated to Mω → 0.
    """
    x, weakest = (curve["mass"] * curve["omega"]).to_numpy(), curve.iloc[0]
    kappa = weakest["kappa"]
    name, case = f"beta_{beta:g}_kappa_{kappa:.2g}", f"β = {beta:g}, κ = {kappa:.2g}"
    yield Finding(
        f"thin_distance_{name}",
        weakest["distance"],
        weakest["distance_error"],
        f"Distance of level 1 from the thin line's, in spacings, at Mω = {x[0]:g}, {case}",
    )
    if beta == BOGOMOLNY_BETA and x[-1] >= 10.0**DECADES * x[0] and -0.5 < kappa < 0:
        at_decades = np.log(x[0]) + np.log(10) * np.arange(DECADES + 1)
        log_distances = np.interp(at_decades, np.log(x), np.log(curve["distance"].abs()))
        local_powers = np.diff(log_distances) / np.log(10)
        power = aitken_limit(local_powers)
        yield Finding(
            f"thin_exponent_{name}",
            power.value,
            # Two corrections of opposite sign compete, so the error covers all the local powers.
            max(power.error, np.ptp(local_powers)),
            f"Power of Mω with which it vanishes, predicted as κ + ½, {case}",
        )
