"""From the confirmed levels to a study's table: inherited errors, the cone's levels, shifts."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from vortex_spectra.backgrounds.base import STATE
from vortex_spectra.errors import InputError
from vortex_spectra.fermions.cone import on_cone
from vortex_spectra.fermions.potentials import Potential
from vortex_spectra.fermions.solution import Solution
from vortex_spectra.functions.given import label
from vortex_spectra.solvers.levels import METHODS
from vortex_spectra.studies import cases, columns, gaps
from vortex_spectra.studies.notices import UNBOUND
from vortex_spectra.studies.stages.batch import Results
from vortex_spectra.studies.stages.confirmed import Progress, each_solution

#: Columns of a background that say how it was solved, and not what it is.
DIAGNOSTICS = ["background", "failure", "constraint_residual", "constraint_rms", "background_error"]


class Tables(NamedTuple):
    levels: pd.DataFrame
    unsolved: pd.DataFrame


def compute(
    backgrounds: pd.DataFrame,
    comparison: pd.DataFrame,
    refusals: pd.DataFrame,
    study: cases.Section,
    progress: Progress = iter,
    observables: pd.DataFrame | None = None,
) -> Tables:
    """Raises InputError if no case has a solution."""
    found = each_solution(backgrounds, comparison, study, progress, _describe)
    lost = found["failure"].notna()
    table = _case_table(backgrounds, study, np.union1d(found["case"], refusals["case"]))
    reasons = dict(zip(refusals["case"][::-1], refusals["reason"][::-1], strict=True))
    reasons |= dict(zip(found["case"][lost], found["failure"][lost], strict=True))
    reasons |= table["failure"].dropna().to_dict()
    missing = table.index.difference(pd.Index(found["case"][~lost]))
    why = pd.Series([reasons.get(case, UNBOUND) for case in missing], missing, "string")
    if lost.all():
        raise InputError(f"No case of the study has a solution. {why.iloc[0]}")
    always = [name for name, x in cases.fermion_kind(study).parameters.items() if x.always_listed]
    later = [name for name in cases.fermion_lists(study) if name not in always]
    asked = [name for name in cases.all_lists(study) if name in table and name not in later]
    unsolved = table.loc[missing, ["case", *asked, *later]]
    unsolved.insert(len(asked) + 1, "reason", why)
    if len(missing):
        varied = [name for name in cases.varied(study) if name in table]
        table[gaps.COLUMN] = gaps.describe(table, why.reindex(table.index), varied)

    solvers = comparison[["case", "n", "solvers", *(f"energy_{x}" for x in METHODS)]]
    idle = ["failure"] + ["edge"] * bool(found["edge"].isna().all())
    levels = found[~lost].astype({"n": int}).drop(columns=idle)
    levels = levels.merge(solvers, on=["case", "n"]).join(table.drop(columns="case"), on="case")
    measured = [
        x + suffix for x in dict.fromkeys(study.get("observables", [])) for suffix in ("", "_error")
    ]
    if observables is not None:
        values = observables.dropna(subset="n").astype({"n": int})
        levels = levels.merge(values.reindex(columns=["case", "n", *measured]), how="left")
    first = [name for name in table.columns if name not in (*DIAGNOSTICS, *later, gaps.COLUMN)]
    order = [*first, *columns.RESULTS, *later, *columns.LATER_RESULTS, *measured]
    return Tables(
        levels[[name for name in order if name in levels]], unsolved.reset_index(drop=True)
    )


def _describe(solution: Solution) -> Results:
    fermion, described = solution.fermion, solution.describe()
    more: Results = {"shift_error": described.shift_error} if fermion.has_cone else {}
    systems = [fermion, on_cone(fermion)] if fermion.has_cone else [fermion]
    leads = ["".join("VU"[:: fermion.sign][x] for x in system.axis.upper_leads) for system in systems]
    edge = fermion.sign * fermion.gap.upper
    more["leading"] = "wall" if fermion.inner.is_fixed else "/".join(leads)
    return described.columns | more | {"edge": edge if np.isfinite(edge) else np.nan}


def _case_table(backgrounds: pd.DataFrame, study: cases.Section, seen: np.ndarray) -> pd.DataFrame:
    """Return a row for each case, with its parameters and the constants of its background.

    With j = "all" they are those that were `seen`, or else one without a j.
    """
    lists = cases.fermion_lists(study)
    numbers = wholes = np.arange(len(backgrounds) * cases.size(lists))
    if every_j := cases.has_every_j(study):
        unseen = np.setdiff1d(wholes, seen // cases.J_PLACES)
        numbers = np.union1d(seen, unseen * cases.J_PLACES).astype(int)
        wholes = numbers // cases.J_PLACES
    plain = [name for name in backgrounds.columns if not name.startswith(STATE)]
    table = backgrounds[plain].take(wholes // cases.size(lists)).reset_index(drop=True)
    fermion, stride = {}, cases.size(lists)
    for name, values in lists.items():
        count = cases.length(values)
        stride //= count
        column = _labelled([cases.pick(values, i) for i in range(count)])
        fermion[name] = column[wholes // stride % count]
    if every_j:
        js = [cases.case(study, number)[1]["j"] for number in numbers.tolist()]
        fermion["j"] = np.where(np.isin(numbers, seen), js, np.nan)
    return pd.DataFrame({"case": numbers, **table, **fermion}).set_axis(numbers)


def _labelled(values: list[Any]) -> np.ndarray:
    """A potential that is given whole stands in the table as its text, numbered if need be."""
    if not any(callable(value) for value in values):
        return np.array(values)
    labels = [repr(value) if isinstance(value, Potential) else label(value, {}) for value in values]
    distinct = len(set(labels)) == len(labels)
    return np.array(labels if distinct else [f"{text} {i}" for i, text in enumerate(labels)])
