"""The derivative of E in a parameter, from the state, after Hellmann and Feynman.

    dE = Σ ∫ response(r) dterm(r) dr

The sum is over the terms of the particle's equation, and its `system` gives each response. For a
parameter of a formula, the change of the potential is the formula's exact derivative. For any other
it is a difference of the terms themselves, so a new parameter needs nothing here.

A wall that moves outwards by dR adds dR [2 Uᵀ B V + m (U² - V²) + (vector - E)(U² + V²)/N] at R.

U and V are the components of the state, B, m and `vector` the coefficients of the radial system in
`solvers/system.py`, and N the lapse. The *natural scale* of a derivative is the size that it would
have if nothing cancelled. A parameter's `unit` is its dimension as a power of energy.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cache, cached_property, partial

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import InputError
from vortex_spectra.functions.formula import BESIDE, Formula
from vortex_spectra.functions.user_function import UserFunction, bind
from vortex_spectra.levels.sample import FLOOR, Sample
from vortex_spectra.observables.factor import Factor
from vortex_spectra.particles.base import Particle
from vortex_spectra.particles.potentials import (
    free_names,
    split_name,
    term_value,
    with_term,
    with_terms,
)
from vortex_spectra.particles.stationary import Profile
from vortex_spectra.solvers.quadrature import interpolate

#: The first step is this fraction of the parameter, or of the size that its dimension suggests.
FIRST_STEP = 1 / 16
#: A function is nearly linear over a step if its second difference is this fraction of its first.
NEARLY_LINEAR = 0.02
#: Steps are halved until two extrapolations agree to this fraction of the natural scale.
SETTLED = 1e-10
#: By then rounding has taken over from the curvature.
MAX_HALVINGS = 16
#: The relative error of a fitted function.
FIT_ERROR = 1e-14
#: A term that holds the slope of a fit errs this many times more.
SLOPE_OF_A_FIT = 30
#: The relative rounding of a term of the equation.
DIFFERENCE_ROUNDING = 1e-16
#: The terms of a wall's force may cancel down to the rounding of E, which is 1e-14 of its size.
#: A derivative is trusted to FLOOR times its scale, so its scale must hold this fraction of E.
FORCE_SCALE = 1e-14 / FLOOR
#: The search for a step starts at this fraction of the parameter, far below any feature's width.
TINY_STEP = 1e-9
#: A formula's parameter has no known unit, so its steps lie between this and its inverse.
SHORTEST_STEP = 1e-40


class Derivative:
    """dE/d(parameter), with the change of each term taken by a central difference.

    Attributes:
        value: The parameter's value, or None for a wall that is absent. It is 0 for the factor of
            a power of r in a potential, such as `vector_coulomb`, as the terms are linear in that.
        moved: Takes a step, and returns the particle with its parameter moved by that.
        errors: The error of the last call's differences, as [level].
    """

    def __init__(self, particle: Particle, name: str) -> None:
        self.particle, self.name = particle, name
        self.value = (
            getattr(particle, name) if name in particle.parameters else term_value(particle, name)
        )
        if self.value is None and particle.parameters[name].unit > 0:
            # A momentum that is not given is zero. A wall that is not given is nowhere.
            self.value = 0.0
        self.moved, self.errors = cache(self._moved), np.zeros(())

    def _moved(self, step: float) -> Particle:
        """Return the particle with `step` added to the parameter.

        If that makes a static string rotate, the E in its equation is set to 1. See `__call__`.
        """
        if self.name in self.particle.parameters:
            return self.particle.changed({self.name: self.value + step}).at_energy(1.0)
        return self.particle.changed(with_term(self.particle, self.name, self.value + step))

    @cached_property
    def obstacle(self) -> str:
        """Say why the derivative is not defined for any level, if it is not."""
        particle = self.particle
        if self.value is None:
            return f"no {self.name} is given"
        if callable(self.value):
            return f"{self.name} is no number. Ask for the derivative in a parameter of its formula"
        for name, cause in particle.system.lacks.items():
            if self.name == name or self.name.startswith(f"{name}_"):
                return f"the particle has no {name}. {cause}"
        if self.name in particle.field_couplings and not particle.background.winding:
            return "the background has no Higgs or gauge field"
        if not particle.system.inner.is_wall and particle.system.axis_changes(
            lambda step: self.moved(step).system, self.name
        ):
            return "the condition on the axis changes just here, and the levels jump or bend"
        return ""

    def __call__(self, sample: Sample) -> tuple[Array, Array]:
        """Return dE/d(parameter) with the true sign of E, and its natural scale, each as [level].

        The step is halved, and each level keeps the Richardson extrapolation that changed least.
        """
        step = self._first_step(sample)
        best = central = extrapolated = scales = rounding = np.full(len(sample.norms), np.nan)
        self.errors = np.full_like(best, np.inf)
        for _ in range(MAX_HALVINGS):
            last_central, last_extrapolated = central, extrapolated
            central = np.full_like(best, np.nan)
            # A long step may take a formula's parameter out of its range.
            with suppress(InputError):
                central, scales, rounding = self._difference(sample, step)
            extrapolated = central + (central - last_central) / 3
            # Where the coefficients are linear in the parameter, the first two already agree.
            changes = np.abs([extrapolated - last_extrapolated, central - last_central])
            change = np.fmin(*changes) + rounding
            better = change < self.errors
            best, self.errors = np.where(better, extrapolated, best), np.fmin(change, self.errors)
            if (self.errors <= SETTLED * scales).all():
                break
            step /= 2
        if self.name == "rotation" and not self.value:
            # The moved particles have a trial energy of 1, and rotation's term is linear in it.
            energy = self.particle.sign * sample.states.energies
            best, scales = energy * best, abs(energy) * scales
            self.errors = abs(energy) * self.errors
        return sample.norm_signs * best, scales

    def _first_step(self, sample: Sample) -> float:
        """Return the longest step in the parameter that is tried."""
        declared = with_terms(self.particle.parameters)
        if self.name in free_names(self.particle):
            return self._linear_step(sample)
        if declared[self.name].unit < 0 and declared[self.name].default is None:
            # A wall must stay on its side of the axis.
            return FIRST_STEP * self.value
        # The coefficients are linear in all other parameters, so only rounding limits the step.
        radius = float(sample.radii.mean())
        return FIRST_STEP * max(abs(self.value), radius ** -declared[self.name].unit)

    @property
    def potential_name(self) -> str:
        """The potential to which the parameter of a formula belongs."""
        return split_name(self.particle, self.name)[0]

    @property
    def is_of_a_potential(self) -> bool:
        """Whether this is a parameter of a potential's formula."""
        is_free = self.name in free_names(self.particle)
        return is_free and self.particle.parameters[self.potential_name].domain == "potential"

    def _sampled_function(self, sample: Sample) -> tuple[Callable[[float], Array], Array, float]:
        """Sample the user's function that holds the parameter, at the quadrature's nodes.

        Returns:
            A call that takes a step in the parameter and gives the function as [node], weights
            as [node] for its mean over the states, and its typical size.
        """
        name, parameter = split_name(self.particle, self.name)
        potential, quadrature = getattr(self.particle, name), sample.quadrature
        weights = sample.probability.mean(axis=0) * quadrature.dr

        def at(step: float) -> Array:
            parameters = potential.terms | {parameter: self.value + step}
            return UserFunction(name, bind(name, potential.formula, parameters))(quadrature.r)

        unit = self.particle.parameters[name].unit
        return at, weights, float(np.abs(at(0)) @ weights + (quadrature.r @ weights) ** -unit)

    def _linear_step(self, sample: Sample) -> float:
        """Return the longest step over which a user's function is nearly linear in its parameter.

        The search starts from a tiny step, as a long one may pass over a narrow feature.
        """
        at, weights, size = self._sampled_function(sample)
        here, step = at(0), TINY_STEP * abs(self.value) or SHORTEST_STEP
        while step < 1 / SHORTEST_STEP:
            below, above = at(-4 * step), at(4 * step)
            first, second = np.abs([above - below, above + below - 2 * here]) @ weights
            if not (second <= NEARLY_LINEAR * first + FIT_ERROR * size and first < size):
                break
            step *= 4
        return step

    def step_for_change(self, sample: Sample, fraction: float) -> float:
        """Return the shortest step that changes a user's function by this fraction of its size."""
        at, weights, size = self._sampled_function(sample)
        here, step = at(0), TINY_STEP * abs(self.value) or SHORTEST_STEP
        while step < 1 / SHORTEST_STEP:
            changes = np.abs([at(step) - here, at(-step) - here]) @ weights
            if not (changes < fraction * size).all():
                break
            step *= 4
        return step

    def _typical_size(self, sample: Sample, changes: dict[str, Array]) -> Array:
        """Return the size that the integrand would have if nothing cancelled, as [level, node].

        `changes` holds the derivative of each term of the equation in the parameter, as [node].
        Most terms are energies. Powers of each state's radius turn the others into one.
        """
        radii, size = sample.radii[:, None], np.zeros(1)
        for name, change in changes.items():
            declared = self.particle.parameters.get(name)
            size = size + np.abs(change) * radii ** (declared.unit - 1 if declared else 0)
        # Nearer in than a tenth of the state's radius, a pole of the change would dominate.
        return np.where(sample.quadrature.r > radii / 10, size * sample.probability, 0)

    def _difference(self, sample: Sample, step: float) -> tuple[Array, Array, Array]:
        """Return the derivatives for one step, their scales and their rounding, each as [level]."""
        below, above = self.moved(-step), self.moved(step)
        if not np.array_equal(below.breakpoints, above.breakpoints):
            sample = Sample(sample.states, np.append(below.breakpoints, above.breakpoints))
        quadrature = sample.quadrature
        low, high = below.system.terms(quadrature.r), above.system.terms(quadrature.r)
        changes = {name: (high[name] - low[name]) / (2 * step) for name in low}
        changes = {name: change for name, change in changes.items() if change.any()} or changes
        responses = sample.responses
        integrand = sum((change * responses[name] for name, change in changes.items()), np.zeros(1))
        typical = self._typical_size(sample, changes)
        derivatives = quadrature(integrand, typical)
        scales = (np.abs(integrand) + typical) @ quadrature.dr
        precision = FIT_ERROR if self.name in free_names(self.particle) else DIFFERENCE_ROUNDING
        if self.name.startswith(("rotation_", "dislocation_")):
            precision *= SLOPE_OF_A_FIT
        rounding = np.zeros(len(derivatives))
        for name, change in changes.items():
            if change.any():
                rounding += precision / step * np.abs(low[name] * responses[name]) @ quadrature.dr
        for side, ends in (
            (-1, (below.system.inner, above.system.inner)),
            (1, (below.system.outer, above.system.outer)),
        ):
            if ends[0].radius != ends[1].radius:
                force, scale = _wall_force(sample, side)
                speed = (ends[1].radius - ends[0].radius) / (2 * step)
                derivatives = derivatives + self.particle.sign * force * speed
                scales = scales + scale
        return derivatives, scales + np.abs(np.nan_to_num(derivatives)), rounding


class FormulaDerivative(Derivative):
    """The derivative in a parameter of a formula, from the formula's exact derivative."""

    _factor: Factor | None = None

    @cached_property
    def _formula(self) -> Formula:
        name = self.potential_name
        potential = getattr(self.particle, name)
        return Formula(name, potential.formula, potential.terms)

    def __call__(self, sample: Sample) -> tuple[Array, Array]:
        """Return ∫ response × ∂potential/∂parameter dr and its natural scale, each as [level]."""
        (name, parameter), states = split_name(self.particle, self.name), sample.states
        if self._factor is None:
            derivative = partial(self._formula.derivative, parameter)
            self._factor = Factor(derivative, float(sample.radii.mean()))
        # Resample the states on panels that resolve ∂potential/∂parameter.
        sample = Sample(states, self._factor.radii(states.parts))
        quadrature, change = sample.quadrature, self._factor.on(sample.quadrature)
        response = sample.responses[name]
        typical = self._typical_size(sample, {name: change})
        # The quadrature omits a sliver about each singularity. That part has a closed form.
        in_slivers, self.errors = self._factor.slivers(quadrature, response)
        derivatives = quadrature(change * response, typical) + in_slivers
        scales = (np.abs(change * response) + typical) @ quadrature.dr
        # A jump of the potential that moves with the parameter adds a delta function to `change`.
        breakpoints = self.particle.breakpoints
        radii = breakpoints[(breakpoints > quadrature.r[0]) & (breakpoints < quadrature.r[-1])]
        if len(radii):
            spinors = interpolate(states, np.log(radii)) / np.sqrt(sample.norms)[:, None, None]
            jumps = self._formula.moving_jumps(parameter, radii)
            # A boson's response is linear in the potential, and so jumps with it. The moving
            # jump takes the potential through all values between, which gives the mean response.
            for side in (1 - BESIDE, 1 + BESIDE):
                responses = sample.system.responses(side * radii, sample.energies, spinors)
                derivatives += responses[name] @ jumps / 2
            to_energy = sample.radii ** (self.particle.parameters[name].unit - 1)
            scales += (spinors**2).sum(axis=1) @ np.abs(jumps) * to_energy
        return sample.norm_signs * derivatives, scales + np.abs(np.nan_to_num(derivatives))


def derivative_in(particle: Particle, name: str) -> Derivative:
    """Return the way to differentiate E by this parameter: exactly if it is a formula's."""
    if name in free_names(particle):
        potential = getattr(particle, split_name(particle, name)[0])
        if isinstance(potential.formula, str) and not isinstance(potential, Profile):
            return FormulaDerivative(particle, name)
    return Derivative(particle, name)


def _wall_force(sample: Sample, side: int) -> tuple[Array, Array]:
    """Return dE/dR of the system's levels and its scale, for the inner wall (-1) or the outer."""
    states, node = sample.states, 0 if side < 0 else -1
    # Just inside the wall, in case a potential jumps on it.
    B, m, vector, N = sample.system.coefficients(states.r[[node]] * (1 - side * 1e-14))
    U, V = np.split(states.spinors[..., node] / np.sqrt(sample.norms)[:, None], 2, axis=1)
    upper, lower = (U * U).sum(axis=1), (V * V).sum(axis=1)
    force = 2 * np.einsum("li,ik,lk->l", U, B[..., 0], V) + m * (upper - lower)
    force += (vector - states.energies) * (upper + lower) / N
    scale = np.abs(force) + states.window.scale(states.energies) / (states.r[-1] - states.r[0])
    scale += FORCE_SCALE * (upper + lower) * states.window.magnitude(states.energies)
    return side * force, scale
