"""Check the derivative of E in a formula's parameter against differences of the levels.

The Hellmann-Feynman derivative of `derivatives.py` is far more accurate, but it can miss an effect
that the differentiated formula does not show. A finite difference misses nothing. It costs two more
solves, and two more at each shorter step while the result is unclear.
"""

from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import ConvergenceError, InputError
from vortex_spectra.levels.sample import Sample
from vortex_spectra.levels.solution import Solution
from vortex_spectra.observables.derivatives import Derivative
from vortex_spectra.particles.base import Particle
from vortex_spectra.solvers.levels import run_solver
from vortex_spectra.solvers.pruefer import solver as pruefer
from vortex_spectra.solvers.states import FINE_PARTS

#: The levels on each side are solved to this tolerance.
TOL = 1e-11
#: The first step is this fraction of the parameter. Noise then leaves about 1e-7 in a difference,
#: and the curvature of E about 1e-8.
STEP = 1e-4
#: Each further step is this many times shorter.
SHRINKAGE = 4
#: After this many steps the noise has grown 256 times, and a difference says little.
MOST_STEPS = 5
#: A central difference must agree with the derivative to this fraction of its natural scale.
CENTRAL_AGREEMENT = 1e-6
#: The forward and the backward difference, which are only of first order, must agree to this.
SIDES_AGREEMENT = 1e-3


class Difference(NamedTuple):
    """The finite differences of the levels at one step, each as [level]."""

    central: Array
    #: Half of what the forward and the backward difference differ by.
    split: Array
    #: What the errors of the levels leave in each of the two.
    noise: Array


def cross_check(
    solution: Solution, derivative: Derivative, from_states: Array, scales: Array
) -> tuple[Array, Array]:
    """Check derivatives from the states against finite differences of the levels.

    A derivative is kept unless the differences at two successive steps contradict it. If they agree
    on another value, that value replaces it. If the forward and the backward difference stay apart,
    E has a kink in the parameter, and the derivative becomes NaN.

    Args:
        solution: The levels.
        derivative: The parameter, and the means to move it.
        from_states: The derivatives from the states and their errors, as [2, level].
        scales: The natural scale of each derivative, as [level].

    Returns:
        The derivatives and their errors as [2, level], and a mask of the levels with a kink.
    """
    sample = Sample(solution.states_of(solution.levels, FINE_PARTS))
    quotients = _DifferenceQuotients(solution, derivative, sample)
    step, (value, error) = _first_step(derivative, sample), from_states
    result, has_kink = from_states.copy(), np.zeros(len(value), bool)
    is_undecided, previous = np.isfinite(value), Difference(*np.full((3, len(value)), np.nan))
    for _ in range(MOST_STEPS):
        current = quotients.difference(step)
        uncertainty = 2 * current.noise + CENTRAL_AGREEMENT * (scales + np.abs(current.central))
        agrees = np.abs(current.central - value) <= error + uncertainty
        is_smooth = current.split <= current.noise + SIDES_AGREEMENT * scales
        # On a smooth curve the split shrinks with the step. At a kink it stays, to a tenth.
        bends = ~is_smooth & (np.abs(current.split - previous.split) < current.split / 10)
        is_wrong = is_smooth & ~agrees & (np.abs(current.central - previous.central) <= uncertainty)
        replaced = is_undecided & is_wrong
        result[:, replaced] = current.central[replaced], 2 * uncertainty[replaced]
        has_kink |= is_undecided & bends
        is_undecided &= ~(bends | is_wrong | (agrees & is_smooth))
        if not is_undecided.any():
            break
        previous, step = current, step / SHRINKAGE
    return np.where(has_kink, np.nan, result), has_kink


def _first_step(derivative: Derivative, sample: Sample) -> float:
    """Return a step that moves the levels well clear of their errors, also from a value of 0."""
    # The parameter's unit is unknown. It is taken to lie between a length squared and its inverse.
    radius = float(sample.radii.mean())
    longest = STEP * max(radius, 1 / radius) ** 2
    return max(
        STEP * abs(derivative.value), min(derivative.step_for_change(sample, STEP / 10), longest)
    )


class _DifferenceQuotients:
    """Finite differences of a solution's levels in one parameter, from solving at moved values.

    Attributes:
        centre: The energies and their errors at the parameter's own value, as [2, level].
        fit_noise: What the polynomial fits of the potential may add to a difference, as [level].
    """

    def __init__(self, solution: Solution, derivative: Derivative, sample: Sample) -> None:
        self.n, self.derivative = solution.levels.n, derivative
        self.norm_factors = sample.norm_factors
        # Each side has a fit of its own. The background's error is the same on both.
        name, r = derivative.potential_name, sample.quadrature.r
        response = sample.responses[name]
        fit_error = getattr(solution.particle, name).uncertainty(r)
        self.fit_noise = 2 * np.abs(response) * fit_error @ sample.quadrature.dr
        self.centre = np.array(
            [solution.particle.sign * solution.levels.energy, solution.levels.error]
        )
        if (solution.levels.error > 10 * TOL * solution.scale).any():
            self.centre = self._solve(solution.particle)

    def _solve(self, particle: Particle) -> Array:
        """Return the energies and their errors as [2, level], with NaN for an absent level."""
        solved = np.full((2, len(self.n)), np.nan)
        levels = run_solver(particle.system, int(self.n[-1]) + 1, TOL, "pruefer", pruefer.solve)[0]
        _, here, there = np.intersect1d(self.n, levels.n, return_indices=True)
        solved[:, here] = particle.sign * levels.energy[there], levels.error[there]
        return solved

    def _one_sided(self, step: float) -> Array:
        """Return the difference quotient for a signed step, and its noise, as [2, level]."""
        try:
            particle = self.derivative.moved(step)
            particle.require_well_posed()
            energy, error = self._solve(particle)
        except (InputError, ConvergenceError):
            # The parameter is at the end of its range, and the other side must serve alone.
            return np.full((2, len(self.n)), np.nan)
        noise = (error + self.centre[1] + self.fit_noise) / abs(step)
        # On a spinning string the equation holds E, which was kept fixed here. The norm factor
        # restores its change, and is 1 otherwise.
        slope = (energy - self.centre[0]) / step
        return np.array([slope / self.norm_factors, noise / np.abs(self.norm_factors)])

    def difference(self, step: float) -> Difference:
        """Combine the forward and the backward quotient. If one is NaN, the other counts twice."""
        forward, backward = self._one_sided(step), self._one_sided(-step)
        lowest, highest = np.fmin(forward, backward), np.fmax(forward, backward)
        return Difference((lowest[0] + highest[0]) / 2, (highest[0] - lowest[0]) / 2, highest[1])
