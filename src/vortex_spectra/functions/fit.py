"""From a user's function to its fit, for metrics and potentials alike."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import InputError
from vortex_spectra.functions import panels
from vortex_spectra.functions.domain import Domain, find_domain
from vortex_spectra.functions.panels import EDGES, NEAR_AXIS, PROBES, Sampler
from vortex_spectra.functions.user_function import UserFunction

#: A formula that has lost this fraction of its size to rounding says nothing about smaller radii.
LOST = 1e-6
#: Noise above this fraction of a function's size is more than the rounding of its last operation.
NOISY = 1e-13
#: A noisy panel is accepted at this many times the noise, and a sample may be off by this many.
NOISE_GOAL, NOISE_PEAK = 100, 8
#: The noise is measured out to a few times this radius.
FARTHEST_NOISE = 30 * NEAR_AXIS


class FunctionFit(NamedTuple):
    fit: panels.Fit
    domain: Domain
    #: The probes up to the end of the domain, what was fitted there, and its rounding noise.
    probes: Array
    probed: Array
    noise: Array
    #: The radius to which one polynomial reaches from the axis.
    axis_edge: float


def fit_function(
    function: UserFunction, power: int, typical_size: Callable[[Array, Array], Array]
) -> FunctionFit:
    """Fit r^power times the function, which is held at its first value inside its domain.

    `typical_size(r, values)` returns the size to which the fit's error is relative at each r.
    """
    with np.errstate(all="ignore"):
        values = function(PROBES)
        domain = find_domain(function, values)
        probes = PROBES[domain.end > PROBES]

        def sample(r: Array) -> Array:
            known = np.clip(r, domain.start, domain.end)
            found = function(known) * (r if power > 0 else known) ** power
            bad = ~np.isfinite(found)
            if bad.any():
                radius = known[bad][0]
                raise InputError(
                    f"{function.fault(radius)} at r = {radius * function.unit:.6g}, "
                    "but must be finite there."
                )
            return found

        probed, unknown = values[: len(probes)] * probes**power, probes < domain.start
        if unknown.any():
            probed[unknown] = sample(probes[unknown])
        size: Any = partial(np.interp, xp=probes, fp=typical_size(probes, probed))
        edges = np.append(EDGES[domain.end / 1.05 > EDGES], domain.end)
        noise = panels.rounding_noise(sample, size, edges, probes)
        fit, first_edge = _fit(sample, size, edges, probes, probed, noise)
    if not domain.shows_tail:
        fit = fit._replace(breakpoints=np.append(fit.breakpoints, domain.end))
    # Where 0/0 follows a loss of all digits, as in r²/(1 - cos r), the limit is known anyway.
    start = domain.start
    if 0 < start < NEAR_AXIS and np.interp(start, probes, noise) > LOST * size(first_edge):
        domain = domain._replace(cutoffs=domain.cutoffs[1:])
    return FunctionFit(fit, domain, probes, probed, noise, first_edge)


def _fit(
    sample: Sampler, size: Sampler, edges: Array, probes: Array, probed: Array, noise: Array
) -> tuple[panels.Fit, float]:
    """Return the fit and the end of its panel on the axis, allowing for a formula's noise there.

    A formula that divides by a small difference, such as exp(r/100) - 1, has noise that falls as
    1/r or faster. Its `strength` is r times that noise, taken as far out as it was measured.
    """
    strength = float((noise * probes)[probes > FARTHEST_NOISE].max(initial=0))
    is_noisy = strength / NEAR_AXIS > NOISY * size(np.array(NEAR_AXIS))
    first = panels.axis_edge(sample, size, edges, probes, probed, noise)
    if np.interp(edges[first], probes, noise) > NOISY * size(edges[first]):
        # No panel that reaches past the noise has met the goal. Ask for no more than it allows.
        allowed = NOISE_GOAL * strength / np.maximum(probes, panels.FIRST_SAMPLE)
        loosened: Any = partial(np.interp, xp=probes, fp=size(probes) + allowed / panels.GOAL)
        size = loosened
        first = panels.axis_edge(sample, size, edges, probes, probed, noise)
    fit = panels.fit(sample, size, edges[first:], probes, probed)
    if is_noisy:
        # The value on the axis follows the first sample, whose noise the series hardly shows.
        fit.errors[0] += NOISE_PEAK * strength / (panels.FIRST_SAMPLE * edges[first])
    return fit, float(edges[first])
