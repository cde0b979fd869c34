"""Read the phase of a wave off its (U, V) at a point outside the core.

There U = f cos δ + g sin δ, where f and -g are √(πz/2) times Bessel's J and Y of the order
ν at z = p x. Far away f → sin(z - πν/2 + π/4), so δ is the phase that the core adds.
With (g, f) ∝ (cos ϑ, sin ϑ), U ∝ sin(ϑ + δ), and its zero number k lies at ϑ + δ = kπ. That fixes
the whole turns of δ. Here p is the radial wavenumber, and x the distance from the cone's apex.
"""

import numpy as np
from scipy.special import jv, yv

from vortex_spectra.arrays import Array

#: Y is replaced by its WKB form above this size, whose square is still a float.
HUGE = 1e150


class FreeWaves:
    """The solutions f and g at one radius, for an array of energies.

    Args:
        order, flat_order: ν on this cone, and in flat space.
        z: p x, for each energy.
        gain, kappa: The factors in dU/dz = gain × V + κ U/z, by which V gives the slope of U.
    """

    def __init__(
        self, order: float, flat_order: float, z: Array, gain: Array, kappa: float
    ) -> None:
        self.gain, self.damping = gain, kappa / z
        self.cone_phase = np.pi * (flat_order - order) / 2
        with np.errstate(all="ignore"):
            (f, df), (g, dg) = _riccati_bessel(jv, order, z, 1), _riccati_bessel(yv, order, z, -1)
            # Deep in the barrier g overflows. There f is negligible, and g decays as WKB says.
            deep = ~(np.abs(dg) < HUGE)
            self.f, self.df = np.where(deep, 0, f), np.where(deep, 0, df)
            self.g = np.where(deep, HUGE, g)
            self.dg = np.where(deep, -HUGE * np.sqrt(order**2 - z * z) / z, dg)
        #: Debye's form of ϑ, which errs by less than π/4.
        debye = np.sqrt(np.maximum(z * z - order**2, 0)) - order * np.arccos(
            np.minimum(order / z, 1)
        )
        self.debye = np.where(z > order, debye + np.pi / 4, debye)

    def phase_shift(self, angles: Array) -> tuple[Array, Array]:
        """Return the cone's phase plus δ, and U² + (dU/dz)² for a wave of unit amplitude.

        `angles` are those of (U, V) with their whole turns, as [..., energy]. They fall by π from
        one zero of U to the next. The second result weights the error of cutting off a tail here.
        """
        U = np.cos(angles)
        dU = self.gain * np.sin(angles) + self.damping * U
        with np.errstate(all="ignore"):
            cos, sin = dU * self.g - U * self.dg, U * self.df - dU * self.f
            density = (U * U + dU * dU) / (cos * cos + sin * sin)
        delta = np.arctan2(sin, cos)
        # The middle between two zeros of U is ϑ + δ to within π/2.
        middle = np.pi * (np.floor(0.5 - angles / np.pi) + 0.5)
        turns = np.rint((middle - self.debye - delta) / (2 * np.pi))
        return delta + 2 * np.pi * turns + self.cone_phase, density


def _riccati_bessel(Z: np.ufunc, order: float, z: Array, sign: int) -> tuple[Array, Array]:
    """Return sign × √(πz/2) Z(order, z) and its derivative in z, for a Bessel function Z."""
    factor, value = sign * np.sqrt(np.pi * z / 2), Z(order, z)
    return factor * value, factor * ((order + 0.5) / z * value - Z(order + 1, z))
