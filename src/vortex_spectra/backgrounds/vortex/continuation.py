"""Follow the conical branch from flat space to a given ε or b.

A second, Melvin-like branch solves the same equations and meets the conical one
at b = 0. So each step is checked, and the steps are taken in b, which stays a
good parameter all the way to the critical coupling.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from vortex_spectra.backgrounds.vortex.collocation import State, flat_state, newton
from vortex_spectra.backgrounds.vortex.equations import Couplings, stress
from vortex_spectra.backgrounds.vortex.grid import Grid
from vortex_spectra.errors import ConvergenceError, InputError

ROUGH_TOLERANCE = 1e-4
#: The decay lengths between the core and the outer boundary.
DECAY_LENGTHS = 28
LARGEST_STEP = 0.3
SMALLEST_STEP = 1e-4
#: The path towards an ε ends here, and what lies beyond is extrapolated.
SMALLEST_B = 0.004


def follow_to_slope(beta: float, winding: int, b: float) -> State:
    """Return a rough solution with the asymptotic slope b."""
    *_, (_, state) = _path(beta, winding, b)
    return state


def follow_to_coupling(beta: float, winding: int, epsilon: float) -> State:
    """Return a rough solution with the coupling ε."""
    for before, state in _path(beta, winding, SMALLEST_B):
        b = state.b - _softness(before, state) * (epsilon - state.couplings.epsilon)
        if b >= _next_slope(state.b, LARGEST_STEP):
            try:
                return _step(_predict(before, state, b).with_epsilon(epsilon), None)
            except ConvergenceError:
                if b > state.b:
                    raise
    critical = state.couplings.epsilon + state.b / _softness(before, state)
    where = f"for beta = {beta:g} and winding {winding}"
    if epsilon >= critical * (1 - 1e-5):
        raise InputError(
            f"No conical string exists at epsilon = {epsilon:g}: {where} the deficit angle "
            f"reaches 2 pi at the critical epsilon of about {critical:.4g}. "
            "Use a smaller epsilon, or give b instead."
        )
    raise ConvergenceError(f"epsilon is too near the critical value {critical:.4g}; give b instead")


def is_conical(state: State) -> bool:
    """Tell whether the state is a nodeless vortex whose exterior is a cone.

    Outside the core the constraint reads N'(N'L + 2NL') = 0. The cone has N' = 0,
    and the Melvin-like branch has N'L = -2NL'.
    """
    (X, _, N, L), (_, _, dN, dL) = state.jet
    positive = X.min() > -1e-2 and N.min() > 0 and L.min() > 0
    return bool(positive and abs(dN[-1]) * L[-1] < 0.5 * N[-1] * dL[-1])


def tension(state: State) -> float:
    """Return ∫ρL dr."""
    rho = stress(state.couplings, *state.jet).rho
    return float(state.grid.integral[-1] @ (rho * state.jet[0, 3]))


def _path(beta: float, winding: int, last_b: float) -> Iterator[tuple[State, State]]:
    """Yield each solution from b = 1 down to `last_b`, after the one before it."""
    before = state = _flat_vortex(beta, winding)
    yield before, state
    b, step = 1.0, LARGEST_STEP
    while b > last_b:
        target = max(_next_slope(b, step), last_b)
        try:
            before, state = state, _step(_predict(before, state, target), target)
        except ConvergenceError:
            step = (b - target) / 2
            if step < SMALLEST_STEP:
                raise ConvergenceError(f"the conical branch was lost at b = {b:.3g}") from None
        else:
            b = target
            yield before, state


def _next_slope(b: float, step: float) -> float:
    return max(b - step, 0.4 * b)


def _softness(before: State, state: State) -> float:
    """Return -db/dε, which in flat space is the tension."""
    if before is state:
        return tension(state)
    return (before.b - state.b) / (state.couplings.epsilon - before.couplings.epsilon)


def _predict(before: State, state: State, b: float) -> State:
    epsilon = state.couplings.epsilon + (state.b - b) / _softness(before, state)
    curvatures = state.curvatures
    if before is not state:
        trend = (curvatures - before.on(state.grid).curvatures) / (state.b - before.b)
        curvatures = curvatures + trend * (b - state.b)
    return replace(state, curvatures=curvatures).with_epsilon(epsilon)


def _step(guess: State, b: float | None) -> State:
    """Solve from the guess, on a grid that is fine enough to tell the branches apart."""
    state = newton(guess, ROUGH_TOLERANCE, b)
    for _ in range(3):
        (_, _, N, L), (_, _, dN, dL) = state.jet
        if abs(dN[-1]) * L[-1] < 1e-3 * N[-1] * abs(dL[-1]) or state.grid.size > 150:
            break
        finer = replace(state.grid, size=state.grid.size * 5 // 4)
        state = newton(guess.on(finer), ROUGH_TOLERANCE, b)
    if not is_conical(state):
        raise ConvergenceError("the solution left the conical branch")
    return state


def _flat_vortex(beta: float, winding: int) -> State:
    """Solve the Nielsen-Olesen equations, from profiles of roughly the right widths."""
    higgs = 0.8 * winding**0.75 * beta**-0.37
    gauge = 1.2 * winding**0.5 * (0.4 + 0.6 * beta**-0.3)
    end = 4 * max(higgs, gauge) + DECAY_LENGTHS / np.sqrt(min(beta, 2.0))
    size = 32 + 4 * round(np.sqrt(winding - 1) + abs(np.log10(beta)))
    grid = Grid(size, min(higgs, gauge), float(end))
    X = np.tanh(grid.r / higgs * np.arctanh(0.5 ** (1 / winding))) ** winding
    P = 0.5 ** ((grid.r / gauge) ** 2)
    return _step(flat_state(Couplings(beta, 0.0, winding), grid, X, P), None)
