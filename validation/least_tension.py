"""The tension of a flat string by direct minimisation, which shares no code with the solver.

The fields are piecewise linear, and the tension is summed by the midpoint rule:

    ∫ [Σ Xᵢ'² + A'²/2r² + Σ Xᵢ² (nᵢ - eᵢ A)²/r² + V] r dr

It is minimised by damped Newton steps from several starts. Two meshes are then extrapolated.
"""

import numpy as np
from scipy.linalg import LinAlgError, solveh_banded

#: The amplitudes of the second scalar in the core, from which the descent starts.
STARTS = (0.0, 0.5, 1.5, -0.5, -1.5)
CELLS = 300


def least_tension(potential, vacuum, windings, charges, end=60.0):
    """Take V(X1, X2), and the vacuum value, winding and charge of both scalars."""
    coarse, fine = (
        _Mesh(potential, vacuum, windings, charges, end, cells) for cells in (CELLS, 2 * CELLS)
    )
    best = min((coarse.descend(coarse.start(x)) for x in STARTS), key=coarse.tension)
    refined = fine.descend(np.array([np.interp(fine.r, coarse.r, field) for field in best]))
    return (4 * fine.tension(refined) - coarse.tension(best)) / 3


class _Mesh:
    def __init__(self, potential, vacuum, windings, charges, end, cells):
        self.potential = potential
        self.vacuum, self.windings, self.charges = (
            np.array(x, float)[:, None] for x in (vacuum, windings, charges)
        )
        self.r = 0.3 * np.sinh(np.linspace(0, np.arcsinh(end / 0.3), cells + 1))
        #: As [X1, X2 or A, node]. The ends are fixed, but for a scalar that does not wind.
        self.is_free = np.ones((3, cells + 1), bool)
        self.is_free[:, -1] = False
        self.is_free[:, 0] = [*(self.windings[:, 0] == 0), False]

    def start(self, amplitude):
        rise, core = np.tanh(self.r) ** np.abs(self.windings), np.exp(-(self.r**2) / 4)
        X = rise * (self.vacuum + np.array([[0], [amplitude]]) * core)
        return np.vstack([X, self.windings[0] / self.charges[0] * (1 - core)])

    def _cells(self, left, right):
        """Return each cell's share of the tension, from the fields at its two ends."""
        width, r = np.diff(self.r), (self.r[1:] + self.r[:-1]) / 2
        mean, slope = (left + right) / 2, (right - left) / width
        angular = (mean[:2] * (self.windings - self.charges * mean[2]) / r) ** 2
        density = (slope[:2] ** 2 + angular).sum(axis=0) + slope[2] ** 2 / (2 * r * r)
        return (density + self.potential(*mean[:2])) * r * width

    def tension(self, fields):
        return self._cells(fields[:, :-1], fields[:, 1:]).sum()

    def _cell_gradients(self, ends):
        nudged = (ends + 1e-30j * unit[:, None] for unit in np.eye(6))
        return np.array([self._cells(x[:3], x[3:]).imag / 1e-30 for x in nudged])

    def _newton_system(self, fields):
        """Return the gradient, and the Hessian's lower bands, with a node's fields adjacent."""
        ends = np.vstack([fields[:, :-1], fields[:, 1:]])
        local, free = self._cell_gradients(ends), self.is_free.T.ravel()
        gradient, bands = np.zeros(fields.size), np.zeros((6, fields.size))
        for k in range(6):
            places = 3 * np.arange(len(self.r) - 1) + k
            gradient[places] += local[k]
            column = (self._cell_gradients(ends + 1e-7 * np.eye(6)[:, [k]]) - local) / 1e-7
            for i in range(k, 6):
                bands[i - k, places] += column[i] * free[places] * free[places + i - k]
        bands[0, ~free] = 1
        return gradient * free, bands

    def descend(self, fields):
        volume, damping = np.repeat((self.r + self.r[1]) * np.gradient(self.r), 3), 10.0
        for _ in range(400):
            gradient, bands = self._newton_system(fields)
            bands[0] += damping * volume
            try:
                step = solveh_banded(bands, -gradient, lower=True).reshape(-1, 3).T
            except LinAlgError:
                damping *= 4
                continue
            if self.tension(fields + step) > self.tension(fields) + 1e-13:
                damping *= 4
            elif np.abs(step).max() < 1e-8:
                break
            else:
                fields, damping = fields + step, damping / 3
        return fields
