import numpy as np
import pytest
from helpers import reference, vortex
from scipy.integrate import quad

import vortex_spectra as vs
from vortex_spectra.backgrounds.strings.critical import critical_coupling
from vortex_spectra.paper.vortex_checks import flux, virial_defect

CORNERS = [(1, 0.3, 1), (0.05, 0.3, 1), (100, 0.2, 1), (1, 1.1, 1), (0.5, 0.1, 5), (8, 0.1, 4)]


@pytest.mark.parametrize("row", reference("vortices"), ids=lambda row: str(row[1:4]))
def test_constants_meet_the_reference(row):
    string = vortex(row.beta, row.epsilon, row.winding)
    assert string.error <= 1e-10
    assert string.constraint_residual < 1e-10
    for name in ("a", "b", "c", "r_half", "tension"):
        # The reference is rounded to eleven decimals.
        assert abs(getattr(string, name) - getattr(row, name)) <= string.error + 5e-12


@pytest.mark.parametrize("row", reference("vortices")[-4:], ids=lambda row: str(row.beta))
def test_tuning_to_a_slope_finds_the_coupling(row):
    string = vs.vortex(row.beta, b=0.82)
    assert string.b == pytest.approx(0.82, abs=1e-13)
    assert string.epsilon == pytest.approx(row.epsilon, abs=1e-11)


@pytest.mark.parametrize(("epsilon", "winding"), [(0.1, 1), (0.95, 1), (0.2, 3), (0.19, 5)])
def test_the_bogomolny_vortex_is_exact(epsilon, winding):
    string = vs.vortex(2, epsilon, winding)
    found = [string.a, string.b, string.tension]
    assert found == pytest.approx([1, 1 - winding * epsilon, winding], abs=string.error)


def test_the_slope_on_the_axis_meets_the_certified_constant():
    # √2 times the constant of Lührmann, Palacios, Pusateri, Schlag and Shahshahani.
    assert vortex(2, 0).X(1e-6) / 1e-6 == pytest.approx(0.853177865964376, abs=1e-9)


@pytest.mark.parametrize("couplings", CORNERS, ids=str)
def test_the_integral_identities_hold(couplings):
    string = vortex(*couplings)
    _, epsilon, winding = couplings
    q = -string.state.grid.interpolate(string.state.unknowns[1], np.zeros(1))[0] / 2
    assert string.a**2 * string.b == pytest.approx(1 - 2 * epsilon * winding**2 * q, abs=1e-8)
    assert virial_defect(string) == pytest.approx(0, abs=1e-10)
    assert flux(string) == pytest.approx(1, abs=1e-9)


def test_the_profiles_are_those_of_the_constants():
    string = vortex(1, 0.3)
    assert string.X(string.r_half) == pytest.approx(0.5, abs=1e-12)
    assert [string.X(0), string.P(0), string.N(0), string.L(0)] == pytest.approx(
        [0, 1, 1, 0], abs=1e-11
    )
    assert string.L(500) == pytest.approx(500 * string.b + string.c, abs=1e-10)
    current = quad(
        lambda r: 2 * string.N(r) ** 2 * string.X(r) ** 2 * string.P(r) / string.L(r), 0, 40
    )
    assert string.a**2 * string.b == pytest.approx(1 - 0.3 * current[0], abs=1e-8)


@pytest.mark.parametrize(("beta", "epsilon", "limit"), [(1, 1.25, "1.21"), (2, 1.5, "about 1")])
def test_past_the_critical_coupling_no_string_exists(beta, epsilon, limit):
    with pytest.raises(vs.InputError, match=f"No conical string exists.*{limit}"):
        vs.vortex(beta, epsilon)


@pytest.mark.parametrize("winding", [1, 2])
def test_the_critical_coupling_is_exact_at_beta_2(winding):
    epsilon, error = critical_coupling(2, winding)
    assert abs(epsilon - 1 / winding) <= error < 1e-8


def test_the_critical_coupling_agrees_with_strings_much_nearer_to_it():
    slopes = np.array([0.008, 0.012, 0.018, 0.026])
    nearer = np.polyfit(slopes, [vs.vortex(1, b=b).epsilon for b in slopes], 3)[-1]
    epsilon, error = critical_coupling(1, 1)
    assert abs(epsilon - nearer) <= error < 1e-7


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"beta": -1, "epsilon": 0.1}, "beta must be positive"),
        ({"beta": 1}, "exactly one"),
        ({"beta": 1, "epsilon": 0.1, "b": 0.8}, "exactly one"),
        ({"beta": 1, "epsilon": float("nan")}, "finite"),
        ({"beta": 1, "b": 1.2}, "b must lie"),
        ({"beta": 1, "epsilon": 0.1, "winding": 1.5}, "whole number"),
    ],
)
def test_bad_couplings_are_refused(arguments, message):
    with pytest.raises(vs.InputError, match=message):
        vs.vortex(**arguments)
