"""The wave function of one level, as a user sees it.

It wraps the `States` that the solvers' equations give, and converts their spinors to the particle's
physical components U and V. N is the lapse of the metric, and 2πL the circumference at r.
"""

import numpy as np
from numpy.typing import ArrayLike

from vortex_spectra.arrays import Array
from vortex_spectra.errors import InputError
from vortex_spectra.inputs import checks
from vortex_spectra.inputs.limits import ROWS_PER_STATE
from vortex_spectra.levels.sample import norm_factors
from vortex_spectra.levels.solution import Solution
from vortex_spectra.solvers.states import FINE_PARTS
from vortex_spectra.solvers.system import Levels

#: A state's rows end where this fraction of its probability is left.
LEFT_OUT = 1e-9
#: At this fraction of the first radius of its mesh, a state is its leading power of r.
NEAR_AXIS = 1e-12
#: A power of r below this is zero but for rounding.
POWER_ROUNDING = 1e-12


class WaveFunction:
    """One bound state, with ∫(U² + V²)/N dr = 1.

    Make one with `wavefunction` or `chiral_wavefunction`. For the paper's norm, Eq. (32), divide U
    and V by √(2π). States are orthonormal to 1e-6 or better, degenerate ones too. They have no
    error estimate of their own, but the observables of `spectrum` and `matrix_element` do.

    The large component is positive near the axis: that is U on the positive branch, and V on the
    negative one. With `kz` or for a chiral fermion there are two channels, and U and V each have
    two rows. These are the spins +1 and -1, or the right- and the left-handed part. The first row
    sets the sign, unless the second is over 1 % larger near the axis.

    A boson has only U = √(NL) f, and its density is that of its charge, ±(E - vector) U²/N.
    With `rotation`, the density and the norm have one more term, which the manual gives.
    Closed timelike curves can make that norm -1.

    Attributes:
        energy: The level E.
        mean_radius: ⟨r⟩ = ∫ r density(r) dr.
    """

    def __init__(self, solution: Solution, levels: Levels, index: int) -> None:
        """Take entry `index` of `levels`: some levels of the solution, solved together."""
        self._solution, self._levels, self._index = solution, levels, index
        self._particle = solution.particle
        self._states = states = solution.states_of(levels, FINE_PARTS)
        self.energy = float(self._particle.sign * levels.energy[index])
        self._system, self._level = self._particle.system, np.asarray(levels.energy[index])
        self._norm_factor = norm_factors(states)[index]
        density = self._system.density(states.r, states.N, self._level, states.spinors[index])
        self.mean_radius = float(density * states.dr @ states.r / self._norm_factor)

    def U(self, r: ArrayLike) -> Array:
        """Return the upper component, U = N √L f of Eq. (24).

        Args:
            r: The proper distance from the axis: a number, or an array.

        Returns:
            A number, or an array in the shape of r. With two channels it has one more axis in
            front.

        Raises:
            InputError: r is negative or not finite.

        Example:
            >>> print(vs.wavefunction(vs.minkowski(), omega=0.5).U(1).round(6))  # √r exp(-r²/4)
            0.778801
        """
        return self._component("U", checks.radii(r))

    def V(self, r: ArrayLike) -> Array:
        """Return the lower component, V = N √L v of Eq. (24).

        Args:
            r: The proper distance from the axis: a number, or an array.

        Returns:
            A number, or an array in the shape of r. With two channels it has one more axis in
            front.

        Raises:
            InputError: r is negative or not finite. Or this is the state of a boson.

        Example:
            >>> print(abs(vs.wavefunction(vs.minkowski(), omega=0.5).V(1)) < 1e-9)  # E = M has no V
            True
        """
        return self._component("V", checks.radii(r))

    def density(self, r: ArrayLike) -> Array:
        """Return (U² + V²)/N, the probability per unit of r.

        Args:
            r: The proper distance from the axis: a number, or an array.

        Returns:
            A number, or an array in the shape of r.

        Raises:
            InputError: r is negative or not finite.

        Example:
            >>> print(vs.wavefunction(vs.minkowski(), omega=0.5).density(1).round(6))
            0.606531
        """
        r = checks.radii(r)
        # On the axis a factor of the density may be infinite, and the limit is taken instead.
        radii = np.where(r > 0, r, NEAR_AXIS * self._states.r[0]).ravel()
        N = self._particle.background.metric(radii)[0]
        density = self._system.density(radii, N, self._level, self._spinors(radii))
        power = self._system.density_power
        # The density starts as r^power, so its limit is finite only for a power of zero.
        if abs(power) > POWER_ROUNDING and not self._system.inner.is_wall:
            limit = 0.0 if power > 0 else np.copysign(np.inf, density)
            density = np.where(r.ravel() > 0, density, limit)
        return density.reshape(r.shape)[()]

    def _radii(self) -> Array:
        """Return radii that span the state. They start at a wall, or crowd towards the axis."""
        states, first, end = self._states, self._system.inner.radius, self._system.outer.radius
        # The probability that lies beyond each node.
        tails = np.cumsum(states.probabilities()[self._index].sum(axis=0)[::-1])[::-1]
        last = states.r[tails > LEFT_OUT][-1]
        # A state that reaches the last few nodes is followed up to the outer wall, if there is one.
        last = end if last > states.r[-3] and np.isfinite(end) else last
        if first:
            return np.linspace(first, last, ROWS_PER_STATE)
        return last * (np.arange(1, ROWS_PER_STATE + 1) / ROWS_PER_STATE) ** 2

    def _columns(self) -> dict[str, Array]:
        """Return `r`, U, V and `density`, as in a table of states."""
        r = self._radii()
        values = self._system.lab_components(r.ravel(), self._level, self._spinors(r))
        components = dict(zip(self._system.component_names, values, strict=True))
        return {"r": r} | components | {"density": self.density(r)}

    def _spinors(self, r: Array) -> Array:
        """Return the solvers' spinor as [component, r], normalised by the conserved density."""
        return self._states.at(self._index, r.ravel()) / np.sqrt(abs(self._norm_factor))

    def _component(self, letter: str, r: Array) -> Array:
        """Return U or V in the shape of r, with an axis in front if there are two channels."""
        is_wanted = [name.startswith(letter) for name in self._system.component_names]
        if not any(is_wanted):
            raise InputError(f"A boson has no {letter}. Its one component is U = √(N L) f.")
        values = self._system.lab_components(r.ravel(), self._level, self._spinors(r))[is_wanted]
        return values.reshape(r.shape if len(values) == 1 else (2, *r.shape))[()]

    def __repr__(self) -> str:
        return f"<wave function: energy={self.energy:.10g}, mean_radius={self.mean_radius:.6g}>"
