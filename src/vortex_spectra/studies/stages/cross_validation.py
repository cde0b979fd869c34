"""Compare the independent solvers of a study value by value, and stop if they disagree.

The inputs are the solvers' tables, each with a row for every case (a combination of the study's
parameters) and level n. A solver may have refused a case, which is then checked by the others.
"""

from collections.abc import Collection, Mapping
from typing import NamedTuple

import pandas as pd

from vortex_spectra.levels.agreement import compare, require_agreement
from vortex_spectra.solvers.levels import METHODS
from vortex_spectra.studies import cases
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.stages.rows import refusals_of


class Comparison(NamedTuple):
    """The outcome of a cross-validation."""

    #: Each solver's value and error for each level, as `agreement.compare` returns them.
    table: pd.DataFrame
    #: The key of each problem that a `solver` refused, with its `reason`.
    refusals: pd.DataFrame


def compute(study: Section, **by_method: pd.DataFrame) -> Comparison:
    """Compare the energy levels of the solvers that were run.

    Args:
        study: The study. Its `tol` is the relative tolerance. Its `galerkin`, if set, fixes the
            basis of that solver and gives it a tolerance of its own.
        by_method: The table of each solver, under its name.

    Raises:
        ConvergenceError: The solvers disagree. The message names the cases.
    """
    tolerances = dict.fromkeys(METHODS, float(study["tol"]))
    fixed_basis = study.get("galerkin")
    if not fixed_basis:
        return cross_validate(study, by_method, "energy", tolerances)
    # A fixed basis has spare states and no error estimate, so it can confirm but not propose.
    tolerances["galerkin"] = fixed_basis["tol"]
    return cross_validate(study, by_method, "energy", tolerances, confirm_only=["galerkin"])


def cross_validate(
    study: Section,
    by_method: Mapping[str, pd.DataFrame],
    quantity: str,
    tolerances: Mapping[str, float],
    confirm_only: Collection[str] = (),
) -> Comparison:
    """Compare any quantity between the solvers, and raise a ConvergenceError if they disagree.

    Args:
        study: The study, from which the message describes a case.
        by_method: The table of each solver, under its name.
        quantity: The column to compare, such as "energy" or "phase_shift".
        tolerances: For each solver, the relative error to allow if its stated one is smaller.
        confirm_only: The solvers whose levels count only where another solver has them too.
    """

    def describe(row: pd.Series) -> str:
        number = int(row["case"])
        j = f", j = {row['j']:g}" if "j" in row else ""
        return f"case {number} ({cases.describe(study, number)}){j}"

    key = cases.key_columns(study)
    table = compare(by_method, key, quantity, tolerances, confirm_only)
    require_agreement(table, quantity, by_method, describe)
    return Comparison(table, refusals_of(by_method, key))
