"""What does a level's shift tend to under very weak and under very strong confinement Mω?

The fermion is a Dirac oscillator of mass M and frequency ω, on a vortex whose metric has the lapse
N and the circumferential radius L. Far out N = a and L = b r + c. The shift of level n is 1 -
E/E_cone, its relative distance below the same level on the ideal cone of that a and b. It depends
on the sign of sj, the spin label s = ±1 times the angular momentum j.

The study `limits` scans ω. Each end of that scan is extrapolated and compared with a prediction,
and the search `maxima` locates the peaks in between.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from vortex_spectra.beyond.estimates import (
    SIGN_IN_ID,
    SIGN_IN_WORDS,
    Estimate,
    Finding,
    aitken_limit,
    find_maximum,
)
from vortex_spectra.beyond.inputs import Inputs
from vortex_spectra.beyond.panels import ABSOLUTE_SHIFT_LABEL, SIGN_IN_TITLE, STAR, levels_to_plot
from vortex_spectra.beyond.scans import Case, case_of, scanned_curves, shift_of, string_of
from vortex_spectra.paper.curves import axis_label
from vortex_spectra.plotting.numbers import drawn_numbers
from vortex_spectra.plotting.style import GUIDE, legend_above, line_style, panels, styled
from vortex_spectra.studies.select import at_levels, positive_vortex_levels

STUDY = "limits"
#: A change of the shift between two points of the scan that is well above its error.
CLEAR_STEP = 1e-9
#: The points of a scan that the extrapolations need. The weak one alone takes the first ten.
FEWEST_POINTS = 12
#: The Mω that a scan must reach for the series in 1/Mω to converge quickly.
STRONG_CONFINEMENT = 100
#: The Mω that a scan must get down to for the leading power to dominate.
WEAK_CONFINEMENT = 1e-3
#: A bound on the factor by which extrapolating a parabola magnifies the errors of its points.
NOISE_GAIN = 30
#: The ratio of a shift to its error from which its logarithm gives three digits of a power.
CLEAR_SIGNAL = 1e3


def strong_limit(a: float, b: float, sj: float, n: int) -> float:
    """Return the shift as Mω → ∞, where the state sees only the flat axis, N = 1 and L = r.

    1 - 1/a                                    for sj > 0
    1 - √[(n + |j| + ½)/(n + |j|/b + ½)]/a     for sj < 0
    """
    ratio_of_squares = 1 if sj > 0 else (n + abs(sj) + 0.5) / (n + abs(sj) / b + 0.5)
    return float(1 - np.sqrt(ratio_of_squares) / a)


def weak_exponent(b: float, sj: float) -> float:
    """Return the predicted power of Mω with which the ground level's shift vanishes as Mω → 0.

    The lapse acts through the probability inside the core, which goes as (Mω)^(α + 1) with α = |j/b
    - s/2|. The offset c of L acts as (Mω)^(3/2), and dominates for sj < 0. For sj > 0, L cannot
    move the ground level, and the lapse's power remains.
    """
    return abs(sj) / b + 0.5 if sj > 0 else 1.5


def maxima(inputs: Inputs) -> pd.DataFrame:
    """Locate the first maximum of each level's shift along ω, for sj > 0, by further solves.

    Returns:
        A row for each level n that has one, with Mω as `confinement`, the `shift`, and their
        errors.
    """
    study = inputs.studies[STUDY]
    rows = []
    for n, curve in scanned_curves(inputs.levels(STUDY), study, "omega"):
        steps = np.diff(curve["shift"])
        (before_peaks,) = np.nonzero((steps[:-1] > CLEAR_STEP) & (steps[1:] < -CLEAR_STEP))
        if len(before_peaks):
            bracket = curve["omega"].iloc[[before_peaks[0], before_peaks[0] + 2]]
            rows.append([n, *_refine_maximum(case_of(curve, study), n, *bracket)])
    columns = ["n", "confinement", "confinement_error", "shift", "shift_error"]
    return pd.DataFrame(rows, columns=columns)


def _refine_maximum(case: Case, n: int, low: float, high: float) -> list[float]:
    """Return Mω at the peak between two ω, its error, the shift there and its error."""
    string = string_of(case)

    def shift_at(omega: float) -> Estimate:
        return shift_of(case | {"omega": omega}, n, string)

    omega = find_maximum(shift_at, low, high)
    return [case["mass"] * omega.value, case["mass"] * omega.error, *shift_at(omega.value)]


@styled()
def draw(inputs: Inputs) -> tuple[Figure, pd.DataFrame]:
    """Draw the shifts against Mω: linear above and logarithmic below, a column for each sign."""
    levels, peaks = levels_to_plot(inputs.levels(STUDY)), inputs.search("maxima")
    figure, axes = panels(2, 2, 4.4, sharex=True)
    for sign, n, curve in at_levels(levels, inputs.studies[STUDY], "omega"):
        linear, logarithmic = axes[0::2] if sign > 0 else axes[1::2]
        x, weakest = curve["confinement"].to_numpy(), curve.iloc[0]
        linear.plot(x, curve["percent"], label=f"$n$ = {n}", **line_style(n))
        limit = 100 * strong_limit(weakest["a"], weakest["b"], weakest["s"] * weakest["j"], n)
        # The limit is drawn as a short line over the last decades of the scan.
        linear.plot([x[-1] / 300, x[-1]], [limit, limit], label="analytic", **GUIDE)
        linear.set(title=SIGN_IN_TITLE[sign], xscale="log")
        logarithmic.loglog(x, curve["percent"].abs(), **line_style(n))
        if n == 0:
            _draw_weak_power(logarithmic, weakest)
    axes[0].plot(peaks["confinement"], 100 * peaks["shift"], label="maximum", **STAR)
    axes[0].set_ylabel(axis_label("percent"))
    axes[2].set(xlabel=axis_label("confinement"), ylabel=ABSOLUTE_SHIFT_LABEL)
    axes[3].set_xlabel(axis_label("confinement"))
    legend_above(figure, 5)
    return figure, drawn_numbers(figure)


def _draw_weak_power(axes: Axes, weakest: pd.Series) -> None:
    """Draw the predicted power law over two decades, a little below a curve's weakest point."""
    power = weak_exponent(weakest["b"], weakest["s"] * weakest["j"])
    x = weakest["confinement"] * np.array([3, 300])
    y = abs(weakest["percent"]) / 5 * (x / weakest["confinement"]) ** power
    axes.plot(x, y, **GUIDE)
    label, middle = rf"$\propto(M\omega)^{{{power:.4g}}}$", (np.sqrt(x.prod()), np.sqrt(y.prod()))
    axes.annotate(label, middle, (5, -8), textcoords="offset points")


def findings(inputs: Inputs) -> Iterator[Finding]:
    """Yield both limits of the ground level's shift with their predictions, and each maximum."""
    levels = positive_vortex_levels(inputs.levels(STUDY))
    for sign, n, curve in at_levels(levels, inputs.studies[STUDY], "omega"):
        if n == 0 and len(curve) >= FEWEST_POINTS:
            yield from _limits_of_ground_level(curve, sign)
    for row in inputs.search("maxima").to_dict("records"):
        for column, quantity in (("confinement", "Mω"), ("shift", "Shift")):
            yield Finding(
                f"maximum_{column}_n{row['n']}",
                row[column],
                row[f"{column}_error"],
                f"{quantity} at the first maximum of n = {row['n']}, sj > 0",
            )


def _limits_of_ground_level(curve: pd.DataFrame, sign: int) -> Iterator[Finding]:
    """Extrapolate a curve, sorted by ω, at each end that comes near enough to its limit."""
    x, shifts = (curve["mass"] * curve["omega"]).to_numpy(), curve["shift"].to_numpy()
    first, noise = curve.iloc[0], curve["shift_error"].max()
    sj, level = first["s"] * first["j"], f"n = 0, {SIGN_IN_WORDS[sign]}"
    if x[-1] >= STRONG_CONFINEMENT:
        # The shift is a series in 1/Mω. A parabola through the last three points gives the limit,
        # and its distance from a line through the last two is the error.
        by_line = np.polyfit(1 / x[-2:], shifts[-2:], 1)[-1]
        by_parabola = np.polyfit(1 / x[-3:], shifts[-3:], 2)[-1]
        error = abs(by_parabola - by_line) + NOISE_GAIN * noise
        name = f"strong_limit_{SIGN_IN_ID[sign]}"
        exact = strong_limit(first["a"], first["b"], sj, n=0)
        yield Finding(name, by_parabola, error, f"Shift extrapolated to Mω = ∞, {level}")
        yield Finding(f"{name}_analytic", exact, noise, f"That limit from its formula, {level}")
    if x[0] <= WEAK_CONFINEMENT and np.abs(shifts[0]) > CLEAR_SIGNAL * noise:
        # Every third point gives three local powers, far enough apart to show their trend.
        powers = np.diff(np.log(np.abs(shifts[:10:3]))) / np.diff(np.log(x[:10:3]))
        name, exact = f"weak_exponent_{SIGN_IN_ID[sign]}", weak_exponent(first["b"], sj)
        description = f"Power of Mω with which the shift vanishes, {level}"
        yield Finding(name, *aitken_limit(powers), description)
        yield Finding(f"{name}_analytic", exact, noise, f"That power as predicted, {level}")
