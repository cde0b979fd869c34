"""The equations of a particle on a spinning string, with the energy left as a variable.

The string's spin S(r), the argument `rotation`, adds S E to the kinetic angular momentum w. The
equations hold w/L, where 2πL is the circumference. N is the lapse, m the mass and `vector` the
potential energy. These classes put the equations into the form that `solvers/energy_dependent.py`
describes, with its matrix A. A *static* particle has a fixed trial energy in place of that E.
`generator` expands A in powers of E - `reference`. A `detuning` is added to every E but that in w.

On the axis a fermion starts as U ∝ r^κ or V ∝ r^-κ, and a boson as r^γ. If S(0) ≠ 0, a thin line, κ
and γ depend on E. The energies then fall into *ranges*, each with one form of the regular solution.
An argument `inside` is an energy within the range that holds all the `energies`.

As everywhere in the solvers, the negative branch is the positive one of the mirror image. So every
energy here is `particle.sign` times the physical one.
"""

from abc import abstractmethod
from dataclasses import replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.particles.base import Particle
from vortex_spectra.particles.boson.equation import RadialEquation
from vortex_spectra.particles.boson.limits import BosonLimits
from vortex_spectra.particles.couplings import Couplings
from vortex_spectra.particles.fermion import FermionSystem
from vortex_spectra.particles.stationary import far_away, on_axis, values_of
from vortex_spectra.particles.system import ParticleSystem
from vortex_spectra.solvers.coefficients import dirac_generator
from vortex_spectra.solvers.ends import Axis, End
from vortex_spectra.solvers.energy_dependent import EnergyDependentSystem, EnergyRange
from vortex_spectra.solvers.survey import first_grid
from vortex_spectra.solvers.system import Gap, Lengths

#: A level may lie exactly at the minimum of vector + N m, so the search starts this fraction of
#: `energy_unit` lower.
BELOW_REST = 0.01
#: No level lies this many times above the energy at which the whole space has become a barrier.
LIMIT_MARGIN = 3.0
#: Where N|S|/L - 1 is smaller than this, the well that is left is too thin to hold a level.
LEAST_EXCESS = 1e-3
#: N|S|/L - 1 counts as zero down to minus this.
EXCESS_ROUNDING = 1e-9
#: The grid of the estimates starts at this fraction of the system's shortest length.
FIRST_RADIUS = 1e-6
#: On the open end of a range a power of -½ is taken to be this much higher, to stay normalisable.
ABOVE_MINUS_HALF = 1e-14
#: A spinning core ends where S lacks only this fraction of its way to the value far away.
CORE_EDGE = 1e-3


class SpinningSystem(EnergyDependentSystem):
    """What the fermion and the boson share: the lengths, and the energies at which labels jump.

    Attributes:
        particle: The particle, with no trial energy.
        at_rest: The static particle at the trial energy 0, which supplies the ends and the gap.
    """

    #: Whether its two branches can meet.
    may_be_unstable = False

    def __init__(self, particle: Couplings) -> None:
        self.particle, self.at_rest = particle, particle.at_energy(0.0)
        self.is_exact = particle.system.is_exact
        #: The change with the solvers' energy of `Couplings.axis_angular`.
        self.axis_rate = particle.sign * on_axis(particle.rotation) / particle.background.axis_slope

    def static(self, energy: float) -> Couplings:
        """Return the particle at a trial energy, which has the sign that the solvers use."""
        return self.particle.at_energy(self.particle.sign * energy)

    @property
    def axis(self) -> Axis:
        return self.at_rest.system.axis

    @property
    def inner(self) -> End:
        return self.at_rest.system.inner

    @property
    def outer(self) -> End:
        return self.at_rest.system.outer

    @property
    def gap(self) -> Gap:
        return self.at_rest.system.gap

    @property
    def lengths(self) -> Lengths:
        return self.at_rest.system.lengths

    @property
    def core_radius(self) -> float:
        return self.at_rest.system.core_radius

    @property
    def breakpoints(self) -> Array:
        return self.at_rest.breakpoints

    @cached_property
    def energy_unit(self) -> float:
        """The mass, or one over the system's longest length if that is more, times N(0)."""
        return float(self.particle.background.N(0)) * max(
            self.particle.mass, 1 / self.lengths.longest
        )

    @cached_property
    def energy_limit(self) -> float:
        """A bound on |E|, which is finite only if closed timelike curves fill a space with a wall.

        Where N|S| > L, the barrier S E/L outgrows E/N. If that holds at every radius, no
        classically allowed region is left once E outweighs the other terms.
        """
        if not self.outer.is_wall:
            return np.inf
        r = self._grid
        terms = self.at_rest.terms(r)
        excess = terms.N * np.abs(self._angular_rate(r)) - 1
        if excess.min() < -EXCESS_ROUNDING:
            return np.inf
        # The size of the other terms, with 1/r for the kinetic energy of confinement.
        others = sum(np.abs(x) for x in (terms.G, terms.angular, terms.m, terms.vector / terms.N))
        others += np.sqrt(np.abs(terms.W)) + 1 / r
        return float(LIMIT_MARGIN * (terms.N * others / np.maximum(excess, LEAST_EXCESS)).max())

    @cached_property
    def _grid(self) -> Array:
        """Radii from next to the axis to far outside, on which the bounds are estimated."""
        return first_grid(self, FIRST_RADIUS * self.lengths.shortest, self.breakpoints)

    @cached_property
    def _orbital(self) -> tuple[Array, Array]:
        """The pure number r w/L on the grid, at E = 0 and per unit of energy, without the field."""
        r = self._grid
        without_field = self.at_rest.changed({"field": 0.0})
        return r * without_field.terms(r).angular, r * self._angular_rate(r)

    def _angular_rate(self, r: Array) -> Array:
        """Return the derivative of w/L in the solvers' energy."""
        particle = self.particle
        return particle.sign * values_of(particle.rotation, r) / particle.background.metric(r)[1]

    def energy_step(self, energy: float) -> float:
        """Return a change of the trial energy that moves a well by about its own width.

        An orbit of angular momentum κ does so when κ changes by about √κ.
        """
        at_rest, rate = self._orbital
        # The 2 keeps the step finite where κ passes through zero.
        steps_per_energy = np.abs(rate) / np.sqrt(2 + np.abs(at_rest + energy * rate))
        return 1 / max(float(np.nanmax(steps_per_energy)), 1e-100)

    def potentials(self, r: Array) -> tuple[Array, Array, Array]:
        terms = self.at_rest.terms(r)
        return terms.m, self.particle.sign * terms.vector, terms.N

    @cached_property
    def energy_ranges(self) -> list[EnergyRange]:
        """The ranges between the energies at which a boundary condition changes its form."""
        # For each energy at which two ranges meet: whether it belongs to the lower one.
        joints = {}
        far = far_away(self.particle.rotation)
        if far and not self.outer.is_wall:
            # Where w changes its sign far away, so may the angle of the decaying solution.
            w = self.particle.j - self.at_rest.total_flux
            joints[-w / (self.particle.sign * far)] = True
        if self.axis_rate and not self.inner.is_wall:
            for angular, side in self._critical_angulars():
                energy = (angular - self.at_rest.axis_angular) / self.axis_rate
                # A joint that equals this one but for rounding gives way to it.
                joints = {x: y for x, y in joints.items() if not np.isclose(x, energy, 1e-13, 0)}
                joints[energy] = side * self.axis_rate <= 0
        ranges = [
            EnergyRange(low, high, not joints.get(low, True), joints.get(high, False))
            for low, high in pairwise([-np.inf, *sorted(joints), np.inf])
        ]
        return [x for x in ranges if not self.static_system(x).falls_to_centre]

    def static_system(self, energies: EnergyRange) -> ParticleSystem:
        """Return the static system at an energy well inside a range, which may be infinite."""
        low, high = energies.low, energies.high
        # In an infinite range, stay this far from its end: κ changes by at least 1 on the way.
        reach = max(1 / abs(self.axis_rate) if self.axis_rate else 0, self.energy_unit)
        inside = (low + high) / 2
        if not np.isfinite(inside):
            inside = float(np.clip(0, low + reach, high - reach))
        return self.static(inside).system

    def upper_leads(self, energies: Array) -> Array:
        """Tell at each energy whether U, and not V, dominates on the axis, as [E, channel]."""
        ranges = self.energy_ranges
        leads = np.array([self.static_system(x).axis.upper_leads for x in ranges])
        return leads.take(np.searchsorted([x.high for x in ranges], energies), axis=0, mode="clip")

    def core_thresholds(self) -> tuple[float, float]:
        """Return the largest values of vector + N m and of vector - N m inside the spinning core.

        A level that the core binds lies below the first if U leads in it, and else the second.
        """
        rotation = self.particle.rotation
        deficit = np.abs(values_of(rotation, self._grid) - far_away(rotation))
        in_core = deficit >= CORE_EDGE * np.nanmax(deficit)
        m, vector, N = self.potentials(self._grid[in_core])
        return float(np.nanmax(vector + N * m)), float(np.nanmax(vector - N * m))

    @abstractmethod
    def _critical_angulars(self) -> list[tuple[float, int]]:
        """Return the values of `Couplings.axis_angular` at which the regular solution changes.

        `axis_angular` is the factor of 1/r in w/L on the axis. Each value comes with the side, 1
        for above or -1 for below, to which the value itself belongs.
        """


class SpinningFermion(SpinningSystem):
    """The radial system of `fermion.py`, whose B gains the term -s S E/L.

    Args:
        particle: The fermion.
        larger_power: Whether to start on the axis with the larger power of r, whatever the
            particle's `axis` is.
    """

    labels_tell_branch = True

    def __init__(self, particle: Couplings, larger_power: bool = False) -> None:
        super().__init__(particle)
        assert isinstance(self.at_rest.system, FermionSystem)
        self.fermion, self.larger_power = self.at_rest.system, larger_power
        #: The cache of the static axis, by the trial energy.
        self._axes: dict[float, Axis] = {}

    @cached_property
    def least_energy(self) -> float:
        """A little below the least vector + N m, under which no level lies whatever B is."""
        m, vector, N = self.potentials(self._grid)
        return float(np.nanmin(vector + N * m)) - BELOW_REST * self.energy_unit

    def generator(self, r: Array, reference: float, detuning: float = 0.0) -> Array:
        """Return A of the Dirac equation, which is linear in E, as [entry, power, *shape of r]."""
        coefficients = self.fermion.coefficients(r)
        # The mirror image reverses B.
        slope = self.particle.sign * self.fermion.angular_matrix(self._angular_rate(r), r)
        coefficients = coefficients._replace(B=coefficients.B + reference * slope)
        return dirac_generator(coefficients, reference + detuning, B_slope=slope) * r

    def _critical_angulars(self) -> list[tuple[float, int]]:
        """Return the values at which κ is ±½ or 0, or the Coulomb terms make γ vanish."""
        scalar, vector, tensor = self.at_rest.coulomb_terms
        edge = np.sqrt(max(vector**2 - scalar**2, 0))
        critical = []
        for s in self.fermion.spins:
            # Within ±½ a second solution is normalisable, and within ±edge none is regular. At
            # κ = 0 the labels may jump, and the default condition is or is not determined.
            kappas = [(0.5, 1), (-0.5, -1)] if edge < 0.5 else []
            kappas += [(edge, -1), (-edge, 1)] if edge else [(0.0, -np.sign(s * self.particle.j))]
            critical += [(s * (kappa + tensor), s * side) for kappa, side in kappas]
        return critical

    def axis_solutions(self, energies: Array, inside: float) -> tuple[Array, Array]:
        """Return the angle arctan(V/U) and the power of r on the axis, each as [E, channel]."""
        if inside not in self._axes:
            self._axes[inside] = self.static(inside).system.axis
        axis = self._axes[inside]
        signs, rates = np.sign(axis.kappa), self.particle.sign * self.axis_rate
        kappa = axis.kappa + rates * np.outer(energies - inside, self.fermion.spins)
        if self.axis_rate and axis.has_coulomb_term:
            # Rounding must not take κ through zero on the end of a range.
            kappa = np.copysign(kappa, signs)
        leads = tuple(signs > 0) if self.larger_power else axis.upper_leads
        axis = replace(axis, kappa=kappa, upper_leads=leads)
        powers = np.maximum(axis.powers, ABOVE_MINUS_HALF - 0.5)
        return np.broadcast_to(axis.angles, kappa.shape), powers


class SpinningBoson(SpinningSystem):
    """The Klein-Gordon equation of `boson/equation.py`, whose q is quadratic in E.

    With y = V/U, its Riccati equation is the linear system of the matrix A = [[-c, 1], [-q, c]].
    The label n is the number of nodes of U, on either branch.
    """

    leading_terms_commute = True

    def __init__(self, particle: Couplings) -> None:
        super().__init__(particle)
        assert isinstance(self.at_rest.system, BosonLimits)
        self.boson = self.at_rest.system
        self.may_be_unstable = self.boson.may_be_unstable or particle.vector is not None

    @cached_property
    def least_energy(self) -> float:
        """The least vector potential. E must exceed it somewhere for a positive charge."""
        return float(np.nanmin(self.potentials(self._grid)[1]))

    @property
    def labels_tell_branch(self) -> bool:
        """Without a vector potential the two branches are parted by E = 0."""
        return self.particle.vector is None

    def generator(self, r: Array, reference: float, detuning: float = 0.0) -> Array:
        """Return A of the Klein-Gordon equation, as [entry, power, *shape of r]."""
        equation = RadialEquation(self.static(reference), r)
        terms, rate = equation.terms, self._angular_rate(r)
        local = (reference + detuning - terms.vector) / terms.N
        # The entries are -c, 1 and -q. The last is expanded to second order in E - reference.
        A = np.zeros((3, 3, *r.shape))
        A[0, 0], A[1, 0] = -equation.c, 1
        A[2, 0] = -equation.q(reference + detuning)
        A[2, 1] = 2 * r**2 * (terms.angular * rate - local / terms.N)
        A[2, 2] = r**2 * (rate**2 - 1 / terms.N**2)
        return A

    @cached_property
    def _squared_power_without_w(self) -> float:
        """γ² on the axis, less the square of `Couplings.axis_angular`."""
        scalar, vector, tensor = self.at_rest.coulomb_terms
        return scalar**2 + tensor**2 + self.boson.mass_squared.pole - vector**2

    def _critical_angulars(self) -> list[tuple[float, int]]:
        """Return the values at which γ vanishes, or else the zero at which it is least."""
        if self._squared_power_without_w >= 0:
            return [(0.0, 1)]
        edge = np.sqrt(-self._squared_power_without_w)
        return [(edge, -1), (-edge, 1)]

    def axis_solutions(self, energies: Array, inside: float) -> tuple[Array, Array]:
        """Return the angle arctan(V/U) and the power γ on the axis, each as [E, 1]."""
        angular = self.at_rest.axis_angular + self.axis_rate * energies[:, None]
        powers = np.sqrt(np.maximum(angular**2 + self._squared_power_without_w, 0))
        if not self.axis_rate:
            # The static system knows when γ² is zero to within its error.
            powers[:] = self.boson.power
        return np.arctan(self.at_rest.coulomb_terms[2] + powers), powers


def spinning_system(particle: Particle) -> SpinningSystem:
    """Return the equation of a fermion or a boson that has a `rotation`."""
    assert isinstance(particle, Couplings)
    is_fermion = isinstance(particle.system, FermionSystem)
    return SpinningFermion(particle) if is_fermion else SpinningBoson(particle)
