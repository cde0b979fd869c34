"""The energy E₀ at which a boson's regular solution f₀ has no node, and where f₀ starts.

There is such an energy exactly if the field is stable, so this is where an unstable one is refused.
"""

from functools import partial

import numpy as np

from vortex_spectra.arrays import Array, subdivide
from vortex_spectra.errors import InputError
from vortex_spectra.particles.boson.equation import RadialEquation
from vortex_spectra.particles.boson.limits import BosonLimits
from vortex_spectra.particles.boson.reference import between_branches, side_of
from vortex_spectra.particles.couplings import Couplings

#: The first edges of the panels, in ln r. Below the system's shortest length z tends to a constant,
#: which it has reached to rounding at the first. Past the longest, only powers of r are left.
INNER_EDGES = np.array([-37, -28, -20, -14, -9.5, -6.5, -4.5, -3.2])
OUTER_EDGES = np.array([2.5, 3.5, *np.arange(5, 24, 2)])
#: The width of the panels between those.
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


def first_edges(system: BosonLimits) -> Array:
    """Return radii that span all of the system's lengths, and include its walls and breakpoints."""
    particle, inner, outer = system.particle, system.inner, system.outer
    shortest, longest = system.lengths
    first, last = np.log(shortest) + INNER_EDGES, np.log(longest) + OUTER_EDGES
    middle = np.linspace(first[-1], last[0], int((last[0] - first[-1]) / WIDTH) + 2)
    r = np.exp(np.concatenate([first, middle[1:-1], last]))
    fixed = np.append(particle.breakpoints, [x.radius for x in (inner, outer) if x.is_fixed])
    r = r[(r > inner.radius) & (r < outer.radius)]
    # A panel as narrow as the rounding of r would have no distinct nodes.
    r = np.union1d(r[(np.abs(r[:, None] / fixed - 1) > 1e-3).all(axis=1)], fixed)
    r = r[np.diff(r, prepend=0) > 1e-13 * r]
    if particle.potentials and not outer.is_fixed:
        with np.errstate(all="ignore"):
            terms = particle.terms(r)
            squares = terms.m**2 + terms.G**2 + np.abs(system.mass_squared(r))
            is_tame = np.abs(terms.vector) * shortest < HIGHEST_POTENTIAL
            is_tame &= r**2 * squares < LARGEST_SOURCE
        r = r[: np.flatnonzero(is_tame)[-1] + 2]
    return r


def reference_energy(system: BosonLimits, edges: Array) -> tuple[float, float]:
    """Return E₀, and the logarithmic derivative of f₀ at the first edge.

    Raises:
        InputError: There is no such energy.
    """
    particle = system.particle
    if particle.vector is None and not system.may_be_unstable:
        # Then Q(0) is nowhere positive, so that z never falls below zero.
        return 0.0, _start(system, 0.0, edges, WALL_STARTS[0])
    t = subdivide(np.log(edges), SEARCH_STEPS)
    equation, widths = RadialEquation(particle, np.exp((t[1:] + t[:-1]) / 2)), np.diff(t)
    if not (system.outer.is_fixed or system.gap.is_open):
        widths[-1] = LAST_STEP

    def side(excess: float, energy: float) -> int:
        charge = (energy - equation.terms.vector) * (equation.r / equation.terms.N) ** 2
        return side_of(equation.at(energy), widths, _start(system, energy, edges, excess), charge)

    bounds = system.gap
    if not particle.is_bound:
        # The wall of a beam only ends its mesh, and E₀ must lie below each of its energies.
        bounds = bounds._replace(upper=system.open_gap.upper)
    for excess in WALL_STARTS if system.inner.is_fixed else WALL_STARTS[:1]:
        with np.errstate(all="ignore"):
            if particle.vector is None:
                # The two branches are mirror images, so that E = 0 serves if any energy does.
                energy = None if side(excess, 0.0) else 0.0
            else:
                energy = between_branches(partial(side, excess), *bounds, 1 / system.lengths[1])
        if energy is not None:
            return energy, _start(system, energy, edges, excess)
    raise branches_have_met(particle)


def _start(system: BosonLimits, energy: float, edges: Array, excess: float) -> float:
    if not system.inner.is_fixed:
        return system.particle.coulomb_terms[2] + system.power
    on_wall = RadialEquation(system.particle, edges[:1] * (1 + 1e-14)).at(energy)
    return max(float(on_wall.upper_root[0]), 0) + excess


def branches_have_met(particle: Couplings) -> InputError:
    """Word the refusal of a boson for which no energy lies between the branches."""
    attractions = " or ".join(x for x in ("vector", "xi", "mass_squared") if x in particle.given)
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
