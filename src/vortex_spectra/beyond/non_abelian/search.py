"""The shifts of U(n) strings whose lengths are rescaled to the offset c of the Abelian vortex.

Stretching a string by λ = c_Abelian/c changes no shift if the fermion's lengths stretch with it. So
the stretched string has the shifts of the original one for the mass λM and the frequency λω.
"""

from dataclasses import replace
from functools import cache
from typing import Any

import pandas as pd

from vortex_spectra.backgrounds.strings.background import Vortex
from vortex_spectra.backgrounds.strings.calls import vortex
from vortex_spectra.levels.plain import default_solution
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.stages.batch import bare_cases

COLUMNS = ["case", "n", "abelian", "abelian_error", "matched", "matched_error"]
#: A shift changes by at most this many times its size for each unit of ln λ.
STRETCH_GAIN = 4


def compute(backgrounds: pd.DataFrame, study: Section) -> pd.DataFrame:
    """Return for each level the shift on the Abelian vortex, and on the stretched string."""
    frames, abelian = [], cache(lambda beta, b: vortex(beta, b=b))
    for case, particle in bare_cases(backgrounds, study):
        string = particle.background
        if not (isinstance(string, Vortex) and hasattr(string, "g") and string.epsilon):
            continue
        twin = abelian(string.beta, round(string.b, 12))
        factor = twin.c / string.c
        columns: dict[str, Any] = {"case": case}
        for name, other in {
            "abelian": replace(particle, background=twin),
            "matched": replace(
                particle, mass=factor * particle.mass, omega=factor * particle.omega
            ),
        }.items():
            found = default_solution(other, study["levels"]).describe()
            shift = found.columns["shift"]
            doubt = STRETCH_GAIN * abs(shift) * (string.error / string.c + twin.error / twin.c)
            columns |= {
                "n": found.columns["n"],
                name: shift,
                f"{name}_error": found.shift_error + doubt,
            }
        frames.append(pd.DataFrame(columns))
    return pd.concat(frames)[COLUMNS] if frames else pd.DataFrame(columns=COLUMNS)
