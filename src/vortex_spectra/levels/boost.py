"""Find the levels of a fermion with momentum kz from those at rest, by a boost along the string.

A static string has g_tt = -g_zz, and so is invariant under boosts along z. If no coupling singles
out a rest frame, each level E⊥ of the spin s = ±1 at kz = 0 gives one level

    E² = E⊥² + kz²,     spin = s E⊥/E

The spin follows as the boost turns a state ψ into cosh(η/2) ψ + sinh(η/2) α_z ψ, where α_z ψ has
the other s and cosh η = E/E⊥. At rest each spin has a separate equation for its components (U, V),
and two of those cost far less than the coupled equations of both spins.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.particles.base import Particle
from vortex_spectra.particles.oscillator import Oscillator
from vortex_spectra.solvers.system import Gap, Levels, are_degenerate, with_neighbours

#: The parameters that keep the symmetry. Among those that break it are `omega`, `vector`, `tensor`
#: and a wall that is not the bag's.
INVARIANT = frozenset(
    {"mass", "j", "branch", "kz", "axis", "charge", "yukawa", "flux", "field", "scalar"}
    | {"wall", "inner_wall"}
)
#: The levels of the two spins nearly alternate, so each is first asked for half and this many more.
SPARE_LEVELS = 2
#: The relative rounding of √(E⊥² + kz²).
ROUNDING = 3e-16


class Boosted(NamedTuple):
    """Levels with momentum along the string."""

    levels: Levels
    #: The mean of s in each state. It is NaN for a degenerate level.
    spins: Array


def boosted_levels(
    particle: Particle, count: int | None, solve_at_rest: Callable[[Particle, int], Levels]
) -> Boosted | None:
    """Return the lowest levels of a particle with kz, or None if a boost does not give them.

    Args:
        particle: Any particle.
        count: The number of levels. None, for all below a continuum, has no shortcut.
        solve_at_rest: Takes a particle with one spin and no kz, and a number of levels. Returns
            those levels E⊥.
    """
    if count is None or not isinstance(particle, Oscillator) or not _is_invariant(particle):
        return None
    at_rest = [particle.changed({"kz": None, "s": s}) for s in (1, -1)]
    if not particle.inner_wall and len({x.system.axis.upper_leads for x in at_rest}) == 1:
        # A boost mixes U of one spin with V of the other. So it keeps the condition on the axis
        # only if U dominates there for one spin, and V for the other.
        return None
    # If one spin holds most of the lowest levels, each is solved again for the whole count.
    for per_spin in sorted({min(count // 2 + SPARE_LEVELS, count), count}):
        up, down = (solve_at_rest(x, per_spin) for x in at_rest)
        if min(x.energy[0] - x.error[0] for x in (up, down)) <= 0:
            # A level that has reached zero would change its branch under the boost.
            return None
        transverse = np.append(up.energy, down.energy)
        if (transverse <= min(up.energy[-1], down.energy[-1])).sum() > count:
            break
    order = np.argsort(transverse, kind="stable")
    transverse, transverse_error = transverse[order], np.append(up.error, down.error)[order]
    energy = np.hypot(transverse, particle.kz or 0.0)
    error = with_neighbours(energy, transverse_error * transverse / energy + ROUNDING * energy)
    spins = np.repeat([1, -1], per_spin)[order] * transverse / energy
    spins[are_degenerate(transverse, transverse_error)] = np.nan
    return Boosted(Levels(np.arange(count), energy[:count], error[:count]), spins[:count])


def _is_invariant(particle: Oscillator) -> bool:
    """Tell whether this is a fermion in motion that a boost brings to rest, with no continuum."""
    if not (particle.kz and particle.system.has_spins) or particle.omega:
        return False
    # `omega` is 0 here, but has no default and so is always in `non_default`.
    return particle.non_default - {"omega"} <= INVARIANT and particle.system.gap == Gap()
