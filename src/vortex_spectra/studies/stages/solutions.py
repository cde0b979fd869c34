"""Rebuild the `Solution` of each radial problem from a study's stored levels.

A stage is one step of a study, which the workflow runs as a Snakemake rule. The solver stages store
only energies. The stages after the cross-validation also need the particle and its states, which a
`Solution` provides without searching for the levels again. The stages `observables` and `shifts`
use `each_solution`, and the stage `wavefunctions` is here.

A case is one combination of the study's parameters. A problem's key is its case's number and, under
`j: all`, its angular momentum j. `study` is the study's section of the configuration, and
`backgrounds` is the table of its solved metrics.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial

import numpy as np
import pandas as pd

from vortex_spectra.levels.agreement import PREFERRED
from vortex_spectra.levels.default_solver import make_solution
from vortex_spectra.levels.solution import Solution
from vortex_spectra.levels.solve import Solved
from vortex_spectra.levels.tables import state_columns
from vortex_spectra.solvers.system import Levels
from vortex_spectra.studies import cases
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.stages.batch import Case, load_cases
from vortex_spectra.studies.stages.rows import Columns, Key, gather

#: Wraps the case numbers that a stage iterates over, and may show a progress bar meanwhile.
Progress = Callable[[Iterable[int]], Iterable[int]]


def preferred_levels(comparison: pd.DataFrame) -> pd.DataFrame:
    """Add `energy` and `error` to the cross-validation's table, which has those of each solver.

    They come from the first solver in `PREFERRED` that found the level.
    """
    energy, error = np.full((2, len(comparison)), np.nan)
    for method in PREFERRED:
        is_missing = np.isnan(energy)
        energy[is_missing] = comparison[f"energy_{method}"].to_numpy()[is_missing]
        error[is_missing] = comparison[f"error_{method}"].to_numpy()[is_missing]
    return comparison.assign(energy=energy, error=error)


def solutions(
    backgrounds: pd.DataFrame, levels: pd.DataFrame, study: Section, progress: Progress = iter
) -> Iterator[tuple[Key, Callable[[], Solution]]]:
    """Yield the key of each problem in a table of levels, and a function for its `Solution`.

    `levels` has the key columns, `n`, `energy` and `error`, and is sorted by the key. The
    rebuilding is deferred so that a caller can record an error as that problem's failure.
    """
    numbers, n = levels["case"].to_numpy(), levels["n"].to_numpy(int)
    energy, error = levels["energy"].to_numpy(), levels["error"].to_numpy()
    j = levels["j"].to_numpy() if cases.has_every_j(study) else None

    def rebuild(case: Case, j_choice: dict[str, float], rows: np.ndarray) -> Solution:
        particle = case.particle(**j_choice)
        # The table has physical energies, and a `Solution` has -E on the negative branch.
        stored_levels = Levels(n[rows], particle.sign * energy[rows], error[rows])
        return make_solution(
            particle, Solved(stored_levels), count=study["levels"], tol=study["tol"]
        )

    for case in load_cases(backgrounds, study, progress(np.unique(numbers).tolist())):
        rows = np.arange(*np.searchsorted(numbers, [case.number, case.number + 1]))
        if j is None:
            yield {"case": case.number}, partial(rebuild, case, {}, rows)
            continue
        for value in np.unique(j[rows]).tolist():
            rebuild_j = partial(rebuild, case, {"j": value}, rows[j[rows] == value])
            yield {"case": case.number, "j": value}, rebuild_j


def each_solution(
    backgrounds: pd.DataFrame,
    comparison: pd.DataFrame,
    study: Section,
    progress: Progress,
    compute: Callable[[Key, Solution], Columns],
) -> pd.DataFrame:
    """Apply `compute` to each solution of the cross-validation's table `comparison`.

    Returns:
        A row for each level, with the key, `n` and the columns that `compute` returns. A problem
        that raises an error has one row, with the message as `failure`.
    """

    def task(key: Key, rebuild: Callable[[], Solution]) -> Columns:
        solution = rebuild()
        return {"n": solution.levels.n} | compute(key, solution)

    problems = solutions(backgrounds, preferred_levels(comparison), study, progress)
    tasks = ((key, partial(task, key, rebuild)) for key, rebuild in problems)
    return gather(tasks, cases.key_columns(study))


def wavefunctions(backgrounds: pd.DataFrame, levels: pd.DataFrame, study: Section) -> pd.DataFrame:
    """Tabulate the wave function of every row of a study's final table of `levels`.

    That table is sorted by the key, and has no rows for failed problems. An error here is raised.

    Returns:
        A row for each level and radius r, with the state's components and density. Each row also
        has its `case`, and the parameters that vary in the study, which under `j: all` include j.
    """
    label_columns = list(dict.fromkeys(["case", *cases.varied(study)]))
    labels = levels.drop_duplicates(cases.key_columns(study))[label_columns].to_dict("records")
    problems = zip(labels, solutions(backgrounds, levels, study), strict=True)
    frames = [pd.DataFrame(label | state_columns(rebuild())) for label, (_, rebuild) in problems]
    no_states = pd.DataFrame(columns=[*label_columns, "n", "r", "density"], dtype=float)
    return pd.concat(frames or [no_states], ignore_index=True)
