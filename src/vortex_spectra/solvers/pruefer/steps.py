"""Magnus steps for the radial system, Eqs. (26) and (27), in t = ln r.

    d/dt (U, V) = A (U, V),     A = r [[-B, ε₊], [-ε₋, B]]

In t the pole of B on the axis becomes a constant, and a power of r an exponential, which a Magnus
step integrates exactly. A is linear in the energy. `magnus.py` has the method.
"""

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.solvers.coefficients import eigenvalues
from vortex_spectra.solvers.pruefer.magnus import STIFF, exponential, gauss_nodes, magnus_exponent
from vortex_spectra.solvers.system import RadialSystem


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
        B, m, vector, N = system.coefficients(r)
        local, inverse = (reference - vector) / N, 1 / N
        # The entries ε₊ and -ε₋ of A, each as its value at the reference and its slope in E.
        upper = [(local + m) / stretch, inverse / stretch]
        lower = [-(local - m) * stretch, -inverse * stretch]
        # Axes: entry, power of E - reference, Gauss node, step.
        A = np.zeros((3 if self.channels == 1 else 16, 2, *r.shape))
        if self.channels == 1:
            A[0, 0], A[1], A[2] = -B[0, 0], upper, lower
        else:
            blocks = A.reshape(4, 4, *A.shape[1:])
            blocks[:2, :2, 0], blocks[2:, 2:, 0] = -B, B
            blocks[0, 2] = blocks[1, 3] = upper
            blocks[2, 0] = blocks[3, 1] = lower
        A *= h * r
        #: Ω and α₁, as [entry, power of E - reference, step].
        self._exponent = magnus_exponent(A, leading_terms_commute=True)
        self._midpoint = A[:, :, 1]
        # A solution grows in one step by exp(x), where x² = h²r² (b² + m² - ε²) at the midpoint.
        # `_growth` holds x² as [power of E - reference, step].
        largest = np.abs(eigenvalues(B[:, :, 1])).max(axis=0)
        weight = (h * r[1]) ** 2
        self._growth = weight * np.array(
            [
                largest**2 - (local[1] - m[1]) * (local[1] + m[1]),
                -2 * local[1] * inverse[1],
                -(inverse[1] ** 2),
            ]
        )

    def matrices(self, energies: Array) -> Array:
        """Return exp Ω of each step, up to a positive factor, as [row, column, E, *shape of start].

        The series for Ω fails if a solution grows by more than exp(STIFF) in one step. That happens
        only deep in a barrier, where the states are negligible. Such a step need only keep the
        direction of the growing solution, so it takes a shortened α₁ for Ω.
        """
        powers = (energies - self.reference)[:, None] ** np.arange(4)
        omega, growth = powers @ self._exponent, powers[:, :3] @ self._growth
        if growth.max() > STIFF**2:
            stiff = growth > STIFF**2
            rough = (powers[:, :2] @ self._midpoint)[:, stiff]
            omega[:, stiff] = rough * (STIFF / np.sqrt(growth[stiff]))
        matrices = exponential(omega)
        return matrices.reshape(*matrices.shape[:3], *self.shape)
