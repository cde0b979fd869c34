"""Magnus steps for the radial system, Eqs. (26) and (27), in t = ln r.

    d/dt (U, V) = A (U, V),     A = r [[-B, ε₊], [-ε₋, B]]

ε± = (E - vector)/N ± m and B are the coefficients of `solvers/system.py`. A step multiplies (U, V)
by exp Ω, and α₁ = h A at its midpoint is the first term of Ω, for the length h in t.

In t the pole of B on the axis becomes a constant, and a power of r an exponential, which a Magnus
step integrates exactly. `magnus.py` has the method. `Steps` serves a `RadialSystem`, whose A is
linear in the energy, and `PolynomialSteps` an `EnergyDependentSystem`.
"""

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.solvers.coefficients import dirac_generator, eigenvalues
from vortex_spectra.solvers.energy_dependent import EnergyDependentSystem
from vortex_spectra.solvers.pruefer.magnus import STIFF, exponential, gauss_nodes, magnus_exponent
from vortex_spectra.solvers.system import RadialSystem


def local_terms(A: Array) -> tuple[Array, Array, Array]:
    """Split A = [[-b, u], [l, b]], given as [entry, ...], into the eigenvalues of b, u and l.

    The eigenvalues are as [channel, ...]. In each channel a solution grows at the rate √(b² + ul).
    """
    if len(A) == 3:
        return -A[:1], A[1], A[2]
    blocks = A.reshape(4, 4, *A.shape[1:])
    return eigenvalues(blocks[2:, 2:]), blocks[0, 2], blocks[2, 0]


class Steps:
    """Magnus steps between given points, ready for any energy.

    Args:
        system: The radial system.
        start, stop: The values of ln r between which each step runs, as arrays of one shape.
        reference: Ω is expanded in powers of E less this energy.
        stretch: The steps propagate U, and this factor times V.
    """

    def __init__(
        self, system: RadialSystem, start: Array, stop: Array, reference: float, stretch: float = 1
    ) -> None:
        self.shape, self.reference, self.channels = start.shape, reference, system.channels
        h = (stop - start).ravel()
        r = np.exp(gauss_nodes(start.ravel(), h))
        B, m, vector, N = coefficients = system.coefficients(r)
        A = dirac_generator(coefficients, reference, stretch)
        A *= h * r
        #: Ω and α₁, as [entry, power of E - reference, step].
        self._exponent = magnus_exponent(A, leading_terms_commute=True)
        self._midpoint = A[:, :, 1]
        # A solution grows in one step by exp(x), where x² = h²r² (b² + m² - ε²) at the midpoint.
        # `_growth` holds x² as [power of E - reference, step].
        largest = np.abs(eigenvalues(B[:, :, 1])).max(axis=0)
        local, inverse = (reference - vector[1]) / N[1], 1 / N[1]
        self._growth = (h * r[1]) ** 2 * np.array(
            [largest**2 - (local - m[1]) * (local + m[1]), -2 * local * inverse, -(inverse**2)]
        )

    def matrices(self, energies: Array) -> Array:
        """Return exp Ω of each step, up to a positive factor, as [row, column, E, *shape of start].

        The series for Ω fails if a solution grows by more than exp(STIFF) in one step. That happens
        only deep in a barrier, where the states are negligible. Such a step need only keep the
        direction of the growing solution, so it takes a shortened α₁ for Ω.
        """
        powers = (energies - self.reference)[:, None] ** np.arange(self._exponent.shape[1])
        omega, growth = powers @ self._exponent, self._squared_growth(powers)
        if growth.max() > STIFF**2:
            stiff = growth > STIFF**2
            rough = self._at_midpoints(powers)[:, stiff]
            omega[:, stiff] = rough * (STIFF / np.sqrt(growth[stiff]))
        matrices = exponential(omega)
        return matrices.reshape(*matrices.shape[:3], *self.shape)

    def _at_midpoints(self, powers: Array) -> Array:
        """Return α₁ as [entry, E, step], given the powers of E - reference as [E, power]."""
        return np.asarray(powers[:, : self._midpoint.shape[1]] @ self._midpoint)

    def _squared_growth(self, powers: Array) -> Array:
        """Return x² as [E, step], where the fastest solution grows by exp(x) in a step."""
        return np.asarray(powers[:, :3] @ self._growth)


class PolynomialSteps(Steps):
    """The steps of a system whose A is any polynomial in E. `Steps` describes the arguments.

    A `detuning` is added to the E in ε±, but not to the E on which B and the other coefficients
    depend. It serves to differentiate the phase with those coefficients held fixed.
    """

    def __init__(
        self,
        system: EnergyDependentSystem,
        start: Array,
        stop: Array,
        reference: float,
        stretch: float,
        detuning: float,
    ) -> None:
        self.shape, self.reference, self.channels = start.shape, reference, system.channels
        h = (stop - start).ravel()
        A = h * system.generator(np.exp(gauss_nodes(start.ravel(), h)), reference, detuning)
        # The entries of A that hold u and l, in the storage of `magnus.py`.
        upper, lower = ([1], [2]) if system.channels == 1 else ([2, 7], [8, 13])
        A[upper] /= stretch
        A[lower] *= stretch
        self._exponent = magnus_exponent(A, system.leading_terms_commute)
        self._midpoint = A[:, :, 1]

    def _squared_growth(self, powers: Array) -> Array:
        b, upper, lower = local_terms(self._at_midpoints(powers))
        return np.asarray((b * b).max(axis=0) + upper * lower)
