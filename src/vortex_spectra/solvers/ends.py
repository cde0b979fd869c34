"""The boundary conditions: the ends of a radial system, each with the solutions that it admits.

The system, from `system.py`, is U' = -B U + (ε + m) V and V' = B V - (ε - m) U. B holds the trap
and the centrifugal term, m is the mass, `vector` the potential energy and N the lapse. A channel is
one pair (U, V), of which there are one or two. The mirror image swaps U and V and reverses B, E and
`vector`, so that its positive levels give the negative ones.

An end is the axis, a barrier in which the state decays, or a wall. For any energy it gives a
fundamental matrix, whose columns are the admitted solutions, and the Pruefer angle θ = arctan(V/U)
with its whole turns.

Those turns decide the label n of each level. To fix them, write Eq. (52) for θ as

    θ' = ρ cos(2θ - χ) - ε,     (m, b) = ρ (cos χ, sin χ),   ε = (E - vector)/N

where b is B, or in two channels one of its eigenvalues. We call χ the mixing angle. Like a chiral
angle, it says how the local gap ρ is divided between the mass m and the term b.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.solvers.coefficients import Coefficients, eigenvalues, eigenvectors

#: A power on the axis counts as below ½ from here down. The paper's oscillator has exactly ½ for
#: |j| = ½, and a fitted metric may put that a hundredth lower.
BELOW_HALF = 0.49


class Start(NamedTuple):
    """The solutions that an end admits, at some energies."""

    #: The fundamental matrices, as [E, ..., row, column].
    fundamentals: Array
    #: The sum of θ over the channels, as [E, ...]. It serves to count the whole turns, and so need
    #: be right only to within a fraction of π.
    phases: Array


#: Takes the local energies ε.
Starter = Callable[[Array], Start]


class End(ABC):
    """What a solver may ask of either end."""

    #: Where it lies. A mesh that is refined moves its first node towards here.
    radius: float
    #: Whether a state may be bound to the end itself, however high the barrier in front of it.
    binds = False

    @property
    def power(self) -> float:
        """The least power of r of a state on an `Axis`. Other ends default to ½."""
        return 0.5

    @property
    def is_wall(self) -> bool:
        """Whether this end is a wall, so that a mesh must start exactly at its radius."""
        return 0 < self.radius < np.inf

    @property
    def fixed_angle(self) -> float | None:
        """The angle θ that it imposes at every energy, if it does."""
        return None

    @abstractmethod
    def typical_angles(self, mixing_angles: Array) -> Array:
        """Return θ in each channel for an energy in the middle of the gap."""

    @abstractmethod
    def starter(self, r: float, here: Coefficients, mixing_angles: Array) -> Starter:
        """Return the function that takes the local energies ε and gives the admitted solutions.

        Args:
            r: The radius at which shooting starts.
            here: The coefficients at that radius.
            mixing_angles: χ of each channel there, with its whole turns.
        """


@dataclass(frozen=True)
class Barrier(End):
    """A classically forbidden region, |ε| < ρ, in which θ' vanishes at two angles.

    They are 2θ = χ ± arccos(ε/ρ). The upper sign belongs to the solution that grows with r, and
    `side` = 1 picks it, for the centrifugal barrier around the axis. `side` = -1 picks the other,
    which is the decaying tail of Eq. (39).

    This takes the coefficients to be locally constant. What that admits of the wrong solution dies
    out as the integration moves on towards the well.
    """

    side: int

    @property
    def radius(self) -> float:  # type: ignore[override]
        return 0.0 if self.side > 0 else np.inf

    def typical_angles(self, mixing_angles: Array) -> Array:
        return (mixing_angles + self.side * np.pi / 2) / 2

    def starter(self, r: float, here: Coefficients, mixing_angles: Array) -> Starter:
        """Return the function that gives the solution of the frozen equation in each channel."""
        b, basis = eigenvalues(here.B), np.ones((1, 1))
        rho, chi = np.hypot(b, here.m), np.arctan2(b, here.m)
        # χ takes the whole turns of `mixing_angles`.
        centre = self.typical_angles(chi + 2 * np.pi * np.rint((mixing_angles - chi) / (2 * np.pi)))
        if len(b) == 2:
            basis = eigenvectors(here.B)

        def start(local: Array) -> Start:
            ratio = np.minimum(np.maximum(local[:, None, None] / rho, -1), 1)
            theta = centre - self.side / 2 * np.arcsin(ratio)
            fundamentals = np.concatenate([basis * np.cos(theta), basis * np.sin(theta)], axis=1)
            return Start(fundamentals, theta.sum(axis=(1, 2)))

        return start


@dataclass(frozen=True)
class Axis(End):
    """The axis, with the poles B → -diag(κ)/r, m → scalar/r and vector/N → vector/r.

    Without Coulomb terms, one solution starts as U ∝ r^κ and the other as V ∝ r^-κ. The paper has
    κ = sj/L'(0), and the regular one of the two has the powers of Eqs. (37) and (38).
    """

    #: κ of each channel. For `powers` and `angles` it may be an array [..., channel].
    kappa: tuple[float, ...] | Array
    #: For each channel, whether the solution is the one with U ∝ r^κ, and not V ∝ r^-κ.
    upper_leads: tuple[bool, ...]
    #: The Coulomb terms: the factors of 1/r in m and in vector/N.
    scalar: float = 0.0
    vector: float = 0.0
    #: Whether the solutions are one power of r times a series. A term in ln r or √r spoils that,
    #: and so do two coupled channels with unrelated powers.
    analytic: bool = True

    radius = 0.0

    @property
    def has_coulomb_term(self) -> bool:
        return bool(self.scalar or self.vector)

    @cached_property
    def powers(self) -> Array:
        """The power of r with which the leading component of each channel starts."""
        kappa = np.array(self.kappa)
        if self.has_coulomb_term:
            repulsion = np.hypot(kappa, self.scalar)
            return np.sqrt(np.maximum((repulsion - self.vector) * (repulsion + self.vector), 0))
        return np.where(self.upper_leads, kappa, -kappa)

    @cached_property
    def power(self) -> float:
        """The least of the `powers`."""
        return float(self.powers.min())

    @property
    def binds(self) -> bool:  # type: ignore[override]
        """Below ½ the centrifugal term κ(κ - 1)/r² is too attractive to keep a state away."""
        return self.power < BELOW_HALF

    @cached_property
    def angles(self) -> Array:
        """The angle θ of (U, V) ∝ (cos θ, sin θ) in each channel.

        It is 0 where U leads and π/2 where V does, and moves on from there continuously as
        a Coulomb term is raised from zero. That keeps each level's branch and n.
        """
        if not self.has_coulomb_term:
            return np.where(self.upper_leads, 0.0, np.pi / 2)
        kappa = np.array(self.kappa)
        coulomb_angle = np.arcsin(np.clip(self.vector / np.hypot(kappa, self.scalar), -1, 1))
        return (np.arctan2(-kappa, self.scalar) + np.pi / 2 + coulomb_angle) / 2

    @cached_property
    def spinors(self) -> Array:
        """(U, V) on the axis, as [component, channel]. A component that vanishes is exactly 0."""
        spinors = np.array([np.cos(self.angles), np.sin(self.angles)])
        return spinors if self.has_coulomb_term else spinors.round()

    def mirrored(self) -> "Axis":
        """Return the axis of the mirror image, in which U and V change places."""
        return replace(
            self,
            kappa=tuple(-kappa for kappa in self.kappa),
            upper_leads=tuple(not leads for leads in self.upper_leads),
            vector=-self.vector,
        )

    def typical_angles(self, mixing_angles: Array) -> Array:
        return self.angles

    def starter(self, r: float, here: Coefficients, mixing_angles: Array) -> Starter:
        """Find the Frobenius solution of Sec. IV A, to first order in r. It is linear in ε.

        Channel i starts as r^γᵢ times its spinor on the axis, (cos θᵢ, sin θᵢ). The terms of the
        system that have no pole turn it towards the irregular spinor of each channel k, by the
        angle

            r [B_ki sin(θᵢ + θ_k) + δ_ki (m cos 2θᵢ - ε)] / (γᵢ + γ_k + 1).

        We may put the whole B, m and ε into that bracket. Their poles cancel there, since θᵢ is the
        angle at which the poles alone give θ' = 0.
        """
        (cos, sin), powers = self.spinors, self.powers
        radial_factor = r / (powers + powers[:, None] + 1)
        B_term = here.B * (sin * cos[:, None] + cos * sin[:, None])
        # The irregular spinors times that factor, as [U or V, k, i].
        irregular = np.array([-sin, cos])[..., None] * radial_factor
        unit = np.eye(len(cos))
        # The solutions without the terms in m and ε.
        constant_part = (self.spinors[..., None] * unit + irregular * B_term).reshape(-1, len(cos))
        # Kept apart, m cos 2θ and ε cancel exactly when a level lies on the threshold.
        mass = here.m * (cos * cos - sin * sin)
        per_energy = (irregular * unit).reshape(-1, len(cos))
        phase = self.angles.sum()

        def start(local: Array) -> Start:
            fundamentals = constant_part + per_energy * (mass - local[:, None, None])
            return Start(fundamentals, np.full(len(local), phase))

        return start


@dataclass(frozen=True)
class Wall(End):
    """A hard wall, which fixes θ in every channel.

    The angle lies in [0, π/2] at an inner wall, and in [-π/2, 0] at an outer one. Those are the
    angles of a barrier that has become infinite, so the levels keep their labels.
    """

    radius: float
    #: 1 for an inner wall, and -1 for an outer one.
    side: int
    angle: float

    #: A wall may hold edge states, as in zigzag graphene, or with a negative mass inside a bag.
    binds = True

    @property
    def fixed_angle(self) -> float:
        return self.angle

    def mirrored(self) -> "Wall":
        """Return the wall of the mirror image, in which U and V change places."""
        return replace(self, angle=self.side * np.pi / 2 - self.angle)

    def typical_angles(self, mixing_angles: Array) -> Array:
        return np.full_like(mixing_angles, self.angle)

    def starter(self, r: float, here: Coefficients, mixing_angles: Array) -> Starter:
        """Return the function that gives the wall's angle in each channel, at every energy."""
        unit = np.eye(len(mixing_angles))
        fundamental = np.vstack([np.cos(self.angle) * unit, np.sin(self.angle) * unit])
        return lambda local: Start(
            np.tile(fundamental, (len(local), 1, 1)), np.full(len(local), len(unit) * self.angle)
        )
