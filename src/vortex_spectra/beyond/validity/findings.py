"""The findings on where the cone is good enough."""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.interpolate import CubicSpline

from vortex_spectra.beyond.finding import SIGNS, WORDS, Finding
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.select import channel_sign, series

CONTOURS = {"tenth_percent": 1e-3, "one_percent": 1e-2}


def contours(levels: pd.DataFrame, study: Section) -> Iterator[Finding]:
    """Find the least Mω, over the whole map, at which a shift reaches each contour."""
    for name, contour in CONTOURS.items():
        for sign, words in WORDS.items():
            rows = channel_sign(levels, sign)
            reached = [
                _first_reach(curve[curve["n"] == n].sort_values("omega"), contour)
                for _, curve in series(rows, study, "omega")
                for n in curve["n"].unique()
            ]
            # A curve that starts above the contour leaves the answer off the map.
            first = min(reached, default=(0.0, 0.0))
            if 0 < first[0] < np.inf:
                statement = f"Mω below which every shift on the map is under {contour:.1%}, {words}"
                yield Finding(f"cone_valid_{name}_{SIGNS[sign]}", *first, statement)


def _first_reach(curve: pd.DataFrame, contour: float) -> tuple[float, float]:
    """Interpolate in logarithms by a spline. Its distance from a straight line is the error."""
    sizes = np.maximum(curve["shift"].abs().to_numpy(), 1e-300)
    x, y = np.log((curve["mass"] * curve["omega"]).to_numpy()), np.log(sizes / contour)
    if y.max() < 0 or len(y) < 4:
        return np.inf, 0.0
    i = int(np.argmax(y >= 0))
    if i == 0:
        return 0.0, 0.0
    straight = np.exp(np.interp(0, y[i - 1 : i + 1], x[i - 1 : i + 1]))
    smooth = np.exp(CubicSpline(x, y).roots(extrapolate=False)[0])
    return float(smooth), float(abs(smooth - straight))
