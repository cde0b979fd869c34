"""The radii and the entropy of states, with density = (U² + V²)/N.

mean_radius = ∫ r density dr        entropy = -∫ density ln[density/(2πL)] dr
"""

import numpy as np

from vortex_spectra.arrays import Array, gauss_panels
from vortex_spectra.backgrounds.base import Background
from vortex_spectra.levels.sample import Sample
from vortex_spectra.solvers.quadrature import ORDER, block_edges, interpolate

#: A panel is halved until that changes its part of the entropy by less than this.
SETTLED = 3e-11
#: After this many halvings, a panel about a zero holds less probability than SETTLED.
MAX_HALVINGS = 14
#: If the density varies by more than this factor in a panel, a zero of it is near, and the halves
#: may agree with the whole by chance.
STEEP = 10
#: The panel's error is then taken to be this fraction of its probability.
NEAR_A_ZERO = 1e-3


def radius(sample: Sample, power: int) -> Array:
    """Return the root of ⟨r^power⟩ for each state: the mean radius, or the rms one."""
    mean = sample.norm_signs * sample.quadrature(sample.density * sample.quadrature.r**power)
    return np.asarray(mean ** (1 / power))


def entropy(sample: Sample, background: Background) -> Array:
    """Where U has a node the density nearly vanishes, and its logarithm needs short panels."""
    states, quadrature = sample.states, sample.quadrature

    def integrand(density: Array, L: Array) -> Array:
        return -density * np.log(np.maximum(density / (2 * np.pi * L), 1e-300))

    L, edges = background.metric(quadrature.r)[1], block_edges(states)
    terms = integrand(sample.density, L)
    total = np.zeros(len(terms))
    if quadrature.from_axis:
        # With density ∝ r^(2p) and L ∝ r, the stretch from the axis has a closed form.
        p2 = sample.system.density_power
        total += (
            quadrature.r[0] * (terms[:, 0] + sample.density[:, 0] * (p2 - 1) / (p2 + 1)) / (p2 + 1)
        )
    whole = (terms * quadrature.dr)[:, 2:].reshape(len(terms), -1, ORDER).sum(axis=2)
    # Only a panel in which the density varies much can hide a zero of it.
    panels = sample.density[:, 2:].reshape(*whole.shape, ORDER)
    doubtful = (panels.max(axis=2) > 1.3 * panels.min(axis=2)) & (np.abs(whole) > SETTLED)
    total += np.where(doubtful, 0, whole).sum(axis=1)
    level, panel = np.nonzero(doubtful)
    left, width, whole = edges[panel], np.diff(edges)[panel], whole[doubtful]
    x, weights = gauss_panels(np.array([0, 0.5, 1]), ORDER)
    for remaining in reversed(range(MAX_HALVINGS)):
        t = (left[:, None, None] + width[:, None, None] * x).ravel()
        owners, r = np.repeat(level, x.size), np.exp(t)
        N, L = background.metric(r)
        spinors = interpolate(states, t, owners) / np.sqrt(sample.norms[owners])
        density = sample.system.density(r, N, states.energies[owners], spinors)
        halves = ((integrand(density, L) * r).reshape(-1, *x.shape) * weights).sum(axis=2)
        halves *= width[:, None]
        rows = (density * r).reshape(len(level), x.size)
        steep = rows.max(axis=1) > STEEP * rows.min(axis=1)
        hidden = np.where(steep, NEAR_A_ZERO * width * (rows @ weights.ravel()), 0)
        errors = np.maximum(np.abs(halves.sum(axis=1) - whole), hidden)
        go_on = (errors > SETTLED) & (remaining > 0)
        total += np.bincount(level[~go_on], halves[~go_on].sum(axis=1), len(total))
        if not go_on.any():
            break
        left = (left[go_on, None] + width[go_on, None] * [0, 0.5]).ravel()
        level, width, whole = (
            level[go_on].repeat(2),
            width[go_on].repeat(2) / 2,
            halves[go_on].ravel(),
        )
    # The density of a boson's charge is negative where vector > E, and then has no logarithm.
    return np.where(np.minimum(sample.density, 0) @ quadrature.dr < -SETTLED / 1000, np.nan, total)
