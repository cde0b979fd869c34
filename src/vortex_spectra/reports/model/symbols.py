"""The symbols of one study: how each name is printed, what it means, and which values it takes.

A name is a column of the study's table, or one of the `AUXILIARIES` of our equations. A parameter
that the user has named keeps that name. If it clashes with another parameter that the user has set,
it gets its potential as a subscript. Any other symbol with which it clashes gets a tilde.
"""

import math
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
from markupsafe import Markup, escape

from vortex_spectra.functions.formula import NAME, names_in, number_from
from vortex_spectra.functions.user_function import FORMULA
from vortex_spectra.observables.names import DERIVATIVE
from vortex_spectra.particles.potentials import TERMS
from vortex_spectra.reports import mathml
from vortex_spectra.studies import cases, product
from vortex_spectra.studies.columns import of_study
from vortex_spectra.studies.config import claim
from vortex_spectra.studies.product import Section

# Each table gives a name's symbol, as `mathml.symbol` takes it, and its meaning. In a meaning, as
# in any sentence of ours, mathematics stands between dollar signs.
PARAMETERS = {
    "mass": ("M", "the mass"),
    "omega": ("ω", "the frequency of the oscillator"),
    "j": ("j", "the total angular momentum about the axis"),
    "s": ("s", "the spin along the axis, as a sign"),
    "charge": ("q", "the charge, in units of that of the Higgs field"),
    "yukawa": ("y", "the mass that the Higgs field gives, far from the string"),
    "flux": ("Φ", "a thin line of magnetic flux on the axis, in flux quanta"),
    "field": ("ℬ", "the charge times a uniform magnetic field along the axis"),
    "kz": ("k_z", "the momentum along the axis"),
    "xi": ("ξ", "the coupling to the curvature"),
    "rotation": ("S_rot", "the spin of the string, as a length"),
    "dislocation": ("χ", "the screw dislocation of the string"),
    "wall": ("R", "the radius of the outer wall"),
    "inner_wall": ("R_in", "the radius of the inner wall"),
    "scalar": ("S", "the scalar potential, which adds to the mass"),
    "vector": ("A_t", "the potential energy"),
    "tensor": ("T", "the tensor potential, which enters as the oscillator does"),
    "mass_squared": ("𝒱", "the potential that adds to the squared mass"),
    "a": ("a", "the lapse far from the axis"),
    "b": ("b", "the circumference grows as $2*pi*b*r$ far from the axis"),
    "c": ("c", "the offset in $L → b*r + c$ far from the axis"),
    "r_c": ("r_c", "the radius of the core"),
    "r_max": ("r_max", "the radius at which the metric ends"),
    "beta": ("β", "the self-coupling of the Higgs field"),
    "beta_2": ("β_2", "the second self-coupling"),
    "mixing": ("β_12", "the mutual coupling of the two triplets"),
    "ratio": ("η_2", "the second vacuum value, over the first"),
    "colours": ("N_c", "the number of colours"),
    "g": ("g", "the mass of the non-Abelian gauge bosons, over that of the Abelian one"),
    "epsilon": ("ε", "the strength of gravity, 8πGη² for the Higgs vacuum value η"),
    "winding": ("ν", "the winding number of the Higgs field"),
}
RESULTS = {
    "n": ("n", "the label of a level, from 0"),
    "energy": ("E", "the energy"),
    "cone_energy": ("E^cone", "the same level on the ideal cone with the same $a$ and $b$"),
    "shift": ("Δ", "the shift $(cone_energy - energy)/cone_energy$"),
    "spin": ("⟨s⟩", "the mean spin"),
    "edge": ("E_edge", "the energy at which the continuum starts"),
    "mean_radius": ("⟨r⟩", "the mean radius of the state"),
    "rms_radius": ("r_rms", "the root mean square radius of the state"),
    "entropy": ("S_Shannon", "Shannon’s entropy of the state, per proper area"),
    "r_half": ("r_1/2", "the radius at which the Higgs field has half its vacuum value"),
    "tension": ("𝒯", "the energy per length of the string, over 2πη²"),
    "phase_shift": ("δ", "the phase shift, in radians"),
    "cone_phase": ("δ^cone", "the phase shift on the ideal cone with the same $a$ and $b$"),
    "core_phase": ("δ^core", "the difference $phase_shift - cone_phase$"),
    "angle": ("θ", "the angle from the forward direction, in radians"),
    "cross_section": ("σ_θ", "the cross-section per unit of angle and per length of string"),
    "cone_cross_section": ("σ_θ^cone", "the same on the ideal cone"),
}
#: An empty meaning is that of a symbol which every reader knows.
AUXILIARIES = {
    "r": ("r", "the proper distance from the axis"),
    "t": ("t", "the time"),
    "φ": ("φ", "the angle about the axis"),
    "z": ("z", "the distance along the axis"),
    "ds": ("d s", ""),
    "i": ("i", ""),
    "N": ("N", "the lapse"),
    "L": ("L", "the circumference over $2*pi$"),
    "X": ("X", "the Higgs field over its vacuum value"),
    "P": ("P", "the gauge profile, which falls from 1 on the axis to 0"),
    "Y": ("Y", "the second scalar field"),
    "V_Higgs": ("V_Higgs", "the potential of the scalar fields"),
    "ℛ": ("ℛ", "the curvature scalar"),
    "σ": ("σ", "the twist that a varying spin makes"),
    "τ": ("τ", "the twist that a varying dislocation makes"),
    "U": ("U", "the upper radial component"),
    "V": ("V", "the lower radial component"),
    "f": ("f", "the radial function"),
    "B": ("B", "the coefficient that holds the angular barrier"),
    "B_R": ("B_R", "the angular barrier of the right-handed part"),
    "B_L": ("B_L", "that of the left-handed part"),
    "ε_plus": ("ϵ_+", "the local energy plus the mass"),
    "ε_minus": ("ϵ_−", "the local energy less the mass"),
    "Q": ("Q", "the square of the local wavenumber"),
    "G": ("G", "the trap"),
    "m": ("m", "the local mass"),
    "w": ("w", "the kinetic angular momentum"),
    "κ": ("κ", "the strength of the barrier on the axis"),
    "γ": ("γ", "the exponent on the axis"),
    "p": ("p", "the wavenumber far away"),
}
#: The columns that are another one divided by the lapse a.
NORMALIZED = {"energy_normalized": "energy", "cone_energy_normalized": "cone_energy"}
#: The letters of the factors in a potential that is a sum of powers. The figures use the same.
FACTOR_LETTERS = {"scalar": "S", "vector": "V", "tensor": "T", "mass_squared": "W"}
#: The values of a list that are spelt out.
MOST_VALUES = 10
#: The significant digits of a value. A user seldom types more.
DIGITS = 12
#: A number that has passed through a text still equals one of the study to this fraction.
SAME_NUMBER = 1e-9
#: The significant digits of a constant that we have computed, such as a string's a.
COMPUTED_DIGITS = 7
#: The sign between a symbol and its value, at which a line does not break.
EQUALS = "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}"
NUMBER = r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?"


@dataclass
class Symbol:
    #: As `mathml.symbol` takes it.
    notation: str
    meaning: str
    #: The key under which the user has typed its values, if any.
    key: str = ""
    #: What the summary of a run calls it.
    plain_name: str = ""
    #: Its lists or ranges, by the name of their background, which is "" for all others.
    values: dict[str, Any] = field(default_factory=dict)
    is_used: bool = False


class GlossaryEntry(NamedTuple):
    symbol: Markup
    meaning: Markup
    #: Empty for a variable or a result.
    values: Markup


class SymbolTable:
    """Typesets the names and values of one study, and remembers which names it has printed.

    Args:
        spellings: The study's numbers as they were typed, from `config/spellings.py`.
        columns: The symbol of each column that has one.
        auxiliaries: The symbols that only our equations use. There they hide a column of the same
            name, which can only be a parameter of a metric's formula.
        expressions: The columns that are printed as a formula in others.
        aliases: The column for each further name that a claim may use, such as a bare k.
    """

    def __init__(
        self,
        spellings: Mapping[str, Sequence[str]],
        columns: dict[str, Symbol],
        auxiliaries: dict[str, Symbol],
        expressions: Mapping[str, str],
        aliases: Mapping[str, str],
    ) -> None:
        self.columns, self.auxiliaries = columns, auxiliaries
        self._expressions, self._aliases = expressions, aliases
        self._spellings = {
            key: {number_from(text): text for text in texts} for key, texts in spellings.items()
        }

    def column(self, name: str) -> str:
        """Return the column that a name in a claim stands for."""
        return self._aliases.get(name, name)

    # Mathematics.

    def math(self, text: str, inline: bool = False) -> Markup:
        """Typeset one of our own equations."""
        return self._typeset(text, self.columns | self.auxiliaries, inline)

    def prose(self, text: str) -> Markup:
        """Typeset one of our own sentences, whose mathematics stands between dollar signs."""
        parts = text.split("$")
        return Markup().join(self.math(x, True) if i % 2 else x for i, x in enumerate(parts))

    def in_columns(self, text: str, inline: bool = False) -> Markup:
        """Typeset a user's formula in the columns of the table, as a claim has it."""

        def expanded(name: re.Match[str]) -> str:
            return self._expressions.get(name[0]) or self.column(name[0])

        return self._typeset(re.sub(NAME, expanded, text), self.columns, inline)

    def definition(
        self, name: str, formula: str, prefix: str, variables: Collection[str]
    ) -> Markup:
        """Typeset `name` = `formula`, where the formula is a user's function of r.

        Args:
            name: One of our own names.
            formula: The user's text.
            prefix: What stands before the name of one of its parameters in the name of its column.
            variables: The auxiliaries that the formula may name. dP stands for P'.
        """
        scope = {
            parameter: self.columns[prefix + parameter]
            for parameter in names_in(formula)
            if prefix + parameter in self.columns
        }
        if "dP" in variables and "dP" not in scope:
            formula = re.sub(r"\bdP\b", "gauge_profile_'", formula)
            scope["gauge_profile_"] = self.auxiliaries["P"]
        scope = {x: self.auxiliaries[x] for x in variables if x in self.auxiliaries} | scope
        scope["defined_symbol_"] = (self.columns | self.auxiliaries)[name]
        return self._typeset(f"defined_symbol_ = {formula}", scope, False)

    def _typeset(self, text: str, scope: Mapping[str, Symbol], inline: bool) -> Markup:
        markup = {name: self._markup(name, scope) for name in names_in(text)}
        return mathml.typeset(text, markup, inline=inline)

    def _markup(self, name: str, scope: Mapping[str, Symbol]) -> str:
        """Return the MathML of a name, or "" if it is to be printed as it is spelt."""
        if name in scope:
            scope[name].is_used = True
            return mathml.symbol(scope[name].notation)
        parameter = name.removeprefix(DERIVATIVE)
        if parameter in scope:
            above, below = (f"<mi>∂</mi>{self._markup(x, scope)}" for x in ("energy", parameter))
            return f"<mfrac displaystyle='true'><mrow>{above}</mrow><mrow>{below}</mrow></mfrac>"
        return ""

    def heading(self, column: str) -> Markup:
        """Return the symbol of a column, or else its name in words."""
        is_formula = column.endswith(f"_{FORMULA}")
        name = column.removesuffix(f"_{FORMULA}") if is_formula else column
        if name in self._expressions or name.removeprefix(DERIVATIVE) in self.columns:
            return self.in_columns(name, inline=True)
        return escape(column.replace("_", " "))

    def label(self, column: str) -> str:
        """Return the symbol of a column as plain text, for an axis."""
        notation = self.columns[column].notation if column in self.columns else column
        return notation if notation.isalnum() else self._plain_name(column)

    # Values.

    def spelling_of(self, column: str, value: float | str) -> str:
        """Return how the user wrote a value, such as "sqrt(2)", or "" for a plain decimal.

        The value may be the text of a table's cell.
        """
        if isinstance(value, str) and not re.fullmatch(NUMBER, value):
            return ""
        key = self.columns[column].key if column in self.columns else ""
        for number, text in self._spellings.get(key, {}).items():
            if math.isclose(number, float(value), rel_tol=SAME_NUMBER):
                return text
        return ""

    def value_text(self, column: str, value: Any) -> str:
        """Return a value of a column as the user typed it."""
        if isinstance(value, str):
            return Path(value).name if column == "path" else value
        if pd.isna(value):
            return ""
        return self.spelling_of(column, value) or f"{value + 0.0:.{DIGITS}g}"

    def value(self, column: str, value: Any) -> Markup:
        """Typeset a value of a column."""
        text = self.value_text(column, value)
        return escape(text) if isinstance(value, str) else self.typed_number(text)

    @staticmethod
    def typed_number(text: str) -> Markup:
        """Typeset a number as it was typed, such as -1/2 or sqrt(2)."""
        if re.search("[^-−+0-9./ ]", text):
            return mathml.typeset(text, inline=True)
        return escape(text.replace("-", "−"))

    def in_plain_words(self, note: str) -> str:
        """Rewrite `mass_squared_k = 1.414213562` in a message as `k = sqrt(2)`."""
        return "".join(self._rewritten(note, str, self._plain_name, self.value_text))

    def in_symbols(self, note: str) -> Markup:
        """Typeset the columns and their values in a message, and escape the rest of it."""
        pieces = self._rewritten(note, escape, self.heading, self.value)
        return Markup().join(EQUALS if piece == " = " else piece for piece in pieces)

    def _plain_name(self, column: str) -> str:
        return (column in self.columns and self.columns[column].plain_name) or column

    def _rewritten(
        self, note: str, write_text: Any, write_name: Any, write_value: Any
    ) -> list[Any]:
        """Return the pieces of a message, writing each `column = values` with these functions."""
        pieces, position = [], 0
        setting = rf"\b({NAME})(?: = ({NUMBER}(?:(?:, | or | and | to ){NUMBER})*)(?!\w))?"
        for match in re.finditer(setting, note):
            column, values = match.groups()
            # Without a value, a name such as `mass` or `a` is more likely an ordinary word.
            if column not in self.columns or not (values or "_" in column):
                continue
            pieces += [write_text(note[position : match.start()]), write_name(column)]
            for i, part in enumerate(re.split(f"({NUMBER})", f" = {values}" if values else "")):
                pieces.append(write_value(column, float(part)) if i % 2 else write_text(part))
            position = match.end()
        return [*pieces, write_text(note[position:])]

    # The glossary.

    def glossary(self, table: pd.DataFrame) -> list[GlossaryEntry]:
        """Explain each symbol that has been printed. `table` holds the computed constants."""
        everything = [*self.columns.items(), *self.auxiliaries.items()]
        meanings: dict[int, Markup] = {}
        # A meaning may itself use further symbols.
        while pending := [x for _, x in everything if x.is_used and id(x) not in meanings]:
            meanings |= {id(symbol): self.prose(symbol.meaning) for symbol in pending}
        return [
            GlossaryEntry(
                self._typeset("x", {"x": symbol}, True),
                meanings[id(symbol)],
                self._all_values(name, symbol, table),
            )
            for name, symbol in everything
            if symbol.is_used and symbol.meaning
        ]

    def _all_values(self, name: str, symbol: Symbol, table: pd.DataFrame) -> Markup:
        parts = []
        for background, values in symbol.values.items():
            if values is None:
                is_on_it = not background or table[product.BACKGROUND].astype(str) == background
                rows = table.loc[is_on_it] if background else table
                listed = _computed(rows[name]) if name in rows else Markup()
            else:
                listed = self.listed(name, values)
            if listed:
                parts.append(listed + (f" for “{background}”" if background else ""))
        return Markup("; ").join(parts)

    def listed(self, column: str, values: Any) -> Markup:
        """Typeset a list or a range of values."""
        count = product.length(values)
        if isinstance(values, dict):
            start, end = (self.value(column, values[key]) for key in ("from", "to"))
            spacing = "in equal ratios" if values["scale"] == "log" else "evenly spaced"
            return Markup("{} values from {} to {}, {}").format(count, start, end, spacing)
        if count <= MOST_VALUES:
            return Markup(", ").join(self.value(column, x) for x in values)
        shown = (self.value(column, values[i]) for i in (0, 1, -1))
        return Markup("{}, {}, …, {} ({} values)").format(*shown, count)


def _computed(values: pd.Series) -> Markup:
    """Write the values of a constant that follows from the background's parameters."""
    rounded = sorted({float(f"{round(x, DIGITS):.{COMPUTED_DIGITS}g}") for x in values.dropna()})
    texts = [f"{x + 0.0:.{COMPUTED_DIGITS}g}".replace("-", "−") for x in rounded]
    listed = ", ".join(texts) if len(texts) <= 3 else f"from {texts[0]} to {texts[-1]}"
    return escape(f"{listed} (computed)" if texts else "")


def symbols_of(study: Section, spellings: Mapping[str, Sequence[str]]) -> SymbolTable:
    """Return the symbols of a study that has a background and a particle."""
    columns = {name: Symbol(*entry, key=name) for name, entry in (PARAMETERS | RESULTS).items()}
    if cases.particle_key(study) == "chiral":
        columns["energy"] = Symbol("μ", "the mass of a mode that runs along the string")
        columns["j"].meaning = "the mean angular momentum of the two parts"
        columns["charge"].meaning = "their mean charge, in units of that of the Higgs field"
    named_by_user = _add_particle(columns, study) | _add_backgrounds(columns, study["background"])
    if study.get("angles"):
        columns["angle"].values = {"": study["angles"]}

    # The columns that the user has set keep their symbols. A lapse of 1 is only a default.
    lists = cases.all_lists(study) | study[cases.particle_key(study)]
    kept = {*lists, "n", "energy"} - ({"a"} if lists.get("a") == [1] else set())
    taken = [symbol.notation for name, symbol in columns.items() if name in kept]
    taken += [symbol.notation for symbol, _ in named_by_user.values()]
    for name, (symbol, owner) in named_by_user.items():
        if taken.count(symbol.notation) > 1:
            symbol.notation += f",{owner}" if "_" in symbol.notation else f"_{owner}"
            symbol.plain_name = name
    users = {name: symbol for name, (symbol, _) in named_by_user.items()}
    auxiliaries = {name: Symbol(*entry) for name, entry in AUXILIARIES.items()}
    for symbol in [*columns.values(), *auxiliaries.values()]:
        if any(symbol.notation == x.notation for x in users.values()):
            symbol.notation = f"~{symbol.notation}"
    has_unit_lapse = all(
        section["kind"] == "minkowski" or (section["kind"], section.get("a")) == ("cone", [1])
        for section in product.sections(study["background"])
    )
    expressions = {k: x if has_unit_lapse else f"({x}/a)" for k, x in NORMALIZED.items()}
    meanings = claim.Symbols(of_study(study)).meanings
    aliases = {name: x[0] for name, x in meanings.items() if len(x) == 1}
    return SymbolTable(spellings, columns | users, auxiliaries, expressions, aliases)


#: For each column that a user has named, its symbol and a word for the formula that has it.
NamedByUser = dict[str, tuple[Symbol, str]]


def _user_symbol(key: str, owner_in_words: str) -> Symbol:
    return Symbol(mathml.notation_of(key), f"a parameter of {owner_in_words}", key, key)


def _add_particle(columns: dict[str, Symbol], study: Section) -> NamedByUser:
    """Give the particle's parameters their values, and return those of its formulas."""
    named_by_user: NamedByUser = {}
    for name, values in study[cases.particle_key(study)].items():
        if name not in columns:
            continue
        if isinstance(values, dict) and FORMULA in values:
            for key in [x for x in values if x != FORMULA]:
                symbol = _user_symbol(key, f"${name}$")
                symbol.values = {"": values[key]}
                named_by_user[f"{name}_{key}"] = symbol, columns[name].notation.partition("_")[0]
        elif name in FACTOR_LETTERS:
            for term, factors in values.items():
                notation = f"{FACTOR_LETTERS[name]}_{TERMS[term]}".replace("-", "−")
                meaning = f"a factor in ${name}$"
                columns[f"{name}_{term}"] = Symbol(notation, meaning, term, values={"": factors})
        else:
            columns[name].values = {"": values}
    return named_by_user


def _add_backgrounds(columns: dict[str, Symbol], background: Section) -> NamedByUser:
    """Give the backgrounds' parameters their values, and return those of their formulas."""
    named_by_user: NamedByUser = {}
    sections = background if product.is_named(background) else {"": background}
    for label, section in sections.items():
        # None stands for a constant that the table holds.
        constants = dict.fromkeys(["a", "b", "c", "epsilon"])
        for name, values in (constants | section).items():
            is_of_metric = section["kind"] == "formula" and name in section
            is_of_metric &= name not in ("kind", "N", "L", "r_max", "a", "b", "c")
            if is_of_metric or name.startswith("potential_"):
                key = name if is_of_metric else name.removeprefix("potential_")
                owner = "metric" if is_of_metric else "Higgs"
                symbol = _user_symbol(key, "the metric" if is_of_metric else "$V_Higgs$")
                named_by_user.setdefault(name, (symbol, owner))[0].values[str(label)] = values
            elif name in columns and (values is not None or name != "epsilon" or "b" in section):
                columns[name].values[str(label)] = values
    return named_by_user
