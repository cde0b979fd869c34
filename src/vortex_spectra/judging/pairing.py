"""Pair each row that a claim names, and each number that it prints, with our rows.

A *request* is one combination of the values in the claim's `rows` with one entry of its printed
table. A *case* is one problem that was solved, whose rows differ only in n or in the angle. No
request is dropped: one that finds no row of ours gets a row that says why. n counts the levels of a
case from 0, and the *edge* is the energy at which its continuum starts.
"""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from vortex_spectra.arrays import Array
from vortex_spectra.errors import InputError
from vortex_spectra.functions.formula import number_from
from vortex_spectra.inputs.checks import brief
from vortex_spectra.inputs.limits import MAX_STUDY_ROWS
from vortex_spectra.io.printed_number import parse_printed
from vortex_spectra.io.printed_table import Entry
from vortex_spectra.judging.results import REASON, Results, error_column, label_texts
from vortex_spectra.solvers.energies import EDGE_MARGIN
from vortex_spectra.studies.notices import UNBOUND

#: The columns that pairing adds: the index of the printed entry, the index of the case, and
#: whether the level is known not to exist. No formula can name them.
ENTRY, CASE, ABSENT = "the entry", "the case", "is absent"
#: A typed input selects the rows whose value agrees with it to this, relatively.
SAME_INPUT = 1e-9
NO_SUCH_ROW = "Our table has no such row."

#: Temporary columns: the index of our row, and of the request.
_ROW, _REQUEST = "the row", "the request"


def requests_of(
    rows: Mapping[str, list[Any]], entries: Sequence[Entry], results: Results
) -> pd.DataFrame:
    """Return the requests of a claim, with a column for each input that it names, and `ENTRY`."""
    requests = pd.DataFrame({ENTRY: np.arange(len(entries) or 1)})
    for name in entries[0].inputs if entries else ():
        column = results.symbols.column(name)
        texts = [entry.inputs[name] for entry in entries]
        requests[column] = _typed_values(texts, column, results, [x.line for x in entries])
    for name, typed in rows.items():
        column = results.symbols.column(name)
        values = _typed_values(typed, column, results).drop_duplicates()
        if column in requests:
            # The claim's `rows` choose among the rows of its printed table too.
            entry_codes, chosen_codes = _codes(requests[column], values)
            requests = requests[np.isin(entry_codes, chosen_codes)]
        else:
            _require_few(len(requests) * len(values))
            requests = requests.merge(values.to_frame(column), how="cross")
        if requests.empty:
            raise InputError(f"It selects no row, as its printed table has no such {name}.")
    return requests.reset_index(drop=True)


def _typed_values(
    typed: Sequence[Any], column: str, results: Results, lines: Sequence[int] = ()
) -> pd.Series:
    """Convert what a user has typed for a column to numbers, or to our spelling of its words.

    `lines` has the line of each value if they come from a printed table, for a message.
    """
    if column in results.rows and results.rows[column].dtype.kind not in "iuf":
        ours = results.rows[column].dropna().unique()
        spellings = {str(x).lower(): x for x in ours} | {str(x): x for x in ours}
        values = [spellings.get(str(x), spellings.get(str(x).lower(), x)) for x in typed]
        return pd.Series(values, dtype=object)
    numbers = {text: _typed_number(text) for text in set(typed)}
    if column == "s":
        numbers |= {"+": 1, "-": -1}
    for i, text in enumerate(typed):
        if math.isnan(numbers[text]):
            place = f"Line {lines[i]} of its printed table" if lines else "Its key rows"
            raise InputError(f"{place} has {brief(text)} for {column}, which is not a number.")
    return pd.Series([numbers[text] for text in typed], dtype=float)


def _typed_number(typed: Any) -> float:
    """Return the value of a number, of printed digits or of a text like sqrt(2), or else NaN."""
    if not isinstance(typed, str):
        return float(typed)
    printed = parse_printed(typed)
    if printed is not None:
        return float(printed.value)
    with suppress(ValueError):
        return number_from(typed)
    return math.nan


def _require_few(count: int) -> None:
    if count > MAX_STUDY_ROWS:
        raise InputError(f"It names more rows than the limit of {MAX_STUDY_ROWS:,}.")


def _codes(first: pd.Series, second: pd.Series) -> list[Array]:
    """Encode two columns as integers, so that values which agree to `SAME_INPUT` share a code."""
    if first.dtype.kind in "iuf" and second.dtype.kind in "iuf":
        distinct, index = np.unique(np.concatenate([first, second]), return_inverse=True)
        is_new = ~np.isclose(distinct[1:], distinct[:-1], rtol=SAME_INPUT, atol=0)
        codes = np.append(0, np.cumsum(is_new))[index]
    else:
        codes = pd.factorize(np.concatenate([x.to_numpy(object) for x in (first, second)]))[0]
    return np.split(codes, [len(first)])


def join(left: pd.DataFrame, right: pd.DataFrame, keys: Sequence[str]) -> tuple[Array, Array]:
    """Make a left join on the columns `keys`, whose numbers need agree only to `SAME_INPUT`.

    Returns:
        For each pair of rows, its position in `left` and that in `right`, in the order of `left`.
        A row of `left` that has no partner is paired with -1.
    """
    # One integer for each combination of the keys, over the rows of both tables.
    combined = np.zeros(len(left) + len(right), int)
    for key in keys:
        # The code of a missing text is -1.
        codes = np.concatenate(_codes(left[key], right[key])) + 1
        combined = pd.factorize(combined * (codes.max(initial=0) + 1) + codes)[0]
    wanted, available = np.split(combined, [len(left)])
    order = np.argsort(available, kind="stable")
    start, stop = (np.searchsorted(available[order], wanted, side) for side in ("left", "right"))
    counts = np.maximum(stop - start, 1)
    _require_few(int(counts.sum()))
    left_rows = np.repeat(np.arange(len(left)), counts)
    # 0, 1, … among the partners of one row of `left`.
    rank = np.arange(len(left_rows)) - np.repeat(np.cumsum(counts) - counts, counts)
    sorted_positions = np.where((stop > start)[left_rows], start[left_rows] + rank, -1)
    return left_rows, np.append(order, -1)[sorted_positions]


def group_numbers(frame: pd.DataFrame, keys: Sequence[str]) -> Array:
    """Number the distinct combinations of some columns from 0, in the order of the rows."""
    if not keys:
        return np.zeros(len(frame), int)
    return frame.groupby(list(keys), sort=False, dropna=False).ngroup().to_numpy()


def pair(
    requests: pd.DataFrame, frame: pd.DataFrame, results: Results, is_printed: bool, is_table: bool
) -> pd.DataFrame:
    """Return a row for each comparison, with the columns of `frame`, `ENTRY`, `CASE` and `ABSENT`.

    A request is first matched with cases, and then with rows within each case.

    Args:
        requests: From `requests_of`.
        frame: Our rows, from `Results.frame`.
        results: The table behind the frame.
        is_printed: Whether the claim has printed numbers, and not a formula or a statement.
        is_table: Whether those numbers come from a file. A request whose case was not solved then
            stays one row. Otherwise it gets a row for each combination of the labels it leaves out.
    """
    keys = [name for name in requests.columns if name != ENTRY]
    # The column in which the rows of one case differ.
    variable = next((name for name in ("n", "angle") if name in results.labels), "")
    case_keys = [name for name in dict.fromkeys([*results.labels, *keys]) if name != variable]
    frame = frame.assign(**{CASE: group_numbers(frame, case_keys), _ROW: np.arange(len(frame))})
    first_rows = frame.drop_duplicates(CASE)

    request_index, case_index = join(requests, first_rows, [x for x in keys if x != variable])
    requests = requests.iloc[request_index].assign(**{_REQUEST: request_index, CASE: case_index})
    with_case, without_case = requests[case_index >= 0], requests[case_index < 0]

    request_index, row_index = join(with_case, frame, [CASE, *(x for x in keys if x == variable)])
    with_case = with_case.iloc[request_index]
    if variable == "n" and "n" not in keys:
        # A case without a bound level counts as lacking n = 0 if a number is printed for it, or if
        # none of the claim's cases has a level.
        is_unbound = frame[REASON].to_numpy()[row_index] == UNBOUND
        row_index = np.where(is_unbound & (is_printed or is_unbound.all()), -1, row_index)
        with_case = with_case.assign(n=0)
    with_row, without_row = with_case[row_index >= 0], with_case[row_index < 0]

    matched = _joined(frame.iloc[row_index[row_index >= 0]], with_row, [])
    parts = [matched]
    if len(without_row):
        rows = _joined(first_rows.iloc[without_row[CASE]], without_row, [variable])
        parts.append(_explain_missing_rows(rows, frame, results, variable))
    if len(without_case):
        template = frame.iloc[:0] if is_table else (matched if len(matched) else frame)
        parts.append(_missing_cases(without_case, template, frame, results, keys))

    pairs = pd.concat([part for part in parts if len(part)], ignore_index=True)
    pairs = pairs.reindex(columns=[*frame.columns, ENTRY, _REQUEST, ABSENT])
    pairs.loc[pairs[REASON] == UNBOUND, REASON] += " If the paper claims one, name its n in rows."
    # Printed numbers keep the order of the paper, and all else that of our table.
    order = [_REQUEST, _ROW] if is_table else [CASE, _REQUEST, _ROW]
    pairs = pairs.sort_values(order, kind="stable", ignore_index=True)
    if variable == "n" and (pairs["n"] == pairs["n"].round()).all():
        pairs["n"] = pairs["n"].astype(int)
    return pairs.drop(columns=[_ROW, _REQUEST]).astype({ABSENT: bool})


def _joined(rows: pd.DataFrame, requests: pd.DataFrame, overridden: list[str]) -> pd.DataFrame:
    """Put each of our rows beside its request, from which it takes the columns `overridden`."""
    columns = {name: requests[name].to_numpy() for name in (ENTRY, _REQUEST, *overridden)}
    return rows.assign(**columns, **{ABSENT: False}).reset_index(drop=True)


def _missing_cases(
    requests: pd.DataFrame,
    template: pd.DataFrame,
    frame: pd.DataFrame,
    results: Results,
    keys: list[str],
) -> pd.DataFrame:
    """Return rows for requests whose case we have not solved, each with the remedy as its reason.

    Args:
        requests: Those requests.
        template: Each request gets a row for each combination of the other labels in these rows.
        frame: All our rows.
        results: The table behind the frame.
        keys: The inputs that the requests state.
    """
    other_labels = [name for name in results.labels if name not in keys]
    rows = requests.drop(columns=CASE)
    if other_labels and len(template):
        combinations = template[other_labels].drop_duplicates()
        _require_few(len(rows) * len(combinations))
        rows = rows.merge(combinations, how="cross")
    remedies = np.full(len(rows), "Add these inputs to the scan or the study.", object)
    for name in (name for name in reversed(keys) if name not in ("n", "angle")):
        asked_codes, our_codes = _codes(rows[name], frame[name])
        is_new = ~np.isin(asked_codes, our_codes)
        remedies[is_new] = "Add " + label_texts(rows[is_new], [name]) + " to the scan or the study."
    return rows.assign(**{REASON: f"{NO_SUCH_ROW} " + remedies}).assign(**{ABSENT: False})


def _explain_missing_rows(
    rows: pd.DataFrame, frame: pd.DataFrame, results: Results, variable: str
) -> pd.DataFrame:
    """Return rows without results for requests whose case lacks their n or their angle.

    Each is `ABSENT` if its level does not exist, and else has the remedy as its `REASON`.

    Args:
        rows: For each such request, the first row of its case, with the n or angle as asked.
        frame: All our rows, with `CASE`.
        results: The table behind the frame.
        variable: "n" or "angle".
    """
    for name in rows.columns:
        if results.kind.is_result(name) and name != "edge":
            rows[name] = np.nan
    reasons = rows[REASON].to_numpy(object)
    if variable == "angle":
        remedies = "Add " + label_texts(rows, ["angle"]) + " to the angles."
        return rows.assign(**{REASON: np.where(reasons, reasons, f"{NO_SUCH_ROW} " + remedies)})
    n = rows["n"].to_numpy()
    counts = [f"Ask for at least {int(x) + 1} levels." for x in n.tolist()]
    remedies = f"{NO_SUCH_ROW} " + np.array(counts, object)
    if not results.is_whole:
        remedies += " If the level may not exist, judge the whole table as we made it."
    is_solved = np.isin(reasons, ("", UNBOUND))
    rows[REASON] = np.where(is_solved, remedies, reasons)
    return _as_absent(rows, is_solved & _is_absent(rows, frame, results))


def _is_absent(rows: pd.DataFrame, frame: pd.DataFrame, results: Results) -> Array:
    """Tell for each level that a solved case lacks whether it was sought, and so does not exist."""
    n = rows["n"].to_numpy()
    is_impossible_n = (n < 0) | (n != np.rint(n))
    # A column that the user has added may split a case, whose rows then cannot be counted.
    solved = group_numbers(frame, [*results.parameters, *frame.filter(["case"]).columns])
    if not (results.coverage and results.is_whole) or solved.max() != frame[CASE].max():
        return np.asarray(is_impossible_n)
    if results.equation:
        # Every n below `levels` was sought, and a complete case is known to have no more.
        complete = pd.DataFrame(results.equation.complete_cases)
        is_complete = join(rows, complete, list(complete.columns))[1] >= 0
        return np.asarray(is_impossible_n | is_complete | (n < (results.coverage.levels or 0)))
    by_case = frame.groupby(CASE)["n"].agg(["count", "min"]).loc[rows[CASE]]
    # A case with fewer levels than were asked for has no more.
    has_all = by_case["count"].to_numpy() < (results.coverage.levels or np.inf)
    # The lowest levels may have sunk into the other continuum. On a spinning string the labels
    # need not rise with the energy, so a lower one may still follow.
    has_sunk = (n < by_case["min"].to_numpy()) & ("rotation" not in frame)
    return np.asarray(is_impossible_n | has_all | has_sunk)


def _as_absent(rows: pd.DataFrame, is_absent: Array) -> pd.DataFrame:
    """Mark levels as absent. Each gets the only energy that it could still have: the edge's.

    No solver seeks a level within `EDGE_MARGIN` of the continuum, so a claim that puts the level
    there cannot be refuted.
    """
    rows = rows.assign(**{ABSENT: is_absent})
    rows.loc[is_absent, REASON] = ""
    for name, unit in (("energy", 1.0), ("energy_normalized", rows.get("a", np.nan))):
        if error_column(name) in rows and "edge" in rows:
            rows[name] = (rows["edge"] / unit).where(is_absent)
            rows[error_column(name)] = 2 * EDGE_MARGIN * rows[name].abs()
    return rows
