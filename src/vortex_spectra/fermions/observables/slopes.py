"""The slope of E in a parameter, from the state, after Hellmann and Feynman.

    dE = ∫[2 Uᵀ dB V + dm (U² - V²) + dvector (U² + V²)/N] dr

The changes of the coefficients are differences of `coefficients` itself, so a new parameter needs
nothing here. A wall that moves outwards by dR adds the same form with B, m and vector - E, at R.
"""

from contextlib import suppress
from functools import cache

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import InputError
from vortex_spectra.fermions.base import Fermion
from vortex_spectra.fermions.observables.sample import FLOOR, Sample
from vortex_spectra.fermions.potentials import term_value, with_term
from vortex_spectra.solvers.coefficients import Coefficients

#: The first step is this share of the parameter, or of 1 if that is near zero.
FIRST_STEP, NEAR_ZERO = 1 / 16, 1e-3
#: Steps are halved until two extrapolations agree to this share of the natural scale.
SETTLED, MAX_HALVINGS = 1e-10, 16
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
        step = FIRST_STEP * (abs(self.value) if abs(self.value) > NEAR_ZERO else 1)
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
        rounding = ROUNDING / step * _form(terms, np.abs(sample.spinors)) @ sample.rule.dr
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


def _form(terms: Coefficients, spinors: Array) -> Array:
    """Return 2 Uᵀ B V + m (U² - V²) + vector (U² + V²)/N, as [level, node]."""
    U, V = np.split(spinors, 2, axis=1)
    upper, lower = (U * U).sum(axis=1), (V * V).sum(axis=1)
    mixed = np.einsum("lir,ikr,lkr->lr", U, terms.B, V)
    return 2 * mixed + terms.m * (upper - lower) + terms.vector * (upper + lower) / terms.N
