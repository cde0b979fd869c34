"""Curves from a finished scan of the Dirac oscillator on vortices, and further points on them.

A curve is one level's shift against one parameter. The shift is 1 - E/E_cone, its relative distance
below the same level on the ideal cone. A search beyond the paper takes a curve from here, brackets
a zero or a maximum on it, and refines that with new solves.

`study` is the scan's configuration, and `levels` its table with a row for each case and level n. sj
is the fermion's spin label s = ±1 times its angular momentum j.
"""

from typing import Any

import pandas as pd

from vortex_spectra.backgrounds.base import Background
from vortex_spectra.backgrounds.strings.background import Vortex
from vortex_spectra.backgrounds.strings.calls import vortex
from vortex_spectra.beyond.estimates import Estimate
from vortex_spectra.levels.default_solver import oscillator_levels
from vortex_spectra.studies.product import Section, sections
from vortex_spectra.studies.select import at_levels, select

#: The parameters of the paper's oscillator, with no further coupling.
OSCILLATOR = ("mass", "omega", "j", "s", "branch")
#: The parameters of a vortex and of the oscillator on it, by name.
Case = dict[str, Any]


def scanned_curves(
    levels: pd.DataFrame, study: Section, along: str
) -> list[tuple[int, pd.DataFrame]]:
    """Return (n, rows) for each level with sj > 0, sorted by the parameter `along`.

    There are none if the study's particle is not the paper's oscillator.
    """
    if set(study.get("oscillator", ())) != set(OSCILLATOR):
        return []
    # With `resolve` other than "both", a part of the vortex's metric is replaced by the cone's.
    vortices = select(levels, kind="vortex", resolve="both")
    return [(n, curve) for sign, n, curve in at_levels(vortices, study, along) if sign > 0]


def case_of(curve: pd.DataFrame, study: Section) -> Case:
    """Return the parameters of the vortex and of the oscillator at the first point of a curve."""
    section = next(x for x in sections(study["background"]) if x["kind"] == "vortex")
    vortex_keys = [name for name in section if name not in ("kind", "resolve")]
    first_point = curve[[*vortex_keys, *OSCILLATOR]].iloc[0]
    return {str(name): value for name, value in first_point.items()}


def string_of(case: Case) -> Vortex:
    """Solve the field equations for the vortex of a case."""
    return vortex(**{name: value for name, value in case.items() if name not in OSCILLATOR})


def shift_of(case: Case, n: int, string: Background) -> Estimate:
    """Return the shift of level n of a case's oscillator, on a string that is solved already."""
    levels = oscillator_levels(string, n + 1, **{name: case[name] for name in OSCILLATOR})
    return Estimate(levels["shift"][n], levels["shift_error"][n])
