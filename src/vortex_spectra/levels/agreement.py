"""The rule by which independent solvers must agree, for one case or for a whole study.

A *problem* is one radial equation, and its values are labelled by a whole number n: the levels, or
the rows of a table of phase shifts. `compare` lines up the solvers' answers, and
`require_agreement` turns a mismatch into an error.
"""

from collections.abc import Callable, Collection, Mapping, Sequence
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd

from vortex_spectra.arrays import Array
from vortex_spectra.errors import ConvergenceError
from vortex_spectra.solvers.levels import allowed_difference

#: An error message lists at most this many disagreements.
MOST_LISTED = 10
#: Of the solvers that answered, the first of these supplies the result: the default, Galerkin last.
PREFERRED = ("pruefer", "second_order", "galerkin")

#: The columns of one solver's results: a DataFrame, or a mapping from names to arrays.
Answer = pd.DataFrame | Mapping[str, Any]


def compare(
    answers: Mapping[str, Answer],
    key: Sequence[str],
    quantity: str,
    tolerances: Mapping[str, float],
    confirm_only: Collection[str] = (),
) -> pd.DataFrame:
    """Line up the solvers' values, and tell for each whether they agree.

    Two solvers agree if they differ by no more than the sum of their allowances. An allowance is
    the solver's stated error, or its relative tolerance where that is more. A solver that refused a
    problem is left out of it. A value that a solver lacks without having refused is a disagreement.

    Args:
        answers: For each solver that was run, a table with the `key`, the label `n`, the `quantity`
            and its `error`. A refused problem has one row, with a `failure` and no `n`.
        key: The columns that identify a problem.
        quantity: The column to compare.
        tolerances: The relative tolerance of each solver that is to get columns, even if not run.
        confirm_only: Solvers whose surplus values are ignored, such as a fixed basis.

    Returns:
        A row for each value, sorted by the key. It has the key, `n`, each solver's value and error,
        their differences, whether they `agree`, and how many `solvers` confirm the value.
    """

    def stacked(name: str) -> Array:
        return np.concatenate([np.asarray(answer[name]) for answer in answers.values()])

    # These arrays run over the rows of all the answers.
    solver = np.repeat(np.arange(len(answers)), [len(answer["n"]) for answer in answers.values()])
    keys = {name: stacked(name) for name in key}
    n, values, errors = (stacked(name).astype(float) for name in ("n", quantity, "error"))
    has_failed = np.concatenate([pd.notna(answer["failure"]) for answer in answers.values()])
    problem = _row_ids(np.zeros(len(n)), *keys.values())
    # Rows of different solvers share this number if they are the same level of the same problem.
    level = _row_ids(problem, n, occurrences(solver, problem, n))

    # The table gets the first row of each level that a solver proposes.
    may_propose = np.array([name not in confirm_only for name in answers])
    proposed = np.flatnonzero(~np.isnan(n) & may_propose[solver])
    rows = proposed[np.unique(level[proposed], return_index=True)[1]]
    rows = rows[np.lexsort((rows, problem[rows]))]

    columns: dict[str, Any] = {name: x[rows] for name, x in keys.items()}
    columns["n"] = n[rows].astype(int)
    allowance, answered = {}, {}
    for name, tol in tolerances.items():
        by_level = np.full((2, len(n)), np.nan)
        answered[name] = np.zeros(len(rows), dtype=bool)
        if name in answers:
            is_from_solver = solver == list(answers).index(name)
            by_level[:, level[is_from_solver]] = values[is_from_solver], errors[is_from_solver]
            answered[name] = ~np.isin(problem[rows], problem[is_from_solver & has_failed])
        value, error = by_level[:, level[rows]]
        columns |= {f"{quantity}_{name}": value, f"error_{name}": error}
        allowance[name] = allowed_difference(value, error, tol) if tol else error

    agree = np.ones(len(rows), dtype=bool)
    for first, second in combinations(tolerances, 2):
        one, other = columns[f"{quantity}_{first}"], columns[f"{quantity}_{second}"]
        # Two equal infinities, as a cross-section has, differ by 0.
        difference = np.abs(np.subtract(one, other, out=np.zeros(len(one)), where=one != other))
        columns[f"{first}_vs_{second}"] = difference
        is_close = difference <= allowance[first] + allowance[second]
        agree &= is_close | ~(answered[first] & answered[second])
    return pd.DataFrame(columns | {"agree": agree, "solvers": sum(answered.values())})


def require_agreement(
    values: pd.DataFrame,
    quantity: str,
    methods: Collection[str],
    describe: Callable[[pd.Series], str],
) -> None:
    """Raise a ConvergenceError that lists the rows on which the solvers disagree, if any do.

    Args:
        values: The table that `compare` returns.
        quantity: The column that was compared.
        methods: The solvers whose values the message lists.
        describe: Takes one row of `values`, and names its problem.
    """
    if values["agree"].all():
        return
    disputed = values[~values["agree"]]
    what = "level" if quantity == "energy" else quantity.replace("_", " ")
    lines = [f"The solvers disagree beyond their tolerance on {len(disputed)} {what}(s):"]
    for _, row in disputed.head(MOST_LISTED).iterrows():
        listed = ", ".join(f"{name} {row[f'{quantity}_{name}']:.13g}" for name in methods)
        lines.append(f"{describe(row)}, n = {row['n']}: {listed}")
    raise ConvergenceError("\n  ".join(lines))


def occurrences(*columns: Array) -> Array:
    """Return for each row how many earlier rows have the same values in these columns.

    On a spinning string several levels may share a label n. They are matched in their order.
    """
    ids = _row_ids(*columns)
    order = np.argsort(ids, kind="stable")
    counts = np.empty(len(ids), dtype=int)
    counts[order] = np.arange(len(ids)) - np.searchsorted(ids[order], ids[order])
    return counts


def _row_ids(*columns: Array) -> Array:
    """Number the distinct rows of some columns from 0, in lexicographic order."""
    order = np.lexsort(columns[::-1])
    differs = np.any([column[order][1:] != column[order][:-1] for column in columns], axis=0)
    ids = np.zeros(len(order), dtype=int)
    ids[order[1:]] = np.cumsum(differs)
    return ids
