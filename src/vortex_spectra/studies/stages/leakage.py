"""Reject Galerkin states that lean on the edge of the radial interval (Supplement I C)."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import count

import numpy as np

from vortex_spectra.storage.columns import Columns, has_text, objects

MEASURES = {"tail_probability": "tail probability", "boundary_ratio": "boundary ratio"}


def compute(candidates: Columns, threshold: float) -> Columns:
    """Keep a state only if both measures lie below the threshold, and it below any continuum.

    Every candidate stays in the table, with `kept`, the `rejection` that explains
    a refusal, and the level `n` that it takes among the kept states of its case.
    """
    solved = ~has_text(candidates["failure"])
    states = candidates | {x: np.full(len(solved), np.nan) for x in MEASURES if x not in candidates}
    reasons = np.full(len(solved), "", dtype=object)
    for column, name in MEASURES.items():
        values = states[column]
        for i in np.flatnonzero(solved & ~(values < threshold)):
            reasons[i] += f"{name} {values[i]:.3g} is not below {threshold:g}; "
    # A resonance behind a barrier does not reach the edge, but is no bound state either.
    if "in_continuum" in states:
        reasons[solved & (states.pop("in_continuum") == 1)] += "it lies in the continuum; "
    kept, n = solved & (reasons == ""), np.full(len(solved), np.nan)
    labels: dict[int, Iterator[int]] = defaultdict(count)
    n[kept] = [next(labels[case]) for case in states["case"][kept].tolist()]
    return states | {
        "candidate": states["n"].astype(float),
        "n": n,
        "kept": kept,
        "rejection": objects(reason.removesuffix("; ") or None for reason in reasons),
    }
