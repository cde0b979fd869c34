"""Which observables a particle has."""

from collections.abc import Collection, Iterable

from vortex_spectra.errors import InputError
from vortex_spectra.inputs import checks
from vortex_spectra.inputs.hints import unknown
from vortex_spectra.particles.base import Particle
from vortex_spectra.particles.potentials import with_terms

MOMENTS = ("mean_radius", "rms_radius", "entropy")
#: The derivative of E in a parameter is called by this and the parameter's name.
DERIVATIVE = "dE_d"


def checked_names(given: object, kind: type[Particle], free: Collection[str]) -> list[str]:
    """Return the observables as a list. `free` are the parameters of the particle's formulas."""
    names = [given] if isinstance(given, str) else given
    if not isinstance(names, Iterable):
        raise InputError(f"observables must be a list of names, not {checks.brief(given)}.")
    names = list(names)
    if not names:
        return []
    declared = [name for name, x in with_terms(kind.parameters).items() if x.is_continuous]
    known = [*MOMENTS, *(DERIVATIVE + name for name in (*declared, *free))]
    for name in names:
        if name not in known:
            raise InputError(f"{unknown('observable', name, known)}.")
    return list(dict.fromkeys(names))


def is_observable(column: object) -> bool:
    """Tell whether a column holds an observable, or the error of a derivative."""
    return isinstance(column, str) and (column in MOMENTS or column.startswith(DERIVATIVE))
