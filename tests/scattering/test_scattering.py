"""Phase shifts and cross-sections, against closed forms and a separate program."""

import re
import warnings

import numpy as np
import pytest
from helpers import background_of, reference_cases, regular_core, vortex
from scipy.special import jv, yv

import vortex_spectra as vs

each_method = pytest.mark.parametrize("method", ["pruefer", "second_order"])
FLAT, JS = vs.minkowski(), np.arange(-3.5, 4)


def assert_phases(table, exact, doubt=0.0, column="phase_shift", tol=1e-10):
    assert ((table[column] - exact).abs() <= table.error + doubt).all()
    assert (table.error <= tol).all()


@each_method
@pytest.mark.parametrize("case", reference_cases("phases"), ids=lambda x: str(x["arguments"]))
def test_phases_meet_the_reference(case, method):
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        found = vs.phase_shifts(
            background_of(case), energy=case["energy"], **case["arguments"], method=method
        )
    assert abs(found.phase_shift[0] - case["phase_shift"]) <= 1e-10 + case["uncertainty"]
    # The slow, heavy wave lingers, and so the string's own error may move it by more than tol.
    is_slow = case["arguments"].get("yukawa") == 4
    assert (found.error[0] > 1e-10) == bool(said) == is_slow
    assert found.cone_phase[0] == pytest.approx(case["cone_phase"], abs=1e-11)


@each_method
@pytest.mark.parametrize("case", reference_cases("cross_sections"), ids=["charged"])
def test_cross_sections_meet_the_reference(case, method):
    more = {name: case[name] for name in ("energy", "angles")} | case["arguments"]
    found = vs.cross_section(background_of(case), **more, method=method)
    assert list(found.cross_section) == pytest.approx(case["cross_section"], abs=1e-7)
    assert (found.error < 1e-8).all()


@each_method
@pytest.mark.parametrize("s", [1, -1])
def test_flat_space_and_the_cone_have_their_closed_forms(method, s):
    case = {"energy": [1.0001, 1.5, 30], "j": [*JS, 100.5], "s": s, "method": method}
    assert_phases(vs.phase_shifts(FLAT, **case), 0)
    found = vs.phase_shifts(vs.cone(b=0.7), **case, flux=0.3)
    kappa = s * (found.j - 0.3) / 0.7
    order = np.where(s * found.j > 0, kappa - 0.5, 0.5 - kappa)
    assert_phases(found, np.pi * ((found.j - s / 2).abs() - order) / 2)
    assert_phases(found, 0, column="core_phase")


@pytest.mark.parametrize("flux", [0.3, -2.5, 1])
def test_a_thin_flux_line_has_the_cross_section_of_aharonov_and_bohm(flux):
    found = vs.cross_section(FLAT, energy=1.25, angles=[-3, -0.2, 1], flux=flux)
    exact = np.sin(np.pi * flux) ** 2 / (2 * np.pi * 0.75 * np.sin(found.angle / 2) ** 2)
    assert ((found.cross_section - exact).abs() <= found.error + 1e-30).all()
    assert list(found.cone_cross_section) == pytest.approx(list(exact), abs=1e-12)


def test_the_cross_section_is_infinite_in_the_cones_two_directions():
    found = vs.cross_section(vs.cone(b=0.8), energy=2, angles=np.pi * np.array([-0.25, 0, 0.25]))
    assert list(np.isinf(found.cross_section)) == [True, False, True]


@each_method
def test_a_hard_cylinder_has_its_closed_form(method):
    case = {"energy": 2.6, "inner_wall": 1, "wall_kind": "dirichlet", "method": method}
    found = vs.phase_shifts(FLAT, **case, j=JS)
    orders = np.abs(np.arange(-20, 21))
    exact = np.arctan(jv(orders, 2.4) / yv(orders, 2.4))
    np.testing.assert_allclose(np.tan(found.phase_shift), np.tan(exact[16:24]), rtol=1e-8)
    forward = abs((np.exp(2j * exact) - 1).sum()) ** 2 / (2 * np.pi * 2.4)
    (row,) = vs.cross_section(FLAT, **case, angles=0).itertuples()
    assert abs(row.cross_section - forward) <= row.error < 1e-7


@each_method
@pytest.mark.parametrize(("j", "yukawa"), [(1.5, 4), (2.5, 6), (-1.5, 3), (6.5, 2)])
def test_levinsons_theorem_counts_the_levels_of_spectrum(method, j, yukawa):
    string, case = vortex(1, 0.3), {"mass": 0, "yukawa": yukawa, "j": j}
    bound = len(vs.spectrum(string, omega=0, **case, levels=None))
    found = vs.phase_shifts(
        string, energy=string.a * yukawa + 1e-6, **case, method=method, tol=1e-6
    )
    assert found.core_phase[0] / np.pi == pytest.approx(bound, abs=1e-3)


@each_method
def test_a_resonance_is_a_step_of_pi_in_a_continuous_phase(method):
    case = {"scalar": "3 * (2 < r < 3)", "method": method, "tol": 1e-6}
    found = vs.phase_shifts(FLAT, energy=np.linspace(1.1, 1.6, 2001), **case)
    steps = np.diff(found.phase_shift)
    assert -0.01 < steps.min() < steps.max() < np.pi
    assert steps[steps > 0].sum() == pytest.approx(np.pi, abs=0.3)


def test_the_error_covers_a_rough_table(tmp_path):
    string, r = vortex(1, 0.3), np.linspace(0, 24, 300)
    np.savetxt(tmp_path / "metric.txt", np.column_stack([r, string.N(r), string.L(r)]), "%.8f")
    case = {"energy": [1.1, 3], "j": [0.5, -2.5]}
    with pytest.warns(vs.AccuracyWarning, match="limit the phases"):
        found = vs.phase_shifts(vs.read_metric(tmp_path / "metric.txt"), **case)
    assert_phases(found, vs.phase_shifts(string, **case).phase_shift, tol=1e-3)
    assert_phases(
        vs.phase_shifts(vs.from_functions(string.N, string.L), **case),
        vs.phase_shifts(string, **case).phase_shift,
        1e-11,
    )


@pytest.mark.parametrize(
    ("background", "arguments", "message"),
    [
        (FLAT, {"energy": [2, 0.9]}, "not above the continuum's edge at 1,"),
        (FLAT, {"omega": 0.5}, "A trap confines"),
        (FLAT, {"scalar": {"linear": 0.1}}, "short range"),
        (FLAT, {"field": 0.1}, "uniform field"),
        (FLAT, {"kz": 1}, "one channel only"),
        (FLAT, {"wall": 3}, "outer wall"),
        (FLAT, {"vector": {"coulomb": -0.1}}, "falls as a power"),
        (regular_core(), {}, "falls as a power"),
        (FLAT, {"vector": "sqrt(3 - r)"}, "beyond r = 3"),
        (FLAT, {"method": "galerkin"}, "one of pruefer, second_order"),
        (FLAT, {"j": 1}, "half an odd"),
        (FLAT, {"flx": 1}, "Did you mean 'flux'"),
    ],
)
def test_a_problem_without_a_free_wave_is_refused_with_the_cause(background, arguments, message):
    with pytest.raises(vs.InputError, match=message):
        vs.phase_shifts(background, **{"energy": 1.5} | arguments)


@pytest.mark.filterwarnings("ignore::vortex_spectra.AccuracyWarning")
@pytest.mark.parametrize(("beta", "winding"), [(100, 2), (0.05, 3), (2.592958748, 3)])
def test_the_rounding_of_a_solved_string_is_not_taken_for_a_tail(beta, winding):
    string = vs.vortex(beta, 0, winding)
    found = vs.phase_shifts(string, energy=20.5, mass=0, yukawa=-20, j=1000.5)
    assert_phases(found, 0, column="core_phase", tol=1e-6)


def test_a_formula_does_not_shorten_the_tail_of_the_string():
    """This one has died out long before the wall, so it may change nothing."""
    string, case = vs.vortex(7, 0.17, 2), {"mass": 0.05, "energy": 5, "inner_wall": 4}
    plain, other = (vs.phase_shifts(string, **case, tensor=x) for x in (None, "exp(-20*r)"))
    assert abs(plain.phase_shift[0] - other.phase_shift[0]) < 1e-11


@pytest.mark.filterwarnings("ignore::vortex_spectra.errors.AccuracyWarning")
def test_a_formula_does_not_hide_the_higgs_tail_from_a_wave_that_turns_in_it():
    string, case = vortex(0.05, 1.98), {"mass": 1, "yukawa": 18, "j": [21.5, 23.5, 25.5]}
    case["energy"] = string.a * np.hypot(19, 0.8)
    plain, other = (vs.phase_shifts(string, **case, tensor=x) for x in (None, "1e-20*exp(-r)"))
    assert ((plain.phase_shift - other.phase_shift).abs() < 1e-11).all()


def test_a_hard_cylinder_on_a_cone_reflects_as_in_geometric_optics():
    """At large p the backward cross-section is bR/2, per coordinate angle."""
    case = {"inner_wall": 5, "wall_kind": "dirichlet", "tol": 1e-6}
    found = vs.cross_section(vs.cone(b=0.8), energy=np.hypot(20, 1), angles=np.pi, **case)
    assert found.cross_section[0] == pytest.approx(2.0, abs=1e-3)


@pytest.mark.parametrize(
    ("case", "exact", "most"),
    [
        ({"energy": 1.5, "vector": "-1/(1+r^2)^2", "tol": 1e-4}, 2.94534, 3e-3),
        (
            {"energy": 4, "mass": 0, "vector": "0.02*(r-60)*exp(-(r-60)^2)", "tol": 1e-6},
            7.89574e-3,
            1e-6,
        ),
    ],
    ids=["power tail", "distant ring"],
)
def test_the_sum_over_waves_reaches_as_far_as_the_potential(case, exact, most):
    """The values are from a separate program."""
    (row,) = vs.cross_section(FLAT, angles=0, **case).itertuples()
    assert abs(row.cross_section - exact) <= row.error < most


@each_method
def test_a_negative_energy_scatters_beside_a_positive_one(method):
    found = vs.phase_shifts(FLAT, energy=[-1.5, 1.5], vector="0.5*(r<2)", method=method)
    assert found.phase_shift[0] == pytest.approx(1.2631759149, abs=1e-10)
    assert (
        found.phase_shift[1]
        == vs.phase_shifts(FLAT, energy=1.5, vector="0.5*(r<2)", method=method).phase_shift[0]
    )


def test_a_hole_has_the_cross_section_of_its_mirror_image():
    case = {"angles": [-2, 0.3], "flux": 0.3, "inner_wall": 0.5}
    hole = vs.cross_section(vs.cone(b=0.8), energy=-1.5, vector="exp(-r^2)", **case)
    mirror = vs.cross_section(vs.cone(b=0.8), energy=1.5, vector="-exp(-r^2)", s=-1, **case)
    np.testing.assert_allclose(hole.cross_section, mirror.cross_section, rtol=1e-9)


def test_a_constant_in_the_vector_potential_only_moves_the_energy():
    moved = vs.phase_shifts(FLAT, energy=[-1.1, 1.9], vector="0.4 - exp(-r^2)")
    assert_phases(
        moved, vs.phase_shifts(FLAT, energy=[-1.5, 1.5], vector="-exp(-r^2)").phase_shift, 1e-11
    )


def test_the_tol_that_a_refusal_advises_does():
    case = {"energy": 1.5, "vector": "-1/(1+r^2)^1.5"}
    with pytest.raises(vs.InputError, match="would do") as refusal:
        vs.phase_shifts(FLAT, **case)
    tol = float(re.search(r"A tol of (\S+) would", str(refusal.value))[1])
    assert vs.phase_shifts(FLAT, **case, tol=tol).error[0] <= tol < 1e-3
