"""Each change reruns exactly what it must. The tests build on one another, in order."""

import re
import shutil

import pytest
from helpers import assert_same_results, copy_project, snakemake

from vortex_spectra.paper import catalogue
from vortex_spectra.storage.parquet import read_parquet

pytestmark = pytest.mark.workflow

STUDIES = (*catalogue.PAPER_STUDIES, *catalogue.BEYOND_STUDIES)
FIGURES = {f"figures/{product.name}" for product in catalogue.PRODUCTS if product.kind == "figures"}
SOLVES = ("background", "galerkin", "pruefer", "second_order")


class Project:
    def __init__(self, root):
        self.code, self.folder = copy_project(root / "my project"), root / "my run"
        beta = {"background": {"beta": {"count": 5}}}
        self.config = {
            "studies": {name: dict(beta) for name in ("sign_change", "mechanism", "validity")}
        }
        self.config["studies"]["winding"] = {"background": {"beta": [1, 2], "winding": 1}}
        for name in ("ladder_1", "ladder_2"):
            self.config["studies"][name] = {"chiral": {"yukawa": [1, 1.5]}}

    def build(self, *options, status=0):
        """Return the jobs that ran, by the names of their logs."""
        before = self._logs()
        self.said = snakemake(
            self.folder, *options, config=self.config, project=self.code, status=status
        )
        return {name for name, time in self._logs().items() if before.get(name) != time}

    def edit(self, name, old, new):
        path = self.code / "src" / "vortex_spectra" / name
        assert old in path.read_text()
        path.write_text(path.read_text().replace(old, new))

    def _logs(self):
        logs = self.folder / "logs"
        return {
            path.relative_to(logs).with_suffix("").as_posix(): path.stat().st_mtime_ns
            for path in logs.rglob("*.log")
        }


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("rebuilds"))
    project.build()
    return project


def solves(jobs):
    return {job for job in jobs if re.fullmatch(rf"studies/\w+/({'|'.join(SOLVES)})/\d+", job)}


def stage(name, studies=STUDIES):
    return {f"studies/{study}/{name}" for study in studies}


def test_no_change_reruns_nothing(project):
    assert project.build() == set()


def test_a_comment_reruns_nothing(project):
    project.edit("fermions/oscillator.py", "BRANCHES = ", "# A remark.\nBRANCHES = ")
    project.edit("solvers/system.py", "all that a solver may", "what a solver may")
    assert project.build() == set()


def test_a_solver_reruns_itself_and_what_follows_even_without_snakemakes_records(project):
    shutil.rmtree(project.folder / ".snakemake")
    project.edit("solvers/second_order/solver.py", "= 2e-14, 4e-15", "= 3e-14, 4e-15")
    jobs = project.build()
    assert solves(jobs) == stage("second_order/0")
    assert stage("cross_validation") | {"claims", "tables/second_order", "report"} <= jobs
    assert not jobs & stage("leakage_filter")


def test_the_threshold_reruns_the_filter_and_no_solver(project):
    project.config["leakage"] = {"threshold": "2e-3"}
    jobs = project.build()
    assert solves(jobs) == set()
    assert stage("leakage_filter") | stage("cross_validation") | {"claims", "report"} <= jobs


def test_the_style_reruns_the_figures_and_the_report(project):
    project.edit("display/style.py", '"font.size": 9', '"font.size": 8')
    assert project.build() == FIGURES | {"report"}


def test_omega_reruns_the_spectra_and_not_the_backgrounds(project):
    project.config["studies"]["deficit"] = {"oscillator": {"omega": 0.7}}
    spectra = {f"studies/deficit/{name}/0" for name in SOLVES[1:]}
    checks = {
        f"studies/deficit/{name}" for name in ("leakage_filter", "cross_validation", "shifts")
    }
    assert project.build() == spectra | checks | {"figures/deficit", "claims", "report", "verdict"}
    apart = read_parquet(project.folder / "results/claims_not_applicable.parquet")
    assert {"deficit.largest", "deficit.growth"} <= set(apart.id)


def test_one_more_beta_reruns_that_study_alone(project):
    project.config["studies"]["fixed_cone"] = {"background": {"beta": [0.5, 1, 2, 3, 4]}}
    jobs = project.build()
    assert solves(jobs) == {f"studies/fixed_cone/{name}/0" for name in SOLVES}
    assert {job for job in jobs if job.startswith(("tables", "figures"))} == {
        *("tables/fixed_cone", "tables/cross_validation"),
        *("figures/fixed_cone", "figures/sign_change", "figures/probes"),
    }


def test_a_deleted_table_reruns_itself_and_the_report(project):
    (project.folder / "results/tables/channels.tex").unlink()
    assert project.build() == {"tables/channels", "report"}


def test_after_all_that_the_results_equal_a_clean_build_on_one_core(project, tmp_path):
    snakemake(tmp_path, config=project.config, project=project.code, cores=1)
    assert_same_results(project.folder, tmp_path)


def test_snakemake_writes_its_own_report(project):
    project.build("--report", "snakemake.html")
    page = (project.folder / "snakemake.html").read_text()
    assert "Beyond the paper" in page
    assert "Table S4" in page


def test_a_failed_claim_fails_every_run_and_leaves_the_report(project):
    project.edit("paper/claims/supplement.py", '"4.293"', '"4.393"')
    for _ in range(2):
        project.build(status=1)
        assert "These fail: channels.j0.5.s-1.n0" in project.said
        assert ">1 fail<" in (project.folder / "results/report.html").read_text()
