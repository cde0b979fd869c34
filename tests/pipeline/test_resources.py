"""What a job asks of a cluster, and how its status is read, without a cluster."""

import os
import re
import subprocess

import pytest
from helpers import ROOT, run
from snakemake.iocontainers import Wildcards

from vortex_spectra.pipeline.plan import Plan
from vortex_spectra.pipeline.resources import Needs
from vortex_spectra.studies.config.load import load_settings

BATCH = Wildcards(fromdict={"study": "paper_basis", "batch": "0"})


def requests(**changes):
    settings = load_settings(ROOT / "config/config.yaml", {"studies": {"paper_basis": changes}})
    return Needs(Plan(settings))


def test_the_time_follows_the_size_of_a_fixed_basis():
    oscillator = {"omega": {"from": 0.1, "to": 1, "count": 250}}
    small, large = (requests(oscillator=oscillator, galerkin={"size": n}) for n in (18, 1500))
    assert small.galerkin_minutes(BATCH, 1) < 10
    assert large.galerkin_minutes(BATCH, 1) > 4 * 60


def test_the_memory_has_room_for_snakemakes_own_processes():
    assert requests().memory(BATCH, 1) > 300 + 2 * 175


def test_only_a_study_of_one_batch_is_submitted_as_a_whole():
    assert requests().group(BATCH) == "study"
    assert requests(oscillator={"omega": {"from": 0.1, "to": 1, "count": 300}}).group(BATCH) is None


@pytest.mark.parametrize(
    ("job", "squeue", "status"),
    [
        ("7", "echo RUNNING", "running"),
        ("7", "echo TIMEOUT", "failed"),
        ("7", "exit 127", "failed"),
        ("7", "true", "failed"),
        ("7", "echo 'warning: old option' >&2; echo COMPLETED", "success"),
        ("7", "echo 'Invalid job id specified' >&2; exit 1", "failed"),
        ("7", "echo 'Rate limit exceeded' >&2; exit 1", "running"),
        ("7", "echo 'Slurm backup controller in standby mode' >&2; exit 1", "running"),
        ("7", '[ -z "$SQUEUE_PARTITION" ] && echo PENDING', "running"),
        ("7", "echo 'Socket timed out' >&2; exit 1", "running"),
        (
            "7;west",
            'case "$*" in *"--jobs=7 --clusters=west") printf "CLUSTER: west\\nFAILED\\n";; esac',
            "failed",
        ),
    ],
)
def test_the_status_is_what_the_scheduler_says(tmp_path, job, squeue, status):
    assert status_of(tmp_path, job, squeue) == status


def status_of(folder, job, squeue, sacct="exit 1"):
    for name, text in (("squeue", squeue), ("sacct", sacct)):
        (folder / name).write_text(f"#!/bin/sh\n{text}\n")
        (folder / name).chmod(0o755)
    environment = {"PATH": f"{folder}{os.pathsep}{os.defpath}", "SQUEUE_PARTITION": "other"}
    command = [ROOT / "profiles/generic/status.sh", job]
    said = subprocess.run(command, env=environment, cwd=folder, capture_output=True, text=True)
    return said.stdout.removesuffix("\n")


def test_the_accounts_answer_for_a_job_that_the_queue_has_forgotten(tmp_path):
    assert status_of(tmp_path, "7", "true", "echo COMPLETED") == "success"
    assert status_of(tmp_path, "7", "true", "echo CANCELLED by 0") == "failed"


def test_the_status_script_does_not_wait_for_ever(tmp_path):
    (tmp_path / "logs/cluster").mkdir(parents=True)
    assert [status_of(tmp_path, "7", "exit 1") for _ in range(2)] == ["running"] * 2
    os.utime(tmp_path / "logs/cluster/7.silent", (0, 0))
    assert status_of(tmp_path, "7", "exit 1") == "failed"


def test_the_cancel_script_makes_one_call_for_each_cluster(tmp_path):
    (tmp_path / "scancel").write_text('#!/bin/sh\necho "$@"\n')
    (tmp_path / "scancel").chmod(0o755)
    said = run(
        [ROOT / "profiles/generic/cancel.sh", "1", "2;west", "3", "4;west"],
        env={"PATH": f"{tmp_path}{os.pathsep}{os.defpath}"},
    )
    assert sorted(said.splitlines()) == ["--clusters=west 2 4", "1 3"]


def test_a_batch_of_all_j_waits_for_its_own_backgrounds():
    study = {"background": {"kind": "cone", "b": [0.5, 0.6, 0.7]}}
    study["oscillator"] = {"omega": 0, "j": "all"}
    own = {"studies": {"mine": study}, "batch_size": 1}
    settings = load_settings(ROOT / "config/config.yaml", own)
    plan = Plan(settings)
    files = plan.backgrounds_of_batch(Wildcards(fromdict={"study": "mine", "batch": "2"}))
    assert files == ["results/studies/mine/background/2.parquet"]


def test_no_command_of_the_manual_replaces_the_default_resources_of_a_profile():
    commands = re.findall(r"^snakemake --profile.*", (ROOT / "docs/workflow.md").read_text(), re.M)
    assert commands
    assert not [command for command in commands if "--default-resources" in command]
