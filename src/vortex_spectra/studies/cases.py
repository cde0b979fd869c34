"""Answer questions about a study: its cases, its solvers, its tables and its batches.

A study is a validated dictionary from the configuration, in which each parameter has a list or a
range of values:

    {"background": {"kind": "cone", "b": [0.7, 0.8]},
     "oscillator": {"omega": [0.5, 1], "j": [0.5], ...}, "levels": 3, "tol": 1e-10, ...}

In place of a background and a particle it may have an `equation`, which the user has typed as text.

A case is one combination of the parameters' values. A batch is a run of consecutive cases that one
job of the workflow solves. Cases are numbered with the background as the slow index, so that a
batch needs few backgrounds. `j: all` stands for every angular momentum j that has a bound level,
and counts as one value.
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
#: The solvers of a scattering study.
WAVE_METHODS = ("pruefer", "second_order")
#: The solvers of a typed equation.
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
    """Return the name of the study's section that holds its particle, such as "oscillator"."""
    return next(key for key in SECTIONS if key in study)


def particle_lists(study: Section) -> Section:
    """Return the list or range of each of the particle's parameters, by the name of its column.

    A potential is nested in the study, and is flattened here: `vector: {coulomb: [1, 2]}` becomes
    `vector_coulomb: [1, 2]`. The same holds for the parameters of a formula.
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
    """Return the keyword arguments of one case's particle, undoing the flattening of potentials.

    Args:
        study: The study.
        chosen: One value for each key of `particle_lists(study)`.
    """
    return {
        name: chosen[name]
        if name in chosen
        else {term: chosen[f"{name}_{term}"] for term in values}
        for name, values in study[particle_key(study)].items()
    }


def all_lists(study: Section) -> Section:
    """Return the list or range of every parameter of a study, with the background's first."""
    if is_equation(study):
        parameters = study["equation"]["parameters"]
        return {name: values for name, values in parameters.items() if isinstance(values, list)}
    return background_lists(study["background"]) | particle_lists(study)


def definitions(study: Section) -> dict[str, str]:
    """Return the parameters of a typed equation that are formulas in its other parameters."""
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
    """Return the file stem of a table that accompanies a table of results.

    `name` is "unsolved", "refusals" or "warnings". A scattering study can have two tables of
    results, so the stems that go with its second, "cross_section", get a prefix.
    """
    return f"{table}_{name}" if table == "cross_section" else name


def case_count(study: Section) -> int:
    """Return the number of cases. With j = "all", the values of j count as one."""
    if is_equation(study):
        return size(all_lists(study))
    return background_count(study["background"]) * size(particle_lists(study))


def case(study: Section, number: int) -> tuple[int, Section]:
    """Return the number of case `number`'s background, and its value of each `particle_lists`."""
    lists = particle_lists(study)
    background, particle = divmod(number, size(lists))
    return background, combination(lists, particle)


def has_every_j(study: Section) -> bool:
    """Tell whether a study asks for every angular momentum that binds, with `j: all`."""
    return not is_equation(study) and study[particle_key(study)].get("j") == [ALL]


def key_columns(study: Section) -> list[str]:
    """Return the columns that identify one radial equation: the case and, with `j: all`, the j."""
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
