"""Map the Klein-Gordon equation of `equation.py` onto the first-order system of the solvers:

    U' = -B U + ε₊ V        V' = B V - ε₋ U        ε± = (E - vector)/N ± m

N is the lapse, 2πL the circumference, G the trap and f the boson's radial function. Take an energy
E₀ between the positive and the negative levels, at which the regular solution f₀ has no node. Then

    U = √(NL) f,     B = -(ln √(NL) f₀)',     m = (vector - E₀)/N

obey that system exactly, with ε₊ = (E - E₀)/N. The one thing to compute is the logarithmic
derivative z = r (∂ + G) f₀/f₀, from Riccati's equation r z' = -z² + 2cz - q at E₀. The upper and
the lower *root* are the z at which z' = 0. `equation.py` defines c, q = r²Q, s = r (ln N²L)' - 1,
and the coupling ξ to the curvature R.

The negative branch is the positive one of the mirror image (E, vector) → (-E, -vector).
"""

from functools import cached_property

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import ConvergenceError
from vortex_spectra.particles.boson.equation import RadialEquation, metric_terms
from vortex_spectra.particles.boson.limits import BosonLimits
from vortex_spectra.particles.boson.reference_energy import (
    WALL_STARTS,
    branches_have_met,
    first_edges,
    reference_energy,
)
from vortex_spectra.particles.boson.riccati import Equation, Riccati
from vortex_spectra.particles.couplings import Terms
from vortex_spectra.solvers.coefficients import Coefficients

#: On an exact background the polynomials converge to this fraction of z, which is near rounding.
TOLERANCE = 2e-14
#: On any other they converge to a quarter of the background's error, but at least to this.
LOOSEST = 1e-12
#: The step in ln r to each side, across which the slope of s is taken.
SLOPE_STEP = 1e-3


class Mapping:
    """The coefficients of a boson's radial system, from one solution of Riccati's equation.

    Attributes:
        energy: The reference energy E₀.

    Raises:
        InputError: The two branches have met, so that there is no E₀.
    """

    def __init__(self, system: BosonLimits) -> None:
        self.system, self.particle, self.background = system, system.particle, system.background
        # z is a polynomial between each two of these radii, and is `z_start` at the first.
        edges = first_edges(system)
        self.energy, z_start = reference_energy(system, edges)
        #: Radii that resolve the fall of a steep z from an inner wall.
        self.boundary_layer = np.empty(0)
        is_steep_at_wall = system.inner.is_wall and z_start > WALL_STARTS[1]
        if is_steep_at_wall:
            # z falls as one over the distance from the wall, so each factor of e in it has an edge.
            layer = edges[0] * (1 + np.geomspace(1 / z_start, 1, int(np.log(z_start)) + 2))
            # None may lie so near the outer end that it leaves a sliver.
            self.boundary_layer = layer[layer < edges[-1] * (1 - 1e-6)]
        tol = np.clip(sum(self.background.cone_uncertainty()) / 4, TOLERANCE, LOOSEST)
        try:
            with np.errstate(all="ignore"):
                self._solution = Riccati(
                    self._equation, np.union1d(edges, self.boundary_layer), z_start, tol
                )
        except (ConvergenceError, np.linalg.LinAlgError) as cause:
            raise ConvergenceError(
                f"The equation of {self.particle} could not be put into first-order form: {cause}. "
                "Its two branches may all but have met."
            ) from None
        # On the lower root f₀ decays, and so is itself a level of both branches.
        on_lower_root = self._solution.z[-1, -1] < self._solution.equation.c[-1, -1]
        if on_lower_root and not system.outer.is_wall:
            raise branches_have_met(self.particle)

    def terms(self, r: Array) -> Terms:
        """Return the particle's terms, or on the negative branch those of its mirror image."""
        terms = self.particle.terms(r)
        return terms._replace(vector=self.particle.sign * terms.vector)

    def _equation(self, r: Array) -> Equation:
        """Return Riccati's equation at E₀."""
        return RadialEquation(self.particle, r).at(self.energy)

    def z(self, r: Array) -> Array:
        """Return r (∂ + G) f₀/f₀. Riccati's equation was solved for y = z + 2ξs."""
        # A radius that passes the last edge only by rounding still belongs to the last panel.
        y, beyond = self._solution(r), r > self._solution.edges[-1] * (1 + 1e-9)
        if beyond.any():
            # Past the last panel the solution has settled on the stable root of the equation.
            y[beyond] = self._equation(r[beyond]).upper_root
        if not self.particle.xi:
            return y
        return y - 2 * self.particle.xi * metric_terms(self.background, r).s

    def coefficients(self, r: Array) -> Coefficients:
        """Return B, m, the vector potential and N of the mapped system at the radii r."""
        (N, L), (dN, dL, _, _) = self.background.metric(r), self.background.two_derivatives(r)
        B = self.particle.trap(r) - self.z(r) / r - (dN / N + dL / L) / 2
        vector = np.zeros_like(r)
        if self.particle.vector is not None:
            vector += self.particle.sign * self.particle.vector(r)
        return Coefficients(B[None, None], (vector - self.energy) / N, vector, N)

    def uncertainty(self, r: Array) -> Coefficients:
        """Bound the errors of the system by those of the terms, and of z itself.

        B holds the derivative of ln √(NL), whose error η has no bounded derivative. But by parts it
        moves a level by 2 ∫η (ε₊V² - ε₋U²) dr, just as errors of N and m would.
        """
        errors = self.particle.term_errors(r)
        lapse_error, circumference_error = self.background.uncertainty(r)
        terms, nodes = self.terms(r), np.log(self._solution.r.ravel())
        dB = errors.G + np.interp(np.log(r), nodes, self._z_errors.ravel()) / r
        eta = (2 * lapse_error + circumference_error) * (1 + self._roughness)
        dm = (errors.vector + eta * np.abs(terms.vector - self.energy)) / terms.N
        return Coefficients(dB[None, None], dm, errors.vector, eta * terms.N)

    @property
    def _roughness(self) -> float:
        """The factor by which ξR magnifies the errors of a user's metric.

        R holds the second derivative of η, which by parts acts on the state as 4|ξ| times η does.
        A solved string's η varies only in the core, and `_z_errors` counts that.
        """
        return 4 * abs(self.particle.xi) if self.background.user_data else 0.0

    @cached_property
    def _z_errors(self) -> Array:
        """Bound the error of z at the nodes of Riccati's solution, as [panel, node].

        If N²L has the relative error η, the equation for the change of z holds η', on which we have
        no bound. The equation for the change of z + ηz holds η alone, and so we solve that one.
        """
        r, z, q = self._solution.r, self._solution.z, self._solution.equation.q
        terms, errors = self.terms(r), self.particle.term_errors(r)
        lapse_error, circumference_error = self.background.uncertainty(r)
        eta, local = (
            2 * lapse_error + circumference_error,
            np.abs(self.energy - terms.vector) / terms.N,
        )
        dQ = 2 * local * (errors.vector / terms.N + lapse_error * local)
        for name in ("angular", "axial", "m"):
            size, error = np.abs(getattr(terms, name)), getattr(errors, name)
            dQ += error * (2 * size + error)
        dQ += errors.W
        source = eta * (np.abs(z * z - q) * (1 + self._roughness) + self._roughness * np.abs(z))
        if self._roughness:
            # The state bends where the curvature lies, and so feels η there a second time.
            inner, outer = (
                metric_terms(self.background, r * x).s for x in (1 - SLOPE_STEP, 1 + SLOPE_STEP)
            )
            source += eta * self._roughness**2 / 2 * np.abs(outer - inner) / (2 * SLOPE_STEP)
        source += 2 * r * errors.G * np.abs(z) + r * r * dQ
        # An error of L'(0)/b changes the core's whole curvature, by Gauss and Bonnet's theorem.
        of_core = 2 * abs(self.particle.xi) * eta[0, 0]
        return np.asarray(self._solution.error(source) + eta * np.abs(z) + of_core)
