import doctest
import re
import shlex

import pandas as pd
import pytest
from helpers import LOOSELY, ROOT, blocks, run_examples

from vortex_spectra.cli import main

PAGES = [ROOT / "README.md", ROOT / "config/README.md", *sorted(ROOT.glob("docs/*.md"))]


each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


@each_page
def test_every_example_prints_what_the_page_shows(tmp_path, monkeypatch, capsys, page):
    monkeypatch.chdir(tmp_path)
    run_examples(page)
    text = page.read_text()
    for study in blocks(page, "yaml") if "study.yaml" in text else ():
        (tmp_path / "study.yaml").write_text(study)
    for command, _, shown in (block.partition("\n") for block in blocks(page, "console")):
        capsys.readouterr()
        assert main(shlex.split(command)[2:]) == 0
        printed = capsys.readouterr().out
        assert doctest.OutputChecker().check_output(shown, printed, LOOSELY), printed
    for line in re.findall(r"^vortex-spectra ((?:levels|chiral|phases|vortex) .*)", text, re.M):
        assert main(shlex.split(line)) == 0


def test_a_wrong_digit_in_a_page_is_found(tmp_path):
    (tmp_path / "page.md").write_text("```pycon\n>>> round(2**0.5, 4)\n1.4143\n```\n")
    with pytest.raises(AssertionError):
        run_examples(tmp_path / "page.md")


@each_page
def test_every_equation_keeps_its_lines_on_github_and_no_block_hides_its_output(page):
    assert all("gathered" in block for block in blocks(page, "math") if "\\\\" in block)
    assert not any("print(" in block for block in blocks(page, "python"))


@each_page
def test_every_link_leads_somewhere(page):
    for name, anchor in re.findall(r'(?:(?<!")\]\(|src=")([^#)"]*)#?([^)"]*)', page.read_text()):
        if name.startswith("https:"):
            continue
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_the_table_from_equation_to_function_is_that_of_the_results(reproduction):
    equations = pd.read_parquet(reproduction / "results/equations.parquet").fillna("")
    rows = re.findall(r"^\| (\(.*?) \|.*`(.*)`\]", (ROOT / "docs/equations.md").read_text(), re.M)
    listed = {number: code for numbers, code in rows for number in re.findall(r"\w+", numbers)}
    coded = equations[equations.code != ""]
    assert listed == {
        row.equation: row.code.removeprefix("vortex_spectra.") for row in coded.itertuples()
    }
