"""What a reader must be able to read off a study's figure."""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

from vortex_spectra.studies.plotting.overview import draw
from vortex_spectra.studies.plotting.style import panels, save, styled


def assert_legible(axis):
    axis.figure.set_dpi(300)
    axis.figure.draw_without_rendering()
    low, high = axis.get_view_interval()
    labels = [
        (label.get_position()[0], label)
        for label in axis.get_ticklabels(which="both")
        if label.get_text() and low <= label.get_position()[0] <= high
    ]
    boxes = [label.get_window_extent() for _, label in sorted(labels, key=lambda pair: pair[0])]
    assert len({label.get_text() for _, label in labels}) == len(labels) > 1
    assert all(left.x1 < right.x0 for left, right in pairwise(boxes))


def made_up_map(low, high):
    beta, omega = list(np.geomspace(low, high, 30)), [0.5, 1.0]
    index = pd.MultiIndex.from_product([beta, omega, range(3)], names=["beta", "omega", "n"])
    columns = {"mass": 1, "b": 0.8, "energy": 1, "cone_energy": 1, "shift": 0.01, "error": 0}
    levels = index.to_frame(index=False).assign(**columns)
    study = {"background": {"beta": beta}, "oscillator": {"omega": omega}, "levels": 3}
    levels.attrs = {"study": study}
    return levels


@pytest.mark.parametrize("span", [(0.5, 8), (0.2, 5), (2e-4, 4e-3), (20, 500), (1e-4, 1e3)])
def test_the_labels_under_a_map_keep_apart(tmp_path, span):
    with styled():
        figure = draw(made_up_map(*span))
        save(figure, tmp_path / "map.png")
        assert figure.axes[0].get_xscale() == "log"
        assert_legible(figure.axes[0].xaxis)


@pytest.mark.parametrize("span", [(1, 2), (2.1, 2.9), (0.11, 9), (3e-6, 9e-6), (0.99, 1.01)])
def test_a_short_logarithmic_axis_is_labelled_and_keeps_its_range(tmp_path, span):
    with styled():
        figure, row = panels(1, 3)
        row[0].set(xscale="log", xlim=span)
        save(figure, tmp_path / "axis.png")
        assert row[0].get_xlim() == span
        assert_legible(row[0].xaxis)


def test_a_second_format_keeps_the_layout_of_the_first(tmp_path):
    with styled():
        figure = draw(made_up_map(0.5, 8))
        bounds = []
        for name in ("map.pdf", "map.png"):
            save(figure, tmp_path / name)
            bounds.append([axes.get_position().bounds for axes in figure.axes])
    assert bounds[0] == bounds[1]
