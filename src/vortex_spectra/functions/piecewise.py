"""Piecewise polynomials, and their interpolation through Chebyshev points."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial, chebyshev

from vortex_spectra.arrays import Array


@dataclass(frozen=True, eq=False)
class Piecewise:
    """The function Σ_k powers[k, i] (r - starts[i])^k from starts[i] on.

    SciPy's PPoly does the same, but importing it costs each workflow job more
    than a typical batch of solves.
    """

    starts: Array
    powers: Array

    def __call__(self, r: Array) -> Array:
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
        return Piecewise(self.starts, self.powers[1:] * np.arange(1, len(self.powers))[:, None])

    @cached_property
    def integral(self) -> "Piecewise":
        """The integral from the first start."""
        orders = np.arange(1, len(self.powers) + 1)[:, None]
        powers = self.powers / orders
        panels = (powers[:, :-1] * np.diff(self.starts) ** orders).sum(axis=0)
        return Piecewise(self.starts, np.vstack([np.append(0, np.cumsum(panels)), powers]))

    def stretched(self, unit: float) -> "Piecewise":
        """Return f(r/unit)."""
        orders = np.arange(len(self.powers))[:, None]
        return Piecewise(self.starts * unit, self.powers / unit**orders)

    def times_r(self) -> "Piecewise":
        zeros = np.zeros((1, len(self.starts)))
        powers = np.vstack([self.powers * self.starts, zeros]) + np.vstack([zeros, self.powers])
        return Piecewise(self.starts, powers)

    def continued(self, end: float, slope: float = 0.0) -> "Piecewise":
        """Return the function that goes on from `end` as a straight line."""
        line = np.zeros(len(self.powers))
        line[:2] = self(np.array(end)), slope
        return Piecewise(np.append(self.starts, end), np.column_stack([self.powers, line]))


def sample_points(left: Array, right: Array, size: int = 12) -> Array:
    """Return the radii that `interpolate` needs, as [sample, panel]."""
    return np.asarray(left + (right - left) * _fractions(size)[:, None])


def chebyshev_series(values: Array) -> Array:
    """Turn columns of samples into the coefficients of their Chebyshev series."""
    mean = values.mean(axis=0)
    series = _conversions(len(values))[0] @ (values - mean)
    series[0] += mean
    return np.asarray(series)


def interpolate(edges: Array, values: Array) -> Piecewise:
    """Return the polynomials through values taken at `sample_points`."""
    scales = np.diff(edges) ** np.arange(len(values))[:, None]
    return Piecewise(edges[:-1], _conversions(len(values))[1] @ chebyshev_series(values) / scales)


@cache
def _fractions(size: int) -> Array:
    return (1 + chebyshev.chebpts1(size)) / 2


@cache
def _conversions(size: int) -> tuple[Array, Array]:
    """Return the matrices from samples to series and from series to powers.

    Their product is too ill-conditioned to apply in one step.
    """
    to_powers = np.zeros((size, size))
    for k in range(size):
        to_powers[: k + 1, k] = Chebyshev.basis(k, domain=[0, 1]).convert(kind=Polynomial).coef
    return np.linalg.inv(chebyshev.chebvander(2 * _fractions(size) - 1, size - 1)), to_powers
