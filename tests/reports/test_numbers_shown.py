"""A figure or a typeset table shows the numbers of its table."""

import re
from decimal import Decimal

import numpy as np
import pytest
from helpers import vortex
from hypothesis import given
from hypothesis import strategies as st

import vortex_spectra as vs
from vortex_spectra.reports.digits import bound, to_error
from vortex_spectra.reports.results_table import study_table
from vortex_spectra.studies.config.model import Study

STRING = {"kind": "vortex", "beta": 1, "epsilon": 0.3}
WELL = {"omega": 0, "vector": {"coulomb": 0.3, "constant": 0.2}, "branch": "negative"}


def test_the_cones_marks_and_the_edge_are_in_the_unit_of_the_levels():
    table = vs.scan(vs.cone(a=0.5, b=0.8), omega=0, vector={"coulomb": -0.1})
    levels, marks, edge = (line.get_ydata() for line in vs.plot(table).axes[0].lines)
    np.testing.assert_allclose([levels, marks], [2 * table.energy] * 2)
    np.testing.assert_allclose(edge, 1)


def test_no_line_crosses_a_case_that_lacks_its_level():
    table = vs.scan(vs.minkowski(), omega=[1, 2, 3, 4], levels=2).query(
        "not (omega == 2 and n == 1)"
    )
    whole, cut = (line.get_xdata() for line in vs.plot(table, y="energy").axes[0].lines)
    np.testing.assert_array_equal(whole, [1, 2, 3, 4])
    np.testing.assert_array_equal(cut, [1, np.nan, 3, 4])


def test_a_bound_is_rounded_up():
    assert [bound(x) for x in (2.1e-10, 9.5e-3)] == ["< 3e-10", "< 1e-02"]


def test_a_zero_with_a_tiny_error_has_a_power_of_ten():
    assert [to_error(0, x) for x in (1.5e-3, 1.5e-24)] == ["0.000(2)", "0(2)e-24"]


def test_an_observable_is_rounded_to_its_own_error():
    given = {"background": STRING, "oscillator": {"omega": 0.5}, "observables": ["mean_radius"]}
    table = vs.scan(STRING, omega=0.5, observables="mean_radius")
    table = table.assign(mean_radius=1.23456789, mean_radius_error=2e-4)
    typeset = study_table(table, Study.model_validate(given).model_dump())
    assert set(typeset.rows.mean_radius) == {"1.2346(3)"}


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
        for name, unit, error in (("energy_normalized", 1, "error"), ("shift", 100, "shift_error")):
            printed, bar = read(cells[name])
            assert abs(printed - unit * row[name]) <= bar
            assert 1 <= bar / (unit * row[error]) <= 4
        assert read(cells["cone_energy_normalized"])[0] == pytest.approx(
            row["cone_energy"] / row["a"], abs=1e-9
        )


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


def test_a_map_of_shifts_is_in_percent():
    table = vs.scan(vortex(1, 0.3), omega=[0.5, 1], mass=[1, 2], s=-1, levels=1)
    (mesh,) = vs.plot(table, x="omega", by="mass", kind="map").axes[0].collections
    np.testing.assert_allclose(mesh.get_array().ravel(), 100 * table["shift"])
