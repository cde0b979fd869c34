"""Parse a user's formula into a vectorised function. The text is never run as Python.

The text is cut into numbers, names and operators. Each number and name is replaced by a
placeholder, so that `lambda` is a name like any other, and Python's parser orders the operators.
Only the nodes that `language.py` lists are then turned into steps, which it evaluates.
"""

import ast
import re
import unicodedata
import warnings
from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple, NoReturn

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import InputError
from vortex_spectra.functions.language import (
    ARITHMETIC,
    COMPARISONS,
    CONNECTIVES,
    CONSTANTS,
    FUNCTIONS,
    PRIME,
    UNRESERVED,
    Operation,
    Step,
    differentiate_steps,
    evaluate_steps,
)
from vortex_spectra.inputs import checks
from vortex_spectra.inputs.checks import TYPESET_MINUS, ascii_minus, brief
from vortex_spectra.inputs.hints import spell_greek, unknown
from vortex_spectra.inputs.limits import MAX_FORMULA, MAX_FORMULA_DEPTH

NAME = r"[^\W\d]\w*"
NUMBER = rf"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+{TYPESET_MINUS}]?[0-9]+)?"
SIGN = rf"\*\*|[<>=!]=|[-+*/^(),<>&|{TYPESET_MINUS}]"
TOKEN = re.compile(rf"(?P<number>{NUMBER})|(?P<name>{NAME})|(?P<sign>{SIGN})|(?P<other>\S)")
#: The operators that Python spells differently, or that look like names.
SPELLINGS = {"^": "**", "&": "and", "|": "or", "and": "and", "or": "or"}
SPELLINGS |= dict.fromkeys(TYPESET_MINUS, "-")
#: The characters that an editor or a PDF puts for primes.
PRIME_SPELLINGS = str.maketrans({"′": "'", "’": "'", "″": "''", "”": "''", '"': "''"})
#: Each token is padded to this width in the text that Python parses, so a column gives its index.
WIDTH = 8
#: The two sides of a jump are read this far from it, relatively.
BESIDE = 1e-12


class Token(NamedTuple):
    """A piece of a formula, and its position in the text."""

    #: "number", "name", "sign" or "other", as in `TOKEN`.
    kind: str
    text: str
    position: int


def tokenize(text: str) -> list[Token]:
    """Cut a formula into tokens. The words "and" and "or" count as signs."""
    return [
        Token("sign" if match[0] in SPELLINGS else str(match.lastgroup), match[0], match.start())
        for match in TOKEN.finditer(text)
    ]


def python_tree(tokens: Sequence[Token]) -> ast.Expression:
    """Let Python's parser order the operators of a formula.

    Each number and name becomes an `ast.Name`, whose token has the index `col_offset // WIDTH`. A
    prime becomes an `ast.Attribute`, which binds just as a prime does.
    """
    words = [
        ".prime" if text == "'" else SPELLINGS.get(text, text) if kind == "sign" else "x"
        for kind, text, _ in tokens
    ]
    with warnings.catch_warnings(action="ignore"):
        return ast.parse("".join(word.ljust(WIDTH) for word in words), mode="eval")


def names_in(text: str) -> set[str]:
    """Return the names of the variables and parameters in a formula."""
    names = {x["name"] for x in TOKEN.finditer(text) if x["name"] and not _is_function(x)}
    return names - {*CONSTANTS, *SPELLINGS}


def _is_function(token: re.Match[str]) -> bool:
    """Tell whether a token names a function. An unreserved name does so only before a bracket."""
    if token[0] in UNRESERVED:
        return token.string[token.end() :].lstrip().startswith("(")
    return token[0] in FUNCTIONS


def spelling_hint(name: str, known: Collection[str]) -> str:
    """Return how to type a name that has a superscript or a Greek letter, or "" for any other."""
    power = re.fullmatch("(.+?)([⁰¹²³⁴⁵⁶⁷⁸⁹]+)", name)
    if power:
        return f". Write a power as {power[1]}^{unicodedata.normalize('NFKC', power[2])}"
    return f". Write {name} as {spell_greek(name)}" if spell_greek(name) in known else ""


class Formula:
    """A parsed formula, which is called with an array for each variable.

    Attributes:
        steps: Its compiled form, which `language.py` evaluates.
        values: The value of each constant and parameter.
        is_condition: Whether the whole formula is a comparison, or several that are joined.
    """

    def __init__(
        self,
        name: str,
        text: str,
        parameters: Mapping[str, float],
        variables: Sequence[str] = ("r",),
    ) -> None:
        """Compile the text.

        Args:
            name: The argument that it was given as, for messages.
            text: The formula.
            parameters: The value of each named number. The formula must use them all.
            variables: The names of the arguments of a call, in their order.

        Raises:
            InputError: The text is no valid formula in these names.
        """
        self.text, self.variables = text, variables
        self._arguments = name, text, dict(parameters), variables
        self.values = {key: np.float64(x) for key, x in (CONSTANTS | dict(parameters)).items()}
        compiler = Compiler(name, text, [*variables, *parameters])
        self.steps, self._switches = compiler.compile(), compiler.switches
        self.is_condition = len(self.steps) - 1 in compiler.conditions
        for key in parameters:
            require_parameter_name(name, key, variables)
            if key not in names_in(text):
                raise InputError(
                    f"{name} has the parameter {key}, which {brief(text)} does not use."
                )

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle the text, and compile it anew, as the operations cannot be pickled."""
        return Formula, self._arguments

    def __call__(self, *arrays: Any) -> Any:
        """Evaluate it. An imaginary part is a complex step, and is carried to first order."""
        arguments = dict(zip(self.variables, map(np.asarray, arrays), strict=True))
        real_parts = {name: array.real for name, array in arguments.items()}
        with np.errstate(all="ignore"):
            values = evaluate_steps(self.steps, self.values | real_parts)
            # A constant formula takes the shape of its arguments too.
            result = values[-1] + np.zeros(np.shape(arrays[0]))
            if any(map(np.iscomplexobj, arrays)):
                imaginary_parts = {name: array.imag for name, array in arguments.items()}
                result = np.array(result, complex)
                result.imag = differentiate_steps(self.steps, values, imaginary_parts)[-1]
        return result

    def derivative(self, name: str, r: Any) -> Any:
        """Return the derivative of a formula in r by one of its parameters, away from its jumps."""
        with np.errstate(all="ignore"):
            values = evaluate_steps(self.steps, self.values | {"r": np.asarray(r)})
            return differentiate_steps(self.steps, values, {name: 1.0})[-1] + np.zeros(np.shape(r))

    def moving_jumps(self, name: str, radii: Array) -> Array:
        """Return the factor of δ(r - radius) in the derivative by a parameter, for each radius.

        A jump by Δf lies where the two sides of a comparison have the difference g = 0. It moves at
        the speed -(∂g/∂name)/(∂g/∂r), and the factor is -Δf times that. It is NaN where two jumps
        coincide and move apart.
        """
        # The arrays are as [just inside or just outside, radius].
        offsets = BESIDE * np.array([[-1], [1]])
        sides = radii * (1 + offsets)
        with np.errstate(all="ignore"):
            values = evaluate_steps(self.steps, self.values | {"r": sides})
            slowest, fastest = self._jump_speeds(name, values, sides.shape)
            inside, outside = np.broadcast_to(values[-1], sides.shape)
            height = inside - outside
            move_together = np.isclose(slowest, fastest, rtol=1e-9, atol=0)
            factors = np.where(move_together, height * fastest, np.nan)
        is_at_rest = np.isnan(fastest) | ((slowest == 0) & (fastest == 0))
        # A true jump is as high from farther away. A kink, or the end of a square root, is not.
        far_inside, far_outside = self(radii * (1 + 100 * offsets))
        is_jump = np.isclose(far_inside - far_outside, height, rtol=0.1, atol=0)
        moving = np.flatnonzero(is_jump & ~is_at_rest)
        # Several of the radii may stand for one jump, which must count once.
        moving = moving[np.diff(radii[moving], prepend=0) > 3 * BESIDE * radii[moving]]
        return np.where(np.isin(np.arange(len(radii)), moving), factors, 0.0)

    def _jump_speeds(
        self, name: str, values: list[Any], shape: tuple[int, ...]
    ) -> tuple[Array, Array]:
        """Return the least and the greatest dr/d(name) of the comparisons that switch at each r.

        `values` are those of the steps, in this `shape`: [inside or outside, radius]. The speeds
        are NaN where no comparison switches.
        """
        by_name = differentiate_steps(self.steps, values, {name: 1.0})
        by_r = differentiate_steps(self.steps, values, {"r": 1.0})
        speeds = [np.full(shape[1], np.nan)]
        for switch in self._switches:
            g, dg_dname, dg_dr = (
                np.broadcast_to(x[switch], shape) for x in (values, by_name, by_r)
            )
            speeds.append(np.where(g[0] * g[1] < 0, -dg_dname[0] / dg_dr[0], np.nan))
        return np.fmin.reduce(speeds), np.fmax.reduce(speeds)


def number_from(text: str) -> float:
    """Read a decimal, a fraction, or a formula without variables.

    A formula must name a constant or a function. Otherwise the range 1-5 would be read as -4.
    """
    try:
        return checks.from_text(text)
    except InputError:
        has_a_name = any(token["name"] for token in TOKEN.finditer(text))
        if names_in(text) or not has_a_name:
            raise
    return checks.finite(text, float(Formula("a number", text, {})(0.0)))


def require_parameter_name(name: str, key: object, variables: Collection[str] = ("r",)) -> None:
    """Refuse a key that cannot name a parameter of a formula."""
    if not (isinstance(key, str) and re.fullmatch(NAME, key)):
        raise InputError(
            f"{name} has the {unknown('key', key, ['formula', 'the names in it'])}. "
            "In YAML, put a formula in quotes."
        )
    if key in variables or not names_in(key):
        raise InputError(
            f"{key} cannot name a parameter of {name}, as a formula has its own {key}."
        )


class Compiler:
    """Turns the text of a formula into steps, or refuses it with the place of its fault.

    Each method that takes a node appends that node's steps, and returns the index of the last. An
    argument `index` is that of a token, and serves to say where a fault lies.

    Args:
        name: The argument that the text was given as, for messages.
        text: The formula.
        known: The names of its variables and parameters.
        with_primes: Whether a name or a bracket may carry primes, each of which becomes a `PRIME`.
    """

    def __init__(self, name: str, text: str, known: list[str], with_primes: bool = False) -> None:
        self.name, self.text, self.known, self.with_primes = name, text, known, with_primes
        if len(text) > MAX_FORMULA:
            raise InputError(f"{name} is longer than the limit of {MAX_FORMULA:,} characters.")
        self.tokens = tokenize(text)
        self.steps: list[Step] = []
        #: The steps that are conditions.
        self.conditions: set[int] = set()
        #: The value of each step that is made of numbers alone.
        self.numbers: dict[int, Any] = {}
        #: The steps at whose zeros the formula may jump.
        self.switches: list[int] = []

    def compile(self) -> list[Step]:
        """Return the steps of the whole formula. The last is its result."""
        self._check_neighbours()
        try:
            tree = python_tree(self.tokens)
        except SyntaxError as error:
            index = (error.offset - 1) // WIDTH if error.offset else len(self.tokens)
            if "')'" in error.msg or "'('" in error.msg:
                self._refuse(index, "has a bracket without a partner")
            self._refuse(index, "is incomplete, or is no arithmetic")
        except (RecursionError, MemoryError):
            self._refuse(0, f"nests deeper than the limit of {MAX_FORMULA_DEPTH}")
        self._node(tree.body, 0)
        return self.steps

    def _check_neighbours(self) -> None:
        """Catch the slips that Python's parser would misname, such as 2r, |x| or np.exp."""
        for i, token in enumerate(self.tokens):
            before = self.tokens[i - 1] if i else Token("sign", "", 0)
            may_carry_prime = before.kind == "name" or before.text in (")", "'")
            if token.text == "'" and self.with_primes and may_carry_prime:
                continue
            if token.text == ".":
                hint = ". Write a function without a prefix, as in exp(r)"
                self._refuse(i, "has the stray character '.'", hint)
            if token.kind == "other":
                self._refuse(i, f"has the stray character {token.text!r}")
            if token.text == "|" and before.kind == "sign" and before.text != ")":
                self._refuse(i, "has a bar in place of a value", ". Write |x| as abs(x)")

            is_function = before.text in FUNCTIONS and before.text not in self.known
            follows_value = before.text == ")" or (before.kind != "sign" and not is_function)
            # An unknown name before a bracket is reported later, as an unknown function.
            may_be_call = before.kind == "name" and before.text not in (*self.known, *CONSTANTS)
            starts_value = token.kind != "sign" or (token.text == "(" and not may_be_call)
            if follows_value and starts_value:
                hint = f". For a product write {before.text}*{token.text}"
                self._refuse(i, "lacks an operator", hint)

    def _node(self, node: ast.expr, depth: int) -> int:
        """Compile any node, which lies `depth` levels inside the formula."""
        index = node.col_offset // WIDTH
        if depth > MAX_FORMULA_DEPTH:
            self._refuse(index, f"nests deeper than the limit of {MAX_FORMULA_DEPTH}")
        match node:
            case ast.Name():
                return self._leaf(index)
            case ast.BinOp(op=operator) if type(operator) in ARITHMETIC:
                return self._arithmetic(node, depth)
            case ast.UnaryOp(sign, operand):
                return self._add(ARITHMETIC[type(sign)], [self._node(operand, depth + 1)], index)
            case ast.Attribute(operand):
                return self._add(PRIME, [self._node(operand, depth + 1)], index)
            case ast.BoolOp(connective, terms):
                parts = [self._condition(term, depth) for term in terms]
                return self._joined(CONNECTIVES[type(connective)], parts, index)
            case ast.Compare():
                return self._comparison(node, depth)
            case ast.Call(ast.Name(), arguments, []):
                return self._call(index, arguments, depth)
        return self._refuse(index, "is no arithmetic")

    def _leaf(self, index: int) -> int:
        """Compile a number or a name."""
        kind, text, _ = self.tokens[index]
        if kind == "number":
            number = np.float64(ascii_minus(text))
            self.steps.append(Step(number))
            self._note_number(number, index)
        elif text in FUNCTIONS and text not in UNRESERVED:
            self._refuse(index, f"has the function {text} without its brackets")
        elif text in (*self.known, *CONSTANTS):
            self.steps.append(Step(text))
        else:
            hint = f". The names are {', '.join([*self.known, 'pi'])}: a parameter needs a value"
            hint = spelling_hint(text, self.known) or hint
            self._refuse(index, f"has the unknown name {text!r}", hint)
        return len(self.steps) - 1

    def _arithmetic(self, node: ast.BinOp, depth: int) -> int:
        """Compile a chain of operators in a loop, since a long sum is too deep for a recursion."""
        chain = [node]
        while isinstance(chain[-1].left, ast.BinOp) and type(chain[-1].left.op) in ARITHMETIC:
            chain.append(chain[-1].left)
        result = self._node(chain[-1].left, depth + 1)
        for link in reversed(chain):
            parts = [result, self._node(link.right, depth + 1)]
            result = self._operation(link.op, parts, link.col_offset // WIDTH)
            # A product of conditions says "and", and a sum says "or".
            if isinstance(link.op, ast.Mult | ast.Add) and self.conditions.issuperset(parts):
                self.conditions.add(result)
        return result

    def _operation(self, operator: ast.operator, parts: list[int], index: int) -> int:
        """Apply an operator. exp(x) - 1 and 1 - exp(x) become expm1, which keeps its digits."""
        if isinstance(operator, ast.Sub):
            for sign, (exponential, one) in ((ast.UAdd, parts), (ast.USub, parts[::-1])):
                step = self.steps[exponential]
                if step.what is FUNCTIONS["exp"] and self.numbers.get(one) == 1:
                    expm1 = self._add(FUNCTIONS["expm1"], step.arguments, index)
                    return self._add(ARITHMETIC[sign], [expm1], index)
        return self._add(ARITHMETIC[type(operator)], parts, index)

    def _comparison(self, node: ast.Compare, depth: int) -> int:
        """Compile a comparison. A chain such as 1 < r < 2 holds where each of its links does."""
        index, links = node.col_offset // WIDTH, []
        terms = [self._node(term, depth + 1) for term in (node.left, *node.comparators)]
        for relation, sides in zip(node.ops, pairwise(terms), strict=True):
            self.switches.append(self._add(ARITHMETIC[ast.Sub], sides, index))
            links.append(self._add(COMPARISONS[type(relation)], sides, index))
        return self._joined(CONNECTIVES[ast.And], links, index)

    def _joined(self, connective: Operation, parts: list[int], index: int) -> int:
        """Join these conditions by "and" or by "or"."""
        result = parts[0]
        for part in parts[1:]:
            result = self._add(connective, [result, part], index)
        self.conditions.add(result)
        return result

    def _condition(self, node: ast.expr, depth: int) -> int:
        """Compile a node that must be a condition."""
        result = self._node(node, depth + 1)
        if result not in self.conditions:
            hint = (
                ". &, | and where take only conditions, such as r > 1. Put a whole condition in "
                "brackets before you multiply it, as in -0.5*((r > 1) & (r < 2))"
            )
            self._refuse(node.col_offset // WIDTH, "has a number in place of a condition", hint)
        return result

    def _call(self, index: int, arguments: list[ast.expr], depth: int) -> int:
        """Compile a call of the function whose name is this token."""
        name = self.tokens[index].text
        if name.lower() in ("pow", "power"):
            self._refuse(index, "calls no function", ". Write a power as x^y")
        if name not in FUNCTIONS:
            self._refuse(index, "calls no function", f": {unknown('name', name, [*FUNCTIONS])}")
        count = len(FUNCTIONS[name].derivatives)
        if len(arguments) != count:
            self._refuse(index, f"gives {name} {len(arguments)} arguments, and not {count},")
        read_first = self._condition if name == "where" else self._node
        parts = [read_first(arguments[0], depth + 1)]
        parts += [self._node(argument, depth + 1) for argument in arguments[1:]]
        if name == "sign":
            self.switches += parts
        return self._add(FUNCTIONS[name], parts, index)

    def _add(self, operation: Operation, parts: Sequence[int], index: int) -> int:
        """Append an operation on these steps. If they are all numbers, check its value now."""
        self.steps.append(Step(operation, tuple(parts)))
        if all(part in self.numbers for part in parts):
            with np.errstate(all="ignore"):
                self._note_number(operation.value(*(self.numbers[part] for part in parts)), index)
        return len(self.steps) - 1

    def _note_number(self, value: Any, index: int) -> None:
        """Record that the last step has this constant value, which must be finite."""
        if not np.isfinite(value):
            self._refuse(index, "has a part that overflows or is undefined")
        self.numbers[len(self.steps) - 1] = value

    def _refuse(self, index: int, problem: str, hint: str = "") -> NoReturn:
        position = self.tokens[index].position if 0 <= index < len(self.tokens) else len(self.text)
        place = f"at character {position + 1}"
        raise InputError(f"The formula {brief(self.text)} of {self.name} {problem} {place}{hint}.")
