"""Does momentum kz along the string obey the additive formula E² = E(0)² + kz²?

The study `momentum` scans kz for the Dirac oscillator on a vortex. Each row has a level n, with its
`energy` E on the vortex and its `cone_energy` on the ideal cone without a core. A band is one level
as a function of kz. M is the fermion's mass and a is the lapse far from the string, so aM is the
rest energy there. On the cone the lowest band is flat, at exactly aM.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from vortex_spectra.beyond.estimates import Estimate, Finding
from vortex_spectra.beyond.inputs import Inputs
from vortex_spectra.plotting.labels import symbol
from vortex_spectra.plotting.numbers import drawn_numbers
from vortex_spectra.plotting.style import GUIDE, legend_above, line_style, panels, styled
from vortex_spectra.studies.select import first_series, positive_vortex_levels, select

STUDY = "momentum"


@styled()
def draw(inputs: Inputs) -> tuple[Figure, pd.DataFrame]:
    """Draw the levels against kz beside that additive formula, and the lowest level magnified."""
    levels = inputs.levels(STUDY)
    figure, (left, right) = panels(1, 2, 3.0)
    if "kz" in levels:
        rows = first_series(levels, inputs.studies[STUDY], "kz").sort_values("kz")
        for n, curve in rows.groupby("n"):
            _draw_level(left, curve, is_labelled=n == 0)
            if n == 0:
                _draw_magnified(right, curve)
    left.set(xlabel=symbol("kz"), ylabel="$E/a$")
    right.set(xlabel=symbol("kz"), ylabel="$10^3\\,(E_0/aM-1)$")
    for axes in (left, right):
        axes.margins(x=0)
    legend_above(figure)
    return figure, drawn_numbers(figure)


def _draw_level(axes: Axes, curve: pd.DataFrame, is_labelled: bool) -> None:
    """Draw one level's E/a on the vortex, on the cone and by the additive formula."""
    kz, a = curve["kz"], curve["a"]
    labels = ["vortex", "ideal cone", "additive formula"] if is_labelled else ["", "", ""]
    axes.plot(kz, curve["energy_normalized"], label=labels[0], **line_style(0, len(kz)))
    axes.plot(kz, curve["cone_energy"] / a, label=labels[1], **line_style(1))
    additive = np.hypot(curve["energy"].iloc[0], kz) / a
    axes.plot(kz, additive, label=labels[2], scaley=False, **GUIDE)


def _draw_magnified(axes: Axes, curve: pd.DataFrame) -> None:
    """Draw the lowest level's departure from aM, in thousandths, on the vortex and on the cone."""
    on_vortex = curve["energy_normalized"] / curve["mass"] - 1
    on_cone = curve["cone_energy"] / (curve["a"] * curve["mass"]) - 1
    axes.plot(curve["kz"], 1e3 * on_vortex, **line_style(0, len(curve)))
    axes.plot(curve["kz"], 1e3 * on_cone, **line_style(1))


def findings(inputs: Inputs) -> Iterator[Finding]:
    """Yield how far the core bends the lowest level, which on the cone is flat in kz."""
    levels = positive_vortex_levels(inputs.levels(STUDY))
    if "kz" not in levels:
        return
    band = select(levels, n=0).sort_values("kz")
    # The findings need a single scan of kz that starts at rest.
    if len(band) < 3 or not band["kz"].is_unique or band["kz"].iloc[0] != 0:
        return
    at_rest, fastest = band.iloc[0], band.iloc[-1]
    rest_energy = at_rest["a"] * at_rest["mass"]
    error_over_rest_energy = (at_rest["error"] + fastest["error"]) / rest_energy
    largest_kz = f"kz = {fastest['kz']:g}"
    yield Finding(
        "band_depth",
        (rest_energy - at_rest["energy"]) / rest_energy,
        error_over_rest_energy,
        "Depth of the lowest level below aM at kz = 0, over aM",
    )
    yield Finding(
        "band_rise",
        (fastest["energy"] - at_rest["energy"]) / rest_energy,
        error_over_rest_energy,
        f"Rise of the lowest level up to {largest_kz}, over aM",
    )
    yield Finding(
        "band_on_cone",
        (band["cone_energy"] - rest_energy).abs().max(),
        (band["shift_error"] * band["cone_energy"]).max(),
        "Largest departure of the cone's lowest level from aM, which is exactly 0",
    )
    if len(band) >= 5:
        yield Finding(
            "band_curvature",
            *_curvature_at_rest(band),
            "The lowest level's d²E/dkz² at kz = 0, which the additive formula puts at 1/E",
        )
    additive = np.hypot(at_rest["energy"], fastest["kz"])
    ratio = additive / fastest["energy"]
    yield Finding(
        "additive_ratio",
        ratio,
        abs(ratio) * (at_rest["error"] / additive + fastest["error"] / abs(fastest["energy"])),
        f"The additive formula over the true lowest level, at {largest_kz}",
    )


def _curvature_at_rest(band: pd.DataFrame) -> Estimate:
    """Return d²E/dkz² at kz = 0, from the first five rows of a band.

    E is even in kz, so the quotient 2 [E(kz) - E(0)]/kz² is a series in kz² that starts with the
    curvature. A cubic through four quotients extrapolates to kz = 0. The error is the cubic's
    distance from a parabola through three, plus what the errors of the energies contribute.
    """
    energies, errors = band["energy"].to_numpy(), band["error"].to_numpy()
    kz_squared = band["kz"].to_numpy()[1:5] ** 2
    quotients = 2 * (energies[1:5] - energies[0]) / kz_squared
    quotient_errors = 2 * (errors[1:5] + errors[0]) / kz_squared
    by_parabola = np.polyfit(kz_squared[:3], quotients[:3], 2)[-1]
    # The cubic's value at 0 is a weighted sum of the quotients.
    weights = np.polyfit(kz_squared, np.eye(4), 3)[-1]
    by_cubic = weights @ quotients
    return Estimate(by_cubic, abs(by_cubic - by_parabola) + np.abs(weights) @ quotient_errors)
