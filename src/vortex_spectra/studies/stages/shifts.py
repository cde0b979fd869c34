"""The last stage of a study of bound levels, which makes its table from the confirmed energies.

To each level it adds the error inherited from the background (the metric), the same level on the
ideal cone without a core, and the shift 1 - E/E_cone. It then joins any observables, and the
parameters of each case. A case is one combination of the study's parameters. The `key` columns
identify a radial problem: the case and, under `j: all`, the angular momentum j.
"""

import numpy as np
import pandas as pd

from vortex_spectra.errors import Notice
from vortex_spectra.io.record import with_coverage, with_record
from vortex_spectra.levels.agreement import occurrences
from vortex_spectra.levels.solution import Solution
from vortex_spectra.levels.tables import LEVEL_COLUMNS, level_columns
from vortex_spectra.particles.base import Particle
from vortex_spectra.solvers.levels import METHODS
from vortex_spectra.studies import cases
from vortex_spectra.studies.notices import UNBOUND
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.stages.assemble import Tables, assemble, case_table
from vortex_spectra.studies.stages.batch import leading, load_cases
from vortex_spectra.studies.stages.rows import TIME_LOOPS, Columns, Key, failures
from vortex_spectra.studies.stages.solutions import Progress, each_solution

#: The diagnostics from the cross-validation: how many solvers found a level, and each one's value.
SOLVER_COLUMNS = ("solvers", *(f"energy_{method}" for method in METHODS))


def compute(
    backgrounds: pd.DataFrame,
    comparison: pd.DataFrame,
    refusals: pd.DataFrame,
    study: Section,
    progress: Progress = iter,
    observables: pd.DataFrame | None = None,
) -> Tables:
    """Return a study's levels, its unsolved cases and its warnings.

    Args:
        backgrounds: The table of the stage `background`, for the whole study.
        comparison: The confirmed levels, from the stage `cross_validation`.
        refusals: The cases that a solver refused, from the same stage.
        study: The study.
        progress: Shows the progress through the cases.
        observables: The table of the stage `observables`, if the study asks for any.

    Raises:
        InputError: Every case was refused.
    """
    notices: list[tuple[Key, Notice]] = []

    def tabulate(key: Key, solution: Solution) -> Columns:
        """Return the columns for one problem's levels, and collect its warnings."""
        particle = solution.particle
        levels = level_columns(solution, every_j="j" in key)
        notices.extend((key, notice) for notice in levels.notices)
        extra = {
            "edge": _edge(particle),
            "leading": leading(particle),
            TIME_LOOPS: levels.timelike_radius,
        }
        if particle.has_cone:
            extra["shift_error"] = levels.shift_error
        return levels.columns | extra

    key = cases.key_columns(study)
    rows = each_solution(backgrounds, comparison, study, progress, tabulate)
    labels = [*key, "n", "occurrence"]
    levels = _numbered(rows, key).merge(_numbered(comparison, key)[[*labels, *SOLVER_COLUMNS]])
    if "edge" in levels and levels["edge"].isna().all():
        del levels["edge"]

    measured = []
    if observables is not None:
        measured = [x + end for x in dict.fromkeys(study["observables"]) for end in ("", "_error")]
        values = _numbered(observables, key).reindex(columns=[*labels, *measured])
        levels = levels.merge(values, how="left")
        notices += _undefined(observables, key)

    order = [*LEVEL_COLUMNS, "shift_error", *measured, "edge", *SOLVER_COLUMNS, "leading"]
    if levels.empty:
        # A claim about levels that do not exist must still find its columns.
        levels = levels.reindex(columns=[*key, *LEVEL_COLUMNS, *measured])
    levels = levels.filter([*key, *order, TIME_LOOPS])
    refusals = pd.concat([failures(rows, key), refusals], ignore_index=True)
    tables = assemble(study, case_table(backgrounds, study), levels, refusals, notices)
    with_record(tables.results, cases.particle_kind(study).table, cases.all_lists(study))
    _add_edges(tables.unsolved, backgrounds, study)
    with_coverage(tables.results, study["levels"], tables.unsolved)
    return tables


def _add_edges(unsolved: pd.DataFrame, backgrounds: pd.DataFrame, study: Section) -> None:
    """Add to the table of unsolved cases, in place, the continuum's `edge` where nothing is bound.

    A claimed level in such a case can then be judged against that edge.
    """
    is_unbound = unsolved["reason"] == UNBOUND
    if not is_unbound.any():
        return
    edges = []
    for case in load_cases(backgrounds, study, unsolved["case"][is_unbound]):
        # The edge is the same for every j.
        any_j = case.particle_class.least_j(case.background, case.arguments)
        edges.append(_edge(case.particle(j=any_j) if cases.has_every_j(study) else case.particle()))
    unsolved.loc[is_unbound, "edge"] = edges


def _edge(particle: Particle) -> float:
    """Return the energy at which the continuum of the particle's branch starts, or NaN."""
    edge = particle.sign * particle.system.gap.upper
    return edge if np.isfinite(edge) else np.nan


def _numbered(table: pd.DataFrame, key: list[str]) -> pd.DataFrame:
    """Return the rows that are levels, with a column `occurrence` on which tables can be joined.

    On a spinning string several levels of one problem can have the same n. `occurrence` counts
    them.
    """
    levels = table[table["n"].notna()]
    n = levels["n"].to_numpy(int)
    return levels.assign(n=n, occurrence=occurrences(*(levels[x].to_numpy() for x in key), n))


def _undefined(observables: pd.DataFrame, key: list[str]) -> list[tuple[Key, Notice]]:
    """Return a notice for each problem in which an observable is NaN, or could not be measured."""
    problems = observables.drop_duplicates(key).reindex(columns=[*key, "undefined", "failure"])
    return [
        ({name: row[name] for name in key}, Notice("undefined", message))
        for row in problems.to_dict("records")
        for message in (row["undefined"], row["failure"])
        if isinstance(message, str) and message
    ]
