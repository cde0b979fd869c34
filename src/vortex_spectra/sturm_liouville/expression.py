"""Formulas as trees, with the little algebra that an equation needs.

That is the substitution of values, the derivative, and a bound on the rounding error. Constants are
folded as a tree is built, in the high precision of `precise`, and a term with a zero factor
disappears. Subtrees are shared and not copied, and nothing here recurses, so a long formula is
safe.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from vortex_spectra.errors import InputError
from vortex_spectra.functions import language
from vortex_spectra.functions.language import OPERATIONS
from vortex_spectra.sturm_liouville.precise import Precise, as_meant, operate

COMPARISONS = [operation.name for operation in language.COMPARISONS.values()]
#: The operations whose value jumps.
JUMPING = {*COMPARISONS, "and", "or", "sign"}
#: The largest relative error of one rounded operation.
UNIT_ROUNDOFF = 2.0**-53


class Expression:
    """A node of a tree: a number, a name, or an operation on other nodes.

    Attributes:
        op: "number", "name", "prime" (a derivative still to be taken), or a key of `OPERATIONS`.
        args: The operands.
        value: The number or the name of a leaf, and otherwise None.
        names: The names on which the node depends.
        digits: The value of a computed number before it was rounded to a float, and otherwise None.
    """

    __slots__ = ("args", "digits", "names", "op", "value")

    def __init__(self, op: str, args: Sequence["Expression"] = (), value: Any = None) -> None:
        self.op, self.args, self.value = op, args, value
        self.digits: Precise | None = None
        self.names: frozenset[str] = frozenset([value] if op == "name" else ())
        for operand in args:
            self.names |= operand.names

    def __add__(self, other: "Expression | float") -> "Expression":
        return apply("+", self, other)

    def __sub__(self, other: "Expression | float") -> "Expression":
        return apply("-", self, other)

    def __mul__(self, other: "Expression | float") -> "Expression":
        return apply("*", self, other)

    def __truediv__(self, other: "Expression | float") -> "Expression":
        return apply("/", self, other)

    def __pow__(self, other: "Expression | float") -> "Expression":
        return apply("^", self, other)

    def __rsub__(self, other: float) -> "Expression":
        return apply("-", other, self)

    def __rtruediv__(self, other: float) -> "Expression":
        return apply("/", other, self)

    __radd__, __rmul__ = __add__, __mul__

    def __neg__(self) -> "Expression":
        return apply("neg", self)

    def __abs__(self) -> "Expression":
        return apply("abs", self)


def number(value: float) -> Expression:
    """Return the leaf that holds a number."""
    return Expression("number", value=np.float64(value))


def precise_number(value: Precise) -> Expression:
    """Return the leaf that holds a number in high precision too, unless it rounds to zero."""
    leaf = number(float(value))
    leaf.digits = value if leaf.value else None
    return leaf


def precise_value(leaf: Expression) -> Precise:
    """Return a leaf's number in high precision. A float counts as a simple fraction or decimal."""
    return as_meant(leaf.value) if leaf.digits is None else leaf.digits


def precise_operation(op: str, operands: Sequence[Precise]) -> Precise:
    """Apply an operation in high precision. A comparison sees floats, as it does elsewhere."""
    if op in JUMPING:
        return as_meant(OPERATIONS[op].value(*map(float, operands)))
    return operate(op, *operands)


def symbol(name: str) -> Expression:
    """Return the leaf that holds a name."""
    return Expression("name", value=name)


ZERO, ONE = number(0), number(1)


def apply(op: str, *operands: Expression | float) -> Expression:
    """Return the node of an operation, with constants folded and zeros and ones dropped."""
    args = [x if isinstance(x, Expression) else number(x) for x in operands]
    first, last = args[0], args[-1]
    if all(x.op == "number" for x in args):
        return _fold(op, args)
    if op == "where" and first.op == "number":
        return args[1] if first.value else last
    if is_zero(first) and op in ("+", "-", "*", "/"):
        return last if op == "+" else -last if op == "-" else ZERO
    if is_zero(last) and op in ("+", "-", "*", "^"):
        return ZERO if op == "*" else ONE if op == "^" else first
    if op == "*" and _is_one(first):
        return last
    if op in ("*", "/", "^") and _is_one(last):
        return first
    return Expression(op, args)


def _fold(op: str, args: Sequence[Expression]) -> Expression:
    """Return the result of an operation on numbers, which is rounded only once."""
    with np.errstate(all="ignore"):
        rounded = OPERATIONS[op].value(*(x.value for x in args))
    if not np.isfinite(rounded):
        return number(rounded)
    return precise_number(precise_operation(op, [precise_value(x) for x in args]))


def _is_one(expression: Expression) -> bool:
    """Tell whether a tree is the number 1, and does not merely round to it."""
    return bool(expression.value == 1 and not float(precise_value(expression) - 1))


def is_zero(expression: Expression) -> bool:
    """Tell whether a tree has been folded to the number 0."""
    return bool(expression.op == "number" and expression.value == 0)


def walk(roots: Iterable[Expression]) -> list[Expression]:
    """Return each node of some trees once, with operands before the nodes that use them."""
    ordered: dict[Expression, None] = {}
    stack = [(root, False) for root in roots]
    while stack:
        node, is_expanded = stack.pop()
        if is_expanded or not node.args:
            ordered[node] = None
        elif node not in ordered:
            stack.append((node, True))
            stack += [(operand, False) for operand in node.args]
    return list(ordered)


def substitute(roots: Sequence[Expression], values: Mapping[str, Expression]) -> list[Expression]:
    """Return the trees with some names replaced."""
    replaced: dict[Expression, Expression] = {}
    for node in walk(roots):
        if node.names.isdisjoint(values):
            replaced[node] = node
        elif node.op == "name":
            replaced[node] = values[node.value]
        else:
            replaced[node] = apply(node.op, *(replaced[operand] for operand in node.args))
    return [replaced[root] for root in roots]


def _selection(node: Expression) -> tuple[Expression, Expression, Expression]:
    """Write where, min or max as a condition and the operands that it chooses between."""
    if node.op == "where":
        return node.args[0], node.args[1], node.args[2]
    first, second = node.args
    return apply("<" if node.op == "min" else ">", first, second), first, second


def derivative(root: Expression, rates: Mapping[str, Expression]) -> Expression:
    """Return the derivative of a tree away from its jumps.

    `rates` holds the derivative of each name that varies, such as {"x": ONE}.
    """
    slopes: dict[Expression, Expression] = {}
    for node in walk([root]):
        if node.names.isdisjoint(rates) or node.op in JUMPING:
            slopes[node] = ZERO
        elif node.op == "name":
            slopes[node] = rates[node.value]
        else:
            slopes[node] = _chain_rule(node, slopes)
    return slopes[root]


def _chain_rule(node: Expression, slopes: Mapping[Expression, Expression]) -> Expression:
    """Return the derivative of an operation, given the derivative of each operand in `slopes`."""
    x, y = node.args[0], node.args[-1]
    if node.op in ("+", "-"):
        return apply(node.op, slopes[x], slopes[y])
    if node.op == "*":
        return slopes[x] * y + x * slopes[y]
    if node.op == "/":
        return (slopes[x] - node * slopes[y]) / y
    if node.op == "^":
        return y * x ** (y - 1) * slopes[x] + slopes[y] * node * apply("log", x)
    if node.op in ("where", "min", "max"):
        condition, first, second = _selection(node)
        return apply("where", condition, slopes[first], slopes[second])
    if node.op in ("gamma", "factorial"):
        raise InputError(
            f"In an equation the argument of {node.op} must be a constant. "
            "It may hold parameters, but neither the variable nor the eigenvalue."
        )
    (outer_derivative,) = OPERATIONS[node.op].derivatives
    return slopes[x] * outer_derivative(apply, x)


def rounding_bound(root: Expression) -> Expression:
    """Return a tree that bounds the rounding error of another, to first order.

    This is a running error analysis. Each node's error is kept as `relative`·|node| + `absolute`,
    in units of the roundoff, so that products and powers add no nodes to the result.
    """
    relative: dict[Expression, float] = {}
    absolute: dict[Expression, Expression] = {}

    def total(node: Expression) -> Expression:
        return abs(node) * relative[node] + absolute[node]

    for node in walk([root]):
        # Each number, name and operation adds one rounding to the errors of its operands.
        relative_error, absolute_error = 1.0, ZERO
        if node.args and node.op not in JUMPING:
            x, y = node.args[0], node.args[-1]
            are_relative = is_zero(absolute[x]) and is_zero(absolute[y])
            if node.op in ("neg", "abs"):
                relative_error, absolute_error = relative[x], absolute[x]
            elif node.op in ("+", "-"):
                absolute_error = total(x) + total(y)
            elif node.op in ("*", "/"):
                relative_error += relative[x] + relative[y]
                if not are_relative and node.op == "*":
                    absolute_error = absolute[x] * abs(y) + absolute[y] * abs(x)
                elif not are_relative:
                    absolute_error = (absolute[x] + absolute[y] * abs(node)) / abs(y)
            elif node.op == "^" and y.op == "number":
                relative_error += abs(y.value) * relative[x]
                if not are_relative:
                    absolute_error = absolute[x] * abs(y * x ** (y - 1))
            elif node.op == "^":
                error_of_log = abs(y / x) * total(x) + abs(apply("log", x)) * total(y)
                absolute_error = abs(node) * error_of_log
            elif node.op in ("where", "min", "max"):
                condition, first, second = _selection(node)
                relative_error = 0.0
                absolute_error = apply("where", condition, total(first), total(second))
            else:
                absolute_error = abs(_chain_rule(node, {x: ONE})) * total(x)
        relative[node], absolute[node] = relative_error, absolute_error
    return total(root) * UNIT_ROUNDOFF
