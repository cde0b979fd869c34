"""The slope of E in a parameter, from the state, after Hellmann and Feynman.

    dE = ∫[2 Uᵀ dB V + dm (U² - V²) + dvector (U² + V²)/N] dr

For a parameter of a formula, the change of the potential is the formula's exact derivative. For any
other it is a difference of `coefficients` itself, so a new parameter needs nothing here. A wall
that moves outwards by dR adds the same form with B, m and vector - E, at R.
"""

from contextlib import suppress
from functools import cache, cached_property, partial

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import InputError
from vortex_spectra.fermions.base import Fermion
from vortex_spectra.fermions.observables.factor import Factor
from vortex_spectra.fermions.observables.sample import FLOOR, Sample
from vortex_spectra.fermions.potentials import free_names, term_value, with_term, with_terms
from vortex_spectra.functions.calling import UserFunction
from vortex_spectra.functions.formula import Formula
from vortex_spectra.functions.given import bind
from vortex_spectra.solvers.coefficients import Coefficients
from vortex_spectra.solvers.quadrature import interpolate

#: The first step is this share of the parameter, or of the size that its dimension suggests.
FIRST_STEP = 1 / 16
#: A function is nearly linear over a step if its second difference is this share of its first.
NEARLY_LINEAR = 0.02
#: Steps are halved until two extrapolations agree to this share of the natural scale.
SETTLED = 1e-10
MAX_HALVINGS = 16
#: The relative error of a fitted function.
FIT_ERROR = 1e-14
#: The relative rounding of a coefficient.
ROUNDING = 1e-16
#: The condition on the axis is compared this far to each side of the parameter.
HAIR = 1e-9
#: The rounding of a level, 1e-14, over the share of its scale to which a slope is trusted.
CANCELLED = 1e-14 / FLOOR


class Slope:
    """The slope in one parameter. `errors` is what the differences left in the last result."""

    def __init__(self, fermion: Fermion, name: str) -> None:
        self.fermion, self.name = fermion, name
        self.value = (
            getattr(fermion, name) if name in fermion.parameters else term_value(fermion, name)
        )
        self.moved, self.errors = cache(self._moved), np.zeros(())

    def _moved(self, step: float) -> Fermion:
        if self.name in self.fermion.parameters:
            return self.fermion.changed({self.name: self.value + step})
        return self.fermion.changed(with_term(self.fermion, self.name, self.value + step))

    @property
    def obstacle(self) -> str:
        """Say why the slope is not defined for any level, if it is not."""
        fermion = self.fermion
        if self.value is None:
            return f"no {self.name} is given"
        if self.name in fermion.need_fields and not fermion.background.winding:
            return "the background has no Higgs or gauge field"
        if self.name in fermion.parameters and not fermion.inner.is_fixed:
            below, above = (self.moved(step).axis.upper_leads for step in (-HAIR, HAIR))
            if below != above:
                return "the condition on the axis changes just here, and the levels jump or bend"
        return ""

    def __call__(self, sample: Sample) -> tuple[Array, Array]:
        """Return the slopes of the true levels, and their natural scales."""
        step = self._first_step(sample)
        best = plain = extrapolated = scales = rounding = np.full(len(sample.norms), np.nan)
        self.errors = np.full_like(best, np.inf)
        for _ in range(MAX_HALVINGS):
            before, earlier, plain = plain, extrapolated, np.full_like(best, np.nan)
            # A long step may take a formula's parameter out of its range.
            with suppress(InputError):
                plain, scales, rounding = self._difference(sample, step)
            extrapolated = plain + (plain - before) / 3
            # Where the coefficients are linear in the parameter, the first two already agree.
            change = np.fmin(np.abs(extrapolated - earlier), np.abs(plain - before)) + rounding
            better = change < self.errors
            best, self.errors = np.where(better, extrapolated, best), np.fmin(change, self.errors)
            if (self.errors <= SETTLED * scales).all():
                break
            step /= 2
        return self.fermion.sign * best, scales

    def _first_step(self, sample: Sample) -> float:
        declared = with_terms(self.fermion.parameters)
        if self.name in free_names(self.fermion):
            return self._linear_step(sample)
        if declared[self.name].unit < 0:
            # A wall must stay on its side of the axis.
            return FIRST_STEP * self.value
        # The coefficients are linear in all other parameters, so only rounding limits the step.
        radius = float(sample.rule(sample.density * sample.rule.r).mean())
        return FIRST_STEP * max(abs(self.value), radius ** -declared[self.name].unit)

    def _linear_step(self, sample: Sample) -> float:
        """Return the longest step over which a user's function is nearly linear in its parameter.

        The search starts from a tiny step, as a long one may pass over a narrow feature.
        """
        name, term = self.name.split("_", 1)
        given, rule = getattr(self.fermion, name), sample.rule
        weights = sample.density.mean(axis=0) * rule.dr

        def at(step: float) -> Array:
            parameters = given.terms | {term: self.value + step}
            return UserFunction(name, bind(name, given.formula, parameters))(rule.r)

        here, step = at(0), 1e-9 * abs(self.value) or 1e-40
        size = np.abs(here) @ weights + 1 / (rule.r @ weights)
        while step < 1e40:
            below, above = at(-4 * step), at(4 * step)
            first, second = np.abs([above - below, above + below - 2 * here]) @ weights
            if not (second <= NEARLY_LINEAR * first + FIT_ERROR * size and first < size):
                break
            step *= 4
        return step

    def _difference(self, sample: Sample, step: float) -> tuple[Array, Array, Array]:
        """Return the slopes, their scales, and what the rounding of the coefficients leaves."""
        below, above = self.moved(-step), self.moved(step)
        if not np.array_equal(below.joints, above.joints):
            sample = Sample(sample.states, np.append(below.joints, above.joints))
        r, states = sample.rule.r, sample.states
        low, high = below.coefficients(r), above.coefficients(r)
        dB, dm, dvector = ((high[i] - low[i]) / (2 * step) for i in range(3))
        change = Coefficients(dB, dm, dvector, low.N)
        integrand = _form(change, sample.spinors)
        # The scale is the size of the change where the states live, which is away from the axis.
        size = np.abs(change.B).sum(axis=(0, 1)) + np.abs(change.m) + np.abs(change.vector)
        middle = sample.rule(sample.density * r)[:, None]
        typical = size * sample.density * (r > middle / 10)
        slopes = sample.rule(integrand, typical)
        scales = (np.abs(integrand) + typical) @ sample.rule.dr
        B, m, vector = (np.abs(low[i]) * change[i].any() for i in range(3))
        terms = Coefficients(B, 0 * m, vector + low.N * m, low.N)
        precision = FIT_ERROR if self.name in free_names(self.fermion) else ROUNDING
        rounding = precision / step * _form(terms, np.abs(sample.spinors)) @ sample.rule.dr
        for node, side, ends in (
            (0, -1, (below.inner, above.inner)),
            (-1, 1, (below.outer, above.outer)),
        ):
            if ends[0].radius != ends[1].radius:
                B, m, vector, N = self.fermion.coefficients(states.r[[node]] * (1 - side * 1e-14))
                there = Coefficients(B, m, vector - states.energies[:, None], N)
                force = _form(there, states.spinors[..., [node]])[:, 0] / sample.norms
                slopes = slopes + side * force * (ends[1].radius - ends[0].radius) / (2 * step)
                width = states.r[-1] - states.r[0]
                scales = scales + np.abs(force) + states.window.scale(states.energies) / width
                # The terms of the force may cancel down to the rounding of E.
                on_wall = (states.spinors[..., node] ** 2).sum(axis=1) / sample.norms
                scales += CANCELLED * on_wall * states.window.magnitude(states.energies)
        return slopes, scales + np.abs(np.nan_to_num(slopes)), rounding


class FormulaSlope(Slope):
    """The slope in a parameter of a formula, from the formula's exact derivative."""

    _factor: Factor | None = None

    @cached_property
    def _formula(self) -> Formula:
        name = self.name.split("_", 1)[0]
        given = getattr(self.fermion, name)
        return Formula(name, given.formula, given.terms)

    def __call__(self, sample: Sample) -> tuple[Array, Array]:
        (name, term), states = self.name.split("_", 1), sample.states
        if self._factor is None:
            radius = float(sample.rule(sample.density * sample.rule.r).mean())
            self._factor = Factor(partial(self._formula.derivative, term), radius)
        sample = Sample(states, self._factor.radii(states.parts))
        rule, derivative = sample.rule, self._factor.on(sample.rule)
        response = self._response(name, rule.r, sample.spinors)
        # The scale is the size of the change where the states live, which is away from the axis.
        middle = rule(sample.density * rule.r)[:, None]
        typical = np.abs(derivative) * sample.density * (rule.r > middle / 10)
        in_slivers, self.errors = self._factor.slivers(rule, response)
        slopes = rule(derivative * response, typical) + in_slivers
        scales = (np.abs(derivative * response) + typical) @ rule.dr
        radii = self.fermion.joints[
            (self.fermion.joints > rule.r[0]) & (self.fermion.joints < rule.r[-1])
        ]
        if len(radii):
            spinors = interpolate(states, np.log(radii)) / np.sqrt(sample.norms)[:, None, None]
            jumps = self._formula.moving_jumps(term, radii)
            slopes = slopes + self._response(name, radii, spinors) @ jumps
            scales = scales + (spinors**2).sum(axis=1) @ np.abs(jumps)
        return self.fermion.sign * slopes, scales + np.abs(np.nan_to_num(slopes))

    def _response(self, name: str, r: Array, spinors: Array) -> Array:
        """Return the change of E for a unit change of the potential at each r, as [level, r]."""
        N, zero, one = self.fermion.background.metric(r)[0], np.zeros_like(r), np.ones_like(r)
        tensor, scalar, vector = (
            one if name == x else zero for x in ("tensor", "scalar", "vector")
        )
        change = Coefficients(np.eye(self.fermion.channels)[..., None] * tensor, scalar, vector, N)
        return _form(change if self.fermion.sign > 0 else change.mirrored(), spinors)


def slope_in(fermion: Fermion, name: str) -> Slope:
    if name in free_names(fermion) and isinstance(
        getattr(fermion, name.split("_")[0]).formula, str
    ):
        return FormulaSlope(fermion, name)
    return Slope(fermion, name)


def _form(terms: Coefficients, spinors: Array) -> Array:
    """Return 2 Uᵀ B V + m (U² - V²) + vector (U² + V²)/N, as [level, node]."""
    U, V = np.split(spinors, 2, axis=1)
    upper, lower = (U * U).sum(axis=1), (V * V).sum(axis=1)
    mixed = np.einsum("lir,ikr,lkr->lr", U, terms.B, V)
    return 2 * mixed + terms.m * (upper - lower) + terms.vector * (upper + lower) / terms.N
