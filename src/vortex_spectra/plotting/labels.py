"""The symbols of axes, legends and table headings."""

import re
from numbers import Real
from pathlib import Path
from typing import Any

import pandas as pd

from vortex_spectra.backgrounds.kinds import is_string
from vortex_spectra.observables.names import DERIVATIVE
from vortex_spectra.studies import columns
from vortex_spectra.studies.tables.kinds import LEVELS, Quantity, TableKind

#: The constants of a solved string that are no parameter of any background.
CONSTANTS = {"r_half": Quantity("r_{1/2}", -1)}
#: The kinds of background, in words.
KIND_NAMES = {
    "minkowski": "flat space",
    "cone": "ideal cone",
    "regular_core": "test geometry",
    "su2_string": "SU(2) string",
    "un_string": "U(n) string",
    "field_string": "field-theory string",
    "table": "tabulated metric",
    "formula": "metric of formulas",
    "functions": "metric of functions",
}
#: The symbols that every reader of the paper knows, though they do not spell the name.
KNOWN_SYMBOLS = ("mass", "epsilon")
SHIFT = f"${LEVELS.results['shift'].symbol}$ (%)"
SHIFT_SIZE = r"$|E^\mathrm{cone}-E|/|E^\mathrm{cone}|$ (%)"


def quantity(name: str, kind: TableKind = LEVELS) -> Quantity:
    """Return the symbol and the unit of a column. One of the user's own has neither."""
    declared = columns.parameters()
    if name.startswith(DERIVATIVE) and kind.has_levels:
        level, parameter = kind.results["energy"], quantity(name.removeprefix(DERIVATIVE), kind)
        if not parameter.symbol:
            return Quantity("")
        words = f"derivative by {parameter.words}" if parameter.words else ""
        derivative = rf"\partial {level.symbol}/\partial {parameter.symbol}"
        return Quantity(derivative, level.unit - parameter.unit, words=words)
    if name not in declared:
        return kind.quantity(name) or CONSTANTS.get(name, Quantity(""))
    symbol = declared[name].symbol
    spells_name = re.sub(r"mathrm|[\W_]", "", symbol) == name.replace("_", "")
    is_clear = spells_name or name in KNOWN_SYMBOLS or name not in columns.built_in()
    return Quantity(symbol, declared[name].unit, words="" if is_clear else in_words(name))


def in_words(name: str) -> str:
    """Write a column's name as plain words."""
    if name.startswith(DERIVATIVE):
        return f"dE/d({in_words(name.removeprefix(DERIVATIVE))})"
    return name.replace("_", " ")


def symbol(name: str, kind: TableKind = LEVELS) -> str:
    """Return a column's symbol between dollar signs, or else its name as text."""
    if name == "shift" and kind is LEVELS:
        return SHIFT
    latex = quantity(name, kind).symbol
    return f"${latex}$" if latex else as_text(in_words(name))


def named(name: str, kind: TableKind = LEVELS) -> str:
    """Return the symbol, after the name where the symbol alone would say nothing."""
    return f"{quantity(name, kind).words} {symbol(name, kind)}".lstrip()


def with_unit(name: str, on_string: bool, kind: TableKind = LEVELS) -> str:
    """On a solved string the unit is a power of eη. On any other background it is the user's."""
    about = quantity(name, kind)
    if about.in_radians:
        return f"{named(name, kind)} (rad)"
    if not (about.unit and on_string):
        return named(name, kind)
    unit = {1: r"e\eta", -1: r"1/e\eta"}.get(about.unit, rf"(e\eta)^{{{about.unit}}}")
    return f"{named(name, kind)} (${unit}$)"


def radius(on_string: bool) -> str:
    """Return the label of the radial axis, with its unit on a solved string."""
    return r"$r$ ($1/e\eta$)" if on_string else "$r$"


def on_string(table: pd.DataFrame) -> bool:
    """Tell whether all rows are known to have the units of a solved string."""
    return "kind" in table and all(map(is_string, table["kind"].unique()))


def as_text(text: str) -> str:
    """Keep Matplotlib from reading a user's text as mathematics."""
    return text.replace("$", r"\$")


def is_number(value: Any) -> bool:
    """Tell a real number from a text or a truth value."""
    return isinstance(value, Real) and not isinstance(value, bool)


def value_text(name: str, value: Any, digits: int = 6) -> str:
    """Write a parameter's value in plain text: j as a fraction, s with its sign, a file by name."""
    if name == "path":
        return Path(value).name
    if name == "kind":
        return str(KIND_NAMES.get(value, value))
    if not is_number(value):
        return str(value)
    if name == "j" and value % 1:
        return f"{2 * value:g}/2"
    return f"{value:+g}" if name == "s" else f"{value:.{digits}g}"


def distinguishing_digits(values: Any) -> int:
    """Return the digits that it takes to tell these values apart, and at least four."""
    distinct = {x for x in values if is_number(x) and not pd.isna(x)}
    return next(
        (d for d in range(4, 17) if len({f"{x:.{d}g}" for x in distinct}) == len(distinct)), 17
    )


def caption(parameters: dict[str, Any], digits: int = 6, kind: TableKind = LEVELS) -> str:
    """Write parameters for a title or a legend."""
    given = {name: value for name, value in parameters.items() if not pd.isna(value)}
    parts = []
    for name, value in parameters.items():
        if name in given:
            parts.append(_setting(name, value, digits, kind))
        # A wall may be missing. But that a cone has no β goes without saying.
        elif not given or name in ("wall", "inner_wall", "kz"):
            parts.append(f"no {as_text(in_words(name))}")
    return ", ".join(parts)


def _setting(name: str, value: Any, digits: int, kind: TableKind) -> str:
    text = value_text(name, value, digits)
    if name in ("branch", "axis"):
        return f"{as_text(text)} {name}"
    is_array = name in columns.parameters() and columns.parameters()[name].domain == "array"
    if isinstance(value, str) and not is_array:
        return as_text(text)
    return f"{named(name, kind)} = {as_text(text).replace('-', '−')}"
