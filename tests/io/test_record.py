"""Every call and scan records what its table is, and the record survives edits and Parquet."""

import pandas as pd
import pytest

import vortex_spectra as vs
from vortex_spectra.io.parquet import read_parquet, write_parquet
from vortex_spectra.io.record import EquationRecord, read_record, with_record

CONE = vs.cone(b=0.8)


@pytest.mark.parametrize(
    ("call", "arguments", "kind", "inputs"),
    [
        (vs.spectrum, {"omega": 1}, "levels", []),
        (vs.phase_shifts, {"energy": 2}, "phases", ["energy", "j"]),
        (vs.cross_section, {"energy": 2, "angles": 2}, "cross_section", ["energy", "angle"]),
        (vs.total_cross_section, {"energy": 2}, "totals", ["energy"]),
    ],
)
def test_a_call_records_its_kind_and_inputs(call, arguments, kind, inputs):
    record = read_record(call(CONE, **arguments))
    assert (record.kind, record.inputs) == (kind, inputs)


def test_a_scan_records_what_was_asked_for_and_not_what_was_solved_for():
    table = vs.scan({"kind": "vortex", "beta": 2, "b": 0.8}, omega=0.5, levels=1)
    record = read_record(table)
    assert {"beta", "b", "omega"} <= set(record.inputs)
    assert not {"epsilon", "a", "c"} & set(record.inputs)
    assert record.computed("energy").tolist() == table.energy.tolist()


def test_the_record_survives_edits_and_parquet(tmp_path):
    table = pd.DataFrame({"w": [1.0, 2.0], "n": 0, "k": [3.0, -8.0], "error": [1.0, 2.0]})
    equation = EquationRecord("R'' + (k - v*r^2)*R = 0", "r", "k", {"v": "w^2"}, [{"w": 2.0}])
    record = read_record(with_record(table, "eigenvalues", ["w", "v"], equation=equation))
    assert (record.inputs, record.equation) == (["w"], equation)
    assert (record.computed("k").tolist(), record.computed("error").tolist()) == ([3, -8], [1, 2])
    path = tmp_path / "levels.parquet"
    write_parquet(path, table.query("w > 1").assign(mine=1), {})
    assert read_record(read_parquet(path)) == read_record(pd.read_parquet(path)) == record
