"""`Couplings`: all that a bound or free particle may couple to, and the terms of its equation.

    G = Mω r + tensor                                     the trap
    w = j - flux - charge ν (1 - P) - field ∫₀ʳ L dr      the kinetic angular momentum
          + rotation E - dislocation kz
    m = M + yukawa X + scalar                             the mass

M is the mass and ω the oscillator's frequency. The metric has the lapse N and the circumference
2πL, which far away tend to N = a and L = b r + c. X and P are the string's Higgs and gauge
profiles, and ν is its winding. A *Coulomb term* is a pole 1/r of a potential on the axis.

With the potential energy `vector` and the momentum kz along the string, these are the terms from
which `fermion.py` and `boson/` each build their equation. A boson adds to m² the potential
`mass_squared`, and `xi` times the curvature. Each coupling is an object of `coupling_classes.py`,
and here they are summed.
"""

from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.analytic import Cone
from vortex_spectra.functions.domain import Cutoff
from vortex_spectra.inputs import checks
from vortex_spectra.inputs.parameters import Parameter, declared
from vortex_spectra.particles import far
from vortex_spectra.particles.base import WAVE_REACH, Particle
from vortex_spectra.particles.coupling_classes import (
    Added,
    Charge,
    Coupling,
    Flux,
    RadialPotential,
    Yukawa,
)
from vortex_spectra.particles.on_background import OnBackground
from vortex_spectra.particles.potentials import Potential
from vortex_spectra.particles.stationary import (
    Dislocation,
    Profile,
    Rotation,
    on_axis,
    timelike_radius,
)
from vortex_spectra.solvers.system import Lengths

BRANCHES = {"positive": 1, "negative": -1}
WALL_KINDS = ("bag", "dirichlet")
AXIS_KINDS = ("regular", "irregular")
#: A kink or an end of a function this near to a wall, relatively, lies on it.
ON_WALL = 1e-11


class Terms(NamedTuple):
    """The terms at some radii, or their derivatives, or bounds on their errors."""

    G: Array
    #: w/L and kz/N: the momenta around and along the string.
    angular: Array
    axial: Array
    m: Array
    vector: Array
    N: Array
    #: What a boson adds to its squared mass.
    W: Array | float = 0.0


class FarTerms(NamedTuple):
    """The series in r that the terms tend to. Powers that die out may be left out."""

    G: far.Series
    angular: far.Series
    axial: far.Series
    m: far.Series
    vector: far.Series


def wall_radius(symbol: str, help: str) -> Parameter:
    """Declare the radius of a wall, which may be left out."""
    return Parameter(checks.scale, symbol, help, default=None, unit=-1, always_listed=False)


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

    mass: float = Parameter(checks.scale_or_zero, "M", "the mass M", default=1.0, unit=1).field()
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
    charge: float = Charge.number("q", "the charge, in units of the Higgs charge").field()
    yukawa: float = Yukawa.number(
        "y", "the mass that the Higgs field adds outside the core", 1
    ).field()
    flux: float = Flux.number(r"\Phi", "a thin flux line on the axis, in quanta").field()
    field: float = 0.0
    kz: float | None = None
    scalar: Potential | None = RadialPotential.adding_to(
        "m", "S", "a potential that adds to the mass"
    ).field()
    vector: Potential | None = RadialPotential.adding_to(
        "vector", "V", "a potential energy"
    ).field()
    tensor: Potential | None = RadialPotential.adding_to(
        "G", "T", "a potential that adds to the oscillator's M omega r"
    ).field()
    mass_squared: Potential | None = RadialPotential.adding_to(
        "W",
        "W",
        "a potential that adds to a boson's squared mass",
        2,
        only_for_bosons="Dirac's equation holds the mass, to which scalar adds, and not its square",
    ).field()
    # The curvature holds second derivatives, so `boson/equation.py` takes it by parts.
    xi: float = Coupling.number(
        r"\xi",
        "a boson's coupling to the curvature; 1/6 is conformal",
        only_for_bosons="Only a boson has a coupling to the curvature (particle = 'boson')",
    ).field()
    rotation: float | Profile = Rotation.length(
        r"S_\mathrm{rot}", "the string's spin: dt becomes dt + S dphi; a number or a formula"
    ).field()
    dislocation: float | Profile = Dislocation.length(
        r"\chi", "the string's dislocation: dz becomes dz + chi dphi; a number or a formula"
    ).field()
    #: The energy that stands for E where `rotation` multiplies it.
    trial_energy: float | None = None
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
        """1 on the positive branch, and -1 on the negative one, where the solvers find -E."""
        return BRANCHES[self.branch]

    @property
    def confinement(self) -> float:
        """Mω, the inverse square of the oscillator length."""
        return self.mass * self.omega

    @property
    def tube(self) -> float:
        """The vortex's whole flux, charge × ν, in the particle's quanta."""
        return self.charge * self.background.winding

    @cached_property
    def total_flux(self) -> float:
        """All the flux that lies inside a circle around the core, apart from a uniform field's."""
        return -float(sum(x.far(value, self).get("w", 0.0) for x, value in self._couplings))

    @property
    def field_couplings(self) -> list[str]:
        return [name for name, coupling in COUPLINGS.items() if coupling.needs_fields]

    @property
    def needs_trial_energy(self) -> bool:
        """Whether w holds the energy, because the string spins and no trial energy is set."""
        return bool(self.rotation) and self.trial_energy is None

    def at_energy(self, energy: float) -> Self:
        """Return the static particle that has this physical energy in place of the E in w."""
        return self.changed({"trial_energy": energy}) if self.needs_trial_energy else self

    @property
    def axis_depends_on_energy(self) -> bool:
        """Whether the condition on the axis is known only `at_energy`: on a thin spinning line."""
        return self.needs_trial_energy and bool(on_axis(self.rotation))

    def timelike_radius(self, reach: float = WAVE_REACH) -> float:
        return timelike_radius(self, reach)

    @property
    def has_counterpart(self) -> bool:
        """Whether there is an ideal cone, which needs each profile to have a limit far away."""
        return super().has_counterpart and not any(np.isnan(x.far) for x in self.profiles)

    def on_cone(self, cone: Cone | None = None) -> Self:
        """Return a copy that lives on `cone`, or by default on its background's ideal cone.

        There each profile is a thin line, and a formula that names N, L, X or P takes the cone's.
        """
        ideal, changed = super().on_cone(cone), {}
        for name in COUPLINGS if self.sampled else ():
            x = getattr(self, name)
            if isinstance(x, Profile):
                changed[name] = x.far
            elif ideal is not self and isinstance(getattr(x, "formula", None), OnBackground):
                changed[name] = x.remade(formula=replace(x.formula, background=ideal.background))
        return ideal.changed(changed) if changed else ideal

    def without_potentials(self) -> Self:
        """Return a copy without `scalar`, `vector`, `tensor` and `mass_squared`."""
        return self.changed(dict.fromkeys(POTENTIALS))

    @cached_property
    def _couplings(self) -> list[tuple[Coupling, Any]]:
        """Each coupling that the particle has, with its value."""
        couplings = [(x, name) for name, x in self.parameters.items() if isinstance(x, Coupling)]
        return [(x, getattr(self, name)) for x, name in couplings if getattr(self, name)]

    @property
    def has_closed_form(self) -> bool:
        """Whether the levels on the ideal cone keep their closed form with these couplings."""
        if self.wall or self.inner_wall or self.needs_trial_energy:
            return False
        return all(coupling.has_closed_form for coupling, _ in self._couplings)

    def _sums(self, method: str, start: Added, *r: Array) -> Added:
        """Add to the sums in `start` what the `method` of each `Coupling` returns, and return them.

        `r` holds the radii, if that method takes any.
        """
        for coupling, value in self._couplings:
            for name, added in getattr(coupling, method)(value, self, *r).items():
                start[name] = start.get(name, 0.0) + added
        return start

    # The terms of the equation.

    def _values(self, r: Array) -> Added:
        """Return the sums G, w, m and `vector` at the radii r, and W for `mass_squared`."""
        bare = {"G": self.confinement * r, "w": self.j, "m": np.full_like(r, self.mass)}
        return self._sums("value", bare | {"vector": np.zeros_like(r)}, r)

    def terms(self, r: Array) -> Terms:
        """Return G, w/L, kz/N, m, the vector potential, N and W, each in the shape of r."""
        (N, L), x = self.background.metric(r), self._values(r)
        return Terms(
            x["G"], x["w"] / L, (self.kz or 0) / N, x["m"], x["vector"], N, x.get("W", 0.0)
        )

    def trap(self, r: Array) -> Array:
        """Return the trap G alone, which is cheaper than all the `terms`."""
        G = self.confinement * r
        return G if self.tensor is None else G + self.tensor(r)

    def term_derivatives(self, r: Array) -> Terms:
        """Return the derivative in r of each of the `terms` that a fermion has."""
        (N, L), (dN, dL, _, _) = self.background.metric(r), self.background.two_derivatives(r)
        bare = {"G": np.full_like(r, self.confinement), "w": 0.0, "m": 0 * r, "vector": 0 * r}
        x = self._sums("slope", bare, r)
        angular = (x["w"] - self._values(r)["w"] * dL / L) / L
        return Terms(x["G"], angular, -(self.kz or 0) * dN / N**2, x["m"], x["vector"], dN)

    def term_errors(self, r: Array) -> Terms:
        """Bound the error that each term has from the background and from fitted potentials."""
        string = self.background
        (N, L), (lapse, circumference) = string.metric(r), string.uncertainty(r)
        x = self._sums("error", dict.fromkeys(("G", "w", "m", "vector", "W"), 0 * r), r)
        # L's own error in w/L. A uniform field has counted its part.
        w = self._values(r)["w"] + (self.field * string.area(r) if self.field else 0)
        angular, axial = (x["w"] + np.abs(w) * circumference) / L, abs(self.kz or 0) * lapse / N
        return Terms(x["G"], angular, axial, x["m"], x["vector"], lapse * N, x["W"])

    # The terms on the axis, and far away.

    @cached_property
    def _on_axis(self) -> Added:
        """w on the axis, and the factors of 1/r in the other sums."""
        return self._sums("on_axis", {"w": self.j, "m": 0.0, "vector": 0.0, "G": 0.0})

    @property
    def axis_angular(self) -> float:
        """The factor of 1/r in w/L on the axis."""
        return float(self._on_axis["w"] / self.background.axis_slope)

    @property
    def coulomb_terms(self) -> tuple[float, float, float]:
        """The factors of 1/r in the scalar potential, in vector/N and in the tensor potential."""
        scalar, vector, tensor = (self._on_axis[name] for name in ("m", "vector", "G"))
        return scalar, vector and vector / float(self.background.N(0)), tensor

    @property
    def coulomb_errors(self) -> tuple[float, float, float]:
        """Bounds on the errors of `coulomb_terms`, from the user's potentials and metric."""
        scalar, vector, tensor = (
            x.pole_error if x else 0.0 for x in (self.scalar, self.vector, self.tensor)
        )
        return scalar, vector + abs(self.coulomb_terms[1]) * self.axis_metric_errors[0], tensor

    @cached_property
    def axis_metric_errors(self) -> tuple[float, float]:
        """Bounds on the relative errors of N(0) and L'(0), which only a user's metric has."""
        if not self.background.user_data:
            return 0.0, 0.0
        # A millionth of the core's radius stands for the axis, on which the bounds are not defined.
        lapse, slope = self.background.uncertainty(np.array([1e-6 * self.core_radius]))
        return float(lapse[0]), float(slope[0])

    @cached_property
    def far_terms(self) -> FarTerms:
        """The powers of r that each term tends to far away, which decide what is bound."""
        bare = {"G": {1: self.confinement}, "m": {0: self.mass}}
        parts = [bare | {"axial": {0: (self.kz or 0) / self.background.a}}]
        parts += [x.far(value, self) for x, value in self._couplings]
        sums = (far.add(*((1, x[name]) for x in parts if name in x)) for name in FarTerms._fields)
        return FarTerms(*sums)

    # Where the terms have their features.

    @cached_property
    def potentials(self) -> list[Potential]:
        """All of the particle's functions of r, the `profiles` included."""
        return [x for _, x in self._couplings if isinstance(x, Potential)]

    @property
    def profiles(self) -> list[Profile]:
        """Its `rotation` and `dislocation`, where they are functions and not numbers."""
        return [x for x in self.potentials if isinstance(x, Profile)]

    @property
    def sampled(self) -> bool:
        """Whether any potential is a formula or a function, and so is fitted to samples."""
        return any(x.sampled for x in self.potentials)

    @property
    def _between_walls(self) -> tuple[float, float]:
        """The least and the largest radius that lie clear of the walls."""
        return (self.inner_wall or 0) * (1 + ON_WALL), (self.wall or np.inf) * (1 - ON_WALL)

    @property
    def cutoffs(self) -> list[Cutoff]:
        """The radii between the walls past which a user's function is not known."""
        every = super().cutoffs + [cutoff for x in self.potentials for cutoff in x.cutoffs]
        inner, outer = self._between_walls
        return [x for x in every if (x.radius < outer if x.outer else x.radius > inner)]

    @cached_property
    def breakpoints(self) -> Array:
        """The radii between the walls at which the metric or a potential has a kink or a jump."""
        breakpoints = self.background.breakpoints
        for x in self.potentials:
            breakpoints = np.union1d(breakpoints, x.breakpoints)
        return self.between_walls(breakpoints)

    def between_walls(self, radii: Array) -> Array:
        """Return those of the radii that the particle can reach."""
        inner, outer = self._between_walls
        return radii[(radii > inner) & (radii < outer)]

    @cached_property
    def core_radius(self) -> float:
        """The shortest length over which the metric or a potential varies near the axis."""
        # What a potential does behind an inner wall, a pole included, sets no length.
        of_potentials = (max(x.core_radius, self.inner_wall or 0) for x in self.potentials)
        return min([self.background.core_radius, *of_potentials])

    @property
    def parameter_lengths(self) -> list[float]:
        """The lengths that the background and each parameter set by their dimensions."""
        terms = [(getattr(self, name), x.unit) for name, x in self.parameters.items()]
        terms += [
            (x, power + function.order)
            for function in self.potentials
            for power, x in function.series.items()
        ]
        terms += [(self.background.core_radius, -1)]
        # A value with the dimension of energy^unit sets the length value^(-1/unit).
        sizes = [(abs(x), unit) for x, unit in terms if isinstance(x, float) and unit]
        return [size ** (-1 / unit) for size, unit in sizes if 0 < size < np.inf]

    def lengths(self, traps: list[far.Series]) -> Lengths:
        """Return the shortest and the longest length, given the series that confine far away."""
        orbital = (abs(self.j - self.flux) + abs(self.tube)) / min(self.background.b, 1)
        cores = [self.core_radius] if np.isfinite(self.core_radius) else []
        if self.is_bare:
            # The oscillator's length, and the radius at which the trap meets the barrier.
            lengths = [self.confinement**-0.5, ((orbital + 1) / self.confinement) ** 0.5]
            if cores and self.mass > self.omega:
                lengths.append(1 / self.mass)
        else:
            masses = {0: max(self.mass, abs(self.yukawa), abs(self.kz or 0))}
            m, vector = self.far_terms.m, self.far_terms.vector
            lengths = far.lengths(*traps, m, vector, masses, {-1: orbital + 1})
        lengths += [*cores, *self.breakpoints[:1], *self.breakpoints[-1:]]
        if self.inner_wall:
            lengths.append(self.inner_wall)
        if self.wall:
            half_width = (self.wall - (self.inner_wall or 0)) / 2
            lengths = [min(x, self.wall) for x in (*lengths, half_width)]
        return Lengths(min(lengths), max(lengths))


COUPLINGS = {name: x for name, x in declared(Couplings).items() if isinstance(x, Coupling)}
POTENTIALS = tuple(name for name, x in COUPLINGS.items() if x.domain == "potential")
