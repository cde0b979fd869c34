"""Compare the solvers of a study value by value, and refuse the study if they disagree."""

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


def compute(study: Section, **answers: pd.DataFrame) -> Comparison:
    """Compare the levels of the solvers that were run, whose tables are given by their names.

    Raises:
        ConvergenceError: The solvers disagree. The message names the cases.
    """
    tolerances = dict.fromkeys(METHODS, float(study["tol"]))
    fixed_basis = study.get("galerkin")
    if not fixed_basis:
        return cross_validate(study, answers, "energy", tolerances)
    # A fixed basis has spare states and no error estimate, so it can confirm but not propose.
    tolerances["galerkin"] = fixed_basis["tol"]
    return cross_validate(study, answers, "energy", tolerances, confirm_only=["galerkin"])


def cross_validate(
    study: Section,
    answers: Mapping[str, pd.DataFrame],
    quantity: str,
    tolerances: Mapping[str, float],
    confirm_only: Collection[str] = (),
) -> Comparison:
    """Apply `agreement.compare` to any quantity of a study, and raise if the solvers disagree."""

    def describe(row: pd.Series) -> str:
        number = int(row["case"])
        j = f", j = {row['j']:g}" if "j" in row else ""
        return f"case {number} ({cases.describe(study, number)}){j}"

    key = cases.key_columns(study)
    table = compare(answers, key, quantity, tolerances, confirm_only)
    require_agreement(table, quantity, answers, describe)
    return Comparison(table, refusals_of(answers, key))
