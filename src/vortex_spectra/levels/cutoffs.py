"""Check that no level depends on a user's function where that function is not known.

A `Cutoff` is a radius beyond which (an outer one) or within which (an inner one) a function could
not be evaluated or fitted, so that its last value stands in. A state that reaches there is refused,
or only warned of if the cutoff is `lenient`.

Whatever lies past a radius acts on a normalised state (U, V) only through the angle θ = arctan(V/U)
there, and a change of that angle moves the level by δE = (U² + V²) δθ. Past an outer cutoff δθ may
be of order one. Between the axis and an inner one it is at most that radius times the size of the
coefficients.
"""

from collections.abc import Callable

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import AccuracyWarning, warn
from vortex_spectra.particles.base import Particle
from vortex_spectra.solvers.states import States
from vortex_spectra.solvers.system import Levels
from vortex_spectra.solvers.window import Window

#: The fraction of the tolerance that a cutoff may cost.
ERROR_BUDGET = 0.1


def require_known_edge(particle: Particle) -> None:
    """Refuse to say that no further level exists, if a function is not known at infinity.

    The function's limit there sets the edge of the continuum, below which the levels lie.
    """
    for cutoff in particle.cutoffs:
        if cutoff.outer and not cutoff.settled:
            consequence = "and which levels exist depends on what lies there"
            if not cutoff.lenient:
                raise cutoff.refusal(consequence)
            warn(str(cutoff.refusal(consequence)), AccuracyWarning)


def cutoff_errors(
    particle: Particle, levels: Levels, window: Window, states: Callable[[], States], allowed: Array
) -> Array:
    """Return how far the cutoffs could move each level, or refuse if that is more than allowed.

    Args:
        particle: The problem, with its cutoffs.
        levels: Its levels.
        window: The energies and the radii at which their states live.
        states: Returns their states. It is called only if the window reaches a cutoff.
        allowed: The whole absolute error that each level may have, as [level].
    """
    errors = np.zeros(len(levels.n))
    for cutoff in particle.cutoffs:
        radius = np.array([cutoff.radius])
        if cutoff.outer:
            is_out_of_reach = window.r[-1] < cutoff.radius
        else:
            is_out_of_reach = window.r[0] > cutoff.radius and not window.on_axis
        if is_out_of_reach:
            continue
        bounds = np.array([(states().at(i, radius) ** 2).sum() for i in range(len(errors))])
        if not cutoff.outer:
            bounds *= np.minimum(radius * (cutoff.size + window.magnitude(levels.energy)), 1)
        # A state that lives wholly past the cutoff may be small at the cutoff itself.
        is_past = states().r > cutoff.radius if cutoff.outer else states().r < cutoff.radius
        probability_past = states().probabilities().sum(axis=1) @ is_past
        bounds += probability_past * window.scale(levels.energy, fraction=1)
        is_affected = bounds > ERROR_BUDGET * allowed
        if is_affected.any():
            reach = f"and the state of level {levels.n[is_affected][0]} reaches there"
            if not cutoff.lenient:
                raise cutoff.refusal(reach)
            text = f"{cutoff}, {reach}. Its last value stands in. {cutoff.remedy}."
            warn(text, AccuracyWarning)
        errors += bounds
    return errors
