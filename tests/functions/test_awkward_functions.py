"""Smooth functions that oscillate, lose digits or touch a limit. A refusal names the true cause."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import assert_within_error, vortex
from scipy.integrate import quad

import vortex_spectra as vs
from vortex_spectra.backgrounds.strings.collocation import newton

FLAT, CONE = vs.minkowski(), vs.cone(b=0.8)
TRAP = {"omega": 0.5, "levels": 1}


def assert_same_levels(levels, expected):
    assert_within_error(levels, expected.energy, expected.error)


@pytest.mark.parametrize(
    ("name", "formula"),
    [
        ("scalar", "0.1*cos(1/r)"),
        ("vector", "0.1*r*sin(1/r^2)"),
        ("tensor", "0.1*cos(1/r)/r"),
        ("scalar", "0.1*cos(1/r) + 0.1*cos(r)"),
    ],
)
def test_an_endless_oscillation_at_the_axis_is_refused_unless_a_wall_hides_it(name, formula):
    with pytest.raises(vs.InputError, match=f"{name} oscillates too fast .* near the axis"):
        vs.spectrum(FLAT, **TRAP, **{name: formula})
    tame = f"where(r > 0.09, {formula}, 0)"
    assert_same_levels(
        *(vs.spectrum(FLAT, **TRAP, inner_wall=0.1, **{name: x}) for x in (formula, tame))
    )


def test_a_metric_that_oscillates_at_the_axis_is_refused_for_that():
    with pytest.raises(vs.InputError, match=r"N oscillates too fast .* near the axis"):
        vs.spectrum(vs.from_functions("1 + 0.1*cos(1/r)", "r"), **TRAP)


def test_an_oscillation_that_dies_out_at_the_axis_is_solved():
    formulas = "0.1*r^3*sin(1/r)", "0.1*r^3*sin(1/r)*(r > 0.003)"
    assert_same_levels(*(vs.spectrum(FLAT, **TRAP, scalar=x) for x in formulas))


def test_a_matrix_element_of_an_oscillation_at_the_axis():
    # The ground state's density is r exp(-r²/2), and the integral is taken in x = 1/r.
    exact = quad(lambda x: np.exp(-0.5 / x**2) / x**3, 0.02, np.inf, weight="cos", wvar=1)[0]
    state = vs.wavefunction(FLAT, omega=0.5)
    value, error = vs.matrix_element(state, state, "cos(1/r)")
    assert abs(value - exact) <= error < 1e-6


def test_noise_at_the_axis_is_not_taken_for_an_oscillation():
    noisy = vs.spectrum(FLAT, **TRAP, scalar=lambda r: (1 - np.exp(-r)) / r * np.cos(r))
    assert_same_levels(noisy, vs.spectrum(FLAT, **TRAP, scalar="-expm1(-r)/r*cos(r)"))


@pytest.mark.parametrize(
    ("name", "formula", "more"),
    [
        ("rotation", "0.3*(1 - sin(r)/r)", {"s": -1}),
        ("rotation", "0.3*(1 - j0(r))", {"s": -1}),
        ("dislocation", "0.3*(1 - sin(r)/r)", {"kz": 0.5, "j": -0.5}),
    ],
)
def test_a_profile_with_an_oscillating_tail_has_no_jump_and_tends_to_its_mean(name, formula, more):
    levels = vs.spectrum(CONE, **TRAP, **more, **{name: formula})
    tame = f"0.3 + ({formula} - 0.3)*exp(-(r/30)^30)"
    assert_same_levels(levels, vs.spectrum(CONE, **TRAP, **more, **{name: tame}))
    thin_line = vs.spectrum(CONE, **TRAP, **more, **{name: 0.3})
    assert levels.cone_energy[0] == pytest.approx(thin_line.energy[0], rel=1e-10)


@pytest.mark.parametrize("name", ["rotation", "scalar"])
def test_a_function_that_loses_all_digits_at_the_axis_has_its_true_limit(name):
    factor = {"rotation": "0.3", "scalar": "0.3/r"}[name]
    noisy, stable = (f"{factor}*(1 - {x}/r^2)" for x in ("log(1 + r^2)", "log1p(r^2)"))
    case = TRAP | {"s": -1, "tol": 1e-7}
    levels, expected = (vs.spectrum(CONE, **case, **{name: x}) for x in (noisy, stable))
    assert abs(levels.energy[0] - expected.energy[0]) <= levels.error[0] + expected.error[0]


@pytest.mark.parametrize("height", [0.3, 1e-8])
def test_a_true_jump_is_refused_with_its_radius_unless_it_lies_behind_a_wall(height):
    rotation = f"0.1*tanh(r)^2 + {height}*(r > 2.5)"
    metric = vs.from_functions(f"1 + {height}*(r > 2.5)", "r")
    boson = TRAP | {"particle": "boson"}
    with pytest.raises(vs.InputError, match=r"rotation jumps at r = 2\.5\b"):
        vs.spectrum(FLAT, **TRAP, rotation=rotation)
    with pytest.raises(vs.InputError, match=r"no jump.* at r = 2\.5\b"):
        vs.spectrum(metric, **boson)
    assert_same_levels(*(vs.spectrum(x, **boson, wall=2) for x in (metric, FLAT)))
    profiles = rotation, "0.1*tanh(r)^2"
    assert_same_levels(*(vs.spectrum(FLAT, **TRAP, wall=2, rotation=x) for x in profiles))


@pytest.mark.parametrize("r_max", [np.pi - 1e-6, np.pi])
def test_a_boson_on_a_spindle_that_nearly_closes(r_max):
    spindle, order = vs.from_functions("1", "0.8*sin(r)", r_max), 1 / 0.8
    levels = vs.spectrum(spindle, particle="boson", omega=0, j=1, wall=np.pi - 1e-6, levels=2)
    assert_within_error(levels, [np.sqrt(1 + (order + n) * (order + n + 1)) for n in range(2)])


@pytest.mark.parametrize(
    ("N", "L", "end", "message"),
    [
        ("1", "0.8*sin(r)", np.pi, "L closes at the wall"),
        ("1", "r*(1 - r)", 1, "L closes at the wall"),
        ("sqrt(1 - r^2/2)", "r", np.sqrt(2), "N vanishes at the wall"),
    ],
)
def test_a_wall_on_a_zero_of_the_metric_is_refused(N, L, end, message):
    with pytest.raises(vs.InputError, match=message):
        vs.spectrum(vs.from_functions(N, L, end), omega=0, wall=end)


@pytest.mark.parametrize("field", ["P", "1 - X^2", "-dP"])
def test_a_root_of_a_field_that_rounding_carries_past_its_limit(field):
    formulas = f"0.3*sqrt({field})", f"where(r < 14, 0.3*sqrt(abs({field})), 0)"
    assert_same_levels(*(vs.spectrum(vortex(1, 0.3), **TRAP, scalar=x) for x in formulas))


@pytest.mark.parametrize("field", ["P", "1 - X"])
def test_a_wide_state_gets_the_error_that_such_a_root_magnifies(field):
    string = vortex(1, 0.3)
    grid = replace(string.state.grid, size=120, end=1.3 * string.cone_radius)
    twin = vs.Vortex(newton(string.state.on(grid), 1e-11), string.error, string.metric_error)
    case = {"omega": 0.005, "levels": 1, "scalar": f"0.3*sqrt({field})"}
    with pytest.warns(vs.AccuracyWarning):
        level, other = (vs.spectrum(x, **case).iloc[0] for x in (string, twin))
    assert abs(level.energy - other.energy) <= level.error < 1e-5
