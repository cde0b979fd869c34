"""A table that has been filtered, joined or given new columns is still drawn as what it is."""

import io
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import matplotlib as mpl
import numpy as np
import pandas as pd
import pytest
from helpers import vortex
from hypothesis import example, given, settings
from hypothesis import strategies as st
from matplotlib import pyplot

import vortex_spectra as vs

CONES = {"sharp": vs.cone(b=0.6), "blunt": vs.cone(b=0.85)}
WALL = {"inner_wall": 0.7}


def legend(figure):
    return [text.get_text() for key in figure.legends for text in key.get_texts()]


def curves(figure):
    """Return x and y of each line of results."""
    return [
        np.array(line.get_data(), float)
        for axes in figure.axes
        for line in axes.lines
        if line.get_transform() == axes.transData and line.get_zorder() > 1
    ]


def joined(call, name, values):
    return pd.concat(call(value).assign(**{name: value}) for value in values)


@cache
def family(name):
    """Return a table, its x and y, and the other columns that make up a curve."""
    energies, angles = [1.2, 1.5, 2, 2.5, 3], np.linspace(-0.5, 0.5, 6)
    if name == "levels":
        scans = [
            vs.scan(CONES, omega=[1, 2, 3, 5], s=-1, levels=2, **x) for x in ({}, {"flux": 0.1})
        ]
        return pd.concat(scans).fillna({"flux": 0}), "omega", "energy", ["background", "flux", "n"]
    if name == "modes":
        table = vs.scan(
            vortex(1, 0.3), yukawa=[3, 3.3, 3.6, 4], j=[1, 2], charge=[0, 0.1], levels=1
        )
        return table, "yukawa", "energy", ["j", "charge", "n"]
    if name == "phases":
        table = joined(
            lambda x: vs.phase_shifts(CONES[x], energy=energies, j=[0.5, 1.5], **WALL),
            "model",
            CONES,
        )
        return table, "energy", "phase_shift", ["model", "j"]
    if name == "cross-sections":
        table = vs.scan(CONES, energy=[1.2, 1.5], angles=angles, flux=0.2, **WALL)
        return table, "angle", "cross_section", ["background", "energy"]
    table = joined(
        lambda x: vs.total_cross_section(vs.minkowski(), energy=energies, flux=x),
        "flux",
        [0.1, 0.3],
    )
    return table, "energy", "transport", ["flux"]


STORES = {
    "memory": lambda table: table,
    "csv": lambda table: pd.read_csv(io.StringIO(table.to_csv())),
    "arrow": lambda table: table.convert_dtypes(dtype_backend="pyarrow"),
    "categories": lambda table: table.astype(
        dict.fromkeys(table.filter(["j", "model"]), "category")
    ),
}


@pytest.mark.parametrize("name", ["levels", "modes", "phases", "cross-sections", "totals"])
@settings(max_examples=12)
@given(seed=st.integers(0, 1000), store=st.sampled_from(list(STORES)), own_axes=st.booleans())
@example(seed=296, store="memory", own_axes=False)
@pytest.mark.filterwarnings("ignore:.* cases:UserWarning")
def test_each_line_is_one_family_in_order(name, seed, store, own_axes):
    table, x, y, keys = family(name)
    random = np.random.default_rng(seed)
    rows = table.sample(frac=random.uniform(0.5, 1), random_state=seed)
    rows = rows.assign(twice=2 * rows[y])[random.permutation([*rows.columns, "twice"])]
    figure = vs.plot(STORES[store](rows), x=x, y=y, ax=pyplot.subplots()[1] if own_axes else None)
    seen = []
    for along, heights in curves(figure):
        along, heights = along[np.isfinite(heights)], heights[np.isfinite(heights)]
        points = (
            pd.DataFrame({x: along, y: heights}).round(11).merge(rows.astype({x: float}).round(11))
        )
        assert len(points) == len(along)
        assert (np.diff(along) > 0).all()
        assert len(points[keys].drop_duplicates()) == 1
        seen.append(len(along))
    assert sorted(seen) == sorted(rows.groupby(keys).size())
    pyplot.close(figure)


def test_a_label_of_ones_own_does_not_hide_j():
    figure = vs.plot(family("phases")[0], y="phase_shift", by="model")
    assert legend(figure) == ["sharp", "blunt"]
    assert [axes.get_title() for axes in figure.axes] == ["$j$ = 1/2", "$j$ = 3/2"]
    assert [len(x) for x, _ in curves(figure)] == [5] * 4


def test_a_label_may_be_a_number_whose_curves_have_other_energies():
    table = joined(
        lambda k: vs.phase_shifts(vs.cone(), energy=np.arange(2, 6) + k / 2, inner_wall=k + 1),
        "run",
        [0, 1],
    )
    assert [list(x) for x, _ in curves(vs.plot(table, y="phase_shift"))] == [
        [2, 3, 4, 5],
        [2.5, 3.5, 4.5, 5.5],
    ]


def test_rows_that_nothing_tells_apart_are_not_joined():
    figure = vs.plot(family("phases")[0].drop(columns="model"), y="phase_shift")
    lines = [line for line in figure.axes[0].lines if line.get_linestyle() != "None"]
    assert not any(np.isfinite(np.diff(line.get_ydata())).any() for line in lines)
    assert "are not joined" in " ".join(figure.get_supxlabel().split())


def test_no_line_joins_cases_that_differ_in_two_parameters():
    table = pd.concat(vs.scan(vs.cone(), omega=x, flux=x / 10, s=-1, levels=1) for x in (1, 2, 3))
    assert [len(x) for x, _ in curves(vs.plot(table, x="omega"))] == [1, 1, 1]


def test_no_line_crosses_the_gap():
    table = vs.phase_shifts(vs.cone(), energy=[-3, -2, 2, 3], **WALL)
    assert sorted(list(x) for x, _ in curves(vs.plot(table, y="phase_shift"))) == [[-3, -2], [2, 3]]


def test_levels_without_their_cone_are_energies_and_modes_are_masses():
    levels = vs.spectrum(vs.cone(), omega=1).drop(columns=["cone_energy", "shift"])
    assert vs.plot(levels).axes[0].get_ylabel() == "$E/a$"
    assert vs.plot(levels[["n", "energy"]]).axes[0].get_ylabel() == "$E$"
    modes = vs.chiral_spectrum(vortex(1, 0.3), yukawa=4).query("n >= 0")
    for table in (modes, STORES["csv"](family("modes")[0])):
        assert vs.plot(table).axes[0].get_ylabel().startswith(r"mass $\mu/a$")


def test_a_column_of_ones_own_has_its_own_name_and_stands_for_what_it_follows():
    table = vs.scan({"kind": "cone", "b": [0.6, 0.7, 0.8]}, omega=[1, 2], s=-1, levels=1)
    figure = vs.plot(table.assign(deficit=360 * (1 - table.b)), x="deficit")
    assert figure.axes[0].get_xlabel() == "deficit"
    assert [list(x.round()) for x, _ in curves(figure)] == [[72, 108, 144]] * 2


def test_a_derived_table_is_drawn_by_the_columns_that_are_named():
    table = pd.DataFrame({"T": [3, 1, 2] * 2, "heat": range(6), "gas": list("aaabbb")})
    assert [list(y) for _, y in curves(vs.plot(table, x="T", y="heat"))] == [[1, 2, 0], [4, 5, 3]]
    with pytest.raises(vs.InputError, match="Name"):
        vs.plot(table)


def test_the_singular_directions_of_joined_cones_are_marked_and_not_crossed():
    angles = np.linspace(0.05, 3, 30)
    table = joined(lambda x: vs.cross_section(CONES[x], energy=2, angles=angles), "model", CONES)
    figure = vs.plot(STORES["csv"](table), y="cross_section")
    poles = [np.pi * (1 / cone.b - 1) for cone in CONES.values()]
    marks = [line.get_xdata()[0] for line in figure.axes[0].lines if not line.get_zorder()]
    assert sorted(marks) == pytest.approx(sorted(poles))
    for (x, _), pole in zip(curves(figure), poles, strict=True):
        (gap,) = np.flatnonzero(np.isnan(x))
        assert x[gap - 1] < pole < x[gap + 1]


def test_the_scales_and_the_range_of_ones_own_axes_are_kept():
    axes = pyplot.subplots()[1]
    axes.set(xscale="log", yscale="symlog")
    for omega in ([1, 2], [3, 4]):
        vs.plot(vs.scan(vs.cone(), omega=omega), ax=axes)
    assert (axes.get_xscale(), axes.get_yscale(), axes.get_xlim()) == ("log", "symlog", (1, 4))


@pytest.mark.parametrize(("name", "label"), [("g", "$g$"), ("beta_2", r"$\beta_2$")])
def test_a_symbol_stands_once(name, label):
    table = pd.DataFrame({name: [1.0, 2.0], "n": 0, "energy": [1.0, 1.1]})
    assert vs.plot(table).axes[0].get_xlabel() == label


def test_threads_leave_the_parameters_of_matplotlib_alone():
    table = family("levels")[0]
    pyplot.figure()
    before = dict(mpl.rcParams)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: vs.plot(table, y="energy"), range(8)))
    assert dict(mpl.rcParams) == before


def test_named_backgrounds_share_a_panel_with_their_own_parameters():
    strings = {"ideal": vs.cone(b=0.8), "real": {"kind": "vortex", "beta": [1, 4], "b": 0.8}}
    figure = vs.plot(vs.scan(strings, omega=[1, 2, 3], s=-1, levels=1), y="energy")
    assert legend(figure) == ["ideal", r"real, $\beta$ = 1", r"real, $\beta$ = 4"]
    assert [len(x) for x, _ in curves(figure)] == [3, 3, 3]


def test_a_string_scanned_in_epsilon_is_drawn_beside_cones_against_b():
    strings = {"ideal": {"kind": "cone", "b": [0.7, 0.8, 0.9]}}
    strings["real"] = {"kind": "vortex", "beta": 1, "epsilon": [0.1, 0.2, 0.3]}
    figure = vs.plot(vs.scan(strings, omega=1, s=-1, levels=1), y="energy")
    assert figure.axes[0].get_xlabel() == "$b$"
    assert [len(x) for x, _ in curves(figure)] == [3, 3]


@pytest.mark.parametrize("own_axes", [False, True])
@pytest.mark.parametrize(
    "background",
    [
        vs.cone(b=0.8),
        vs.regular_core(0.9, 0.7, 0.3, 5),
        vs.from_functions("1", "0.7*r + 0.3*tanh(r)"),
    ],
    ids=["cone", "test geometry", "formula"],
)
def test_any_background_is_drawn_with_its_metric(background, own_axes):
    figure = vs.plot(background, ax=pyplot.subplots()[1] if own_axes else None)
    drawn = {line.get_label(): line.get_data() for axes in figure.axes for line in axes.lines}
    (r, ratio), (_, lapse) = drawn["$L/r$"], drawn["$N$"]
    np.testing.assert_allclose([ratio * r, lapse], [background.L(r), background.N(r)])
    assert abs(lapse[-1] - background.a) < 0.01


def test_a_string_is_drawn_with_each_of_its_fields():
    string = vs.su2_string(beta=1, beta_2=3, ratio=0.5, epsilon=0.2)
    drawn = {line.get_label(): line.get_data() for line in vs.plot(string).axes[0].lines}
    for label, profile in {
        "$X$": string.X,
        "$P$": string.P,
        "$X_2$": string.profiles["X2"],
    }.items():
        np.testing.assert_array_equal(drawn[label][1], profile(drawn[label][0]))
