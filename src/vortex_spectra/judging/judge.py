"""The verdicts on a list of claims, for a table in Python or for a study.

Each claim goes through `pairing`, which finds our row for each comparison, `compare`, which gives
the verdicts, and `diagnosis`, which looks for the cause of any failure.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from vortex_spectra.errors import InputError
from vortex_spectra.inputs.checks import brief
from vortex_spectra.judging.compare import compare, one_row_per_entry, spare_other_roots
from vortex_spectra.judging.diagnosis import diagnose
from vortex_spectra.judging.pairing import ENTRY, pair, requests_of
from vortex_spectra.judging.results import Results, label_texts
from vortex_spectra.judging.verdicts import FAIL
from vortex_spectra.studies.config.claim import Claim, file_of, formula_names, read_claim, table_of
from vortex_spectra.studies.config.load import validated

#: The columns of the table of verdicts, after those of the inputs.
COLUMNS = [
    *("source", "printed", "computed", "error", "verdict", "note", "claim", "quantity", "row"),
    *("claimed", "residual", "allowed", "diagnosis"),
]


def judge(table: pd.DataFrame, claims: Sequence[Mapping[str, Any]]) -> pd.DataFrame:
    """Hold the claims of a paper against a table of our results.

    Args:
        table: A table from a call or a study. One from `scan` or `eigenvalues` has the parameters
            as columns too.
        claims: Mappings with one of the keys `printed`, `formula` and `statement`, and any of
            `source`, `rows`, `quantity` and `within`. Printed digits must be text, so that a
            trailing zero counts.

    Returns:
        A row for each comparison, with its inputs and the columns `source`, `printed`, `computed`,
        `error`, `residual`, `verdict` and `note`, among others. The verdict is "match", "fail" or
        "undecided".

    Raises:
        InputError: A claim is malformed or ambiguous, or names an unknown column.

    Example:
        >>> levels = vs.spectrum(vs.minkowski(), omega=0.5)
        >>> claims = [{"formula": "sqrt(1 + 2*n)"}, {"rows": {"n": 1}, "printed": "1.740"}]
        >>> list(vs.judge(levels, claims).verdict)
        ['match', 'match', 'match', 'fail']
    """
    if not isinstance(table, pd.DataFrame):
        raise InputError(f"judge needs a table of results, not {brief(table)}.")
    listed = [claims] if isinstance(claims, Mapping) else claims
    if not isinstance(listed, list | tuple) or not listed:
        raise InputError(f"claims must be a list of mappings, not {brief(claims)}.")
    checked = [
        validated(Claim, x, f"claims.{i} is not valid.").model_dump() for i, x in enumerate(listed)
    ]
    return judge_tables({"": (table, None)}, checked)


def judge_tables(
    tables: Mapping[str, tuple[pd.DataFrame, pd.DataFrame | None]],
    claims: Sequence[Mapping[str, Any]],
) -> pd.DataFrame:
    """Return the verdicts on the claims of a study.

    Args:
        tables: For each of its tables, by name, the results and the unsolved cases.
        claims: Each a `Claim` as plain data.
    """
    prepared = {name: Results(*frames) for name, frames in tables.items()}
    parts = []
    for i, claim in enumerate(claims):
        try:
            parts.append(_judge_claim(claim, prepared[table_of(claim, list(tables))]))
        except InputError as error:
            source = f", from {brief(claim['source'])}" if claim["source"] else ""
            raise InputError(f"claims.{i}{source}: {error}") from None
        parts[-1]["claim"] = i
    verdicts = pd.concat(parts, ignore_index=True)
    return verdicts[[*verdicts.columns.drop(COLUMNS), *COLUMNS]]


# An infinity or a NaN is an ordinary value here, and each has its verdict.
@np.errstate(all="ignore")
def _judge_claim(claim: Mapping[str, Any], results: Results) -> pd.DataFrame:
    """Return the verdicts on one claim: a row for each comparison, with its inputs."""
    entries = read_claim(claim, results.symbols, results.kind)
    if not (claim["statement"] or claim["quantity"]):
        if results.kind.main not in results.rows:
            raise InputError("It needs a quantity, as the table has lost its main result.")
        claim = {**claim, "quantity": results.kind.main}
    is_table = file_of(claim) is not None
    requests = requests_of(claim["rows"] or {}, entries, results)

    # The columns by which the claim chooses rows, that its formulas use, and that it is about.
    keys = [name for name in requests.columns if name != ENTRY]
    used = results.columns_behind(formula_names(claim))
    measured = results.columns_behind(formula_names(claim, ("quantity", "statement")))
    frame = results.frame(keys, used, measured)
    pairs = pair(requests, frame, results, is_printed=bool(entries), is_table=is_table)
    outcome = compare(claim, entries, pairs, results)
    # Several levels of a case may share one n. A printed table is held against the nearest of them.
    # For any other claim, a match with one level turns a failure of the others into "undecided".
    if is_table:
        kept = one_row_per_entry(outcome, pairs, entries, results)
        pairs, outcome = (x.iloc[kept].reset_index(drop=True) for x in (pairs, outcome))
    else:
        spare_other_roots(outcome, pairs, results)

    diagnosis = diagnose(claim, pairs, outcome, frame, results)
    needs_note = (outcome["verdict"] == FAIL) & (outcome["note"] == "")
    outcome["note"] = np.where(
        needs_note, diagnosis.of_wrong_value, outcome["note"].to_numpy(object)
    )
    labels = [x for x in dict.fromkeys([*results.labels, *keys]) if x not in COLUMNS]
    varied = [name for name in labels if max(frame[name].nunique(), pairs[name].nunique()) > 1]
    return pairs[labels].assign(
        **outcome,
        source=claim["source"],
        quantity=claim["quantity"] or "",
        row=label_texts(pairs, varied),
        diagnosis=diagnosis.of_claim,
    )
