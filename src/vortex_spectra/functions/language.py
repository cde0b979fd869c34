"""The operations of the formula language, each with its derivatives, and their evaluation.

`formula.py` compiles a text into a list of `Step`s. Each is a number, a name, or an operation on
earlier steps, and the last is the result. Derivatives are carried through the same steps by the
chain rule (forward-mode automatic differentiation), and so are exact.
"""

import ast
import operator
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np


class Operation(NamedTuple):
    """A function or an operator, for arrays."""

    value: Callable[..., Any]
    #: The derivative in each of its arguments, as a function of all of them.
    derivatives: tuple[Callable[..., Any], ...]


def _special(name: str) -> Callable[[Any], Any]:
    """Return the function of this name in scipy.special, which is imported on first use."""

    def call(x: Any) -> Any:
        # SciPy's special functions are slow to import, and few formulas need them.
        import scipy.special

        return getattr(scipy.special, name)(x)

    return call


def _unary(value: Callable[[Any], Any], derivative: Callable[[Any], Any]) -> Operation:
    return Operation(value, (derivative,))


def _over_x(function: Callable[[Any], Any], x: Any) -> Any:
    """Return J₁(x)/x or I₁(x)/x, which are ½ at zero."""
    return np.where(x == 0, 0.5, function(x) / x)


_j0, _j1, _i0, _i1, _k0, _k1 = map(_special, ("j0", "j1", "i0", "i1", "k0", "k1"))
_gamma, _digamma = _special("gamma"), _special("digamma")
FUNCTIONS = {
    "exp": _unary(np.exp, np.exp),
    "expm1": _unary(np.expm1, np.exp),
    "log": _unary(np.log, lambda x: 1 / x),
    "log10": _unary(np.log10, lambda x: 1 / (np.log(10) * x)),
    "log1p": _unary(np.log1p, lambda x: 1 / (1 + x)),
    "sqrt": _unary(np.sqrt, lambda x: 0.5 / np.sqrt(x)),
    "sin": _unary(np.sin, np.cos),
    "cos": _unary(np.cos, lambda x: -np.sin(x)),
    "tan": _unary(np.tan, lambda x: 1 / np.cos(x) ** 2),
    "sinh": _unary(np.sinh, np.cosh),
    "cosh": _unary(np.cosh, np.sinh),
    "tanh": _unary(np.tanh, lambda x: 1 / np.cosh(x) ** 2),
    "sech": _unary(lambda x: 1 / np.cosh(x), lambda x: -np.tanh(x) / np.cosh(x)),
    "coth": _unary(lambda x: 1 / np.tanh(x), lambda x: -1 / np.sinh(x) ** 2),
    "arcsin": _unary(np.arcsin, lambda x: 1 / np.sqrt(1 - x * x)),
    "arccos": _unary(np.arccos, lambda x: -1 / np.sqrt(1 - x * x)),
    "arctan": _unary(np.arctan, lambda x: 1 / (1 + x * x)),
    "arcsinh": _unary(np.arcsinh, lambda x: 1 / np.hypot(1, x)),
    "arccosh": _unary(np.arccosh, lambda x: 1 / np.sqrt(x * x - 1)),
    "arctanh": _unary(np.arctanh, lambda x: 1 / (1 - x * x)),
    "erf": _unary(_special("erf"), lambda x: 2 / np.sqrt(np.pi) * np.exp(-x * x)),
    "erfc": _unary(_special("erfc"), lambda x: -2 / np.sqrt(np.pi) * np.exp(-x * x)),
    "j0": _unary(_j0, lambda x: -_j1(x)),
    "j1": _unary(_j1, lambda x: _j0(x) - _over_x(_j1, x)),
    "i0": _unary(_i0, _i1),
    "i1": _unary(_i1, lambda x: _i0(x) - _over_x(_i1, x)),
    "k0": _unary(_k0, lambda x: -_k1(x)),
    "k1": _unary(_k1, lambda x: -_k0(x) - _k1(x) / x),
    "gamma": _unary(_gamma, lambda x: _gamma(x) * _digamma(x)),
    "factorial": _unary(lambda x: _gamma(x + 1), lambda x: _gamma(x + 1) * _digamma(x + 1)),
    "abs": _unary(np.abs, np.sign),
    "sign": _unary(np.sign, lambda x: 0.0),
    "min": Operation(np.minimum, (lambda x, y: x < y, lambda x, y: x >= y)),
    "max": Operation(np.maximum, (lambda x, y: x > y, lambda x, y: x <= y)),
    "where": Operation(
        np.where, (lambda c, x, y: 0.0, lambda c, x, y: c != 0, lambda c, x, y: c == 0)
    ),
}
_SYNONYMS = {"ln": "log", "minimum": "min", "maximum": "max"}
_SYNONYMS |= {name.replace("arc", "a"): name for name in FUNCTIONS if name.startswith("arc")}
FUNCTIONS |= {synonym: FUNCTIONS[name] for synonym, name in _SYNONYMS.items()}
#: Functions whose names a parameter may bear too, as many a paper has its own γ.
UNRESERVED = ("gamma", "factorial")
CONSTANTS = {"pi": np.pi, "π": np.pi, "inf": np.inf}


def _power_by_base(x: Any, y: Any) -> Any:
    return np.where(y == 0, 0.0, y * x ** (y - 1))


def _power_by_exponent(x: Any, y: Any) -> Any:
    return np.where(x == 0, 0.0, x**y * np.log(x))


def _condition(test: Callable[[Any, Any], Any]) -> Operation:
    """Return the operation that is 1 where the test holds, and 0 elsewhere."""
    return Operation(lambda x, y: 1.0 * test(x, y), (lambda x, y: 0.0, lambda x, y: 0.0))


ARITHMETIC: dict[type, Operation] = {
    ast.Add: Operation(operator.add, (lambda x, y: 1.0, lambda x, y: 1.0)),
    ast.Sub: Operation(operator.sub, (lambda x, y: 1.0, lambda x, y: -1.0)),
    ast.Mult: Operation(operator.mul, (lambda x, y: y, lambda x, y: x)),
    ast.Div: Operation(operator.truediv, (lambda x, y: 1 / y, lambda x, y: -x / y / y)),
    ast.Pow: Operation(operator.pow, (_power_by_base, _power_by_exponent)),
    ast.USub: _unary(operator.neg, lambda x: -1.0),
    ast.UAdd: _unary(operator.pos, lambda x: 1.0),
}
CONNECTIVES: dict[type, Operation] = {
    ast.And: _condition(np.logical_and),
    ast.Or: _condition(np.logical_or),
}
COMPARISONS: dict[type, Operation] = {
    ast.Lt: _condition(operator.lt),
    ast.LtE: _condition(operator.le),
    ast.Gt: _condition(operator.gt),
    ast.GtE: _condition(operator.ge),
    ast.Eq: _condition(operator.eq),
    ast.NotEq: _condition(operator.ne),
}


class Step(NamedTuple):
    """One instruction of a compiled formula."""

    #: An operation to apply, the name of a variable, parameter or constant, or a number.
    what: Operation | str | np.float64
    #: The indices of the earlier steps that are an operation's arguments.
    arguments: tuple[int, ...] = ()


def evaluate_steps(steps: Sequence[Step], names: Mapping[str, Any]) -> list[Any]:
    """Return the value of every step, given the value of every name."""
    values: list[Any] = []
    for what, arguments in steps:
        if isinstance(what, Operation):
            values.append(what.value(*(values[i] for i in arguments)))
        else:
            values.append(names[what] if isinstance(what, str) else what)
    return values


def differentiate_steps(
    steps: Sequence[Step], values: list[Any], rates: Mapping[str, Any]
) -> list[Any]:
    """Return the derivative of every step along one direction.

    Args:
        steps: The compiled formula.
        values: The result of `evaluate_steps`.
        rates: The derivative of each name along that direction. Any other name is constant.
    """
    derivatives: list[Any] = []
    for what, arguments in steps:
        derivative = rates.get(what, 0.0) if isinstance(what, str) else 0.0
        if isinstance(what, Operation):
            operands = [values[i] for i in arguments]
            for i, partial in zip(arguments, what.derivatives, strict=True):
                is_constant = isinstance(derivatives[i], float) and derivatives[i] == 0
                if not is_constant:
                    derivative = derivative + _chain(partial(*operands), derivatives[i])
        derivatives.append(derivative)
    return derivatives


def _chain(outer: Any, inner: Any) -> Any:
    """Multiply two derivatives. Zero times NaN is zero, as in the unused branch of `where`."""
    return np.where((outer == 0) | (inner == 0), 0.0, outer * inner)
