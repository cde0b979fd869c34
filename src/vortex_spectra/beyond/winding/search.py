"""The critical coupling for each β and winding of a study."""

import pandas as pd

from vortex_spectra.backgrounds.strings.critical import critical_coupling


def compute(backgrounds: pd.DataFrame) -> pd.DataFrame:
    """Return the critical ε for each β and winding of a study."""
    strings = backgrounds.reindex(columns=["beta", "winding"]).dropna().drop_duplicates()
    rows = [
        [beta, int(winding), *critical_coupling(beta, int(winding))]
        for beta, winding in strings.to_numpy()
    ]
    return pd.DataFrame(rows, columns=["beta", "winding", "epsilon", "error"])
