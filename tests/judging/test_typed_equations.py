"""Claims about a typed equation. The truths are the oscillator's ladder and Morse's levels."""

import pandas as pd
import pytest
from helpers import ROOT

import vortex_spectra as vs
from vortex_spectra.cli import main

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

OSCILLATOR = "R'' + R'/r + (E^2 - M^2 - z^2/r^2 - V)*R = 0"
SYMBOLS = {"M": 1, "w": 0.5, "l": [0, 1], "alpha": 0.8, "z": "l/alpha", "V": "w^2*r^2"}
LADDER = "sqrt(M^2 + 2*w*(2*n + abs(z) + 1))"
#: It has the levels -(√D - n - 1/2)², while the bracket is positive.
MORSE = "-u'' + D*(exp(-2*x) - 2*exp(-x))*u = E*u"
MORSE_LADDER = {"formula": "-(sqrt(D) - n - 1/2)^2"}


@pytest.fixture(scope="module")
def oscillator():
    return vs.eigenvalues(OSCILLATOR, SYMBOLS)


def morse(depths, **options):
    return vs.eigenvalues(MORSE, {"D": depths}, variable="x", interval=("-inf", "inf"), **options)


def verdicts(table, **claim):
    return list(vs.judge(table, [claim]).verdict)


def test_a_claim_uses_the_papers_symbols_and_definitions(oscillator, tmp_path):
    assert verdicts(oscillator, formula=LADDER) == ["match"] * 6
    assert verdicts(oscillator, rows={"z": 1.25, "n": 0}, printed="1.8028") == ["match"]
    (tmp_path / "t.tex").write_text(r"$\ell$ & $\alpha$ & $n$ & $E$ \\ 1 & 0.8 & 0 & 1.8028 \\")
    assert verdicts(oscillator, printed=tmp_path / "t.tex") == ["match"]
    with pytest.raises(vs.InputError, match="V depends on r"):
        verdicts(oscillator, formula="V")


def test_a_definition_may_hold_the_eigenvalue():
    symbols = {"M": 1, "W": "E^2 - M^2"}
    table = vs.eigenvalues("R'' + R'/r + (W - r^2)*R = 0", symbols)
    assert verdicts(table, quantity="W", formula="4*n + 2") == ["match"] * 3
    assert verdicts(table, quantity="W", formula="4*n + 2.000001") == ["fail"] * 3


def test_a_slip_is_named_in_the_papers_symbols(oscillator):
    judged = vs.judge(oscillator, [{"formula": LADDER.replace("+ 1)", "+ 1/2)")}])
    assert judged.note[0] == "Every row matches if the paper's E² is ours minus 0.5."


def test_a_claimed_level_that_does_not_exist_fails():
    table = morse([0.1, 4, 9], levels=4)
    judged = vs.judge(table, [MORSE_LADDER | {"rows": {"n": [0, 1, 2, 7]}}])
    exists = judged.n < judged.D**0.5 - 0.5
    assert len(judged) == 12 and list(judged.verdict) == ["match" if x else "fail" for x in exists]


def test_a_level_that_was_not_sought_is_undecided():
    rows = {"n": [0, 1, 2]}
    assert verdicts(morse(9, levels=2), **MORSE_LADDER, rows=rows)[2] == "undecided"
    assert verdicts(morse(9).query("n < 2"), **MORSE_LADDER, rows=rows)[2] == "undecided"
    deep = morse(9, between=(-9, -1))
    assert verdicts(deep, **MORSE_LADDER, rows=rows) == ["match", "match", "undecided"]
    assert verdicts(deep, printed="-1.50", rows={"n": 2}) == ["fail"]


def test_a_table_from_a_csv_file_is_still_judged(oscillator, tmp_path):
    oscillator.to_csv(tmp_path / "levels.csv")
    table = pd.read_csv(tmp_path / "levels.csv")
    assert verdicts(table, formula=LADDER.replace("z", "l/alpha")) == ["match"] * 6


@pytest.mark.parametrize(
    ("example", "expected"),
    [
        ("oscillator_on_cone", {"cone": "m" * 19}),
        ("hulthen", {"approximated": "mmff", "exact": "ffff"}),
        ("cut_series", {"cut_series": "mfff" + "mf" + "m" * 8}),
    ],
)
def test_each_example_finds_what_it_says(tmp_path, capsys, example, expected):
    path = ROOT / f"examples/{example}.yaml"
    assert len(path.read_text().splitlines()) < 20
    assert main(["judge", str(path), "--directory", str(tmp_path)]) == 0
    for study, initials in expected.items():
        judged = pd.read_csv(tmp_path / f"results/studies/{study}/claims.csv")
        assert "".join(judged.verdict.str[0]) == initials
    if example == "cut_series":
        summary = capsys.readouterr().out.splitlines()[:3]
        assert "\n".join(summary) in (ROOT / "docs/judging.md").read_text()


def test_a_printed_value_claims_a_level_in_each_of_its_cases():
    # On the half line, the well V/cosh² binds E = -4 at V = 12, and nothing below V = 2.
    levels = vs.eigenvalues("u'' + (E + V/cosh(r)^2)*u = 0", {"V": [1, 12]}, levels=1)
    judged = vs.judge(levels, [{"printed": "-4.000"}])
    assert dict(zip(judged.V, judged.verdict, strict=True)) == {1: "fail", 12: "match"}
