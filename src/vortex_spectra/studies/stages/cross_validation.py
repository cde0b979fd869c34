"""Join a study's three solvers into its table of levels, if they agree."""

from typing import NamedTuple

import pandas as pd

from vortex_spectra.analysis.cross_validation import compare_solvers
from vortex_spectra.errors import ConvergenceError, InputError
from vortex_spectra.studies import cases
from vortex_spectra.studies.stored import STATE

LEVEL_COLUMNS = ["energy", "energy_normalized", "cone_energy", "shift", "error"]
#: Columns of a background that say how it was solved, and not what it is.
DIAGNOSTICS = ["failure", "constraint_residual", "constraint_rms", "background_error"]
MOST_NAMED = 10


class Validated(NamedTuple):
    levels: pd.DataFrame
    comparison: pd.DataFrame
    unsolved: pd.DataFrame


def compute(
    backgrounds: pd.DataFrame,
    galerkin: pd.DataFrame,
    pruefer: pd.DataFrame,
    second_order: pd.DataFrame,
    study: cases.Section,
) -> Validated:
    """Raises ConvergenceError, naming the cases, if the solvers disagree."""
    solvers = {"galerkin": galerkin, "pruefer": pruefer, "second_order": second_order}
    table = _case_table(backgrounds, study)
    for found in solvers.values():
        table["failure"] = table["failure"].fillna(found.groupby("case")["failure"].first())
    failed = table["failure"].notna()
    if failed.all():
        raise InputError(f"No case of the study has a solution. {table['failure'].iloc[0]}")
    wanted = pd.MultiIndex.from_product(
        [table.index[~failed], range(study["levels"])], names=["case", "n"]
    )
    tolerances = dict.fromkeys(solvers, float(study["tol"]))
    if study["galerkin"]:
        tolerances["galerkin"] = study["galerkin"]["tol"]
    comparison = compare_solvers(solvers, wanted, tolerances)
    _require_agreement(comparison, study, list(solvers))

    best = pruefer.dropna(subset="n").astype({"n": int})
    best = best.assign(error=best["error"] + best["inherited_error"])[["case", "n", *LEVEL_COLUMNS]]
    energies = comparison[["case", "n", *(f"energy_{name}" for name in solvers)]]
    parameters = table.drop(columns=DIAGNOSTICS, errors="ignore").reset_index()
    asked = [*study["background"], *study["oscillator"]]
    return Validated(
        levels=parameters.merge(best).merge(energies),
        comparison=comparison,
        unsolved=table.loc[failed, asked].assign(reason=table["failure"][failed]).reset_index(),
    )


def _case_table(backgrounds: pd.DataFrame, study: cases.Section) -> pd.DataFrame:
    section = study["oscillator"]
    oscillators = pd.DataFrame([cases.combination(section, i) for i in range(cases.size(section))])
    plain = [name for name in backgrounds.columns if not name.startswith(STATE)]
    table = backgrounds[plain].drop(columns="background").merge(oscillators, how="cross")
    return table.rename_axis("case")


def _require_agreement(comparison: pd.DataFrame, study: cases.Section, names: list[str]) -> None:
    wrong = comparison[~comparison["agree"]]
    if wrong.empty:
        return
    lines = [f"The solvers disagree beyond their tolerance on {len(wrong)} level(s):"]
    for row in wrong.head(MOST_NAMED).to_dict("records"):
        energies = ", ".join(f"{name} {row[f'energy_{name}']:.13g}" for name in names)
        lines.append(
            f"case {row['case']} ({cases.describe(study, row['case'])}), n = {row['n']}: {energies}"
        )
    raise ConvergenceError("\n  ".join(lines))
