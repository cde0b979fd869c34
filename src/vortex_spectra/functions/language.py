"""The operations of a formula. Each also carries a complex step, and so can be differentiated."""

import ast
import operator
from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np


def _special(name: str) -> Callable[[Any], Any]:
    def call(x: Any) -> Any:
        # SciPy's special functions are slow to import, and few formulas need them.
        import scipy.special

        return getattr(scipy.special, name)(x)

    return call


def _choose(pick_first: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    """Return min or max. As in NumPy, an undefined value on either side is passed on."""
    return lambda x, y: np.where(pick_first(np.real(x), np.real(y)) | np.isnan(x), x, y)


_PLAIN = "exp expm1 log log10 log1p sqrt sin cos tan sinh cosh tanh"
_INVERSE = "sin cos tan sinh cosh tanh"
#: Each function, after the number of its arguments.
FUNCTIONS: dict[str, tuple[int, Callable[..., Any]]] = {
    **{name: (1, getattr(np, name)) for name in _PLAIN.split()},
    **{a + x: (1, getattr(np, "arc" + x)) for x in _INVERSE.split() for a in ("a", "arc")},
    **{name: (1, _special(name)) for name in ("erf", "erfc", "j0", "j1", "i0", "i1", "k0", "k1")},
    "ln": (1, np.log),
    "sech": (1, lambda x: 1 / np.cosh(x)),
    "coth": (1, lambda x: 1 / np.tanh(x)),
    "abs": (1, lambda x: x * np.sign(np.real(x))),
    "sign": (1, lambda x: np.sign(np.real(x))),
    **dict.fromkeys(("min", "minimum"), (2, _choose(operator.lt))),
    **dict.fromkeys(("max", "maximum"), (2, _choose(operator.gt))),
    "where": (3, lambda condition, x, y: np.where(condition != 0, x, y)),
}
CONSTANTS = {"pi": np.pi, "π": np.pi, "inf": np.inf}
ARITHMETIC: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
    ast.And: lambda *terms: reduce(np.logical_and, terms) * 1.0,
    ast.Or: lambda *terms: reduce(np.logical_or, terms) * 1.0,
}
COMPARISONS: dict[type, Callable[[Any, Any], Any]] = {
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
}
