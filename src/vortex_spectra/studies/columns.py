"""The columns of a study's table of levels, and the declared parameter behind each."""

from typing import Any

import pandas as pd

from vortex_spectra.backgrounds.formula import parameter_names
from vortex_spectra.backgrounds.kinds import KINDS, is_string
from vortex_spectra.backgrounds.strings.kind import STRINGS
from vortex_spectra.fermions.kinds import FERMIONS
from vortex_spectra.fermions.observables.names import MOMENTS
from vortex_spectra.fermions.potentials import with_terms
from vortex_spectra.parameters import Parameter
from vortex_spectra.solvers.levels import METHODS
from vortex_spectra.studies import cases

#: The results of each level. Those of the second list came later, and so stand last.
RESULTS = ["n", "energy", "energy_normalized", "cone_energy", "shift", "error"]
RESULTS += [f"energy_{method}" for method in METHODS]
LATER_RESULTS = ["spin", "shift_error", "solvers", "leading", "edge", "gaps"]
#: What a background reports about itself.
CONSTANTS = ["a", "b", "c", "epsilon", "r_half", "tension"]


def parameters() -> dict[str, Parameter]:
    """Return every declared parameter that may be a column, each term of a potential too."""
    declared: dict[str, Parameter] = {}
    for owner in (*FERMIONS.values(), *KINDS.values()):
        declared = owner.parameters | declared  # type: ignore[attr-defined]
    return with_terms(declared)


def built_in() -> set[str]:
    """Return the parameters of the fermions and of the solved strings."""
    owners: list[Any] = [*FERMIONS.values(), *STRINGS.values()]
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
    fermions = [name for kind in FERMIONS.values() for name in with_terms(kind.parameters)]
    return {
        *fermions,
        *RESULTS,
        *LATER_RESULTS,
        *MOMENTS,
        "case",
        "background",
        "failure",
        "reason",
    }


def plottable(study: cases.Section) -> list[str]:
    """Return the columns that a study's figure may name."""
    lists = cases.all_lists(study)
    constants = CONSTANTS if is_string(study["background"]["kind"]) else CONSTANTS[:3]
    kind = cases.fermion_kind(study)
    absent = ["spin"] * (not kind.spin_with(lists))
    absent += ["cone_energy", "shift", "shift_error"] * (not kind.has_cone)
    names = dict.fromkeys([*lists, *constants, *RESULTS, *LATER_RESULTS, *study["observables"]])
    return [name for name in names if name not in absent]
