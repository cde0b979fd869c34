"""The states of a solution as columns, on radii that suit each."""

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.inputs.limits import ROWS_PER_STATE
from vortex_spectra.levels.solution import Solution
from vortex_spectra.levels.wavefunction import WaveFunction


def state_columns(solution: Solution) -> dict[str, Array]:
    """Return `n`, `r`, U, V and `density`."""
    levels = solution.levels
    if not len(levels.n):
        return {name: np.empty(0) for name in ("n", "r", "density")}
    parts = solution.in_turns(len(levels.n))
    rows = [WaveFunction(x, x.levels, i)._columns() for x in parts for i in range(len(x.levels.n))]
    columns = {name: np.concatenate([row[name] for row in rows]) for name in rows[0]}
    return {"n": np.repeat(levels.n, ROWS_PER_STATE)} | columns
