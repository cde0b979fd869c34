"""The rule by which independent solvers must agree, for one case or for a whole study."""

from collections.abc import Callable, Collection, Mapping, Sequence
from itertools import combinations
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from vortex_spectra.errors import ConvergenceError
from vortex_spectra.solvers.levels import allowed_difference

#: The disagreements that an error message lists.
MOST_LISTED = 10
#: Of the solvers that answered, the first of these supplies the result: the default, Galerkin last.
PREFERRED = ("pruefer", "second_order", "galerkin")
#: Counts the levels of one problem that share a label n, as several may on a spinning string.
OCCURRENCE = "occurrence"


class Comparison(NamedTuple):
    """The outcome of a cross-validation."""

    #: A row for each value, sorted by the key. It has each solver's value and error, their
    #: differences, whether they `agree`, and how many `solvers` confirm the value.
    table: pd.DataFrame
    #: The key of each problem that a `solver` refused, with its `reason`.
    refusals: pd.DataFrame


def compare(
    answers: Mapping[str, pd.DataFrame],
    key: Sequence[str],
    quantity: str,
    tolerances: Mapping[str, float],
    confirm_only: Collection[str] = (),
) -> Comparison:
    """Line up the solvers' values, and tell for each whether they agree.

    Two solvers agree if they differ by no more than the sum of their allowances. An allowance is
    the solver's stated error, or its relative tolerance where that is more. A solver that refused a
    problem is left out of it. A value that a solver lacks without having refused is a disagreement.

    Args:
        answers: For each solver that was run, a table with the `key`, the label `n`, the `quantity`
            and its `error`. A refused problem has one row, with the reason in `failure` and no `n`.
        key: The columns that identify a problem.
        quantity: The column to compare.
        tolerances: The relative tolerance of each solver that is to get columns, even if not run.
        confirm_only: Solvers whose surplus values are ignored, such as a fixed basis.
    """
    labels = [*key, "n", OCCURRENCE]
    rows = {name: numbered(table, key) for name, table in answers.items()}
    proposed = [table[labels] for name, table in rows.items() if name not in confirm_only]
    values = pd.concat(proposed or [next(iter(rows.values()))[labels].iloc[:0]])
    values = values.drop_duplicates().sort_values(list(key), kind="stable", ignore_index=True)
    refusals = pd.concat([failures(x, key).assign(solver=name) for name, x in answers.items()])
    refusals = refusals.astype({"solver": "string"})

    columns: dict[str, Any] = {}
    allowance, answered = {}, {}
    for name, tol in tolerances.items():
        value, error = np.full((2, len(values)), np.nan)
        answered[name] = np.zeros(len(values), dtype=bool)
        if name in answers:
            solved = rows[name].reindex(columns=[*labels, quantity, "error"])
            value, error = (
                values.merge(solved, "left", labels)[[quantity, "error"]].to_numpy(float).T
            )
            answered[name] = ~has_key(values, refusals[refusals["solver"] == name], key)
        columns |= {f"{quantity}_{name}": value, f"error_{name}": error}
        allowance[name] = allowed_difference(value, error, tol) if tol else error

    agree = np.ones(len(values), dtype=bool)
    for first, second in combinations(tolerances, 2):
        one, other = columns[f"{quantity}_{first}"], columns[f"{quantity}_{second}"]
        # Two equal infinities, as a cross-section has, differ by 0.
        difference = np.abs(np.subtract(one, other, out=np.zeros(len(one)), where=one != other))
        columns[f"{first}_vs_{second}"] = difference
        is_close = difference <= allowance[first] + allowance[second]
        agree &= is_close | ~(answered[first] & answered[second])
    columns |= {"agree": agree, "solvers": sum(answered.values())}
    values = values.drop(columns=OCCURRENCE).join(pd.DataFrame(columns))
    return Comparison(values, refusals.reset_index(drop=True))


def require_agreement(
    values: pd.DataFrame,
    quantity: str,
    methods: Collection[str],
    describe: Callable[[pd.Series], str],
) -> None:
    """Raise a ConvergenceError that lists the rows of a `Comparison` on which solvers disagree.

    `describe` takes one of those rows, and names its problem.
    """
    disputed = values[~values["agree"]]
    if disputed.empty:
        return
    what = "level" if quantity == "energy" else quantity.replace("_", " ")
    lines = [f"The solvers disagree beyond their tolerance on {len(disputed)} {what}(s):"]
    for _, row in disputed.head(MOST_LISTED).iterrows():
        listed = ", ".join(f"{name} {row[f'{quantity}_{name}']:.13g}" for name in methods)
        lines.append(f"{describe(row)}, n = {row['n']}: {listed}")
    raise ConvergenceError("\n  ".join(lines))


def numbered(table: pd.DataFrame, key: Sequence[str]) -> pd.DataFrame:
    """Return the rows that are levels, with the `OCCURRENCE` that makes each one's key unique."""
    levels = table[table["n"].notna()].astype({"n": int})
    return levels.assign(**{OCCURRENCE: levels.groupby([*key, "n"]).cumcount()})


def has_key(table: pd.DataFrame, other: pd.DataFrame, key: Sequence[str]) -> np.ndarray:
    """Tell for each row of a table whether the `other` has a row with the same key."""
    if other.empty:
        return np.zeros(len(table), dtype=bool)
    matched = table[list(key)].merge(other[list(key)].drop_duplicates(), "left", indicator=True)
    return np.asarray(matched["_merge"] == "both")


def failures(table: pd.DataFrame, key: Sequence[str]) -> pd.DataFrame:
    """Return the key of each failed problem in a stage's table, its `reason` and `failure_type`."""
    failed = table[table["failure"].notna()].reindex(columns=[*key, "failure", "failure_type"])
    failed = failed.rename(columns={"failure": "reason"})
    return failed.astype({"reason": "string", "failure_type": "string"})
