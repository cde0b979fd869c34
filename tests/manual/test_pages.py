import re
import shlex

import pandas as pd
import pytest
from helpers import ROOT

from vortex_spectra.cli import main

PAGES = [ROOT / "README.md", ROOT / "config/README.md", *sorted(ROOT.glob("docs/*.md"))]


def test_the_tutorial_runs_as_written(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    names = {}
    page = (ROOT / "docs/tutorial.md").read_text()
    for language, code in re.findall(r"```(\w+)\n(.*?)```", page, re.DOTALL):
        if language == "python":
            exec(code, names)
        elif language == "yaml":
            (tmp_path / "study.yaml").write_text(code)
        else:
            assert all(main(shlex.split(line)[1:]) == 0 for line in code.splitlines())
    # The table that the command line saved gives the levels that Python found.
    assert f"{names['levels'].energy[1]:.10f}" in capsys.readouterr().out
    assert names["levels"]["shift"][0] == pytest.approx(0.031, abs=5e-4)
    assert (tmp_path / "shifts.pdf").exists()
    for name in ("levels.tex", "levels.csv", "figure.pdf"):
        assert (tmp_path / "scan/results/studies/my_scan" / name).exists()


@pytest.mark.parametrize(
    "name",
    [
        "README.md",
        "docs/python.md",
        "docs/couplings.md",
        "docs/metrics.md",
        "docs/strings.md",
        "docs/scattering.md",
        "docs/command-line.md",
    ],
)
def test_the_calls_and_the_quick_commands_run_as_written(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    page = (ROOT / name).read_text()
    blocks = re.findall(r"```python\n(.*?)```", page, re.DOTALL)
    commands = re.findall(
        r"^vortex-spectra ((?:levels|chiral|phases|vortex) .*)", page, re.MULTILINE
    )
    assert blocks or commands
    for code in blocks:
        exec(code, {})
    assert all(main(shlex.split(line)) == 0 for line in commands)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_every_link_leads_somewhere(page):
    for name, anchor in re.findall(r'(?:(?<!")\]\(|src=")([^#)"]*)#?([^)"]*)', page.read_text()):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]


def test_the_table_from_equation_to_function_is_that_of_the_results(reproduction):
    equations = pd.read_parquet(reproduction / "results/equations.parquet").fillna("")
    rows = re.findall(r"^\| (\(.*?) \|.*`(.*)` \|$", (ROOT / "docs/equations.md").read_text(), re.M)
    listed = {number: code for numbers, code in rows for number in re.findall(r"\w+", numbers)}
    coded = equations[equations.code != ""]
    assert listed == {
        row.equation: row.code.removeprefix("vortex_spectra.") for row in coded.itertuples()
    }
