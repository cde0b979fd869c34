"""The labels of axes, legends and table headings: each column's symbol, unit and values as text.

Symbols and units are declared elsewhere: those of parameters by their particle or background, and
those of results in `studies/tables/kinds.py`. The column "kind" holds the kind of background, and
an attribute `kind` is the kind of table.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from numbers import Real
from pathlib import PurePath
from typing import Any

import pandas as pd

from vortex_spectra.backgrounds.kinds import is_string
from vortex_spectra.errors import InputError
from vortex_spectra.inputs import checks
from vortex_spectra.inputs.hints import unknown
from vortex_spectra.inputs.parameters import Parameter
from vortex_spectra.observables.names import DERIVATIVE
from vortex_spectra.studies.tables import columns
from vortex_spectra.studies.tables.kinds import LEVELS, Quantity, TableKind, recognise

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
#: The names that are also commands for a letter, in LaTeX and in Matplotlib.
LETTERS = (
    "alpha|beta|gamma|delta|epsilon|varepsilon|zeta|eta|theta|vartheta|iota|kappa|lambda|mu|nu|xi|"
    "pi|rho|varrho|sigma|tau|upsilon|phi|varphi|chi|psi|omega|hbar|ell|"
    "Gamma|Delta|Theta|Lambda|Xi|Pi|Sigma|Upsilon|Phi|Psi|Omega"
)
#: The label of the relative distance of a level below the same level on the ideal cone.
SHIFT = f"${LEVELS.results['shift'].symbol}$ (%)"


@dataclass(frozen=True)
class Labels:
    """Writes the labels for the columns of one table, with mathematics between dollar signs."""

    kind: TableKind = LEVELS
    #: Whether all rows are on solved strings, whose unit of energy is eη.
    on_string: bool = False
    #: The user's own label for a column. It replaces our words, symbol and unit.
    custom: Mapping[str, str] = field(default_factory=dict)
    #: The text for each value of the column `path`, from `short_paths`.
    paths: Mapping[str, str] = field(default_factory=dict)

    @classmethod
    def for_table(cls, table: pd.DataFrame, custom: Mapping[str, str] | None = None) -> "Labels":
        """Return the labels for a cleaned table. `custom` is the user's argument `labels`.

        Raises:
            InputError: `custom` is no mapping from the table's columns to texts.
        """
        custom = {} if custom is None else custom
        if not isinstance(custom, Mapping) or not all(isinstance(x, str) for x in custom.values()):
            raise InputError(
                "labels must map the names of columns to texts, as in {'omega': r'$\\omega/M$'}, "
                f"not {checks.brief(custom)}."
            )
        for name in custom:
            if name not in table:
                raise InputError(f"labels names an {unknown('column', name, list(table.columns))}.")
        return cls(
            recognise(table),
            "kind" in table and all(map(is_string, table["kind"].unique())),
            {name: _with_dollar_signs(label) for name, label in custom.items()},
            short_paths(table["path"]) if "path" in table else {},
        )

    def _declared(self, name: str) -> Parameter | None:
        """Return our parameter of this name, if any. A typed equation has none of ours."""
        return None if self.kind.is_typed_equation else columns.parameters().get(name)

    def quantity(self, name: str) -> Quantity:
        """Return the symbol and the unit of a column. One that the user added has neither."""
        if self.kind.is_typed_equation:
            return Quantity(typed_symbol(name))
        if name.startswith(DERIVATIVE) and self.kind.has_levels:
            return self._derivative(self.quantity(name.removeprefix(DERIVATIVE)))
        declared = self._declared(name)
        if declared is None:
            return self.kind.quantity(name) or CONSTANTS.get(name, Quantity(""))
        # A symbol such as \omega says which parameter it is. One such as g needs the name too.
        spells_name = re.sub(r"mathrm|[\W_]", "", declared.symbol) == name.replace("_", "")
        is_of_particle_or_string = name in columns.built_in()
        is_clear = spells_name or name in KNOWN_SYMBOLS or not is_of_particle_or_string
        return Quantity(declared.symbol, declared.unit, words="" if is_clear else in_words(name))

    def _derivative(self, parameter: Quantity) -> Quantity:
        """Return the symbol and the unit of the derivative of a level in a parameter."""
        if not parameter.symbol:
            return Quantity("")
        level = self.kind.results["energy"]
        return Quantity(
            rf"\partial {level.symbol}/\partial {parameter.symbol}",
            level.unit - parameter.unit,
            words=f"derivative by {parameter.words}" if parameter.words else "",
        )

    def symbol(self, name: str) -> str:
        """Return a column's symbol between dollar signs, or else its name as text."""
        if name in self.custom:
            return self.custom[name]
        if self.kind.is_shift(name):
            return SHIFT
        latex = self.quantity(name).symbol
        return f"${latex}$" if latex else as_text(in_words(name))

    def named(self, name: str) -> str:
        """Return the symbol, after the column's name where the symbol alone would say nothing."""
        words = "" if name in self.custom else self.quantity(name).words
        return f"{words} {self.symbol(name)}".lstrip()

    def axis(self, name: str) -> str:
        """Return the label of an axis. Only angles and the quantities on a string have a unit."""
        quantity, label = self.quantity(name), self.named(name)
        if name in self.custom:
            return label
        if quantity.in_radians:
            return f"{label} (rad)"
        if not (quantity.unit and self.on_string):
            return label
        unit = {1: r"e\eta", -1: r"1/e\eta"}.get(quantity.unit, rf"(e\eta)^{{{quantity.unit}}}")
        return f"{label} (${unit}$)"

    def value(self, name: str, value: Any, digits: int = 6) -> str:
        """Write a parameter's value as plain text: j as a fraction, and s with its sign."""
        if not is_number(value):
            names = {"path": self.paths, "kind": KIND_NAMES}.get(name, {})
            return str(names.get(value, value))
        if name == "j" and value % 1 == 0.5 and not self.kind.is_typed_equation:
            return f"{2 * value:g}/2"
        if name == "s" and not self.kind.is_typed_equation:
            return f"{value:+g}"
        return f"{value:.{digits}g}"

    def caption(self, parameters: Mapping[str, Any], digits: int = 6) -> str:
        """Write some parameters and their values, for the title of a panel or for a legend."""
        all_missing = all(map(pd.isna, parameters.values()))
        parts = []
        for name, value in parameters.items():
            if not pd.isna(value):
                parts.append(self._setting(name, value, digits))
            # A wall may be missing. But that a cone has no β goes without saying.
            elif all_missing or name in ("wall", "inner_wall", "kz"):
                parts.append(f"no {as_text(in_words(name))}")
        return ", ".join(parts)

    def _setting(self, name: str, value: Any, digits: int) -> str:
        """Write one parameter with its value: "ω = 2", "negative branch", or a text by itself."""
        text, declared = as_text(self.value(name, value, digits)), self._declared(name)
        if declared and name in ("branch", "axis"):
            return f"{text} {name}"
        if isinstance(value, str) and not (declared and declared.domain == "array"):
            return f"{self.custom[name]}: {text}" if name in self.custom else text
        return f"{self.named(name)} = {text.replace('-', '−')}"


#: For the figures of the paper and beyond it, which draw levels and have no labels of a user's.
symbol = Labels().symbol
caption = Labels().caption


def with_unit(name: str, on_string: bool, kind: TableKind = LEVELS) -> str:
    """Return the label of an axis, for a figure that is not drawn from one table."""
    return Labels(kind, on_string).axis(name)


def radius(on_string: bool) -> str:
    """Return the label of the radial axis, with its unit on a solved string."""
    return r"$r$ ($1/e\eta$)" if on_string else "$r$"


def typed_symbol(name: str) -> str:
    r"""Return the LaTeX for a name in a typed equation, such as \omega_{0} for omega0 or omega_0.

    A name that is no letter with a subscript, such as `depth`, gives the empty string.
    """
    match = re.fullmatch(rf"({LETTERS}|[A-Za-z])(?:_([A-Za-z0-9]+)|([0-9]+))?", name)
    if match is None:
        return ""
    letter, subscript = match[1], match[2] or match[3]
    letter = letter if len(letter) == 1 else f"\\{letter}"
    if subscript is None:
        return letter
    if re.fullmatch(LETTERS, subscript):
        subscript = f"\\{subscript}"
    elif len(subscript) > 1 and not subscript.isdigit():
        subscript = rf"\mathrm{{{subscript}}}"
    return f"{letter}_{{{subscript}}}"


def _with_dollar_signs(label: str) -> str:
    r"""Enclose a label such as \omega_0, which can only be mathematics, if the user has not."""
    needs_math_mode = re.search(rf"(?<!\\)[_^]|\\({LETTERS}|math[a-z]+|frac|sqrt|langle)\b", label)
    return f"${label}$" if needs_math_mode and "$" not in label else label


def short_paths(paths: Iterable[Any]) -> dict[str, str]:
    """Return each file's name, with as many of its folders as it takes to tell the files apart."""
    parts = {path: PurePath(path).parts for path in set(paths) if isinstance(path, str)}
    for depth in range(1, max(map(len, parts.values()), default=0) + 1):
        shortened = {path: str(PurePath(*folders[-depth:])) for path, folders in parts.items()}
        if len(set(shortened.values())) == len(parts):
            return shortened
    return {}


def in_words(name: str) -> str:
    """Write a column's name as plain words."""
    if name.startswith(DERIVATIVE):
        return f"dE/d({in_words(name.removeprefix(DERIVATIVE))})"
    return name.replace("_", " ")


def as_text(text: str) -> str:
    """Keep Matplotlib from reading a user's text as mathematics."""
    return text.replace("$", r"\$")


def is_number(value: Any) -> bool:
    """Tell a real number from a text or a truth value."""
    return isinstance(value, Real) and not isinstance(value, bool)


def distinguishing_digits(values: Iterable[Any]) -> int:
    """Return the significant digits that tell these values apart, and at least four."""
    distinct = {float(x) for x in values if is_number(x) and not pd.isna(x)}
    digits = 4
    while len({f"{x:.{digits}g}" for x in distinct}) < len(distinct):
        digits += 1
    return digits
