"""A user's own subclass of `Background`, and backgrounds that change between two calls."""

import numpy as np
import pytest
from helpers import regular_core, vortex

import vortex_spectra as vs
from vortex_spectra.paper.offset_vortex import OffsetVortex


class Rounded(vs.Background):
    """A cone with a rounded tip, written as the manual says."""

    a, core_radius, exact = 1.0, 1.0, True

    def __init__(self, b):
        self.b, self.c = b, 1 - b

    def metric(self, r):
        return np.ones_like(r), self.b * r + self.c * np.tanh(r)

    def two_derivatives(self, r):
        t, zero = np.tanh(r), np.zeros_like(r)
        return zero, 1 - self.c * t**2, zero, -2 * self.c * t * (1 - t**2)


@pytest.mark.parametrize("case", [{"s": -1, "method": "all"}, {"particle": "boson", "xi": 0.5}])
def test_a_subclass_has_the_levels_of_its_formula(case):
    fitted = vs.from_functions("1", "0.8*r + 0.2*tanh(r)")
    levels, expected = (vs.spectrum(x, omega=0.5, **case).energy for x in (Rounded(0.8), fitted))
    assert list(levels) == pytest.approx(list(expected), rel=2e-10)


@pytest.mark.parametrize("solve", [vs.spectrum, vs.scan])
@pytest.mark.parametrize(
    "case", [{"scalar": "0.3*L"}, {"field": 0.4}, {"rotation": "0.1*(L/r - 1)"}]
)
def test_nothing_is_reused_after_a_subclass_has_changed_in_place(solve, case):
    changing = Rounded(0.8)
    solve(changing, omega=0.5, levels=1, **case)
    changing.b, changing.c = 0.6, 0.4
    levels, expected = (solve(x, omega=0.5, levels=1, **case) for x in (changing, Rounded(0.6)))
    assert list(levels.energy) == list(expected.energy)


def test_a_state_keeps_the_background_that_it_was_solved_on():
    changing = Rounded(0.8)
    state = vs.wavefunction(changing, particle="boson", omega=0.5)
    changing.b, changing.c = 0.6, 0.4
    expected = vs.wavefunction(Rounded(0.8), particle="boson", omega=0.5)
    assert state.U(1.0) == expected.U(1.0)


@pytest.mark.parametrize(
    "make",
    [vs.minkowski, regular_core, lambda: vortex(1, 0.3), lambda: vs.from_functions("1", "r")],
)
def test_the_librarys_backgrounds_cannot_be_changed(make):
    with pytest.raises(AttributeError, match="b cannot be changed"):
        make().b = 0.5


@pytest.mark.parametrize(
    "make", [regular_core, lambda: vortex(1, 0.3), lambda: OffsetVortex(1, 0.3, 1e-11, 30)]
)
def test_the_derivatives_are_those_of_the_metric(make):
    background, r, h = make(), np.array([0.3, 1.1, 4.0]), 1e-3
    below, here, above = (np.array(background.metric(r + x)) for x in (-h, 0, h))
    differences = np.vstack([(above - below) / (2 * h), (above - 2 * here + below) / h**2])
    np.testing.assert_allclose(background.two_derivatives(r), differences, atol=1e-5)
