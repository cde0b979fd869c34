"""Try the usual slips on a claim that fails, and name one only where chance cannot explain it.

A slip is a simple mistake or another convention, such as a reversed sign or a level counted from 1,
that turns our values into the paper's. Nothing is solved again to try it. If a number is wrong by
d, a rule that predicts it to within t is right by chance with a probability of about 2t/d. The
product of these over the distinct rows must be below `MAX_CHANCE`.

E is the energy, a the lapse far from the string, n the index of a level, j the angular momentum and
s the spin. The *branch* is the sign of the energy.

A *claim* sets a `quantity`, an expression in our columns, against a paper's numbers or `formula`.
A *label* is an input column, such as n. A *typed equation* is a user's own, in whose symbols j, s
and flux do not have our meaning. `Results.evaluate(...)[-1]` is a value with its error, `radius`.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from vortex_spectra.arrays import Array
from vortex_spectra.functions.formula import names_in
from vortex_spectra.judging.pairing import join
from vortex_spectra.judging.results import REASON, Results
from vortex_spectra.judging.verdicts import FAIL, UNDECIDED

#: About twenty slips are tried, so fewer than 1 % of the claims that are just wrong get one.
MAX_CHANCE = 5e-4
#: A slip that does not make every row match must bring each this many times nearer.
NEARER = 100
#: The number of slips that are named if several fit.
MOST_NAMED = 2
#: Values that agree to this many digits are one piece of evidence, as degenerate levels are.
DISTINCT_DIGITS = 8

#: Triples of a column of ours, what the paper may give in its place, and the words for that.
MEANINGS = [
    ("energy_normalized", "energy", "E in place of E/a"),
    ("energy", "energy_normalized", "E/a in place of E"),
    ("energy", "energy^2", "E² in place of E"),
    ("energy_normalized", "energy_normalized^2", "(E/a)² in place of E/a"),
]


class Relabelling(NamedTuple):
    """A label that the paper defines differently: its value is `sign` times ours, plus `step`."""

    #: The columns that it changes.
    names: tuple[str, ...]
    sign: int
    step: int
    #: Completes the sentence "Every row matches if …".
    words: str


CONVENTIONS = [
    Relabelling(("s",), -1, 0, "the paper means the other spin"),
    Relabelling(("flux",), -1, 0, "the flux is reversed"),
]
MIRRORINGS = [
    Relabelling(("j",), -1, 0, "the paper's j has the other sign"),
    Relabelling(("j", "s"), -1, 0, "the paper's j and s both have the other sign"),
]


def _counted_differently(name: str) -> list[Relabelling]:
    return [
        Relabelling((name,), 1, 1, f"the paper's {name} is ours plus one"),
        Relabelling((name,), 1, -1, f"the paper's {name} is ours minus one"),
    ]


class Trial(NamedTuple):
    """The comparisons that follow if the paper has made one slip. NaN is a row not tried."""

    #: Completes the sentence "Every row matches if …".
    words: str
    #: In each row, the distance that is left between the two values, and how much is allowed.
    miss: Array
    tolerance: Array
    #: Whether a constant was fitted to the rows, which then uses up one of them.
    is_fitted: bool = False


class SlipFinder:
    """Tries each slip on the comparisons of one claim.

    Args:
        claim: The claim, with its `quantity` filled in.
        pairs: Our row for each comparison.
        outcome: The values and the verdict of each, from `compare`.
        frame: All our rows, among which a relabelled one is sought.
        results: Evaluates expressions in those rows, and knows which columns are labels.

    Attributes:
        claimed, allowed: The paper's value and its precision, in each row that has a verdict.
        ours, error: Our value and its error there. The value is NaN if we have no such level.
        fails: Which of those rows fail.
    """

    def __init__(
        self,
        claim: Mapping[str, Any],
        pairs: pd.DataFrame,
        outcome: pd.DataFrame,
        frame: pd.DataFrame,
        results: Results,
    ) -> None:
        judged = outcome["verdict"] != UNDECIDED
        self.claim, self.results, self.pairs = claim, results, pairs[judged]
        self.frame = frame[frame[REASON] == ""].reset_index(drop=True)
        self._varying_labels = [name for name in results.labels if frame[name].nunique() > 1]
        self.fails = (outcome["verdict"] == FAIL)[judged].to_numpy()
        columns = outcome.loc[judged, ["claimed", "allowed", "computed", "error"]]
        self.claimed, self.allowed, self.ours, self.error = columns.to_numpy(float).T

    def explain(self) -> str:
        """Return a sentence that names the slips which fit, or "" if none does."""
        # Each group is tried only if the simpler ones before it explain nothing.
        groups: list[Callable[[], Iterator[Trial]]] = [
            self._other_quantities,
            self._other_labels_or_constants,
            self._other_angular_labels,
        ]
        # The sentence on the first slip that only brings the rows nearer.
        nearer = ""
        for group in groups:
            # For each slip that makes the rows match, whether it could be tried on all of them.
            fitting: dict[str, bool] = {}
            for trial in group():
                tried = ~np.isnan(trial.miss)
                if not self._is_evidence(trial, tried):
                    continue
                matches = trial.miss <= trial.tolerance
                is_nearer = NEARER * trial.miss <= np.abs(self.ours - self.claimed)
                if matches[tried].all():
                    fitting[trial.words] = fitting.get(trial.words, False) or bool(tried.all())
                elif not (nearer or trial.is_fitted) and (matches | is_nearer)[tried].all():
                    rows = _rows_phrase(bool(tried.all()))
                    nearer = f"{rows} comes at least {NEARER} times nearer if {trial.words}."
            if fitting:
                named = list(fitting)[:MOST_NAMED]
                rows = _rows_phrase(all(fitting[words] for words in named))
                return f"{rows} matches if {', or if '.join(named)}."
            if nearer:
                break
        return nearer

    def _is_evidence(self, trial: Trial, tried: Array) -> bool:
        """Tell whether a slip was tried on most rows, and chance is unlikely to come as near."""
        rows = tried & self.fails
        # The neighbours of the rows at the edge of a table are missing, and cannot be tried.
        if 2 * tried.sum() <= len(tried) or not rows.any():
            return False
        # The distance d is capped at the paper's value, since anything small would match 0.000.
        distance = np.fmin(np.abs(self.ours - self.claimed), np.abs(self.claimed))[rows]
        chances = np.fmin(2 * np.maximum(trial.miss, trial.tolerance)[rows] / distance, 1)
        for values in (self.claimed[rows], self.ours[rows]):
            chances[_is_repeat(values)] = 1
        # A fitted constant can meet any one row, so the best one is no evidence.
        chances = np.sort(chances)[1:] if trial.is_fitted else chances
        return bool(np.prod(chances) <= MAX_CHANCE)

    def _trial(self, words: str, quantity: str, rows: pd.DataFrame) -> Trial:
        """Hold the claimed values against another quantity, or against other rows of ours."""
        ours = self.results.evaluate(quantity, rows)[-1]
        is_tried = np.isfinite(ours.radius)
        miss = np.where(is_tried, np.abs(ours.value - self.claimed), np.nan)
        is_other_quantity = rows is self.pairs
        if is_other_quantity:
            # A row in which the other quantity has no value speaks against it.
            miss = np.where(np.isnan(self.ours), np.nan, np.nan_to_num(miss, nan=np.inf))
        # `rows` may lack the error of a column that only the slip uses, so our value's is a floor.
        error = np.fmax(np.where(is_tried, ours.radius, 0), self.error)
        return Trial(words, miss, self.allowed + error)

    def _other_quantities(self) -> Iterator[Trial]:
        """Try each of `MEANINGS`, the square, the square root and the other sign."""
        quantity = self.claim["quantity"]
        others = [
            (re.sub(rf"\b{name}\b", f"({meant})", quantity), words)
            for name, meant, words in MEANINGS
            if name in names_in(quantity) and names_in(meant) <= {*self.pairs.columns}
        ]
        if not any(text == f"({quantity}^2)" for text, _ in others):
            others.append((f"({quantity})^2", "the square"))
        others += [(f"sqrt({quantity})", "the square root"), (f"-({quantity})", "the other sign")]
        for text, words in others:
            yield self._trial(f"the paper gives {words}", text, self.pairs)

    def _other_labels_or_constants(self) -> Iterator[Trial]:
        """Try relabellings and constants, the likeliest first, as only `MOST_NAMED` are named."""
        has_our_symbols = not self.results.kind.is_typed_equation
        yield from self._relabelled(CONVENTIONS if has_our_symbols else [])
        yield from self._fitted_constants()
        yield from self._relabelled(_counted_differently("n"))
        if has_our_symbols:
            yield from self._other_branch()
            yield from self._relabelled(MIRRORINGS)

    def _other_angular_labels(self) -> Iterator[Trial]:
        """Try j off by one, or else each whole-number input of a typed equation.

        A wrong zero-point energy can look like these, so they come after the constants.
        """
        if not self.results.kind.is_typed_equation:
            yield from self._relabelled(_counted_differently("j"))
            return
        for name in self._varying_numbers():
            if name != "n" and (self.pairs[name] == self.pairs[name].round()).all():
                reversal = Relabelling((name,), -1, 0, f"the paper's {name} has the other sign")
                yield from self._relabelled([reversal, *_counted_differently(name)])

    def _relabelled(self, relabellings: list[Relabelling]) -> Iterator[Trial]:
        """Try each relabelling whose columns our table has, on our other rows and on a formula."""
        for names, sign, step, words in relabellings:
            if not all(
                x in self.results.labels and self.pairs[x].dtype.kind in "if" for x in names
            ):
                continue
            ours = {name: sign * (self.pairs[name] - step) for name in names}
            yield self._trial(words, self.claim["quantity"], self._our_rows(ours))
            if self.claim["formula"]:
                # A formula can be taken at the paper's label, which needs no other row of ours.
                theirs = self.pairs.assign(**{x: sign * self.pairs[x] + step for x in names})
                formula = self.results.evaluate(self.claim["formula"], theirs)[-1]
                slack = formula.radius + (self.claim["within"] or 0) * np.abs(formula.value)
                miss = np.where(np.isfinite(slack), np.abs(self.ours - formula.value), np.inf)
                miss[np.isnan(self.ours)] = np.nan
                yield Trial(words, miss, self.error + np.nan_to_num(slack, posinf=0))

    def _other_branch(self) -> Iterator[Trial]:
        """Try the level with the other sign of the energy, and its negative."""
        if "branch" in self.results.labels:
            other = self.pairs["branch"].map({"positive": "negative", "negative": "positive"})
            rows, quantity = self._our_rows({"branch": other}), self.claim["quantity"]
            words = "the paper means the other branch"
            yield self._trial(words, quantity, rows)
            yield self._trial(f"{words}, without its sign", f"-({quantity})", rows)

    def _our_rows(self, changed: Mapping[str, pd.Series]) -> pd.DataFrame:
        """Return our row for each pair with some labels changed, or NaN where we have none."""
        keys = list(dict.fromkeys([*self._varying_labels, *changed]))
        pair, row = join(self.pairs.assign(**changed), self.frame, keys)
        first = np.unique(pair, return_index=True)[1]
        return self.frame.reindex(row[first])

    def _varying_numbers(self) -> list[str]:
        """Return the numeric inputs that differ between the rows of the claim."""
        numbers = [x for x in self.results.labels if self.pairs[x].dtype.kind in "if"]
        return [name for name in numbers if self.pairs[name].nunique() > 1]

    def _fitted_constants(self) -> Iterator[Trial]:
        """Try a constant factor, and an offset in the value or in the square of an energy."""
        difference, tolerance = self.claimed - self.ours, self.allowed + self.error
        quantity, kind = self.claim["quantity"].strip(), self.results.kind
        is_energy = kind.has_levels and quantity in (kind.main, "energy_normalized")
        symbol = quantity if kind.is_typed_equation else "E"
        # An offset in proportion to one input is a wrong zero-point term, or a wrong spacing.
        for name in ["", *self._varying_numbers()]:
            basis = self.pairs[name].to_numpy(float) if name else np.ones(len(self.ours))
            yield self._fit(difference, tolerance, basis, partial(_offset_words, "value", name))
            if is_energy and not (self.claimed * self.ours < 0).any():
                # The difference of two squares is that of the values, times their sum.
                scaled = basis / (self.claimed + self.ours)
                words = partial(_offset_words, f"{symbol}²", name)
                yield self._fit(difference, tolerance, scaled, words)
        yield self._fit(difference, tolerance, self.ours, _factor_words)

    def _fit(
        self, difference: Array, tolerance: Array, basis: Array, words: Callable[[float], str]
    ) -> Trial:
        """Fit difference = c · basis, with the c of fewest digits that every row allows.

        The arrays have a value for each row. `words` describes the slip, given c.
        """
        usable = np.isfinite(difference * tolerance * basis) & (basis != 0)
        # The two ends of the range of c that each row allows, and then the range that all share.
        ends = (difference[usable] + np.array([[-1], [1]]) * tolerance[usable]) / basis[usable]
        low, high = ends.min(axis=0).max(initial=-np.inf), ends.max(axis=0).min(initial=np.inf)
        if not (usable.any() and low <= high):
            return Trial("", np.full(len(basis), np.nan), tolerance)
        roundings = (float(f"{(low + high) / 2:.{digits}g}") for digits in range(1, 18))
        constant = next(x for x in roundings if low <= x <= high)
        miss = np.abs(difference - constant * np.nan_to_num(basis))
        return Trial(words(constant), miss, tolerance, is_fitted=True)


def _factor_words(excess: float) -> str:
    return f"the paper's value is ours times {1 + excess:.10g}"


def _offset_words(subject: str, name: str, offset: float) -> str:
    """Word an offset in the `subject`, which is constant or in proportion to the input `name`."""
    term = f"{abs(offset):.10g}*{name}".removeprefix("1*") if name else f"{abs(offset):.10g}"
    return f"the paper's {subject} is ours {'plus' if offset > 0 else 'minus'} {term}"


def _rows_phrase(are_all_tried: bool) -> str:
    return "Every row" if are_all_tried else "Every row that our table lets us try"


def _is_repeat(values: Array) -> Array:
    """Tell which values have already occurred, to `DISTINCT_DIGITS` digits."""
    order = np.argsort(values, kind="stable")
    ordered = values[order]
    repeats = np.zeros(len(values), bool)
    repeats[order[1:]] = np.isclose(ordered[1:], ordered[:-1], 10.0**-DISTINCT_DIGITS, 0)
    return repeats
