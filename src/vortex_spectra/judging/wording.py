"""Write the inputs of rows as a user would type them, for notes and for the column `row`."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from vortex_spectra.arrays import Array


def value_text(value: Any) -> str:
    """Write one input. Ten digits suffice to select its rows again."""
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def label_texts(rows: pd.DataFrame, names: Sequence[str]) -> Array:
    """Return a text such as "b = 0.8, n = 1" for each row. A missing value is left out."""
    texts = np.full(len(rows), "", object)
    for name in names:
        codes, values = pd.factorize(rows[name])
        # The code of a missing value is -1, which takes the last of these.
        parts = np.array([*(f", {name} = {value_text(x)}" for x in values), ""], object)
        texts += parts[codes]
    return np.array([text.removeprefix(", ") for text in texts], object)
