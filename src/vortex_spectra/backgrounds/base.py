"""What a solver may ask of a background."""

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import ArrayLike

from vortex_spectra import checks
from vortex_spectra.arrays import Array


class Background(ABC):
    """A static string metric, with N → a and L → b r + c far from the axis."""

    a: float
    b: float
    c: float

    #: L'(0): 1 on a regular axis, b on an ideal cone.
    axis_slope: float = 1.0
    #: The smallest length over which the metric changes; infinite without a core.
    core_radius: float = np.inf
    #: Radii at which the metric may be less than smooth. Meshes put a node on each.
    joints: Array = np.empty(0)
    #: Whether the metric is known in closed form.
    exact: bool = False
    #: Whether the uncertainty is that of the user's data, which no solver can reduce.
    user_data: bool = False

    def N(self, r: ArrayLike) -> Array:
        """Return the lapse at the proper distance r from the axis."""
        return self.metric(checks.radii(r))[0][()]

    def L(self, r: ArrayLike) -> Array:
        """Return the circumference over 2π at the proper distance r from the axis."""
        return self.metric(checks.radii(r))[1][()]

    @abstractmethod
    def metric(self, r: Array) -> tuple[Array, Array]:
        """Return N and L, without checking r."""

    @abstractmethod
    def metric_slopes(self, r: Array) -> tuple[Array, Array]:
        """Return N' and L', without checking r."""

    def uncertainty(self, r: Array) -> tuple[Array, Array]:
        """Return bounds on |δN|/N and |δL|/L at r > 0."""
        return np.zeros_like(r), np.zeros_like(r)
