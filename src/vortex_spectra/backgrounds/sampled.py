"""A metric made from the user's samples, with the uncertainty that they leave."""

from typing import Any

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.piecewise import PiecewiseBackground
from vortex_spectra.errors import AccuracyWarning, InputError, warn
from vortex_spectra.functions.piecewise import Piecewise

#: L'(0) may pass 1 by this much, beyond its uncertainty, before the axis counts as unphysical.
AXIS_EXCESS = 0.01
#: `curvature` warns if it may err by more than this fraction of its size in the core.
CURVATURE_GOAL = 1e-3


class SampledBackground(PiecewiseBackground):
    """`envelope` has three rows: radii, and the bounds on |δN|/N and |δL|/L there."""

    user_data = True

    def __init__(
        self,
        lapse: Piecewise,
        circumference: Piecewise,
        envelope: Array,
        breakpoints: Array,
        label: str,
    ) -> None:
        super().__init__(lapse, circumference)
        self.envelope, self.breakpoints, self.label = envelope, breakpoints, label
        self.axis_slope = float(circumference.powers[1, 0])
        # A formula may mean a cone with an excess angle. In a table that is likelier a wrong unit.
        most = np.inf if label == "functions" else 1 + AXIS_EXCESS + envelope[2, 0]
        if not 0 < self.axis_slope <= most:
            raise InputError(
                f"In {label}, L'(0) is {self.axis_slope:.4g}, but it is 1 on a regular axis and "
                "less on a conical one. Check that r and L are in the same unit."
            )
        self.core_radius = self._measure_core()

    def _measure_core(self) -> float:
        """Return the radius at which N or L/r first makes a quarter of its whole change."""
        r = self.envelope[0]
        N, L = self.metric(r)
        change = np.maximum(
            np.abs(N / self.lapse.powers[0, 0] - 1), np.abs(L / (r * self.axis_slope) - 1)
        )
        change = change - 2 * self.envelope[1:].max(axis=0)
        if change.max() < 1e-12:
            return np.inf
        return float(r[np.argmax(change > change.max() / 4)])

    def uncertainty(self, r: Array) -> tuple[Array, Array]:
        radii, lapse, circumference = self.envelope
        return np.interp(r, radii, lapse), np.interp(r, radii, circumference)

    def _curvature(self, r: Array) -> Array:
        """An error η that varies across a panel of width h changes R by about 2η (π/h)²."""
        R, (lapse, circumference) = super()._curvature(r), self.uncertainty(r)
        starts = self.circumference.starts
        widths = np.append(np.diff(starts), np.inf)[np.searchsorted(starts, r, "right") - 1]
        errors = 2 * (2 * lapse + circumference) * (np.pi / widths) ** 2
        if (errors > CURVATURE_GOAL * (np.abs(R) + min(self.core_radius, starts[-1]) ** -2)).any():
            text = f"The metric data limits the curvature to an error of about {errors.max():.1g}."
            warn(text, AccuracyWarning)
        return R

    def description(self) -> dict[str, Any]:
        if self.label == "functions":
            return {"kind": "functions"}
        return {"kind": "table", "path": self.label}

    def __repr__(self) -> str:
        if np.isfinite(self.r_max):
            return f"<metric from {self.label}, up to r = {self.r_max:.10g}>"
        return f"<metric from {self.label}: a={self.a:.10g}, b={self.b:.10g}, c={self.c:.7g}>"


class Enclosed(SampledBackground):
    """A metric that ends at `r_max`, and so has no cone. The solvers get one with a stand-in."""

    def __init__(self, whole: SampledBackground, r_max: float) -> None:
        whole.r_max, self._whole = r_max, whole
        vars(self).update(vars(whole))
        self.a = self.b = self.c = np.nan

    @property
    def continued(self) -> SampledBackground:
        return self._whole

    def description(self) -> dict[str, Any]:
        return super().description() | {"r_max": self.r_max}
