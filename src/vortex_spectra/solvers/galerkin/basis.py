"""Orthonormal Laguerre functions of a stretched radius y(r).

    φ_i(r) = √y' [2 i!/Γ(i + α + 1)]^½ y^(α + ½) exp(-y²/2) L_i^α(y²)

L_i^α is a generalised Laguerre polynomial. `pencil.py` expands the components U and V of a state in
these functions, each with the α that gives its power of r on the axis.

For y = √κ r these are the paper's Eq. (45), in which κ is an inverse length squared. Such a basis
has one length, and needs thousands of functions for a small core inside a wide state. So we add a
term in asinh(r/core) to y, which crowds the nodes of the functions into the core. It is linear near
the axis, and so keeps the power r^(α + ½) there.
"""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.solvers.system import RadialSystem

#: The polynomials cannot overflow in this many steps of their recurrence.
STEPS_BEFORE_RESCALING = 32
#: A weight below the exponential of this is set to zero. Subnormal numbers slow every product.
SMALLEST_LOG = -300


@dataclass(frozen=True)
class Stretch:
    """The map from the radius to the argument: y = linear r + logarithmic asinh(r/core)."""

    linear: float
    logarithmic: float = 0.0
    core: float = 1.0

    def __call__(self, r: Array) -> Array:
        return np.asarray(self.linear * r + self.logarithmic * np.arcsinh(r / self.core))

    def derivatives(self, r: Array) -> tuple[Array, Array]:
        """Return y' and y''."""
        distance = np.hypot(r, self.core)
        return self.linear + self.logarithmic / distance, -self.logarithmic * r / distance**3

    def scaled(self, factor: float) -> "Stretch":
        """Return the stretch with y multiplied by this factor."""
        return Stretch(factor * self.linear, factor * self.logarithmic, self.core)


def axis_indices(system: RadialSystem) -> tuple[float, float]:
    """Return α_U and α_V of Eq. (38), for which U ∝ r^(α_U + ½) and V ∝ r^(α_V + ½)."""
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
    """Return the first `size` functions φ_i of Eq. (45), and their derivatives, each as [i, α, r].

    They come from the three-term recurrence of the Laguerre polynomials. All r must be positive.
    """
    y, (dy, ddy) = stretch(r), stretch.derivatives(r)
    centres, links, scales, factors, log_gammas = _recurrence(alphas, size)
    x = y * y
    diagonal = centres - x
    # The Gaussian underflows where the polynomial overflows, so its logarithm is kept apart.
    log = (np.log(2 * dy) - x - log_gammas) / 2 + (centres[0] - 0.5) * np.log(y)
    # Row n first holds the factor that leads to it, and is then turned into φ_n in place.
    rows = np.empty((size + 1, *log.shape))
    rows[0] = 1
    np.multiply(diagonal, factors, out=rows[1:])
    previous = np.zeros_like(log)
    for start in range(0, size, STEPS_BEFORE_RESCALING):
        stop, current = min(start + STEPS_BEFORE_RESCALING, size), rows[start]
        for row in rows[start + 1 : stop + 1]:
            row *= current
            row -= previous
            previous, current = current, row
        weight = np.where(log > SMALLEST_LOG, np.exp(log), 0.0)
        if stop < size:
            norm = np.abs(previous) + np.abs(current)
            previous, log = previous / norm, log + np.log(norm)
            current /= norm
        rows[start:stop] *= weight
    values = rows[:-1]
    values *= scales
    # The derivative of φ_n is a combination of φ_n and φ_(n-1).
    derivatives = (diagonal + (y * ddy / (2 * dy**2) - 0.5)) * values
    derivatives[1:] -= 2 * links[1:-1] * values[:-1]
    derivatives *= dy / y
    return values, derivatives


class _Recurrence(NamedTuple):
    """The constants of  l_(n+1) φ_(n+1) = (c_n - y²) φ_n - l_n φ_(n-1),  each as [n, α, 1].

    With φ_n = s_n ψ_n it becomes ψ_(n+1) = f_n (c_n - y²) ψ_n - ψ_(n-1), which saves a product.
    """

    #: c, l, s and f, in this order.
    centres: Array
    links: Array
    scales: Array
    factors: Array
    #: ln Γ(α + 1), as [α, 1].
    log_gammas: Array


@lru_cache(maxsize=64)
def _recurrence(alphas: tuple[float, ...], size: int) -> _Recurrence:
    """Return the constants of the recurrence for the first `size` functions of each α."""
    n, alpha = np.arange(size + 1.0)[:, None, None], np.array(alphas)[:, None]
    links = np.sqrt(n * (n + alpha))
    scales = np.ones_like(links)
    scales[2:] = links[1:-1] / links[2:]
    for parity in (0, 1):
        scales[parity::2] = np.cumprod(scales[parity::2], axis=0)
    log_gammas = np.array([[math.lgamma(a + 1)] for a in alphas])
    factors = scales[:-1] / (scales * links)[1:]
    return _Recurrence(2 * n[:-1] + alpha + 1, links, scales[:-1], factors, log_gammas)
