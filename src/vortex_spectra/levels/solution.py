"""Complete the levels that a solver found for one particle into the columns that a user gets.

A solver returns only labels n, energies and its own errors. `Solution` checks them against the
limits of the user's data, adds the error inherited from the background, and compares each level
with the same particle's on the ideal cone. The *shift* is (cone_energy - energy)/cone_energy. A
*window* is the semiclassical estimate of the energies and radii at which the states live.
"""

from collections.abc import Iterator
from functools import cached_property
from itertools import groupby
from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import ConvergenceError
from vortex_spectra.inputs.limits import MAX_LEVELS_AT_ONCE
from vortex_spectra.levels import cutoffs, inherited
from vortex_spectra.levels.boost import boosted_levels
from vortex_spectra.levels.cone import ConeComparison
from vortex_spectra.particles.base import Particle
from vortex_spectra.particles.system import Integrand
from vortex_spectra.solvers.census import confirm_count
from vortex_spectra.solvers.levels import joined, naming_failures, run_solver
from vortex_spectra.solvers.pruefer import solver as pruefer
from vortex_spectra.solvers.states import COARSE_PARTS, FINE_PARTS, States, clusters
from vortex_spectra.solvers.system import Levels, RadialSystem, are_degenerate
from vortex_spectra.solvers.window import Window, WindowError


class Described(NamedTuple):
    """The columns of a table of levels, and two measures of its errors."""

    #: By name, each as [level].
    columns: dict[str, Array]
    #: The absolute error of each shift.
    shift_error: Array
    #: The largest error of a level over its `Solution.scale`, to be compared with tol.
    relative_error: float
    #: Why some level has no counterpart on the ideal cone, or "".
    cone_refusal: str = ""


class Solution:
    """The levels of one particle as a solver found them, with only the solver's own errors.

    `describe` completes them. The window and the states are made only if something needs them.

    Args:
        particle: The problem.
        levels: Its levels. On the negative branch they are the mirror image's, at -E.
        count: How many levels were asked for, or None for all below the continuum.
        tol: The relative error that was asked for.
        window: The window in which they were solved, if that is at hand.
        spins: The mean spin s of each state, if that is at hand.
    """

    #: The class that finds each level's counterpart on the ideal cone.
    cone_comparison = ConeComparison

    def __init__(
        self,
        particle: Particle,
        levels: Levels,
        count: int | None,
        tol: float,
        window: Window | None = None,
        spins: Array | None = None,
    ) -> None:
        self.particle, self.levels, self.count, self.tol = particle, levels, count, tol
        #: The cache of `states_of`, by the labels and the number of parts.
        self._states: dict[tuple[int, ...], States] = {}
        self._cutoff_errors: Array | None = None
        #: Whether these are all the levels below the continuum.
        self.claims_no_more_levels = count is None or len(levels.n) < count
        if window is not None:
            self.window = window
        if spins is not None:
            self.spins = spins

    @cached_property
    def window(self) -> Window:
        """A window that holds the levels, for a solution that was read from a file without one."""

        def require_levels_inside(system: RadialSystem, window: Window, tol: float) -> None:
            energies, bounds = self.levels.energy, window.energies
            if ((energies <= bounds.floor) | (energies >= bounds.ceiling)).any():
                raise WindowError

        system = self.particle.system
        _, window = run_solver(system, self.count, self.tol, "pruefer", require_levels_inside)
        return window

    @property
    def states(self) -> States:
        """The states of all the levels, on a mesh that is fine enough for mean values."""
        return self.states_of(self.levels, COARSE_PARTS)

    def states_of(self, levels: Levels, parts: int) -> States:
        """Return the states of some levels, on a mesh with `parts` steps to each coarse one."""
        key = (*levels.n, parts)
        if key in self._states:
            return self._states[key]
        coarser = self._states.get((*levels.n, parts // 2)) if parts > FINE_PARTS else None
        isolation = coarser.isolation if coarser else None
        try:
            self._states[key] = States(self.particle.system, self.window, levels, parts, isolation)
        except (ConvergenceError, np.linalg.LinAlgError) as cause:
            raise ConvergenceError(f"No states were found for {self.particle}: {cause}.") from None
        return self._states[key]

    def chunks(self, most: int) -> Iterator["Solution"]:
        """Yield solutions of about `most` levels each, to bound the memory of their states.

        Nearly equal levels stay together, so that their states can be made orthogonal.
        """
        if len(self.levels.n) <= most:
            yield self
            return
        groups = clusters(self.window, self.levels.energy)
        for _, together in groupby(groups, lambda group: group[0] // most):
            chosen = np.concatenate(list(together))
            levels = self.levels.take(chosen)
            # Lower levels need fewer steps, and so each part gets a window of its own.
            part = Solution(self.particle, levels, int(levels.n[-1]) + 1, self.tol)
            part._cutoff_errors = self.checked_cutoff_errors()[chosen]
            yield part

    @property
    def has_sunk_levels(self) -> bool:
        """Whether the lowest labels are absent because their levels lie in the lower continuum."""
        return bool(self.levels.n[:1].any())

    @property
    def timelike_radius(self) -> float:
        """NaN here. `SpinningSolution` returns the radius that bounds closed timelike curves."""
        return np.nan

    @cached_property
    def scale(self) -> Array:
        """The energy to which `tol` is relative, as [level]: |E|, or near zero the spacing."""
        particle, energy = self.particle, self.levels.energy
        if not len(energy) or particle.is_bare:
            return np.abs(energy)
        return self.window.scale(energy, fraction=1)

    def checked_cutoff_errors(self) -> Array:
        """Check the levels against the user's functions or table, and return the cutoff errors.

        A cutoff is a radius past which such a function is not known. The errors are as [level].

        Raises:
            InputError: A level depends on a function where that is not known.
            ConvergenceError: An independent count of the levels, made without the window, differs.
        """
        if self._cutoff_errors is None:
            self._cutoff_errors = self._check_cutoffs()
        return self._cutoff_errors

    def _check_cutoffs(self) -> Array:
        """Do the work of `checked_cutoff_errors`, which caches the result."""
        particle, levels = self.particle, self.levels
        errors = np.zeros(len(levels.n))
        if not particle.user_data:
            return errors
        is_complete = self.claims_no_more_levels
        if len(levels.n):
            allowed = self.tol * self.scale
            errors = cutoffs.cutoff_errors(
                particle, levels, self.window, lambda: self.states, allowed
            )
        if is_complete:
            cutoffs.require_known_edge(particle)
        has_room_for_levels = particle.system.gap.exists
        if has_room_for_levels:
            # Levels within `margins[1]` of the upper continuum are dropped, so count below that.
            last_energy = particle.system.gap.upper - 1.01 * self.window.margins[1]
            top = last_energy if is_complete else None
            confirm_count(particle.system, levels, self.scale, top)
        return errors

    def describe(self) -> Described:
        """Return the columns of `spectrum`, with the true sign of the energies.

        Raises:
            ConvergenceError: A level is missing, or rounding or a background that we solved
                ourselves takes the error past tol.
        """
        particle, (n, energy, _) = self.particle, self.levels
        error, scale = self._errors_and_scales()
        worst = (error / scale).max(initial=0)
        if worst > self.tol and not particle.user_data:
            solver_missed_tol = (self.levels.error > self.tol * scale).any()
            cause = "Rounding" if solver_missed_tol else "The background's own error"
            raise ConvergenceError(
                f"{cause} limits the levels to {worst:.1e}, past tol = {self.tol:g}, for "
                f"{particle}. Use a larger tol."
            )
        # Rounding may put the zero mode of a symmetric spectrum on either side.
        signed = np.abs(energy) if particle.is_symmetric else particle.sign * energy
        columns = {
            "n": n,
            "energy": signed,
            "energy_normalized": signed / particle.background.far_lapse,
        }
        if not particle.has_cone:
            return Described(columns | {"error": error}, np.empty(0), worst)
        comparison = self.cone_comparison(particle, self.levels, self.tol)
        cone, cone_error, cone_refusal = comparison.counterparts()
        # A shift is relative, so a level within twice its error of zero on the cone has none.
        nonzero_cone = np.where(np.abs(cone) > 2 * cone_error, cone, np.nan)
        # `error` must cover the shift too where the cone is only as good as the user's data.
        combined = error + cone_error * np.maximum(np.abs(energy / nonzero_cone), 1)
        if particle.background.user_data:
            error = np.fmax(error, combined)
        columns |= {
            "cone_energy": particle.sign * cone,
            "shift": (nonzero_cone - energy) / nonzero_cone,
            "error": error,
        }
        if particle.system.has_spins:
            columns["spin"] = self.spins
        worst = (error / scale).max(initial=0)
        return Described(columns, combined / np.abs(nonzero_cone), worst, cone_refusal)

    def _errors_and_scales(self) -> tuple[Array, Array]:
        """Return the whole error of each level, and the energy to which tol is relative."""
        error, scale = self.levels.error + self.checked_cutoff_errors(), self.scale
        if self.particle.system.is_exact or not len(error):
            return error, scale

        def mean_value(integrand: Integrand) -> Array:
            states = self.states
            return integrand(states.r, states.energies[:, None], states.spinors) @ states.dr

        # An error of the equation moves a level in inverse proportion to its state's norm.
        factor = np.abs(self.particle.system.norm_factor(mean_value))
        return error + self._inherited_error((self.tol * scale - error) * factor) / factor, scale

    def _inherited_error(self, room: Array) -> Array:
        """Bound the error that each level inherits from the background and the potentials.

        There are three bounds, each sharper and slower than the last. The first is taken that fits
        into `room`, the part of the tolerance that the solver has left.
        """
        particle, energy = self.particle, self.levels.energy
        relative_bound = particle.system.quick_error()
        if relative_bound is not None and (relative_bound * energy <= room).all():
            return relative_bound * np.abs(energy)
        bound = inherited.bound_without_states(particle, self.window, energy)
        if (bound <= room).all():
            return bound
        return np.concatenate(
            [
                inherited.bound_from_states(particle, x.r, x.dr, x.spinors, x.energies)
                for x in self._states_in_chunks()
            ]
        )

    def _states_in_chunks(self) -> Iterator[States]:
        """Yield the states in chunks, as their memory grows with their number times their nodes."""
        most = MAX_LEVELS_AT_ONCE**2 // (self.levels.n[-1] + 1)
        return (chunk.states for chunk in self.chunks(most))

    @cached_property
    def spins(self) -> Array:
        """The mean of s in each state: the weight of the first channel less the second's.

        It is NaN for a degenerate level, unless s is conserved and so tells its states apart.
        """
        n = self.levels.n
        if not len(n):
            return np.empty(0)

        def at_rest(particle: Particle, count: int) -> Levels:
            return run_solver(particle.system, count, self.tol, "pruefer", pruefer.solve)[0]

        # Levels that were read from a file have lost the spins that their boost gave.
        if boosted := boosted_levels(self.particle, int(n[-1]) + 1, at_rest):
            return boosted.spins[n]
        is_undefined = np.zeros(len(n), dtype=bool)
        if self.particle.system.mixes_spins:
            is_undefined = self._is_degenerate()
        if is_undefined.all():
            return np.full(len(is_undefined), np.nan)
        spins = []
        for states in self._states_in_chunks():
            physical = self.particle.system.lab_components(
                states.r, states.energies[:, None], states.spinors
            )
            # The components are U and then V, each for s = 1 and s = -1.
            spins.append(physical**2 @ (states.dr / states.N) @ [1, -1, 1, -1])
        return np.where(is_undefined, np.nan, np.concatenate(spins))

    def _is_degenerate(self) -> Array:
        """Tell which levels have a neighbour, listed or not, within a few times their errors."""
        with naming_failures(self.particle, "pruefer", self.tol):
            below, above = pruefer.close_neighbours(
                self.particle.system, self.window, self.levels, self.tol
            )
        _, energy, error = joined([below, self.levels, above])
        return are_degenerate(energy, error)[len(below.n) :][: len(self.levels.n)]
