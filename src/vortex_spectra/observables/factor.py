"""Integrals over states with a user's function as a factor, which may be narrow or singular.

The quadrature gets an edge on each panel of the function's own fit. It is refined with the states'
mesh, so that two meshes show its error. About a singularity f ∝ |r - r₀|^-α the panels shrink
geometrically, and the last sliver δ on each side is added in closed form, as δ f(δ)/(1 - α).
"""

import numpy as np

from vortex_spectra.arrays import Array, subdivide
from vortex_spectra.functions.fit import fit_function
from vortex_spectra.functions.units import Rescaled, as_unit
from vortex_spectra.functions.user_function import Function, UserFunction
from vortex_spectra.particles.potentials import typical_size
from vortex_spectra.solvers.quadrature import Quadrature
from vortex_spectra.solvers.states import FINE_PARTS

#: The half-width of that sliver over r₀. The rounding of r changes it by 1e-5 of itself.
SLIVER = 2.0**-35
#: The fraction of the sliver's integral that counts as error, for α = 0.
SLIVER_ERROR = 1e-2
#: A function is singular if it still grows with at least this α at the sliver. A logarithm does.
LEAST_POWER = 0.02
#: From this α on the integral is taken to diverge.
DIVERGENT_POWER = 0.99
#: A peak may be singular if a panel of the fit beside it is narrower than this fraction of r.
CROWDED = 5e-3
#: Each round of the search for a peak narrows its interval by this factor.
ZOOM = 16
#: This many rounds take the interval down to rounding.
ZOOM_ROUNDS = 13
#: About a singularity the panels double in width this often, from the sliver up to r₀/4.
DOUBLINGS = 34


class Factor:
    """A function f(r) in an integrand, with the edges and singularities that a quadrature needs.

    Args:
        function: f.
        radius: The typical radius of the states, which sets the scale on which f is examined.
    """

    def __init__(self, function: Function, radius: float) -> None:
        self.function = UserFunction("function", function)
        # Only the panels of the fit are used. So the function, whatever its dimension, is given
        # the size of an ordinary potential.
        unit = as_unit(np.array([radius]))
        sizes = np.abs(self.function(radius * np.geomspace(0.1, 10, 200)))
        size = np.quantile(sizes[np.isfinite(sizes)], 0.9) if np.isfinite(sizes).any() else 0.0
        scaled = Rescaled(self.function, unit, 1 / size if size > 1e-20 else 1.0)
        self._edges = unit * fit_function(scaled, 1, typical_size).fit.function.starts[1:]
        peaks = self._sharp_peaks()
        # The values at one and two sliver widths, as [side, peak], give the power α on each side.
        near, far = (
            self.function(peaks * (1 + x * np.array([[-1], [1]]))) for x in (SLIVER, 2 * SLIVER)
        )
        with np.errstate(all="ignore"):
            powers = np.nan_to_num(np.log2(near / far), posinf=0, neginf=0)
        is_singular = powers.max(axis=0) > LEAST_POWER
        self.singularities = peaks[is_singular]
        self._near, self._powers = near[:, is_singular], powers[:, is_singular]

    def _sharp_peaks(self) -> Array:
        """Return the radii of the peaks of |f| that may be singular, each to its last digits."""
        r = self._edges
        sizes, widths = np.abs(self.function(r)), np.diff(r)
        is_peak = (sizes[1:-1] >= sizes[:-2]) & (sizes[1:-1] >= sizes[2:])
        is_crowded = np.minimum(widths[1:], widths[:-1]) < CROWDED * r[1:-1]
        at = np.flatnonzero(is_peak & is_crowded)
        left, peaks, right = r[at], r[at + 1], r[at + 2]
        for _ in range(ZOOM_ROUNDS if len(at) else 0):
            # Sample both sides of each peak, as [point, peak], and close in on the highest point.
            below, above = np.linspace(left, peaks, ZOOM + 1), np.linspace(peaks, right, ZOOM + 1)
            points = np.vstack([below[:-1], above])
            best = np.nan_to_num(np.abs(self.function(points))).argmax(axis=0)
            left, peaks, right = (
                points[np.clip(best + i, 0, 2 * ZOOM), range(len(at))] for i in (-1, 0, 1)
            )
        # Two searches may have ended on the same peak.
        peaks = np.sort(peaks)
        return peaks[np.diff(peaks, prepend=0) > 100 * SLIVER * peaks]

    def radii(self, parts: int) -> Array:
        """Return the radii at which f needs a panel's edge, finer as the mesh has more `parts`."""
        distances = SLIVER * 2.0 ** np.arange(DOUBLINGS)
        edges = self._edges
        for radius in self.singularities:
            edges = edges[np.abs(edges / radius - 1) > 2 * SLIVER]
            edges = np.union1d(edges, radius * (1 + np.append(distances, -distances)))
        return subdivide(edges, parts // FINE_PARTS)

    def on(self, quadrature: Quadrature) -> Array:
        """Return the function at the quadrature's nodes, and zero inside each sliver."""
        in_sliver = (np.abs(quadrature.r[:, None] / self.singularities - 1) < SLIVER).any(axis=1)
        return np.where(in_sliver, 0.0, self.function(quadrature.r))

    def slivers(self, quadrature: Quadrature, weights: Array) -> tuple[Array, Array]:
        """Return the slivers' part of ∫ f weights dr, or NaN if it diverges, and its error.

        `weights` is the smooth rest of the integrand, with the quadrature's nodes as its last axis.
        """
        value, error = np.zeros((2, *weights.shape[:-1]))
        for radius, near, powers in zip(
            self.singularities, self._near.T, self._powers.T, strict=True
        ):
            if quadrature.r[0] < radius < quadrature.r[-1]:
                rest = np.where(powers < DIVERGENT_POWER, 1 - powers, np.nan)
                pieces = SLIVER * radius * near / rest
                weight = weights[..., np.abs(quadrature.r - radius).argmin()]
                value = value + weight * pieces.sum()
                error = error + SLIVER_ERROR * np.abs(weight) * (np.abs(pieces) / rest).sum()
        return value, error
