"""Find the levels of a particle on a spinning string by the Pruefer scan, and check the problem.

The argument `rotation` is the string's spin S, which turns the angular number j into j + S E. So
whether the particle falls to the centre, needs a condition on the axis or is unstable depends on E,
and can be told only once its levels are known. `system.static(x)` is the particle with S x in place
of S E, for a fixed trial energy x. Energies are those of the solvers, `particle.sign` times the
physical ones, so that both branches ascend.

On the axis a fermion starts as U ∝ r^κ or as V ∝ r^-κ, where κ is linear in j + S E. For |κ| < ½
both are normalisable. A flux tube that shrinks to a line selects U if sj > 0, for the spin s, and
otherwise V. A spinning core selects the larger exponent. Where the two rules differ, the user must
choose with `axis`.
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
    """Return the lowest `count` levels, or all below the continuum for None, to within `tol`.

    The Pruefer phase is scanned with E itself in S E, so no trial energy is iterated on.
    """
    system = spinning_system(particle)
    with naming_failures(particle, "pruefer", tol):
        levels = scan.solve(system, scan.search_ranges(system), count, tol)
    return clear_of_continuum(system, levels)


def require_well_posed_levels(particle: Particle, levels: Levels, count: int | None) -> None:
    """Refuse what a static particle is refused for at once, but a spinning one only at some E.

    `count` levels were asked for. If fewer came, the `levels` are all there are below the
    continuum.

    Raises:
        InputError: The particle falls to the centre at every energy, the field is unstable, or a
            level depends on a condition on the axis that was not chosen.
    """
    system = spinning_system(particle)
    top = levels.energy[-1] if len(levels.n) == count else system.gap.upper
    _, objection = undetermined_energies(system, levels.energy, top)
    if objection:
        raise InputError(objection)
    # The `energy_ranges` are those in which the particle does not fall to the centre. If none lies
    # in the gap, any static particle there falls, and its refusal has the message.
    if not any(
        x.low < system.gap.upper and x.high > system.gap.lower for x in system.energy_ranges
    ):
        system.static(float(np.clip(0, *system.gap))).require_well_posed()
    # A boson is unstable once the lowest levels of its two branches have merged into a complex
    # pair, which the static system's `require_solvable` detects. Test at the lowest level, and at
    # E = 0 if level n = 0 is missing or if, without a vector potential, they would merge there.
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
        A mask for the `energies`, and the reason to refuse them, or "". There is a reason too if
        the rule of the larger exponent would give a level that they lack.
    """
    is_undetermined, objection = np.zeros(len(energies), dtype=bool), ""
    if not isinstance(system, SpinningFermion) or system.inner.is_fixed:
        return is_undetermined, objection
    floor = max(system.least_energy, system.gap.lower)
    for energy_range in system.energy_ranges:
        if energy_range.low > top or energy_range.high <= floor:
            continue
        in_range = system.static_system(energy_range).axis_objection()
        if not in_range:
            continue
        inside = energy_range.holds(energies)
        is_undetermined |= inside
        disputed = energies[inside]
        if not (disputed.size or objection):
            disputed = _with_larger_power(system, energy_range.between(-np.inf, top))
        if disputed.size and not objection:
            level = f"The level near E = {system.particle.sign * disputed[0]:.4g} is not defined."
            at_level = system.static(disputed[0]).system.axis_objection()
            objection = f"{level} {at_level or in_range}"
    return is_undetermined, objection


def _with_larger_power(system: SpinningFermion, interval: EnergyRange) -> Array:
    """Return the lowest level in an interval by the rule of the larger exponent, or no entry."""
    other = SpinningFermion(system.particle, larger_power=True)
    with naming_failures(system.particle, "pruefer", ROUGH_TOLERANCE):
        ranges = [x.between(interval.low, interval.high) for x in scan.search_ranges(other)]
        return scan.solve(other, ranges, 1, ROUGH_TOLERANCE).energy
