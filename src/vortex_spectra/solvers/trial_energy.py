"""The levels of an `EnergyDependentSystem`, from any solver of its static systems.

The coefficients of such a system hold E. With a fixed *trial energy* x in place of that E it is an
ordinary, *static* system, with the levels Eₙ(x). A true level with the label n is a root of the
residual Eₙ(x) - x. This takes a whole solve for each trial, and so is far slower than
`pruefer/scan.py`. It is how the other solvers check that scan: the two share no starting energy, no
sample, no bracket and no root finder.

1. The trial energy is stepped upwards, and each step is bisected until every residual is either
   monotonic across it or clear of zero. That is judged by its *bend*: how far its value in the
   middle lies from the mean of those at the ends.
2. Each change of sign is closed in on by inverse interpolation.

This is done in each of the system's *ranges* of energy in turn, between which the labels may jump.
"""

from collections.abc import Iterator

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import ConvergenceError
from vortex_spectra.progress import progress_bar
from vortex_spectra.solvers.energy_dependent import EnergyDependentSystem, EnergyRange
from vortex_spectra.solvers.interface import StaticSolver
from vortex_spectra.solvers.levels import SMALLEST_TOLERANCE, in_order, no_levels
from vortex_spectra.solvers.system import Levels

#: The part of the tolerance for each static solve.
SOLVE_BUDGET = 0.3
#: The part for what is left of the residual.
ROOT_BUDGET = 0.05
#: Bisection alone would close a bracket in fewer trials than this.
MAX_TRIALS = 60
#: Inverse interpolation uses this many trials.
INTERPOLATED = 4
#: Labels may jump between ranges, so each static solve has this many more levels than are wanted.
SPARE_LEVELS = 1
#: A residual is monotonic across a step if it changes by this many times its bend.
MONOTONIC = 6.0
#: It is clear of zero if it stays this many times its bend away.
CLEAR = 2.0
#: No step is bisected below this fraction of the energy.
NARROWEST = 1e-6
#: A state may not be normalisable on an open end, so trials keep this fraction of a step away.
INSET = 1e-6
#: Where only the sign of a residual matters, as it does there, this tolerance will do.
ROUGH_TOLERANCE = 1e-5
#: A slope is taken between trials that lie at least this far apart, relatively.
SLOPE_BASE = 1e-7
#: The error of a root is multiplied by this, as the slope that it rests on is only a secant.
SLOPE_MARGIN = 1.2


def solve(
    system: EnergyDependentSystem,
    count: int | None,
    tol: float,
    solve_static: StaticSolver,
) -> Levels:
    """Return the lowest `count` levels of the positive branch, or all for None.

    `tol` is the relative error to meet, and `solve_static` solves the system at one trial energy.
    """
    # The energy, the label and the error of each.
    roots: list[tuple[float, int, float]] = []
    steps = _steps(system, count and count + SPARE_LEVELS, tol, solve_static)
    for trials, step in progress_bar(steps, "trial energies"):
        roots += trials.roots(*step)
        if count and len(roots) >= count:
            break
    if not roots:
        return no_levels()
    energy, n, error = map(np.array, zip(*roots, strict=True))
    return in_order(Levels(n, energy, error)).take(slice(count))


def _steps(
    system: EnergyDependentSystem, count: int | None, tol: float, solve_static: StaticSolver
) -> Iterator[tuple["_Trials", tuple[float, float]]]:
    """Yield ascending steps of the trial energy, each with the static solves of its range."""
    for energies in system.ranges_above(_floor(system, solve_static)):
        trials = _Trials(system, count, tol, solve_static)
        for step in trials.steps(energies):
            yield trials, step


def _floor(system: EnergyDependentSystem, solve_static: StaticSolver) -> float:
    """Return a trial energy below every level, from which the search starts.

    It goes down from 0 in doubling steps, until the static ground level lies well above it.
    """
    (bound, ceiling), step = system.bounds, system.energy_unit
    while (x := min(0.0, ceiling) - step) > bound:
        if any(energies.holds(np.array(x)) for energies in system.energy_ranges):
            ground = solve_static(x, 1, ROUGH_TOLERANCE)
            if not len(ground.n) or (ground.n[0] == 0 and ground.energy[0] > x + step / 2):
                return x
        step *= 2
    return bound


class _Trials:
    """The static solves within one range of energies, each of which is kept for later use."""

    def __init__(
        self, system: EnergyDependentSystem, count: int | None, tol: float, solve: StaticSolver
    ) -> None:
        self.system, self.count, self.tol, self._solve = system, count, tol, solve
        self.solved: dict[float, Levels] = {}
        #: The ends of the range that may themselves be levels.
        self.closed_ends: list[float] = []

    def solve(self, x: float, tol: float = 0.0) -> Levels:
        """Return the static levels at the trial energy x. A `tol` may loosen the tolerance."""
        if x not in self.solved:
            tol = max(tol, SOLVE_BUDGET * self.tol, min(self.tol, SMALLEST_TOLERANCE))
            self.solved[x] = self._solve(x, self.count, tol)
        return self.solved[x]

    def labels(self, *trials: float) -> Array:
        """Return the labels that any of these trials has."""
        return np.unique(np.concatenate([self.solve(x).n for x in trials]))

    def residuals(self, x: float, labels: Array) -> Array:
        """Return Eₙ(x) - x for each label. A level that is not bound stands on its continuum."""
        levels, gap = self.solve(x), self.system.gap
        first = levels.n[0] if len(levels.n) else 0
        # Another trial may have higher labels than this one was solved for.
        if self.count and len(levels.n) == self.count and labels.max() > levels.n[-1]:
            levels = self.solved[x] = self._solve(x, labels.max() + 1 - first, self.tol)
        energy = np.where(labels < first, gap.lower, gap.upper)
        is_bound = np.isin(labels, levels.n)
        energy[is_bound] = levels.energy[labels[is_bound] - first]
        return np.asarray(energy - x)

    def steps(self, energies: EnergyRange) -> Iterator[tuple[float, float]]:
        """Yield ascending steps that cover a range, and in which no residual has two roots."""
        low, high = self._end(energies, 0), energies.high
        while low < high:
            width = self._step(low)
            # The last step may be half as long again, so that no sliver is left.
            if low + 1.5 * width < high:
                end = low + width
            else:
                end = high = self._end(energies, 1)
            yield from self._bisected(low, end)
            low = end

    def _step(self, x: float) -> float:
        """Return the width of a step from x, across which the static levels change smoothly."""
        return min(self.system.energy_step(x), max(abs(x), self.system.energy_unit))

    def _end(self, energies: EnergyRange, side: int) -> float:
        """Return the trial energy that stands for the lower end, side 0, or for the upper one."""
        end = float(energies.high if side else energies.low)
        if energies.closed_high if side else energies.closed_low:
            self.closed_ends.append(end)
            return end
        inset = INSET * min(self._step(end), energies.high - energies.low)
        end += -inset if side else inset
        self.solve(end, ROUGH_TOLERANCE)
        return end

    def _bisected(self, low: float, high: float) -> Iterator[tuple[float, float]]:
        """Yield the parts of a step in which each residual is monotonic or clear of zero."""
        middle = (low + high) / 2
        labels = self.labels(low, middle, high)
        if not labels.size:
            return
        residuals = np.array([self.residuals(x, labels) for x in (low, middle, high)])
        bend = np.abs(residuals[1] - (residuals[0] + residuals[2]) / 2)
        is_monotonic = np.abs(residuals[2] - residuals[0]) > MONOTONIC * bend
        # All three values have the same sign.
        is_clear = np.abs(np.sign(residuals).sum(axis=0)) == 3
        is_clear &= np.abs(residuals).min(axis=0) > CLEAR * bend
        is_narrow = high - low < NARROWEST * max(abs(middle), self.system.energy_unit)
        for half in ((low, middle), (middle, high)):
            if is_narrow or (is_monotonic | is_clear).all():
                yield half
            else:
                yield from self._bisected(*half)

    def roots(self, low: float, high: float) -> Iterator[tuple[float, int, float]]:
        """Yield the energy, the label and the error of each root in one step."""
        labels = self.labels(low, high)
        if not labels.size:
            return
        residuals = np.array([self.residuals(x, labels) for x in (low, high)])
        has_root = (residuals[0] > 0) != (residuals[1] > 0)
        for x, residual in zip((low, high), residuals, strict=True):
            if x in self.closed_ends:
                has_root |= np.abs(residual) <= SOLVE_BUDGET * self.tol * abs(x)
        for n in labels[has_root].tolist():
            energy, error = self._root(n, low, high)
            yield energy, n, error

    def _root(self, n: int, low: float, high: float) -> tuple[float, float]:
        """Return the root of level n's residual within a step, and its error."""
        label, step = np.array([n]), (low, high)
        sign_below = self.residuals(low, label)[0] > 0
        for _ in range(MAX_TRIALS):
            # All trials so far within the step, sorted so that the best comes first.
            x = np.array([x for x in self.solved if step[0] <= x <= step[1]])
            residual = np.array([self.residuals(trial, label)[0] for trial in x])
            order = np.argsort(np.abs(residual))
            x, residual = x[order], residual[order]
            best = self.solved[x[0]]
            error = best.error[best.n == n].sum()
            # For a level near zero, the tolerance is relative to a quarter of the spacing.
            scale = max(abs(x[0]), np.ptp(best.energy[:2]) / 4 if len(best.n) else 0)
            allowed = SOLVE_BUDGET if x[0] in self.closed_ends else ROOT_BUDGET
            if n in best.n and abs(residual[0]) <= max(allowed * self.tol * scale, error / 2):
                # Finish with one secant step, through the best trial and one that lies apart.
                other = int(np.argmax(np.abs(x - x[0]) > SLOPE_BASE * scale)) or -1
                slope = (residual[other] - residual[0]) / (x[other] - x[0])
                root = float(np.clip(x[0] - residual[0] / slope, *step))
                return root, SLOPE_MARGIN * (error + abs(residual[0])) / abs(slope)
            is_below = (residual > 0) == sign_below
            high = x[~is_below].min()
            low = x[is_below & (x < high)].max()
            guess = _inverse_interpolation(x[:INTERPOLATED], residual[:INTERPOLATED])
            self.solve(guess if low < guess < high else (low + high) / 2)
        raise ConvergenceError(f"level {n} does not settle on one energy near E = {low:.6g}")


def _inverse_interpolation(x: Array, residual: Array) -> float:
    """Return the root, by Lagrange's formula for x as a polynomial in the residual."""
    with np.errstate(all="ignore"):
        factors = residual / (residual - residual[:, None])
        np.fill_diagonal(factors, 1)
        return float(x[0] + (x - x[0]) @ factors.prod(axis=1))
