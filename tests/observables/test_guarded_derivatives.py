"""A derivative of E is that of the levels, whatever the formula does."""

import numpy as np
import pytest
from helpers import vortex
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq
from scipy.special import jv, jvp, kv, kvp

import vortex_spectra as vs

FLAT = vs.minkowski()


def ground(name, formula, p, derivative=True, **more):
    potential = {name: {"formula": formula, "p": p}}
    observables = [f"dE_d{name}_p"] if derivative else []
    row = vs.spectrum(FLAT, levels=1, observables=observables, **potential, **more).iloc[0]
    return (row[observables[0]], row[f"{observables[0]}_error"]) if derivative else row.energy


def square_well_level(R, j, vector, scalar, bracket):
    """Match a boson's Bessel function inside a flat well to its Macdonald function outside."""

    def mismatch(E):
        k, decay = np.sqrt((E - vector) ** 2 - (1 + scalar) ** 2), np.sqrt(1 - E**2)
        return k * jvp(j, k * R) * kv(j, decay * R) - decay * kvp(j, decay * R) * jv(j, k * R)

    return brentq(mismatch, *bracket, xtol=1e-15)


@pytest.mark.parametrize(
    ("name", "depth", "R", "j", "branch"),
    [
        ("vector", -1.5, 1, 0, "positive"),
        ("scalar", -0.8, 3, 1, "positive"),
        ("scalar", -0.8, 3, 1, "negative"),
    ],
)
def test_a_bosons_square_well_follows_its_bessel_functions(name, depth, R, j, branch):
    case = (name, f"{depth}*(r < p)", R)
    boson = {"particle": "boson", "omega": 0, "j": j, "branch": branch}
    E, (found, error) = ground(*case, False, **boson), ground(*case, **boson)
    well = {"vector": 0, "scalar": 0, name: depth, "bracket": (E - 0.01, E + 0.01)}
    above, below = (square_well_level(R + h, j, **well) for h in (1e-5, -1e-5))
    assert found == pytest.approx((above - below) / 2e-5, abs=1e-8)
    assert error < 1e-8


def test_a_jump_that_no_comparison_marks_is_found():
    value, error = ground("vector", "-0.2*arctan(1/(r - p))", 1.3, omega=0.5)
    assert value == pytest.approx(0.18821, abs=1e-5)
    assert error < 1e-4


def test_a_kink_of_the_level_has_no_derivative():
    with pytest.warns(UserWarning, match="two sides disagree"):
        value, _ = ground("vector", "-abs(p)*exp(-r^2)", 0, omega=0.5)
    assert np.isnan(value)


SHAPES = {
    "step": "(r < p)",
    "step without a comparison": "arctan(1/(r - p))",
    "shell": "(p < r < 2*p)",
    "kink": "exp(-abs(r - p))",
    "pole on the axis": "0.3*exp(-p*r)/r",
    "pole just behind the axis": "0.2/(r + p/20)",
}


@pytest.mark.parametrize("particle", ["fermion", "boson"])
@settings(max_examples=12)
@given(
    shape=st.sampled_from(sorted(SHAPES)),
    name=st.sampled_from(["scalar", "vector", "tensor"]),
    branch=st.sampled_from(["positive", "negative"]),
    strength=st.sampled_from([-0.4, -0.15, 0.3]),
    p=st.floats(0.6, 2.5),
)
def test_a_derivative_agrees_with_differences_of_levels(particle, shape, name, branch, strength, p):
    more = {"particle": particle, "omega": 0.5, "branch": branch}
    more["j"] = 1 if particle == "boson" else 1.5
    formula = f"{strength}*{SHAPES[shape]}"
    value, error = ground(name, formula, p, **more)
    E = {k: ground(name, formula, p + k * 0.004, False, **more) for k in (-2, -1, 1, 2)}
    difference = (8 * (E[1] - E[-1]) - (E[2] - E[-2])) / (12 * 0.004)
    assert abs(value - difference) <= error + 1e-7
    assert error < 1e-4


@settings(max_examples=16)
@given(
    shape=st.sampled_from(sorted(SHAPES)),
    branch=st.sampled_from(["positive", "negative"]),
    strength=st.sampled_from([-0.4, 0.3]),
    p=st.floats(0.6, 2.5),
    xi=st.floats(-1, 3),
    j=st.sampled_from([0, 1]),
)
def test_a_bosons_own_derivatives_agree_with_differences(shape, branch, strength, p, xi, j):
    def level(p, xi, observables=()):
        potential = {"formula": f"{strength}*{SHAPES[shape]}", "p": p}
        case = {"particle": "boson", "omega": 0.5, "mass": 1.5, "j": j, "branch": branch}
        case |= {"xi": xi, "mass_squared": potential, "levels": 1, "observables": observables}
        return vs.spectrum(vortex(1, 0.3), **case).iloc[0]

    found = level(p, xi, ["dE_dmass_squared_p", "dE_dxi"])
    for name, (dp, dxi) in (("dE_dmass_squared_p", (0.004, 0)), ("dE_dxi", (0, 0.004))):
        E = {k: level(p + k * dp, xi + k * dxi).energy for k in (-2, -1, 1, 2)}
        difference = (8 * (E[1] - E[-1]) - (E[2] - E[-2])) / (12 * 0.004)
        assert abs(found[name] - difference) <= found[f"{name}_error"] + 1e-7
        assert found[f"{name}_error"] < 1e-4
