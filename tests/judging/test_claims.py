"""The verdict on a user's claims. The truth is the flat ladder, E² = M² + 4Mω(n + k)."""

import math
from decimal import Decimal
from functools import cache

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, cones, planned, snakemake, vortex
from hypothesis import given, settings
from hypothesis import strategies as st

import vortex_spectra as vs
from vortex_spectra.cli import main

FLAT = vs.minkowski()
#: For s = +1 and j > 0, and then for either spin.
LADDER = "sqrt(mass^2 + 4*mass*omega*n)"
GENERAL = "sqrt(mass^2 + 4*mass*omega*(n + where(s*j > 0, 0, abs(j) + 0.5)))"


@cache
def ladder():
    return vs.scan(
        FLAT, omega=[0.3, 0.5], j=[0.5, 1.5], s=[1, -1], branch=["positive", "negative"], levels=4
    )


def verdicts(table=None, **claim):
    return list(vs.judge(ladder() if table is None else table, [claim]).verdict)


def one(error=1e-12, energy=1.73205):
    return pd.DataFrame({"n": [0], "energy": [energy], "error": [error]})


@cache
def results():
    string = vortex(1, 0.3)
    levels = vs.spectrum(string, omega=0.5, s=-1, observables=["rms_radius", "dE_dflux"])
    return [
        *[(levels, x) for x in ("energy", "100*shift", "rms_radius", "dE_dflux", "energy^2 - 1")],
        (vs.chiral_spectrum(string, yukawa=4, j=1), None),
        (vs.phase_shifts(string, energy=[1.5, 2]), None),
        (vs.cross_section(string, energy=1.5, angles=[1.0, 2.0]), None),
        (vs.total_cross_section(string, energy=1.5), "core"),
    ]


@settings(max_examples=40)
@given(st.integers(0, 8), st.integers(1, 20), st.sampled_from([1, -1]))
def test_our_own_digits_never_fail_and_moved_ones_do(which, digits, side):
    table, quantity = results()[which]
    claim = {"quantity": quantity}
    ours = vs.judge(table[-1:], [claim | {"printed": 0}]).iloc[0]
    rounded = Decimal(f"{ours.computed:.{digits - 1}e}")
    assert verdicts(table[-1:], **claim, printed=str(rounded)) != ["fail"]
    unit = Decimal(1).scaleb(rounded.as_tuple().exponent)
    moved = rounded + side * (3 + math.ceil(Decimal(ours.error) / unit)) * unit
    assert verdicts(table[-1:], **claim, printed=str(moved)) == ["fail"]


@pytest.mark.parametrize(
    ("error", "claim", "verdict"),
    [
        (1e-12, {"printed": "1.74"}, "match"),
        (1e-12, {"printed": "1.740"}, "fail"),
        (1e-12, {"printed": "1.740", "within": 0.005}, "match"),
        (1e-12, {"printed": "17.32 × 10^-1"}, "match"),
        (2e-3, {"printed": "1.732"}, "undecided"),
        (9e-4, {"printed": "1.7335", "within": 5e-4}, "undecided"),
        (1e-3, {"formula": "1.733"}, "match"),
        (9e-4, {"formula": "1.733"}, "fail"),
        (9e-4, {"formula": "3.0028", "quantity": "energy^2"}, "match"),
        (1e-12, {"formula": "sqrt(n - 1)"}, "fail"),
        (1e-3, {"statement": "energy > 1.73"}, "match"),
        (1e-3, {"statement": "energy >= 1.732"}, "undecided"),
        (1e-3, {"statement": "energy == 1.732"}, "undecided"),
        (1e-3, {"statement": "1 < energy < 1.73"}, "fail"),
        (1e-3, {"statement": "n < 1 or energy > 1.732"}, "match"),
        (np.nan, {"printed": "1.732"}, "undecided"),
    ],
)
def test_the_three_verdicts(error, claim, verdict):
    assert verdicts(one(error), **claim) == [verdict]


def test_a_missing_value_or_error_is_undecided_with_the_reason():
    assert "no finite value" in vs.judge(one(energy=np.nan), [{"statement": "energy > 1"}]).note[0]
    assert "no error" in vs.judge(one().drop(columns="error"), [{"printed": "1.7"}]).note[0]


def test_a_true_closed_form_matches_in_every_row():
    judged = vs.judge(ladder(), [{"rows": {"branch": "positive"}, "formula": GENERAL}])
    assert list(judged.verdict) == ["match"] * 32
    assert {"omega", "j", "s", "n", "source", "printed", "computed", "error", "note"} < {*judged}


# Nothing drops out of the count.


def test_a_row_that_was_not_computed_is_undecided_with_the_remedy():
    table = vs.scan(FLAT, omega=[0.5, 1], levels=2)
    judged = vs.judge(table, [{"rows": {"n": [0, 1, 2, 3]}, "statement": "energy < 2.6"}])
    assert list(judged.verdict) == ["match", "match", "undecided", "undecided"] * 2
    assert list(judged.n) == [0, 1, 2, 3] * 2 and "at least 4 levels" in judged.note[3]
    judged = vs.judge(table, [{"rows": {"j": [0.5, 7.5]}, "statement": "energy < 2.6"}])
    assert list(judged.verdict) == ["match"] * 4 + ["undecided"] * 4
    assert "Add j = 7.5" in judged.note[4]


def test_an_angle_that_was_not_computed_is_undecided():
    table = vs.cross_section(vs.cone(b=0.8), energy=1.5, angles=[1.0])
    judged = vs.judge(table, [{"rows": {"angle": [1, 2]}, "statement": "cross_section > 0"}])
    assert list(judged.verdict) == ["match", "undecided"] and "angle = 2" in judged.note[1]


#: Hulthén's potential, which has one level for j = 0, and none for j = 3.
HULTHEN = {"particle": "boson", "mass": 2, "omega": 0, "levels": 5}
HULTHEN |= {"mass_squared": "-1.2/expm1(0.6*r) + 1/(4*r^2)"}
HULTHEN_LADDER = {"quantity": "(energy^2 - 4)/2", "formula": "-(1/(n+1) - 0.3*(n+1))^2/2"}


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("call", [vs.scan, vs.spectrum])
def test_a_level_that_is_claimed_and_does_not_exist_fails(call, tmp_path):
    table = call(FLAT, **HULTHEN)
    judged = vs.judge(table, [HULTHEN_LADDER | {"rows": {"n": [0, 1, 2, 3, 4, 9]}}])
    assert list(judged.verdict) == ["match"] + ["fail"] * 5
    assert "does not exist" in judged.note[1] and "5 of the claimed" in judged.diagnosis[0]
    assert verdicts(table, rows={"n": 1}, printed="1.9975") == ["fail"]
    (tmp_path / "t.csv").write_text("n,printed\n0,1.8735\n1,1.9975\n")
    assert verdicts(table, printed=tmp_path / "t.csv") == ["match", "fail"]
    # We do not seek a level this close to the continuum.
    assert verdicts(table, rows={"n": 1}, printed="1.9999999") == ["undecided"]


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_case_without_levels_stays_in_the_count():
    table = vs.scan(FLAT, **HULTHEN, j=[0, 3])
    assert verdicts(table, **HULTHEN_LADDER, rows={"n": 0}) == ["match", "fail"]
    assert verdicts(table, **HULTHEN_LADDER) == ["match", "undecided"]
    empty = vs.spectrum(FLAT, **HULTHEN, j=3)
    assert verdicts(empty, rows={"n": 0}, printed="1.990") == ["fail"]
    assert verdicts(empty, **HULTHEN_LADDER) == ["fail"]
    assert verdicts(empty, rows={"n": 0}, printed="2.000") == ["undecided"]


def test_a_level_that_the_user_has_filtered_out_does_not_fail():
    table = ladder().query("n < 2 and s == 1 and branch == 'positive'")
    assert set(verdicts(table, rows={"n": 2}, formula=LADDER)) == {"undecided"}
    parity = ladder().assign(parity=np.where(ladder().n % 2, "odd", "even"))
    assert "fail" not in verdicts(parity, rows={"n": [0, 1, 5]}, statement="abs(energy) > 0")


def test_rows_may_be_a_range():
    rows = {"n": {"from": 0, "to": 2, "count": 3}, "s": 1, "branch": "positive"}
    assert verdicts(rows=rows, formula=LADDER) == ["match"] * 12


# Nothing is guessed.


def test_a_name_with_two_meanings_is_refused_with_both_spellings():
    tensor = {"formula": "a*r + b/r + 0*k", "a": 0.5, "b": 0.3, "k": 2}
    table = vs.scan(vs.cone(b=0.8), omega=0.5, tensor=tensor, levels=1)
    with pytest.raises(vs.InputError, match=r"b is ambiguous\. Write background_b or tensor_b"):
        verdicts(table, formula="b")
    assert verdicts(table, quantity="background_b + tensor_b + k", formula="3.1") == ["match"]


# A fail survives every error.


@pytest.mark.parametrize(
    ("edit", "quantity", "formula"),
    [
        (lambda t: t.assign(W=t.energy**2 - 1), "W", "4*omega*n"),
        (lambda t: t.rename(columns={"energy": "E"}), "E", LADDER),
        (lambda t: t.assign(E=t.energy.round(4)), "E", LADDER),
        (lambda t: t.assign(energy=t.energy.round(4)), "energy", LADDER),
        (lambda t: t.round(4), "energy", LADDER),
        (lambda t: t.astype({"energy": "float32"}), "energy", LADDER),
        (lambda t: t.assign(energy=511_000 * t.energy), "energy", f"511000*{LADDER}"),
    ],
)
def test_an_edited_column_never_fails_for_want_of_its_error(edit, quantity, formula):
    table = edit(ladder().query("s == 1 and branch == 'positive'"))
    assert "fail" not in verdicts(table, quantity=quantity, formula=formula)


def test_a_users_column_is_judged_with_its_own_error_or_as_a_parameter():
    table = ladder().query("s == 1 and branch == 'positive'")
    table = table.assign(W=table.energy**2 - 1, W_error=1e-9, alpha=1.2)
    assert set(verdicts(table, quantity="W", formula="4*omega*n")) == {"match"}
    assert set(verdicts(table, quantity="W", formula="4*omega*n + alpha")) == {"fail"}
    rounded = table.assign(energy=table.energy.round(4))
    assert set(verdicts(rounded, formula=f"{LADDER} + 0.001")) == {"fail"}


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_a_diagnostic_has_no_error_and_so_cannot_fail():
    table = vs.scan(vs.cone(b=0.8), omega=0.5, rotation="0.3*tanh(9*r)^2", levels=1)
    assert verdicts(table, quantity="timelike_radius", formula="0.37") != ["fail"]


def test_a_formula_that_cancels_to_zero_counts_its_own_rounding():
    b, j = (x.ravel() for x in np.meshgrid(np.linspace(0.31, 0.97, 10), [1.5, 2.5, 3.5]))
    table = pd.DataFrame({"b": b, "j": j, "field": 1.0, "n": 0, "energy": 1e-16, "error": 1e-15})
    landau = "sqrt(2*field*(n + abs(j - b/2)/(2*b) - j/(2*b) + 1/4))"
    assert verdicts(table, formula=landau) == ["match"] * 30


@pytest.mark.parametrize(
    "claim",
    [
        {"statement": "abs(shift) > 0"},
        {"statement": "shift^2 > 0"},
        {"quantity": "1/shift", "formula": "5"},
        {"quantity": "1/shift", "printed": "5"},
        {"quantity": "1e15*shift", "formula": "0.5"},
        {"formula": "sin(n - n)/(n - n)"},
        {"formula": "exp(1000 + n)/exp(1000 + n)"},
    ],
    ids=str,
)
def test_a_pole_or_a_kink_inside_the_errors_is_undecided(claim):
    assert set(verdicts(**claim)) == {"undecided"}


@pytest.mark.parametrize(
    ("printed", "verdict"),
    [
        ("1.73203(3)", "match"),
        ("1.73201(3)", "fail"),
        ("1.7319 ± 0.0002", "match"),
        ("1.7318 +/- 0.0002", "fail"),
        ("(17.31 ± 0.02) × 10⁻¹", "match"),
        ("7/4", "fail"),
        (2, "match"),
    ],
)
def test_the_papers_uncertainty_replaces_the_last_place(printed, verdict):
    assert verdicts(one(energy=3**0.5), printed=printed) == [verdict]


def test_gamma_and_factorial_are_functions():
    ratio = "sqrt(1 + 4*omega*(gamma(n + 2)/factorial(n) - 1))"
    assert set(verdicts(rows={"s": 1, "branch": "positive"}, formula=ratio)) == {"match"}


@pytest.mark.parametrize(
    ("claim", "words"),
    [
        ({"formula": "enrgy"}, "Did you mean 'energy'"),
        ({"formula": "1", "printed": "1"}, "exactly one"),
        ({"source": "Eq. 1"}, "exactly one"),
        ({"printed": " "}, "is empty"),
        ({"formula": "flux"}, "give it to a scan"),
        ({"printed": "lost.csv"}, "lost.csv"),
        ({"statement": "energy"}, "must be a comparison"),
        ({"formula": "2n"}, "lacks an operator"),
        ({"formula": "Sqrt(n)"}, "Did you mean 'sqrt'"),
        ({"formula": "pow(n, 2)"}, "Write a power as x"),
        ({"formula": "n²"}, "Write a power as n"),
        ({"formula": "2*ω"}, "Write ω as omega"),
        ({"formula": "|j|"}, "as abs"),
        ({"printed": "1,732"}, "ambiguous. Write 1.732 or 1732"),
        ({"statement": "energy > 1", "within": 0.1}, "does not apply"),
    ],
)
def test_a_bad_claim_is_refused_when_the_run_is_planned(tmp_path, capsys, claim, words):
    with pytest.raises(vs.InputError, match=words):
        vs.judge(ladder(), [claim])
    (tmp_path / "s.yaml").write_text(str(cones(claims=[claim])))
    assert main(["run", str(tmp_path / "s.yaml"), "--directory", str(tmp_path / "out")]) == 2
    assert words in capsys.readouterr().err and not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("claim", "words"),
    [
        ({"printed": 1.700}, "as a float.* in quotes"),
        ({"printed": np.float32(1.7)}, "as a float"),
        ({"formula": "1", "rows": {"n": None}}, "needs a value, a list or a range"),
        ({"formula": "1", "rows": {"n": "one"}}, "'one' for n, which is not a number"),
        ({"formula": "branch"}, "holds text"),
    ],
)
def test_a_claim_that_python_has_damaged_is_refused(claim, words):
    with pytest.raises(vs.InputError, match=words):
        vs.judge(ladder(), [claim])


def test_the_example_of_this_paper_finds_the_wrong_heading(tmp_path):
    assert main(["judge", f"{ROOT}/examples/this_paper.yaml", "--directory", str(tmp_path)]) == 0
    cone, string, fixed_cone = (
        pd.read_csv(tmp_path / f"results/studies/{name}/claims.csv")
        for name in ("cone", "string", "fixed_cone")
    )
    assert {*cone.verdict, *string.verdict} == {"match"}
    assert fixed_cone.note.str.contains("E in place of E/a").all()


@pytest.mark.workflow
def test_editing_a_claim_or_its_table_solves_nothing(tmp_path):
    source = "=1+1 <script>x</script> $\\oops$ a_b"
    claims = [{"source": source, "formula": "sqrt(1 + 4*omega*n)"}, {"printed": "t.csv"}]
    (tmp_path / "t.csv").write_text("omega,n,printed\n0.5,1,1.7320\n0,0,1.0\n")
    said = snakemake(tmp_path, config=cones([0, 0.5], claims=claims))
    assert "4 match, 0 fail, 2 undecided" in said
    judged = pd.read_csv(tmp_path / "results/studies/cones/claims.csv", dtype=str)
    assert judged.source[0] == f"'{source}" and judged.printed[4] == "1.7320"
    assert "below the continuum" in judged.note[5]
    page = (tmp_path / "results/report.html").read_text()
    assert "&lt;script&gt;x&lt;/script&gt; $\\oops$ a_b" in page and "<script>x" not in page

    (tmp_path / "t.csv").write_text("omega,n,printed\n0.5,1,1.7420\n")
    said = snakemake(tmp_path, config=cones([0, 0.5], claims=claims))
    assert "3 match, 1 fail" in said
    again = planned(said) | planned(snakemake(tmp_path, config=cones([0, 0.5], claims=claims[1:])))
    assert again == {"studies/cones/claims", "studies/cones/claims_figure", "report"}


@pytest.mark.workflow
def test_a_scattering_study_judges_each_claim_on_its_table(tmp_path):
    bohm = "sin(pi*flux)^2/(2*pi*sqrt(energy^2 - mass^2)*sin(angle/2)^2)"
    study = {
        "background": {"kind": "minkowski"},
        "scattering": {"energy": 1.5, "flux": 0.3, "j": 1.5, "angles": [1, 2]},
        "claims": [{"formula": bohm}, {"quantity": "abs(phase_shift)", "formula": "pi*flux/2"}],
    }
    assert "3 match, 0 fail" in snakemake(
        tmp_path, config={"paper": False, "studies": {"s": study}}
    )
