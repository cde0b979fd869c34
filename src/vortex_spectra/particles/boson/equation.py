"""The Klein-Gordon equation as Riccati's equation for its logarithmic derivative.

N is the lapse and 2πL the circumference at r, and ∂ and a prime are d/dr. From `couplings.py` come
the trap G, the mass m, the kinetic angular momentum w and the potential energy `vector`. With W for
`mass_squared`, and the coupling ξ to the curvature R, the radial function f obeys

    (∂ - G) [N²L (∂ + G) f]/(N²L) + Q f = 0
    Q = [(E - vector)² - kz²]/N² - m² - w²/L² - W - ξR

So z = r (∂ + G) f/f obeys dz/dt = -z² + 2cz - q in t = ln r, with

    c = rG - s/2,     q = r²Q,     s = r (N²L)'/(N²L) - 1

R holds second derivatives of the metric. A table has none to speak of, and at a kink they are a
delta function. But they enter only as a total derivative. With n = N'/N and l = L'/L,

    r²R = -2 [ds/dt + s + s² - r² n (n + 2l)]

and so y = z + τ with τ = 2ξs obeys an equation of the same form that needs first derivatives only:

    c → c + τ,     q → q(ξ = 0) + τ (τ + 2rG + 1) - 2ξ r² n (n + 2l)

y is continuous at a kink, where z jumps just as the shell of curvature demands.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.base import Background
from vortex_spectra.particles.boson.riccati import SUM_ROUNDING, Equation
from vortex_spectra.particles.couplings import Couplings


class MetricTerms(NamedTuple):
    """The two pure numbers through which the curvature enters. Both vanish on a cone."""

    #: r (N²L)'/(N²L) - 1
    s: Array
    #: r² n (n + 2l)
    of_lapse: Array


def metric_terms(background: Background, r: Array) -> MetricTerms:
    """Return s and the lapse's term of this module's equations, each in the shape of r."""
    (N, L), (dN, dL, _, _) = background.metric(r), background.two_derivatives(r)
    lapse, circumference = r * dN / N, r * dL / L
    return MetricTerms(2 * lapse + (circumference - 1), lapse * (lapse + 2 * circumference))


class RadialEquation:
    """The coefficients c and q of the equation for y, each in the shape of the radii r.

    On the negative branch E and `vector` are both reversed, so that its levels are positive too.
    """

    def __init__(self, particle: Couplings, r: Array) -> None:
        terms, (s, of_lapse) = particle.terms(r), metric_terms(particle.background, r)
        self.r, self.terms = r, terms._replace(vector=particle.sign * terms.vector)
        self.tau = 2 * particle.xi * s
        self.c = r * terms.G - s / 2 + self.tau
        of_potential = r * r * terms.W
        factor = self.tau + 2 * r * terms.G + 1
        #: What W and ξ add to q.
        self._added = self.tau * factor - 2 * particle.xi * of_lapse - of_potential
        self._particle, self._factor = particle, factor

    def q(self, energy: float) -> Array:
        """Return q at this energy, with the terms from W and ξ."""
        terms, r = self.terms, self.r
        local, transverse = (energy - terms.vector) / terms.N, terms.angular**2 + terms.axial**2
        return r * r * ((local - terms.m) * (local + terms.m) - transverse) + self._added

    def at(self, energy: float) -> Equation:
        """Return c and q, with the size of the terms whose rounding q inherits."""
        terms, r = self.terms, self.r
        local, transverse = (energy - terms.vector) / terms.N, terms.angular**2 + terms.axial**2
        size = r * r * (local**2 + terms.m**2 + transverse) + self._added_size
        return Equation(self.c, self.q(energy), size)

    @cached_property
    def _added_size(self) -> Array:
        """The sum of the sizes of what W and ξ add to q."""
        particle, terms, r = self._particle, self.terms, self.r
        size = np.abs(r * r * terms.W) + 2 * abs(particle.xi) * (1 + np.abs(self._factor))
        # A fit steps by its own error from one panel to the next, which acts as rounding does.
        for fitted, weight in ((particle.scalar, 2 * terms.m), (particle.mass_squared, 1)):
            if fitted is not None and fitted.sampled:
                size += r * r * np.abs(weight) * fitted.uncertainty(r) / SUM_ROUNDING
        if any(profile.varies for profile in particle.profiles):
            errors = particle.term_errors(r)
            of_profiles = 2 * np.abs(terms.angular) * errors.angular + errors.W
            size += r * r * of_profiles / SUM_ROUNDING
        return np.asarray(size)
