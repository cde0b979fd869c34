"""What `vs.eigenvalues` accepts, returns and refuses."""

import numpy as np
import pytest
from numpy import inf

import vortex_spectra as vs
from vortex_spectra.functions.language import FUNCTIONS
from vortex_spectra.io.record import read_record
from vortex_spectra.sturm_liouville import elements
from vortex_spectra.sturm_liouville.evaluation import Program
from vortex_spectra.sturm_liouville.expression import ONE, derivative
from vortex_spectra.sturm_liouville.parsing import parse
from vortex_spectra.sturm_liouville.problem import read_problem
from vortex_spectra.sturm_liouville.solve import solve_case

OSCILLATOR = "u'' + (E - r^2)*u = 0"
CONE = "R'' + R'/r + (E^2 - M^2 - z^2/r^2 - w^2*r^2)*R = 0"
BESSEL = "R'' + R'/r + (E - nu^2/r^2)*R = 0"
LINE = {"variable": "x", "interval": (-inf, inf)}


def test_a_scan_has_a_column_for_each_numeric_parameter():
    w = {"from": 0.5, "to": 1, "count": 2}
    table = vs.eigenvalues(CONE, {"M": "1", "w": w, "l": range(2), "alpha": 0.8, "z": "l/alpha"})
    assert list(table) == ["M", "w", "l", "alpha", "n", "E", "error"]
    assert table["w"].tolist() == [0.5] * 6 + [1.0] * 6
    expected = np.sqrt(1 + 2 * table["w"] * (2 * table["n"] + table["l"] / 0.8 + 1))
    assert table["E"].to_numpy() == pytest.approx(expected, rel=1e-12)
    assert read_record(table).equation.definitions == {"z": "l/alpha"}


@pytest.mark.parametrize(
    ("text", "parameters"),
    [
        ("-u'' + r^2*u = E*u", {}),
        ("u''(r) + (E - V(r))*u(r) = 0", {"V": "r^2"}),
        ("ψ″ + (E − r**2)*ψ = 0", {}),
        ("(r*R)''/r + (E - V)*R = 0", {"V": "r^2"}),
        ("u'' + (E - W'^2)*u = 0", {"W": "r^2/2"}),
        ("u'' + K*u = 0", {"K": "E - gamma*r^2", "gamma": "2 - 1"}),
    ],
)
def test_an_equation_may_be_written_in_many_ways(text, parameters):
    assert vs.eigenvalues(text, parameters)["E"].tolist() == pytest.approx([3, 7, 11], rel=1e-12)


def test_missing_levels_are_announced_and_recorded():
    with pytest.warns(UserWarning, match="No level exists .* for g = 0.5.* 2 of the 3 cases"):
        table = vs.eigenvalues("u'' + (E + g/expm1(r))*u = 0", {"g": [0.5, 5, 20]})
    record = read_record(table).equation
    assert table["g"].tolist() == [5, 5, 20, 20, 20]
    assert record.complete_cases == [{"g": 0.5}, {"g": 5}]
    assert record.empty_cases == [{"g": 0.5}]


def test_a_level_that_rounding_robs_of_digits_is_announced():
    with pytest.warns(vs.AccuracyWarning, match="Rounding limits the level 1e-07"):
        table = vs.eigenvalues("u'' + (E + 3 - 1e-7 - r^2)*u = 0")
    assert abs(table["E"][0] - 1e-7) <= table["error"][0] < 1e-12


REFUSALS = [
    ("u'' + E*u^2 = 0", {}, {}, "not linear.*a power"),
    ("u'' + E*u*u' = 0", {}, {}, "not linear.*product"),
    ("u'' + E*sin(u) = 0", {}, {}, "not linear.*sin"),
    ("u'' + E*u = r", {}, {}, "not homogeneous"),
    ("u' + E*u = 0", {}, {}, "second order, not of order 1"),
    ("u''' + E*u = 0", {}, {}, "second order, not of order 3"),
    ("E*u = r*u", {}, {}, "not of order 0"),
    ("u'' + E*u", {}, {}, "one equals sign"),
    (None, {}, {}, "must be text"),
    ("u'' + v' + E*u = 0", {}, {}, "only one unknown"),
    ("u''(2*r) + E*u = 0", {}, {}, "as its argument only the variable"),
    (OSCILLATOR, {}, {"left": "u'(1) = 0"}, "as its argument only"),
    ("u'' + (E - r^2')*u = 0", {}, {}, "stray character"),
    ("u'' + 2E*u = 0", {}, {}, "lacks an operator"),
    ("u'' + (E - Exp(r))*u = 0", {}, {}, "Did you mean 'exp'"),
    ("u'' + (E - __import__('os'))*u = 0", {}, {}, "formula|argument"),
    ("u'' + (E - w*r^2)*u = 0", {}, {}, "unknown symbol 'w'"),
    ("u'' + (E - x^2)*u = 0", {}, {}, "unknown symbol 'x'.*as variable"),
    ("u'' + (1 - r^2)*u = 0", {}, {}, "does not contain the eigenvalue"),
    (OSCILLATOR, {"w": 1}, {}, "does not use the parameter w"),
    (OSCILLATOR, {"r": 1}, {}, "names both the variable and a parameter"),
    (OSCILLATOR, {"u": 1}, {}, "u carries primes"),
    (OSCILLATOR, [1], {}, "must map names to values"),
    ("u'' + (E - n*r)*u = 0", {"n": 1}, {}, "its own column n"),
    ("u'' + (E - a*r)*u = 0", {"a": "2*b", "b": "a"}, {}, "circular: . uses . uses"),
    ("u'' + (E - a*r)*u = 0", {"a": []}, {}, "empty"),
    ("u'' + (E - a*r)*u = 0", {"a": np.nan}, {}, "finite"),
    ("u'' + (E - a*r)*u = 0", {"a": np.sin}, {}, "text of a formula"),
    ("u'' + (E - r/a)*u = 0", {"a": 0}, {}, "division by zero.*a = 0"),
    ("a*u'' + (E - r)*u = 0", {"a": 0}, {}, "coefficient of u'' is zero"),
    ("(u'/m)' + E*u = 0", {"m": "1 + (r > 1)"}, {}, "delta function"),
    ("u'' + (E - 9*(r > E))*u = 0", {}, {}, "place depends on E"),
    ("u'' + (E - 1/(r - 1)^2)*u = 0", {}, {}, "singular point at r = 1, inside"),
    ("u'' + 2/x*u' + (E - x^2)*u = 0", {}, LINE, "singular point at x = 0, inside"),
    ("(1 - r^2)*y'' - 2*r*y' + E*y = 0", {}, {}, "singular point at r = 1, inside"),
    ("u'' + (E - tan(r)^2)*u = 0", {}, {"interval": (0, 2)}, "singular point at r = 1.5707"),
    ("u'' + u'/(E - r) + E*u = 0", {}, {"interval": (0, 9)}, "for some E.*between"),
    ("u'' + (E - sqrt(1 - r))*u = 0", {}, {}, "not real and finite at r = 1"),
    ("u'' + (E + 0.3/r^2 - r^2)*u = 0", {}, {}, "Fall to the centre"),
    ("u'' + ((E + 0.6/r)^2 - 1)*u = 0", {}, {}, "Fall to the centre"),
    ("u'' + (E + 1/(r - 1)^3)*u = 0", {}, {"interval": (1, 4)}, "Fall to the centre.*r = 1"),
    ("u'' + (1e-70*E - r^2)*u = 0", {}, {}, "beyond 1e60"),
    (BESSEL, {"nu": 0}, {"left": {"extension": -1}}, "are equal"),
    (BESSEL, {"nu": 0.5}, {"left": {"extension": -1}}, "differ by 1"),
    (BESSEL, {"nu": 2}, {"left": {"extension": -1}}, "differ by 4"),
    (OSCILLATOR, {}, {"left": {"extension": -1}}, "differ by 1"),
    (OSCILLATOR, {}, {"right": {"extension": -1}}, "needs a regular singular point"),
    (BESSEL, {"nu": 0.3}, {"left": {"extension": "E"}}, "not on E"),
    (BESSEL, {"nu": 0.5}, {"left": "R' = 0", "interval": (0, 1)}, "needs an ordinary point"),
    (OSCILLATOR, {}, {"right": "u' = 0"}, "needs an ordinary point"),
    (OSCILLATOR, {}, {"left": "u = 1"}, "not homogeneous"),
    (OSCILLATOR, {}, {"left": "u'' = 0"}, "no higher derivative"),
    (OSCILLATOR, {}, {"left": "neumann"}, "must be a condition"),
    (OSCILLATOR, {}, {"interval": (1, 0)}, "from a lower to a higher"),
    (OSCILLATOR, {}, {"interval": 5}, "pair of ends"),
    (OSCILLATOR, {}, {"between": (2, 2)}, "from a lower to a higher"),
    (OSCILLATOR, {}, {"between": (3 - 1e-14, 3)}, "too narrow"),
    (OSCILLATOR, {"a": 0}, {"left": "a*u = a*u'"}, "reduces to 0 = 0"),
    (OSCILLATOR, {}, {"branch": "up"}, "positive, negative"),
    (OSCILLATOR, {}, {"method": "galerkin"}, "pruefer, elements, all"),
    (OSCILLATOR, {}, {"levels": 0}, "whole number"),
    (OSCILLATOR, {}, {"levels": 501, "method": "all"}, "at most 500"),
    (OSCILLATOR, {}, {"tol": 0}, "between 0 and 1"),
    (OSCILLATOR, {}, {"level": 3}, "Did you mean 'levels'"),
]


@pytest.mark.parametrize(("text", "parameters", "options", "cause"), REFUSALS)
def test_a_refusal_names_its_cause(text, parameters, options, cause):
    with pytest.raises(vs.InputError, match=cause):
        vs.eigenvalues(text, parameters, **options)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (OSCILLATOR, {"tol": 1e-16}, "misses tol"),
        ("u'' + (E - cos(r))*u = 0", {}, "vary too fast"),
        (
            "u'' + (E + 0.251/r^2)*u = 0",
            {"interval": (1, inf)},
            "exist, but lie closer to the edge",
        ),
    ],
)
def test_what_cannot_be_resolved_is_refused(text, options, cause):
    with pytest.raises(vs.ConvergenceError, match=cause):
        vs.eigenvalues(text, **options)


def test_a_fault_in_one_method_is_caught_by_the_other(monkeypatch):
    stiffness, weights = elements._integrands()
    monkeypatch.setattr(elements, "_integrands", lambda: (stiffness, weights * (1 + 1e-9)))
    with pytest.raises(vs.ConvergenceError, match="two methods disagree"):
        vs.eigenvalues(OSCILLATOR, method="all")


@pytest.mark.parametrize(
    ("text", "options", "kinds", "exponents"),
    [
        ("R'' + R'/r + (E - 1.5625/r^2 - r)*R = 0", {}, ["regular", "infinity"], [-1.25, 1.25]),
        ("((1 - r^2)*y')' + E*y = 0", {"interval": (-1, 0)}, ["regular", "ordinary"], [0, 0]),
        ("u'' + (E - 1/r^4)*u = 0", {"interval": (0, 1)}, ["irregular", "ordinary"], None),
    ],
)
def test_the_ends_are_described(text, options, kinds, exponents):
    ends = solve_case(read_problem(text, **options), {}, 1, "pruefer", 1e-10).ends
    assert [end["kind"].split()[0] for end in ends] == kinds
    assert ends[0]["exponents"] == exponents


@pytest.mark.parametrize("name", sorted(set(FUNCTIONS) - {"gamma", "factorial", "where"}))
def test_the_derivative_of_each_function_agrees_with_a_central_difference(name):
    arguments = [1.3 if "cosh" in name else 0.3, 0.5][: len(FUNCTIONS[name].derivatives)]
    tree = parse("a test", f"{name}(x, 0.5)" if arguments[1:] else f"{name}(x)")
    slope = Program([derivative(tree, {"x": ONE})], ["x"])(np.array(arguments[0]))[0]
    below, above = FUNCTIONS[name].value(arguments[0] + np.array([-1e-6, 1e-6]), *arguments[1:])
    assert slope == pytest.approx((above - below) / 2e-6, rel=1e-8)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("sinh(x)/cosh(x)", 1),
        ("exp(3*x)/(exp(x) - 1)^3", 1),
        ("cosh(x)^2*(2*sech(x)^2 + exp(-2*x))", 2.25),
        ("log(1 + exp(x))/x", 1),
        ("log10(exp(x))/x", np.log10(np.e)),
        ("log(exp(-x))/x", -1),
        ("arcsinh(-sinh(x))/x", -1),
        ("arccosh(cosh(x))/x", 1),
        ("log(max(exp(x), exp(2*x)))/x", 2),
        ("log(min(exp(x), exp(2*x)))/x", 1),
        ("log(where(x > 1, exp(x), 1))/x", 1),
    ],
)
def test_terms_that_overflow_may_cancel(text, expected):
    value = Program([parse("a test", text)], ["x"])(np.array([50.0, 5000.0]))[0]
    assert value == pytest.approx(expected, rel=1e-11)
