"""The error that a level inherits from its background and its potentials.

The radial system of `solvers/system.py` has the coefficients B, m, vector and the lapse N, and its
states (U, V) are normalised to ∫(U² + V²)/N dr = 1. δ marks the error of a coefficient. To first
order, with ε = (E - vector)/N,

    δE = ∫[2 Uᵀ δB V + δm (U² - V²) + (δvector + ε δN)(U² + V²)/N] dr

and each term is bounded by its size. A boson's equation is mapped onto the same system, and that
adds the relative error `mapping_error`.
"""

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.particles.base import Particle
from vortex_spectra.solvers.levels import SMALLEST_TOLERANCE
from vortex_spectra.solvers.window import Window

#: A level's relative error is rarely more than this times the errors of the metric functions
#: N and L, and of the string's Higgs and gauge profiles X and P.
ERROR_GAIN = 30
#: A solver always gets at least this fraction of the tolerance.
LEAST_BUDGET = 0.2
#: With a user's data it gets this fraction, and the error of the data is reported as it comes.
DATA_BUDGET = 0.8
#: A solver need not work to less than this fraction of the error of the user's data.
WORTHWHILE = 1 / 30
#: Rough data loosen its tolerance to this at most, so that its estimate of its error still holds.
LOOSEST = 1e-5
#: A state is taken to live where it has decayed by less than exp(-LIVE).
LIVE = 4.0
#: No state is concentrated nearer to the axis than its wavelength over 2π, divided by this.
MOST_NARROWING = 4
#: The largest local error is multiplied by this, as it is sampled only on the window's radii.
SAMPLING_MARGIN = 2


def solver_budget(particle: Particle, window: Window, tol: float) -> float:
    """Return the tolerance to which the solver must work.

    A level's error is the solver's own plus what it inherits. So the solver gets `tol` less the
    expected inherited error. If a user's data are far worse than `tol`, it need not work so hard.

    `window` is the semiclassical estimate of the energies and radii at which the states live.
    """
    if particle.user_data:
        energy = np.array([window.energies.ceiling])
        in_wells = window.r[window.decay == 0]
        local = local_errors(particle, in_wells, energy)
        typical = float(np.median(local) / window.scale(energy)[0])
        return max(DATA_BUDGET * tol, min(WORTHWHILE * typical, LOOSEST), SMALLEST_TOLERANCE)
    expected = particle.system.quick_error()
    if expected is None:
        background = particle.background
        expected = ERROR_GAIN * sum((*background.cone_uncertainty(), *background.field_errors))
        expected += particle.system.mapping_error
    return max(tol - expected, LEAST_BUDGET * tol, SMALLEST_TOLERANCE)


def local_errors(particle: Particle, r: Array, energies: Array) -> Array:
    """Return the most that δE could be for a state that sat at one radius, as [level, r]."""
    dB, dm, dvector, dN = particle.system.uncertainty(r)
    _, _, vector, N = particle.system.coefficients(r)
    # δB is symmetric, as [row, column, r]. Its largest column sum bounds its eigenvalues.
    norm_of_dB = dB.sum(axis=0).max(axis=0)
    return N * (norm_of_dB + dm) + dvector + abs(energies[:, None] - vector) * dN / N


def bound_without_states(particle: Particle, window: Window, energies: Array) -> Array:
    """Bound each level's inherited error by the largest local error where states live.

    Radii near the axis are left out: an error may grow there as 1/r, but holds little of a state.
    """
    narrowest = min(particle.system.lengths.shortest, 1 / window.wavenumber) / MOST_NARROWING
    r = np.maximum(window.r[window.decay < LIVE], narrowest)
    return np.asarray(SAMPLING_MARGIN * local_errors(particle, r, energies).max(axis=1))


def bound_from_states(
    particle: Particle, r: Array, dr: Array, spinors: Array, energies: Array
) -> Array:
    """Bound each level's inherited error by the module's integral for δE.

    `r` and `dr` are the nodes and weights of a quadrature, and `spinors` the normalised states
    there, as [level, component, node].
    """
    dB, dm, dvector, dN = particle.system.uncertainty(r)
    _, _, vector, N = particle.system.coefficients(r)
    U, V = np.split(np.abs(spinors), 2, axis=1)
    per_density = dm + (dvector + np.abs(energies[:, None] - vector) * dN / N) / N
    terms = 2 * np.einsum("lir,ikr,lkr->lr", U, dB, V) + per_density * (spinors**2).sum(axis=1)
    return np.asarray(terms @ dr)
