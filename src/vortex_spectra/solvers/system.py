"""The radial system: all that a solver may know about a problem, and what it must return.

    U' = -B U + ε₊ V        ε± = (E - vector)/N ± m
    V' =  B V - ε₋ U        norm = ∫(U² + V²) dr/N

U(r) and V(r) are the upper and the lower component of a state with the energy E. N is the lapse of
the metric, m the mass, `vector` the potential energy, and B holds the trap and the centrifugal
barrier. These are Eqs. (25) to (27) and (32) of the paper, which has B = Mωr - sj/L, m = M and no
vector potential. We allow any functions of r, so that the same solvers serve every coupling. A
*channel* is one pair (U, V). In two coupled channels B is a symmetric 2×2 matrix.

The exchange (U, V, B, E, vector) → (V, U, -B, -E, -vector) leaves the system unchanged. We call
the result its mirror image. A solver finds only the positive branch, the levels above the gap. The
negative branch is found as the positive one of the mirror image.

`interface.py` states how a solver is called.
"""

from abc import ABC, abstractmethod
from typing import ClassVar, NamedTuple

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import ConvergenceError
from vortex_spectra.solvers.coefficients import Coefficients
from vortex_spectra.solvers.ends import Axis, Barrier, End

#: Levels closer than this many times their errors count as one degenerate level.
DEGENERATE = 10.0


class NotApplicableError(ConvergenceError):
    """A method cannot take this kind of system, at any tolerance."""


class Lengths(NamedTuple):
    """The extremes of the lengths that a system's coefficients set."""

    shortest: float
    longest: float


class Gap(NamedTuple):
    """The energies at which a continuum starts, far from the axis. A trap has none."""

    lower: float = -np.inf
    upper: float = np.inf

    @property
    def exists(self) -> bool:
        """Whether any energy lies between the continua."""
        return self.lower < self.upper


class Levels(NamedTuple):
    """Levels of the positive branch, in ascending order."""

    #: The labels. They start above 0 if lower levels have sunk into the lower continuum. They rise
    #: by one from level to level, except in an `EnergyDependentSystem`.
    n: Array
    energy: Array
    #: Bounds on the absolute errors.
    error: Array

    def take(self, chosen: Array | slice) -> "Levels":
        """Return the levels that an index, a mask or a slice selects."""
        return Levels(self.n[chosen], self.energy[chosen], self.error[chosen])


class RadialDomain(ABC):
    """Where a radial equation lives: its ends, its continua and the lengths that it sets."""

    @property
    @abstractmethod
    def axis(self) -> Axis:
        """The poles of the coefficients at r = 0, which fix the regular solution."""

    @property
    def inner(self) -> End:
        """The end at the least r. `ends.py` says what a solver may ask of it."""
        return self.axis

    @property
    def outer(self) -> End:
        """The end at the largest r. Unless it is a wall, the state decays there."""
        return Barrier(-1)

    @property
    @abstractmethod
    def gap(self) -> Gap:
        """The range of energies in which a state decays far from the axis, and so is bound."""

    @property
    @abstractmethod
    def lengths(self) -> Lengths:
        """The range of radii in which the coefficients have their features."""

    @property
    @abstractmethod
    def core_radius(self) -> float:
        """The shortest length over which a coefficient departs from a sum of powers of r."""

    @property
    def breakpoints(self) -> Array:
        """Radii at which a coefficient may be less than smooth."""
        return np.empty(0)

    @property
    def channels(self) -> int:
        """The number of coupled pairs (U, V): 1 or 2."""
        return len(self.axis.kappa)


class RadialSystem(RadialDomain):
    """The coefficients of the radial system."""

    #: Whether it gives `derivatives`. Without them the second-order equation cannot be formed.
    has_derivatives: ClassVar[bool] = True

    @property
    def jumps(self) -> bool:
        """Whether a coefficient jumps at one of the breakpoints."""
        return False

    @property
    def gaussian(self) -> float:
        """Ω, if the states are powers times series in r² times exp(-Ω r²/2). Otherwise 0."""
        return 0.0

    @abstractmethod
    def coefficients(self, r: Array) -> Coefficients:
        """Return B, m, the vector potential and N, at an array of radii of any shape."""

    def derivatives(self, r: Array) -> Coefficients:
        """Return the derivative in r of each coefficient."""
        raise NotImplementedError

    @abstractmethod
    def uncertainty(self, r: Array) -> Coefficients:
        """Return a bound on the absolute error of each coefficient."""


def with_neighbours(energy: Array, error: Array) -> Array:
    """Return the errors of ascending levels, each raised to allow for a neighbour that may pass it.

    Levels are labelled by their order. If a level's error exceeds its distance from the next one,
    the two may yet change places. The next one's label would then belong to another energy, and so
    it inherits the excess.
    """
    distance, shared = np.abs(energy[1:] - energy[:-1]), error.copy()
    shared[1:] = np.maximum(shared[1:], error[:-1] - distance)
    shared[:-1] = np.maximum(shared[:-1], error[1:] - distance)
    return shared


def are_degenerate(energy: Array, error: Array) -> Array:
    """Tell which of some ascending levels lie within a few times their errors of a neighbour."""
    is_tie = np.diff(energy) < DEGENERATE * (error[1:] + error[:-1])
    return np.append(is_tie, False) | np.append(False, is_tie)
