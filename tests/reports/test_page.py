"""The report on a user's studies, as an editor meets it."""

import re
import shutil
import unicodedata

import numpy as np
import pandas as pd
import pytest
import yaml
from helpers import ROOT, run
from pages import BROWSER, SCROLLING, browse, measured, report_of, solved, text_of

from vortex_spectra.plotting.residuals import residual_figure
from vortex_spectra.reports.page import configuration_text
from vortex_spectra.reports.report import render_report
from vortex_spectra.reports.summary import summary
from vortex_spectra.studies.config.load import load_settings

HOSTILE = "<script>x</script> $\\oops$ a_b & {0} {{ 1 }}"
BOHM = "sin(pi*flux)^2/(2*pi*sqrt(energy^2 - mass^2)*sin(angle/2)^2)"
#: Claims of each verdict. With omega = 0 no level is bound, and energy = 0.5 lies in the gap.
MIXED = {
    "title": f"Check of {HOSTILE}",
    "reference": f"Journal 12 (2026) 345 {HOSTILE}",
    "studies": {
        "holds": {
            "background": {"kind": "cone", "b": "4/5"},
            "oscillator": {"omega": [0.5, 1]},
            "claims": [{"source": "Eq. (3)", "formula": "sqrt(1 + 4*omega*n)", "within": 0.02}],
        },
        "well": {
            "background": {"kind": "minkowski"},
            "oscillator": {
                "omega": 0,
                "scalar": {"formula": "k*r + d/r^3", "k": "sqrt(2)", "d": [0, 1]},
            },
            "claims": [
                {"source": HOSTILE, "rows": {"d": 0}, "formula": "2 + n*k"},
                {"source": "Eq. (7)", "statement": "energy > mass"},
            ],
        },
        "waves": {
            "background": {"kind": "minkowski"},
            "scattering": {"energy": [0.5, 1.5], "flux": 0.3, "j": [1.5, 2.5], "angles": [1, 2]},
            "plot": {"x": "j"},
            "claims": [{"source": "Eq. (9)", "quantity": "cross_section", "formula": BOHM}],
        },
    },
}


@pytest.fixture(scope="module")
def mixed():
    settings, results = solved(MIXED)
    return settings, results, render_report(settings, results)


def test_the_page_opens_with_the_paper_the_total_and_what_fails(mixed):
    _, results, page = mixed
    opening = text_of(page.partition("<body>")[2].partition("</section>")[0])
    verdicts = pd.concat([tables["claims"].verdict for tables in results.values()]).value_counts()
    expected = [
        MIXED["title"],
        MIXED["reference"],
        "1 of 4 claims fails",
        f"Of {verdicts.sum()} comparisons in all, {verdicts['match']} match, 3 fail, "
        f"{verdicts['undecided']} undecided.",
        f"Failing {HOSTILE} (study well)",
        "The largest miss is at n = 2",
        "Undecided Eq. (7)",
        "grows faster than 1/r",
        "Eq. (9)",
        "Holding in every comparison Eq. (3)",
    ]
    assert re.search(".*".join(map(re.escape, expected)), opening), opening
    assert page.index("What was solved") < page.index("The claims") < page.index("Commit:")


def test_the_page_has_the_users_symbols_and_no_name_of_a_column(mixed):
    settings, results, page = mixed
    body = text_of(page.partition("<body>")[2].partition("<pre>")[0]).replace(HOSTILE, "")
    assert not re.findall(r"\w+_\w+|1\.41421", body.replace("cross_section.csv", ""))
    assert "<msqrt><mrow><mn>2</mn></mrow></msqrt>" in page
    assert "b 4/5" in body
    assert "to within 2 % of the paper’s value" in body
    assert summary(settings, results).splitlines()[-1].startswith("In all: of ")


def test_a_users_text_stays_text_and_nothing_is_loaded(mixed):
    *_, page = mixed
    assert page.count("<script>") == 1
    assert not re.findall(r'src="(?!data:)|url\((?!data:)|href="(?!#|studies/)', page)
    assert set(re.findall(r'href="#([^"]*)"', page)) <= set(re.findall(r' id="([^"]*)"', page))


def test_a_diagnosis_is_in_the_users_symbols():
    boson = {"particle": "boson", "mass": 2, "omega": 0}
    potential = {"mass_squared": {"formula": "k/r + r^2", "k": ["sqrt(2)", "-sqrt(2)"]}}
    claim = {"rows": {"n": 0}, "quantity": "energy^2 - mass^2", "printed": "4.000000"}
    study = {"background": {"kind": "minkowski"}, "oscillator": boson | potential, "levels": 1}
    settings, results = solved({"studies": {"series": study | {"claims": [claim]}}})
    assert "k = sqrt(2)" in summary(settings, results)
    assert "mass_squared_k" not in render_report(settings, results).partition("<pre>")[0]


@pytest.mark.parametrize("name", ["cut_series", "this_paper"])
def test_the_configuration_is_short_and_gives_the_same_run(name, tmp_path):
    defaults = ROOT / "config/config.yaml"
    shutil.copytree(ROOT / "examples", tmp_path, dirs_exist_ok=True)
    overlay = {"studies": {"all": {"background": {"kind": "minkowski"}, "levels": "all"}}}
    overlay["studies"]["all"]["oscillator"] = {"omega": 0, "vector": {"coulomb": "-1/3"}}
    settings = load_settings(defaults, tmp_path / f"{name}.yaml", overlay)
    text = configuration_text(settings)
    assert "null" not in text and str(tmp_path) not in text and "-1/3" in text
    assert set(yaml.safe_load(text)) <= set(settings) - {"spellings"}
    (tmp_path / "again.yaml").write_text(text)
    assert load_settings(defaults, tmp_path / "again.yaml")["studies"] == settings["studies"]


def test_a_term_in_a_diagnosis_is_typeset():
    study = {"background": {"kind": "minkowski"}, "oscillator": {"omega": [0.5, 1, 2]}}
    claims = [{"formula": "sqrt(1 + 4*omega*n + 3*omega)"}]
    assert "is ours plus 3 ω" in text_of(report_of({"studies": {"a": study | {"claims": claims}}}))


def test_a_claim_has_the_symbols_of_the_model_under_each_of_their_names():
    tensor = {"formula": "a*r + b/r", "a": 0.5, "b": 0.3}
    study = {"background": {"kind": "cone", "b": 0.8}, "oscillator": {"omega": 0, "tensor": tensor}}
    claim = {
        "formula": "tensor_b + background_b*tensor_a",
        "rows": {"n": {"from": 0, "to": 2, "count": 3}},
    }
    page = report_of({"studies": {"mine": study | {"claims": [claim]}}})
    assert "E = b T + b a for n = 0, 1, 2." in text_of(page)


def test_a_study_without_claims_has_its_figures_and_no_verdict():
    study = {"background": {"kind": "minkowski"}, "oscillator": {"omega": [1, 2]}}
    page = report_of({"studies": {"plain": study}})
    assert "<h1>Numerical results</h1>" in page
    assert page.count("<img") == 1 and 'class="verdict' not in page


@pytest.mark.parametrize("residuals", [(1e-13, 0.3, -0.5), (1e-13, 1e-6, -0.5)])
def test_no_failing_point_lies_on_the_line_of_zero(residuals):
    comparisons = pd.DataFrame({"n": [0, 1, 2], "source": "", "residual": residuals})
    comparisons = comparisons.assign(allowed=0, error=1e-10, verdict=["match", "fail", "fail"])
    (axes,) = residual_figure(comparisons).axes
    axes.autoscale_view()
    (crosses,) = (line for line in axes.lines if line.get_label() == "fail")
    assert list(crosses.get_ydata()) == list(residuals[1:])
    heights = axes.transData.transform([(0, y) for y in (0, *residuals[1:])])[:, 1]
    assert (np.abs(heights[1:] - heights[0]) > 0.03 * axes.bbox.height).all()


def test_a_tick_has_the_users_spelling():
    comparisons = pd.DataFrame({"k": [-(2**0.5), 2], "source": "", "residual": 0.0})
    comparisons = comparisons.assign(allowed=0, error=1e-10, verdict="match")
    (axes,) = residual_figure(comparisons, str, lambda _, k: "-sqrt(2)" * bool(k < 0)).axes
    assert [label.get_text() for label in axes.get_xticklabels()] == ["−sqrt(2)", "2"]


def test_a_claimed_level_that_does_not_exist_is_marked_in_the_figure():
    comparisons = pd.DataFrame({"n": [0, 1, 5], "source": "", "residual": [0, 0, np.nan]})
    comparisons = comparisons.assign(allowed=0, error=1e-10, verdict=["match", "match", "fail"])
    (axes,) = residual_figure(comparisons).axes
    (marks,) = (line for line in axes.lines if line.get_label() == "no value")
    assert list(marks.get_xdata()) == [5] and axes.get_xlim()[1] > 5


@pytest.mark.skipif(not BROWSER, reason="needs Chromium")
@pytest.mark.parametrize(("width", "height"), [(1280, 720), (390, 660)])
def test_the_page_can_be_read_on_a_screen(mixed, tmp_path, width, height):
    expression = f"""{{
        scrolling: {SCROLLING},
        failing: page.querySelector('.claims p').getBoundingClientRect().bottom,
        pixels_per_inch: [...page.images].map(x => x.width / x.style.getPropertyValue('--width')),
        lowered: (x => x[1].getBoundingClientRect().bottom - x[0].getBoundingClientRect().bottom)(
            page.querySelector('#probe').children),
        fonts: [...page.fonts].map(x => x.status)}}"""
    probe = '<math><msub id="probe"><mn>1</mn><mn>1</mn></msub></math></body>'
    page = measured(tmp_path, mixed[-1].replace("</body>", probe), width, height, expression)
    assert page["scrolling"] == 0
    assert page["failing"] < height
    # A figure's letters have 9 points, which is then 11 pixels or more.
    assert len(page["pixels_per_inch"]) >= 4 and min(page["pixels_per_inch"]) > 88
    assert page["fonts"] == ["loaded"]
    # A font without sound constants for mathematics leaves a subscript on the baseline.
    assert page["lowered"] > 2


@pytest.mark.skipif(not (BROWSER and shutil.which("pdftotext")), reason="needs Chromium, poppler")
def test_the_first_printed_page_has_every_claim_and_the_rest_every_reason(mixed, tmp_path):
    _, results, page = mixed
    (tmp_path / "report.html").write_text(page)
    printed = tmp_path / "report.pdf"
    browse(
        tmp_path, "--no-pdf-header-footer", f"--print-to-pdf={printed}", tmp_path / "report.html"
    )
    text = unicodedata.normalize("NFKC", run(["pdftotext", "-raw", printed, "-"]))
    pages = [" ".join(x.split()) for x in text.split("\f")]
    for words in ("1 of 4 claims fails", "Eq. (3)", "Eq. (7)", "Eq. (9)"):
        assert words in pages[0]
    for words in (
        "cases have no solution",
        "not above the continuum",
        "of cross-sections",
        "tol: 1",
    ):
        assert words in " ".join(pages)
    undecided = sum((x["claims"].verdict == "undecided").sum() for x in results.values())
    assert page.count('<td class="undecided') == undecided > 0
