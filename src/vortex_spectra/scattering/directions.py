"""The two scattering angles at which the cross-section of a cone is infinite.

A figure breaks its lines there. This stands apart from `amplitude.py` so that drawing imports no
solver.
"""

import numpy as np

from vortex_spectra.arrays import Array


def singular_angles(b: float) -> Array:
    """Return θ = ±π (1/b - 1), wrapped to between -π and π, for the cone of slope b."""
    return np.angle(np.exp(1j * np.pi * (1 / b - 1) * np.array([-1, 1])))
