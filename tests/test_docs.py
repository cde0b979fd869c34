import re
import shlex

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
    for name in ("levels.csv", "figure.png"):
        assert (tmp_path / "scan/results/studies/my_scan" / name).exists()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_every_link_leads_somewhere(page):
    for name, anchor in re.findall(r'(?:\]\(|src=")([^#)"]*)#?([^)"]*)', page.read_text()):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
