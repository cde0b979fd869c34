"""Guess the string of flat space, and find the stable strings near a guess by descent in energy.

Newton's method finds any solution, a saddle too, and only from nearby. Implicit steps of the flow
∂X/∂τ = -δ(energy)/δX reach a minimum from afar, and turn into Newton's as their length grows.

X stands for the scalar fields, V for their potential, and Q for the gauge profiles, which vanish
far away (the paper's P). τ is a fictitious time. N is the lapse, 2πL the circumference and ρ the
energy density. A *condensate* is a further scalar that is nonzero in the string's core.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.strings.collocation import State, newton_step
from vortex_spectra.backgrounds.strings.grid import DECAY_LENGTHS, Grid
from vortex_spectra.backgrounds.strings.model import Model
from vortex_spectra.errors import AccuracyWarning, ConvergenceError, warn

#: A descent gives up after this many steps, the rejected ones included.
MAX_STEPS = 150
#: It has ended when a step changes no field by more than this fraction of its typical size.
SETTLED = 1e-8
#: The amplitudes, relative to the largest vacuum value, with which a condensate is seeded.
SEED_AMPLITUDES = (0.5, 2.0)
#: Two strings are the same if no field differs by more than this fraction of its typical size.
SAME_STRING = 1e-5
#: The drag is multiplied by this after a step that has raised the energy.
DRAG_RISE = 5
#: It is divided by this after a small step that has lowered the energy,
DRAG_FALL = 4
#: by only this after a large one,
CAUTIOUS_DRAG_FALL = 1.3
#: which changes a field by more than this fraction of its typical size.
LARGE_STEP = 0.1
#: On a coarse grid the flow does not lower quite the sum that stands for the energy. So the energy
#: may rise by this fraction,
ENERGY_SLACK = 1e-7
#: and by this fraction of the step's relative size.
SLACK_PER_CHANGE = 0.01


def first_guess(model: Model) -> State:
    """Return flat-space profiles of roughly the right widths, on a grid that spans all masses.

    The numbers in the widths are empirical fits to the radii at which X and P of the Nielsen-Olesen
    vortex are 1/2. ν is its winding, the unit of mass is its gauge field's over √2, and β is the
    squared scalar mass in that unit. Each pair of a gauge field and a scalar gives one width.
    """
    scalar_masses_squared = _rounded_eigenvalues(model.scalar_masses)
    gauge_masses_squared = _rounded_eigenvalues(model.gauge_masses)
    nu = int(np.abs(model.windings).max())
    mass_units = np.sqrt(gauge_masses_squared / 2)[:, None]
    beta = scalar_masses_squared / mass_units**2
    higgs_widths = 0.8 * nu**0.75 * beta**-0.37 / mass_units
    flux_widths = 1.2 * nu**0.5 * (0.4 + 0.6 * beta**-0.3) / mass_units

    widths = np.append(higgs_widths, flux_widths)
    masses = np.sqrt(np.append(scalar_masses_squared, gauge_masses_squared))
    # 32 nodes resolve an ordinary vortex. A high winding steepens the core, and needs more. So does
    # each decade between the masses. The grid ends well past the widest core.
    size = 32 + 4 * round(np.sqrt(nu - 1) + 2 * np.log10(masses.max() / masses.min()))
    grid = Grid(size, float(widths.min()), float(4 * widths.max() + DECAY_LENGTHS / masses.min()))

    def profiles(r: Array) -> Array:
        """Each scalar rises as tanhⁿ, and each Q falls as a Gaussian, through 1/2 at its width."""
        n = np.abs(model.windings)[:, None]
        half_way = np.arctanh(0.5 ** (1 / np.maximum(n, 1)))
        rise = np.tanh(r / _geometric_mean(higgs_widths) * half_way) ** n
        fall = 0.5 ** ((r / _geometric_mean(flux_widths)) ** 2)
        return np.vstack([model.vacuum[:, None] * rise, np.outer(model.far_gauge, fall) / n[0]])

    # The unknowns of the matter fields, N and L. With all of them zero the metric is flat.
    unknowns = np.zeros((len(model.scales) + 2, size))
    return State(model, 0.0, grid, unknowns).plus(profiles)


def _rounded_eigenvalues(matrix: Array) -> Array:
    """Return eigenvalues to six digits, so that the noise in V'' does not choose the grid."""
    return np.array([float(f"{x:.6g}") for x in np.linalg.eigvalsh(matrix)])


def _geometric_mean(values: Array) -> float:
    return float(np.exp(np.log(values).mean()))


def relax(state: State) -> State:
    """Return the minimum of the energy that the matter fields flow to, in the state's metric.

    The `drag` is the inverse step length 1/Δτ. It is raised after a step that fails to lower the
    energy, and lowered after one that succeeds.

    Raises:
        ConvergenceError: The fields did not settle.
    """
    # The flow is stable if the drag exceeds the most negative curvature of V, about a squared mass.
    drag = float(np.abs(state.model.scalar_masses).max() + state.model.gauge_masses.max())
    energy = matter_energy(state)
    for _ in range(MAX_STEPS):
        trial, change = newton_step(state, b=None, drag=drag)
        trial_energy = matter_energy(trial) if np.isfinite(change) else np.inf
        slack = ENERGY_SLACK + SLACK_PER_CHANGE * min(change, 1)
        if not trial_energy < energy * (1 + slack):
            drag *= DRAG_RISE
            continue
        state, energy = trial, trial_energy
        # A small step shows convergence only once the drag is too weak to hold back any mode.
        if change < SETTLED and drag * state.grid.end**2 < 1:
            return state
        drag /= CAUTIOUS_DRAG_FALL if change > LARGE_STEP else DRAG_FALL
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
    model, minima = state.model, [state]
    density = state.energy.rho
    # The core ends where the energy density has fallen to a tenth.
    core_radius = state.grid.r[density > density.max() / 10][-1]
    for i in range(1, model.scalars):
        signs = (1,) if model.windings[i] or model.is_even_in(i) else (1, -1)
        for amplitude in np.outer(signs, SEED_AMPLITUDES).ravel():
            try:
                relaxed = relax(state.plus(partial(_seed, model, i, amplitude, core_radius)))
            except ConvergenceError:
                warn_of_unsettled_descent(model)
                continue
            if not any(_is_same(relaxed, other) for other in minima):
                minima.append(relaxed)
                yield relaxed


def _seed(model: Model, i: int, amplitude: float, core_radius: float, r: Array) -> Array:
    """Return a bump of scalar i in the core, as the last row of an array of shape (i + 1, radii).

    The other rows are zero. The `amplitude` is relative to the largest vacuum value.
    """
    x = r / core_radius
    shape = np.tanh(2 * x) ** abs(model.windings[i]) * np.exp(-(x**2))
    size = np.copysign(np.abs(model.vacuum).max(), model.vacuum[i])
    return np.outer(np.arange(i + 1) == i, amplitude * size * shape)


def _is_same(first: State, second: State) -> bool:
    """Tell whether two solutions have the same matter fields, up to their signs."""
    fields = [np.abs(x.on(first.grid).fields_and_derivatives[0, :-2]) for x in (first, second)]
    differences = np.abs(fields[0] - fields[1]).max(axis=1)
    return bool((differences < SAME_STRING * first.model.scales).all())


def warn_of_unsettled_descent(model: Model) -> None:
    """Warn that a lighter string than the one returned may exist."""
    warn(
        f"A descent in energy did not settle for the {model.kind} with {model}. So we cannot tell "
        "whether this is the string of least tension.",
        AccuracyWarning,
    )
