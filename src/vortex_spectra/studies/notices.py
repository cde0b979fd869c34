"""What a user must be told about a finished study."""

import pandas as pd

from vortex_spectra.backgrounds.kinds import KINDS, is_string
from vortex_spectra.errors import data_limit, phase_limit
from vortex_spectra.functions.user_function import FORMULA
from vortex_spectra.particles.stationary import time_loops
from vortex_spectra.studies import cases
from vortex_spectra.studies.product import Section

MOST_NAMED = 3
UNBOUND = "No level is bound below the continuum."
#: The column with the radius of closed timelike curves, in a table that has any.
TIME_LOOPS = "timelike_radius"


def notices(
    levels: pd.DataFrame,
    unsolved: pd.DataFrame,
    refusals: pd.DataFrame,
    observables: pd.DataFrame | None,
    study: Section,
    folder: str = "",
    table: str = "levels",
) -> dict[str, str]:
    """Return a text for each way in which the table is less than what was asked for.

    With a `folder`, the texts point to the files in it.
    """

    def where_is(name: str, suffix: str) -> str:
        path = f"{folder}/{cases.side_table(table, name)}.{suffix}"
        return f" {path} gives each reason, such as:" if folder else ""

    texts, solved = {}, levels["case"].nunique()
    if not study["levels"] or cases.has_every_j(study):
        # Where all levels or all j are asked for, none is an answer too.
        unsolved = unsolved[unsolved["reason"] != UNBOUND]
    if len(unsolved):
        where = where_is("unsolved", "csv")
        heading = f"{len(unsolved)} of {len(unsolved) + solved} cases have no solution.{where}"
        texts["unsolved"] = _with_reasons(heading, unsolved)
    lacking = refusals[refusals["case"].isin(levels["case"])]
    if len(lacking):
        where = where_is("refusals", "parquet")
        heading = (
            f"In {lacking['case'].nunique()} of {solved} cases a solver is missing "
            f"({', '.join(lacking['solver'].unique())}), as the column solvers shows.{where}"
        )
        texts["missing"] = _with_reasons(heading, lacking.drop_duplicates("solver"))
    if observables is not None:
        said = observables.filter(["undefined", "failure"]).to_numpy().ravel()
        causes = [*dict.fromkeys(x for x in said if isinstance(x, str) and x)][:MOST_NAMED]
        if causes:
            texts["undefined"] = "\n  ".join(["Some observables are not defined.", *causes])
    if TIME_LOOPS in levels:
        texts["loops"] = f"{time_loops(levels[TIME_LOOPS].max())} See the column {TIME_LOOPS}."
    if table != "levels":
        worst = levels["error"].max()
        if table == "phases" and worst > study["tol"]:
            texts["accuracy"] = phase_limit(worst, study["tol"])
        return texts
    by_case = levels.groupby("case")["energy"]
    short = (by_case.size() < (study["levels"] or 0)).sum()
    if short:
        texts["fewer"] = (
            f"In {short} of {solved} cases fewer than {study['levels']} levels lie more than 1e-6 "
            "below the continuum."
        )
    # Only the user's own data can leave an error above tol: otherwise the case is unsolved.
    scale = levels["energy"].abs()
    data = _user_data(levels, study)
    if data and (levels["error"] > study["tol"] * scale).any():
        spacing = by_case.diff().abs().fillna(by_case.diff(-1).abs())
        worst = (levels["error"] / scale.where(~(spacing > 4 * scale), spacing)).max()
        if worst > study["tol"]:
            texts["accuracy"] = data_limit(*data, worst, study["tol"])
    return texts


def _user_data(levels: pd.DataFrame, study: Section) -> tuple[bool, bool] | None:
    """Tell whether the metric, and whether a potential, is the user's data, if either is."""
    given = study[cases.particle_key(study)].values()
    potential = any(
        x == FORMULA or getattr(x, "sampled", False) for values in given for x in values
    )
    metric = any(
        KINDS[x].user_data if x in KINDS else not is_string(x) for x in levels["kind"].unique()
    )
    return (metric, potential) if metric or potential else None


def _with_reasons(heading: str, rows: pd.DataFrame) -> str:
    return "\n  ".join([heading, *rows["reason"].drop_duplicates().head(MOST_NAMED)])
