"""The particles that a study can name, by the key of their section."""

from collections.abc import Collection

from vortex_spectra.inputs.parameters import REQUIRED
from vortex_spectra.particles.base import Particle
from vortex_spectra.particles.beam import Beam
from vortex_spectra.particles.chiral import Chiral
from vortex_spectra.particles.oscillator import Oscillator

BOUND: dict[str, type[Particle]] = {kind.section: kind for kind in (Oscillator, Chiral)}
#: Those that have levels, and the one that scatters.
SECTIONS = BOUND | {Beam.section: Beam}


def particle_for(given: Collection[str]) -> type[Particle]:
    """Return the kind that these parameters fit best, or of several the first."""
    if "energy" in given or "angles" in given:
        return Beam

    def misfit(kind: type[Particle]) -> tuple[bool, bool]:
        needed = {name for name, x in kind.parameters.items() if x.default is REQUIRED}
        lacks = not needed <= set(given)
        return lacks, lacks or not set(given) <= set(kind.parameters)

    return min(BOUND.values(), key=misfit)
