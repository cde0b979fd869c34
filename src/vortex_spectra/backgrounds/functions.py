"""A background from the user's own functions N(r) and L(r)."""

from functools import partial
from typing import Any

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.base import Background
from vortex_spectra.backgrounds.sampled import SampledBackground
from vortex_spectra.errors import InputError
from vortex_spectra.functions import resolve
from vortex_spectra.functions.calling import Function, UserFunction

#: A metric is regular on the axis, so its panels need not be shorter than this.
EDGES = resolve.EDGES[resolve.EDGES > 1e-5]
#: The most that N or L' may change over the last octave.
CONICAL = 1e-6


def from_functions(N: Function, L: Function) -> Background:
    """Return the background with the lapse N(r) and the circumference 2π L(r).

    The functions may take arrays or single numbers. They must have L(0) = 0, and tend to
    N = a and L = b r + c. Kinks are found and respected; a feature narrower than 1/500 of
    its radius may go unseen.
    """
    functions = UserFunction("N", N), UserFunction("L", L)
    edges, b, drift = _find_cone(*functions)
    lapse, ratio = (_fit(function, power, edges) for power, function in enumerate(functions))
    # The bound is constant on each panel of either fit, and the drift is added beyond them.
    starts = np.union1d(lapse.function.starts, ratio.function.starts)
    stops = np.nextafter(np.append(starts[1:], edges[-1]), 0)
    radii = np.column_stack([starts, stops]).ravel()[1:]
    bounds = [fit.error(radii) / fit.function(radii) for fit in (lapse, ratio)]
    beyond = np.append(2 * edges[-1], drift + resolve.GOAL)
    background = SampledBackground(
        lapse.function.continued(edges[-1]),
        ratio.function.times_r().continued(edges[-1], b),
        np.column_stack([np.vstack([radii, bounds]), beyond]),
        np.union1d(lapse.joints, ratio.joints),
        "functions",
    )
    background.jumps = lapse.jumps or ratio.jumps
    if np.isfinite(background.core_radius):
        # A distant well may be the largest change, but the panel on the axis shows the core.
        background.core_radius = min(background.core_radius, 3 * starts[1])
    return background


def _fit(function: UserFunction, power: int, edges: Array) -> resolve.Fit:
    """Fit N, or L/r."""

    def sample(r: Array) -> Array:
        return _positive(function.name, r, function(r)) / r**power

    probes = resolve.PROBES[: np.searchsorted(resolve.PROBES, edges[-1])]
    probed = sample(probes)
    size: Any = partial(np.interp, xp=probes, fp=np.maximum(probed, np.median(probed)))
    first = resolve.axis_edge(sample, size, edges, probed)
    return resolve.fit(sample, size, edges[first:], probed)


def _find_cone(lapse: UserFunction, circumference: UserFunction) -> tuple[Array, float, Array]:
    """Return the edges as far as the functions can be evaluated, b, and the drift there."""
    r = EDGES
    values = np.array([lapse(r), circumference(r)])
    finite = np.isfinite(values.sum(axis=0))
    count = len(r) if finite.all() else int(np.argmin(finite))
    # Values may overflow far away, but must not be missing anywhere else.
    needed = len(r) if count < 9 or finite[count:].any() else count
    for name, column in zip("NL", values, strict=True):
        _positive(name, r[:needed], column[:needed])
    if values[1, 0] > 0.75 * values[1, 4]:
        raise InputError(f"L must vanish on the axis, but L({r[0]:.2g}) = {values[1, 0]:g}.")
    last = [count - 9, count - 5, count - 1]
    (N, L), ends = values[:, last], r[last]
    slopes = np.diff(L) / np.diff(ends)
    drift = np.abs([N[2] - N[1], slopes[1] - slopes[0]]) / [N[2], max(slopes[1], 1e-300)]
    if not (drift.max() <= CONICAL and slopes[1] > 0):
        raise InputError(
            f"The metric is not conical at r = {ends[2]:.3g}, the farthest that it was evaluated: "
            f"N goes from {N[1]:.7g} to {N[2]:.7g} and L' from {slopes[0]:.7g} to {slopes[1]:.7g}. "
            "N must tend to a constant and L to a rising straight line."
        )
    return r[:count], float(slopes[1]), 2 * drift


def _positive(name: str, r: Array, values: Array) -> Array:
    bad = ~(np.isfinite(values) & (values > 0))
    if bad.any():
        raise InputError(
            f"{name} must be positive and finite off the axis, "
            f"but {name}({r[bad][0]:.6g}) = {values[bad][0]:g}."
        )
    return values
