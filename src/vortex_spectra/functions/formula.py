"""A user's text as a function. It is parsed, and never run as Python.

The text is cut into numbers, names and operators. Each number and name is replaced by a
placeholder, so that `lambda` is a name like any other, and Python's parser orders the operators.
Only the nodes that `language.py` lists are then turned into calls.
"""

import ast
import re
import warnings
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import Any, NamedTuple, NoReturn

import numpy as np

from vortex_spectra.checks import brief
from vortex_spectra.errors import InputError
from vortex_spectra.functions.language import ARITHMETIC, COMPARISONS, CONSTANTS, FUNCTIONS
from vortex_spectra.hints import unknown
from vortex_spectra.limits import MAX_FORMULA, MAX_FORMULA_DEPTH

NAME = r"[^\W\d]\w*"
TOKEN = re.compile(
    rf"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)|(?P<name>{NAME})"
    r"|(?P<sign>\*\*|[<>=!]=|[-−+*/^(),<>&|])|(?P<other>\S)"
)
SPELLINGS = {"^": "**", "−": "-", "&": "and", "|": "or", "and": "and", "or": "or"}
#: The characters of each token in the text that Python parses, which makes positions easy to find.
WIDTH = 8

#: Takes the value of each name.
Node = Callable[[Mapping[str, Any]], Any]


class Token(NamedTuple):
    kind: str
    text: str
    position: int


def names_in(text: str) -> set[str]:
    """Return the names of the variables and parameters in a formula."""
    found = {match["name"] for match in TOKEN.finditer(text) if match["name"]}
    return found - {*FUNCTIONS, *CONSTANTS, *SPELLINGS}


class Formula:
    """A function of its variables, in their order. `name` says in messages what it is."""

    def __init__(
        self,
        name: str,
        text: str,
        parameters: Mapping[str, float],
        variables: Sequence[str] = ("r",),
    ) -> None:
        self.text, self.variables = text, variables
        self._given = name, text, dict(parameters), variables
        self.values = {key: np.float64(x) for key, x in (CONSTANTS | dict(parameters)).items()}
        self._root = _Compiler(name, text, [*variables, *parameters]).compile()
        for key in parameters:
            require_parameter_name(name, key, variables)
            if key not in names_in(text):
                raise InputError(
                    f"{name} has the parameter {key}, which {brief(text)} does not use."
                )

    def __reduce__(self) -> tuple[Any, ...]:
        """Its closures cannot be pickled, so a copy is compiled anew."""
        return Formula, self._given

    def __call__(self, *arrays: Any) -> Any:
        values = self.values | dict(zip(self.variables, map(np.asarray, arrays), strict=True))
        with np.errstate(all="ignore"):
            return self._root(values) + np.zeros(np.shape(arrays[0]))


def require_parameter_name(name: str, key: object, variables: Collection[str] = ("r",)) -> None:
    if not (isinstance(key, str) and re.fullmatch(NAME, key)):
        raise InputError(
            f"{name} has the {unknown('key', key, ['formula', 'the names in it'])}. "
            "In YAML, put a formula in quotes."
        )
    if key in variables or not names_in(key):
        raise InputError(
            f"{key} cannot name a parameter of {name}, as a formula has its own {key}."
        )


class _Compiler:
    def __init__(self, name: str, text: str, known: list[str]) -> None:
        self.name, self.text, self.known = name, text, known
        if len(text) > MAX_FORMULA:
            raise InputError(f"{name} is longer than the limit of {MAX_FORMULA:,} characters.")
        self.tokens = [
            Token("sign" if x[0] in SPELLINGS else str(x.lastgroup), x[0], x.start())
            for x in TOKEN.finditer(text)
        ]

    def compile(self) -> Node:
        self._check_neighbours()
        words = [SPELLINGS.get(x.text, x.text) if x.kind == "sign" else "x" for x in self.tokens]
        try:
            with warnings.catch_warnings(action="ignore"):
                tree = ast.parse("".join(word.ljust(WIDTH) for word in words), mode="eval")
        except SyntaxError as error:
            index = (error.offset - 1) // WIDTH if error.offset else len(words)
            problem = (
                "has a bracket without a partner"
                if "')'" in error.msg or "'('" in error.msg
                else ""
            )
            self._refuse(index, problem or "is incomplete, or is no arithmetic")
        except (RecursionError, MemoryError):
            self._refuse(0, f"nests deeper than the limit of {MAX_FORMULA_DEPTH}")
        return self._node(tree.body, 0)[0]

    def _check_neighbours(self) -> None:
        for i, token in enumerate(self.tokens):
            if token.kind == "other":
                hint = ". Write a function without a prefix, as in exp(r)" * (token.text == ".")
                self._refuse(i, f"has the stray character {token.text!r}", hint)
            before = self.tokens[i - 1] if i else Token("sign", "", 0)
            has_value = before.text == ")" or (
                before.kind != "sign" and before.text not in FUNCTIONS
            )
            is_call = before.kind == "name" and before.text not in (*self.known, *CONSTANTS)
            if has_value and (token.kind != "sign" or (token.text == "(" and not is_call)):
                self._refuse(
                    i, "lacks an operator", f". For a product write {before.text}*{token.text}"
                )

    def _node(self, node: ast.expr, depth: int) -> tuple[Node, bool]:
        """Return the node as a function, and whether it is made of numbers alone."""
        index = node.col_offset // WIDTH
        if depth > MAX_FORMULA_DEPTH:
            self._refuse(index, f"nests deeper than the limit of {MAX_FORMULA_DEPTH}")
        if isinstance(node, ast.Name):
            made, is_number = self._leaf(index), self.tokens[index].kind == "number"
        else:
            function, operands = self._operation(node, index)
            parts, numbers = zip(*(self._node(x, depth + 1) for x in operands), strict=True)
            made, is_number = (lambda values: function(*(x(values) for x in parts))), all(numbers)
        with np.errstate(all="ignore"):
            if is_number and not np.isfinite(made({})):
                self._refuse(index, "has a part that overflows or is undefined")
        return made, is_number

    def _leaf(self, index: int) -> Node:
        kind, text, _ = self.tokens[index]
        if kind == "number":
            number = np.float64(text)
            return lambda values: number
        if text in FUNCTIONS:
            self._refuse(index, f"has the function {text} without its brackets")
        if text not in (*self.known, *CONSTANTS):
            hint = f". The names are {', '.join([*self.known, 'pi'])}: a parameter needs a value"
            self._refuse(index, f"has the unknown name {text!r}", hint)
        return lambda values: values[text]

    def _operation(self, node: ast.expr, index: int) -> tuple[Callable[..., Any], list[ast.expr]]:
        match node:
            case ast.BinOp(left, operator, right) if type(operator) in ARITHMETIC:
                return ARITHMETIC[type(operator)], [left, right]
            case ast.UnaryOp(sign, operand):
                return ARITHMETIC[type(sign)], [operand]
            case ast.BoolOp(connective, terms):
                return ARITHMETIC[type(connective)], terms
            case ast.Compare(first, relations, rest):
                return _chain([COMPARISONS[type(x)] for x in relations]), [first, *rest]
            case ast.Call(ast.Name(), arguments, []):
                text = self.tokens[index].text
                if text not in FUNCTIONS:
                    self._refuse(
                        index, "calls no function", f": {unknown('name', text, [*FUNCTIONS])}"
                    )
                count, function = FUNCTIONS[text]
                if len(arguments) != count:
                    self._refuse(
                        index, f"gives {text} {len(arguments)} arguments, and not {count},"
                    )
                return function, arguments
        return self._refuse(index, "is no arithmetic")

    def _refuse(self, index: int, problem: str, hint: str = "") -> NoReturn:
        position = self.tokens[index].position if 0 <= index < len(self.tokens) else len(self.text)
        place = f"at character {position + 1}"
        raise InputError(f"The formula {brief(self.text)} of {self.name} {problem} {place}{hint}.")


def _chain(relations: list[Callable[[Any, Any], Any]]) -> Callable[..., Any]:
    """Return a comparison such as 1 < r < 2, which is 1 where it holds and 0 elsewhere."""

    def compare(*terms: Any) -> Any:
        holds: Any = 1.0
        for relation, left, right in zip(relations, terms, terms[1:], strict=False):
            holds = holds * relation(np.real(left), np.real(right))
        return holds

    return compare
