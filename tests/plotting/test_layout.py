"""What a reader must be able to read off a study's figure."""

from functools import cache
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from helpers import vortex

import vortex_spectra as vs
from vortex_spectra.plotting.profiles import profiles
from vortex_spectra.plotting.style import panels, save, styled

SCANS = {
    "light strings": (
        {"kind": "vortex", "beta": 1, "epsilon": list(np.geomspace(1e-14, 1e-4, 6))},
        {"omega": 0.5},
    ),
    "against b": (
        {"kind": "cone", "b": list(np.linspace(0.2, 1, 6))},
        {"omega": 0.5, "j": [-0.5, -1.5], "branch": ["positive", "negative"], "levels": 2},
    ),
    "against j": (
        {"kind": "vortex", "beta": 1, "b": [0.5, 0.8]},
        {"omega": 0.5, "j": [-2.5, -1.5, -0.5, 0.5, 1.5, 2.5], "levels": 2},
    ),
    "short lists": (
        {"kind": "vortex", "beta": [0.5, 2, 4], "b": [0.6, 0.8]},
        {"omega": list(np.geomspace(0.1, 4, 5)), "levels": 1},
    ),
    "chiral": ({"kind": "vortex", "beta": 1, "epsilon": 0.3}, {"yukawa": [2, 3]}),
}


@cache
def scanned(name):
    background, fermion = SCANS[name]
    return vs.scan(background, **fermion)


def assert_legible(axis):
    low, high = axis.get_view_interval()
    labels = [
        (label.get_position()[0], label)
        for label in axis.get_ticklabels(which="both")
        if label.get_text() and low <= label.get_position()[0] <= high
    ]
    boxes = [label.get_window_extent() for _, label in sorted(labels, key=lambda pair: pair[0])]
    assert len({label.get_text() for _, label in labels}) == len(labels) > 1
    assert all(left.x1 < right.x0 for left, right in pairwise(boxes))


def saved(figure, folder):
    figure.set_dpi(300)
    figure.savefig(folder / "figure.png")
    return figure


@pytest.mark.parametrize(
    ("name", "symbol", "scale"),
    [
        ("light strings", "varepsilon", "log"),
        ("against b", "b", "linear"),
        ("against j", "j", "linear"),
        ("short lists", "omega", "log"),
    ],
)
def test_the_default_is_curves_against_the_longest_list(tmp_path, name, symbol, scale):
    for axes in saved(vs.plot(scanned(name)), tmp_path).axes:
        assert axes.lines
        assert not axes.collections
        assert symbol in axes.get_xlabel()
        assert axes.get_xscale() == scale
        assert_legible(axes.xaxis)


def test_an_axis_ends_at_the_data_and_j_is_drawn_as_discrete():
    assert vs.plot(scanned("against b")).axes[0].get_xlim() == (0.2, 1)
    labels = [label.get_text() for label in vs.plot(scanned("against j")).axes[0].get_xticklabels()]
    assert [label.strip("$").lstrip("−") for label in labels] == [
        "5/2",
        "3/2",
        "1/2",
        "1/2",
        "3/2",
        "5/2",
    ]


def test_the_curves_hold_the_numbers_of_the_table_with_their_sign():
    string = vortex(1, 0.3)
    energy, shift = vs.plot(vs.scan(string, omega=[0.5, 1], s=-1, levels=1)).axes
    # Both numbers are from a separate program.
    assert energy.lines[0].get_ydata()[0] == pytest.approx(1.7673819705 / string.a, rel=1e-9)
    assert shift.lines[0].get_ydata()[0] == pytest.approx(4.298912, abs=1e-6)


def test_a_shift_below_its_error_is_marked_and_not_drawn_as_a_value():
    figure = vs.plot(scanned("light strings"), y="shift")
    curve, marks = figure.axes[0].lines[:2]
    assert figure.axes[0].get_yscale() == "log"
    assert np.isnan(curve.get_ydata()[0])
    assert np.isfinite(curve.get_ydata()[-1])
    assert marks.get_xdata()[0] == pytest.approx(1e-14)
    assert "shift below its error" in [text.get_text() for text in figure.legends[0].get_texts()]


def test_a_zero_mode_does_not_make_the_axis_logarithmic():
    assert vs.plot(scanned("chiral")).axes[0].get_yscale() == "linear"


def test_the_axes_series_and_kind_can_be_chosen():
    table = scanned("short lists").query("beta == 4")
    (axes,) = vs.plot(table, x="b", y="energy", by="omega", yscale="log").axes
    assert (axes.get_xlim(), axes.get_yscale(), len(axes.lines)) == ((0.6, 0.8), "log", 5)
    assert vs.plot(table, kind="map").axes[0].collections


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"x": "omga"}, "Did you mean 'omega'"),
        ({"y": "branch"}, "column of numbers"),
        ({"x": "j", "xscale": "log"}, "cannot have a logarithmic axis"),
        ({"kind": "bars"}, "kind"),
    ],
)
def test_a_figure_that_cannot_be_drawn_is_refused(options, message):
    with pytest.raises(vs.InputError, match=message):
        vs.plot(scanned("against j"), **options)


def test_a_light_string_is_drawn_by_its_departure_from_flat_space():
    figure = profiles(vs.vortex(1, 1e-6))
    for axes in figure.axes[1:]:
        assert 1 < np.ptp(axes.lines[0].get_ydata()) < 10
    assert "core" in [text.get_text() for text in figure.legends[0].get_texts()]


def made_up_map(low, high):
    ranges = {"beta": np.geomspace(low, high, 30), "omega": np.linspace(0.5, 1, 7), "n": range(3)}
    index = pd.MultiIndex.from_product(ranges.values(), names=list(ranges))
    columns = {"energy": 1, "energy_normalized": 1, "cone_energy": 1, "shift": 0.01, "error": 0}
    return index.to_frame(index=False).assign(**columns)


@pytest.mark.parametrize("span", [(0.5, 8), (0.2, 5), (2e-4, 4e-3), (20, 500), (1e-4, 1e3)])
def test_two_dense_ranges_make_a_map_whose_labels_keep_apart(tmp_path, span):
    axes = saved(vs.plot(made_up_map(*span)), tmp_path).axes[0]
    assert axes.collections
    assert axes.get_xscale() == "log"
    assert axes.get_xlim() == pytest.approx(span)
    assert_legible(axes.xaxis)


@pytest.mark.parametrize(
    "span", [(1, 2), (2.1, 2.9), (0.11, 9), (0.1, 4), (0.1, 9.9), (3e-6, 9e-6), (0.99, 1.01)]
)
def test_a_short_logarithmic_axis_is_labelled_and_keeps_its_range(tmp_path, span):
    with styled():
        figure, row = panels(1, 3)
    row[0].set(xscale="log", xlim=span)
    saved(figure, tmp_path)
    assert row[0].get_xlim() == span
    assert_legible(row[0].xaxis)


def test_a_second_format_keeps_the_layout_of_the_first(tmp_path):
    figure, bounds = vs.plot(made_up_map(0.5, 8)), []
    for name in ("map.pdf", "map.png"):
        save(figure, tmp_path / name)
        bounds.append([axes.get_position().bounds for axes in figure.axes])
    assert bounds[0] == bounds[1]
