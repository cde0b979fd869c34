"""A result past the paper, as a number with an error bar."""

from typing import NamedTuple

import numpy as np

from vortex_spectra.arrays import Array

#: A sign of sj in an id, and in a description.
SIGNS = {1: "sj_positive", -1: "sj_negative"}
WORDS = {1: "sj > 0", -1: "sj < 0"}


class Finding(NamedTuple):
    id: str
    value: float
    error: float
    description: str


def aitken(values: Array) -> tuple[float, float]:
    """Extrapolate three values to the limit beyond the first. The whole correction is its error."""
    correction = (values[1] - values[0]) ** 2 / np.diff(values[:3], 2)[0]
    return float(values[0] - correction), float(abs(correction))
