"""The operations of a formula, each with its derivatives."""

import ast
import operator
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np


class Operation(NamedTuple):
    value: Callable[..., Any]
    #: The derivative in each of its arguments, as a function of all of them.
    derivatives: tuple[Callable[..., Any], ...]


def _special(name: str) -> Callable[[Any], Any]:
    def call(x: Any) -> Any:
        # SciPy's special functions are slow to import, and few formulas need them.
        import scipy.special

        return getattr(scipy.special, name)(x)

    return call


def _of_one(value: Callable[[Any], Any], derivative: Callable[[Any], Any]) -> Operation:
    return Operation(value, (derivative,))


def _over_x(function: Callable[[Any], Any], x: Any) -> Any:
    """Return J₁(x)/x or I₁(x)/x, which are ½ at zero."""
    return np.where(x == 0, 0.5, function(x) / x)


_j0, _j1, _i0, _i1, _k0, _k1 = map(_special, ("j0", "j1", "i0", "i1", "k0", "k1"))
_gamma, _digamma = _special("gamma"), _special("digamma")
FUNCTIONS = {
    "exp": _of_one(np.exp, np.exp),
    "expm1": _of_one(np.expm1, np.exp),
    "log": _of_one(np.log, lambda x: 1 / x),
    "log10": _of_one(np.log10, lambda x: 1 / (np.log(10) * x)),
    "log1p": _of_one(np.log1p, lambda x: 1 / (1 + x)),
    "sqrt": _of_one(np.sqrt, lambda x: 0.5 / np.sqrt(x)),
    "sin": _of_one(np.sin, np.cos),
    "cos": _of_one(np.cos, lambda x: -np.sin(x)),
    "tan": _of_one(np.tan, lambda x: 1 / np.cos(x) ** 2),
    "sinh": _of_one(np.sinh, np.cosh),
    "cosh": _of_one(np.cosh, np.sinh),
    "tanh": _of_one(np.tanh, lambda x: 1 / np.cosh(x) ** 2),
    "sech": _of_one(lambda x: 1 / np.cosh(x), lambda x: -np.tanh(x) / np.cosh(x)),
    "coth": _of_one(lambda x: 1 / np.tanh(x), lambda x: -1 / np.sinh(x) ** 2),
    "arcsin": _of_one(np.arcsin, lambda x: 1 / np.sqrt(1 - x * x)),
    "arccos": _of_one(np.arccos, lambda x: -1 / np.sqrt(1 - x * x)),
    "arctan": _of_one(np.arctan, lambda x: 1 / (1 + x * x)),
    "arcsinh": _of_one(np.arcsinh, lambda x: 1 / np.hypot(1, x)),
    "arccosh": _of_one(np.arccosh, lambda x: 1 / np.sqrt(x * x - 1)),
    "arctanh": _of_one(np.arctanh, lambda x: 1 / (1 - x * x)),
    "erf": _of_one(_special("erf"), lambda x: 2 / np.sqrt(np.pi) * np.exp(-x * x)),
    "erfc": _of_one(_special("erfc"), lambda x: -2 / np.sqrt(np.pi) * np.exp(-x * x)),
    "j0": _of_one(_j0, lambda x: -_j1(x)),
    "j1": _of_one(_j1, lambda x: _j0(x) - _over_x(_j1, x)),
    "i0": _of_one(_i0, _i1),
    "i1": _of_one(_i1, lambda x: _i0(x) - _over_x(_i1, x)),
    "k0": _of_one(_k0, lambda x: -_k1(x)),
    "k1": _of_one(_k1, lambda x: -_k0(x) - _k1(x) / x),
    "gamma": _of_one(_gamma, lambda x: _gamma(x) * _digamma(x)),
    "factorial": _of_one(lambda x: _gamma(x + 1), lambda x: _gamma(x + 1) * _digamma(x + 1)),
    "abs": _of_one(np.abs, np.sign),
    "sign": _of_one(np.sign, lambda x: 0.0),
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
    """A condition is 1 where it holds and 0 elsewhere."""
    return Operation(lambda x, y: 1.0 * test(x, y), (lambda x, y: 0.0, lambda x, y: 0.0))


ARITHMETIC: dict[type, Operation] = {
    ast.Add: Operation(operator.add, (lambda x, y: 1.0, lambda x, y: 1.0)),
    ast.Sub: Operation(operator.sub, (lambda x, y: 1.0, lambda x, y: -1.0)),
    ast.Mult: Operation(operator.mul, (lambda x, y: y, lambda x, y: x)),
    ast.Div: Operation(operator.truediv, (lambda x, y: 1 / y, lambda x, y: -x / y / y)),
    ast.Pow: Operation(operator.pow, (_power_by_base, _power_by_exponent)),
    ast.USub: _of_one(operator.neg, lambda x: -1.0),
    ast.UAdd: _of_one(operator.pos, lambda x: 1.0),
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
    what: Operation | str | np.float64
    #: The places in the list of an operation's arguments.
    arguments: tuple[int, ...] = ()


def values_of(steps: Sequence[Step], names: Mapping[str, Any]) -> list[Any]:
    """Return the value of every step, given the value of every name."""
    values: list[Any] = []
    for what, arguments in steps:
        if isinstance(what, Operation):
            values.append(what.value(*(values[i] for i in arguments)))
        else:
            values.append(names[what] if isinstance(what, str) else what)
    return values


def changes_of(steps: Sequence[Step], values: list[Any], rates: Mapping[str, Any]) -> list[Any]:
    """Return the rate at which every step changes, if some of the names change at these rates."""
    changes: list[Any] = []
    for what, arguments in steps:
        change = rates.get(what, 0.0) if isinstance(what, str) else 0.0
        if isinstance(what, Operation):
            given = [values[i] for i in arguments]
            for i, derivative in zip(arguments, what.derivatives, strict=True):
                is_constant = isinstance(changes[i], float) and changes[i] == 0
                if not is_constant:
                    change = change + _product(derivative(*given), changes[i])
        changes.append(change)
    return changes


def _product(derivative: Any, change: Any) -> Any:
    """Zero times anything is zero, as on the side of `where` that is not taken."""
    return np.where((derivative == 0) | (change == 0), 0.0, derivative * change)
