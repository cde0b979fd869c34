"""Slopes in the parameters of formulas, and matrix elements of awkward functions."""

import numpy as np
import pytest
from helpers import vortex

import vortex_spectra as vs

FLAT = vs.minkowski()


def as_function(text):
    return eval(f"lambda r, R: {text.replace('^', '**')}", vars(np).copy())


@pytest.mark.parametrize("form", [str, as_function], ids=["formula", "function"])
@pytest.mark.parametrize(
    ("text", "R", "step", "more"),
    [
        ("-2*exp(-(r-R)^2/0.25)", 100, 0.02, {"mass": 10, "field": 0.02}),
        ("-20*exp(-((r-R)/0.05)^2)", 10, 0.01, {"mass": 100, "j": 20.5}),
        ("-0.4/sqrt(r^2+R^2)", 1e-5, 1e-7, {}),
        ("-5e4*exp(-(r/R)^2)", 3e-5, 1e-7, {"mass": 1e5}),
        ("-0.3*cos(r+R)*exp(-r)", 32 * np.pi, 0.01, {"omega": 0.5}),
        ("-0.5*(1 < r < R)", 3, 0.01, {}),
        ("R*exp(-((r-1)/0.01)^2)", 0, 0.01, {"omega": 0.5, "branch": "negative"}),
    ],
)
def test_a_slope_is_the_difference_of_levels_for_any_size_and_width(form, text, R, step, more):
    def levels(value, **options):
        well = {"formula": form(text), "R": value}
        return vs.spectrum(FLAT, **{"omega": 0} | more, levels=1, vector=well, **options).iloc[0]

    found = levels(R, observables=["dE_dvector_R"])
    near, far = ((levels(R + h).energy - levels(R - h).energy) / (2 * h) for h in (step, 2 * step))
    assert found.dE_dvector_R == pytest.approx((4 * near - far) / 3, rel=1e-6)
    assert found.dE_dvector_R_error < 1e-5 * abs(found.dE_dvector_R)


@pytest.fixture(scope="module")
def ground():
    """Its density is r exp(-r²/2)."""
    return vs.wavefunction(FLAT, omega=0.5)


@pytest.mark.parametrize(
    ("text", "exact", "most"),
    [
        ("abs(r-1)^(-0.75)", 4.4870702204, 1e-3),
        ("r>11", np.exp(-60.5), 1e-20),
        ("r>2", np.exp(-2), 1e-9),
    ],
)
def test_an_element_of_an_awkward_function_lies_within_its_error(ground, text, exact, most):
    value, error = vs.matrix_element(ground, ground, text)
    assert abs(value - exact) <= error < most


@pytest.mark.parametrize(
    ("text", "cause"),
    [("1/abs(r-1)", "pole at r = 1"), ("exp(0.4*r^2)", "not known farther out"), ("1/r^2", "axis")],
)
def test_an_element_that_cannot_be_found_is_refused_with_its_cause(ground, text, cause):
    with pytest.raises(vs.InputError, match=cause):
        vs.matrix_element(ground, ground, text)


def test_an_element_between_opposite_spins_warns(ground):
    with pytest.warns(UserWarning, match="opposite spins"):
        value, _ = vs.matrix_element(ground, vs.wavefunction(FLAT, omega=0.5, s=-1), "1")
    assert value == pytest.approx(0.787, abs=1e-3)


@pytest.mark.filterwarnings("ignore::vortex_spectra.AccuracyWarning")
def test_an_elements_error_covers_that_of_a_rough_table(tmp_path):
    string, r = vortex(1, 0.3), np.linspace(0, 24, 200)
    np.savetxt(tmp_path / "metric.txt", np.column_stack([r, string.N(r), string.L(r)]), "%.5f")
    states = (
        vs.wavefunction(x, omega=0.5) for x in (vs.read_metric(tmp_path / "metric.txt"), string)
    )
    (rough, error), (exact, _) = (vs.matrix_element(x, x, "r^2") for x in states)
    assert 1e-8 < abs(rough - exact) < error


def test_the_first_channel_sets_the_sign_where_the_two_tie():
    for yukawa in np.linspace(3.5, 4.5, 9):
        assert vs.chiral_wavefunction(vortex(1, 0.3), yukawa=yukawa, n=1).U(0.05)[0] > 0
