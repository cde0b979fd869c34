"""Measure what the paper states about the vortex and its levels, where no study tests it.

These are the supplement's checks of the vortex solver (unit flux, the flat limit and the weak
field), and the qualitative statements of the text. `compute` gathers the measures into one row,
results/checks/vortex_checks.parquet, against which `claims/` judges each statement.

A vortex has the Higgs profile X, the gauge profile P, the lapse N and the circumferential radius L,
and the couplings β (Higgs to gauge) and ε (gravity). Far out it is the cone N = a, L = b r + c. The
test geometry is an analytic metric with such a cone, and a core of radius r_c.

The fermion is a Dirac oscillator of mass M = 1 and frequency ω, with the angular momentum j, the
spin label s and the radial components U and V. A level's shift is its relative distance below the
same level on the ideal cone. A pencil is the matrix eigenproblem of the Galerkin solver.
"""

import numpy as np
import pandas as pd

from vortex_spectra.arrays import Array, gauss_panels
from vortex_spectra.backgrounds.analytic import cone, minkowski, regular_core
from vortex_spectra.backgrounds.strings.background import Vortex
from vortex_spectra.backgrounds.strings.calls import vortex
from vortex_spectra.levels.default_solver import oscillator_levels, oscillator_solution
from vortex_spectra.paper.claims.main_text import FIXED_CONE
from vortex_spectra.paper.claims.parameters import (
    BENCHMARK_CONE,
    BETA,
    EPSILON,
    FIXED_SLOPE,
    PAPER_BASIS,
    TEST_GEOMETRY,
    TEST_OMEGA,
    VORTEX_OMEGA,
)
from vortex_spectra.particles.oscillator import Oscillator
from vortex_spectra.solvers.galerkin.laguerre import fixed_pencil
from vortex_spectra.solvers.galerkin.solver import localisation
from vortex_spectra.solvers.states import FINE_PARTS

#: The ε of the paper's weak-field check.
WEAK_EPSILON = 0.02
#: An ε whose effect is above the solver's error at first order, and below it at second.
VANISHING_EPSILON = 1e-7

#: Measured numbers, by the name of their column.
Measures = dict[str, float]


def compute() -> pd.DataFrame:
    """Return a table of one row, with a column for each measure."""
    reference = vortex(BETA, EPSILON)
    measures = {
        "flux": flux(reference),
        **weak_gravity(),
        **shrinking_core(),
        **profile_shapes(reference),
        **geometry_limits(),
        **orthogonality(reference),
        **four_functions(),
        **pseudo_state(),
        **axis_terms(reference),
        **higher_winding(),
    }
    # The paper says that the ε which its Table II prints all give the same b.
    for beta, printed in FIXED_CONE.items():
        measures[f"slope_at_printed_epsilon_beta{beta}"] = vortex(beta, float(printed.epsilon)).b
    return pd.DataFrame([measures])


def flux(string: Vortex) -> float:
    """Return the magnetic flux in quanta, from the current and not from P(0) - P(∞).

    Ampère's law gives the field -P'/L = (2/N²) ∫_r^∞ N² X² P/L dr.
    """
    X, P, N, L = string.state.fields_and_derivatives[0]
    # Each row of this matrix integrates from the axis up to one node, and the last to infinity.
    integral = string.state.grid.integral
    current_inside = integral @ (2 * N**2 * X**2 * P / L)
    current_outside = current_inside[-1] - current_inside[:-1]
    return float(integral[-1] @ (L * current_outside / N**2))


def virial_defect(string: Vortex) -> float:
    """Return the magnetic over the potential energy, less 1. Derrick's theorem makes it 0."""
    (X, _, N, L), (_, dP, _, _) = string.state.fields_and_derivatives
    weights = string.state.grid.integral[-1] * N**2 * L
    magnetic = weights @ (string.winding * dP / L) ** 2 / 2
    potential = weights @ (string.beta / 4 * (X**2 - 1) ** 2)
    return float(magnetic / potential - 1)


def weak_gravity() -> Measures:
    """Return how the vortex tends to the flat one, and how well 1 - b = ε × tension holds.

    Each mismatch is that formula's relative error: at the paper's ε, at half of it, and with the
    tension integrated over the flat measure r dr.
    """
    flat, faint = vortex(BETA, 0), vortex(BETA, VANISHING_EPSILON)
    weak, weaker = vortex(BETA, WEAK_EPSILON), vortex(BETA, WEAK_EPSILON / 2)
    r = flat.state.grid.r
    departures = [
        faint.X(r) - flat.X(r),
        faint.P(r) - flat.P(r),
        faint.N(r) - 1,
        faint.L(r) / r - 1,
    ]
    # This is ∫ρ r dr, with the ρ of Eq. (62) on the curved string. The true tension is ∫ρ L dr.
    flat_measure_tension = weak.state.energy_integral(weak.state.grid.r)
    return {
        "flat_departure_over_epsilon": np.abs(departures).max() / VANISHING_EPSILON,
        "flat_virial_defect": virial_defect(flat),
        "weak_field_mismatch": abs((1 - weak.b) / (WEAK_EPSILON * flat.tension) - 1),
        "weaker_field_mismatch": abs((1 - weaker.b) / (WEAK_EPSILON / 2 * flat.tension) - 1),
        "flat_measure_mismatch": abs(WEAK_EPSILON * flat_measure_tension / (1 - weak.b) - 1),
    }


def shrinking_core() -> Measures:
    """Return the largest shift on the test geometry, as its core is scaled by 1, 1e-2 and 1e-4.

    It tends to zero if a thin core selects the cone's solutions that are regular on the axis.
    """
    a, b, c, r_c = TEST_GEOMETRY.values()

    def largest_shift(scale: float) -> float:
        core = regular_core(a, b, c * scale, r_c * scale)
        shifts = [oscillator_levels(core, 3, omega=TEST_OMEGA, s=s)["shift"] for s in (1, -1)]
        return np.abs(shifts).max()

    return {
        "shift_whole_core": largest_shift(1),
        "shift_small_core": largest_shift(1e-2),
        "shift_tiny_core": largest_shift(1e-4),
    }


def profile_shapes(string: Vortex) -> Measures:
    """Return the least step of each profile in the direction that Fig. 1 shows.

    Each is positive if its profile is monotonic. The last measure is how far L/r is from 1 on the
    axis, or from b far away.
    """
    r = np.linspace(1e-6, 7 * string.r_half, 200)
    ratio = string.L(r) / r
    return {
        "least_rise_of_X": np.diff(string.X(r)).min(),
        "least_fall_of_P": -np.diff(string.P(r)).max(),
        "least_fall_of_ratio": -np.diff(ratio).max(),
        "ratio_ends_miss": max(abs(ratio[0] - 1), abs(string.L(1e9) / 1e9 - string.b)),
    }


def geometry_limits() -> Measures:
    """Return by how much the test geometry misses N'(0) = L(0) = 0, L'(0) = 1 or its far cone."""
    a, b, c, _ = TEST_GEOMETRY.values()
    core, near, far = regular_core(**TEST_GEOMETRY), 1e-7, 1e7
    on_axis = [(core.N(near) - core.N(0)) / near, core.L(0), core.L(near) / near - 1]
    far_away = [core.N(far) - a, core.L(far) - b * far - c]
    return {"geometry_miss": np.abs([*on_axis, *far_away]).max()}


def orthogonality(string: Vortex) -> Measures:
    """Return the largest overlap of different levels, with the weight 1/N and without it."""
    solution = oscillator_solution(string, 3, omega=VORTEX_OMEGA)
    states = solution.states_of(solution.levels, FINE_PARTS)
    # The three states have died away by r = 12.
    r, dr = (x.ravel() for x in gauss_panels(np.linspace(0, 12, 25), 10))
    spinors = np.array([states.at(n, r) for n in range(3)])  # The shape is (level, component, r).

    def largest_overlap(weights: Array) -> float:
        overlaps = np.einsum("acr,bcr,r->ab", spinors, spinors, weights)
        return float(np.abs(np.triu(overlaps, 1)).max())

    return {
        "weighted_overlap": largest_overlap(dr / string.N(r)),
        "plain_overlap": largest_overlap(dr),
    }


def four_functions() -> Measures:
    """Return the largest relative error of the exact benchmarks in a Galerkin basis of size four.

    The paper blames its errors on the size of its basis, which this tests.
    """
    errors = []
    for background in (minkowski(), cone(**BENCHMARK_CONE)):
        system = Oscillator(background, omega=TEST_OMEGA).system
        pencil = fixed_pencil(system, 4, None, balanced=False)
        energies = pencil.energies(pencil.branch(1)[:3])
        errors.append(energies / system.cone_energies(np.arange(3)) - 1)
    return {"error_of_four_functions": np.abs(errors).max()}


def pseudo_state() -> Measures:
    """Return the spurious Galerkin state's peak radius and tail probability, for three r_max.

    It is the first state of negative energy in the paper's basis on the test geometry. That basis
    is not `balanced`: U has no more functions than V, so the last function of V lacks a partner.
    """
    system = Oscillator(regular_core(**TEST_GEOMETRY), omega=TEST_OMEGA).system
    measures = {}
    for r_max in (18, 21, 40):
        pencil = fixed_pencil(system, PAPER_BASIS["size"], r_max, balanced=False)
        first_negative = localisation(pencil, pencil.branch(-1)[:1], samples=4000)
        measures[f"peak_of_pseudo_state_at_{r_max}"] = first_negative["peak_radius"][0]
        measures[f"tail_of_pseudo_state_at_{r_max}"] = first_negative["tail_probability"][0]
    return measures


def axis_terms(string: Vortex) -> Measures:
    """Return the trap Mωr and the ground state's U'/U near the axis, each over the barrier sj/L."""
    solution, r, j = oscillator_solution(string, 1, omega=VORTEX_OMEGA), 1e-3, 0.5
    radii = r * np.array([0.999, 1.001])
    U = solution.states_of(solution.levels, FINE_PARTS).at(0, radii)[0]
    logarithmic_slope = np.log(U[1] / U[0]) / np.diff(radii)[0]
    barrier = j / float(string.L(r))
    return {
        "axis_trap_over_barrier": VORTEX_OMEGA * r / barrier,
        "axis_slope_over_barrier": logarithmic_slope / barrier,
    }


def higher_winding() -> Measures:
    """Return two measures that show where the paper's statements need the winding 1.

    One is the slope of x = X/r at r = 0.001 for the windings 1 and 2, which the paper sets to zero.
    The other is the core radius and the ground level's shift for winding 2, on the cone of Table
    II.
    """
    r = np.array([0.5e-3, 1.5e-3])
    measures = {}
    for winding in (1, 2):
        x = vortex(1, 0.1, winding).X(r) / r
        measures[f"axis_slope_of_x_winding_{winding}"] = (np.diff(x) / np.diff(r))[0]
    double = vortex(4, b=FIXED_SLOPE, winding=2)
    return measures | {
        "r_half_of_winding_2": double.r_half,
        "shift_of_winding_2": oscillator_levels(double, 1, omega=VORTEX_OMEGA)["shift"][0],
    }
