"""Measures for those of the paper's statements that no study tests."""

import numpy as np

from vortex_spectra.arrays import gauss_panels
from vortex_spectra.backgrounds.analytic import regular_core
from vortex_spectra.backgrounds.strings.background import Vortex
from vortex_spectra.particles.levels.plain import oscillator_levels, oscillator_solution
from vortex_spectra.solvers.states import FINE_PARTS

#: The test geometry of Supplement I B.
A, B, C, R_C = 0.94, 0.72, 0.35, 1.2
OMEGA = 0.25


def shrinking_core() -> dict[str, float]:
    """Return the largest shift from the cone's regular branch, as the core is made smaller."""

    def largest(size: float) -> float:
        core = regular_core(A, B, C * size, R_C * size)
        return max(
            np.abs(oscillator_levels(core, 3, omega=OMEGA, s=s)["shift"]).max() for s in (1, -1)
        )

    return {
        "shift_whole_core": largest(1),
        "shift_small_core": largest(1e-2),
        "shift_tiny_core": largest(1e-4),
    }


def profile_shapes(string: Vortex) -> dict[str, float]:
    """Return the least step of each profile in the direction that Fig. 1 shows, and L/r's ends."""
    r = np.linspace(1e-6, 7 * string.r_half, 200)
    ratio = string.L(r) / r
    return {
        "least_rise_of_X": np.diff(string.X(r)).min(),
        "least_fall_of_P": -np.diff(string.P(r)).max(),
        "least_fall_of_ratio": -np.diff(ratio).max(),
        "ratio_ends_miss": max(abs(ratio[0] - 1), abs(string.L(1e9) / 1e9 - string.b)),
    }


def geometry_limits() -> dict[str, float]:
    """Return the largest miss of N'(0) = L(0) = 0, L'(0) = 1, N → a and L → b r + c."""
    core, near, far = regular_core(A, B, C, R_C), 1e-7, 1e7
    on_axis = [(core.N(near) - core.N(0)) / near, core.L(0), core.L(near) / near - 1]
    return {"geometry_miss": np.abs([*on_axis, core.N(far) - A, core.L(far) - B * far - C]).max()}


def orthogonality(string: Vortex) -> dict[str, float]:
    """Return the largest overlap of different levels, with the weight 1/N and without it."""
    solution = oscillator_solution(string, 3, omega=0.5)
    states = solution.states_of(solution.levels, FINE_PARTS)
    r, dr = (x.ravel() for x in gauss_panels(np.linspace(0, 12, 25), 10))
    spinors = np.array([states.at(i, r) for i in range(3)])

    def largest(weight: np.ndarray) -> float:
        return float(np.abs(np.triu(np.einsum("acr,bcr,r->ab", spinors, spinors, weight), 1)).max())

    return {"weighted_overlap": largest(dr / string.N(r)), "plain_overlap": largest(dr)}
