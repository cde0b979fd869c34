"""The columns that a table may have, and the declared parameter behind each.

Each kind of particle and of background declares its parameters, and each becomes a column of that
name. A term of a potential, or a parameter of its formula, has the potential's name before its own,
as in vector_coulomb. The parameters of the formulas for a metric's N and L keep their plain names.
"""

from typing import Any

import pandas as pd

from vortex_spectra.backgrounds.kinds import KINDS, is_string
from vortex_spectra.backgrounds.strings.kind import STRINGS
from vortex_spectra.backgrounds.user_metric import parameter_names
from vortex_spectra.inputs.parameters import Parameter
from vortex_spectra.observables.names import MOMENTS
from vortex_spectra.particles.kinds import BOUND
from vortex_spectra.particles.potentials import with_terms
from vortex_spectra.studies import cases, product
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.tables.kinds import OF_STUDIES

#: The constants of the cone N = a, L = b r + c, which every background approaches far out.
CONE_CONSTANTS = ("a", "b", "c")
#: A solved string adds its gravitational coupling, its core radius and its tension.
CONSTANTS = (*CONE_CONSTANTS, "epsilon", "r_half", "tension")


def parameters() -> dict[str, Parameter]:
    """Return every declared parameter that may be a column, each term of a potential too."""
    return _declared(*BOUND.values(), *KINDS.values())


def built_in() -> set[str]:
    """Return the names of the parameters of the particles and of the strings that we solve."""
    return set(_declared(*BOUND.values(), *STRINGS.values()))


def _declared(*owners: Any) -> dict[str, Parameter]:
    """Merge the parameters of some particles or kinds of background. The first of a name wins."""
    declared: dict[str, Parameter] = {}
    for owner in owners:
        declared = owner.parameters | declared
    return with_terms(declared)


def of_particle(table: pd.DataFrame) -> list[str]:
    """Return the columns that are a particle's parameters, or those of its formulas."""
    declared = _declared(*BOUND.values())
    prefixes = tuple(f"{name}_" for name, x in declared.items() if x.takes_formula)
    return [name for name in table.columns if name in declared or name.startswith(prefixes)]


def of_background(table: pd.DataFrame) -> list[str]:
    """Return the columns that are a background's parameters or constants."""
    known = {*_declared(*KINDS.values()), *CONSTANTS, *in_formulas(table)}
    prefixes = tuple(f"{name}_" for kind in KINDS.values() for name in kind.formulas)
    return [name for name in table.columns if name in known or name.startswith(prefixes)]


def in_formulas(table: pd.DataFrame) -> set[str]:
    """Return the parameters of the formulas for N and L."""
    texts = [text for name in ("N", "L") if name in table for text in table[name].unique()]
    return parameter_names(*(text for text in texts if isinstance(text, str)))


def reserved() -> set[str]:
    """Return the names that a parameter of a metric's formula cannot take.

    A particle's parameter that is a word, such as `axis`, clashes only if a study sets it.
    """
    declared = _declared(*BOUND.values())
    names = {name for name, parameter in declared.items() if parameter.domain != "text"}
    for kind in OF_STUDIES.values():
        names.update(kind.variables, kind.results, kind.diagnostics)
    return names | {"case", "background", "failure", "reason"}


def of_study(study: Section, table: str | None = None) -> list[str]:
    """Return the columns that one of a study's tables will have, before anything is solved.

    Args:
        study: The validated study.
        table: "levels", "phases" or "cross_section". By default it is the study's first table. A
            table that the study does not make has no columns.
    """
    tables = cases.tables(study)
    if table not in (None, *tables):
        return []
    if cases.is_equation(study):
        eigenvalue = study["equation"]["eigenvalue"]
        of_methods = [f"{eigenvalue}_{method}" for method in cases.methods(study)]
        return [*cases.all_lists(study), "n", eigenvalue, "error", "solvers", *of_methods]
    kind = OF_STUDIES[table or tables[0]]
    inputs = cases.all_lists(cases.of_table(study, table))
    has_string = any(is_string(x.get("kind")) for x in product.sections(study["background"]))
    names = [*inputs, "j", *(CONSTANTS if has_string else CONE_CONSTANTS), *kind.variables]
    # A moment, such as the mean radius, is computed only if it is among the study's observables.
    names += [name for name in kind.results if name not in MOMENTS]
    names += [*study["observables"], *kind.diagnostics]
    absent = set() if "kz" in inputs else {"spin"}
    if not cases.particle_kind(study).has_cone:
        absent |= {"cone_energy", "cone_energy_normalized", "shift", "shift_error"}
    return [name for name in dict.fromkeys(names) if name not in absent]
