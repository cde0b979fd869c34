"""The table of a typed equation is drawn and typeset in the user's own symbols."""

import io
import re

import numpy as np
import pandas as pd
import pytest

import vortex_spectra as vs
from vortex_spectra.plotting.plot import study_figure
from vortex_spectra.reports.results_table import study_table

#: Its parameters are named as ours are, and mean something else. λ = (2n + 1) ω₀ + j/4 + b + s.
OSCILLATOR = "u'' + (lambda - j/4 - b - s - omega_0^2*x^2)*u = 0"
ON_A_LINE = {"variable": "x", "interval": (-np.inf, np.inf)}


@pytest.fixture(scope="module")
def levels():
    parameters = {"j": [0, 1, 2], "b": 0.5, "s": 1, "omega_0": [0.5, 1, 2]}
    return vs.eigenvalues(OSCILLATOR, parameters, eigenvalue="lambda", levels=2, **ON_A_LINE)


@pytest.mark.parametrize("through_csv", [False, True])
def test_each_curve_is_one_level_against_the_scanned_parameter(levels, through_csv):
    table = pd.read_csv(io.StringIO(levels.to_csv())) if through_csv else levels
    (axes,) = vs.plot(table.assign(twice=2 * table["lambda"])).axes
    assert (axes.get_xlabel(), axes.get_ylabel()) == (r"$\omega_{0}$", r"$\lambda$")
    omega = np.array([0.5, 1, 2])
    exact = [(2 * n + 1) * omega + j / 4 + 1.5 for j in range(3) for n in range(2)]
    np.testing.assert_allclose([line.get_ydata() for line in axes.lines], exact, rtol=1e-9)


def test_the_table_has_the_users_symbols_and_the_errors(levels):
    text = vs.latex(levels)
    assert r"$j$ & $\omega_{0}$ & $n$ & $\lambda$ \\" in text
    assert "Eigenvalues, for $b$ = 0.5, $s$ = 1." in text
    value, digit = re.search(r"\$2\$ & \$2\$ & \$1\$ & \$([\d.]+)\((\d)\)\$", text).groups()
    assert abs(float(value) - 8) <= int(digit) * 10.0 ** -len(value.partition(".")[2]) < 1e-8


def test_a_studys_table_and_figure_leave_out_the_values_of_each_method(levels):
    of_methods = {f"lambda_{name}": levels["lambda"] for name in ("pruefer", "elements")}
    table = levels.assign(solvers=2, **of_methods)
    assert list(study_table(table, {}).rows) == ["j", "omega_0", "n", "lambda"]
    assert len(study_figure(table, {}).axes[0].lines) == 6


def test_bound_levels_keep_their_sign_near_a_threshold():
    well = "u'' + (E + g/cosh(x)^2)*u = 0"
    (axes,) = vs.plot(vs.eigenvalues(well, {"g": [0.05, 2, 6]}, levels=1, **ON_A_LINE)).axes
    np.testing.assert_allclose(axes.lines[0].get_ydata()[1:], [-1, -4])


def test_no_line_crosses_a_case_without_a_level():
    # A well for |g| > 1, and a barrier for |g| < 1.
    with pytest.warns(UserWarning, match="No level"):
        table = vs.eigenvalues(
            "u'' + (E + (g^2 - 1)/cosh(x)^2)*u = 0", {"g": [-3, -2, 0, 2, 3]}, levels=1, **ON_A_LINE
        )
    (line,) = vs.plot(table).axes[0].lines
    np.testing.assert_array_equal(line.get_xdata(), [-3, -2, np.nan, 2, 3])
