"""Follow the conical branch from flat space to a given ε or b.

A second, Melvin-like branch solves the same equations and meets the conical one
at b = 0. So each step is checked, and the steps are taken in b, which stays a
good parameter all the way to the critical coupling.
"""

from collections.abc import Iterator
from dataclasses import replace

from vortex_spectra.backgrounds.strings.collocation import State, newton
from vortex_spectra.backgrounds.strings.relaxation import relax
from vortex_spectra.errors import ConvergenceError, InputError

ROUGH_TOLERANCE = 1e-4
LARGEST_STEP = 0.3
SMALLEST_STEP = 1e-4
#: The path towards an ε ends here, and what lies beyond is extrapolated.
SMALLEST_B = 0.004


def follow_to_slope(flat: State, b: float) -> State:
    """Return a rough solution with the asymptotic slope b."""
    *_, (_, state) = _path(flat, b)
    return state


def follow_to_coupling(flat: State, epsilon: float) -> State:
    """Return a rough solution with the coupling ε.

    The branch is followed in b until ε lies within one step, and that last step is taken in ε.

    Raises:
        InputError: b reaches zero before ε is reached, so that no conical string exists.
    """
    for before, state in _path(flat, SMALLEST_B):
        b = state.b - _softness(before, state) * (epsilon - state.epsilon)
        if b >= _next_slope(state.b, LARGEST_STEP):
            try:
                return _step(replace(_predict(before, state, b), epsilon=epsilon), None)
            except ConvergenceError:
                if b > state.b:
                    raise
    critical = state.epsilon + state.b / _softness(before, state)
    where = f"for {flat.model}"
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
    (X, *_, N, L), (*_, dN, dL) = state.fields_and_derivatives
    positive = (X / state.model.vacuum[0]).min() > -1e-2 and N.min() > 0 and L.min() > 0
    return bool(positive and abs(dN[-1]) * L[-1] < 0.5 * N[-1] * dL[-1])


def _path(flat: State, last_b: float) -> Iterator[tuple[State, State]]:
    """Yield each solution from b = 1 down to `last_b`, after the one before it."""
    try:
        before = state = _step(flat, None)
    except ConvergenceError:
        before = state = _step(relax(flat), None)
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
    """Return the b of the next step. Near b = 0 the steps shrink in proportion."""
    return max(b - step, 0.4 * b)


def _softness(before: State, state: State) -> float:
    """Return -db/dε, which in flat space is the tension."""
    if before is state:
        return state.tension
    return (before.b - state.b) / (state.epsilon - before.epsilon)


def _predict(before: State, state: State, b: float) -> State:
    """Extrapolate linearly from the last two solutions to a guess with the slope b."""
    epsilon = state.epsilon + (state.b - b) / _softness(before, state)
    unknowns = state.unknowns
    if before is not state:
        trend = (unknowns - before.on(state.grid).unknowns) / (state.b - before.b)
        unknowns = unknowns + trend * (b - state.b)
    return replace(state, unknowns=unknowns, epsilon=epsilon)


def _step(guess: State, b: float | None) -> State:
    """Solve from the guess, on a grid that is fine enough to tell the branches apart."""
    state = newton(guess, ROUGH_TOLERANCE, b)
    for _ in range(3):
        (N, L), (dN, dL) = state.fields_and_derivatives[:, -2:]
        if abs(dN[-1]) * L[-1] < 1e-3 * N[-1] * abs(dL[-1]) or state.grid.size > 150:
            break
        finer = replace(state.grid, size=state.grid.size * 5 // 4)
        state = newton(guess.on(finer), ROUGH_TOLERANCE, b)
    if not is_conical(state):
        raise ConvergenceError("the solution left the conical branch")
    return state
