"""Where the cross-section of a cone is infinite."""

import numpy as np

from vortex_spectra.arrays import Array


def singular_angles(b: float) -> Array:
    """Return the two directions, between -π and π, in which the cone's amplitude has poles."""
    return np.angle(np.exp(1j * np.pi * (1 / b - 1) * np.array([-1, 1])))
