"""Typeset the paper's equations in MathML for the report, from the text that is also checked.

That text, in `claims/equations.py`, reads like "U' + B*U - ε_plus*V = 0". A caret is a power, a
prime is d/dr, and a semicolon separates the relations of one equation. d_t, d_r, d_φ and d_z are
partial derivatives, and d_dr is d/dr. As in print, they act on the factor to their right. e0 to e3
are the paper's coframe ϑ, and `d` is the exterior derivative.

The tables here say how the names and functions of that text look in the paper.
"""

from markupsafe import Markup

from vortex_spectra.reports import mathml

#: The names that the paper prints otherwise than they are spelt. In the values, _ starts a
#: subscript, ^ starts a superscript, and a space separates symbols.
SYMBOLS = {
    **{f"e{index}": f"ϑ^{index}" for index in "0123ab"},
    **{f"γ{index}": f"γ^{index}" for index in "0123ab"},
    **{f"ω{index}1": f"ω_1^{index}" for index in "023"},
    **{f"d{coordinate}": f"d {coordinate}" for coordinate in "strφz"},
    **{f"d_{coordinate}": f"∂_{coordinate}" for coordinate in "trφz"},
    **{f"phi_{part}{index}": f"ϕ_{index}^({part})" for part in "UV" for index in "ij"},
    "phi_n": "ϕ_n^(α)",
    "d4x": "d^4 x",
    "I_2": "𝟙_2",
    "ω_upper_ab": "ω_b^a",
    "ω_abmu": "ω_abμ",
    "χ_minus_s": "χ_−s",
    "γΓ": "γ^μ Γ_μ",
    "γnabla": "γ^μ ∇_μ",
    "ε_plus": "ϵ_+",
    "ε_minus": "ϵ_−",
    "H_matrix": "𝑯",
    "W_matrix": "𝑾",
    "c_vector": "𝒄",
    "Match_U": "ℳ_U",
    "E_script": "ℰ",
    "Lag_m": "ℒ_m",
    "Lag_vortex": "ℒ_vortex",
    "F_squared": "F_μν F^μν",
    "T_φφ": "T_φ^φ",
    "T_rr": "T_r^r",
    "r_half": "r_1/2",
}
#: The MathML of every such name, and of those that are more than a symbol with scripts.
MARKUP = {name: mathml.symbol(notation) for name, notation in SYMBOLS.items()} | {
    "N_bar": '<mover accent="true"><mi>N</mi><mo stretchy="false">‾</mo></mover>',
    "d_dr": "<mfrac><mi>d</mi><mrow><mi>d</mi><mi>r</mi></mrow></mfrac>",
    "DΦ_squared": "<msup><mrow><mo>|</mo><msub><mi>D</mi><mi>μ</mi></msub><mi>Φ</mi><mo>|</mo>"
    "</mrow><mn>2</mn></msup>",
}
#: The MathML of the functions that only the paper's equations use. Each {} is an argument.
CALLS = {
    "norm": "<mo>‖</mo>{}<mo>‖</mo>",
    "order": "<mi>𝒪</mi><mrow><mo>(</mo>{}<mo>)</mo></mrow>",
    "wedge": "{}<mo>∧</mo>{}",
    "commutator": "<mo>[</mo>{}<mo>,</mo>{}<mo>]</mo>",
    "boundary": "<msubsup><mrow><mo>[</mo>{}<mo>]</mo></mrow><mn>0</mn><mi>∞</mi></msubsup>",
    "laguerre": "<msubsup><mi>L</mi>{}{}</msubsup><mrow><mo>(</mo>{}<mo>)</mo></mrow>",
}


def typeset(text: str) -> Markup:
    """Return one of the paper's equations in MathML."""
    return mathml.typeset(text, MARKUP, CALLS)
