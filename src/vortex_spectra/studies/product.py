"""Number the combinations of the parameters' values, and look each one up by its number.

A section is a dictionary from each parameter to its values: a list, a range {from, to, count,
scale}, or a single value. Its combinations are the Cartesian product of those, so that {"b": [0.7,
0.8], "a": [1, 2]} has four.

A study's `background` (its metric) is one section with a `kind`, such as "cone". Or it maps names
to several such sections, whose combinations are then numbered one section after the other.

Nothing here imports a particle. The workflow reruns a job when code that it imports changes, and so
an edit to a particle does not make it solve the backgrounds again.
"""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from vortex_spectra.inputs.ranges import range_value

Section = dict[str, Any]

#: The column of a table of results that holds the name of a background. It is also the only key
#: of a section that lists ready `Background` objects, as the public call `vs.scan` may make.
BACKGROUND = "background"
#: The column for that name in the table of solved backgrounds, where `background` is the number.
BACKGROUND_NAME = "background_name"


def length(values: Any) -> int:
    """Return the number of values in a list or a range. A single value counts as one."""
    if isinstance(values, dict):
        return int(values["count"])
    return len(values) if isinstance(values, list) else 1


def pick(values: Any, index: int) -> Any:
    """Return the value at this index of a list or a range. A single value has only index 0."""
    if not isinstance(values, dict):
        return values[index] if isinstance(values, list) else values
    return range_value(values, index)


def size(section: Section) -> int:
    """Return the number of combinations of a section's values."""
    return math.prod(length(values) for values in section.values())


def combination(section: Section, index: int) -> Section:
    """Return the parameters of the combination with this number. The last key varies fastest."""
    chosen = {}
    for name, values in reversed(section.items()):
        index, position = divmod(index, length(values))
        chosen[name] = pick(values, position)
    return {name: chosen[name] for name in section}


def expand(section: Section, indices: np.ndarray) -> dict[str, tuple[list[Any], np.ndarray]]:
    """Look up many combinations at once, given their numbers.

    Returns:
        For each parameter, the list of its values, and an array like `indices` with the position in
            that list that each combination takes.
    """
    expanded, stride = {}, size(section)
    for name, values in section.items():
        count = length(values)
        stride //= count
        expanded[name] = [pick(values, i) for i in range(count)], indices // stride % count
    return expanded


def combinations(section: Section) -> Iterator[Section]:
    """Yield each combination of a section's values, in the order of their numbers."""
    return (combination(section, index) for index in range(size(section)))


def is_named(background: Section) -> bool:
    """Tell whether a study's `background` maps names to sections, or is itself one section."""
    return all(isinstance(section, dict) for section in background.values())


def sections(background: Section) -> list[Section]:
    """Return the section of each named background, or a list of the only section."""
    return list(background.values()) if is_named(background) else [background]


def background_count(background: Section) -> int:
    """Return how many backgrounds a study has in all."""
    return sum(size(section) for section in sections(background))


def background_at(background: Section, number: int) -> tuple[Any, Section]:
    """Return the name (None if it has none) and the parameters of the background of this number."""
    named: dict[Any, Section] = background if is_named(background) else {None: background}
    for name, section in named.items():
        if number < size(section):
            return name, combination(section, number)
        number -= size(section)
    raise IndexError(f"The study has only {background_count(background)} backgrounds.")


def background_lists(background: Section) -> Section:
    """Return the list or range of each parameter of a study's backgrounds, as one section.

    Named backgrounds add the parameter `background`, whose values are the names. If several of them
    have the same parameter, the longest list is kept. So a parameter counts as varying only if it
    varies within one section: between sections, the name tells the backgrounds apart.
    """
    if not is_named(background):
        return background
    lists: Section = {BACKGROUND: list(background)}
    for section in background.values():
        for key, values in section.items():
            if key != BACKGROUND and length(values) > length(lists.get(key, [])):
                lists[key] = values
    return lists
