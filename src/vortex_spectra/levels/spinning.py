"""Find the levels of a particle on a spinning string by the Pruefer scan, and check the problem.

With `rotation` the equation holds the energy in S E. So whether the particle falls to the centre,
needs a condition on the axis or is unstable can be told only once its levels are known.
"""

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import InputError
from vortex_spectra.particles.base import Particle
from vortex_spectra.particles.spinning import SpinningFermion, SpinningSystem, spinning_system
from vortex_spectra.solvers.energy_dependent import EnergyRange
from vortex_spectra.solvers.levels import clear_of_continuum, naming_failures
from vortex_spectra.solvers.pruefer import scan
from vortex_spectra.solvers.system import Levels

#: A level whose existence is all that matters is found to this tolerance.
ROUGH_TOLERANCE = 1e-7


def scanned_levels(particle: Particle, count: int | None, tol: float) -> Levels:
    """Return the lowest levels from the phase as a function of the true energy."""
    system = spinning_system(particle)
    with naming_failures(particle, "pruefer", tol):
        levels = scan.solve(system, scan.search_ranges(system), count, tol)
    return clear_of_continuum(system, levels)


def require_well_posed_levels(particle: Particle, levels: Levels, count: int | None) -> None:
    """Refuse what a static particle is refused for at once, but a spinning one only at some E.

    Raises:
        InputError: The particle falls to the centre at every energy, the field is unstable, or a
            level depends on a condition on the axis that was not chosen.
    """
    system = spinning_system(particle)
    top = levels.energy[-1] if len(levels.n) == count else system.gap.upper
    _, objection = undetermined_energies(system, levels.energy, top)
    if objection:
        raise InputError(objection)
    if not any(
        x.low < system.gap.upper and x.high > system.gap.lower for x in system.energy_ranges
    ):
        system.static(float(np.clip(0, *system.gap))).require_well_posed()
    # A boson whose branches have met has lost its ground level. Its static system says why.
    trials = levels.energy[:1].tolist()
    if system.particle.vector is None or not len(levels.n) or levels.n[0]:
        trials.append(0.0)
    for energy in trials if system.may_be_unstable else []:
        static = system.static(energy).system
        if not static.falls_to_centre:
            static.require_solvable()


def undetermined_energies(system: SpinningSystem, energies: Array, top: float) -> tuple[Array, str]:
    """Tell which levels lie where the particle's arguments leave the condition on the axis open.

    Args:
        system: The equation.
        energies: Its levels up to `top`, by the rule of a shrinking flux tube.
        top: The energy up to which no level may be missing.

    Returns:
        A mask for the `energies`, and the objection to them, or "". There is one too if the larger
        power of r, which a shrinking spinning core selects, would give a level that they lack.
    """
    is_open, objection = np.zeros(len(energies), dtype=bool), ""
    if not isinstance(system, SpinningFermion) or system.inner.is_fixed:
        return is_open, objection
    floor = max(system.least_energy, system.gap.lower)
    for whole in system.energy_ranges:
        if whole.low > top or whole.high <= floor:
            continue
        if not system.static_system(whole).axis_objection():
            continue
        inside = whole.holds(energies)
        is_open |= inside
        disputed = energies[inside]
        if not (disputed.size or objection):
            disputed = _with_larger_power(system, whole.between(-np.inf, top))
        if disputed.size and not objection:
            level = f"The level near E = {system.particle.sign * disputed[0]:.4g} is not defined."
            at_level = system.static(disputed[0]).system.axis_objection()
            objection = f"{level} {at_level or system.static_system(whole).axis_objection()}"
    return is_open, objection


def _with_larger_power(system: SpinningFermion, energies: EnergyRange) -> Array:
    """Return the lowest level in a range, if it has one when the larger power leads on the axis."""
    other = SpinningFermion(system.particle, larger_power=True)
    with naming_failures(system.particle, "pruefer", ROUGH_TOLERANCE):
        ranges = [x.between(energies.low, energies.high) for x in scan.search_ranges(other)]
        return scan.solve(other, ranges, 1, ROUGH_TOLERANCE).energy
