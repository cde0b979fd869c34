"""From the confirmed levels to a study's table: inherited errors, the cone's levels, shifts."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from vortex_spectra.backgrounds.base import STATE
from vortex_spectra.errors import InputError
from vortex_spectra.fermions.base import Fermion
from vortex_spectra.fermions.potentials import Potential
from vortex_spectra.fermions.solution import Solution
from vortex_spectra.functions.given import label
from vortex_spectra.solvers.levels import METHODS
from vortex_spectra.solvers.system import Levels
from vortex_spectra.studies import cases, columns
from vortex_spectra.studies.notices import UNBOUND
from vortex_spectra.studies.stages.batch import Results, each_case

#: Columns of a background that say how it was solved, and not what it is.
DIAGNOSTICS = ["background", "failure", "constraint_residual", "constraint_rms", "background_error"]
#: Of the solvers that answered, the first gives `energy`: the default, and Galerkin last.
PREFERRED = sorted(METHODS, key=lambda name: (name != "pruefer", name == "galerkin"))


class Tables(NamedTuple):
    levels: pd.DataFrame
    unsolved: pd.DataFrame


def compute(
    backgrounds: pd.DataFrame,
    comparison: pd.DataFrame,
    refusals: pd.DataFrame,
    study: cases.Section,
    progress: Callable[[Iterable[int]], Iterable[int]] = iter,
) -> Tables:
    """Raises InputError if no case has a solution."""
    found = _describe(backgrounds, comparison, study, progress)
    lost = found["failure"].notna()
    table = _case_table(backgrounds, study)
    unsolved = table.loc[~table["case"].isin(found["case"][~lost]), ["case"]]
    reasons = dict(zip(refusals["case"][::-1], refusals["reason"][::-1], strict=True))
    reasons |= dict(zip(found["case"][lost], found["failure"][lost], strict=True))
    reasons |= table["failure"].dropna().to_dict()
    why = pd.array([reasons.get(case, UNBOUND) for case in unsolved["case"]], "string")
    if lost.all():
        raise InputError(f"No case of the study has a solution. {why[0]}")
    always = [name for name, x in cases.fermion_kind(study).parameters.items() if x.always_listed]
    later = [name for name in cases.fermion_lists(study) if name not in always]
    asked = [name for name in cases.all_lists(study) if name in table and name not in later]
    unsolved = table.loc[unsolved.index, ["case", *asked, *later]]
    unsolved.insert(len(asked) + 1, "reason", pd.Series(why, unsolved.index))

    confirmed = comparison[comparison["case"].isin(found["case"][~lost])]
    results = {name: found[name].to_numpy()[~lost] for name in found.columns}
    results |= {
        name: confirmed[name].to_numpy()
        for name in ("n", "solvers", *(f"energy_{x}" for x in METHODS))
    }
    levels = table.take(results["case"]).reset_index(drop=True)
    first = [name for name in levels.columns if name not in (*DIAGNOSTICS, *later)]
    order = [*first, *columns.RESULTS, *later, *columns.LATER_RESULTS]
    parts = {name: levels[name] for name in (*first, *later)} | results
    return Tables(
        pd.DataFrame({name: parts[name] for name in order if name in parts}),
        unsolved.reset_index(drop=True),
    )


def _describe(
    backgrounds: pd.DataFrame,
    comparison: pd.DataFrame,
    study: cases.Section,
    progress: Callable[[Iterable[int]], Iterable[int]],
) -> pd.DataFrame:
    case, n = comparison["case"].to_numpy(), comparison["n"].to_numpy(int)
    energy, error = np.full((2, len(n)), np.nan)
    for name in PREFERRED:
        vacant = np.isnan(energy)
        energy[vacant] = comparison[f"energy_{name}"].to_numpy()[vacant]
        error[vacant] = comparison[f"error_{name}"].to_numpy()[vacant]

    def describe(number: int, fermion: Fermion) -> Results:
        rows = slice(*np.searchsorted(case, [number, number + 1]))
        levels = Levels(n[rows], fermion.sign * energy[rows], error[rows])
        described = Solution(fermion, levels, study["levels"], study["tol"]).describe()
        shifts = {"shift_error": described.shift_error} if "shift" in described.columns else {}
        return described.columns | shifts

    return each_case(backgrounds, study, progress(np.unique(case).tolist()), describe)


def _case_table(backgrounds: pd.DataFrame, study: cases.Section) -> pd.DataFrame:
    """Return a row for each case, with its parameters and the constants of its background."""
    lists = cases.fermion_lists(study)
    numbers = np.arange(len(backgrounds) * cases.size(lists))
    plain = [name for name in backgrounds.columns if not name.startswith(STATE)]
    table = backgrounds[plain].take(numbers // cases.size(lists)).reset_index(drop=True)
    fermion, stride = {}, cases.size(lists)
    for name, values in lists.items():
        count = cases.length(values)
        stride //= count
        fermion[name] = _labelled([cases.pick(values, i) for i in range(count)])[
            numbers // stride % count
        ]
    return pd.DataFrame({"case": numbers, **table, **fermion})


def _labelled(values: list[Any]) -> np.ndarray:
    """A potential that is given whole stands in the table as its text, numbered if need be."""
    if not any(callable(value) for value in values):
        return np.array(values)
    labels = [repr(value) if isinstance(value, Potential) else label(value, {}) for value in values]
    distinct = len(set(labels)) == len(labels)
    return np.array(labels if distinct else [f"{text} {i}" for i, text in enumerate(labels)])
