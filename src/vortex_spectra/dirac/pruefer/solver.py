"""Levels from the Pruefer phase, extrapolated over meshes that are halved in turn."""

from collections.abc import Callable

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.dirac.problem import Levels, RadialProblem
from vortex_spectra.dirac.pruefer.phase import Mismatch
from vortex_spectra.dirac.window import CeilingTooLowError, Window
from vortex_spectra.errors import ConvergenceError

ROUNDING = 1e-14
MAX_HALVINGS = 8
MAX_ITERATIONS = 150


def solve(problem: RadialProblem, window: Window, tol: float) -> Levels:
    return refine(problem, window, tol, np.arange(len(window.guesses)))[0]


def refine(problem: RadialProblem, window: Window, tol: float, n: Array) -> tuple[Levels, int]:
    """Return the levels n, and the parts into which the last mesh cut each step."""
    width = max(min(tol, 1e-10) / 100, 2e-15)
    targets = -np.pi * n
    gaps = np.diff(np.append(window.guesses, window.ceiling)) / window.guesses
    rough = max(1e-6 * gaps.min(), width)
    coarse, slopes = _find_roots(
        Mismatch(problem, window, 1), targets, window.guesses[n], window, rough
    )
    # The second mesh moves the roots so little that one step with the same slopes finds them.
    mismatch = Mismatch(problem, window, 2)
    residuals = mismatch(coarse) - targets
    roots = coarse - residuals / slopes
    if (far := np.abs(residuals) > 1e-3).any():
        roots[far] = _find_roots(mismatch, targets[far], coarse[far], window, width)[0]
    changes = roots - coarse
    energy, error, todo = np.empty(len(n)), np.empty(len(n)), np.arange(len(n))
    for halvings in range(2, MAX_HALVINGS + 1):
        # At sixth order each change is 1/64 of the last. A departure from that is error.
        expected = roots[todo] + changes[todo] / 64
        mismatch = Mismatch(problem, window, 2**halvings)
        found = _find_roots(mismatch, targets[todo], expected, window, width)[0]
        changes[todo], roots[todo] = found - roots[todo], found
        energy[todo] = found + changes[todo] / 63
        error[todo] = 2 * np.abs(found - expected) + np.abs(changes[todo]) / 24
        error[todo] += (2 * width + ROUNDING) * found
        todo = todo[error[todo] > tol * found]
        if not todo.size:
            return Levels(energy, error), 2**halvings
    raise ConvergenceError(
        f"level {n[todo[0]]} reached only {error[todo[0]] / energy[todo[0]]:.1e} on the finest mesh"
    )


def _find_roots(
    mismatch: Callable[[Array], Array], targets: Array, guesses: Array, window: Window, width: float
) -> tuple[Array, Array]:
    """Solve Δ(E) = target by Newton's method, kept inside a bracket. Return E and Δ'(E).

    The slope comes from the pair E (1 ± width), and a root is accepted only
    when that pair straddles it.
    """
    roots, slopes = guesses.copy(), np.empty_like(guesses)
    low, high = np.full_like(roots, window.floor), np.full_like(roots, window.ceiling)
    strides = np.full_like(roots, np.inf)
    todo = np.arange(len(roots))
    for _ in range(MAX_ITERATIONS):
        x = roots[todo]
        pair = np.concatenate([x * (1 - width), x * (1 + width)])
        values = mismatch(pair)
        below, above = values.reshape(2, -1) - targets[todo]
        slopes[todo] = (above - below) / (2 * width * x)
        with np.errstate(all="ignore"):
            step = -(below + above) / (2 * slopes[todo])
        # Every value narrows the bracket of every level.
        under = values > targets[todo, None]
        low[todo] = np.maximum(low[todo], np.where(under, pair, 0).max(axis=1))
        high[todo] = np.minimum(high[todo], np.where(under, np.inf, pair).min(axis=1))
        done = (below > 0) & (above <= 0)
        inside = (x + step > low[todo]) & (x + step < high[todo])
        trusted = done | (inside & (np.abs(step) < 0.6 * strides[todo]))
        roots[todo] = np.where(trusted, x + step, (low[todo] + high[todo]) / 2)
        strides[todo] = np.abs(roots[todo] - x)
        todo = todo[~done]
        if not todo.size:
            return roots, slopes
        if low[todo].max() > window.ceiling * (1 - 2 * width):
            raise CeilingTooLowError
    raise ConvergenceError("the phase mismatch has no clean root")
