"""Each column that is derived from the levels, by a route that the product does not take."""

import numpy as np
import pandas as pd
import pytest
from helpers import assert_within_error, regular_core, vortex

import vortex_spectra as vs
from vortex_spectra.cli import main

POTENTIALS = [
    {"vector": {"coulomb": -0.3}},
    {"vector": {"coulomb": -0.48}, "j": -0.5},
    {"vector": {"constant": 0.4, "coulomb": 0.2}, "omega": 0, "scalar": {"coulomb": -0.4}},
    {"vector": {"linear": 0.2}, "scalar": {"linear": 0.5}},
    {"vector": lambda r: 0.7 - 1.2 * np.exp(-r * r / 9), "omega": 0, "levels": 1},
    {"tensor": {"coulomb": 0.2, "quadratic": 0.1}},
]


@pytest.mark.parametrize("branch", ["positive", "negative"])
@pytest.mark.parametrize("more", [{}, {"scalar": {"linear": 0.2}}, {"kz": 0.6}], ids=str)
@pytest.mark.parametrize(
    "coupling", [{"charge": -0.3}, {"yukawa": 0.7}, {"flux": -0.2}, {"field": 0.4}], ids=str
)
def test_cone_energy_is_the_level_solved_on_that_cone(coupling, more, branch):
    string, case = vortex(1, 0.2, 2), {"omega": 0.5, "branch": branch} | more
    levels, mass = vs.spectrum(string, **case, **coupling), 1 + coupling.get("yukawa", 0)
    # On the ideal string the Higgs field is a mass, and the flux tube a line.
    flux = coupling.get("flux", 0) + 2 * coupling.get("charge", 0)
    ideal = {"mass": mass, "omega": 0.5 / mass, "flux": flux, "field": coupling.get("field", 0)}
    solved = vs.spectrum(vs.cone(a=string.a, b=string.b), **case | ideal)
    assert list(levels.cone_energy) == pytest.approx(list(solved.energy), abs=3e-10)
    assert list(levels["shift"]) == pytest.approx(
        list(1 - levels.energy / solved.energy), abs=3e-10
    )
    assert list(levels.energy_normalized) == pytest.approx(list(levels.energy / string.a), 1e-15)


def negated(potential):
    if callable(potential):
        return lambda r: -potential(r)
    return {term: -factor for term, factor in potential.items()}


@pytest.mark.parametrize("case", POTENTIALS, ids=range(len(POTENTIALS)))
def test_the_negative_branch_is_the_positive_one_of_the_mirror_image(case):
    """B and the vector potential change sign, which the arguments can express by themselves."""
    case = {"omega": 0.5, "j": 1.5} | case
    case["vector"] = negated(case.get("vector", {}))
    tensor = {"linear": case["omega"]} | case.get("tensor", {})
    image = case | {"omega": 0, "tensor": negated(tensor), "vector": negated(case["vector"])}
    mirrored = vs.spectrum(regular_core(), **image, s=-1)
    found = vs.spectrum(regular_core(), **case, branch="negative")
    assert_within_error(found, -mirrored.energy, mirrored.error)
    assert list(found.n) == list(mirrored.n)
    assert list(found.cone_energy) == pytest.approx(list(-mirrored.cone_energy), abs=1e-9)


@pytest.mark.parametrize("branch", ["positive", "negative"])
def test_at_rest_spin_is_the_s_that_has_that_level(branch):
    case = {"omega": 0.5, "branch": branch}
    spins = {s: vs.spectrum(regular_core(), **case, s=s).energy for s in (1, -1)}
    for row in vs.spectrum(regular_core(), **case, kz=0, levels=4).itertuples():
        assert (spins[round(row.spin)] - row.energy).abs().min() < 1e-9


@pytest.mark.parametrize(
    ("line", "call", "arguments", "channels"),
    [
        ("levels --branch negative", vs.wavefunction, {"omega": 0.5, "branch": "negative"}, [""]),
        ("levels --kz 0.7", vs.wavefunction, {"omega": 0.5, "kz": 0.7}, ["_plus", "_minus"]),
        ("chiral --j 1", vs.chiral_wavefunction, {"yukawa": 4, "j": 1}, ["_right", "_left"]),
    ],
)
def test_a_table_of_states_equals_the_wave_functions(tmp_path, line, call, arguments, channels):
    fermion = "--omega 0.5" if "omega" in arguments else "--yukawa 4"
    words = f"{line} {fermion} --beta 1 --epsilon 0.3 --levels 2 --wavefunctions".split()
    assert main([*words, str(tmp_path / "states.csv")]) == 0
    for n, rows in pd.read_csv(tmp_path / "states.csv").groupby("n"):
        wave = call(vortex(1, 0.3), **arguments, n=n)
        for name in "UV":
            stored = rows[[name + channel for channel in channels]].to_numpy().T
            np.testing.assert_allclose(
                stored, np.atleast_2d(getattr(wave, name)(rows.r)), atol=1e-7
            )
        np.testing.assert_allclose(rows.density, wave.density(rows.r), atol=1e-7)
        assert np.trapezoid(rows.r * rows.density, rows.r) == pytest.approx(wave.mean_radius, 1e-3)


def test_a_printed_table_shows_the_main_results(monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    heading = str(vs.spectrum(vortex(1, 0.3), omega=0.5)).splitlines()[0].split()
    assert {"n", "energy", "cone_energy", "shift", "error"} <= set(heading)


def test_the_error_of_a_shift_is_relative():
    table = vs.scan(vortex(1, 0.3), mass=20, omega=0.5)
    assert (table.shift_error * table.cone_energy / table.error).between(1, 3).all()


@pytest.mark.parametrize("errors", [(1e-7, 0), (0, 1e-7)], ids=["X", "P"])
def test_a_chiral_level_inherits_the_errors_of_the_fields(errors):
    string = vortex(1, 0.3).replaced(field_errors=errors)
    assert (vs.chiral_spectrum(string, yukawa=4, j=1, tol=1e-5).error > 1e-8).all()
