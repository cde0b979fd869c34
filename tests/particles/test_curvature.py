"""The curvature of a background, and the boson with `xi` and `mass_squared`."""

import numpy as np
import pandas as pd
import pytest
from helpers import (
    assert_within_error,
    background_of,
    each_method,
    reference_cases,
    regular_core,
    vortex,
)
from scipy.optimize import brentq
from scipy.special import jn_zeros, jv, jvp, kv, kvp

import vortex_spectra as vs
from vortex_spectra.arrays import gauss_panels
from vortex_spectra.backgrounds.strings.background import PartlyResolved
from vortex_spectra.cli import main

FLAT, BOSON = vs.minkowski(), {"particle": "boson"}
ROUNDED_CONE = "0.8*r + 0.2*tanh(r)"
data_limits = pytest.mark.filterwarnings("ignore::vortex_spectra.AccuracyWarning")


def as_table(folder, string, digits):
    r = np.linspace(0, 30, 1501)
    rows = pd.DataFrame({"r": r, "N": string.N(r), "L": string.L(r)})
    rows.to_csv(folder / "metric.csv", index=False, float_format=f"%.{digits}f")
    return vs.read_metric(folder / "metric.csv")


# The curvature.


@pytest.mark.parametrize(
    "make",
    [
        lambda: vortex(2, 0.25),
        lambda: vortex(2, 0.1, winding=3),
        lambda: vs.from_functions("1", ROUNDED_CONE),
        lambda: vs.regular_core(a=1, b=0.7, c=0.3, r_c=1.2),
        lambda: PartlyResolved(vortex(1, 0.3), "circumference"),
    ],
)
def test_gauss_and_bonnet(make):
    string = make()
    r, dr = (x.ravel() for x in gauss_panels(np.append(0, np.geomspace(0.01, 1e7, 300)), 10))
    whole = string.curvature(r) * string.L(r) @ dr
    assert whole == pytest.approx(2 * (1 - string.b), abs=1e-8)


@pytest.mark.parametrize(
    "make",
    [
        lambda: vortex(0.4, 0.15, winding=2),
        lambda: vs.un_string(beta=1, beta_2=2, g=0.7, epsilon=0.1),
        regular_core,
        lambda: vs.from_functions("1.1 - 0.1*exp(-r^2)", ROUNDED_CONE),
    ],
)
def test_the_curvature_is_that_of_differences_of_the_metric(make):
    string, r, h = make(), np.array([0.2, 0.7, 1.5, 4]), 0.01
    around = r + h * np.arange(-3, 4)[:, None]
    first = np.array([-1, 9, -45, 0, 45, -9, 1]) / (60 * h)
    second = np.array([2, -27, 270, -490, 270, -27, 2]) / (180 * h * h)
    (N, dN, ddN), (L, dL, ddL) = (
        (f(r), first @ f(around), second @ f(around)) for f in (string.N, string.L)
    )
    R = -2 * (2 * ddN / N + ddL / L + (dN / N) ** 2 + 2 * dN * dL / (N * L))
    np.testing.assert_allclose(string.curvature(r), R, atol=1e-8)
    assert string.curvature(0) == pytest.approx(string.curvature(1e-5), abs=1e-7)


def test_the_curvature_on_the_axis_and_far_away(tmp_path):
    rounded = vs.from_functions("1", ROUNDED_CONE)
    assert rounded.curvature([0, 1e-12, 1e-6]) == pytest.approx(0.8, abs=1e-8)
    assert as_table(tmp_path, rounded, 12).curvature([0, 1]) == pytest.approx(
        rounded.curvature([0, 1]), abs=1e-5
    )
    assert vs.from_functions("1", "0.8*r + 0.2*(1 - exp(-r))").curvature(0) == np.inf
    assert vs.cone(a=0.9, b=0.7).curvature([[0, 1]]).tolist() == [[0, 0]]
    assert vortex(1, 0.3).curvature(1e6) == 0
    with pytest.raises(vs.InputError, match="not negative"):
        rounded.curvature(-1)


# Levels and phases.


@each_method
@pytest.mark.parametrize("case", reference_cases("curvature"), ids=lambda x: str(x["arguments"]))
def test_the_levels_of_a_separate_program(case, method):
    found = vs.spectrum(background_of(case), **case["arguments"], method=method)
    assert_within_error(found, case["energies"], case["uncertainty"])


@pytest.mark.parametrize("method", ["pruefer", "second_order"])
@pytest.mark.parametrize("case", reference_cases("curvature_phases"), ids=lambda x: x["energy"])
def test_the_phases_of_a_separate_program(case, method):
    arguments = case["arguments"] | {"energy": case["energy"], "method": method}
    found = vs.phase_shifts(background_of(case), **arguments).iloc[0]
    assert abs(found.phase_shift - case["phase_shift"]) <= found.error + case["uncertainty"]
    assert found.cone_phase == pytest.approx(case["cone_phase"], abs=1e-10)


def conformally_flat():
    """L = N x with dr = N dx, for x = (r + tanh r)/2."""
    return vs.from_functions("2/(2 - tanh(r)^2)", "(r + tanh(r))/(2 - tanh(r)^2)")


@each_method
@pytest.mark.parametrize("j", [0, 2])
def test_a_conformal_field_does_not_see_a_conformal_factor(j, method):
    found = vs.spectrum(
        conformally_flat(), **BOSON, omega=0, mass=0, xi=1 / 6, j=j, wall=3, method=method
    )
    assert_within_error(found, jn_zeros(j, 3) / ((3 + np.tanh(3)) / 2))


@data_limits
def test_a_conformal_field_is_not_scattered_by_a_conformal_factor():
    found = vs.phase_shifts(
        conformally_flat(), **BOSON, mass=0, xi=1 / 6, energy=[0.1, 3], j=[0, 1]
    )
    assert (found.phase_shift.abs() <= found.error).all()
    assert found.error.max() < 1e-9


@each_method
@pytest.mark.parametrize("spelling", ["mapping", "formula"])
@pytest.mark.parametrize(("j", "g"), [(0, 0.3), (0, 0), (1, -1.2), (1, -1.5625), (-2, 40)])
def test_kratzers_potential_on_the_cone(j, g, spelling, method):
    given = {"coulomb": -0.4, "inverse_square": g} if spelling == "mapping" else f"{g}/r^2 - 0.4/r"
    found = vs.spectrum(vs.cone(b=0.8), **BOSON, omega=0, j=j, mass_squared=given, method=method)
    order = np.sqrt(max(j**2 / 0.64 + g, 0) * (g != -1.5625))
    assert_within_error(found, np.sqrt(1 - 0.16 / (2 * np.arange(3) + 1 + 2 * order) ** 2))


@data_limits
@pytest.mark.parametrize("xi", [-0.7, -3])
def test_a_kink_is_a_shell_of_curvature(xi):
    """Flat inside r = 1 and a cone outside. There R = 2 (1 - b) δ(r - 1), and f' jumps by ξ∫R f."""
    string = vs.from_functions("1", "min(r, 0.8*r + 0.2)")

    def mismatch(decay):
        inside = (1j * decay * jvp(0, 1j * decay) / jv(0, 1j * decay)).real
        return decay * kvp(0, decay / 0.8) / kv(0, decay / 0.8) - inside - 0.4 * xi

    decay = brentq(mismatch, 0.01, 2, xtol=1e-15)
    found = vs.spectrum(string, **BOSON, omega=0, mass=2, xi=xi, levels=1)
    assert_within_error(found, [np.sqrt(4 - decay**2)])


@each_method
def test_gotts_string_is_a_square_barrier_for_xi(method):
    """Its core is a cap of the unit sphere, on which R = 2."""
    cap = vs.from_functions("1", "sin(r)*(r < 0.6) + (sin(0.6) + cos(0.6)*(r - 0.6))*(r >= 0.6)")
    barrier = vs.spectrum(cap, **BOSON, omega=0.5, mass_squared="4*(r < 0.6)")
    found = vs.spectrum(cap, **BOSON, omega=0.5, xi=2, method=method)
    assert_within_error(found, barrier.energy, barrier.error)


@pytest.mark.parametrize("wall", ["exp(r)", "exp(r^2)"])
def test_an_exponential_wall_confines_as_it_does_inside_a_hard_one(wall):
    for name in ("mass_squared", "scalar"):
        enclosed = vs.spectrum(FLAT, **BOSON, omega=0, **{name: f"min({wall}, 1e4)"}, wall=10)
        found = vs.spectrum(FLAT, **BOSON, omega=0, **{name: wall})
        assert_within_error(found, enclosed.energy, enclosed.error)


def test_a_trap_that_mass_squared_all_but_cancels():
    found = vs.spectrum(FLAT, **BOSON, omega=0.5, mass_squared={"quadratic": -0.2499})
    assert_within_error(found, np.sqrt(0.02 * (2 * np.arange(3) + 1)), 1e-14)


@data_limits
def test_xi_acts_as_its_curvature_would_in_mass_squared():
    string = vs.from_functions("1", ROUNDED_CONE)
    curvature = f"0.8*tanh(r)*(1 - tanh(r)^2)/({ROUNDED_CONE})"
    spellings = [{"xi": 0.7}, {"mass_squared": {"formula": f"k*{curvature}", "k": 0.7}}]
    by_xi, by_potential = (
        vs.spectrum(string, **BOSON, omega=0.4, **x, observables=[name, "rms_radius"])
        for x, name in zip(spellings, ("dE_dxi", "dE_dmass_squared_k"), strict=True)
    )
    np.testing.assert_allclose(by_xi.energy, by_potential.energy, rtol=2e-10)
    np.testing.assert_allclose(by_xi.rms_radius, by_potential.rms_radius, rtol=1e-8)
    np.testing.assert_allclose(by_xi.dE_dxi, by_potential.dE_dmass_squared_k, rtol=1e-8)
    # The cone has no curvature, but keeps a potential.
    assert list(by_xi.cone_energy) == pytest.approx(np.sqrt([1, 2.6, 4.2]))
    assert (by_potential.cone_energy > by_xi.cone_energy).all()
    first, second = (vs.total_cross_section(string, **BOSON, energy=1.5, **x) for x in spellings)
    assert abs(first.core[0] - second.core[0]) <= first.core_error[0] + second.core_error[0] < 1e-7


@data_limits
@pytest.mark.parametrize("digits", [5, 8, 11])
@pytest.mark.parametrize("xi", [1 / 6, -1, 10])
def test_the_rounding_of_a_table_is_part_of_the_error(tmp_path, digits, xi):
    string = vortex(1, 0.3)
    table = as_table(tmp_path, string, digits)
    for call, column, case in (
        (vs.spectrum, "energy", {"omega": 0.5}),
        (vs.spectrum, "energy", {"omega": 0.01, "j": 1}),
        (vs.phase_shifts, "phase_shift", {"energy": [1.01, 2], "j": [0, 1], "tol": 1e-7}),
    ):
        true, found = (call(x, **BOSON, xi=xi, **case) for x in (string, table))
        assert ((found[column] - true[column]).abs() <= found.error + true.error).all()
        assert found.error.max() < 10.0 ** (6 - digits)


def test_a_constant_may_stand_in_the_mass_or_in_mass_squared():
    string, common = vortex(1, 0.3), BOSON | {"energy": [-3, 2], "j": [0, 2]}
    whole = vs.phase_shifts(string, **common, mass=1.5, mass_squared="-exp(-r^2)")
    moved = vs.phase_shifts(string, **common, mass=2, mass_squared="-1.75 - exp(-r^2)")
    np.testing.assert_allclose(moved.phase_shift, whole.phase_shift, atol=2e-10)


@pytest.mark.parametrize(
    ("case", "cause"),
    [
        ({"omega": 0.5, "mass_squared": {"inverse_square": -0.01}}, "falls to the centre"),
        ({"omega": 0.5, "j": 1, "mass_squared": "-1.1*exp(-r)/r^2"}, "at least -1\\."),
        ({"omega": 0.5, "mass_squared": "1/r^3"}, "faster than 1/r²"),
        ({"omega": 0.5, "xi": -10}, "unstable"),
        ({"omega": 0.5, "xi": -10, "vector": "0.1*exp(-r)"}, "unstable"),
        ({"omega": 0, "mass": 0, "xi": -0.02}, "unstable"),
        ({"energy": 2, "mass": 0, "xi": -0.02}, "unstable"),
        ({"energy": 2, "xi": -10}, "unstable"),
        ({"omega": 0, "mass_squared": {"coulomb": -2}}, "unstable"),
        ({"omega": 0, "mass_squared": {"constant": -2}}, "unstable"),
        ({"omega": 0.5, "mass_squared": {"quadratic": -0.3}}, "unstable"),
        ({"energy": 2, "mass_squared": {"linear": 1}}, "no free wave"),
        ({"energy": 2, "mass_squared": {"inverse_square": 0.3}}, "too slowly"),
        ({"energy": 1.2, "mass_squared": {"constant": 1}}, "not above the continuum"),
        ({"omega": 0.5, "scalar": {"inverse_square": 1}}, "unknown term"),
        ({"omega": 0.5, "particle": "fermion", "xi": 0.1}, "Only a boson"),
        ({"energy": 2, "particle": "fermion", "mass_squared": "exp(-r)"}, "not its square"),
    ],
    ids=str,
)
def test_refusals(case, cause):
    with pytest.raises(vs.InputError, match=cause):
        (vs.spectrum if "omega" in case else vs.phase_shifts)(vortex(1, 0.3), **BOSON | case)


def test_a_fermion_has_no_derivative_in_xi():
    with pytest.warns(UserWarning, match="has no xi"):
        assert vs.spectrum(FLAT, omega=1, observables=["dE_dxi"]).dE_dxi.isna().all()


# Scans and commands.


def test_a_scan_and_a_command_take_both_terms(capsys):
    table = vs.scan(
        vortex(1, 0.3),
        **BOSON,
        omega=0.5,
        xi=[0, 1 / 6],
        mass_squared={"inverse_square": [0, 0.3]},
        levels=1,
        method="all",
    )
    assert table.energy[1] == pytest.approx(reference_cases("curvature")[0]["energies"][0], 1e-10)
    flags = "--beta 1 --epsilon 0.3 --particle boson --omega 0.5 --levels 1 --format csv"
    main(f"levels {flags} --xi 1/6 --mass-squared-inverse-square 0.3".split())
    printed = float(capsys.readouterr().out.splitlines()[1].split(",")[1])
    assert printed == pytest.approx(table.energy[3], rel=1e-10)


@pytest.mark.parametrize("name", ["xi", "rotation", "dislocation"])
def test_a_metrics_formula_cannot_name_a_parameter_as_a_coupling(capsys, name):
    L = f"0.8*r + 0.2*{name}*tanh(r/{name})"
    with pytest.raises(vs.InputError, match=f"{name} cannot name a parameter.*Rename it"):
        vs.scan({"kind": "formula", "L": L, name: [1, 2]}, omega=0.5)
    assert main(["levels", "--kind", "formula", "--L", L, f"--{name}", "2", "--omega", "1"]) == 2
    assert f"{name} cannot name a parameter" in capsys.readouterr().err
