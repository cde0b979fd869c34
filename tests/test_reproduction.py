"""What one whole run leaves behind."""

import re
import shutil

import numpy as np
import pandas as pd
import pytest
from helpers import reference, run, snakemake, vortex

from vortex_spectra.paper import catalogue
from vortex_spectra.paper.claims.verdicts import judge
from vortex_spectra.paper.typeset import Column, Table
from vortex_spectra.studies.files import read_parquet

needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")


@pytest.fixture
def tables(reproduction):
    """The inputs of the claims, free to be tampered with."""
    results = reproduction / "results"
    return {
        argument: read_parquet(results / name.replace("/background", "/background/0.parquet"))
        for argument, name in catalogue.CLAIM_INPUTS.items()
    }


def failures(tables):
    claims = judge(**tables)[0]
    return set(claims.id[claims.verdict == "fail"])


def test_a_second_run_has_nothing_to_do(reproduction):
    assert "Nothing to be done" in snakemake(reproduction)


def test_no_claim_fails_and_each_difference_is_explained(reproduction):
    claims = pd.read_parquet(reproduction / "results/claims.parquet")
    assert set(claims.verdict) == {"match", "differs"}
    assert claims.id.is_unique
    assert claims.published.count() == claims.computed.count() > 90
    differs = claims[claims.verdict == "differs"]
    assert (differs.note != "").all()
    assert ((differs.published - differs.computed).abs() <= differs.tolerance).all()
    printed = claims[claims.id.str.match(r"pseudo_state|regular_core.n..galerkin")]
    assert list(printed.verdict) == ["match"] * 8
    assert pd.read_parquet(reproduction / "results/claims_not_applicable.parquet").empty


@pytest.mark.parametrize(
    ("table", "column", "change", "claim"),
    [
        ("paper_basis", "energy_galerkin", lambda x: x + 3e-10, "regular_core.n1.galerkin"),
        ("fixed_cone", "a", lambda x: x + 2e-4, "fixed_cone.beta1.a"),
        ("flat", "energy_second_order", lambda x: x + 1e-9, "second_order.flat.n0.root"),
        ("cone", "energy_galerkin", lambda x: x * np.nan, "benchmarks.cone.galerkin"),
        ("confinement", "shift", lambda x: -x, "confinement.signs"),
        ("confinement", "shift", lambda x: x + 0.003, "confinement.weak_limit"),
        ("confinement", "shift", np.sort, "confinement.nonmonotonic"),
        ("fixed_cone", "shift", abs, "fixed_cone.sign_change"),
        ("stability", "base", lambda x: x + 1e-7, "stability.domain"),
        ("paper_basis_leakage", "kept", lambda x: x | True, "leakage.filter"),
        ("vortex_checks", "flux", lambda x: 2 * x, "vortex.flux"),
    ],
)
def test_a_wrong_computed_value_fails_its_claim(tables, table, column, change, claim):
    tables[table][column] = change(tables[table][column])
    assert claim in failures(tables)


def test_a_case_that_the_user_took_out_is_listed_apart(tables):
    tables["fixed_cone"] = tables["fixed_cone"].query("beta != 4")
    claims, apart = judge(**tables)
    assert "fail" not in set(claims.verdict)
    assert "fixed_cone.beta4.a" in set(apart.id)
    assert "fixed_cone.beta1.a" in set(claims.id)


def test_a_case_of_the_paper_without_a_solution_fails(tables):
    lost = tables["fixed_cone"].query("beta == 4")
    tables["fixed_cone_unsolved"] = lost.assign(reason="No convergence.")
    assert "fixed_cone.beta4.a" in failures(tables)


def test_the_exact_findings_meet_their_closed_forms(reproduction):
    findings = pd.read_parquet(reproduction / "results/findings.parquet").set_index("id")
    string = vortex(1, 0.3)
    exact = dict.fromkeys(findings.filter(like="sign_change_beta", axis=0).index, 2)
    assert len(exact) == 7
    exact |= {
        "sign_change_r_half": reference("vortices")[-2].r_half,
        "strong_limit_sj_positive": 1 - 1 / string.a,
        "strong_limit_sj_negative": 1 - np.sqrt(1 / (0.5 / string.b + 0.5)) / string.a,
        "mechanism_circumference_sj_positive_n0": 0,
        "critical_epsilon_beta_2": 1,
        "critical_epsilon_beta_2_winding_3": 1 / 3,
    }
    for name, value in exact.items():
        assert abs(findings.value[name] - value) <= findings.error[name] < 1e-7, name
    for sign, power in (("positive", 0.5 / string.b + 0.5), ("negative", 1.5)):
        found = findings.loc[f"weak_exponent_sj_{sign}"]
        assert abs(found.value - power) <= found.error < 0.01
    assert findings.value["critical_epsilon_beta_1"] == pytest.approx(1.21, abs=0.005)
    assert (findings.error > 0).all()


def test_the_report_is_one_offline_page_that_opens_with_the_counts(reproduction):
    page = (reproduction / "results/report.html").read_text()
    assert re.search(r"</h1>\s*<div class=\"counts\">.*?<b>0</b> fail", page, re.DOTALL)
    assert page.count('src="data:image/png') == 11
    assert not re.search(r'(src|href)="(?!data:|#)', page)
    for record in ("Commit:", f"numpy {np.__version__}", "batch_size: 500"):
        assert record in page


@needs_latex
def test_the_tables_compile_alone_and_inside_a_document(reproduction, tmp_path):
    tables = [shutil.copy(path, tmp_path) for path in reproduction.glob("results/tables/*.tex")]
    assert len(tables) == 6
    awkward = pd.DataFrame({"path": [r"50%_#{$x}&\undefined~β.csv"]})
    (tmp_path / "text.tex").write_text(Table("a_b", awkward, [Column("path", "", "", "s")]).latex())
    inputs = "".join(rf"\input{{{path.name}}}" for path in tmp_path.glob("*.tex"))
    (tmp_path / "all.tex").write_text(
        rf"\documentclass{{article}}\begin{{document}}{inputs}\end{{document}}"
    )
    for path in list(tmp_path.glob("*.tex")):
        run(["pdflatex", "-halt-on-error", "-interaction=nonstopmode", path.name], cwd=tmp_path)
        assert path.with_suffix(".pdf").exists()
