"""The first-order formula for the threshold state, on each case of a study that has one."""

import numpy as np
import pandas as pd

from vortex_spectra.beyond.closed_forms import first_order_energy
from vortex_spectra.studies import cases
from vortex_spectra.studies.stages.batch import bare_cases


def compute(backgrounds: pd.DataFrame, study: cases.Section) -> pd.DataFrame:
    rows = []
    for case, problem in bare_cases(backgrounds, study):
        if problem.sign > 0 and problem.system.axis.upper_leads[0]:
            cone = problem.background.a * problem.mass
            fine, coarse = (first_order_energy(problem, order) / cone for order in (6, 4))
            error = abs(fine - coarse) + problem.background.uncertainty(np.ones(1))[0][0]
            rows.append([case, 1 - fine, 2 * error + 1e-14])
    return pd.DataFrame(rows, columns=["case", "first_order", "first_order_error"])
