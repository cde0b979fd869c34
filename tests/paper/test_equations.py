"""The paper's equations: each follows as printed, and none does once it is changed."""

import ast
import pkgutil
import re
import sys
import xml.etree.ElementTree as ElementTree

import pandas as pd
import pytest
from helpers import ROOT, run

from vortex_spectra.errors import ConvergenceError
from vortex_spectra.functions.notation import relations
from vortex_spectra.io.parquet import read_parquet
from vortex_spectra.paper.claims.equations import EQUATIONS
from vortex_spectra.paper.equations.check import PRINTED, compute, derive
from vortex_spectra.paper.equations.evaluate import follows
from vortex_spectra.paper.equations.notation import typeset
from vortex_spectra.paper.summary import require_equations_to_follow, require_no_failure
from vortex_spectra.pipeline.fingerprint import Code

DERIVED = [2, *range(7, 12), 13, 14, 15, 17, *range(19, 24), *range(26, 35), 36, *range(38, 43)]
DERIVED += [44, 45, 49, 50, 52, 53, 56, *range(58, 65)]


@pytest.fixture(scope="module")
def cases():
    return derive(PRINTED)


def test_the_table_has_each_equation_and_those_that_can_be_derived_follow(reproduction):
    table = pd.read_csv(reproduction / "results/equations.csv", dtype=str)
    assert list(table.equation) == [*map(str, range(1, 67)), "S1", "S2", "S3", "S4"]
    assert list(table.equation[table.status == "follows"]) == list(map(str, DERIVED))
    assert set(table.status) == {"follows", "definition"}
    for name in table.code.dropna():
        assert pkgutil.resolve_name(name)


def changed(text):
    """Yield the equation with each sign between two terms reversed, and with each number raised.

    A side that is not zero and has neither is doubled, unless only a proportionality is claimed.
    """
    for match in re.finditer(r" [+-] |(?<![\w.])[1-9]\d*(?![\w.])", text):
        other = {" + ": " - ", " - ": " + "}.get(match[0]) or str(int(match[0]) + 1)
        yield text[: match.start()] + other + text[match.end() :]
    for match in re.finditer(r" = (?!0)", text):
        yield text[: match.end()] + "2*" + text[match.end() :]


@pytest.mark.parametrize("number", list(map(str, DERIVED)))
def test_no_equation_follows_with_another_sign_or_factor(cases, number):
    assert all(follows(PRINTED[number], case) for case in cases[number])
    wrong = list(changed(PRINTED[number]))
    assert wrong
    assert [x for x in wrong if all(follows(x, case) for case in cases[number])] == []


@pytest.mark.parametrize(
    ("number", "old", "new", "failing"),
    [
        ("1", "- L^2", "- 2*L^2", "2"),
        ("4", "L → b*r + c", "L → b/r^3", "39"),
        ("5", "16*π", "8*π", "60"),
        ("5", "(R/", "(-R/", "64"),
        ("37", "α_V + 1/2", "α_V - 1/2", "38"),
        ("6", "e2 = L", "e2 = 2*L", "14"),
        ("12", "1/8", "1/4", "13"),
        ("16", "p_r - i", "p_r + i", "17"),
        ("18", "-i*v", "i*v", "22"),
        ("24", "V = N", "V = -N", "26"),
        ("25", "- s*j", "+ s*j", "26"),
        ("35", "ell*r", "2*ell*r", "36"),
        ("43", "- s/2", "+ s/2", "44"),
        ("46", "dr*", "2*dr*", "50"),
        ("47", "dr/N", "dr*N", "50"),
        ("48", "-d_r", "d_r", "50"),
        ("51", "V = R", "V = -R", "52"),
        ("55", "1/4*F", "1/2*F", "59"),
    ],
)
def test_a_changed_definition_fails_an_equation_that_rests_on_it(number, old, new, failing):
    assert old in PRINTED[number]
    printed = PRINTED | {number: PRINTED[number].replace(old, new)}
    assert not all(follows(printed[failing], case) for case in derive(printed)[failing])


@pytest.mark.parametrize("sign", [">", "≤", "→"])
def test_no_inequality_or_limit_passes_for_a_proportion(cases, sign):
    assert not follows(f"g {sign} 5*N^4*L^2", cases["2"][0])


def test_an_equation_that_fails_fails_the_verdict(reproduction):
    equations = compute(PRINTED | {"52": PRINTED["52"].replace("B*sin", "-B*sin")})
    assert list(equations.equation[equations.status == "fails"]) == ["52"]
    claims = read_parquet(reproduction / "results/claims.parquet")
    with pytest.raises(ConvergenceError, match="fails on 1 of the paper's 70 equations") as said:
        require_no_failure(claims, claims[:0].assign(reason=""), equations)
    assert "no conclusion rests" not in str(said.value)
    with pytest.raises(ConvergenceError, match=r"do not follow as printed: \(52\)"):
        require_equations_to_follow(equations)


def test_each_equation_is_typeset_with_all_its_numbers():
    for equation in EQUATIONS.values():
        page = ElementTree.fromstring(f"<p>{str(typeset(equation.text)).replace('<wbr>', '')}</p>")
        nodes = [x for r in relations(equation.text) for side in r.sides for x in ast.walk(side)]
        numbers = [repr(x.value) for x in nodes if isinstance(x, ast.Constant)]
        shown = [x.text for x in page.iter("mn")]
        assert all(shown.count(x) >= numbers.count(x) for x in numbers), equation.text
        assert "_" not in "".join(page.itertext())


def test_only_the_derivation_loads_sympy():
    scripts = [
        script.name for script in ROOT.glob("scripts/*/*.py") if "sympy" in Code(script)(None)
    ]
    assert scripts == ["derivation.py"]
    loads = "import sys, vortex_spectra.paper.report; sys.exit('sympy' in sys.modules)"
    run([sys.executable, "-c", loads])
