"""The Dirac oscillator, with all that it may couple to.

    B = Mω r + tensor - s [j - flux - charge ν (1 - P) - field ∫₀ʳ L dr] / L
    m = M + yukawa X + scalar

With no couplings this is the paper's B of Sec. III C. Momentum along the string mixes the two
spins, and B becomes the matrix [[B₊, kz/N], [kz/N, B₋]].
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any, ClassVar

import numpy as np

from vortex_spectra import checks
from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.base import Background
from vortex_spectra.errors import InputError
from vortex_spectra.fermions import far
from vortex_spectra.fermions.base import Command, Fermion, with_parameters
from vortex_spectra.fermions.potentials import Potential, is_function, potential
from vortex_spectra.functions.cutoff import Cutoff
from vortex_spectra.functions.units import as_unit
from vortex_spectra.parameters import Parameter
from vortex_spectra.solvers.coefficients import Coefficients
from vortex_spectra.solvers.ends import Axis, Wall

BRANCHES = {"positive": 1, "negative": -1}
POTENTIALS = ("scalar", "vector", "tensor")
#: The angle of (U, V) at an inner wall. At an outer one it has the other sign.
WALL_ANGLES = {"bag": np.pi / 4, "dirichlet": np.pi / 2}
#: A shortcut applies only if no other parameter is given than those that it lists. These are the
#: parameters of the paper's oscillator, and those with which the cone has a closed form.
BARE = {"mass", "omega", "j", "s", "branch"}
CLOSED_FORM = BARE | {"charge", "yukawa", "flux", "field"}
#: A κ within this of ±½ is ±½, whatever the rounding of j - flux and of L'(0).
KAPPA_ROUNDING = 1e-12
#: A kink or an end of a function this near to a wall, relatively, lies on it.
ON_WALL = 1e-11


def _coupling(symbol: str, help: str, unit: int = 0, default: float | None = 0.0) -> Any:
    check = checks.coefficient if unit > 1 else checks.coupling
    return Parameter(check, symbol, help, default, unit, always_listed=False).field()


def _potential(symbol: str, help: str) -> Any:
    return Parameter(potential, symbol, help, None, 1, "potential", always_listed=False).field()


def _wall(symbol: str, help: str) -> Any:
    return Parameter(checks.scale, symbol, help, None, -1, always_listed=False).field()


@with_parameters
@dataclass(frozen=True, eq=False, kw_only=True)
class Oscillator(Fermion):
    section: ClassVar[str] = "oscillator"
    command: ClassVar[Command] = Command(
        "levels",
        "print the levels of one string beside those of its ideal cone",
        "--beta 1 --epsilon 0.3 --omega 0.5 --j 1/2",
    )
    has_cone: ClassVar[bool] = True
    need_fields: ClassVar[tuple[str, ...]] = ("charge", "yukawa")
    rivals: ClassVar[tuple[str, ...]] = ("s", "kz")
    channel_names: ClassVar[tuple[str, str]] = ("plus", "minus")

    mass: float = Parameter(checks.scale_or_zero, "M", "the mass M", 1.0, 1).field()
    omega: float = Parameter(checks.scale_or_zero, r"\omega", "the frequency", unit=1).field()
    j: float = Parameter(
        checks.half_odd, "j", "the total angular momentum, such as -3/2", 0.5, domain="discrete"
    ).field()
    s: int = Parameter(checks.sign, "s", "the spin label, 1 or -1", 1, domain="discrete").field()
    branch: str = Parameter(
        partial(checks.one_of, choices=BRANCHES),
        r"\mathrm{branch}",
        "positive or negative",
        "positive",
        domain="text",
    ).field()
    charge: float = _coupling("q", "the charge, in units of the Higgs charge")
    yukawa: float = _coupling("y", "the mass that the Higgs field adds outside the core", 1)
    flux: float = _coupling(r"\Phi", "a thin flux line on the axis, in quanta")
    field: float = _coupling(r"\mathcal{B}", "the charge times a uniform magnetic field", 2)
    kz: float | None = _coupling("k_z", "the momentum along the string; mixes the spins", 1, None)
    scalar: Potential | None = _potential("S", "a potential that adds to the mass")
    vector: Potential | None = _potential("V", "a potential energy")
    tensor: Potential | None = _potential(
        "T", "a potential that adds to the oscillator's M omega r"
    )
    wall: float | None = _wall("R", "the radius of a hard wall")
    inner_wall: float | None = _wall(r"R_\mathrm{in}", "the radius of a hard inner wall")
    wall_kind: str = Parameter(
        partial(checks.one_of, choices=WALL_ANGLES),
        r"\mathrm{wall}",
        "bag, an infinite mass, or dirichlet, U = 0",
        "bag",
        domain="text",
        always_listed=False,
    ).field()

    @classmethod
    def cleaned(cls, background: Background, values: Mapping[str, Any]) -> dict[str, Any]:
        """A function is fitted last, in the unit of length that the other parameters suggest."""
        functions = {x: values[x] for x in POTENTIALS if is_function(values.get(x))}
        rest = {name: x for name, x in values.items() if name not in functions}
        clean = super().cleaned(background, rest)
        if not functions:
            return clean
        lengths = np.array(cls(background, **clean).given_lengths)
        unit = as_unit(lengths) if len(lengths) else None
        return clean | {name: potential(name, x, unit) for name, x in functions.items()}

    @property
    def given_lengths(self) -> list[float]:
        """The lengths that the background and each parameter set by their dimensions."""
        terms = [(getattr(self, name), x.unit) for name, x in self.parameters.items()]
        terms += [(x, power + 1) for given in self.potentials for power, x in given.series.items()]
        terms += [(self.background.core_radius, -1)]
        sizes = [(abs(x), unit) for x, unit in terms if isinstance(x, float) and unit]
        return [size ** (-1 / unit) for size, unit in sizes if 0 < size < np.inf]

    def own_coefficients(self, r: Array) -> Coefficients:
        N, L = self.background.metric(r)
        m = np.full_like(r, self.mass)
        if self.yukawa:
            m += self.yukawa * self.background.fields()[0](r)
        return self._assemble(
            r, self.confinement * r, self._orbital(r) / L, 1 / N, m, N, "__call__"
        )

    def own_slopes(self, r: Array) -> Coefficients:
        (N, L), (dN, dL) = self.background.metric(r), self.background.metric_slopes(r)
        rate, dm = -self.field * L, np.zeros_like(r)
        if self.charge:
            rate += self._tube * self.background.fields()[1].derivative(r)
        if self.yukawa:
            dm += self.yukawa * self.background.fields()[0].derivative(r)
        angular = (rate - self._orbital(r) * dL / L) / L
        return self._assemble(r, self.confinement, angular, -dN / N**2, dm, dN, "slope")

    def uncertainty(self, r: Array) -> Coefficients:
        (N, L), (lapse, circumference) = self.background.metric(r), self.background.uncertainty(r)
        higgs, gauge = self.background.field_errors
        flux = self._tube * (1 - self.background.fields()[1](r))
        orbital = np.abs(self.j - self.flux - flux) * circumference
        orbital += abs(self._tube) * gauge * self.core_shape(r)
        if self.field:
            # On the cone the error of b drops out of ∫L dr / L.
            reach = np.minimum(self.background.area(r), self.background.cone_radius * L)
            # Only the variation of δL/L counts. In data it may span the whole bound twice, but a
            # solved metric errs smoothly: against finer solutions the factor stays below 0.15.
            variation = 2 if self.background.user_data else 0.5
            orbital += variation * abs(self.field) * reach * circumference
        dm = np.full_like(r, abs(self.yukawa) * higgs)
        B, m, vector, N = self._assemble(
            r, orbital / L, 0 * r, lapse / N, dm, lapse * N, "uncertainty"
        )
        return Coefficients(np.abs(B), m, vector, N)

    def _orbital(self, r: Array) -> Array | float:
        """Return the kinetic angular momentum: j less all the flux within r."""
        orbital: Array | float = self.j - self.flux
        if self.charge:
            orbital -= self._tube * (1 - self.background.fields()[1](r))
        if self.field:
            orbital -= self.field * self.background.area(r)
        return orbital

    def _assemble(
        self, r: Array, radial: Any, angular: Array, mixing: Array, m: Array, N: Array, part: str
    ) -> Coefficients:
        """Add the named part of each potential, and set B = radial - s angular for each spin."""
        if self.tensor is not None:
            radial = radial + getattr(self.tensor, part)(r)
        if self.scalar is not None:
            m += getattr(self.scalar, part)(r)
        vector = np.zeros_like(r) if self.vector is None else getattr(self.vector, part)(r)
        if self.kz is None:
            B = (radial - angular if self.s > 0 else radial + angular)[None, None]
        else:
            B = np.array(
                [[radial - angular, self.kz * mixing], [self.kz * mixing, radial + angular]]
            )
        return Coefficients(B, m, vector, N)

    @property
    def sign(self) -> int:
        return BRANCHES[self.branch]

    @property
    def spins(self) -> tuple[int, ...]:
        return (self.s,) if self.kz is None else (1, -1)

    @property
    def confinement(self) -> float:
        """Mω, the inverse square of the oscillator length."""
        return self.mass * self.omega

    @property
    def _tube(self) -> float:
        """The flux of the vortex, in the fermion's own quanta."""
        return self.charge * self.background.winding

    @cached_property
    def potentials(self) -> list[Potential]:
        return [x for x in (self.scalar, self.vector, self.tensor) if x is not None]

    @cached_property
    def is_bare(self) -> bool:
        return bool(self.confinement) and self.given <= BARE

    @property
    def has_closed_form(self) -> bool:
        return self.given <= CLOSED_FORM

    @property
    def sampled(self) -> bool:
        return any(x.sampled for x in self.potentials)

    @property
    def cutoffs(self) -> list[Cutoff]:
        every = super().cutoffs + [cutoff for x in self.potentials for cutoff in x.cutoffs]
        inner, outer = self.inner.radius * (1 + ON_WALL), self.outer.radius * (1 - ON_WALL)
        return [x for x in every if (x.radius < outer if x.outer else x.radius > inner)]

    def quick_error(self) -> float | None:
        """Take the largest errors of N and L, and the virial bound ∫2|UV| |j|/L dr ≲ (1 + √k) E."""
        if self.background.exact or self.user_data or not self.is_bare:
            return super().quick_error()
        lapse, circumference = np.max(self.background.uncertainty(np.array(self.lengths)), axis=1)
        k = abs(self.j) / min(self.background.axis_slope, self.background.b)
        return float(lapse + (1 + np.sqrt(k)) * circumference)

    def __str__(self) -> str:
        listed = super().__str__()
        return listed if self.kz is None else listed.replace(" s = 1,", "")

    def own_axis(self) -> Axis:
        """Where |κ| < ½ allows both solutions, a shrinking core selects by the sign of sj."""
        scalar, vector, tensor = (
            x.coulomb if x else 0.0 for x in (self.scalar, self.vector, self.tensor)
        )
        # On the cone the vortex's flux is a thin line, and P is 0 on the axis instead of 1.
        is_thin = self.charge and self.background.fields()[1](np.zeros(1))[0] < 0.5
        orbital = self.j - self.flux - is_thin * self._tube
        kappas = tuple(float(s * orbital / self.background.axis_slope - tensor) for s in self.spins)
        leads = tuple(
            (kappa if abs(kappa) > 0.5 - KAPPA_ROUNDING else s * self.j) > 0
            for kappa, s in zip(kappas, self.spins, strict=True)
        )
        analytic = all(x.analytic for x in self.potentials) and not (tensor and len(kappas) > 1)
        return Axis(
            kappas, leads, scalar, vector and vector / float(self.background.N(0)), analytic
        )

    def own_wall(self, side: int) -> Wall | None:
        radius = self.inner_wall if side > 0 else self.wall
        return Wall(radius, side, side * WALL_ANGLES[self.wall_kind]) if radius else None

    def own_far_field(self) -> far.FarField:
        a, b, c = self.background.a, self.background.b, self.background.c
        scalar, vector, tensor = (
            x.series if x else {} for x in (self.scalar, self.vector, self.tensor)
        )
        # ∫L dr / L → r/2 + c/2b. Without a field the two spins differ only by the mixing.
        spin: far.Series = {1: self.field / 2, 0: self.field * c / (2 * b)}
        if not self.field:
            spin = {0: (self.kz or 0) / a}
        channels = [far.add((1, {1: self.confinement}), (1, tensor), (s, spin)) for s in self.spins]
        m = far.add((1, {0: self.mass}), (1, {0: self.yukawa}), (1, scalar))
        return far.FarField(channels, m, far.add((1, vector)))

    @cached_property
    def core_radius(self) -> float:
        return min([self.background.core_radius, *(x.core_radius for x in self.potentials)])

    @cached_property
    def joints(self) -> Array:
        joints = self.background.joints
        for x in self.potentials:
            joints = np.union1d(joints, x.joints)
        inner, outer = self.inner.radius * (1 + ON_WALL), self.outer.radius * (1 - ON_WALL)
        return joints[(joints > inner) & (joints < outer)]

    @property
    def jumps(self) -> bool:
        return self.background.jumps or any(x.jumps for x in self.potentials)

    @property
    def gaussian(self) -> float:
        return self.confinement if self.is_bare and not self.axis.binds else 0.0

    @cached_property
    def lengths(self) -> tuple[float, float]:
        orbital = (abs(self.j - self.flux) + abs(self._tube)) / min(self.background.b, 1)
        cores = [self.core_radius] if np.isfinite(self.core_radius) else []
        if self.is_bare:
            found = [self.confinement**-0.5, ((orbital + 1) / self.confinement) ** 0.5]
            found += [1 / self.mass] if cores and self.mass > self.omega else []
        else:
            channels, m, vector = self.far_field
            masses = {0: max(self.mass, abs(self.yukawa), abs(self.kz or 0))}
            found = far.lengths(*channels, m, vector, masses, {-1: orbital + 1})
        found += [*cores, *self.joints[:1], *self.joints[-1:]]
        if self.inner_wall:
            found.append(self.inner_wall)
        if self.wall:
            found = [min(x, self.wall) for x in (*found, (self.wall - self.inner.radius) / 2)]
        return min(found), max(found)

    @classmethod
    def channels_with(cls, given: Collection[str]) -> int:
        return 1 + cls.spin_with(given)

    @classmethod
    def spin_with(cls, given: Collection[str]) -> bool:
        return "kz" in given

    @classmethod
    def require_compatible(cls, given: Mapping[str, Any]) -> None:
        if given.get("kz") is not None and "s" in given:
            raise InputError(
                "s cannot be given with kz, as momentum along the string mixes the two spins. "
                "Leave s out: the column spin then holds its mean."
            )

    def require_well_posed(self) -> None:
        for name in self.need_fields:
            if getattr(self, name):
                self.require_fields(name)
        if self.inner.radius >= self.outer.radius:
            raise InputError(
                f"inner_wall = {self.inner_wall:g} must lie inside wall = {self.wall:g}."
            )
        if "wall_kind" in self.given and not (self.wall or self.inner_wall):
            raise InputError(
                "wall_kind says what a wall is like, but no wall or inner_wall is given."
            )
        if not self.inner_wall:
            self._require_regular_axis()
        super().require_well_posed()

    def _require_regular_axis(self) -> None:
        for name in ("scalar", "vector", "tensor"):
            if getattr(getattr(self, name), "is_steep", False):
                raise InputError(
                    f"{name} grows faster than 1/r towards the axis, where the fermion then falls "
                    "to the centre or has no boundary condition of the usual kind. Smooth it "
                    "there, or give an inner_wall."
                )
        axis, kappa = self.axis, min(map(abs, self.axis.kappa))
        if not axis.has_coulomb_term:
            return
        if kappa**2 + axis.scalar**2 <= axis.vector**2:
            raise InputError(
                "The fermion falls to the centre: the Coulomb term of the vector potential, "
                f"{abs(axis.vector):g} N(0), is not below √(κ² + σ²) N(0), where κ = {kappa:g} is "
                f"the angular barrier on the axis and σ = {axis.scalar:g} the scalar Coulomb term."
            )
        doubt = 1e-9 + self.background.uncertainty(np.array([self.lengths[0] / 100]))[1][0]
        # A shrinking core selects r^γ only if that joins on to its choice without the Coulomb term.
        for kappa, upper_leads in zip(axis.kappa, axis.upper_leads, strict=True):
            if abs(kappa) < 0.5 - doubt and not (kappa > 0 if upper_leads else kappa < 0):
                raise InputError(
                    f"The boundary condition on the axis is not determined: with a Coulomb term, "
                    f"and κ = {self.sign * kappa:g} below 1/2 in size and not of the sign of sj, "
                    "it depends on how the flux and the charge are spread inside the line. Smooth "
                    "the potential near the axis, or use another j."
                )
