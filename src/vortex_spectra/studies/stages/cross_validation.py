"""Compare the solvers level by level, and refuse a study on which they disagree."""

from functools import reduce
from itertools import combinations
from typing import NamedTuple

import numpy as np
import pandas as pd

from vortex_spectra.errors import ConvergenceError
from vortex_spectra.solvers.levels import METHODS
from vortex_spectra.studies import cases

MOST_NAMED = 10
#: More than any label n.
LABELS = 10**9


class Validated(NamedTuple):
    #: Each solver's energy and error for each level, and in `solvers` how many confirm it.
    comparison: pd.DataFrame
    #: Each `case` that a `solver` refused, with its `reason`.
    refusals: pd.DataFrame


def compute(study: cases.Section, **solvers: pd.DataFrame) -> Validated:
    """Compare the tables of the solvers that are given, by name.

    Two solvers agree if they differ by no more than the sum of their allowances. An allowance
    is the relative tolerance, or the solver's stated error where that is more: for rough data,
    or near E = 0. A solver that refused a case is left out of it, and the refusal is recorded.
    A level that is lacking from a solver that did not refuse is a disagreement.

    Raises:
        ConvergenceError: The solvers disagree. It names the cases.
    """
    fixed_basis = study["galerkin"]
    found = {name: _by_level(table) for name, table in solvers.items()}
    refused = {name: table[table["failure"].notna()] for name, table in solvers.items()}
    # A fixed basis has spare states and no error of its own, so it confirms but cannot propose.
    proposed = [x.index for name, x in found.items() if not (fixed_basis and name == "galerkin")]
    wanted = reduce(pd.Index.union, proposed or [found["galerkin"].index[:0]]).sort_values()
    case, n = np.divmod(wanted.to_numpy(int), LABELS)
    table, allowance, answered = {"case": case, "n": n}, {}, {}
    for name in METHODS:
        levels = (
            found[name].reindex(wanted).to_numpy()
            if name in found
            else np.full((len(n), 2), np.nan)
        )
        table[f"energy_{name}"], table[f"error_{name}"] = levels.T
        tol = fixed_basis["tol"] if fixed_basis and name == "galerkin" else study["tol"]
        allowance[name] = np.fmax(tol * np.abs(levels[:, 0]), levels[:, 1])
        answered[name] = ~np.isin(case, refused[name]["case"]) if name in found else n < 0
    agree = np.ones(len(n), dtype=bool)
    for first, second in combinations(METHODS, 2):
        difference = np.abs(table[f"energy_{first}"] - table[f"energy_{second}"])
        table[f"{first}_vs_{second}"] = difference
        close = difference <= allowance[first] + allowance[second]
        agree &= close | ~(answered[first] & answered[second])
    comparison = pd.DataFrame(table | {"agree": agree, "solvers": sum(answered.values())})
    _require_agreement(comparison, study, list(solvers))
    rows = [
        (*row, name)
        for name, x in refused.items()
        for row in zip(x["case"], x["failure"], strict=True)
    ]
    refusals = pd.DataFrame(rows, columns=["case", "reason", "solver"])
    return Validated(
        comparison, refusals.astype({"case": int, "reason": "string", "solver": "string"})
    )


def _by_level(table: pd.DataFrame) -> pd.DataFrame:
    """Index a solver's energies and errors by one number for the case and the level."""
    rows = table[table["n"].notna()]
    index = rows["case"].to_numpy(int) * LABELS + rows["n"].to_numpy(int)
    return pd.DataFrame(rows[["energy", "error"]].to_numpy(float), index=index)


def _require_agreement(comparison: pd.DataFrame, study: cases.Section, names: list[str]) -> None:
    if comparison["agree"].all():
        return
    wrong = comparison[~comparison["agree"]]
    lines = [f"The solvers disagree beyond their tolerance on {len(wrong)} level(s):"]
    for row in wrong.head(MOST_NAMED).to_dict("records"):
        energies = ", ".join(f"{name} {row[f'energy_{name}']:.13g}" for name in names)
        lines.append(
            f"case {row['case']} ({cases.describe(study, row['case'])}), n = {row['n']}: {energies}"
        )
    raise ConvergenceError("\n  ".join(lines))
