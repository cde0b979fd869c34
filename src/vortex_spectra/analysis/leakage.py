"""Reject Galerkin states that lean on the edge of the radial interval."""

import numpy as np
import pandas as pd

MEASURES = {"tail_probability": "tail probability", "boundary_ratio": "boundary ratio"}


def filter_leakage(candidates: pd.DataFrame, threshold: float) -> pd.DataFrame:
    """Keep a state only if both measures lie below the threshold.

    Every candidate stays in the table, with `kept`, the `rejection` that explains
    a refusal, and the level `n` that it takes among the kept states of its case.
    """
    states = candidates.reindex(columns=candidates.columns.union(list(MEASURES), sort=False))
    solved = states["failure"].isna()
    reasons = pd.Series("", index=states.index, dtype=object)
    for column, name in MEASURES.items():
        leaks = solved & ~(states[column] < threshold)
        reasons[leaks] += np.array(
            [f"{name} {value:.3g} is not below {threshold:g}; " for value in states[column][leaks]],
            dtype=object,
        )
    kept = solved & (reasons == "")
    n = kept.groupby(states["case"]).cumsum() - 1
    return states.assign(
        candidate=states["n"],
        n=n.where(kept).astype("Int64"),
        kept=kept,
        rejection=reasons.astype("string").str.removesuffix("; ").where(reasons != ""),
    )
