"""The last stage of a scattering study: require its two solvers to agree, and make its table.

The table holds phase shifts or, if the study has `angles`, differential cross-sections. A case is
one combination of the study's parameters, the energy among them. In the solvers' tables `n` numbers
the angles of a case, and is 0 for a phase.
"""

import pandas as pd

from vortex_spectra.errors import Notice, phase_limit
from vortex_spectra.io.record import with_record
from vortex_spectra.particles.stationary import time_loops
from vortex_spectra.studies import cases
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.stages.assemble import Tables, assemble, case_table
from vortex_spectra.studies.stages.cross_validation import cross_validate
from vortex_spectra.studies.stages.rows import TIME_LOOPS, Key

#: The results for a partial wave: its whole phase, the ideal cone's, and the core's difference.
PHASE_COLUMNS = ("phase_shift", "cone_phase", "core_phase", "error")
#: The results for an angle: the cross-section of the string, and that of the ideal cone.
CROSS_SECTION_COLUMNS = ("angle", "cross_section", "cone_cross_section", "error")


def compute(
    backgrounds: pd.DataFrame, study: Section, **by_method: pd.DataFrame
) -> tuple[Tables, pd.DataFrame]:
    """Return the study's tables, and a table of the cases that a solver refused.

    Args:
        backgrounds: The study's solved metrics, from the stage `background`.
        study: Its validated configuration.
        by_method: Each solver's table from the stage `waves`. The first solver that has a value for
            a case gives the result.

    Raises:
        ConvergenceError: The solvers disagree.
        InputError: No case has a solution.
    """
    has_angles = "angles" in study
    quantity = "cross_section" if has_angles else "phase_shift"
    # The background's error shifts both solvers alike. So they must agree within `own_error`, the
    # part of the error that each makes itself.
    compared = {
        method: rows.reindex(columns=["case", "n", "failure", "failure_type", quantity]).assign(
            error=rows.get("own_error", rows.get("error", 0.0))
        )
        for method, rows in by_method.items()
    }
    comparison, refusals = cross_validate(study, compared, quantity, dict.fromkeys(by_method, 0.0))
    preferred = pd.concat(by_method.values()).dropna(subset="n").drop_duplicates(["case", "n"])
    solver_columns = ["solvers", *(f"{quantity}_{method}" for method in by_method)]
    results = comparison[["case", "n", *solver_columns]].merge(preferred)
    if "branch" in results:
        results["branch"] = results["branch"].fillna("positive")
    main_columns = CROSS_SECTION_COLUMNS if has_angles else PHASE_COLUMNS
    order = ["case", "branch", *main_columns, *solver_columns, "leading", TIME_LOOPS]
    notices = _notices(results, "phase_error" if has_angles else "error", study["tol"])
    inputs = case_table(backgrounds, study)
    tables = assemble(study, inputs, results.filter(order), refusals, notices)
    table_kind = "cross_section" if has_angles else "phases"
    with_record(tables.results, table_kind, [*cases.all_lists(study), "angle"])
    return tables, refusals


def _notices(results: pd.DataFrame, phase_error: str, tol: float) -> list[tuple[Key, Notice]]:
    """Return a notice for each case with closed timelike curves, or whose phases miss `tol`.

    `phase_error` names the column that holds the error of a case's phases.
    """
    rows = results.drop_duplicates("case").reindex(columns=["case", phase_error, TIME_LOOPS])
    notices = []
    for case, error, radius in rows.itertuples(index=False):
        if radius > 0:
            notices.append(({"case": case}, Notice("time_loops", time_loops(radius), radius)))
        if error > tol:
            notices.append(({"case": case}, Notice("accuracy", phase_limit(error, tol), error)))
    return notices
