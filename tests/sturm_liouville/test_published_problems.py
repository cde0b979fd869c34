"""Typed equations against Pryce's test set, and against the boson of `vs.spectrum`."""

import json
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import solve_ivp

import vortex_spectra as vs

DATA = Path(__file__).parents[1] / "data"
CASES = [json.loads(line) for line in (DATA / "pryce.jsonl").read_text().splitlines()]


def gelfand_levitan(x):
    T = 1 + x / 2 + np.sin(2 * x) / 4
    return 2 * (T * np.sin(2 * x) + np.cos(x) ** 4) / T**2


def morse(x):
    T = np.exp(-1.7 * (x - 1.3))
    return 2 / x**2 + 2000 * T * (T - 2)


def schroedinger(potential, k=1):
    return lambda x, E: (k, (E - potential(x)) / k)


#: The published values that are off by more than their last digit. For an independent check each
#: problem is also given as u' = a v, v' = -b u, by (a, b) as a function of x and E, with the left
#: end, a matching point, the right end, and the angle of (v, u) at the left end.
MISPRINTED = {
    5: ([0, 5, 11], schroedinger(lambda x: 5 * np.cos(x)), (0, 22, 40), 0),
    6: ([0, 99], schroedinger(gelfand_levitan, 3.125), (0, 1, 100), np.pi - np.arctan(3.125)),
    # In the variable t of x = sin t.
    9: ([0], lambda t, E: (np.cos(t) ** 2, E), (-np.pi / 2, 0, np.pi / 2), 0),
    36: ([0, 13, 25], schroedinger(morse), (0.5, 1.3, 20), 0),
    37: ([9], schroedinger(lambda x: x**4 + x**2), (-6, 0, 6), 0),
}


def phase_by_runge_kutta(problem, E):
    """Return the Pruefer phase in half turns, which is n at level n."""
    _, coefficients, (left, match, right), angle = MISPRINTED[problem]

    def slope(x, theta):
        a, b = coefficients(x, E)
        return a * np.cos(theta) ** 2 + b * np.sin(theta) ** 2

    first, second = (
        solve_ivp(slope, (end, match), np.full(len(E), start), "DOP853", rtol=1e-13, atol=1e-13)
        for end, start in ((left, float(angle)), (right, np.pi))
    )
    return (first.y[:, -1] - second.y[:, -1]) / np.pi


@pytest.mark.filterwarnings("ignore:Only|Rounding limits")
@pytest.mark.parametrize("case", CASES, ids=[str(case["problem"]) for case in CASES])
def test_pryces_problem_is_met_or_its_published_value_is_shown_to_be_off(case):
    published = {int(n): Decimal(text) for n, text in case["eigenvalues"].items()}
    table = vs.eigenvalues(
        case["equation"],
        case.get("parameters"),
        variable="x",
        interval=case["interval"],
        left=case.get("left"),
        levels=case.get("count", max(published, default=0)) + 1,
        method="all",
    )
    assert len(table) == case.get("count", len(table))
    n = np.array(list(published), int)
    values = np.array(list(published.values()), float)
    digits = np.array([10.0 ** value.as_tuple().exponent for value in published.values()])
    ours, errors = table["E"].to_numpy()[n], table["error"].to_numpy()[n]
    is_off = np.abs(ours - values) > digits + errors
    assert n[is_off].tolist() == MISPRINTED.get(case["problem"], [[]])[0]
    if is_off.any():
        # The level lies nearer to our value than to the published one.
        trials = ours[is_off] + np.outer([-0.5, 0.5], np.abs(ours - values)[is_off])
        below, above = phase_by_runge_kutta(case["problem"], trials.ravel()).reshape(2, -1)
        assert (below < n[is_off]).all()
        assert (above > n[is_off]).all()


@pytest.mark.parametrize("j", [0, 2])
def test_the_typed_boson_agrees_with_the_spectrum_on_a_metric_of_formulas(j):
    N, L = "0.9 + 0.1*exp(-r^2)", "0.7*r + 0.3*tanh(r)"
    background = vs.from_functions(N=N, L=L)
    boson = vs.spectrum(background, particle="boson", omega=0.5, j=j, vector="0.2*exp(-r^2)")
    typed = vs.eigenvalues(
        "((N^2*L*(f' + G*f))' - G*N^2*L*(f' + G*f))/(N^2*L) + ((E - V)^2/N^2 - 1 - j^2/L^2)*f = 0",
        {"N": N, "L": L, "G": "0.5*r", "V": "0.2*exp(-r^2)", "j": j},
        method="all",
    )
    assert (np.abs(typed["E"] - boson["energy"]) <= typed["error"] + boson["error"]).all()
