"""Choose what a table is drawn against, as a physicist would."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from vortex_spectra.errors import InputError
from vortex_spectra.inputs.hints import unknown
from vortex_spectra.studies import columns
from vortex_spectra.studies.tables import inputs
from vortex_spectra.studies.tables.inputs import is_continuous, is_numeric
from vortex_spectra.studies.tables.kinds import LEVELS, PHASES, TableKind, recognise
from vortex_spectra.studies.tables.shifts import resolved

#: Two ranges of at least this many values make a map. Fewer are easier to read as curves.
DENSE = 7
#: Values that span this ratio get a logarithmic axis.
DECADES = 300
#: So do values that span this ratio and crowd at the low end.
CROWDED_SPAN = 8
#: They crowd if their median is below this fraction of the sum of the least and the largest.
CROWDED_MEDIAN = 0.35
#: The most combinations of further parameters that get panels of their own.
MOST_SETS = 6


class Layout(NamedTuple):
    kind: TableKind
    x: str
    #: The quantities of each panel.
    ys: list[list[str]]
    #: For each row, the inputs that tell its curve from the others. They are `by` and `rest`.
    keys: pd.DataFrame
    #: Those that the legend shows, or the second axis of a map.
    by: list[str]
    #: Those for each combination of which there is a set of panels.
    rest: list[str]
    is_map: bool
    #: What the reader must be told about these choices.
    notes: list[str]


def choose_layout(
    table: pd.DataFrame,
    x: str | None,
    y: str | Sequence[str] | None,
    by: str | None,
    style: str | None,
) -> Layout:
    """Fill in what the user has left open. `style` is "curves" or "map"."""
    kind, asked = recognise(table), [y] if isinstance(y, str) else list(y or ())
    _require_columns(table, x, asked, by)
    x = x or _default_x(table, kind, asked, by)
    keys = inputs.curve_keys(table, inputs.inputs(table, kind, x, asked), x, by)
    free = sorted(keys.columns, key=lambda name: _rank(table, kind, keys, name))
    numbers = [name for name in free if _may_be_axis(table, keys, name)]
    second = by or next(iter(sorted(numbers, key=lambda name: not is_continuous(name))), None)
    is_dense = all(
        name and is_numeric(table, name) and is_continuous(name) and table[name].nunique() >= DENSE
        for name in (x, second)
    )
    is_map = style == "map" or (not (style or by) and is_dense and len(asked) < 2 and x != "angle")
    if not is_map:
        shown = _in_legend(table, kind, keys, free, by)
    elif len(asked) > 1:
        raise InputError("A map shows one y. Use kind: curves.")
    elif second is None or not (is_numeric(table, x) and is_numeric(table, second)):
        raise InputError("A map needs two numbers that vary, x and by. Use kind: curves.")
    else:
        shown = [second]
    ys, notes = ([asked], []) if asked else _default_ys(table, kind)
    rest = [name for name in free if name not in shown]
    return Layout(kind, x, ys[-1:] if is_map else ys, keys, shown, rest, is_map, notes)


def _require_columns(table: pd.DataFrame, x: str | None, ys: list[str], by: str | None) -> None:
    for key, name in [("x", x), *(("y", name) for name in ys), ("by", by)]:
        if name is not None and not (isinstance(name, str) and name in table):
            raise InputError(f"{key} names an {unknown('column', name, list(table.columns))}.")
    for name in ys:
        if not is_numeric(table, name):
            raise InputError(f"y must be a column of numbers, which {name} is not.")


def _j_labels_curves(table: pd.DataFrame, kind: TableKind) -> bool:
    """Many j scatter, or each bind a few levels below a continuum. Another number is the axis."""
    return kind is PHASES or "edge" in table


def _rank(
    table: pd.DataFrame, kind: TableKind, keys: pd.DataFrame, name: str
) -> tuple[bool, int, bool]:
    """Put the input with the most values first."""
    is_discrete = not is_continuous(name)
    return _j_labels_curves(table, kind) and is_discrete, -keys[name].nunique(), is_discrete


def _may_be_axis(table: pd.DataFrame, keys: pd.DataFrame, name: str) -> bool:
    if name in ("s", "background") or not is_numeric(keys, name):
        return False
    if name == "j" and "particle" in table and inputs.follows(table, "j", ["particle"]):
        return False
    return inputs.varies_on_one_background(table, keys, name)


def _default_x(table: pd.DataFrame, kind: TableKind, ys: list[str], by: str | None) -> str:
    keys = inputs.inputs(table, kind, results=ys)
    free = sorted((x for x in keys.columns if x != by), key=lambda x: _rank(table, kind, keys, x))
    if "angle" in free and "angle" in kind.variables and table["angle"].nunique() > 2:
        return "angle"
    choices = [name for name in free if _may_be_axis(table, keys, name)]
    # A parameter that every row has is the better axis, and b is one that every background has.
    choices.sort(key=lambda name: bool(table[name].isna().any()))
    # A long list of texts, such as of potentials, is better read along an axis than in a legend.
    choices += [name for name in free[:1] if table[name].nunique() > DENSE]
    choices += [name for name in kind.variables if name in table]
    if not choices:
        raise InputError("Name the column for the horizontal axis, as in x='omega'.")
    return str(choices[0])


def _in_legend(
    table: pd.DataFrame, kind: TableKind, keys: pd.DataFrame, free: list[str], by: str | None
) -> list[str]:
    """Return the inputs that the curves of one panel differ by."""
    if by is None:
        choices = [name for name in free if name != "branch"]
        if "j" in choices and _j_labels_curves(table, kind):
            choices.insert(0, "j")
        # Models that are compared belong in one panel, if the others then fit into the figure.
        if choices and keys[choices[0]].nunique() <= MOST_SETS:
            choices.sort(key=lambda name: is_numeric(keys, name) and name != "background")
        by = next(iter(choices), None)
    if by is None or by == "n" or by not in keys:
        return []
    # A parameter that only some of the models have is part of their name.
    partial = [name for name in free if name != by and keys[name].isna().any()]
    is_model = not is_numeric(keys, by)
    return [by, *(x for x in partial if is_model and x in (*columns.of_background(table), "s"))]


def _default_ys(table: pd.DataFrame, kind: TableKind) -> tuple[list[list[str]], list[str]]:
    def is_there(name: str) -> bool:
        return is_numeric(table, name) and bool(np.isfinite(table[name]).any())

    panels = [[name for name in panel if is_there(name)] for panel in kind.panels]
    notes = []
    if kind.has_levels and not panels[0]:
        panels[0] = ["energy"] if is_there("energy") else []
    if kind is LEVELS and panels[1] and not resolved(table).any():
        panels.pop()
    elif kind is LEVELS and panels[1] and has_pole(table):
        panels.pop()
        notes.append("The shift is not drawn, as the cone's level comes near zero.")
    panels = [panel for panel in panels if panel]
    panels = panels or [[x] for x in table.columns if kind.is_result(x) and is_there(x)][:2]
    if not panels:
        raise InputError("The table has no finite result to draw. Name a column, as in y='energy'.")
    return panels, notes


def has_pole(table: pd.DataFrame) -> bool:
    """Tell whether a shift passes 100 %, or a level of the cone changes its sign."""
    if (table["shift"].abs() > 1).any():
        return True
    levels = inputs.groups(table, [name for name in ("n", "branch") if name in table])
    return "cone_energy" in table and any(
        rows["cone_energy"].min() < 0 < rows["cone_energy"].max() for _, rows in levels
    )


def natural_scale(values: pd.Series) -> str:
    """Choose a logarithmic axis for a parameter whose values are spaced more like one."""
    distinct = np.unique(values.dropna())
    if len(distinct) < 2 or distinct[0] <= 0:
        return "linear"
    low, high = distinct[0], distinct[-1]
    if len(distinct) == 2:
        is_log = high > DECADES * low
    else:
        is_log = high > CROWDED_SPAN * low and np.median(distinct) < CROWDED_MEDIAN * (low + high)
    return "log" if is_log else "linear"


def spans_decades(values: pd.Series) -> bool:
    """Tell whether results of one sign vary by orders of magnitude."""
    values = values.dropna()
    one_sign = len(values) and ((values > 0).all() or (values < 0).all())
    return bool(one_sign and values.abs().max() > DECADES * values.abs().min())
