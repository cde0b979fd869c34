"""The radii and the entropy of states, with density = (U² + V²)/N.

mean_radius = ∫ r density dr        entropy = -∫ density ln[density/(2πL)] dr

N is the lapse, and 2πL is the circumference at r.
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
#: If the density varies by less than this factor in a panel, no zero is near, and it stays whole.
FLAT = 1.3
#: A negative density counts as real, and not as rounding, if its integral exceeds this in size.
NEGATIVE_CHARGE = SETTLED / 1000


def radius(sample: Sample, power: int) -> Array:
    """Return ⟨r^power⟩^(1/power) as [level]: the mean radius for 1, and the rms radius for 2."""
    # Closed timelike curves around a spinning string can give a state the norm -1.
    mean = sample.norm_signs * sample.quadrature(sample.density * sample.quadrature.r**power)
    return np.asarray(mean ** (1 / power))


def entropy(sample: Sample, background: Background) -> Array:
    """Return the entropy of each state as [level], or NaN where its density is not positive.

    Where U has a node the density nearly vanishes, and its logarithm needs short panels. So the
    panels of the sample's quadrature are halved adaptively, for each level apart.
    """
    states, quadrature = sample.states, sample.quadrature

    def integrand(density: Array, L: Array) -> Array:
        return -density * np.log(np.maximum(density / (2 * np.pi * L), 1e-300))

    L, edges = background.metric(quadrature.r)[1], block_edges(states)
    terms = integrand(sample.density, L)
    total = np.zeros(len(terms))
    if quadrature.from_axis:
        # With density ∝ r^power and L ∝ r, the stretch from the axis has a closed form.
        power = sample.system.density_power
        from_logarithm = sample.density[:, 0] * (power - 1) / (power + 1)
        total += quadrature.r[0] * (terms[:, 0] + from_logarithm) / (power + 1)
    # Each panel's integral, as [level, panel]. The first two nodes have no weight: they only show
    # how an integrand starts at the inner end.
    whole = (terms * quadrature.dr)[:, 2:].reshape(len(terms), -1, ORDER).sum(axis=2)
    # Only a panel in which the density varies much can hide a zero of it.
    panels = sample.density[:, 2:].reshape(*whole.shape, ORDER)
    needs_halving = (panels.max(axis=2) > FLAT * panels.min(axis=2)) & (np.abs(whole) > SETTLED)
    total += np.where(needs_halving, 0, whole).sum(axis=1)
    # From here on, each array has one entry for each pair of a level and an unsettled panel.
    level, panel = np.nonzero(needs_halving)
    left, width, whole = edges[panel], np.diff(edges)[panel], whole[needs_halving]
    # The nodes x and the weights of the two halves of a unit panel, each as [half, node].
    x, weights = gauss_panels(np.array([0, 0.5, 1]), ORDER)
    for remaining in reversed(range(MAX_HALVINGS)):
        t = (left[:, None, None] + width[:, None, None] * x).ravel()
        level_of_node, r = np.repeat(level, x.size), np.exp(t)
        N, L = background.metric(r)
        spinors = interpolate(states, t, level_of_node) / np.sqrt(sample.norms[level_of_node])
        density = sample.system.density(r, N, states.energies[level_of_node], spinors)
        halves = ((integrand(density, L) * r).reshape(-1, *x.shape) * weights).sum(axis=2)
        halves *= width[:, None]
        rows = (density * r).reshape(len(level), x.size)
        steep = rows.max(axis=1) > STEEP * rows.min(axis=1)
        least_error = np.where(steep, NEAR_A_ZERO * width * (rows @ weights.ravel()), 0)
        errors = np.maximum(np.abs(halves.sum(axis=1) - whole), least_error)
        is_unsettled = (errors > SETTLED) & (remaining > 0)
        total += np.bincount(level[~is_unsettled], halves[~is_unsettled].sum(axis=1), len(total))
        if not is_unsettled.any():
            break
        left = (left[is_unsettled, None] + width[is_unsettled, None] * [0, 0.5]).ravel()
        level, width = level[is_unsettled].repeat(2), width[is_unsettled].repeat(2) / 2
        whole = halves[is_unsettled].ravel()
    # The density of a boson's charge is negative where vector > E, and then has no logarithm.
    return np.where(np.minimum(sample.density, 0) @ quadrature.dr < -NEGATIVE_CHARGE, np.nan, total)
