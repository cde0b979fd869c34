"""States at the nodes of a quadrature, and how far integrals over them can be trusted.

The observables are integrals over a `Sample`. A state has the components (U, V), N is the lapse and
2πL the circumference. The states' mesh is a coarse one with each step cut into equal *parts*. The
*natural scale* of a quantity is the size of the terms that make it up.
"""

from collections.abc import Callable
from functools import cached_property
from typing import cast

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.levels import inherited
from vortex_spectra.levels.solution import Solution
from vortex_spectra.particles.system import Integrand, ParticleSystem
from vortex_spectra.solvers.quadrature import Quadrature, block_edges
from vortex_spectra.solvers.states import FINE_PARTS, States

#: The mesh is halved until it errs by less than this fraction of each quantity's natural scale.
GOAL = 2e-9
#: The finest mesh has each step cut into this many parts. Its error is reported as it is.
MOST_PARTS = 128
#: The rounding of a level's state, as an error of the level in units of `Window.magnitude`.
STATE_ROUNDING = 2e-15
#: No quantity is trusted beyond this fraction of its natural scale.
FLOOR = 1e-11
#: A state that may hold this much of another one is not defined by its label.
MIXED = 1e-2


class Sample:
    """Normalised spinors as [level, component, node], at the nodes of a `quadrature`.

    Args:
        states: The states on their mesh. Each block of eight steps becomes a quadrature's panel.
        breakpoints: Further radii at which a panel must end.
    """

    def __init__(self, states: States, breakpoints: Array | None = None) -> None:
        self.states, self.system = states, cast(ParticleSystem, states.system)
        more = np.empty(0) if breakpoints is None else breakpoints
        self.quadrature = Quadrature.between(block_edges(states), more, states.window.on_axis)
        spinors = self.quadrature.spinors_of(states)
        self.N = self.system.background.metric(self.quadrature.r)[0]
        self.norms = self.quadrature((spinors**2).sum(axis=1) / self.N)
        #: As [level, 1], so that they broadcast against the nodes.
        self.energies = states.energies[:, None]
        #: Closed timelike curves can make these negative. The state is then normalised to -1, and a
        #: mean value or a derivative must be multiplied by `norm_signs`.
        self.norm_factors = norm_factors(states)
        self.norms = self.norms * np.abs(self.norm_factors)
        self.norm_signs = np.sign(self.norm_factors)
        self.spinors = spinors / np.sqrt(self.norms)[:, None, None]

    @cached_property
    def density(self) -> Array:
        """The particle's conserved density, as [level, node]."""
        return self.system.density(self.quadrature.r, self.N, self.energies, self.spinors)

    @cached_property
    def responses(self) -> dict[str, Array]:
        """The integrand of δE for a unit change of each term of the equation, as [level, node]."""
        return self.system.responses(self.quadrature.r, self.energies, self.spinors)

    @cached_property
    def probability(self) -> Array:
        """(U² + V²)/N as [level, node], which says where a state lives and integrates to 1."""
        return (self.spinors**2).sum(axis=1) / self.N * np.abs(self.norm_factors)[:, None]

    @property
    def metric_error(self) -> Array:
        """Twice the mean relative error of N and of L that each state meets, as [level].

        The mean is weighted by 1/r, as an observable that holds 1/L is.
        """
        weights = self.probability * self.quadrature.dr / self.quadrature.r
        error_of_N_and_L = sum(self.system.background.uncertainty(self.quadrature.r))
        return 2 * weights @ error_of_N_and_L / weights.sum(1)

    @cached_property
    def radii(self) -> Array:
        """The mean radius of each state under `probability`, as [level]."""
        return self.quadrature(self.probability * self.quadrature.r)


def norm_factors(states: States) -> Array:
    """Return each state's conserved norm over ∫(U² + V²)/N dr, as [level].

    It differs from 1 only on a spinning string.
    """
    system = cast(ParticleSystem, states.system)

    def mean_value(integrand: Integrand) -> Array:
        quadrature = Quadrature.between(block_edges(states), np.empty(0), states.window.on_axis)
        spinors, N = quadrature.spinors_of(states), system.background.metric(quadrature.r)[0]
        squares = (spinors**2).sum(axis=1)
        values = integrand(quadrature.r, states.energies[:, None], spinors)
        return quadrature(values, squares) / quadrature(squares / N)

    return np.full(len(states.n), system.norm_factor(mean_value))


def admixture(solution: Solution, states: States) -> Array:
    """Bound the amplitude of other states that the system's errors mix into each, as [level].

    To first order, a perturbation mixes in its size over the distance to the next level.
    """
    particle, energies = solution.particle, states.energies
    # Even an exact system has rounding, and was shot at an energy slightly off its root.
    size = STATE_ROUNDING * states.window.magnitude(energies) + states.detuning
    if not particle.system.is_exact:
        of_coefficients = inherited.bound_from_states(
            particle, states.r, states.dr, states.spinors, energies
        )
        # Outside its core a solved string errs only by the constants of its cone, which move a
        # level but mix next to nothing. So only the state's amplitude inside the core counts.
        reach = np.inf if particle.user_data else particle.background.cone_radius
        amplitude_inside = np.sqrt(states.probabilities().sum(axis=1) @ (states.r < reach))
        # This is what a user's function may add where it is not known.
        of_cutoffs = solution.checked_cutoff_errors()[np.isin(solution.levels.n, states.n)]
        size += of_coefficients * amplitude_inside + of_cutoffs
    return size / np.maximum(states.isolation, 1e-300)


def converged(evaluate: Callable[[int], tuple[Array, Array]], first: int) -> tuple[Array, ...]:
    """Return values, the errors that the mesh leaves in them, and their natural scales.

    `evaluate(parts)` returns the values and their scales, with each coarse step cut into so many
    parts. The parts are doubled from `first`, or from FINE_PARTS if that is more.
    Each halving gains a factor of 64 from the sixth-order steps. It also starts the mesh nearer to
    the axis, which may gain only a factor of two. So the whole of the last change counts as error.
    """
    parts, before = 2 * max(first, FINE_PARTS), evaluate(max(first, FINE_PARTS))[0]
    while True:
        values, scales = evaluate(parts)
        errors = np.abs(values - before)
        if parts >= MOST_PARTS or not (errors > GOAL * scales).any():
            return values, errors + FLOOR * scales, scales
        parts, before = 2 * parts, values
