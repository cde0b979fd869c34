"""The user's radial potentials: a sum of powers of r, or any function of r."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from vortex_spectra import checks
from vortex_spectra.arrays import Array
from vortex_spectra.errors import InputError
from vortex_spectra.fermions.far import Series
from vortex_spectra.functions import resolve
from vortex_spectra.functions.calling import Function, UserFunction
from vortex_spectra.functions.piecewise import Piecewise
from vortex_spectra.parameters import Parameter

#: The name of each term of a mapping, and its power of r.
TERMS = {"coulomb": -1, "constant": 0, "linear": 1, "quadratic": 2}
#: A function is followed until it is this large, and held there.
HUGE = 1e40
#: The power of r that stands for the growth of a logarithm.
SLOWEST_GROWTH = 1e-3

PotentialLike = Mapping[str, float] | Function


class Potential:
    """coulomb/r plus the polynomial Σ regular[k] r^k."""

    joints: Array = np.empty(0)
    jumps, analytic, sampled = False, True, False
    core_radius = np.inf

    def __init__(self, terms: Mapping[str, float]) -> None:
        self.terms = dict(terms)
        #: How the potential goes on far away.
        self.series: Series = {TERMS[name]: value for name, value in terms.items() if value}
        self.coulomb = self.series.get(-1, 0.0)
        self._regular = [self.series.get(power, 0.0) for power in range(3)]

    def __call__(self, r: Array) -> Array:
        constant, linear, quadratic = self._regular
        return self.coulomb / r + constant + r * (linear + r * quadratic)

    def slope(self, r: Array) -> Array:
        return self._regular[1] + 2 * self._regular[2] * r - self.coulomb / r**2

    def uncertainty(self, r: Array) -> Array:
        return np.zeros_like(r)

    def __repr__(self) -> str:
        return repr(self.terms)


class SampledPotential(Potential):
    """A function of r, held as the fit of r times it, which is finite on the axis."""

    sampled = True

    def __init__(self, name: str, function: Function) -> None:
        self.label = getattr(function, "__name__", "function").replace("<lambda>", "function")
        given = UserFunction(name, function)
        edges, values = _finite_stretch(given)
        probes = resolve.PROBES[: np.searchsorted(resolve.PROBES, edges[-1])]

        def sample(r: Array) -> Array:
            return r * given(r)

        probed = _require_finite(name, probes, sample(probes))
        size: Any = partial(np.interp, xp=probes, fp=_typical_size(probes, probed))
        _require_mild_pole(name, edges, edges * values)
        with np.errstate(all="ignore"):
            edges = edges[resolve.axis_edge(sample, size, edges, probed) :]
        self._fit = resolve.fit(lambda r: _require_finite(name, r, sample(r)), size, edges, probed)
        self.joints, self.jumps = self._fit.joints, self._fit.jumps
        self.analytic = bool(edges[0] > resolve.PROBES[0])
        self.core_radius = 3 * float(edges[0]) if self.analytic else 1.0
        powers = self._fit.function.powers.copy()
        # What the fit leaves on the axis of a potential without a pole is its own error.
        if abs(powers[0, 0]) < 30 * self._fit.errors[0] + 1e-12 * size(edges[0]):
            powers[0, 0] = 0
        self.coulomb = float(powers[0, 0])
        self._product = Piecewise(self._fit.function.starts, powers)
        self.series = _tail(edges[-33::4], values[-33::4])

    def __call__(self, r: Array) -> Array:
        """Past the last panel the potential goes on as its leading power."""
        inside = np.minimum(r, self._fit.end)
        return self._product(inside) / inside * (r / inside) ** max(self.series, default=-1)

    def slope(self, r: Array) -> Array:
        r = np.minimum(r, self._fit.end)
        return (self._product.derivative(r) - self._product(r) / r) / r

    def uncertainty(self, r: Array) -> Array:
        # Without a pole, the error of r times the potential vanishes on the axis.
        return self._fit.error(r) / np.maximum(
            r, 0 if self.coulomb else self._product.starts[1] / 200
        )

    def __repr__(self) -> str:
        return f"<{self.label}>"


def with_terms(parameters: dict[str, Parameter]) -> dict[str, Parameter]:
    """Add each term of each potential as a number of its own, such as `vector_coulomb`."""
    terms = {
        f"{name}_{term}": replace(
            whole,
            check=checks.coupling,
            symbol=f"{whole.symbol}_{{{power}}}",
            help=f"the factor of r^{power} in {whole.help}",
            unit=power + 1,
            domain="continuous",
        )
        for name, whole in parameters.items()
        if whole.domain == "potential"
        for term, power in TERMS.items()
    }
    return parameters | terms


def potential(name: str, value: Any) -> Potential | None:
    """Check a user's potential. One that is zero everywhere is no potential."""
    if isinstance(value, Potential):
        return value
    if callable(value):
        return SampledPotential(name, value)
    if not isinstance(value, Mapping):
        raise InputError(
            f"{name} must be a function of r, or a mapping such as {{'coulomb': -0.3}} with any of "
            f"{', '.join(TERMS)}, not {checks.brief(value)}."
        )
    for term in value:
        if term not in TERMS:
            raise InputError(f"{name} has the {checks.unknown('term', term, list(TERMS))}.")
    terms = {term: checks.coupling(f"{name}.{term}", number) for term, number in value.items()}
    return Potential(terms) if any(terms.values()) else None


def _finite_stretch(given: UserFunction) -> tuple[Array, Array]:
    """Return the edges short of any overflow at either end, and the values there."""
    values = given(resolve.EDGES)
    good = np.abs(values) < HUGE
    middle = int(np.searchsorted(resolve.EDGES, resolve.PROBES[0]))
    first = middle - int(np.argmin(np.append(good[:middle][::-1], False)))
    last = middle + int(np.argmin(np.append(good[middle:], False)))
    if last < middle + 40 or good[last:].any():
        _require_finite(given.name, resolve.EDGES[last:], np.where(good, values, np.nan)[last:])
    return resolve.EDGES[first:last], values[first:last]


def _require_finite(name: str, r: Array, values: Array) -> Array:
    if (bad := ~np.isfinite(values)).any():
        raise InputError(f"{name} must be finite off the axis, but is not at r = {r[bad][0]:.6g}.")
    return values


def _require_mild_pole(name: str, r: Array, product: Array) -> None:
    near, nearer, nearest = np.abs(product[np.searchsorted(r, [1e-5, 1e-7, 1e-9])])
    if nearest > 1.05 * nearer > 1.05**2 * near:
        raise InputError(
            f"{name} grows faster than 1/r towards the axis, where the fermion then falls to the "
            "centre or has no boundary condition of the usual kind. Smooth it there."
        )


def _typical_size(r: Array, product: Array) -> Array:
    """Return the size to which the fit's error is relative: a tail need not keep its digits."""
    octaves = np.abs(product[: len(r) // 416 * 416]).reshape(-1, 416).max(axis=1)
    around = np.lib.stride_tricks.sliding_window_view(np.pad(octaves, 3, "edge"), 7)
    # A wall further out, such as cosh r, must not loosen the fit in front of it.
    outward = np.minimum(around[:, 4:].max(axis=1), r[: 416 * len(octaves) : 416])
    nearby = np.maximum(around[:, :4].max(axis=1), outward)
    inner = np.abs(product[r < 1]).max()
    return np.interp(np.arange(len(r)) / 416, np.arange(len(nearby)) + 0.5, nearby + inner) + 1e-30


def _tail(r: Array, values: Array) -> Series:
    """Read the leading power off the last octaves."""
    steps = np.diff(values)
    if not ((steps > 0).all() or (steps < 0).all()) or abs(steps[-1]) < 1e-13 * abs(values[-1]):
        return {0: float(values[-1])} if values[-1] else {}
    ratio = steps[-1] / steps[-2]
    if ratio < 0.99:
        # The rest of a geometric series.
        limit = float(values[-1] + steps[-1] * ratio / (1 - ratio))
        return {0: limit} if abs(limit) > 1e-3 * abs(values[-1]) else {}
    power = min(max(round(float(np.log2(ratio)), 3), SLOWEST_GROWTH), 8)
    return {power: float(np.copysign(values[-1], steps[-1]) / r[-1] ** power)}
