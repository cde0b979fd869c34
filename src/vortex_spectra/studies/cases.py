"""The cases of a study, which are all combinations of its parameters' values, and their batches.

A study arrives here as plain data, already validated. It has either a background and a particle,
or a "typed equation", one that the user has written out as text. A batch is a run of cases that one
job of the workflow solves. Cases are numbered with the background as the slow index, so that a
batch needs few backgrounds.
"""

import math

from vortex_spectra.functions.user_function import FORMULA
from vortex_spectra.levels.every_j import ALL
from vortex_spectra.particles.base import Particle
from vortex_spectra.particles.kinds import SECTIONS
from vortex_spectra.solvers.levels import METHODS
from vortex_spectra.studies.product import (
    BACKGROUND,
    Section,
    background_at,
    background_count,
    background_lists,
    combination,
    length,
    size,
)

#: A background costs several times what a case does, so its batches are this much smaller.
BACKGROUND_COST = 5
#: The solvers of a scattering study, and those of a typed equation.
WAVE_METHODS = ("pruefer", "second_order")
EQUATION_METHODS = ("pruefer", "elements")


def is_equation(study: Section) -> bool:
    """Tell whether a study has a typed equation, in place of a background and a particle."""
    return "equation" in study


def methods(study: Section) -> tuple[str, ...]:
    """Return the names of the solvers that a study runs."""
    if is_equation(study):
        return EQUATION_METHODS
    return METHODS if particle_kind(study).is_bound else WAVE_METHODS


def particle_kind(study: Section) -> type[Particle]:
    """Return the class of a study's particle."""
    return SECTIONS[particle_key(study)]


def particle_key(study: Section) -> str:
    """Return the key under which a study has its particle."""
    return next(key for key in SECTIONS if key in study)


def particle_lists(study: Section) -> Section:
    """Return the values of the particle's parameters, by the names of their columns.

    Each term of a potential, and each parameter of a formula, is one of them: `vector_coulomb`.
    """
    lists: Section = {}
    declared = particle_kind(study).parameters
    for name, values in study[particle_key(study)].items():
        has_terms = declared[name].domain == "potential" or FORMULA in values
        if isinstance(values, dict) and has_terms:
            lists |= {f"{name}_{term}": factors for term, factors in values.items()}
        else:
            lists[name] = values
    return lists


def arguments(study: Section, chosen: Section) -> Section:
    """Turn one combination of `particle_lists` back into the arguments of a particle."""
    return {
        name: chosen[name]
        if name in chosen
        else {term: chosen[f"{name}_{term}"] for term in values}
        for name, values in study[particle_key(study)].items()
    }


def all_lists(study: Section) -> Section:
    """Return the values of every parameter of a study. Those of a background come first."""
    if is_equation(study):
        parameters = study["equation"]["parameters"]
        return {name: values for name, values in parameters.items() if isinstance(values, list)}
    return background_lists(study["background"]) | particle_lists(study)


def definitions(study: Section) -> dict[str, str]:
    """Return the formula of each symbol that a typed equation defines by others."""
    parameters = study["equation"]["parameters"] if is_equation(study) else {}
    return {name: text for name, text in parameters.items() if isinstance(text, str)}


def varied(study: Section) -> list[str]:
    """Return the names of the parameters that take more than one value."""
    return [
        name
        for name, values in all_lists(study).items()
        if length(values) > 1 or (name, values) == ("j", [ALL])
    ]


def of_table(study: Section, table: str | None) -> Section:
    """Return the study without the keys that do not apply to one of its tables.

    Only the table "cross_section" has angles. It has no j, as it sums over all partial waves.
    """
    if table != "cross_section":
        return {key: value for key, value in study.items() if key != "angles"}
    key = particle_key(study)
    return study | {key: {name: x for name, x in study[key].items() if name != "j"}}


def tables(study: Section) -> list[str]:
    """Return the names of a study's tables of results."""
    if is_equation(study) or particle_kind(study).is_bound:
        return ["levels"]
    return ["phases", "cross_section"] if study.get("angles") else ["phases"]


def side_table(table: str, name: str) -> str:
    """Return the name of the `unsolved` cases, `refusals` or `warnings` that go with a table."""
    return f"{table}_{name}" if table == "cross_section" else name


def case_count(study: Section) -> int:
    """Return the number of cases. With j = "all", the values of j count as one."""
    if is_equation(study):
        return size(all_lists(study))
    return background_count(study["background"]) * size(particle_lists(study))


def case(study: Section, number: int) -> tuple[int, Section]:
    """Return the number of a case's background, and the parameters of its particle."""
    lists = particle_lists(study)
    background, particle = divmod(number, size(lists))
    return background, combination(lists, particle)


def has_every_j(study: Section) -> bool:
    """Tell whether a study has j = "all"."""
    return not is_equation(study) and study[particle_key(study)].get("j") == [ALL]


def key_columns(study: Section) -> list[str]:
    """Return the columns that identify one radial problem in the tables of a study's stages."""
    return ["case", "j"] if has_every_j(study) else ["case"]


def describe(study: Section, number: int) -> str:
    """Write out the parameters of a case, for a message."""
    if is_equation(study):
        values = combination(all_lists(study), number)
    else:
        background, of_particle = case(study, number)
        name, of_background = background_at(study["background"], background)
        values = ({} if name is None else {BACKGROUND: name}) | of_background | of_particle
    return ", ".join(f"{key} = {value}" for key, value in values.items())


def case_batches(study: Section, batch_size: int) -> list[range]:
    """Return the numbers of the cases in each batch."""
    return _batches(case_count(study), batch_size)


def background_batches(study: Section, batch_size: int) -> list[range]:
    """Return the numbers of the backgrounds in each batch."""
    return _batches(background_count(study["background"]), max(1, batch_size // BACKGROUND_COST))


def _batches(count: int, largest: int) -> list[range]:
    """Cut range(count) into the fewest batches of at most `largest`, as even as can be."""
    parts = math.ceil(count / largest)
    return [range(i * count // parts, (i + 1) * count // parts) for i in range(parts)]
