"""Reject Galerkin states that lean on the edge of the radial interval (Supplement I C)."""

import numpy as np
import pandas as pd

#: The default limit on both measures.
THRESHOLD = 1e-3
#: The columns that measure how far a state leans on the edge, and their names in a message.
MEASURES = {"tail_probability": "tail probability", "boundary_ratio": "boundary ratio"}


def compute(candidates: pd.DataFrame, threshold: float) -> pd.DataFrame:
    """Keep a state only if both measures lie below the threshold.

    Every candidate stays in the table, with `kept`, the `rejection` that explains
    a refusal, and its label `n`, which is lowered by one for each rejected state below it.
    """
    solved = candidates["failure"].isna().to_numpy()
    states = candidates.assign(**{x: np.nan for x in MEASURES if x not in candidates})
    reasons = np.full(len(solved), "", dtype=object)
    for column, name in MEASURES.items():
        values = states[column].to_numpy()
        for i in np.flatnonzero(solved & ~(values < threshold)):
            reasons[i] += f"{name} {values[i]:.3g} is not below {threshold:g}; "
    # With j = "all" a case has several j, and the levels of each are counted apart.
    key = [name for name in ("case", "j") if name in states]
    kept = solved & (reasons == "")
    rejected_below = pd.Series(~kept, states.index).groupby([states[x] for x in key]).cumsum()
    return states.assign(
        candidate=states["n"],
        n=(states["n"] - rejected_below).where(kept).astype("Int64"),
        kept=kept,
        rejection=pd.array([reason.removesuffix("; ") or None for reason in reasons], "string"),
    )
