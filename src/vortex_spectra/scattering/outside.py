"""Choose the radius at which a phase is read, and bound the phase that is neglected beyond it.

There a wave is matched to the cone's. Let δ mark how far a coefficient differs from the cone's.
To first order a wave of unit amplitude gains ∫[2 δB U V + (δm + δε)(U² + V²)] dr/W, where the
Wronskian is W = p/ε₊. With V ≈ (p/ε₊) U that is at most ∫u dr, with u = δB + (δm + δε) 2ε/p.
A term δW in a boson's squared mass adds δW/p to u.

U, V, B, m and ε are those of the radial system in `solvers/system.py`, and p is the wavenumber far
away. The metric has the lapse N and the circumference 2πL, which on the cone are a and 2πb x.
"""

import numpy as np

from vortex_spectra.arrays import Array, running_integral
from vortex_spectra.errors import InputError
from vortex_spectra.particles.beam import Beam
from vortex_spectra.particles.boson.equation import metric_terms
from vortex_spectra.solvers.survey import first_grid

#: A wave is followed through at most this many radians, since the cost grows in proportion.
MAX_PHASE = 3e4
#: Nor is it followed beyond this many times the system's longest length.
MAX_REACH = 1e4
#: A coefficient that differs from the cone's by this fraction of its terms differs by rounding.
SAME_AS_CONE = 2e-15
#: The slope of L is a derivative of polynomials, whose rounding is this many times larger.
DERIVATIVE_ROUNDING = 50
#: Where L is data, or has been continued, its slope may err by this many times its own error.
DERIVATIVE_ROUGHNESS = 100


class Outside:
    """Bounds on the phase that a beam's waves may still gain beyond each radius, at some energies.

    The coefficients differ from the cone's by the same amount for every j. So one instance serves
    all the waves of a cross-section. The methods take the indices of the energies that they need.
    """

    def __init__(self, beam: Beam, energies: Array) -> None:
        self.beam, self.energies, self.p = beam, energies, beam.wavenumbers(energies)
        self.r, self._rates = _phase_rates(beam, energies)
        #: The distance from the cone's apex, L/b.
        self.x = beam.background.metric(self.r)[1] / beam.background.b
        #: ∫u dr from each radius outwards, as [E, r].
        self._tails = _from_outside(self._rates, self.r)

    def radius(self, chosen: Array, tolerances: Array, fraction: float) -> tuple[float, Array]:
        """Return the radius at which to read the phases, and the error that it leaves as [E].

        Args:
            chosen: The indices of the energies.
            tolerances: The tolerance of the phase at each of them.
            fraction: The part of its tolerance that ∫u dr beyond the radius may take.

        Raises:
            InputError: The coefficients approach the cone's too slowly.
        """
        beam, r, p, tails = self.beam, self.r, self.p[chosen], self._tails[chosen]
        tol = tolerances.min()
        worst = (tails * (tol / tolerances)[:, None]).max(axis=0)
        is_near = r <= min(MAX_PHASE / p.max(), MAX_REACH * beam.system.lengths.longest)
        if not (is_near & (worst <= fraction * tol)).any():
            # Another j or energy needs a little more, so the advice is rounded up.
            needed = 10 ** np.ceil(np.log10(2 * worst[is_near].min(initial=1) / fraction))
            advice = f"A tol of {needed:g} would do." if needed < 0.1 else "No useful tol would do."
            raise InputError(
                f"The coefficients of {beam} approach those of the cone too slowly for a phase to "
                f"be read to tol = {tol:g}. A tail that falls as a power of r does so, such as "
                f"Coulomb's or the test geometry's. {advice}"
            )
        first = int(np.argmax(worst <= fraction * tol))
        # A small change of L' was taken for its roughness. If it is real, it moves the apex of the
        # cone, and with it the phase p x. So that movement counts as error too.
        apex = np.ptp((self.x - r)[(r >= r[first]) & (r <= 2 * r[first])])
        error = np.maximum(tails[:, first], p * apex)
        if beam.xi:
            # A boson feels that same change as a shell of curvature, where the wave is read.
            # With s = r (N²L)'/(N²L) - 1 and a constant N, `kink` is r (L' - b)/L.
            kink = metric_terms(beam.background, r[[first]]).s + 1 - r[first] / self.x[first]
            error += 4 * abs(beam.xi * kink) / np.maximum(p * r[first], 1)
        return float(r[first]), error

    def phase_bounds(self, norm: int) -> Array:
        """Bound the 1-norm or 2-norm of the phases gained beyond each radius, as [E, r].

        The norm is over the waves of one sign of j. Relative to its value far away, the wave of
        order ν has the mean square wᵥ = π p x J_ν(px)², and gains at most ∫u wᵥ dr. Since
        Σ J_ν² ≤ b, the 1-norm of w is at most π p b x. Its 2-norm is at most the geometric mean of
        that and the largest wᵥ, which is the `first_peak` of the wave with ν ≈ px.
        """
        z = self.p[:, None] * self.x
        weight = np.pi * self.beam.background.b * z
        if norm == 2:
            weight = np.minimum(weight, np.sqrt(weight * first_peak(z)))
        return _from_outside(self._rates * weight, self.r)

    def at_turning_points(self, bounds: Array, chosen: Array, orbital: float) -> Array:
        """Read `phase_bounds` just inside the turning point of the wave with w/b = `orbital`.

        The result is as [E], for the `chosen` energies. It is infinite behind an inner wall.
        """
        turning = abs(orbital) / self.p[chosen]
        inside = np.maximum(np.searchsorted(np.maximum.accumulate(self.x), turning) - 1, 0)
        return np.where(turning > self.beam.system.inner.radius, bounds[chosen, inside], np.inf)


def first_peak(order: Array | float) -> Array:
    """Bound U² at the first maximum of a free wave of this order, over its mean far away."""
    return np.asarray(2 + 2 * np.abs(order) ** (1 / 3))


def _phase_rates(beam: Beam, energies: Array) -> tuple[Array, Array]:
    """Return radii, and u there as [E, r], less what rounding and known errors explain."""
    string, p = beam.background, beam.wavenumbers(energies)
    (mass, far_vector), shortest = beam.far_away, min(beam.system.lengths.shortest, 1 / p.max())
    r = first_grid(beam.system, 1e-3 * beam.system.lengths.shortest, beam.breakpoints)
    r = r[r > max(shortest / 10, 1.001 * beam.system.inner.radius)]
    # B consists of the trap's or tensor's term G and the angular term. A prefix d marks an error.
    G, angular, _, m, vector, N, W = beam.terms(r)
    L, (dN_dr, slope, _, _) = string.metric(r)[1], string.two_derivatives(r)
    # A user's data may differ from the cone by its own error, and so may a solved string beyond the
    # end of its grid. Inside that grid the string's tail is real, however small.
    is_rough = string.user_data | (r > string.cone_radius)
    of_string = beam.without_potentials().term_errors(r)
    dG, dangular, _, dm, dvector, dN, dW = (
        np.where(is_rough, whole, whole - string_part)
        for whole, string_part in zip(beam.term_errors(r), of_string, strict=True)
    )

    def excess(difference: Array, terms: Array | float, error: Array | float) -> Array:
        """Return |difference|, less the rounding of `terms` and twice the known `error`."""
        return np.maximum(np.abs(difference) - SAME_AS_CONE * np.abs(terms) - 2 * error, 0)

    # The differences from the cone, in turn: of B, L', m and vector, 1/N, and a boson's W.
    size = (abs(beam.j) + abs(beam.total_flux)) / L
    delta_angular = angular - beam.far_orbital * string.b / L
    delta_B = excess(np.abs(G) + np.abs(delta_angular), size, dG + dangular)
    roughness = np.where(is_rough, DERIVATIVE_ROUGHNESS * string.uncertainty(r)[1], 0)
    delta_slope = excess(slope / string.b - 1, DERIVATIVE_ROUNDING, roughness)
    delta_potentials = excess(m - mass, abs(beam.mass) + abs(beam.yukawa) + abs(mass), dm)
    delta_potentials += excess(beam.sign * vector - far_vector, far_vector, dvector) / string.a
    delta_lapse = excess(1 / N - 1 / string.a, 1, dN)
    delta_W = excess(W - beam.far_mass_squared + 0 * r, beam.far_mass_squared, dW)
    if beam.xi:
        # This bounds |R| by differences of N'/N and L'/b, where those stand out from their noise.
        lapse_rate, x = np.where(delta_lapse > 0, np.abs(dN_dr / N), 0), L / string.b
        half_curvature = np.abs(np.gradient(delta_slope, r)) / x
        half_curvature += 2 * np.abs(np.gradient(lapse_rate, r))
        half_curvature += lapse_rate * (3 * lapse_rate + 2 * np.abs(slope) / L)
        delta_W += 2 * abs(beam.xi) * half_curvature
    local_energy, p = ((energies - far_vector) / string.a)[:, None], p[:, None]
    of_energies = np.maximum(local_energy, abs(mass)) * delta_potentials
    of_energies = of_energies + local_energy**2 * string.a * delta_lapse
    # L' - b moves the apex, and with it the phase p x.
    return r, delta_B + p * delta_slope + (2 * of_energies + delta_W) / p


def _from_outside(rows: Array, r: Array) -> Array:
    """Return the integral of each row from each radius to the last."""
    return np.array([-running_integral(row[::-1], r[::-1])[::-1] for row in rows])
