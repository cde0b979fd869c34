"""Measures for those of the paper's statements that no study tests."""

import numpy as np

from vortex_spectra.arrays import gauss_panels
from vortex_spectra.backgrounds.analytic import cone, minkowski, regular_core
from vortex_spectra.backgrounds.strings.background import Vortex
from vortex_spectra.backgrounds.strings.calls import vortex
from vortex_spectra.levels.plain import oscillator_levels, oscillator_solution
from vortex_spectra.particles.oscillator import Oscillator
from vortex_spectra.solvers.galerkin.fixed import fixed_pencil
from vortex_spectra.solvers.galerkin.localisation import localisation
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


def four_functions() -> dict[str, float]:
    """Return the largest error of the benchmarks' lowest levels, in a basis of four functions."""
    misses = []
    for background in (minkowski(), cone(0.96, 0.72)):
        system = Oscillator(background, omega=OMEGA).system
        pencil = fixed_pencil(system, 4, None, balanced=False)
        misses.append(
            pencil.energies(pencil.branch(1)[:3]) / system.cone_energies(np.arange(3)) - 1
        )
    return {"error_of_four_functions": np.abs(misses).max()}


def pseudo_state() -> dict[str, float]:
    """Return the peak and the tail of the pseudo-state, as the paper's interval is made longer."""
    system, found = Oscillator(regular_core(A, B, C, R_C), omega=OMEGA).system, {}
    for r_max in (18, 21, 40):
        pencil = fixed_pencil(system, 18, r_max, balanced=False)
        measures = localisation(pencil, pencil.branch(-1)[:1], samples=4000)
        found[f"peak_of_pseudo_state_at_{r_max}"] = measures["peak_radius"][0]
        found[f"tail_of_pseudo_state_at_{r_max}"] = measures["tail_probability"][0]
    return found


def axis_terms(string: Vortex) -> dict[str, float]:
    """Return Mωr and U'/U of the ground state near the axis, each over sj/L."""
    solution, r = oscillator_solution(string, 1, omega=0.5), 1e-3
    radii = r * np.array([0.999, 1.001])
    U = solution.states_of(solution.levels, FINE_PARTS).at(0, radii)[0]
    slope, barrier = np.log(U[1] / U[0]) / np.diff(radii)[0], 0.5 / float(string.L(r))
    return {"axis_trap_over_barrier": 0.5 * r / barrier, "axis_slope_over_barrier": slope / barrier}


def higher_winding() -> dict[str, float]:
    """Return x' near the axis for the windings 1 and 2, and the core and shift of one with 2."""
    r, double = np.array([0.5e-3, 1.5e-3]), vortex(4, b=0.82, winding=2)
    slopes = {nu: np.diff(vortex(1, 0.1, nu).X(r) / r) / np.diff(r) for nu in (1, 2)}
    return {f"axis_slope_of_x_winding_{nu}": slope[0] for nu, slope in slopes.items()} | {
        "r_half_of_winding_2": double.r_half,
        "shift_of_winding_2": oscillator_levels(double, 1, omega=0.5)["shift"][0],
    }
