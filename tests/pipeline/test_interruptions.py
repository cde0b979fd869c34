"""Kills, damaged files and edited tables, on real runs."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import pandas as pd
import psutil
import pytest
from helpers import (
    ROOT,
    assert_same_results,
    cones,
    copy_project,
    run,
    snakemake,
    snakemake_command,
)

pytestmark = pytest.mark.workflow


def scan(count):
    study = {
        "background": {"kind": "vortex", "beta": [1, 2], "b": 0.8},
        "oscillator": {"omega": {"from": 0.1, "to": 2, "count": count}},
    }
    return {"paper": False, "batch_size": 8, "studies": {"my scan": study}}


def ours(folder, config):
    """Return the command that runs a configuration through the command line."""
    folder.mkdir(exist_ok=True)
    path = folder / f"study {len(list(folder.glob('study*')))}.json"
    path.write_text(json.dumps(config))
    return [
        sys.executable,
        "-m",
        "vortex_spectra",
        "run",
        path,
        "--directory",
        folder,
        "--cores",
        "2",
    ]


def first_excited(folder):
    return pd.read_parquet(folder / "results/studies/cones/levels.parquet").energy[1]


@contextmanager
def under_way(command, folder):
    """Start a run, and hand it over as its first solver job ends. Nothing of it is left after."""
    process = subprocess.Popen(command, stderr=subprocess.PIPE, text=True, start_new_session=True)
    try:
        while not any(folder.glob("results/studies/*/galerkin/*.parquet")):
            assert process.poll() is None
            time.sleep(0.01)
        yield process
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.communicate()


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

    assert "add --resume" in run(ours(killed, scan(16)), status=1)
    run([*ours(killed, scan(16)), "--resume"])
    assert all(path.stat().st_mtime_ns == before for path, before in done.items())
    snakemake(clean, config=scan(16))
    assert_same_results(killed, clean)


@pytest.mark.parametrize(
    ("through", "send", "number"),
    [
        ("snakemake", os.killpg, signal.SIGTERM),
        ("ours", os.kill, signal.SIGTERM),
        ("ours", os.killpg, signal.SIGINT),
    ],
    ids=["SIGTERM to the group as a job ends", "SIGTERM to the command alone", "Ctrl-C"],
)
def test_a_signal_ends_every_process_and_the_run_can_go_on(tmp_path, through, send, number):
    command = (
        ours(tmp_path, scan(8))
        if through == "ours"
        else snakemake_command(tmp_path, config=scan(8))
    )
    with under_way(command, tmp_path) as process:
        children = psutil.Process(process.pid).children(recursive=True)
        send(process.pid, number)
        # The limit only keeps a hang from stopping the tests.
        assert process.wait(60) != 0
        assert all(x.status() == "zombie" for x in psutil.wait_procs(children, timeout=2)[1])
    assert not (tmp_path / "results/studies/my scan/levels.parquet").exists()
    if through == "ours":
        assert "Building DAG" in (tmp_path / "logs/snakemake.log").read_text()
    run(command)
    assert len(pd.read_parquet(tmp_path / "results/studies/my scan/levels.parquet")) == 48


def test_a_second_or_a_dry_run_leaves_the_first_alone(tmp_path):
    with under_way(ours(tmp_path, cones(2)), tmp_path) as first:
        os.killpg(first.pid, signal.SIGSTOP)
        before = (tmp_path / "logs/configuration.json").read_text()
        assert "Another run is using" in run(ours(tmp_path, cones(6)), status=1)
        snakemake(tmp_path, "--dry-run", config=cones(6))
        assert "cannot be locked" in snakemake(tmp_path, config=cones(6), status=1)
        os.killpg(first.pid, signal.SIGCONT)
        assert first.wait() == 0
    assert (tmp_path / "logs/configuration.json").read_text() == before
    assert first_excited(tmp_path) == pytest.approx(3)
    assert "Nothing to be done" in run(ours(tmp_path, cones(2)))


def test_a_figure_job_ignores_the_backend_of_a_notebook(tmp_path):
    run(
        ours(tmp_path, cones(2)),
        env=os.environ | {"MPLBACKEND": "module://matplotlib_inline.backend_inline"},
    )
    assert (tmp_path / "results/studies/cones/figure.png").exists()


def test_a_snakemake_that_cannot_start_gives_its_cause(tmp_path):
    (tmp_path / "broken").mkdir()
    (tmp_path / "broken/snakemake.py").write_text("raise ImportError('a broken install')")
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "broken")}
    said = run(ours(tmp_path, cones(2)), status=1, env=environment)
    assert "a broken install" in said
    assert "vortex_spectra/cli" not in said


def test_a_smaller_study_names_its_spare_batches_and_reads_none(tmp_path):
    snakemake(tmp_path, "results/studies/my scan/pruefer/1.parquet", config=scan(8))
    said = snakemake(tmp_path, "results/studies/my scan/levels.parquet", config=scan(3))
    assert re.search(r"left as they were .*my scan/pruefer/1.parquet", said)
    assert (tmp_path / "results/studies/my scan/pruefer/1.parquet").exists()
    levels = "results/studies/my scan/levels.parquet"
    assert len(pd.read_parquet(tmp_path / levels)) == 18
    snakemake(tmp_path / "clean", levels, config=scan(3))
    assert pd.read_parquet(tmp_path / levels).equals(pd.read_parquet(tmp_path / "clean" / levels))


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
    path = project / "src/vortex_spectra/solvers/second_order/equations.py"
    path.write_text(path.read_text().replace("* (local - self.m)", "* (local - self.m + 1e-7)"))
    said = snakemake(tmp_path / "run", "smoke", project=project, status=1)
    assert "The solvers disagree" in said
    assert "is from an earlier run" not in said
    assert "is from an earlier run" in snakemake(
        tmp_path / "run", "smoke", project=project, status=1
    )
    assert "omega = 0.25, j = 0.5, s = 1, branch = positive), n = 0" in said


def test_every_study_of_the_paper_may_become_something_else(tmp_path):
    cone = {"background": {"kind": "cone", "b": [0.5, 0.7]}, "levels": 1}
    channels = {
        "oscillator": {"omega": [0.3, 2], "s": -1, "j": 1.5, "branch": "negative"},
        "levels": 1,
    }
    plain = cone | {"oscillator": {"omega": 1, "charge": None, "kz": None}}
    studies = dict.fromkeys(("fixed_cone", "channels", "sign_change", "mechanism", "winding"), cone)
    studies |= dict.fromkeys(("flat", "cone", "regular_core", "deficit", "confinement"), channels)
    studies |= {"limits": channels, "validity": cone | channels, "own": cone | channels}
    studies |= dict.fromkeys(("flux_tube", "thin_limit", "momentum", "non_abelian"), plain)
    studies |= {name: {"chiral": {"yukawa": 1}} for name in ("ladder_1", "ladder_2")}
    studies["paper_basis"] = {"galerkin": None}
    snakemake(tmp_path, config={"studies": studies})
    assert len(pd.read_parquet(tmp_path / "results/claims_not_applicable.parquet")) > 100
    assert "Claims that do not apply" in (tmp_path / "results/report.html").read_text()


def test_a_run_ignores_what_lies_around_it_and_its_warning_names_a_file_that_opens(tmp_path):
    folder, config = tmp_path / "out", cones(1)
    config["studies"]["cones"]["oscillator"]["vector"] = {"coulomb": [0, -0.9]}
    command = ours(folder, config)
    for name in ("default", "profiles/default", "cluster"):
        (folder / name).mkdir(parents=True)
        (folder / name / "config.yaml").write_text("executor: absent")
    (folder / "string.py").write_text("raise SystemExit('the user\\'s own file ran')")
    said = run(
        command, cwd=tmp_path, env=os.environ | {"SNAKEMAKE_PROFILE": str(folder / "cluster")}
    )
    direct = run(snakemake_command(tmp_path / "direct", config=config), cwd=tmp_path)
    for text in (said, direct):
        assert (tmp_path / re.search(r"\S*unsolved.csv(?= gives)", text)[0]).is_file()


def test_a_job_fails_if_the_library_was_edited_since_the_run_began(tmp_path):
    project = copy_project(tmp_path / "project")
    with (project / "Snakefile").open("a") as file:
        file.write(
            "onstart:\n"
            '    with open(ROOT / "src/vortex_spectra/errors.py", "a") as file:\n'
            '        file.write("EDITED = 1")\n'
        )
    target = "results/studies/cones/background/0.parquet"
    said = snakemake(tmp_path, target, config=cones(), project=project, status=1)
    assert "edited during the run. errors.py is not as" in said
    assert not (tmp_path / target).exists()
