"""Each kind of background survives its stored row, and a new kind needs only a declaration."""

import numpy as np
import pytest
from helpers import ROOT

import vortex_spectra as vs
from vortex_spectra.backgrounds.base import Kind
from vortex_spectra.backgrounds.kinds import KINDS, restore
from vortex_spectra.inputs import checks
from vortex_spectra.inputs.parameters import Parameter
from vortex_spectra.io.parquet import read_parquet, write_parquet
from vortex_spectra.studies.stages import background

GRAVITY = {"b": 0.8, "resolve": "both"}
EXAMPLES = {
    "minkowski": {},
    "cone": {"a": 0.9, "b": 0.7},
    "regular_core": {"a": 0.94, "b": 0.72, "c": 0.35, "r_c": 1.2},
    "vortex": {"beta": 1.0, "epsilon": 0.3, "winding": 2, "resolve": "both"},
    "su2_string": {"beta": 1.0, "beta_2": 3.0, "mixing": 0.5, "ratio": 0.5, "winding": 1} | GRAVITY,
    "un_string": {"colours": 3, "beta": 1.0, "beta_2": 3.0, "g": 0.5} | GRAVITY,
    "field_string": {"potential": "(X1^2 - 1)^2 * f", "potential_f": 0.5, "vacuum": "[1]"}
    | {"windings": "[2]", "charges": "[[1]]"}
    | GRAVITY,
    "table": {"path": str(ROOT / "config/examples/smooth_cone.txt")},
    "formula": {"N": "1", "L": "slope * r + (1 - slope) * tanh(r)", "slope": 0.8},
}


def stored_row(kind, folder):
    section = {"kind": kind} | {name: [value] for name, value in EXAMPLES[kind].items()}
    write_parquet(folder / "row.parquet", background.compute(section, range(1)), {})
    return read_parquet(folder / "row.parquet").iloc[0].to_dict()


@pytest.mark.parametrize("kind", KINDS)
def test_each_kind_is_restored_to_the_last_bit(tmp_path, kind):
    built, restored = KINDS[kind].build(**EXAMPLES[kind]), restore(stored_row(kind, tmp_path))
    r = np.geomspace(1e-3, 1e3, 50)
    assert type(restored) is type(built)
    assert (restored.a, restored.b, restored.c) == (built.a, built.b, built.c)
    assert restored.field_errors == built.field_errors
    for part in ("metric", "uncertainty"):
        np.testing.assert_array_equal(getattr(restored, part)(r), getattr(built, part)(r))


def test_an_unknown_stored_kind_is_an_error(tmp_path):
    with pytest.raises(vs.InputError, match="unknown kind 'wormhole'"):
        restore(stored_row("cone", tmp_path) | {"kind": "wormhole"})


def test_a_kind_declared_from_outside_can_be_studied(monkeypatch):
    def flowerpot(radius):
        return vs.from_functions(lambda r: 1, lambda r: np.minimum(r, radius + 0.8 * (r - radius)))

    toy = Kind(
        "flowerpot", {"radius": Parameter(checks.scale, "R", "the flat core's radius")}, flowerpot
    )
    monkeypatch.setitem(KINDS, toy.name, toy)
    table = vs.scan(
        {"kind": "flowerpot", "radius": [0.5, 1]}, omega=0.5, s=-1, levels=1, method="all"
    )
    assert list(table.solvers) == [3, 3]
    # From a separate program.
    assert table.energy[0] == pytest.approx(1.7650653407878, abs=2e-10)
    assert vs.plot(table).axes[0].get_xlabel() == "$R$"
    with pytest.raises(vs.InputError, match="radius"):
        vs.scan({"kind": "flowerpot", "radius": -1}, omega=0.5)
