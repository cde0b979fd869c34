"""The ways in which a user may give a function of r: as itself, as text, or with parameters."""

import inspect
from collections.abc import Mapping
from functools import partial
from typing import Any

from vortex_spectra.errors import InputError
from vortex_spectra.functions.calling import Function
from vortex_spectra.functions.formula import Formula
from vortex_spectra.inputs import checks

#: The key of a mapping that holds the formula. Its other keys are the parameters.
FORMULA = "formula"

FunctionLike = Function | str | Mapping[str, Any]


def split(name: str, given: FunctionLike) -> tuple[Function | str, dict[str, float]]:
    """Return the formula or function, and its checked parameters."""
    if not isinstance(given, Mapping):
        return given, {}
    if FORMULA not in given:
        raise InputError(f"{name} needs the key {FORMULA!r}, beside its parameters.")
    numbers = {k: checks.coefficient(f"{name}.{k}", x) for k, x in given.items() if k != FORMULA}
    return given[FORMULA], numbers


def bind(
    name: str, formula: Function | str, parameters: dict[str, float], variables: int = 1
) -> Function:
    """Return the function of r alone, or of as many variables."""
    if isinstance(formula, str):
        return Formula(name, formula, parameters)
    if hasattr(formula, "free_symbols") and not hasattr(formula, "variables"):
        raise InputError(f"{name} is a SymPy expression. Give sympy.lambdify(r, it), or its text.")
    if not callable(formula):
        raise InputError(
            f"{name} must be a function of r or a formula, not {checks.brief(formula)}."
        )
    if not parameters:
        return formula
    try:
        inspect.signature(formula).bind(*[1.0] * variables, **parameters)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"The function of {name} does not take r and {', '.join(parameters)}: {error}."
        ) from None
    return partial(formula, **parameters)


def label(formula: Function | str, parameters: Mapping[str, float]) -> str:
    """Return the text that stands for it in a message or a table."""
    name = getattr(formula, "__name__", "function").replace("<lambda>", "function")
    # A formula on a background is a function that still has its text.
    text = getattr(formula, "formula", formula)
    text = text if isinstance(text, str) else f"<{name}>"
    return text + "".join(f", {key} = {value:g}" for key, value in parameters.items())
