"""A particle with the couplings of `couplings.py`, and the choice of its equation by its spin.

This is also where its arguments are checked against each other, before anything is solved.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np

from vortex_spectra.backgrounds.base import Background
from vortex_spectra.errors import InputError
from vortex_spectra.functions.units import as_unit
from vortex_spectra.inputs import checks
from vortex_spectra.particles.boson.system import BosonSystem
from vortex_spectra.particles.couplings import COUPLINGS, POTENTIALS, Couplings, choice
from vortex_spectra.particles.fermion import FermionSystem
from vortex_spectra.particles.on_background import placed_on
from vortex_spectra.particles.potentials import Potential, is_function, potential
from vortex_spectra.particles.stationary import profile, require_usable_profiles
from vortex_spectra.particles.system import CoupledSystem

#: The equation for each value of the argument `particle`.
SYSTEMS: dict[str, type[CoupledSystem]] = {"fermion": FermionSystem, "boson": BosonSystem}


def _particle_names(arguments: Mapping[str, Any]) -> list[str]:
    """Return the one value of `particle`, or the several of a study, as a list."""
    names = arguments.get("particle", "fermion")
    names = names if isinstance(names, list) else [names]
    return [checks.one_of("particle", name, SYSTEMS) for name in names]


def _wrong_j(j: float, particle: str) -> str:
    """Word the refusal of an angular momentum j that a "fermion" or a "boson" cannot have."""
    if particle == "boson":
        return f"j must be a whole number for a boson, such as 0 or -1, not {j:g}."
    hint = ' For spin zero, set particle to "boson".' if j == round(j) else ""
    return f"j must be half an odd integer, such as 1/2 or -3/2, not {j:g}.{hint}"


@dataclass(frozen=True, eq=False, kw_only=True)
class CoupledParticle(Couplings):
    """A fermion or a boson, bound or free."""

    particle: str = choice(
        "particle", "fermion, or boson for spin zero", tuple(SYSTEMS), "fermion"
    ).field()

    @cached_property
    def system(self) -> CoupledSystem:
        return SYSTEMS[self.particle](self)

    @classmethod
    def require_compatible(cls, arguments: Mapping[str, Any]) -> None:
        """Refuse a parameter or a j that the particle cannot have. A value may be a list."""
        names = _particle_names(arguments)
        for name in names:
            for key, cause in SYSTEMS[name].lacks.items():
                if arguments.get(key) is not None and not checks.is_zero(arguments[key]):
                    raise InputError(f"{cause}. Leave {key} out.")
        for j in np.array(arguments.get("j", []), dtype=object).ravel():
            if isinstance(j, Real) and all(float(j) % 1 != SYSTEMS[x].least_j for x in names):
                raise InputError(_wrong_j(checks.finite("j", j), names[0]))

    @classmethod
    def without_conflicting_defaults(
        cls, lists: dict[str, Any], arguments: Collection[str]
    ) -> dict[str, Any]:
        """Also drop the defaults that a particle lacks, such as a boson's `s`, and adapt j."""
        systems = _particle_names(lists)
        lists = super().without_conflicting_defaults(lists, arguments)
        least = {SYSTEMS[name].least_j for name in systems}
        conflicting = {key for name in systems for key in SYSTEMS[name].lacks}
        if "j" not in arguments and len(least) > 1:
            # A fermion and a boson share no j, so each takes its own default later.
            conflicting.add("j")
        elif "j" not in arguments:
            lists["j"] = list(least)
        return {name: values for name, values in lists.items() if name not in conflicting}

    @classmethod
    def cleaned(cls, background: Background, values: Mapping[str, Any]) -> dict[str, Any]:
        """Validate the numbers, and then fit the functions in the unit of length that those set."""
        functions = {
            name: value
            for name, value in values.items()
            if name in COUPLINGS and COUPLINGS[name].takes_formula and is_function(value)
        }
        others = {"j": cls.least_j(background, values)}
        others |= {name: x for name, x in values.items() if name not in functions}
        cleaned = super().cleaned(background, others)
        if not functions:
            return cleaned
        lengths = np.array(cls(background, **cleaned).parameter_lengths)
        unit = as_unit(lengths) if len(lengths) else None
        for name, x in functions.items():
            # A profile is a part of the metric, such as the string's spin, and not a potential.
            is_profile = COUPLINGS[name].domain == "profile"
            if not isinstance(x, Potential):
                # A formula may name the background's functions, such as N or X. Bind those.
                x = placed_on(background, name, x, is_profile)
            order = COUPLINGS[name].unit
            cleaned[name] = (
                profile(name, x, unit) if is_profile else potential(name, x, unit, order)
            )
        return cleaned

    @classmethod
    def least_j(cls, background: Background, arguments: Mapping[str, Any]) -> float:
        return SYSTEMS[_particle_names(arguments)[0]].least_j

    def require_well_posed(self) -> None:
        """Refuse arguments that contradict each other or the background, or leave no solution."""
        if self.j % 1 != self.system.least_j:
            raise InputError(_wrong_j(self.j, self.particle))
        for name in self.field_couplings:
            if getattr(self, name):
                self.require_fields(name)
        if self.inner_wall and self.wall and self.inner_wall >= self.wall:
            raise InputError(
                f"inner_wall = {self.inner_wall:g} must lie inside wall = {self.wall:g}."
            )
        if "wall_kind" in self.non_default and not (self.wall or self.inner_wall):
            raise InputError(
                "wall_kind says what a wall is like, but no wall or inner_wall is given."
            )
        self.background.require_wall(self.wall)
        require_usable_profiles(self)
        self.require_solvable()

    def require_solvable(self) -> None:
        """Refuse a fall to the centre, a potential with only resonances, or an unstable field."""
        if not self.inner_wall:
            self._require_mild_potentials()
        # An axis that depends on E is checked later, where the levels lie.
        if not self.axis_depends_on_energy:
            self.system.require_regular_axis()
        # Finding the gap refuses a potential that leaves only resonances.
        _ = self.system.gap
        self.system.require_solvable()

    def _require_mild_potentials(self) -> None:
        """Refuse a potential that is more singular on the axis than a Coulomb term."""
        for name in POTENTIALS:
            function = getattr(self, name)
            if function is not None and function.is_steep:
                pole = "1/r" if function.order == 1 else "1/r²"
                raise InputError(
                    f"{name} grows faster than {pole} towards the axis, and the solvers cannot "
                    "start a state there. Give an inner_wall."
                )

    def listed_parameters(self) -> list[str]:
        """Leave out the spin s for a boson, and where kz mixes the two spins."""
        has_s = self.kz is None and "s" not in self.system.lacks
        return [name for name in super().listed_parameters() if has_s or name != "s"]
