"""Turn gravity on in steps, from the string of flat space to a given ε or b.

ε is the strength of gravity. Far from the string the lapse N is constant, and the circumference 2πL
grows as L' = b. Flat space has ε = 0 and b = 1, and b falls to 0 at a *critical* ε.

A second branch of solutions, like Melvin's magnetic universe, meets the conical one at b = 0. So
each step is checked, and the steps are taken in b, which stays a good parameter all the way. Each
is predicted from the last two, and corrected by Newton's method. `flat` is always a guess at the
string of flat space. The results are on a coarse grid, and `solve.py` refines them.
"""

from collections.abc import Iterator
from dataclasses import replace

from vortex_spectra.backgrounds.strings.collocation import State, newton
from vortex_spectra.backgrounds.strings.relaxation import relax
from vortex_spectra.errors import ConvergenceError, InputError

#: Newton's method stops at a step of this size, which is enough to predict the next solution.
ROUGH_TOLERANCE = 1e-4
#: The first step in b. It is halved whenever a step fails,
LARGEST_STEP = 0.3
#: down to this one.
SMALLEST_STEP = 1e-4
#: A step leaves at least this fraction of b, so that the steps shrink near b = 0.
LEAST_REMAINDER = 0.4
#: The path towards an ε ends at this b, and what lies beyond is extrapolated.
SMALLEST_B = 0.004
#: The relative error of the critical ε that is extrapolated from there.
CRITICAL_ERROR = 1e-5
#: The Higgs profile X may dip below zero by this much on a coarse grid, and still have no node.
NODE_DEPTH = 1e-2
#: A rough solution is clearly on the cone if |N'/N| is below this fraction of |L'/L| at its end.
CLEARLY_CONICAL = 1e-3
#: To get there a grid is refined only while it has at most this many nodes.
MAX_ROUGH_NODES = 150
#: It is refined at most this often in one step, by a quarter each time.
MAX_REFINEMENTS = 3


def continue_to_slope(flat: State, b: float) -> State:
    """Return a rough solution with the asymptotic slope b."""
    *_, (_, state) = _path(flat, b)
    return state


def continue_to_coupling(flat: State, epsilon: float) -> State:
    """Return a rough solution with the coupling ε.

    The branch is followed in b until ε lies within one step, and that last step is taken in ε.

    Raises:
        InputError: b reaches zero before ε is reached, so that no conical string exists.
    """
    for previous, state in _path(flat, SMALLEST_B):
        expected_b = state.b - _deficit_rate(previous, state) * (epsilon - state.epsilon)
        if expected_b >= _next_slope(state.b, LARGEST_STEP):
            guess = replace(_predict(previous, state, expected_b), epsilon=epsilon)
            try:
                return _correct(guess, None)
            except ConvergenceError:
                # The path will come nearer to ε, unless it has already passed it.
                if expected_b > state.b:
                    raise
    critical = state.epsilon + state.b / _deficit_rate(previous, state)
    if epsilon >= critical * (1 - CRITICAL_ERROR):
        raise InputError(
            f"No conical string exists at epsilon = {epsilon:g}: for {flat.model} the deficit "
            f"angle reaches 2 pi at the critical epsilon of about {critical:.4g}. "
            "Use a smaller epsilon, or give b instead."
        )
    raise ConvergenceError(f"epsilon is too near the critical value {critical:.4g}; give b instead")


def is_conical(state: State) -> bool:
    """Tell whether the state is a nodeless vortex whose exterior is a cone.

    Outside the core the constraint reads N'(N'L + 2NL') = 0. The cone has N' = 0, and the
    Melvin-like branch has N'L = -2NL'. The test at the outer radius divides the two at a quarter.
    """
    (X, *_, N, L), (*_, dN, dL) = state.fields_and_derivatives
    is_nodeless = (X / state.model.vacuum[0]).min() > -NODE_DEPTH and N.min() > 0 and L.min() > 0
    return bool(is_nodeless and abs(dN[-1]) * L[-1] < 0.5 * N[-1] * dL[-1])


def _path(flat: State, last_b: float) -> Iterator[tuple[State, State]]:
    """Yield (previous solution, solution) from b = 1 to `last_b`. At first both are the same."""
    try:
        previous = state = _correct(flat, None)
    except ConvergenceError:
        previous = state = _correct(relax(flat), None)
    yield previous, state
    b, step = 1.0, LARGEST_STEP
    while b > last_b:
        target = max(_next_slope(b, step), last_b)
        try:
            previous, state = state, _correct(_predict(previous, state, target), target)
        except ConvergenceError:
            step = (b - target) / 2
            if step < SMALLEST_STEP:
                raise ConvergenceError(f"the conical branch was lost at b = {b:.3g}") from None
        else:
            b = target
            yield previous, state


def _next_slope(b: float, step: float) -> float:
    """Return the b of the next step along the path."""
    return max(b - step, LEAST_REMAINDER * b)


def _deficit_rate(previous: State, state: State) -> float:
    """Return -db/dε between two solutions. In flat space it is the tension."""
    if previous is state:
        return state.tension
    return (previous.b - state.b) / (state.epsilon - previous.epsilon)


def _predict(previous: State, state: State, b: float) -> State:
    """Extrapolate linearly from the last two solutions to a guess with the slope b."""
    epsilon = state.epsilon + (state.b - b) / _deficit_rate(previous, state)
    unknowns = state.unknowns
    if previous is not state:
        trend = (unknowns - previous.on(state.grid).unknowns) / (state.b - previous.b)
        unknowns = unknowns + trend * (b - state.b)
    return replace(state, unknowns=unknowns, epsilon=epsilon)


def _correct(guess: State, b: float | None) -> State:
    """Solve from the guess, on a grid that is fine enough to tell the branches apart.

    If b is given, ε is tuned to it. Otherwise the guess's ε is kept.
    """
    state = newton(guess, ROUGH_TOLERANCE, b)
    for _ in range(MAX_REFINEMENTS):
        (N, L), (dN, dL) = state.fields_and_derivatives[:, -2:, -1]
        if abs(dN) * L < CLEARLY_CONICAL * N * abs(dL) or state.grid.size > MAX_ROUGH_NODES:
            break
        finer = replace(state.grid, size=state.grid.size * 5 // 4)
        state = newton(guess.on(finer), ROUGH_TOLERANCE, b)
    if not is_conical(state):
        raise ConvergenceError("the solution left the conical branch")
    return state
