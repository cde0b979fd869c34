"""Piecewise polynomials, and their interpolation through Chebyshev points."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property, partial

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial, chebyshev

from vortex_spectra.arrays import Array


@dataclass(frozen=True, eq=False)
class Piecewise:
    """The function that is Σ_k powers[k, i] (r - starts[i])^k on panel i.

    SciPy's PPoly does the same, but importing it costs each workflow job more than a typical batch
    of solves.

    Attributes:
        starts: The left edge of each panel, ascending. The last panel has no end.
        powers: The coefficients, as [power, panel]. A result of `stack` has [power, function,
            panel], and can only be called.
    """

    starts: Array
    powers: Array

    def __call__(self, r: Array) -> Array:
        """Evaluate at radii of any shape, by Horner's rule. None may lie below the first edge."""
        panel = np.searchsorted(self.starts, r, side="right") - 1
        offset = r - self.starts[panel]
        powers = self.powers.take(panel, axis=-1)
        value = powers[-1].copy()
        for power in powers[-2::-1]:
            value *= offset
            value += power
        return np.asarray(value)

    @cached_property
    def derivative(self) -> "Piecewise":
        """The derivative within each panel."""
        return Piecewise(self.starts, self.powers[1:] * np.arange(1, len(self.powers))[:, None])

    @cached_property
    def integral(self) -> "Piecewise":
        """The antiderivative that vanishes at the first edge."""
        orders = np.arange(1, len(self.powers) + 1)[:, None]
        powers = self.powers / orders
        panel_integrals = (powers[:, :-1] * np.diff(self.starts) ** orders).sum(axis=0)
        constants = np.append(0, np.cumsum(panel_integrals))
        return Piecewise(self.starts, np.vstack([constants, powers]))

    def stretched(self, unit: float) -> "Piecewise":
        """Return the function f(r/unit)."""
        orders = np.arange(len(self.powers))[:, None]
        return Piecewise(self.starts * unit, self.powers / unit**orders)

    def times_r(self) -> "Piecewise":
        """Return the function r f(r)."""
        zeros = np.zeros((1, len(self.starts)))
        times_start = np.vstack([self.powers * self.starts, zeros])
        times_offset = np.vstack([zeros, self.powers])
        return Piecewise(self.starts, times_start + times_offset)

    def continued(self, end: float, slope: float = 0.0, value: float | None = None) -> "Piecewise":
        """Append a straight line from `end` on. It starts at `value`, by default without a step."""
        line = np.zeros(len(self.powers))
        line[0] = self(np.array(end)) if value is None else value
        line[1] = slope
        return Piecewise(np.append(self.starts, end), np.column_stack([self.powers, line]))


def stack(functions: Sequence[Piecewise]) -> Callable[[Array], Array]:
    """Return one callable that evaluates all these functions, as [function, ...].

    If they share their panels, it does so in a single pass.
    """
    starts = functions[0].starts
    if not all(np.array_equal(function.starts, starts) for function in functions):
        return partial(_evaluate_each, functions)
    powers = np.zeros((max(len(f.powers) for f in functions), len(functions), len(starts)))
    for i, function in enumerate(functions):
        powers[: len(function.powers), i] = function.powers
    return Piecewise(starts, powers)


def _evaluate_each(functions: Sequence[Piecewise], r: Array) -> Array:
    return np.array([function(r) for function in functions])


def sample_points(left: Array, right: Array, size: int = 12) -> Array:
    """Return `size` Chebyshev points in each panel from `left` to `right`, as [sample, panel]."""
    return np.asarray(left + (right - left) * _chebyshev_fractions(size)[:, None])


def chebyshev_series(values: Array) -> Array:
    """Turn values at `sample_points` into Chebyshev coefficients, as [degree, panel]."""
    # Without the mean, rounding scales with the variation of the function and not with its size.
    mean = values.mean(axis=0)
    series = _samples_to_series(len(values)) @ (values - mean)
    series[0] += mean
    return np.asarray(series)


def unit_powers(values: Array) -> Array:
    """Turn values at `sample_points` into the coefficients of s^k, as [k, panel].

    s runs from 0 to 1 across each panel.
    """
    # The product of the two conversions is too ill-conditioned to apply in one step.
    return _series_to_powers(len(values)) @ chebyshev_series(values)


def interpolate(edges: Array, values: Array) -> Piecewise:
    """Return the polynomials through values at `sample_points`, for the panels between `edges`."""
    width_powers = np.diff(edges) ** np.arange(len(values))[:, None]
    return Piecewise(edges[:-1], unit_powers(values) / width_powers)


@cache
def _chebyshev_fractions(size: int) -> Array:
    """Return the Chebyshev points of the first kind on [0, 1]."""
    return (1 + chebyshev.chebpts1(size)) / 2


@cache
def _samples_to_series(size: int) -> Array:
    """Return the matrix from values at the Chebyshev points to Chebyshev coefficients."""
    return np.linalg.inv(chebyshev.chebvander(2 * _chebyshev_fractions(size) - 1, size - 1))


@cache
def _series_to_powers(size: int) -> Array:
    """Return the matrix from a Chebyshev series on [0, 1] to the coefficients of its powers."""
    matrix = np.zeros((size, size))
    for k in range(size):
        matrix[: k + 1, k] = Chebyshev.basis(k, domain=[0, 1]).convert(kind=Polynomial).coef
    return matrix
