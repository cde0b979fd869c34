"""The states of a solution as columns, on radii that suit each."""

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.fermions.solution import Solution
from vortex_spectra.fermions.wave import WaveFunction
from vortex_spectra.limits import ROWS_PER_STATE
from vortex_spectra.solvers.states import FINE_PARTS

#: A state's rows end where this share of its probability is left.
LEFT_OUT = 1e-9


def state_columns(solution: Solution) -> dict[str, Array]:
    """Return `n`, `r`, U, V and `density`. The radii start at a wall, or crowd towards the axis."""
    fermion, levels, rows = solution.fermion, solution.levels, []
    if not len(levels.n):
        return {name: np.empty(0) for name in ("n", "r", "density")}
    states = solution.states_of(levels, FINE_PARTS)
    suffixes = [f"_{name}" for name in fermion.channel_names] if fermion.channels == 2 else [""]
    tails = np.cumsum(states.probabilities().sum(axis=1)[:, ::-1], axis=1)[:, ::-1]
    for i, n in enumerate(levels.n):
        wave = WaveFunction(fermion, states, i, levels.energy[i])
        first, last = fermion.inner.radius, states.r[tails[i] > LEFT_OUT][-1]
        last = fermion.outer.radius if last > states.r[-3] and fermion.outer.is_fixed else last
        r = last * (np.arange(1, ROWS_PER_STATE + 1) / ROWS_PER_STATE) ** 2
        r = np.linspace(first, last, ROWS_PER_STATE) if first else r
        row = {"n": np.full(len(r), n), "r": r}
        for name, values in (("U", wave.U(r)), ("V", wave.V(r))):
            row |= {
                name + suffix: x for suffix, x in zip(suffixes, np.atleast_2d(values), strict=True)
            }
        rows.append(row | {"density": wave.density(r)})
    return {name: np.concatenate([row[name] for row in rows]) for name in rows[0]}
