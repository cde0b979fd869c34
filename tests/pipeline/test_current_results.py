"""If a run exits 0, the files that it was asked for, and those behind them, are a fresh run's."""

import os
import shutil
import subprocess
import tarfile

import pytest
from helpers import ROOT, cones, copy_project, snakemake
from workflow_sweep import MISHAPS, Study, metric, sweep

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


@pytest.mark.parametrize("how", ["deleted", "cut short"])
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
    assert "metric.csv was edited during the run" in study.said


def test_a_deleted_table_is_named(study):
    study.set(b=None)
    assert study.run()
    assert f"there is no file {study.table}" in study.said


def test_no_mishap_of_a_scheduler_passes_for_a_result(study):
    for mishap in ("forgotten", "reported as done", "configuration swapped"):
        study.set(omega=2)
        assert study.run("pruefer/0.parquet", queue=mishap)
        assert ("configuration was edited" in study.said) == (mishap == "configuration swapped")
        study.set(omega=0.5)
        assert study.fault("pruefer/0.parquet", queue="busy") is None


def test_a_short_random_sequence(study):
    assert [fault for _, _, fault in sweep(study, seed=1, steps=4)] == [None] * 4


def test_a_template_that_is_swapped_while_its_job_runs_fails_the_job(tmp_path, monkeypatch):
    project = copy_project(tmp_path / "project")
    template = project / "src/vortex_spectra/display/page.html.j2"
    swap = f'{{"script": "report", "what": "swap", "file": "{template}", "text": "swapped"}}'
    monkeypatch.setenv("MISHAP", swap)
    monkeypatch.setenv("PYTHONPATH", str(MISHAPS))
    said = snakemake(
        tmp_path / "run", "--keep-incomplete", config=cones(), project=project, status=1
    )
    assert "page.html.j2 was edited during the run" in said
    assert not (tmp_path / "run/results/report.html").exists()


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
