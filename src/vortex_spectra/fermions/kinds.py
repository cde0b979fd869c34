"""The fermions that a study can name, by the key of their section."""

from vortex_spectra.fermions.base import Fermion
from vortex_spectra.fermions.chiral import Chiral
from vortex_spectra.fermions.oscillator import Oscillator

FERMIONS: dict[str, type[Fermion]] = {kind.section: kind for kind in (Oscillator, Chiral)}
