"""Follow a user's function in a unit of length that suits it, whatever the user's own unit is.

The radii at which a function is sampled, and the sizes that count as small or huge, are fixed
numbers. They suit lengths near 1. A problem in metres or in Planck lengths is rescaled first.
"""

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.functions.user_function import UserFunction

#: Lengths in this range need no rescaling.
ORDINARY = (1e-3, 1e3)
#: The radii on which a function's own lengths are sought.
SURVEY = np.geomspace(1e-16, 1e16, 600)
#: A function has a length where it changes by this fraction of its largest change between two
#: radii.
NOTABLE = 0.1
#: r times a potential is a phase. In this range the potential matters at r, and is no wall.
FELT = (1e-6, 1e3)


class Rescaled(UserFunction):
    """factor × x^power × f(unit x), as a function of x."""

    def __init__(self, function: UserFunction, unit: float, factor: float, power: int = 0) -> None:
        self.name, self.unit = function.name, unit
        self._whole, self._factor, self._power = function, factor, power

    def __call__(self, r: Array) -> Array:
        with np.errstate(over="ignore"):
            return self._factor * r**self._power * self._whole(self.unit * r)

    def at(self, radius: float) -> float:
        return self._factor * radius**self._power * self._whole.at(self.unit * radius)

    def fault(self, radius: float) -> str:
        return self._whole.fault(self.unit * radius)

    def data_range(self) -> tuple[float, float]:
        low, high = self._whole.data_range()
        return low / self.unit, high / self.unit


def as_unit(lengths: Array) -> float:
    """Return 1 if the lengths reach into the ordinary range, and else a unit near the nearest."""
    if lengths.max() >= ORDINARY[0] and lengths.min() <= ORDINARY[1]:
        return 1.0
    # A power of two rescales without rounding.
    return float(2 ** np.round(np.log2(np.clip(1, lengths.min(), lengths.max()))))


def own_lengths(values: Array) -> Array:
    """Return the radii at which pure numbers, given on the survey, change notably."""
    steps = np.nan_to_num(np.abs(np.diff(values)), posinf=0)
    return SURVEY[1:][steps > max(NOTABLE * steps.max(), 1e-12)]


def potential_unit(potential: UserFunction, of_problem: float | None) -> float:
    """Choose between 1 and the unit of the rest of the problem, if that sets any length."""
    if of_problem == 1:
        return 1.0
    with np.errstate(all="ignore"):
        lengths = own_lengths(np.minimum(np.abs(SURVEY * potential(SURVEY)), 1))
    if of_problem is None:
        is_ordinary = ((lengths > ORDINARY[0]) & (lengths < ORDINARY[1])).any()
        return 1.0 if is_ordinary or not len(lengths) else as_unit(lengths[-1:])
    if not len(lengths) or FELT[0] < abs(of_problem * potential.at(of_problem)) < FELT[1]:
        return of_problem
    # A very light or a very heavy fermion may sit in a well of ordinary size.
    return min((1.0, of_problem), key=lambda unit: np.abs(np.log(lengths / unit)).min())
