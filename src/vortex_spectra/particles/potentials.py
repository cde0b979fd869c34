"""The user's radial potentials: a sum of powers of r, a formula, or any function of r.

A potential has an `order`. It is 1 for an energy, which may have a pole 1/r on the axis, and 2 for
a squared mass, which may have a pole 1/r². So r^order times it is a pure number, and finite.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import Any, Self, cast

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
STEEPEST = 1e3
#: The power of r that stands for the growth of a logarithm.
SLOWEST_GROWTH = 1e-3

PotentialLike = FunctionLike


def terms_of(order: int) -> dict[str, int]:
    """Return the terms that a potential of this order may have. A length has none."""
    return {term: power for term, power in TERMS.items() if power >= -order and order > 0}


class Potential:
    """A sum of powers of r, from r^-order to r²."""

    breakpoints: Array = np.empty(0)
    cutoffs: Sequence[Cutoff] = ()
    jumps, analytic, sampled, is_steep = False, True, False, False
    core_radius = np.inf
    #: A bound on the error of `pole`.
    pole_error = 0.0

    def __init__(self, terms: Mapping[str, float], order: int = 1) -> None:
        self.terms, self.order = dict(terms), order
        #: How the potential goes on far away.
        self.series: Series = {TERMS[name]: value for name, value in terms.items() if value}
        #: The factor of r^-order on the axis.
        self.pole = self.series.get(-order, 0.0)
        self._factors = [self.series.get(power, 0.0) for power in TERMS.values()]

    def __call__(self, r: Array) -> Array:
        inverse_square, coulomb, constant, linear, quadratic = self._factors
        return (inverse_square / r + coulomb) / r + constant + r * (linear + r * quadratic)

    def derivative(self, r: Array) -> Array:
        inverse_square, coulomb, _, linear, quadratic = self._factors
        return linear + 2 * quadratic * r - (2 * inverse_square / r + coulomb) / r**2

    def uncertainty(self, r: Array) -> Array:
        return np.zeros_like(r)

    def __repr__(self) -> str:
        return repr(self.terms)


class SampledPotential(Potential):
    """A function of r, held as the fit of r^order times it, which is finite on the axis."""

    sampled = True

    def __init__(
        self,
        name: str,
        formula: Function | str,
        order: int,
        of_problem: float | None,
        /,
        **parameters: float,
    ) -> None:
        """`of_problem` is the unit of length that the rest of the problem suggests, if any."""
        self.formula, self.terms, self.of_problem = formula, parameters, of_problem
        self.name, self.order = name, order
        self.function = self._to_fit(UserFunction(name, bind(name, formula, parameters)))
        #: The fit is in x = r/unit.
        self.unit = unit = potential_unit(Rescaled(self.function, 1, 1, order - 1), of_problem)
        # Times r^(order - 1), a potential of either order is followed as an energy is.
        followed = fit_function(
            Rescaled(self.function, unit, unit**order, order - 1), 1, typical_size
        )
        self.is_steep = _is_steep(followed)
        self._fit, self._shows_tail = followed.fit, followed.domain.shows_tail
        self.cutoffs = [cutoff.stretched(unit) for cutoff in followed.domain.cutoffs]
        self.breakpoints, self.jumps = unit * self._fit.breakpoints, self._fit.jumps
        self.analytic = followed.axis_edge > NEAR_AXIS
        powers = self._fit.function.powers.copy()
        # What the fit leaves on the axis of a potential without a pole is its own error.
        size = typical_size(followed.probes, followed.probed)[0]
        if abs(powers[0, 0]) < 30 * self._fit.errors[0] + 1e-12 * size:
            powers[0, 0] = 0
        self.pole = float(powers[0, 0])
        self.pole_error = float(self._fit.errors[0]) if self.pole else 0.0
        self._product = Piecewise(self._fit.function.starts, powers)
        self.core_radius = unit * (3 * followed.axis_edge if self.analytic else self._small_core())
        x = self._fit.end * 2.0 ** np.arange(-8, 1)
        given = Rescaled(self.function, unit, unit**order)
        last = tail(x, given(x)) if followed.domain.shows_tail else {0: given.at(x[-1])}
        self.series = {power: factor / unit ** (power + order) for power, factor in last.items()}

    def _to_fit(self, given: UserFunction) -> UserFunction:
        return given

    @classmethod
    def made(
        cls,
        name: str,
        formula: Function | str,
        order: int,
        of_problem: float | None,
        parameters: Mapping[str, float],
    ) -> Self:
        """Text always means the same, so its fit serves every case. A function may have changed."""
        is_text = isinstance(formula, str) or (
            isinstance(formula, OnBackground) and formula.is_text
        )
        make: Any = _kept if is_text else _kept.__wrapped__
        return cast(Self, make(cls, name, formula, order, of_problem, **parameters))

    def remade(self, **changed: Any) -> Self:
        """Fit it again, with another `formula`, `of_problem` or `parameters`."""
        own = {"formula": self.formula, "of_problem": self.of_problem, "parameters": self.terms}
        return self.made(self.name, order=self.order, **own | changed)

    def of_background(self, r: Array) -> Array | float:
        """Bound the error that a formula has from the background's functions in it."""
        if isinstance(self.formula, OnBackground):
            return self.formula.uncertainty(r, self.terms)
        return 0.0

    def _small_core(self) -> float:
        """Return the radius at which r times the potential has left its value on the axis.

        A smoothed pole does so at its core. A mild singularity such as √r or ln r needs a short
        panel on the axis, but sets no length there.
        """
        r = PROBES[min(1e-2, self._fit.end) > PROBES]
        change = np.abs(self._product(r) - self.pole)
        return float(r[np.argmax(change >= min(change.max() / 2, 1e-2))])

    def __call__(self, r: Array) -> Array:
        """Past the last panel the potential goes on as its leading power."""
        x = r / self.unit
        inside = np.minimum(x, self._fit.end)
        fitted = self._product(inside) / (inside * self.unit) ** self.order
        return fitted * (x / inside) ** max(self.series, default=-self.order)

    def derivative(self, r: Array) -> Array:
        x = r / self.unit
        inside = np.minimum(x, self._fit.end)
        fitted = self._product.derivative(inside) - self.order * self._product(inside) / inside
        fitted = fitted / inside**self.order / self.unit ** (self.order + 1)
        beyond = max(self.series, default=-self.order) * self(r) / r
        return np.where(x > inside, beyond, fitted)

    def uncertainty(self, r: Array) -> Array:
        # Without a pole, the error of the fitted product vanishes on the axis.
        nearest = 0 if self.pole else self.unit * self._product.starts[1] / 200
        of_fit = self._fit.error(r / self.unit) / np.maximum(r, nearest) / r ** (self.order - 1)
        return of_fit + self.of_background(r)

    def __repr__(self) -> str:
        return label(self.formula, self.terms)


@lru_cache(maxsize=64)
def _kept(kind: Any, /, *arguments: Any, **parameters: float) -> Any:
    return kind(*arguments, **parameters)


def with_terms(parameters: dict[str, Parameter]) -> dict[str, Parameter]:
    """Add each term of each potential as a number of its own, such as `vector_coulomb`."""
    terms = {
        f"{name}_{term}": replace(
            whole,
            check=checks.coefficient,
            symbol=f"{whole.symbol}_{{{power}}}",
            help=f"the factor of r^{power} in {whole.help}",
            unit=power + whole.unit,
            domain="continuous",
        )
        for name, whole in parameters.items()
        if whole.domain == "potential"
        for term, power in terms_of(whole.unit).items()
    }
    return parameters | terms


def free_names(particle: Particle) -> list[str]:
    """Return the parameters of the particle's formulas, such as `vector_depth`."""
    given = {name: getattr(particle, name) for name in particle.parameters}
    return [
        f"{k}_{term}"
        for k, x in given.items()
        if isinstance(x, SampledPotential)
        for term in x.terms
    ]


def split_name(particle: Particle, column: str) -> tuple[str, str]:
    """Split a name such as `vector_depth` into its potential and its term."""
    potentials = (name for name, x in particle.parameters.items() if x.takes_formula)
    name = next(name for name in potentials if column.startswith(f"{name}_"))
    return name, column.removeprefix(f"{name}_")


def term_value(particle: Particle, column: str) -> float:
    """Return the value of a formula's parameter. A power of r is varied about zero."""
    name, term = split_name(particle, column)
    return getattr(particle, name).terms[term] if column in free_names(particle) else 0.0


def with_term(particle: Particle, column: str, value: float) -> dict[str, Potential | None]:
    """Return a potential with one parameter changed, or else one that has this power alone.

    The potentials enter linearly, so a power has the same effect whatever it is added to.
    """
    name, term = split_name(particle, column)
    order = particle.parameters[name].unit
    if column not in free_names(particle):
        return {name: Potential({term: value}, order)}
    given = getattr(particle, name)
    return {name: given.remade(parameters=given.terms | {term: value})}


def is_function(value: Any) -> bool:
    """Tell a formula or a function, fitted or not, from a sum of powers."""
    if isinstance(value, Potential):
        return value.sampled
    if isinstance(value, Mapping):
        return FORMULA in value
    return callable(value) or isinstance(value, str) or hasattr(value, "free_symbols")


def potential(
    name: str,
    value: Any,
    of_problem: float | None = None,
    order: int = 1,
    kind: type[SampledPotential] = SampledPotential,
) -> Potential | None:
    """Check a user's potential. One that is zero everywhere is no potential."""
    if isinstance(value, SampledPotential) and (of_problem or value.unit) != value.unit:
        return value.remade(of_problem=of_problem)
    if isinstance(value, Potential):
        return value
    if is_function(value):
        formula, parameters = split(name, value)
        if not all(isinstance(key, str) for key in parameters):
            raise InputError(
                f"The parameters of {name} need names, not {checks.brief(parameters)}."
            )
        return kind.made(name, formula, order, of_problem, parameters)
    known = terms_of(order)
    if not isinstance(value, Mapping):
        raise InputError(
            f"{name} must be a formula, a function of r, or a mapping such as {{'coulomb': -0.3}} "
            f"with any of {', '.join(known)}, not {checks.brief(value)}."
        )
    for term in value:
        if term not in known:
            raise InputError(f"{name} has the {unknown('term', term, [*known, FORMULA])}.")
    terms = {term: checks.coefficient(f"{name}.{term}", number) for term, number in value.items()}
    return Potential(terms, order) if any(terms.values()) else None


def _is_steep(followed: FunctionFit) -> bool:
    """Tell whether r times the potential still grows towards the axis, beyond its noise."""
    at = np.searchsorted(followed.probes, [[1e-5, 1e-13], [1e-7, 1e-15], [1e-9, 1e-17]])
    near, nearer, nearest = np.abs(followed.probed[at])
    grows = (nearest > 1.05 * nearer) & (nearer > 1.05 * near)
    grows[1] &= near[1] > NOISE_MARGIN * followed.noise[at[0, 1]]
    # Inside the radius at which a steep pole overflows, the function is held constant.
    return bool(grows.any() or abs(followed.probed[0] / followed.probes[0]) > NEARLY_HUGE)


def typical_size(r: Array, product: Array) -> Array:
    """Return the size to which the fit's error is relative: a tail need not keep its digits.

    That is the largest value within three octaves, plus the largest one inside r = 1. But a wall
    nearby, such as cosh r or a high step, must not loosen the fit in front of it.
    """
    place = np.log2(r / r[0])
    octaves = np.zeros(int(place[-1]) + 1)
    np.maximum.at(octaves, place.astype(int), np.abs(product))
    around = np.lib.stride_tricks.sliding_window_view(np.pad(octaves, 3, "edge"), 7)
    inward = np.minimum(around[:, :3].max(axis=1), LARGE_PHASE)
    outward = np.minimum(around[:, 4:].max(axis=1), r[0] * 2.0 ** np.arange(len(octaves)))
    nearby = np.max([inward, octaves, outward], axis=0)
    inner = min(np.abs(product[r < 1]).max(), LARGE_PHASE)
    size = np.interp(place, np.arange(len(nearby)) + 0.5, nearby + inner) + 1e-30
    return np.minimum(size, STEEPEST * (np.maximum.accumulate(np.abs(product)) + LARGE_PHASE))


def tail(r: Array, values: Array) -> Series:
    """Read the leading power off the last octaves."""
    steps = np.diff(values)
    if not ((steps > 0).all() or (steps < 0).all()) or abs(steps[-1]) < 1e-13 * abs(values[-1]):
        return {0: float(values[-1])} if values[-1] else {}
    ratio = steps[-1] / steps[-2]
    if ratio < 0.99:
        # The rest of a geometric series.
        limit = float(values[-1] + steps[-1] * ratio / (1 - ratio))
        return {0: limit} if abs(limit) > 1e-3 * abs(values[-1]) else {}
    power = min(max(round(float(np.log2(ratio)), 3), SLOWEST_GROWTH), 8)
    return {power: float(np.copysign(values[-1], steps[-1]) / r[-1] ** power)}
