"""The manual's table of what reruns: as planned for the whole reproduction, and as really run."""

import os
import re
import shutil
import time

import pandas as pd
import pytest
from helpers import assert_same_results, cones, copy_project, planned, snakemake
from workflow_sweep import MISHAPS

from vortex_spectra.beyond import catalogue as beyond
from vortex_spectra.paper import catalogue as paper

pytestmark = pytest.mark.workflow

STUDIES = (*paper.STUDIES, *beyond.STUDIES)
FIGURES = {f"figures/{name}" for name in (*paper.FIGURES, *beyond.BY_NAME)}
SOLVES = ("background", "galerkin", "pruefer", "second_order")
PAGES = {"report", "verdict"}


class Project:
    """A copy of the code, and a folder to run it in."""

    def __init__(self, root, config, results=None):
        self.code, self.folder = copy_project(root / "my project"), root / "my run"
        self.config = config
        for name in ("results", ".snakemake/metadata", ".snakemake/receipts") if results else ():
            shutil.copytree(results / name, self.folder / name)

    def jobs(self, *options, status=0):
        settings = {"config": self.config, "project": self.code, "status": status}
        self.said = snakemake(self.folder, *options, **settings)
        # The pages record the commit, which a copy of the code does not have.
        return planned(self.said) - {"beyond_report"}

    def edit(self, name, old, new):
        path = self.code / "src" / "vortex_spectra" / name
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new))


@pytest.fixture
def project(reproduction, tmp_path):
    return Project(tmp_path, {"studies": {}}, reproduction)


def solves(jobs):
    return {job for job in jobs if re.fullmatch(rf"studies/\w+/({'|'.join(SOLVES)})/\d+", job)}


def stage(name, studies=STUDIES):
    return {f"studies/{study}/{name}" for study in studies}


def test_a_comment_or_a_workflow_profile_of_ones_own_reruns_nothing(project, tmp_path):
    project.edit("particles/couplings.py", "BRANCHES = ", "# A remark.\nBRANCHES = ")
    project.edit("solvers/system.py", "all that a solver may", "what a solver may")
    (tmp_path / "config.yaml").write_text("keep-going: true")
    assert project.jobs("-n", "--workflow-profile", tmp_path) <= PAGES


def test_a_solver_reruns_itself_and_what_follows_and_the_reason_is_given(project):
    project.edit("solvers/second_order/solver.py", "\ndef solve(", "\nEDITED = 1\ndef solve(")
    jobs = project.jobs("-n")
    assert solves(jobs) == stage("second_order/0")
    assert stage("cross_validation") | {"claims", "tables/second_order", "report"} <= jobs
    assert not jobs & stage("leakage_filter")
    assert "Params have changed" in project.said
    assert "Forced execution" not in project.said


def test_another_version_of_a_library_reruns_the_jobs_that_use_it(project):
    project.edit("io/provenance.py", "metadata.version(name)", "metadata.version(name) + '+1'")
    assert solves(project.jobs("-n")) >= stage("background/0")


def test_the_threshold_reruns_the_filter_and_no_solver(project):
    project.config["leakage"] = {"threshold": "2e-3"}
    jobs = project.jobs("-n")
    assert solves(jobs) == set()
    assert stage("leakage_filter") | stage("cross_validation") | {"claims", "report"} <= jobs


def test_the_style_reruns_the_figures_and_the_report(project):
    project.edit("plotting/style.py", '"font.size": 9', '"font.size": 8')
    assert project.jobs("-n") == FIGURES | PAGES


@pytest.mark.parametrize(
    ("name", "old", "new", "rerun"),
    [
        ("questions/limits", "x[-1] / 300", "x[-1] / 200", {"figures/limits"}),
        ("questions/limits", "NOISE_GAIN = 30", "NOISE_GAIN = 40", {"findings"}),
        ("questions/limits", "= 1e-9", "= 2e-9", {"searches/maxima", "figures/limits", "findings"}),
        ("catalogue", "Shifts over a wide", "Shifts over a broad", {"figures/limits"}),
    ],
)
def test_an_edit_to_one_question_reruns_only_that_part_of_it(project, name, old, new, rerun):
    project.edit(f"beyond/{name}.py", old, new)
    assert project.jobs("-n") - PAGES == rerun


def test_omega_reruns_the_spectra_and_not_the_backgrounds(project):
    project.config["studies"]["deficit"] = {"oscillator": {"omega": 0.7}}
    spectra = {f"studies/deficit/{name}/0" for name in SOLVES[1:]}
    checks = {f"studies/deficit/{x}" for x in ("leakage_filter", "cross_validation", "shifts")}
    assert project.jobs() == spectra | checks | {"figures/deficit", "claims"} | PAGES
    apart = pd.read_parquet(project.folder / "results/claims_not_applicable.parquet")
    assert {"deficit.largest", "deficit.growth"} <= set(apart.id)


def test_one_more_beta_reruns_that_study_alone(project):
    project.config["studies"]["fixed_cone"] = {"background": {"beta": [0.5, 1, 2, 3, 4]}}
    jobs = project.jobs("-n")
    assert solves(jobs) == {f"studies/fixed_cone/{name}/0" for name in SOLVES}
    assert {job for job in jobs if job.startswith(("tables", "figures"))} == {
        *("tables/fixed_cone", "tables/cross_validation"),
        *("figures/fixed_cone", "figures/sign_change", "figures/probes"),
    }


def test_a_deleted_or_an_edited_table_reruns_itself_and_the_report(project):
    (project.folder / "results/tables/channels.tex").unlink()
    (project.folder / "results/tables/fixed_cone.csv").write_text("edited")
    assert project.jobs("-n") == {
        "tables/channels",
        "tables/fixed_cone",
        "report",
        "verdict",
    }


def test_snakemake_writes_its_own_report(project):
    project.jobs("--report", "snakemake.html")
    page = (project.folder / "snakemake.html").read_text()
    assert "ERROR" not in project.said
    assert "Beyond the paper" in page
    assert "Table S4" in page


def test_a_failed_claim_fails_every_run_and_leaves_the_report(project):
    project.edit("paper/claims/supplement.py", '"4.293"', '"4.393"')
    project.jobs("claims")
    for _ in range(2):
        project.jobs(status=1)
        assert "These fail: channels.j0.5.s-1.n0" in project.said
        page = (project.folder / "results/report.html").read_text()
        assert re.search(
            r'id="verdict" class="verdict fail">\s*<h2>The reproduction fails on 1 ', page
        )
        assert not (project.folder / "results/verdict.txt").exists()


def test_a_killed_check_cannot_leave_the_old_verdict_standing(project, monkeypatch):
    with (project.code / "src/vortex_spectra/paper/residuals.py").open("a") as file:
        file.write("\nright = compute\ncompute = lambda *x, **y: right(*x, **y).assign(M_V=1.0)\n")
    monkeypatch.setenv("PYTHONPATH", str(MISHAPS))
    monkeypatch.setenv("MISHAP", '{"script": "residuals", "what": "killed at its start"}')
    project.jobs("results/checks/residuals.parquet", status=1)
    monkeypatch.delenv("MISHAP")
    project.jobs("results/verdict.txt", status=1)
    assert "These fail:" in project.said


def test_a_particle_reruns_no_background(project):
    project.edit("particles/boson/riccati.py", "\nimport numpy", "\nEDITED = 1\nimport numpy")
    jobs = solves(project.jobs("-n"))
    assert jobs >= stage("pruefer/0")
    assert not jobs & stage("background/0")


def test_a_changed_expected_number_fails_compare(project):
    project.jobs("compare")
    assert "All 13 files agree" in project.said
    path = project.code / "resources/expected/fixed_cone.csv"
    path.write_text(path.read_text().replace("1.0123253", "1.0123254"))
    assert project.jobs("compare", status=1) == {"compare"}
    assert "DIFFERS results/tables/fixed_cone.csv: a in row 1" in project.said


def test_after_many_changes_the_results_equal_a_clean_build_on_one_core(tmp_path):
    project = Project(tmp_path, cones([0.5, 1]))
    study = project.config["studies"]["cones"]
    project.jobs()
    study["plot"] = {"yscale": "log"}
    assert project.jobs() == {"studies/cones/figures/figure", "report"}
    study |= {"observables": ["rms_radius"], "table": {"digits": 4}}
    assert solves(project.jobs()) == set()
    folder = project.folder / "results/studies/cones"
    assert pd.read_parquet(folder / "levels.parquet").rms_radius[0] == pytest.approx(1.5)
    assert "$1.500$" in (folder / "levels.tex").read_text()
    snakemake(tmp_path / "clean", config=project.config, project=project.code, cores=1)
    assert_same_results(project.folder, tmp_path / "clean")


@pytest.mark.parametrize(("lost", "ahead"), [(True, False), (False, True), (True, True)])
def test_no_result_is_stale_without_records_or_with_false_dates(tmp_path, lost, ahead):
    target = "results/studies/cones/levels.parquet"
    snakemake(tmp_path, target, config=cones(2))
    if lost:
        shutil.rmtree(tmp_path / ".snakemake")
    for path in (tmp_path / "results").rglob("*") if ahead else ():
        os.utime(path, (time.time() + 3 * 3600,) * 2)
    snakemake(tmp_path, "results/studies/cones/pruefer/0.parquet", config=cones(6))
    snakemake(tmp_path, target, config=cones(6))
    assert pd.read_parquet(tmp_path / target).energy[1] == pytest.approx(5)
    assert "Nothing to be done" in snakemake(tmp_path, target, config=cones(6))
