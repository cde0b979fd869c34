"""The radial system: all that a solver may know about a problem, and what it must return.

    U' = -B U + ε₊ V        ε± = (E - vector)/N ± m
    V' =  B V - ε₋ U        norm = ∫(U² + V²) dr/N

These are the paper's equations of Sec. III C, with a mass that depends on r and with a vector
potential. In two channels U and V are pairs, and B is a symmetric 2×2 matrix.

The exchange (U, V, B, E, vector) → (V, U, -B, -E, -vector) leaves the system unchanged. So a
solver finds the positive branch only, and the negative one is that of this mirror image.

A solver is a function `solve(system, window, tol) -> Levels`. It returns the levels that the
window asks for, each with an honest error of at most `tol` times `window.scale(E)`. Otherwise
it raises a ConvergenceError with the cause, or a WindowError to ask for a wider window.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import ConvergenceError


class NotApplicableError(ConvergenceError):
    """A method cannot take this kind of system, at any tolerance."""


class Coefficients(NamedTuple):
    """Arrays in the shape of r. B has two more axes in front, for its row and its column."""

    B: Array
    m: Array
    vector: Array
    N: Array


@dataclass(frozen=True)
class Axis:
    """The poles on the axis: B → -diag(κ)/r, m → scalar/r and vector/N → vector/r."""

    kappa: tuple[float, ...]
    #: For each channel, whether the solution is the one with U ∝ r^κ, and not V ∝ r^-κ.
    upper_leads: tuple[bool, ...]
    scalar: float = 0.0
    vector: float = 0.0
    #: Whether the solutions are one power of r times a series. A term in ln r or √r spoils that,
    #: and so do two coupled channels with unrelated powers.
    analytic: bool = True

    @property
    def has_coulomb_term(self) -> bool:
        return bool(self.scalar or self.vector)

    @cached_property
    def powers(self) -> Array:
        """The power of r with which the leading component of each channel starts."""
        kappa = np.array(self.kappa)
        if self.has_coulomb_term:
            return np.sqrt(kappa**2 + self.scalar**2 - self.vector**2)
        return np.where(self.upper_leads, kappa, -kappa)

    @cached_property
    def angles(self) -> Array:
        """The angle θ of (U, V) ∝ (cos θ, sin θ) in each channel.

        It is 0 where U leads and π/2 where V does, and moves on from there continuously as
        a Coulomb term is raised from zero. That keeps each level's branch and n.
        """
        if not self.has_coulomb_term:
            return np.where(self.upper_leads, 0.0, np.pi / 2)
        kappa = np.array(self.kappa)
        tilt = np.arcsin(self.vector / np.hypot(kappa, self.scalar))
        return (np.arctan2(-kappa, self.scalar) + np.pi / 2 + tilt) / 2

    @cached_property
    def spinors(self) -> Array:
        """(U, V) on the axis, as [component, channel]. A component that vanishes is exactly 0."""
        spinors = np.array([np.cos(self.angles), np.sin(self.angles)])
        return spinors if self.has_coulomb_term else spinors.round()


class Gap(NamedTuple):
    """The energies at which a continuum starts, far from the axis. A trap has none."""

    lower: float = -np.inf
    upper: float = np.inf

    @property
    def is_open(self) -> bool:
        """Whether any energy lies between the continua."""
        return self.lower < self.upper


class Levels(NamedTuple):
    """Levels of the positive branch, in ascending order."""

    #: The labels. They start above 0 only if lower levels have sunk into the lower continuum.
    n: Array
    energy: Array
    #: Bounds on the absolute errors.
    error: Array


class RadialSystem(ABC):
    @property
    @abstractmethod
    def axis(self) -> Axis: ...

    @property
    @abstractmethod
    def gap(self) -> Gap: ...

    @property
    @abstractmethod
    def lengths(self) -> tuple[float, float]:
        """The shortest and the longest length that the coefficients set."""

    @property
    @abstractmethod
    def core_radius(self) -> float:
        """The shortest length over which a coefficient departs from a sum of powers of r."""

    @property
    def joints(self) -> Array:
        """Radii at which a coefficient may be less than smooth."""
        return np.empty(0)

    @property
    def jumps(self) -> bool:
        """Whether a coefficient jumps at one of the joints."""
        return False

    @property
    def gaussian(self) -> float:
        """Ω, if the states are powers times series in r² times exp(-Ω r²/2). Otherwise 0."""
        return 0.0

    @property
    def channels(self) -> int:
        return len(self.axis.kappa)

    @abstractmethod
    def coefficients(self, r: Array) -> Coefficients: ...

    @abstractmethod
    def slopes(self, r: Array) -> Coefficients:
        """Return the derivative in r of each coefficient."""

    @abstractmethod
    def uncertainty(self, r: Array) -> Coefficients:
        """Return a bound on the absolute error of each coefficient."""


def eigenvalues(B: Array) -> Array:
    """Return the eigenvalues of B in descending order, as [channel, ...]."""
    if len(B) == 1:
        return B[0]
    mean, spread = (B[0, 0] + B[1, 1]) / 2, np.hypot((B[0, 0] - B[1, 1]) / 2, B[0, 1])
    return np.array([mean + spread, mean - spread])


def with_neighbours(energy: Array, error: Array) -> Array:
    """Let each of these ascending levels share the error of a neighbour that might pass it.

    Levels are labelled by their order. If one is still off by more than its distance from the
    next, they may yet change places, and then the other's label is off as well.
    """
    distance, shared = np.abs(energy[1:] - energy[:-1]), error.copy()
    shared[1:] = np.maximum(shared[1:], error[:-1] - distance)
    shared[:-1] = np.maximum(shared[:-1], error[1:] - distance)
    return shared
