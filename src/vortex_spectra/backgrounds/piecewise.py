"""Metrics held as piecewise polynomials: those of solved strings, of functions and of tables.

N is the lapse and 2πL the circumference at the distance r from the axis. A *panel* is an interval
of r with one polynomial. In a `Piecewise`, `starts[i]` is the left edge of panel i, and
`powers[k, i]` the coefficient of (r - starts[i])^k. `base.py` describes the methods.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.base import Background, ImmutableBackground
from vortex_spectra.errors import AccuracyWarning, InputError, warn
from vortex_spectra.functions.piecewise import Piecewise, stack

#: A polynomial of degree n that errs by δ on [0, 1] may have a derivative that errs by 2n²δ at 0
#: (Markov's inequality). This allows for the degrees of our fits.
DERIVATIVE_GAIN = 1000
#: A table's L'(0) may pass 1 by this much, beyond its uncertainty, before it counts as unphysical.
AXIS_EXCESS = 0.01
#: `curvature` warns if it may err by more than this fraction of its size in the core.
CURVATURE_TOLERANCE = 1e-3
#: A metric has no core if N and L/r change by less than this fraction.
MIN_CORE_CHANGE = 1e-12
#: The `source` of a metric that was given as functions. Any other source is the path of a table.
FUNCTIONS = "functions"


class PiecewiseBackground(ImmutableBackground):
    """A metric of piecewise polynomials whose last panels are N = a and L = b r + c."""

    def __init__(self, lapse: Piecewise, circumference: Piecewise) -> None:
        """`lapse` is N, and `circumference` is L."""
        self.lapse, self.circumference = lapse, circumference
        self.a = float(lapse.powers[0, -1])
        self.b = float(circumference.powers[1, -1])
        self.c = float(circumference.powers[0, -1] - self.b * circumference.starts[-1])

    def metric(self, r: Array) -> tuple[Array, Array]:
        N, L = self._metric(r)
        return np.asarray(N), np.asarray(L)

    def two_derivatives(self, r: Array) -> tuple[Array, Array, Array, Array]:
        dN, dL, ddN, ddL = self._derivatives(r)
        return dN, dL, ddN, ddL

    def area(self, r: Array) -> Array:
        return self.circumference.integral(r)

    @cached_property
    def _metric(self) -> Callable[[Array], Array]:
        return stack([self.lapse, self.circumference])

    @cached_property
    def _derivatives(self) -> Callable[[Array], Array]:
        dN, dL = self.lapse.derivative, self.circumference.derivative
        return stack([dN, dL, dN.derivative, dL.derivative])

    def smooth_derivatives(self, r: Array) -> tuple[Array, Array, Array, Array]:
        """Return N', L', N'' and L'', without the noise that a fit leaves in N'(0) and L''(0).

        Both vanish on a smooth axis, and their noise would put a false pole 1/r into the curvature.
        """
        first_edge = min(self.lapse.starts[1], self.circumference.starts[1])
        lapse_error, circumference_error = self.uncertainty(np.array([first_edge / 2]))
        dN = _without_noise_on_axis(self.lapse, 1, lapse_error[0]).derivative
        dL = _without_noise_on_axis(self.circumference, 2, circumference_error[0]).derivative
        return dN(r), dL(r), dN.derivative(r), dL.derivative(r)


def _without_noise_on_axis(function: Piecewise, power: int, error: float) -> Piecewise:
    """Drop the term in r^power of the first panel if the relative `error` can explain it."""
    powers = function.powers.copy()
    # The term over the one below it, at the panel's outer edge.
    relative_size = abs(powers[power, 0] / powers[power - 1, 0]) * function.starts[1]
    if relative_size < DERIVATIVE_GAIN * error:
        powers[power, 0] = 0
    return Piecewise(function.starts, powers)


class SampledBackground(PiecewiseBackground):
    """A metric that was fitted to a user's functions or table, with the error of that fit."""

    user_data = True

    def __init__(
        self,
        lapse: Piecewise,
        circumference: Piecewise,
        envelope: Array,
        breakpoints: Array,
        source: str,
    ) -> None:
        """Check the axis, and measure the core.

        Args:
            lapse: N.
            circumference: L.
            envelope: Of shape (3, radii): some radii, and bounds on |δN|/N and |δL|/L there.
            breakpoints: The radii at which a solver's mesh needs a node.
            source: `FUNCTIONS`, or the path of the table.
        """
        super().__init__(lapse, circumference)
        self.envelope, self.breakpoints, self.source = envelope, breakpoints, source
        self.axis_slope = float(circumference.powers[1, 0])
        # A formula may mean a cone with an excess angle. In a table that is likelier a wrong unit.
        largest_slope = np.inf if source == FUNCTIONS else 1 + AXIS_EXCESS + envelope[2, 0]
        if not 0 < self.axis_slope <= largest_slope:
            raise InputError(
                f"In {source}, L'(0) is {self.axis_slope:.4g}, but it is 1 on a regular axis and "
                "less on a conical one. Check that r and L are in the same unit."
            )
        self.core_radius = self._measure_core()

    def _measure_core(self) -> float:
        """Return the radius at which N or L/r first makes a quarter of its whole change."""
        r, errors = self.envelope[0], self.envelope[1:].max(axis=0)
        N, L = self.metric(r)
        lapse_change = np.abs(N / self.lapse.powers[0, 0] - 1)
        slope_change = np.abs(L / (r * self.axis_slope) - 1)
        # Both ends of a change may be in error.
        change = np.maximum(lapse_change, slope_change) - 2 * errors
        if change.max() < MIN_CORE_CHANGE:
            return np.inf
        return float(r[np.argmax(change > change.max() / 4)])

    def uncertainty(self, r: Array) -> tuple[Array, Array]:
        radii, lapse, circumference = self.envelope
        return np.interp(r, radii, lapse), np.interp(r, radii, circumference)

    def _curvature(self, r: Array) -> Array:
        """Return the Ricci scalar R, and warn if the data do not determine it."""
        R = super()._curvature(r)
        starts = self.circumference.starts
        widths = np.append(np.diff(starts), np.inf)[np.searchsorted(starts, r, "right") - 1]
        # A relative error η that varies across a panel of width h changes R by about 2η (π/h)².
        lapse_error, circumference_error = self.uncertainty(r)
        errors = 2 * (2 * lapse_error + circumference_error) * (np.pi / widths) ** 2
        core_curvature = min(self.core_radius, starts[-1]) ** -2
        if (errors > CURVATURE_TOLERANCE * (np.abs(R) + core_curvature)).any():
            text = f"The metric data limits the curvature to an error of about {errors.max():.1g}."
            warn(text, AccuracyWarning)
        return R

    def description(self) -> dict[str, Any]:
        if self.source == FUNCTIONS:
            return {"kind": FUNCTIONS}
        return {"kind": "table", "path": self.source}

    def __repr__(self) -> str:
        if np.isfinite(self.r_max):
            return f"<metric from {self.source}, up to r = {self.r_max:.10g}>"
        return f"<metric from {self.source}: a={self.a:.10g}, b={self.b:.10g}, c={self.c:.7g}>"


class Enclosed(SampledBackground):
    """A metric that ends at `r_max`, as the user sees it: it has no cone, so a, b and c are NaN."""

    def __init__(self, continued: SampledBackground) -> None:
        """`continued` is the same metric for the solvers, continued as a cone past `r_max`."""
        vars(self).update(vars(continued), a=np.nan, b=np.nan, c=np.nan, _continued=continued)

    def snapshot(self) -> Background:
        return vars(self)["_continued"]

    def description(self) -> dict[str, Any]:
        return super().description() | {"r_max": self.r_max}
