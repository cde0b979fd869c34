"""What one whole run leaves behind."""

import html
import json
import re
import shutil
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, needs_latex, reference, run, snakemake, vortex

import vortex_spectra as vs
from vortex_spectra.io.parquet import read_parquet
from vortex_spectra.paper import catalogue, figures
from vortex_spectra.paper.claims import main_text, supplement
from vortex_spectra.paper.claims.results import Results
from vortex_spectra.paper.claims.verdicts import judge
from vortex_spectra.paper.tables import fixed_cone
from vortex_spectra.reports.typeset import Column, Table


def load(reproduction, path):
    return read_parquet(reproduction / "results" / f"{path}.parquet")


@pytest.fixture
def studies(reproduction):
    return json.loads((reproduction / "logs/configuration.json").read_text())["studies"]


@pytest.fixture
def tables(reproduction, studies):
    """The arguments of `judge`, free to be tampered with."""
    paths = {x: f"studies/{x}/levels" for x in catalogue.STUDIES}
    paths |= {f"{x}_unsolved": f"studies/{x}/unsolved" for x in catalogue.STUDIES}
    paths |= {f"{x}_leakage": f"studies/{x}/leakage" for x in ("paper_basis", "fixed_cone")}
    paths |= {x.stem: f"checks/{x.stem}" for x in reproduction.glob("results/checks/*.parquet")}
    paths["fixed_cone_backgrounds"] = "studies/fixed_cone/background/0"
    loaded = {name: load(reproduction, path) for name, path in paths.items()}
    return loaded | {"studies": studies, "threshold": 1e-3}


@pytest.fixture
def claims(reproduction):
    return pd.read_parquet(reproduction / "results/claims.parquet").set_index("id")


def failures(tables):
    claims = judge(**tables)[0]
    return set(claims.id[claims.verdict == "fail"])


def test_a_second_run_has_nothing_to_do(reproduction):
    assert "Nothing to be done" in snakemake(reproduction)


def test_no_claim_fails_and_each_difference_has_its_cause(reproduction, claims):
    assert set(claims.verdict) == {"match", "differs"}
    assert claims.index.is_unique
    differs = claims[claims.verdict == "differs"]
    assert (differs.note != "").all()
    assert list(differs.index[differs.cause == "inferred formula"]) == ["weak_field.mismatch"]
    # A separate program has 1 - b = 0.01734773, and ε ∫ρ r dr = 0.01741852.
    weak = claims.loc["weak_field.mismatch"]
    assert weak.as_published == pytest.approx(100 * (0.01741852 / 0.01734773 - 1), abs=1e-4)
    assert weak.computed == pytest.approx(0.06, abs=0.005)
    for cause, column in (("set-up", "as_published"), ("own error", "computed")):
        rows = differs[differs.cause == cause]
        assert ((rows.published - rows[column]).abs() <= rows.tolerance).all()
    printed = claims[claims.index.str.match(r"pseudo_state|regular_core.n..galerkin")]
    assert list(printed.verdict) == ["match"] * 8
    assert "We chose" in claims.note["deficit.largest"]
    assert pd.read_parquet(reproduction / "results/claims_not_applicable.parquet").empty


def test_the_papers_set_up_gives_its_six_vortex_energies(claims):
    rows = claims[claims.index.str.match(r"cross_validation.*energy")]
    assert len(rows) == 6
    assert (rows.published - rows.as_published).abs().max() < 1e-7
    assert (rows.published - rows.computed).abs().min() > 7e-7


def test_every_number_among_the_claims_can_fail(tables):
    results = Results(tables, tables.pop("studies"), tables.pop("threshold"))
    for claim in (*main_text.claims(), *supplement.claims()):
        printed = float(claim.printed)
        wrong = [0, 1.5 * printed, -printed] if claim.kind == "digits" else [1.5 * printed]
        for value in (*wrong, np.nan):
            verdict = replace(claim, compute=lambda _, value=value: value).judge(results)
            assert verdict["verdict"] == "fail", (claim.id, value)


def test_the_readme_and_the_report_give_the_verdict_of_the_run(reproduction):
    lines = (reproduction / "results/verdict.txt").read_text().splitlines()[:-1]
    assert " ".join(" ".join(lines).split()) in " ".join(
        (ROOT / "docs/differences.md").read_text().split()
    )
    assert lines[0] in (ROOT / "README.md").read_text()
    page = html.unescape(re.sub(r"<[^>]*>", "", (reproduction / "results/report.html").read_text()))
    assert all(line.strip(" -:") in " ".join(page.split()) for line in lines)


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
        ("stability", "longer_vortex", lambda x: x + 1e-7, "stability.domain"),
        ("fixed_cone_leakage", "smallest_weight", lambda x: x - 1e-3, "pencil.weight"),
        ("as_published", "converged", lambda x: x + 2e-3, "fixed_cone.beta4.shift"),
        ("stability", "base", lambda x: x + 1e-7, "stability.domain"),
        ("paper_basis_leakage", "kept", lambda x: x | True, "leakage.filter"),
        ("vortex_checks", "flat_measure_mismatch", lambda x: 1.2 * x, "weak_field.mismatch"),
        ("vortex_checks", "flux", lambda x: 2 * x, "vortex.flux"),
        ("vortex_checks", "shift_tiny_core", lambda x: x + 1e-3, "cone.regular_branch"),
        ("vortex_checks", "least_rise_of_X", lambda x: -x, "vortex.shapes"),
        ("vortex_checks", "geometry_miss", lambda x: x + 1e-4, "regular_core.limits"),
        ("vortex_checks", "weighted_overlap", lambda x: x + 1e-6, "states.orthogonality"),
        ("confinement", "shift", lambda x: x / 2, "confinement.percent"),
        ("channels", "shift", lambda x: x - 2e-5, "channels.j0.5.s-1.n0"),
        ("fixed_cone_backgrounds", "state_curvatures", lambda x: 1.001 * x, "fixed_cone.beta1.b"),
    ],
)
def test_a_wrong_computed_value_fails_its_claim(tables, table, column, change, claim):
    tables[table][column] = change(tables[table][column])
    assert claim in failures(tables)


def test_a_slip_fails_no_run_and_goes_if_its_evidence_does(tables, claims):
    slips = claims[claims.cause == "slip"]
    assert set(slips.verdict) == {"differs"}
    assert len(slips) == 5
    # A separate program has these slopes at the printed couplings.
    assert "0.819976, 0.819979, 0.820000, 0.820047" in slips.note["slip.slope"]
    checks = tables["vortex_checks"]
    checks["error_of_four_functions"], checks["axis_trap_over_barrier"] = 4e-5, 1
    checks["peak_of_pseudo_state_at_40"] = 39.5
    checks[checks.filter(like="slope_at_printed").columns] = 0.82
    tables["fixed_cone"]["energy_normalized"] = tables["fixed_cone"]["energy"]
    assert "slip" not in set(judge(**tables)[0].cause)


def test_a_state_outside_the_core_shifts_by_the_offset_alone(reproduction):
    """A separate program has 3.207 % and 7.293 %."""
    value = pd.read_parquet(reproduction / "results/findings.parquet").set_index("id").value
    assert value["offset_shift_j10.5"] == pytest.approx(0.03207, abs=5e-6)
    assert value["offset_cone_shift_j10.5"] == pytest.approx(value["offset_shift_j10.5"], abs=3e-7)
    assert value["offset_cone_shift_j0.5"] == pytest.approx(0.07293, abs=5e-6)
    assert value["offset_probability_j10.5"] < 3e-8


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


def test_the_findings_on_the_couplings_meet_what_is_known_of_them(reproduction):
    findings = pd.read_parquet(reproduction / "results/findings.parquet").set_index("id")
    value, error, string = findings.value, findings.error, vortex(1, 0.3)
    for kappa in (-0.1, -0.3):
        name = f"thin_exponent_beta_2_kappa_{kappa}"
        assert abs(value[name] - (kappa + 0.5)) <= error[name] < 0.05
    assert value["band_on_cone"] <= error["band_on_cone"] < 1e-10
    assert value["band_depth"] == pytest.approx(1 - 1.005147949483 / string.a, abs=1e-10)
    assert value["core_level_thin_line"] == pytest.approx(np.sqrt(1 + 0.08 * (0.5 + 1.1 / 0.8)))
    # Just above the threshold a mode is bound, and just below it none is.
    first = value["first_mode_winding_1_epsilon_0.3"]
    assert [len(vs.chiral_spectrum(string, yukawa=x * first, j=1)) for x in (0.999, 1.1)] == [0, 1]


def test_the_tables_hold_the_converged_numbers_as_the_reader_sees_them(reproduction):
    """The numbers are from a separate program."""
    rows = {
        "channels": r"$1/2$ & $-1$ & $4.2989$ &",
        "fixed_cone": "$0.24075",
        "cross_validation": "$1.738585847",
        "benchmarks": "$1.3576450199$ & $1.3576450199$",
        "regular_core": "$0.9631329282$ & $0.9631329210$",
    }
    for name, text in rows.items():
        assert text in (reproduction / f"results/tables/{name}.tex").read_text(), name
    channels = pd.read_csv(reproduction / "results/tables/channels.csv").set_index(["j", "s"])
    exact = 100 * (1 - 1.7194147849491 / (vortex(1, 0.3).a * np.sqrt(3)))
    assert channels.shift_percent_n1[1.5, 1] == pytest.approx(exact, abs=1e-8)
    assert "4.2989" in (reproduction / "results/report.html").read_text()


def test_table_ii_gives_the_slope_of_the_solution_and_not_the_request(tables):
    backgrounds = tables["fixed_cone_backgrounds"]
    backgrounds["state_curvatures"] *= 1.001
    assert list(fixed_cone(backgrounds).rows.b) == pytest.approx([1 - 0.18 * 1.001] * 4)


def draw(reproduction, studies, name):
    if name == "as_published":
        return figures.as_published(load(reproduction, "checks/as_published_lapse"))[0]
    return getattr(figures, name)(load(reproduction, f"studies/{name}/levels"), studies[name])[0]


def test_the_figures_draw_the_converged_numbers_with_their_sign(reproduction, studies):
    string = vortex(1, 0.3)
    shifts = 100 * (1 - np.array([1.005147949483, 1.7302937255195]) / (string.a * np.sqrt([1, 3])))
    for n, curve in enumerate(draw(reproduction, studies, "deficit").axes[0].lines[:2]):
        assert np.interp(1 - string.b, *curve.get_data()) == pytest.approx(shifts[n], abs=1e-7)
    ground = draw(reproduction, studies, "fixed_cone").axes[0].lines[0].get_ydata()
    assert np.sign(ground.round(6)).tolist() == [-1, 0, 1, 1]
    converged, published = draw(reproduction, studies, "as_published").axes[0].lines[:2]
    assert abs(converged.get_ydata()[-9]) < 1e-4 < 1 < -published.get_ydata()[-1]


@needs_latex
def test_the_tables_compile_alone_and_inside_a_document(reproduction, tmp_path):
    tables = [shutil.copy(path, tmp_path) for path in reproduction.glob("results/tables/*.tex")]
    assert len(tables) == 6
    awkward = pd.DataFrame({"path": [r"50%_#{$x}&\undefined~β.csv"]})
    (tmp_path / "text.tex").write_text(Table("Text.", awkward, [Column("path", "")]).latex_file(""))
    inputs = "".join(rf"\input{{{path.name}}}" for path in tmp_path.glob("*.tex"))
    (tmp_path / "all.tex").write_text(
        rf"\documentclass{{article}}\begin{{document}}{inputs}\end{{document}}"
    )
    for path in list(tmp_path.glob("*.tex")):
        run(["pdflatex", "-halt-on-error", "-interaction=nonstopmode", path.name], cwd=tmp_path)
        assert path.with_suffix(".pdf").exists()
