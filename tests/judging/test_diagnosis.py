"""Why a claim fails. The truth is the flat ladder, E² = M² + 4Mω(n + k)."""

from functools import cache

import numpy as np
import pandas as pd
import pytest

import vortex_spectra as vs

LADDER = "sqrt(mass^2 + 4*mass*omega*n)"
GENERAL = "sqrt(mass^2 + 4*mass*omega*(n + where(s*j > 0, 0, abs(j) + 0.5)))"


@cache
def ladder():
    both = {"s": [1, -1], "branch": ["positive", "negative"]}
    return vs.scan(vs.minkowski(), omega=[0.3, 0.5], j=[0.5, 1.5], **both, levels=4)


def diagnosis(table, **claim):
    judged = vs.judge(table, [claim])
    assert "fail" in set(judged.verdict)
    return judged.diagnosis[0]


@pytest.mark.parametrize(
    ("formula", "rows", "words"),
    [
        (f"{LADDER}^2", {}, "E² in place of E"),
        (f"-{LADDER}", {}, "other sign"),
        (LADDER.replace("*n", "*(n + 1)"), {}, "n is ours minus one"),
        (LADDER, {"s": -1}, "other spin"),
        (LADDER, {"branch": "negative", "j": 0.5}, "other branch"),
        (f"1.1*{LADDER}", {}, "ours times 1.1."),
        (f"{LADDER} - 0.25", {}, "value is ours minus 0.25."),
        (f"sqrt({LADDER}^2 + 0.7)", {}, "E² is ours plus 0.7."),
        (LADDER.replace("*n", "*(n + 1/2)"), {}, "E² is ours plus 2*omega."),
        ("mass + n", {}, "It holds only where n = 0."),
    ],
)
def test_a_slip_is_named(formula, rows, words):
    rows = {"branch": "positive", "s": 1} | rows
    assert words in diagnosis(ladder(), formula=formula, rows=rows)


def test_the_energy_in_place_of_its_normalised_value_is_named():
    table = vs.scan(vs.cone(a=0.9, b=0.8), omega=0.5)
    said = diagnosis(table, formula=LADDER)
    assert said == "Every row matches if the paper gives E/a in place of E."


@pytest.mark.filterwarnings("error")
def test_a_slip_that_meets_a_pole_warns_of_nothing():
    assert diagnosis(ladder(), formula="7/(n + 1)", rows={"branch": "positive"}) == ""


def test_a_wrong_zero_point_term_is_not_blamed_on_j():
    rows = {"branch": "positive", "s": -1}
    said = diagnosis(ladder(), formula=GENERAL.replace("0.5", "1.5"), rows=rows)
    assert "E² is ours plus 4*omega" in said and "j is" not in said


def test_a_formula_that_is_just_wrong_gets_no_diagnosis():
    assert diagnosis(ladder(), formula="3 + n^3 + omega", rows={"branch": "positive"}) == ""


def test_digits_that_anything_small_would_match_name_no_slip():
    levels = vs.spectrum(vs.vortex(beta=1, epsilon=0.01), omega=0.5)
    assert diagnosis(levels, quantity="shift", printed="0.000000") == ""


def test_a_random_wrong_number_seldom_gets_a_slip():
    random = np.random.default_rng(1)
    rows = {"omega": 0.5, "j": 0.5, "s": 1, "branch": "positive", "n": 1}
    claims = [{"rows": rows, "printed": f"{random.uniform(0, 4):.{1 + i % 3}f}"} for i in range(30)]
    assert not vs.judge(ladder(), claims).diagnosis.any()


@pytest.mark.parametrize("call", [vs.spectrum, vs.scan])
def test_a_default_convention_is_named(call):
    def said(**case):
        table = call(vs.cone(b=0.8), omega=0.5, levels=1, **case)
        return diagnosis(table, printed="7.2247448714")

    assert "axis: regular" in said(flux=0.3)
    assert "axis" not in said(flux=0.3, axis="irregular") + said(flux=-0.3)
    assert "wall_kind: dirichlet" in said(wall=3)
    assert "wall" not in said(wall=3, wall_kind="dirichlet") + said(wall=3, particle="boson")


def test_a_reversed_flux_is_named():
    boson = {"particle": "boson", "omega": 0, "mass_squared": "r^2", "j": [1, 2]}
    table = vs.scan(vs.minkowski(), **boson, flux=0.3)
    wrong = "sqrt(1 + 4*n + 2*abs(j + flux) + 2)"
    assert "the flux is reversed" in diagnosis(table, formula=wrong)


def test_the_few_rows_that_fail_are_named():
    rows = {"branch": "positive", "n": [0, 1, 2]}
    spoilt = f"{GENERAL} + ((n == 2) & (abs(j) > 1) & (s*j > 0))"
    said = diagnosis(ladder(), formula=spoilt, rows=rows)
    assert said == (
        "It fails only at omega = 0.3, j = 1.5, s = 1, n = 2; omega = 0.5, j = 1.5, s = 1, n = 2."
    )


def test_a_note_stays_short_however_many_rows_hold():
    omega = np.linspace(0.1, 10, 10_000)
    table = pd.DataFrame({"omega": omega, "n": 0, "energy": 1.0, "error": 1e-12})
    assert diagnosis(table, statement="omega < 5") == "It holds only up to omega = 4.999009901."
