"""Cross-validate the two solvers of a scattering study, and make its table."""

import pandas as pd

from vortex_spectra.io.record import with_record
from vortex_spectra.studies import cases
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.stages import cross_validation
from vortex_spectra.studies.stages.case_table import with_parameters
from vortex_spectra.studies.tables import gaps
from vortex_spectra.studies.tables.kinds import OF_STUDIES


def compute(
    backgrounds: pd.DataFrame, study: Section, **solvers: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame, pd.DataFrame]:
    """Return the table, the unsolved cases and the refusals. The first solver that answered leads.

    Raises:
        ConvergenceError: The solvers disagree.
        InputError: No case has a solution.
    """
    name, quantity = (
        ("cross_section", "cross_section") if "angles" in study else ("phases", "phase_shift")
    )
    # The error of the background is common to both, and so is no room to differ.
    own = {
        method: rows.reindex(columns=["case", "n", "failure", quantity]).assign(
            error=rows.get("own_error", rows.get("error", 0.0))
        )
        for method, rows in solvers.items()
    }
    comparison, refusals = cross_validation.compute(study, quantity, **own)
    answers = pd.concat(solvers.values()).dropna(subset="n").drop_duplicates(["case", "n"])
    checks = [*(f"{quantity}_{method}" for method in solvers), "solvers"]
    found = comparison[["case", "n", *checks]].merge(answers.drop(columns="failure"))
    if "branch" in found:
        found["branch"] = found["branch"].fillna("positive")
    results = list(OF_STUDIES[name].columns), [*checks, "leading", gaps.COLUMN, "branch"]
    table, unsolved = with_parameters(found, refusals, backgrounds, study, *results)
    return with_record(table, name, [*cases.all_lists(study), "angle"]), unsolved, refusals
