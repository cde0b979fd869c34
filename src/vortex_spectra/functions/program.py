"""A parsed formula, as a list of steps that give its value and its exact derivatives.

Each step is a number, a name, or an operation on earlier steps, and the last is the result. A
derivative is carried through the steps beside the values, by the chain rule.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from vortex_spectra.functions.language import Operation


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
