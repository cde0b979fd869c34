"""A line joins one level through cases that were solved, and nothing is left out in silence."""

import re
from functools import cache

import numpy as np
import pandas as pd
import pytest
from helpers import needs_latex, run, vortex
from matplotlib import pyplot

import vortex_spectra as vs
from vortex_spectra.cli import main
from vortex_spectra.plotting.states import densities
from vortex_spectra.reports.results_table import study_latex
from vortex_spectra.studies.config.model import Study

pytestmark = pytest.mark.filterwarnings("ignore:.* cases:UserWarning")
CONE, FLUX = vs.cone(b=0.8), np.linspace(-1, 2, 31)


def steps(axes):
    """Return each piece of line that is drawn in the data's coordinates, as x0, x1, y0, y1."""
    lines = [x for x in axes.lines if x.get_linestyle() != "None" and x.get_zorder() > 1]
    pieces = [
        np.array([x[:-1], x[1:], y[:-1], y[1:]]).T for x, y in (line.get_data() for line in lines)
    ]
    return np.vstack(pieces)[np.isfinite(np.vstack(pieces)).all(axis=1)]


def key(figure):
    return [text.get_text() for legend in figure.legends for text in legend.get_texts()]


def stored(table, folder):
    table.to_parquet(folder / "levels.parquet")
    return pd.read_parquet(folder / "levels.parquet")


def test_no_line_joins_two_levels_where_n_is_counted_anew(tmp_path):
    drawn = steps(vs.plot(stored(vs.scan(CONE, omega=0.5, flux=FLUX), tmp_path)).axes[0])
    assert len(drawn) == 3 * 29
    assert np.abs(drawn[:, 3] - drawn[:, 2]).max() < 0.08


@pytest.mark.parametrize("flux", [FLUX, FLUX[:18]], ids=["inside", "at an end"])
def test_refused_cases_are_a_marked_gap(tmp_path, flux):
    table = vs.scan(CONE, omega=0.5, flux=flux, vector={"coulomb": -0.2})
    refused = sorted(set(flux) - set(table.flux))
    figure = vs.plot(stored(table.query("n == 1"), tmp_path))
    (axes,) = figure.axes
    assert np.diff(steps(axes)[:, :2]).max() == pytest.approx(0.1)
    assert list(axes.lines[-1].get_xdata()) == refused != []
    assert axes.get_xlim() == (flux[0], flux[-1])
    assert "refused" in key(figure)


def test_a_curve_that_is_refused_whole_is_named():
    table = vs.scan(CONE, omega=[1, 2, 3], vector={"coulomb": [-0.2, -0.9]})
    assert "not drawn: vector coulomb = -0.9" in vs.plot(table).get_supxlabel()


def test_every_row_of_joined_tables_is_drawn_or_named():
    scans = [
        vs.scan(CONE, omega=[1, 2, 3], s=-1, levels=1, **x)
        for x in ({}, {"flux": 0.2}, {"wall": 2})
    ]
    table = pd.concat(scans)
    drawn = [
        y for axes in vs.plot(table, y="energy").axes for x in axes.lines for y in x.get_ydata()
    ]
    assert sorted(drawn) == sorted(table.energy)
    assert "have no wall, and are left out" in vs.plot(table, x="wall").get_supxlabel().replace(
        "\n", " "
    )


def test_backgrounds_are_called_by_their_kinds():
    backgrounds, case = [CONE, vortex(1, b=0.8)], {"omega": 0.5, "s": -1, "flux": FLUX[:5]}
    for table in (vs.scan(backgrounds, **case), pd.concat(vs.scan(x, **case) for x in backgrounds)):
        assert key(vs.plot(table))[:2] == ["ideal cone", "vortex"]


@cache
def on_string():
    return vs.scan(vortex(1, 0.3), omega=np.geomspace(0.1, 4, 5), s=[1, -1], levels=1)


def test_two_quantities_share_one_axis_of_the_users_own():
    figure, (left, right) = pyplot.subplots(1, 2)
    assert vs.plot(on_string(), y=["energy", "cone_energy"], ax=right) is figure
    drawn = np.concatenate([line.get_ydata() for line in right.lines])
    assert sorted(drawn) == sorted([*on_string().energy, *on_string().cone_energy])
    assert not left.lines
    assert len(right.get_legend().get_texts()) == 4


def test_one_ax_takes_the_curves_of_all_panels():
    table = vs.scan(CONE, omega=[1, 2, 3], s=[1, -1], j=[0.5, 1.5], levels=1)
    assert len(vs.plot(table, ax=pyplot.subplots()[1]).axes[0].lines) == 4


def test_pyplot_knows_the_figure_and_the_users_ticks_stay(tmp_path):
    figure = vs.plot(on_string())
    assert pyplot.gcf() is figure
    figure.axes[0].set_xticks([0.3, 3])
    figure.savefig(tmp_path / "figure.png")
    assert [x.get_text() for x in figure.axes[0].get_xticklabels()] == ["0.3", "3"]


def test_a_pole_of_the_shift_rules_no_panel():
    table = vs.scan(
        vortex(1, 0.3), omega=0.5, vector={"constant": np.linspace(-1.5, -0.5, 21)}, levels=1
    )
    figure = vs.plot(table)
    assert len(figure.axes) == 1
    assert "shift is not drawn" in figure.get_supxlabel()
    assert "vector constant" in figure.axes[0].get_xlabel()
    drawn = steps(vs.plot(table, y="shift", yscale="linear").axes[0])
    assert (drawn[:, 2] * drawn[:, 3] > 0).all()


def test_chiral_modes_are_drawn_against_the_coupling_under_their_edge():
    table = vs.scan(
        {"kind": "vortex", "beta": 1, "b": 0.8, "winding": [1, 2, 3]}, yukawa=[1, 1.5], j="all"
    )
    zero_modes = table.query("energy < 1e-8 and yukawa == 1").groupby("winding").size()
    assert list(zero_modes) == [1, 2, 3]
    figure = vs.plot(table)
    assert "continuum's edge" in key(figure)
    for axes in figure.axes[:3]:
        assert "yukawa" in axes.get_xlabel()
        assert r"\mu/a" in axes.get_ylabel()
        assert ((steps(axes)[:, 2] < 1e-8) == (steps(axes)[:, 3] < 1e-8)).all()
    assert {x.get_linestyle() for x in vs.plot(table, x="j").axes[0].lines if x.get_zorder()} == {
        "None"
    }


def test_states_that_are_not_drawn_are_counted(tmp_path):
    line = "levels --kind minkowski --omega 1 --levels 7 --wavefunctions"
    assert main([*line.split(), str(tmp_path / "states.csv")]) == 0
    assert "lowest 6 of 7" in densities(pd.read_csv(tmp_path / "states.csv")).get_supxlabel()


def test_with_every_j_each_j_has_its_panel_of_states():
    study = {"background": {"kind": "vortex"}, "chiral": {"yukawa": [3], "j": ["all"]}}
    r = np.linspace(0.1, 5, 20)
    states = pd.concat(
        pd.DataFrame({"case": 0, "j": j, "n": 0, "r": r, "density": np.exp(-r)}) for j in (0, 1)
    )
    assert [axes.get_title() for axes in densities(states, study).axes] == ["$j$ = 0", "$j$ = 1"]


def test_a_state_is_drawn_with_its_components_and_density():
    state = vs.wavefunction(CONE, omega=0.5, n=1, branch="negative")
    for line, function in zip(
        vs.plot(state).axes[0].lines, (state.U, state.V, state.density), strict=False
    ):
        np.testing.assert_array_equal(line.get_ydata(), function(line.get_xdata()))


def test_maps_side_by_side_share_one_scheme_and_each_bar_has_its_label():
    table = vs.scan({"kind": "vortex", "beta": [1, 4], "b": 0.8}, omega=[0.3, 0.5], levels=2)
    figure = vs.plot(table, kind="map")
    assert len({axes.collections[0].get_cmap().name for axes in figure.axes[:2]}) == 1
    assert all(bar.get_ylabel() for bar in figure.axes[2:])


def typeset(background, oscillator, **more):
    study = Study.model_validate({"background": background, "oscillator": oscillator} | more)
    options = {key: x for key, x in more.items() if key != "table"}
    levels = vs.scan(background, **oscillator, **options, method="all")
    return study_latex(levels, study.model_dump(), "my study")


OMEGAS = {"from": 0.01, "to": 10, "count": 4, "scale": "log"} | {"from": 0.0143}
STRING = {"kind": "vortex", "beta": 1, "b": [0.7, 0.8]}
LONG = ["-0.4/(1+exp((r-3)/0.5))-0.1*exp(-(r-2)^2)*tanh(r)^2/(1+r^2)", "-exp(-r)"]


@needs_latex
@pytest.mark.parametrize(
    ("oscillator", "more"),
    [
        ({"omega": OMEGAS, "s": [1, -1]}, {}),
        (
            {"omega": OMEGAS, "kz": [1 / 3, 1]},
            {"observables": ["entropy", "dE_dflux"], "levels": 1},
        ),
        ({"omega": [1, 1e-4], "vector": LONG, "scalar": LONG[0], "wall": [3, 4]}, {"levels": 1}),
    ],
    ids=["tutorial", "observables", "formulas"],
)
def test_a_table_fits_an_article_and_has_a_label(tmp_path, oscillator, more):
    (tmp_path / "levels.tex").write_text(typeset(STRING, oscillator, **more))
    (tmp_path / "paper.tex").write_text(
        r"\documentclass{article}\begin{document}\input{levels}\end{document}"
    )
    assert "Overfull" not in run(["pdflatex", "-halt-on-error", "paper.tex"], cwd=tmp_path)
    assert "tab:my-study" in (tmp_path / "paper.aux").read_text()


@pytest.mark.parametrize("digits", [None, 6])
def test_each_row_can_be_reproduced_from_what_is_printed_and_no_column_is_idle(digits):
    text = typeset(
        {"kind": "cone", "b": 0.8}, {"omega": OMEGAS, "s": -1}, levels=1, table={"digits": digits}
    )
    rows = re.findall(r"^\$([\d.]+)\$ & \$([\d.]+)(\(\d\))?\$ \\\\$", text, re.MULTILINE)
    assert len(rows) == 4
    for omega, energy, error in rows:
        unit = 10.0 ** -len(energy.partition(".")[2]) * int(error.strip("()") or 1)
        assert abs(np.sqrt(1 + 4.5 * float(omega)) - float(energy)) <= unit
        assert (len(energy) == 7 and not error) == (digits == 6)
    assert "on the ideal cone, for $a$ = 1, $b$ = 0.8, $M$ = 1" in text
