import math

import numpy as np
import pytest
from helpers import METHODS, regular_core

import vortex_spectra as vs


@pytest.mark.parametrize("method", METHODS)
def test_functions_give_the_levels_of_the_same_metric_in_closed_form(method):
    core = regular_core()
    own = vs.from_functions(core.N, core.L)
    assert [own.a, own.b, own.c] == pytest.approx([0.94, 0.72, 0.35], abs=1e-7)
    levels, exact = (vs.spectrum(b, omega=0.25, s=-1, method=method) for b in (own, core))
    np.testing.assert_allclose(levels.energy, exact.energy, rtol=2e-10)


def test_functions_of_single_numbers_with_a_kink_are_respected():
    def circumference(r):
        return r if r < 1.3 else 1.3 + 0.6 * (r - 1.3)

    pot = vs.from_functions(lambda r: 1, circumference)
    assert pot.L([1.2999, 1.3001]) == pytest.approx([1.2999, 1.30006], abs=1e-12)
    first, second = (vs.spectrum(pot, omega=0.5, s=-1, method=method) for method in METHODS[1:])
    assert ((first.energy - second.energy).abs() <= first.error + second.error).all()


def test_a_function_that_overflows_far_away_is_still_a_cone():
    own = vs.from_functions(lambda r: 1, lambda r: 0.7 * r + 0.3 * math.sinh(r) / math.cosh(r))
    assert [own.b, own.c] == pytest.approx([0.7, 0.3], abs=1e-10)


@pytest.mark.parametrize(
    ("N", "L", "message"),
    [
        (lambda r: 1 - r, lambda r: r, "N must be positive"),
        (lambda r: 1, np.sin, "L must be positive"),
        (lambda r: 1, lambda r: r + 1, "vanish on the axis"),
        (lambda r: 1 + r, lambda r: r, "not conical"),
        (lambda r: 1, np.arcsinh, "not conical"),
        (lambda r: 1, lambda r: 2 * r, r"L'\(0\)"),
        (1.0, lambda r: r, "must be a function"),
    ],
)
def test_functions_that_are_no_string_are_refused(N, L, message):
    with pytest.raises(vs.InputError, match=message):
        vs.from_functions(N, L)
