"""Figures and LaTeX tables follow a table's record, and take the user's own labels."""

import io
import re
from functools import cache

import numpy as np
import pandas as pd
import pytest
from helpers import DATA, needs_latex, run, vortex

import vortex_spectra as vs
from vortex_spectra.io.csv import csv_text, unescaped

SLOPES = [0.7, 0.8, 0.9]


def through_csv(table):
    return pd.read_csv(io.StringIO(csv_text(table)))


def legend(figure):
    return [text.get_text() for key in figure.legends for text in key.get_texts()]


def notes(figure):
    return " ".join(figure.get_supxlabel().split())


def headings(latex):
    return re.search(r"\\hline\\hline\n(.*) \\\\", latex)[1].split(" & ")


def first_column(latex):
    return re.findall(r"^\$([^$]*)\$", latex.partition("\\\\\n\\hline\n")[2], re.MULTILINE)


@cache
def strings(scanned):
    """At β = 2, b = 1 - ε, so the numbers cannot tell which of the two was scanned."""
    values = {"b": SLOPES, "epsilon": [0.1, 0.2, 0.3]}[scanned]
    return vs.scan({"kind": "vortex", "beta": 2, scanned: values}, omega=0.5, levels=2)


@pytest.mark.parametrize(("scanned", "label"), [("b", "$b$"), ("epsilon", r"$\varepsilon$")])
@pytest.mark.parametrize("stored", [lambda x: x[sorted(x.columns)], through_csv])
def test_a_string_is_shown_against_what_was_scanned(scanned, label, stored):
    table = stored(strings(scanned))
    figure = vs.plot(table)
    assert figure.axes[0].get_xlabel() == label
    assert [len(line.get_xdata()) for line in figure.axes[0].lines] == [3, 3]
    assert headings(vs.latex(table))[:2] == [label, "$n$"]


def test_strings_that_were_tuned_to_b_one_by_one_are_shown_against_b():
    table = vs.scan([vortex(2, b=b) for b in SLOPES], omega=0.5, levels=1)
    assert vs.plot(table).axes[0].get_xlabel() == "$b$"
    assert first_column(vs.latex(table)) == ["0.7", "0.8", "0.9"]


def test_files_of_one_name_are_told_apart_by_their_folders(tmp_path):
    r = np.linspace(0.01, 30, 600)
    paths = [tmp_path / folder / "metric.txt" for folder in ("d1", "d2")]
    for path, b in zip(paths, (0.7, 0.8), strict=True):
        path.parent.mkdir()
        np.savetxt(path, np.transpose([r, 1 + 0 * r, b * r + (1 - b) * np.tanh(r)]))
    metrics = {"kind": "table", "path": [str(path) for path in paths]}
    table = vs.scan(metrics, omega=[1, 2, 3], s=-1, levels=1, tol=1e-5)
    assert legend(vs.plot(table)) == ["d1/metric.txt", "d2/metric.txt"]
    assert re.findall(r"^d\d/metric.txt", vs.latex(table), re.MULTILINE)[::3] == [
        "d1/metric.txt",
        "d2/metric.txt",
    ]


def test_without_a_record_no_bracket_is_printed_unless_the_error_is_named():
    table = through_csv(vs.spectrum(vs.minkowski(), omega=0.5))
    rescaled = table.assign(energy=511 * table.energy)
    # 511 √3 = 885.07796266...
    assert first_column(vs.latex(rescaled, columns="energy"))[1] == "885.0779627"
    assert "(" not in vs.latex(rescaled).partition("tabular")[2]
    assert re.fullmatch(
        r"1\.7320508075\d+\(\d\)", first_column(vs.latex(table, columns=["energy", "error"]))[1]
    )


def test_without_a_record_the_error_still_ends_the_digits():
    table = through_csv(vs.spectrum(vs.minkowski(), omega=0.5)).assign(error=2e-4)
    assert first_column(vs.latex(table, columns="energy", digits=9))[1] == "1.732"


def test_the_default_table_shows_the_levels_that_the_default_figure_does():
    table = vs.scan(vortex(1, 0.3), omega=[0.5, 2], s=-1, levels=1)
    assert headings(vs.latex(table))[1:3] == ["$E/a$", r"$E^\mathrm{cone}/a$"]
    printed = re.findall(r"^\$[\d.]+\$ & \$([\d.]+)", vs.latex(table), re.MULTILINE)
    drawn = vs.plot(table).axes[0].lines[0].get_ydata()
    np.testing.assert_allclose(np.array(printed, float), drawn, rtol=1e-9)


def test_a_table_that_a_release_stored_is_typeset_with_its_cone():
    stored = pd.read_parquet(DATA / "schema_1/core/levels.parquet")
    assert r"$E^\mathrm{cone}/a$" in headings(vs.latex(stored))


def test_a_solved_constant_is_printed_if_nothing_else_tells_rows_apart():
    table = pd.DataFrame({"kind": "functions", "c": [0.1, 0.2], "r_half": 1, "n": 0, "energy": 1.5})
    assert headings(vs.latex(table))[0] == "$c$"
    assert headings(vs.latex(table.assign(c=0, r_half=[1, 2])))[0] == "$r_{1/2}$"


def test_a_result_that_the_user_added_does_not_split_the_curves():
    table = vs.scan(vs.cone(b=0.8), omega=[1, 2, 3], s=[1, -1], levels=1)
    figure = vs.plot(table.assign(binding=(table.energy - 1).round(9)), y="energy")
    assert [len(line.get_xdata()) for line in figure.axes[0].lines] == [3, 3]


def test_with_a_record_no_added_column_splits_the_curves():
    table = vs.scan(vs.cone(b=0.8), omega=[1, 2, 3, 4], s=-1, levels=1)
    table = table.assign(regime=["weak", "weak", "strong", "strong"], rough=[2, 3, 3, 4])
    assert [len(line.get_xdata()) for line in vs.plot(table, y="energy").axes[0].lines] == [4]
    lines = vs.plot(table, y="energy", by="regime").axes[0].lines
    assert [len(line.get_xdata()) for line in lines] == [2, 2]


@pytest.mark.parametrize("text", ["-0.4/r", "=1+1", "'-r", "'quoted'", "-2", "-3e-5", "+1", "-.5"])
def test_a_text_reads_back_from_csv_as_it_was_written(text):
    cell = csv_text(pd.DataFrame({"text": [text]})).splitlines()[1]
    assert unescaped(cell) == text
    assert (cell == text) == (text not in ("-0.4/r", "=1+1", "'-r"))


def test_a_formula_from_our_csv_is_shown_without_its_apostrophe():
    wells = ["-exp(-r)", "-exp(-r^2)"]
    table = through_csv(vs.scan(vs.cone(), omega=[1, 2, 3], vector=wells, levels=1))
    assert legend(vs.plot(table)) == wells
    assert "'" not in vs.latex(table).partition("tabular")[2]


def test_a_figure_says_why_points_of_the_cone_are_missing():
    table = strings("b").copy()
    assert not notes(vs.plot(table))
    table.loc[1, ["cone_energy", "shift"]] = np.nan
    for options in ({}, {"y": "cone_energy"}, {"x": "n", "y": "energy"}):
        assert "where the ideal cone lacks the level" in notes(vs.plot(table, **options))
    assert "no counterpart" in notes(vs.plot(table.assign(cone_energy=np.nan, shift=np.nan)))


def test_a_figure_takes_the_users_labels():
    table = vs.scan(vortex(1, 0.3), omega=[1, 2, 3], flux=[0, 0.1], levels=1)
    labels = {"omega": r"$\omega/M$", "energy_normalized": "level (MeV)", "flux": r"\Phi_B"}
    figure = vs.plot(table, labels=labels)
    assert figure.axes[0].get_xlabel() == r"$\omega/M$"
    assert figure.axes[0].get_ylabel() == "level (MeV)"
    assert legend(figure)[:2] == [r"$\Phi_B$ = 0", r"$\Phi_B$ = 0.1"]
    assert vs.plot(table, kind="map", labels=labels).axes[0].get_ylabel() == r"$\Phi_B$"


@pytest.mark.parametrize(
    ("call", "options", "message"),
    [
        (vs.plot, {"labels": {"omga": "x"}}, "Did you mean 'omega'"),
        (vs.latex, {"labels": ["x"]}, "labels must map"),
        (vs.plot, {"labels": {"b": r"$\nosuch$"}}, "cannot typeset"),
        (vs.latex, {"caption": 3}, "caption must be a text"),
    ],
)
def test_a_bad_label_is_refused(call, options, message):
    with pytest.raises(vs.InputError, match=message):
        call(strings("b"), **options)


@needs_latex
def test_a_table_with_the_users_labels_and_caption_is_plain_latex(tmp_path):
    labels = {"b": r"\alpha", "shift": "shift in %", "omega": "$ω_0$"}
    own = vs.latex(strings("b"), labels=labels, caption=r"Within 5 % for $\beta_1 = 2$ & more.")
    assert own.startswith(r"\begin{table")
    assert not re.search(r"\\(def|if|let|setbox|tiny|scriptsize|footnotesize)", own)
    assert r"\caption{Within 5 \% for $\beta_1 = 2$ \& more.}" in own
    assert (headings(own)[0], headings(own)[-1]) == (r"$\alpha$", r"shift in \%")
    default = vs.latex(strings("b"), labels=labels)
    assert r"$\omega _0$ = 0.5" in default
    (tmp_path / "levels.tex").write_text(own + default + vs.latex(strings("b"), caption="a_b {"))
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\begin{document}\input{levels}\end{document}"
    )
    assert "Overfull" not in run(["pdflatex", "-halt-on-error", "paper.tex"], cwd=tmp_path)
