"""Which points a line may join: one level, through cases that were all solved."""

import numpy as np
import pandas as pd

from vortex_spectra.arrays import Array
from vortex_spectra.particles.scattering.directions import singular_angles
from vortex_spectra.studies import gaps

#: The columns that depend on the cone's levels.
OF_THE_CONE = ("cone_energy", "shift", "shift_error", "cone_phase", "core_phase")


def breaks(curve: pd.DataFrame, family: pd.DataFrame, x: str, y: str) -> Array:
    """Mark each step between two rows of a curve, in ascending x, that no line may cross.

    `family` has the rows of all its levels. A line ends where the level is missing from a case,
    where a case has no solution, and where n is counted anew as the condition on the axis changes.
    """
    along = curve[x].to_numpy(float)
    known = [*family[x], *gaps.listed(curve, x, "refused"), *gaps.listed(curve, x, "unbound")]
    broken = np.diff(np.searchsorted(np.unique(known), along)) != 1
    # If x only follows the parameter that was scanned, the gaps are listed under that one.
    for name in set(gaps.parameters(curve)) - {x}:
        if name in curve and pd.api.types.is_numeric_dtype(curve[name]):
            missing = sorted(
                gaps.listed(curve, name, "refused") | gaps.listed(curve, name, "unbound")
            )
            broken |= np.diff(np.searchsorted(missing, curve[name])) != 0
    if "leading" in curve:
        leads = curve["leading"].fillna("")
        leads = leads if y in OF_THE_CONE else leads.str.partition("/")[0]
        broken |= leads.to_numpy()[1:] != leads.to_numpy()[:-1]
    if x == "angle":
        broken |= np.diff(np.searchsorted(singular_directions(curve), along)) != 0
    if y == "shift":
        broken |= np.diff(np.sign(curve["cone_energy"].to_numpy())) != 0
    return broken


def singular_directions(rows: pd.DataFrame) -> Array:
    """Return the angles, within those of the rows, at which a cross-section is infinite."""
    if "b" not in rows or not np.any(rows.get("cone_cross_section", 1)):
        return np.empty(0)
    poles = np.concatenate([singular_angles(b) for b in rows["b"].round(12).unique()])
    poles = np.unique(poles[:, None] + 2 * np.pi * np.arange(-1, 2))
    return poles[(rows["angle"].min() - 1e-9 < poles) & (poles < rows["angle"].max() + 1e-9)]


def with_breaks(values: Array, broken: Array) -> Array:
    return np.insert(values.astype(float), np.flatnonzero(broken) + 1, np.nan)


def alone(values: Array) -> Array:
    """Mark the points that no line reaches, and that only a marker can show."""
    drawn = np.pad(np.isfinite(values), 1)
    return drawn[1:-1] & ~drawn[:-2] & ~drawn[2:]
