"""Find an energy E₀ between a boson's two branches, where the regular solution f₀ has no node.

Nothing here decides a digit, as the map is exact for every such energy. So the coefficients of
`riccati.py` are frozen across each step of a grid. With k² = c² - q, the values φ = f₀ √(N²L/r) at
the ends of the steps then obey a symmetric, tridiagonal system. Its pivots are positive up to the
first node of f₀.
"""

from collections.abc import Callable

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.particles.boson.riccati import Equation

#: More bisections than this would part two energies by less than their rounding.
MAX_BISECTIONS = 50

#: Takes an energy, and returns -1 if it lies in the negative branch, 1 in the positive, or 0.
Side = Callable[[float], int]


def side_of(equation: Equation, widths: Array, start: float, charge: Array) -> int:
    """Tell which branch has given f₀ a node, from the steps' widths in t and the first z.

    Inside its first node f₀ is the lowest state of a box, and the sign of its charge says to
    which branch that belongs. `charge` is (E - vector) r²/N², the charge per unit of t and of φ².
    """
    from scipy.linalg.lapack import dpttrf

    k = np.sqrt(equation.c**2 - equation.q + 0j) + 1e-8
    # A step that is longer than half a wave has a node inside.
    x = (k * widths).real + 1j * np.minimum((k * widths).imag, 3.1)
    direct = (x / np.tanh(x)).real / widths
    across = (2 * x * np.exp(-x) / -np.expm1(-2 * x)).real / widths
    # The change of c acts at the end of a step. Where a step is many decay lengths long, only its
    # part within one of them may do so, or it would bind a state that is not there.
    changes = np.diff(equation.c) / np.maximum(np.minimum(x.real[:-1], x.real[1:]), 1)
    diagonal = direct + np.append(start - equation.c[0], direct[:-1] - changes)
    pivots, _, first_bad = dpttrf(diagonal, -across[:-1])
    if not first_bad:
        return 0
    inside = slice(first_bad - 1)
    growth = np.log(pivots[inside]) - np.log(np.maximum(across[inside], 1e-300))
    log_phi = np.append(0, np.cumsum(growth))
    weights = np.exp(2 * (log_phi - log_phi.max())) * widths[:first_bad]
    return 1 if weights @ charge[:first_bad] > 0 else -1


def between_branches(side: Side, lowest: float, highest: float, scale: float) -> float | None:
    """Return an energy near the middle between the branches, or None if they have met.

    It lies between the two bounds, which may be infinite. `scale` is a typical energy.
    """
    centre = next((x for x in (lowest, highest) if np.isfinite(x)), 0.0)
    distances = scale * 4.0 ** np.arange(MAX_BISECTIONS)
    below = lowest if np.isfinite(lowest) else _first(side, centre - distances, -1)
    above = highest if np.isfinite(highest) else _first(side, centre + distances, 1)
    # The energies from `low` to `high` are known to lie between the branches.
    for _ in range(MAX_BISECTIONS):
        low = high = (below + above) / 2
        found = side(low)
        if not found:
            break
        below, above = (low, above) if found < 0 else (below, low)
    else:
        return None
    for _ in range(MAX_BISECTIONS):
        if max(low - below, above - high) < (high - low) / 2:
            break
        if low - below > above - high:
            trial = (below + low) / 2
            below, low = (trial, low) if side(trial) else (below, trial)
        else:
            trial = (high + above) / 2
            high, above = (high, trial) if side(trial) else (trial, above)
    return (low + high) / 2


def _first(side: Side, energies: Array, wanted: int) -> float:
    return float(next((x for x in energies if side(x) == wanted), energies[-1]))
