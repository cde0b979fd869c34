"""A potential's formula that names the background's N, L, X, P or dP."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.analytic import Cone
from vortex_spectra.backgrounds.base import Background
from vortex_spectra.errors import InputError
from vortex_spectra.functions.formula import Formula, names_in
from vortex_spectra.functions.user_function import FORMULA, split

NAMES = ("N", "L", "X", "P", "dP")
#: The error of P varies over the core's radius divided by this.
RIPPLES = 10


def named_in(formula: Any, parameters: Collection[str]) -> list[str]:
    """Return the background's names in a formula. A parameter of its own keeps its meaning."""
    names = names_in(formula) if isinstance(formula, str) else set()
    return [name for name in NAMES if name in names and name not in parameters]


@lru_cache(maxsize=64)
def _parsed(name: str, text: str, /, **parameters: float) -> Formula:
    return Formula(name, text, parameters, ["r", *named_in(text, parameters)])


@dataclass(frozen=True)
class OnBackground:
    """A formula or a function as a function of r. It keeps its last value past `r_max`."""

    name: str
    formula: Any
    background: Background

    @property
    def is_text(self) -> bool:
        return isinstance(self.formula, str)

    def __call__(self, r: Array, /, **parameters: float) -> Any:
        r = np.minimum(r, self.background.r_max)
        if not isinstance(self.formula, str):
            return self.formula(r, **parameters)
        formula = _parsed(self.name, self.formula, **parameters)
        return formula(r, *(self._value(name, np.asarray(r)) for name in formula.variables[1:]))

    def _value(self, name: str, r: Array) -> Array:
        if name in "NL":
            return self.background.metric(r)[name == "L"]
        higgs, gauge = self.background.fields()
        return {"X": higgs, "P": gauge, "dP": gauge.derivative}[name](r)

    def uncertainty(self, r: Array, parameters: dict[str, float]) -> Array:
        """Return what the errors of the background's functions make of the formula."""
        string, names = self.background, named_in(self.formula, parameters)
        if string.exact or not names:
            return np.zeros_like(r)
        (N, L), (lapse, circumference) = string.metric(r), string.uncertainty(r)
        (higgs, gauge), x = string.field_errors, r / string.core_radius
        # The fields are exact on the axis, and reach their vacuum values where the cone starts.
        shape = np.minimum(x, 1) * (r < string.cone_radius)
        errors = {"N": N * lapse, "L": L * circumference, "X": higgs * shape, "P": gauge * shape}
        errors["dP"] = RIPPLES * errors["P"] / string.core_radius
        formula, values = (
            _parsed(self.name, self.formula, **parameters),
            [self._value(x, r) for x in names],
        )
        changes = (
            formula(
                r, *(v + 1j * errors[x] * (x == moved) for x, v in zip(names, values, strict=True))
            )
            for moved in names
        )
        return np.asarray(sum(np.abs(np.nan_to_num(change.imag)) for change in changes))


def placed_on(background: Background, name: str, given: Any, ends_with_it: bool = False) -> Any:
    """Return a user's potential, with the background put into its formula if that names it.

    One that `ends_with_it` is needed only up to the background's `r_max`.
    """
    formula, parameters = split(name, given)
    names = named_in(formula, parameters)
    if {"X", "P", "dP"} & {*names} and not (background.winding or type(background) is Cone):
        raise InputError(
            f"{name} names the Higgs or the gauge field of a solved string, which {background!r} "
            "does not have."
        )
    if not (names or (ends_with_it and np.isfinite(background.r_max))):
        return given
    if isinstance(formula, str):
        _parsed(name, formula, **parameters)
    return {FORMULA: OnBackground(name, formula, background), **parameters}
