"""The verdict on a user's claims. The truth is the flat ladder, E² = M² + 4Mω(n + k)."""

import math
from decimal import Decimal
from functools import cache

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, cones, planned, snakemake, vortex
from hypothesis import given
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


@pytest.mark.parametrize(
    ("formula", "rows", "words"),
    [
        (f"{LADDER}^2", {}, "E²"),
        (f"-{LADDER}", {}, "other sign"),
        (LADDER.replace("*n", "*(n + 1)"), {}, "n is ours minus one"),
        (LADDER, {"s": -1}, "other spin"),
        (GENERAL.replace("0.5", "1.5"), {"s": -1, "n": 0}, "ours minus one"),
        (LADDER, {"branch": "negative", "j": 0.5}, "other branch"),
        ("mass + n", {}, "holds only where n = 0"),
    ],
)
def test_a_slip_is_named(formula, rows, words):
    claim = {"formula": formula, "rows": {"branch": "positive", "s": 1} | rows}
    judged = vs.judge(ladder(), [claim])
    assert judged.query("verdict == 'fail'").note.str.contains(words).all()
    assert "fail" in set(judged.verdict)


def test_a_formula_that_is_just_wrong_gets_no_diagnosis():
    assert set(vs.judge(ladder(), [{"formula": f"1.1*{LADDER}"}]).note) == {""}


def judged_file(tmp_path, text, encoding="utf-8", **rows):
    (tmp_path / "t.csv").write_bytes(text.encode(encoding))
    wanted = {"omega": 0.5, "s": 1, "branch": "positive"} | rows
    return vs.judge(ladder(), [{"printed": tmp_path / "t.csv", "rows": wanted}])


@pytest.mark.parametrize(
    "text",
    [
        "j,n=0,n=1\n1/2,1.000,1.732\n3/2,1.000,—\n",
        "Table 2\r\n\r\nj;n = 0;n = 1;\r\n0,5;1,000;1,732;\r\n1,5;1,000;;\r\nFrom the paper.\r\n",
        "# j n printed\n0.5 0 1.000\n0.5 1 1.732\n1.5 0 1.000\n",
        ",ω,j,n,Printed\n0,0.5,0.5,0,1.000\n1,0.5,0.5,1,1.732\n2,0.5,1.5,0,1.000\n3,0.3,1.5,0,9\n",
        "| j | n=0 | n=1 |\n|---|---|---|\n| 1/2 | 1.000 | 1.732 |\n| 3/2 | 1.000 | - |\n",
        "\\hline\n$j$ & $n=0$ & $n=1$ \\\\ \\hline\n$1/2$ & 1.000 & 1.732 \\\\\n"
        "$3/2$ & 1.000 & -- \\\\\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_table_as_people_type_it(tmp_path, text, encoding):
    judged = judged_file(tmp_path, text, encoding)
    assert judged[["j", "n", "printed", "verdict"]].to_numpy().tolist() == [
        [0.5, 0, "1.000", "match"],
        [0.5, 1, "1.732", "match"],
        [1.5, 0, "1.000", "match"],
    ]


def test_a_table_that_counts_from_one_and_goes_past_ours(tmp_path):
    text = "n,printed\n" + "".join(f"{n + 1},{(1 + 2 * n) ** 0.5:.5f}\n" for n in range(4))
    judged = judged_file(tmp_path, text, j=0.5)
    assert list(judged.verdict) == ["fail", "fail", "fail", "undecided"]
    assert "n is ours plus one" in judged.note[0] and "no such row" in judged.note[3]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("n,E\n0,1.0\n", "no header"),
        ("n,printed\n0,1,000\n", "3 fields"),
        ("n,printed\n0,1.0(3)\n", "not plain digits"),
        ("n,printed\n0,1.0\nb=0.6\n1,1.7\n", "starts a block"),
        ("n,printed\n0,1.0\n,1.7\n", "no value for n"),
        ("omga,printed\n0.5,1.0\n", "Did you mean 'omega'"),
        ("n;printed\n0;1,000\n1;1.732\n", "ambiguous"),
        ("n,printed\n7,1.0\n", "selects no row"),
    ],
)
def test_a_table_that_could_be_misread_is_refused(tmp_path, text, words):
    with pytest.raises(vs.InputError, match=words):
        judged_file(tmp_path, text)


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
        ({"statement": "energy > 1", "within": 0.1}, "does not apply"),
    ],
)
def test_a_bad_claim_is_refused_when_the_run_is_planned(tmp_path, capsys, claim, words):
    with pytest.raises(vs.InputError, match=words):
        vs.judge(ladder(), [claim])
    (tmp_path / "s.yaml").write_text(str(cones(claims=[claim])))
    assert main(["run", str(tmp_path / "s.yaml"), "--directory", str(tmp_path / "out")]) == 2
    assert words in capsys.readouterr().err and not (tmp_path / "out").exists()


@pytest.mark.workflow
def test_the_examples_find_what_they_say(tmp_path, capsys):
    def judged(name):
        return pd.read_parquet(tmp_path / f"results/studies/{name}/claims.parquet")

    def run(name):
        assert main(["run", f"{ROOT}/examples/{name}.yaml", "--directory", str(tmp_path)]) == 0
        return capsys.readouterr().out

    run("this_paper")
    assert {*judged("cone").verdict, *judged("string").verdict} == {"match"}
    assert judged("fixed_cone").note.str.contains("E in place of E/a").all()
    said = run("cut_series")
    assert said.rpartition("Each study")[0] in (ROOT / "docs/judging.md").read_text()
    assert list(judged("cut_series").verdict) == [
        "match",
        *["fail"] * 3,
        "match",
        "fail",
        *["match"] * 8,
    ]


@pytest.mark.workflow
def test_editing_a_claim_or_its_table_solves_nothing(tmp_path):
    source = "=1+1 <script>x</script> $\\oops$ a_b"
    claims = [{"source": source, "formula": "sqrt(1 + 4*omega*n)"}, {"printed": "t.csv"}]
    (tmp_path / "t.csv").write_text("omega,n,printed\n0.5,1,1.7320\n0,0,1.0\n")
    said = snakemake(tmp_path, config=cones([0, 0.5], claims=claims))
    assert "4 match, 0 fail, 2 undecided" in said
    judged = pd.read_csv(tmp_path / "results/studies/cones/claims.csv", dtype=str)
    assert judged.source[0] == f"'{source}" and judged.printed[4] == "1.7320"
    assert "bound" in judged.note[5]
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
