"""The catalogue of questions, and what it takes to add one."""

import pkgutil

import pandas as pd
import pytest
from helpers import copy_project, snakemake

import vortex_spectra as vs
from vortex_spectra.beyond import catalogue
from vortex_spectra.beyond.inputs import Inputs
from vortex_spectra.paper import catalogue as paper

NEW_MODULE = """
from vortex_spectra.beyond.estimates import Finding
from vortex_spectra.plotting.numbers import drawn_numbers
from vortex_spectra.plotting.style import panels

def slopes(inputs):
    return inputs.backgrounds("cone")[["b"]]

def draw(inputs):
    figure, (axes,) = panels()
    axes.plot(inputs.search("slopes")["b"], [inputs.levels("cone")["energy"][0]])
    return figure, drawn_numbers(figure)

def findings(inputs):
    yield Finding("slope", inputs.search("slopes")["b"][0], 0.0, "The slope of the cone")
"""
NEW_ENTRY = 'Question("mine", "Mine", ("cone",), "A caption.", "An answer.", searches=("slopes",))'


def test_no_two_questions_and_no_figure_of_the_paper_share_a_file():
    figures = [*paper.FIGURES, *(question.name for question in catalogue.QUESTIONS)]
    searches = [search for question in catalogue.QUESTIONS for search in question.searches]
    assert len(set(figures)) == len(figures)
    assert len(set(searches)) == len(searches)


@pytest.mark.parametrize("question", catalogue.QUESTIONS, ids=lambda question: question.name)
def test_a_question_has_the_functions_that_its_entry_promises(question):
    for name in (*question.searches, "draw", "findings"):
        assert callable(pkgutil.resolve_name(question.function(name)))


def test_a_table_that_the_entry_does_not_name_is_refused_with_the_remedy():
    with pytest.raises(vs.InputError, match=r"levels of 'flat'.*catalogue\.py"):
        Inputs({"levels_cone": "levels.parquet"}, {}).levels("flat")


@pytest.mark.workflow
def test_one_module_and_one_entry_make_a_new_question(tmp_path):
    project = copy_project(tmp_path / "project")
    (project / "src/vortex_spectra/beyond/questions/mine.py").write_text(NEW_MODULE)
    entries = project / "src/vortex_spectra/beyond/catalogue.py"
    # The other questions are left out, as their studies take a minute.
    only_mine = f"QUESTIONS = ({NEW_ENTRY},)\nBY_NAME ="
    entries.write_text(entries.read_text().replace("BY_NAME =", only_mine))
    snakemake(tmp_path, "beyond", project=project)
    assert pd.read_csv(tmp_path / "results/figures/mine.csv").y[0] == pytest.approx(0.96)
    assert list(pd.read_parquet(tmp_path / "results/findings.parquet").value) == [0.72]
    page = (tmp_path / "results/beyond.html").read_text()
    assert all(text in page for text in ("An answer.", "A caption.", "The slope of the cone"))
