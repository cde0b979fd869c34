"""Choose the layout of a table's figure: its axes, its panels, and what tells its curves apart.

An input is a column that the rows were computed from, as `studies/tables/inputs.py` decides, and
`keys` is a table of such columns. Each input that varies gets one place: the horizontal axis `x`,
the legend `by`, or a separate set of panels, `rest`. `plot.py` then draws the `Layout`.

The column "kind" holds the kind of background, "background" the user's name for it, and an argument
`kind` is the kind of table. n counts the levels, j is the angular momentum and s the spin. A shift
is (E_cone - E)/E_cone, where E_cone is the same level on the ideal cone. A string's gravity is set
by its coupling ε or by its cone's slope b. `kind.is_typed_equation` marks an equation that the user
typed, in which a column j or b has none of these meanings.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from vortex_spectra.errors import InputError
from vortex_spectra.inputs.hints import unknown
from vortex_spectra.studies.product import BACKGROUND
from vortex_spectra.studies.tables import columns, inputs
from vortex_spectra.studies.tables.errors import resolved
from vortex_spectra.studies.tables.inputs import GRAVITY, follows, is_continuous, is_numeric
from vortex_spectra.studies.tables.kinds import CROSS_SECTIONS, LEVELS, PHASES, TableKind, recognise

#: Two ranges of at least this many values make a map. Fewer are easier to read as curves.
DENSE = 7
#: Values that span this ratio get a logarithmic axis.
DECADES = 300
#: So do values that span this ratio and crowd at the low end.
CROWDED_SPAN = 8
#: They crowd if their median is below this fraction of the sum of the least and the largest.
CROWDED_MEDIAN = 0.35
#: The most combinations of further parameters that get panels of their own, as more fill a page.
MOST_SETS = 6


class Layout(NamedTuple):
    """The choices that make up a figure, each the user's or our default."""

    kind: TableKind
    x: str
    #: The quantities of each panel.
    ys: list[list[str]]
    #: For each row, the inputs that tell its curve from the others. They are `by` and `rest`.
    keys: pd.DataFrame
    #: The inputs that the legend shows, or the second axis of a map.
    by: list[str]
    #: The inputs for each combination of which there is a set of panels.
    rest: list[str]
    is_map: bool
    #: What the reader must be told about these choices.
    notes: list[str]


def choose_layout(
    table: pd.DataFrame,
    x: str | None,
    y: str | Sequence[str] | None,
    by: str | None,
    figure_kind: str | None,
) -> Layout:
    """Fill in the options of `plot` that the user has left open.

    Args:
        table: A cleaned table.
        x: The column along the horizontal axis, or None.
        y: The column or columns to draw, or None.
        by: The column that tells the curves apart, or None.
        figure_kind: "curves", "map" or None.

    Raises:
        InputError: An option does not fit the table, or one that is left open has no default.
    """
    kind = recognise(table)
    chosen_ys = [y] if isinstance(y, str) else list(y or ())
    _require_columns(table, x, chosen_ys, by)
    x = x or _default_x(table, kind, chosen_ys, by)
    keys = _curve_keys(table, kind, inputs.inputs(table, kind, x, chosen_ys), x, by)
    ranked = _longest_first(table, kind, keys)

    axis_choices = [name for name in ranked if _may_be_axis(table, kind, keys, name)]
    axis_choices.sort(key=lambda name: not is_continuous(name, kind))
    second_axis = by or next(iter(axis_choices), None)
    is_grid = _is_dense(table, kind, x) and _is_dense(table, kind, second_axis)
    suits_a_map = is_grid and by is None and len(chosen_ys) < 2 and x != "angle"
    is_map = figure_kind == "map" or (figure_kind is None and suits_a_map)
    if not is_map:
        by_inputs = _in_legend(table, kind, keys, ranked, by)
    elif len(chosen_ys) > 1:
        raise InputError("A map shows one y. Use kind: curves.")
    elif second_axis is None or not (is_numeric(table, x) and is_numeric(table, second_axis)):
        raise InputError("A map needs two numbers that vary, x and by. Use kind: curves.")
    else:
        by_inputs = [second_axis]
    ys, notes = ([chosen_ys], []) if chosen_ys else _default_ys(table, kind)
    rest = [name for name in ranked if name not in by_inputs]
    return Layout(kind, x, ys[-1:] if is_map else ys, keys, by_inputs, rest, is_map, notes)


def _require_columns(table: pd.DataFrame, x: str | None, ys: list[str], by: str | None) -> None:
    """Refuse an option that names no column of the table, and a y that is not numeric."""
    for key, name in [("x", x), *(("y", name) for name in ys), ("by", by)]:
        if name is not None and not (isinstance(name, str) and name in table):
            raise InputError(f"{key} names an {unknown('column', name, list(table.columns))}.")
    for name in ys:
        if not is_numeric(table, name):
            raise InputError(f"y must be a column of numbers, which {name} is not.")


def _default_x(table: pd.DataFrame, kind: TableKind, ys: list[str], by: str | None) -> str:
    """Return the input with the most values, or else the kind's own variable, such as n."""
    keys = inputs.inputs(table, kind, results=ys)
    ranked = [name for name in _longest_first(table, kind, keys) if name != by]
    if kind is CROSS_SECTIONS and "angle" in ranked and table["angle"].nunique() > 2:
        return "angle"
    choices = [name for name in ranked if _may_be_axis(table, kind, keys, name)]
    # A parameter that every row has is the better axis, and b is one that every background has.
    choices.sort(key=lambda name: bool(table[name].isna().any()))
    # A long list of texts, such as of potentials, is better read along an axis than in a legend.
    choices += [name for name in ranked[:1] if table[name].nunique() > DENSE]
    choices += [name for name in kind.variables if name in table]
    if not choices:
        raise InputError("Name the column for the horizontal axis, as in x='omega'.")
    return choices[0]


def _longest_first(table: pd.DataFrame, kind: TableKind, keys: pd.DataFrame) -> list[str]:
    """Sort the inputs by their number of values, the most first, as candidates for the axis.

    In a tie a discrete one comes last. Where j should label the curves, all discrete ones do.
    """

    def rank(name: str) -> tuple[bool, int, bool]:
        """Return the key to sort by. A smaller one comes first, as False does before True."""
        is_discrete = not is_continuous(name, kind)
        # Nothing declares the quantum numbers of a typed equation, but they are whole.
        is_whole = kind.is_typed_equation and is_numeric(keys, name) and not (keys[name] % 1).any()
        belongs_in_legend = is_discrete and _j_labels_curves(table, kind)
        return belongs_in_legend, -keys[name].nunique(), is_discrete or is_whole

    return sorted(keys.columns, key=rank)


def _j_labels_curves(table: pd.DataFrame, kind: TableKind) -> bool:
    """Return True if j should label the curves: for phases, and for spectra with a continuum."""
    return kind is PHASES or ("edge" in kind.results and "edge" in table)


def _may_be_axis(table: pd.DataFrame, kind: TableKind, keys: pd.DataFrame, name: str) -> bool:
    """Tell whether an input can be an axis: it is numeric, and the user has scanned it."""
    if not is_numeric(keys, name):
        return False
    if kind.is_typed_equation:
        return True
    # A fermion and a boson differ in their default j, which is then no scan.
    is_default_j = name == "j" and "particle" in table and follows(table, "j", ["particle"])
    if name in ("s", BACKGROUND) or is_default_j:
        return False
    return inputs.is_scanned(table, kind, keys, name)


def _is_dense(table: pd.DataFrame, kind: TableKind, name: str | None) -> bool:
    """Tell whether a column is a continuous range with enough values for the side of a map."""
    if name is None or not is_numeric(table, name):
        return False
    return is_continuous(name, kind) and table[name].nunique() >= DENSE


def _curve_keys(
    table: pd.DataFrame, kind: TableKind, keys: pd.DataFrame, x: str, by: str | None
) -> pd.DataFrame:
    """Return the fewest inputs that tell the curves against x apart, with `by` among them.

    Args:
        table: A cleaned table.
        kind: Its kind.
        keys: All its inputs that vary.
        x: The column along the horizontal axis.
        by: The column by which the user wants the curves told apart, or None.
    """
    of_background = columns.of_background(table)
    # If each named background is one point along x, a single curve may run through them all.
    runs_through_names = (
        BACKGROUND in keys and x in of_background and follows(table, x, [BACKGROUND])
    )
    if runs_through_names and inputs.name_is_redundant(keys):
        keys = keys.drop(columns=BACKGROUND)
    keys = keys.drop(columns=_inputs_on_axis(table, kind, keys, x))
    if by is not None and by not in ("n", x):
        keys = keys.assign(**{by: table[by]})

    def merit(name: str) -> tuple[bool, bool, bool, int]:
        """Rank a label: a name is best, then the kind, then j or s, then the first column."""
        is_name = not is_numeric(keys, name) and name not in (*of_background, "kind")
        return is_name, name == "kind", name in ("j", "s"), -list(keys.columns).index(name)

    # Drop each input that the others determine, starting with the worst label.
    for name in sorted(keys.columns.difference([by]), key=merit):
        others = [other for other in keys.columns if other != name]
        if not is_numeric(keys, name):
            # A word says more than the numbers that happen to go with it.
            others = [other for other in others if other == by or not is_numeric(keys, other)]
        if follows(keys, name, others):
            keys = keys.drop(columns=name)
    return keys


def _inputs_on_axis(table: pd.DataFrame, kind: TableKind, keys: pd.DataFrame, x: str) -> list[str]:
    """Return the inputs that change along a curve: x, or the one that x is derived from."""
    if x in GRAVITY and not kind.is_typed_equation:
        # ε and b each determine the other, so an axis of either stands for both.
        scanned = [name for name in GRAVITY if name in keys and keys[name].nunique() > 1]
        if scanned:
            return list({*scanned, x}.intersection(keys))
    if x in keys:
        return [x]
    if x == "n":
        return []
    # x is a result, such as a radius. Find a continuous input without which x is not determined.
    rows = keys.join(table.filter(["n", x]))
    numbers = [
        name for name in keys if is_numeric(keys, str(name)) and is_continuous(str(name), kind)
    ]
    for name in sorted(map(str, numbers), key=lambda name: -keys[name].nunique()):
        if not follows(rows, x, [other for other in rows.columns if other not in (name, x)]):
            return [name]
    return []


def _in_legend(
    table: pd.DataFrame, kind: TableKind, keys: pd.DataFrame, ranked: list[str], by: str | None
) -> list[str]:
    """Return the inputs that the curves of one panel differ by. `ranked` lists all of `keys`."""
    if by is None:
        choices = [name for name in ranked if name != "branch"]
        if "j" in choices and _j_labels_curves(table, kind):
            choices.insert(0, "j")
        # Models that are compared, by a text or a name, belong in one panel. They take the legend
        # if the input that they displace has few enough values to get a panel for each.
        if choices and keys[choices[0]].nunique() <= MOST_SETS:
            choices.sort(key=lambda name: is_numeric(keys, name) and name != BACKGROUND)
        by = next(iter(choices), None)
    if by is None or by == "n" or by not in keys:
        return []
    if is_numeric(keys, by):
        return [by]
    # A parameter that only some of the models have is part of their name.
    of_model = [name for name in ranked if name in (*columns.of_background(table), "s")]
    return [by, *(name for name in of_model if name != by and keys[name].isna().any())]


def _default_ys(table: pd.DataFrame, kind: TableKind) -> tuple[list[list[str]], list[str]]:
    """Return the quantities of each panel, and a note on any panel that is left out."""

    def has_values(name: str) -> bool:
        return is_numeric(table, name) and bool(np.isfinite(table[name]).any())

    panels = [[name for name in panel if has_values(name)] for panel in kind.panels]
    notes = []
    if kind.has_levels and not panels[0] and has_values("energy"):
        panels[0] = ["energy"]
    if kind is LEVELS and "shift" in table:
        if not has_values("shift"):
            notes.append("No shift is drawn, as these levels have no counterpart on an ideal cone.")
        elif not resolved(table).any():
            panels.pop()
        elif _shift_has_pole(table):
            panels.pop()
            notes.append("The shift is not drawn, as the cone's level comes near zero.")
    panels = [panel for panel in panels if panel]
    # The user has dropped the usual results, so draw the first two that are left.
    panels = panels or [[x] for x in table.columns if kind.is_result(x) and has_values(x)][:2]
    if not panels:
        raise InputError("The table has no finite result to draw. Name a column, as in y='energy'.")
    return panels, notes


def _shift_has_pole(table: pd.DataFrame) -> bool:
    """Tell whether the shift (E_cone - E)/E_cone passes 100 %, or E_cone passes zero."""
    if (table["shift"].abs() > 1).any():
        return True
    levels = inputs.groups(table, [name for name in ("n", "branch") if name in table])
    return "cone_energy" in table and any(
        rows["cone_energy"].min() < 0 < rows["cone_energy"].max() for _, rows in levels
    )


def natural_scale(values: pd.Series) -> str:
    """Return "log" if a parameter's values look geometrically spaced, or else "linear"."""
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
