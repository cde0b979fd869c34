"""The wave function of every level of a study."""

import pandas as pd

from vortex_spectra.levels.tables import state_columns
from vortex_spectra.studies import cases
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.stages.confirmed import solutions


def compute(backgrounds: pd.DataFrame, levels: pd.DataFrame, study: Section) -> pd.DataFrame:
    """Return the rows of each state, with its `case` and the parameters that vary."""
    label_columns = list(dict.fromkeys(["case", *cases.varied(study)]))
    labels = levels.drop_duplicates(cases.key_columns(study))[label_columns].to_dict("records")
    problems = zip(labels, solutions(backgrounds, levels, study), strict=True)
    frames = [pd.DataFrame(label | state_columns(rebuild())) for label, (_, rebuild) in problems]
    no_states = pd.DataFrame(columns=[*label_columns, "n", "r", "density"], dtype=float)
    return pd.concat(frames or [no_states], ignore_index=True)
