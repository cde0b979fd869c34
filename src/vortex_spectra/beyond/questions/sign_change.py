"""At which β does the shift of a level change its sign, on strings that share one cone?

β is a vortex's Higgs coupling. The study `sign_change` scans it at a fixed slope b of the cone, and
the core radius r½ (`r_half`) shrinks as β grows. The shift of level n of the Dirac oscillator is
1 - E/E_cone, its relative distance below the same level on the ideal cone. Only the levels with
sj > 0 are followed, for the spin label s = ±1 and the angular momentum j.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from vortex_spectra.backgrounds.strings.background import Vortex
from vortex_spectra.beyond.estimates import Finding, find_zero
from vortex_spectra.beyond.inputs import Inputs
from vortex_spectra.beyond.panels import STAR, levels_to_plot
from vortex_spectra.beyond.scans import Case, case_of, scanned_curves, shift_of, string_of
from vortex_spectra.paper.curves import axis_label
from vortex_spectra.plotting.numbers import drawn_numbers
from vortex_spectra.plotting.style import legend_above, line_style, panels, styled, zero_line
from vortex_spectra.studies.select import at_levels, positive_vortex_levels, select

STUDY = "sign_change"
#: Changes of one parameter from the scan's own case, to see whether the crossing moves.
VARIANTS: list[dict[str, float]] = [
    {"b": 0.5},
    {"b": 0.95},
    {"omega": 0.05},
    {"omega": 20},
    {"winding": 2},
    {"winding": 3},
]


def crossings(inputs: Inputs) -> pd.DataFrame:
    """Locate each zero of a shift along β by further solves, starting from the scan.

    The ground level's zero is found again for each of `VARIANTS`.

    Returns:
        A row for each zero, with the level `n`, the `variant` as text (empty for the scan's own
        parameters), and β and r½ there with their errors.
    """
    study = inputs.studies[STUDY]
    rows = []
    for n, curve in scanned_curves(inputs.levels(STUDY), study, "beta"):
        is_positive = curve["shift"].to_numpy() > 0
        for i in np.flatnonzero(is_positive[:-1] != is_positive[1:]).tolist():
            case = case_of(curve, study)
            # The neighbours make the bracket, as a point of the scan may sit on the zero itself.
            bracket = curve["beta"].iloc[[max(i - 1, 0), min(i + 2, len(curve) - 1)]]
            variants = [{}, *VARIANTS] if n == 0 and "b" in case else [{}]
            for variant in variants:
                name = ", ".join(f"{key} = {value:g}" for key, value in variant.items())
                rows.append([n, name, *_find_crossing(case | variant, n, *bracket)])
    columns = ["n", "variant", "beta", "beta_error", "r_half", "r_half_error"]
    return pd.DataFrame(rows, columns=columns)


def _find_crossing(case: Case, n: int, low: float, high: float) -> list[float]:
    """Return the β in [low, high] where level n has no shift, its error, r½ there and its error."""

    def string_at(beta: float) -> Vortex:
        return string_of(case | {"beta": beta})

    beta = find_zero(lambda beta: shift_of(case, n, string_at(beta)), low, high)
    string, beside = string_at(beta.value), string_at(beta.value + beta.error)
    return [*beta, string.r_half, abs(beside.r_half - string.r_half) + string.error]


@styled()
def draw(inputs: Inputs) -> tuple[Figure, pd.DataFrame]:
    """Draw the shifts against β and against the core radius, and mark where they change sign."""
    levels = levels_to_plot(inputs.levels(STUDY))
    papers_levels = levels_to_plot(inputs.levels("fixed_cone"))
    zeros = select(inputs.search("crossings"), variant="")
    figure, row = panels(1, 2, sharey=True)
    row[0].set(xscale="log", ylabel=axis_label("percent"))
    for axes, x in zip(row, ("beta", "r_half"), strict=True):
        for sign_of_sj, n, curve in at_levels(levels, inputs.studies[STUDY], "beta"):
            if sign_of_sj < 0:
                continue
            axes.plot(curve[x], curve["percent"], label=f"$n$ = {n}", **line_style(n))
            fixed = curve.iloc[0][["b", "winding", "mass", "omega", "j", "s"]]
            points = select(papers_levels, n=n, **fixed)
            style = line_style(n, 1) | {"linestyle": "none", "gid": f"$n$ = {n}, Figure 3"}
            axes.plot(points[x], points["percent"], **style)
        axes.plot(zeros[x], 0 * zeros[x], label="zero", **STAR)
        axes.set_xlabel(axis_label(x))
        zero_line(axes)
    legend_above(figure, 6)
    return figure, drawn_numbers(figure)


def findings(inputs: Inputs) -> Iterator[Finding]:
    """Yield each zero of a shift, and the least shift of an excited level."""
    for row in inputs.search("crossings").to_dict("records"):
        n, variant = row["n"], row["variant"]
        where = f"at the zero of the shift of n = {n}"
        if variant:
            suffix = "_" + variant.replace(" = ", "_")
            where += f", for {variant.replace('omega', 'ω')}"
        else:
            suffix = f"_n{n}" if n else ""
        yield Finding(f"sign_change_beta{suffix}", row["beta"], row["beta_error"], f"β {where}")
        if not variant:
            radius = row["r_half"], row["r_half_error"]
            yield Finding(f"sign_change_r_half{suffix}", *radius, f"Core radius r½ {where}")

    levels = positive_vortex_levels(inputs.levels(STUDY))
    excited = levels[levels["n"] > 0]
    if len(excited):
        least = excited.iloc[excited["shift"].argmin()]
        yield Finding(
            "least_excited_shift",
            least["shift"],
            least["shift_error"],
            f"Least shift of n = 1 to {excited['n'].max()} on the scan; if positive, none crosses",
        )
