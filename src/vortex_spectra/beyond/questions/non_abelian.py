"""Do the levels tell a non-Abelian string from an Abelian one with the same cone?

The study `non_abelian` puts the Dirac oscillator, of mass M and frequency ω, on U(n) strings. It
scans g, the ratio of the masses of their gauge bosons. Each string is compared with the Abelian
vortex of the same coupling β and the same slope b of the circumferential radius L = b r + c far
out. The shift of level n is 1 - E/E_cone, its relative distance below the level on the ideal cone.
sj is the spin label s = ±1 times the angular momentum j.

The two strings also differ in the offset c. To remove that effect, each U(n) string is stretched by
λ = c_Abelian/c. Stretching changes no shift if the fermion's lengths stretch too. So the stretched
string has the shifts of the original one for the mass λM and the frequency λω.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from vortex_spectra.backgrounds.strings.background import Vortex
from vortex_spectra.backgrounds.strings.calls import vortex
from vortex_spectra.beyond.estimates import SIGN_IN_ID, SIGN_IN_WORDS, Finding
from vortex_spectra.beyond.inputs import Inputs
from vortex_spectra.beyond.panels import level_title
from vortex_spectra.levels.default_solver import default_solution
from vortex_spectra.paper.curves import axis_label
from vortex_spectra.plotting.numbers import drawn_numbers
from vortex_spectra.plotting.style import GREY, legend_above, line_style, panels, styled, zero_line
from vortex_spectra.studies.select import at_levels
from vortex_spectra.studies.stages.batch import bare_cases

STUDY = "non_abelian"
#: A bound on |d ln(shift)/d ln λ|, by which the error of λ enters that of a shift.
STRETCH_GAIN = 4
#: The levels whose differences are reported, each as (sign of sj, n).
REPORTED_LEVELS = ((1, 1), (-1, 0))
#: For each reported difference, the column from which the Abelian shift is taken, and its words.
DIFFERENCES = {
    "difference": ("shift", "Shift less the Abelian string's"),
    "remainder": ("matched", "What is left of that with the same offset c"),
}


def matched(inputs: Inputs) -> pd.DataFrame:
    """Solve for the shifts with which those on each U(n) string are compared.

    Returns:
        A row for each `case` and level `n`. `abelian` is the shift on the Abelian vortex, and
        `matched` that on the stretched U(n) string. Each has a column for its error.
    """
    study, abelian_vortex = inputs.studies[STUDY], cache(vortex)
    frames = []
    for case, particle in bare_cases(inputs.backgrounds(STUDY), study):
        string = particle.background
        # Only a U(n) string has g, and without gravity there is no offset to match.
        if not (isinstance(string, Vortex) and hasattr(string, "g") and string.epsilon):
            continue
        # Rounding b lets the strings of one cone share a single cached vortex.
        abelian = abelian_vortex(string.beta, b=round(string.b, 12))
        stretch = abelian.c / string.c
        stretch_error = string.error / string.c + abelian.error / abelian.c
        variants = {
            "abelian": replace(particle, background=abelian),
            "matched": replace(
                particle, mass=stretch * particle.mass, omega=stretch * particle.omega
            ),
        }
        columns: dict[str, Any] = {"case": case}
        for name, variant in variants.items():
            levels = default_solution(variant, study["levels"]).describe()
            shift = levels.columns["shift"]
            error = levels.shift_error + STRETCH_GAIN * abs(shift) * stretch_error
            columns |= {"n": levels.columns["n"], name: shift, f"{name}_error": error}
        frames.append(pd.DataFrame(columns))
    names = ["case", "n", "abelian", "abelian_error", "matched", "matched_error"]
    return pd.concat(frames) if frames else pd.DataFrame(columns=names)


def _curves(inputs: Inputs) -> Iterator[tuple[int, int, pd.DataFrame]]:
    """Yield (sign of sj, n, rows along g) for each level, with the columns of `matched`."""
    comparisons = inputs.search("matched")
    if len(comparisons):
        rows = inputs.levels(STUDY).merge(comparisons, on=["case", "n"])
        yield from at_levels(rows, inputs.studies[STUDY], "g")


@styled()
def draw(inputs: Inputs) -> tuple[Figure, pd.DataFrame]:
    """Draw the shifts on U(n) strings against g, and what is left at the same offset c."""
    figure, (left, right) = panels(1, 2, 3.0, sharex=True)
    for i, (sign, n, curve) in enumerate(_curves(inputs)):
        style = line_style(i, len(curve))
        left.plot(curve["g"], 100 * curve["shift"], label=level_title(sign, n), **style)
        right.plot(curve["g"], 100 * (curve["matched"] - curve["abelian"]), **style)
    left.set(ylabel=axis_label("percent"), title="the same cone")
    right.set(ylabel="shift less the Abelian one (%)", title="the same cone and offset $c$")
    for axes in (left, right):
        axes.set(xscale="log", xlabel="ratio $g$ of the gauge bosons' masses")
        axes.axvline(1, color=GREY, linewidth=0.5, zorder=0)
        axes.margins(x=0)
        zero_line(axes)
    legend_above(figure, 4)
    return figure, drawn_numbers(figure)


def findings(inputs: Inputs) -> Iterator[Finding]:
    """Yield by how much the shifts differ from the Abelian ones, at both ends of the scan in g."""
    for sign, n, curve in _curves(inputs):
        if (sign, n) == (1, 0):
            yield Finding(
                "non_abelian_ground",
                curve["shift"].abs().max(),
                curve["shift_error"].max(),
                "Largest shift of n = 0, sj > 0, over all g; it is 0 if N ≡ 1",
            )
        if (sign, n) not in REPORTED_LEVELS:
            continue
        for row in curve.iloc[[0, -1]].to_dict("records"):
            for difference_name, (column, description) in DIFFERENCES.items():
                yield Finding(
                    f"non_abelian_{difference_name}_g_{row['g']:g}_{SIGN_IN_ID[sign]}",
                    row[column] - row["abelian"],
                    row[f"{column}_error"] + row["abelian_error"],
                    f"{description}, n = {n}, {SIGN_IN_WORDS[sign]}, g = {row['g']:g}",
                )
