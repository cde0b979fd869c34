"""The workflow as a Snakemake user meets it: with a rule of their own, and as a module."""

import json
import re
import shutil
import sys

import pandas as pd
import pytest
from helpers import ROOT, blocks, cones, copy_project, planned, run, snakemake

pytestmark = pytest.mark.workflow

#: The manual's own examples.
OWN_RULE, MODULE, HANDLER = blocks(ROOT / "docs/workflow.md", "python")
REWORD_THE_PREAMBLE = """
from snakemake.script import PythonScript
usual_preamble = PythonScript.get_preamble
PythonScript.get_preamble = lambda self: usual_preamble(self).replace("preamble end", "the end")
"""


def test_a_rule_of_ones_own_reruns_as_in_any_workflow(tmp_path):
    project = copy_project(tmp_path / "project")
    snakefile, mine = project / "Snakefile", tmp_path / "results/mine.txt"
    snakefile.write_text(snakefile.read_text() + OWN_RULE.replace('.csv"', '.csv", "notes.txt"'))

    def build(omega, target="results/mine.txt"):
        config = {"paper": False, "studies": {"flat": cones(omega)["studies"]["cones"]}}
        snakemake(tmp_path, target, config=config, project=project)
        return mine.read_text()

    (tmp_path / "notes.txt").write_text("one\n")
    assert "4 results/studies/flat/levels.csv" in build(1)
    (tmp_path / "notes.txt").write_text("one\ntwo\n")
    assert "2 notes.txt" in build(1)
    build([1, 2], "results/studies/flat/levels.csv")
    assert "7 results/studies/flat/levels.csv" in build([1, 2])
    snakefile.write_text(snakefile.read_text().replace("wc -l", "wc -c"))
    assert "8 notes.txt" in build([1, 2])


def test_config_is_the_validated_configuration(tmp_path):
    project = copy_project(tmp_path / "project")
    with (project / "Snakefile").open("a") as file:
        file.write('print("omega:", config["studies"]["cones"]["oscillator"]["omega"])')
    assert "omega: [0.5]" in snakemake(tmp_path, "-n", config=cones("1/2"), project=project)


@pytest.mark.parametrize("prefix", ["", "strings/"])
def test_it_is_a_module(tmp_path, prefix):
    (tmp_path / "vortex-spectra").symlink_to(ROOT)
    lines = f'    prefix: "{prefix}"\n    config:' if prefix else "    config:"
    # The second case falls into the axis, and so has no solution.
    module = MODULE.replace('"omega": 0.5', '"omega": 0.5, "vector": {"coulomb": [0, -0.9]}')
    (tmp_path / "Snakefile").write_text(module.replace("    config:", lines) + HANDLER)
    command = [sys.executable, "-m", "snakemake", "--cores", "2"]
    assert "1 of 2 cases have no solution" in run(command, cwd=tmp_path)
    results = tmp_path / prefix / "results"
    assert pd.read_parquet(results / "studies/s/levels.parquet").energy[1] == pytest.approx(3**0.5)
    assert "Study s" in (results / "report.html").read_text()
    assert "Nothing to be done" in run(command, cwd=tmp_path)
    shutil.rmtree(tmp_path / ".snakemake")
    assert "strings_background" in run([*command, "-n"], cwd=tmp_path)


def test_the_whole_reproduction_is_planned_under_a_prefix(tmp_path):
    (tmp_path / "Snakefile").write_text(
        f'module m:\n    snakefile: "{ROOT}/Snakefile"\n    prefix: "p"\nuse rule * from m as m_*\n'
    )
    said = run([sys.executable, "-m", "snakemake", "-n"], cwd=tmp_path)
    assert "p/results/verdict.txt" in said
    assert " results/" not in said


def test_every_rule_has_its_own_description(tmp_path):
    listed = snakemake(tmp_path, "--list-rules", "--workflow-profile", "none").splitlines()
    descriptions = [line.partition(" (")[2] for line in listed]
    assert len(set(filter(None, descriptions))) == len(listed) > 40


def test_every_rule_is_stamped_with_the_script_that_it_runs(tmp_path):
    (tmp_path / "Snakefile").write_text(
        f'include: "{ROOT}/Snakefile"\n'
        "for each in workflow.rules:\n"
        "    if each.script:\n"
        '        script = str(each.script).partition("scripts/")[2]\n'
        '        print("stamped", script, each.params.code.script == code(script).script)\n'
    )
    (tmp_path / "own.json").write_text(json.dumps(cones()))
    command = [sys.executable, "-m", "snakemake", "--list-rules"]
    said = run(command, cwd=tmp_path) + run([*command, "--configfile", "own.json"], cwd=tmp_path)
    stamped = set(re.findall(r"stamped (\S+) (\w+)", said))
    scripts = (path.relative_to(ROOT / "scripts") for path in ROOT.glob("scripts/*/*.py"))
    assert stamped == {(str(script), "True") for script in scripts}


def test_touch_lasts(tmp_path):
    target = "results/studies/cones/background/0.parquet"
    other = cones(background={"kind": "cone", "b": 0.5})
    snakemake(tmp_path, target, config=cones())
    assert planned(snakemake(tmp_path, target, "-n", config=other))
    snakemake(tmp_path, target, "--touch", config=other)
    assert "Nothing to be done" in snakemake(tmp_path, target, config=other)
    assert pd.read_parquet(tmp_path / target).b[0] == 0.8


def test_observables_are_measured_in_batches(tmp_path):
    config = cones([0, 0.5, 2], observables=["rms_radius"]) | {"batch_size": 2}
    # The first batch has no level at all: without a trap nothing is bound.
    jobs = planned(snakemake(tmp_path, "results/studies/cones/levels.parquet", config=config))
    assert {"studies/cones/observables/0", "studies/cones/observables/1"} <= jobs
    levels = pd.read_parquet(tmp_path / "results/studies/cones/levels.parquet")
    assert list(levels.query("n == 0").rms_radius) == pytest.approx([1.5, 0.75])


def test_files_that_a_changed_study_no_longer_makes_are_named(tmp_path):
    folder = tmp_path / "results/studies"
    for name in ("s/cross_section_pruefer", "s/phases_pruefer", "renamed"):
        (folder / name).mkdir(parents=True)
    for name in ("cross_section.csv", "phases.csv", "levels.tex", "my notes.txt"):
        (folder / "s" / name).touch()
    study = {"background": {"kind": "cone", "b": 0.8}, "scattering": {"energy": 2}}
    said = snakemake(tmp_path, "-n", config={"paper": False, "studies": {"s": study}})
    assert "studies: renamed, s/cross_section.csv, s/cross_section_pruefer, s/levels.tex." in said


def test_the_figure_of_a_removed_claim_is_named_though_other_claims_stay(tmp_path):
    folder = tmp_path / "results/studies/cones"
    folder.mkdir(parents=True)
    for name in ("claims.csv", "claims.pdf", "claims.png", "claims.edited.csv", "levels.txt"):
        (folder / name).touch()
    config = cones(claims=[{"source": "a", "statement": "energy > 0"}])
    assert "studies: cones/claims.pdf, cones/claims.png." in snakemake(
        tmp_path, "-n", config=config
    )


def test_our_rules_run_in_a_shadow_directory_and_under_another_preamble(tmp_path):
    project = copy_project(tmp_path / "project")
    for rules in project.glob("workflow/rules/*.smk"):
        rules.write_text(
            rules.read_text().replace("    conda:", '    shadow: "minimal"\n    conda:')
        )
    with (project / "Snakefile").open("a") as file:
        file.write(REWORD_THE_PREAMBLE)
    target = "results/studies/cones/pruefer/0.parquet"
    snakemake(tmp_path, target, config=cones(2), project=project)
    assert pd.read_parquet(tmp_path / target).energy[1] == pytest.approx(3)
    assert "Nothing to be done" in snakemake(tmp_path, target, config=cones(2), project=project)
