"""Where the line of a curve must be broken, as its two sides are not one continuous function."""

import numpy as np
import pandas as pd

from vortex_spectra.arrays import Array
from vortex_spectra.scattering.directions import singular_angles
from vortex_spectra.studies.tables import gaps
from vortex_spectra.studies.tables.inputs import is_numeric
from vortex_spectra.studies.tables.kinds import CROSS_SECTIONS, TableKind


def line_breaks(
    curve: pd.DataFrame, all_levels: pd.DataFrame, x: str, y: str, kind: TableKind
) -> Array:
    """Mark each step of a curve that no line may cross.

    A line ends where its level is missing from a case, where a case has no solution, where n is
    counted anew because the condition on the axis changes, and at a pole.

    Args:
        curve: The rows of one level, in ascending x.
        all_levels: The rows of all levels of the same cases.
        x: The column along the horizontal axis.
        y: The column that is drawn.
        kind: The kind of the table.

    Returns:
        A boolean array with an entry for each of the len(curve) - 1 steps.
    """
    positions = curve[x].to_numpy(float)
    # A parameter is the same for all levels of a case. A result, such as a radius, is not.
    x_is_parameter = all_levels["n"].nunique() == 1 or not all_levels[x].is_unique
    all_positions = [*gaps.unsolved(curve, x), *(all_levels[x] if x_is_parameter else positions)]
    # A step is broken if it skips an x that was computed, but at which this level is missing.
    is_broken = np.diff(np.searchsorted(np.unique(all_positions), positions)) > 1
    # If x is derived from the parameter that was scanned, the gaps are listed under that one.
    for name in set(gaps.parameters(curve)) - {x}:
        if is_numeric(curve, name):
            is_broken |= _passes(curve[name].to_numpy(), np.sort([*gaps.unsolved(curve, name)]))
    if "leading" in curve:
        # The column names the spinor component that dominates on the axis: on the string, and after
        # a slash on the ideal cone. Where it changes, the same n may be another level.
        leading = curve["leading"].fillna("").astype(str)
        if not (y in kind.results and kind.results[y].of_cone):
            leading = leading.str.partition("/")[0]
        is_broken |= leading.to_numpy()[1:] != leading.to_numpy()[:-1]
    if x == "angle" and kind is CROSS_SECTIONS:
        is_broken |= _passes(positions, singular_directions(curve))
    if x == "b" and kind is CROSS_SECTIONS and "angle" in curve:
        is_broken |= _pole_sweeps_past(curve)
    if kind.is_shift(y) and "cone_energy" in curve:
        is_broken |= np.diff(np.sign(curve["cone_energy"].to_numpy())) != 0
    return is_broken


def _passes(positions: Array, barriers: Array) -> Array:
    """Mark each step from one position to the next that passes one of the sorted barriers."""
    return np.diff(np.searchsorted(barriers, positions)) != 0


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


def _pole_sweeps_past(curve: pd.DataFrame) -> Array:
    """Mark each step in b in which a singular direction, θ = ±π (1/b - 1), passes the angle."""
    pole, angle = np.pi * (1 / curve["b"].to_numpy() - 1), curve["angle"].to_numpy()
    turns = np.floor(np.array([pole + angle, pole - angle]) / (2 * np.pi))
    return np.asarray((np.diff(turns) != 0).any(axis=0))
