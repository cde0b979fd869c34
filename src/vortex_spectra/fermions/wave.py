"""The wave function of one level, as a user sees it."""

import numpy as np
from numpy.typing import ArrayLike

from vortex_spectra import checks
from vortex_spectra.arrays import Array
from vortex_spectra.fermions.base import Fermion
from vortex_spectra.solvers.states import States


class WaveFunction:
    """One bound state, with ∫(U² + V²)/N dr = 1. Make one with `wavefunction`.

    The large component, U on the positive branch and V on the negative, is positive near the
    axis. With two channels U and V have one more axis in front: for the spins +1 and -1, or for
    the right- and the left-handed part.

    Attributes:
        energy: E.
        mean_radius: ⟨r⟩ = ∫ r density(r) dr.
    """

    def __init__(self, fermion: Fermion, states: States, index: int, energy: float) -> None:
        self._fermion, self._states, self._index = fermion, states, index
        self.energy = float(fermion.sign * energy)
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

    def _components(self, r: Array) -> Array:
        channels = (2,) if self._fermion.channels == 2 else ()
        values = self._states.at(self._index, r.ravel()).reshape(2, *channels, *r.shape)
        # In the mirror the two components have changed places.
        return values[:: self._fermion.sign]

    def __repr__(self) -> str:
        return f"<wave function: energy={self.energy:.10g}, mean_radius={self.mean_radius:.6g}>"
