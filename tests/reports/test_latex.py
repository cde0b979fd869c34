"""A table for a paper, from Python or from a study."""

import re

import numpy as np
import pytest
from helpers import needs_latex, run, vortex

import vortex_spectra as vs
from vortex_spectra.reports.latex_text import latex_text
from vortex_spectra.reports.results_table import study_table
from vortex_spectra.studies.config.load import validated
from vortex_spectra.studies.config.model import Study

STUDY = {"background": {"kind": "cone", "b": 0.8}, "oscillator": {"omega": [0.5, 1, 2]}}


def body(text):
    rows = re.search(
        r"\\hline\n(?:.*)\n\\hline\n(.*?)\n\\hline",
        text.replace("\\hline\\hline", "\\hline"),
        re.DOTALL,
    )
    return [row.removesuffix(" \\\\").replace("$", "").split(" & ") for row in rows[1].split("\n")]


def test_the_chosen_columns_stand_in_their_order_with_their_digits():
    table = vs.scan({"a_1 & co": vs.cone(b=0.8)}, omega=0.5)
    text = vs.latex(table, columns=["energy", "background"], digits=5)
    assert body(text) == [[x, r"a\_1 \& co"] for x in ("1.0000", "1.7321", "2.2361")]


def test_no_digit_is_printed_that_the_error_does_not_allow():
    table = vs.spectrum(vs.cone(), omega=0.5).assign(error=2e-3)
    assert body(vs.latex(table, columns="energy", digits=8))[1] == ["1.732(3)"]


def test_by_default_it_has_what_varies_and_the_results():
    table = vs.total_cross_section(vs.minkowski(), energy=[1.25, 2.6], flux=0.5)
    rows = body(vs.latex(table.drop(columns="core"), digits=4))
    assert rows == [["1.25", "infinite", "2.667"], ["2.6", "infinite", "0.8333"]]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": ["enrgy"]}, "Did you mean 'energy'"),
        ({"digits": 0}, "digits"),
        ({"columns": []}, "empty"),
    ],
)
def test_a_table_that_cannot_be_made_is_refused(options, message):
    with pytest.raises(vs.InputError, match=message):
        vs.latex(vs.spectrum(vs.cone(), omega=1), **options)


def test_letters_are_printed_as_letters():
    assert latex_text("α µ Ω é β₂") == r"$\alpha$ $\mu$ $\Omega$ \'{e} $\beta$${}_{2}$"


@needs_latex
def test_any_columns_and_any_text_fit_an_article(tmp_path):
    greek = "".join(map(chr, range(0x391, 0x3CA))) + " çñüßø ħ≈°²⁻ \\end{table} $ ~ 中"
    table = vs.scan(
        {greek: vortex(1, 0.3), "[b]": vs.cone()}, omega=np.arange(1, 8), observables="entropy"
    )
    table["λ_x"] = 1e-7 * table.energy
    texts = [
        vs.latex(table),
        vs.latex(table.drop(columns="background"), columns=table.columns.drop("background")[:-1]),
    ]
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\begin{document}" + "\\clearpage\n".join(texts) + r"\end{document}"
    )
    assert "Overfull" not in run(["pdflatex", "-halt-on-error", "paper.tex"], cwd=tmp_path)


def test_a_study_chooses_its_rows_and_columns():
    options = {
        "columns": ["omega", "energy"],
        "rows": {"n": "1", "omega": ["1/2", "2"]},
        "digits": 3,
    }
    study = Study.model_validate(STUDY | {"table": options}).model_dump()
    levels = vs.scan(STUDY["background"], **STUDY["oscillator"])
    table = study_table(levels, study)
    assert table.cells() == [["0.5", "1.73"], ["2", "3.00"]]
    assert "$n$ = 1" in table.caption
    study["table"]["rows"]["omega"] = [3]
    with pytest.raises(vs.InputError, match="omega = 3, which no chosen row has"):
        study_table(levels, study)
    with pytest.raises(vs.InputError, match=r"table\.columns names an unknown column 'omga'"):
        validated(Study, STUDY | {"table": {"columns": "omga"}}, "")
