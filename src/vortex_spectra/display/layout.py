"""Choose what a table of levels is drawn against, as a physicist would."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from vortex_spectra.errors import InputError
from vortex_spectra.hints import unknown
from vortex_spectra.particles.potentials import TERMS
from vortex_spectra.studies import columns
from vortex_spectra.studies.shifts import resolved

#: Two ranges of at least this many values make a map. Fewer are easier to read as curves.
DENSE = 7
#: Values that span this ratio get a logarithmic axis.
DECADES = 300
#: For each table, the axis if no parameter varies. And the panels of a scattering study.
DEFAULT_X = {"levels": "n", "phases": "energy", "cross_section": "angle"}
WAVE_PANELS = {
    "phases": [["phase_shift"], ["core_phase"]],
    "cross_section": [["cross_section", "cone_cross_section"]],
}


class Layout(NamedTuple):
    x: str
    #: The quantities of each panel.
    ys: list[list[str]]
    #: What tells the curves apart beside n, or the second axis of a map.
    by: str | None
    #: The other parameters that vary, a set of panels for each combination.
    rest: list[str]
    is_map: bool
    #: What the reader must be told about these choices.
    notes: list[str]


def choose_layout(
    table: pd.DataFrame,
    varied: Sequence[str],
    x: str | None,
    y: str | Sequence[str] | None,
    by: str | None,
    kind: str | None,
) -> Layout:
    asked = [y] if isinstance(y, str) else list(y or ())
    for key, name in [("x", x), *(("y", name) for name in asked), ("by", by)]:
        if name is not None and name not in table:
            raise InputError(f"{key} names an {unknown('column', name, list(table.columns))}.")
    for name in asked:
        if not _is_numeric(table, name):
            raise InputError(f"y must be a column of numbers, which {name} is not.")
    # Below a continuum many values of j each bind a few levels. They tell curves apart, and a
    # continuous parameter is the axis.
    name_of_table = columns.table_of(table)
    last = ["j"] * ("edge" in table or name_of_table == "phases")

    def rank(name: str) -> tuple[bool, int, bool]:
        is_discrete = not is_continuous(name)
        return bool(last) and is_discrete, -table[name].nunique(), is_discrete

    free = sorted(varied, key=rank)
    for name in (x, by):
        _use(table, free, name)
    if x is None and "angle" in free and table["angle"].nunique() > 2:
        x = _use(table, free, "angle")
    axes = [name for name in free if name not in ("s", "background") and _is_numeric(table, name)]
    if x is None:
        # A long list of texts, such as of potentials, is better read along an axis than in a key.
        axes = axes or [name for name in free[:1] if table[name].nunique() > DENSE]
        x = _use(table, free, axes.pop(0)) if axes else DEFAULT_X[name_of_table]
    second = by or next((name for name in axes if is_continuous(name)), None)
    dense = [
        name
        for name in (x, second)
        if name and is_continuous(name) and table[name].nunique() >= DENSE
    ]
    is_dense = len(dense) == 2 and len(asked) < 2 and x != "angle"
    is_map = kind == "map" or (kind is None and by is None and is_dense)
    if is_map:
        by = by or _use(table, free, second or next(iter(axes), None))
        if len(asked) > 1:
            raise InputError("A map shows one y. Use kind: curves.")
        if by is None or not (_is_numeric(table, x) and _is_numeric(table, by)):
            raise InputError("A map needs two numbers that vary, x and by. Use kind: curves.")
    elif by is None:
        series = [*last, *(name for name in free if name != "branch")]
        by = _use(table, free, next((name for name in series if name in free), None))
    shifted, notes = not asked and "shift" in table and resolved(table).any(), []
    if shifted and has_pole(table):
        shifted, notes = False, ["The shift is not drawn, as the cone's level comes near zero."]
    ys = [["shift"]] if is_map and shifted else [["energy_normalized"]] + [["shift"]] * int(shifted)
    if name_of_table != "levels":
        ys = WAVE_PANELS[name_of_table][-1 if is_map else 0 :]
    return Layout(x, [asked] if asked else ys, by, free, is_map, notes)


def has_pole(table: pd.DataFrame) -> bool:
    """Tell whether a shift passes 100 %, or a level of the cone changes its sign."""
    signs = np.sign(table["cone_energy"]).groupby([table[x] for x in ("n", "branch") if x in table])
    return bool((table["shift"].abs() > 1).any() or (signs.min() * signs.max() < 0).any())


def completed(table: pd.DataFrame) -> pd.DataFrame:
    """Return a table that may have been joined from several, with its parameters comparable.

    A parameter that some rows lack has its default there. A solved constant is rounded, as it may
    differ from row to row in its last digits.
    """
    table, declared = table.reset_index(drop=True), columns.parameters()
    if "b" in table.attrs and "b" not in table:
        table["b"] = table.attrs["b"]
    for name in columns.parameters_of(table):
        if name in declared and name not in columns.CONSTANTS and table[name].isna().any():
            is_term = name.rpartition("_")[2] in TERMS
            default = 0.0 if is_term else declared[name].default
            if (is_term or not declared[name].always_listed) and default is not None:
                table[name] = table[name].fillna(default)
        elif name in columns.CONSTANTS:
            rounded = table[name].map(lambda x: float(f"{x:.12g}"))
            table[name] = table[name].groupby(rounded).transform("first")
    return table


def _use(table: pd.DataFrame, free: list[str], name: str | None) -> Any:
    """Take a parameter out of those still free. A derived column stands for the one it follows."""
    if name in free:
        free.remove(name)
    elif name not in (None, "n") and table[name].nunique() > 1:
        followed = [x for x in free if not _determined(table, name, [y for y in free if y != x])]
        if followed:
            free.remove(followed[0])
    return name


def varied_parameters(table: pd.DataFrame) -> list[str]:
    """Return the parameters that a table scans, without those that only follow from the others.

    On vortices scanned in b, for example, ε varies too. Of two that determine each other, the
    one with the rounder values is taken to be the one that was asked for.
    """

    def priority(name: str) -> tuple[bool, int, int]:
        values = table[name].dropna().unique()
        digits = sum(len(x if isinstance(x, str) else f"{x:.13g}") for x in values)
        return name != "background", -len(values), -digits

    of_waves = ["energy", "angle"] * (columns.table_of(table) != "levels")
    names = [
        x
        for x in (*columns.parameters_of(table), "background", "kind", *of_waves)
        if x in table and table[x].nunique(dropna=False) > 1
    ]
    # These name a curve better than any constant that follows from them.
    kept = ("kind", "j", "s", "winding", "branch")
    for name in sorted((x for x in names if x not in kept), key=priority):
        if _determined(table, name, [other for other in names if other != name]):
            names.remove(name)
    if {"kind", "winding"} <= set(names) and _determined(table, "winding", ["kind"]):
        names.remove("winding")
    return names


def _determined(table: pd.DataFrame, name: Any, others: list[str]) -> bool:
    distinct = table[[*others, name]].drop_duplicates()
    return len(distinct) == (len(distinct[others].drop_duplicates()) if others else 1)


def is_continuous(name: str) -> bool:
    declared = columns.parameters()
    return (
        declared[name].domain == "continuous"
        if name in declared
        else name not in ("n", "background", "kind")
    )


def _is_numeric(table: pd.DataFrame, name: str) -> bool:
    return pd.api.types.is_numeric_dtype(table[name])


def natural_scale(values: pd.Series) -> str:
    """Choose a logarithmic axis for a parameter whose values are spaced more like one."""
    distinct = np.unique(values.dropna())
    if len(distinct) < 2 or distinct[0] <= 0:
        return "linear"
    crowded = len(distinct) > 2 and np.median(distinct) < 0.35 * (distinct[0] + distinct[-1])
    return (
        "log"
        if distinct[-1] > (8 if crowded else np.inf if len(distinct) > 2 else DECADES) * distinct[0]
        else "linear"
    )


def spans_decades(values: pd.Series) -> bool:
    """Tell whether results of one sign vary by orders of magnitude."""
    values = values.dropna()
    one_sign = len(values) and ((values > 0).all() or (values < 0).all())
    return bool(one_sign and values.abs().max() > DECADES * values.abs().min())
