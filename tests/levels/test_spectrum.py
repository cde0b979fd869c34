import sys
import warnings

import numpy as np
import pytest
from helpers import METHODS, each_method, reference, regular_core, run, vortex

import vortex_spectra as vs
from vortex_spectra.beyond.questions.limits import strong_limit
from vortex_spectra.beyond.questions.mechanism import first_order_energy
from vortex_spectra.paper.residuals import matching_residual
from vortex_spectra.particles.oscillator import Oscillator
from vortex_spectra.solvers.extent import find_window


@each_method
@pytest.mark.parametrize("row", reference("levels"), ids=lambda row: str(row.Index))
def test_levels_meet_the_reference_within_their_error(row, method):
    solved = row.background == "vortex"
    background = vortex(row.beta, row.epsilon, row.winding) if solved else regular_core()
    oscillator = {name: getattr(row, name) for name in ("mass", "omega", "j", "s", "branch")}
    level = vs.spectrum(background, **oscillator, levels=row.n + 1, method=method).iloc[-1]
    assert abs(level.energy - row.energy) <= level.error + row.uncertainty
    assert level.error <= 1e-10 * abs(row.energy)


def test_the_columns_are_the_documented_ones():
    string = vortex(1, 0.3)
    levels = vs.spectrum(string, omega=0.5, branch="negative")
    assert list(levels) == [
        "n",
        "energy",
        "energy_normalized",
        "cone_energy_normalized",
        "cone_energy",
        "shift",
        "error",
    ]
    assert list(levels.n) == [0, 1, 2]
    np.testing.assert_allclose(levels.cone_energy, -string.a * np.sqrt([3, 5, 7]))
    np.testing.assert_allclose(levels.energy_normalized, levels.energy / string.a)
    np.testing.assert_allclose(levels["shift"], 1 - levels.energy / levels.cone_energy)


@each_method
def test_a_constant_lapse_mirrors_the_branches_less_the_threshold_state(method):
    up, down = (
        vs.spectrum(vortex(2, 0.3), omega=0.7, levels=4, branch=branch, method=method).energy
        for branch in ("positive", "negative")
    )
    assert up[0] == pytest.approx(1, abs=1e-10)
    np.testing.assert_allclose(up[1:], -down[:-1], rtol=2e-10)


def test_levels_depend_on_j_and_s_through_their_product():
    first, second = (vs.spectrum(regular_core(), omega=1, j=1.5 * s, s=-s) for s in (1, -1))
    assert first.equals(second)


@pytest.mark.parametrize("s", [1, -1])
def test_strong_confinement_sees_only_the_axis(s):
    string = vortex(1, 0.3)
    shifts = vs.spectrum(string, omega=1e7, s=s)["shift"]
    limits = [strong_limit(string.a, string.b, s / 2, n) for n in range(3)]
    np.testing.assert_allclose(shifts, limits, atol=2e-8)
    if s == 1:
        assert limits[0] == pytest.approx(0.009288, abs=5e-7)


def test_the_first_order_formula_gives_its_known_shift():
    string = vortex(1, 0.3)
    energy = first_order_energy(Oscillator(string, omega=0.5), order=12)
    assert 100 * (1 - energy / string.a) == pytest.approx(0.4182, abs=5e-5)


@pytest.mark.parametrize("component", "UV")
def test_each_wronskian_vanishes_at_a_level_and_not_beside_it(component):
    problem = Oscillator(regular_core(), omega=0.25)
    window, energy = (
        find_window(problem.system, 3),
        vs.spectrum(regular_core(), omega=0.25).energy[2],
    )
    assert abs(matching_residual(problem, window, component, energy)) < 1e-10
    assert abs(matching_residual(problem, window, component, energy + 0.01)) > 1e-3


def test_the_v_equation_is_refused_where_it_is_singular():
    problem = Oscillator(regular_core(), omega=0.25)
    with pytest.raises(vs.InputError, match="singular"):
        matching_residual(problem, find_window(problem.system, 1), "V", 0.963)


@pytest.mark.parametrize(
    "case",
    [
        {"mass": 20, "omega": 6e-5, "j": 2.5, "levels": 12},
        {"mass": 0.05, "omega": 0.05, "j": -17.5, "branch": "negative", "levels": 30},
        {"mass": 1.5, "omega": 0.007, "j": 20.5, "levels": 20},
    ],
    ids=["held by the core", "far from the axis", "two wells"],
)
def test_the_solvers_agree_on_hard_cases(case):
    string = vortex(0.1, winding=4, b=0.05)
    first, *others = (vs.spectrum(string, **case, method=method) for method in METHODS)
    for other in others:
        assert ((other.energy - first.energy).abs() <= other.error + first.error).all()


@each_method
@pytest.mark.parametrize("tol", [1e-4, 1e-7, 1e-12])
def test_the_error_covers_the_truth_at_any_tolerance(method, tol):
    levels = vs.spectrum(vs.cone(a=0.9, b=0.37), omega=2, s=-1, levels=6, method=method, tol=tol)
    assert ((levels.energy - levels.cone_energy).abs() <= levels.error).all()
    assert (levels.error <= tol * levels.energy).all()


@each_method
def test_a_light_threshold_state_keeps_its_digits_beside_high_levels(method):
    case = {"mass": 0.05, "omega": 2e4, "j": 2.5, "levels": 30, "tol": 5e-13}
    ground = vs.spectrum(vs.cone(a=0.97, b=0.3), **case, method=method).iloc[0]
    assert abs(ground.energy - 0.97 * 0.05) <= ground.error


@pytest.mark.parametrize("method", METHODS[1:])
def test_a_narrow_ring_far_from_the_axis_has_its_turning_points_resolved(method):
    levels = vs.spectrum(vs.cone(a=1, b=1e-4), omega=1, levels=60, method=method)
    assert ((levels.energy - levels.cone_energy).abs() <= levels.error).all()


@each_method
def test_an_impossible_tolerance_is_an_error(method):
    with pytest.raises(vs.ConvergenceError, match=f"{method} solver missed tol"):
        vs.spectrum(vs.minkowski(), omega=1, method=method, tol=1e-17)


def test_a_tolerance_below_the_error_of_the_vortex_is_an_error():
    with pytest.raises(vs.ConvergenceError, match="background's own error"):
        vs.spectrum(vortex(100, b=0.05), omega=1, tol=1e-12)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"omega": -1}, "omega must be zero or positive"),
        ({"levels": None}, "infinitely many"),
        ({"omega": 1e300}, "omega must lie"),
        ({"omega": "1"}, "must be a number"),
        ({"mass": float("inf")}, "finite"),
        ({"j": 1}, "half an odd integer.*set particle to"),
        ({"s": 0}, "s must be"),
        ({"levels": 0}, "levels must be"),
        ({"levels": 10**9}, "1 to 2,?000"),
        ({"branch": "up"}, "positive, negative"),
        ({"method": "shooting"}, "galerkin, pruefer"),
        ({"tol": -1}, "tol"),
        ({"background": "flat"}, "must be a background"),
    ],
)
def test_bad_arguments_are_refused(arguments, message):
    with pytest.raises(vs.InputError, match=message):
        vs.spectrum(**{"background": vs.minkowski(), "omega": 1} | arguments)


def test_an_array_without_axes_is_a_number():
    levels = vs.spectrum(
        vs.cone(a=np.array(1.0), b=np.array(0.5)), omega=np.array(0.5), levels=np.array(2)
    )
    np.testing.assert_allclose(levels.energy, [1, 3**0.5], rtol=1e-10)


@pytest.mark.parametrize("method", METHODS[1:])
@pytest.mark.parametrize(("constant", "value"), [("DECAY", 5.0), ("AXIS_ERROR", 1e-4)])
def test_a_window_that_is_too_short_shows_in_the_error(monkeypatch, method, constant, value):
    monkeypatch.setattr(f"vortex_spectra.solvers.extent.{constant}", value)
    if constant == "DECAY":
        monkeypatch.setattr("vortex_spectra.solvers.window.DECAY", value)
    exact = [
        row.energy for row in reference("levels") if row.background != "vortex" and row.energy > 0
    ]
    levels = vs.spectrum(regular_core(), omega=0.25, method=method)
    assert ((levels.energy - exact).abs() <= levels.error + 1e-13).all()


def test_the_library_loads_neither_snakemake_nor_matplotlib():
    code = (
        "import sys, vortex_spectra as vs;"
        "[getattr(vs, name) for name in vs.__all__ if name != 'plot'];"
        "print({'snakemake', 'matplotlib'} & set(sys.modules))"
    )
    assert run([sys.executable, "-c", code]).strip() == "set()"


def test_a_basis_does_not_miss_the_level_that_the_lapse_binds_in_the_core():
    """The oscillator's own well lies at r = 70, and has its lowest level at 13.9639."""
    case = {"mass": 11.6862, "omega": 0.00264745, "j": -20.5, "levels": 1}
    string = vortex(0.115118, 0.4829026518, 5)
    found = [vs.spectrum(string, **case, method=x).energy[0] for x in ("galerkin", "pruefer")]
    assert found[0] == pytest.approx(found[1], rel=1e-10)
    assert found[0] < 13.95


def test_a_level_too_shallow_to_be_returned_is_named():
    well = {"particle": "boson", "omega": 0, "levels": None}
    with pytest.warns(UserWarning, match="A level lies within 1e-6 of the continuum"):
        assert vs.spectrum(vs.minkowski(), **well, mass_squared="-0.25*exp(-r^2)").empty
    with warnings.catch_warnings(action="error"):
        assert vs.spectrum(vs.minkowski(), **well, mass_squared="0.25*exp(-r^2)").empty


@pytest.mark.parametrize("levels", [1, 2, 4])
def test_a_degenerate_level_has_no_spin_unless_that_is_conserved(levels):
    landau = {"omega": 0, "field": 1, "j": -0.5, "levels": levels}
    with pytest.warns(UserWarning, match="spin is NaN where a level is degenerate"):
        assert vs.spectrum(vs.minkowski(), **landau, kz=0.5).spin.isna().all()
    assert list(vs.spectrum(vs.minkowski(), **landau, kz=0).spin.abs()) == pytest.approx(
        [1] * levels
    )
    assert vs.spectrum(vs.minkowski(), **landau | {"omega": 0.1}, kz=0.5).spin.notna().all()


@pytest.mark.parametrize("method", ["galerkin", "second_order"])
def test_the_slower_solvers_stop_at_500_levels(method):
    with pytest.raises(vs.ConvergenceError, match="at most 500 levels"):
        vs.spectrum(vs.minkowski(), omega=0.5, levels=501, method=method)
