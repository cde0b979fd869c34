"""`FermionSystem`: the Dirac equation of a fermion with any of the couplings of `couplings.py`.

It supplies the coefficients of the equations for the components U and V in `dirac.py`:

    B = G - s w/L

G is the trap, w the kinetic angular momentum, s = ±1 the spin, N the lapse and 2πL the
circumference. With no couplings G = Mωr and w = j, and this is the paper's Eq. (25). Momentum kz
along the string mixes the two spins, and B becomes the matrix [[B₊, kz/N], [kz/N, B₋]], with B± for
s = ±1. Each spin is then called a channel.

On the axis B → -κ/r, and a solution starts as U ∝ r^κ or as V ∝ r^-κ: that component *leads*. With
Coulomb terms, σ/r in the mass and v/r in vector/N, both start as r^γ, where γ² = κ² + σ² - v². Far
away the metric is the ideal cone, N = a and L' = b.

A spin S(r) or a dislocation χ(r) of the string has a *twist*, N S'/4L or τ = N χ'/4L. The first
adds to the mass. The second adds [[0, -τ], [τ, 0]] to B, and the solvers need a symmetric B. So
they get the two spins turned by the angle θ = -∫τ dr, which removes that term.

On the negative branch the solvers get the *mirror image* of `dirac.py`, with B, E and `vector`
reversed. The `physical_` methods return the equation before that mirroring, but after the turn.
"""

from functools import cached_property
from typing import ClassVar

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import InputError
from vortex_spectra.functions.piecewise import Piecewise, interpolate, sample_points
from vortex_spectra.particles import far
from vortex_spectra.particles.couplings import COUPLINGS, Couplings, Terms
from vortex_spectra.particles.dirac import DiracSystem
from vortex_spectra.particles.stationary import Profile, on_axis, values_of
from vortex_spectra.particles.system import AxisPower, CoupledSystem, ParticleSystem, axis_power
from vortex_spectra.solvers.coefficients import Coefficients
from vortex_spectra.solvers.ends import Axis, Wall
from vortex_spectra.solvers.system import Lengths

#: The angle of (U, V) at an inner wall. At an outer one it has the other sign.
WALL_ANGLES = {"bag": np.pi / 4, "dirichlet": np.pi / 2}
#: A κ within this of ±½ is ±½, whatever the rounding of j - flux and of L'(0).
KAPPA_ROUNDING = 1e-12
#: The twist is integrated on panels that start at the core's radius divided by this.
TWIST_START = 30
#: It gets this many more edges, evenly spaced in ln r, since it holds the metric too.
TWIST_EDGES = 200
#: This many samples in each panel give it to rounding.
TWIST_SAMPLES = 16


class FermionSystem(DiracSystem, CoupledSystem):
    """The radial system of a fermion: one channel for a given s, or two with kz."""

    particle: Couplings
    channel_names = ("plus", "minus")
    least_j = 0.5
    lacks: ClassVar[dict[str, str]] = {
        name: x.only_for_bosons for name, x in COUPLINGS.items() if x.only_for_bosons
    }

    @property
    def has_spins(self) -> bool:
        """Whether both spins are solved together, as they are if kz is given, even as 0."""
        return self.particle.kz is not None

    @property
    def mixes_spins(self) -> bool:
        """Whether kz or a varying dislocation couples the two spins."""
        return bool(self.particle.kz) or self._turn is not None

    @property
    def spins(self) -> tuple[int, ...]:
        """The s of each channel."""
        return (1, -1) if self.has_spins else (self.particle.s,)

    def physical_coefficients(self, r: Array) -> Coefficients:
        """Return the coefficients of Eq. (25), with all the couplings."""
        return self._assemble(self._turned(self.particle.terms(r), r))

    def physical_derivatives(self, r: Array) -> Coefficients:
        """Return the derivative in r of each coefficient, including that of the turn by θ."""
        slopes = self._turned(self.particle.term_derivatives(r), r)
        if self._turn is not None:
            terms, rate = self._turned(self.particle.terms(r), r), 2 * self._turn.derivative(r)
            angular, axial = (
                slopes.angular - rate * terms.axial,
                slopes.axial + rate * terms.angular,
            )
            slopes = slopes._replace(angular=angular, axial=axial)
        return self._assemble(slopes)

    def angular_matrix(self, angular: Array, r: Array) -> Array:
        """Return what a change of w/L adds to the unmirrored B, as [row, column, *shape of r]."""
        zero = np.zeros_like(r)
        return self._assemble(self._turned(Terms(zero, angular, zero, zero, zero, zero), r)).B

    def terms(self, r: Array) -> dict[str, Array]:
        """Return the physical coefficients by name, for the derivatives of E.

        In two channels the twist of the string's spin is moved from m into a term of its own, as it
        adds to the two masses with opposite signs. The solvers have one mass, and so need a zero
        twist. But a step in a parameter of `rotation` may create one.
        """
        terms, rotation = super().terms(r), self.particle.rotation
        if not (self.has_spins and isinstance(rotation, Profile)):
            return terms
        twist = rotation.twist(self.background, r) if rotation.varies else np.zeros_like(r)
        return terms | {"scalar": terms["scalar"] + self.particle.s * twist, "twist": twist}

    def responses(self, r: Array, energy: Array, spinors: Array) -> dict[str, Array]:
        """Return δE/δterm(r) for each of the `terms`, as [..., r]."""
        responses = super().responses(r, energy, spinors)
        if self.has_spins and isinstance(self.particle.rotation, Profile):
            squares = self.lab_components(r, energy, spinors) ** 2
            # The mass changes by -s times the twist, and U² - V² responds to the mass.
            responses["twist"] = np.array([-1, 1, 1, -1]) @ squares
        return responses

    @property
    def density_power(self) -> float:
        """The power of r with which the density starts on the axis.

        With a Coulomb term U and V start alike, and a thin spinning line adds a term in U V/L.
        """
        has_pole = on_axis(self.particle.rotation) and self.axis.has_coulomb_term
        return 2 * self.inner.power - (1 if has_pole and not self.inner.is_wall else 0)

    def barrier(self, r: Array) -> Array:
        """Return |B| of each spin, before a dislocation has turned them."""
        return np.abs(self._assemble(self.particle.terms(r)).B.diagonal())

    @cached_property
    def _turn(self) -> Piecewise | None:
        """The angle θ(r) by which the spins are turned, or None without a varying dislocation."""
        x, particle = self.particle.dislocation, self.particle
        if not (self.has_spins and isinstance(x, Profile) and x.varies):
            return None
        first, last = particle.inner_wall or particle.core_radius / TWIST_START, x.panels[-1]
        geometric = np.geomspace(first, max(last, 2 * first), TWIST_EDGES)
        edges = np.unique(np.concatenate([x.panels, geometric, particle.breakpoints]))
        # Edges that nearly coincide would leave a panel without distinct samples.
        edges = edges[np.append(np.diff(edges) > 1e-9 * edges[1:], True)]
        twists = x.twist(self.background, sample_points(edges[:-1], edges[1:], TWIST_SAMPLES))
        return interpolate(edges, -twists).continued(edges[-1]).integral

    def _turned(self, terms: Terms, r: Array) -> Terms:
        """Return the terms for the turned spins, in which (w/L, kz/N) is rotated by 2θ."""
        if self._turn is None:
            return terms
        turned = (terms.angular + 1j * terms.axial) * np.exp(2j * self._turn(r))
        return terms._replace(angular=turned.real, axial=turned.imag)

    def lab_components(self, r: Array, energy: Array, spinors: Array) -> Array:
        """Return the components with the turn by θ undone, as [..., component, r]."""
        state = self.components(energy, spinors)
        if self._turn is None:
            return state
        turned = (state[..., ::2, :] + 1j * state[..., 1::2, :]) * np.exp(1j * self._turn(r))
        return np.stack([turned.real, turned.imag], axis=-2).reshape(state.shape)

    @cached_property
    def is_dragged(self) -> bool:  # type: ignore[override]
        """Whether the string spins, so that `dragging` adds to the density."""
        return bool(self.particle.rotation)

    def dragging(self, r: Array, state: Array, other: ParticleSystem, other_state: Array) -> Array:
        """Return the term 2 s S U V/L that the string's spin S adds to the conserved density."""
        crossed = state * np.roll(other_state, self.channels, axis=-2)
        spins = np.tile(self.spins, 2)[:, None]
        S = values_of(self.particle.rotation, r)
        return np.asarray(S * (spins * crossed).sum(axis=-2) / self.background.metric(r)[1])

    def uncertainty(self, r: Array) -> Coefficients:
        """Bound the error of each coefficient, from the background and from fitted potentials."""
        errors = self.particle.term_errors(r)
        # The errors of G and of w/L add up, for either spin.
        of_power = 0.0 if self.inner.is_wall else self._axis_power.error
        dB = errors.G + errors.angular + of_power / r
        mixing = errors.axial
        if self._turn is not None:
            dB, mixing = dB + errors.axial, mixing + errors.angular
        return self._assemble(errors._replace(G=dB, angular=0 * r, axial=mixing))

    def _assemble(self, terms: Terms) -> Coefficients:
        """Combine the terms into B. As that is linear, it serves for their derivatives too."""
        G, angular, axial, m, vector, N, _ = terms
        if self.has_spins:
            B = np.array([[G - angular, axial], [axial, G + angular]])
        elif self.particle.s > 0:
            B = (G - angular)[None, None]
        else:
            B = (G + angular)[None, None]
        return Coefficients(B, m, vector, N)

    @cached_property
    def _axis_power(self) -> AxisPower:
        """The least γ² = κ² + σ² - v² of any channel, with γ's error. It is ∞ for v = 0."""
        particle = self.particle
        (scalar, vector, tensor), angular = particle.coulomb_terms, particle.axis_angular
        if not vector:
            return AxisPower(np.inf, 0.0)
        kappa = min(abs(s * angular - tensor) for s in self.spins)
        uncertainty = 2 * float(np.abs([scalar, vector, kappa]) @ particle.coulomb_errors)
        uncertainty += 2 * kappa * abs(angular) * particle.axis_metric_errors[1]
        return axis_power(kappa**2 + scalar**2, vector**2, uncertainty)

    def physical_axis(self) -> Axis:
        """Return the poles on the axis, and the regular solution: Eqs. (35) to (38)."""
        particle = self.particle
        scalar, vector, tensor = particle.coulomb_terms
        kappas = tuple(s * particle.axis_angular - tensor for s in self.spins)
        if vector and self._axis_power.squared == 0:
            # γ is zero to within its error. Make it exactly so.
            vector = float(np.copysign(np.hypot(min(map(abs, kappas)), scalar), vector))
        leads = tuple(map(self._upper_leads, kappas, self.spins))
        # A tensor Coulomb term gives the two spins powers that do not differ by a whole number.
        analytic = all(x.analytic for x in particle.potentials) and not (tensor and self.has_spins)
        return Axis(kappas, leads, scalar, vector, analytic)

    def _upper_leads(self, kappa: float, s: int) -> bool:
        """Tell whether the solution on the axis is the one with U ∝ r^κ, and not V ∝ r^-κ."""
        # With a Coulomb term the state starts as r^γ, which turns into the larger power without it.
        if abs(kappa) > 0.5 - KAPPA_ROUNDING or any(self.particle.coulomb_terms[:2]):
            return bool(np.copysign(1, kappa) > 0)
        # Both are normalisable. Unless the user chooses, take what a shrinking flux tube selects.
        if self.particle.axis is not None:
            return self.particle.axis == "irregular"
        return s * self.particle.j > 0

    def physical_wall(self, side: int) -> Wall | None:
        radius = self.particle.inner_wall if side > 0 else self.particle.wall
        if not radius:
            return None
        return Wall(radius, side, side * WALL_ANGLES[self.particle.wall_kind])

    def physical_far_field(self) -> far.FarField:
        """Return the powers of r that the eigenvalues of B, m and `vector` tend to far away."""
        terms = self.particle.far_terms
        # A field splits the two spins so far that kz no longer mixes them. Without one, the
        # eigenvalues of B are G ± kz/N.
        splitting = far.add((-1, terms.angular)) if self.particle.field else terms.axial
        channels = [far.add((1, terms.G), (s, splitting)) for s in self.spins]
        return far.FarField(channels, terms.m, terms.vector)

    @cached_property
    def lengths(self) -> Lengths:
        return self.particle.lengths([] if self.particle.is_bare else self.far_field.channels)

    @property
    def core_radius(self) -> float:
        return self.particle.core_radius

    @property
    def jumps(self) -> bool:
        return self.background.jumps or any(x.jumps for x in self.particle.potentials)

    @property
    def gaussian(self) -> float:
        """Mω for the paper's oscillator, whose states fall as exp(-Mωr²/2).

        It is 0 with any further coupling, or if a state starts with a power of r below ½.
        """
        if self.particle.is_bare and not self.axis.binds:
            return self.particle.confinement
        return 0.0

    def quick_error(self) -> float | None:
        """Bound the relative error that a level of the bare oscillator inherits, without its state.

        A relative error of N moves E by at most the same fraction. One of L moves it by that
        fraction of ∫2|UV| |j|/L dr, which by the virial theorem is below about (1 + √k) E, where
        k = |j|/b.
        """
        particle, string = self.particle, self.background
        if string.exact or particle.user_data or not particle.is_bare:
            return super().quick_error()
        lapse, circumference = np.max(string.uncertainty(np.array(self.lengths)), axis=1)
        k = abs(particle.j) / min(string.axis_slope, string.b)
        return float(lapse + (1 + np.sqrt(k)) * circumference)

    @property
    def falls_to_centre(self) -> bool:
        """Whether γ² < 0, so that no solution is regular on the axis."""
        return not self.particle.inner_wall and self._axis_power.squared < 0

    def require_regular_axis(self) -> None:
        """Refuse a fall to the centre, or a condition on the axis that is not determined."""
        if self.falls_to_centre:
            axis = self.axis
            raise InputError(
                "The fermion falls to the centre: the Coulomb term of the vector potential, "
                f"{abs(axis.vector):.12g} N(0), is above √(κ² + σ²) N(0), where "
                f"κ = {min(map(abs, axis.kappa)):g} is the angular barrier on the axis and "
                f"σ = {axis.scalar:g} the scalar Coulomb term."
            )
        if objection := self.axis_objection():
            raise InputError(objection)

    def axis_objection(self) -> str:
        """Say why the particle's arguments do not settle the condition on the axis, or "".

        A flux tube keeps U and V apart, and so hands on the solution of its own centre, with U for
        sj > 0. Any other structure in the core mixes the two solutions, and the larger power then
        survives as the core shrinks. The default holds only where both give the same.
        """
        particle, axis = self.particle, self.physical_axis()
        structures = {
            "a Coulomb term": axis.has_coulomb_term,
            "a thin spinning line": on_axis(particle.rotation),
            "a thin dislocation": self.has_spins and on_axis(particle.dislocation),
        }
        structure = next((name for name, is_there in structures.items() if is_there), None)
        if particle.inner_wall or not structure:
            return ""
        # A fitted metric may put a κ of ½ a little lower, by the relative error of L near the axis.
        uncertainty = (
            1e-9 + self.background.uncertainty(np.array([self.lengths.shortest / 100]))[1][0]
        )
        for s, kappa in zip(self.spins, axis.kappa, strict=True):
            if abs(kappa) >= 0.5 - uncertainty:
                continue
            if particle.axis is None and kappa * s * particle.j <= 0:
                choices = "" if axis.has_coulomb_term else ' or "irregular"'
                return (
                    f"The boundary condition on the axis is not determined: with {structure}, and "
                    f"κ = {kappa + 0.0:.4g} below 1/2 in size and not of the sign of sj, it "
                    f'depends on the inside of the line. Give axis="regular"{choices}, or a core.'
                )
            if particle.axis == "irregular" and axis.has_coulomb_term and kappa <= 0:
                return (
                    f'axis="irregular" contradicts the Coulomb term. With one, the state starts as '
                    f'r^γ, which for κ = {kappa + 0.0:.4g} is the limit of axis="regular".'
                )
        return ""

    # The ideal cone.

    @property
    def has_closed_form(self) -> bool:
        return self.particle.has_closed_form and not self.has_spins

    def cone_energies(self, n: Array) -> Array:
        """Return the exact levels n on the ideal cone: Eq. (44), or Eq. (42) in flat space.

        With a flux or a uniform field the coefficient still has the form B = Ω r - κ/r. So
        E²/a² = m² + 4|Ω| (n + n₀), where n₀ depends on which component leads on the axis:

                        U leads     V leads
            Ω > 0       0           ½ - κ
            Ω < 0       ½ + κ       1

        For n + n₀ = 0 the level is the threshold state, with V = 0 and E = a m, whatever m's sign.
        """
        ideal = FermionSystem(self.particle.on_cone())
        (kappa,), (upper_leads,) = ideal.axis.kappa, ideal.axis.upper_leads
        trap, mass = ideal.far_field.channels[0].get(1), ideal.far_field.m.get(0, 0.0)
        if not trap:
            return np.full(len(n), np.nan)
        if trap > 0:
            quanta = n + (0.0 if upper_leads else 0.5 - kappa)
        else:
            quanta = n + (0.5 + kappa if upper_leads else 1.0)
        energies = np.where(quanta, np.sqrt(mass**2 + 4 * abs(trap) * quanta), mass)
        return np.asarray(self.background.a * energies)

    # Scattering. The mirror image has the opposite s, hence the factors `particle.sign`.

    @property
    def _outer_kappa(self) -> float:
        """κ of B = -κ/x outside the core, where x is the distance from the cone's apex."""
        particle = self.particle
        return particle.sign * particle.s * (particle.j - particle.total_flux) / self.background.b

    @property
    def flat_order(self) -> float:
        """The order of the Bessel function in U in flat space."""
        return abs(self.particle.j - self.particle.sign * self.particle.s / 2)

    @property
    def cone_order(self) -> float:
        """That order on the ideal cone with a thin flux line. It is negative if U is singular."""
        kappa = self._outer_kappa
        if abs(kappa) >= 0.5:
            # Only one solution is normalisable.
            return abs(kappa - 0.5)
        line = self.particle.without_potentials().on_cone()
        return kappa - 0.5 if line.system.axis.upper_leads[0] else 0.5 - kappa

    def outside(self, energies: Array, wider: float) -> tuple[Array, float, float]:
        """Return ε₊ and κ of U' = ε₊ V + κ U/x at the outer end, and the size of the Bessel order.

        They are taken on a cone with the slope b (1 + `wider`).
        """
        m, vector = self.far_field.m.get(0, 0.0), self.far_field.vector.get(0, 0.0)
        kappa = self._outer_kappa / (1 + wider)
        return (energies - vector) / self.background.a + m, kappa, abs(kappa - 0.5)
