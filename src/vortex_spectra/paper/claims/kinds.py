"""The kinds of claim that the reproduced paper makes, and the rule by which each is judged.

A claim pairs something printed with a function that computes it from the workflow's `Results`. Its
`judge` returns a row of the table of verdicts. The verdict is "match", "differs" if a known cause
explains the miss, or "fail".

The "set-up" is the way in which we infer that the paper solved its vortex: with the axis conditions
at r = 1e-4 instead of 0, an offset. The "second program" is the independent vortex solver behind
`paper/as_published.py`, which computes each number with that offset and without it.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple

import numpy as np

from vortex_spectra.io.printed_number import last_place
from vortex_spectra.judging.verdicts import MATCH, of_digits
from vortex_spectra.paper.claims.results import Results

# The values of the column `cause`, which says why a number or a statement differs.
#: The printed number comes out with the offset from the axis.
SET_UP = "set-up"
#: The miss is within the error that the paper itself gives.
OWN_ERROR = "own error"
#: The printed number comes out by an `OtherFormula`.
INFERRED_FORMULA = "inferred formula"
#: A statement is wrong, but no conclusion rests on it.
SLIP = "slip"
SET_UP_NOTE = "It is met if we assume that the paper imposed its axis conditions at r = 1e-4."

# The values of the column `agreement`, which says how a claim is met. A claim that differs has its
# cause there, except for SET_UP.
#: Our converged result meets it.
CONVERGED = "converged"
#: We chose an input so that it is met.
INPUT = "input"
#: It is met only with the Galerkin basis, or the set-up of the vortex, that we infer.
INFERRED_BASIS_ONLY = "inferred basis"
INFERRED_SET_UP_ONLY = "inferred set-up"
#: A statement holds only within a limit that the paper does not state.
LIMITED = "limited"


class OwnError(NamedTuple):
    """The error that the paper itself gives for the solver behind a number."""

    size: float
    note: str


class OtherFormula(NamedTuple):
    """A formula that we infer the paper to have used, where it gives none."""

    compute: Callable[[Results], float]
    #: A separate test of our value, which cannot be compared with a number from another formula.
    is_sound: Callable[[Results, float], bool]
    note: str


@dataclass(frozen=True)
class Claim:
    """A statement in words, and the base class of the claims that have a number.

    Attributes:
        id: Its key in the table of verdicts.
        source: Where the paper makes it, such as "Table II".
        statement: What it says, or which quantity it gives.
        compute: Returns whether the statement holds, and a sentence with the evidence.
    """

    kind: ClassVar[str] = "statement"

    id: str
    source: str
    statement: str
    compute: Callable[[Results], Any]
    #: What we had to choose or infer in order to test it, as the paper does not say.
    setting: str = field(default="", kw_only=True)
    #: The column `agreement` if the claim is met: CONVERGED, INPUT, INFERRED_BASIS_ONLY or LIMITED.
    agreement: str = field(default="", kw_only=True)

    def judge(self, results: Results) -> dict[str, Any]:
        """Return the claim's `verdict`, `note` and further columns of the table of verdicts."""
        holds, evidence = self.compute(results)
        verdict = "match" if holds else "fail"
        return {"verdict": verdict, "note": evidence, "agreement": self.agreement if holds else ""}


@dataclass(frozen=True)
class MinorClaim(Claim):
    """A statement on which no conclusion rests. If it is wrong, that is a slip, and no failure."""

    def judge(self, results: Results) -> dict[str, Any]:
        row = super().judge(results)
        if row["verdict"] == "fail":
            return row | {"verdict": "differs", "cause": SLIP, "agreement": SLIP}
        return row


@dataclass(frozen=True)
class Number(Claim):
    """A claim with a printed number. `compute` returns our value for it."""

    #: The digits as the paper prints them.
    printed: str
    note: str = field(default="", kw_only=True)

    def values(self, results: Results) -> dict[str, Any]:
        """Return the columns that hold the claim's numbers.

        `printed` is the paper's text and `published` its float. `computed` is our value.
        `as_published` and `second_program` are the second program's, with the offset and without
        it, or NaN for a number that depends on no vortex.
        """
        repeated = results.as_published(self.id)
        return {
            "printed": self.printed,
            "published": float(self.printed),
            "computed": float(self.compute(results)),
            "as_published": repeated.value,
            "second_program": repeated.converged,
        }


@dataclass(frozen=True)
class Digits(Number):
    """A printed number, which must be met to one unit in its last place."""

    kind: ClassVar[str] = "digits"

    #: What may explain a miss, apart from the set-up of the vortex.
    explanation: OwnError | OtherFormula | None = None
    agreement: str = field(default=CONVERGED, kw_only=True)

    def judge(self, results: Results) -> dict[str, Any]:
        """Return "match", "differs" if a known cause explains the miss, or else "fail".

        The causes are tried in turn: the paper's own error, another formula, and the set-up. A
        number on which our two programs for the vortex disagree fails, whatever is printed.
        """
        row = self.values(results)
        miss = abs(row["computed"] - row["published"])
        unit = float(last_place(self.printed))

        def outcome(verdict: str, tolerance: float, note: str, cause: str = "") -> dict[str, Any]:
            if verdict == "match":
                agreement = self.agreement
            else:
                agreement = INFERRED_SET_UP_ONLY if cause == SET_UP else cause
            note = f"{self.note} {note}".strip()
            judged = {"verdict": verdict, "tolerance": tolerance, "note": note, "cause": cause}
            return row | judged | {"agreement": agreement}

        # `repeated` has the second program's values. Without a vortex they are NaN, so that both
        # comparisons with them are false.
        repeated, explanation = results.as_published(self.id), self.explanation
        if abs(repeated.converged - row["computed"]) > unit:
            note = (
                f"A second program for the vortex gives {repeated.converged:.11g} in place of ours."
            )
            return outcome("fail", unit, note)
        if of_digits(self.printed, row["computed"]) == MATCH:
            return outcome("match", unit, "")
        if isinstance(explanation, OwnError) and miss <= explanation.size + unit:
            return outcome("differs", explanation.size + unit, explanation.note, OWN_ERROR)
        if isinstance(explanation, OtherFormula):
            row["as_published"] = explanation.compute(results)
            is_met = abs(row["as_published"] - row["published"]) <= unit / 2
            if is_met and explanation.is_sound(results, row["computed"]):
                return outcome("differs", unit, explanation.note, INFERRED_FORMULA)
        # `rounding` is how far the value moves with the rounding of the ε that the paper prints.
        tolerance = unit + repeated.rounding
        if abs(repeated.value - row["published"]) <= tolerance and np.isfinite(miss):
            return outcome("differs", tolerance, SET_UP_NOTE, SET_UP)
        return outcome("fail", unit, f"Off by {miss:.2g}, which nothing explains.")


@dataclass(frozen=True)
class Bound(Number):
    """An error or a residual of the paper's own run, which ours must not exceed."""

    kind: ClassVar[str] = "bound"

    def judge(self, results: Results) -> dict[str, Any]:
        """Return "match" if the size of our value is at most the printed one, or else "fail"."""
        row = self.values(results)
        row["computed"] = abs(row["computed"])
        verdict = "match" if row["computed"] <= row["published"] else "fail"
        return row | {"tolerance": row["published"], "verdict": verdict, "note": self.note}
