"""Measures of where a Galerkin state lives, for the leakage filter to judge."""

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.solvers.galerkin.elements import Elements
from vortex_spectra.solvers.galerkin.pencil import TAIL_START, Pencil


def localisation(pencil: Pencil | Elements, states: Array, samples: int = 1) -> dict[str, Array]:
    """Measure the density ρ = (U² + V²)/N on 0 < r < r_max, as in Supplement I C.

    The tail probability is the fraction of ∫ρ dr in the last tenth of the interval,
    and the boundary ratio is ρ(r_max)/max ρ. The peak is sought on the quadrature
    nodes and, in a Laguerre basis, on `samples` even steps.
    """
    r_max = pencil.r_max
    density = pencil.density(states)
    probability = np.where(pencil.r < r_max, density * pencil.dr, 0.0)
    total = probability.sum(axis=1)
    radii = pencil.r
    if isinstance(pencil, Pencil):
        even = r_max * np.arange(1, samples + 1) / samples
        radii, density = np.append(radii, even), np.hstack([density, pencil.density(states, even)])
    return {
        "tail_probability": probability[:, pencil.r > TAIL_START * r_max].sum(axis=1) / total,
        "boundary_ratio": density[:, -1] / density.max(axis=1),
        "mean_radius": probability @ pencil.r / total,
        "peak_radius": radii[density.argmax(axis=1)],
    }
