"""The three verdicts, the rule for printed digits, and the groups in which a report lists them."""

import math
from decimal import Decimal
from typing import NamedTuple

from vortex_spectra.io.printed_number import PrintedNumber, last_place

MATCH, FAIL, UNDECIDED = "match", "fail", "undecided"


class Group(NamedTuple):
    """Comparisons that came out alike."""

    #: The wider class to which the group belongs, such as "confirmed" or "failed".
    standing: str
    #: What follows its count in a summary.
    counted: str
    #: The heading of its section in a report.
    heading: str
    #: What stands in the row of one comparison.
    outcome: str


GROUPS = {
    MATCH: Group("confirmed", "match", "Matches", "matches"),
    FAIL: Group("failed", "fail", "Failures", "FAILS"),
    UNDECIDED: Group("undecided", "undecided", "Undecided", "undecided"),
}


def of_digits(printed: str, computed: float, error: float = 0.0, within: float = 0.0) -> str:
    """Judge digits in Python's notation, which may be off by a unit in their last place."""
    number = PrintedNumber(printed, Decimal(printed), last_place(printed))
    return of_number(number, computed, error, within)


def of_number(printed: PrintedNumber, computed: float, error: float, within: float) -> str:
    """Return the verdict on a printed number, given our value and the bound on its error.

    The number may be off by its uncertainty and by the fraction `within` of itself. It fails only
    if our error cannot explain the rest, and matches only if our error is no larger than that.
    """
    if not (math.isfinite(computed) and math.isfinite(error)):
        return UNDECIDED
    allowed = printed.uncertainty + Decimal(within) * abs(printed.value)
    # A float stands for its shortest decimal, 1.1 and not 1.100000000000000088, unless the paper
    # prints so many digits that it allows less than a hundred units in the float's last place.
    has_all_digits = 0 < allowed < 100 * math.ulp(computed)
    value = Decimal(computed if has_all_digits else str(computed))
    miss, our_error = abs(value - printed.value), Decimal(error)
    if miss > allowed + our_error:
        return FAIL
    # A fraction is exact, and like a formula is met within our error.
    return MATCH if max(miss, our_error) <= allowed or not allowed else UNDECIDED
