"""The fermions that a study can name, by the key of their section."""

from collections.abc import Collection

from vortex_spectra.fermions.base import Fermion
from vortex_spectra.fermions.chiral import Chiral
from vortex_spectra.fermions.oscillator import Oscillator
from vortex_spectra.fermions.scattering.beam import Beam
from vortex_spectra.parameters import REQUIRED

FERMIONS: dict[str, type[Fermion]] = {kind.section: kind for kind in (Oscillator, Chiral)}
#: Those that have levels, and the one that scatters.
SECTIONS = FERMIONS | {Beam.section: Beam}


def fermion_for(given: Collection[str]) -> type[Fermion]:
    """Return the kind that these parameters fit best, or of several the first."""

    def misfit(kind: type[Fermion]) -> tuple[bool, bool]:
        needed = {name for name, x in kind.parameters.items() if x.default is REQUIRED}
        lacks = not needed <= set(given)
        return lacks, lacks or not set(given) <= set(kind.parameters)

    return min(FERMIONS.values(), key=misfit)
