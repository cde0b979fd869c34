"""Formulas: their language, and their way through calls, studies and the command line."""

import io
import json

import numpy as np
import pandas as pd
import pytest
from helpers import assert_within_error, needs_latex, run, snakemake, vortex
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special

import vortex_spectra as vs
from vortex_spectra.cli import main
from vortex_spectra.functions.formula import Formula
from vortex_spectra.functions.language import FUNCTIONS

R = np.array([0.3, 1.0, 2.5])
BINARY = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide}
BINARY |= {"^": np.power, "**": np.power, "<": np.less, ">=": np.greater_equal}
UNARY = {"exp": np.exp, "tanh": np.tanh, "abs": np.abs, "sqrt": np.sqrt, "-": np.negative}


def grow(parts):
    def binary(sign, x, y):
        return f"({x[0]}) {sign} ({y[0]})", lambda: 1.0 * BINARY[sign](x[1](), y[1]())

    def unary(name, x):
        return f"{name}({x[0]})", lambda: UNARY[name](x[1]())

    def where(c, x, y):
        return f"where(({c[0]}) > 1, {x[0]}, {y[0]})", lambda: np.where(c[1]() > 1, x[1](), y[1]())

    return (
        st.builds(binary, st.sampled_from(list(BINARY)), parts, parts)
        | st.builds(unary, st.sampled_from(list(UNARY)), parts)
        | st.builds(where, parts, parts, parts)
    )


LEAVES = {"r": R, "lambda": 0.7, "π": np.pi, "2.5e-1*r": 0.25 * R, "3*r": 3 * R}
expressions = st.recursive(
    st.sampled_from([(text, lambda x=x: np.float64(x)) for text, x in LEAVES.items()]),
    grow,
    max_leaves=8,
)


@settings(max_examples=200)
@given(expressions)
def test_a_formula_equals_the_same_expression_in_numpy(expression):
    text, value = expression
    found = Formula("f", text, {"lambda": 0.7} if "lambda" in text else {})(R)
    with np.errstate(all="ignore"):
        np.testing.assert_allclose(found, value() + 0 * R, rtol=1e-12)


OWN = {"ln": np.log, "sech": lambda x: 1 / np.cosh(x), "coth": lambda x: 1 / np.tanh(x)}
OWN |= {"min": np.minimum, "max": np.maximum}
OWN |= {"gamma": special.gamma, "factorial": special.factorial}


@pytest.mark.parametrize("name", sorted(set(FUNCTIONS) - {"where"}))
def test_each_function_and_its_derivative_equal_numpys_or_scipys(name):
    theirs = OWN.get(name) or getattr(
        special if name[-1] in "01fc" and name != "log10" else np, name
    )
    x = 1 + R if name.endswith("cosh") else R / 3
    more = (0.5,) if name.startswith(("min", "max")) else ()
    formula = Formula("f", f"{name}(p*r{', 0.5' if more else ''})", {"p": 1})
    np.testing.assert_allclose(formula(x), theirs(x, *more), rtol=1e-14)
    above, below = theirs(x * (1 + 1e-6), *more), theirs(x * (1 - 1e-6), *more)
    np.testing.assert_allclose(formula.derivative("p", x), (above - below) / 2e-6, rtol=1e-7)


def test_a_parameter_may_be_called_gamma():
    np.testing.assert_allclose(Formula("f", "gamma*r", {"gamma": 2})(R), 2 * R)
    with pytest.raises(vs.InputError, match=r"lacks an operator.*gamma\*\("):
        Formula("f", "gamma + gamma(r)", {"gamma": 2})


PIECES = [
    *"r2.e+-*/^(),<>=&|[]'\"\\ \n\0π²;:@_",
    "exp",
    "where",
    "**",
    "and",
    "if",
    "lambda",
    "9e999",
]


@settings(max_examples=1500)
@given(st.lists(st.sampled_from(PIECES), max_size=9).map("".join))
def test_any_text_is_a_formula_or_an_input_error(text):
    try:
        formula = Formula("f", text, {})
    except vs.InputError as error:
        assert "at character" in str(error)
    else:
        assert formula(R).shape == R.shape


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("-r^2", -(R**2)),
        ("2^-r^2 * 3", 3 * 2 ** -(R**2)),
        ("-(0.5 < r <= 1)", [0, -1, 0]),
        ("r > 0.5 & r < 2 | r < 0", [0, 1, 0]),
        ("where((r > 0.5) * (r < 2), 1, 0)", [0, 1, 0]),
        ("-0.5*((r > 0.5) & (r < 2))", [0, -0.5, 0]),
        ("5e−1", [0.5] * 3),
        ("–1 – 5e–1", [-1.5] * 3),
        ("+".join(["r"] * 400), 400 * R),
        ("max(r, 1) − min(r, 010)", [0.7, 0, 0]),
    ],
    ids=lambda x: str(x)[:20],
)
def test_operators_bind_as_on_paper(text, expected):
    np.testing.assert_allclose(Formula("f", text, {})(R), expected)


@pytest.mark.parametrize(
    ("potential", "message"),
    [
        ("2r", r"lacks an operator at character 2.*2\*r"),
        ("r (1 + r)", "lacks an operator at character 3"),
        ("π^2 * depht", "unknown name 'depht' at character 7"),
        ("expp(r)", "at character 1.*Did you mean 'exp'"),
        ("Sqrt(r)", "Did you mean 'sqrt'"),
        ("pow(r, 2)", r"Write a power as x\^y"),
        ("r²", r"Write a power as r\^2"),
        ("2*|r - 1|", r"as abs\(x\)"),
        ("np.exp(r)", "character 3.*without a prefix"),
        ("-0.5*(r>1)&(r<2)", r"number in place of a condition.*\(\(r > 1\) & "),
        ("where(sqrt(2-r), -0.5, 0)", "number in place of a condition at character 7"),
        ("(r + 1", "bracket without a partner"),
        ("r * 9**9**9**9", "overflows"),
        ("__import__('os').system('true')", "stray character"),
        ("r" + "+r" * 600, "limit of 1,000 characters"),
        ("-" * 900 + "r", "limit of 100"),
        ("(" * 400 + "r" + ")" * 400, "at character"),
        ({"formula": "r", "depth": 1}, "depth, which 'r' does not use"),
        ({"formula": "r", "r": 1}, "cannot name a parameter"),
        ({"formula": lambda r: r, "depth": 1}, "does not take r and depth"),
        ("where(r < 2, 0, inf)", "wall=2"),
    ],
    ids=lambda x: str(x)[:20],
)
def test_a_bad_formula_is_refused_with_its_place(potential, message):
    with pytest.raises(vs.InputError, match=message):
        vs.spectrum(vs.minkowski(), omega=0.5, scalar=potential)
    with pytest.raises(vs.InputError, match=message):
        vs.scan(vs.minkowski(), omega=0.5, scalar=potential)


@pytest.mark.parametrize("formula", ["-Z/r", lambda r, Z: -Z / r])
def test_a_parameter_is_scanned_and_becomes_a_column_and_an_axis(formula):
    well = {"formula": formula, "Z": {"from": 0.1, "to": 0.4, "count": 4}}
    table = vs.scan(vs.minkowski(), omega=0, vector=well, levels=1, method="all")
    assert_within_error(table, np.sqrt(1 - 4 * table.vector_Z**2))
    assert list(vs.plot(table).axes[0].lines[0].get_xdata()) == [0.1, 0.2, 0.3, 0.4]


def test_a_metric_from_formulas_has_its_parameters_as_columns():
    table = vs.scan(
        {"kind": "formula", "L": "slope*r", "slope": [0.5, 0.8]}, omega=0.5, s=-1, levels=1
    )
    assert_within_error(table, np.sqrt(2 + 1 / table.slope))
    assert vs.plot(table).axes[0].get_xlabel() == "slope"
    assert vs.from_functions("1", {"formula": "b*r", "b": 0.8}).b == pytest.approx(0.8)


@pytest.mark.parametrize(
    ("background", "message"),
    [
        ({"L": "r", "slope": 1}, "neither N nor L uses"),
        ({"L": "mass*r", "mass": 1}, "has its own mass"),
        ({"L": "r/2 + a*tanh(r/a)/2", "a": 2}, "share its column"),
        ({"L": "slope*r"}, "unknown name 'slope'"),
    ],
)
def test_a_parameter_that_would_be_lost_is_refused(background, message):
    with pytest.raises(vs.InputError, match=message):
        vs.scan({"kind": "formula"} | background, omega=0.5)


@pytest.mark.parametrize(
    ("flags", "exact"),
    [
        ("--kind cone --b 0.8 --omega 0.5 --s -1", np.sqrt(3.25)),
        ("--kind minkowski --omega 0 --vector -Z/r --vector-Z 0.3", 0.8),
        ("--kind formula --L slope*r --slope 4/5 --omega 0.5 --s -1", np.sqrt(3.25)),
        ("--kind formula --L b*r --b=0.8 --omega 0.5 --s -1", np.sqrt(3.25)),
        ("--kind minkowski --omega 0 --mass 0 --inner-wall 1 --wall 2", 1.5608168050),
        ("--kind regular_core --a 0.94 --b 0.72 --c 0.35 --r-c 1.2 --omega 1/4", 0.9631329210),
        ("--beta 1 --epsilon 0.3 --resolve circumference --omega 0.5", vortex(1, 0.3).a),
    ],
)
def test_the_command_line_takes_every_kind_and_formulas(capsys, flags, exact):
    assert main(["levels", *flags.split(), "--format", "json"]) == 0
    assert json.loads(capsys.readouterr().out)[0]["energy"] == pytest.approx(exact, abs=1e-10)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--kind cone", "--b: this key is required"),
        ("--kind cone --b 1 --beta 1", "unknown key 'beta'. The choices are a, b"),
        ("--kind cone --b 1 --flx 1", "Did you mean '--flux'"),
        ("--kind cone --b 1 --vector r --vector-depth 1", "does not use"),
    ],
)
def test_no_flag_is_dropped_unread(capsys, flags, message):
    assert main(["levels", "--omega", "1", *flags.split()]) == 2
    assert message in capsys.readouterr().err


@needs_latex
@pytest.mark.workflow
def test_a_formula_stays_text_and_an_edit_reruns_only_what_depends_on_it(tmp_path):
    def build(formula):
        study = {
            "background": {"kind": "formula", "L": "b*r", "b": 0.8},
            "oscillator": {"omega": 0.5, "vector": {"formula": formula, "d_0": [0.1, 0.2]}},
        }
        other = study | {"oscillator": {"omega": 1}}
        snakemake(tmp_path, config={"paper": False, "studies": {"edited": study, "other": other}})
        return {x.relative_to(folder).as_posix(): x.stat().st_mtime_ns for x in folder.rglob("*.*")}

    folder, text = tmp_path / "results/studies", "-d_0*(r<2 & r>1)^2"
    before, after = build("-d_0"), build(text)
    changed = {name for name in after if after[name] != before[name]}
    assert "edited/levels.csv" in changed
    assert not any(name.startswith(("other", "edited/background")) for name in changed)
    csv = pd.read_csv(io.StringIO((folder / "edited/levels.csv").read_text()))
    assert set(csv.vector_formula) == {"'" + text}
    assert "r&lt;2 &amp; r&gt;1" in (tmp_path / "results/report.html").read_text()
    run(["pdflatex", "-halt-on-error", folder / "edited/levels.tex"], cwd=tmp_path)
