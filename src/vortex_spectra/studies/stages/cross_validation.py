"""Compare the solvers level by level, and refuse a study on which they disagree."""

from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd

from vortex_spectra.arrays import Array
from vortex_spectra.errors import ConvergenceError
from vortex_spectra.solvers.levels import METHODS, allowed_difference
from vortex_spectra.studies import cases
from vortex_spectra.studies.product import Section

MOST_NAMED = 10
#: More than any label n. Times the number of cases, it is still exact as a float.
LABELS = 10**9


class Validated(NamedTuple):
    #: Each solver's energy and error for each level, and in `solvers` how many confirm it.
    comparison: pd.DataFrame
    #: Each `case` that a `solver` refused, with its `reason`.
    refusals: pd.DataFrame


def compute(study: Section, quantity: str = "energy", **solvers: pd.DataFrame) -> Validated:
    """Compare a quantity in the tables of the solvers that are given, by name.

    Two solvers agree if they differ by no more than the sum of their allowances. An allowance
    is the solver's stated error, or for an energy the relative tolerance where that is more.
    A solver that refused a case is left out of it, and the refusal is recorded.
    A level that is lacking from a solver that did not refuse is a disagreement.

    Raises:
        ConvergenceError: The solvers disagree. It names the cases.
    """
    fixed_basis = study.get("galerkin")
    keys = {name: _keys(table) for name, table in solvers.items()}
    refused = {name: _refusals(name, table) for name, table in solvers.items()}
    # A fixed basis has spare states and no error of its own, so it confirms but cannot propose.
    proposed = [x[x >= 0] for name, x in keys.items() if not (fixed_basis and name == "galerkin")]
    wanted = np.unique(np.concatenate([np.empty(0, int), *proposed]))
    case, n = np.divmod(wanted, LABELS)
    table, allowance, answered = {"case": case, "n": n}, {}, {}
    for name in METHODS:
        value, error = np.full((2, len(n)), np.nan)
        if name in solvers:
            _, here, there = np.intersect1d(wanted, keys[name], return_indices=True)
            value[here], error[here] = solvers[name][[quantity, "error"]].to_numpy()[there].T
        table[f"{quantity}_{name}"], table[f"error_{name}"] = value, error
        tol = fixed_basis["tol"] if fixed_basis and name == "galerkin" else study["tol"]
        allowance[name] = allowed_difference(value, error, tol) if quantity == "energy" else error
        # A solver that was not asked has answered no case.
        answered[name] = ~np.isin(case, refused[name]["case"] if name in solvers else case)
    agree = np.ones(len(n), dtype=bool)
    for first, second in combinations(METHODS, 2):
        one, other = table[f"{quantity}_{first}"], table[f"{quantity}_{second}"]
        difference = np.abs(np.subtract(one, other, out=np.zeros(len(n)), where=one != other))
        table[f"{first}_vs_{second}"] = difference
        close = difference <= allowance[first] + allowance[second]
        agree &= close | ~(answered[first] & answered[second])
    comparison = pd.DataFrame(table | {"agree": agree, "solvers": sum(answered.values())})
    _require_agreement(comparison, study, quantity, list(solvers))
    return Validated(comparison, pd.concat(refused.values(), ignore_index=True))


def _keys(table: pd.DataFrame) -> Array:
    """Return one number for the case and the level of each row, or -1 if it is no level."""
    return (table["case"] * LABELS + table["n"]).to_numpy(int, na_value=-1)


def _refusals(solver: str, table: pd.DataFrame) -> pd.DataFrame:
    rows = table.loc[table["failure"].notna(), ["case", "failure"]]
    return (
        rows.rename(columns={"failure": "reason"})
        .assign(solver=solver)
        .astype({"solver": "string"})
    )


def _require_agreement(
    table: pd.DataFrame, study: Section, quantity: str, names: list[str]
) -> None:
    wrong = np.flatnonzero(~table["agree"])
    if not len(wrong):
        return
    what = "level" if quantity == "energy" else quantity.replace("_", " ")
    lines = [f"The solvers disagree beyond their tolerance on {len(wrong)} {what}(s):"]
    for i in wrong[:MOST_NAMED]:
        case, n = int(table["case"][i]), table["n"][i]
        values = ", ".join(f"{name} {table[f'{quantity}_{name}'][i]:.13g}" for name in names)
        lines.append(f"case {case} ({cases.describe(study, case)}), n = {n}: {values}")
    raise ConvergenceError("\n  ".join(lines))
