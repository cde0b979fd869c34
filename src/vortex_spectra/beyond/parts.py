"""Split each shift of a study into the part from the lapse and the part from the circumference."""

import pandas as pd

from vortex_spectra.dirac.exact import shift_error
from vortex_spectra.studies.select import select

PARTS = ("both", "lapse", "circumference")


def split_shifts(levels: pd.DataFrame) -> pd.DataFrame:
    """Return the rows of the whole string, with a column for each part and for the remainder.

    The table is empty unless the study resolves the string in all three ways.
    """
    study = levels.attrs["study"]
    keys = [key for key in (*study["background"], *study["oscillator"], "n") if key != "resolve"]
    rows = select(levels, resolve="both").assign(shift_error=shift_error)
    for part in PARTS[1:]:
        other = select(levels, resolve=part)
        alone = other[keys].assign(**{part: other["shift"], "more": shift_error(other)})
        rows = rows.merge(alone, on=keys)
        rows["shift_error"] += rows.pop("more")
    rows = rows.assign(remainder=rows["shift"] - rows["lapse"] - rows["circumference"])
    rows.attrs = levels.attrs
    return rows
