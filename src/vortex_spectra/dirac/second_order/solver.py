"""Levels as zeros of the Wronskian, each isolated by Sturm's count of nodes."""

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.dirac.problem import Levels, RadialProblem
from vortex_spectra.dirac.second_order.matching import Matching
from vortex_spectra.dirac.window import CeilingTooLowError, Window
from vortex_spectra.errors import ConvergenceError

ROUNDING = 2e-14
MAX_HALVINGS = 6
MAX_ITERATIONS = 200


def solve(problem: RadialProblem, window: Window, tol: float) -> Levels:
    """Find each level, and accept it if panels of half the width bracket it closely."""
    margin = max(min(tol, 1e-9) / 25, 4e-15)
    energy = window.guesses.copy()
    todo = np.arange(len(energy))
    matching = Matching(problem, window)
    for halvings in range(1, MAX_HALVINGS + 1):
        roots = _find_zeros(matching, *_isolate(matching, window, todo), margin / 4)
        matching = Matching(problem, window, 2**halvings)
        values, counts = matching(np.concatenate([roots * (1 - margin), roots * (1 + margin)]))
        (left, right), (below, above) = values.reshape(2, -1), counts.reshape(2, -1)
        confirmed = (below <= todo) & (above > todo)
        with np.errstate(all="ignore"):
            correction = np.where(left * right < 0, (left + right) / (left - right), 0)
        energy[todo] = roots * (1 + margin * correction)
        todo = todo[~confirmed]
        if not todo.size:
            return Levels(energy, (2 * margin + ROUNDING) * energy)
    raise ConvergenceError(f"level {todo[0]} still moves on the finest panels")


def _isolate(matching: Matching, window: Window, n: Array) -> tuple[Array, Array]:
    """Return brackets that each hold the level n alone, and the Wronskian at their ends."""
    marks = np.append(window.guesses, window.ceiling)
    gaps = np.diff(marks)
    lowest = max(window.floor, marks[0] - gaps[0] / 2)
    energies = np.unique(np.append(marks[:-1] + gaps / 2, [window.floor, lowest, window.ceiling]))
    values, counts = matching(energies)
    if counts[0] > 0:
        raise ConvergenceError("the count of nodes finds a level inside the mass gap")
    if counts[-1] <= n.max():
        raise CeilingTooLowError
    for _ in range(MAX_ITERATIONS):
        high = np.searchsorted(np.maximum.accumulate(counts), n, side="right")
        ends = np.array([high - 1, high])
        wide = energies[high] - energies[high - 1] > 1e-15 * energies[high]
        crowded = wide & (counts[high] - counts[high - 1] > 1)
        if not crowded.any():
            return energies[ends], values[ends]
        middles = np.unique(energies[ends[:, crowded]].mean(axis=0))
        places = np.searchsorted(energies, middles)
        new_values, new_counts = matching(middles)
        energies = np.insert(energies, places, middles)
        values, counts = (
            np.insert(values, places, new_values),
            np.insert(counts, places, new_counts),
        )
    raise ConvergenceError("the count of nodes does not separate the levels")


def _find_zeros(matching: Matching, brackets: Array, values: Array, width: float) -> Array:
    """Close each bracket by Chandrupatla's method, Adv. Eng. Softw. 28 (1997) 145.

    SciPy's elementwise version of it costs more per step than the Wronskian does.
    """
    (a, b), (fa, fb) = brackets, values
    roots, todo = np.empty_like(a), np.arange(len(a))
    t = np.clip(fa / (fa - fb - 1e-300), 0.1, 0.9)
    for _ in range(MAX_ITERATIONS):
        x = a + t * (b - a)
        fx = matching(x)[0]
        same = (fx > 0) == (fa > 0)
        c, fc, b, fb = np.where(same, [a, fa, b, fb], [b, fb, a, fa])
        a, fa = x, fx
        with np.errstate(all="ignore"):
            xi, phi = (a - b) / (c - b), (fa - fb) / (fc - fb)
            t = fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (
                fc - fb
            )
        t = np.where((phi**2 < xi) & ((1 - phi) ** 2 < 1 - xi), t, 0.5)
        roots[todo] = a + t * (b - a)
        open_ = np.abs(t * (b - a)) > width * a
        if not open_.any():
            return roots
        todo, a, b, fa, fb, t = (array[open_] for array in (todo, a, b, fa, fb, t))
    raise ConvergenceError("the Wronskian has no clean zero")
