"""Evaluate a printed equation in SymPy, and tell whether it follows from the derivation.

Each section of the derivation returns `Cases`: a list of `Derived` for each equation's number.
`follows` checks the printed text against one `Derived` in three steps:

1. Each symbol of the text is replaced by its derived value, from `Derived.names`.
2. The residual, left side minus right side, is passed through `Derived.reduce`.
3. What remains must be exactly zero.

No integral over r is evaluated. `integral(dr*f)` stands for its integrand f, and the boundary term
`boundary(f)` for f'. A differential operator is an expression that is linear in the symbols
`PARTIALS`, and `act` applies it.
"""

import ast
from collections.abc import Callable, Mapping
from typing import NamedTuple

import sympy as sp

from vortex_spectra.functions.notation import relations
from vortex_spectra.paper.equations.symbols import (
    COORDINATES,
    DIFFERENTIALS,
    PARTIALS,
    E,
    Expr,
    L,
    M,
    N,
    Names,
    j,
    omega,
    phi,
    r,
    t,
)

#: The text of each printed equation, by its number.
Printed = Mapping[str, str]


class Derived(NamedTuple):
    """One case in which to check a printed equation: its symbols' values, and what may be used."""

    #: The derived value of each symbol in the equation.
    names: Names
    #: Simplifies the residual by what is known to hold, as by substituting the derived U' and V'.
    reduce: Callable[[Expr], Expr] = lambda expression: expression


#: For each equation's number, the cases in which it must hold, such as the two spins.
Cases = dict[str, list[Derived]]


def follows(text: str, derived: Derived) -> bool:
    """Tell whether a printed equation holds identically, once the derived terms are put in.

    The text may hold several relations, each a chain such as a = b = c. All must hold, and for
    matrices in every entry. The signs ∝ and ~ mean equality up to a factor that is constant in r.
    """
    for relation in relations(text):
        if any(isinstance(side, ast.Compare) for side in relation.sides):
            # No inequality is derived.
            return False
        first, *others = (_value(side, NOTATION | derived.names) for side in relation.sides)
        for sign, other in zip(relation.signs, others, strict=True):
            if sign not in ("=", "∝", "~"):
                # Nor is any limit or bound.
                return False
            if sign == "=":
                residual = _sum(first, -other)
            else:
                # Two functions are proportional if the logarithm of their ratio is constant.
                residual = _log_derivative(first) - _log_derivative(other)
            if not all(is_zero(derived.reduce(entry)) for entry in sp.Matrix([residual])):
                return False
    return True


def definitions(text: str, names: Names) -> Names:
    """Evaluate a printed definition such as "U = …; V = …", and return {"U": …, "V": …}.

    Args:
        text: Relations with two sides each. The left side becomes the key.
        names: The values of the symbols on the right sides, beyond those of `NOTATION`.
    """
    return {
        ast.unparse(left): _value(right, NOTATION | names) for (left, right), _ in relations(text)
    }


def is_zero(expression: Expr) -> bool:
    """Tell whether a rational function of symbols, functions and their derivatives vanishes."""
    return bool(sp.expand(sp.numer(sp.together(sp.expand(expression)))) == 0)


def solved_for(equations: Expr, unknowns: list[Expr]) -> dict[Expr, Expr]:
    """Solve the linear equations `equations` = 0 for unknowns that may be functions or derivatives.

    Returns:
        The value of each unknown, or an empty dictionary if there is no solution.
    """
    dummies = [sp.Dummy() for _ in unknowns]
    linear = [sp.expand(x).xreplace(dict(zip(unknowns, dummies, strict=True))) for x in equations]
    solutions = sp.linsolve(linear, dummies)
    return dict(zip(unknowns, map(sp.expand, solutions.args[0]), strict=True)) if solutions else {}


def on_shell(derivatives: dict[Expr, Expr]) -> Callable[[Expr], Expr]:
    """Return a function that eliminates first and second derivatives by the equations of motion.

    Args:
        derivatives: A first-order system in r, such as {U': …, V': …}.
    """
    second_derivatives = {
        x.diff(r): derivative.diff(r).xreplace(derivatives) for x, derivative in derivatives.items()
    }
    return lambda expression: expression.xreplace(second_derivatives | derivatives)


def act(left: Expr, right: Expr) -> Expr:
    """Return the product of two factors, in which each ∂ of the left one acts on the right one."""
    if not left.has(*PARTIALS):
        return left * right
    product = left.xreplace(dict.fromkeys(PARTIALS, sp.S.Zero)) * right
    for partial, x in zip(PARTIALS, COORDINATES, strict=True):
        if left.has(partial):
            product += left.diff(partial) * right.diff(x)
    return product


def _log_derivative(function: Expr) -> Expr:
    """Return (ln function)', factor by factor, which keeps the result rational."""
    return sum(factor.diff(r) / factor for factor in sp.Mul.make_args(function))


def _sum(left: Expr, right: Expr) -> Expr:
    """Add two terms. Beside a matrix, a number stands for that multiple of the unit matrix."""
    if left == 0 or right == 0:
        return right if left == 0 else left
    if left.is_Matrix and not right.is_Matrix:
        return left + right * sp.eye(left.rows)
    if right.is_Matrix and not left.is_Matrix:
        return _sum(right, left)
    return left + right


def _matrix(*blocks: Expr) -> Expr:
    """Build [[a, b], [c, d]] from square blocks, or numbers that stand for multiples of 1."""
    size = max(sp.Matrix([x]).rows for x in blocks)
    a, b, c, d = (x if x.is_Matrix else x * sp.eye(size) for x in blocks)
    return sp.Matrix.vstack(a.row_join(b), c.row_join(d))


def _value(node: ast.expr, names: Names) -> Expr:
    """Evaluate a syntax tree. A name that is called must stand for a Python function."""
    match node:
        case ast.Constant(number):
            return sp.Rational(str(number))
        case ast.Name(name):
            return names[name] if callable(names[name]) else sp.sympify(names[name])
        case ast.UnaryOp(ast.USub(), operand):
            return -_value(operand, names)
        case ast.Call(ast.Name(name), arguments):
            return names[name](*(_value(x, names) for x in arguments))
        case ast.BinOp(left, operator, right):
            return OPERATORS[type(operator)](_value(left, names), _value(right, names))
    raise ValueError(f"{ast.unparse(node)} is not in the notation of the printed equations.")


#: How each arithmetic operator of a printed equation is evaluated.
OPERATORS: dict[type, Callable[[Expr, Expr], Expr]] = {
    ast.Add: _sum,
    ast.Sub: lambda left, right: _sum(left, -right),
    ast.Mult: act,
    ast.Div: lambda left, right: left / right,
    ast.Pow: lambda left, right: left**right,
}
#: The names that mean the same in every printed equation.
NOTATION: Names = {
    **{"t": t, "r": r, "φ": phi, "N": N, "L": L, "M": M, "ω": omega, "E": E, "j": j},
    **dict(zip(("d_t", "d_r", "d_φ", "d_z"), PARTIALS, strict=True)),
    **dict(zip(("dt", "dr", "dφ", "dz"), DIFFERENTIALS, strict=True)),
    **{"i": sp.I, "π": sp.pi, "d_dr": PARTIALS[1], "I_2": sp.eye(2)},
    **{"sqrt": sp.sqrt, "exp": sp.exp, "ln": sp.log, "sin": sp.sin, "cos": sp.cos},
    **{"factorial": sp.factorial, "Γ": sp.gamma, "laguerre": sp.assoc_laguerre},
    "abs": lambda x: abs(sp.expand(x)),
    "prime": lambda x: x.diff(r),
    "commutator": lambda x, y: x * y - y * x,
    "column": lambda *parts: sp.Matrix(parts),
    "matrix": _matrix,
    "transpose": lambda x: x.T,
    "dagger": lambda x: x.H,
    # An integral is represented by its integrand, the factor of dr, and a boundary term [f] by f'.
    "integral": lambda x: x.diff(DIFFERENTIALS[1]),
    "boundary": lambda x: x.diff(r),
}
