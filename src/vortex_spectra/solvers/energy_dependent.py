"""Radial equations for (U, V) whose coefficients hold the energy, as on a spinning string.

In t = ln r such an equation is

    d/dt (U, V) = A(r, E) (U, V),     A = [[-b, u], [l, b]]

where A is a polynomial in E. With two channels b is a 2×2 matrix. The radial system of `system.py`
is the case b = rB, u = rε₊ and l = -rε₋ with B free of E. Three of its properties are lost:

- The mismatch δ between the angles arctan(V/U) of the solutions from the two ends need not fall
  with E. So the label n, at which δ = -nπ, may have several levels, or none.
- The power of r on the axis depends on E, and with it the boundary condition.
- The norm of a state may be negative.

ε± = (E - vector)/N ± m hold E in any system. Freezing the additional E at a trial energy x gives an
ordinary radial system, the *static system* at x, with levels Eₙ(x). A level with the label n is an
energy at which Eₙ(E) = E. `pruefer/scan.py` finds the levels from A, and `trial_energy.py` from the
static systems.
"""

from abc import abstractmethod
from typing import NamedTuple

from vortex_spectra.arrays import Array
from vortex_spectra.solvers.energies import BOUND_MARK, edge_margins
from vortex_spectra.solvers.system import RadialDomain


class EnergyRange(NamedTuple):
    """Energies over which the boundary conditions, and so the labels, vary smoothly.

    A level that lies exactly on an end belongs to the range only if that end is closed.
    """

    low: float
    high: float
    closed_low: bool
    closed_high: bool

    def holds(self, energies: Array) -> Array:
        """Tell which of these energies lie in the range."""
        above = energies >= self.low if self.closed_low else energies > self.low
        return above & (energies <= self.high if self.closed_high else energies < self.high)

    def between(self, low: float, high: float) -> "EnergyRange":
        """Return the part of the range above `low`, and up to and including `high`."""
        return EnergyRange(
            max(self.low, low),
            min(self.high, high),
            self.closed_low and low <= self.low,
            self.closed_high or high < self.high,
        )


class EnergyDependentSystem(RadialDomain):
    """All that a solver may know about an equation whose matrix A is a polynomial in E."""

    #: Whether the coefficients of the highest power of E in A commute between any two radii.
    leading_terms_commute = False
    #: Whether A is known in closed form, so that a level inherits no error from it.
    is_exact: bool

    @property
    @abstractmethod
    def energy_ranges(self) -> list[EnergyRange]:
        """The ascending ranges in which a regular solution exists. The outermost are infinite."""

    @property
    @abstractmethod
    def least_energy(self) -> float:
        """A lower bound on the levels of the positive branch, which may lie far below them."""

    @property
    @abstractmethod
    def energy_limit(self) -> float:
        """A bound on |E| for the levels of both branches, which is usually infinite."""

    @property
    @abstractmethod
    def energy_unit(self) -> float:
        """A typical energy, which sizes the first steps of a search."""

    @property
    @abstractmethod
    def labels_tell_branch(self) -> bool:
        """Whether every root with n ≥ 0 above `least_energy` belongs to the positive branch."""

    @property
    def bounds(self) -> tuple[float, float]:
        """The floor and ceiling of the search on the positive branch, clear of any continuum."""
        lower_margin, upper_margin = (BOUND_MARK * margin for margin in edge_margins(self))
        floor = max(self.least_energy, self.gap.lower + lower_margin, -self.energy_limit)
        return floor, min(self.gap.upper - upper_margin, self.energy_limit)

    def ranges_above(self, floor: float) -> list[EnergyRange]:
        """Return the parts of the `energy_ranges` from `floor` to the upper of the `bounds`."""
        parts = [energies.between(floor, self.bounds[1]) for energies in self.energy_ranges]
        parts = [x._replace(closed_low=x.closed_low or x.low == floor) for x in parts]
        return [energies for energies in parts if energies.low < energies.high]

    @abstractmethod
    def energy_step(self, energy: float) -> float:
        """Return a change of the trial energy that moves a well by about its own width."""

    @abstractmethod
    def generator(self, r: Array, reference: float, detuning: float = 0.0) -> Array:
        """Return A as [entry, power of E - reference, *shape of r].

        The entries are stored as in `pruefer/magnus.py`. With a `detuning`, A is that of the
        static system at the trial energy E, taken at the energy E + detuning.
        """

    @abstractmethod
    def potentials(self, r: Array) -> tuple[Array, Array, Array]:
        """Return m, the vector potential and N, whose sizes set the rounding of a level."""

    @abstractmethod
    def axis_solutions(self, energies: Array, inside: float) -> tuple[Array, Array]:
        """Return the angle θ and the power of r of each regular solution, as [E, channel].

        `inside` is an energy within the range that holds all the `energies`. It settles which
        condition applies on the range's ends.
        """
