"""A study as the product of its lists, and that product cut into batches.

A study arrives here as plain data, already validated. Cases are numbered with the
background as the slow index, so that a batch of cases needs few backgrounds.
"""

from vortex_spectra.functions.user_function import FORMULA
from vortex_spectra.levels.every_j import ALL
from vortex_spectra.particles.base import Particle
from vortex_spectra.particles.kinds import SECTIONS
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


def particle_kind(study: Section) -> type[Particle]:
    """Return the class of a study's particle."""
    return SECTIONS[particle_key(study)]


def particle_key(study: Section) -> str:
    """Return the key under which a study has its particle."""
    return next(key for key in SECTIONS if key in study)


def particle_lists(study: Section) -> Section:
    """Return the particle's parameters, with each term of a potential as one: `vector_coulomb`."""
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
    """Return the values of every parameter of a study: the background's, then the particle's."""
    return background_lists(study["background"]) | particle_lists(study)


def varied(study: Section) -> list[str]:
    """Return the names of the parameters that take more than one value."""
    return [
        name
        for name, values in all_lists(study).items()
        if length(values) > 1 or (name, values) == ("j", [ALL])
    ]


def of_table(study: Section, table: str | None) -> Section:
    """Return the study as one of its tables sees it. A cross-section alone has angles, and no j."""
    if table != "cross_section":
        return {key: value for key, value in study.items() if key != "angles"}
    key = particle_key(study)
    return study | {key: {name: x for name, x in study[key].items() if name != "j"}}


def tables(study: Section) -> list[str]:
    """Return the names of a study's tables of results."""
    if particle_kind(study).is_bound:
        return ["levels"]
    return ["phases", "cross_section"] if study.get("angles") else ["phases"]


def side_table(table: str, name: str) -> str:
    """Return the name of the `unsolved` cases, `refusals` or `warnings` that go with a table."""
    return f"{table}_{name}" if table == "cross_section" else name


def case_count(study: Section) -> int:
    """Return the number of cases. With j = "all", the values of j count as one."""
    return background_count(study["background"]) * size(particle_lists(study))


def case(study: Section, number: int) -> tuple[int, Section]:
    """Return the number of a case's background, and the parameters of its particle."""
    lists = particle_lists(study)
    background, particle = divmod(number, size(lists))
    return background, combination(lists, particle)


def has_every_j(study: Section) -> bool:
    """Tell whether a study has j = "all"."""
    return bool(study[particle_key(study)].get("j") == [ALL])


def key_columns(study: Section) -> list[str]:
    """Return the columns that identify one radial problem in the tables of a study's stages."""
    return ["case", "j"] if has_every_j(study) else ["case"]


def describe(study: Section, number: int) -> str:
    """Write out the parameters of a case, for a message."""
    background, particle = case(study, number)
    name, parameters = background_at(study["background"], background)
    if name is not None:
        parameters = {BACKGROUND: name} | parameters
    return ", ".join(f"{key} = {value}" for key, value in (parameters | particle).items())


def case_batches(study: Section, batch_size: int) -> list[range]:
    """Return the numbers of the cases in each batch."""
    return _batches(case_count(study), batch_size)


def background_batches(study: Section, batch_size: int) -> list[range]:
    """Return the numbers of the backgrounds in each batch."""
    return _batches(background_count(study["background"]), max(1, batch_size // BACKGROUND_COST))


def _batches(count: int, most: int) -> list[range]:
    """Cut into the fewest batches of at most `most`, as even as can be."""
    parts = -(-count // most)
    return [range(i * count // parts, (i + 1) * count // parts) for i in range(parts)]
