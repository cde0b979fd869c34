"""Kills, damaged files and edited tables, on real runs."""

import os
import shutil
import signal
import subprocess
import sys
import time

import pandas as pd
import psutil
import pytest
from helpers import ROOT, assert_same_results, copy_project, run, snakemake, snakemake_command

pytestmark = pytest.mark.workflow


def scan(count):
    study = {
        "background": {"kind": "vortex", "beta": [1, 2], "b": 0.8},
        "oscillator": {"omega": {"from": 0.1, "to": 2, "count": count}},
    }
    return {"paper": False, "batch_size": 8, "studies": {"my scan": study}}


def kill_in_mid_run(command, ready):
    """Kill the run, and every process that it has started, once a file is there."""
    process = subprocess.Popen(command, stderr=subprocess.DEVNULL, start_new_session=True)
    while not any(ready()):
        assert process.poll() is None
        time.sleep(0.02)
    children = psutil.Process(process.pid).children(recursive=True)
    os.killpg(process.pid, signal.SIGKILL)
    process.wait()
    psutil.wait_procs(children, timeout=5)


def test_one_command_finishes_a_killed_run_and_keeps_its_work(tmp_path):
    killed, clean = tmp_path / "killed", tmp_path / "clean"
    folder = killed / "results/studies/my scan"
    command = snakemake_command(killed, config=scan(16))
    kill_in_mid_run(command, lambda: list(folder.glob("*/*.parquet"))[6:])
    done = {path: path.stat().st_mtime_ns for path in folder.glob("background/*.parquet")}
    assert done
    assert not (folder / "levels.parquet").exists()

    ours = [sys.executable, "-m", "vortex_spectra", "run", killed / "overlay.json"]
    assert "add --resume" in run([*ours, "--directory", killed], status=1)
    run([*ours, "--directory", killed, "--resume"])
    assert all(path.stat().st_mtime_ns == before for path, before in done.items())
    snakemake(clean, config=scan(16))
    assert_same_results(killed, clean)


def test_a_smaller_study_leaves_no_old_batch_behind(tmp_path):
    snakemake(tmp_path / "shrunk", config=scan(8))
    for name in ("shrunk", "clean"):
        snakemake(tmp_path / name, config=scan(3))
    assert_same_results(tmp_path / "shrunk", tmp_path / "clean")


def test_a_truncated_intermediate_is_named_and_the_remedy_works(tmp_path):
    snakemake(tmp_path, config=scan(2))
    path = tmp_path / "results/studies/my scan/pruefer/0.parquet"
    path.write_bytes(path.read_bytes()[:200])
    said = snakemake(tmp_path, config=scan(2), status=1)
    assert "my scan/pruefer/0.parquet is truncated" in said
    assert "Traceback" not in said
    assert "is from an earlier run" in said
    path.unlink()
    assert "is from an earlier run" not in snakemake(tmp_path, config=scan(2))
    assert len(pd.read_parquet(path.parents[1] / "levels.parquet")) == 12


def test_editing_a_table_reruns_its_study_whatever_its_name_and_date(tmp_path):
    table = tmp_path / "=a {b} $c 'd'.txt"
    shutil.copy(ROOT / "config/examples/smooth_cone.txt", table)
    study = {"background": {"kind": "table", "path": table.name}, "oscillator": {"omega": 1}}
    config = {"paper": False, "studies": {"table": study}}
    result = tmp_path / "results/studies/table/levels.parquet"
    assert "metric data limits the levels" in snakemake(tmp_path, config=config)
    before = pd.read_parquet(result).energy
    rows = pd.read_csv(table, sep=" ", comment="#", names=["r", "N", "L"])
    rows.assign(N=2 * rows.N).to_csv(table, index=False)
    os.utime(table, (1e9, 1e9))
    snakemake(tmp_path, config=config)
    assert list(pd.read_parquet(result).energy) == pytest.approx(list(2 * before))


def test_a_wrong_solver_fails_the_run_and_names_the_case(tmp_path):
    project = copy_project(tmp_path / "project")
    path = project / "src/vortex_spectra/dirac/second_order/matching.py"
    path.write_text(
        path.read_text().replace("Q = plus * (local - M)", "Q = plus * (local - M) + 1e-7")
    )
    said = snakemake(tmp_path / "run", "smoke", project=project, status=1)
    assert "The solvers disagree" in said
    assert "is from an earlier run" not in said
    assert "omega = 0.25, j = 0.5, s = 1, branch = positive), n = 0" in said


def test_every_study_of_the_paper_may_become_something_else(tmp_path):
    cone = {"background": {"kind": "cone", "b": [0.5, 0.7]}, "levels": 1}
    channels = {
        "oscillator": {"omega": [0.3, 2], "s": -1, "j": 1.5, "branch": "negative"},
        "levels": 1,
    }
    studies = dict.fromkeys(("fixed_cone", "channels", "sign_change", "mechanism", "winding"), cone)
    studies |= dict.fromkeys(("flat", "cone", "regular_core", "deficit", "confinement"), channels)
    studies |= {"limits": channels, "validity": cone | channels, "own": cone | channels}
    studies["paper_basis"] = {"galerkin": None}
    snakemake(tmp_path, config={"studies": studies})
    assert len(pd.read_parquet(tmp_path / "results/claims_not_applicable.parquet")) > 100
    assert "Claims that do not apply" in (tmp_path / "results/report.html").read_text()
