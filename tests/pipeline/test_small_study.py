"""One small study. `make test-lowest` and `make test-newest` run it on both ends of Snakemake 9."""

import json
import sys

import pandas as pd
import pytest
from helpers import cones, run


@pytest.mark.any_snakemake
def test_a_study_runs_is_current_and_repairs_an_edited_file(tmp_path):
    (tmp_path / "study.json").write_text(json.dumps(cones(2)))
    command = [sys.executable, "-m", "vortex_spectra", "run", "study.json", "--cores", "2"]
    folder = tmp_path / "results/studies/cones"
    run(command, cwd=tmp_path)
    assert list(pd.read_parquet(folder / "levels.parquet").energy) == pytest.approx([1, 3, 17**0.5])
    assert "Nothing to be done" in run(command, cwd=tmp_path)
    table = (folder / "levels.tex").read_text()
    (folder / "levels.tex").write_text("mine")
    assert "levels.edited.tex" in run(command, cwd=tmp_path)
    assert (folder / "levels.tex").read_text() == table
    assert (folder / "levels.edited.tex").read_text() == "mine"
