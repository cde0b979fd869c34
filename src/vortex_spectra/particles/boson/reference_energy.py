"""Find a boson's reference energy E₀, at which the regular solution f₀ has no node.

`mapping.py` needs such an energy to turn the Klein-Gordon equation into the radial system. It lies
between the two *branches*, the levels of positive and of negative charge, and exists exactly if the
field is stable. So this is where an unstable field is refused.

The logarithmic derivative z of f₀ obeys Riccati's equation dz/dt = -z² + 2cz - q in t = ln r, with
the c and q = r²Q of `equation.py`. Its *upper root* is the larger z at which dz/dt = 0. N is the
lapse, and 2πL the circumference.

The map is exact for every such energy, so the search may be rough. It freezes c and q across each
step of a grid. With k² = c² - q, the values φ = f₀ √(N²L/r) at the ends of the steps then obey a
symmetric, tridiagonal system, whose pivots are positive up to the first node.
"""

from collections.abc import Callable
from functools import partial

import numpy as np

from vortex_spectra.arrays import Array, subdivide
from vortex_spectra.errors import InputError
from vortex_spectra.particles.boson.equation import RadialEquation
from vortex_spectra.particles.boson.limits import BosonLimits
from vortex_spectra.particles.boson.riccati import Equation
from vortex_spectra.particles.couplings import Couplings

#: The first edges of the panels, in ln r. Below the system's shortest length z tends to a constant,
#: which it has reached to rounding at the first. Past the longest, only powers of r are left.
INNER_EDGES = np.array([-37, -28, -20, -14, -9.5, -6.5, -4.5, -3.2])
OUTER_EDGES = np.array([2.5, 3.5, *np.arange(5, 24, 2)])
#: The width in ln r of the panels between those two sets.
WIDTH = 0.6
#: Where the vector potential is this many times the system's energies, its square and that of the
#: mass may cancel to few digits. No state reaches there, and z is taken to be its upper root.
HIGHEST_POTENTIAL = 1e7
#: The same holds where q passes this, and would soon overflow.
LARGEST_SOURCE = 1e60
#: On an inner wall f₀ need not vanish. z starts this far above its upper root, and the higher it
#: does, the nearer the branches may have come.
WALL_STARTS = (1.0, 30.0, 1e3, 3e4)
#: The steps of the search for E₀ in each panel.
SEARCH_STEPS = 24
#: Without a mass f₀ goes as ln r far away, and a weak attraction puts its node at a huge radius.
#: So the last step of the search is this long in ln r.
LAST_STEP = 300.0
#: More bisections than this would part two energies by less than their rounding.
MAX_BISECTIONS = 50

#: Takes an energy, and returns -1 if it lies in the negative branch, 1 in the positive, or 0.
Side = Callable[[float], int]


def first_edges(system: BosonLimits) -> Array:
    """Return the radii that bound the first panels of Riccati's equation.

    They span all of the system's lengths, and include its walls and the kinks of its coefficients.
    """
    particle, inner, outer = system.particle, system.inner, system.outer
    shortest, longest = system.lengths
    first, last = np.log(shortest) + INNER_EDGES, np.log(longest) + OUTER_EDGES
    middle = np.linspace(first[-1], last[0], int((last[0] - first[-1]) / WIDTH) + 2)
    r = np.exp(np.concatenate([first, middle[1:-1], last]))
    fixed = np.append(particle.breakpoints, [x.radius for x in (inner, outer) if x.is_wall])
    r = r[(r > inner.radius) & (r < outer.radius)]
    # Drop an edge that lies close to a fixed one, and merge those that differ only by rounding.
    r = np.union1d(r[(np.abs(r[:, None] / fixed - 1) > 1e-3).all(axis=1)], fixed)
    r = r[np.diff(r, prepend=0) > 1e-13 * r]
    if particle.potentials and not outer.is_wall:
        # Stop one panel past the last radius at which the potentials are of a usable size.
        with np.errstate(all="ignore"):
            terms = particle.terms(r)
            squares = terms.m**2 + terms.G**2 + np.abs(system.mass_squared(r))
            is_tame = np.abs(terms.vector) * shortest < HIGHEST_POTENTIAL
            is_tame &= r**2 * squares < LARGEST_SOURCE
        r = r[: np.flatnonzero(is_tame)[-1] + 2]
    return r


def reference_energy(system: BosonLimits, edges: Array) -> tuple[float, float]:
    """Return E₀, and z at the first of the `edges`, which are those of `first_edges`.

    Raises:
        InputError: There is no such energy.
    """
    particle = system.particle
    if particle.vector is None and not system.may_be_unstable:
        # Then Q(0) is nowhere positive, so that z never falls below zero.
        return 0.0, _start(system, 0.0, edges, WALL_STARTS[0])
    t = subdivide(np.log(edges), SEARCH_STEPS)
    equation, widths = RadialEquation(particle, np.exp((t[1:] + t[:-1]) / 2)), np.diff(t)
    is_gapless = not system.gap.exists
    if is_gapless and not system.outer.is_wall:
        widths[-1] = LAST_STEP

    def side(excess: float, energy: float) -> int:
        charge = (energy - equation.terms.vector) * (equation.r / equation.terms.N) ** 2
        return branch_with_node(
            equation.at(energy), widths, _start(system, energy, edges, excess), charge
        )

    bounds = system.gap
    if not particle.is_bound:
        # In scattering the wall only ends the mesh, so E₀ must lie below the unwalled continuum.
        bounds = bounds._replace(upper=system.open_gap.upper)
    for excess in WALL_STARTS if system.inner.is_wall else WALL_STARTS[:1]:
        with np.errstate(all="ignore"):
            if particle.vector is None:
                # The two branches are mirror images, so that E = 0 serves if any energy does.
                energy = None if side(excess, 0.0) else 0.0
            else:
                energy = between_branches(
                    partial(side, excess), *bounds, 1 / system.lengths.longest
                )
        if energy is not None:
            return energy, _start(system, energy, edges, excess)
    raise branches_have_met(particle)


def _start(system: BosonLimits, energy: float, edges: Array, excess: float) -> float:
    """Return z at the first edge: its limit on the axis, or on a wall `excess` above its root."""
    if not system.inner.is_wall:
        _, _, tensor_residue = system.particle.coulomb_terms
        return tensor_residue + system.power
    # Just outside the wall, in case a coefficient jumps on it.
    on_wall = RadialEquation(system.particle, edges[:1] * (1 + 1e-14)).at(energy)
    return max(float(on_wall.upper_root[0]), 0) + excess


def branch_with_node(equation: Equation, widths: Array, start: float, charge: Array) -> int:
    """Return 0 if f₀ has no node, and otherwise the branch that has given it one: 1 or -1.

    Inside its first node f₀ is the lowest state of a box, and the sign of its charge says to which
    branch that state belongs.

    Args:
        equation: c and q in the middle of each step, as [step].
        widths: The steps' widths in t.
        start: z at the start of the first step.
        charge: (E - vector) r²/N² as [step], the charge per unit of t and of φ².
    """
    from scipy.linalg.lapack import dpttrf

    # The offset avoids 0/0 where k vanishes.
    k = np.sqrt(equation.c**2 - equation.q + 0j) + 1e-8
    # A step longer than half a wave has a node inside. A phase just below π still shows that.
    x = (k * widths).real + 1j * np.minimum((k * widths).imag, 3.1)
    # Each step adds k coth(k width) to the diagonal, and couples its ends by -k/sinh(k width).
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
    # The ratio of φ at two neighbouring ends is the pivot over the coupling.
    growth = np.log(pivots[inside]) - np.log(np.maximum(across[inside], 1e-300))
    log_phi = np.append(0, np.cumsum(growth))
    weights = np.exp(2 * (log_phi - log_phi.max())) * widths[:first_bad]
    return 1 if weights @ charge[:first_bad] > 0 else -1


def between_branches(side: Side, lowest: float, highest: float, scale: float) -> float | None:
    """Return an energy near the middle between the branches, or None if they have met.

    Args:
        side: Tells in which branch an energy lies.
        lowest, highest: Bounds on the result, which may be infinite.
        scale: A typical energy, from which the search for a finite bound starts.
    """
    centre = next((x for x in (lowest, highest) if np.isfinite(x)), 0.0)
    distances = scale * 4.0 ** np.arange(MAX_BISECTIONS)
    below = lowest if np.isfinite(lowest) else _first_in_branch(side, centre - distances, -1)
    above = highest if np.isfinite(highest) else _first_in_branch(side, centre + distances, 1)
    # First bisect until one energy lies between the branches. `below` and `above` lie in them.
    for _ in range(MAX_BISECTIONS):
        low = high = (below + above) / 2
        branch = side(low)
        if not branch:
            break
        below, above = (low, above) if branch < 0 else (below, low)
    else:
        return None
    # Then widen the interval from `low` to `high`, which lies between the branches, until what is
    # in doubt on either side is less than half as wide.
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


def _first_in_branch(side: Side, energies: Array, wanted: int) -> float:
    """Return the first of the energies that lies in the wanted branch, or else the last."""
    return float(next((x for x in energies if side(x) == wanted), energies[-1]))


def branches_have_met(particle: Couplings) -> InputError:
    """Word the refusal of a boson for which no energy lies between the branches."""
    attractions = " or ".join(
        x for x in ("vector", "xi", "mass_squared") if x in particle.non_default
    )
    if particle.vector is not None:
        return InputError(
            f"The two branches of {particle} have met: no energy lies between the levels of "
            "positive and of negative charge. Past that point the levels are complex, and the "
            f"field is unstable and condenses. Use a larger mass, or a weaker {attractions} "
            "potential."
        )
    if attractions:
        return InputError(
            f"The field is unstable for {particle}: the attraction from {attractions} takes its "
            "lowest E² to zero or below, so that this mode grows with time. Use a larger mass, "
            "which adds to E², or a weaker attraction."
        )
    return InputError(
        f"The ground level of {particle} is E = 0, where its two branches meet and "
        "its state has no charge to be normalised by. Give it a mass, which adds to E²."
    )
