"""Compare the three solvers, level by level."""

from itertools import combinations

import numpy as np
import pandas as pd


def compare_solvers(
    solvers: dict[str, pd.DataFrame], wanted: pd.MultiIndex, tolerances: dict[str, float]
) -> pd.DataFrame:
    """Return each solver's energy and error for each wanted (case, n), and whether they agree.

    Two solvers agree if they differ by no more than the sum of their allowances.
    An allowance is the relative tolerance, or the solver's stated error where
    rough data made it work to less. A level that one solver lacks is a disagreement.
    """
    table = pd.DataFrame(index=wanted)
    allowance = {}
    for name, levels in solvers.items():
        indexed = levels.dropna(subset="n").astype({"n": int}).set_index(["case", "n"])
        found = indexed.reindex(index=wanted, columns=["energy", "error"])
        table[f"energy_{name}"], table[f"error_{name}"] = found["energy"], found["error"]
        allowance[name] = np.fmax(tolerances[name] * found["energy"].abs(), found["error"])
    agree = pd.Series(True, index=wanted)
    for first, second in combinations(solvers, 2):
        difference = (table[f"energy_{first}"] - table[f"energy_{second}"]).abs()
        table[f"{first}_vs_{second}"] = difference
        agree &= difference <= allowance[first] + allowance[second]
    return table.assign(agree=agree).reset_index()
