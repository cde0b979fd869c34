"""Refuse a model that has no conical string, with the physical cause.

A model has scalar fields with a potential V, and gauge fields. The *vacuum* is the value of the
scalars far from the string. Space there is a cone only if V vanishes, the gauge fields cancel the
scalars' windings, and every field is massive, so that the energy density falls exponentially.
"""

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.backgrounds.strings.model import Model
from vortex_spectra.errors import InputError

#: V and its gradient vanish in the vacuum if they are below this fraction of their typical size.
ZERO = 1e-11
#: A squared mass below this fraction of the largest one is zero.
MASSLESS = 1e-8
#: A winding that the gauge fields cancel to this is cancelled.
CANCELLED = 1e-9
#: V is sought below zero at this many points.
TRIALS = 2000
#: They reach to this many times each field's typical size.
REACH = 3.0
#: The typical size of V is taken from the points within this many times those sizes.
NEARBY = 2
#: The share of the trial values that are exactly zero, as some fields often are in a rival vacuum.
ZERO_SHARE = 0.25


def require_string(model: Model) -> None:
    """Refuse a model unless its vacuum is a true one at V = 0, in which every field is massive."""
    with np.errstate(all="ignore"):
        scalar_masses = np.linalg.eigvalsh(np.nan_to_num(model.scalar_masses))
        _require_true_vacuum(model, scalar_masses)

    leftover_windings = (model.windings - model.charges @ model.far_gauge)[model.vacuum != 0]
    if np.abs(leftover_windings).max() > CANCELLED:
        raise _no_string(
            "no gauge field cancels the winding of every scalar that has a vacuum value. That is a "
            "global string, whose tension grows without bound"
        )

    gauge_masses = np.linalg.eigvalsh(model.gauge_masses)
    least_mass = MASSLESS * max(scalar_masses[-1], gauge_masses[-1])
    if scalar_masses[0] <= least_mass:
        raise _power_law_tail(
            "a scalar is massless in the vacuum, as in a semilocal string. "
            "Leave that scalar out, or give it a mass"
        )
    if gauge_masses[0] <= least_mass:
        raise _power_law_tail(
            "a gauge field is massless in the vacuum, as Witten's photon is. Leave its column "
            "out of charges, which is exact for a string without a current"
        )


def _require_true_vacuum(model: Model, scalar_masses: Array) -> None:
    """Refuse a vacuum that is not the lowest point of V, at V = 0.

    `scalar_masses` are the squared masses there, in ascending order.
    """
    V, gradient = model.potential_and_gradient(model.vacuum)
    if not np.isfinite([V, *gradient]).all():
        raise InputError(
            f"V or its gradient is undefined in the vacuum {_listed(model.vacuum)}. Give its limit "
            "there, as in where(X2 == 0, 0, X2^4 * log(X2^2))."
        )
    scales, points = model.scales[: model.scalars], _trial_points(model)
    heights = model.potential(*points)
    is_nearby = np.abs(points.T / scales).max(axis=1) < NEARBY
    tolerance = ZERO * float(np.nanmedian(np.abs(heights[is_nearby])))
    if not np.abs(gradient * scales).max() <= tolerance:
        raise _no_string(
            f"the vacuum is no extremum of V, whose gradient there is {_listed(gradient)}. "
            "Give the vacuum with all its digits"
        )
    if scalar_masses[0] < -MASSLESS * np.abs(scalar_masses).max():
        raise _no_string(f"the vacuum is unstable, with a squared mass of {scalar_masses[0]:.3g}")
    if abs(V) > tolerance:
        raise _no_string(
            f"V is {V:.6g} in the vacuum and not 0, and that cosmological constant curves all of "
            "space. Subtract it"
        )
    if np.nanmin(heights) < -tolerance:
        lowest = np.nanargmin(heights)
        raise _no_string(
            f"the vacuum is false: V is {heights[lowest]:.3g} at {_listed(points[:, lowest])}"
        )


def _trial_points(model: Model) -> Array:
    """Return random values of the scalars, of shape (scalars, TRIALS), with a fixed seed."""
    shape = (model.scalars, TRIALS)
    random = np.random.default_rng(0)
    points = REACH * random.random(shape)
    points[random.random(shape) <= ZERO_SHARE] = 0
    signs = np.where(model.vacuum < 0, -1, 1)
    # A scalar that does not wind may take either sign.
    flips = (random.random(shape) < 0.5) & (model.windings == 0)[:, None]
    return np.where(flips, -points, points) * (signs * model.scales[: model.scalars])[:, None]


def _listed(values: Array) -> str:
    return f"({', '.join(f'{x:.3g}' for x in values)})"


def _power_law_tail(cause: str) -> InputError:
    return InputError(
        f"We cannot solve for a string whose tail may fall as a power of r, and {cause}."
    )


def _no_string(cause: str) -> InputError:
    return InputError(f"No conical string exists in this model, as {cause}.")
