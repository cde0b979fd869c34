"""The names of the observables, by which calls and studies ask for them and tables hold them."""

from collections.abc import Collection, Iterable

from vortex_spectra.errors import InputError
from vortex_spectra.inputs import checks
from vortex_spectra.inputs.hints import unknown
from vortex_spectra.particles.base import Particle
from vortex_spectra.particles.potentials import with_terms

MOMENTS = ("mean_radius", "rms_radius", "entropy")
#: The derivative of E in a parameter is called by this and the parameter's name.
DERIVATIVE = "dE_d"


def checked_names(
    requested: object, particle_type: type[Particle], formula_parameters: Collection[str]
) -> list[str]:
    """Return the requested observables as a list without repeats, or refuse an unknown one.

    Args:
        requested: The user's argument: one name, or a list of names.
        particle_type: The class of the particle, whose continuous parameters have derivatives.
        formula_parameters: The parameters of its formulas, such as `vector_depth`, which do too.
    """
    names = [requested] if isinstance(requested, str) else requested
    if not isinstance(names, Iterable):
        raise InputError(f"observables must be a list of names, not {checks.brief(requested)}.")
    names = list(names)
    if not names:
        return []
    declared = [name for name, x in with_terms(particle_type.parameters).items() if x.is_continuous]
    known = [*MOMENTS, *(DERIVATIVE + name for name in (*declared, *formula_parameters))]
    for name in names:
        if name not in known:
            raise InputError(f"{unknown('observable', name, known)}.")
    return list(dict.fromkeys(names))


def is_observable(column: object) -> bool:
    """Tell whether a column holds an observable, or the error of a derivative."""
    return isinstance(column, str) and (column in MOMENTS or column.startswith(DERIVATIVE))
