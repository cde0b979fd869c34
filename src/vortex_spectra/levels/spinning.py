"""Check the levels found on a spinning string, and add their errors, states and cone energies.

The argument `rotation` is the string's spin S, which turns the angular momentum j into j + S E. A
constant S is a *thin line*, and one that rises from the axis is a *spinning core*. As the equation
now holds the energy E, three things differ from `solution.py` and `cone.py`:

- Each level has an equation of its own. Its state is that of the *static* particle, which has a
  fixed *trial energy* x in place of the E in S E, at x = E. `system.static(x)` is that particle.
- A level's label n, which counts the turns of its state, may repeat or skip as E rises.
- Whether the particle has a regular solution on the axis, needs a condition there or is unstable
  depends on E. So that can be checked only once the levels are known.

All energies are those of the solvers: `particle.sign` times the physical ones, so that the levels
of the negative branch ascend too. The *gap* is the range of energies between the two continua. A
*channel* is one value of a fermion's spin s = ±1, and there are two if the equation couples them.

**The condition on the axis.** A fermion's two components start as U ∝ r^κ or as V ∝ r^-κ, where κ
is linear in j + S(0) E. That component is said to *lead*. For |κ| ≥ ½ only the larger exponent is
normalisable. For |κ| < ½ both are, and there are two rules for a thin line, each the limit of a
shrinking core. A flux tube selects U if sj > 0, and otherwise V. A spinning core selects the larger
exponent. The solvers use the first rule, as on a static string, and a level is accepted only where
the second agrees. Elsewhere the user must choose with the argument `axis`. None of this applies if
an inner wall hides the axis, which `inner.is_wall` tells.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import InputError
from vortex_spectra.levels import cutoffs, inherited
from vortex_spectra.levels.cone import ConeComparison, ConeLevels, with_labels
from vortex_spectra.levels.solution import Solution
from vortex_spectra.levels.solve import require_no_unknown_wells
from vortex_spectra.particles.base import Particle
from vortex_spectra.particles.spinning import SpinningFermion, SpinningSystem, spinning_system
from vortex_spectra.particles.stationary import varies
from vortex_spectra.progress import progress_bar
from vortex_spectra.solvers.energy_dependent import EnergyRange
from vortex_spectra.solvers.levels import clear_of_continuum, naming_failures, no_levels
from vortex_spectra.solvers.pruefer import scan
from vortex_spectra.solvers.system import Levels

#: A level whose existence is all that matters is found to this tolerance.
ROUGH_TOLERANCE = 1e-7
#: A state reaches as far as it has decayed by less than exp(-REACH).
REACH = 12.0
#: The inherited error is bounded at a few anchor levels, whose indices grow by about this ratio.
ANCHOR_RATIO = 6
#: Any other level takes the larger bound of the two anchors beside it, times this safety factor.
BETWEEN_ANCHORS = 1.2
#: A thin spinning line may repeat labels, so this many more levels are solved than are compared.
SPARE_LEVELS = 2
#: A level is paired by its energy only with a level of the cone this many times nearer than any
#: other, which is a shift of less than a fifth of their spacing.
CLEARLY_NEARER = 4.0


class SpinningConeComparison(ConeComparison):
    """Pairs each level with one on the ideal cone, where the string's spin is a thin line.

    `ConeComparison` describes the arguments, and has the steps that are common to all strings.
    """

    def _upper_leads(self, particle: Particle) -> Array:
        """Tell whether U leads on a particle's axis at each level's energy, as [level, channel]."""
        if not particle.needs_trial_energy:
            return super()._upper_leads(particle)
        return spinning_system(particle).upper_leads(self.levels.energy)

    @cached_property
    def _may_lie_below_core_level(self) -> Array:
        """A mask, as [level], of the levels that may lie below an extra level bound by the core.

        Suppose that one component leads on the string's axis, and the other leads on the cone with
        a positive exponent. The first component then grows as a power of r inside the core and
        falls as one outside, which makes a state that the thin line lacks. In a flux tube it lies
        at E = M for U and at -M for V, so `ConeComparison` counts it as below all other levels.

        A spinning core adds -s N S'/(4L) to the mass, for the lapse N and the circumference 2πL.
        That term grows without bound as the core narrows, and may lift the core's level past
        others. For those levels `ConeComparison` expects a label on the cone that is one too low.
        """
        energies, string = self.levels.energy, spinning_system(self.particle)
        if not varies(string.particle.rotation) or string.inner.is_wall:
            return np.zeros(len(energies), dtype=bool)
        cone = spinning_system(self.particle.on_cone())
        # A rotation that varies is refused in two channels, so there is only one.
        u_leads_on_string, u_leads_on_cone = (x.upper_leads(energies)[:, 0] for x in (string, cone))
        # The core's level lies below the first threshold if U leads in it, and else the second.
        highest_core_level = np.where(u_leads_on_string, *string.core_thresholds())
        is_below = (u_leads_on_string != u_leads_on_cone) & (energies < highest_core_level)
        # The exponent on the cone may be negative, as when `axis` chooses the smaller one.
        is_below[is_below] = [cone.static(E).system.axis.power > 0 for E in energies[is_below]]
        return np.asarray(is_below)

    def _solve(self, ideal: Particle, n: Array, guesses: Array) -> ConeLevels:
        """Solve the cone, and pair by label, or by energy where the label may be one too low.

        Args:
            ideal: The particle on the cone.
            n: The label that each level is expected to have on the cone, as [level]. It is
                negative for the core's own level, which has no counterpart.
            guesses: An estimate of each level's energy on the cone, such as that on the string.
        """
        by_energy = self._may_lie_below_core_level
        if not by_energy.any():
            # The spin may vanish far away, which leaves a static cone.
            if not ideal.needs_trial_energy:
                return super()._solve(ideal, n, guesses)
            ideal.require_well_posed()
            if not ((n >= 0).any() and ideal.system.gap.exists):
                return with_labels(no_levels(), n)
        count = max(len(n), int(n.max()) + 1) + SPARE_LEVELS + int(by_energy.any())
        system = spinning_system(ideal)
        with naming_failures(ideal, "pruefer", self.tol):
            levels = scan.solve(system, scan.search_ranges(system), count, self.tol)
        levels = clear_of_continuum(system, levels)
        energy, error, refusal = with_labels(levels, n)
        for i in np.flatnonzero(by_energy):
            nearest = _clearly_nearest(levels, guesses[i])
            if nearest is not None and levels.n[nearest] in (n[i], n[i] + 1):
                energy[i], error[i] = levels.energy[nearest], levels.error[nearest]
            elif n[i] >= 0:
                energy[i] = np.nan
                refusal = refusal or (
                    f"The level at E = {ideal.sign * guesses[i]:.4g} has no clear counterpart: the "
                    "spinning core binds a level that the thin line lacks, on either side of it."
                )
        top = _complete_up_to(system, levels, count)
        is_undetermined, objection = _undetermined_energies(system, energy, top)
        energy[is_undetermined] = np.nan
        return ConeLevels(energy, error, (objection or refusal) if np.isnan(energy).any() else "")


def _clearly_nearest(levels: Levels, energy: float) -> int | None:
    """Return the index of the level nearest to an energy, or None if another is nearly as near."""
    distances = np.abs(levels.energy - energy)
    near = np.flatnonzero(distances <= CLEARLY_NEARER * distances.min(initial=np.inf))
    return int(near[0]) if len(near) == 1 else None


class SpinningSolution(Solution):
    """A `Solution` in which each level has its own static system, and so its own mesh.

    To save time, what varies slowly from level to level is evaluated only at a few *anchor* levels.
    A *window* is the estimated range of a state's energy and radii. `particle.user_data` tells
    whether the equation holds a user's function or table. Such a function has a *cutoff* at a
    radius past which it is not known, and `cutoffs.py` bounds the error from that.
    """

    cone_comparison = SpinningConeComparison

    @cached_property
    def _statics(self) -> dict[int, Solution]:
        """The cache of `static`, by the index of the level."""
        return {}

    @property
    def has_sunk_levels(self) -> bool:
        """False: as labels may skip, a missing one does not show a level in the lower continuum."""
        return False

    def static(self, index: int) -> Solution:
        """Return one level as the solution of its own static system."""
        if index not in self._statics:
            level = self.levels.take(slice(index, index + 1))
            particle = self.particle.at_energy(self.particle.sign * level.energy[0])
            count = int(level.n[0]) + 1
            self._statics[index] = Solution(particle, level, count, self.tol)
            # One level is fewer than `count`, which must not be read as the end of the spectrum.
            self._statics[index].claims_no_more_levels = False
        return self._statics[index]

    def chunks(self, most: int) -> Iterator[Solution]:
        """Yield the static solution of each level in turn, whatever `most` is."""
        if not len(self.levels.n):
            yield self
        yield from map(self.static, progress_bar(range(len(self.levels.n)), "states"))

    @cached_property
    def _anchors(self) -> Array:
        """The indices of a few levels that span them all, the first and the last among them."""
        count = len(self.levels.n)
        # The two ends, and one more for each factor of ANCHOR_RATIO in the number of levels.
        number = min(count, 2 + int(np.log(max(count, 1)) / np.log(ANCHOR_RATIO)))
        return np.unique(np.geomspace(1, max(count, 1), number).round().astype(int)) - 1

    @property
    def timelike_radius(self) -> float:
        """The radius that bounds a spinning core's closed timelike curves, for the warning on them.

        It is NaN if no state reaches them. A thin line always has some, and gets NaN: no warning.
        """
        if not varies(getattr(self.particle, "rotation", 0.0)):
            return np.nan
        if not len(self.levels.n):
            return self.particle.timelike_radius()
        windows = [self.static(i).window for i in self._anchors]
        return self.particle.timelike_radius(max(x.r[x.decay < REACH][-1] for x in windows))

    def _check_cutoffs(self) -> Array:
        """Check that the problem is well posed, and return each level's error from the cutoffs.

        `checked_cutoff_errors` caches the result.
        """
        _require_well_posed(self.particle, self.levels, self.count)
        count = len(self.levels.n)
        if not self.particle.user_data:
            return np.zeros(count)
        if self.claims_no_more_levels:
            cutoffs.require_known_edge(self.particle)
        for i in self._anchors:
            require_no_unknown_wells(self.particle, self.static(i).window)
        # If no cutoff affects an anchor, we assume that none affects a level between them.
        if not any(self.static(i).checked_cutoff_errors()[0] for i in self._anchors):
            return np.zeros(count)
        return np.concatenate([part.checked_cutoff_errors() for part in self.chunks(1)])

    def _errors_and_scales(self) -> tuple[Array, Array]:
        """Return the whole error of each level, and the energy to which tol is relative.

        A cheap bound serves for all levels. Only where it exceeds tol is a level's state computed.
        """
        (_, energy, error), particle = self.levels, self.particle
        scale, error = np.abs(energy), error + self.checked_cutoff_errors()
        if particle.background.exact and not particle.user_data:
            # Only a boson then inherits an error, from the mapping of its equation.
            error = error + particle.system.mapping_error * scale
        elif len(energy):
            error = error + self._interpolated_bound()
        for i in np.flatnonzero(~(error <= self.tol * scale)).tolist():
            (error[i],), (scale[i],) = self.static(i)._errors_and_scales()
        return error, scale

    def _interpolated_bound(self) -> Array:
        """Bound the error that the background's own error causes in each level, without its state.

        A level solves Eₙ(x) = x, for the static level Eₙ at the trial energy x. So an error of Eₙ,
        which is bounded at the anchors, moves the level by that error over 1 - dEₙ/dx. The result
        is as [level], and is NaN where that divisor is not known.
        """
        anchors, index = self._anchors, np.arange(len(self.levels.n))
        bounds = np.concatenate(
            [
                inherited.bound_without_states(x.particle, x.window, x.levels.energy)
                for x in map(self.static, anchors)
            ]
        )
        # The nearest anchor on each side of each level.
        below = np.searchsorted(anchors, index, "right") - 1
        above = np.searchsorted(anchors, index, "left")
        with np.errstate(all="ignore"):
            factors = scan.norm_factors(spinning_system(self.particle), self.levels)
        return BETWEEN_ANCHORS * np.maximum(bounds[below], bounds[above]) / np.abs(factors)

    @cached_property
    def spins(self) -> Array:
        """The mean of the spin s in each state, as [level]."""
        return np.array([self.static(i).spins[0] for i in range(len(self.levels.n))])


def _complete_up_to(system: SpinningSystem, levels: Levels, count: int | None) -> float:
    """Return the energy up to which the `levels` are complete, if `count` were asked for."""
    return levels.energy[-1] if len(levels.n) == count else system.gap.upper


def _require_well_posed(particle: Particle, levels: Levels, count: int | None) -> None:
    """Refuse a problem that its `levels` show to be ill-posed.

    `count` levels were asked for. If fewer came, the `levels` are all there are below the
    continuum.

    Raises:
        InputError: The particle falls to the centre at every energy, the field is unstable, or a
            level depends on a condition on the axis that was not chosen.
    """
    system = spinning_system(particle)
    top = _complete_up_to(system, levels, count)
    _, objection = _undetermined_energies(system, levels.energy, top)
    if objection:
        raise InputError(objection)
    # The `energy_ranges` are those in which a regular solution exists on the axis. If none lies
    # in the gap, any static particle there falls to the centre, and words the refusal.
    gap = system.gap
    if not any(x.low < gap.upper and x.high > gap.lower for x in system.energy_ranges):
        system.static(float(np.clip(0, *gap))).require_well_posed()
    # A boson is unstable once the lowest levels of its two branches have merged into a complex
    # pair, which the static system's `require_solvable` detects. Test at the lowest level. Test at
    # E = 0 too if there is no vector potential, as the branches then meet there, or if level n = 0
    # is missing, as it may be the one that has merged.
    if not system.may_be_unstable:
        return
    trials = levels.energy[:1].tolist()
    if system.particle.vector is None or not len(levels.n) or levels.n[0]:
        trials.append(0.0)
    for energy in trials:
        static = system.static(energy).system
        if not static.falls_to_centre:
            static.require_solvable()


def _undetermined_energies(
    system: SpinningSystem, energies: Array, top: float
) -> tuple[Array, str]:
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
    if not isinstance(system, SpinningFermion) or system.inner.is_wall:
        return is_undetermined, objection
    floor = max(system.least_energy, system.gap.lower)
    for energy_range in system.energy_ranges:
        if energy_range.low > top or energy_range.high <= floor:
            continue
        range_objection = system.static_system(energy_range).axis_objection()
        if not range_objection:
            continue
        inside = energy_range.holds(energies)
        is_undetermined |= inside
        # The levels that depend on the rule: ours in this range, or else one by the other rule.
        disputed = energies[inside]
        if not (disputed.size or objection):
            disputed = _with_larger_power(system, energy_range.between(-np.inf, top))
        if disputed.size and not objection:
            level = f"The level near E = {system.particle.sign * disputed[0]:.4g} is not defined."
            level_objection = system.static(disputed[0]).system.axis_objection()
            objection = f"{level} {level_objection or range_objection}"
    return is_undetermined, objection


def _with_larger_power(system: SpinningFermion, interval: EnergyRange) -> Array:
    """Return the lowest level in an interval by the rule of the larger exponent.

    The result is an array of one energy, or is empty if that rule gives no level there.
    """
    other = SpinningFermion(system.particle, larger_power=True)
    with naming_failures(system.particle, "pruefer", ROUGH_TOLERANCE):
        ranges = [x.between(interval.low, interval.high) for x in scan.search_ranges(other)]
        return scan.solve(other, ranges, 1, ROUGH_TOLERANCE).energy
