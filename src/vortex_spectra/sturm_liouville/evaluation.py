"""Evaluate trees on arrays, with no overflow in their intermediate values.

Papers write bounded coefficients as quotients of growing terms, such as exp(r)/(exp(r) - 1)². The
ends of an equation are examined at r up to 1e40, where floating point turns that into inf/inf. So
an operation that leaves that range is repeated on a mantissa and a separate binary exponent.
"""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.functions.language import OPERATIONS
from vortex_spectra.sturm_liouville.expression import Expression, walk

#: Results are capped at 2 to this power, which leaves room to multiply them by a squared length.
#: Below the inverse of that they are zero.
LARGEST_EXPONENT = 700
#: The exponent of zero, below that of any other number.
ZERO_EXPONENT = -1e305
#: Larger exponents are rounded, so that nothing is known of a quotient in which they cancel.
LARGEST_WHOLE = 1e15
#: The exponents in a product or a quotient have cancelled if they shrink by this factor.
CANCELLATION = 1e6
#: Up to this argument the exponential function does not overflow.
LARGEST_ARGUMENT = 700.0


class Program:
    """Several expression trees, compiled into one function of arrays.

    Args:
        roots: The trees.
        names: The names in them, in the order of the function's arguments.
    """

    def __init__(self, roots: Sequence[Expression], names: Sequence[str]) -> None:
        nodes = walk(roots)
        place = {node: index for index, node in enumerate(nodes)}
        # Each node has a slot. A call copies these, and fills the inputs and then the steps.
        self._constants = [node.value for node in nodes]
        #: For each name, its slot and the index of its argument.
        self._inputs = [(place[x], names.index(x.value)) for x in nodes if x.op == "name"]
        #: For each operation, its slot, its name, its function and the slots of its operands.
        self._steps = [
            (place[node], node.op, OPERATIONS[node.op].value, [place[x] for x in node.args])
            for node in nodes
            if node.args
        ]
        self._outputs = [place[root] for root in roots]

    def __call__(self, *arrays: Any) -> list[Array]:
        """Return the value of each tree, in the shape to which the arguments broadcast."""
        values = self._constants.copy()
        for index, argument in self._inputs:
            values[index] = arrays[argument]
        try:
            with np.errstate(all="raise", under="ignore"):
                for index, _, function, places in self._steps:
                    values[index] = function(*[values[place] for place in places])
            results = [values[index] for index in self._outputs]
        except FloatingPointError:
            results = self._evaluate_wide(values)
        shape = np.broadcast(*arrays).shape
        return [x if np.shape(x) == shape else np.full(shape, x) for x in results]

    def _evaluate_wide(self, values: list[Any]) -> list[Array]:
        """Evaluate again, and make each value `Wide` that overflows or underflows."""
        with np.errstate(all="ignore", over="raise", under="raise"):
            for index, op, function, places in self._steps:
                operands = [values[place] for place in places]
                if not any(isinstance(x, Wide) for x in operands):
                    with suppress(FloatingPointError):
                        values[index] = function(*operands)
                        continue
                values[index] = _wide_operation(op, operands)
        return _capped([values[index] for index in self._outputs])


class Wide(NamedTuple):
    """The numbers mantissa·2^exponent. The exponent is a float, and so has almost no limit."""

    mantissa: Array
    exponent: Array


def _widen(value: Any, exponent: Any = 0.0) -> Wide:
    """Return value·2^exponent as `Wide`. A value that is `Wide` already is returned as it is."""
    if isinstance(value, Wide):
        return value
    mantissa, shift = np.frexp(value)
    return Wide(mantissa, np.where(mantissa == 0, ZERO_EXPONENT, exponent + shift))


def _narrow(value: Any) -> Any:
    """Return a value as floats, with sizes cut off at 2^±LARGEST_EXPONENT."""
    if not isinstance(value, Wide):
        return value
    exponent = np.clip(value.exponent, -LARGEST_EXPONENT, LARGEST_EXPONENT)
    return value.mantissa * (np.exp2(exponent) * (exponent > -LARGEST_EXPONENT))


@np.errstate(all="ignore")
def _capped(results: list[Any]) -> list[Array]:
    """Return results as floats. Where one is out of range, all are scaled by the same factor."""
    if not any(isinstance(x, Wide) for x in results):
        return results
    wide = [_widen(x) for x in results]
    sizes = np.broadcast_arrays(*(x.exponent + np.log2(np.abs(x.mantissa)) for x in wide))
    largest = np.fmax.reduce(sizes)
    is_capped = largest > LARGEST_EXPONENT - 1
    scaled = (np.exp2(size - largest + (LARGEST_EXPONENT - 1)) for size in sizes)
    return [
        np.where(is_capped, np.sign(x.mantissa) * size, _narrow(x))
        for x, size in zip(wide, scaled, strict=True)
    ]


def _power_of_two(mantissa: Any, exponent: Any) -> Wide:
    """Return mantissa·2^exponent for an exponent that need not be whole."""
    whole = np.floor(exponent)
    return _widen(mantissa * np.exp2(exponent - whole), whole)


def _wide_exponential(op: str, x: Array) -> Wide:
    """Return exp, expm1, cosh, sinh or sech of x. For a large x each is factor·exp(±size)."""
    size = x if op.startswith("exp") else np.abs(x)
    factor: Any = {"cosh": 0.5, "sinh": np.sign(x) / 2, "sech": 2.0}.get(op, 1.0)
    is_large = (np.abs(size) if op == "exp" else size) > LARGEST_ARGUMENT
    logarithm = -size if op == "sech" else size
    mantissa = np.where(is_large, factor, OPERATIONS[op].value(x))
    return _power_of_two(mantissa, np.where(is_large, logarithm / np.log(2), 0.0))


@np.errstate(all="ignore")
def _wide_operation(op: str, operands: list[Any]) -> Any:
    """Carry out an operation whose operands or result lie outside the range of floating point."""
    if op in ("exp", "expm1", "cosh", "sinh", "sech"):
        return _wide_exponential(op, _narrow(operands[0]))
    x, y = _widen(operands[0]), _widen(operands[-1])
    if op in ("+", "-"):
        exponent = np.maximum(x.exponent, y.exponent)
        terms = (
            z.mantissa * np.exp2(np.maximum(z.exponent - exponent, -LARGEST_EXPONENT))
            for z in (x, y)
        )
        total = _widen(OPERATIONS[op].value(*terms), exponent)
        fits = (np.abs(total.exponent) < LARGEST_EXPONENT) | (total.mantissa == 0)
        return _narrow(total) if fits.all() else total
    if op in ("*", "/"):
        exponent = x.exponent + y.exponent if op == "*" else x.exponent - y.exponent
        has_cancelled = np.abs(exponent) < np.abs(x.exponent) / CANCELLATION
        is_nonzero = x.mantissa * y.mantissa != 0
        is_lost = has_cancelled & is_nonzero & (np.abs(x.exponent) > LARGEST_WHOLE)
        mantissa = OPERATIONS[op].value(x.mantissa, y.mantissa)
        return Wide(np.where(is_lost, np.nan, mantissa), exponent)
    if op in ("^", "sqrt"):
        power = 0.5 if op == "sqrt" else _narrow(operands[1])
        logarithm = power * (x.exponent + np.log2(np.abs(x.mantissa)))
        # A huge power of the mantissa would itself overflow, so it joins the exponent.
        is_moderate = np.abs(power) < LARGEST_EXPONENT
        mantissa = np.where(is_moderate, x.mantissa, np.sign(x.mantissa)) ** power
        return _power_of_two(mantissa, np.where(is_moderate, power * x.exponent, logarithm))
    if op in ("neg", "pos", "abs"):
        return Wide(OPERATIONS[op].value(x.mantissa), x.exponent)
    if op in ("min", "max"):
        is_less = _widen(_wide_operation("-", operands)).mantissa < 0
        return _chosen(is_less == (op == "min"), x, y)
    if op == "where":
        return _chosen(_narrow(operands[0]), _widen(operands[1]), y)
    ordinary = OPERATIONS[op].value(*map(_narrow, operands))
    if op in ("log", "log10", "log1p", "arcsinh", "arccosh"):
        return _wide_logarithm(op, x, ordinary)
    return ordinary


def _chosen(condition: Array, x: Wide, y: Wide) -> Wide:
    """Return x where the condition holds, and y elsewhere."""
    return Wide(*(np.where(condition, first, second) for first, second in zip(x, y, strict=True)))


def _wide_logarithm(op: str, x: Wide, ordinary: Array) -> Array:
    """Return a function that grows as ln x, given its `ordinary` value for the x within range."""
    is_outside = x.exponent > LARGEST_EXPONENT
    if op in ("log", "log10"):
        is_outside |= x.exponent <= -LARGEST_EXPONENT
    # arcsinh is odd. It and arccosh tend to ln 2x.
    sign = np.sign(x.mantissa) if op == "arcsinh" else 1
    logarithm = np.log(sign * x.mantissa) + (x.exponent + op.startswith("arc")) * np.log(2)
    return np.where(is_outside, sign * logarithm / (np.log(10) if op == "log10" else 1), ordinary)
