"""Strings that spin or are dislocated, formulas that name the background, and `r_max`."""

import json
import warnings

import numpy as np
import pytest
from helpers import background_of, reference_cases, vortex
from scipy import integrate, optimize

import vortex_spectra as vs
from vortex_spectra.cli import main
from vortex_spectra.solvers.levels import METHODS

CONE, SPREAD = vs.cone(b=0.8), "0.3*(1 - P)"
BOSON = {"particle": "boson", "j": 1}
each_method = pytest.mark.parametrize("method", METHODS)


def string():
    return vortex(1, 0.3)


def assert_equal_levels(found, exact, doubt=0.0):
    assert len(found) == len(exact)
    assert (np.abs(found.energy - exact) <= found.error + doubt).all()
    assert found.error.max() < 1e-9


@each_method
@pytest.mark.parametrize("case", reference_cases("stationary"), ids=lambda x: str(x["arguments"]))
def test_the_levels_are_those_of_a_separate_program(case, method):
    found = vs.spectrum(background_of(case), **case["arguments"], method=method)
    assert_equal_levels(found, case["energies"], case["uncertainty"])


@pytest.mark.parametrize("sign", [1, -1])
def test_the_thin_line_has_the_static_closed_forms_with_another_flux(sign):
    branch, S, chi, kz = "positive" if sign > 0 else "negative", 0.1, 0.3, 0.6

    def roots(square):
        return [
            optimize.brentq(lambda E, n=n: E * E - square(E, n), sign, 9 * sign) for n in range(3)
        ]

    exact = roots(lambda E, n: 1 + kz**2 + 2 * n + abs(1 + S * E - chi * kz) / 0.8)
    case = {"omega": 0.5, "branch": branch, "rotation": S}
    assert_equal_levels(vs.spectrum(CONE, **BOSON, **case, kz=kz, dislocation=chi), exact, 1e-11)
    spread = case | {"rotation": "0.1*tanh(r)^2", "dislocation": "0.3*tanh(r)^2"}
    np.testing.assert_allclose(
        vs.spectrum(CONE, **BOSON, **spread, kz=kz).cone_energy, exact, 1e-10
    )
    exact = roots(lambda E, n: 1 + 2 * (n + 0.5 + (1.5 + S * E) / 0.8))
    assert_equal_levels(vs.spectrum(CONE, **case, j=1.5, s=-1), exact, 1e-11)


def test_a_fast_thin_line_is_followed_where_the_level_first_outruns_its_trial():
    level = vs.spectrum(CONE, omega=0.5, s=-1, rotation=3.0, levels=1)
    # E² = 2 + (1 + 2 S E)/b
    assert_equal_levels(level, [3.75 + (3.75**2 + 3.25) ** 0.5], 1e-13)


@pytest.mark.parametrize(
    "more", [{"omega": 0.5}, {"omega": 0, "scalar": "-0.9*exp(-r^2/9)", "levels": None}]
)
def test_a_bosons_rotation_is_a_charge_that_depends_on_the_energy(more):
    found = vs.spectrum(string(), **BOSON, **more, charge=0.2, rotation=SPREAD)
    static = [vs.spectrum(string(), **BOSON, **more, charge=0.2 - 0.3 * E) for E in found.energy]
    assert_equal_levels(found, [x.energy[n] for n, x in enumerate(static)], 2e-10)
    assert len(found) == len(static[-1]) > 0


@each_method
@pytest.mark.parametrize("case", [{"j": 1.5}, {"j": -0.5, "s": -1}])
def test_a_rigid_rotation_adds_its_rate_times_j_to_a_fermion_in_a_well(case, method):
    """This metric differs from a turning frame in g_zz, which only this case does not feel."""
    frame = vs.from_functions("sqrt(1 - 0.01*r^2)", "r/sqrt(1 - 0.01*r^2)", r_max=8)
    case = case | {"omega": 0, "scalar": {"quadratic": 0.5}, "wall": 8, "method": method}
    at_rest = vs.spectrum(vs.minkowski(), **case)
    for rotation in ("0.1*r^2/N^2", lambda r: 0.1 * r * r / (1 - 0.01 * r * r)):
        found = vs.spectrum(frame, **case, rotation=rotation)
        assert_equal_levels(found, at_rest.energy + 0.1 * case["j"], at_rest.error)
    assert found[["cone_energy", "shift"]].isna().all(axis=None) and np.isnan(frame.b)


def test_a_boost_along_the_string_mixes_rotation_and_dislocation():
    case, rapidity = BOSON | {"omega": 0, "scalar": {"linear": 0.4}, "xi": 0.4, "levels": 1}, 0.5
    boost = np.array(
        [[np.cosh(rapidity), np.sinh(rapidity)], [np.sinh(rapidity), np.cosh(rapidity)]]
    )

    def level(kz, S, chi):
        return vs.spectrum(
            string(), **case, kz=kz, rotation=f"{S}*(1 - P)", dislocation=f"{chi}*(1 - P)"
        )

    E, kz = boost @ [level(0.3, 0.2, 0.4).energy[0], 0.3]
    assert_equal_levels(level(kz, *boost @ [0.2, 0.4]), [E], 2e-10)


@each_method
@pytest.mark.parametrize("j", [0, 2])
def test_half_a_sphere_has_the_odd_harmonics(j, method):
    sphere = vs.from_functions("1", "sin(r)", r_max=np.pi / 2)
    found = vs.spectrum(sphere, particle="boson", omega=0, j=j, wall=np.pi / 2, method=method)
    degree = j + 1 + 2 * np.arange(3)
    assert_equal_levels(found, np.sqrt(1 + degree * (degree + 1)), 1e-14)


@pytest.mark.parametrize(
    "case",
    [
        {"s": -1, "rotation": {"formula": "S*(1 - P)", "S": 0.3}},
        {"branch": "negative", "j": 1.5, "rotation": 0.2},
        {"s": -1, "rotation": 0.0},
        {"kz": 0.7, "rotation": 0.1, "dislocation": {"formula": "S*(1 - P)", "S": 0.4}},
        BOSON | {"kz": 0.4, "xi": 0.5, "rotation": {"formula": "0.3*tanh(r/S)^2", "S": 1.2}},
        BOSON | {"kz": 0.4, "rotation": 0.2, "dislocation": 0.3, "branch": "negative"},
        {"rotation": 0.2, "vector": {"formula": "S*dP/L", "S": 0.3}},
        {"rotation": 0.2, "scalar": {"formula": "S*tanh(r)", "S": 0.3}},
    ],
    ids=str,
)
def test_each_derivative_is_that_of_the_levels(case):
    case = {"omega": 0.5, "levels": 2} | case
    for name, given in case.items():
        if name in ("levels", "j", "s") or isinstance(given, str):
            continue
        column = f"dE_d{name}_S" if isinstance(given, dict) else f"dE_d{name}"

        def at(step, name=name, given=given):
            moved = given | {"S": given["S"] + step} if isinstance(given, dict) else given + step
            return vs.spectrum(string(), **case | {name: moved}).energy

        found = vs.spectrum(string(), **case, observables=column)
        np.testing.assert_allclose(found[column], (at(1e-4) - at(-1e-4)) / 2e-4, 1e-6, 1e-7)
        assert found[f"{column}_error"].max() < 1e-6


@pytest.mark.parametrize("case", [{"s": -1}, BOSON, {"branch": "negative"}], ids=str)
def test_the_states_are_orthonormal_in_the_conserved_product(case):
    case = case | {"omega": 0.5, "rotation": SPREAD}
    states = [vs.wavefunction(string(), **case, n=n) for n in (0, 1)]
    products = [[vs.matrix_element(x, y, "1")[0] for x in states] for y in states]
    np.testing.assert_allclose(products, np.eye(2), atol=1e-8)
    r = np.linspace(1e-9, 16, 4001)
    assert integrate.simpson(states[1].density(r), r) == pytest.approx(1, abs=1e-7)
    radius = vs.spectrum(string(), **case, observables="mean_radius").mean_radius[1]
    assert states[1].mean_radius == pytest.approx(radius, abs=1e-6)


def test_a_dislocated_state_solves_the_unturned_equation():
    state = vs.wavefunction(string(), omega=0.5, kz=0.7, dislocation="0.8*tanh(r)^2", n=1)
    r, h = 0.9, 1e-4
    N, L, chi = string().N(r), string().L(r), 0.8 * np.tanh(r) ** 2
    w, tau = (0.5 - 0.7 * chi) / L, N * 0.4 * np.tanh(r) / np.cosh(r) ** 2 / L
    B = np.array([[0.5 * r - w, 0.7 / N - tau], [0.7 / N + tau, 0.5 * r + w]])
    slope = (state.U(r + h) - state.U(r - h)) / (2 * h)
    np.testing.assert_allclose(
        slope, -B @ state.U(r) + (state.energy / N + 1) * state.V(r), atol=1e-6
    )


def test_a_wave_feels_the_rotation_as_a_flux_or_a_charge():
    energies, case = [-1.7, 1.5, 2.0], {"angles": [1.0, 2.5]}
    thin = vs.cross_section(vs.minkowski(), energy=energies, rotation=0.15, **case)
    flux, p = 0.15 * thin.energy, np.sqrt(thin.energy**2 - 1)
    bohm = np.sin(np.pi * flux) ** 2 / (2 * np.pi * p * np.sin(thin.angle / 2) ** 2)
    np.testing.assert_allclose(thin.cross_section, bohm, 1e-8)
    spread = vs.phase_shifts(string(), **BOSON, energy=energies, rotation=SPREAD)
    for wave in spread.itertuples():
        static = vs.phase_shifts(string(), **BOSON, energy=wave.energy, charge=-0.3 * wave.energy)
        assert wave.phase_shift == pytest.approx(static.phase_shift[0], abs=1e-9)
        assert wave.cone_phase == pytest.approx(static.cone_phase[0], abs=1e-12)
    totals = vs.total_cross_section(
        string(), particle="boson", energy=1.5, rotation=SPREAD, tol=1e-9
    )
    static = vs.total_cross_section(string(), particle="boson", energy=1.5, charge=-0.45)
    assert totals.core[0] == pytest.approx(static.core[0], abs=1e-7)


def test_a_formula_names_the_background_unless_it_has_the_name_itself():
    case = {"omega": 0.5, "s": -1}
    named = vs.spectrum(string(), **case, scalar="0.4*X", tensor="-0.3*(1 - P)/L")
    declared = vs.spectrum(string(), **case, yukawa=0.4, charge=0.3)
    assert_equal_levels(named, declared.energy, declared.error)
    np.testing.assert_allclose(named.cone_energy, declared.cone_energy, 1e-10)
    own = vs.spectrum(string(), **case, scalar={"formula": "P*N/N", "P": 0.2})
    assert_equal_levels(own, vs.spectrum(string(), **case, scalar={"constant": 0.2}).energy, 1e-10)


def test_scans_and_flags_take_numbers_and_formulas(capsys):
    one = vs.spectrum(string(), omega=0.5, rotation=SPREAD).energy
    spread = vs.scan(
        string(), omega=0.5, rotation={"formula": "S*(1 - P)", "S": [0, 0.3]}, method="all"
    )
    np.testing.assert_allclose(spread.query("rotation_S == 0.3").energy, one, 1e-10)
    assert set(spread.solvers) == {3}
    thin = vs.scan(
        CONE,
        omega=0.5,
        s=-1,
        rotation={"from": 0, "to": 0.2, "count": 3},
        observables="dE_drotation",
    )
    assert len(vs.plot(thin, x="rotation", y="energy").axes[0].lines) == 3
    assert "rot" in vs.latex(thin)
    line = "levels --beta 1 --epsilon 0.3 --omega 0.5 --format json --rotation"
    for flags in (["S*(1 - P)", "--rotation-S", "0.3"], [SPREAD]):
        assert main([*line.split(), *flags]) == 0
        np.testing.assert_allclose(
            [x["energy"] for x in json.loads(capsys.readouterr().out)], one, 1e-10
        )
    assert main([*line.split(), "[0.1, 0.2]"]) == 0
    assert {x["rotation"] for x in json.loads(capsys.readouterr().out)} == {0.1, 0.2}
    sphere = {"kind": "formula", "L": "sin(r)", "r_max": np.pi / 2}
    found = vs.scan(sphere, particle="boson", omega=0, wall=[1, np.pi / 2], method="all")
    assert found.energy[3] == pytest.approx(3**0.5) and found.b.isna().all()
    assert vs.plot(found, x="wall").axes[0].lines[0].get_ydata()[0] == found.energy[0]


@pytest.mark.parametrize(
    "call",
    [
        lambda **x: vs.spectrum(vs.minkowski(), omega=0.5, **x),
        lambda **x: vs.wavefunction(vs.minkowski(), omega=0.5, **x),
        lambda **x: vs.scan(vs.minkowski(), omega=[0.5, 1], **x),
        lambda **x: vs.phase_shifts(vs.minkowski(), energy=[1.5, 2], j=[0.5, 1.5], **x),
        lambda **x: vs.scan(vs.minkowski(), energy=[1.5, 2], **x),
    ],
)
def test_closed_timelike_curves_are_named_once_unless_the_line_is_thin(call):
    radius = optimize.brentq(lambda r: 1.2 * np.tanh(2 * r) ** 2 - r, 0.6, 2)
    for given, count in (
        ({"rotation": "1.2*tanh(2*r)^2"}, 1),
        ({"rotation": 1.2}, 0),
        ({"rotation": "1.2*tanh(2*r)^2", "inner_wall": 1.3}, 0),
    ):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            call(**given)
        assert [f"r = {radius:.3g}" in str(x.message) for x in caught] == [True] * count


@pytest.mark.parametrize(
    ("case", "cause"),
    [
        ({"rotation": SPREAD, "kz": 0.3}, "different masses"),
        ({"dislocation": SPREAD}, "give kz"),
        ({"rotation": "0.1*r^2"}, "tend to a constant"),
        ({"rotation": "0.1*tanh(r)"}, "as r²"),
        ({"rotation": "0.1*(r > 1)"}, "no jump"),
        ({"rotation": "0.1/r"}, "finite on the axis"),
    ],
)
def test_what_does_not_fit_is_refused_with_its_cause(case, cause):
    with pytest.raises(vs.InputError, match=cause):
        vs.spectrum(string(), omega=0.5, **case)


def test_a_metric_that_ends_needs_a_wall_and_a_field_needs_a_string():
    sphere = vs.from_functions("1", "sin(r)", r_max=1.5)
    for call in (
        lambda: vs.spectrum(sphere, omega=1),
        lambda: vs.spectrum(sphere, omega=1, wall=1.6),
        lambda: vs.phase_shifts(sphere, energy=2),
        lambda: sphere.L(2),
    ):
        with pytest.raises(vs.InputError, match="r_max"):
            call()
    with pytest.raises(vs.InputError, match="gauge field"):
        vs.spectrum(sphere, omega=1, wall=1, scalar="P")
    assert vs.plot(sphere).axes[0].get_xlim()[1] <= 1.5


def test_every_j_is_sought_around_the_one_that_the_rotation_cancels():
    well = {"particle": "boson", "omega": 0, "scalar": "-0.5*exp(-r^2)", "levels": None}
    found = vs.spectrum(vs.minkowski(), **well, j="all", rotation=9.1)
    assert -9 in list(found.j)
