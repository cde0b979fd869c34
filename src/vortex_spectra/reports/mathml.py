"""Typeset equations in MathML, which a browser shows without scripts or a network.

This is the one writer for the paper's equations, for our statement of a study's model and for a
user's formulas. `functions/notation.py` parses the text. Every name and number is escaped.
"""

import ast
import re
from collections.abc import Mapping
from html import escape
from types import UnionType

from markupsafe import Markup

from vortex_spectra.functions.notation import relations, syntax_tree

LETTER_NAMES = """alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho
sigma tau upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega varepsilon
varphi hbar ell inf"""
#: The letters and signs that a user types by their names.
LETTERS = dict(zip(LETTER_NAMES.split(), "αβγδεζηθικλμνξπρστυϕχψωΓΔΘΛΞΠΣΦΨΩεφℏℓ∞", strict=True))
#: The functions that are printed under another name, written as for `symbol`.
FUNCTION_SYMBOLS = {
    "log": "ln",
    "log10": "log_10",
    "sign": "sgn",
    "minimum": "min",
    "maximum": "max",
    "gamma": "Γ",
    **{f"{letter}{order}": f"{letter.upper()}_{order}" for letter in "jik" for order in "01"},
}
#: The calls that are not printed as f(x). Each {} is an argument.
CALLS = {
    "d": "<mi>d</mi>{}",
    "sqrt": "<msqrt>{}</msqrt>",
    "limit": '<munder><mo movablelimits="false" lspace="0" rspace="0.2em">lim</mo>'
    "<mrow>{1}<mo>→</mo>{2}</mrow></munder>{0}",
    "sum": '<munder><mo lspace="0">∑</mo>{1}</munder>{0}',
    "column": "<mo>(</mo><mtable><mtr><mtd>{}</mtd></mtr>"
    "<mtr><mtd>{}</mtd></mtr></mtable><mo>)</mo>",
    "matrix": '<mo>(</mo><mtable displaystyle="true"><mtr><mtd>{}</mtd><mtd>{}</mtd></mtr>'
    "<mtr><mtd>{}</mtd><mtd>{}</mtd></mtr></mtable><mo>)</mo>",
}
#: The calls that are printed as a sign after their argument.
SUFFIXES = {"prime": "′", "factorial": "!"}
#: The calls that are printed as a superscript on their argument.
SUPERSCRIPTS = {"conj": "*", "dagger": "†", "transpose": "⊤"}
#: A whole positive power of these stands on the function's name, as in sin²(x).
POWER_ON_NAME = ("sin", "cos", "tan", "sinh", "cosh", "tanh", "sech", "coth")
COMPARISONS = {ast.Lt: "<", ast.LtE: "≤", ast.Gt: ">", ast.GtE: "≥", ast.Eq: "=", ast.NotEq: "≠"}
CASES = (
    '<mo>{{</mo><mtable class="cases"><mtr><mtd>{}</mtd><mtd><mtext>if&#160;</mtext>{}</mtd></mtr>'
    "<mtr><mtd>{}</mtd><mtd><mtext>otherwise</mtext></mtd></mtr></mtable>"
)
#: The opening tag of a sign in front of an operand.
PREFIX = '<mo form="prefix">'
THIN_SPACE = '<mspace width="0.12em"></mspace>'
WORD_SPACE = '<mspace width="0.25em"></mspace>'
#: Browsers do not break a <math> element. So an equation is cut into several, at this mark.
BREAK = "<wbr>"
#: A bracket with more names and numbers than this may break too, or it would not fit a phone.
LONGEST_UNBROKEN = 10
#: A numerator of this length, over a denominator of at most `SHORT`, follows the fraction 1/x.
LONGEST_NUMERATOR = 15
#: So few names and numbers are not left alone on a line.
SHORT = 3
#: The brackets of a broken row cannot stretch to its content. This height holds a fraction.
TALL_BRACKET = ' minsize="2.2em" maxsize="2.2em"'


def symbol(notation: str) -> str:
    """Return the MathML of a symbol such as E_n^cone. A space separates several symbols.

    A tilde in front of a symbol is set above its letter.
    """
    parts = []
    for word in notation.split():
        rest, _, above = word.partition("^")
        base, _, below = rest.partition("_")
        letter = _token(base.removeprefix("~"))
        if base.startswith("~"):
            letter = f'<mover accent="true">{letter}<mo stretchy="false">~</mo></mover>'
        scripts = "".join(_token(script) for script in (below, above) if script)
        tag = "msubsup" if below and above else "msub" if below else "msup"
        parts.append(f"<{tag}>{letter}{scripts}</{tag}>" if scripts else letter)
    return "".join(parts)


def notation_of(name: str) -> str:
    """Return the symbol for which a typed name stands: α for alpha, and V_0 for V0."""
    base, _, below = name.partition("_")
    if not base or name.endswith("_"):
        return name.replace("_", "‗")
    numbered = re.fullmatch(r"(\D+)(\d+)", base)
    if numbered and not below:
        base, below = numbered.groups()
    indices = [LETTERS.get(index, index) for index in below.split("_") if index]
    return "_".join([LETTERS.get(base, base), ",".join(indices)]).removesuffix("_")


def _token(text: str) -> str:
    """Return the MathML element of one number or identifier."""
    tag = "mn" if re.fullmatch(r"−?[0-9./]+", text) else "mi"
    return f"<{tag}>{escape(text)}</{tag}>"


def typeset(
    text: str,
    symbols: Mapping[str, str] | None = None,
    calls: Mapping[str, str] | None = None,
    inline: bool = False,
) -> Markup:
    """Return an equation or a formula as <math> elements, between which a line may break.

    Args:
        text: A formula, or relations such as "a = b; c → d".
        symbols: The MathML of names. Any other name is printed as `notation_of` has it.
        calls: Further entries for `CALLS`.
        inline: Whether it stands within a sentence, where a fraction is written with a slash.
    """
    writer = _Writer(symbols or {}, CALLS | dict(calls or {}), inline)
    try:
        markup = f'<mo>,</mo><mspace width="1em"></mspace>{BREAK}'.join(
            writer.relation(*relation) for relation in relations(text)
        )
    except RecursionError:
        # A formula may chain several hundred divisions.
        return Markup("<code>{}</code>").format(text)
    opening = "<math>" if inline else '<math displaystyle="true">'
    return Markup(BREAK.join(f"{opening}{piece}</math>" for piece in markup.split(BREAK)))


def _operator(sign: str) -> str:
    return f'<mo form="infix">{escape(sign)}</mo>'


def _row(markup: str) -> str:
    """Group some MathML into one element, inside which no line can break."""
    return f"<mrow>{markup.replace(BREAK, '')}</mrow>"


def _length(markup: str) -> int:
    """Count the names and numbers in some MathML."""
    return len(re.findall("<m[in]>", markup))


def _bracketed(markup: str, opening: str = "(", closing: str = ")") -> str:
    """Put brackets around some MathML. They stretch only if it is tall, as a fraction is."""
    may_break = BREAK in markup and _length(markup) > LONGEST_UNBROKEN
    is_tall = re.search("<mfrac>|<mtable|<munder>|∫", markup)
    # Chromium gives a bracket that may stretch the width of its largest size.
    size = ' stretchy="false"'
    if is_tall:
        size = TALL_BRACKET if may_break else ""
    fenced = f'<mo form="prefix" fence="true"{size}>{opening}</mo>{markup}'
    fenced += f'<mo form="postfix" fence="true"{size}>{closing}</mo>'
    return fenced if may_break else _row(fenced)


def _times(factor: str) -> str:
    """Return a factor as it follows another. Without a dot, 2*3 would read as 23."""
    if re.match("(<mrow>|<mfrac>|<msup>)*<mn>", factor):
        return f"<mo>⋅</mo>{factor}"
    starts_with_word = re.match(r"(<mrow>|<msup>)*<mi>\w\w", factor)
    return (WORD_SPACE if starts_with_word else THIN_SPACE) + factor


def _is_operation(node: ast.expr, operators: type | UnionType) -> bool:
    return isinstance(node, ast.BinOp) and isinstance(node.op, operators)


def _is_sum(node: ast.expr) -> bool:
    return _is_operation(node, ast.Add | ast.Sub)


def _is_condition(node: ast.expr) -> bool:
    return isinstance(node, ast.Compare | ast.BoolOp)


def _expanded(node: ast.expr) -> ast.expr:
    """Rewrite what only programs write, such as expm1(x) or 1e-3, as a paper would print it."""
    match node:
        case ast.Call(ast.Name("expm1"), [x]):
            return ast.BinOp(ast.Call(ast.Name("exp"), [x], []), ast.Sub(), syntax_tree("1"))
        case ast.Call(ast.Name("log1p"), [x]):
            return ast.Call(ast.Name("log"), [ast.BinOp(syntax_tree("1"), ast.Add(), x)], [])
        case ast.Constant(kind=str(text)) if "e" in text.lower():
            mantissa, _, exponent = text.lower().partition("e")
            power = f"10^{int(exponent)}"
            return syntax_tree(power if mantissa == "1" else f"{mantissa}*{power}")
    return node


class _Writer:
    """Turns syntax trees into MathML. Brackets follow from the tree, and not from the text."""

    def __init__(self, symbols: Mapping[str, str], calls: Mapping[str, str], inline: bool) -> None:
        self.symbols, self.calls, self.inline = symbols, calls, inline

    def relation(self, sides: list[ast.expr], signs: list[str]) -> str:
        """Write a chain such as a = b → c, with a possible line break before each sign."""
        # Only a definition such as W = (r < 2) takes a condition for its value of 0 or 1.
        is_definition = signs == ["="] and isinstance(sides[0], ast.Name)
        markup, *others = (
            self.condition(side) if _is_condition(side) and not is_definition else self.value(side)
            for side in sides
        )
        for sign, side in zip(signs, others, strict=True):
            markup += (BREAK if _length(markup) > SHORT else "") + _operator(sign) + side
        return markup

    def condition(self, node: ast.expr) -> str:
        """Write a comparison, or several that are joined. A product says "and", a sum "or"."""
        match node:
            case ast.Compare(first, comparisons, others):
                return self.value(first) + "".join(
                    BREAK + _operator(COMPARISONS[type(comparison)]) + self.value(other)
                    for comparison, other in zip(comparisons, others, strict=True)
                )
            case ast.BoolOp(connective, terms):
                word = "and" if isinstance(connective, ast.And) else "or"
            case ast.BinOp(left, operator, right):
                word, terms = "and" if isinstance(operator, ast.Mult) else "or", [left, right]
        parts = [
            self.condition(x) if isinstance(x, ast.Compare) else _bracketed(self.condition(x))
            for x in terms
        ]
        return f"{BREAK}<mtext>&#160;{word}&#160;</mtext>".join(parts)

    def value(self, node: ast.expr) -> str:
        """Write any node, with no brackets around it. A condition is written as 1 or 0."""
        node = _expanded(node)
        match node:
            case ast.Constant(kind=digits):
                return f"<mn>{digits}</mn>"
            case ast.Name(name):
                return _row(self.symbols.get(name) or symbol(notation_of(name)))
            case ast.UnaryOp(sign, operand):
                prefix = "−" if isinstance(sign, ast.USub) else "+"
                return f"{PREFIX}{prefix}</mo>{self._operand(operand)}"
            case ast.BinOp(left, ast.Add() | ast.Sub() as operator, right):
                infix = _operator("+" if isinstance(operator, ast.Add) else "−")
                return self.value(left) + BREAK + infix + self._operand(right)
            case ast.BinOp(left, ast.Mult(), right):
                return self._product(left, right)
            case ast.BinOp(left, ast.Div(), right):
                return self._fraction(left, right)
            case ast.BinOp(left, ast.Pow(), right):
                return self._power(left, right)
            case ast.Call(function, arguments):
                return self._call(function, arguments)
        return _row(CASES.format("<mn>1</mn>", _row(self.condition(node)), "<mn>0</mn>"))

    def _factor(self, node: ast.expr) -> str:
        """Write a node as it must stand in a product."""
        is_cases = _is_condition(node) or _called(node) == "where"
        markup = self.value(node)
        return _bracketed(markup) if is_cases or _is_sum(_expanded(node)) else markup

    def _operand(self, node: ast.expr) -> str:
        """Write a node as it must stand after an operator, where it cannot start with a sign."""
        markup = self._factor(node)
        return _bracketed(markup) if markup.startswith(PREFIX) else markup

    def _base(self, node: ast.expr) -> str:
        """Write a node as it must stand under a superscript or before a suffix."""
        node = _expanded(node)
        markup = self.value(node)
        is_closed_call = _called(node) in ("abs", "prime", *self.calls)
        is_simple = is_closed_call or isinstance(node, ast.Name | ast.Constant)
        has_superscript = isinstance(node, ast.Name) and re.search("<msup>|<msubsup>", markup)
        return _row(markup if is_simple and not has_superscript else _bracketed(markup))

    def _product(self, left: ast.expr, right: ast.expr) -> str:
        first, second = self._factor(left), self._operand(right)
        if self.inline and _is_operation(left, ast.Div):
            first = _bracketed(first)
        return first + _times(second)

    def _fraction(self, numerator: ast.expr, denominator: ast.expr) -> str:
        """Write a quotient: with a slash in a sentence, and otherwise stacked, behind its sign."""
        if self.inline:
            is_product = _is_operation(_expanded(denominator), ast.Mult | ast.Div)
            below = (
                _bracketed(self.value(denominator)) if is_product else self._operand(denominator)
            )
            return f'{self._factor(numerator)}<mo lspace="0" rspace="0">/</mo>{below}'
        above, below = self.value(numerator), _row(self.value(denominator))
        minus = f"{PREFIX}−</mo>"
        sign = minus if above.startswith(minus) and not _is_sum(numerator) else ""
        if _length(above) > LONGEST_NUMERATOR and _length(below) <= SHORT:
            # Beside the fraction it keeps its full size, and may break.
            factor = self._factor(numerator).removeprefix(sign)
            return f"{sign}<mfrac><mn>1</mn>{below}</mfrac>{_times(factor)}"
        return f"{sign}<mfrac>{_row(above.removeprefix(sign))}{below}</mfrac>"

    def _power(self, base: ast.expr, exponent: ast.expr) -> str:
        above = _row(self.value(exponent))
        is_whole = isinstance(exponent, ast.Constant) and isinstance(exponent.value, int)
        if is_whole and isinstance(base, ast.Call) and _called(base) in POWER_ON_NAME:
            argument = _bracketed(_row(self.value(base.args[0])))
            return _row(f"<msup><mi>{_called(base)}</mi>{above}</msup>{argument}")
        if _is_sum(base) and BREAK in (bracket := self._factor(base)):
            # The exponent of a bracket that may break stands on its closing half.
            content, tag, closing = bracket.rpartition("<mo ")
            # Chromium stretches it only in a row with something else, here an empty name.
            return f"{content}<msup><mrow><mi></mi>{tag}{closing}</mrow>{above}</msup>"
        return f"<msup>{self._base(base)}{above}</msup>"

    def _call(self, function: ast.expr, arguments: list[ast.expr]) -> str:
        """Write a call in its customary notation, such as |x|, n! or ∫, or else as f(x)."""
        name = function.id if isinstance(function, ast.Name) else ""
        if name == "where":
            condition, chosen, other = arguments
            parts = self.value(chosen), self.condition(condition), self.value(other)
            return _row(CASES.format(*map(_row, parts)))
        if name in SUFFIXES:
            suffix = f'<mo lspace="0.05em" rspace="0">{SUFFIXES[name]}</mo>'
            return _row(self._base(arguments[0]) + suffix)
        if name in SUPERSCRIPTS:
            return f"<msup>{self._base(arguments[0])}<mo>{SUPERSCRIPTS[name]}</mo></msup>"
        rows = [_row(self.value(argument)) for argument in arguments]
        if name == "abs":
            return _bracketed(rows[0], "|", "|")
        if name in self.calls:
            return _row(self.calls[name].format(*rows))
        if name == "integral":
            integrand, *limits = rows
            sign = f"<msubsup><mo>∫</mo>{''.join(limits)}</msubsup>" if limits else "<mo>∫</mo>"
            return _row(sign + integrand)
        head = symbol(FUNCTION_SYMBOLS[name]) if name in FUNCTION_SYMBOLS else self.value(function)
        return _row(head + _bracketed("<mo>,</mo>".join(rows)))


def _called(node: ast.expr) -> str:
    """Return the name of the function that a node calls, or "" for any other node."""
    match node:
        case ast.Call(ast.Name(name)):
            return name
    return ""
