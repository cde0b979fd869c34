"""Integrate the Klein-Gordon equation itself. Only the background is the package's.

The term ξR is taken from the background's `curvature`, which the package's solvers never call.

With P = N²L and F = P (∂ + G) f, in t = ln r:

    df/dt = r (F/P - G f),     dF/dt = r (G F - P Q f)

The regular solution is carried outwards by Gauss-Legendre steps, to a wall or deep into the
barrier. By Sturm's theorem its nodes count the levels between the branches and its energy.
"""

import numpy as np
from numpy.polynomial import legendre

STAGES = 8
#: The most radians or decay lengths in a step, and the longest step in t.
PER_STEP = 1.2
LONGEST_STEP = 0.2
#: The decay lengths after which the integration ends.
DEPTH = 25
POWERS = {"inverse_square": -2, "coulomb": -1, "constant": 0, "linear": 1, "quadratic": 2}

_x, _weights = legendre.leggauss(STAGES)
_series = np.linalg.inv(legendre.legvander(_x, STAGES - 1))
NODES, WEIGHTS = (_x + 1) / 2, _weights / 2
INTEGRALS = legendre.legval(_x, legendre.legint(_series, lbnd=-1, scl=0.5)).T


class KleinGordon:
    def __init__(self, background, case):
        self.background, self.case = background, {"mass": 1, "j": 0} | case

    def _get(self, name):
        return self.case.get(name) or 0

    def _potential(self, name, r):
        return sum((x * r ** POWERS[k] for k, x in self.case.get(name, {}).items()), 0 * r)

    def _terms(self, r):
        """Return G, P, the vector potential, N, and Q less its part in E."""
        string, get = self.background, self._get
        N, L = string.metric(r)
        X, P = (string.X(r), string.P(r)) if string.winding else (1, 0)
        w = get("j") - get("flux") - get("charge") * string.winding * (1 - P)
        w -= get("field") * string.area(r)
        m = get("mass") + get("yukawa") * X + self._potential("scalar", r)
        G = get("mass") * get("omega") * r + self._potential("tensor", r)
        barrier = m * m + (w / L) ** 2 + (get("kz") / N) ** 2
        barrier += self._potential("mass_squared", r) + get("xi") * string.curvature(r)
        return G, N * N * L, self._potential("vector", r), N, barrier

    def _start(self):
        """Return the first radius, and r (∂ + G) f/f there."""
        if self._get("inner_wall"):
            return self.case["inner_wall"], np.inf
        scalar, vector, tensor = (
            self.case.get(name, {}).get("coulomb", 0) for name in ("scalar", "vector", "tensor")
        )
        angular = (self._get("j") - self._get("flux")) / self.background.axis_slope
        squared = angular**2 + scalar**2 + tensor**2 - (vector / self.background.N(0)) ** 2
        power = np.sqrt(squared + self.case.get("mass_squared", {}).get("inverse_square", 0))
        return 1e-4 * np.exp(-36 / (2 * power + 1)), tensor + power

    def _mesh(self, energy, farthest):
        first, last = self._start()[0], min(self._get("wall") or np.inf, farthest)
        # The last radius is found on a coarse grid, and then on ones that end near it.
        for _ in range(3):
            t = np.linspace(np.log(first), np.log(last), 4000)
            r = np.exp(t)
            G, _, vector, N, barrier = self._terms(r)
            squares = r * r * (G * G + barrier - ((energy - vector) / N) ** 2)
            # The slope of G lowers the barrier.
            rates = np.sqrt(np.maximum(squares - 3 * np.abs(r * G) - 1, 0))
            allowed = np.flatnonzero(rates == 0).max(initial=np.argmin(squares))
            depths = np.cumsum(rates[allowed:]) * (t[1] - t[0])
            end = min(allowed + np.searchsorted(depths, DEPTH) + 2, len(t))
            last = r[end - 1]
        density = 1 / LONGEST_STEP + (np.sqrt(np.abs(squares)) + np.sqrt(np.abs(r * G))) / PER_STEP
        density += np.cbrt(np.abs(np.gradient(squares, t))) / PER_STEP
        steps = np.cumsum(density[:end]) * (t[1] - t[0])
        return np.interp(np.linspace(steps[0], steps[-1], int(steps[-1]) + 9), steps, t[:end])

    def shoot(self, energies, farthest=1e11):
        """Return the nodes of f, and its last value in a common unit, at some close energies."""
        t = self._mesh(energies[np.argmax(np.abs(energies))], farthest)
        h = np.diff(t)[:, None]
        r = np.exp(t[:-1, None] + h * NODES)
        G, P, vector, N, barrier = (x.reshape(r.shape) for x in self._terms(r.ravel()))
        Q = ((energies[:, None, None] - vector) / N) ** 2 - barrier
        # As [energy, step, row, stage, column].
        A = np.stack(
            [np.stack(np.broadcast_arrays(*row), -1) for row in ((0 * Q - G, 1 / P), (-P * Q, G))],
            -3,
        )
        A *= (h * r)[:, None, :, None]
        system = np.eye(2 * STAGES) - (A[..., None] * INTEGRALS[:, None]).reshape(
            *Q.shape[:2], 2 * STAGES, -1
        )
        slopes = np.linalg.solve(system, A.reshape(*Q.shape[:2], -1, 2)).reshape(A.shape)
        transfers = np.eye(2) + WEIGHTS @ slopes
        first, z = self._start()
        start = [0, 1] if np.isinf(z) else [1, z * self._terms(np.array([first]))[1][0] / first]
        state, nodes = np.tile(np.array(start, float), (len(energies), 1))[..., None], 0
        for transfer in transfers.swapaxes(0, 1):
            before, state = state[:, 0, 0], transfer @ state
            state /= np.abs(state).max()
            nodes += before * state[:, 0, 0] < 0
        return nodes, state[:, 0, 0]
