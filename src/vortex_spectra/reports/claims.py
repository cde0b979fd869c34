"""One judged claim of a study, in the words and symbols of the report and of a run's summary.

A claim gives a `printed` value or a file of them, a closed `formula`, or a `statement` such as an
inequality. `judging/` checks it in one comparison for each row that it applies to. A comparison has
our value `computed` with its `error`, the paper's value `claimed`, their difference `residual`, and
the difference `allowed` by the paper's precision.
"""

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
from markupsafe import Markup, escape

from vortex_spectra.judging.verdicts import FAIL, GROUPS, MATCH, UNDECIDED
from vortex_spectra.reports.digits import FLOAT_DIGITS, to_error
from vortex_spectra.reports.model.symbols import EQUALS, MOST_VALUES, SymbolTable
from vortex_spectra.studies.config.claim import file_of

#: The comparisons of one claim that the page shows. If there are more, matches are left out first.
MOST_SHOWN = 200
#: Our value is shown to this fraction of the difference that the paper's digits allow.
FINER = 100
#: The digits of a closed form's value where the comparison needs fewer.
LEAST_DIGITS = 6


class Comparison(NamedTuple):
    """One row in the table of a claim."""

    #: Its place among the claim's comparisons, from 1.
    number: int
    #: The values of the inputs in which the comparisons differ.
    inputs: list[Markup]
    #: The numbers under `JudgedClaim.number_headings`.
    numbers: list[Markup]
    verdict: str
    note: Markup


def counts(comparisons: pd.DataFrame) -> str:
    """Return a text such as "4 match, 1 fail, 0 undecided"."""
    verdicts = comparisons["verdict"]
    return ", ".join(f"{(verdicts == key).sum()} {group.counted}" for key, group in GROUPS.items())


def number_markup(text: str) -> Markup:
    """Typeset the minus sign and the power of ten of a number such as -1.5(2)e-07."""
    match = re.fullmatch(r"(< )?([-+]?[\d./]+(?:\(\d+\))?)(?:e([-+]?\d+))?", text)
    if match is None:
        return escape(text)
    bound, mantissa, exponent = match.groups("")
    digits = escape(bound + mantissa.replace("-", "−"))
    if not exponent:
        return digits
    return digits + Markup("×10<sup>{}</sup>").format(str(int(exponent)).replace("-", "−"))


def judged_claims(
    judged: pd.DataFrame, claims: list[Mapping[str, Any]], symbols: SymbolTable
) -> list["JudgedClaim"]:
    """Pair each claim of a study with its rows in the table of verdicts."""
    return [
        JudgedClaim(number, claim, judged[judged["claim"] == number], symbols)
        for number, claim in enumerate(claims)
    ]


@dataclass(frozen=True)
class JudgedClaim:
    """A claim with its comparisons, and the texts that describe them."""

    #: Its place in the study's list, from 0.
    number: int
    #: The claim as the configuration has it.
    claim: Mapping[str, Any]
    comparisons: pd.DataFrame
    symbols: SymbolTable

    @property
    def title(self) -> str:
        return str(self.claim["source"] or f"Claim {self.number + 1}")

    @property
    def counts(self) -> str:
        return counts(self.comparisons)

    @property
    def verdict(self) -> str:
        """The worst verdict among its comparisons."""
        verdicts = set(self.comparisons["verdict"])
        return next((x for x in (FAIL, UNDECIDED) if x in verdicts), MATCH)

    @property
    def explanation(self) -> str:
        """The diagnosis of a claim that fails, or else the first reason why a row is no match."""
        worst = self.comparisons[self.comparisons["verdict"] == self.verdict]
        texts = [*worst["diagnosis"].unique(), *worst["note"].unique()]
        return next((str(text) for text in texts if text), "")

    def statement(self) -> Markup:
        """Typeset what is claimed, of which rows, and how closely."""
        claim, symbols = self.claim, self.symbols
        quantity = self.comparisons["quantity"].iloc[0]
        if claim["statement"]:
            text = symbols.in_columns(claim["statement"])
        elif claim["formula"]:
            text = symbols.in_columns(f"{quantity} = {claim['formula']}")
        elif path := file_of(claim):
            text = Markup("The printed values of {}, as listed in {}").format(
                symbols.in_columns(quantity, inline=True), Path(path).name
            )
        else:
            text = symbols.in_columns(quantity) + " = " + number_markup(claim["printed"])
        if claim["rows"]:
            conditions = (
                self._row_condition(name, values) for name, values in claim["rows"].items()
            )
            text += " for " + Markup(" and ").join(conditions)
        if claim["within"]:
            text += f", to within {100 * claim['within']:.6g} % of the paper’s value"
        return text + "."

    def _row_condition(self, name: str, values: list[Any]) -> Markup:
        """Typeset "name = values" for one condition by which the claim selects its rows."""
        column = self.symbols.column(name)
        is_number = column in self.comparisons and self.comparisons[column].dtype.kind in "iuf"
        if is_number and len(values) <= MOST_VALUES and all(isinstance(x, str) for x in values):
            listed = Markup(", ").join(map(self.symbols.typed_number, values))
        else:
            listed = self.symbols.listed(column, values)
        return self.symbols.heading(column) + EQUALS + listed

    def largest_miss(self, inputs: list[str]) -> Markup:
        """Return a sentence on the failing comparison with the largest residual, if one has any."""
        rows = self.comparisons
        misses = rows.loc[rows["verdict"] == FAIL, "residual"].abs().dropna()
        if misses.empty:
            return Markup()
        row = rows.loc[[misses.idxmax()]].to_dict("records")[0]
        place = Markup(", ").join(
            self.symbols.heading(name) + EQUALS + self.symbols.value(name, row[name])
            for name in inputs
            if not pd.isna(row[name])
        )
        opening = "The largest miss is at " + place + ", where the" if place else escape("The")
        if self.claim["statement"]:
            return opening + " left side less the right is " + self._numbers(row)[0] + "."
        theirs, ours, *_ = self._numbers(row)
        source = " formula gives " if self.claim["formula"] else " paper has "
        return opening + source + theirs + " and we find " + ours + "."

    @property
    def number_headings(self) -> list[str]:
        """The headings of the numeric columns in the table of the comparisons."""
        if self.claim["statement"]:
            return ["left − right"]
        return ["paper", "ours", "ours − paper", "tolerance"]

    def rows(self, inputs: list[str]) -> list[Comparison]:
        """Return the comparisons that the page shows, with the values of these inputs."""
        numbered = self.comparisons.reset_index(drop=True)
        rank = numbered["verdict"].map({FAIL: 0, UNDECIDED: 1, MATCH: 2})
        shown = numbered.loc[rank.sort_values(kind="stable").index[:MOST_SHOWN]].sort_index()
        explanation = self.explanation
        return [
            Comparison(
                index + 1,
                [self.symbols.value(name, row[name]) for name in inputs],
                self._numbers(row),
                row["verdict"],
                self.symbols.in_symbols("" if row["note"] == explanation else row["note"]),
            )
            for index, row in zip(shown.index, shown.to_dict("records"), strict=True)
        ]

    def _numbers(self, row: Mapping[Any, Any]) -> list[Markup]:
        """Return the cells of one comparison that stand under `number_headings`."""
        ours = _our_value(row["computed"], row["error"], row["allowed"])
        if self.claim["statement"]:
            return [number_markup(ours)]
        texts = [
            _formula_value(row) if self.claim["formula"] else row["printed"],
            ours,
            _finite(row["residual"], "+.2g") if row["residual"] else "0",
            _finite(row["allowed"] + row["error"], ".2g"),
        ]
        return [number_markup(text) for text in texts]


def _finite(value: float, specification: str) -> str:
    """Format a number, or return a dash if it is NaN or infinite."""
    return format(value, specification) if math.isfinite(value) else "–"


def _formula_value(row: Mapping[Any, Any]) -> str:
    """Write the value of a closed form with as many digits as the comparison resolves."""
    value, tolerance = row["claimed"], row["allowed"] + row["error"]
    resolved = math.log10(abs(value) / tolerance) if 0 < tolerance < abs(value) < math.inf else 0
    return _finite(value, f".{min(max(math.ceil(resolved) + 1, LEAST_DIGITS), FLOAT_DIGITS)}g")


def _our_value(value: float, error: float, allowed: float) -> str:
    """Write our value with its error, unless that lies far below the difference that is allowed."""
    if not (math.isfinite(value) and math.isfinite(error)):
        return _finite(value, ".10g")
    if not (math.isfinite(allowed) and allowed > FINER * max(error, math.ulp(value))):
        return to_error(value, error)
    # The power of ten of the last digit. The small offset keeps 0.001 from counting as 0.000999….
    last_place = math.floor(math.log10(allowed / FINER) + 1e-9)
    digits = math.floor(math.log10(abs(value))) - last_place + 1 if value else 1
    return f"{value:#.{max(digits, 1)}g}".replace(".e", "e").removesuffix(".")
