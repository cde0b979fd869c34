"""Each script in examples/ makes its figures and its table."""

import runpy

import numpy as np
import pytest
from helpers import ROOT


def only_the_shift_depends_on_xi(names):
    by_string = names["levels"].groupby("beta")
    assert (by_string.cone_energy.agg(np.ptp) < 1e-10).all()
    assert (by_string["shift"].agg(np.ptp) > 0.01).all()


def a_slow_fermion_is_near_the_thin_line(names):
    rows = names["slow"].query("charge < 0.55")
    assert list(rows.transport) == pytest.approx(list(rows.thin_line), rel=0.12)


def all_three_share_one_cone(names):
    spread = names["levels"].groupby(["omega", "n"]).cone_energy.agg(np.ptp)
    assert (spread < 1e-9).all()


#: What a script's comments claim, as a check of its variables.
CLAIMS = {
    "curvature_coupling": only_the_shift_depends_on_xi,
    "flux_tube_transport": a_slow_fermion_is_near_the_thin_line,
    "three_strings": all_three_share_one_cone,
}


@pytest.mark.parametrize("script", sorted(ROOT.glob("examples/*.py")), ids=lambda path: path.stem)
def test_an_example_runs(tmp_path, monkeypatch, script):
    monkeypatch.chdir(tmp_path)
    names = runpy.run_path(str(script))
    assert {path.suffix for path in tmp_path.iterdir()} == {".pdf", ".tex"}
    if script.stem in CLAIMS:
        CLAIMS[script.stem](names)
