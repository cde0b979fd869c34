import shutil
import sys

import numpy as np
import pandas as pd
import pytest
from helpers import DATA, METHODS, run

import vortex_spectra as vs
from vortex_spectra.backgrounds.kinds import restore
from vortex_spectra.io import parquet
from vortex_spectra.io.csv import csv_text
from vortex_spectra.io.files import atomic
from vortex_spectra.reports.typeset import Table
from vortex_spectra.studies.config.load import load_settings
from vortex_spectra.studies.stages import cross_validation, leakage, shifts

VERSION_1 = DATA / "schema_1"


def stored(study, name):
    return parquet.read_parquet(VERSION_1 / study / f"{name}.parquet")


@pytest.mark.parametrize("study", ["string", "table", "core"])
def test_files_of_schema_1_open_and_still_fit_together(study):
    backgrounds, levels = stored(study, "background"), stored(study, "levels")
    solvers = {x: stored(study, x) for x in METHODS}
    solvers["galerkin"] = leakage.compute(solvers["galerkin"], 1e-3)
    np.testing.assert_array_equal(solvers["galerkin"]["kept"], stored(study, "leakage").kept)
    settings = parquet.read_with_parameters(VERSION_1 / study / "levels.parquet")[1]["study"]
    compared = cross_validation.compute(settings, **solvers)
    again = shifts.compute(backgrounds, *compared, settings)
    # A table's error now covers its cone as well.
    same = [name for name in levels if name != "error"]
    pd.testing.assert_frame_equal(again.results[same], levels[same], rtol=1e-12, check_dtype=False)
    assert (again.results.error >= 0.99 * levels.error).all()
    assert len(again.unsolved) == len(stored(study, "unsolved"))
    assert stored(study, "cross_validation").agree.all()
    fresh = vs.spectrum(restore(backgrounds.iloc[0]), omega=0.5, levels=2, tol=1e-5)
    np.testing.assert_allclose(fresh.energy, levels.energy[:2], rtol=1e-6)


def test_batches_that_lack_a_column_are_joined_with_gaps(tmp_path):
    rows = {"x": 1, "failure": None, "state": [1.0, 2.0]}, {"failure": "=none"}
    for i, row in enumerate(rows):
        parquet.write_parquet(tmp_path / f"{i}.parquet", pd.DataFrame([row]), {})
    joined = parquet.read_parquet([tmp_path / "0.parquet", tmp_path / "1.parquet"])
    np.testing.assert_array_equal(joined["x"], [1, np.nan])
    assert list(joined["failure"].dropna()) == ["=none"]
    assert list(joined["state"][0]) == [1, 2]
    assert pd.isna(joined["state"][1])


def test_results_and_configurations_of_schema_1_open():
    assert set(stored("", "claims").verdict) == {"match", "differs"}
    assert {"id", "value", "error"} <= set(stored("", "findings"))
    assert Table.from_stored(
        *parquet.read_with_parameters(VERSION_1 / "benchmarks.parquet")
    ).cells()[0][:3] == [
        "flat",
        "0",
        "1.0000000000",
    ]
    assert len(load_settings(VERSION_1 / "config.yaml", {})["studies"]) == 13
    own = load_settings(VERSION_1 / "config.yaml", VERSION_1 / "studies.yaml")
    assert list(own["studies"]) == ["string", "table", "core"]


@pytest.mark.parametrize("kept", [0, 0.5, 0.999])
def test_a_truncated_file_is_named_with_the_remedy(tmp_path, kept):
    whole = (VERSION_1 / "claims.parquet").read_bytes()
    (tmp_path / "cut.parquet").write_bytes(whole[: int(kept * len(whole))])
    with pytest.raises(vs.InputError, match=r"cut\.parquet is truncated.*Delete it"):
        parquet.read_parquet(tmp_path / "cut.parquet")


def test_a_newer_schema_is_named_with_the_remedy(tmp_path, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(parquet, "SCHEMA_VERSION", 99)
        parquet.write_parquet(tmp_path / "new.parquet", pd.DataFrame({"x": [1]}), {})
    with pytest.raises(vs.InputError, match=r"new\.parquet has schema version 99.*Upgrade"):
        parquet.read_parquet(tmp_path / "new.parquet")


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    target = tmp_path / "claims.parquet"
    shutil.copy(VERSION_1 / "claims.parquet", target)
    with pytest.raises(OSError, match=r"full.*claims\.parquet"), atomic(target) as partial:
        partial.write_text("half")
        raise OSError("The disk is full.")
    assert list(tmp_path.iterdir()) == [target]
    assert len(parquet.read_parquet(target)) > 100


def test_text_in_a_csv_is_never_a_formula():
    frame = pd.DataFrame({"path": ["=1+1", "plain"], "energy": [-1.5, 2]})
    assert csv_text(frame) == "path,energy\n'=1+1,-1.5\nplain,2.0\n"


def test_no_parquet_file_starts_a_thread_which_could_abort_python_at_its_exit(tmp_path):
    script = """
import threading, numpy as np, pandas as pd, psutil
from vortex_spectra import read_metric
from vortex_spectra.io.parquet import read_parquet, write_parquet
r = np.linspace(0.1, 10, 100)
# Python's own threads, such as that of a progress bar, end safely.
native_threads = lambda: psutil.Process().num_threads() - threading.active_count()
before = native_threads()
write_parquet("cone.parquet", pd.DataFrame({"r": r, "N": 1.0, "L": r}), {})
read_parquet("cone.parquet")
read_metric("cone.parquet")
print("new threads:", native_threads() - before)
"""
    assert "new threads: 0" in run([sys.executable, "-c", script], cwd=tmp_path)
