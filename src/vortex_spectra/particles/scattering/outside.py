"""How far a beam's coefficients differ from the cone's, and what that does to its phases.

To first order a wave of unit amplitude gains ∫[2 δB U V + (δm + δε)(U² + V²)] dr/W, where the
Wronskian is W = p/ε₊. With V ≈ (p/ε₊) U that is at most ∫u dr, with u = δB + (δm + δε) 2ε/p.
A term δW in a boson's squared mass adds δW/p to u.
"""

import numpy as np

from vortex_spectra.arrays import Array, running_integral
from vortex_spectra.errors import InputError
from vortex_spectra.particles.boson.equation import metric_terms
from vortex_spectra.particles.scattering.beam import Beam
from vortex_spectra.solvers.survey import first_grid

#: The most radians through which a wave is followed.
MAX_PHASE = 3e4
#: And the most lengths of the system.
MAX_REACH = 1e4
#: A coefficient that differs from the cone's by this share of its terms differs by rounding.
SAME_AS_CONE = 2e-15
#: The slope of L is a derivative of polynomials, whose rounding is this many times larger.
SLOPE_ROUNDING = 50
#: Where L is data, or has been continued, its slope may err by this many times its own error.
SLOPE_ROUGHNESS = 100


def outer_radius(beam: Beam, energies: Array, tol: float, share: float) -> tuple[float, Array]:
    """Return the radius past which ∫u dr is below this share of tol, and that at each energy.

    Raises:
        InputError: The coefficients approach the cone's too slowly.
    """
    string, p = beam.background, beam.wavenumbers(energies)
    r, rates = phase_rates(beam, energies)
    tails = np.array([_from_outside(rate, r) for rate in rates])
    worst, is_near = (
        tails.max(axis=0),
        r <= min(MAX_PHASE / p.max(), MAX_REACH * beam.system.lengths[1]),
    )
    if not (is_near & (worst <= share * tol)).any():
        # Another j or energy needs a little more, so the advice is rounded up.
        needed = 10 ** np.ceil(np.log10(2 * worst[is_near].min(initial=1) / share))
        advice = f"A tol of {needed:g} would do." if needed < 0.1 else "No useful tol would do."
        raise InputError(
            f"The coefficients of {beam} approach those of the cone too slowly for a phase to be "
            f"read to tol = {tol:g}. A tail that falls as a power of r does so, such as Coulomb's "
            f"or the test geometry's. {advice}"
        )
    first = int(np.argmax(worst <= share * tol))
    # A small change of L' was taken for its roughness. If it is real, it moves the apex of the
    # cone, and with it the phase p x. So that movement counts as error too.
    apex = np.ptp((string.metric(r)[1] / string.b - r)[(r >= r[first]) & (r <= 2 * r[first])])
    # A boson with ξ feels that same change of L' as a shell of curvature, where the wave is read.
    s = metric_terms(string, r[[first]]).s + 1 - r[first] * string.b / string.L(r[first])
    shell = 4 * abs(beam.xi * s) / np.maximum(p * r[first], 1)
    return float(r[first]), np.maximum(tails[:, first], p * apex) + shell


def phase_beyond(beam: Beam, energies: Array) -> tuple[Array, Array]:
    """Return radii, and a bound on the phase that all waves together gain beyond each, as [E, r].

    The wave of order ν has the mean square π p x J_ν(px)² relative to its value far away, and
    Σ J_ν² ≤ b over the waves of one sign of j. So together those gain at most π p b ∫u x dr.
    """
    r, rates = phase_rates(beam, energies)
    L, p = beam.background.metric(r)[1], beam.wavenumbers(energies)
    return r, np.pi * p[:, None] * np.array([_from_outside(rate * L, r) for rate in rates])


def phase_rates(beam: Beam, energies: Array) -> tuple[Array, Array]:
    """Return radii, and u there as [E, r], less what rounding and known errors explain."""
    string, p = beam.background, beam.wavenumbers(energies)
    (mass, level), least = beam.far_away, min(beam.system.lengths[0], 1 / p.max())
    r = first_grid(beam.system, 1e-3 * beam.system.lengths[0], beam.joints)
    r = r[r > max(least / 10, 1.001 * beam.system.inner.radius)]
    G, angular, _, m, vector, N = beam.terms(r)
    L, (lapse_slope, slope) = string.metric(r)[1], string.metric_slopes(r)
    # A user's data may differ from the cone by its own error, and so may a solved string beyond the
    # end of its grid. Inside that grid the string's tail is real, however small.
    is_rough = string.user_data | (r > string.cone_radius)
    of_string = beam.without_potentials().term_errors(r)
    dG, dangular, _, dm, dvector, dN = (
        np.where(is_rough, whole, whole - share)
        for whole, share in zip(beam.term_errors(r), of_string, strict=True)
    )

    def excess(difference: Array, terms: Array | float, error: Array | float) -> Array:
        return np.maximum(np.abs(difference) - SAME_AS_CONE * np.abs(terms) - 2 * error, 0)

    size = (abs(beam.j) + abs(beam.total_flux)) / L
    tube = angular - beam.far_orbital * string.b / L
    radial = excess(np.abs(G) + np.abs(tube), size, dG + dangular)
    roughness = np.where(is_rough, SLOPE_ROUGHNESS * string.uncertainty(r)[1], 0)
    widening = excess(slope / string.b - 1, SLOPE_ROUNDING, roughness)
    local = excess(m - mass, abs(beam.mass) + abs(beam.yukawa) + abs(mass), dm)
    local += excess(beam.sign * vector - level, level, dvector) / string.a
    lapse = excess(1 / N - 1 / string.a, 1, dN)
    squared = np.zeros_like(r)
    if beam.mass_squared is not None:
        limit = beam.far_mass_squared
        squared += excess(beam.mass_squared(r) - limit, limit, beam.mass_squared.uncertainty(r))
    if beam.xi:
        # This bounds |R| by differences of N'/N and L'/b, where those stand out from their noise.
        n, x = np.where(lapse > 0, np.abs(lapse_slope / N), 0), L / string.b
        half = np.abs(np.gradient(widening, r)) / x + 2 * np.abs(np.gradient(n, r))
        squared += 2 * abs(beam.xi) * (half + n * (3 * n + 2 * np.abs(slope) / L))
    free, p = ((energies - level) / string.a)[:, None], p[:, None]
    # L' - b moves the apex, and with it the phase p x.
    return r, radial + p * widening + 2 * free / p * (local + free * string.a * lapse) + squared / p


def _from_outside(values: Array, r: Array) -> Array:
    """Return the integral from each radius to the last."""
    return -running_integral(values[::-1], r[::-1])[::-1]
