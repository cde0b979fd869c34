"""A background from the user's own functions N(r) and L(r)."""

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.base import Background
from vortex_spectra.backgrounds.sampled import Enclosed, SampledBackground
from vortex_spectra.errors import InputError
from vortex_spectra.functions.domain import Cutoff
from vortex_spectra.functions.fit import FunctionFit, fit_function
from vortex_spectra.functions.panels import GOAL, NEAR_AXIS, PROBES
from vortex_spectra.functions.units import SURVEY, Rescaled, as_unit, own_lengths
from vortex_spectra.functions.user_function import FunctionLike, UserFunction, bind, split
from vortex_spectra.inputs import checks

#: The most that N or L' may change over the last octave.
CONICAL = 1e-6


def from_functions(N: FunctionLike, L: FunctionLike, r_max: float | None = None) -> Background:
    """Return the background with your own lapse N(r) and circumference 2π L(r).

    Both are fitted by piecewise polynomials, and the fit's error becomes part of each result's.
    Kinks are found wherever they lie, but a feature narrower than 1/500 of its radius may go
    unseen.

    Args:
        N: The lapse: a formula in r, a function of arrays or of single numbers, or a mapping with a
            `formula` and its parameters. It must tend to a constant a.
        L: The circumference over 2π, given in the same way. It must vanish at r = 0, and tend to a
            straight line b r + c.
        r_max: If given, N and L are needed only up to this radius, and need not end in a cone. A
            particle then needs a `wall` no further out, and a, b and c are NaN.

    Returns:
        A `Background`.

    Raises:
        InputError: A function cannot be evaluated, is not positive, or does not end in a cone.

    Example:
        >>> round(vs.from_functions(N="1", L="0.8 * r + 0.2 * tanh(r)").b, 9)
        0.8
    """
    functions = [UserFunction(x, bind(x, *split(x, given))) for x, given in (("N", N), ("L", L))]
    if r_max is None:
        return _fitted(functions)
    end, (lapse, circumference) = checks.scale("r_max", r_max), functions
    stand_ins = [
        UserFunction("N", lambda r: lapse(np.asarray(np.minimum(r, end)))),
        UserFunction(
            "L", lambda r: circumference(np.asarray(np.minimum(r, end))) * np.maximum(r / end, 1)
        ),
    ]
    return Enclosed(_fitted(stand_ins), end)


def _fitted(functions: list[UserFunction]) -> SampledBackground:
    own_unit = _own_unit(*functions)
    # A small core is resolved as it is, and a state may then still reach far beyond it.
    unit = max(own_unit, 1)
    followed = [_follow(function, -power, unit) for power, function in enumerate(functions)]
    r = max(followed[1].domain.start, 1e-13 * own_unit) * np.array([1.0, 2.0])
    near = functions[1](r)
    if near[0] > 0.75 * near[1] > 0:
        raise InputError(f"L must vanish on the axis, but L({r[0]:.2g}) = {near[0]:g}.")
    cutoffs = [cutoff for x in followed for cutoff in x.domain.cutoffs]
    lapse, ratio = (x.fit for x in followed)
    b, drift = _find_cone(functions[0], functions[1], [x.domain.cutoffs[-1] for x in followed])
    # The bound is constant on each panel of either fit, and the drift is added beyond them.
    end = min(lapse.end, ratio.end)
    starts = np.union1d(lapse.function.starts, ratio.function.starts)
    starts = starts[starts < end]
    radii = np.column_stack([starts, np.nextafter(np.append(starts[1:], end), 0)]).ravel()[1:]
    bounds = [fit.error(radii) / fit.function(radii) for fit in (lapse, ratio)]
    background = SampledBackground(
        lapse.function.continued(lapse.end),
        ratio.function.times_r().continued(ratio.end, b),
        np.column_stack([np.vstack([radii, bounds]), np.append(2 * end, drift + GOAL)]),
        np.union1d(lapse.breakpoints, ratio.breakpoints),
        "functions",
    )
    background.c = _offset(functions[1], b, own_unit, ratio.end)
    background.jumps = lapse.jumps or ratio.jumps
    # A metric that has become a cone has its form at infinity.
    background.cutoffs = [cutoff._replace(settled=True) for cutoff in cutoffs]
    if not np.isfinite(background.core_radius):
        # The cone has no length of its own, and goes on however large a state is.
        background.cutoffs = [x for x in background.cutoffs if x.radius < unit * PROBES[-1]]
    if np.isfinite(background.core_radius):
        # A distant well may be the largest change, but the panel on the axis shows the core.
        background.core_radius = min(background.core_radius, 3 * starts[1])
    return background


def _offset(L: UserFunction, b: float, unit: float, end: float) -> float:
    """Read c = L - b r where it has first settled. Farther out, rounding takes its digits."""
    r = np.geomspace(min(unit, end), min(unit * PROBES[-1], end), 60)
    offsets = L(r) - b * r
    strays = np.triu(np.abs(offsets[:, None] - offsets) > 2e-15 * b * r).any(axis=1)
    return float(offsets[np.argmin(strays)])


def _own_unit(N: UserFunction, L: UserFunction) -> float:
    with np.errstate(all="ignore"):
        lengths = np.append(own_lengths(N(SURVEY)), own_lengths(L(SURVEY) / SURVEY))
    return as_unit(lengths) if len(lengths) else 1.0


def _follow(function: UserFunction, power: int, unit: float) -> FunctionFit:
    """Fit N, or L/r, in this unit. The fit and the stretch are returned in the user's own."""

    def typical_size(r: Array, values: Array) -> Array:
        bad = (values <= 0) & (r > NEAR_AXIS)
        if bad.any():
            radius = unit * r[bad][0]
            raise InputError(
                f"{function.name} must be positive off the axis, "
                f"but {function.name}({radius:.6g}) = {function.at(radius):g}."
            )
        return np.maximum(values, np.median(values))

    found = fit_function(Rescaled(function, unit, unit**power), power, typical_size)
    fit, stretch = found.fit, found.domain
    fit = fit._replace(
        function=fit.function.stretched(unit),
        end=unit * fit.end,
        breakpoints=unit * fit.breakpoints,
    )
    cutoffs = [cutoff.stretched(unit) for cutoff in stretch.cutoffs]
    return found._replace(
        fit=fit, domain=stretch._replace(start=unit * stretch.start, cutoffs=cutoffs)
    )


def _find_cone(
    lapse: UserFunction, circumference: UserFunction, ends: list[Cutoff]
) -> tuple[float, Array]:
    """Return b, and the relative drifts of N and L', from the last octaves of each function."""
    inner, outer = (end.radius * np.array([0.25, 0.5, 1]) for end in ends)
    N, slopes = lapse(inner), np.diff(circumference(outer)) / np.diff(outer)
    drift = np.abs([N[2] - N[1], slopes[1] - slopes[0]]) / [N[2], max(slopes[1], 1e-300)]
    if not (drift.max() <= CONICAL and slopes[1] > 0):
        raise InputError(
            f"The metric is not conical where it ends, as {ends[int(drift[0] <= CONICAL)]}: "
            f"N goes from {N[1]:.7g} to {N[2]:.7g} and L' from {slopes[0]:.7g} to {slopes[1]:.7g}. "
            "N must tend to a constant and L to a rising straight line."
        )
    return float(slopes[1]), 2 * drift
