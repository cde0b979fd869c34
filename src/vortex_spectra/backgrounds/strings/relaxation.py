"""Find the stable strings near a guess, by letting the matter fields flow down in energy.

Newton's method finds any solution, a saddle too, and only from nearby. Implicit steps of the flow
∂X/∂τ = -δ(energy)/δX reach a minimum from afar, and turn into Newton's as their length grows.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.strings.collocation import State, newton_step
from vortex_spectra.backgrounds.strings.model import Model
from vortex_spectra.errors import AccuracyWarning, ConvergenceError, warn

MAX_STEPS = 150
#: The amplitudes, relative to the largest vacuum value, with which a condensate is seeded.
SEEDS = (0.5, 2.0)
#: Two strings are the same if no field differs by more than this fraction of its typical size.
SAME = 1e-5


def relax(state: State) -> State:
    """Return the minimum of the energy that the matter fields flow to, in the state's metric."""
    # The flow is stable if 1/Δτ exceeds the most negative curvature of V, which is about a mass².
    drag = float(np.abs(state.model.scalar_masses).max() + state.model.gauge_masses.max())
    before = matter_energy(state)
    for _ in range(MAX_STEPS):
        trial, change = newton_step(state, None, drag)
        # On a rough grid the flow does not lower quite the sum that stands for the energy.
        slack = 1e-7 + 0.01 * min(change, 1)
        after = matter_energy(trial) if np.isfinite(change) else np.inf
        if not after < before * (1 + slack):
            drag *= 5
            continue
        state, before = trial, after
        if change < 1e-8 and drag * state.grid.end**2 < 1:
            return state
        drag /= 1.3 if change > 0.1 else 4
    raise ConvergenceError("its fields did not settle")


def matter_energy(state: State) -> float:
    """Return ∫N²Lρ dr, of which the matter fields' equations are the gradient."""
    N, L = state.fields_and_derivatives[0, -2:]
    return state.energy_integral(N * N * L)


def competing_minima(state: State) -> Iterator[State]:
    """Yield the other minima that are reached by seeding each further scalar in the core.

    A scalar may condense there, far from its vacuum value, and one that does not wind may do so
    with either sign. X = 0 solves the equation of a scalar too, even where it is unstable.
    """
    model, found = state.model, [state]
    density = state.energy.rho
    core = state.grid.r[density > density.max() / 10][-1]

    def seed(i: int, amplitude: float, r: Array) -> Array:
        shape = np.tanh(2 * r / core) ** abs(model.windings[i]) * np.exp(-((r / core) ** 2))
        size = np.copysign(np.abs(model.vacuum).max(), model.vacuum[i])
        return np.outer(np.arange(i + 1) == i, amplitude * size * shape)

    for i in range(1, model.scalars):
        signs = (1,) if model.windings[i] or model.is_even_in(i) else (1, -1)
        for amplitude in np.outer(signs, SEEDS).ravel():
            try:
                relaxed = relax(state.plus(partial(seed, i, amplitude)))
            except ConvergenceError:
                warn_of_doubt(model)
                continue
            if not any(is_same(relaxed, other) for other in found):
                found.append(relaxed)
                yield relaxed


def warn_of_doubt(model: Model) -> None:
    """Warn that a lighter string than the one returned may exist."""
    warn(
        f"A descent in energy did not settle for the {model.kind} with {model}. So we cannot tell "
        "whether this is the string of least tension.",
        AccuracyWarning,
    )


def is_same(first: State, second: State) -> bool:
    """Tell whether two solutions have the same matter fields, up to their signs."""
    fields = [np.abs(x.on(first.grid).fields_and_derivatives[0, :-2]) for x in (first, second)]
    return bool((np.abs(fields[0] - fields[1]).max(axis=1) < SAME * first.model.scales).all())
