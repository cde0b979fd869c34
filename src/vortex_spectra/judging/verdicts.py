"""The three verdicts, the rule for printed digits, and the groups in which a report lists them."""

import math
from decimal import Decimal
from typing import NamedTuple

MATCH, FAIL, UNDECIDED = "match", "fail", "undecided"


class Group(NamedTuple):
    """Comparisons that came out alike."""

    #: The wider class to which the group belongs.
    standing: str
    #: What follows its count in a summary.
    counted: str
    heading: str
    #: What stands in the row of one comparison.
    outcome: str


GROUPS = {
    MATCH: Group("confirmed", "match", "Matches", "matches"),
    FAIL: Group("failed", "fail", "Failures", "FAILS"),
    UNDECIDED: Group("undecided", "undecided", "Undecided", "undecided"),
}


def last_place(printed: str) -> Decimal:
    """Return a unit in the last printed place: 0.001 for 1.740."""
    return Decimal(1).scaleb(int(Decimal(printed).as_tuple().exponent))


def of_digits(printed: str, computed: float, error: float = 0.0, within: float = 0.0) -> str:
    """Judge printed digits, which may be off by a unit in their last place and `within` of them."""
    if not (math.isfinite(computed) and math.isfinite(error)):
        return UNDECIDED
    allowed = last_place(printed) + Decimal(within) * abs(Decimal(printed))
    # A float stands for its shortest decimal, 1.1 and not 1.100000000000000088, unless the paper
    # prints as many digits as that.
    value = Decimal(computed if allowed < 100 * math.ulp(computed) else str(computed))
    miss, ours = abs(value - Decimal(printed)), Decimal(error)
    if miss > allowed + ours:
        return FAIL
    return MATCH if max(miss, ours) <= allowed else UNDECIDED
