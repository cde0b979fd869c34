"""Find each maximum of a shift that a scan along ω brackets."""

from functools import partial

import numpy as np
import pandas as pd

from vortex_spectra.beyond.curves import case_of, scanned_curves, shift_at_omega, string_of
from vortex_spectra.beyond.roots import maximum
from vortex_spectra.studies.product import Section

#: A change of the shift that is well above its error.
CLEAR_STEP = 1e-9
MAXIMUM_COLUMNS = ["n", "confinement", "confinement_error", "shift", "shift_error"]


def maxima(levels: pd.DataFrame, study: Section) -> pd.DataFrame:
    """Refine the first maximum of each level's shift along ω, for sj > 0."""
    found = []
    for n, curve in scanned_curves(levels, study, "omega"):
        steps = np.diff(curve["shift"])
        for i in np.flatnonzero((steps[:-1] > CLEAR_STEP) & (steps[1:] < -CLEAR_STEP))[:1]:
            case = case_of(curve, study)
            along = partial(shift_at_omega, string_of(case), n, case)
            omega = maximum(along, *curve["omega"].iloc[[i, i + 2]])
            found.append([n, *(case["mass"] * np.array(omega)), *along(omega.value)])
    return pd.DataFrame(found, columns=MAXIMUM_COLUMNS)
