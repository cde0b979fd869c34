"""The normalised Wronskians M_U and M_V of Sec. V C, at the exact energies of the benchmarks."""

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
    """Return a row for each level. A residual is empty where its equation is singular."""
    rows = []
    for name, backgrounds in {"flat": flat, "cone": cone}.items():
        study = studies[name]
        for case, particle in bare_cases(backgrounds, study):
            window = find_window(particle.system, study["levels"])
            for n, energy in enumerate(particle.system.cone_energies(np.arange(study["levels"]))):
                row = {"study": name, "case": case, "n": n}
                # In the mirror the two components change places.
                for column, component in zip(
                    ("M_U", "M_V"), "UV" if particle.sign > 0 else "VU", strict=True
                ):
                    try:
                        row[column] = matching_residual(particle, window, component, energy)
                    except InputError:
                        row[column] = np.nan
                rows.append(row)
    return pd.DataFrame(rows, columns=["study", "case", "n", "M_U", "M_V"])


def matching_residual(particle: Oscillator, window: Window, component: str, energy: float) -> float:
    """Return M_U or M_V at a positive energy in the window.

    The equation for V is that for U in the mirror, at -E.
    """
    edges = extended(particle.system, panel_edges(particle.system, window), 1)
    if component == "V":
        minus = energy / window.N - window.m
        if minus.min() * minus.max() <= 0 or np.abs(minus).min() < 1e-9 * energy:
            raise InputError(f"The V equation is singular at E = {energy:g}, as ε₋ vanishes.")
        particle = replace(particle, branch="negative" if particle.sign > 0 else "positive")
        ends = (particle.system.axis if window.on_axis else window.ends[0], window.ends[1])
        window, energy = replace(window, ends=ends, mixing_angles=-window.mixing_angles), -energy
    matching = Matching(particle.system, window, edges, 1, decoupled=True)
    # The paper normalises (U, U'), where the solver propagates r U'.
    matching.unit = 1 / window.r[window.well]
    return float(-matching(np.array([energy]), count=False)[0][0])
