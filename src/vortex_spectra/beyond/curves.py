"""The curves of a finished scan of the paper's oscillator, and further points on them."""

from typing import Any

import pandas as pd

from vortex_spectra.backgrounds.strings.calls import vortex
from vortex_spectra.beyond.roots import OSCILLATOR, Estimate, shift
from vortex_spectra.studies.product import Section, sections
from vortex_spectra.studies.select import at_levels, select


def scanned_curves(
    levels: pd.DataFrame, study: Section, along: str
) -> list[tuple[int, pd.DataFrame]]:
    """Return the bare oscillator's curves along one parameter, each with its n."""
    if set(study.get("oscillator", ())) != set(OSCILLATOR):
        return []
    whole = select(levels, kind="vortex", resolve="both")
    return [(n, curve) for sign, n, curve in at_levels(whole, study, along) if sign > 0]


def case_of(curve: pd.DataFrame, study: Section) -> dict[str, Any]:
    """Return the parameters of the string and of the oscillator behind a curve."""
    vortices = [x for x in sections(study["background"]) if x["kind"] == "vortex"]
    asked = [name for name in vortices[0] if name not in ("kind", "resolve")]
    return {str(key): value for key, value in curve[[*asked, *OSCILLATOR]].iloc[0].items()}


def string_of(case: dict[str, Any]) -> Any:
    """Solve for the vortex of such a case."""
    return vortex(**{name: value for name, value in case.items() if name not in OSCILLATOR})


def shift_at_omega(string: Any, n: int, case: dict[str, Any], omega: float) -> Estimate:
    """Return the shift of level n of such a case, at another frequency."""
    return shift(string, n, {name: case[name] for name in OSCILLATOR} | {"omega": omega})
