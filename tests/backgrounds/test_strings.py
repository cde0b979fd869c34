"""Strings of several fields: exact reductions, an identity, and a separate program."""

import math
import pickle

import numpy as np
import pandas as pd
import pytest
from helpers import assert_within_error, background_of, reference_cases, vortex

import vortex_spectra as vs
from vortex_spectra.arrays import gauss_panels
from vortex_spectra.cli import main

CONSTANTS = ("a", "b", "c", "r_half", "tension")
ABELIAN = {"potential": "(X1^2 - 1)^2/4", "vacuum": [1], "windings": [1], "charges": [[1]]}
WITTEN = {"vacuum": [1, 0], "windings": [1, 0], "charges": [[1], [0]]}


def assert_same(string, other, shrunk=1.0, heavier=1.0):
    for name, factor in zip(CONSTANTS, (1, 1, shrunk, shrunk, heavier), strict=True):
        difference = getattr(string, name) - factor * getattr(other, name)
        assert abs(difference) <= string.error + other.error < 2e-10, name


@pytest.mark.parametrize("case", reference_cases("strings"), ids=lambda x: x["background"]["kind"])
def test_constants_and_levels_meet_the_reference(case):
    string = background_of(case)
    for name, value in case["constants"].items():
        assert abs(getattr(string, name) - value) <= string.error + case["uncertainty"], name
    assert string.error < 1e-10 > string.constraint_residual
    assert_within_error(vs.spectrum(string, **case["arguments"]), case["energies"], 2e-11)


@pytest.mark.parametrize("colours", [2, 7])
def test_equal_couplings_make_the_u_n_string_abelian(colours):
    assert_same(vs.un_string(colours=colours, beta=3, beta_2=3, g=1, epsilon=0.2), vortex(3, 0.2))


@pytest.mark.parametrize(("colours", "g"), [(2, 0.2), (3, 1.7), (10, 5)])
def test_the_bogomolny_point_is_exact_for_any_colours_and_g(colours, g):
    string = vs.un_string(colours=colours, beta=2, beta_2=2, g=g, epsilon=0.4)
    found = [string.a, *string.N([0.3, 2]), string.tension, string.b + 0.4]
    assert np.abs(np.array(found) - 1).max() <= string.error < 1e-10


def test_equal_triplets_make_the_su2_string_abelian():
    string = vs.su2_string(beta=3, beta_2=3, mixing=-1, ratio=1, epsilon=0.1, winding=2)
    assert_same(string, vortex(1, 0.2, 2), shrunk=0.5**0.5, heavier=2)


def test_the_magnetic_and_the_potential_energy_balance():
    """∫N²L (F - V) dr = 0, from the public profiles alone."""
    string = vs.un_string(colours=3, beta=1, beta_2=4, g=0.7, epsilon=0.3)
    r, dr = (x.ravel() for x in gauss_panels(np.linspace(0, 30, 61), 12))
    X, Y, *gauge = string.profiles.values()
    F = (
        sum(((A(1.0001 * r) - A(0.9999 * r)) / (2e-4 * r)) ** 2 for A in gauge)
        / 2
        / string.L(r) ** 2
    )
    V = ((X(r) ** 2 + Y(r) ** 2 - 3) ** 2 + 4 * 0.49 * 2 * (X(r) ** 2 - Y(r) ** 2 / 2) ** 2) / 12
    weights = dr * string.N(r) ** 2 * string.L(r)
    assert weights @ F == pytest.approx(weights @ V, rel=1e-7)


@pytest.mark.parametrize(("eta", "e"), [(1, 1), (30, 0.2), (0.05, 7)])
def test_a_model_in_other_units_is_the_same_string(eta, e):
    string = vs.field_string(
        potential=lambda X: e * e * (X**2 - eta**2) ** 2 / 4,
        vacuum=[eta],
        windings=[2],
        charges=[[e]],
        b=0.6,
    )
    assert string.c * e * eta == pytest.approx(vortex(1, winding=2, b=0.6).c, abs=1e-10)
    assert string.epsilon * eta**2 == pytest.approx(vortex(1, winding=2, b=0.6).epsilon, abs=1e-10)


@pytest.mark.parametrize("gravity", [{"epsilon": 0}, {"epsilon": 0.3}, {"b": 0.3}], ids=str)
@pytest.mark.parametrize(("mu2", "condenses"), [(2.6, True), (1.0, False)])
def test_a_condensate_forms_where_it_lowers_the_tension(gravity, mu2, condenses):
    formula = "(X1^2 - 1)^2 + 3 * X1^2 * X2^2 - mu2 * X2^2 + 2.5 * X2^4"
    string = vs.field_string(potential={"formula": formula, "mu2": mu2}, **WITTEN, **gravity)
    bare = vortex(4, **gravity)
    assert (string.profiles["X2"](0) > 0.1) == condenses
    assert string.tension < bare.tension - 1e-4 or abs(string.tension - bare.tension) < 1e-10


def test_every_fermion_lives_on_a_string_of_several_fields():
    kind = {"kind": "un_string", "beta": 2, "beta_2": 2, "g": [0.5, 2], "b": 0.82}
    modes = vs.scan(kind, yukawa=2, method="all")
    assert (modes.query("n == 0").energy < 1e-9).all()
    assert set(modes.g) == {0.5, 2}
    parts = vs.scan(kind | {"resolve": ["lapse", "both"]}, omega=0.5, s=-1, levels=1)
    assert list(parts["shift"].abs() > 1e-3) == [False, True] * 2
    own = vs.scan(vs.field_string(**ABELIAN, epsilon=0.3), omega=0.5, charge=0.5, yukawa=0.7)
    exact = vs.spectrum(vortex(1, 0.3), omega=0.5, charge=0.5, yukawa=0.7)
    assert_within_error(own, exact.energy, exact.error)


def test_the_command_saves_and_draws_every_profile(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    line = "vortex --kind un_string --beta 2 --beta-2 2 --g 0.5 --b 0.82 --save s.csv --plot s.png"
    assert main(line.split()) == 0
    assert "0.24892987" in capsys.readouterr().out
    assert list(pd.read_csv("s.csv")) == ["r", "N", "L", "X", "P", "X2", "A1", "A2"]
    assert vs.read_metric("s.csv").b == pytest.approx(0.82, abs=1e-9)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"charges": [[0]]}, "global string"),
        ({"charges": [[]]}, "global"),
        (
            WITTEN
            | {"vacuum": [1, 1], "charges": [[1], [1]], "potential": "(X1^2-1)^2 + (X2^2-1)^2"},
            "global",
        ),
        ({"potential": "(X1^2 - 1)^2 + 0.1"}, "cosmological constant"),
        ({"potential": "-(X1^2 - 1)^2"}, "unstable"),
        ({"potential": "(X1^2 - 1)^2 * (X1^2 - 0.2)"}, "vacuum is false"),
        ({"potential": "(X1^2 - 1)^4"}, "a scalar is massless"),
        ({"charges": [[1, 0]]}, "gauge field is massless"),
        ({"vacuum": [0.9]}, "no extremum"),
        ({"windings": [0]}, r"windings\[0\]"),
        ({"windings": [1, 0]}, "for each scalar"),
        ({"potential": "(X^2 - 1)^2"}, "unknown name 'X'"),
        ({"potential": lambda X: (abs(X) ** 2 - 1) ** 2}, "not an analytic"),
        ({"potential": lambda X: math.log(X) ** 2}, "must take a complex array"),
        ({"epsilon": 1.3}, "critical epsilon of about 1.21"),
    ],
)
def test_a_model_without_a_conical_string_is_refused_with_the_cause(changes, message):
    with pytest.raises(vs.InputError, match=message):
        vs.field_string(**ABELIAN | {"epsilon": 0.1} | changes)


def test_a_named_model_is_refused_likewise():
    with pytest.raises(vs.InputError, match="unstable"):
        vs.su2_string(beta=1, beta_2=1, mixing=1.5, epsilon=0.1)
    with pytest.raises(vs.InputError, match="critical epsilon of about 1"):
        vs.un_string(beta=2, beta_2=2, g=0.5, epsilon=1.01)


@pytest.mark.parametrize(
    "make",
    [
        lambda: vs.vortex(1, 0.3),
        lambda: vs.su2_string(beta=1, beta_2=1, epsilon=0.1),
        lambda: vs.un_string(beta=1, beta_2=1, g=2, epsilon=0.1),
        lambda: vs.field_string(
            potential="(X1**2 - 1)**2", vacuum=[1], windings=[1], charges=[[1]], b=0.9
        ),
    ],
)
def test_a_string_and_its_states_can_go_to_another_process(make):
    string = make()
    state = vs.wavefunction(string, omega=0.5, scalar="exp(-r)")
    twin, copy = pickle.loads(pickle.dumps((string, state)))
    assert (twin.L(2), twin.X(1), copy.U(1)) == (string.L(2), string.X(1), state.U(1))


TWO_FIELDS = {"windings": [1, 0], "charges": [[1], [0]], "epsilon": 0}
MIXED = {"beta": 2, "beta_2": 20, "mixing": 5.6, "ratio": 0.2, "winding": 2}


@pytest.mark.parametrize(
    ("call", "arguments", "tension"),
    [
        (vs.su2_string, MIXED | {"epsilon": 0}, 2.0388196453),
        (vs.su2_string, MIXED | {"epsilon": 0.05}, 2.0359979013),
        (
            vs.su2_string,
            MIXED | {"beta": 0.5, "mixing": 2.8, "ratio": 0.3, "winding": 3, "epsilon": 0},
            2.2412644131,
        ),
        (
            vs.field_string,
            TWO_FIELDS
            | {
                "potential": "(X1^2-1)^2 + 2.5*(X2^2-0.09)^2 + 2.6*(X1^2-1)*(X2^2-0.09)",
                "vacuum": [1, 0.3],
            },
            0.9870571403,
        ),
        (
            vs.field_string,
            TWO_FIELDS
            | {
                "potential": "(X1^2-1)^2 + 3*X1^2*X2^2 - 2.6*X2^2 + 1.2*X2^3 + 3.5*X2^4",
                "vacuum": [1, 0],
            },
            1.0571111853,
        ),
    ],
)
def test_a_string_is_the_one_of_least_tension(call, arguments, tension):
    """The tensions are from a separate program."""
    assert call(**arguments).tension == pytest.approx(tension, abs=1e-9)


def test_a_descent_that_does_not_settle_is_told(monkeypatch):
    monkeypatch.setattr("vortex_spectra.backgrounds.strings.relaxation.MAX_STEPS", 1)
    with pytest.warns(vs.AccuracyWarning, match="cannot tell"):
        vs.su2_string(beta=1, beta_2=1, epsilon=0)


def test_a_bessel_function_may_stand_in_a_potential():
    model = {"vacuum": [1, 0]} | TWO_FIELDS
    series = "+".join(f"(X1^{2 * k} - 1)/{4**k * math.factorial(k) ** 2}" for k in range(1, 10))
    found, exact = (
        vs.field_string(potential=f"({x})^2 + X2^2", **model) for x in ("i0(X1) - i0(1)", series)
    )
    assert found.tension == pytest.approx(exact.tension, abs=1e-10)


def test_a_potential_that_is_undefined_in_the_vacuum_is_said_to_be():
    with pytest.raises(vs.InputError, match=r"undefined in the vacuum \(1, 0\)"):
        vs.field_string(potential="(X1^2-1)^2 + X2^2 + X2^4*log(X2^2)", vacuum=[1, 0], **TWO_FIELDS)


def test_the_gauge_profile_rises_to_the_winding():
    string = vs.vortex(1, 0.1, 3)
    r = np.array([0, 1, 2, 30])
    np.testing.assert_allclose(string.profiles["A1"](r), 3 * (1 - string.P(r)), atol=1e-10)
