"""The particles that a study can name, by the key of their section."""

from collections.abc import Collection

from vortex_spectra.inputs.parameters import REQUIRED
from vortex_spectra.particles.base import Particle
from vortex_spectra.particles.beam import Beam
from vortex_spectra.particles.chiral import Chiral
from vortex_spectra.particles.oscillator import Oscillator

#: The particles that have levels.
BOUND: dict[str, type[Particle]] = {
    particle_class.section: particle_class for particle_class in (Oscillator, Chiral)
}
#: All particles: those, and the one that scatters.
SECTIONS = BOUND | {Beam.section: Beam}


def particle_for(names: Collection[str]) -> type[Particle]:
    """Return the class of the particle that `scan` solves for, given the names of its arguments.

    An energy or angles ask for scattering. Otherwise it is the first bound particle whose required
    parameters are all given, and which knows every name. If none fits, the nearest is returned, and
    its validation then names the fault.
    """
    if "energy" in names or "angles" in names:
        return Beam
    complete = [
        particle_class
        for particle_class in BOUND.values()
        if _required(particle_class) <= set(names)
    ]
    fitting = [
        particle_class
        for particle_class in complete
        if set(names) <= particle_class.parameters.keys()
    ]
    return (fitting or complete or list(BOUND.values()))[0]


def _required(particle_class: type[Particle]) -> set[str]:
    """Return the names of the parameters that have no default."""
    return {
        name
        for name, parameter in particle_class.parameters.items()
        if parameter.default is REQUIRED
    }
