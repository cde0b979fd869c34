"""What a reader meets: the verdict, the pages, the numbers of the figures, and `compare`."""

import inspect
import pkgutil
import re
import shutil
import unicodedata
from functools import partial
from urllib.parse import unquote

import numpy as np
import pandas as pd
import pytest
import yaml
from helpers import ROOT, copy_project, planned, run, snakemake
from pages import BROWSER, SCROLLING, browse, measured, text_of

from vortex_spectra.beyond import catalogue as beyond
from vortex_spectra.errors import InputError
from vortex_spectra.io import provenance
from vortex_spectra.io.parquet import read_parquet
from vortex_spectra.paper import catalogue as paper
from vortex_spectra.paper import figures
from vortex_spectra.paper.compare import require_agreement
from vortex_spectra.paper.summary import require_no_failure
from vortex_spectra.studies.config.load import load_settings


@pytest.mark.skipif(not (BROWSER and shutil.which("pdftotext")), reason="needs Chromium, poppler")
def test_the_printed_report_has_every_row_of_every_table(reproduction, tmp_path):
    path, printed = reproduction / "results/report.html", tmp_path / "report.pdf"
    browse(tmp_path, "--no-pdf-header-footer", f"--print-to-pdf={printed}", path)
    # Lines break anywhere, so only the letters and digits count.
    squeezed = partial(re.sub, r"[^0-9A-Za-z]", "")
    found = squeezed(unicodedata.normalize("NFKC", run(["pdftotext", "-raw", printed, "-"])))
    tables = re.findall(r"<tbody>(.*?)</tbody>", path.read_text(), re.DOTALL)
    assert len(tables) > 25
    for table in tables:
        for cell in re.findall(r"<td[^>]*>(.*?)</td>", table, re.DOTALL):
            shown = re.sub('<span class="label">.*?</span>', "", cell)
            words = unicodedata.normalize("NFKC", text_of(shown))
            assert "<math" in cell or squeezed(words) in found, words
    assert "batchsize500" in found


@pytest.mark.parametrize("name", ["report", "beyond"])
def test_each_link_within_a_page_has_its_target_and_no_name_of_the_code_shows(reproduction, name):
    page = (reproduction / f"results/{name}.html").read_text()
    ids = re.findall(r' id="([^"]*)"', page)
    assert set(re.findall(r'href="#([^"]*)"', page)) <= set(ids)
    assert len(ids) == len(set(ids))
    code = r'(?s)<(pre|style|script)>.*?</\1>|<span class="source">.*?</span>'
    prose = re.sub(r"<[^>]*>", "", re.sub(code, "", page))
    assert re.findall(r"second_order|r_half|epsilon|as published|\d %", prose) == []


def test_the_page_beyond_the_paper_opens_with_a_link_back(reproduction):
    assert (
        'href="report.html"' in (reproduction / "results/beyond.html").read_text().split("<h1>")[0]
    )


def test_each_count_and_each_difference_leads_to_its_rows(reproduction):
    page = (reproduction / "results/report.html").read_text()
    counts = [*re.findall(r'<li><a href="#([\w-]+)">(\d+) ', page), ("slips", 5)]
    assert sum(int(count) for _, count in counts) == 135
    for anchor, count in counts:
        rows = re.search(rf'id="{anchor}".*?<tbody>(.*?)</tbody>', page, re.DOTALL)[1]
        assert rows.count("<tr>") == int(count)
    assert re.findall(r'<td class="differs">\s*[^<\s]', page) == []
    for anchor, words in re.findall(r'<li><a href="#([\w-]+)"><b>(.*?)</b>', page):
        assert f'<h2 id="{anchor}">{words}</h2>' in page


def test_the_files_for_a_spreadsheet_are_whole_and_labelled(reproduction):
    for name in ("claims", "findings"):
        table = pd.read_csv(reproduction / f"results/{name}.csv")
        stored = read_parquet(reproduction / f"results/{name}.parquet")
        assert (list(table), list(table.id)) == (list(stored), list(stored.id))
    for product in beyond.PRODUCTS:
        numbers = pd.read_csv(reproduction / f"results/{product.path}.csv")
        assert "label" not in numbers or numbers.label.notna().all(), product.name


@pytest.mark.skipif(not BROWSER, reason="needs Chromium")
@pytest.mark.parametrize(("width", "height"), [(1280, 720), (390, 660)])
def test_the_verdict_is_on_the_first_screen_and_nothing_scrolls_sideways(
    reproduction, tmp_path, width, height
):
    report, beyond = (
        (reproduction / f"results/{x}.html").read_text() for x in ("report", "beyond")
    )
    bottom = "page.getElementById('verdict').getBoundingClientRect().bottom"
    bottom, scrolling = measured(tmp_path, report, width, height, f"[{bottom}, {SCROLLING}]")
    assert 0 < bottom < height
    assert scrolling == measured(tmp_path, beyond, width, height, SCROLLING) == 0


def test_the_verdict_gives_the_conclusion_the_size_and_the_mislabelled_table(reproduction):
    page = (reproduction / "results/report.html").read_text()
    verdict = text_of(re.search(r'<section id="verdict".*?</section>', page, re.DOTALL)[0])
    # A separate program has the largest difference at 4.2989 %, printed as 4.293.
    for words in ("conclusions hold", "4.293 % against our 4.299 %", "5 slips", "Table S3"):
        assert words in verdict


def test_a_match_says_whether_it_is_converged_inferred_or_an_input(reproduction):
    claims = read_parquet(reproduction / "results/claims.parquet").set_index("id")
    ids = claims.query("verdict == 'match'").groupby("agreement").groups
    assert len(ids["inferred basis"]) == 9
    assert set(ids["input"]) == {
        "deficit.largest",
        *claims.filter(regex=r"beta.*\.b$", axis=0).index,
    }
    assert claims.difference["channels.j0.5.s-1.n0"] == pytest.approx(4.2989 - 4.293, abs=1e-4)


def test_the_verdict_names_each_claim_that_does_not_apply(reproduction):
    claims = read_parquet(reproduction / "results/claims.parquet")
    apart = claims[claims.source == "Table S3"].assign(reason="No such case.")
    text = require_no_failure(
        claims.drop(apart.index), apart, read_parquet(reproduction / "results/equations.parquet")
    )
    assert all(words in text for words in (*apart.id, "No such case."))
    assert "conclusions hold" not in text
    assert "Table S3" not in text


def test_each_equation_links_the_file_that_defines_its_code(reproduction):
    page = (reproduction / "results/report.html").read_text()
    links = re.findall(r'Code: <a href="(.*?)"><code>(.*?)</code>', page)
    assert len(links) > 30
    for link, name in links:
        code = pkgutil.resolve_name(f"vortex_spectra.{name}")
        code = getattr(code, "fget", None) or getattr(code, "func", code)
        assert (reproduction / "results" / unquote(link)).samefile(inspect.getfile(code))


def test_a_caption_follows_the_configuration():
    overlay = {"studies": {"confinement": {"background": {"beta": 3}}}}
    studies = load_settings(ROOT / "config/config.yaml", overlay)["studies"]
    caption = paper.FIGURES["confinement"].full_caption(studies)
    assert "β = 3;" in caption
    assert "reference" not in caption


@pytest.mark.parametrize(("name", "listed"), [("report", paper), ("beyond", beyond)])
def test_a_page_is_offline_and_traces_each_product(reproduction, name, listed):
    page = (reproduction / f"results/{name}.html").read_text()
    figure_count = sum(product.kind == "figures" for product in listed.PRODUCTS)
    assert page.count('src="data:image/png') == page.count("<img") == figure_count
    links = set(re.findall(r'href="(?!#)([^"]*)"', page))
    assert all((reproduction / "results" / unquote(link)).is_file() for link in links)
    assert not any(link.endswith(".md") for link in links)
    assert links >= {f"{product.path}.csv" for product in listed.PRODUCTS}
    pattern = r'Rule <a href="(.*?)"><code>(.*?)</code></a>, script <a href="(.*?)">'
    sources = re.findall(pattern, page)
    expected = (
        {product.rule for product in paper.PRODUCTS} if listed is paper else {"beyond_figure"}
    )
    assert {rule for _, rule, _ in sources} >= expected
    for rules, rule, script in sources:
        rules, script = (reproduction / "results" / unquote(x) for x in (rules, script))
        named = re.search(rf'(?s)rule {rule}:.*?script:\s*"(.*?)"', rules.read_text())[1]
        assert (rules.parent / named).samefile(script)
    for record in ("Commit:", f"numpy {np.__version__}", "batch_size: 500"):
        assert record in page


@pytest.mark.parametrize(("name", "x"), [("confinement", "confinement"), ("deficit", "deficit")])
def test_a_figures_file_holds_what_it_draws(reproduction, name, x):
    study = load_settings(ROOT / "config/config.yaml")["studies"][name]
    levels = read_parquet(reproduction / f"results/studies/{name}/levels.parquet")
    lines = getattr(figures, name)(levels, study)[0].axes[0].lines
    numbers = pd.read_csv(reproduction / f"results/figures/{name}.csv")
    for n in range(3):
        rows = numbers[numbers.n == n]
        np.testing.assert_allclose(lines[n].get_xydata(), rows[[x, "shift_percent"]], 1e-11)


def test_the_file_of_a_figure_beyond_the_paper_holds_its_levels(reproduction):
    numbers = pd.read_csv(reproduction / "results/figures/sign_change.csv")
    levels = read_parquet(reproduction / "results/studies/sign_change/levels.parquet")
    curve = numbers.query("panel == 0 and label == '$n$ = 1'")[:48]
    np.testing.assert_allclose(curve.y, 100 * levels.query("n == 1")["shift"], 1e-11)


def test_the_kept_results_are_ours_and_a_changed_number_is_found(reproduction, tmp_path):
    shutil.copytree(ROOT / "resources/expected", tmp_path, dirs_exist_ok=True)
    files = [
        (reproduction / f"results/{x.path}.csv", tmp_path / x.expected) for x in paper.PRODUCTS
    ]
    assert f"All {len(files)} files agree" in require_agreement(*zip(*files, strict=True))
    for ours, kept in files:
        table = pd.read_csv(kept)
        for name in table.select_dtypes("number").columns:
            if f"{name}_error" in table:
                size = 0.01 if "1e5" in name else 1e-7
                table.assign(**{name: table[name] + size}).to_csv(kept, index=False)
                with pytest.raises(InputError, match=f"{name} in row"):
                    require_agreement([ours], [kept])


@pytest.mark.parametrize("cells", [("nan,1", "2,1"), ("2,1", "nan,1"), ("2,nan", "3,1")])
def test_a_missing_number_agrees_with_no_number(cells, tmp_path):
    for name, row in zip(("ours", "kept"), cells, strict=True):
        (tmp_path / name).write_text(f"x,x_error\n{row}\n")
    with pytest.raises(InputError, match="x in row 1"):
        require_agreement([tmp_path / "ours"], [tmp_path / "kept"])


def test_the_paper_alone_is_few_jobs_and_reads_no_expected_result(tmp_path):
    said = snakemake(tmp_path, "paper", "-n")
    assert int(re.search(r"^total +(\d+)", said, re.MULTILINE)[1]) <= 95
    assert {"report", "verdict"} <= planned(said)
    assert not any(f"studies/{name}/" in said for name in beyond.STUDIES)
    project = copy_project(tmp_path / "project")
    shutil.rmtree(project / "resources")
    assert "resources/" not in snakemake(tmp_path, "-n", project=project)


def test_the_codecheck_manifest_lists_the_papers_outputs(reproduction):
    bundle = yaml.safe_load((ROOT / "codecheck.yml").read_text())
    assert set(bundle) == {"version", "paper", "manifest"}
    assert all((reproduction / item["file"]).is_file() for item in bundle["manifest"])
    titles = [product.title for product in (*paper.MAIN_TEXT, *paper.SUPPLEMENT)]
    assert [item["comment"] for item in bundle["manifest"]][:-1] == titles


def test_a_checkout_with_edits_is_marked(tmp_path, monkeypatch):
    (tmp_path / "file").write_text("first")
    author = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    for arguments in (["init"], ["add", "."], [*author, "commit", "-m", "Test"]):
        run(["git", *arguments], cwd=tmp_path)
    monkeypatch.setattr(provenance, "PACKAGE", tmp_path / "src/vortex_spectra")
    clean = provenance.commit()
    (tmp_path / "file").write_text("second")
    assert provenance.commit() == f"{clean} (modified)"
