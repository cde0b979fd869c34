"""What the report says of a typed equation must be what its exact solution does."""

import re

import numpy as np
import pytest
from pages import NAMES, as_python, solved, text_of

from vortex_spectra.reports import report


@pytest.fixture(autouse=True)
def without_figures(monkeypatch):
    monkeypatch.setattr(report, "_results_figure", lambda *arguments: None)


def passages(**equation):
    """Return the HTML of each passage, by its heading."""
    page = report.render_report(*solved({"studies": {"mine": {"equation": equation, "levels": 1}}}))
    return dict(re.findall(r"<dt>(.*?)</dt>\s*<dd>(.*?)</dd>", page, re.DOTALL))


def evaluated(source, r, values):
    def v(name, r):
        return values[name](r) if callable(values[name]) else values[name]

    return eval(source, NAMES | {"v": v, "r": r})


def test_the_exact_state_on_a_sphere_obeys_the_stated_equation_and_ends():
    said = passages(
        text="(sin(theta)*psi′)'/sin(theta) = (z^2/sin(theta)^2 - lambda)*psi",
        variable="theta",
        eigenvalue="lambda",
        interval=[0, "pi"],
        parameters={"p": 1, "alpha": "4/5", "z": "p/alpha"},
    )
    values = {"θ": lambda x: x, "ψ": lambda x: np.sin(x) ** 1.25, "λ": 1.25 * 2.25, "z": 1.25}
    equation, definition, interval, _ = re.findall("«([^»]*)»", as_python(said["Equation"]))
    left, right = (evaluated(side, 0.7, values) for side in equation.split("=="))
    assert left == pytest.approx(right, rel=1e-8)
    assert evaluated(definition, None, values | {"p": 1, "α": 0.8})
    assert [evaluated(interval, x, values) for x in (-0.1, 3.1, 3.2)] == [False, True, False]
    assert text_of(said["Parameters"]) == "Symbol Values p 1 α 4/5"

    # The user has taken p, so the exponents are called s.
    conditions = as_python(said["Boundary conditions"])
    chosen = re.findall(
        "larger exponent, «[^~]*~([^»]*)». We find «([^»]*)» and «([^»]*)»", conditions
    )
    for (power, smaller, larger), near in zip(chosen, (1e-4, np.pi - 1e-4), strict=True):
        exponents = {"s−": -1.25, "s+": 1.25}
        assert evaluated(smaller, None, exponents) and evaluated(larger, None, exponents)
        assert evaluated(power, near, values | exponents) == pytest.approx(values["ψ"](near))


def test_the_exponents_stand_against_the_parameters_on_which_they_depend():
    said = passages(
        text="R'' + R'/r + (E - l^2/r^2 - w^2*r^2)*R = 0", parameters={"w": [1, 2], "l": [0, "3/2"]}
    )
    conditions = text_of(said["Boundary conditions"])
    assert "We find: l p − p + 0 0 0 3/2 −1.5 1.5 Where the two are equal" in conditions
    assert conditions.endswith("we take the solution that decays, or grows least.")


@pytest.mark.parametrize(
    ("equation", "words"),
    [
        (
            {"text": "R'' + R'/r + (E - 0.09/r^2)*R = 0", "left": {"extension": -1}},
            ["extension R ~ r p − + c r p + , with c = − 1 .", "p + = 0.3"],
        ),
        (
            {"text": "-y'' = E*y", "interval": [1, 2], "right": "y' = -2*y", "between": [0, 50]},
            ["r = 1 is an ordinary point, where y = 0", "require y ′ = − 2 y", "for 0 < E < 50"],
        ),
        (
            {"text": "R'' + R'/r + (E^2 - (1 + E/4)^2/r^2 - r^2)*R = 0", "branch": "negative"},
            ["The exponents depend on E", "phase falls with E"],
        ),
        (
            {"text": "u'' + (E - 1/r^4 - r^2)*u = 0"},
            ["r = 0 is an irregular singular point"],
        ),
        (
            {"text": "-u'' + exp(-r^2)*u = E*u", "interval": ["-.inf", "inf"]},
            ["for − ∞ < r < ∞", "As r → − ∞ we take"],
        ),
    ],
)
def test_each_kind_of_end_is_stated(equation, words):
    said = text_of(" ".join(passages(**equation).values()))
    assert all(phrase in said for phrase in words), said
