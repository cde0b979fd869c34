"""Let a potential's formula name the background's N, L, X, P and dP = P'.

N is the lapse, and 2πL the circumference at r. X and P are the Higgs and the gauge profile of a
string that was solved from its field equations, and are called its *fields*.

`placed_on` turns such a formula into a function of r alone, which `potentials.py` fits as it does
any other. The errors of the background then become part of the potential's.
"""

import math
from collections.abc import Collection
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.analytic import Cone
from vortex_spectra.backgrounds.base import Background
from vortex_spectra.backgrounds.strings.grid import DECAY_LENGTHS
from vortex_spectra.errors import InputError
from vortex_spectra.functions.formula import Formula, names_in
from vortex_spectra.functions.user_function import FORMULA, split

#: The background's functions that a formula may name.
NAMES = ("N", "L", "X", "P", "dP")
#: The range of each field of a vortex. Its numerical error may carry it just past a limit, where a
#: formula such as sqrt(P) is undefined.
FIELD_RANGES = {"X": (0.0, 1.0), "P": (0.0, 1.0), "dP": (-np.inf, 0.0)}
#: The error of P varies over the core's radius divided by this, which bounds the error of dP.
RIPPLES = 10
#: At a limit a formula's derivative may be infinite. So it is taken this fraction of the field's
#: error inside, where it bounds the change of any power of the field above this same number.
LIMIT_MARGIN = 0.01


def named_in(formula: Any, parameters: Collection[str]) -> list[str]:
    """Return the background's names in a formula, except those that are its own parameters."""
    names = names_in(formula) if isinstance(formula, str) else set()
    return [name for name in NAMES if name in names and name not in parameters]


def placed_on(
    background: Background, name: str, value: Any, is_part_of_metric: bool = False
) -> Any:
    """Bind a user's potential to the background, if its formula names that.

    Args:
        background: The particle's background.
        name: The argument that the potential was given as.
        value: A formula, a function, or a mapping of either and its parameters.
        is_part_of_metric: If so, it is needed only up to the background's last radius `r_max`.

    Returns:
        `value` itself, or a mapping of an `OnBackground` and the parameters.
    """
    formula, parameters = split(name, value)
    names = named_in(formula, parameters)
    # The ideal cone counts as a vortex that has shrunk to a line.
    has_fields = background.winding or type(background) is Cone
    if FIELD_RANGES.keys() & names and not has_fields:
        raise InputError(
            f"{name} names the Higgs or the gauge field of a solved string, which {background!r} "
            "does not have."
        )
    if not (names or (is_part_of_metric and np.isfinite(background.r_max))):
        return value
    if isinstance(formula, str):
        # Report a fault in the text now, and not as a failure at some radius.
        _parse(name, formula, **parameters)
    return {FORMULA: OnBackground(name, formula, background), **parameters}


@lru_cache(maxsize=64)
def _parse(name: str, text: str, /, **parameters: float) -> Formula:
    """Parse a formula whose variables are r and the background's functions that it names."""
    return Formula(name, text, parameters, ["r", *named_in(text, parameters)])


@dataclass(frozen=True)
class OnBackground:
    """A formula or a function, as a function of r alone. It keeps its last value past `r_max`."""

    #: The argument that it was given as, for messages.
    name: str
    #: The text, or the Python function.
    formula: Any
    background: Background

    @property
    def is_text(self) -> bool:
        """Whether it was given as text, and not as a Python function."""
        return isinstance(self.formula, str)

    def __call__(self, r: Array, /, **parameters: float) -> Any:
        r = np.minimum(r, self.background.r_max)
        if not self.is_text:
            return self.formula(r, **parameters)
        formula = _parse(self.name, self.formula, **parameters)
        return formula(r, *(self._value(name, np.asarray(r)) for name in formula.variables[1:]))

    def uncertainty(self, r: Array, parameters: dict[str, float]) -> Array:
        """Bound the error that the formula inherits from the background, to first order."""
        names = named_in(self.formula, parameters)
        total = np.zeros_like(r)
        if self.background.exact or not names:
            return total
        formula = _parse(self.name, self.formula, **parameters)
        errors = {name: self._error(name, r) for name in names}
        # A margin below the rounding of 1 would leave X on its limit.
        margins = {name: np.maximum(LIMIT_MARGIN * errors[name], math.ulp(1)) for name in names}
        values = {name: self._value(name, r, margins[name]) for name in names}
        for name in names:
            # A formula carries an imaginary step in an argument through to first order.
            stepped = values | {name: values[name] + 1j * errors[name]}
            total = total + np.abs(np.nan_to_num(formula(r, *stepped.values()).imag))
        return total

    def _value(self, name: str, r: Array, margin: Array | float = 0.0) -> Array:
        """Return one of the background's functions. A field stays `margin` inside its range."""
        if name not in FIELD_RANGES:
            N, L = self.background.metric(r)
            return N if name == "N" else L
        higgs, gauge = self.background.fields()
        value = {"X": higgs, "P": gauge, "dP": gauge.derivative}[name](r)
        lowest, highest = FIELD_RANGES[name]
        # A field of a model with several scalars may really leave the range.
        is_in_range = np.abs(np.clip(value, lowest, highest) - value) <= self._field_error(name)
        return np.where(is_in_range, np.clip(value, lowest + margin, highest - margin), value)

    def _field_error(self, name: str) -> float:
        """Return the largest absolute error of X, P or dP."""
        higgs, gauge = self.background.field_errors
        return {"X": higgs, "P": gauge, "dP": RIPPLES * gauge / self.background.core_radius}[name]

    def _error(self, name: str, r: Array) -> Array:
        """Bound the absolute error of one of the background's functions at each r."""
        string = self.background
        if name not in FIELD_RANGES:
            (N, L), (lapse_error, circumference_error) = string.metric(r), string.uncertainty(r)
            return N * lapse_error if name == "N" else L * circumference_error
        # The fields are exact on the axis. Beyond the solver's grid their true tails decay further.
        near_axis = np.minimum(r / string.core_radius, 1)
        far_away = np.exp(-DECAY_LENGTHS * np.maximum(r / string.cone_radius - 1, 0))
        return self._field_error(name) * near_axis * far_away
