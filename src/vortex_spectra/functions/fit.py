"""Fit a user's function over its whole domain, for metrics and potentials alike.

`domain.py` finds the radii on which the function is usable, and `panels.py` fits it there by a
polynomial on each *panel*, an interval of r. Both check it on the *probes*, a fixed and dense grid.
This module joins the two, and allows for the rounding *noise* of formulas that lose digits near the
axis r = 0.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import InputError
from vortex_spectra.functions.domain import Domain, find_domain
from vortex_spectra.functions.panels import (
    EDGES,
    FIRST_SAMPLE,
    NEAR_AXIS,
    PROBES,
    TOLERANCE,
    PanelFit,
    Sampler,
    find_axis_edge,
    fit_panels,
    rounding_noise,
)
from vortex_spectra.functions.user_function import UserFunction

#: A formula that has lost this fraction of its size to rounding says nothing about smaller radii.
LOST = 1e-6
#: Noise above this fraction of a function's size is more than the rounding of its last operation.
NOISY = 1e-13
#: A noisy panel is accepted at this many times the typical noise.
NOISE_TOLERANCE = 100
#: A single sample may be off by this many times the typical noise.
NOISE_PEAK = 8
#: The noise is measured out to a few times this radius.
FARTHEST_NOISE = 30 * NEAR_AXIS
#: An initial edge within this factor of the domain's end is dropped, to avoid a sliver of a panel.
LAST_PANEL = 1.05
#: A function is read at this radius for its value on the axis, where a formula may be 0/0.
ON_AXIS = 1e-60


class FunctionFit(NamedTuple):
    """The fit of a user's function, and the samples that show how it behaves near the axis."""

    fit: PanelFit
    domain: Domain
    #: The probes up to the end of the domain.
    probes: Array
    #: The fitted quantity at each probe, and its rounding noise.
    probe_values: Array
    noise: Array
    #: The radius to which one polynomial reaches from the axis.
    axis_edge: float


def fit_function(
    function: UserFunction, power: int, typical_size: Callable[[Array, Array], Array]
) -> FunctionFit:
    """Fit r^power times a function. Between the axis and its domain, its first value stands in.

    Args:
        function: The function, in a unit of length that suits it.
        power: The power of r that makes it finite on the axis.
        typical_size: Takes the probes and the values there, and returns the magnitude to which the
            fit's error is relative at each probe.

    Raises:
        InputError: The function is not finite at some radius inside its domain.
    """
    with np.errstate(all="ignore"):
        values = function(PROBES)
        domain = find_domain(function, values)
        sample = partial(_sample, function, power, domain)

        probes = PROBES[domain.end > PROBES]
        probe_values = values[: len(probes)] * probes**power
        before_domain = probes < domain.start
        if before_domain.any():
            probe_values[before_domain] = sample(probes[before_domain])

        size = _interpolant(probes, typical_size(probes, probe_values))
        edges = np.append(EDGES[domain.end / LAST_PANEL > EDGES], domain.end)
        noise = rounding_noise(sample, size, edges, probes)
        fit, axis_edge = _fit_despite_noise(sample, size, edges, probes, probe_values, noise)

    if not domain.shows_tail:
        fit = fit._replace(breakpoints=np.append(fit.breakpoints, domain.end))
    # Where 0/0 follows a loss of all digits, as in r²/(1 - cos r), the fit gives the limit anyway.
    is_lost = np.interp(domain.start, probes, noise) > LOST * size(np.array(axis_edge))
    if 0 < domain.start < NEAR_AXIS and is_lost:
        domain = domain._replace(cutoffs=domain.cutoffs[1:])
    return FunctionFit(fit, domain, probes, probe_values, noise, axis_edge)


def axis_limit(function: UserFunction) -> float:
    """Return the limit of a function as r → 0, which may be infinite or NaN.

    That is its value very near the axis, unless rounding has taken its digits there, as it does
    for (1 - cos r)/r². Then the limit is extrapolated from the radii that still have them.
    """
    # The typical size of the function at ordinary radii, to which the noise is compared.
    magnitudes = np.abs(function(EDGES[(EDGES > FARTHEST_NOISE) & (EDGES < 1e3)]))
    magnitude = magnitudes[np.isfinite(magnitudes)].max(initial=0)
    direct = function.at(ON_AXIS)
    with np.errstate(all="ignore"):
        # Panels on which the formula is 0/0 show no noise.
        noise = rounding_noise(lambda r: np.nan_to_num(function(r)), np.ones_like, EDGES, EDGES)
    if not NOISY * magnitude < noise[0] < np.inf:
        return direct

    fitted = fit_function(function, 0, lambda r, values: np.full_like(r, magnitude))
    if fitted.axis_edge < NEAR_AXIS or any(not x.outer for x in fitted.domain.cutoffs):
        # It was a singularity, and not noise.
        return direct
    limit = float(fitted.fit.function.powers[0, 0])
    return limit if abs(limit) > fitted.fit.errors[0] else 0.0


def _sample(function: UserFunction, power: int, domain: Domain, r: Array) -> Array:
    """Return r^power times the function, with the nearest value standing in outside its domain."""
    clipped = np.clip(r, domain.start, domain.end)
    # A negative power is held constant too, as it would grow without limit towards the axis.
    values = function(clipped) * (r if power > 0 else clipped) ** power
    is_bad = ~np.isfinite(values)
    if is_bad.any():
        radius = clipped[is_bad][0]
        raise InputError(
            f"{function.fault(radius)} at r = {radius * function.unit:.6g}, "
            "but must be finite there."
        )
    return values


def _interpolant(r: Array, values: Array) -> Sampler:
    """Return the piecewise linear function through these values."""
    return lambda radii: np.interp(radii, r, values)


def _fit_despite_noise(
    sample: Sampler, size: Sampler, edges: Array, probes: Array, probe_values: Array, noise: Array
) -> tuple[PanelFit, float]:
    """Return the fit and the end of its panel on the axis, allowing for a formula's noise there.

    A formula that divides by a small difference, such as exp(r/100) - 1, has noise that falls as
    1/r or faster. So r times the noise, taken as far out as it was measured, bounds it beyond.

    Args:
        sample, size: The function, and its typical magnitude, both as functions of r.
        edges: The radii at which the first panels meet.
        probes, probe_values, noise: The probes, and the function and its noise at each.
    """
    r_times_noise = float((noise * probes)[probes > FARTHEST_NOISE].max(initial=0))
    is_noisy = r_times_noise / NEAR_AXIS > NOISY * size(np.array(NEAR_AXIS))

    first = find_axis_edge(sample, size, edges, probes, probe_values, noise)
    if np.interp(edges[first], probes, noise) > NOISY * size(edges[first]):
        # No panel that reaches past the noise met the tolerance. Ask for no more than it allows.
        allowed_error = NOISE_TOLERANCE * r_times_noise / np.maximum(probes, FIRST_SAMPLE)
        size = _interpolant(probes, size(probes) + allowed_error / TOLERANCE)
        first = find_axis_edge(sample, size, edges, probes, probe_values, noise)

    fit = fit_panels(sample, size, edges[first:], probes, probe_values)
    if is_noisy:
        # The value on the axis follows the first sample, whose noise the series hardly shows.
        fit.errors[0] += NOISE_PEAK * r_times_noise / (FIRST_SAMPLE * edges[first])
    return fit, float(edges[first])
