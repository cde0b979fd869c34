"""The three kinds of claim, and how each is judged."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from vortex_spectra.paper.claims.results import Results


class Difference(NamedTuple):
    """A known reason for a printed number to be off, and the most that it explains."""

    tolerance: float
    explanation: str


@dataclass(frozen=True)
class Claim:
    """A qualitative statement. `compute` returns whether it holds, and the evidence."""

    id: str
    source: str
    statement: str
    compute: Callable[[Results], Any]

    @property
    def published(self) -> float:
        return np.nan

    def judge(self, results: Results) -> dict[str, Any]:
        holds, evidence = self.compute(results)
        return {"verdict": "match" if holds else "fail", "note": evidence}


@dataclass(frozen=True)
class Digits(Claim):
    """A printed number, which must be met to one unit in its last place."""

    printed: str
    difference: Difference | None = None

    @property
    def published(self) -> float:
        return float(self.printed)

    def judge(self, results: Results) -> dict[str, Any]:
        computed = float(self.compute(results))
        miss = abs(computed - self.published)
        unit = 10.0 ** int(Decimal(self.printed).as_tuple().exponent)
        # The printed decimal has no exact binary form.
        if miss <= unit + 4 * np.spacing(abs(self.published)):
            return {"computed": computed, "tolerance": unit, "verdict": "match", "note": ""}
        tolerance, explanation = self.difference or (unit, "")
        if miss <= tolerance:
            verdict = {"verdict": "differs", "note": explanation}
        else:
            verdict = {"verdict": "fail", "note": f"Off by {miss:.2g}, which nothing explains."}
        return {"computed": computed, "tolerance": tolerance} | verdict


@dataclass(frozen=True)
class Bound(Claim):
    """An error or a residual of the paper's own run, which ours must not exceed."""

    printed: str
    note: str = ""

    @property
    def published(self) -> float:
        return float(self.printed)

    def judge(self, results: Results) -> dict[str, Any]:
        computed = abs(float(self.compute(results)))
        return {
            "computed": computed,
            "tolerance": self.published,
            "verdict": "match" if computed <= self.published else "fail",
            "note": f"A bound to meet. {self.note}".strip(),
        }
