"""A run never destroys what the user has written into one of its outputs."""

import os
import shutil
from pathlib import Path

import pytest
from helpers import ROOT, cones, snakemake
from workflow_sweep import MISHAPS

from vortex_spectra.pipeline import edits
from vortex_spectra.pipeline.receipt import file_hash

BACKGROUND = "results/studies/cones/background/0.parquet"


def test_each_edit_gets_a_name_of_its_own_and_is_saved_once(tmp_path):
    table = tmp_path / "levels.tex"
    for text in ("first", "second", "first"):
        table.write_text(text)
        edits.save_copy(table, edits.edited_name(table))
    saved = {path.name: path.read_text() for path in tmp_path.glob("*edited*")}
    assert saved == {"levels.edited.tex": "first", "levels.edited.2.tex": "second"}


@pytest.mark.parametrize("name", ["/store/results/a.csv", "../store/results/a.csv"])
def test_a_copy_never_leaves_the_folder_of_replaced_files(name):
    assert edits.replaced_name(Path(name)) == Path("replaced/store/results/a.csv")


@pytest.fixture
def output(tmp_path):
    """The one output of a finished run in `tmp_path`."""
    snakemake(tmp_path, BACKGROUND, config=cones())
    return tmp_path / BACKGROUND


@pytest.mark.workflow
def test_an_edit_is_saved_by_touch_and_not_by_a_dry_run(tmp_path, output):
    output.write_text("mine")
    snakemake(tmp_path, BACKGROUND, "--dry-run", config=cones())
    assert not edits.edited_name(output).exists()
    snakemake(tmp_path, BACKGROUND, "--touch", config=cones())
    assert output.read_text() == edits.edited_name(output).read_text() == "mine"


@pytest.mark.workflow
def test_without_receipts_a_file_is_kept_if_the_run_changes_it(tmp_path, output):
    shutil.rmtree(tmp_path / ".snakemake")
    snakemake(tmp_path, BACKGROUND, config=cones())
    assert not (tmp_path / "replaced").exists()
    shutil.rmtree(tmp_path / ".snakemake")
    output.write_text("mine")
    assert f"kept in {tmp_path / 'replaced'}" in snakemake(tmp_path, BACKGROUND, config=cones())
    assert (tmp_path / "replaced" / BACKGROUND).read_text() == "mine"


@pytest.mark.workflow
def test_an_edit_while_the_job_waits_in_a_queue_is_kept(tmp_path, output, monkeypatch):
    (tmp_path / "bin").mkdir()
    submit = tmp_path / "bin/sbatch"
    submit.write_text(f'#!/bin/sh\nprintf mine > "{output}"\nexec "{MISHAPS}/sbatch" "$@"\n')
    submit.chmod(0o755)
    monkeypatch.setenv("PATH", f"{submit.parent}:{MISHAPS}:{os.environ['PATH']}")
    options = ["--profile", ROOT / "profiles/generic", "--seconds-between-status-checks", "1"]
    snakemake(tmp_path, BACKGROUND, "--force", *options, config=cones())
    assert edits.edited_name(output).read_text() == "mine"


@pytest.mark.workflow
def test_a_file_stays_if_no_copy_of_it_can_be_saved(tmp_path, output):
    shutil.rmtree(tmp_path / ".snakemake")
    output.write_text("mine")
    (tmp_path / "replaced").write_text("a file, where a folder is needed")
    assert "no copy of it can be saved" in snakemake(tmp_path, BACKGROUND, config=cones(), status=1)
    assert output.read_text() == "mine"


@pytest.mark.workflow
def test_a_file_that_the_command_judge_wrote_is_no_edit(tmp_path, output):
    output.write_text("from judge")
    edits.write_judge_hashes(tmp_path / "results", {output: file_hash(output)})
    snakemake(tmp_path, BACKGROUND, config=cones())
    assert not edits.edited_name(output).exists()
    assert not edits.is_from_judge(output)
