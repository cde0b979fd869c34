"""Cases in which one source of error dominates, each against a truth from elsewhere."""

import numpy as np
import pytest
from scipy import special

import vortex_spectra as vs

FLAT, BOSON = vs.minkowski(), {"particle": "boson", "omega": 0.5}

pytestmark = pytest.mark.filterwarnings("ignore::vortex_spectra.AccuracyWarning")


def tabulated(tmp_path, L, step, end):
    r = np.arange(0, end, step)
    np.savetxt(tmp_path / "metric.txt", np.column_stack([r, np.ones_like(r), L(r)]))
    return vs.read_metric(tmp_path / "metric.txt")


def kinked(core, b):
    return vs.from_functions("1", f"where(r < {core}, r, {core} + {b}*(r - {core}))")


@pytest.mark.parametrize("step", [0.03, 0.015, 0.005])
def test_the_slope_in_xi_carries_the_error_of_a_coarse_table(tmp_path, step):
    meant = vs.from_functions("1", "0.8*r + 0.006*tanh(r/0.03)")
    below, above = (vs.spectrum(meant, **BOSON, xi=xi).energy[0] for xi in (-1e-4, 1e-4))
    assert (above - below) / 2e-4 == pytest.approx(0.247556, abs=1e-6)
    table = tabulated(tmp_path, meant.L, step, 3)
    level = vs.spectrum(table, **BOSON, levels=1, observables="dE_dxi").iloc[0]
    assert abs(level.dE_dxi - 0.247556) < level.dE_dxi_error


def test_a_moment_carries_the_error_of_a_table(tmp_path):
    meant = vs.from_functions("1", "0.7*r + 0.003*tanh(r/0.01)")
    case = BOSON | {"observables": ["entropy", "mean_radius"]}
    ours, true = (
        vs.spectrum(tabulated(tmp_path, meant.L, 0.007, 0.4), **case),
        vs.spectrum(meant, **case),
    )
    for name in case["observables"]:
        assert (abs(ours[name] - true[name]) < ours[f"{name}_error"]).all()


def test_the_curvature_of_a_table_with_a_kink_comes_with_its_error(tmp_path):
    table = tabulated(tmp_path, kinked(1, 0.8).L, 0.01, 10.001)
    with pytest.warns(vs.AccuracyWarning, match="curvature"):
        table.curvature([0, 0.25, 0.5])


@pytest.mark.parametrize(
    ("core", "b", "xi"), [(0.02, 0.8, -0.2), (1e-3, 0.8, -0.2), (0.5, 0.5, -0.3)]
)
def test_a_bosons_phase_at_a_kink_is_bessels(core, b, xi):
    """Inside φ = J₀(kr). Its logarithmic slope jumps by 2ξ(1 - b)/core, and outside ρ = L/b."""
    k, rho = 1.25**0.5, core / b
    slope = -k * special.j1(k * core) / special.j0(k * core) + 2 * xi * (1 - b) / core
    J = -k * special.j1(k * rho) - slope * special.j0(k * rho)
    Y = -k * special.y1(k * rho) - slope * special.y0(k * rho)
    wave = vs.phase_shifts(kinked(core, b), particle="boson", xi=xi, energy=1.5, j=0).iloc[0]
    miss = (wave.phase_shift - np.arctan(J / Y) + np.pi / 2) % np.pi - np.pi / 2
    assert abs(miss) <= wave.error + 1e-15 < 1e-9


def test_the_slope_in_an_inverse_square_is_the_closed_forms():
    """E² = M² - g²/(2γ + 1)², with γ² the strength of the inverse square."""
    terms, name = {"coulomb": -0.3, "inverse_square": 0.0625}, "dE_dmass_squared_inverse_square"
    level = vs.spectrum(FLAT, particle="boson", mass_squared=terms, omega=0, observables=name).iloc[
        0
    ]
    exact = 0.09 / 1.5**3 / 0.25 / (1 - 0.09 / 1.5**2) ** 0.5
    assert abs(level[name] - exact) <= level[f"{name}_error"]


@pytest.mark.parametrize("formula", ["p*r^2", "r*p*r", "p*(r^2 + 1) - p", "(p*r)*abs(r)"])
def test_a_slope_survives_where_the_moved_potential_binds_nothing(formula):
    """The first order is <r²> in the ground state exp(-r²/4)."""
    case = {"omega": 0.5, "vector": {"formula": formula, "p": 0}, "observables": "dE_dvector_p"}
    assert vs.spectrum(FLAT, **case).dE_dvector_p[0] == pytest.approx(2, abs=1e-8)


def test_a_slope_survives_at_the_edge_of_confinement_and_of_the_fall_to_the_centre():
    case = {"omega": 0, "levels": 1}
    level = vs.spectrum(
        FLAT, scalar={"formula": "-0.3/r + p*r", "p": 0}, **case, observables="dE_dscalar_p"
    )
    assert level.dE_dscalar_p[0] == pytest.approx(1.80516, abs=1e-5)
    level = vs.spectrum(
        FLAT, vector={"formula": "-p/r", "p": 0.4999}, **case, observables="dE_dvector_p"
    ).iloc[0]
    assert (
        abs(level.dE_dvector_p + 4 * 0.4999 / (1 - 4 * 0.4999**2) ** 0.5)
        < level.dE_dvector_p_error
        < 1e-6
    )


def test_the_offset_of_a_formula_is_exact():
    assert vs.from_functions("1", "0.8*r + 0.2*tanh(r)").c == pytest.approx(0.2, abs=1e-12)


def test_a_surplus_angle_is_a_cone():
    own, cone = (
        vs.spectrum(x, omega=1, s=-1) for x in (vs.from_functions("1", "1.2*r"), vs.cone(b=1.2))
    )
    np.testing.assert_allclose(own.energy, cone.energy, 1e-10)


@pytest.mark.parametrize("power", [4, 12])
def test_a_steep_repulsion_is_not_told_that_it_falls(power):
    with pytest.raises(vs.InputError, match="inner_wall") as refusal:
        vs.spectrum(FLAT, **BOSON, mass_squared=f"r^(-{power})")
    assert "fall" not in str(refusal.value)


def test_a_table_that_blurs_the_states_is_named_as_the_cause(tmp_path):
    table = tabulated(tmp_path, lambda r: 0.5 * r + 0.5 * np.tanh(r), 0.9, 40)
    with pytest.warns(UserWarning) as caught:
        levels = vs.spectrum(table, omega=2, s=-1, observables="rms_radius")
    (said,) = [str(x.message) for x in caught if "is NaN" in str(x.message)]
    assert levels.rms_radius.isna().any() and "degenerate" not in said


def test_a_spectrum_by_all_solvers_and_its_cone_on_the_far_clock():
    levels = vs.spectrum(vs.cone(a=0.9, b=0.8), omega=0.5, method="all")
    np.testing.assert_allclose(levels.cone_energy_normalized, np.sqrt([1, 3, 5]), 1e-10)
    np.testing.assert_allclose(levels.energy, 0.9 * np.sqrt([1, 3, 5]), 1e-10)


@pytest.mark.parametrize(
    ("L", "step", "xi"),
    [
        pytest.param("0.5*r + 0.5*min(r, 0.01)", 0.07 * 0.01, 0.5, id="a kink between two rows"),
        pytest.param("0.9*r + 0.001*tanh(r/0.01)", 0.007, -0.2, id="the slope on the axis"),
    ],
)
def test_a_level_with_xi_carries_the_roughness_of_a_table(tmp_path, L, step, xi):
    meant, case = vs.from_functions("1", L), BOSON | {"omega": 1, "xi": xi, "levels": 1}
    ours = vs.spectrum(tabulated(tmp_path, meant.L, step, 0.4), **case)
    assert abs(ours.energy[0] - vs.spectrum(meant, **case).energy[0]) < ours.error[0]


@pytest.mark.parametrize("name", ["scalar", "vector", "tensor"])
def test_a_level_carries_the_noise_of_each_potential(name):
    def rough(r):
        return np.exp(-r * r) * (0.2 + 1e-7 * np.sin(1e9 * r))

    level = vs.spectrum(FLAT, omega=0.5, s=-1, levels=1, **{name: rough})
    shifted = [
        vs.spectrum(FLAT, omega=0.5, s=-1, levels=1, **{name: f"{x}*exp(-r^2)"})
        for x in (0.2, 0.2000001)
    ]
    assert level.error[0] > abs(shifted[1].energy[0] - shifted[0].energy[0])


def test_the_slope_in_xi_carries_a_kink_on_a_row_of_a_fine_table(tmp_path):
    core, b = 0.2650980462634838, 0.7413957917326323
    meant = vs.from_functions(f"1 - 0.05*exp(-(r/{core})^2)", f"{b}*r + {1 - b}*min(r, {core})")
    r = np.arange(0, 40 * core, 0.02 * core)
    np.savetxt(tmp_path / "metric.txt", np.column_stack([r, meant.N(r), meant.L(r)]), "%.9e")
    case = BOSON | {"omega": 0.05, "flux": 0.3, "xi": 0.156873, "observables": "dE_dxi"}
    ours, true = (vs.spectrum(x, **case) for x in (vs.read_metric(tmp_path / "metric.txt"), meant))
    assert not (abs(ours.dE_dxi - true.dE_dxi) > ours.dE_dxi_error).any()


def test_the_radius_of_a_level_that_ignores_the_metric_still_carries_its_error(tmp_path):
    """The threshold state has E = M whatever L is, but its shape follows L."""
    meant = vs.from_functions("1", "0.8070583384616645*r + 0.19294166153833547*min(r, 2)")
    r = np.arange(0, 80, 0.04)
    np.savetxt(tmp_path / "metric.txt", np.column_stack([r, meant.N(r), meant.L(r)]), "%.15e")
    case = {"omega": 0.14, "flux": 0.3, "levels": 1, "observables": "mean_radius"}
    ours, true = (
        vs.spectrum(x, **case).iloc[0] for x in (vs.read_metric(tmp_path / "metric.txt"), meant)
    )
    # Rounding decides whether the fit resolves the kink. If it does not, NaN is honest too.
    assert not abs(ours.mean_radius - true.mean_radius) > ours.mean_radius_error
