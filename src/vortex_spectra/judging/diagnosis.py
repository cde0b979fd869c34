"""Try the usual slips on a claim that fails. Nothing is solved again for that."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd

from vortex_spectra.judging.compare import DIGITS, compared
from vortex_spectra.judging.verdicts import FAIL, MATCH, UNDECIDED
from vortex_spectra.studies.tables.inputs import is_numeric

#: A slip explains a claim if it brings every row this many times nearer.
NEARER = 100
MOST_LISTED = 6
#: What the paper may have meant by one of our columns, and how to say so.
MEANINGS = [
    ("energy_normalized", "energy", "E in place of E/a"),
    ("energy", "energy_normalized", "E/a in place of E"),
    ("energy", "energy^2", "E² in place of E"),
    ("energy_normalized", "energy_normalized^2", "(E/a)² in place of E/a"),
]
#: For the paper's label, ours.
RELABELLINGS: list[tuple[str, Any, str]] = [
    ("n", lambda n: n - 1, "the paper's n is ours plus one"),
    ("n", lambda n: n + 1, "the paper's n is ours minus one"),
    ("s", lambda s: -s, "the paper means the other spin"),
    ("j", lambda j: -j, "the paper's j has the other sign"),
    ("j", lambda j: j - 1, "the paper's j is ours plus one"),
    ("j", lambda j: j + 1, "the paper's j is ours minus one"),
    (
        "branch",
        {"positive": "negative", "negative": "positive"}.get,
        "the paper means the other branch",
    ),
]


def diagnose(
    claim: Mapping[str, Any],
    table: pd.DataFrame,
    inputs: list[str],
    pairs: pd.DataFrame,
    found: pd.DataFrame,
) -> str:
    """Return what explains the failures of a claim, as far as we can tell."""
    slips = () if claim["statement"] else _slips(claim, table, inputs, pairs)
    is_judged = found["verdict"] != UNDECIDED
    nearer = []
    for words, again in slips:
        is_tried = is_judged & again["miss"].notna()
        is_match = again["verdict"] == MATCH
        # The neighbours of the rows at the edge of a table are missing, and cannot be tried.
        if 2 * is_tried.sum() <= is_judged.sum() or (found["verdict"][is_tried] != FAIL).all():
            continue
        rows = "Every row" if is_tried.equals(is_judged) else "Every row that our table lets us try"
        if is_match[is_tried].all():
            return f"{rows} matches if {words}."
        if (is_match | (NEARER * again["miss"] <= found["miss"]))[is_tried].all():
            nearer.append(f"{rows} comes at least {NEARER} times nearer if {words}.")
    return nearer[0] if nearer else _where_it_holds(pairs[inputs], found["verdict"])


def _slips(
    claim: Mapping[str, Any], table: pd.DataFrame, inputs: list[str], pairs: pd.DataFrame
) -> Iterator[tuple[str, pd.DataFrame]]:
    """Yield each slip in words, with the comparisons that follow if the paper has made it."""
    quantity = claim["quantity"]
    opposite = {**claim, "quantity": f"-({quantity})"}
    others = [
        (re.sub(rf"\b{name}\b", f"({meant})", quantity), words)
        for name, meant, words in MEANINGS
        if meant.partition("^")[0] in table and re.search(rf"\b{name}\b", quantity)
    ]
    others += [(f"({quantity})^2", "the square"), (f"sqrt({quantity})", "the square root")]
    for text, words in [*others, (opposite["quantity"], "the other sign")]:
        yield f"the paper gives {words}", compared({**claim, "quantity": text}, pairs)
    for name, ours, words in (x for x in RELABELLINGS if x[0] in inputs):
        labels = pairs[inputs].assign(**{name: pairs[name].map(ours)})
        moved = labels.merge(table.drop_duplicates(inputs), "left")
        moved = moved.assign(**{DIGITS: pairs[DIGITS]})
        yield words, compared(claim, moved, pairs)
        if name == "branch":
            yield f"{words}, without its sign", compared(opposite, moved, pairs)
        elif claim["formula"] and is_numeric(pairs, name):
            # A closed form can be taken at the paper's label, which needs no other row of ours.
            theirs = pairs[name] - ours(0) if ours(0) else ours(pairs[name])
            yield words, compared(claim, pairs, pairs.assign(**{name: theirs}))


def _where_it_holds(inputs: pd.DataFrame, verdicts: pd.Series) -> str:
    holds, fails = inputs[verdicts == MATCH], inputs[verdicts == FAIL]
    if holds.empty:
        return ""
    for name in inputs:
        values = holds[name].drop_duplicates()
        if not fails[name].isin(values).any() and len(values) < len(holds):
            return f"It holds only where {name} = {' or '.join(map(value_text, values))}."
    varied = [name for name in inputs if inputs[name].nunique() > 1]
    rows = [labels_text(row) for row in holds[varied].head(MOST_LISTED).to_dict("records")]
    more = f" and {len(holds) - len(rows)} more" if len(holds) > len(rows) else ""
    return f"It holds only at {'; '.join(rows)}{more}." if varied else ""


def value_text(value: Any) -> str:
    """Write an input as a user would type it."""
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def labels_text(row: Mapping[Any, Any]) -> str:
    """Write the inputs of one row, such as "b = 0.8, n = 1"."""
    return ", ".join(f"{name} = {value_text(x)}" for name, x in row.items() if not pd.isna(x))
