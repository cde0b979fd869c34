"""The normalised Wronskians M_U and M_V of Sec. V C, at the exact energies of the benchmarks.

U and V are the upper and lower radial components of the spinor, and each obeys an equation of
second order. M is the Wronskian of its solutions from the axis and from far out, Eq. (54), and
vanishes at a level. Table S1 prints it for flat space and the cone, whose levels are known.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from vortex_spectra.errors import InputError
from vortex_spectra.particles.oscillator import Oscillator
from vortex_spectra.solvers.extent import find_window
from vortex_spectra.solvers.second_order.matching import Matching, panel_edges
from vortex_spectra.solvers.starts import extended
from vortex_spectra.solvers.window import Window
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.stages.batch import bare_cases


def compute(flat: pd.DataFrame, cone: pd.DataFrame, studies: Section) -> pd.DataFrame:
    """Return M_U and M_V for each level of the two exact benchmarks.

    Args:
        flat: The solved backgrounds of the study `flat`.
        cone: Those of the study `cone`.
        studies: The configuration of both, by name.

    Returns:
        A row for each level. A residual is NaN where its equation is singular.
    """
    rows = []
    for name, backgrounds in {"flat": flat, "cone": cone}.items():
        count = studies[name]["levels"]
        for case, particle in bare_cases(backgrounds, studies[name]):
            window = find_window(particle.system, count)
            # The negative branch is solved as its mirror image, in which U and V change places.
            components = "UV" if particle.sign > 0 else "VU"
            for n, energy in enumerate(particle.system.cone_energies(np.arange(count))):
                residuals = [_residual_or_nan(particle, window, x, energy) for x in components]
                rows.append([name, case, n, *residuals])
    return pd.DataFrame(rows, columns=["study", "case", "n", "M_U", "M_V"])


def _residual_or_nan(particle: Oscillator, window: Window, component: str, energy: float) -> float:
    """Return `matching_residual`, or NaN if the component's equation is singular."""
    try:
        return matching_residual(particle, window, component, energy)
    except InputError:
        return np.nan


def matching_residual(particle: Oscillator, window: Window, component: str, energy: float) -> float:
    """Return the normalised Wronskian of one component, which vanishes at a level.

    The equation for V is that for U in the mirror image of the system, at the energy -E.

    Args:
        particle: The oscillator on its background.
        window: The radii at which its states live, with N and the mass m there.
        component: "U" or "V".
        energy: A positive energy in the window.

    Raises:
        InputError: The equation for V is singular, as ε₋ = E/N - M vanishes at some radius.
    """
    edges = extended(particle.system, panel_edges(particle.system, window), halvings=1)
    if component == "V":
        epsilon_minus = energy / window.N - window.m
        if (
            epsilon_minus.min() * epsilon_minus.max() <= 0
            or np.abs(epsilon_minus).min() < 1e-9 * energy
        ):
            raise InputError(f"The V equation is singular at E = {energy:g}, as ε₋ vanishes.")
        # Go over to the mirror image, in which V plays the part of U. It has its own condition on
        # the axis, and B changes sign, as do the angles χ = arctan(B/m) at the window's ends.
        particle = replace(particle, branch="negative" if particle.sign > 0 else "positive")
        ends = (particle.system.axis if window.on_axis else window.ends[0], window.ends[1])
        window, energy = replace(window, ends=ends, mixing_angles=-window.mixing_angles), -energy
    matching = Matching(particle.system, window, edges, halvings=1, decoupled=True)
    # The paper normalises (U, U'), where the solver propagates r U'.
    matching.unit = 1 / window.r[window.well]
    wronskians, _ = matching(np.array([energy]), count=False)
    # The solver's Wronskian has the opposite sign to the paper's.
    return float(-wronskians[0])
