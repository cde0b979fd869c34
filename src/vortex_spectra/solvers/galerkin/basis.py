"""Orthonormal Laguerre functions of a stretched radius.

    φ_i(r) = √y' [2 i!/Γ(i + α + 1)]^½ y^(α + ½) exp(-y²/2) L_i^α(y²)

The paper's basis (Sec. V A) has y = √κ r. A term in asinh(r/core) lets one basis resolve
both a small core and a wide state, and keeps the power on the axis.
"""

import math
from dataclasses import dataclass

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.solvers.system import RadialSystem

RESCALE_EVERY = 32


@dataclass(frozen=True)
class Stretch:
    """y = linear r + logarithmic asinh(r/core)."""

    linear: float
    logarithmic: float = 0.0
    core: float = 1.0

    def __call__(self, r: Array) -> Array:
        return np.asarray(self.linear * r + self.logarithmic * np.arcsinh(r / self.core))

    def slopes(self, r: Array) -> tuple[Array, Array]:
        """Return y' and y''."""
        distance = np.hypot(r, self.core)
        return self.linear + self.logarithmic / distance, -self.logarithmic * r / distance**3

    def scaled(self, factor: float) -> "Stretch":
        return Stretch(factor * self.linear, factor * self.logarithmic, self.core)


def axis_indices(system: RadialSystem) -> tuple[float, float]:
    """Return α_U and α_V of Sec. IV A, for which U ∝ r^(α_U + ½) and V ∝ r^(α_V + ½)."""
    half = 0.5 if system.axis.upper_leads[0] else -0.5
    power = float(system.axis.powers[0])
    return power - half, power + half


def turning_point(alpha: float, size: float) -> float:
    """Return the y beyond which all of the first `size` functions decay."""
    energy = 2 * size + alpha
    return math.sqrt(energy + math.sqrt(energy**2 - alpha**2))


def laguerre_functions(
    alphas: tuple[float, ...], size: int, stretch: Stretch, r: Array
) -> tuple[Array, Array]:
    """Return φ_i and φ_i' at r > 0, as [i, α, r]."""
    y, (dy, ddy) = stretch(r), stretch.slopes(r)
    x = y * y
    i, alpha = np.arange(size + 1.0)[:, None, None], np.array(alphas)[:, None]
    links = np.sqrt(i * (i + alpha))
    diagonal = 2 * i[:-1] + alpha + 1 - x
    ahead, behind = diagonal / links[1:], links[:-1] / links[1:]
    # The Gaussian underflows where the polynomial overflows, so its logarithm is kept apart.
    gammas = np.array([[math.lgamma(a + 1)] for a in alphas])
    log = (np.log(2 * dy) - x - gammas) / 2 + (alpha + 0.5) * np.log(y)
    values = np.empty_like(diagonal)
    previous, current = np.zeros_like(log), np.ones_like(log)
    for start in range(0, size, RESCALE_EVERY):
        stop = min(start + RESCALE_EVERY, size)
        for n in range(start, stop):
            values[n] = current
            previous, current = current, ahead[n] * current - behind[n] * previous
        # Flushing to zero keeps out subnormal numbers, which would slow every product.
        values[start:stop] *= np.exp(log) * (log > -300)
        norm = np.abs(previous) + np.abs(current)
        previous, current, log = previous / norm, current / norm, log + np.log(norm)
    slopes = (diagonal - 0.5 + y * ddy / (2 * dy**2)) * values
    slopes[1:] -= 2 * links[1:-1] * values[:-1]
    slopes *= dy / y
    return values, slopes
