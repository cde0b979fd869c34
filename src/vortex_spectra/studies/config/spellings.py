"""Remember how the user wrote numbers such as sqrt(2), so that the report can show them that way.

Validation turns every number into a float. A configuration keeps the texts apart from its studies,
under the key `spellings`, where no job of a solver sees them.
"""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from vortex_spectra.errors import InputError
from vortex_spectra.functions.formula import number_from

#: The keys of a range. Its ends are values of the parameter that has the range.
RANGE_ENDS = ("from", "to")


def spellings_in(study: Any) -> dict[str, list[str]]:
    """Return the numbers of an unvalidated study that are not plain decimals, by their keys.

    Any nesting of mappings and lists will do, such as a list of an earlier result and a study.

    >>> spellings_in({"oscillator": {"omega": "0.5", "j": ["1/2", "3/2"], "particle": "fermion"}})
    {'j': ['1/2', '3/2']}
    """
    spellings: dict[str, list[str]] = {}
    for key, text in dict.fromkeys(_texts(study, "")):
        if _is_written_as_formula(text):
            spellings.setdefault(key, []).append(text)
    return spellings


def _texts(data: Any, key: str) -> Iterator[tuple[str, str]]:
    """Yield each text in nested mappings and lists, with the innermost key above it."""
    if isinstance(data, str):
        yield key, data
    elif isinstance(data, Mapping):
        for name, value in data.items():
            yield from _texts(value, key if name in RANGE_ENDS else str(name))
    elif isinstance(data, list):
        for value in data:
            yield from _texts(value, key)


def _is_written_as_formula(text: str) -> bool:
    """Tell whether a text is a number, but no plain decimal."""
    with suppress(ValueError):
        float(text)
        return False
    try:
        number_from(text)
    except InputError:
        return False
    return True
