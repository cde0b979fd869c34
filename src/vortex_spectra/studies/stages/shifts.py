"""From the confirmed levels to a study's table: inherited errors, the cone's levels, shifts."""

import numpy as np
import pandas as pd

from vortex_spectra.io.record import with_record
from vortex_spectra.levels.solution import Solution
from vortex_spectra.solvers.levels import METHODS
from vortex_spectra.studies import cases
from vortex_spectra.studies.notices import TIME_LOOPS
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.stages.batch import Results
from vortex_spectra.studies.stages.case_table import Tables, leading, with_parameters
from vortex_spectra.studies.stages.confirmed import Progress, each_solution
from vortex_spectra.studies.tables.kinds import LEVELS


def compute(
    backgrounds: pd.DataFrame,
    comparison: pd.DataFrame,
    refusals: pd.DataFrame,
    study: Section,
    progress: Progress = iter,
    observables: pd.DataFrame | None = None,
) -> Tables:
    """Raises InputError if no case has a solution."""
    found = each_solution(backgrounds, comparison, study, progress, _describe)
    lost = found["failure"].notna()
    failed = found.loc[lost, ["case", "failure"]].rename(columns={"failure": "reason"})
    solvers = comparison[["case", "n", "solvers", *(f"energy_{x}" for x in METHODS)]]
    idle = ["failure", "edge"] if "edge" in found and found["edge"].isna().all() else ["failure"]
    levels = found[~lost].astype({"n": int}).drop(columns=idle).merge(solvers, on=["case", "n"])
    measured = [
        x + suffix for x in dict.fromkeys(study.get("observables", [])) for suffix in ("", "_error")
    ]
    if observables is not None:
        values = observables.dropna(subset="n").astype({"n": int})
        levels = levels.merge(values.reindex(columns=["case", "n", *measured]), how="left")
    results = list(LEVELS.columns), [*LEVELS.later_columns, *measured]
    tables = with_parameters(levels, pd.concat([failed, refusals]), backgrounds, study, *results)
    if "cone_energy" in levels:
        tables.results["cone_energy_normalized"] = (
            tables.results["cone_energy"] / tables.results["a"]
        )
    with_record(tables.results, cases.particle_kind(study).table, cases.all_lists(study))
    return tables


def _describe(solution: Solution) -> Results:
    particle, described = solution.particle, solution.describe()
    more: Results = {"shift_error": described.shift_error} if particle.has_cone else {}
    edge = particle.sign * particle.system.gap.upper
    more |= {"leading": leading(particle), "edge": edge if np.isfinite(edge) else np.nan}
    return described.columns | more | {TIME_LOOPS: solution.timelike_radius}
