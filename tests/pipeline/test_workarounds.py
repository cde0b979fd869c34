"""Each fault that `pipeline/workarounds` is there for, shown without our code.

If a `test_bare_…` fails after an upgrade, the fault is gone, and the module that it names can go.
"""

import os
import signal
import subprocess
import sys
import time

import pytest
from helpers import run

pytestmark = pytest.mark.workflow

COPY = """
rule:
    input: "a"
    output: "b"
    shell: "cp a b"
"""


def bare(folder, snakefile, *options):
    (folder / "Snakefile").write_text(snakefile)
    return [
        sys.executable,
        "-m",
        "snakemake",
        "-s",
        folder / "Snakefile",
        "-d",
        folder,
        "-c1",
        *options,
    ]


def test_bare_configuration_loses_what_the_user_wrote(tmp_path):
    (tmp_path / "c.yaml").write_text("a: 1\na: 1:5\n1.10: x\n")
    assert "{'a': 65, 1.1: 'x'}" in run(
        bare(tmp_path, "print(config)", "--configfile", tmp_path / "c.yaml")
    )


def test_bare_dates_pass_a_stale_file_as_current(tmp_path):
    (tmp_path / "a").write_text("new")
    (tmp_path / "b").write_text("old")
    os.utime(tmp_path / "b", (time.time() + 3600,) * 2)
    assert "Nothing to be done" in run(bare(tmp_path, COPY))


def test_bare_reruns_destroy_an_edited_output(tmp_path):
    (tmp_path / "a").write_text("made")
    (tmp_path / "b").write_text("edited")
    run(bare(tmp_path, COPY, "--force"))
    assert [path.read_text() for path in tmp_path.glob("b*")] == ["made"]


def test_bare_interpreter_fails_if_its_path_has_a_space(tmp_path):
    (tmp_path / "my python").symlink_to(sys.executable)
    (tmp_path / "job.py").write_text("")
    snakefile = f'import sys\nsys.executable = "{tmp_path}/my python"\nrule:\n    script: "job.py"'
    assert "/my: No such file" in run(bare(tmp_path, snakefile), status=1)


def test_bare_signals_leave_a_job_running(tmp_path):
    command = bare(tmp_path, 'rule:\n    shell: "touch started; sleep 3; touch ended"')
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        while not (tmp_path / "started").exists():
            assert process.poll() is None
            time.sleep(0.05)
        process.send_signal(signal.SIGTERM)
    assert (tmp_path / "ended").exists()


def test_bare_profiles_lose_their_scripts_in_another_directory(tmp_path):
    (tmp_path / "profile").mkdir()
    (tmp_path / "profile/status.sh").write_text("#!/bin/sh\necho success\n")
    (tmp_path / "profile/status.sh").chmod(0o755)
    (tmp_path / "profile/config.yaml").write_text(
        "executor: cluster-generic\njobs: 1\n"
        "cluster-generic-submit-cmd: echo\ncluster-generic-status-cmd: status.sh\n"
    )
    (tmp_path / "run").mkdir()
    command = bare(tmp_path / "run", 'rule:\n    shell: "true"', "--profile", "profile")
    assert "status.sh: not found" in run(command, status=1, cwd=tmp_path)


def test_bare_planning_does_not_miss_a_file_between_two_others(tmp_path):
    (tmp_path / "a").touch()
    command = bare(
        tmp_path, COPY.replace('"a"', '"m"').replace("cp a", "cp m") + COPY.replace("b", "m")
    )
    run(command)
    (tmp_path / "m").unlink()
    assert "Nothing to be done" in run(command)


def test_bare_dates_fail_a_job_whose_input_is_dated_ahead(tmp_path):
    (tmp_path / "a").touch()
    os.utime(tmp_path / "a", (time.time() + 3600,) * 2)
    assert "clock skew" in run(bare(tmp_path, COPY), status=1)


def test_bare_submission_passes_an_old_file_for_a_job_that_never_ran(tmp_path):
    (tmp_path / "b").write_text("old")
    options = ["--executor", "cluster-generic", "-j1", "--cluster-generic-submit-cmd", "echo"]
    options += ["--cluster-generic-status-cmd", "echo success #", "--force"]
    options += ["--seconds-between-status-checks", "1"]
    run(bare(tmp_path, 'rule:\n    output: "b"\n    shell: "echo new > b"', *options))
    assert (tmp_path / "b").read_text() == "old"
