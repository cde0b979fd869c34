"""The judged claims of a study, as the report and the end of a run show them."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import pandas as pd

from vortex_spectra.judging.verdicts import FAIL, GROUPS, MATCH, last_place
from vortex_spectra.reports.digits import beside, to_error

#: The comparisons of one claim that the page shows, the failed ones first if there are more.
MOST_SHOWN = 200


class Row(NamedTuple):
    """One comparison in a report."""

    text: str
    note: str
    #: Its cells, by their headings.
    numbers: dict[str, str]
    group: str
    #: Where the page explains its group, if it does.
    anchor: str = ""


def counts(judged: pd.DataFrame) -> str:
    """Return a text such as "4 match, 1 fail, 0 undecided"."""
    return ", ".join(f"{sum(judged['verdict'] == key)} {x.counted}" for key, x in GROUPS.items())


def summary(judged: pd.DataFrame, study: str) -> str:
    """Return the counts, and a line for each claim that does not match throughout."""
    lines = [f"Study {study}: of {len(judged)} comparisons, {counts(judged)}."]
    for _, rows in judged.groupby("claim"):
        if (rows["verdict"] != MATCH).any():
            lines.append(f"  {_title(rows)}: {counts(rows)}. {_note(rows)}".rstrip())
    return "\n".join(lines)


def sections(judged: pd.DataFrame, claims: Sequence[Mapping[str, Any]]) -> list[dict[str, Any]]:
    """Return what the page says of each claim."""
    found = []
    for (_, rows), claim in zip(judged.groupby("claim"), claims, strict=True):
        worst = min(rows["verdict"], key=lambda x: (x != FAIL, x == MATCH))
        quantity = rows["quantity"].iloc[0]
        text = claim["statement"] or f"{quantity} = {claim['formula'] or 'the printed digits'}"
        text += f", within {claim['within']:g} of the value" if claim["within"] else ""
        ordered = rows.sort_values("verdict", key=lambda x: x == MATCH, kind="stable")
        shown = ordered.head(MOST_SHOWN).sort_index().to_dict("records")
        note = _note(rows)
        about = {"title": _title(rows), "counts": counts(rows), "note": note, "text": text}
        listed = [_row(row, claim, note) for row in shown]
        found.append(about | {"worst": worst, "rows": listed, "more": len(rows) - len(shown)})
    return found


def _title(rows: pd.DataFrame) -> str:
    return str(rows["source"].iloc[0] or f"Claim {rows['claim'].iloc[0] + 1}")


def _note(rows: pd.DataFrame) -> str:
    fails = rows[rows["verdict"] == FAIL]
    return next((x for x in (fails if len(fails) else rows)["note"] if x), "")


def _row(row: Mapping[Any, Any], claim: Mapping[str, Any], said: str) -> Row:
    ours, printed = row["computed"], row["printed"]
    if claim["statement"]:
        numbers = {"left less right": to_error(ours, row["error"])}
    else:
        theirs = f"{float(printed):.12g}" if claim["formula"] else printed
        numbers = {"formula" if claim["formula"] else "printed": theirs.replace("nan", "--")}
        is_sharp = claim["printed"] and 1e3 * row["error"] < last_place(printed)
        numbers["ours"] = beside(ours, printed) if is_sharp else to_error(ours, row["error"])
        numbers["difference"] = f"{ours - float(printed):+.1e}".replace("+nan", "")
    note = "" if row["note"] == said else row["note"]
    return Row(row["row"] or "The one row", note, numbers, row["verdict"])
