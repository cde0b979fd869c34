"""A headed passage of sentences and equations, and the algebra of terms that may be absent.

An expression here is a text in the formula language. An empty text is a term that is zero in
every case of the study, or a divisor that is one.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from markupsafe import Markup

from vortex_spectra.reports.model.symbols import SymbolTable


class Passage:
    """One part of the statement of a model, such as its metric."""

    def __init__(self, heading: str, symbols: SymbolTable) -> None:
        self.heading, self.symbols = heading, symbols
        #: The HTML of its paragraphs and displayed equations, in order.
        self.blocks: list[Markup] = []

    def say(self, *sentences: str) -> None:
        """Add a paragraph. A sentence of ours has mathematics between dollar signs.

        One that holds a user's text must be given as `Markup`, and is added as it is.
        """
        parts = [x if isinstance(x, Markup) else self.symbols.prose(x) for x in sentences if x]
        if parts:
            self.blocks.append(Markup("<p>{}</p>").format(Markup(" ").join(parts)))

    def tabulate(self, headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
        """Add a small table of numbers. A cell that is no `Markup` is escaped."""

        def row(tag: str, cells: Sequence[str]) -> Markup:
            cell = Markup(f'<{tag} class="number">{{}}</{tag}>')
            return Markup("<tr>{}</tr>").format(Markup().join(map(cell.format, cells)))

        table = Markup("<table><thead>{}</thead><tbody>{}</tbody></table>")
        body = Markup().join(row("td", cells) for cells in rows)
        self.blocks.append(table.format(row("th", headings), body))

    def show(self, *equations: str) -> None:
        """Add displayed equations: texts of ours, or `Markup` that is typeset already."""
        for equation in equations:
            math = equation if isinstance(equation, Markup) else self.symbols.math(equation)
            self.blocks.append(Markup('<div class="formula">{}</div>').format(math))


def by_choice(key: str, choices: Sequence[str], sentences: Mapping[str, str]) -> list[str]:
    """Return the sentence for each of the `choices` that a study makes for a key such as `axis`.

    If there are several, each sentence says for which choice it holds.
    """
    if len(choices) == 1:
        return [sentences[choices[0]]]
    words = key.replace("_", " ")
    return [f"For the {words} “{choice}”: {sentences[choice]}" for choice in choices]


def is_nonzero(values: Any) -> bool:
    """Tell whether a parameter's list, range or formula is anything but zero throughout."""
    return isinstance(values, dict) or any(values or ())


def add(terms: Iterable[str]) -> str:
    """Return the sum of those terms that are present. One may start with a minus."""
    return " + ".join(filter(None, terms)).replace("+ -", "- ")


def over(numerator: str, denominator: str) -> str:
    """Divide a product or a bracket by an expression. An empty denominator is 1."""
    return f"{numerator}/({denominator})" if numerator and denominator else numerator


def squared(expression: str) -> str:
    """Return the square of an expression."""
    return f"({expression})^2" if expression else ""
