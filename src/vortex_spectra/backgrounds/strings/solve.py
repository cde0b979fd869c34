"""Solve for a string, and refine it until its error is known."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.strings.background import Vortex
from vortex_spectra.backgrounds.strings.collocation import State, newton
from vortex_spectra.backgrounds.strings.continuation import (
    follow_to_coupling,
    follow_to_slope,
    is_conical,
)
from vortex_spectra.backgrounds.strings.flat import first_guess
from vortex_spectra.backgrounds.strings.model import Model
from vortex_spectra.backgrounds.strings.relaxation import (
    competing_minima,
    matter_energy,
    relax,
    warn_of_doubt,
)
from vortex_spectra.errors import ConvergenceError, InputError
from vortex_spectra.inputs import checks

TOLERANCE = 1e-10
#: Refinement goes on to here if it can, since a level inherits a multiple of this error.
METRIC_GOAL = 2e-13
#: The errors of X and P count this much towards it.
FIELD_WEIGHT = 0.2
#: The rounding of a solved string, below which no error is claimed.
CONSTANT_ROUNDING = 5e-14
MAX_NODES = 400


def solve(model: Model, epsilon: float | None, b: float | None) -> Vortex:
    """Return the conical string of a model, with this ε or with the ε that gives this b.

    Raises:
        InputError: The arguments are bad, or ε lies past its critical value.
        ConvergenceError: The constants could not be found to TOLERANCE.
    """
    if (epsilon is None) == (b is None):
        raise InputError("Give exactly one of epsilon and b: each determines the other.")
    target = checks.non_negative("epsilon", epsilon) if b is None else check_slope("b", b)
    follow = follow_to_coupling if b is None else follow_to_slope
    try:
        state = _least_tension(first_guess(model), lambda flat: follow(flat, target), b)
        string = _refine(state, target if b is not None and target < 1 else None)
        string.set_by = "epsilon" if b is None else "b"
        return string
    except ConvergenceError as cause:
        asked = f"{'epsilon' if b is None else 'b'} = {target:g}"
        raise ConvergenceError(
            f"The {model.kind} with {model} and {asked} could not be solved: {cause}."
        ) from None


def _least_tension(guess: State, follow: Callable[[State], State], b: float | None) -> State:
    """Follow each stable string of flat space, and return the lightest that is found at the end.

    Newton's method stops at any stationary point, so the starts are found by descent.
    Gravity narrows the core, and so may let a condensate form that flat space does not have.
    """
    model = guess.model
    if model.kind == "vortex":
        # The paper's model has one solution without nodes, and `is_conical` requires that one.
        return follow(guess)
    try:
        flat = relax(guess if model.vacuum.all() else _finer(guess))
    except ConvergenceError:
        warn_of_doubt(model)
        return follow(guess)
    found = []
    for i, start in enumerate(sorted((flat, *competing_minima(flat)), key=lambda x: x.tension)):
        try:
            found.append(follow(start))
        except (InputError, ConvergenceError):
            # A heavier branch may end, or pass its critical ε, before the lightest one does.
            if not i:
                raise
    best = min(found, key=lambda x: x.tension)
    if not best.epsilon:
        return best
    best = newton(best, 1e-9, b)
    found = [best]
    for other in competing_minima(best):
        if matter_energy(other) < matter_energy(best):
            try:
                found.append(newton(other, 1e-9, b))
            except ConvergenceError:
                warn_of_doubt(model)
    return min(filter(is_conical, found), key=lambda x: x.tension, default=best)


def _finer(state: State) -> State:
    """A condensate near its threshold changes the tension by little, which a rough grid hides."""
    return state.on(replace(state.grid, size=state.grid.size * 3 // 2))


def check_slope(name: str, value: object) -> float:
    """Return b if a string can have it as the slope of its cone."""
    b = checks.finite(name, value)
    if not 0 < b <= 1:
        raise InputError(f"b must lie in (0, 1], as a string has a deficit angle, not {b:g}.")
    return b


def _refine(state: State, b: float | None) -> Vortex:
    """Enlarge the grid and its outer radius until two solutions agree, and return the finer.

    Their difference is its error. Refinement goes on past TOLERANCE for as long as it still helps.
    """
    coarse = best = None
    size = state.grid.size * 7 // 4
    while size <= MAX_NODES:
        grid = replace(state.grid, size=size, end=1.05 * state.grid.end)
        state = newton(state.on(grid), 1e-9, b)
        if not is_conical(state):
            raise ConvergenceError("the solution left the conical branch")
        fine = Vortex(state, np.inf, (np.inf, np.inf))
        if coarse is not None:
            fine.error, fine.metric_error = _errors(coarse, fine)
            if fine.error <= TOLERANCE:
                fine.field_errors = _field_errors(coarse, fine)
                stalled = best is not None and _doubt(fine) > _doubt(best) / 3
                best = fine
                if stalled or _doubt(fine) <= METRIC_GOAL / fine.b:
                    break
        coarse, size = fine, size * 5 // 4
    if best is None:
        raise ConvergenceError(f"its constants did not settle to {TOLERANCE} on {MAX_NODES} nodes")
    return best


def _doubt(string: Vortex) -> float:
    """Return the errors that a level can inherit, as one figure."""
    return max(sum(string.metric_error), FIELD_WEIGHT * sum(string.field_errors))


def _errors(coarse: Vortex, fine: Vortex) -> tuple[float, tuple[float, float]]:
    """Bound the errors of the constants, and the relative errors of N and L."""
    end = fine.state.grid.end
    change = np.abs(_constants(fine) - _constants(coarse)).max()
    r = np.append(fine.state.grid.r, 1e6 * end)
    changes = np.abs(np.divide(coarse.metric(r), fine.metric(r)) - 1).max(axis=1)
    # Two grids can share their rounding. It shows in N'(R), which is zero on a cone.
    rounding = 1.5 * max(coarse.lapse_drift, fine.lapse_drift) + CONSTANT_ROUNDING / fine.b
    lapse, circumference = changes + rounding
    # c = L - b R magnifies the rounding of b by R.
    return float(2 * change + 2 * rounding + CONSTANT_ROUNDING * end), (
        float(lapse),
        float(circumference),
    )


def _field_errors(coarse: Vortex, fine: Vortex) -> tuple[float, float]:
    """Bound the absolute errors of X and P."""
    r = fine.state.grid.r
    higgs, gauge = (
        2 * (float(np.abs(before(r) - after(r)).max()) + CONSTANT_ROUNDING)
        for before, after in zip(coarse.fields(), fine.fields(), strict=True)
    )
    return higgs, gauge


def _constants(string: Vortex) -> Array:
    """Return the constants whose error `Vortex.error` bounds."""
    return np.array([string.a, string.b, string.c, string.epsilon, string.r_half, string.tension])
