"""The kinds of background that a study can name, and a background as one row of a table.

The workflow solves each background once, writes it to a Parquet file with `store`, and rebuilds it
in later jobs with `restore`. a, b and c are the constants of its cone, N → a and L → b r + c.
"""

from typing import Any

from vortex_spectra.backgrounds.analytic import CONE, MINKOWSKI, REGULAR_CORE
from vortex_spectra.backgrounds.base import STATE, Background, Kind
from vortex_spectra.backgrounds.strings.kind import FIELD_STRING, STRINGS
from vortex_spectra.backgrounds.table.kind import TABLE
from vortex_spectra.backgrounds.user_metric import FORMULA_KIND
from vortex_spectra.errors import InputError
from vortex_spectra.inputs.hints import unknown

KINDS = {
    kind.name: kind
    for kind in (
        MINKOWSKI,
        CONE,
        REGULAR_CORE,
        *STRINGS.values(),
        FIELD_STRING,
        TABLE,
        FORMULA_KIND,
    )
}
#: The column in which a table that never goes to disk holds the background itself.
INSTANCE = STATE + "instance"


def is_string(kind: object) -> bool:
    """Tell whether a kind is a string that is solved from field equations, as the vortex is."""
    return kind in STRINGS or kind == FIELD_STRING.name


def find_kind(name: object) -> Kind:
    """Return the kind of background of this name, or refuse an unknown one."""
    if not isinstance(name, str) or name not in KINDS:
        raise InputError(f"{unknown('kind', name, list(KINDS))}.")
    return KINDS[name]


def store(kind: str, background: Background) -> dict[str, Any]:
    """Return the columns that, with the background's parameters, make up its row."""
    constants = {"a": background.a, "b": background.b, "c": background.c}
    return constants | (KINDS[kind].store(background) if kind in KINDS else {})


def restore(row: Any) -> Background:
    """Rebuild a background from its row, which is a mapping or a pandas Series."""
    if isinstance(row.get(INSTANCE), Background):
        return row[INSTANCE]
    kind = find_kind(row["kind"])
    if kind.restore is not None:
        return kind.restore(row)
    return kind.build(**{name: row[name] for name in kind.parameters if name in row})
