"""Which points a line may join: one level, through cases that were all solved."""

import numpy as np
import pandas as pd

from vortex_spectra.arrays import Array
from vortex_spectra.scattering.directions import singular_angles
from vortex_spectra.studies.tables import gaps
from vortex_spectra.studies.tables.inputs import is_numeric
from vortex_spectra.studies.tables.kinds import CROSS_SECTIONS, TableKind


def breaks(curve: pd.DataFrame, family: pd.DataFrame, x: str, y: str, kind: TableKind) -> Array:
    """Mark each step between two rows of a curve, in ascending x, that no line may cross.

    `family` has the rows of all its levels. A line ends where the level is missing from a case,
    where a case has no solution, and where n is counted anew as the condition on the axis changes.
    """
    along = curve[x].to_numpy(float)
    known = [*gaps.unsolved(curve, x), *(family[x] if is_shared(family, x) else along)]
    broken = np.diff(np.searchsorted(np.unique(known), along)) > 1
    # If x only follows the parameter that was scanned, the gaps are listed under that one.
    for name in set(gaps.parameters(curve)) - {x}:
        if is_numeric(curve, name):
            broken |= np.diff(np.searchsorted(sorted(gaps.unsolved(curve, name)), curve[name])) != 0
    if "leading" in curve:
        # The column names the component that leads on the string, and after a slash on the cone.
        leads = curve["leading"].fillna("").astype(str)
        if not (y in kind.results and kind.results[y].of_cone):
            leads = leads.str.partition("/")[0]
        broken |= leads.to_numpy()[1:] != leads.to_numpy()[:-1]
    if x == "angle" and kind is CROSS_SECTIONS:
        broken |= np.diff(np.searchsorted(singular_directions(curve), along)) != 0
    if x == "b" and kind is CROSS_SECTIONS and "angle" in curve:
        broken |= _poles_passed(curve) != 0
    if y == "shift" and "cone_energy" in curve:
        broken |= np.diff(np.sign(curve["cone_energy"].to_numpy())) != 0
    return broken


def is_shared(family: pd.DataFrame, x: str) -> bool:
    """Tell whether x belongs to a case, like a parameter, and not to each level, like a radius."""
    return family["n"].nunique() == 1 or not family[x].is_unique


def singular_directions(rows: pd.DataFrame) -> Array:
    """Return the angles, within those of the rows, at which a cross-section is infinite."""
    # Flat space with a whole flux has no cross-section of its own, and so no pole.
    if "cone_cross_section" in rows:
        rows = rows[rows["cone_cross_section"] != 0]
    if "b" not in rows or rows["b"].isna().all():
        return np.empty(0)
    poles = np.concatenate([singular_angles(b) for b in rows["b"].dropna().unique()])
    poles = np.unique(poles[:, None] + 2 * np.pi * np.arange(-1, 2))
    return poles[(rows["angle"].min() - 1e-9 < poles) & (poles < rows["angle"].max() + 1e-9)]


def _poles_passed(curve: pd.DataFrame) -> Array:
    """Count the singular directions, θ = ±π (1/b - 1), that sweep over the angle in each step."""
    deficit, angle = np.pi * (1 / curve["b"].to_numpy() - 1), curve["angle"].to_numpy()
    turns = np.floor(np.array([deficit + angle, deficit - angle]) / (2 * np.pi))
    return np.asarray(np.abs(np.diff(turns)).sum(axis=0))


def with_breaks(values: Array, broken: Array) -> Array:
    """Put a NaN after each marked value, so that Matplotlib breaks the line there."""
    return np.insert(values.astype(float), np.flatnonzero(broken) + 1, np.nan)


def alone(values: Array) -> Array:
    """Mark the points that no line reaches, and that only a marker can show."""
    drawn = np.pad(np.isfinite(values), 1)
    return drawn[1:-1] & ~drawn[:-2] & ~drawn[2:]
