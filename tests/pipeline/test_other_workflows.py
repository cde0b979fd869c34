"""The rules, wildcards, signals and processes of a workflow that uses ours stay its own."""

import json
import os
import re
import signal
import subprocess
import sys
import tarfile
import threading
import time
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pandas as pd
import psutil
import pytest
from helpers import ROOT, cones, copy_project, planned, run, snakemake, snakemake_command
from workflow_sweep import MISHAPS, metric

from vortex_spectra.pipeline.workarounds import TESTED_VERSION, known_internals

pytestmark = pytest.mark.workflow

BACKGROUND = "results/studies/cones/background/0.parquet"
ON_A_TABLE = cones(background={"kind": "table", "path": "made/metric.csv"})


def module(config, prefix=""):
    prefix = f'    prefix: "{prefix}"\n' if prefix else ""
    return (
        f'\nmodule m:\n    snakefile: "{ROOT}/Snakefile"\n{prefix}    config: {config}\n'
        "use rule * from m as m_*\n"
    )


def own_workflow(folder, *options, status=0):
    return run([sys.executable, "-m", "snakemake", *options, "-c2"], status, cwd=folder)


def with_rules(tmp_path, rules):
    project = copy_project(tmp_path / "project")
    with (project / "Snakefile").open("a") as file:
        file.write(rules)
    return project


@pytest.mark.parametrize("mark", ["", "    default_target: True\n"])
def test_their_first_rule_stays_the_default_target(tmp_path, mark):
    theirs = f'rule all:\n{mark}    output: touch("theirs")\n'
    (tmp_path / "Snakefile").write_text(theirs + module(cones()))
    said = own_workflow(tmp_path, "-n")
    assert "output: theirs" in said
    assert "m_background" not in said


def test_their_wildcards_and_their_parameter_named_code_are_theirs(tmp_path):
    rule = (
        '\nrule:\n    output: "{table}.{batch}"\n    params: code="x"\n    shell: "date > {output}"'
    )
    project = with_rules(tmp_path, rule)
    snakemake(tmp_path, "my.own", config=cones(), project=project)
    (tmp_path / "my.own").write_text("edited")
    assert "Nothing to be done" in snakemake(tmp_path, "my.own", config=cones(), project=project)


def test_their_rule_can_make_a_metric_table(tmp_path):
    rule = 'rule make:\n    input: "given"\n    output: "made/metric.csv"\n'
    rule += '    shell: "cp {input} {output}"\n'
    (tmp_path / "Snakefile").write_text(module(ON_A_TABLE, "p") + rule)
    for b in (0.6, 0.9):
        (tmp_path / "given").write_text(metric(b))
        own_workflow(tmp_path, f"p/{BACKGROUND}")
        assert pd.read_parquet(tmp_path / "p" / BACKGROUND).b[0] == pytest.approx(b)
    assert "Nothing to be done" in own_workflow(tmp_path, f"p/{BACKGROUND}")


def test_an_archive_holds_the_metric_table(tmp_path):
    project = copy_project(tmp_path / "project")
    # Snakemake would otherwise build and pack the conda environment too.
    for rules in project.glob("workflow/rules/*.smk"):
        rules.write_text(re.sub(r"    conda:\n.*\n", "", rules.read_text()))
    run(["git", "init", "--quiet"], cwd=project)
    (project / "made").mkdir()
    (project / "made/metric.csv").write_text(metric(0.6))
    options = ["--archive", tmp_path / "study.tar"]
    run(snakemake_command(project, *options, config=ON_A_TABLE, project=project), cwd=project)
    with tarfile.open(tmp_path / "study.tar") as archive:
        assert "made/metric.csv" in archive.getnames()


def test_their_rule_runs_under_the_generic_profile(tmp_path, monkeypatch):
    project = with_rules(tmp_path, '\nrule mine:\n    output: "mine"\n    shell: "touch mine"')
    monkeypatch.setenv("PATH", f"{MISHAPS}:{os.environ['PATH']}")
    options = ["--profile", project / "profiles/generic", "--seconds-between-status-checks", "1"]
    snakemake(tmp_path, "mine", *options, config=cones(), project=project)
    assert (tmp_path / "mine").exists()


def test_a_program_that_calls_snakemake_keeps_its_handler_of_ctrl_c(tmp_path):
    program = f"""
import signal
from pathlib import Path
from snakemake.api import SnakemakeApi
from snakemake.settings.types import ConfigSettings, DAGSettings, ResourceSettings
# A process that is started in the background ignores Ctrl-C.
signal.signal(signal.SIGINT, signal.default_int_handler)
with SnakemakeApi() as api:
    api.workflow(
        ResourceSettings(cores=1),
        ConfigSettings(config={cones()}),
        snakefile=Path("{ROOT}/Snakefile"),
    ).dag(DAGSettings(targets=["{BACKGROUND}"])).execute_workflow()
assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
assert "vortex_spectra" not in getattr(signal.getsignal(signal.SIGTERM), "__module__", "")
"""
    run([sys.executable, "-c", program], cwd=tmp_path)
    assert (tmp_path / BACKGROUND).exists()


def test_a_signal_leaves_their_child_process_alone(tmp_path):
    start = (
        '\nimport subprocess\nPath("pid").write_text(str(subprocess.Popen(["sleep", "99"]).pid))'
    )
    command = snakemake_command(tmp_path, config=cones(), project=with_rules(tmp_path, start))
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as process:
        while not (tmp_path / BACKGROUND).exists():
            assert process.poll() is None
            time.sleep(0.02)
        child = psutil.Process(int((tmp_path / "pid").read_text()))
        process.send_signal(signal.SIGTERM)
    assert child.status() != psutil.STATUS_ZOMBIE
    child.kill()


def test_a_scattering_study_is_planned_without_a_traceback(tmp_path):
    study = {"background": {"kind": "cone", "b": 0.8}, "scattering": {"energy": 2}}
    said = snakemake(tmp_path, "-n", config={"paper": False, "studies": {"s": study}})
    assert "Traceback" not in said
    assert "KeyError" not in said


@pytest.mark.parametrize(
    ("breakage", "remedy"),
    [
        (
            "del snakemake.dag.DAG.update_needrun; import importlib.metadata as m; "
            "m.version = lambda name: '9.99'",
            f"pip install snakemake=={TESTED_VERSION}",
        ),
        ("sys.modules['numpy'] = None", "envs/requirements.txt"),
    ],
)
def test_a_missing_internal_or_library_is_one_line_with_what_to_install(tmp_path, breakage, remedy):
    assert f"snakemake=={TESTED_VERSION}\n" in (ROOT / "envs/requirements.txt").read_text()
    program = f"import sys, snakemake.cli, snakemake.dag; {breakage}; snakemake.cli.main()"
    command = [sys.executable, "-c", program, *snakemake_command(tmp_path, "-n")[3:]]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode
    assert remedy in done.stderr.splitlines()[-1]
    assert "Traceback" not in done.stderr


def test_the_tested_snakemake_is_not_blamed_for_a_fault_of_ours():
    with pytest.raises(AttributeError), known_internals():
        raise AttributeError


@pytest.mark.parametrize(
    ("between", "omega"),
    [
        ('workdir: "out"', 2.0),
        ('workdir: "empty"', 2.0),
        ('config["studies"]["cones"]["oscillator"]["omega"] = 3', 3.0),
    ],
)
def test_an_included_workflow_obeys_the_config_that_it_finds(tmp_path, between, omega):
    (tmp_path / "out").mkdir()
    (tmp_path / "c.yaml").write_text(json.dumps(cones(2)))
    (tmp_path / "out/c.yaml").write_text(json.dumps(cones(0.5)))
    (tmp_path / "Snakefile").write_text(
        f'configfile: "c.yaml"\n{between}\ninclude: "{ROOT}/Snakefile"\n'
        'print("omega:", config["studies"]["cones"]["oscillator"]["omega"])'
    )
    assert f"omega: [{omega}]" in own_workflow(tmp_path, "-n")


def test_a_configuration_may_replace_the_papers(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", f"{MISHAPS}:{os.environ['PATH']}")
    config, flag = {"studies": cones()["studies"]}, "--replace-workflow-config"
    jobs = planned(snakemake(tmp_path, "-n", flag, config=config))
    assert {job.split("/")[1] for job in jobs - {"report"}} == {"cones"}
    said = snakemake(
        tmp_path, flag, "--profile", ROOT / "profiles/generic", config=config, status=1
    )
    assert "Write paper: false" in said


def test_a_module_from_a_url_is_told_to_be_cloned(tmp_path):
    server = HTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=ROOT))
    threading.Thread(target=server.serve_forever, daemon=True).start()
    url = f"http://127.0.0.1:{server.server_port}"
    (tmp_path / "Snakefile").write_text(module(cones()).replace(str(ROOT), url))
    try:
        said = own_workflow(tmp_path, "-n", status=1)
    finally:
        server.shutdown()
        server.server_close()
    assert "Clone it" in said
    assert "Traceback" not in said


def test_planning_writes_nothing_into_the_package(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    project = copy_project(tmp_path / "project")
    before = set(project.rglob("*"))
    snakemake(tmp_path / "run", "-n", config=cones(), project=project)
    assert set(project.rglob("*")) == before
