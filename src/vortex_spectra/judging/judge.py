"""The verdict on a list of claims, for a table in Python or for a study."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from vortex_spectra.errors import InputError
from vortex_spectra.inputs.checks import brief
from vortex_spectra.judging.compare import REASON, compared, paired
from vortex_spectra.judging.diagnosis import diagnose, labels_text
from vortex_spectra.judging.verdicts import FAIL
from vortex_spectra.studies.config.claim import Claim, require_sound, table_of
from vortex_spectra.studies.config.load import validated
from vortex_spectra.studies.tables import inputs
from vortex_spectra.studies.tables.kinds import recognise

COLUMNS = ["source", "printed", "computed", "error", "verdict", "note", "claim", "quantity", "row"]


def judge(table: pd.DataFrame, claims: Sequence[Mapping[str, Any]]) -> pd.DataFrame:
    """Hold the claims of a paper against a table of our results.

    Args:
        table: A table from a call or a study. One from `scan` has the parameters as columns too.
        claims: Mappings with one of the keys `printed`, `formula` and `statement`, and any of
            `source`, `rows`, `quantity` and `within`. Give printed digits as text, so that a
            trailing zero counts.

    Returns:
        A row for each comparison, with its inputs and the columns `source`, `printed`,
        `computed`, `error`, `verdict` and `note`. The verdict is "match", "fail" or "undecided".

    Raises:
        InputError: A claim is malformed, names an unknown column, or selects no row.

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
    read = [
        validated(Claim, x, f"claims.{i} is not valid.").model_dump() for i, x in enumerate(listed)
    ]
    return judge_tables({"": (table, pd.DataFrame())}, read)


def judge_tables(
    tables: Mapping[str, tuple[pd.DataFrame, pd.DataFrame]], claims: Sequence[Mapping[str, Any]]
) -> pd.DataFrame:
    """Judge each claim on its table, which comes with the cases that we refused."""
    parts = []
    for i, claim in enumerate(claims):
        results, unsolved = tables[table_of(claim, list(tables))]
        results = inputs.cleaned(results)
        require_sound(claim, f"claims.{i}", list(results.columns))
        try:
            parts.append(_judge_one(claim, results, unsolved).assign(claim=i))
        except InputError as error:
            source = f", from {brief(claim['source'])}" if claim["source"] else ""
            raise InputError(f"claims.{i}{source}: {error}") from None
    whole = pd.concat(parts, ignore_index=True)
    return whole[[*whole.columns.drop(COLUMNS), *COLUMNS]]


def _judge_one(
    claim: Mapping[str, Any], results: pd.DataFrame, unsolved: pd.DataFrame
) -> pd.DataFrame:
    kind = recognise(results)
    if not (claim["statement"] or claim["quantity"]):
        main = next((name for name in kind.printed if name in results), None)
        if main is None:
            raise InputError("It needs a quantity, as the table has lost its main result.")
        claim = {**claim, "quantity": main}
    given = {*inputs.parameters(results, kind), *inputs.inputs(results, kind), *kind.variables}
    labels = [name for name in results.columns if name in given and name not in COLUMNS]
    refused = unsolved.filter(labels).assign(**{REASON: unsolved.get("reason")})
    table = pd.concat([results, refused], ignore_index=True) if len(refused) else results
    table = table.reindex(columns=[*results.columns, REASON]).astype({REASON: object})
    pairs = paired(claim, table)
    found = compared(claim, pairs)
    fails = found["verdict"] == FAIL
    if fails.any():
        cause = diagnose(claim, table, labels, pairs, found)
        found.loc[fails, "note"] = (found["note"] + f" {cause}").str.strip()
    varied = [name for name in labels if table[name].nunique() > 1 or pairs[name].nunique() > 1]
    return pairs[labels].assign(
        **found.drop(columns="miss"),
        source=claim["source"],
        quantity=claim["quantity"] or "",
        row=[labels_text(row) for row in pairs[varied].to_dict("records")] if varied else "",
    )
