"""Choose a unit of length that suits a user's function, whatever unit the user works in.

The radii at which a function is sampled, and the sizes that count as small or huge, are fixed
numbers that suit lengths near 1. So a problem in metres or in Planck lengths is rescaled first.
"""

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.functions.user_function import UserFunction

#: The shortest length that needs no rescaling.
MIN_ORDINARY = 1e-3
#: The longest such length.
MAX_ORDINARY = 1e3
#: The radii on which a function's features are sought.
SURVEY = np.geomspace(1e-16, 1e16, 600)
#: A feature is a change between two of those radii by this fraction of the largest such change.
NOTABLE_CHANGE = 0.1
#: A smaller absolute change is rounding.
MIN_CHANGE = 1e-12
#: r times a potential is a phase. Below this one the potential is negligible at r.
NEGLIGIBLE_PHASE = 1e-6
#: Above this one it is a wall.
WALL_PHASE = 1e3


class Rescaled(UserFunction):
    """The function factor × x^power × f(unit x) of the rescaled radius x = r/unit."""

    def __init__(self, function: UserFunction, unit: float, factor: float, power: int = 0) -> None:
        self.name, self.unit = function.name, unit
        self._original, self._factor, self._power = function, factor, power

    def __call__(self, r: Array) -> Array:
        with np.errstate(over="ignore"):
            return self._factor * r**self._power * self._original(self.unit * r)

    def at(self, radius: float) -> float:
        return self._factor * radius**self._power * self._original.at(self.unit * radius)

    def fault(self, radius: float) -> str:
        return self._original.fault(self.unit * radius)

    def data_range(self) -> tuple[float, float]:
        start, end = self._original.data_range()
        return start / self.unit, end / self.unit


def as_unit(lengths: Array) -> float:
    """Return a unit for a problem with these lengths: 1, unless all are very small or large."""
    if lengths.max() >= MIN_ORDINARY and lengths.min() <= MAX_ORDINARY:
        return 1.0
    nearest_to_one = np.clip(1, lengths.min(), lengths.max())
    # A power of two rescales without rounding.
    return float(2 ** np.round(np.log2(nearest_to_one)))


def feature_radii(values: Array) -> Array:
    """Return the radii at which a dimensionless function, sampled on `SURVEY`, changes notably."""
    changes = np.nan_to_num(np.abs(np.diff(values)), posinf=0)
    return SURVEY[1:][changes > max(NOTABLE_CHANGE * changes.max(), MIN_CHANGE)]


def potential_unit(potential: UserFunction, problem_unit: float | None) -> float:
    """Return the unit of length in which to fit a potential.

    Args:
        potential: The potential, with the dimension of an energy.
        problem_unit: The unit that the other parameters suggest, or None if they set no length.
    """
    if problem_unit == 1:
        return 1.0
    with np.errstate(all="ignore"):
        # r times the potential is a phase, and changes of it matter until it reaches 1.
        radii = feature_radii(np.minimum(np.abs(SURVEY * potential(SURVEY)), 1))
    if not len(radii):
        return problem_unit or 1.0
    if problem_unit is None:
        # Keep the unit 1 if any feature has an ordinary size. Otherwise follow the outermost one.
        is_ordinary = ((radii > MIN_ORDINARY) & (radii < MAX_ORDINARY)).any()
        return 1.0 if is_ordinary else as_unit(radii[-1:])
    if NEGLIGIBLE_PHASE < abs(problem_unit * potential.at(problem_unit)) < WALL_PHASE:
        return problem_unit
    # At that length the potential is negligible or a wall, as for a very light or heavy fermion in
    # an ordinary well. So take whichever unit lies nearer to one of the potential's features.
    return min((1.0, problem_unit), key=lambda unit: np.abs(np.log(radii / unit)).min())
