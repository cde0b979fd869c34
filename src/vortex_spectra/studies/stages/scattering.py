"""Cross-validate the two solvers of a scattering study, and make its table."""

import pandas as pd

from vortex_spectra.errors import Notice, phase_limit
from vortex_spectra.io.record import with_record
from vortex_spectra.particles.stationary import time_loops
from vortex_spectra.studies import cases
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.stages.assemble import Tables, assemble, case_table
from vortex_spectra.studies.stages.cross_validation import cross_validate
from vortex_spectra.studies.stages.rows import TIME_LOOPS, Key

PHASE_COLUMNS = ("phase_shift", "cone_phase", "core_phase", "error")
CROSS_SECTION_COLUMNS = ("angle", "cross_section", "cone_cross_section", "error")


def compute(
    backgrounds: pd.DataFrame, study: Section, **answers: pd.DataFrame
) -> tuple[Tables, pd.DataFrame]:
    """Return the study's tables, and the cases that a solver refused.

    `answers` are the tables of `waves`, by solver. The first that answered gives the result.

    Raises:
        ConvergenceError: The solvers disagree.
        InputError: No case has a solution.
    """
    has_angles = "angles" in study
    quantity = "cross_section" if has_angles else "phase_shift"
    # The error of the background is common to both solvers, and so is no room to differ.
    compared = {
        method: rows.reindex(columns=["case", "n", "failure", "failure_type", quantity]).assign(
            error=rows.get("own_error", rows.get("error", 0.0))
        )
        for method, rows in answers.items()
    }
    comparison, refusals = cross_validate(study, compared, quantity, dict.fromkeys(answers, 0.0))
    preferred = pd.concat(answers.values()).dropna(subset="n").drop_duplicates(["case", "n"])
    solver_columns = ["solvers", *(f"{quantity}_{method}" for method in answers)]
    results = comparison[["case", "n", *solver_columns]].merge(preferred)
    if "branch" in results:
        results["branch"] = results["branch"].fillna("positive")
    main_columns = CROSS_SECTION_COLUMNS if has_angles else PHASE_COLUMNS
    order = ["case", "branch", *main_columns, *solver_columns, "leading", TIME_LOOPS]
    results = results.filter(order)
    inputs = case_table(backgrounds, study)
    tables = assemble(study, inputs, results, refusals, _notices(results, study))
    kind = "cross_section" if has_angles else "phases"
    with_record(tables.results, kind, [*cases.all_lists(study), "angle"])
    return tables, refusals


def _notices(results: pd.DataFrame, study: Section) -> list[tuple[Key, Notice]]:
    """Return a notice for each case with closed timelike curves, or whose phase misses tol."""
    rows = results.drop_duplicates("case").reindex(columns=["case", "error", TIME_LOOPS])
    notices, tol = [], study["tol"]
    for case, error, radius in rows.itertuples(index=False):
        if radius > 0:
            notices.append(({"case": case}, Notice("time_loops", time_loops(radius), radius)))
        if "angles" not in study and error > tol:
            notices.append(({"case": case}, Notice("accuracy", phase_limit(error, tol), error)))
    return notices
