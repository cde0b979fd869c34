"""The order ν of an end, at which the solutions of u'' + I u = 0 behave as d^(1/2 ± ν).

d is the distance from the end, and ν² the limit of 1/4 - d² I. In floating point that difference
has an absolute error of 1e-16 or more, which near ν = 0 is an error of 1e-8 in ν and in the levels.
Yet ν = 0 is common: it is l = 0 on an axis. So a small ν² is evaluated again from the formula, in
the arithmetic of `precise`, and so close to the end that nothing but the limit is left.
"""

from functools import cached_property

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.sturm_liouville.ends import End
from vortex_spectra.sturm_liouville.equation import Equation
from vortex_spectra.sturm_liouville.precise import Precise, as_meant, mp

#: Above this ν², the rounding of floating point changes ν by less than 1e-13.
SMALL_SQUARE = 1e-3
#: A limit that is not this many times more precise than floating point has not yet been reached.
LEAST_GAIN = 1000
#: The limit is read at d = 10^∓90 and 10^∓100 for an end at zero or at infinity. That is far beyond
#: all lengths that an equation may have, and leaves digits for a formula such as (1 - cos d)/d².
DECADES = (90, 100)
#: The same for any other end, relative to its |x|. `_singular_point` is good to 30 decades more.
RELATIVE_DECADES = (50, 60)
#: The error of the limit is at most this many times its change between the two distances, even if
#: it is approached as slowly as 1/ln d.
CHANGE_MARGIN = 10
#: The decades of relative distance at which `_singular_point` improves its estimate, in turn.
LOCATING_DECADES = (12, 15, 19, 23, 29, 37, 46, 57, 71)
#: An estimate that moves by more than this fraction of the distance shows that I has no such pole.
LARGEST_MOVE = 0.01
#: Orders that differ by less than this at two energies do not depend on the energy.
SAME_ORDER = 1e-15


def order_and_error(square: Array, error: Array | float) -> tuple[Array, Array]:
    """Return ν and a bound on its error, from ν² and a bound on the error of ν².

    A negative ν² gives ν = 0, and its imaginary root counts as an error.
    """
    order = np.sqrt(np.maximum(square, 0))
    # This is ν - √(ν² - error), in a form that loses no digits.
    if_positive = error / (order + np.sqrt(square - error))
    return order, np.where(square > error, if_positive, np.sqrt(np.abs(square) + error))


class PreciseLimit:
    """The limit ν² of 1/4 - d² I at one end, in high precision. It is evaluated only on demand.

    Args:
        equation, end: The equation and one of its ends.
        energies: Ascending energies, between which all later ones lie.
    """

    def __init__(self, equation: Equation, end: End, energies: Array) -> None:
        self.equation, self.end, self.energies = equation, end, energies

    def __call__(self, energies: Array) -> Array:
        """Return ν² and a bound on its error, as [2, energy]. They are NaN if undefined."""
        if self._constant_limit is not None:
            return np.repeat(self._constant_limit[:, None], len(energies), axis=1)
        return np.reshape([self._read(energy) for energy in energies], (-1, 2)).T

    def order(self, energies: Array, square: Array, error: Array | float) -> tuple[Array, Array]:
        """Return ν and a bound on its error, given ν² and its error from floating point.

        A small ν² is replaced by the limit, if that lies within the error and is far more precise.
        """
        is_small = square < SMALL_SQUARE
        if is_small.any():
            limit, limit_error = np.full((2, len(energies)), np.nan)
            limit[is_small], limit_error[is_small] = self(energies[is_small])
            is_better = (np.abs(limit - square) <= 4 * error) & (LEAST_GAIN * limit_error < error)
            square, error = np.where(is_better, [limit, limit_error], [square, error + 0 * square])
        return order_and_error(square, error)

    @cached_property
    def _constant_limit(self) -> Array | None:
        """ν² and its error if these are the same at the first and the last energy, else None."""
        first, last = (self._read(energy) for energy in self.energies[[0, -1]])
        change = np.sqrt(complex(first[0])) - np.sqrt(complex(last[0]))
        return first if abs(change) < SAME_ORDER else None

    def _read(self, energy: float) -> Array:
        """Return ν² at one energy, and its error from the change between the two distances."""
        farther, nearer = (0.25 - d**2 * self._invariant(d, energy) for d in self._distances)
        return np.array([float(nearer), CHANGE_MARGIN * abs(float(nearer - farther))])

    @cached_property
    def _distances(self) -> list[Precise]:
        """The two d at which the limit is read. The second is nearer to the end."""
        if not self.end.is_finite:
            return [mp.mpf(10) ** decades for decades in DECADES]
        if self.end.position == 0:
            return [mp.mpf(10) ** -decades for decades in DECADES]
        return [abs(self.end.position) * mp.mpf(10) ** -decades for decades in RELATIVE_DECADES]

    def _invariant(self, d: Precise, energy: float) -> Precise:
        """Return I at the distance d."""
        x = self._origin + self.end.direction * d
        return self.equation.precise_invariant(x, as_meant(energy))

    @cached_property
    def _origin(self) -> Precise:
        """The x from which d is measured."""
        origin = as_meant(self.end.origin)
        return self._singular_point(origin) if self.end.is_finite and origin else origin

    def _singular_point(self, estimate: Precise) -> Precise:
        """Return the double pole of I near a rounded end such as π, or else the end itself.

        Near such a pole 1/√|I| is proportional to the distance, so a secant through two of its
        values points to the pole.
        """
        size, energy = abs(estimate), as_meant(self.energies[0])
        for decades in LOCATING_DECADES:
            step = self.end.direction * size * mp.mpf(10) ** -decades
            near, far = (
                mp.sqrt(abs(self.equation.precise_invariant(estimate + k * step, energy)))
                for k in (1, 2)
            )
            move = (near - 2 * far) / (near - far) if near != far else mp.inf
            if not abs(move) < LARGEST_MOVE:
                break
            estimate += move * step
        return estimate
