"""All that a particle may couple to, whether it is bound or free.

    G = Mω r + tensor                                     the trap
    w = j - flux - charge ν (1 - P) - field ∫₀ʳ L dr      the kinetic angular momentum
    m = M + yukawa X + scalar                             the mass

With the potential energy `vector` and the momentum kz along the string, these are the terms from
which `fermion.py` and `boson/` each build their equation. A boson adds to m² the potential
`mass_squared`, and `xi` times the curvature.
"""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import ClassVar, Self

import numpy as np

from vortex_spectra import checks
from vortex_spectra.arrays import Array
from vortex_spectra.functions.cutoff import Cutoff
from vortex_spectra.parameters import Parameter
from vortex_spectra.particles import far
from vortex_spectra.particles.base import Particle
from vortex_spectra.particles.potentials import Potential, potential
from vortex_spectra.particles.terms import FarTerms, Terms

BRANCHES = {"positive": 1, "negative": -1}
POTENTIALS = ("scalar", "vector", "tensor", "mass_squared")
WALL_KINDS = ("bag", "dirichlet")
AXIS_KINDS = ("regular", "irregular")
#: A kink or an end of a function this near to a wall, relatively, lies on it.
ON_WALL = 1e-11
#: Only the variation of δL/L reaches ∫L dr / L. In a user's data that may be twice its bound.
DATA_VARIATION = 2.0
#: A solved metric errs smoothly. Against finer solutions, its variation stays below 0.15 of the
#: bound.
SOLVED_VARIATION = 0.5


def coupling(symbol: str, help: str, unit: int = 0, default: float | None = 0.0) -> Parameter:
    """Declare a number that a particle need not have, and whose default adds nothing."""
    check = checks.coefficient if unit > 1 else checks.coupling
    return Parameter(check, symbol, help, default, unit, always_listed=False)


def radial_potential(symbol: str, help: str, unit: int = 1) -> Parameter:
    """Declare a potential: an energy if `unit` is 1, or a squared mass if it is 2."""
    check = partial(potential, order=unit)
    return Parameter(check, symbol, help, None, unit, "potential", always_listed=False)


def wall_radius(symbol: str, help: str) -> Parameter:
    """Declare the radius of a wall, which may be left out."""
    return Parameter(checks.scale, symbol, help, None, -1, always_listed=False)


def choice(symbol: str, help: str, choices: tuple[str, ...], default: str | None) -> Parameter:
    """Declare a parameter that is one of some words."""
    check = partial(checks.one_of, choices=choices)
    return Parameter(check, rf"\mathrm{{{symbol}}}", help, default, 0, "text", always_listed=False)


@dataclass(frozen=True, eq=False, kw_only=True)
class Couplings(Particle):
    """The parameters of a particle, and the terms of its equation that follow from them.

    `omega`, `branch`, `field`, `kz` and `wall` are plain fields here. Only a bound particle can be
    given them, and `oscillator.py` declares them as its parameters.
    """

    has_cone: ClassVar[bool] = True
    need_fields: ClassVar[tuple[str, ...]] = ("charge", "yukawa")

    mass: float = Parameter(checks.scale_or_zero, "M", "the mass M", 1.0, 1).field()
    omega: float = 0.0
    j: float = Parameter(
        checks.half_integer,
        "j",
        "the total angular momentum, such as -3/2; for a boson a whole number, by default 0",
        0.5,
        domain="discrete",
    ).field()
    s: int = Parameter(checks.sign, "s", "the spin label, 1 or -1", 1, domain="discrete").field()
    branch: str = "positive"
    charge: float = coupling("q", "the charge, in units of the Higgs charge").field()
    yukawa: float = coupling("y", "the mass that the Higgs field adds outside the core", 1).field()
    flux: float = coupling(r"\Phi", "a thin flux line on the axis, in quanta").field()
    field: float = 0.0
    kz: float | None = None
    scalar: Potential | None = radial_potential("S", "a potential that adds to the mass").field()
    vector: Potential | None = radial_potential("V", "a potential energy").field()
    tensor: Potential | None = radial_potential(
        "T", "a potential that adds to the oscillator's M omega r"
    ).field()
    mass_squared: Potential | None = radial_potential(
        "W", "a potential that adds to a boson's squared mass", 2
    ).field()
    xi: float = coupling(r"\xi", "a boson's coupling to the curvature; 1/6 is conformal").field()
    wall: float | None = None
    inner_wall: float | None = wall_radius(
        r"R_\mathrm{in}", "the radius of a hard inner wall"
    ).field()
    wall_kind: str = choice(
        r"wall\ kind", "bag, an infinite mass, or dirichlet, U = 0", WALL_KINDS, "bag"
    ).field()
    axis: str | None = choice(
        "axis", "regular or irregular: what U is on the axis, if it has a choice", AXIS_KINDS, None
    ).field()

    @property
    def sign(self) -> int:
        return BRANCHES[self.branch]

    @property
    def confinement(self) -> float:
        """Mω, the inverse square of the oscillator length."""
        return self.mass * self.omega

    @property
    def tube(self) -> float:
        """The flux of the vortex, in the particle's own quanta."""
        return self.charge * self.background.winding

    @property
    def total_flux(self) -> float:
        """All the flux that lies inside a circle around the core, apart from a uniform field's."""
        return self.flux + self.tube

    def without_potentials(self) -> Self:
        return self.changed(dict.fromkeys(POTENTIALS))

    # The terms of the equation.

    def terms(self, r: Array) -> Terms:
        """Return G, w/L, kz/N, m, the vector potential and N, each in the shape of r."""
        N, L = self.background.metric(r)
        m, vector = np.full_like(r, self.mass), np.zeros_like(r)
        if self.yukawa:
            m += self.yukawa * self.background.fields()[0](r)
        if self.scalar is not None:
            m += self.scalar(r)
        if self.vector is not None:
            vector += self.vector(r)
        return Terms(self.trap(r), self.orbital(r) / L, (self.kz or 0) / N, m, vector, N)

    def trap(self, r: Array) -> Array:
        """Return G."""
        G = self.confinement * r
        return G if self.tensor is None else G + self.tensor(r)

    def orbital(self, r: Array) -> Array | float:
        """Return w, which is j less all the flux within r."""
        w: Array | float = self.j - self.flux
        if self.charge:
            w -= self.tube * (1 - self.background.fields()[1](r))
        if self.field:
            w -= self.field * self.background.area(r)
        return w

    def term_derivatives(self, r: Array) -> Terms:
        """Return the derivative in r of each of the `terms`."""
        (N, L), (dN, dL) = self.background.metric(r), self.background.metric_slopes(r)
        dG, dw, dm, dvector = np.full_like(r, self.confinement), -self.field * L, 0 * r, 0 * r
        if self.charge:
            dw += self.tube * self.background.fields()[1].derivative(r)
        if self.yukawa:
            dm += self.yukawa * self.background.fields()[0].derivative(r)
        for derivative, given in ((dG, self.tensor), (dm, self.scalar), (dvector, self.vector)):
            if given is not None:
                derivative += given.derivative(r)
        angular = (dw - self.orbital(r) * dL / L) / L
        return Terms(dG, angular, -(self.kz or 0) * dN / N**2, dm, dvector, dN)

    def term_errors(self, r: Array) -> Terms:
        """Bound the error that each term has from the background and from fitted potentials."""
        string = self.background
        (N, L), (lapse, circumference) = string.metric(r), string.uncertainty(r)
        higgs, gauge = string.field_errors
        # The error of w/L, times L: first through L itself, and then through P.
        dw = np.abs(self.j - self.flux - self.tube * (1 - string.fields()[1](r))) * circumference
        dw += abs(self.tube) * gauge * self.core_shape(r)
        if self.field:
            # On the cone the error of b drops out of ∫L dr / L.
            reach = np.minimum(string.area(r), string.cone_radius * L)
            variation = DATA_VARIATION if string.user_data else SOLVED_VARIATION
            dw += variation * abs(self.field) * reach * circumference
        dG, dm, dvector = 0 * r, np.full_like(r, abs(self.yukawa) * higgs), 0 * r
        for error, given in ((dG, self.tensor), (dm, self.scalar), (dvector, self.vector)):
            if given is not None:
                error += given.uncertainty(r)
        return Terms(dG, dw / L, abs(self.kz or 0) * lapse / N, dm, dvector, lapse * N)

    # The terms on the axis, and far away.

    @property
    def axis_angular(self) -> float:
        """The factor of 1/r in w/L on the axis."""
        w = self.j - self.flux
        # On the cone the vortex's flux is a thin line, and P is 0 on the axis instead of 1.
        if self.charge and self.background.fields()[1](np.zeros(1))[0] < 0.5:
            w -= self.tube
        return float(w / self.background.axis_slope)

    @property
    def coulomb_terms(self) -> tuple[float, float, float]:
        """The factors of 1/r in the scalar potential, in vector/N and in the tensor potential."""
        scalar, vector, tensor = (
            x.pole if x else 0.0 for x in (self.scalar, self.vector, self.tensor)
        )
        if vector:
            vector /= float(self.background.N(0))
        return scalar, vector, tensor

    @property
    def coulomb_doubts(self) -> tuple[float, float, float]:
        """Bounds on the errors of `coulomb_terms`, from the user's potentials and metric."""
        scalar, vector, tensor = (
            x.pole_error if x else 0.0 for x in (self.scalar, self.vector, self.tensor)
        )
        return scalar, vector + abs(self.coulomb_terms[1]) * self.axis_metric_doubts[0], tensor

    @cached_property
    def axis_metric_doubts(self) -> tuple[float, float]:
        """Bounds on the relative errors of N(0) and L'(0), which only a user's metric has."""
        if not self.background.user_data:
            return 0.0, 0.0
        lapse, slope = self.background.uncertainty(np.array([1e-6 * self.core_radius]))
        return float(lapse[0]), float(slope[0])

    @cached_property
    def far_terms(self) -> FarTerms:
        """The powers of r that each term tends to far away, which decide what is bound."""
        a, b, c = self.background.a, self.background.b, self.background.c
        scalar, vector, tensor = (
            x.series if x else {} for x in (self.scalar, self.vector, self.tensor)
        )
        return FarTerms(
            G=far.add((1, {1: self.confinement}), (1, tensor)),
            # ∫L dr / L → r/2 + c/2b.
            angular=far.add((-self.field, {1: 0.5, 0: c / (2 * b)})),
            axial=far.add((self.kz or 0, {0: 1 / a})),
            m=far.add((1, {0: self.mass}), (1, {0: self.yukawa}), (1, scalar)),
            vector=far.add((1, vector)),
        )

    # Where the terms have their features.

    @cached_property
    def potentials(self) -> list[Potential]:
        return [getattr(self, name) for name in POTENTIALS if getattr(self, name) is not None]

    @property
    def sampled(self) -> bool:
        return any(x.sampled for x in self.potentials)

    @property
    def _between_walls(self) -> tuple[float, float]:
        return (self.inner_wall or 0) * (1 + ON_WALL), (self.wall or np.inf) * (1 - ON_WALL)

    @property
    def cutoffs(self) -> list[Cutoff]:
        every = super().cutoffs + [cutoff for x in self.potentials for cutoff in x.cutoffs]
        inner, outer = self._between_walls
        return [x for x in every if (x.radius < outer if x.outer else x.radius > inner)]

    @cached_property
    def breakpoints(self) -> Array:
        breakpoints = self.background.breakpoints
        for x in self.potentials:
            breakpoints = np.union1d(breakpoints, x.breakpoints)
        inner, outer = self._between_walls
        return breakpoints[(breakpoints > inner) & (breakpoints < outer)]

    @cached_property
    def core_radius(self) -> float:
        # What a potential does behind an inner wall, a pole included, sets no length.
        felt = (max(x.core_radius, self.inner_wall or 0) for x in self.potentials)
        return min([self.background.core_radius, *felt])

    @property
    def given_lengths(self) -> list[float]:
        """The lengths that the background and each parameter set by their dimensions."""
        terms = [(getattr(self, name), x.unit) for name, x in self.parameters.items()]
        terms += [
            (x, power + given.order)
            for given in self.potentials
            for power, x in given.series.items()
        ]
        terms += [(self.background.core_radius, -1)]
        sizes = [(abs(x), unit) for x, unit in terms if isinstance(x, float) and unit]
        return [size ** (-1 / unit) for size, unit in sizes if 0 < size < np.inf]

    def lengths(self, traps: list[far.Series]) -> tuple[float, float]:
        """Return the shortest and the longest length, given the series that confine far away."""
        orbital = (abs(self.j - self.flux) + abs(self.tube)) / min(self.background.b, 1)
        cores = [self.core_radius] if np.isfinite(self.core_radius) else []
        if self.is_bare:
            found = [self.confinement**-0.5, ((orbital + 1) / self.confinement) ** 0.5]
            if cores and self.mass > self.omega:
                found.append(1 / self.mass)
        else:
            masses = {0: max(self.mass, abs(self.yukawa), abs(self.kz or 0))}
            m, vector = self.far_terms.m, self.far_terms.vector
            found = far.lengths(*traps, m, vector, masses, {-1: orbital + 1})
        found += [*cores, *self.breakpoints[:1], *self.breakpoints[-1:]]
        if self.inner_wall:
            found.append(self.inner_wall)
        if self.wall:
            half_width = (self.wall - (self.inner_wall or 0)) / 2
            found = [min(x, self.wall) for x in (*found, half_width)]
        return min(found), max(found)
