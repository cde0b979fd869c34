"""Split each shift of a study into the part from the lapse and the part from the circumference."""

import pandas as pd

from vortex_spectra.studies import cases
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.select import select

PARTS = ("both", "lapse", "circumference")


def split_shifts(levels: pd.DataFrame, study: Section) -> pd.DataFrame:
    """Return the rows of the whole string, with a column for each part and for the remainder.

    The table is empty unless the study resolves the string in all three ways.
    """
    keys = [key for key in (*cases.all_lists(study), "n") if key != "resolve"]
    rows = select(levels, resolve="both").copy()
    for part in PARTS[1:]:
        other = select(levels, resolve=part)
        alone = other[keys].assign(**{part: other["shift"], "more": other["shift_error"]})
        rows = rows.merge(alone, on=keys)
        rows["shift_error"] += rows.pop("more")
    return rows.assign(remainder=rows["shift"] - rows["lapse"] - rows["circumference"])
