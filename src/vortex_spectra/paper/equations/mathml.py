"""Typeset a printed equation in MathML, which a browser shows without scripts or a network."""

import ast
from html import escape

from vortex_spectra.paper.equations.notation import relations

#: The names that are not printed as they are spelt, as base, subscript and superscript. A space
#: parts two symbols. In any other name an underscore starts a subscript.
SYMBOLS = {
    **{f"e{x}": f"ϑ||{x}" for x in "0123ab"},
    **{f"γ{x}": f"γ||{x}" for x in "0123ab"},
    **{f"σ{x}": f"σ|{x}" for x in "123"},
    **{f"ω{x}1": f"ω|1|{x}" for x in "023"},
    **{f"d{x}": f"d {x}" for x in "strφz"},
    **{f"d_{x}": f"∂|{x}" for x in "trφz"},
    **{f"phi_{x}{k}": f"ϕ|{k}|({x})" for x in "UV" for k in "ij"},
    **{"phi": "ϕ", "phi_n": "ϕ|n|(α)", "ell": "ℓ", "d4x": "d||4 x", "I_2": "𝟙|2", "β_D": "β|D"},
    **{"ω_upper_ab": "ω|b|a", "ω_abmu": "ω|abμ", "Γ_mu": "Γ|μ", "χ_minus_s": "χ|−s"},
    **{"γΓ": "γ||μ Γ|μ", "γnabla": "γ||μ ∇|μ", "ε_plus": "ϵ|+", "ε_minus": "ϵ|−"},
    **{"H_matrix": "𝑯", "W_matrix": "𝑾", "c_vector": "𝒄", "Match_U": "ℳ|U", "E_script": "ℰ"},
    **{"Lag_m": "ℒ|m", "Lag_vortex": "ℒ|vortex", "F_squared": "F|μν F||μν", "N_bar": "N̄"},
    **{"T_φφ": "T|φ|φ", "T_rr": "T|r|r", "r_half": "r|1/2"},
}
#: Whole pieces of MathML, for the names and calls that need more than that. Each {} is an argument.
PIECES = {
    "d_dr": "<mfrac><mi>d</mi><mrow><mi>d</mi><mi>r</mi></mrow></mfrac>",
    "DΦ_squared": "<msup><mrow><mo>|</mo><msub><mi>D</mi><mi>μ</mi></msub><mi>Φ</mi><mo>|</mo>"
    "</mrow><mn>2</mn></msup>",
    "prime": '{}<mo lspace="0.05em" rspace="0">′</mo>',
    "d": "<mi>d</mi>{}",
    "sqrt": "<msqrt>{}</msqrt>",
    "abs": "<mo>|</mo>{}<mo>|</mo>",
    "norm": "<mo>‖</mo>{}<mo>‖</mo>",
    "factorial": "{}<mo>!</mo>",
    "order": "<mi>𝒪</mi><mo>(</mo>{}<mo>)</mo>",
    "wedge": "{}<mo>∧</mo>{}",
    "commutator": "<mo>[</mo>{}<mo>,</mo>{}<mo>]</mo>",
    "boundary": "<msubsup><mrow><mo>[</mo>{}<mo>]</mo></mrow><mn>0</mn><mi>∞</mi></msubsup>",
    "laguerre": "<msubsup><mi>L</mi>{}{}</msubsup><mrow><mo>(</mo>{}<mo>)</mo></mrow>",
    "column": "<mo>(</mo><mtable><mtr><mtd>{}</mtd></mtr>"
    "<mtr><mtd>{}</mtd></mtr></mtable><mo>)</mo>",
    "matrix": "<mo>(</mo><mtable><mtr><mtd>{}</mtd><mtd>{}</mtd></mtr>"
    "<mtr><mtd>{}</mtd><mtd>{}</mtd></mtr></mtable><mo>)</mo>",
}
SUPERSCRIPTS = {"conj": "*", "dagger": "†", "transpose": "⊤"}
THIN_SPACE = '<mspace width="0.12em"></mspace>'


def mathml(text: str) -> str:
    """Return a <math> element for each term, so that a long equation can break between them."""
    pieces: list[str] = []
    for relation in relations(text):
        if pieces:
            pieces[-1] += '<mo>,</mo><mspace width="1em"></mspace>'
        for sign, side in zip(["", *relation.signs], relation.sides, strict=True):
            first, *others = _terms(side)
            pieces += [_operator(sign) + first if sign else first, *others]
    return "<wbr>".join(f'<math displaystyle="true">{piece}</math>' for piece in pieces)


def _operator(sign: str) -> str:
    return f'<mo form="infix">{escape(sign)}</mo>'


def _is_sum(node: ast.expr) -> bool:
    return isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add | ast.Sub)


def _terms(node: ast.expr) -> list[str]:
    if not (isinstance(node, ast.BinOp) and _is_sum(node)):
        return [_row(node)]
    sign = "+" if isinstance(node.op, ast.Add) else "−"
    return [*_terms(node.left), _operator(sign) + _factor(node.right)]


def _bracketed(row: str) -> str:
    return f"<mrow><mo>(</mo>{row}<mo>)</mo></mrow>"


def _factor(node: ast.expr) -> str:
    return _bracketed(_row(node)) if _is_sum(node) else _row(node)


def _base(node: ast.expr) -> str:
    """Return the node as it must stand under a superscript."""
    return _bracketed(_row(node)) if isinstance(node, ast.BinOp) else _row(node)


def _row(node: ast.expr) -> str:
    return f"<mrow>{_markup(node)}</mrow>"


def _markup(node: ast.expr) -> str:
    match node:
        case ast.Constant(value):
            return f"<mn>{value!r}</mn>"
        case ast.Name(name):
            return PIECES.get(name) or _name(name)
        case ast.UnaryOp(ast.USub(), operand):
            return f"<mo>−</mo>{_factor(operand)}"
        case ast.BinOp(left, ast.Mult(), right):
            return _factor(left) + THIN_SPACE + _factor(right)
        case ast.BinOp(left, ast.Div(), right):
            above = _markup(left)
            if above.startswith("<mo>−</mo>") and not _is_sum(left):
                above = above.removeprefix("<mo>−</mo>")
                return f"<mo>−</mo><mfrac><mrow>{above}</mrow>{_row(right)}</mfrac>"
            return f"<mfrac>{_row(left)}{_row(right)}</mfrac>"
        case ast.BinOp(ast.Call(ast.Name("sin" | "cos" | "tanh" as name), [x]), ast.Pow(), power):
            return f"<msup><mi>{name}</mi>{_row(power)}</msup>{_bracketed(_row(x))}"
        case ast.BinOp(left, ast.Pow(), right):
            return f"<msup>{_base(left)}{_row(right)}</msup>"
        case ast.BinOp() if _is_sum(node):
            return "".join(_terms(node))
        case ast.Call(function, arguments):
            return _call(function, arguments)
    raise ValueError(f"{ast.unparse(node)} is not in the notation of the printed equations.")


def _call(function: ast.expr, arguments: list[ast.expr]) -> str:
    name, rows = getattr(function, "id", ""), [_row(x) for x in arguments]
    if name in PIECES:
        return PIECES[name].format(*rows)
    if name in SUPERSCRIPTS:
        return f"<msup>{_base(arguments[0])}<mo>{SUPERSCRIPTS[name]}</mo></msup>"
    if name == "integral":
        integrand, *limits = rows
        sign = f"<msubsup><mo>∫</mo>{''.join(limits)}</msubsup>" if limits else "<mo>∫</mo>"
        return sign + integrand
    return _row(function) + _bracketed("<mo>,</mo>".join(rows))


def _name(name: str) -> str:
    parts = []
    for symbol in SYMBOLS.get(name, name.replace("_", "|")).split():
        base, below, above = [*symbol.split("|"), "", ""][:3]
        scripts = "".join(f"<mi>{x}</mi>" for x in (below, above) if x)
        tag = "msubsup" if below and above else "msub" if below else "msup" if above else "mrow"
        parts.append(f"<{tag}><mi>{base}</mi>{scripts}</{tag}>")
    return "".join(parts)
