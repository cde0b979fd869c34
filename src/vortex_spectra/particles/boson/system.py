"""`BosonSystem`: what the solutions (U, V) of the radial system of `mapping.py` mean for a boson.

N is the lapse, 2πL the circumference, and f the radial function of the Klein-Gordon equation.
`equation.py` defines the trap G, the angular momentum w, the terms m, Q and s, and the coupling ξ
to the curvature R. E₀ is the reference energy of the mapping, at which z = r (∂ + G) f/f is taken,
and ε₊ = (E - E₀)/N. On the axis f ∝ r^γ. `ParticleSystem` and `CoupledSystem` of
`particles/system.py` describe each method's arguments.

The boson's one component is u = √(NL) f, with the density of charge (E - vector) u²/N. The solvers
norm a state to ∫(U² + V²)/N dr = 1, and by their equations that is ∫(E - vector) u²/N dr = 1 for u
= U √(2/(E - E₀)).
"""

from collections.abc import Callable
from functools import cached_property
from typing import ClassVar

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import InputError
from vortex_spectra.particles.boson.equation import metric_terms
from vortex_spectra.particles.boson.limits import BosonLimits
from vortex_spectra.particles.boson.mapping import Mapping
from vortex_spectra.particles.boson.reference_energy import first_edges, reference_energy
from vortex_spectra.particles.stationary import values_of
from vortex_spectra.particles.system import PARAMETER_STEP, ParticleSystem
from vortex_spectra.solvers.coefficients import Coefficients


class BosonSystem(BosonLimits):
    """The Klein-Gordon equation, in the form of the fermion's radial system."""

    least_j = 0.0
    lacks: ClassVar[dict[str, str]] = {
        "s": "A boson has no spin",
        "axis": "A boson has one regular solution on the axis, and so no choice there",
    }
    mapping_error = 2e-12
    has_derivatives = False

    @cached_property
    def mapping(self) -> Mapping:
        """The source of the coefficients, which costs one solution of a differential equation."""
        return Mapping(self)

    def require_solvable(self) -> None:
        """Refuse a metric that jumps, and a field that is unstable."""
        jumps = self.particle.between_walls(self.background.jump_radii)
        if len(jumps):
            raise InputError(
                "A boson's equation holds the derivatives of N and L, so these may have kinks but "
                f"no jump, as {self.background!r} has at r = {jumps[0]:.6g}. Smooth the jump."
            )
        if self.particle.needs_trial_energy and self.particle.is_bound:
            # On a spinning string stability depends on E, and is checked where the levels lie.
            return
        # Making the map refuses branches that have met. A beam's can meet only in a vector well.
        if self.gap.exists and (self.particle.is_bound or self.particle.vector is not None):
            _ = self.mapping
        elif self.may_be_unstable and self.particle.vector is None:
            # No map is needed, but the search for E₀ raises if the field is unstable.
            reference_energy(self, first_edges(self))

    # What the solvers get.

    def coefficients(self, r: Array) -> Coefficients:
        return self.mapping.coefficients(r)

    def uncertainty(self, r: Array) -> Coefficients:
        """Bound the error of each coefficient. That of γ adds a term in 1/r to the error of B."""
        errors = self.mapping.uncertainty(r)
        of_power = 0.0 if self.inner.is_wall else self._axis_power.error
        return errors._replace(B=errors.B + of_power / r)

    @cached_property
    def breakpoints(self) -> Array:
        """The radii that a mesh must contain: the kinks, and a layer next to an inner wall."""
        return np.union1d(self.particle.breakpoints, self.mapping.boundary_layer)

    # What a solution means.

    @property
    def component_names(self) -> list[str]:
        return ["U"]

    def components(self, energy: Array, spinors: Array) -> Array:
        """Return u, as [..., 1, r]."""
        return (spinors[..., 0, :] * np.sqrt(2 / (energy - self.mapping.energy)))[..., None, :]

    def weight(self, r: Array, energy: Array, other: ParticleSystem, other_energy: Array) -> Array:
        """Return the weight of the Klein-Gordon product: the two states' mean E - vector.

        It is negated if both lie on the negative branch, so that their norms are positive.
        """
        assert isinstance(other, BosonSystem)
        signs = self.particle.sign, other.particle.sign
        local = signs[0] * (energy - self.mapping.terms(r).vector)
        other_local = signs[1] * (other_energy - other.mapping.terms(r).vector)
        return np.asarray(max(signs) * (local + other_local) / 2)

    @cached_property
    def is_dragged(self) -> bool:  # type: ignore[override]
        """Whether the string spins, so that `dragging` adds to the density."""
        return bool(self.particle.rotation)

    def dragging(self, r: Array, state: Array, other: ParticleSystem, other_state: Array) -> Array:
        """Return the term -N S w u²/L² that the string's spin S adds, with the states' mean w."""
        assert isinstance(other, BosonSystem)
        (N, L), pair = self.background.metric(r), (self.particle, other.particle)
        angular = max(x.sign for x in pair) * sum(x.terms(r).angular for x in pair) / 2
        S = values_of(self.particle.rotation, r)
        return np.asarray(-N * S * angular / L * (state * other_state)[..., 0, :])

    @property
    def density_power(self) -> float:
        """2γ + 1, less 1 for a Coulomb term, or less 2 for the term of a thin spinning line."""
        if values_of(self.particle.rotation, np.zeros(1)) and self.particle.axis_angular:
            return 2 * self.power - 1
        return 2 * self.power + (0 if self.axis.vector else 1)

    def terms(self, r: Array) -> dict[str, Array]:
        """Return the terms of the Klein-Gordon equation by name, each as [r]."""
        G, angular, axial, m, vector, _, W = self.particle.terms(r)
        shared = {"tensor": G, "angular": angular, "axial": axial, "scalar": m, "vector": vector}
        of_boson = {"mass_squared": W + 0 * r, "xi": np.full_like(r, self.particle.xi)}
        return shared | of_boson

    def responses(self, r: Array, energy: Array, spinors: Array) -> dict[str, Array]:
        """Return δE/δterm(r) for each of the `terms`, as [..., r].

        They follow from varying ∫N²L [((∂ + G) f)² - Q f²] dr = 0, where √(NL) (∂ + G) f = ε₊V +
        zU/r. The response to ξ is R times that to `mass_squared`, integrated by parts as in
        `equation.py`.
        """
        G, angular, axial, m, vector, N, _ = self.mapping.terms(r)
        U, V, sign = spinors[..., 0, :], spinors[..., 1, :], self.particle.sign
        square = self.components(energy, spinors)[..., 0, :] ** 2
        to_mass_squared = sign * N * square / 2
        to_tensor = sign * (2 * U * V + N * self.mapping.z(r) / r * square)
        # s = r (ln N²L)' - 1, and of_lapse = r² (N'/N) (N'/N + 2L'/L).
        s, of_lapse = metric_terms(self.background, r)
        factors = {"angular": angular, "axial": axial, "scalar": m}
        return {name: 2 * factor * to_mass_squared for name, factor in factors.items()} | {
            "tensor": to_tensor,
            "vector": (energy - vector) * square / N,
            "mass_squared": to_mass_squared,
            "xi": 2 * s / r * to_tensor
            + 2 * (of_lapse - s * (1 + 2 * r * G)) / r**2 * to_mass_squared,
        }

    def slope_error(self, name: str, r: Array, energy: Array, spinors: Array) -> Array | float:
        """Bound the error of dE/dξ that comes from the derivatives of the metric's errors.

        An error η of ln N²L changes s by r η'. The response to ξ is s A(r), for some function A,
        and a term in N'. By parts that adds -∫η d(rA) - η(0) rA(0), which holds no derivative of η.
        """
        if name != "xi":
            return 0.0
        # The first two nodes of a `Quadrature` carry no weight, and are out of order.
        r, spinors = r[2:], spinors[..., 2:]
        responses, (N, L) = self.responses(r, energy, spinors), self.background.metric(r)
        dN, dL = self.background.two_derivatives(r)[:2]
        ln_N_error, ln_L_error = self.background.uncertainty(r)
        to_mass_squared = responses["mass_squared"]
        rA = 2 * responses["tensor"] - 2 * (1 / r + 2 * self.particle.trap(r)) * to_mass_squared
        parts = (
            (2 * ln_N_error + ln_L_error, rA),
            (ln_N_error, 4 * (dN / N + dL / L) * to_mass_squared),
            (ln_L_error, 4 * dN / N * to_mass_squared),
        )
        return sum(np.abs(np.diff(factor, prepend=0)) @ eta for eta, factor in parts)

    def axis_changes(self, moved: Callable[[float], ParticleSystem], name: str) -> bool:
        """Tell whether the levels have a kink in `name`, as where γ = √(sum of squares) is zero."""
        if self.power:
            return False
        below, above = (_poles(moved(step)) for step in (-PARAMETER_STEP, PARAMETER_STEP))
        return below != above

    @property
    def leading(self) -> str:
        """The component that dominates on the axis, of which a boson has only one."""
        return "U"

    def barrier(self, r: Array) -> Array:
        """Return the centrifugal barrier |w|/L, as [r]."""
        return np.abs(self.particle.terms(r).angular)

    # The ideal cone.

    @property
    def has_closed_form(self) -> bool:
        return self.particle.has_closed_form

    def cone_energies(self, n: Array) -> Array:
        """Return the exact levels n on the ideal cone, which has N = a and L = b r.

        With Ω = Mω, W² = Ω² + field²/4 and k = w(0)/b, the equation is a plane oscillator's:

            E²/a² = m² + kz²/a² + 2W (2n + |k| + 1) - 2Ω - field k
        """
        particle, a = self.particle, self.background.a
        trap, k = particle.confinement, (particle.j - particle.total_flux) / self.background.b
        W = np.hypot(trap, particle.field / 2)
        if not W:
            return np.full(len(n), np.nan)
        at_rest = (particle.mass + particle.yukawa) ** 2 + ((particle.kz or 0) / a) ** 2
        # W - Ω and W - |field|/2, in forms that do not cancel.
        above_trap = (particle.field / 2) ** 2 / (W + trap)
        above_field = trap**2 / (W + abs(particle.field) / 2)
        turning = 2 * above_field * abs(k) + (abs(particle.field * k) - particle.field * k)
        return np.asarray(a * np.sqrt(at_rest + 4 * W * n + turning + 2 * above_trap))

    # Scattering.

    @property
    def flat_order(self) -> float:
        """The order of the Bessel function that f is in flat space."""
        return abs(self.particle.j)

    @property
    def cone_order(self) -> float:
        """The order of that Bessel function on the ideal cone, with all the flux on its axis."""
        return abs(self.particle.j - self.particle.total_flux) / self.background.b

    def outside(self, energies: Array, wider: float) -> tuple[Array, float, float]:
        """Return ε₊ and κ of U' = ε₊ V + κ U/x at the outer end, and the Bessel order there.

        x is the distance from the apex of the cone, whose slope is taken as b (1 + `wider`).
        """
        r = np.array([self.outer.radius])
        x = self.background.metric(r)[1] / self.background.b / (1 + wider)
        plus = (energies - self.mapping.energy) / self.background.a
        return plus, float((0.5 + x * self.mapping.z(r) / r)[0]), self.cone_order / (1 + wider)


def _poles(system: ParticleSystem) -> tuple[float, ...]:
    """Return the factors of all the poles on the axis, which make up γ²."""
    assert isinstance(system, BosonSystem)
    return system.particle.axis_angular, *system.particle.coulomb_terms, system.mass_squared.pole
