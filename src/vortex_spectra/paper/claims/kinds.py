"""The kinds of claim, and how each is judged."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple

import numpy as np

from vortex_spectra.io.printed_number import last_place
from vortex_spectra.judging.verdicts import MATCH, of_digits
from vortex_spectra.paper.claims.results import Results

#: Why a number differs, as the column `cause` has it.
SET_UP, OWN_ERROR, INFERRED_FORMULA, SLIP = "set-up", "own error", "inferred formula", "slip"
SET_UP_NOTE = "It is met if we assume that the paper imposed its axis conditions at r = 1e-4."
#: How a printed number is met, as the column `agreement` has it. The last two causes as well.
CONVERGED, INPUT = "converged", "input"
INFERRED_BASIS_ONLY, INFERRED_SET_UP_ONLY = "inferred basis", "inferred set-up"
#: The `agreement` of a statement that holds only within a limit.
LIMITED = "limited"


class OwnError(NamedTuple):
    """The error that the paper itself gives for the solver behind a number."""

    size: float
    note: str


class OtherFormula(NamedTuple):
    """A formula that we infer the paper to have used, where it gives none."""

    compute: Callable[[Results], float]
    #: Our own value is then not checked by the paper, and so must pass this.
    is_sound: Callable[[Results, float], bool]
    note: str


@dataclass(frozen=True)
class Claim:
    """A statement in words. `compute` returns whether it holds, and the evidence."""

    kind: ClassVar[str] = "statement"

    id: str
    source: str
    statement: str
    compute: Callable[[Results], Any]
    #: What we had to choose or infer in order to test it, as the paper does not say.
    setting: str = field(default="", kw_only=True)
    #: What a match shows: that our converged results agree, or only that our settings fit.
    agreement: str = field(default="", kw_only=True)

    def judge(self, results: Results) -> dict[str, Any]:
        holds, evidence = self.compute(results)
        verdict = "match" if holds else "fail"
        return {"verdict": verdict, "note": evidence, "agreement": self.agreement if holds else ""}


@dataclass(frozen=True)
class Aside(Claim):
    """A statement on which no conclusion rests. If it is wrong, that is a slip, and no failure."""

    def judge(self, results: Results) -> dict[str, Any]:
        row = super().judge(results)
        slip = {"verdict": "differs", "cause": SLIP, "agreement": SLIP}
        return row | slip if row["verdict"] == "fail" else row


@dataclass(frozen=True)
class Number(Claim):
    printed: str
    note: str = field(default="", kw_only=True)

    def measure(self, results: Results) -> dict[str, Any]:
        return {
            "printed": self.printed,
            "published": float(self.printed),
            "computed": float(self.compute(results)),
            "as_published": results.as_published(self.id)[0],
            "second_program": results.as_published(self.id)[2],
        }


@dataclass(frozen=True)
class Digits(Number):
    """A printed number, which must be met to one unit in its last place."""

    kind: ClassVar[str] = "digits"

    otherwise: OwnError | OtherFormula | None = None
    agreement: str = field(default=CONVERGED, kw_only=True)

    def judge(self, results: Results) -> dict[str, Any]:
        row = self.measure(results)
        miss = abs(row["computed"] - row["published"])
        unit = float(last_place(self.printed))

        def verdict(name: str, tolerance: float, note: str, cause: str = "") -> dict[str, Any]:
            note = f"{self.note} {note}".strip()
            how = INFERRED_SET_UP_ONLY if cause == SET_UP else cause
            judged = {"verdict": name, "tolerance": tolerance, "note": note, "cause": cause}
            return row | judged | {"agreement": self.agreement if name == "match" else how}

        again, rounding, converged = results.as_published(self.id)
        if abs(converged - row["computed"]) > unit:
            apart = f"A second program for the vortex gives {converged:.11g} in place of ours."
            return verdict("fail", unit, apart)
        if of_digits(self.printed, row["computed"]) == MATCH:
            return verdict("match", unit, "")
        if isinstance(self.otherwise, OwnError) and miss <= self.otherwise.size + unit:
            return verdict("differs", self.otherwise.size + unit, self.otherwise.note, OWN_ERROR)
        if isinstance(self.otherwise, OtherFormula):
            row["as_published"] = self.otherwise.compute(results)
            is_met = abs(row["as_published"] - row["published"]) <= unit / 2
            if is_met and self.otherwise.is_sound(results, row["computed"]):
                return verdict("differs", unit, self.otherwise.note, INFERRED_FORMULA)
        if abs(again - row["published"]) <= unit + rounding and np.isfinite(miss):
            return verdict("differs", unit + rounding, SET_UP_NOTE, SET_UP)
        return verdict("fail", unit, f"Off by {miss:.2g}, which nothing explains.")


@dataclass(frozen=True)
class Bound(Number):
    """An error or a residual of the paper's own run, which ours must not exceed."""

    kind: ClassVar[str] = "bound"

    def judge(self, results: Results) -> dict[str, Any]:
        row = self.measure(results)
        row["computed"] = abs(row["computed"])
        verdict = "match" if row["computed"] <= row["published"] else "fail"
        return row | {"tolerance": row["published"], "verdict": verdict, "note": self.note}
