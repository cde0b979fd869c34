"""The power γ with which a state starts on the axis, and what a doubt in its terms does to it.

γ² is a repulsion less an attraction, such as κ² + σ² - v². Below zero the particle falls to the
centre. At zero, on the edge of that fall, an error δ of γ² moves γ by as much as √δ.
"""

import math
from typing import NamedTuple

#: Terms that cancel to this fraction of their size are taken to cancel exactly. The root of their
#: rounding would otherwise move a level in its eighth digit.
CANCELLED = 1e-13
#: Above this γ the state keeps away from the axis, and first-order theory bounds the error.
NEAR_THE_EDGE = 0.1


class AxisPower(NamedTuple):
    #: γ², which is negative for a fall to the centre.
    squared: float
    #: What the error of γ adds to that of B, as the factor of 1/r.
    error: float


def axis_power(repulsion: float, attraction: float, doubt: float) -> AxisPower:
    """`doubt` bounds the error of their difference. Within it of the edge, γ is taken to be 0."""
    squared, rounding = repulsion - attraction, CANCELLED * repulsion
    if max(abs(squared), doubt) <= rounding:
        return AxisPower(0.0, 0.0)
    if abs(squared) <= doubt + rounding:
        return AxisPower(0.0, math.sqrt(abs(squared) + doubt))
    if 0 < squared < NEAR_THE_EDGE**2:
        return AxisPower(squared, math.sqrt(squared) - math.sqrt(squared - doubt))
    return AxisPower(squared, 0.0)
