"""Read the text of an equation, a definition or a boundary condition into trees.

The compiler of the formula language does the parsing. This module splits a text at its equals sign,
inserts definitions, turns primes into derivatives, and collects the coefficient of each derivative
of the unknown function. An argument `what` names the text in messages, as in "the equation".
"""

import re
from collections.abc import Collection, Mapping
from typing import Any

from vortex_spectra.errors import InputError
from vortex_spectra.functions.formula import NAME, PRIME_SPELLINGS, Compiler, names_in
from vortex_spectra.functions.language import CONSTANTS, FUNCTIONS, Operation
from vortex_spectra.inputs.checks import brief
from vortex_spectra.sturm_liouville.expression import (
    JUMPING,
    ONE,
    ZERO,
    Expression,
    apply,
    derivative,
    is_zero,
    number,
    precise_number,
    symbol,
    walk,
)
from vortex_spectra.sturm_liouville.precise import mp

#: An equals sign that is no part of <=, >=, == or !=.
EQUALS = re.compile(r"(?<![<>=!])=(?!=)")


def parse(what: str, text: str) -> Expression:
    """Return the tree of a formula as it was typed, in which any name is allowed."""
    text = text.translate(PRIME_SPELLINGS).strip()
    with_argument = re.search(rf"({NAME}'+)\s*\(", text)
    if with_argument:
        raise InputError(
            f"{with_argument[1]} may have as its argument only the variable, or in a boundary "
            "condition its end. Put * before a bracket that multiplies it."
        )
    names = sorted(names_in(text) - _called(text))
    nodes: list[Expression] = []
    for step in Compiler(what, text, names, with_primes=True).compile():
        operands = [nodes[index] for index in step.arguments]
        if isinstance(step.what, str):
            nodes.append(symbol(step.what))
        elif not isinstance(step.what, Operation):
            nodes.append(number(float(step.what)))
        elif step.what.name == "pos":
            nodes.append(operands[0])
        else:
            nodes.append(Expression(step.what.name, operands))
    return nodes[-1]


def _called(text: str) -> set[str]:
    """Return the names that stand only before brackets, and so are meant as functions."""
    uses = re.findall(rf"({NAME})(\s*\()?", text)
    return {name for name, _ in uses} - {name for name, bracket in uses if not bracket}


def without_argument(text: Any, argument: str, definitions: Collection[str] = ()) -> Any:
    """Drop the argument from u''(r), u(r) and V(r), if u carries primes and V is a definition.

    A `text` that is no string is returned as it is, for a later check to refuse.
    """
    if not isinstance(text, str):
        return text
    bracket = rf"\s*\(\s*{re.escape(argument)}\s*\)"
    primed = re.findall(rf"({NAME})(?:{bracket})?\s*'", text.translate(PRIME_SPELLINGS))
    names = "|".join(name for name in (*primed, *definitions) if name not in FUNCTIONS)
    primes = "'" + "".join(map(chr, PRIME_SPELLINGS))
    return re.sub(rf"\b((?:{names})[{primes}]*){bracket}", r"\1", text) if names else text


def parse_equation(what: str, text: object) -> Expression:
    """Return the left side of an equation minus its right side."""
    sides = EQUALS.split(text) if isinstance(text, str) else []
    if len(sides) != 2 or not all(side.strip() for side in sides):
        raise InputError(
            f"{what.capitalize()} must be text with a formula on each side of one equals sign, "
            f'as in "... = 0", and not {brief(text)}.'
        )
    return Expression("-", [parse(what, side) for side in sides])


def primed_names(root: Expression) -> set[str]:
    """Return the names that carry a prime themselves."""
    primed = (node.args[0] for node in walk([root]) if node.op == "prime")
    return {node.value for node in primed if node.op == "name"}


def expand(
    root: Expression, definitions: Mapping[str, Expression], variable: str, unknown: str
) -> Expression:
    """Insert the definitions into a parsed tree, and carry out its primes.

    The derivatives of the unknown function become names of their own, such as "R''".
    """
    expanded: dict[Expression, Expression] = {}
    for node in walk([root]):
        args = [expanded[operand] for operand in node.args]
        if node.op == "name" and node.value in CONSTANTS:
            expanded[node] = precise_number(mp.inf if node.value == "inf" else +mp.pi)
        elif not args:
            expanded[node] = definitions.get(node.value, node)
        elif node.op == "prime":
            expanded[node] = _differentiate(args[0], variable, unknown)
        else:
            expanded[node] = apply(node.op, *args)
    return expanded[root]


def _differentiate(root: Expression, variable: str, unknown: str) -> Expression:
    """Return the derivative by the variable, in which the unknown function gains a prime."""
    if any(node.op in JUMPING and variable in node.names for node in walk([root])):
        raise InputError(
            f"A prime stands on a formula that may jump as {variable} changes, and so would give a "
            "delta function. Smooth the jump, for example with tanh."
        )
    rates = {name: symbol(name + "'") for name in root.names if name.rstrip("'") == unknown}
    return derivative(root, rates | {variable: ONE})


def linear_coefficients(what: str, root: Expression, unknown: str) -> dict[int, Expression]:
    """Return the coefficient of each derivative of the unknown function, by its order.

    Raises:
        InputError: The expanded tree `root` is not linear and homogeneous in that function.
    """
    orders = {name: name.count("'") for name in root.names if name.rstrip("'") == unknown}
    # The term without the function is filed under the order -1.
    terms: dict[Expression, dict[int, Expression]] = {}
    for node in walk([root]):
        if node.names.isdisjoint(orders):
            terms[node] = {-1: node}
        elif node.op == "name":
            terms[node] = {orders[node.value]: ONE}
        else:
            terms[node] = _combine_terms(what, node, terms, orders, unknown)
    coefficients = {order: x for order, x in terms[root].items() if not is_zero(x)}
    if -1 in coefficients:
        raise InputError(
            f"{what.capitalize()} is not homogeneous: one of its terms has no factor {unknown}. "
            f"Check the brackets, and that each term multiplies {unknown} or a derivative of it."
        )
    return coefficients


def _combine_terms(
    what: str,
    node: Expression,
    terms: Mapping[Expression, dict[int, Expression]],
    function_names: Collection[str],
    unknown: str,
) -> dict[int, Expression]:
    """Return the coefficients of an operation from those of its operands, if it is linear.

    Args:
        what, unknown: The names of the text and of the unknown function, for the message.
        node: The operation.
        terms: For each operand, its coefficients by the order of the derivative.
        function_names: The names of the unknown function and its derivatives.
    """
    first, last = node.args[0], node.args[-1]
    if node.op in ("+", "-"):
        left, right = terms[first], terms[last]
        return {k: apply(node.op, left.get(k, ZERO), right.get(k, ZERO)) for k in left | right}
    if node.op == "neg":
        return {order: -x for order, x in terms[first].items()}
    if node.op in ("*", "/") and last.names.isdisjoint(function_names):
        return {order: apply(node.op, x, last) for order, x in terms[first].items()}
    if node.op == "*" and first.names.isdisjoint(function_names):
        return {order: first * x for order, x in terms[last].items()}
    places = {"*": "a product with itself", "/": "a denominator", "^": "a power"}
    raise InputError(
        f"{what.capitalize()} is not linear: {unknown} or a derivative of it stands in "
        f"{places.get(node.op, f'the argument of {node.op}')}. Only linear equations can be solved."
    )
