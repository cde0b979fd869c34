"""Where shooting starts: the solutions that are regular on the axis, or decay in a barrier.

A frame is a matrix with a column for each such solution, one for each channel, and with the
rows of U above those of V. Its phase is the sum over the channels of the angle θ of
(U, V) ∝ (cos θ, sin θ), which obeys the paper's equation of Sec. V B:

    θ' = ρ cos(2θ - χ) - ε,     (m, b) = ρ (cos χ, sin χ),   ε = (E - vector)/N

In a barrier |ε| < ρ, and θ' vanishes at two angles. One attracts outwards, and belongs to the
solution that grows with r. The other belongs to the one that decays.
"""

from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.solvers.system import RadialSystem, eigenvalues

#: The sign that picks the growing solution at the inner end, and the decaying one at the outer.
SIDES = np.array([1.0, -1.0])[:, None]


class Start(NamedTuple):
    #: As [E, end, row, column].
    frames: Array
    #: The phase of each frame with its whole turns, to within a fraction of π, as [E, end].
    phases: Array


class Ends:
    """The frames at two radii. `tilts` is χ near each, with its whole turns, as [end, channel]."""

    def __init__(self, system: RadialSystem, radii: Array, on_axis: bool, tilts: Array) -> None:
        self.axis, self.on_axis, self.radii = system.axis, on_axis, radii
        self.coefficients = B, m, self.vector, self.N = system.coefficients(radii)
        b = eigenvalues(B).T
        self.rho = np.hypot(b, m[:, None])
        chi = np.arctan2(b, m[:, None])
        self.chi = chi + 2 * np.pi * np.rint((tilts - chi) / (2 * np.pi))
        #: The eigenvectors of B, as [end, row, channel].
        self.basis = np.ones((2, 1, 1))
        if system.channels == 2:
            angle = np.arctan2(2 * B[0, 1], B[0, 0] - B[1, 1]) / 2
            cos, sin = np.cos(angle), np.sin(angle)
            self.basis = np.array([[cos, -sin], [sin, cos]]).transpose(2, 0, 1)
        if on_axis:
            self._prepare_series(B[:, :, 0], m[0])

    def _prepare_series(self, B: Array, m: float) -> None:
        """Find the Frobenius solution (Sec. IV A) to first order in r, as a line in ε.

        Channel i starts along its spinor yᵢ on the axis, as r^γᵢ. What is left of the system
        beside its poles turns it towards the irregular spinor of each channel k, by

            r [B_ki sin(θᵢ + θ_k) + δ_ki (m cos 2θᵢ - ε)] / (γᵢ + γ_k + 1).

        The poles drop out of that bracket by themselves, as θᵢ is their fixed point.
        """
        (cos, sin), powers = self.axis.spinors, self.axis.powers
        reach = self.radii[0] / (powers + powers[:, None] + 1)
        turn = B * (sin * cos[:, None] + cos * sin[:, None])
        # The irregular spinors times that reach, as [U or V, k, i].
        unit, across = np.eye(len(cos)), np.array([-sin, cos])[..., None] * reach
        self._on_axis = (self.axis.spinors[..., None] * unit + across * turn).reshape(-1, len(cos))
        # Kept apart, m cos 2θ and ε cancel exactly when a level lies on the threshold.
        self._mass = m * (cos * cos - sin * sin)
        self._per_energy = (across * unit).reshape(-1, len(cos))

    def __call__(self, energies: Array) -> Start:
        local = (energies[:, None] - self.vector) / self.N
        tilt = np.arcsin(np.minimum(np.maximum(local[..., None] / self.rho, -1), 1))
        theta = (self.chi + SIDES * (np.pi / 2 - tilt)) / 2
        along = theta[:, :, None]
        frames = np.concatenate([self.basis * np.cos(along), self.basis * np.sin(along)], axis=2)
        if self.on_axis:
            excess = self._mass - local[:, :1, None]
            frames[:, 0] = self._on_axis + self._per_energy * excess
            theta[:, 0] = self.axis.angles
        return Start(frames, theta.sum(axis=2))


def extended(edges: Array, halvings: int) -> Array:
    """Return a mesh that starts farther out, by twice as many steps with each halving.

    A solver refines its mesh and lengthens it together. So the change of a level from one mesh
    to the next holds the error of starting at a finite radius, as well as that of the steps.
    """
    if halvings < 1:
        return edges
    step = max(edges[1:3] - edges[0], key=abs) / min(len(edges) - 1, 2)
    return np.append(edges[0] - step * np.arange(min(2 ** (halvings - 1), 32), 0, -1), edges)
