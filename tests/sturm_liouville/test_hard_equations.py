"""Equations with closed forms that each strain one part of the solver."""

import numpy as np
import pytest
from numpy import inf, pi, sqrt
from scipy.optimize import brentq
from scipy.special import ai_zeros, gamma, jn_zeros

import vortex_spectra as vs
from vortex_spectra.io.record import read_record

pytestmark = pytest.mark.filterwarnings("ignore:Only|No level|Rounding limits")

n = np.arange(3.0)
LINE = {"variable": "x", "interval": (-inf, inf)}
BOX = {"variable": "x", "interval": (-1, 1)}
HBAR, MASS, COULOMB, LIGHT = 1.054571817e-34, 9.1093837015e-31, 2.307077552e-28, 299792458.0
ALPHA = COULOMB / (HBAR * LIGHT)
SI = {"h": HBAR, "m": MASS, "k": COULOMB}


def roots(function, *brackets):
    return [brentq(function, *bracket, xtol=1e-300, rtol=1e-15) for bracket in brackets]


def extension_level(nu, c):
    return -4 * (-c * gamma(1 + nu) / gamma(1 - nu)) ** (1 / nu)


def square_well(E):
    return np.sin(2 * sqrt(9 + E) - 2 * np.arctan(sqrt(-E / (9 + E))))


#: Each has the equation, its parameters, the options, the levels, and whether these are all.
CASES = {
    "hydrogen in SI units": (
        "-h^2/(2*m)*(R'' + 2*R'/r) - k/r*R = E*R",
        SI,
        {},
        -MASS * (COULOMB / HBAR / (n + 1)) ** 2 / 2,
        False,
    ),
    "Klein-Gordon in SI units": (
        "h^2*c^2*u'' + ((E + k/r)^2 - m^2*c^4)*u = 0",
        SI | {"c": LIGHT},
        {},
        MASS * LIGHT**2 / np.hypot(1, ALPHA / (n + 0.5 + sqrt(0.25 - ALPHA**2))),
        False,
    ),
    "narrow well": ("u'' + (E + 6e6/cosh(1e3*(r - 7.3))^2)*u = 0", {}, {}, [-4e6, -1e6], True),
    "well narrower than the probes": (
        "u'' + (2*E + 2/r - 1001000/r^2)*u = 0",
        {},
        {},
        -0.5 / (n + 1001) ** 2,
        False,
    ),
    "square well": (
        "u'' + (E + 9*(abs(x - 3) < 1))*u = 0",
        {},
        LINE,
        roots(square_well, (-8.9, -6), (-6, -1)),
        True,
    ),
    "jump of P": (
        "y'' + 2*(x > 0)*y' + (E + (x > 0))*y = 0",
        {},
        BOX,
        np.square(
            roots(lambda k: np.sin(k) * (2 * k * np.cos(k) + np.sin(k)), (1, 2), (3, 4), (4, 5))
        ),
        False,
    ),
    "kink": (
        "u'' + (E - abs(x))*u = 0",
        {},
        LINE,
        -np.sort(np.append(*ai_zeros(2)[:2]))[:0:-1],
        False,
    ),
    "degenerate pair": ("u'' + (E - (abs(x) - 7)^2)*u = 0", {}, LINE, [1, 1, 3], False),
    "half-bound state": ("u'' + (E - 6*tanh(x)^2)*u = 0", {}, LINE, [2, 5], True),
    "half-bound at the mass": ("u'' + (E^2 - 9 + 6*sech(x)^2)*u = 0", {}, LINE, sqrt([5, 8]), True),
    "barely bound": (
        "u'' + (E + s*(s + 1)*sech(x)^2)*u = 0",
        {"s": 1 + 2.0**-20},
        LINE,
        [-((1 + 2.0**-20) ** 2), -(2.0**-40)],
        True,
    ),
    "bound by less than rounding": (
        "R'' + R'/r + (E^2 - 1 + 0.1*(r < 1))*R = 0",
        {},
        {},
        [1],
        True,
    ),
    "barely bound at an irrational edge": (
        "R'' + R'/r + (E^2 - 2.3 + 1e-6*(r < 1))*R = 0",
        {},
        {},
        [sqrt(2.3)],
        True,
    ),
    "overflowing terms": (
        "u'' + (E + 20*cosh(r)/sinh(r) - 2/sinh(r)^2)*u = 0",
        {},
        {},
        [-29, -9 - 100 / 9],
        True,
    ),
    "Hermite": ("y'' - 2*x*y' + 2*E*y = 0", {}, LINE, n, False),
    "Legendre": ("((1 - x^2)*y')' + E*y = 0", {}, BOX, n * (n + 1), False),
    "Bessel of high order": (
        "r^2*R'' + r*R' + (E*r^2 - 200^2)*R = 0",
        {},
        {"interval": (0, 1)},
        jn_zeros(200, 3) ** 2,
        False,
    ),
    "fractional powers": ("u'' + (E/sqrt(r) - r)*u = 0", {}, {}, 3 * n + 2.5, False),
    "exponential variable": ("u'' + (E - exp(2*x))*exp(2*x)*u = 0", {}, LINE, 4 * n + 2, False),
    "falling phase": ("u'' - (E + r^2)*u = 0", {}, {"branch": "negative"}, -4 * n - 3, False),
    "empty branch": ("u'' + (E - r^2)*u = 0", {}, {"branch": "negative"}, [], True),
    "no bound state": ("u'' + (E + x)*u = 0", {}, LINE, [], True),
    "narrow window of E": (
        "u'' + (5.001 - (E - 37)^2 - x^2)*u = 0",
        {},
        LINE,
        37 - sqrt(5.001 - 2 * n - 1),
        True,
    ),
    "pole in E": (
        "u'' + (E^2/(1 - 0.1*E^2) - x^2)*u = 0",
        {},
        LINE,
        sqrt((2 * n + 1) / (1.1 + 0.2 * n)),
        False,
    ),
    "deep extension": (
        "R'' + R'/r + (E - 0.49^2/r^2)*R = 0",
        {},
        {"left": {"extension": -1e3}},
        [extension_level(0.49, -1e3)],
        True,
    ),
    "irregular extension": (
        "R'' + R'/r + (E - nu^2/r^2 - r^2)*R = 0",
        {"nu": 0.3},
        {"left": {"extension": "0*nu"}},
        4 * n + 1.4,
        False,
    ),
    "extension at the right end": (
        "R'' + R'/(r - 1) + (E - 0.09/(1 - r)^2)*R = 0",
        {},
        {"interval": (-inf, 1), "right": {"extension": -1}},
        [extension_level(0.3, -1)],
        True,
    ),
    "bound by its boundary": ("u'' + E*u = 0", {}, {"left": "u' + 30*u = 0"}, [-900], True),
    "Neumann": (
        "u'' + E*u = 0",
        {},
        {"interval": (0, "pi"), "left": "u'(0) = 0", "right": "u'(pi) = 0"},
        n**2,
        False,
    ),
    "eigenvalue in the condition": (
        "u'' + E*u = 0",
        {},
        {"interval": (0, 1), "right": "u' = E*u"},
        np.square(roots(lambda k: np.cos(k) - k * np.sin(k), (0, 2), (2, 5), (5, 7))),
        False,
    ),
}


@pytest.mark.parametrize("name", CASES)
def test_both_methods_find_exactly_the_levels_of_the_closed_form(name):
    equation, parameters, options, expected, is_complete = CASES[name]
    table = vs.eigenvalues(equation, parameters, method="all", **options)
    assert table["n"].tolist() == list(range(len(expected)))
    assert (np.abs(table["E"] - expected) <= table["error"] + 2e-15 * np.abs(expected)).all()
    assert (table["error"] <= 1e-10 * np.abs(expected).max(initial=0)).all()
    assert bool(read_record(table).equation.complete_cases) == is_complete


#: Equations whose exponents differ by a multiple of nu: the options, and the levels given nu.
NEARLY_CRITICAL = {
    "-u'' + ((nu^2 - 1/4)/r^2 + r^2)*u = E*u": ({}, lambda nu: 4 * n + 2 + 2 * nu),
    "u'' + (E + (1 - 4*nu^2)*(0.09 + 0.16)/r^2 - r^2)*u = 0": ({}, lambda nu: 4 * n + 2 + 2 * nu),
    "R'' + R'/r + (E - (nu*E/r)^2 - r^2)*R = 0": (
        {"between": (0, 30)},
        lambda nu: (4 * n + 2) / (1 - 2 * nu),
    ),
    "R'' + R'/r + (E/r^2 - nu^2 - 1/r^4)/r^2*R = 0": ({}, lambda nu: 4 * n + 2 + 2 * nu),
    "R'' + R'/r + 0.09*(E*r^0.6 - nu^2 - r^1.2)/r^2*R = 0": ({}, lambda nu: 4 * n + 2 + 2 * nu),
    "y'' + y'/tan(r) + (E - 1 - nu^2/sin(r)^2)*y = 0": (
        {"interval": (0, pi)},
        lambda nu: 1 + (n + nu) * (n + nu + 1),
    ),
}


@pytest.mark.parametrize("nu", [0, 1e-11, 1e-8, 1e-6])
@pytest.mark.parametrize("equation", NEARLY_CRITICAL)
def test_exponents_that_floating_point_cannot_tell_apart_give_the_right_levels(equation, nu):
    options, levels = NEARLY_CRITICAL[equation]
    table = vs.eigenvalues(equation, {"nu": nu}, **options)
    assert (np.abs(table["E"] - levels(nu)) <= table["error"]).all()


@pytest.mark.parametrize(
    ("equation", "options"),
    [
        ("u'' - u' + (E*exp(2*x) - exp(4*x) + 1/4 - nu^2)*u = 0", LINE),
        ("R'' + R'/r + (E + nu^2/r^2 - r^2)*R = 0", {}),
    ],
)
def test_a_decay_rate_or_an_imaginary_exponent_below_rounding_is_refused(equation, options):
    critical = vs.eigenvalues(equation, {"nu": 0}, **options)
    assert (np.abs(critical["E"] - (4 * n + 2)) <= critical["error"]).all()
    with pytest.raises(vs.ConvergenceError, match="misses tol"):
        vs.eigenvalues(equation, {"nu": 1e-8}, **options)


@pytest.mark.parametrize("gauge", ["erf(r)", "j1(r/9)", "r*k0(1 + r)"])
def test_special_functions_keep_an_axis_critical(gauge):
    # With y = u/√f this is the critical oscillator, whatever f is.
    equation = "(sqrt(f)*y)'' + (E + 1/(4*r^2) - r^2)*sqrt(f)*y = 0"
    table = vs.eigenvalues(equation, {"f": gauge}, interval=(0, 9))
    assert (np.abs(table["E"] - (4 * n + 2)) <= table["error"]).all()


@pytest.mark.parametrize(("coupling", "g"), [("3*g", 1 / 12), ("g - (sqrt(3)/2)^2", 1)])
def test_a_critical_coupling_stays_critical_if_floats_would_round_it(coupling, g):
    table = vs.eigenvalues(f"u'' + (E + ({coupling})/r^2 - r^2)*u = 0", {"g": g})
    assert (np.abs(table["E"] - (4 * n + 2)) <= table["error"]).all()


def test_the_error_covers_a_tail_that_approaches_its_limit_logarithmically():
    # The oscillator of Mathews and Lakshmanan in x = log(r), whose lowest level is a.
    equation = "r*(r*y')' + x/(1 + x^2)*r*y' + (E - a*(a + 1)*x^2/(1 + x^2))/(1 + x^2)*y = 0"
    table = vs.eigenvalues(equation, {"a": 2.53, "x": "log(r)"}, levels=1, tol=1e-8)
    assert abs(table["E"][0] - 2.53) <= table["error"][0]


def test_each_of_several_eigenvalues_with_one_n_has_a_row():
    table = vs.eigenvalues("u'' + (10*sin(E) - x^2)*u = 0", between=(0, 8), levels=2, **LINE)
    assert table["n"].tolist() == [0, 0, 1, 1]
    expected = np.arcsin([[0.1], [0.3]]) + np.array([0, 2 * pi])
    assert table["E"].to_numpy() == pytest.approx(expected.ravel(), rel=1e-10)


def test_between_keeps_the_labels_of_the_levels_inside_it():
    table = vs.eigenvalues("u'' + (E - x^2)*u = 0", between=(2, 6), levels=9, **LINE)
    assert table["n"].tolist() == [1, 2]


def test_a_spike_between_the_probes_shifts_a_level_as_a_delta_function_would():
    width, strength = 1e-6, 1e-4
    table = vs.eigenvalues(
        "u'' + (E - x^2 - g/(w*sqrt(pi))*exp(-((x - 0.7)/w)^2))*u = 0",
        {"g": strength, "w": width},
        **LINE,
    )
    assert table["E"][0] - 1 == pytest.approx(strength * np.exp(-0.49) / sqrt(pi), rel=1e-3)


@pytest.mark.parametrize(("method", "levels"), [("pruefer", 2000), ("elements", 60)])
def test_many_levels_of_hydrogen_keep_ten_digits(method, levels):
    table = vs.eigenvalues("u'' + (2*E + 2/r)*u = 0", levels=levels, method=method)
    expected = -0.5 / np.arange(1, levels + 1) ** 2
    assert (np.abs(table["E"] - expected) <= table["error"]).all()
    assert (table["error"] <= 1e-10 * np.abs(expected)).all()
