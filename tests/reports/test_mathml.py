"""A typeset formula must have the value of the text that the solvers were given."""

from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pages import NAMES, as_python, text_of

from vortex_spectra.errors import InputError
from vortex_spectra.functions.formula import Formula
from vortex_spectra.functions.language import FUNCTIONS
from vortex_spectra.reports.mathml import typeset

VALUES = {"r": 0.7, "alpha": 1.3, "V0": -0.4, "lambda": 2.1}
PRINTED = dict(zip(["r", "α", "V0", "λ"], VALUES.values(), strict=True))
SHAPES = ["{} + {}", "{} - {}", "{}*{}", "{}/{}", "({}) - ({})", "({})*({})", "({})/({})"]
SHAPES += ["({})^2*{}", "{}^-{}", "-{} + -({})", "expm1({})*log1p({})", "tanh({})^2/abs({})"]
SHAPES += ["where((r < {}) | (r > 1), {}, 2)", "({} < 1)*{}", "sqrt({})^max({}, 1)"]
#: Long enough to be broken over lines.
LONG = "r*alpha + V0*r - 2*lambda + 3*alpha*r - 4*V0*alpha + 5*r*r"
SHAPES += [f"-({LONG} - {{}})^2/2*{{}}", f"{{}}/(({LONG})*{{}}/3)"]
formulas = st.recursive(
    st.sampled_from([*VALUES, "2", "0.25", "1e-1", "2.5E0", "pi"]),
    lambda parts: st.builds(str.format, st.sampled_from(SHAPES), parts, parts),
    max_leaves=12,
)


@settings(max_examples=200)
@given(formulas, st.booleans())
def test_a_typeset_formula_has_the_value_of_its_text(text, inline):
    try:
        exact = Formula("it", text, {}, list(VALUES))(*VALUES.values())
    except InputError:
        return
    source = as_python(typeset(f"y = {text}", inline=inline))[1:-1].partition("==")[2]
    names = NAMES | {"v": lambda name, r: np.float64(PRINTED[name]), "r": None}
    if np.isfinite(exact):
        with np.errstate(all="ignore"):
            assert eval(source, names) == pytest.approx(exact, rel=1e-9, abs=1e-9)


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("2*3*r", "2⋅3r"),
        ("a*-b", "a(−b)"),
        ("(a*b)^2 + (-a)^2", "(ab)2+(−a)2"),
        ("factorial(n + 1)/gamma(x)", "(n+1)!Γ(x)"),
        ("1 < r <= 2 & x != 0", "1<r≤2andx≠0"),
        ("R'' = k0(omega_c)", "R′′=K0(ωc)"),
        ("(r*R′)' + sin(r)'*R″", "(rR′)′+(sin(r))′R′′"),
    ],
)
def test_a_formula_reads_as_in_print(text, shown):
    assert text_of(typeset(text)).replace(" ", "") == shown


def test_every_function_of_the_language_is_well_formed():
    for name, operation in FUNCTIONS.items():
        arguments = ["r < 1", "a", "b"] if name == "where" else "ab"[: len(operation.derivatives)]
        markup = str(typeset(f"{name}({', '.join(arguments)})^2")).replace("<wbr>", "")
        assert len(ElementTree.fromstring(f"<p>{markup}</p>")) > 0


def test_the_longest_chain_of_a_formula_is_shown():
    assert text_of(typeset("r" + "/r" * 499)).count("r") == 500
