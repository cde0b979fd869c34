"""The operations of the formula language, each with its derivatives, and their evaluation.

`formula.py` compiles a text into a list of `Step`s. Each is a number, a name, or an operation on
earlier steps, and the last is the result. Derivatives are carried through the same steps by the
chain rule (forward-mode automatic differentiation), and so are exact. `sturm_liouville/` applies
the same rules to expression trees.
"""

import ast
import operator
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np


class Operation(NamedTuple):
    """A function or an operator, for arrays."""

    #: Its key in `OPERATIONS`.
    name: str
    value: Callable[..., Any]
    #: The partial derivative in each argument. Each takes a function f, and then all arguments.
    #: f(name, ...) applies another operation, so that one rule serves both arrays and trees.
    derivatives: tuple[Callable[..., Any], ...]


def _special(name: str) -> Callable[[Any], Any]:
    """Return the function of this name in scipy.special, which is imported on first use."""

    def call(x: Any) -> Any:
        # SciPy's special functions are slow to import, and few formulas need them.
        import scipy.special

        return getattr(scipy.special, name)(x)

    return call


def _over_x(f: Callable[..., Any], name: str, x: Any) -> Any:
    """Return J₁(x)/x or I₁(x)/x, which are ½ at zero. `name` is "j1" or "i1"."""
    # The shift avoids 0/0 without a condition, which a typed equation would take for a jump.
    shifted = x + 1e-300
    return f(name, shifted) / shifted


def _erf_slope(f: Callable[..., Any], x: Any) -> Any:
    """Return 2 exp(-x²)/√π. As arccos(-1), π gets all the digits that `f` computes with."""
    return 2 / f("sqrt", f("arccos", -1.0)) * f("exp", -x * x)


_gamma = _special("gamma")
#: The name, the value and the derivatives of each function.
_FUNCTION_TABLE: list[tuple[Any, ...]] = [
    ("exp", np.exp, lambda f, x: f("exp", x)),
    ("expm1", np.expm1, lambda f, x: f("exp", x)),
    ("log", np.log, lambda f, x: 1 / x),
    ("log10", np.log10, lambda f, x: 1 / (f("log", 10.0) * x)),
    ("log1p", np.log1p, lambda f, x: 1 / (1 + x)),
    ("sqrt", np.sqrt, lambda f, x: 0.5 / f("sqrt", x)),
    ("sin", np.sin, lambda f, x: f("cos", x)),
    ("cos", np.cos, lambda f, x: -f("sin", x)),
    ("tan", np.tan, lambda f, x: 1 / f("cos", x) ** 2),
    ("sinh", np.sinh, lambda f, x: f("cosh", x)),
    ("cosh", np.cosh, lambda f, x: f("sinh", x)),
    ("tanh", np.tanh, lambda f, x: f("sech", x) ** 2),
    ("sech", lambda x: 1 / np.cosh(x), lambda f, x: -f("tanh", x) * f("sech", x)),
    ("coth", lambda x: 1 / np.tanh(x), lambda f, x: -(f("sinh", x) ** -2)),
    ("arcsin", np.arcsin, lambda f, x: 1 / f("sqrt", 1 - x * x)),
    ("arccos", np.arccos, lambda f, x: -1 / f("sqrt", 1 - x * x)),
    ("arctan", np.arctan, lambda f, x: 1 / (1 + x * x)),
    ("arcsinh", np.arcsinh, lambda f, x: 1 / f("sqrt", 1 + x * x)),
    ("arccosh", np.arccosh, lambda f, x: 1 / f("sqrt", x * x - 1)),
    ("arctanh", np.arctanh, lambda f, x: 1 / (1 - x * x)),
    ("erf", _special("erf"), _erf_slope),
    ("erfc", _special("erfc"), lambda f, x: -_erf_slope(f, x)),
    ("j0", _special("j0"), lambda f, x: -f("j1", x)),
    ("j1", _special("j1"), lambda f, x: f("j0", x) - _over_x(f, "j1", x)),
    ("i0", _special("i0"), lambda f, x: f("i1", x)),
    ("i1", _special("i1"), lambda f, x: f("i0", x) - _over_x(f, "i1", x)),
    ("k0", _special("k0"), lambda f, x: -f("k1", x)),
    ("k1", _special("k1"), lambda f, x: -f("k0", x) - f("k1", x) / x),
    # The language has no digamma function, so these two rules serve only arrays.
    ("gamma", _gamma, lambda f, x: _gamma(x) * _special("digamma")(x)),
    ("factorial", lambda x: _gamma(x + 1), lambda f, x: _gamma(x + 1) * _special("digamma")(x + 1)),
    ("abs", np.abs, lambda f, x: f("sign", x)),
    ("sign", np.sign, lambda f, x: 0.0),
    ("min", np.minimum, lambda f, x, y: x < y, lambda f, x, y: x >= y),
    ("max", np.maximum, lambda f, x, y: x > y, lambda f, x, y: x <= y),
    ("where", np.where, lambda *_: 0.0, lambda f, c, x, y: c != 0, lambda f, c, x, y: c == 0),
]
FUNCTIONS = {name: Operation(name, value, tuple(rules)) for name, value, *rules in _FUNCTION_TABLE}
_SYNONYMS = {"ln": "log", "minimum": "min", "maximum": "max"}
_SYNONYMS |= {name.replace("arc", "a"): name for name in FUNCTIONS if name.startswith("arc")}
FUNCTIONS |= {synonym: FUNCTIONS[name] for synonym, name in _SYNONYMS.items()}
#: Functions whose names a parameter may bear too, as many a paper has its own γ.
UNRESERVED = ("gamma", "factorial")
CONSTANTS = {"pi": np.pi, "π": np.pi, "inf": np.inf}


def _power_by_base(f: Callable[..., Any], x: Any, y: Any) -> Any:
    return np.where(y == 0, 0.0, y * x ** (y - 1))


def _power_by_exponent(f: Callable[..., Any], x: Any, y: Any) -> Any:
    return np.where(x == 0, 0.0, x**y * np.log(x))


def _condition(name: str, test: Callable[[Any, Any], Any]) -> Operation:
    """Return the operation that is 1 where the test holds, and 0 elsewhere."""
    return Operation(name, lambda x, y: 1.0 * test(x, y), (lambda *_: 0.0, lambda *_: 0.0))


# The operators, by the class of their node in Python's syntax tree.
ARITHMETIC: dict[type, Operation] = {
    ast.Add: Operation("+", operator.add, (lambda *_: 1.0, lambda *_: 1.0)),
    ast.Sub: Operation("-", operator.sub, (lambda *_: 1.0, lambda *_: -1.0)),
    ast.Mult: Operation("*", operator.mul, (lambda f, x, y: y, lambda f, x, y: x)),
    ast.Div: Operation("/", operator.truediv, (lambda f, x, y: 1 / y, lambda f, x, y: -x / y / y)),
    ast.Pow: Operation("^", operator.pow, (_power_by_base, _power_by_exponent)),
    ast.USub: Operation("neg", operator.neg, (lambda *_: -1.0,)),
    ast.UAdd: Operation("pos", operator.pos, (lambda *_: 1.0,)),
}
CONNECTIVES: dict[type, Operation] = {
    ast.And: _condition("and", np.logical_and),
    ast.Or: _condition("or", np.logical_or),
}
COMPARISONS: dict[type, Operation] = {
    ast.Lt: _condition("<", operator.lt),
    ast.LtE: _condition("<=", operator.le),
    ast.Gt: _condition(">", operator.gt),
    ast.GtE: _condition(">=", operator.ge),
    ast.Eq: _condition("==", operator.eq),
    ast.NotEq: _condition("!=", operator.ne),
}
#: Every operation, by its name.
OPERATIONS = {
    operation.name: operation
    for group in (FUNCTIONS, ARITHMETIC, CONNECTIVES, COMPARISONS)
    for operation in group.values()
}
#: A prime in a typed equation. It has no value: `sturm_liouville/` replaces it by a derivative.
PRIME = Operation("prime", lambda x: np.nan, ())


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
                    derivative = derivative + _chain(
                        partial(apply_to_arrays, *operands), derivatives[i]
                    )
        derivatives.append(derivative)
    return derivatives


def apply_to_arrays(name: str, *arguments: Any) -> Any:
    """Apply the operation of this name. It is the f of `Operation.derivatives` for arrays."""
    return OPERATIONS[name].value(*arguments)


def _chain(outer: Any, inner: Any) -> Any:
    """Multiply two derivatives. Zero times NaN is zero, as in the unused branch of `where`."""
    return np.where((outer == 0) | (inner == 0), 0.0, outer * inner)
