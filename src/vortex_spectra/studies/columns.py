"""The columns of a study's table of levels, and the declared parameter behind each."""

from vortex_spectra.backgrounds.kinds import KINDS
from vortex_spectra.fermions.kinds import FERMIONS
from vortex_spectra.fermions.potentials import with_terms
from vortex_spectra.parameters import Parameter
from vortex_spectra.solvers.levels import METHODS
from vortex_spectra.studies import cases

#: The results of each level. Those of the second list came later, and so stand last.
RESULTS = ["n", "energy", "energy_normalized", "cone_energy", "shift", "error"]
RESULTS += [f"energy_{method}" for method in METHODS]
LATER_RESULTS = ["spin", "shift_error", "solvers"]
#: What a background reports about itself.
CONSTANTS = ["a", "b", "c", "epsilon", "r_half", "tension"]


def parameters() -> dict[str, Parameter]:
    """Return every parameter that a table may have as a column, each term of a potential too."""
    declared: dict[str, Parameter] = {}
    for owner in (*FERMIONS.values(), *KINDS.values()):
        declared = owner.parameters | declared  # type: ignore[attr-defined]
    return with_terms(declared)


def plottable(study: cases.Section) -> list[str]:
    """Return the columns that a study's figure may name."""
    lists = cases.all_lists(study)
    constants = CONSTANTS if study["background"]["kind"] == "vortex" else CONSTANTS[:3]
    kind = cases.fermion_kind(study)
    absent = ["spin"] * (not kind.spin_with(lists))
    absent += ["cone_energy", "shift", "shift_error"] * (not kind.has_cone)
    names = dict.fromkeys([*lists, *constants, *RESULTS, *LATER_RESULTS])
    return [name for name in names if name not in absent]
