"""Read the phase of a wave off its (U, V) at a point outside the core.

There U = f cos δ + g sin δ, where f and -g are √(πz/2) times Bessel's J and Y of the order
ν at z = p x. Far away f → sin(z - πν/2 + π/4), so δ is the phase that the core adds.
With (g, f) ∝ (cos ϑ, sin ϑ), U ∝ sin(ϑ + δ), and its zero number k lies at ϑ + δ = kπ. That fixes
the whole turns of δ.
"""

import numpy as np
from scipy.special import jv, yv

from vortex_spectra.arrays import Array


def read_phase(
    angles: Array, gain: Array, kappa: float, order: float, z: Array
) -> tuple[Array, Array]:
    """Return δ with its whole turns, and U² + (dU/dz)² for a wave of unit amplitude.

    `angles` are those of (U, V) with their turns, and dU/dz = gain × V + κ U/z. Further axes of
    `angles` stand in front.
    """
    U = np.cos(angles)
    slope = gain * np.sin(angles) + kappa / z * U
    with np.errstate(all="ignore"):
        (f, df), (g, dg) = (_riccati(Z, order, z, sign) for Z, sign in ((jv, 1), (yv, -1)))
        # Deep in the barrier g overflows. There f is nothing beside it, and g decays as WKB says.
        deep = ~(np.abs(dg) < 1e150)
        f, df, g = np.where(deep, 0, f), np.where(deep, 0, df), np.where(deep, 1e150, g)
        dg = np.where(deep, -1e150 * np.sqrt(order**2 - z * z) / z, dg)
        cos, sin = slope * g - U * dg, U * df - slope * f
        density = (U * U + slope * slope) / (cos * cos + sin * sin)
    delta = np.arctan2(sin, cos)
    # Debye's form of ϑ errs by less than π/4, and the middle between two zeros by at most π/2.
    debye = np.sqrt(np.maximum(z * z - order**2, 0)) - order * np.arccos(np.minimum(order / z, 1))
    middle = np.pi * (np.floor(0.5 - angles / np.pi) + 0.5)
    debye = np.where(z > order, debye + np.pi / 4, debye)
    turns = np.rint((middle - debye - delta) / (2 * np.pi))
    return delta + 2 * np.pi * turns, density


def _riccati(Z: np.ufunc, order: float, z: Array, sign: int) -> tuple[Array, Array]:
    factor, value = sign * np.sqrt(np.pi * z / 2), Z(order, z)
    return factor * value, factor * ((order + 0.5) / z * value - Z(order + 1, z))
