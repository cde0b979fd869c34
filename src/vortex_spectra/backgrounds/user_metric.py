"""A background from the user's own N(r) and L(r): `from_functions`, and the kind `formula`.

N is the lapse and 2πL the circumference. Far from the axis they must tend to a cone, N → a and
L → b r + c. `functions/` fits N and the *ratio* L/r, which is finite on the axis, by polynomials on
panels. Each fit comes with the domain in which the function is usable, which ends in *cutoffs*.
"""

from collections.abc import Mapping
from functools import lru_cache, partial
from typing import Any

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.base import Background, Kind
from vortex_spectra.backgrounds.piecewise import FUNCTIONS, Enclosed, SampledBackground
from vortex_spectra.errors import InputError
from vortex_spectra.functions.domain import Cutoff, Domain
from vortex_spectra.functions.fit import fit_function
from vortex_spectra.functions.formula import Formula, names_in, require_parameter_name
from vortex_spectra.functions.panels import NEAR_AXIS, PROBES, TOLERANCE, PanelFit
from vortex_spectra.functions.units import SURVEY, Rescaled, as_unit, feature_radii
from vortex_spectra.functions.user_function import FORMULA, FunctionLike, UserFunction, bind, split
from vortex_spectra.inputs import checks
from vortex_spectra.inputs.parameters import Parameter

#: The most that N or L' may change, relatively, over the last octave of a conical metric.
MAX_DRIFT = 1e-6
#: A zero of N or L lies on `r_max` if it is this near, relatively.
ZERO_WIDTH = 1e-12
#: A formula's parameter that is called a, b or c must be that constant of the cone, to this.
SAME_CONSTANT = 1e-6
#: L is seen to vanish on the axis at this radius, in units of the metric's features.
AXIS_TEST_RADIUS = 1e-13
#: The core is at most this many times as wide as the fit's first panel.
CORE_IN_PANELS = 3
#: The relative rounding of b r, against which c = L - b r is read.
OFFSET_ROUNDING = 2e-15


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
    lapse = UserFunction("N", bind("N", *split("N", N)))
    circumference = UserFunction("L", bind("L", *split("L", L)))
    if r_max is None:
        return _fit_metric(lapse, circumference)
    return _enclose(lapse, circumference, checks.scale("r_max", r_max))


def _enclose(N: UserFunction, L: UserFunction, r_max: float) -> Enclosed:
    """Fit the metric up to r_max. Beyond it, N and L/r keep their last values."""
    vanishing = next((f.name for f in (L, N) if _vanishes_at(f, r_max)), None)
    # The continuation must be positive, so it starts just short of a zero.
    end = r_max * (1 - ZERO_WIDTH) if vanishing else r_max
    continued_N = UserFunction("N", lambda r: N(np.asarray(np.minimum(r, end))))
    continued_L = UserFunction(
        "L", lambda r: L(np.asarray(np.minimum(r, end))) * np.maximum(r / end, 1)
    )
    continued = _fit_metric(continued_N, continued_L, r_max)
    return Enclosed(continued.replaced(r_max=r_max, vanishing_function=vanishing))


def _vanishes_at(function: UserFunction, radius: float) -> bool:
    """Tell whether a positive function falls to zero at this radius, to within its rounding.

    It must at least halve over the last 100 `ZERO_WIDTH`, and fall tenfold over the last one.
    """
    just_inside = function.at(radius * (1 - ZERO_WIDTH))
    farther_inside = function.at(radius * (1 - 100 * ZERO_WIDTH))
    # A square root is NaN at a zero that rounding has moved inwards.
    is_small_at_radius = not function.at(radius) > just_inside / 10
    return 0 < just_inside < farther_inside / 2 and is_small_at_radius


def _fit_metric(N: UserFunction, L: UserFunction, r_max: float = np.inf) -> SampledBackground:
    """Fit N and L/r, and continue them as the cone that they tend to."""
    feature_unit = _feature_unit(N, L)
    # The fits cover a fixed range of r/unit. It resolves a tiny core as it is, and must not shrink,
    # as a state may reach far beyond that core.
    unit = max(feature_unit, 1)
    lapse, lapse_domain = _fit_positive(N, 0, unit, r_max)
    ratio, ratio_domain = _fit_positive(L, -1, unit, r_max)
    _require_axis(L, max(ratio_domain.start, AXIS_TEST_RADIUS * feature_unit))
    b, drift = _find_cone(N, L, lapse_domain.cutoffs[-1], ratio_domain.cutoffs[-1])

    background = SampledBackground(
        lapse.function.continued(lapse.end),
        ratio.function.times_r().continued(ratio.end, b),
        _error_envelope(lapse, ratio, drift),
        np.union1d(lapse.breakpoints, ratio.breakpoints),
        FUNCTIONS,
    )
    # The metric has become a cone before its cutoffs, so nothing new can happen beyond them.
    cutoffs = [x._replace(settled=True) for x in lapse_domain.cutoffs + ratio_domain.cutoffs]
    core_radius = background.core_radius
    if np.isfinite(core_radius):
        # A distant well may be the largest change, but the panel on the axis shows the core.
        first_panel = min(lapse.function.starts[1], ratio.function.starts[1])
        core_radius = min(core_radius, CORE_IN_PANELS * first_panel)
    else:
        # A cone has no length of its own, and goes on however large a state is.
        cutoffs = [x for x in cutoffs if x.radius < unit * PROBES[-1]]
    return background.replaced(
        c=_cone_offset(L, b, feature_unit, ratio.end),
        core_radius=core_radius,
        cutoffs=cutoffs,
        jumps=lapse.is_discontinuous or ratio.is_discontinuous,
        jump_radii=np.union1d(lapse.jump_radii, ratio.jump_radii),
    )


def _feature_unit(N: UserFunction, L: UserFunction) -> float:
    """Return a unit of length near the radii at which N and L/r change."""
    with np.errstate(all="ignore"):
        radii = np.append(feature_radii(N(SURVEY)), feature_radii(L(SURVEY) / SURVEY))
    return as_unit(radii) if len(radii) else 1.0


def _fit_positive(
    function: UserFunction, power: int, unit: float, r_max: float
) -> tuple[PanelFit, Domain]:
    """Fit r^power times N or L, as a function of r/unit. Return the fit and its domain in r."""
    typical_size = partial(_positive_size, function, unit, r_max)
    fitted = fit_function(Rescaled(function, unit, unit**power), power, typical_size)
    return fitted.fit.stretched(unit), fitted.domain.stretched(unit)


def _positive_size(
    function: UserFunction, unit: float, r_max: float, probes: Array, values: Array
) -> Array:
    """Return the size to which the fit's error is relative, and refuse values that are not > 0.

    The fit calls this with `probes`, its test points in r/unit, and the function's `values` there.
    """
    is_bad = (values <= 0) & (probes > NEAR_AXIS)
    if is_bad.any():
        radius = min(unit * probes[is_bad][0], r_max)
        raise InputError(
            f"{function.name} must be positive off the axis, but {function.name}({radius:.9g}) = "
            f"{function.at(radius):g}. If the metric ends at a zero, give r_max no further out."
        )
    return np.maximum(values, np.median(values))


def _require_axis(L: UserFunction, radius: float) -> None:
    """Refuse an L that does not fall in proportion to r at this small radius."""
    at_radius, at_double = L(np.array([radius, 2 * radius]))
    # The ratio of the two is 1/2 if L goes as r, and 1 if it tends to a constant.
    if at_radius > 0.75 * at_double > 0:
        raise InputError(f"L must vanish on the axis, but L({radius:.2g}) = {at_radius:g}.")


def _find_cone(
    N: UserFunction, L: UserFunction, N_end: Cutoff, L_end: Cutoff
) -> tuple[float, Array]:
    """Return b, and bounds on the relative changes that N and L' still make past their cutoffs.

    Those are twice the changes over the last octave, which covers a tail that falls as 1/r.
    """
    N_before, N_last = N(N_end.radius * np.array([0.5, 1]))
    r = L_end.radius * np.array([0.25, 0.5, 1])
    slope_before, slope_last = np.diff(L(r)) / np.diff(r)
    lapse_drift = abs(N_last - N_before) / N_last
    slope_drift = abs(slope_last - slope_before) / max(slope_last, np.finfo(float).tiny)
    if not (lapse_drift <= MAX_DRIFT and slope_drift <= MAX_DRIFT and slope_last > 0):
        end = L_end if lapse_drift <= MAX_DRIFT else N_end
        raise InputError(
            f"The metric is not conical where it ends, as {end}: N goes from {N_before:.7g} to "
            f"{N_last:.7g} and L' from {slope_before:.7g} to {slope_last:.7g}. "
            "N must tend to a constant and L to a rising straight line."
        )
    return float(slope_last), 2 * np.array([lapse_drift, slope_drift])


def _cone_offset(L: UserFunction, b: float, unit: float, end: float) -> float:
    """Read c = L - b r where it has first settled. Farther out, rounding takes its digits."""
    r = np.geomspace(min(unit, end), min(unit * PROBES[-1], end), 60)
    offsets = L(r) - b * r
    rounding = OFFSET_ROUNDING * b * r
    changes_later = np.triu(np.abs(offsets[:, None] - offsets) > rounding).any(axis=1)
    return float(offsets[np.argmin(changes_later)])


def _error_envelope(lapse: PanelFit, ratio: PanelFit, drift: Array) -> Array:
    """Return radii and the bounds on the relative errors of N and L there, of shape (3, radii).

    A fit's bound is constant on each panel, so each panel of either fit gets a radius at both of
    its ends. One more radius, beyond the fits, carries the drift of the cone.
    """
    end = min(lapse.end, ratio.end)
    starts = np.union1d(lapse.function.starts, ratio.function.starts)
    starts = starts[starts < end]
    stops = np.nextafter(np.append(starts[1:], end), 0)
    radii = np.column_stack([starts, stops]).ravel()[1:]
    bounds = [fit.error(radii) / fit.function(radii) for fit in (lapse, ratio)]
    return np.column_stack([np.vstack([radii, bounds]), np.append(2 * end, drift + TOLERANCE)])


# The kind `formula`. Its N and L share their parameters, each of which is a key of the study.


def parameter_names(*texts: str) -> set[str]:
    """Return the names in these formulas, other than r."""
    return {name for text in texts for name in names_in(text)} - {"r"}


def _as_formula(name: str, value: object) -> str:
    """Accept a formula, or a number, as which a constant lapse may be written."""
    return value if isinstance(value, str) else repr(checks.finite(name, value))


def _parameters_of(text: str, parameters: Mapping[str, float]) -> dict[str, float]:
    """Return the parameters that one formula names."""
    return {key: value for key, value in parameters.items() if key in names_in(text)}


def _check_formulas(values: Mapping[str, Any]) -> None:
    """Refuse a formula that does not parse, or a parameter that neither formula uses.

    `values` has the texts N and L, any `r_max`, and the parameters of the formulas.
    """
    names = parameter_names(values["N"], values["L"])
    parameters = {key: 1.0 for key in values if key not in ("N", "L", "r_max")}
    if "r_max" in values and "r_max" in names:
        parameters["r_max"] = 1.0
    for key in parameters:
        require_parameter_name("the metric", key)
    for name in ("N", "L"):
        Formula(name, values[name], _parameters_of(values[name], parameters))
    unused = parameters.keys() - names
    if unused:
        raise InputError(f"The metric has the parameter {min(unused)}, which neither N nor L uses.")


@lru_cache(maxsize=16)
def _build(N: str, L: str, **parameters: float) -> Background:
    """Fit the metric. The cases of a batch restore it in turn, and the cache serves them all."""
    _check_formulas({"N": N, "L": L} | parameters)
    # A formula that names r_max has it as a parameter of its own, and does not end there.
    end = None if "r_max" in parameter_names(N, L) else parameters.get("r_max")
    lapse, circumference = ({FORMULA: text} | _parameters_of(text, parameters) for text in (N, L))
    background = from_functions(lapse, circumference, end)
    for name in sorted(parameters.keys() & {"a", "b", "c"}):
        if abs(getattr(background, name) - parameters[name]) > SAME_CONSTANT:
            raise InputError(
                f"The parameter {name} = {parameters[name]:g} would share its column with the "
                f"cone's {name} = {getattr(background, name):.7g}. Give it another name."
            )
    return background


def _restore(row: Mapping[str, Any]) -> Background:
    """Fit the metric again from the formulas and the parameters in its stored row."""
    names = sorted(parameter_names(row["N"], row["L"]))
    # The column is absent or NaN for a metric that does not end.
    if (row.get("r_max") or 0) > 0:
        names.append("r_max")
    return _build(row["N"], row["L"], **{name: row[name] for name in names})


FORMULA_KIND = Kind(
    "formula",
    {
        "N": Parameter(_as_formula, "N", "the lapse, as a formula in r", "1", domain="text"),
        "L": Parameter(
            _as_formula, "L", "the circumference over 2 pi, as a formula", domain="text"
        ),
        "r_max": Parameter(
            checks.coefficient,
            r"r_\mathrm{max}",
            "where the metric ends",
            None,
            unit=-1,
            always_listed=False,
        ),
    },
    _build,
    restore=_restore,
    check_free=_check_formulas,
)
