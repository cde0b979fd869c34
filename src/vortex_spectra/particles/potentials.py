"""The user's radial potentials: a sum of powers of r, a formula, or any function of r.

`potential` checks what the user gave and returns a `Potential`, from which a `Coupling` takes its
values, its slope, its error, and its limits on the axis and far away.

A potential has an `order`. It is 1 for an energy, which may have a pole 1/r on the axis, and 2 for
a squared mass, which may have a pole 1/r². So r^order times it is a pure number, and finite.

A function is evaluated at *probes*, radii that span many decades, and fitted by a polynomial on
each of some *panels*. Its *series* is its behaviour far away, as a mapping from each power of r to
its factor.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any, Self

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import InputError
from vortex_spectra.functions.domain import NEARLY_HUGE, Cutoff
from vortex_spectra.functions.fit import FunctionFit, fit_function
from vortex_spectra.functions.panels import NEAR_AXIS, NOISE_MARGIN, PROBES
from vortex_spectra.functions.piecewise import Piecewise
from vortex_spectra.functions.units import Rescaled, potential_unit
from vortex_spectra.functions.user_function import (
    FORMULA,
    Function,
    FunctionLike,
    UserFunction,
    bind,
    label,
    split,
)
from vortex_spectra.inputs import checks
from vortex_spectra.inputs.hints import unknown
from vortex_spectra.inputs.parameters import Parameter
from vortex_spectra.particles.base import Particle
from vortex_spectra.particles.far import Series
from vortex_spectra.particles.on_background import OnBackground

#: The name of each term of a mapping, and its power of r.
TERMS = {"inverse_square": -2, "coulomb": -1, "constant": 0, "linear": 1, "quadratic": 2}
#: r times a potential is a phase. One above this is a wall, and no measure for its surroundings.
LARGE_PHASE = 100.0
#: Up a steep wall such as exp(r²), the typical size is at most this many times the value.
MAX_SIZE_OVER_VALUE = 1e3
#: A fitted pole counts as real if it exceeds this many of the fit's errors,
POLE_SIGNIFICANCE = 30
#: plus this fraction of the potential's typical size.
MIN_POLE = 1e-12
#: A potential is steeper than its order allows if r^order times it grows by this factor, twice in
#: a row, as r falls a hundredfold.
STEEP_GROWTH = 1.05
#: The power of r that stands for the growth of a logarithm far away.
SLOWEST_GROWTH = 1e-3
#: The power of r that stands for any faster growth, such as an exponential's.
FASTEST_GROWTH = 8
#: A tail that changes by less than this fraction is constant but for rounding.
CONSTANT_TAIL = 1e-13
#: An extrapolated limit below this fraction of the last value is zero.
VANISHING_LIMIT = 1e-3
#: The samples over which an oscillating tail is averaged.
TAIL_SAMPLES = 4096
#: A tail oscillates if it crosses its mean at least this often in its last octave.
LEAST_CROSSINGS = 20
#: A tail converges if its change in one octave is below this times that in the octave before.
SHRINKING = 0.99
#: A core on the axis is sought within this fraction of the fit's unit of length.
SMALL_CORE = 1e-2
#: That core has ended once r^order times the potential has changed by this much.
NOTICEABLE_PHASE = 1e-2
#: A fit's innermost sample lies at about this fraction of its first panel.
FIRST_SAMPLE = 1 / 200

PotentialLike = FunctionLike


def terms_of(order: int) -> dict[str, int]:
    """Return the terms, with their powers, that a potential of this order may have."""
    # The order of a coupling that is a length is negative. It has no terms.
    return {term: power for term, power in TERMS.items() if power >= -order and order > 0}


class Potential:
    """A sum of powers of r, from r^-order to r². `SampledPotential` extends it to any function.

    Attributes:
        terms: The factor of each power, under its name in `TERMS`.
        series: The behaviour far away, as the factor of each power of r.
        pole: The factor of r^-order on the axis.
    """

    #: A bound on the error of `pole`.
    pole_error = 0.0
    #: The radii at which a solver's mesh needs a node.
    breakpoints: Array = np.empty(0)
    #: The radii past which the potential is not known.
    cutoffs: Sequence[Cutoff] = ()
    #: The smallest length over which it changes near the axis.
    core_radius = np.inf
    #: Whether the values that the solvers see are discontinuous.
    jumps = False
    #: Whether r^order times it has a power series on the axis.
    analytic = True
    #: Whether it is the fit of a function, and so has an error.
    sampled = False
    #: Whether it grows faster than r^-order towards the axis.
    is_steep = False

    def __init__(self, terms: Mapping[str, float], order: int = 1) -> None:
        self.terms, self.order = dict(terms), order
        self.series: Series = {TERMS[name]: value for name, value in terms.items() if value}
        self.pole = self.series.get(-order, 0.0)
        self._factors = [self.series.get(power, 0.0) for power in TERMS.values()]

    def __call__(self, r: Array) -> Array:
        inverse_square, coulomb, constant, linear, quadratic = self._factors
        return (inverse_square / r + coulomb) / r + constant + r * (linear + r * quadratic)

    def derivative(self, r: Array) -> Array:
        """Return the derivative in r."""
        inverse_square, coulomb, _, linear, quadratic = self._factors
        return linear + 2 * quadratic * r - (2 * inverse_square / r + coulomb) / r**2

    def uncertainty(self, r: Array) -> Array:
        """Return a bound on the absolute error at each r."""
        return np.zeros_like(r)

    def __repr__(self) -> str:
        return repr(self.terms)


class SampledPotential(Potential):
    """A function of r, held as the fit of r^order times it, which is finite on the axis.

    Attributes:
        formula: The text or the function that the user gave.
        terms: The values of its parameters.
        unit: The unit of length of the fit, whose variable is x = r/unit.
    """

    sampled = True

    def __init__(
        self,
        name: str,
        formula: Function | str,
        order: int,
        problem_unit: float | None,
        /,
        **parameters: float,
    ) -> None:
        """Fit it. `problem_unit` is the unit of length that the other arguments suggest, if any."""
        self.name, self.formula, self.terms = name, formula, parameters
        self.order, self.problem_unit = order, problem_unit
        function = self._function_to_fit(UserFunction(name, bind(name, formula, parameters)))
        # Times r^(order - 1), a potential of either order has the dimension of an energy.
        self.unit = unit = potential_unit(Rescaled(function, 1, 1, order - 1), problem_unit)
        fitted = fit_function(Rescaled(function, unit, unit**order, order - 1), 1, typical_size)

        self._fit, self._shows_tail = fitted.fit, fitted.domain.shows_tail
        self.cutoffs = fitted.domain.stretched(unit).cutoffs
        self.breakpoints, self.jumps = unit * self._fit.breakpoints, self._fit.is_discontinuous
        self.is_steep, self.analytic = _is_steep(fitted), fitted.axis_edge > NEAR_AXIS

        self.pole = _significant_pole(fitted)
        self.pole_error = float(self._fit.errors[0]) if self.pole else 0.0
        powers = self._fit.function.powers.copy()
        powers[0, 0] = self.pole
        #: r^order times the potential, as a function of x.
        self._product = Piecewise(self._fit.function.starts, powers)

        # A function that is smooth on the axis varies over a few widths of its first panel.
        self.core_radius = unit * (3 * fitted.axis_edge if self.analytic else self._small_core())
        series = far_series(Rescaled(function, unit, unit**order), self._fit.end, self._shows_tail)
        self.series = {power: factor / unit ** (power + order) for power, factor in series.items()}

    def _function_to_fit(self, function: UserFunction) -> UserFunction:
        """Let a subclass fit another function in place of the user's."""
        return function

    @classmethod
    def made(
        cls,
        name: str,
        formula: Function | str,
        order: int,
        problem_unit: float | None,
        parameters: Mapping[str, float],
    ) -> Self:
        """Fit a formula. Only a text's fit is cached, as a Python function may change later."""
        is_text = isinstance(formula, str) or (
            isinstance(formula, OnBackground) and formula.is_text
        )
        if is_text:
            cached: Any = _cached_fit
            return cached(cls, name, formula, order, problem_unit, **parameters)
        return cls(name, formula, order, problem_unit, **parameters)

    def remade(self, **changed: Any) -> Self:
        """Fit it again, with another `formula`, `problem_unit` or `parameters`."""
        kept = {
            "formula": self.formula,
            "problem_unit": self.problem_unit,
            "parameters": self.terms,
        }
        return self.made(self.name, order=self.order, **kept | changed)

    def background_error(self, r: Array) -> Array | float:
        """Bound the error that a formula inherits from the background's functions in it."""
        if isinstance(self.formula, OnBackground):
            return self.formula.uncertainty(r, self.terms)
        return 0.0

    @property
    def jump_radii(self) -> Array:
        """The radii at which the function jumps by more than the fit's error."""
        radii = self.unit * self._fit.jump_radii
        # Just inside and just outside each radius.
        below, above = np.outer([1 - 1e-12, 1 + 1e-12], radii)
        errors = self.uncertainty(below) + self.uncertainty(above)
        return radii[np.abs(self(above) - self(below)) > errors]

    def _small_core(self) -> float:
        """Return the x at which r^order times the potential has left its value on the axis.

        A smoothed pole does so at its core. A mild singularity such as √r or ln r needs a short
        panel on the axis, but sets no length there.
        """
        x = PROBES[min(SMALL_CORE, self._fit.end) > PROBES]
        change = np.abs(self._product(x) - self.pole)
        return float(x[np.argmax(change >= min(change.max() / 2, NOTICEABLE_PHASE))])

    @property
    def _leading_power(self) -> float:
        """The power of r as which the potential goes on past the last panel."""
        return max(self.series, default=-self.order)

    def __call__(self, r: Array) -> Array:
        x = r / self.unit
        x_fitted = np.minimum(x, self._fit.end)
        fitted = self._product(x_fitted) / (x_fitted * self.unit) ** self.order
        return fitted * (x / x_fitted) ** self._leading_power

    def derivative(self, r: Array) -> Array:
        """Return the derivative in r: of the fit, or past its end of the leading power."""
        x = r / self.unit
        x_fitted = np.minimum(x, self._fit.end)
        product, product_slope = self._product(x_fitted), self._product.derivative(x_fitted)
        slope_in_x = (product_slope - self.order * product / x_fitted) / x_fitted**self.order
        fitted = slope_in_x / self.unit ** (self.order + 1)
        return np.where(x > x_fitted, self._leading_power * self(r) / r, fitted)

    def uncertainty(self, r: Array) -> Array:
        """Bound the absolute error at each r, from the fit and from the background."""
        # Without a pole, the error of the fitted product falls to zero inside the first sample.
        nearest = 0 if self.pole else self.unit * self._product.starts[1] * FIRST_SAMPLE
        fit_error = self._fit.error(r / self.unit) / np.maximum(r, nearest) / r ** (self.order - 1)
        return fit_error + self.background_error(r)

    def __repr__(self) -> str:
        return label(self.formula, self.terms)


@lru_cache(maxsize=64)
def _cached_fit(cls: Any, /, *arguments: Any, **parameters: float) -> Any:
    """Share a fit among the cases of a scan. A background in the key never changes afterwards."""
    return cls(*arguments, **parameters)


def potential(
    name: str,
    value: Any,
    problem_unit: float | None = None,
    order: int = 1,
    fit_class: type[SampledPotential] = SampledPotential,
) -> Potential | None:
    """Check a user's potential, and fit it if it is a formula or a function.

    Args:
        name: The argument that it was given as.
        value: A mapping of powers, a formula, a function, a mapping of either of those and its
            parameters, or a finished `Potential`.
        problem_unit: The unit of length that the other arguments suggest, if any.
        order: 1 for an energy, and 2 for a squared mass.
        fit_class: The class that fits a formula or a function.

    Returns:
        The potential, or None for a sum of powers whose factors are all zero.
    """
    if isinstance(value, SampledPotential) and problem_unit not in (None, value.unit):
        return value.remade(problem_unit=problem_unit)
    if isinstance(value, Potential):
        return value
    if is_function(value):
        formula, parameters = split(name, value)
        if not all(isinstance(key, str) for key in parameters):
            raise InputError(
                f"The parameters of {name} need names, not {checks.brief(parameters)}."
            )
        return fit_class.made(name, formula, order, problem_unit, parameters)
    allowed = terms_of(order)
    if not isinstance(value, Mapping):
        raise InputError(
            f"{name} must be a formula, a function of r, or a mapping such as {{'coulomb': -0.3}} "
            f"with any of {', '.join(allowed)}, not {checks.brief(value)}."
        )
    for term in value:
        if term not in allowed:
            raise InputError(f"{name} has the {unknown('term', term, [*allowed, FORMULA])}.")
    terms = {term: checks.coefficient(f"{name}.{term}", number) for term, number in value.items()}
    return Potential(terms, order) if any(terms.values()) else None


def is_function(value: Any) -> bool:
    """Tell a formula or a function, fitted or not, from a sum of powers."""
    if isinstance(value, Potential):
        return value.sampled
    if isinstance(value, Mapping):
        return FORMULA in value
    return callable(value) or isinstance(value, str) or hasattr(value, "free_symbols")


# A potential's terms and parameters as columns, such as `vector_coulomb` and `vector_depth`.


def with_terms(parameters: dict[str, Parameter]) -> dict[str, Parameter]:
    """Add to these declarations one for each term of each potential, such as `vector_coulomb`."""
    terms = {
        f"{name}_{term}": replace(
            parameter,
            check=checks.coefficient,
            symbol=f"{parameter.symbol}_{{{power}}}",
            help=f"the factor of r^{power} in {parameter.help}",
            unit=power + parameter.unit,
            domain="continuous",
        )
        for name, parameter in parameters.items()
        if parameter.domain == "potential"
        for term, power in terms_of(parameter.unit).items()
    }
    return parameters | terms


def free_names(particle: Particle) -> list[str]:
    """Return the columns of the parameters of the particle's formulas, such as `vector_depth`."""
    values = {name: getattr(particle, name) for name in particle.parameters}
    return [
        f"{name}_{parameter}"
        for name, value in values.items()
        if isinstance(value, SampledPotential)
        for parameter in value.terms
    ]


def split_name(particle: Particle, column: str) -> tuple[str, str]:
    """Split a column such as `vector_depth` into the names of its potential and its term."""
    potentials = (name for name, x in particle.parameters.items() if x.takes_formula)
    name = next(name for name in potentials if column.startswith(f"{name}_"))
    return name, column.removeprefix(f"{name}_")


def term_value(particle: Particle, column: str) -> float:
    """Return the value about which to differentiate: a formula's parameter, or 0 for a power."""
    name, term = split_name(particle, column)
    return getattr(particle, name).terms[term] if column in free_names(particle) else 0.0


def with_term(particle: Particle, column: str, value: float) -> dict[str, Potential | None]:
    """Return {name: potential} for a derivative of E in one column, such as `vector_depth`.

    A formula's parameter is set to `value`. For a power, the result is that power alone with the
    factor `value`: the potentials enter linearly, so it does not matter what it is added to.
    """
    name, term = split_name(particle, column)
    if column not in free_names(particle):
        return {name: Potential({term: value}, particle.parameters[name].unit)}
    fitted = getattr(particle, name)
    return {name: fitted.remade(parameters=fitted.terms | {term: value})}


# What the samples say about a potential on the axis, in between and far away.


def _significant_pole(fitted: FunctionFit) -> float:
    """Return the fit's value on the axis, or 0 if that may be nothing but the fit's error."""
    pole = float(fitted.fit.function.powers[0, 0])
    size = typical_size(fitted.probes, fitted.probe_values)[0]
    return pole if abs(pole) >= POLE_SIGNIFICANCE * fitted.fit.errors[0] + MIN_POLE * size else 0.0


def _is_steep(fitted: FunctionFit) -> bool:
    """Tell whether the fitted product still grows towards the axis, beyond its noise."""
    # Two ladders of radii: the outer has less rounding, and the inner shows a weak pole.
    # The three rungs of each fall a hundredfold. `rungs` is as [rung, ladder].
    rungs = np.searchsorted(fitted.probes, [[1e-5, 1e-13], [1e-7, 1e-15], [1e-9, 1e-17]])
    near, nearer, nearest = np.abs(fitted.probe_values[rungs])
    outer_grows, inner_grows = (nearest > STEEP_GROWTH * nearer) & (nearer > STEEP_GROWTH * near)
    outer_is_real = nearest[0] > NOISE_MARGIN * fitted.noise[rungs[2, 0]]
    inner_is_real = near[1] > NOISE_MARGIN * fitted.noise[rungs[0, 1]]
    # Inside the radius at which a steep pole overflows, the function is held constant.
    overflows = abs(fitted.probe_values[0] / fitted.probes[0]) > NEARLY_HUGE
    return bool((outer_grows and outer_is_real) or (inner_grows and inner_is_real) or overflows)


def typical_size(r: Array, product: Array) -> Array:
    """Return the magnitude to which the fit's error is relative: a tail need not keep its digits.

    That is the largest value within three octaves, plus the largest one inside r = 1. But a wall
    nearby, such as cosh r or a high step, must not loosen the fit in front of it.

    Args:
        r: The probes.
        product: r times the potential there.
    """
    octave = np.log2(r / r[0])
    peaks = np.zeros(int(octave[-1]) + 1)
    np.maximum.at(peaks, octave.astype(int), np.abs(product))

    # For each octave: the peaks of the three before it, its own, and those of the three after it.
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(peaks, 3, "edge"), 7)
    octave_radii = r[0] * 2.0 ** np.arange(len(peaks))
    inward_peaks = np.minimum(windows[:, :3].max(axis=1), LARGE_PHASE)
    outward_peaks = np.minimum(windows[:, 4:].max(axis=1), octave_radii)
    local_peaks = np.max([inward_peaks, peaks, outward_peaks], axis=0)
    core_peak = min(np.abs(product[r < 1]).max(), LARGE_PHASE)

    # The floor keeps the size of a function that vanishes everywhere positive.
    size = np.interp(octave, np.arange(len(peaks)) + 0.5, local_peaks + core_peak) + 1e-30
    largest_so_far = np.maximum.accumulate(np.abs(product))
    return np.minimum(size, MAX_SIZE_OVER_VALUE * (largest_so_far + LARGE_PHASE))


def far_series(function: UserFunction, end: float, shows_tail: bool) -> Series:
    """Return {power: factor} of a function's leading term as r → ∞, or {} if it tends to zero.

    Args:
        function: The function.
        end: The end of its domain. The term is read off the last octaves before it.
        shows_tail: If false, the function ends abruptly, and its last value stands in.
    """
    if not shows_tail:
        return {0: function.at(end)}
    # From one octave to the next, the steps of a power r^p grow by the ratio 2^p.
    r = end * 2.0 ** np.arange(-8, 1)
    values = function(r)
    steps, last = np.diff(values), float(values[-1])
    if abs(steps[-1]) <= CONSTANT_TAIL * abs(last):
        return {0: last} if last else {}
    if not ((steps > 0).all() or (steps < 0).all()):
        limit = _mean_of_oscillation(function, end)
        return {0: limit} if limit else {}
    ratio = steps[-1] / steps[-2]
    if ratio < SHRINKING:
        # The steps shrink, so sum the rest of their geometric series.
        limit = float(last + steps[-1] * ratio / (1 - ratio))
        return {0: limit} if abs(limit) > VANISHING_LIMIT * abs(last) else {}
    power = min(max(round(float(np.log2(ratio)), 3), SLOWEST_GROWTH), FASTEST_GROWTH)
    return {power: float(np.copysign(last, steps[-1]) / end**power)}


def _mean_of_oscillation(function: UserFunction, end: float) -> float:
    """Return the limit of a tail such as 1 - sin(r)/r, or the last value if it does not oscillate.

    Under a smooth window an oscillation averages to rounding, even if the samples alias it.
    """
    values = function(np.linspace(end / 2, end, TAIL_SAMPLES))
    mean = float(np.average(values, weights=np.hanning(TAIL_SAMPLES) ** 4))
    crossings = np.count_nonzero(np.diff(values > mean))
    if crossings < LEAST_CROSSINGS:
        return float(values[-1])
    return mean if abs(mean) > VANISHING_LIMIT * np.ptp(values) else 0.0
