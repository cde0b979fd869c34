"""Run one solver over one batch of cases."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from vortex_spectra.dirac.problem import RadialProblem, radial_problem
from vortex_spectra.errors import ConvergenceError
from vortex_spectra.studies import cases
from vortex_spectra.studies.stored import restore

Columns = dict[str, Any]


def problems(
    backgrounds: pd.DataFrame, study: cases.Section, numbers: range
) -> Iterator[tuple[int, RadialProblem]]:
    """Yield each of these cases whose background exists."""
    rows = backgrounds[backgrounds["failure"].isna()].set_index("background")
    current = None
    for number in numbers:
        index, oscillator = cases.case(study, number)
        if index not in rows.index:
            continue
        if index != current:
            current, background = index, restore(rows.loc[index])
        yield number, radial_problem(background, **oscillator)


def solve_batch(
    backgrounds: pd.DataFrame,
    study: cases.Section,
    batch: list[int],
    solve: Callable[[RadialProblem], Columns],
) -> pd.DataFrame:
    """Return a row for each level, or one row with the `failure` of a case."""
    solved, failures = [], {}
    for number, problem in problems(backgrounds, study, range(*batch)):
        try:
            columns = solve(problem)
        except ConvergenceError as error:
            failures[number] = str(error)
            continue
        n = np.arange(len(columns["energy"]))
        labels: Columns = {"case": number, "n": n}
        solved.append({key: np.broadcast_to(x, n.shape) for key, x in (labels | columns).items()})
    joined = {"case": np.empty(0, int)} | dict.fromkeys(("n", "energy", "error"), np.empty(0))
    if solved:
        joined = {name: np.concatenate([row[name] for row in solved]) for name in solved[0]}
    failed = pd.DataFrame({"case": np.array(list(failures), int), "failure": failures.values()})
    frame = pd.concat([pd.DataFrame(joined), failed], ignore_index=True)
    return frame.astype({"n": "Int64", "failure": "string"})
