"""Spin zero, against closed forms and a separate program."""

import warnings
from itertools import combinations

import numpy as np
import pytest
from helpers import ROOT, assert_within_error, background_of, each_method, reference_cases, vortex
from scipy.optimize import brentq
from scipy.special import ive, jv, kve, yv

import vortex_spectra as vs
from vortex_spectra.arrays import gauss_panels
from vortex_spectra.cli import main
from vortex_spectra.studies.config.model import Study

BOSON = {"particle": "boson"}
FLAT, CONE, N = vs.minkowski(), vs.cone(b=0.8), np.arange(3)
each_wave_method = pytest.mark.parametrize("method", ["pruefer", "second_order"])


def roots(function, low, high):
    x = np.linspace(low, high, 2000)
    cells = np.flatnonzero(np.diff(np.sign(function(x))))
    return np.array([brentq(function, x[i], x[i + 1], xtol=1e-15) for i in cells])


@each_method
@pytest.mark.parametrize("case", reference_cases("bosons"), ids=lambda x: str(x["arguments"])[21:])
def test_levels_meet_the_reference(case, method):
    found = vs.spectrum(background_of(case), **case["arguments"], method=method)
    assert_within_error(found, case["energies"], case["uncertainty"])


@each_wave_method
@pytest.mark.parametrize("case", reference_cases("boson_phases"), ids=lambda x: str(x["arguments"]))
def test_phases_meet_the_reference(case, method):
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        found = vs.phase_shifts(
            background_of(case), energy=case["energy"], **case["arguments"], method=method
        ).iloc[0]
    assert abs(found.phase_shift - case["phase_shift"]) <= 1e-10
    assert found.cone_phase == pytest.approx(case["cone_phase"], abs=1e-11)
    assert (found.error > 1e-10) == bool(said) == ("yukawa" in case["arguments"])


@each_wave_method
@pytest.mark.parametrize("case", reference_cases("boson_cross_sections"), ids=["charged"])
def test_cross_sections_meet_the_reference(case, method):
    more = {name: case[name] for name in ("energy", "angles")} | case["arguments"]
    found = vs.cross_section(background_of(case), **more, method=method)
    assert list(found.cross_section) == pytest.approx(case["cross_section"], abs=1e-6)


@each_method
@pytest.mark.parametrize(("j", "flux"), [(0, 0), (0, 1e-9), (0, -0.01), (2, 2), (-7, 0.3)])
@pytest.mark.parametrize(("mass", "trap", "kz"), [(1, 0.5, 0.7), (0.05, 1e3, 0), (20, 1e-4, None)])
def test_the_cone_has_its_closed_form(method, j, flux, mass, trap, kz):
    case = {"mass": mass, "omega": trap / mass, "j": j, "flux": flux, "kz": kz}
    found = vs.spectrum(CONE, **BOSON, **case, method=method)
    exact = np.sqrt(mass**2 + (kz or 0) ** 2 + 2 * trap * (2 * N + abs(j - flux) / 0.8))
    assert_within_error(found, exact)
    np.testing.assert_allclose(found.cone_energy, exact, rtol=2e-15)


@pytest.mark.parametrize(("j", "field", "omega"), [(2, 3, 0), (-1, 3, 0.5), (1, -0.2, 2)])
def test_the_closed_form_with_a_field_and_a_lapse_is_what_is_solved(j, field, omega):
    found = vs.spectrum(
        vs.cone(a=0.9, b=0.7), **BOSON, omega=omega, j=j, field=field, kz=1, flux=0.2
    )
    assert_within_error(found, found.cone_energy)


@each_method
@pytest.mark.parametrize(("j", "mass"), [(0, 0), (0, 1), (3, 1)])
def test_inside_a_wall_the_levels_are_zeros_of_bessels_function(method, j, mass):
    found = vs.spectrum(CONE, **BOSON, omega=0, mass=mass, j=j, wall=2, method=method)
    assert_within_error(
        found, np.hypot(mass, roots(lambda z: jv(j / 0.8, z), 1, 16)[:3] / 2), 1e-14
    )


@each_method
@pytest.mark.parametrize(("j", "scalar", "vector"), [(1, 0, -0.9), (0, -0.3, -0.3), (0, -0.4, 0.1)])
def test_coulombs_levels(method, j, scalar, vector):
    potentials = {"scalar": {"coulomb": scalar}, "vector": {"coulomb": vector}}
    found = vs.spectrum(FLAT, **BOSON, omega=0, j=j, **potentials, method=method)
    n = N + 0.5 + np.sqrt(j**2 + scalar**2 - vector**2)
    exact = (n * np.sqrt(n**2 + vector**2 - scalar**2) - scalar * vector) / (n**2 + vector**2)
    assert_within_error(found, exact, 1e-15)


@each_method
@pytest.mark.parametrize("branch", [1, -1])
def test_equal_traps_whose_squares_cancel(method, branch):
    potentials = {"scalar": {"quadratic": 0.3}, "vector": {"quadratic": 0.3 * branch}}
    side = "positive" if branch > 0 else "negative"
    found = vs.spectrum(FLAT, **BOSON, omega=0, **potentials, branch=side, method=method)
    exact = [
        brentq(lambda E, n=n: E * E - 1 - np.sqrt(0.6 * (E + 1)) * (4 * n + 2), 1, 9, xtol=1e-15)
        for n in N
    ]
    assert_within_error(found, branch * np.array(exact), 1e-14)


@each_method
def test_the_shape_mode_of_the_bogomolny_vortex(method):
    case = {"mass": 0, "omega": 0, "yukawa": 2**0.5, "levels": None, "j": "all", "method": method}
    found = vs.spectrum(vortex(2, 0), **BOSON, **case)
    assert list(found.j) == [0]
    assert found.energy[0] ** 2 / 2 == pytest.approx(0.777472812539, abs=1e-10)


def in_square_well(depth):
    """Return the levels of j = 0 in a well of radius 1, of both branches."""

    def mismatch(E):
        p, k = np.sqrt((E + depth) ** 2 - 1 + 0j), np.sqrt(1 - E * E)
        return (p * jv(1, p) * kve(0, k) - k * kve(1, k) * jv(0, p)).real

    return roots(mismatch, -1 + 1e-12, 1 - 1e-12)


@each_method
@pytest.mark.parametrize("depth", [1, 2.2])
def test_a_square_well_has_its_level_until_the_branches_meet(method, depth):
    well = {"omega": 0, "levels": None, "method": method}
    found = vs.spectrum(FLAT, **BOSON, **well, vector=f"-{depth} * (r < 1)")
    assert_within_error(found, in_square_well(depth)[-1:], 1e-13)


@pytest.mark.parametrize("flux", [0.3, -2.5])
def test_a_thin_flux_has_the_cross_sections_of_aharonov_and_bohm(flux):
    found = vs.cross_section(FLAT, **BOSON, energy=[1.25, -1.25], angles=[-3, 0.2, 1], flux=flux)
    exact = np.sin(np.pi * flux) ** 2 / np.sin(found.angle / 2) ** 2 / (2 * np.pi * 0.75)
    assert ((found.cross_section - exact).abs() <= found.error).all()
    total = vs.total_cross_section(FLAT, **BOSON, energy=1.25, flux=flux).iloc[0]
    assert abs(total.transport - 2 * np.sin(np.pi * flux) ** 2 / 0.75) <= total.transport_error


@each_wave_method
@pytest.mark.parametrize("mass", [0, 1, 20])
def test_a_hard_cylinder_has_bessels_phases_with_their_turns(method, mass):
    p = np.array([0.5, 1, 7])
    case = {"mass": mass, "energy": np.hypot(mass, p), "j": [0, -2], "inner_wall": 1.5, "tol": 1e-8}
    for j, found in vs.phase_shifts(CONE, **BOSON, **case, method=method).groupby("j"):
        z = np.linspace(0.01, 1, 400)[:, None] * 1.5 * p
        exact = -np.unwrap(np.arctan2(jv(abs(j) / 0.8, z), -yv(abs(j) / 0.8, z)), axis=0)[-1]
        assert ((found.core_phase - exact).abs() <= found.error).all()


@each_wave_method
def test_a_square_barrier_has_bessels_phase(method):
    found = vs.phase_shifts(FLAT, **BOSON, energy=1.25, vector="0.65 * (r < 2)", method=method)
    slope = 0.8 * ive(1, 1.6) / ive(0, 1.6) / 0.75
    exact = np.arctan((jv(1, 1.5) + slope * jv(0, 1.5)) / (yv(1, 1.5) + slope * yv(0, 1.5)))
    assert abs(found.phase_shift[0] - exact) <= found.error[0] <= 1e-10


COUPLED = {"omega": 0.5, "j": 1, "charge": 0.3, "yukawa": 0.4, "flux": 0.2, "field": 0.3, "kz": 0.6}
COUPLED |= {"mass": 1.1, "inner_wall": 0.2, "wall": 3.0}
POTENTIALS = {"scalar": "linear", "vector": "coulomb", "tensor": "quadratic"}


@pytest.mark.parametrize("branch", ["positive", "negative"])
@pytest.mark.parametrize("walls", [(), ("inner_wall", "wall")], ids=["walls", "open"])
def test_each_slope_is_the_difference_of_levels(branch, walls):
    values = {k: x for k, x in COUPLED.items() if k not in ("j", *walls)}
    values |= {f"{name}_{term}": 0.1 for name, term in POTENTIALS.items()}

    def levels(values, **more):
        case = {k: x for k, x in values.items() if k in COUPLED}
        case |= {name: {term: values[f"{name}_{term}"]} for name, term in POTENTIALS.items()}
        return vs.spectrum(vortex(1, 0.3), **BOSON, **case, j=1, branch=branch, levels=2, **more)

    found = levels(values, observables=[f"dE_d{name}" for name in values])
    for name, value in values.items():
        near, far = (
            (levels(values | {name: value + h}).energy - levels(values | {name: value - h}).energy)
            / (2 * h)
            for h in (5e-4, 1e-3)
        )
        np.testing.assert_allclose(found[f"dE_d{name}"], (4 * near - far) / 3, atol=2e-7)


def test_at_j_zero_the_levels_have_a_kink_in_the_flux_and_a_slope_beside_it():
    names = ["dE_dflux", "dE_dkz", "rms_radius", "entropy"]
    with pytest.warns(UserWarning, match="dE_dflux is NaN"):
        found = vs.spectrum(CONE, **BOSON, omega=0.5, levels=1, observables=names).iloc[0]
    assert abs(found.rms_radius - 2**0.5) <= found.rms_radius_error
    assert abs(found.entropy - 1 - np.log(1.6 * np.pi)) <= found.entropy_error
    assert found.dE_dkz == 0
    found = vs.spectrum(CONE, **BOSON, omega=0.5, flux=0.01, observables=names[:1])
    assert ((found.dE_dflux - 0.625 / found.energy).abs() <= found.dE_dflux_error).all()


def test_states_are_orthogonal_in_the_klein_gordon_product():
    string, case = (
        vortex(1, 0.3),
        {"omega": 0.5, "j": 1, "vector": {"coulomb": -0.4, "linear": 0.1}},
    )
    labels = [(0, "positive"), (2, "positive"), (0, "negative"), (1, "negative")]
    states = [vs.wavefunction(string, **BOSON, **case, n=n, branch=side) for n, side in labels]
    r, dr = (x.ravel() for x in gauss_panels(np.geomspace(1e-9, 14, 200), 12))
    vector = 0.1 * r - 0.4 / r
    for (n, _), state in zip(labels, states, strict=True):
        charge = np.sign(state.energy) * (state.energy - vector) * state.U(r) ** 2 / string.N(r)
        np.testing.assert_allclose(state.density(r), charge, atol=1e-12)
        assert charge @ dr == pytest.approx(1, abs=1e-7)
        assert np.count_nonzero(np.diff(np.sign(state.U(r[r < 8])))) == n
        assert vs.matrix_element(state, state, "1")[0] == pytest.approx(1, abs=1e-9)
    for a, b in combinations(states, 2):
        assert abs((a.energy + b.energy - 2 * vector) * a.U(r) * b.U(r) / string.N(r) @ dr) < 1e-7
        value, error = vs.matrix_element(a, b, "1")
        assert abs(value) <= error < 1e-8


def test_a_density_that_is_negative_somewhere_has_no_entropy():
    with pytest.warns(UserWarning, match="vector potential exceeds E"):
        vs.spectrum(FLAT, **BOSON, omega=1, j=1, vector={"coulomb": 0.8}, observables="entropy")


@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_no_level_depends_on_the_unit_of_length(unit):
    def levels(x):
        core = vs.regular_core(0.94, 0.72, 0.35 * x, 1.2 * x)
        vector = {"formula": "-0.5 * exp(-r / x) / x", "x": x}
        return x * vs.spectrum(core, **BOSON, mass=1 / x, omega=0.5 / x, vector=vector).energy

    np.testing.assert_allclose(levels(unit), levels(1), rtol=2e-10)


@each_method
def test_a_kink_and_a_table_serve_as_the_metric(method):
    pot = vs.from_functions("1", "min(r, 1 + 0.8 * (r - 1))")

    def mismatch(p):
        frame = [[Z(0, 1.25 * p) for Z in (jv, yv)], [Z(1, 1.25 * p) for Z in (jv, yv)]]
        (a, b), (c, d) = frame
        return (d * jv(0, p) - b * jv(1, p)) * jv(0, 3.25 * p) + (a * jv(1, p) - c * jv(0, p)) * yv(
            0, 3.25 * p
        )

    found = vs.spectrum(pot, **BOSON, omega=0, wall=3, method=method)
    assert_within_error(found, np.hypot(1, roots(mismatch, 0.1, 3.5)), 1e-14)
    table = vs.read_metric(ROOT / "config/examples/smooth_cone.txt")
    found = vs.spectrum(table, **BOSON, omega=0.5, j=1, tol=1e-5, method=method)
    exact = vs.spectrum(
        vs.from_functions("1 + 0.02 * tanh(r)^2", "0.8 * r + 0.2 * tanh(r)"),
        **BOSON,
        omega=0.5,
        j=1,
    )
    assert ((found.energy - exact.energy).abs() <= found.error).all()


@pytest.mark.parametrize(
    ("case", "cause"),
    [
        ({"s": 1}, "has no spin"),
        ({"axis": "regular"}, "no choice"),
        ({"j": 0.5}, "whole number for a boson"),
        ({"vector": {"coulomb": -0.01}}, "falls to the centre"),
        ({"vector": "-4 * (r < 1)"}, "branches .* have met"),
    ],
)
def test_what_a_boson_cannot_have_is_refused_with_the_cause(case, cause):
    with pytest.raises(vs.InputError, match=cause):
        vs.spectrum(FLAT, **BOSON, omega=0.5, **case)
    with pytest.raises(vs.InputError, match=cause):
        vs.phase_shifts(FLAT, **BOSON, energy=2, **case)
    with pytest.raises(vs.InputError, match=cause):
        vs.scan(FLAT, **BOSON, omega=0.5, **case)


def test_further_refusals():
    with pytest.raises(vs.InputError, match=r"ground level .* is E = 0"):
        vs.spectrum(FLAT, **BOSON, omega=0, mass=0, tensor={"linear": 1})
    with pytest.raises(vs.InputError, match="no jump"):
        vs.spectrum(vs.from_functions("1 + 0.1 * (r > 1)", "r"), **BOSON, omega=1)
    boson, fermion = (vs.wavefunction(FLAT, omega=1, **x) for x in (BOSON, {}))
    with pytest.raises(vs.InputError, match="has no V"):
        boson.V(1)
    with pytest.raises(vs.InputError, match="no overlap"):
        vs.matrix_element(boson, fermion, "1")


def test_a_scan_gives_each_particle_its_own_least_j():
    table = vs.scan(
        CONE, particle=["fermion", "boson"], omega=[1, 2], flux=0.2, levels=1, method="all"
    )
    assert sorted(zip(table.particle, table.j, strict=True))[1:3] == [
        ("boson", 0),
        ("fermion", 0.5),
    ]
    assert list(table.query("j == 0").energy ** 2) == pytest.approx([1.5, 2])
    assert [x.get_text() for x in vs.plot(table).legends[0].get_texts()] == ["fermion", "boson"]
    assert "s" not in vs.scan(CONE, **BOSON, energy=2, j=[0, 1])


@pytest.mark.parametrize("particle", ["boson", ["boson", "fermion"]])
def test_a_validated_study_is_valid_again(particle):
    given = {"background": {"kind": "minkowski"}, "oscillator": {"omega": 1, "particle": particle}}
    study = Study.model_validate(given).model_dump()
    assert Study.model_validate(study).model_dump() == study


def test_the_command_line_takes_a_boson(capsys, tmp_path):
    line = f"levels --kind minkowski --particle boson --omega 0.75 --densities {tmp_path / 'a.png'}"
    assert main(line.split()) == 0
    assert "2.0000000000" in capsys.readouterr().out
    line = "phases --kind cone --b 0.5 --particle boson --energy 2 --j 1"
    assert main(line.split()) == 0
    assert "-1.5707963268" in capsys.readouterr().out


def test_every_j_names_a_fall_to_the_centre_and_not_an_instability():
    pole = {"particle": "boson", "omega": 0, "mass_squared": "-1.5*exp(-r)/r^2"}
    with pytest.raises(vs.InputError, match="falls to the centre"):
        vs.spectrum(vs.minkowski(), **pole, j="all", levels=None)
