"""Interval arithmetic. The truth is mpmath, at points inside the intervals."""

import mpmath
import numpy as np
import pytest

from vortex_spectra.functions.language import FUNCTIONS
from vortex_spectra.judging.intervals import around, enclose
from vortex_spectra.judging.results import parse

EXACT = {
    **{f"{x}{k}": getattr(mpmath, f"bessel{x}") for x in "jik" for k in (0, 1)},
    **{"abs": abs, "min": min, "max": max, "minimum": min, "maximum": max},
}
TEXTS = {"x*y - y": lambda x, y: x * y - y, "x/y + x": lambda x, y: x / y + x}
TEXTS |= {"x^y": lambda x, y: x**y, "x^2 + y^-3": lambda x, y: x**2 + y**-3}
TEXTS |= {"where(x < y, -x, y)": lambda x, y: -x if x < y else y}


def exact_function(name):
    function = EXACT.get(name) or getattr(mpmath, name.replace("arc", "a"))
    if name.startswith(("min", "max")):
        return f"{name}(x, y)", function
    if name in EXACT and name != "abs":
        return f"{name}(x)", lambda x, _: function(int(name[1]), x)
    return f"{name}(x)", lambda x, _: function(x)


TEXTS |= dict(exact_function(name) for name in FUNCTIONS if name != "where")


def result(text, **names):
    return enclose(parse(text), names)[-1]


@pytest.mark.parametrize("text", TEXTS)
def test_an_enclosure_holds_every_real_value_and_is_tight(text):
    random = np.random.default_rng(0)
    centres = random.uniform(-3, 3, (2, 16)) * np.repeat([1, 0.3], 8)
    radii = np.tile([0, 1e-9, 0.1, 1.5], 4)
    bounds = result(text, x=around(centres[0], radii), y=around(centres[1], radii))
    with mpmath.workdps(30):
        for i in range(len(radii)):
            for shares in ([-1, 1], [0, 0], *random.uniform(-1, 1, (2, 2))):
                value = TEXTS[text](*map(mpmath.mpf, centres[:, i] + radii[i] * np.array(shares)))
                assert mpmath.im(value) or bounds.low[i] <= value.real <= bounds.high[i]
    is_sharp = (radii < 1e-6) & ~np.isnan(bounds.low)
    assert is_sharp.any() and (bounds.radius < 1e-5 * (1 + abs(bounds.value)))[is_sharp].all()


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("(-1)^(n + 1)", 1),
        ("(-1)^(j - 1/2)", -1),
        ("n + 1 <= 4", 1),
        ("2*j == n", 1),
        ("omega <= 0.3", 1),
        ("where(n < 4, 2, sqrt(-n))", 2),
        ("factorial(n)", 6),
    ],
)
def test_arithmetic_on_labels_is_exact(text, value):
    bounds = result(text, n=around(3), j=around(1.5), omega=around(0.1 + 0.2))
    assert bounds.low == value == bounds.high


@pytest.mark.parametrize("text", ["1/x", "x^-2", "gamma(x)", "coth(x)", "tan(x + pi/2)", "log(x)"])
def test_a_pole_inside_leaves_the_value_unbounded(text):
    assert np.isinf(result(text, x=around(1e-12, 1e-10)).radius)
