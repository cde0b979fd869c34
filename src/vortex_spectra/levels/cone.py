"""The levels of the same particle on the ideal cone, against which a shift is measured."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.analytic import Cone
from vortex_spectra.errors import AccuracyWarning, ConvergenceError, InputError, warn
from vortex_spectra.levels.follow import Follower
from vortex_spectra.particles.base import Particle
from vortex_spectra.solvers.levels import clear_of_continuum, run_solver
from vortex_spectra.solvers.pruefer import solver as pruefer
from vortex_spectra.solvers.system import Levels, RadialSystem
from vortex_spectra.solvers.window import Window

#: Below this relative error of a and b, their effect on a level is estimated and not measured.
NEGLIGIBLE = 1e-11


def cone_levels(particle: Particle, levels: Levels, tol: float) -> tuple[Array, Array]:
    """Return the cone's counterpart of each level, or NaN, and a bound on its error.

    The error includes that of a and b. A flux tube with a core can hold one level more than the
    thin line does: this happens if U leads on the string's axis and V on the cone's. That level is
    n = 0, and level n of the string is then compared with level n - 1 of the cone.
    """
    nothing = np.full(len(levels.n), np.nan)
    try:
        ideal = particle.on_cone()
    except InputError:
        # A formula that names the background may have no meaning on the cone.
        return nothing, nothing
    if not particle.has_counterpart:
        return nothing, nothing
    if ideal is particle and (particle.system.is_dragged or not particle.system.has_closed_form):
        return levels.energy, np.zeros_like(levels.energy)
    ideal = ideal.at_energy(None) if particle.system.is_dragged else ideal
    extra = 0
    if not particle.system.inner.is_fixed:
        leads = zip(particle.system.axis.upper_leads, ideal.system.axis.upper_leads, strict=True)
        extra = sum(on_string and not on_cone for on_string, on_cone in leads)
    n, (a, b) = levels.n - extra, (particle.background.a, particle.background.b)
    energy, error = _solve(ideal, n, levels.energy, tol)
    lapse, slope = particle.background.cone_uncertainty()
    if max(lapse, slope) < NEGLIGIBLE:
        return energy, error + (lapse + slope) * np.abs(energy)
    for cones in (
        [(a * (1 + lapse), b), (a / (1 + lapse), b)],
        [(a, b * (1 + slope)), (a, b / (1 + slope))],
    ):
        others = [particle.on_cone(Cone(*x, particle.background.winding)) for x in cones]
        moved = [_solve(other, n, energy, tol)[0] for other in others]
        error = error + np.fmax(*np.abs(moved - energy))
    return energy, error


def _solve(ideal: Particle, n: Array, near: Array, tol: float) -> tuple[Array, Array]:
    """Return the levels n on a cone and their errors: in closed form, or by shooting."""
    if ideal.system.is_dragged:
        return _of_thin_line(ideal.at_energy(None), n, tol)
    return _static(ideal, n, near, tol)


def _of_thin_line(ideal: Particle, n: Array, tol: float) -> tuple[Array, Array]:
    def at_trial(trial: Particle, count: int | None, tol: float) -> Levels:
        labels = np.arange(count or 0)
        energy, error = _static(trial, labels, np.empty(0), tol)
        return Levels(*(column[np.isfinite(energy)] for column in (labels, energy, error)))

    found = np.full((2, len(n)), np.nan)
    # A label that cannot be followed on the thin line has no counterpart there.
    with suppress(InputError, ConvergenceError):
        follower = Follower(ideal, int(n.max(initial=0)) + 1, tol, at_trial)
        for i in np.flatnonzero(np.isin(n, follower.first.n)):
            found[:, i] = follower.root(n[i])
    return found[0], found[1]


def _static(ideal: Particle, n: Array, near: Array, tol: float) -> tuple[Array, Array]:
    if ideal.system.has_closed_form:
        energy = ideal.system.cone_energies(np.where(n < 0, np.nan, n))
        return energy, 1e-15 * np.abs(energy)
    energy, error = np.full((2, len(n)), np.nan)

    def from_near(system: RadialSystem, window: Window, tol: float) -> Levels:
        """The levels on the real string are better guesses than the semiclassical ones."""
        bounds, guesses = window.energies, near[n >= 0] if len(near) else near
        inside = (guesses > bounds.floor) & (guesses < bounds.ceiling)
        if len(guesses) == len(bounds.guesses) and inside.all():
            window = replace(window, energies=bounds._replace(guesses=guesses))
        return pruefer.solve(system, window, tol)

    try:
        ideal.require_well_posed()
        if not ((n >= 0).any() and ideal.system.gap.is_open):
            return energy, error
        found = run_solver(ideal.system, int(n[-1]) + 1, tol, "pruefer", from_near)[0]
    except InputError:
        # The cone's sharper axis may let the particle fall, or leave its state undetermined.
        return energy, error
    except ConvergenceError as cause:
        warn(f"cone_energy is left empty. {cause}", AccuracyWarning)
        return energy, error
    found = clear_of_continuum(ideal.system, found)
    _, here, there = np.intersect1d(n, found.n, return_indices=True)
    energy[here], error[here] = found.energy[there], found.error[there]
    return energy, error
