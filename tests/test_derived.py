"""All that is derived from the levels, each by a route that the product does not take."""

import re
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from helpers import assert_within_error, regular_core, vortex
from hypothesis import given
from hypothesis import strategies as st

import vortex_spectra as vs
from vortex_spectra.cli import main
from vortex_spectra.display.results_table import study_table
from vortex_spectra.display.typeset import to_error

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
    solved = vs.spectrum(vs.cone(string.a, string.b), **case | ideal)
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


def test_the_error_of_a_shift_is_relative():
    table = vs.scan(vortex(1, 0.3), mass=20, omega=0.5)
    assert (table.shift_error * table.cone_energy / table.error).between(1, 3).all()


@pytest.mark.parametrize("errors", [(1e-7, 0), (0, 1e-7)], ids=["X", "P"])
def test_a_chiral_level_inherits_the_errors_of_the_fields(errors):
    string = vs.vortex(1, 0.3)
    string.field_errors = errors
    assert (vs.chiral_spectrum(string, yukawa=4, j=1, tol=1e-5).error > 1e-8).all()


def read(cell):
    """Return the value and the error of a cell such as 1.234(5)e-6."""
    value, digit, power = re.fullmatch(r"(-?[\d.]+)\((\d)\)(?:e(.*))?", cell).groups()
    unit = 10.0 ** (Decimal(value).as_tuple().exponent + int(power or 0))
    return float(value) * 10.0 ** int(power or 0), int(digit) * unit


@given(st.floats(-1e3, 1e3), st.floats(1e-12, 1))
def test_a_printed_error_covers_the_true_one_and_the_rounding(value, error):
    printed, bar = read(to_error(value, error))
    assert abs(printed - value) + error <= bar * (1 + 1e-3) <= 4 * error


def test_each_cell_of_a_printed_table_is_its_value_within_its_error():
    levels = vs.scan(vortex(1, 0.3), omega=[0.5, 2], s=-1)
    study = {"background": {"kind": "vortex"}, "oscillator": {"omega": [0.5, 2]}}
    for cells, row in zip(
        study_table(levels, study).rows.to_dict("records"), levels.to_dict("records"), strict=True
    ):
        assert (float(cells["omega"]), int(cells["n"])) == (row["omega"], row["n"])
        for name, unit, error in (("energy", 1, "error"), ("shift", 100, "shift_error")):
            printed, bar = read(cells[name])
            assert abs(printed - unit * row[name]) <= bar
            assert 1 <= bar / (unit * row[error]) <= 4
        assert read(cells["cone_energy"])[0] == pytest.approx(row["cone_energy"], abs=1e-9)


def test_each_cell_of_a_map_has_the_value_of_its_case():
    table = vs.scan({"kind": "cone", "b": [0.5, 0.7, 1]}, omega=[0.5, 1, 2, 3], s=-1, levels=1)
    (mesh,) = vs.plot(table, x="omega", by="b", y="energy", kind="map").axes[0].collections
    corners = mesh.get_coordinates()
    for (i, k), value in np.ndenumerate(mesh.get_array()):
        (left, low), (right, high) = corners[i, k], corners[i + 1, k + 1]
        (row,) = table[table.omega.between(left, right) & table.b.between(low, high)].itertuples()
        assert value == pytest.approx(np.sqrt(1 + 4 * row.omega * (0.5 + 0.5 / row.b)))


def test_each_curve_holds_the_rows_of_its_table():
    table = vs.scan(vortex(1, 0.3), omega=[2, 0.5, 1], s=[1, -1], levels=2)
    for axes, name, unit in zip(
        vs.plot(table).axes, ("energy_normalized", "shift"), (1, 100), strict=True
    ):
        drawn = [np.array(line.get_data()) for line in axes.lines]
        for _, rows in table.sort_values("omega").groupby(["s", "n"]):
            assert any(np.array_equal(x, [rows.omega, unit * rows[name]]) for x in drawn)
