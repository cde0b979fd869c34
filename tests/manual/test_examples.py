"""Each script in examples/ makes its figures and its table."""

import runpy

import pytest
from helpers import ROOT


@pytest.mark.parametrize("script", sorted(ROOT.glob("examples/*.py")), ids=lambda path: path.stem)
def test_an_example_runs(tmp_path, monkeypatch, script):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(script))
    assert {path.suffix for path in tmp_path.iterdir()} == {".pdf", ".tex"}
