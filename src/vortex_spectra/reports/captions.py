"""Write the default caption of a table of results.

It says what the table holds, and gives the parameters that are the same in all rows, and so have no
column.
"""

from dataclasses import dataclass

import pandas as pd

from vortex_spectra.plotting.labels import Labels, in_words
from vortex_spectra.reports.latex_text import latex_text, user_latex
from vortex_spectra.reports.typeset import cell_latex
from vortex_spectra.studies.product import BACKGROUND
from vortex_spectra.studies.tables import inputs

#: The digits that a solved string's constants hold.
CONSTANT_DIGITS = 10


@dataclass(frozen=True)
class Caption:
    """Writes the caption of one table, as plain text or in LaTeX."""

    #: The cleaned table.
    rows: pd.DataFrame
    labels: Labels
    #: The columns that are parameters.
    parameters: list[str]
    #: The columns that are printed, and so need no mention.
    printed: list[str]
    #: The significant digits of a parameter.
    digits: int
    #: Plain sentences that explain the cells.
    notes: list[str]

    def text(self, in_latex: bool) -> str:
        """Return the whole caption."""
        shared = self._fixed_values(self.rows)
        opening, settings = self.labels.kind.title, dict(shared)
        if "kind" in settings and not inputs.is_numeric(self.rows, "kind"):
            place = settings.pop("kind")
            preposition = "in" if place == "flat space" else "on the"
            opening += _escaped(f" {preposition} {place}", in_latex)
        if settings:
            opening += f", for {self._listed(settings, in_latex)}"
        sentences = [f"{opening}."]
        if BACKGROUND in self.printed:
            for label, rows in inputs.groups(self.rows, [BACKGROUND]):
                fixed = self._fixed_values(rows)
                specific = {name: value for name, value in fixed.items() if name not in shared}
                if specific.keys() - {"kind"}:
                    background = _escaped(str(label[BACKGROUND]), in_latex)
                    sentences.append(f"For {background}: {self._listed(specific, in_latex)}.")
        return " ".join([*sentences, *self.closing_sentences(in_latex)])

    def closing_sentences(self, in_latex: bool) -> list[str]:
        """Return the sentences that follow the list of parameters: the unit, and the notes."""
        unit = r"$e\eta$" if in_latex else "eη"
        sentences = [f"The unit of energy is {unit}."] if self.labels.on_string else []
        return sentences + [_escaped(note, in_latex) for note in self.notes]

    def _fixed_values(self, rows: pd.DataFrame) -> dict[str, str]:
        """Return, as text, the parameters that are not printed and that these rows share."""
        # On a string a reader may want either of ε and b, and needs a to convert E/a to E.
        constants = [*inputs.GRAVITY, "a"] if "epsilon" in rows else ["a"]
        constants = [] if self.labels.kind.has_user_symbols else constants
        fixed = {}
        for name in dict.fromkeys([*self.parameters, *constants, "n"]):
            if name in self.printed or name not in rows or rows[name].nunique(dropna=False) > 1:
                continue
            value = rows[name].iloc[0]
            if pd.isna(value) or (name, value) == ("resolve", "both"):
                continue
            digits = min(self.digits, CONSTANT_DIGITS) if name in constants else self.digits
            text = self.labels.value(name, value, digits)
            is_trivial_lapse = (name, text) == ("a", "1") and name not in self.parameters
            if not is_trivial_lapse:
                fixed[name] = text
        return fixed

    def _listed(self, values: dict[str, str], in_latex: bool) -> str:
        return ", ".join(self._setting(name, value, in_latex) for name, value in values.items())

    def _setting(self, name: str, value: str, in_latex: bool) -> str:
        """Write one parameter with its value."""
        is_number = inputs.is_numeric(self.rows, name)
        if name in ("branch", "axis") and not is_number:
            return f"the {_escaped(value, in_latex)} {name}"
        if not in_latex:
            return f"{in_words(name)} = {value}"
        symbol = self.labels.quantity(name).symbol
        if name in self.labels.custom:
            label = user_latex(self.labels.custom[name])
        elif symbol and not symbol.startswith(r"\mathrm"):
            label = self.labels.named(name)
        else:
            label = latex_text(in_words(name))
        if is_number and ("-" in value or "e" in value):
            return f"{label} = {cell_latex(value)}"
        return f"{label} = {_escaped(value, in_latex)}"


def _escaped(text: str, in_latex: bool) -> str:
    return latex_text(text, breakable=True) if in_latex else text
