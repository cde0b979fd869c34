"""What a boson's equation does on the axis and far away.

These limits follow from the couplings alone. `mapping.py` needs them before it can give the
coefficients of the radial system.

On the axis the radial function starts as f ∝ r^γ. γ² is the sum of the squared factors of 1/r in
the angular momentum term and in the scalar and tensor potentials, less that of the vector
potential, plus the factor g of 1/r² in `mass_squared`. For γ² < 0 the boson *falls to the centre*,
and has no regular solution. Far away the *gap* is the range of energies in which f decays. The
solvers see the component U = √(NL) f, for the lapse N and the circumference 2πL.
"""

from functools import cached_property

import numpy as np

from vortex_spectra.errors import InputError
from vortex_spectra.particles import far
from vortex_spectra.particles.couplings import Couplings
from vortex_spectra.particles.potentials import Potential
from vortex_spectra.particles.system import AxisPower, CoupledSystem, axis_power
from vortex_spectra.solvers.ends import Axis, Barrier, End, Wall
from vortex_spectra.solvers.system import Gap, Lengths


class BosonLimits(CoupledSystem):
    """The ends, the gap and the lengths of a boson's system, without its coefficients."""

    particle: Couplings

    @cached_property
    def mass_squared(self) -> Potential:
        """The potential that adds to the squared mass, which is zero if none was given."""
        return self.particle.mass_squared or Potential({}, order=2)

    @property
    def may_be_unstable(self) -> bool:
        """Whether a term of its squared mass can be negative."""
        return bool(self.particle.xi) or self.particle.mass_squared is not None

    @cached_property
    def _axis_power(self) -> AxisPower:
        """γ², and the error of γ."""
        particle = self.particle
        (scalar, vector, tensor), angular = particle.coulomb_terms, particle.axis_angular
        uncertainty = 2 * float(np.abs(particle.coulomb_terms) @ particle.coulomb_errors)
        uncertainty += 2 * angular**2 * particle.axis_metric_errors[1]
        uncertainty, g = uncertainty + self.mass_squared.pole_error, self.mass_squared.pole
        repulsion = angular**2 + scalar**2 + tensor**2 + max(g, 0)
        return axis_power(repulsion, vector**2 + max(-g, 0), uncertainty)

    @property
    def power(self) -> float:
        """γ in f ∝ r^γ on the axis."""
        return float(np.sqrt(max(self._axis_power.squared, 0)))

    @property
    def falls_to_centre(self) -> bool:
        return not self.particle.inner_wall and self._axis_power.squared < 0

    def require_regular_axis(self) -> None:
        """Refuse a fall to the centre, and name the pole that causes it."""
        if self.falls_to_centre and self.mass_squared.pole < 0:
            g = self.mass_squared.pole
            raise InputError(
                f"The boson falls to the centre: the factor of 1/r² in mass_squared is {g:.12g}. "
                "With its angular momentum and Coulomb terms it must be at least "
                f"{g - self._axis_power.squared:.12g}. Use a larger |j|, or give an inner_wall."
            )
        if self.falls_to_centre:
            vector = abs(self.particle.coulomb_terms[1])
            held_off = np.sqrt(self._axis_power.squared + vector**2)
            raise InputError(
                "The boson falls to the centre: the Coulomb term of the vector potential, "
                f"{vector:.12g} N(0), is above the {held_off:.12g} N(0) "
                "that its angular momentum and any other Coulomb term can hold off."
            )

    @cached_property
    def axis(self) -> Axis:
        """The axis as the solvers see it, on which U ∝ r^(γ + ½)."""
        vector = self.particle.sign * self.particle.coulomb_terms[1]
        analytic = all(x.analytic for x in self.particle.potentials)
        # The m of `mapping.py`, (vector - E₀)/N for a constant E₀, has the vector potential's pole.
        return Axis((self.power + 0.5,), (True,), scalar=vector, vector=vector, analytic=analytic)

    @cached_property
    def inner(self) -> End:
        """The axis, or a wall on which the angle π/2 of (U, V) makes U vanish."""
        radius = self.particle.inner_wall
        return Wall(radius, 1, np.pi / 2) if radius else self.axis

    @cached_property
    def outer(self) -> End:
        """A wall on which U vanishes, or else the solution that decays outwards."""
        radius = self.particle.wall
        return Wall(radius, -1, -np.pi / 2) if radius else Barrier(-1)

    @cached_property
    def gap(self) -> Gap:
        return Gap() if self.outer.is_wall else self.open_gap

    @property
    def open_gap(self) -> Gap:
        """The gap that the boson would have without an outer wall."""
        G, angular, axial, m, vector = self.particle.far_terms
        vector = far.add((self.particle.sign, vector))
        return far.gap([G, angular, axial, m], vector, self.background.a, self.mass_squared.series)

    @cached_property
    def lengths(self) -> Lengths:
        """The shortest and the longest length that the terms of the equation set."""
        far_terms = self.particle.far_terms
        # Each term of a squared mass sets the length that its root does as a mass.
        roots = {power / 2: abs(x) ** 0.5 for power, x in self.mass_squared.series.items()}
        return self.particle.lengths([far_terms.G, far_terms.angular, roots])

    @property
    def core_radius(self) -> float:
        """At most the shortest length, as `mapping.py`'s B is no sum of powers even on a cone."""
        return min(self.particle.core_radius, self.lengths.shortest)
