"""Reject the spurious states of the Galerkin solver, by the filter of the paper's Supplement I C.

A finite basis on a finite radial interval can have states that sit at the interval's outer edge,
and are no bound levels. Two measures detect them: the probability in the outermost tenth of the
interval, and the density at the edge relative to its peak.
"""

import numpy as np
import pandas as pd

#: The default limit on both measures, which is the paper's.
THRESHOLD = 1e-3
#: The columns that measure how far a state leans on the edge, and their names in a message.
MEASURES = {"tail_probability": "tail probability", "boundary_ratio": "boundary ratio"}


def compute(candidates: pd.DataFrame, threshold: float) -> pd.DataFrame:
    """Mark each state as kept if both measures lie below the threshold, and renumber the levels.

    Args:
        candidates: The table of the stage `galerkin`, with a row for each case and state.
        threshold: The limit on both measures.

    Returns:
        All the rows, with `kept` and with the reason for any `rejection`. The old label is now
        `candidate`. The new label `n` counts only the kept states, and is missing for the others.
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
