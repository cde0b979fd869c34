"""The wave function of one level, as a user sees it."""

import numpy as np
from numpy.typing import ArrayLike

from vortex_spectra import checks
from vortex_spectra.arrays import Array
from vortex_spectra.fermions.solution import Solution
from vortex_spectra.limits import ROWS_PER_STATE
from vortex_spectra.solvers.states import FINE_PARTS
from vortex_spectra.solvers.system import Levels

#: A state's rows end where this share of its probability is left.
LEFT_OUT = 1e-9


class WaveFunction:
    """One bound state, with ∫(U² + V²)/N dr = 1. Make one with `wavefunction`.

    The large component, U on the positive branch and V on the negative, is positive near the
    axis. With two channels U and V have one more axis in front: for the spins +1 and -1, or for
    the right- and the left-handed part. The first sets the sign, unless the second is more than a
    hundredth larger there.

    Attributes:
        energy: E.
        mean_radius: ⟨r⟩ = ∫ r density(r) dr.
    """

    def __init__(self, solution: Solution, levels: Levels, index: int) -> None:
        """Take one of some levels of a solution, whose states are found together."""
        self._solution, self._levels, self._index = solution, levels, index
        self._fermion = solution.fermion
        self._states = states = solution.states_of(levels, FINE_PARTS)
        self.energy = float(self._fermion.sign * levels.energy[index])
        self.mean_radius = float(states.probabilities()[index].sum(axis=0) @ states.r)

    def U(self, r: ArrayLike) -> Array:
        """Return the upper component, U = N √L f (the paper's Sec. III C)."""
        return self._components(checks.radii(r))[0]

    def V(self, r: ArrayLike) -> Array:
        """Return the lower component, V = N √L v."""
        return self._components(checks.radii(r))[1]

    def density(self, r: ArrayLike) -> Array:
        """Return (U² + V²)/N, the probability per unit of r."""
        r = checks.radii(r)
        squares = (self._states.at(self._index, r.ravel()) ** 2).sum(axis=0).reshape(r.shape)
        return np.asarray(squares / self._fermion.background.metric(r)[0])[()]

    def _radii(self) -> Array:
        """Return radii that span the state. They start at a wall, or crowd towards the axis."""
        states, (first, end) = (
            self._states,
            (self._fermion.inner.radius, self._fermion.outer.radius),
        )
        tails = np.cumsum(states.probabilities()[self._index].sum(axis=0)[::-1])[::-1]
        last = states.r[tails > LEFT_OUT][-1]
        last = end if last > states.r[-3] and np.isfinite(end) else last
        if first:
            return np.linspace(first, last, ROWS_PER_STATE)
        return last * (np.arange(1, ROWS_PER_STATE + 1) / ROWS_PER_STATE) ** 2

    def _columns(self) -> dict[str, Array]:
        """Return `r`, U, V and `density`, as in a table of states."""
        r, fermion = self._radii(), self._fermion
        suffixes = [f"_{x}" for x in fermion.channel_names] if fermion.channels == 2 else [""]
        names = [name + suffix for name in "UV" for suffix in suffixes]
        components = dict(zip(names, self._components(r).reshape(-1, len(r)), strict=True))
        return {"r": r} | components | {"density": self.density(r)}

    def _components(self, r: Array) -> Array:
        channels = (2,) if self._fermion.channels == 2 else ()
        values = self._states.at(self._index, r.ravel()).reshape(2, *channels, *r.shape)
        # In the mirror the two components have changed places.
        return values[:: self._fermion.sign]

    def __repr__(self) -> str:
        return f"<wave function: energy={self.energy:.10g}, mean_radius={self.mean_radius:.6g}>"
