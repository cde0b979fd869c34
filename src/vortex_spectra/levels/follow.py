"""The levels of a particle whose coefficients hold the energy, as they do on a spinning string.

At a fixed trial energy x the equations are those of a static string, with the levels E_n(x). The
true level n is the root of E_n(x) = x. It must keep the condition on the axis that it has at x = 0.
Where that condition changes the labels jump, and a root finder would take the jump for a root.
"""

from collections.abc import Callable

import numpy as np

from vortex_spectra.errors import ConvergenceError, InputError
from vortex_spectra.particles.base import Particle
from vortex_spectra.solvers.levels import SMALLEST_TOLERANCE, no_levels
from vortex_spectra.solvers.system import Levels

#: Takes a particle at a trial energy, a number of levels and a tolerance.
Solve = Callable[[Particle, int | None, float], Levels]
MOST_TRIALS, MOST_REFUSALS = 60, 8
#: The parts of the tolerance for each solve, and for what E_n(x) may still differ from x.
SOLVE_BUDGET, ROOT_BUDGET = 0.3, 0.05


class Follower:
    """Keeps every trial, since each tells something of the next level too."""

    def __init__(self, particle: Particle, count: int | None, tol: float, solve: Solve) -> None:
        self.particle, self.tol, self._solve = particle, tol, solve
        self.trials: dict[float, Levels] = {}
        # A level lies below the continuum just if it does so with the edge as its trial energy.
        edge = particle.system.gap.upper
        self.first = self._try(edge if np.isfinite(edge) else 0.0, count)

    def _try(self, x: float, count: int | None) -> Levels:
        static, trial = self.particle.system, self.particle.at_energy(self.particle.sign * x)
        if not static.inner.is_fixed and trial.system.leading != static.leading:
            raise InputError(
                "the condition on the axis changes as the rotation rises from 0, since "
                "j - flux + rotation × E passes ±b/2. An inner_wall or a core avoids that"
            )
        trial.require_well_posed()
        found = self._solve(
            trial, count, max(SOLVE_BUDGET * self.tol, min(self.tol, SMALLEST_TOLERANCE))
        )
        if len(found.n) and found.n[0]:
            raise InputError("a lower level sinks into the other branch's continuum")
        self.trials[x] = found
        return found

    def levels(self) -> Levels:
        roots = np.array([self.root(n) for n in self.first.n]).reshape(-1, 2)
        return Levels(self.first.n, *roots.T) if len(roots) else no_levels()

    def root(self, n: int) -> tuple[float, float]:
        """Return level n and its error."""
        low, high, refusals = -np.inf, np.inf, []
        for _ in range(MOST_TRIALS):
            known = [(x, y.energy[n], y.error[n]) for x, y in self.trials.items() if n < len(y.n)]
            x, y, error = np.array(sorted(known, key=lambda row: abs(row[1] - row[0]))).T
            miss, scale = y - x, max(abs(y[0]), np.ptp(self.first.energy[:2]) / 4)
            if abs(miss[0]) <= max(ROOT_BUDGET * self.tol * scale, error[0] / 2):
                return self._settled(n, x, miss, error[0], scale)
            high = min(high, x[miss < 0].min(initial=np.inf))
            low = max(low, x[(miss > 0) & (x < high)].max(initial=-np.inf))
            guess = _where_it_vanishes(x[:4], miss[:4])
            if not low < guess < high:
                # Without a bracket, the level at the foremost trial is the next trial.
                onward = y[x.argmax()] if np.isinf(high) else y[x.argmin()]
                guess = (low + high) / 2 if np.isfinite(high - low) else onward
                guess = guess if low < guess < high else min(high, max(low, x[0])) + miss[0]
            try:
                if n >= len(self._try(guess, min(n + 2, len(self.first.n))).n):
                    # The trial has pushed the level into the continuum, far above the trial.
                    low = guess
            except InputError as refusal:
                refusals.append(refusal)
                low, high = (low, guess) if guess > x[0] else (guess, high)
                if len(refusals) == MOST_REFUSALS:
                    raise refusals[0] from None
        raise ConvergenceError(f"Level {n} of {self.particle} does not settle on one energy.")

    def _settled(
        self, n: int, x: np.ndarray, miss: np.ndarray, error: float, scale: float
    ) -> tuple[float, float]:
        """An error of E_n(x) moves the root by 1/(1 - dE_n/dx) times as much."""
        apart = np.flatnonzero(np.abs(x - x[0]) > 1e-7 * scale)[:1]
        inertia = float((-(miss[apart] - miss[0]) / (x[apart] - x[0])).sum()) if len(apart) else 1.0
        if inertia <= 0:
            raise InputError(f"level {n} turns back as the rotation rises from 0")
        return x[0] + miss[0] / inertia, 1.2 * (error + abs(miss[0])) / inertia


def _where_it_vanishes(x: np.ndarray, miss: np.ndarray) -> float:
    """Interpolate x as a polynomial in the miss, by Lagrange's formula."""
    if len(x) == 1:
        return float(x[0] + miss[0])
    with np.errstate(all="ignore"):
        factors = miss / (miss - miss[:, None])
        np.fill_diagonal(factors, 1)
        return float(x[0] + (x - x[0]) @ factors.prod(axis=1))


def follow(particle: Particle, count: int | None, tol: float, solve: Solve) -> Levels:
    """Return the true levels, given the way to solve at one trial energy.

    Raises:
        InputError: A label cannot be followed from the static string.
    """
    try:
        return Follower(particle, count, tol, solve).levels()
    except InputError as cause:
        text = str(cause).rstrip(".")
        raise InputError(f"The levels of {particle} cannot be followed: {text}.") from None
