"""A background from the user's own functions N(r) and L(r)."""

from collections.abc import Callable
from typing import Any

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.base import Background
from vortex_spectra.backgrounds.piecewise import chebyshev_series, interpolate, sample_points
from vortex_spectra.backgrounds.sampled import SampledBackground
from vortex_spectra.errors import InputError

Function = Callable[[Any], Any]

#: The first panels: one from the axis, then four to each octave.
EDGES = np.append(0, 2.0 ** np.arange(-16, 26.1, 0.25))
MAX_PANELS = 4000
GOAL = 1e-14
#: The most that N or L' may change over the last octave.
CONICAL = 1e-6


def from_functions(N: Function, L: Function) -> Background:
    """Return the background with the lapse N(r) and the circumference 2π L(r).

    The functions may take arrays or single numbers. They must be continuous, with
    L(0) = 0, and tend to N = a and L = b r + c. Kinks are found and respected; a
    feature narrower than a fiftieth of its radius may go unseen.
    """
    for name, function in (("N", N), ("L", L)):
        if not callable(function):
            raise InputError(f"{name} must be a function of r, not {function!r}.")

    def sample(r: Array) -> Array:
        return np.array([_call(N, r), _call(L, r) / r])

    edges, b, drift = _find_cone(sample)
    edges, values, errors, joints = _resolve(sample, edges)
    lapse, ratio = (interpolate(edges, column) for column in values)
    radii = np.append(np.column_stack([edges[:-1], edges[1:]]).ravel()[1:], 2 * edges[-1])
    bounds = np.column_stack([np.repeat(errors, 2, axis=1)[:, 1:], drift + GOAL])
    return SampledBackground(
        lapse.continued(edges[-1]),
        ratio.times_r().continued(edges[-1], b),
        np.vstack([radii, bounds]),
        joints,
        "functions",
    )


def _call(function: Function, r: Array) -> Array:
    """Evaluate a function that may know nothing of arrays, with NaN where it overflows."""

    def one(radius: float) -> float:
        try:
            return float(function(radius))
        except OverflowError:
            return np.nan

    with np.errstate(all="ignore"):
        try:
            values = np.broadcast_to(np.asarray(function(r.flatten()), dtype=float), r.size)
        except (TypeError, ValueError, OverflowError):
            values = np.array([one(radius) for radius in r.ravel().tolist()])
    return values.reshape(r.shape)


def _find_cone(sample: Callable[[Array], Array]) -> tuple[Array, float, Array]:
    """Return the edges as far as the functions can be evaluated, b, and the drift there."""
    r = EDGES[1:]
    values = sample(r)
    finite = np.isfinite(values.sum(axis=0))
    count = len(r) if finite.all() else int(np.argmin(finite))
    if count < 9 or finite[count:].any():
        _require_positive(r, values)
    _require_positive(r[:count], values[:, :count])
    if values[1, 0] > 1.5 * values[1, 4]:
        raise InputError(f"L must vanish on the axis, but L({r[0]:.2g}) = {r[0] * values[1, 0]:g}.")
    last = [count - 9, count - 5, count - 1]
    (N, ratio), ends = values[:, last], r[last]
    slopes = np.diff(ratio * ends) / np.diff(ends)
    drift = np.abs([N[2] - N[1], slopes[1] - slopes[0]]) / [N[2], max(slopes[1], 1e-300)]
    if not (drift.max() <= CONICAL and slopes[1] > 0):
        raise InputError(
            f"The metric is not conical at r = {ends[2]:.3g}, the farthest that it was evaluated: "
            f"N goes from {N[1]:.7g} to {N[2]:.7g} and L' from {slopes[0]:.7g} to {slopes[1]:.7g}. "
            "N must tend to a constant and L to a rising straight line."
        )
    return EDGES[: count + 1], float(slopes[1]), 2 * drift


def _resolve(sample: Callable[[Array], Array], edges: Array) -> tuple[Array, Array, Array, Array]:
    """Halve panels until each holds N and L/r to rounding, or is too narrow to matter."""
    joints = np.empty(0)
    while True:
        left, right = edges[:-1], edges[1:]
        r = np.vstack([sample_points(left, right), np.maximum(left, 1e-3 * right), right])
        values = sample(r)
        _require_positive(r.ravel(), values.reshape(2, -1))
        series = np.array([chebyshev_series(column[:-2]) for column in values])
        # A kink between an edge and the nearest sample shows only on the edge itself.
        at_left = np.einsum("k,fkp->fp", (-1.0) ** np.arange(series.shape[1]), series)
        misses = np.abs([(at_left - values[:, -2]) * (left > 0), series.sum(1) - values[:, -1]])
        errors = (np.abs(series[:, -2:]).sum(axis=1) + misses.max(axis=0)) / series[:, 0]
        # Near the axis L/r magnifies the rounding of L, which no halving removes.
        goal = GOAL * np.maximum(1, 0.1 / right)
        rough = errors.max(axis=0) * np.minimum(100 * (right - left) / right, 1) > goal
        rough &= (left > 0) & (right - left > 1e-9 * right)
        if not rough.any() or len(edges) + rough.sum() > MAX_PANELS:
            return edges, values[:, :-2], errors + 1e-15, joints
        middles = (left + right)[rough] / 2
        edges = np.union1d(edges, middles)
        joints = np.union1d(joints, np.concatenate([left[rough], middles, right[rough]]))


def _require_positive(r: Array, values: Array) -> None:
    for name, column in zip("NL", (values[0], values[1] * r), strict=True):
        bad = ~(np.isfinite(column) & (column > 0))
        if bad.any():
            raise InputError(
                f"{name} must be positive and finite off the axis, "
                f"but {name}({r[bad][0]:.6g}) = {column[bad][0]:g}."
            )
