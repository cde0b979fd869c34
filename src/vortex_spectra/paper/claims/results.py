"""Select from the workflow's tables the rows that a claim of the paper is about.

A study is a named scan of the configuration, and a case is one set of its parameters. A user may
reconfigure the studies, so rows are always selected by the paper's own parameters, `SETTINGS`. A
claim whose case is no longer configured is not applicable, rather than failed.
"""

import math
from typing import Any, NamedTuple

import pandas as pd

from vortex_spectra.paper.claims.parameters import FERMION, PAPER_BASIS, SETTINGS
from vortex_spectra.studies.select import select

# What we had to choose or infer, as the paper does not say. Each ends the note of a claim.
INFERRED_BASIS = "The basis, of 18 functions cut at r = 16.5, is inferred from the paper's digits."
CHOSEN_SCAN = "We chose M = 1 and the range of Mω from 0.01 to 8."
CHOSEN_DEFICIT = "We chose to end the scan at ε = 0.5, as that gives the printed figure."
#: The paper prints ten decimals, which a study with a looser tolerance cannot test.
LOOSEST_TOL = 1e-10
#: The levels n that the paper shows.
LEVELS = (0, 1, 2)


class RepeatedValue(NamedTuple):
    """A number of the paper as the independent solver of `paper/as_published.py` computes it."""

    #: With the axis conditions at r = 1e-4, where we infer that the paper imposed them.
    value: float = math.nan
    #: How far the rounding of the printed couplings could move `value`.
    rounding: float = math.nan
    #: With the axis conditions on the axis. It must agree with the workflow's value.
    converged: float = math.nan


class NotApplicableError(Exception):
    """The configuration no longer holds the case that a claim is about."""


class MissingResultError(Exception):
    """The configuration holds the case, but the run has no result for it."""


class Results:
    """The tables of a run, from which a claim selects its rows.

    Args:
        tables: Each study's levels under its name, its unsolved cases as NAME_unsolved, and the
            other inputs of the rule `claims`.
        studies: The configuration of each study.
        threshold: The leakage above which a Galerkin state is rejected, as leaning on the edge of
            the radial interval.
    """

    def __init__(
        self, tables: dict[str, pd.DataFrame], studies: dict[str, Any], threshold: float
    ) -> None:
        self.tables, self.studies, self.threshold = tables, studies, threshold

    def as_published(self, claim_id: str) -> RepeatedValue:
        """Return the independent solver's values for a claim, or NaN if it rests on no vortex."""
        table = self.tables["as_published"]
        rows = table.loc[table["id"] == claim_id, list(RepeatedValue._fields)].to_numpy()
        return RepeatedValue(*rows[0]) if len(rows) else RepeatedValue()

    def check(self, name: str) -> float:
        """Return the number of this name that `paper/vortex_checks.py` has measured."""
        return float(self.tables["vortex_checks"][name].iloc[0])

    def rows(self, study: str, **wanted: Any) -> pd.DataFrame:
        """Return a study's levels at the paper's `SETTINGS`, overridden by these parameters.

        Raises:
            NotApplicableError: The study, as it is configured, has no such case.
            MissingResultError: It has the case, but no solution for it.
        """
        levels, settings = self.tables[study], SETTINGS[study] | wanted
        self._require_method(study)
        unsolved = self.tables[f"{study}_unsolved"]
        failed = select(unsolved, **{key: value for key, value in settings.items() if key != "n"})
        if len(failed):
            raise MissingResultError(failed["reason"].iloc[0])
        rows = select(levels, **settings)
        if rows.empty:
            listed = ", ".join(f"{key} = {value}" for key, value in settings.items())
            raise NotApplicableError(f"The study {study} has no case with {listed}.")
        return rows

    def level(self, study: str, **wanted: Any) -> Any:
        """Return the first row of `rows`, for one level or for a constant of its background."""
        return self.rows(study, **wanted).iloc[0]

    def lowest(self, study: str, **wanted: Any) -> pd.DataFrame:
        """Return the rows of n = 0, 1 and 2, the levels that the paper shows, in that order."""
        return pd.concat([self.rows(study, n=n, **wanted) for n in LEVELS])

    def related_rows(self, table: str, study: str, **wanted: Any) -> pd.DataFrame:
        """Return the rows of `table`, such as "residuals", for the cases that `rows` selects."""
        other = self.tables[table]
        other = other[other["study"] == study] if "study" in other else other
        return other[other["case"].isin(self.rows(study, **wanted)["case"])]

    def _require_method(self, study: str) -> None:
        """Raise `NotApplicableError` unless the study has the paper's basis, fermion and clock.

        The paper's clock is the time t of a metric with N = 1 on the axis. The study's tolerance
        must also be tight enough to test ten decimals.
        """
        settings = self.studies[study]
        basis = settings["galerkin"] and {key: settings["galerkin"][key] for key in PAPER_BASIS}
        if basis != (PAPER_BASIS if study == "paper_basis" else None):
            raise NotApplicableError(f"The study {study} has a different Galerkin basis.")
        if set(settings.get("oscillator", ())) != {*FERMION, "omega"}:
            raise NotApplicableError(f"The study {study} has another fermion than the paper's.")
        if len(select(self.tables[study], clock="far")):
            raise NotApplicableError(f"The study {study} has another clock than the paper's.")
        if settings["tol"] > LOOSEST_TOL:
            raise NotApplicableError(f"The study {study} has a tol above {LOOSEST_TOL:g}.")
