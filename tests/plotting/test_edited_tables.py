"""LaTeX prints no false digit and drops nothing, also of a table that a user has changed."""

import io
import re
import subprocess
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from helpers import needs_latex, run, vortex
from hypothesis import given, settings
from hypothesis import strategies as st

import vortex_spectra as vs
from vortex_spectra.reports.results_table import study_latex

FLAT = vs.minkowski()
NUMBER = r"(-?[\d.]+)(?:\((\d)\))?(?:\\times ?10\^\{(-?\d+)\})?"


def cells(text):
    """Return the rows of all parts of a table, without their dollar signs."""
    bodies = re.findall(r"\\\\\n\\hline\n(.*?) \\\\\n\\hline\\hline", text, re.DOTALL)
    return [row.replace("$", "").split(" & ") for body in bodies for row in body.split(" \\\\\n")]


def read(cell):
    """Return a cell's value, and how far from it the truth may be."""
    value, digit, power = re.fullmatch(NUMBER, cell).groups()
    unit = 10.0 ** (Decimal(value).as_tuple().exponent + int(power or 0))
    return float(f"{value}e{power or 0}"), float(digit or 0.5) * unit * (1 + 1e-9)


def through_csv(table, form):
    return pd.read_csv(io.StringIO(table.to_csv(index=False, float_format=form)))


EDITS = {
    "round": lambda table: table.round(4),
    "fixed": lambda table: through_csv(table, "%.6f"),
    "general": lambda table: through_csv(table, "%.6g"),
    "json": lambda table: pd.read_json(io.StringIO(table.to_json())),
    "single": lambda table: table.astype({"energy": "float32"}),
}


@pytest.mark.parametrize("edit", EDITS)
def test_a_rounded_level_gains_no_false_digit(edit):
    table = EDITS[edit](vs.spectrum(FLAT, omega=0.5))
    for (cell,), exact in zip(
        cells(vs.latex(table, columns="energy")), np.sqrt([1, 3, 5]), strict=True
    ):
        value, doubt = read(cell)
        assert abs(value - exact) <= doubt * (2 if edit == "single" else 1), cell


@pytest.mark.parametrize("particle", ["fermion", "boson"])
@settings(max_examples=10)
@given(
    count=st.sampled_from([1, 11, 33]),
    digits=st.sampled_from([None, 1, 4, 10, 16]),
    factor=st.sampled_from([1e-9, -3e-5, 1, 7e11]),
    edit=st.sampled_from([None, *EDITS]),
)
def test_the_numbers_read_back_are_the_tables(particle, count, digits, factor, edit):
    levels = vs.spectrum(vs.cone(b=0.8), particle=particle, omega=0.7, levels=3)
    table = pd.concat([levels.assign(run=k) for k in range(count)], ignore_index=True)
    table = EDITS[edit](table) if edit else table
    table["own"] = factor * np.sqrt(np.arange(2, len(table) + 2))
    names = ["run", "n", "energy", "own"]
    printed = cells(vs.latex(table, columns=names, digits=digits))
    assert len(printed) == len(table)
    for row, values in zip(printed, table[names].to_numpy(float), strict=True):
        for cell, value in zip(row, values, strict=True):
            shown, doubt = read(cell)
            assert abs(shown - value) <= doubt + 4e-16 * abs(value), cell


def test_the_labels_of_joined_tables_are_printed():
    parts = {name: vs.spectrum(FLAT, omega=x, levels=1) for name, x in (("slow", 1), ("fast", 2))}
    assert [row[0] for row in cells(vs.latex(pd.concat(parts)))] == ["slow", "fast"]


def test_a_users_own_error_column_is_a_number_like_any_other():
    table = vs.spectrum(FLAT, omega=0.5, levels=1).assign(percent_error=15.3)
    assert cells(vs.latex(table))[0][-1] == "15.3"


def test_a_rescaled_energy_loses_its_old_error():
    table = vs.spectrum(FLAT, omega=0.5)
    with pytest.warns(UserWarning, match="its error may not apply"):
        printed = cells(vs.latex(table.assign(energy=511 * table.energy), columns="energy"))
    assert printed[1] == ["885.078"]


def test_no_more_digits_are_printed_than_were_asked_for():
    table = vs.scan(vortex(1, 0.3), omega=[0.3, 2])
    table["error"] = table.error.clip(lower=3e-11)
    for (cell,) in cells(vs.latex(table, columns="energy", digits=10)):
        assert len(re.sub(r"\(.\)|\D", "", cell).lstrip("0")) <= 10
    assert re.search(r"psilon\$? = \$?0\.3\b", vs.latex(table, digits=16))


def test_numbers_that_were_read_as_text_are_refused():
    with pytest.raises(vs.InputError, match="holds text"):
        vs.latex(vs.spectrum(FLAT, omega=0.5).astype(str))


def test_the_caption_has_the_slope_that_was_asked_for():
    text = vs.latex(vs.scan({"kind": "vortex", "beta": 2, "b": 0.8}, omega=[1, 2]))
    assert re.search(r"b\$? = \$?0\.8\b", text)
    assert re.search(r"psilon\$? = \$?0\.2\b", text)


def test_eight_short_columns_make_one_table():
    table = vs.scan(vortex(1, 0.3), omega=[1, 2], mass=[1, 2], j=[0.5, 1.5], s=[1, -1], levels=1)
    names = ["omega", "mass", "j", "s", "energy", "energy_normalized", "cone_energy", "shift"]
    assert vs.latex(table, columns=names, digits=8).count(r"\caption") == 1


def test_a_legend_keeps_a_backslash():
    table = vs.scan({r"$\alpha=0.8$": vs.cone(b=0.8), "flat": FLAT}, omega=[1, 2], levels=1)
    figure = vs.plot(table, x="omega", y="energy")
    texts = [x.get_text() for x in figure.findobj(lambda x: hasattr(x, "get_text"))]
    assert any(r"\$\alpha=0.8\$" in text for text in texts)


@needs_latex
@pytest.mark.parametrize(
    "kind",
    ["{article}", "[12pt]{article}", "[preprint]{revtex4-2}", "[reprint]{revtex4-2}"],
)
def test_a_table_fits_the_authors_page_and_does_not_break_it(kind, tmp_path):
    if "revtex" in kind and subprocess.run(["kpsewhich", "revtex4-2.cls"]).returncode:
        pytest.skip("needs REVTeX")
    thirds = {"omega": [1 / 3, 1], "mass": [np.pi, 1], "flux": [1 / 7, 0], "field": [np.e / 9, 0]}
    tables = [
        vs.latex(vs.scan(vs.cone(b=0.8), kz=[np.sqrt(2), 0], levels=1, **thirds)),
        vs.latex(vs.scan(vortex(1, 0.3), omega=np.arange(1, 15))),
    ]
    levels = vs.scan(vortex(1, 0.3), omega=[0.5, 2], s=[1, -1])
    (tmp_path / "levels.tex").write_text(study_latex(levels, {}, "mine"))
    text = "\nText.\n".join([*tables, r"\input{levels}"])
    assert r"\clearpage" not in text
    (tmp_path / "paper.tex").write_text(
        rf"\documentclass{kind}\begin{{document}}Text. {text}\end{{document}}"
    )
    said = run(["pdflatex", "-halt-on-error", "paper.tex"], cwd=tmp_path)
    assert not re.search("Overfull|too large|stuck.*lost", said), said


def test_no_bracket_stays_on_a_value_that_was_rescaled_without_its_error():
    levels = vs.spectrum(FLAT, omega=0.5, flux=0.2, s=-1, observables="rms_radius")
    phases = vs.phase_shifts(vortex(1, 0.3), energy=2, j=[0.5, 1.5])
    for table, name, factor in (
        (levels[["n", "energy", "error"]], "energy", 511e3),
        (levels, "rms_radius", 386),
        (vs.spectrum(vortex(1, 0.3), omega=0.5), "shift", 1.1),
        (phases, "phase_shift", 180 / np.pi),
    ):
        assert "(" in cells(vs.latex(table, columns=name))[0][0]
        with pytest.warns(UserWarning, match=name):
            printed = cells(vs.latex(table.assign(**{name: factor * table[name]}), columns=name))
        assert "(" not in str(printed)


@pytest.mark.parametrize(
    "edit",
    [lambda x: 1.01 * x, lambda x: 1.3 * x, lambda x: 0.5 * x, np.square, lambda x: x[::-1] + 1],
)
def test_no_bracket_stays_on_a_changed_value_among_the_least_precise_rows(edit):
    table = vs.scan(vs.cone(b=0.8), omega=[0.013, 0.7, 90], s=-1, levels=4)
    rows = table.loc[(table.energy / table.error).nsmallest(2).index]
    assert all("(" in cell for (cell,) in cells(vs.latex(rows, columns="energy")))
    with pytest.warns(UserWarning, match="its error may not apply"):
        text = vs.latex(rows.assign(energy=edit(rows.energy.to_numpy())), columns="energy")
    assert "(" not in str(cells(text))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("factor", [0.8, 511])
def test_a_value_that_was_rescaled_with_its_error_keeps_its_bracket(factor):
    levels = vs.spectrum(FLAT, omega=0.5)
    table = levels.assign(energy=factor * levels.energy, error=factor * levels.error)
    value, bar = read(cells(vs.latex(table, columns="energy"))[1][0])
    assert abs(value - factor * np.sqrt(3)) <= bar < 1e-9 * factor
    assert "(" not in str(cells(vs.latex(table.round({"energy": 3}), columns="energy")))
    if factor < 1:
        # E/a shares the error, which is now too small for it.
        with pytest.warns(UserWarning, match="energy_normalized"):
            assert "(" not in str(cells(vs.latex(table, columns="energy_normalized")))


def test_a_table_too_large_for_its_record_has_no_bracket(monkeypatch):
    monkeypatch.setattr("vortex_spectra.io.record.MAX_RECORDED_VALUES", 5)
    assert "(" not in str(cells(vs.latex(vs.spectrum(FLAT, omega=0.5), columns="energy")))


def test_two_clocks_in_one_plot_are_pointed_out():
    table = vs.spectrum(vs.cone(a=0.9, b=0.8), omega=0.5)
    with pytest.warns(UserWarning, match="cone_energy_normalized"):
        vs.plot(table, x="n", y=["energy_normalized", "cone_energy"])


def test_a_map_says_that_only_the_cone_lacks_a_level():
    table = vs.scan(vortex(1, 0.3), omega=[0.5, 1, 2], flux=[0, 0.1, 0.2], levels=1)
    table.loc[0, ["cone_energy", "shift"]] = np.nan
    figure = vs.plot(table, x="omega", y="shift", by="flux", kind="map")
    said = " ".join(text.get_text() for text in figure.findobj(lambda x: hasattr(x, "get_text")))
    assert "cone lacks" in said and "refused" not in said


def test_a_studys_table_is_one_table_and_has_every_input():
    strings = {
        "abelian": vortex(1, 0.3),
        "other": vs.un_string(beta=1, beta_2=4, g=0.7, epsilon=0.3),
    }
    table = vs.scan(strings, omega=[0.5, 1], j=[0.5, 1.5], s=-1, levels=2, observables="rms_radius")
    text = study_latex(table, {"table": {}}, "s")
    assert "Continued" not in text
    assert re.search(r"For abelian: .*For other: .*beta_2.*0\.7", text)
