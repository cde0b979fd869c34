"""The columns of a study's table of levels, and the declared parameter behind each."""

from typing import Any

import pandas as pd

from vortex_spectra.backgrounds.formula import parameter_names
from vortex_spectra.backgrounds.kinds import KINDS, is_string
from vortex_spectra.backgrounds.strings.kind import STRINGS
from vortex_spectra.parameters import Parameter
from vortex_spectra.particles.kinds import BOUND
from vortex_spectra.particles.observables.names import MOMENTS
from vortex_spectra.particles.potentials import with_terms
from vortex_spectra.solvers.levels import METHODS
from vortex_spectra.studies import cases

#: The results of each level. Those of the second list came later, and so stand last.
RESULTS = ["n", "energy", "energy_normalized", "cone_energy", "shift", "error"]
RESULTS += [f"energy_{method}" for method in METHODS]
LATER_RESULTS = ["spin", "shift_error", "solvers", "leading", "edge", "gaps"]
#: The results of a scattering study's two tables.
WAVE_RESULTS = {
    "phases": ["phase_shift", "cone_phase", "core_phase", "error"],
    "cross_section": ["angle", "cross_section", "cone_cross_section", "error"],
}
#: What a background reports about itself.
CONSTANTS = ["a", "b", "c", "epsilon", "r_half", "tension"]


def table_of(rows: pd.DataFrame) -> str:
    """Tell which of a study's tables these rows are from."""
    return next((name for name, x in WAVE_RESULTS.items() if set(x[:2]) & set(rows)), "levels")


def parameters() -> dict[str, Parameter]:
    """Return every declared parameter that may be a column, each term of a potential too."""
    declared: dict[str, Parameter] = {}
    for owner in (*BOUND.values(), *KINDS.values()):
        declared = owner.parameters | declared  # type: ignore[attr-defined]
    return with_terms(declared)


def built_in() -> set[str]:
    """Return the parameters of the fermions and of the solved strings."""
    owners: list[Any] = [*BOUND.values(), *STRINGS.values()]
    return {name for owner in owners for name in with_terms(owner.parameters)}


def parameters_of(table: pd.DataFrame) -> list[str]:
    """Return the columns that are parameters: the declared ones, and those of formulas."""
    declared, texts = parameters(), table.filter(["N", "L"]).drop_duplicates().to_numpy().ravel()
    named = parameter_names(*(text for text in texts if isinstance(text, str)))
    prefixes = tuple(f"{name}_" for name, x in declared.items() if x.domain == "potential")
    own = [x for x in table.columns if x in named or str(x).startswith(prefixes)]
    return [name for name in dict.fromkeys([*declared, *own]) if name in table]


def reserved() -> set[str]:
    """Return the names that a parameter of a metric's formula cannot take."""
    particles = [name for kind in BOUND.values() for name in with_terms(kind.parameters)]
    return {
        *particles,
        *RESULTS,
        *LATER_RESULTS,
        *MOMENTS,
        *(name for names in WAVE_RESULTS.values() for name in names),
        "case",
        "background",
        "failure",
        "reason",
    }


def plottable(study: cases.Section) -> list[str]:
    """Return the columns that a study's figure may name."""
    lists = cases.all_lists(study)
    constants = CONSTANTS if is_string(study["background"]["kind"]) else CONSTANTS[:3]
    kind = cases.particle_kind(study)
    if not kind.is_bound:
        return [*dict.fromkeys([*lists, *constants, *WAVE_RESULTS["phases"]])]
    absent = ["spin"] * ("kz" not in lists)
    absent += ["cone_energy", "shift", "shift_error"] * (not kind.has_cone)
    names = dict.fromkeys([*lists, *constants, *RESULTS, *LATER_RESULTS, *study["observables"]])
    return [name for name in names if name not in absent]
