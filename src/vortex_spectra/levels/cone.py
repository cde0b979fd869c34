"""The levels of the same particle on the ideal cone, against which a shift is measured."""

from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.analytic import Cone
from vortex_spectra.errors import ConvergenceError, InputError
from vortex_spectra.levels.boost import boosted_levels
from vortex_spectra.levels.spinning import scanned_levels, undetermined_energies
from vortex_spectra.particles.base import Particle
from vortex_spectra.particles.spinning import spinning_system
from vortex_spectra.particles.stationary import varies
from vortex_spectra.solvers.levels import clear_of_continuum, run_solver
from vortex_spectra.solvers.pruefer import solver as pruefer
from vortex_spectra.solvers.system import Levels, RadialSystem
from vortex_spectra.solvers.window import Window

#: Below this relative error of a and b, their effect on a level is estimated and not measured.
NEGLIGIBLE = 1e-11
#: The relative rounding of a closed form.
ROUNDING = 1e-15
#: A thin spinning line may repeat labels, so this many more levels are solved than are compared.
SPARE_LEVELS = 2
#: A level is paired by its energy only with a level of the cone this many times nearer than any
#: other, which is a shift of less than a fifth of their spacing.
CLEARLY_NEARER = 4.0


class ConeLevels(NamedTuple):
    """The cone's counterpart of each level. It is NaN where the cone binds none, or is refused."""

    energy: Array
    error: Array
    #: Why some level has no counterpart, if the cone was refused or the pairing is unclear, or "".
    refusal: str = ""


def cone_levels(particle: Particle, levels: Levels, tol: float) -> ConeLevels:
    """Return the cone's counterpart of each level, with an error that includes that of a and b."""
    nothing = np.full(len(levels.n), np.nan)
    if not (particle.has_counterpart and len(levels.n)):
        return ConeLevels(nothing, nothing)
    try:
        ideal = particle.on_cone()
        if ideal is particle and (particle.needs_trial_energy or not ideal.system.has_closed_form):
            return ConeLevels(levels.energy, np.zeros_like(levels.energy))
        n = levels.n - _core_levels(particle, ideal, levels.energy)
        by_energy = _may_lie_below_core_level(particle, ideal, levels.energy)
        cone = _solve(ideal, n, levels.energy, tol, by_energy)
        inherited = _error_from_cone(particle, n, cone.energy, tol, by_energy)
        return cone._replace(error=cone.error + inherited)
    except (InputError, ConvergenceError) as cause:
        # The cone's sharper axis may let the particle fall, or leave its state undetermined. And a
        # formula that names the background may have no meaning there.
        return ConeLevels(nothing, nothing, str(cause))


def _core_levels(particle: Particle, ideal: Particle, energies: Array) -> Array | int:
    """Return how many levels the string's core holds that the thin line does not.

    A flux tube holds one if U leads on the string's axis and V on the cone's. That level is n = 0,
    and level n of the string is then compared with level n - 1 of the cone. With `rotation` the
    flux depends on the energy, and so the result is an array with a number for each level.
    """
    if particle.system.inner.is_fixed:
        return 0
    on_string, on_cone = (
        spinning_system(x).upper_leads(energies)
        if x.needs_trial_energy
        else np.array(x.system.axis.upper_leads)
        for x in (particle, ideal)
    )
    return np.asarray((on_string & ~on_cone).sum(axis=-1))


def _may_lie_below_core_level(particle: Particle, ideal: Particle, energies: Array) -> Array:
    """Tell for which levels `_core_levels` may be wrong by one, because the core spins.

    The core binds a level if the larger power of r, which leads on the cone, belongs to the other
    component than on the string's axis. In a flux tube that level lies at E = M for U, and at -M
    for V. A spinning core adds -sσ to its mass, which grows without bound as the core narrows. It
    may so rise past other levels, and each of those then has a label that is lower by one.
    """
    if not varies(getattr(particle, "rotation", 0.0)) or particle.system.inner.is_fixed:
        return np.zeros(len(energies), dtype=bool)
    string, cone = spinning_system(particle), spinning_system(ideal)
    # A rotation that varies is refused in two channels.
    on_string, on_cone = (x.upper_leads(energies)[:, 0] for x in (string, cone))
    is_below = (on_string != on_cone) & (energies < np.where(on_string, *string.core_thresholds()))
    is_below[is_below] = [cone.static(E).system.axis.power > 0 for E in energies[is_below]]
    return np.asarray(is_below)


def _error_from_cone(
    particle: Particle, n: Array, energy: Array, tol: float, by_energy: Array
) -> Array:
    """Return how far the errors of a and b move the cone's levels n, which lie at `energy`."""
    string = particle.background
    (a, b), (a_error, b_error) = (string.a, string.b), string.cone_uncertainty()
    if max(a_error, b_error) < NEGLIGIBLE:
        return (a_error + b_error) * np.abs(energy)
    error = np.zeros(len(n))
    for cones in (
        [(a * (1 + a_error), b), (a / (1 + a_error), b)],
        [(a, b * (1 + b_error)), (a, b / (1 + b_error))],
    ):
        moved = np.full((2, len(n)), np.nan)
        for row, cone in zip(moved, cones, strict=True):
            # On the edge of a fall to the centre only one of the two exists.
            with suppress(InputError):
                ideal = particle.on_cone(Cone(*cone, string.winding))
                row[:] = _solve(ideal, n, energy, tol, by_energy).energy
        error += np.fmax(*np.abs(moved - energy))
    return error


def _solve(
    ideal: Particle, n: Array, guesses: Array, tol: float, by_energy: Array | bool = False
) -> ConeLevels:
    """Return the levels n on a cone, in closed form or by shooting.

    Args:
        ideal: The particle on the cone.
        n: The labels. A negative one has no level.
        guesses: The energy on the string that goes with each label, or NaN.
        tol: The relative error to meet.
        by_energy: Marks the labels that may be too low by one, where the guess decides.
    """
    if np.any(by_energy):
        return _on_spinning_cone(ideal, n, guesses, tol, by_energy)
    if ideal.system.has_closed_form and not ideal.needs_trial_energy:
        ideal.system.require_regular_axis()
        energy = ideal.system.cone_energies(np.where(n < 0, np.nan, n))
        return ConeLevels(energy, ROUNDING * np.abs(energy))
    ideal.require_well_posed()
    if not ((n >= 0).any() and ideal.system.gap.is_open):
        return ConeLevels(*np.full((2, len(n)), np.nan))

    def at_rest(particle: Particle, count: int) -> Levels:
        labels = np.arange(count)
        return Levels(labels, *_solve(particle, labels, np.full(count, np.nan), tol)[:2])

    if boosted := boosted_levels(ideal, int(n.max()) + 1, at_rest):
        return ConeLevels(*_with_labels(boosted.levels, n))
    if not ideal.needs_trial_energy:
        return ConeLevels(*_with_labels(_by_shooting(ideal, n, guesses, tol), n))
    return _on_spinning_cone(ideal, n, guesses, tol, by_energy)


def _on_spinning_cone(
    ideal: Particle, n: Array, guesses: Array, tol: float, by_energy: Array | bool
) -> ConeLevels:
    """Return the counterparts on a thin spinning line. The arguments are those of `_solve`."""
    count = max(len(n), int(n.max()) + 1) + SPARE_LEVELS + int(np.any(by_energy))
    levels = scanned_levels(ideal, count, tol)
    energy, error = _with_labels(levels, n)
    unpaired = ""
    for i in np.flatnonzero(by_energy):
        distances = np.abs(levels.energy - guesses[i])
        nearest = np.flatnonzero(distances <= CLEARLY_NEARER * distances.min(initial=np.inf))
        if len(nearest) == 1 and levels.n[nearest[0]] in (n[i], n[i] + 1):
            energy[i], error[i] = levels.energy[nearest[0]], levels.error[nearest[0]]
        elif n[i] >= 0:
            energy[i] = np.nan
            unpaired = unpaired or (
                f"The level at E = {ideal.sign * guesses[i]:.4g} has no clear counterpart: the "
                "spinning core binds a level that the thin line lacks, on either side of it."
            )
    top = levels.energy[-1] if len(levels.n) == count else ideal.system.gap.upper
    is_undetermined, objection = undetermined_energies(spinning_system(ideal), energy, top)
    energy[is_undetermined] = np.nan
    return ConeLevels(energy, error, (objection or unpaired) if np.isnan(energy).any() else "")


def _by_shooting(ideal: Particle, n: Array, guesses: Array, tol: float) -> Levels:
    """Solve a static cone. The real string's levels are better guesses than semiclassical ones."""

    def from_guesses(system: RadialSystem, window: Window, tol: float) -> Levels:
        bounds, start = window.energies, guesses[n >= 0]
        is_inside = (start > bounds.floor) & (start < bounds.ceiling)
        if len(start) == len(bounds.guesses) and is_inside.all():
            window = replace(window, energies=bounds._replace(guesses=start))
        return pruefer.solve(system, window, tol)

    levels = run_solver(ideal.system, int(n[-1]) + 1, tol, "pruefer", from_guesses)[0]
    return clear_of_continuum(ideal.system, levels)


def _with_labels(levels: Levels, n: Array) -> tuple[Array, Array]:
    """Return the energy and error for each label n, or NaN. Repeated labels pair up in order."""
    remaining: dict[int, list[int]] = {}
    for index, label in enumerate(levels.n.tolist()):
        remaining.setdefault(label, []).append(index)
    chosen = [remaining[label].pop(0) if remaining.get(label) else -1 for label in n.tolist()]
    return np.append(levels.energy, np.nan)[chosen], np.append(levels.error, np.nan)[chosen]
