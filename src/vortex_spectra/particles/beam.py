"""`Beam`: one partial wave of a free particle that is scattered by the string.

Outside the core the metric is a cone, with the lapse N = a and the circumference 2πL, where L = b r
+ c. There x = r + c/b is the distance from the cone's apex, and the wavenumber p obeys

    p² = ((E - vector)/a)² - m² - mass_squared

with the limits at infinity of the potential energy `vector`, of the mass m and of a boson's
`mass_squared`. Waves exist for E above the upper edge of the gap, the positive branch, and below
the lower edge, the negative branch. `scattering/` finds their phase shifts.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import InputError
from vortex_spectra.inputs import checks
from vortex_spectra.inputs.parameters import Parameter
from vortex_spectra.particles.base import Command, with_parameters
from vortex_spectra.particles.coupled_particle import CoupledParticle
from vortex_spectra.particles.oscillator import Oscillator

#: The oscillator's parameters that leave no free wave, each with the cause.
EXCLUDED = {
    "omega": "A trap confines the particle, so that no wave comes from far away",
    "field": "A uniform field bends every path into a circle, so that no wave comes from far away",
    "kz": "Momentum along the string mixes the spins, and scattering is for one channel only",
    "wall": "An outer wall confines the particle, so that no wave comes from far away",
}
#: The rounding of a number of order one.
ROUNDING = 1e-15


@with_parameters
@dataclass(frozen=True, eq=False, kw_only=True)
class Beam(CoupledParticle):
    """One partial wave. Its `energy` is only a label: a solve takes many energies at once."""

    section: ClassVar[str] = "scattering"
    command: ClassVar[Command] = Command(
        "phases",
        "print the phase shifts or the cross-section of a free particle on one string",
        "--beta 1 --epsilon 0.3 --clock far --energy 1.5 --j 1/2 3/2",
    )
    table: ClassVar[str] = "phases"
    is_bound: ClassVar[bool] = False
    excluded: ClassVar[dict[str, Parameter]] = {
        name: replace(Oscillator.parameters[name], default=None, always_listed=False)
        for name in (*EXCLUDED, "branch")
    }

    energy: float = Parameter(checks.coupling, "E", "the energy, outside the gap", unit=1).field()

    @classmethod
    def require_compatible(cls, arguments: Mapping[str, Any]) -> None:
        """Refuse the arguments of a bound particle, each with the reason why it leaves no wave."""
        for name, cause in EXCLUDED.items():
            # kz = 0 is not the same as no kz: it asks for both spins.
            is_zero = name != "kz" and checks.is_zero(arguments.get(name))
            if arguments.get(name) is not None and not is_zero:
                raise InputError(f"{cause}. Leave {name} out.")
        if "all" in np.ravel(arguments.get("j", [])).tolist():
            raise InputError("Every j scatters, so list those that you want in place of all.")
        if arguments.get("branch", "positive") not in ("positive", ["positive"]):
            raise InputError("The energy says which branch scatters. Leave branch out.")
        super().require_compatible(arguments)

    def require_well_posed(self) -> None:
        """Refuse a potential of long range, and an energy inside the gap."""
        far = self.far_terms
        added = self.mass_squared.series if self.mass_squared else {}
        # Each of these maps a power of r to its factor. G is the trap and the tensor potential.
        if max([*far.m, *far.vector, *added], default=0) > 0 or max(far.G, default=-1) >= 0:
            raise InputError(
                "A potential that grows, or a tensor potential that does not vanish, leaves no "
                "free wave far away. Scattering needs potentials of short range."
            )
        super().require_well_posed()
        for _, beam, energies in self.by_branch(np.array([self.energy])):
            beam.wavenumbers(energies)

    @cached_property
    def far_away(self) -> tuple[float, float]:
        """The mass m and `vector` at infinity. On the negative branch `vector` is reversed."""
        return self.far_terms.m.get(0, 0.0), self.sign * self.far_terms.vector.get(0, 0.0)

    @property
    def far_mass_squared(self) -> float:
        """The value of `mass_squared` at infinity."""
        return self.mass_squared.series.get(0, 0.0) if self.mass_squared else 0.0

    def by_branch(self, energies: Array) -> Iterator[tuple[Array, Self, Array]]:
        """Yield `(mask, beam, energies)` for each branch, where `mask` selects from the input.

        A wave below the lower edge has the phases of its mirror image, which lies above the upper
        one. So it is solved as the negative branch, at -E. On a spinning string each energy has a
        beam of its own.
        """
        is_below = self._is_below(energies)
        for branch, on_branch in (("positive", ~is_below), ("negative", is_below)):
            if on_branch.any():
                beam = self if branch == self.branch else self.changed({"branch": branch})
                if not beam.needs_trial_energy:
                    yield on_branch, beam, beam.sign * energies[on_branch]
                    continue
                for energy in np.unique(energies[on_branch]):
                    at_this_energy, wave = energies == energy, beam.at_energy(float(energy))
                    wave.require_solvable()
                    yield at_this_energy, wave, beam.sign * energies[at_this_energy]

    def _is_below(self, energies: Array) -> Array:
        """Tell which energies lie below the middle of the gap, and so on the negative branch."""
        return energies < self.far_terms.vector.get(0, 0.0)

    def branch_column(self, energies: Array) -> dict[str, Array]:
        """Return the column `branch` for these energies, or none if all are on the positive one.

        A plot then draws no line across the gap.
        """
        is_below = self._is_below(energies)
        return {"branch": np.where(is_below, "negative", "positive")} if is_below.any() else {}

    def wavenumbers(self, energies: Array) -> Array:
        """Return p for energies from `by_branch`. Raises InputError for one in the gap."""
        m, vector = self.far_away
        m = np.sqrt(max(m * m + self.far_mass_squared, 0))
        local = (energies - vector) / self.background.a
        if (local <= m).any():
            side = "above" if self.sign > 0 else "below"
            raise InputError(
                f"energy = {self.sign * energies.min():.10g} is not {side} the continuum's edge at "
                f"{self.sign * self.system.gap.upper:.10g}, so no wave comes from far away. The "
                "levels in the gap are those of spectrum."
            )
        return np.sqrt((local - m) * (local + m))

    def width_error(self, energies: Array) -> Array:
        """Return the relative error of 1/(p b), the length that scales a cross-section.

        It comes from the errors of a and b. Near the edge of the gap p magnifies the error of a.
        """
        a_error, b_error = self.background.cone_uncertainty()
        return a_error * (energies / self.wavenumbers(energies)) ** 2 + b_error + ROUNDING

    @property
    def is_flat_outside(self) -> bool:
        """Whether b is 1 to within its error, so that the cone has no deficit angle."""
        return abs(self.background.b - 1) <= self.background.cone_uncertainty()[1] + ROUNDING

    @property
    def cone_is_invisible(self) -> bool:
        """Whether all waves on the ideal cone have one phase, and add up to the incoming beam."""
        return self.is_flat_outside and abs(self.total_flux - round(self.total_flux)) < ROUNDING

    @property
    def far_orbital(self) -> float:
        """(j - total flux)/b. Outside the core the momentum around the string is this over x."""
        return (self.j - self.total_flux) / self.background.b

    @property
    def cone_phase(self) -> float:
        """The phase shift on the ideal cone, from the orders of the Bessel functions."""
        return np.pi * (self.system.flat_order - self.system.cone_order) / 2
