"""`Oscillator`: the particle behind `spectrum` and `wavefunction`, whose bound levels are sought.

It inherits the mass, j, the spin s and the potentials from `CoupledParticle`. This module adds the
parameters that only a bound particle can have: the frequency ω of the Dirac oscillator, the branch,
a uniform field, the momentum kz and an outer wall. With ω = 0 other traps or wells must bind it.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar

from vortex_spectra.errors import InputError
from vortex_spectra.inputs import checks
from vortex_spectra.inputs.parameters import Parameter
from vortex_spectra.particles.base import Command, with_parameters
from vortex_spectra.particles.coupled_particle import CoupledParticle
from vortex_spectra.particles.coupling_classes import UniformField
from vortex_spectra.particles.couplings import BRANCHES, choice, wall_radius

#: The parameters of the paper's oscillator. Its shortcuts apply only if no other is given.
BARE = {"mass", "omega", "j", "s", "branch"}
BRANCH = choice("branch", "positive or negative", tuple(BRANCHES), "positive")


@with_parameters
@dataclass(frozen=True, eq=False, kw_only=True)
class Oscillator(CoupledParticle):
    """A fermion or a boson whose levels are sought. By default it is the paper's oscillator."""

    section: ClassVar[str] = "oscillator"
    command: ClassVar[Command] = Command(
        "levels",
        "print the levels of one string beside those of its ideal cone",
        "--beta 1 --epsilon 0.3 --omega 0.5 --j 1/2",
    )
    default_levels: ClassVar[int | None] = 3
    exclusive_keys: ClassVar[tuple[str, ...]] = ("s", "kz")

    omega: float = Parameter(checks.scale_or_zero, r"\omega", "the frequency", unit=1).field()
    branch: str = replace(BRANCH, always_listed=True).field()
    field: float = UniformField.number(
        r"\mathcal{B}", "the charge times a uniform magnetic field", 2
    ).field()
    kz: float | None = Parameter(
        checks.coupling,
        "k_z",
        "the momentum along the string; mixes the spins",
        None,
        1,
        always_listed=False,
    ).field()
    wall: float | None = wall_radius("R", "the radius of a hard wall").field()

    @cached_property
    def is_bare(self) -> bool:
        """Whether this is the paper's oscillator: Mω > 0, and no parameter beyond `BARE` is set."""
        return bool(self.confinement) and self.non_default <= BARE

    @classmethod
    def channels_with(cls, arguments: Collection[str]) -> int:
        """Return 2 if kz is among the names, as it couples the two spins, and otherwise 1."""
        return 2 if "kz" in arguments else 1

    @classmethod
    def require_compatible(cls, arguments: Mapping[str, Any]) -> None:
        """Also refuse a spin s together with kz."""
        super().require_compatible(arguments)
        if arguments.get("kz") is not None and "s" in arguments:
            raise InputError(
                "s cannot be given with kz, as momentum along the string mixes the two spins. "
                "Leave s out: the column spin then holds its mean."
            )
