"""If a run exits 0, the files that it was asked for, and those behind them, are a fresh run's."""

import os
import shutil
import subprocess
import tarfile

import pandas as pd
import pytest
from helpers import ROOT, cones, copy_project, planned, snakemake
from workflow_sweep import CODE, HARMLESS, MISHAPS, Study, metric, sweep, write

pytestmark = pytest.mark.workflow


@pytest.fixture(scope="module")
def shared_study(tmp_path_factory):
    return Study(tmp_path_factory.mktemp("study"), ROOT)


@pytest.fixture
def study(shared_study):
    """A finished study. Its own run repairs what the test before has left."""
    shared_study.set(b=0.6, omega=0.5, code="plain")
    assert shared_study.fault() is None
    return shared_study


def test_a_typo_fails_every_run(study):
    study.set(code="typo")
    assert [study.run(), study.run()] == [1, 1]


def test_a_job_that_was_killed_alone_runs_again(study):
    study.set(b=0.9)
    assert study.run(job={"script": "background", "what": "killed at its start"})
    assert study.fault() is None


@pytest.mark.parametrize("how", ["deleted", "cut short", "edited"])
def test_a_damaged_file_between_two_others_is_rebuilt(study, how):
    study.damage("cross_validation.parquet", how)
    assert study.fault() is None


def test_a_damaged_file_that_is_not_asked_for_fails_no_run(study):
    study.damage("levels.parquet", "cut short")
    study.damage("leakage.parquet", "deleted")
    assert study.fault("leakage.parquet") is None
    assert "levels.parquet is truncated" in study.said


def test_a_table_that_is_swapped_while_its_job_runs_fails_the_job(study):
    study.damage("background/0.parquet", "deleted")
    swap = {"script": "background", "what": "swap", "file": str(study.table), "text": metric(0.7)}
    assert study.run("background/0.parquet", job=swap)
    assert "edited during the run" in study.said


def test_a_deleted_table_is_named(study):
    study.set(b=None)
    assert study.run()
    assert f"there is no file {study.table}" in study.said


@pytest.mark.parametrize("module", [False, True])
def test_no_mishap_of_a_scheduler_passes_for_a_result(study, module):
    assert study.fault("pruefer/0.parquet", queue="busy", module=module) is None
    for mishap in ["reported as done"] if module else ["forgotten", "configuration swapped"]:
        study.set(omega=2)
        assert study.run("pruefer/0.parquet", queue=mishap, module=module)
        assert ("The configuration is not as" in study.said) == (mishap != "forgotten")
    assert study.fault("pruefer/0.parquet", module=module) is None


@pytest.mark.parametrize("what", ["swap", "swap at its end"])
def test_code_that_is_edited_and_restored_fails_its_job_whatever_the_clock(study, what):
    study.damage("pruefer/0.parquet", "deleted")
    text = study.plain_stage + CODE["marked"]
    job = {"script": "pruefer", "what": what, "file": str(study.stage), "text": text}
    assert study.run("pruefer/0.parquet", job=job, skew=120)
    assert "pruefer/scan.py" in study.said
    assert not study.file("pruefer/0.parquet").exists()


def test_a_source_folder_that_is_swapped_and_restored_fails_the_job(study):
    source, other = study.project / "src", study.root / "other"
    shutil.copytree(source, other)
    (other / study.stage.relative_to(source)).write_text(study.plain_stage + CODE["marked"])
    study.damage("pruefer/0.parquet", "deleted")
    job = {"script": "pruefer", "what": "swap a folder", "folder": str(source), "other": str(other)}
    assert study.run("pruefer/0.parquet", job=job)
    assert "pruefer/scan.py is not as" in study.said


def test_a_csv_file_that_is_edited_under_its_date_is_rebuilt(study):
    path = study.file("levels.csv")
    right = path.read_bytes()
    write(path, right.replace(b"0.5", b"0.7"), "kept")
    assert study.run() == 0
    assert path.read_bytes() == right


def test_an_edit_that_keeps_size_and_date_is_not_hidden_by_bytecode(study):
    for mark, code in enumerate(["marked", "marked anew"], start=1):
        study.set("kept", code=code)
        assert study.run("pruefer/0.parquet") == 0
        assert set(pd.read_parquet(study.file("pruefer/0.parquet")).error) == {mark * 1e-12}


@pytest.mark.parametrize("what", HARMLESS)
def test_what_changes_no_code_fails_no_job(study, what):
    study.damage("pruefer/0.parquet", "deleted")
    assert study.run("pruefer/0.parquet", job={"script": "pruefer", "what": what}, skew=-120) == 0


def test_a_table_that_is_dated_ahead_is_read_once(study):
    study.set("ahead", b=0.9)
    assert study.fault("background/0.parquet") is None
    assert study.run("background/0.parquet") == 0
    assert "Nothing to be done" in study.said


def test_results_in_storage_are_current_until_they_are_edited(tmp_path):
    config = cones(oscillator={"omega": 1, "vector": {"coulomb": [0, -0.9]}})
    options = ["--default-storage-provider", "fs", "--default-storage-prefix", tmp_path / "store"]
    said = snakemake(tmp_path, *options, config=config)
    assert "1 of 2 cases have no solution" in said
    assert "Nothing to be done" in snakemake(tmp_path, *options, config=config)
    path = tmp_path / "store/results/studies/cones/levels.csv"
    write(path, path.read_bytes().replace(b"0.8", b"0.7"), "kept")
    edited = path.read_bytes()
    assert "levels.csv is not as" in snakemake(
        tmp_path, "results/studies/cones/levels.csv", *options, config=config
    )
    assert [copy.read_bytes() for copy in tmp_path.glob("replaced/**/*.*")] == [edited]


def test_a_short_random_sequence(study):
    assert [fault for _, _, fault in sweep(study, seed=1, steps=4)] == [None] * 4


def test_a_template_that_is_swapped_while_its_job_runs_fails_the_job(tmp_path, monkeypatch):
    project = copy_project(tmp_path / "project")
    template = project / "src/vortex_spectra/reports/page.html.j2"
    swap = f'{{"script": "report", "what": "swap", "file": "{template}", "text": "swapped"}}'
    monkeypatch.setenv("MISHAP", swap)
    monkeypatch.setenv("PYTHONPATH", str(MISHAPS))
    said = snakemake(
        tmp_path / "run", "--keep-incomplete", config=cones(), project=project, status=1
    )
    assert "page.html.j2 is not as" in said
    monkeypatch.delenv("MISHAP")
    assert planned(snakemake(tmp_path / "run", "-n", config=cones(), project=project)) == {"report"}


def test_a_copy_by_tar_is_current_and_a_damaged_record_is_named(tmp_path):
    target = "results/studies/cones/pruefer/0.parquet"
    snakemake(tmp_path / "a", target, config=cones())
    with tarfile.open(tmp_path / "a.tar", "w") as archive:
        archive.add(tmp_path / "a", "b")
    subprocess.run(["tar", "xf", "a.tar"], cwd=tmp_path, check=True)
    for path in (tmp_path / "b/results").rglob("*.parquet"):
        os.utime(path, (int(path.stat().st_mtime),) * 2)
    assert "Nothing to be done" in snakemake(tmp_path / "b", target, config=cones())
    for record in (tmp_path / "b/.snakemake/metadata").iterdir():
        record.write_bytes(b"\xff\xfe")
    said = snakemake(tmp_path / "b", target, config=cones(), status=1)
    assert "A record in .snakemake/metadata is damaged" in said
    shutil.rmtree(tmp_path / "b/.snakemake/metadata")
    snakemake(tmp_path / "b", target, config=cones())
