"""A chiral fermion whose only mass comes from the Higgs field.

This is the coupling of Jackiw and Rossi, Nucl. Phys. B 190 (1981) 681, by which Witten's strings
superconduct. The right- and left-handed parts are the two channels of the radial system in
`dirac.py`. They have the charges `charge` ± ½, and

    B = [[-κ_R, yukawa X], [yukawa X, κ_L]],     κ_R,L = [j - charge ν (1 - P) ± ν P/2] / L

with m = 0. X and P are the string's Higgs and gauge profiles, ν is its winding, and 2πL the
circumference at r. A level μ is the mass of a mode that runs along the string: E² = μ² + kz².
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.base import Background
from vortex_spectra.errors import InputError
from vortex_spectra.inputs import checks
from vortex_spectra.inputs.parameters import REQUIRED, Parameter
from vortex_spectra.particles.base import Command, Particle, with_parameters
from vortex_spectra.particles.dirac import DiracSystem
from vortex_spectra.particles.far import FarField
from vortex_spectra.solvers.coefficients import Coefficients
from vortex_spectra.solvers.ends import Axis
from vortex_spectra.solvers.system import Lengths


def _nonzero(name: str, value: object) -> float:
    """Check the argument `yukawa`, which may have either sign but must not vanish."""
    if checks.finite(name, value) == 0:
        raise InputError(f"{name} must not be zero, as a fermion without mass is not bound.")
    checks.scale(f"|{name}|", abs(checks.finite(name, value)))
    return checks.finite(name, value)


@with_parameters
@dataclass(frozen=True, eq=False, kw_only=True)
class Chiral(Particle):
    """The parameters of a chiral fermion on a solved string."""

    section: ClassVar[str] = "chiral"
    command: ClassVar[Command] = Command(
        "chiral",
        "print the masses of a chiral fermion's modes on a vortex",
        "--beta 1 --epsilon 0.3 --yukawa 4",
    )
    table: ClassVar[str] = "modes"
    is_symmetric: ClassVar[bool] = True

    yukawa: float = Parameter(_nonzero, "y", "the mass far from the string", REQUIRED, 1).field()
    j: float = Parameter(
        checks.half_integer,
        "j",
        "the mean angular momentum: whole for an odd winding, half-odd for an even one",
        0.0,
        domain="discrete",
    ).field()
    charge: float = Parameter(
        checks.coupling, "q", "the mean charge, in units of the Higgs charge", 0.0
    ).field()

    @cached_property
    def system(self) -> "ChiralSystem":
        return ChiralSystem(self)

    @classmethod
    def least_j(cls, background: Background, arguments: Mapping[str, Any]) -> float:
        """Return the least j ≥ 0 for which j + winding/2 is half an odd integer."""
        return 0.0 if background.winding % 2 else 0.5

    @classmethod
    def channels_with(cls, arguments: Collection[str]) -> int:
        return 2

    def require_well_posed(self) -> None:
        """Refuse a background without a Higgs field, and a j that does not fit its winding."""
        self.require_fields("A chiral fermion")
        winding = self.background.winding
        if (2 * self.j + winding) % 2 != 1:
            allowed = (
                "a whole number, such as 0" if winding % 2 else "half an odd integer, such as 1/2"
            )
            raise InputError(
                f"j = {self.j:g} does not fit the winding {winding}: j + winding/2 must be half "
                f"an odd integer, so j must be {allowed}, or 'all'."
            )


class ChiralSystem(DiracSystem):
    """The radial system of this module's docstring, with the channels right and left."""

    particle: Chiral
    channel_names = ("right", "left")

    def physical_coefficients(self, r: Array) -> Coefficients:
        (N, L), (X, P) = self.background.metric(r), self.background.fields()
        return self._assemble(self._orbitals(P(r)) / L, self.particle.yukawa * X(r), N)

    def physical_derivatives(self, r: Array) -> Coefficients:
        (_, L), (dN, dL, _, _) = self.background.metric(r), self.background.two_derivatives(r)
        X, P = self.background.fields()
        rates = np.multiply.outer(self._gauge_factors, P.derivative(r))
        diagonal = (rates - self._orbitals(P(r)) * dL / L) / L
        return self._assemble(diagonal, self.particle.yukawa * X.derivative(r), dN)

    def uncertainty(self, r: Array) -> Coefficients:
        """Bound the error of each coefficient, from the errors of N, L, X and P."""
        (N, L), (lapse_error, circumference_error) = (
            self.background.metric(r),
            self.background.uncertainty(r),
        )
        higgs_error, gauge_error = self.background.field_errors
        diagonal = np.abs(self._orbitals(self.background.fields()[1](r))) * circumference_error
        diagonal += np.multiply.outer(
            np.abs(self._gauge_factors), gauge_error * self.particle.core_shape(r)
        )
        mixing = np.full_like(r, abs(self.particle.yukawa) * higgs_error)
        return self._assemble(diagonal / L, mixing, lapse_error * N)

    @cached_property
    def _gauge_factors(self) -> Array:
        """The factors of P in -L κ_R and L κ_L."""
        charge = self.particle.charge
        return self.background.winding * np.array([-charge - 0.5, charge - 0.5])

    def _orbitals(self, P: Array) -> Array:
        """Return -L κ_R and L κ_L as [channel, r], given the values of P."""
        outside = self.particle.j - self.particle.charge * self.background.winding
        right, left = np.multiply.outer(self._gauge_factors, P)
        return np.array([right - outside, left + outside])

    @staticmethod
    def _assemble(diagonal: Array, mixing: Array, N: Array) -> Coefficients:
        """Return the coefficients, from B's diagonal as [channel, r], its other entry, and N."""
        B = np.array([[diagonal[0], mixing], [mixing, diagonal[1]]])
        return Coefficients(B, np.zeros_like(N), np.zeros_like(N), N)

    def physical_axis(self) -> Axis:
        """Return the axis, with the factor of 1/r in each κ. U leads where that is positive."""
        half, slope = self.background.winding / 2, self.background.axis_slope
        right, left = (half + self.particle.j) / slope, (half - self.particle.j) / slope
        return Axis((right, left), (right > 0, left > 0))

    def physical_far_field(self) -> FarField:
        """Far away X = 1, so that B has the eigenvalues ±yukawa."""
        return FarField([{0: self.particle.yukawa}, {0: -self.particle.yukawa}], {}, {})

    @property
    def lengths(self) -> Lengths:
        """The extremes of the core radius, the Compton length and the centrifugal turning point."""
        mode, mass = self.particle, abs(self.particle.yukawa)
        orbital = abs(mode.j) + (abs(mode.charge) + 1) * self.background.winding
        lengths = (self.core_radius, 1 / mass, orbital / mass)
        return Lengths(min(lengths), max(lengths))
