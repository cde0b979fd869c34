"""Give each pair of a claim and a row its verdict. A `fail` must survive every error.

`pairs`, from `pairing.py`, has our row for each comparison. The `outcome` has the same rows, with
the columns that `compare` describes. A first verdict comes from the claim's digits, formula or
statement. Further rules then overwrite it where a value is unknown or a level does not exist.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from vortex_spectra.arrays import Array
from vortex_spectra.errors import InputError
from vortex_spectra.functions.language import COMPARISONS, Operation
from vortex_spectra.io.printed_table import Entry
from vortex_spectra.judging.intervals import EPSILON, Interval
from vortex_spectra.judging.pairing import ABSENT, CASE, ENTRY, group_numbers
from vortex_spectra.judging.results import REASON, Results, error_column, label_texts, parse
from vortex_spectra.judging.verdicts import FAIL, MATCH, UNDECIDED, of_number

#: Agreement means nothing once the errors reach this fraction of the values, unless both are zero.
LARGEST_USEFUL_ERROR = 0.1
NO_SUCH_LEVEL = "This level does not exist."
TOO_SHALLOW = (
    "No such level lies more than 1e-6 below the continuum, and we seek no shallower one. A "
    "distant wall would show it."
)


def compare(
    claim: Mapping[str, Any], entries: Sequence[Entry], pairs: pd.DataFrame, results: Results
) -> pd.DataFrame:
    """Return the outcome of each pair.

    Args:
        claim: A `Claim` as plain data, with its `quantity` filled in.
        entries: The numbers that it prints, if any.
        pairs: Our row for each comparison.
        results: The table behind the pairs.

    Returns:
        The paper's value as text (`printed`) and as a number (`claimed`), ours (`computed`) with
        its `error`, their difference (`residual`), how much of it the paper's precision has
        `allowed`, the `verdict`, and a `note`.
    """
    within = claim["within"] or 0.0
    if claim["statement"]:
        outcome = _of_statement(claim["statement"], pairs, results)
    else:
        ours = results.evaluate(claim["quantity"], pairs)[-1]
        if claim["formula"]:
            outcome = _of_formula(ours, results.evaluate(claim["formula"], pairs)[-1], within)
        else:
            outcome = _of_digits(ours, [entries[i] for i in pairs[ENTRY]], within)
        _undecide(outcome, np.isinf(ours.radius), "The quantity has a pole within our error.")
        _undecide(outcome, np.isnan(ours.low), "The quantity is not defined here.")
    _undecide_unknown_columns(outcome, pairs)
    _judge_absent_levels(outcome, pairs)
    _spare_levels_not_sought(outcome, pairs, claim, results)
    has_reason = pairs[REASON] != ""
    _undecide(outcome, has_reason, pairs[REASON])
    outcome.loc[has_reason | pairs[ABSENT], ["computed", "error"]] = np.nan
    return outcome.assign(residual=outcome["computed"] - outcome["claimed"])


def _undecide(outcome: pd.DataFrame, rows: Any, note: Any) -> None:
    """Make the rows of a boolean mask undecided, with one note or a note for each row."""
    outcome["verdict"] = np.where(rows, UNDECIDED, outcome["verdict"])
    outcome["note"] = np.where(rows, note, outcome["note"])


def _error_of(result: Interval) -> Array:
    """Return the radius of a result, with the rounding of the result itself."""
    return np.asarray(result.radius + EPSILON * np.abs(result.value))


def _of_digits(ours: Interval, entries: list[Entry], within: float) -> pd.DataFrame:
    """Hold our values against printed numbers, with the further relative tolerance `within`."""
    numbers = [entry.number for entry in entries]
    # A parameter is exact as it was typed, and `of_number` takes it so.
    errors = np.where(ours.radius == 0, 0.0, _error_of(ours))
    verdicts = np.array(
        [of_number(*x, within) for x in zip(numbers, ours.value.tolist(), errors, strict=True)]
    )
    notes = [
        f"Our error of {error:.1e} cannot decide the last printed digit." if is_open else ""
        for error, is_open in zip(errors, verdicts == UNDECIDED, strict=True)
    ]
    claimed = np.array([float(number.value) for number in numbers])
    allowed = np.array([float(number.uncertainty) for number in numbers]) + within * np.abs(claimed)
    columns = {"printed": [number.text for number in numbers], "claimed": claimed}
    columns |= {"computed": ours.value, "error": errors, "allowed": allowed}
    return pd.DataFrame(columns).assign(verdict=verdicts, note=notes)


def _of_formula(ours: Interval, theirs: Interval, within: float) -> pd.DataFrame:
    """Hold our values against those of the paper's formula. They match if the bounds overlap."""
    error, rounding = _error_of(ours), _error_of(theirs)
    slack = within * np.abs(theirs.value)
    gap = np.maximum(ours.low - theirs.high, theirs.low - ours.high)
    size = np.maximum(np.abs(ours.value), np.abs(theirs.value))
    is_met = gap <= slack + 2 * EPSILON * size
    both_zero = ours.has_zero & theirs.has_zero
    is_vague = (error + rounding > LARGEST_USEFUL_ERROR * size) & ~both_zero
    is_unbounded = np.isinf(theirs.radius)
    claimed = np.where(is_unbounded, np.nan, theirs.value)
    columns = {"printed": list(map(str, claimed.tolist())), "claimed": claimed}
    columns |= {"computed": ours.value, "error": error, "allowed": rounding + slack}
    outcome = pd.DataFrame(columns).assign(
        verdict=np.where(is_met, MATCH, FAIL),
        note=np.where(np.isnan(theirs.low), "The formula has no real value here.", ""),
    )
    _undecide(outcome, is_met & is_vague, "The errors are too large for a comparison.")
    _undecide(outcome, is_unbounded, "The formula overflows, or divides by zero. Give its limit.")
    return outcome


def _of_statement(text: str, pairs: pd.DataFrame, results: Results) -> pd.DataFrame:
    """Judge a condition such as `energy > mass`, which may join several comparisons.

    The column `computed` is the left side less the right, in the comparison nearest to a tie.
    """
    steps = results.evaluate(text, pairs)
    sides = [[steps[i] for i in pair] for pair in _compared_steps(text, results.labels)]
    margins = np.array([left.value - right.value for left, right in sides])
    errors = np.array([_error_of(left) + _error_of(right) for left, right in sides])
    nearest = np.nan_to_num(np.abs(margins), nan=-1).argmin(axis=0), np.arange(len(pairs))
    columns = {"printed": text, "claimed": 0.0, "computed": margins[nearest]}
    columns |= {"error": errors[nearest], "allowed": 0.0}
    holds = steps[-1]
    outcome = pd.DataFrame(columns).assign(verdict=np.where(holds.low > 0, MATCH, FAIL), note="")
    is_open = ~(holds.low > 0) & ~(holds.high <= 0)
    _undecide(outcome, is_open, "The two sides are equal within our error.")
    has_no_value = is_open & ~np.isfinite(errors).all(axis=0)
    _undecide(outcome, has_no_value, "A side of the statement has no finite real value here.")
    return outcome


def _compared_steps(statement: str, inputs: list[str]) -> list[Sequence[int]]:
    """Return the indices of the two steps that each comparison in a statement compares.

    A comparison that involves only `inputs`, such as n < 1, merely selects rows. It is left out if
    another comparison involves a result.
    """
    depends_on_result: list[bool] = []
    of_results: list[Sequence[int]] = []
    of_inputs: list[Sequence[int]] = []
    for action, arguments in parse(statement).steps:
        is_result = isinstance(action, str) and action not in (*inputs, "pi", "π")
        depends_on_result.append(is_result or any(depends_on_result[i] for i in arguments))
        if isinstance(action, Operation) and action in COMPARISONS.values():
            (of_results if depends_on_result[-1] else of_inputs).append(arguments)
    return of_results or of_inputs


def _undecide_unknown_columns(outcome: pd.DataFrame, pairs: pd.DataFrame) -> None:
    """Leave a row undecided if a column in the claim's formulas has no value, or no error."""
    for name in (name for name in pairs.columns if error_column(name) in pairs):
        has_no_error = pairs[error_column(name)].isna()
        remedy = f"Write it as a formula of our columns, or add the column {name}_error."
        _undecide(outcome, has_no_error, f"The table gives no error for {name} as it is. {remedy}")
        outcome.loc[has_no_error, "error"] = np.nan
        has_no_value = ~np.isfinite(pairs[name].to_numpy(float))
        _undecide(outcome, has_no_value, f"We have no finite value of {name} here.")


def _judge_absent_levels(outcome: pd.DataFrame, pairs: pd.DataFrame) -> None:
    """Fail a claim on a level that we did not find, unless the level may be too shallow to find.

    Pairing has put an absent level's energy at the continuum's `edge`, if there is one. A claim
    that did not fail against that energy is left undecided.
    """
    is_absent = pairs[ABSENT].to_numpy()
    may_be_shallow = pairs["edge"].notna().to_numpy() if "edge" in pairs else False
    is_open = is_absent & may_be_shallow & (outcome["verdict"] != FAIL)
    outcome.loc[is_absent, ["verdict", "note"]] = FAIL, NO_SUCH_LEVEL
    _undecide(outcome, is_open, TOO_SHALLOW)


def _spare_levels_not_sought(
    outcome: pd.DataFrame, pairs: pd.DataFrame, claim: Mapping[str, Any], results: Results
) -> None:
    """Leave an absent level undecided if the claim puts it where we did not search.

    The key `between` of a typed equation restricts the search to a range of eigenvalues.
    """
    if not (results.equation and results.equation.between and pairs[ABSENT].any()):
        return
    # YAML writes infinity as .inf.
    texts = [text.replace(".inf", "inf") for text in results.equation.between]
    low, high = (results.evaluate(text, pairs)[-1].value for text in texts)
    claimed, allowed = outcome["claimed"], outcome["allowed"]
    is_inside = (claimed - allowed > low) & (claimed + allowed < high)
    is_inside &= (claim["quantity"] or "").strip() == results.kind.main
    note = "No such level lies between {} and {}, and we sought none elsewhere.".format(*texts)
    _undecide(outcome, pairs[ABSENT] & ~is_inside, note)


def _level_groups(pairs: pd.DataFrame, results: Results) -> Array:
    """Number the pairs so that levels of one case with the same n, for one entry, share a number.

    If the table has gained or lost rows and has no column `case`, each pair gets its own number.
    """
    if "n" in pairs and (results.is_whole or "case" in pairs):
        return group_numbers(pairs, [ENTRY, CASE, "n"])
    return np.arange(len(pairs))


def spare_other_roots(outcome: pd.DataFrame, pairs: pd.DataFrame, results: Results) -> None:
    """Where several levels of a case have one n, a claim that meets one does not fail the rest."""
    level = _level_groups(pairs, results)
    is_met = np.bincount(level, outcome["verdict"] == MATCH)[level] > 0
    note = "Another level with the same n matches, and the claim does not speak of this one."
    _undecide(outcome, is_met & (outcome["verdict"] == FAIL), note)


def one_row_per_entry(
    outcome: pd.DataFrame, pairs: pd.DataFrame, entries: Sequence[Entry], results: Results
) -> Array:
    """Return the position of the one pair that each entry of a printed table stands for.

    An entry may fit several rows if they have one value, as degenerate levels do. If it fits
    several levels of one case that share their n, it stands for the nearest.

    Raises:
        InputError: An entry fits rows with different values. It names the input that is missing.
    """
    entry = pairs[ENTRY].to_numpy()
    ranking = pd.DataFrame({"entry": entry, "miss": outcome["residual"].abs()})
    ranked = ranking.sort_values(["entry", "miss"], kind="stable").index.to_numpy()
    ranked = ranked[~pd.Series(_level_groups(pairs, results)[ranked]).duplicated()]
    # The rows of an entry differ if their error bars share no value, or only some have a value.
    errors = outcome["error"].fillna(0)
    bounds = pd.DataFrame(
        {"low": outcome["computed"] - errors, "high": outcome["computed"] + errors}
    )
    by_entry = bounds.iloc[ranked].groupby(entry[ranked])
    differ = by_entry["low"].max() > by_entry["high"].min()
    differ |= (by_entry["low"].count() > 0) & (by_entry["low"].count() < by_entry.size())
    if differ.any():
        first = differ.index[differ][0]
        raise _ambiguity(entries[first], pairs[entry == first], results)
    kept = np.sort(ranked)
    return np.asarray(kept[np.unique(entry[kept], return_index=True)[1]])


def _ambiguity(entry: Entry, rows: pd.DataFrame, results: Results) -> InputError:
    """Word the refusal of an entry that fits all these rows, with the inputs that it lacks."""
    missing = [name for name in results.labels if rows[name].nunique(dropna=False) > 1]
    opening = f"The entry {entry.number.text} in line {entry.line} fits {len(rows)} different rows"
    if not missing:
        return InputError(f"{opening} of ours, and no column of our table tells them apart.")
    example = label_texts(rows[:1], missing)[0].replace(" =", ":")
    return InputError(
        f"{opening} of ours, as it does not state {' or '.join(missing)}. Give that in the table, "
        f"or in the claim, as in rows: {{{example}}}."
    )
