"""The particles that a study can name, by the key of their section."""

from collections.abc import Collection

from vortex_spectra.inputs.parameters import REQUIRED
from vortex_spectra.particles.base import Particle
from vortex_spectra.particles.beam import Beam
from vortex_spectra.particles.chiral import Chiral
from vortex_spectra.particles.oscillator import Oscillator

#: The particles that have levels.
BOUND: dict[str, type[Particle]] = {kind.section: kind for kind in (Oscillator, Chiral)}
#: All particles: those, and the one that scatters.
SECTIONS = BOUND | {Beam.section: Beam}


def particle_for(names: Collection[str]) -> type[Particle]:
    """Return the particle that `scan` solves for, given the names of its keyword arguments.

    It is the first that has all it requires and knows every name. Failing that, it is the first
    that has all it requires, or simply the first. Its validation then names the fault.
    """
    if "energy" in names or "angles" in names:
        return Beam
    complete = [kind for kind in BOUND.values() if _required(kind) <= set(names)]
    fitting = [kind for kind in complete if set(names) <= kind.parameters.keys()]
    return (fitting or complete or list(BOUND.values()))[0]


def _required(kind: type[Particle]) -> set[str]:
    return {name for name, parameter in kind.parameters.items() if parameter.default is REQUIRED}
