"""Pair a claim with the rows that it is about, and give each pair its verdict."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from vortex_spectra.errors import InputError
from vortex_spectra.io.text_table import number
from vortex_spectra.judging.values import Values, error_of
from vortex_spectra.judging.verdicts import FAIL, MATCH, UNDECIDED, of_digits
from vortex_spectra.studies.config.claim import entries_of, file_of
from vortex_spectra.studies.select import equal_to

#: The columns that `paired` adds: the printed digits, and why we have no result. No formula can
#: name them.
DIGITS, REASON = "the digits", "the reason"


def paired(claim: Mapping[str, Any], table: pd.DataFrame) -> pd.DataFrame:
    """Return a row of the table for each comparison. A printed number without one gets its own."""
    wanted, found = claim["rows"] or {}, []
    chosen = _rows_with(table, wanted)
    for digits, typed in entries_of(claim):
        inputs = {name: _value(table[name], text, file_of(claim)) for name, text in typed.items()}
        # The claim's `rows` choose among the rows of its printed table too.
        own = pd.DataFrame([inputs | {REASON: "Our table has no such row."}])
        if _rows_with(own, {name: x for name, x in wanted.items() if name in inputs}).empty:
            continue
        rows = _rows_with(chosen, {name: [x] for name, x in inputs.items()})
        found.append((own if rows.empty else rows).assign(**{DIGITS: digits}))
    if all(len(rows.columns) <= len(table.columns) for rows in found):
        asked = [f"{name} = {', '.join(map(str, x))}" for name, x in wanted.items()]
        asked += [f"the inputs in {file_of(claim)}"] if file_of(claim) else []
        cause = f"none has {' and '.join(asked)}" if asked else "the table is empty"
        raise InputError(f"It selects no row, as {cause}.")
    return pd.concat([table.iloc[:0], *found], ignore_index=True)


def _value(column: pd.Series, typed: Any, path: str | None = None) -> Any:
    value = number(typed) if column.dtype.kind in "iuf" and isinstance(typed, str) else typed
    if path and (value is None or value != value):
        raise InputError(f"{path} has {typed!r} for {column.name}, which is not a number.")
    return np.nan if value is None else value


def _rows_with(table: pd.DataFrame, wanted: Mapping[str, list[Any]]) -> pd.DataFrame:
    """A case that we refused has no n or angle, and so stands for all of them."""
    for name, values in wanted.items():
        is_open = table[name].isna() & table[REASON].notna() & (name in ("n", "angle", "j"))
        table = table.loc[is_open | np.any([equal_to(table[name], x) for x in values], axis=0)]
        if len(values) == 1:
            table = table.fillna({name: _value(table[name], values[0])})
    return table


def compared(
    claim: Mapping[str, Any], pairs: pd.DataFrame, theirs: pd.DataFrame | None = None
) -> pd.DataFrame:
    """Return printed, computed, error, verdict, note and miss, for each pair.

    A closed form is taken on the rows `theirs` if they are given, and else on ours.
    """
    values = Values(pairs, *(claim[key] or "" for key in ("quantity", "formula", "statement")))
    if claim["statement"]:
        found = _of_statement(claim["statement"], values)
    elif claim["formula"]:
        form = claim["formula"]
        closed = values(form) if theirs is None else Values(theirs, form)(form)[0]
        found = _of_formula(values(claim["quantity"]), closed, claim["within"] or 0)
    else:
        found = _of_digits(values(claim["quantity"]), list(pairs[DIGITS]), claim["within"] or 0)
    lacks = np.where(np.isfinite(found["computed"]), "", "The quantity is not defined here.")
    lacks = np.where(values.lacks == "", "" if claim["statement"] else lacks, values.lacks)
    reasons = pairs[REASON].fillna(pd.Series(lacks, pairs.index)).to_numpy()
    found.loc[reasons != "", "verdict"] = UNDECIDED
    return found.assign(note=np.where(reasons != "", reasons, found["note"]))


def _of_digits(ours: np.ndarray, printed: list[str], within: float) -> pd.DataFrame:
    errors = error_of(ours)
    found = pd.DataFrame({"printed": printed, "computed": ours[0], "error": errors})
    found["verdict"] = [
        of_digits(x, y, z, within) for x, y, z in zip(printed, ours[0], errors, strict=True)
    ]
    notes = [f"Our error of {error:.1e} cannot decide the last printed digit." for error in errors]
    found["note"] = np.where(found["verdict"] == UNDECIDED, notes, "")
    return found.assign(miss=np.abs(ours[0] - np.array(printed, float)))


def _of_formula(ours: np.ndarray, theirs: np.ndarray, within: float) -> pd.DataFrame:
    value, errors = np.atleast_2d(theirs)[0], error_of(ours, theirs)
    miss, is_real = np.abs(ours[0] - value), np.isfinite(value)
    is_met = is_real & (miss <= errors + within * np.abs(np.nan_to_num(value)))
    found = {"printed": [str(x) for x in value], "computed": ours[0], "error": errors, "miss": miss}
    found["note"] = np.where(is_real, "", "The formula has no real value here.")
    return pd.DataFrame(found).assign(verdict=np.where(is_met, MATCH, FAIL))


def _of_statement(text: str, values: Values) -> pd.DataFrame:
    """What is `computed` is the left side less the right, in the comparison nearest to a tie."""
    holds, sides = values(text) != 0, values.sides(text)
    margins, errors = (sides[:, 0] - sides[:, 1])[:, 0], np.array([error_of(*x) for x in sides])
    is_uncertain = (sides != sides[:, :, :1]).any(axis=(1, 2))
    nearest = np.where(is_uncertain, np.abs(margins), np.inf).argmin(axis=0), range(holds.shape[1])
    # An equality is false at every corner of the box of errors, even if it holds inside.
    is_tie = (is_uncertain & (np.abs(margins) <= errors))[nearest] & ("==" in text or "!=" in text)
    is_tie |= (holds != holds[0]).any(axis=0)
    is_real = np.isfinite(margins).all(axis=0)
    note = np.where(is_tie, "The two sides are equal within our error.", "")
    found = {
        "printed": text,
        "computed": margins[nearest],
        "error": errors[nearest],
        "miss": np.nan,
    }
    return pd.DataFrame(found).assign(
        verdict=np.where(is_tie | ~is_real, UNDECIDED, np.where(holds[0], MATCH, FAIL)),
        note=np.where(is_real, note, "A side of the statement has no real value here."),
    )
