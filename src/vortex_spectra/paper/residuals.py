"""M_U and M_V at the exact energies of flat space and the cone."""

import numpy as np
import pandas as pd

from vortex_spectra.dirac.exact import cone_energies
from vortex_spectra.dirac.second_order.matching import matching_residual
from vortex_spectra.dirac.window import find_window
from vortex_spectra.errors import InputError
from vortex_spectra.studies import cases
from vortex_spectra.studies.stages.batch import problems


def compute(flat: pd.DataFrame, cone: pd.DataFrame, studies: cases.Section) -> pd.DataFrame:
    """Return a row for each level. A residual is empty where its equation is singular."""
    rows = []
    for name, backgrounds in {"flat": flat, "cone": cone}.items():
        study = studies[name]
        for case, problem in problems(backgrounds, study, range(cases.case_count(study))):
            window = find_window(problem, study["levels"])
            for n, energy in enumerate(cone_energies(problem, study["levels"])):
                row = {"study": name, "case": case, "n": n}
                # In the mirror the two components change places.
                for column, component in zip(("M_U", "M_V"), "UV"[:: problem.sign], strict=True):
                    try:
                        row[column] = matching_residual(problem, window, component, energy)
                    except InputError:
                        row[column] = np.nan
                rows.append(row)
    return pd.DataFrame(rows)
