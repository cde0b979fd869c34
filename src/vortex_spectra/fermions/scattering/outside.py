"""Find the radius past which a beam's coefficients are those of the cone."""

import numpy as np

from vortex_spectra.arrays import Array, running_integral
from vortex_spectra.errors import InputError
from vortex_spectra.fermions.scattering.beam import Beam
from vortex_spectra.solvers.survey import first_grid

#: The most radians through which a wave is followed, and the most lengths of the system.
MAX_PHASE, MAX_REACH = 3e4, 1e4
#: A coefficient that differs from the cone's by this share of its terms differs by rounding.
ROUNDING = 2e-15


def outer_radius(beam: Beam, energies: Array, allowed: float) -> tuple[float, Array]:
    """Return that radius, and the phase that is left beyond it at each energy.

    To first order a wave of unit amplitude gains ∫[2 δB U V + (δm + δε)(U² + V²)] dr/W, where the
    Wronskian is W = p/ε₊. With V ≈ (p/ε₊) U that is at most ∫[δB + (δm + δε) 2ε/p] dr.

    Raises:
        InputError: The coefficients approach the cone's too slowly.
    """
    string, p = beam.background, beam.wavenumbers(energies)
    (mass, level), least = beam.far_away, min(beam.lengths[0], 1 / p.max())
    r = first_grid(beam, 1e-3 * beam.lengths[0])
    r = r[r > max(least / 10, 1.001 * beam.inner.radius)]
    ((B,),), m, vector, N = beam.coefficients(r)
    L, slope = string.metric(r)[1], string.metric_slopes(r)[1]
    # A user's data may differ from the cone by its own error, and so may a solved string beyond the
    # end of its grid. That is counted with the rest.
    is_rough = string.user_data | (r > string.cone_radius)
    plain = beam.without_potentials().uncertainty(r)
    ((dB,),), dm, dvector, dN = (
        whole - ~is_rough * share for whole, share in zip(beam.uncertainty(r), plain, strict=True)
    )

    def excess(difference: Array, terms: Array | float, error: Array | float) -> Array:
        rest = np.maximum(np.abs(difference) - ROUNDING * np.abs(terms) - 2 * error, 0)
        return -running_integral(rest[::-1], r[::-1])[::-1]

    radial = excess(B + beam.kappa * string.b / L, (abs(beam.j) + abs(beam.total_flux)) / L, dB)
    # The slope of L is far rougher than L itself, where that is data or has been continued.
    widening = excess(slope / string.b - 1, 50, 100 * is_rough * string.uncertainty(r)[1])
    local = excess(m - mass, abs(beam.mass) + abs(beam.yukawa), dm)
    local += excess(vector - level, level, dvector) / string.a
    lapse = excess(1 / N - 1 / string.a, 1, dN)
    free = ((energies - level) / string.a)[:, None]
    # L' - b moves the apex, and with it the phase p x.
    tails = (
        radial + p[:, None] * widening + 2 * free / p[:, None] * (local + free * string.a * lapse)
    )
    first = int(np.argmax(np.append(tails.max(axis=0) <= allowed, True)))
    if first == len(r) or r[first] > min(MAX_PHASE / p.max(), MAX_REACH * beam.lengths[1]):
        raise InputError(
            f"The coefficients of {beam} approach those of the cone too slowly for a phase to be "
            "read to this tol. A tail that falls as a power of r does so, such as Coulomb's or the "
            "test geometry's."
        )
    # Whatever was put down to the roughness of L', the apex may move no more than the error says.
    apex = np.ptp((L / string.b - r)[(r >= r[first]) & (r <= 2 * r[first])])
    return float(r[first]), np.maximum(tails[:, first], p * apex)
