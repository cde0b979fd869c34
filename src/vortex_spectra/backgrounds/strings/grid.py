"""The collocation grid of a string, with its matrices of integration and interpolation.

The nodes are Chebyshev's in 0 < ξ < 1, mapped to 0 < r < R by r = scale sinh(μ ξ). r is the
distance from the string's axis, R the outer radius, and μ the `stretch` that takes ξ = 1 to R.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from vortex_spectra.arrays import Array

#: The decay lengths of the lightest field between the core and R. Over them it falls by 1e-12.
DECAY_LENGTHS = 28
#: A stray slope of the lapse is damped beyond this many core radii.
DAMPING_START = 60


@dataclass(frozen=True)
class Grid:
    """`size` nodes between the axis and R = `end`.

    They are evenly spaced in r within the core, whose radius is about `scale`, and in ln r outside
    it.
    """

    size: int
    scale: float
    end: float

    @property
    def damping_radius(self) -> float:
        """The radius beyond which a stray slope of the lapse is damped.

        See `equations.second_derivatives`. The radius lies well outside the heaviest field's core,
        so only the grid of a model with a light field passes it.
        """
        return DAMPING_START * self.scale

    @property
    def stretch(self) -> float:
        """μ, for which ξ = 1 is r = R."""
        return float(np.arcsinh(self.end / self.scale))

    def radius(self, xi: Array) -> Array:
        """Return r for these values of ξ."""
        return np.asarray(self.scale * np.sinh(self.stretch * xi))

    @cached_property
    def r(self) -> Array:
        """The nodes. None lies on the axis or at R."""
        return self.radius(np.sin(_angles(self.size) / 2) ** 2)

    @cached_property
    def integral(self) -> Array:
        """The matrix of ∫ dr from the axis to each node, and last to R: shape (size + 1, size)."""
        # dr/dξ = μ √(scale² + r²)
        return np.asarray(_unit_integral(self.size) * self.stretch * np.hypot(self.scale, self.r))

    def interpolate(self, values: Array, r: Array) -> Array:
        """Interpolate `values`, as [function, node], to radii r ≤ R, as [function, radius]."""
        xi = np.minimum(np.arcsinh(r / self.scale) / self.stretch, 1.0)
        nodes = np.sin(_angles(self.size) / 2) ** 2
        distance = xi - nodes[:, None]
        # The barycentric formula divides by the distance, so a point on a node is moved off it.
        distance[distance == 0] = 1e-100
        barycentric = ((-1) ** np.arange(self.size) * np.sin(_angles(self.size)))[:, None]
        terms = barycentric / distance
        return np.asarray(values @ terms / terms.sum(axis=0))


def _angles(size: int) -> Array:
    """Return the angles φ of Chebyshev's nodes of the first kind, at which ξ = sin²(φ/2)."""
    return np.pi * (np.arange(size) + 0.5) / size


@lru_cache(maxsize=32)
def _unit_integral(size: int) -> Array:
    """Return the matrix of ∫ dξ from 0 to each node and to 1, where ξ = sin²(φ/2).

    The values at the nodes are turned into a series in cos(kφ), which is integrated term by term:
    ∫ cos(kφ) dξ = [g(k + 1) - g(k - 1)]/2 with g(m) = sin²(mφ/2)/m. Written with sines, the
    rows near the axis keep their relative accuracy, and so does the circumference over r.
    """
    angles = _angles(size)
    m = np.arange(-1, size + 1)
    g = np.sin(np.outer(np.append(angles, np.pi), m) / 2) ** 2 / np.where(m, m, 1)
    # The argument of each cosine is reduced to one period exactly, as a whole number.
    multiples = np.outer(np.arange(size), 2 * np.arange(size) + 1) % (4 * size)
    to_series = 2 / size * np.cos(np.pi * multiples / (2 * size))
    to_series[0] /= 2
    return np.asarray((g[:, 2:] - g[:, :-2]) / 2 @ to_series)
