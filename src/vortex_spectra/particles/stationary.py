"""A string that spins or is dislocated: the couplings `rotation` S and `dislocation` χ.

    ds² = N² (dt + S dφ)² - dr² - L² dφ² - N² (dz + χ dφ)²

Each is a number, for a thin line, or a `Profile`, which is a function of r. As in
`coupling_classes.py`, a coupling's methods return what it adds to the sums in the equation: the
kinetic angular momentum w, the mass m, and a boson's further squared mass W.

Both act as a flux, since w gains S E - χ kz. Here E is the particle's `trial_energy`, and
`spinning.py` makes it a variable. Their slopes enter through the twists

    σ = N S'/4L,     τ = N χ'/4L

The mass of a fermion with the spin s becomes m - sσ, and τ mixes its spins: see `fermion.py`. The
curvature, which a boson feels with the coupling ξ, gains 8 (σ² - τ²). Where N|S| > L, a circle
around the string is a closed timelike curve.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.base import Background
from vortex_spectra.errors import InputError, warn
from vortex_spectra.functions.fit import ON_AXIS, axis_limit
from vortex_spectra.functions.piecewise import Piecewise
from vortex_spectra.functions.units import Rescaled
from vortex_spectra.functions.user_function import UserFunction
from vortex_spectra.inputs import checks
from vortex_spectra.particles.coupling_classes import Added, Coupling
from vortex_spectra.particles.potentials import SampledPotential, far_series, is_function, potential

#: The first power of r in a fit is rounding if it adds less than this many of the fit's errors.
NOISE = 3e3
#: A fit's error bound rises linearly from 0 on the axis, over 1/ERROR_ONSET of the first panel.
ERROR_ONSET = 20
#: A slope that steps by this fraction of the largest slope has a jump.
KINK = 1e-8
#: Closed timelike curves are sought within this factor of the core's radius, to either side,
SEARCH_SPAN = 1e6
#: on this many radii, which are under one per cent apart.
SEARCH_RADII = 4000


class _OffAxisPart(Rescaled):
    """[f(r) - f(0)]/r. `SampledPotential` fits r times its input, which is then f(r) - f(0)."""

    def __init__(self, function: UserFunction, on_axis: float) -> None:
        super().__init__(function, 1.0, 1.0, -1)
        self._on_axis = on_axis

    def __call__(self, r: Array) -> Array:
        return (self._original(r) - self._on_axis) / r

    def at(self, radius: float) -> float:
        """Return the value at one radius."""
        return (self._original.at(radius) - self._on_axis) / radius


class Profile(SampledPotential):
    """S(r) or χ(r), held as its value on the axis and a fit of the rest."""

    def __init__(self, *arguments: Any, **parameters: float) -> None:
        super().__init__(*arguments, **parameters)
        # The inherited `_product` is the fit of f(r) - f(0) in x = r/unit. Its coefficients are as
        # [power, panel]. On the axis the constant term must vanish, and a linear term that is mere
        # noise would make the twist infinite.
        starts, powers = self._product.starts, self._product.powers.copy()
        if abs(powers[1, 0]) * starts[1] < NOISE * self._fit.errors[0]:
            powers[1, 0] = 0
        powers[0, 0] = self.pole = self.pole_error = 0
        #: Whether it leaves the axis as r² does, so that its twist is finite there.
        self.starts_flat = not (powers[1, 0] or self.is_steep)
        #: Whether it departs from its value on the axis by more than rounding.
        self.varies = bool(np.abs(self._product(starts)).max() > 1e-15 * abs(self.on_axis))
        #: The profile less its value on the axis, and the radii at which its panels start.
        self._rest = Piecewise(starts, powers).continued(self._fit.end).stretched(self.unit)
        self.panels = self._rest.starts
        slopes = self._rest.derivative
        # A kink of the profile is a jump of its twist.
        inside, outside = (slopes(self.breakpoints * (1 + x)) for x in (-1e-12, 1e-12))
        steepest = np.abs(slopes(starts * self.unit)).max()
        self.jumps = bool((np.abs(inside - outside) > KINK * steepest).any())
        # The leading term as r → ∞, as {power: factor}.
        tail = far_series(self._function, self.unit * self._fit.end, self._shows_tail)
        #: The value far away, which is NaN if it keeps growing.
        self.far = np.nan if max(tail, default=0) > 0 else tail.get(0, 0.0)
        # The inherited `series` is the tail of [f(r) - f(0)]/r, which is no term of the equation.
        self.series = {}

    def _function_to_fit(self, function: UserFunction) -> UserFunction:
        """Split off the value on the axis, and return the part that is left to be fitted."""
        self._function = function
        self.on_axis = axis_limit(Rescaled(function, self.problem_unit or 1, 1))
        # The limit is read at the tiny radius ON_AXIS. So a zero shows as a positive power of that
        # radius, and a pole as a negative one.
        if abs(self.on_axis) <= ON_AXIS**0.5:
            self.on_axis = 0.0
        if not abs(self.on_axis) < 1 / ON_AXIS**0.25:
            raise InputError(f"{function.name} must be finite on the axis.")
        return _OffAxisPart(function, self.on_axis)

    def __call__(self, r: Array) -> Array:
        return self.on_axis + self._rest(r)

    def derivative(self, r: Array) -> Array:
        return self._rest.derivative(r)

    def uncertainty(self, r: Array) -> Array:
        """Bound the error of the profile. The value on the axis is exact."""
        x = r / self.unit
        growth = np.minimum(ERROR_ONSET * x / self._product.starts[1], 1)
        return self._fit.error(x) * growth + self.background_error(r)

    def twist(self, background: Background, r: Array) -> Array:
        """Return σ or τ."""
        N, L = background.metric(r)
        return N * self.derivative(r) / (4 * L)

    def twist_slope(self, background: Background, r: Array) -> Array:
        """Return the derivative of `twist` in r."""
        (N, L), (dN, dL, _, _) = background.metric(r), background.two_derivatives(r)
        bend = self._rest.derivative.derivative(r)
        return N * (bend + self.derivative(r) * (dN / N - dL / L)) / (4 * L)


def profile(name: str, value: Any, problem_unit: float | None = None) -> float | Profile:
    """Check a user's rotation or dislocation. One that does not vary is a number."""
    if not is_function(value):
        return 0.0 if value is None else checks.coupling(name, value)
    fitted = potential(name, value, problem_unit, order=1, fit_class=Profile)
    assert isinstance(fitted, Profile)
    # A formula with parameters stays one, as E has a derivative in those.
    return fitted if fitted.varies or fitted.terms else fitted.on_axis


def varies(x: float | Profile) -> bool:
    """Tell a profile that is spread over a core from a thin line."""
    return isinstance(x, Profile) and x.varies


def on_axis(x: float | Profile) -> float:
    """Return the part of a profile that is a thin line."""
    return x.on_axis if isinstance(x, Profile) else x


def far_away(x: float | Profile) -> float:
    """Return the limit of a profile at large r, which is NaN if it keeps growing."""
    return x.far if isinstance(x, Profile) else x


def values_of(x: float | Profile, r: Array) -> Array | float:
    """Return a profile at these radii."""
    return x(r) if isinstance(x, Profile) else x


@dataclass(frozen=True)
class Twisting(Coupling):
    """What `rotation` and `dislocation` have in common."""

    #: The sign with which its twist, squared, adds to the curvature.
    curvature_sign = 0

    @classmethod
    def length(cls, symbol: str, help: str) -> Coupling:
        """Declare such a coupling, which has the dimension of a length."""
        return cls(profile, symbol, help, 0.0, -1, "profile", always_listed=False)

    def momentum(self, particle: Any) -> float:
        """Return the factor of the profile in w: E for the spin, and -kz for the dislocation."""
        raise NotImplementedError

    def value(self, x: Any, particle: Any, r: Array) -> Added:
        """Return what the profile adds to w, and through the curvature to a boson's W."""
        added = {"w": self.momentum(particle) * values_of(x, r)}
        if particle.xi and varies(x):
            added["W"] = (
                8 * particle.xi * self.curvature_sign * x.twist(particle.background, r) ** 2
            )
        return added

    def slope(self, x: Any, particle: Any, r: Array) -> Added:
        return {"w": self.momentum(particle) * x.derivative(r)} if varies(x) else {}

    def error(self, x: Any, particle: Any, r: Array) -> Added:
        """Bound the errors of w and of the twist.

        The twist holds the profile's slope, whose error has no bound. Integrating by parts moves
        that derivative onto the state, which varies at the `rate` below.
        """
        if not varies(x):
            return {}
        string, error = particle.background, x.uncertainty(r)
        (N, L), twist = string.metric(r), np.abs(x.twist(string, r))
        energy = abs(particle.trial_energy or 0) + abs(particle.kz or 0) + particle.mass
        rate = (
            (1 + abs(particle.j) + abs(particle.flux)) / L + np.abs(particle.trap(r)) + energy / N
        )
        of_twist = N * error * rate / (2 * L) + twist * sum(string.uncertainty(r))
        added = {"w": abs(self.momentum(particle)) * error}
        if particle.particle == "boson":
            # W = 8 ξ twist² changes by 16 ξ twist δtwist, which is doubled as a margin.
            return added | {"W": 32 * abs(particle.xi) * twist * of_twist}
        # σ enters the mass, and τ enters B, as w/L does.
        if self.curvature_sign > 0:
            return added | {"m": of_twist}
        return {"w": added["w"] + L * of_twist}

    def on_axis(self, x: Any, particle: Any) -> Added:
        return {"w": self.momentum(particle) * on_axis(x)}

    def far(self, x: Any, particle: Any) -> Added:
        return {"w": self.momentum(particle) * far_away(x)}


class Rotation(Twisting):
    """The spin S of the string, which adds S E to w and -sσ to a fermion's mass."""

    curvature_sign = 1

    def momentum(self, particle: Any) -> float:
        return particle.trial_energy or 0.0

    def value(self, x: Any, particle: Any, r: Array) -> Added:
        """Also add -sσ to a fermion's mass."""
        added = super().value(x, particle, r)
        if varies(x) and particle.particle == "fermion":
            added["m"] = -particle.s * x.twist(particle.background, r)
        return added

    def slope(self, x: Any, particle: Any, r: Array) -> Added:
        of_mass = {"m": -particle.s * x.twist_slope(particle.background, r)} if varies(x) else {}
        return super().slope(x, particle, r) | of_mass


class Dislocation(Twisting):
    """The screw dislocation χ, which adds -χ kz to w."""

    curvature_sign = -1

    def momentum(self, particle: Any) -> float:
        return -(particle.kz or 0.0)


def require_usable_profiles(particle: Any) -> None:
    """Refuse a spin or a dislocation whose profile the radial system cannot hold."""
    is_fermion = particle.particle == "fermion"
    for name in (name for name in ("rotation", "dislocation") if varies(getattr(particle, name))):
        x = getattr(particle, name)
        jumps = particle.between_walls(x.jump_radii)
        if len(jumps):
            raise InputError(
                f"{name} jumps at r = {jumps[0]:.6g}. It is a part of the metric, and so may have "
                "a kink but no jump. Smooth it. If the jump is the rounding of a difference near "
                "the axis, rewrite the formula without that, as with log1p or expm1."
            )
        if np.isnan(x.far) and not particle.wall:
            raise InputError(f"{name} must tend to a constant far away, unless there is a wall.")
        if (is_fermion or particle.xi) and not (x.starts_flat or particle.inner_wall):
            raise InputError(
                f"{name} must leave its value on the axis as r² does, or its slope makes the "
                "spacetime singular there. Smooth it, or give an inner_wall."
            )
    if is_fermion and particle.kz is not None and varies(particle.rotation):
        raise InputError(
            "A rotation that varies gives a fermion's two spins different masses, and kz mixes "
            "them. The radial system has one mass. Leave kz out, or make the rotation a number."
        )
    if is_fermion and particle.kz is None and varies(particle.dislocation):
        raise InputError(
            "A dislocation that varies mixes a fermion's two spins. For levels, give kz, if only "
            "0, in place of s. Scattering is for one channel only."
        )


def timelike_radius(particle: Any, reach: float) -> float:
    """Return the boundary of the closed timelike curves that start within `reach`, or NaN.

    `reach` is the largest radius that the particle gets to. The boundary is the radius at which the
    curves end. If they go on to a wall, it is the radius at which they begin.
    """
    if not varies(particle.rotation):
        return np.nan
    first = particle.inner_wall or particle.core_radius / SEARCH_SPAN
    last = particle.wall or max(reach, SEARCH_SPAN * particle.core_radius)
    r = np.geomspace(first, last, SEARCH_RADII)
    excess = _timelike_excess(particle, r)
    reached = np.flatnonzero((excess > 0) & (r <= reach))
    if not reached.size:
        return np.nan
    crossings = np.flatnonzero((excess[1:] > 0) != (excess[:-1] > 0))
    if not crossings.size:
        return float(r[-1])
    # Interpolate linearly to the zero of the excess that follows the last radius reached.
    at = crossings.take(np.searchsorted(crossings, reached[-1]), mode="clip")
    return float(r[at] + (r[at + 1] - r[at]) * excess[at] / (excess[at] - excess[at + 1]))


def _timelike_excess(particle: Any, r: Array) -> Array:
    """Return N|S| - L, which is positive where the circle around the string is timelike."""
    N, L = particle.background.metric(r)
    return np.asarray(N * np.abs(particle.rotation(r)) - L)


def time_loops(radius: float, particle: Any = None) -> str:
    """Word the warning about closed timelike curves, given their `timelike_radius`.

    They usually lie within that radius. Inside a wall they may lie beyond it, and the `particle` is
    needed to tell.
    """
    lie_beyond = False
    if particle is not None and particle.wall:
        # They do if the circle a little inside the radius is still spacelike.
        lie_beyond = _timelike_excess(particle, np.array([radius * (1 - 1e-3)]))[0] < 0
    return (
        f"The rotation makes closed timelike curves {'beyond' if lie_beyond else 'out to'} "
        f"r = {radius:.3g}, where N|S| > L, and the particle reaches them. The equations are "
        "solved as they stand, but the density need not be positive. A smaller rotation, or a "
        f"{'nearer wall' if lie_beyond else 'wider core'}, has none."
    )


def warn_of_time_loops(radius: float, particle: Any = None) -> None:
    """Warn of closed timelike curves, unless their radius is NaN."""
    if np.isfinite(radius):
        warn(time_loops(radius, particle))
