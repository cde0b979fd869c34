"""Solve for a string, and refine it until its error is known.

The unknowns are the matter fields, such as the Higgs profile X and the gauge profile P, the lapse N
and the circumference 2πL, from the axis to an outer radius R. Beyond R the metric is a cone, with
N = a and L = b r + c. The strength ε of gravity determines b, or is tuned to a given b. The
*tension* is the energy per length, and a *condensate* a further scalar that is nonzero in the core.
A `State` is a solution on one grid, and a `Vortex` the finished background.
"""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.strings.background import Vortex
from vortex_spectra.backgrounds.strings.collocation import State, newton
from vortex_spectra.backgrounds.strings.continuation import (
    continue_to_coupling,
    continue_to_slope,
    is_conical,
)
from vortex_spectra.backgrounds.strings.model import Model
from vortex_spectra.backgrounds.strings.relaxation import (
    competing_minima,
    first_guess,
    matter_energy,
    relax,
    warn_of_unsettled_descent,
)
from vortex_spectra.errors import ConvergenceError, InputError
from vortex_spectra.inputs import checks

#: The absolute error that the constants of a string must meet.
TOLERANCE = 1e-10
#: Refinement goes on to this error of N and L if it can, as energies inherit a multiple of it.
METRIC_GOAL = 2e-13
#: The errors of X and P count with this weight towards that goal.
FIELD_WEIGHT = 0.2
#: Refinement has stalled if a finer grid shrinks that error by less than this factor.
MIN_GAIN = 3
#: The rounding of a solved string, below which no error is claimed.
ROUNDING = 5e-14
#: Newton's method converges quadratically, so after a step this small only rounding is left.
LAST_STEP = 1e-9
#: Each finer grid also reaches this much farther, so that the error includes that of the boundary.
OUTER_GROWTH = 1.05
#: Refinement gives up at this size. The cost of a step grows as its cube.
MAX_NODES = 400
#: The nodes of the first fine grid, over those of the rough one.
FIRST_GROWTH = 7 / 4
#: The nodes of each further grid, over those of the one before.
NODE_GROWTH = 5 / 4
#: A bound is this many times the difference between two grids.
ERROR_MARGIN = 2
#: The same for the rounding that shows in the drift of N.
DRIFT_MARGIN = 1.5


def solve(model: Model, epsilon: float | None, b: float | None) -> Vortex:
    """Return the conical string of a model, with this ε or with the ε that gives this b.

    Raises:
        InputError: The arguments are bad, or ε lies past its critical value.
        ConvergenceError: The constants could not be found to TOLERANCE.
    """
    if (epsilon is None) == (b is None):
        raise InputError("Give exactly one of epsilon and b: each determines the other.")
    continue_to: Callable[[State, float], State]
    if b is None:
        name, target = "epsilon", checks.non_negative("epsilon", epsilon)
        continue_to, tuned_slope = continue_to_coupling, None
    else:
        name, target = "b", check_slope("b", b)
        # With b = 1 there is no gravity, and so no ε to tune.
        continue_to, tuned_slope = continue_to_slope, target if target < 1 else None
    try:
        rough = _least_tension(model, lambda flat: continue_to(flat, target), tuned_slope)
        return _refine(rough, tuned_slope).replaced(set_by=name)
    except ConvergenceError as cause:
        raise ConvergenceError(
            f"The {model.kind} with {model} and {name} = {target:g} could not be solved: {cause}."
        ) from None


def check_slope(name: str, value: object) -> float:
    """Return b if a string can have it as the slope of its cone."""
    b = checks.finite(name, value)
    if not 0 < b <= 1:
        raise InputError(f"b must lie in (0, 1], as a string has a deficit angle, not {b:g}.")
    return b


def _least_tension(model: Model, add_gravity: Callable[[State], State], b: float | None) -> State:
    """Return a rough solution for the lightest string of a model.

    Newton's method stops at any stationary point, so the stable strings of flat space are found by
    descent, and each is continued to the wanted gravity. That narrows the core, and so may let a
    condensate form that flat space does not have. Hence the descent is repeated at the end.

    Args:
        model: The field theory.
        add_gravity: Continues a string of flat space to the wanted ε or b.
        b: The slope to which ε is tuned, or None if ε is fixed.
    """
    guess = first_guess(model)
    if model.kind == "vortex":
        # The paper's model has one solution without nodes, and `is_conical` requires that one.
        return add_gravity(guess)
    try:
        flat = relax(guess if model.vacuum.all() else _on_finer_grid(guess))
    except ConvergenceError:
        warn_of_unsettled_descent(model)
        return add_gravity(guess)

    lightest, *heavier = sorted((flat, *competing_minima(flat)), key=_tension)
    strings = [add_gravity(lightest)]
    for start in heavier:
        # A heavier branch may end, or pass its critical ε, before the lightest one does.
        with suppress(InputError, ConvergenceError):
            strings.append(add_gravity(start))
    best = min(strings, key=_tension)
    if not best.epsilon:
        return best

    best = newton(best, LAST_STEP, b)
    strings = [best]
    for rival in competing_minima(best):
        if matter_energy(rival) < matter_energy(best):
            try:
                strings.append(newton(rival, LAST_STEP, b))
            except ConvergenceError:
                warn_of_unsettled_descent(model)
    return min(filter(is_conical, strings), key=_tension, default=best)


def _tension(state: State) -> float:
    return state.tension


def _on_finer_grid(state: State) -> State:
    """Add nodes. Near its threshold a condensate gains less tension than a rough grid can show."""
    return state.on(replace(state.grid, size=state.grid.size * 3 // 2))


def _refine(state: State, b: float | None) -> Vortex:
    """Enlarge the grid and its outer radius until two solutions agree, and return the finer.

    Their difference is its error. Refinement goes on past TOLERANCE for as long as it still helps.
    `b` is the slope to which ε is tuned, or None if ε is fixed.
    """
    coarse = best = None
    size = int(state.grid.size * FIRST_GROWTH)
    while size <= MAX_NODES:
        grid = replace(state.grid, size=size, end=OUTER_GROWTH * state.grid.end)
        state = newton(state.on(grid), LAST_STEP, b)
        if not is_conical(state):
            raise ConvergenceError("the solution left the conical branch")
        # Its errors are unknown until there is a coarser solution to compare with.
        fine = Vortex(state, np.inf, (np.inf, np.inf), (np.inf, np.inf))
        if coarse is not None:
            fine = _with_errors(fine, coarse)
        if fine.error <= TOLERANCE:
            error = _inherited_error(fine)
            has_stalled = best is not None and error > _inherited_error(best) / MIN_GAIN
            best = fine
            if has_stalled or error <= METRIC_GOAL / fine.b:
                break
        coarse, size = fine, int(size * NODE_GROWTH)
    if best is None:
        raise ConvergenceError(f"its constants did not settle to {TOLERANCE} on {MAX_NODES} nodes")
    return best


def _inherited_error(string: Vortex) -> float:
    """Return the errors that a particle's energy can inherit from the string, as one figure."""
    return max(sum(string.metric_error), FIELD_WEIGHT * sum(string.field_errors))


def _with_errors(fine: Vortex, coarse: Vortex) -> Vortex:
    """Return the finer solution, with error bounds from its differences to the coarser one."""
    nodes, end = fine.state.grid.r, fine.state.grid.end
    # Two grids can share their rounding. It shows in N'(R), which is zero on a cone.
    rounding = DRIFT_MARGIN * max(coarse.lapse_drift, fine.lapse_drift) + ROUNDING / fine.b

    change_of_constants = np.abs(_constants(fine) - _constants(coarse)).max()
    # c = L - b R magnifies the rounding of b by R.
    error = ERROR_MARGIN * (change_of_constants + rounding) + ROUNDING * end

    # The radius far outside compares the two cones.
    r = np.append(nodes, 1e6 * end)
    metric_changes = np.abs(np.divide(coarse.metric(r), fine.metric(r)) - 1).max(axis=1)
    field_changes = [
        float(np.abs(before(nodes) - after(nodes)).max())
        for before, after in zip(coarse.fields(), fine.fields(), strict=True)
    ]
    return fine.replaced(
        error=float(error),
        metric_error=tuple(float(change + rounding) for change in metric_changes),
        field_errors=tuple(ERROR_MARGIN * (change + ROUNDING) for change in field_changes),
    )


def _constants(string: Vortex) -> Array:
    """Return the constants whose error `Vortex.error` bounds."""
    return np.array([string.a, string.b, string.c, string.epsilon, string.r_half, string.tension])
