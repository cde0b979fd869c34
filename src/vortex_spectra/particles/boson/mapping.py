"""The Klein-Gordon equation as the radial system of the solvers. In the terms of `couplings.py`,

    (∂ - G) [N²L (∂ + G) f]/(N²L) + Q f = 0,     Q = [(E - vector)² - kz²]/N² - m² - w²/L²

Take an energy E₀ between the two branches, at which the regular solution f₀ has no node. Then

    U = √(NL) f,     B = -(ln √(NL) f₀)',     m = (vector - E₀)/N

obey the radial system exactly, with ε₊ = (E - E₀)/N. The one thing to compute is the logarithmic
slope z = r (∂ + G) f₀/f₀, from the equation of `riccati.py` with

    2c = 1 + 2rG - r (N²L)'/(N²L),     q = r² Q(E₀)

The negative branch is the positive one of the mirror image (E, vector) → (-E, -vector).
"""

from functools import cached_property, partial
from typing import TYPE_CHECKING

import numpy as np

from vortex_spectra.arrays import Array, subdivide
from vortex_spectra.errors import ConvergenceError, InputError
from vortex_spectra.particles.boson.reference import between_branches, side_of
from vortex_spectra.particles.boson.riccati import Equation, Riccati
from vortex_spectra.particles.terms import Terms
from vortex_spectra.solvers.coefficients import Coefficients

if TYPE_CHECKING:
    from vortex_spectra.particles.boson.system import BosonSystem

#: The first edges of the panels, in ln r. Below the system's shortest length z tends to a constant,
#: which it has reached to rounding at the first. Past the longest, only powers of r are left.
INNER_EDGES = np.array([-37, -28, -20, -14, -9.5, -6.5, -4.5, -3.2])
OUTER_EDGES = np.array([2.5, 3.5, *np.arange(5, 24, 2)])
#: The width of the panels between those.
WIDTH = 0.6
#: The polynomials converge to this share of z, or to a vortex's error, up to the second number.
TOLERANCE = 2e-14
LOOSEST = 1e-12
#: Where the vector potential is this many times the system's energies, its square and that of the
#: mass may cancel to few digits. No state reaches there, and z is taken to be its upper root.
HIGHEST_POTENTIAL = 1e7
#: The same holds where q passes this, and would soon overflow.
LARGEST_SOURCE = 1e60
#: On an inner wall f₀ need not vanish. z starts this far above its upper root, and the higher it
#: does, the nearer the branches may have come.
WALL_SLOPES = (1.0, 30.0, 1e3, 3e4)
#: The steps of the search for E₀ in each panel.
SEARCH_STEPS = 24


class Mapping:
    """Raises InputError if the branches have met."""

    def __init__(self, system: "BosonSystem") -> None:
        self.system, self.particle, self.background = system, system.particle, system.background
        edges = self._first_edges()
        self.energy, start = self._reference(edges)
        #: Radii that resolve the fall of a steep z from an inner wall.
        self.layer = np.empty(0)
        if system.inner.is_fixed and start > WALL_SLOPES[1]:
            self.layer = edges[0] * (1 + np.geomspace(1 / start, 1, int(np.log(start)) + 2))
            self.layer = self.layer[self.layer < edges[-1] * (1 - 1e-6)]
        tol = np.clip(sum(self.background.cone_uncertainty()) / 4, TOLERANCE, LOOSEST)
        try:
            with np.errstate(all="ignore"):
                equation = partial(self._equation, self.energy)
                self._solution = Riccati(equation, np.union1d(edges, self.layer), start, tol)
        except (ConvergenceError, np.linalg.LinAlgError) as cause:
            raise ConvergenceError(
                f"The equation of {self.particle} could not be put into first-order form: {cause}. "
                "Its two branches may all but have met."
            ) from None
        # On the lower root f₀ decays, and so is itself a level of both branches.
        on_lower_root = self._solution.z[-1, -1] < self._solution.equation.c[-1, -1]
        if on_lower_root and not system.outer.is_fixed:
            raise self._met()

    def terms(self, r: Array) -> Terms:
        """Return the particle's terms, or on the negative branch those of its mirror image."""
        terms = self.particle.terms(r)
        return terms._replace(vector=self.particle.sign * terms.vector)

    def _equation(self, energy: float, r: Array) -> Equation:
        terms = self.terms(r)
        return _with_energy(energy, r, terms, self._half_drift(r, terms))

    def _half_drift(self, r: Array, terms: Terms) -> Array:
        """Return c."""
        L, (dN, dL) = self.background.metric(r)[1], self.background.metric_slopes(r)
        return np.asarray((1 - r * dL / L) / 2 + r * (terms.G - dN / terms.N))

    def _first_edges(self) -> Array:
        inner, outer = self.system.inner, self.system.outer
        shortest, longest = self.system.lengths
        first, last = np.log(shortest) + INNER_EDGES, np.log(longest) + OUTER_EDGES
        middle = np.linspace(first[-1], last[0], int((last[0] - first[-1]) / WIDTH) + 2)
        r = np.exp(np.concatenate([first, middle[1:-1], last]))
        fixed = np.append(self.particle.joints, [x.radius for x in (inner, outer) if x.is_fixed])
        r = r[(r > inner.radius) & (r < outer.radius)]
        # A panel as narrow as the rounding of r would have no distinct nodes.
        r = np.union1d(r[(np.abs(r[:, None] / fixed - 1) > 1e-3).all(axis=1)], fixed)
        r = r[np.diff(r, prepend=0) > 1e-13 * r]
        if self.particle.potentials and not outer.is_fixed:
            with np.errstate(all="ignore"):
                terms = self.terms(r)
                is_tame = np.abs(terms.vector) * shortest < HIGHEST_POTENTIAL
                is_tame &= r**2 * (terms.m**2 + terms.G**2) < LARGEST_SOURCE
            r = r[: np.flatnonzero(is_tame)[-1] + 2]
        return r

    def _reference(self, edges: Array) -> tuple[float, float]:
        """Return E₀, and z at the first edge."""
        if self.particle.vector is None:
            # Then Q(0) is nowhere positive, so that z never falls below zero.
            return 0.0, self._start(0.0, edges, WALL_SLOPES[0])
        t = subdivide(np.log(edges), SEARCH_STEPS)
        r = np.exp((t[1:] + t[:-1]) / 2)
        terms = self.terms(r)
        c = self._half_drift(r, terms)

        def side(slope: float, energy: float) -> int:
            equation = _with_energy(energy, r, terms, c)
            charge = (energy - terms.vector) * (r / terms.N) ** 2
            return side_of(equation, np.diff(t), self._start(energy, edges, slope), charge)

        bounds = self.system.gap
        if not self.particle.is_bound:
            # The wall of a beam only ends its mesh, and E₀ must lie below each of its energies.
            bounds = bounds._replace(upper=self.system.open_gap.upper)
        for slope in WALL_SLOPES if self.system.inner.is_fixed else WALL_SLOPES[:1]:
            with np.errstate(all="ignore"):
                energy = between_branches(partial(side, slope), *bounds, 1 / self.system.lengths[1])
            if energy is not None:
                return energy, self._start(energy, edges, slope)
        raise self._met()

    def _start(self, energy: float, edges: Array, slope: float) -> float:
        if not self.system.inner.is_fixed:
            return self.particle.coulomb_terms[2] + self.system.power
        return max(float(self._equation(energy, edges[:1] * (1 + 1e-14)).upper_root[0]), 0) + slope

    def _met(self) -> InputError:
        if self.particle.vector is None:
            return InputError(
                f"The ground level of {self.particle} is E = 0, where its two branches meet and "
                "its state has no charge to be normalised by. Give it a mass, which adds to E²."
            )
        return InputError(
            f"The two branches of {self.particle} have met: no energy lies between the levels of "
            "positive and of negative charge. Past that point the levels are complex, and the "
            "field condenses. Use a larger mass, or a weaker vector potential."
        )

    def z(self, r: Array) -> Array:
        z, beyond = self._solution(r), r > self._solution.edges[-1] * (1 + 1e-9)
        if beyond.any():
            z[beyond] = self._equation(self.energy, r[beyond]).upper_root
        return z

    def coefficients(self, r: Array) -> Coefficients:
        (N, L), (dN, dL) = self.background.metric(r), self.background.metric_slopes(r)
        B = self.particle.trap(r) - self.z(r) / r - (dN / N + dL / L) / 2
        vector = np.zeros_like(r)
        if self.particle.vector is not None:
            vector += self.particle.sign * self.particle.vector(r)
        return Coefficients(B[None, None], (vector - self.energy) / N, vector, N)

    def uncertainty(self, r: Array) -> Coefficients:
        """Bound the errors of the system by those of the terms, and of z itself.

        B holds the slope of ln √(NL), whose error η has no bounded slope. But by parts it moves a
        level by 2 ∫η (ε₊V² - ε₋U²) dr, just as errors of N and m would.
        """
        errors = self.particle.term_errors(r)
        lapse, circumference = self.background.uncertainty(r)
        terms, nodes = self.terms(r), np.log(self._solution.r.ravel())
        dB = errors.G + np.interp(np.log(r), nodes, self._z_errors.ravel()) / r
        share = 2 * lapse + circumference
        dm = (errors.vector + share * np.abs(terms.vector - self.energy)) / terms.N
        return Coefficients(dB[None, None], dm, errors.vector, share * terms.N)

    @cached_property
    def _z_errors(self) -> Array:
        """If N²L errs by the share η, the change of z + ηz has no slope of η in its source."""
        r, z, q = self._solution.r, self._solution.z, self._solution.equation.q
        terms, errors = self.terms(r), self.particle.term_errors(r)
        lapse, circumference = self.background.uncertainty(r)
        share, local = 2 * lapse + circumference, np.abs(self.energy - terms.vector) / terms.N
        dQ = 2 * local * (errors.vector / terms.N + lapse * local)
        for name in ("angular", "axial", "m"):
            size, error = np.abs(getattr(terms, name)), getattr(errors, name)
            dQ += error * (2 * size + error)
        source = share * np.abs(z * z - q) + 2 * r * errors.G * np.abs(z) + r * r * dQ
        return np.asarray(self._solution.error(source) + share * np.abs(z))


def _with_energy(energy: float, r: Array, terms: Terms, c: Array) -> Equation:
    local, transverse = (energy - terms.vector) / terms.N, terms.angular**2 + terms.axial**2
    Q = (local - terms.m) * (local + terms.m) - transverse
    return Equation(c, r * r * Q, r * r * (local**2 + terms.m**2 + transverse))
