"""Read one number as a paper prints it, with all its digits and its stated uncertainty.

The patterns below name the parts of a number: its `value`, its `power` of ten, and an uncertainty,
which is a `bracket` in 1.732(2) and a `spread` in 1.732 ± 0.002.
"""

import re
from decimal import Decimal
from typing import NamedTuple

from vortex_spectra.inputs.limits import MAX_NUMBER_LENGTH
from vortex_spectra.io.markup import plain_text

#: Past this power of ten, a float no longer holds a number.
MAX_EXPONENT = 300
#: Uncertainties are quoted to one or two digits. A longer bracket may be a second value.
UNCERTAINTY_DIGITS = 2
#: Such a bracket, or one with a point, is an uncertainty only up to this fraction of the value.
LARGEST_LONG_BRACKET = Decimal("0.1")

#: Digits with a decimal point, a decimal comma or neither.
DIGITS = r"(?:\d+(?:[.,]\d*)?|[.,]\d+)"
#: As e-3, D-3 or ×10^-3. Text from a PDF has lost the ^, which only a sign can make up for.
_POWER = r"(?:[eEdD][-+]?\d+|[×x*]10(?:\^[-+]?\d+|\^\([-+]?\d+\)|[-+]\d+))"
_PLAIN = re.compile(rf"(?P<value>[-+]?{DIGITS})(?P<power>{_POWER})?", re.ASCII)
_BRACKET = re.compile(
    rf"(?P<value>[-+]?{DIGITS})\((?P<bracket>{DIGITS})\)(?P<power>{_POWER})?", re.ASCII
)
#: As (1.7±0.2)×10^-3.
_SHARED_POWER = re.compile(
    rf"\((?P<value>[-+]?{DIGITS})±(?P<spread>{DIGITS})\)(?P<power>{_POWER})?", re.ASCII
)
_PLUS_MINUS = re.compile(
    rf"(?P<value>[-+]?{DIGITS})(?P<power>{_POWER})?"
    rf"±(?P<spread>{DIGITS})(?P<spread_power>{_POWER})?",
    re.ASCII,
)
FRACTION = re.compile(r"([-+]?\d+)/(0*[1-9]\d*)", re.ASCII)
_THOUSANDS = r"[-+]?[1-9]\d{0,2}(?:,\d{3})+"
#: A raised letter, a star or a dagger. A raised digit could be a power, and is not among them.
_FOOTNOTE_MARK = re.compile(r"(?<=[\d)]) ?(?:\^?[*†‡§]+|\^ ?\(?[a-z](?:,[a-z])*\)?|[abc]\)?)$")


class PrintedNumber(NamedTuple):
    """A number with the precision to which it was printed."""

    #: In Python's notation, with every printed digit and any uncertainty.
    text: str
    value: Decimal
    #: A unit in the last place, or else the stated uncertainty. It is 0 for a fraction.
    uncertainty: Decimal


def parse_printed(text: str) -> PrintedNumber | None:
    """Return the number in a text such as 1.740, 1.73205(3) or 1.7 ± 0.1, or None if it is none.

    A single comma is a decimal mark. `has_ambiguous_comma` tells where that is in doubt.
    """
    if len(text) > MAX_NUMBER_LENGTH:
        return None
    match = _PLAIN.fullmatch(text)
    if not match:
        text = _normalise(text)
        fraction = FRACTION.fullmatch(text)
        if fraction:
            return PrintedNumber(text, Decimal(fraction[1]) / Decimal(fraction[2]), Decimal(0))
        patterns = _PLAIN, _BRACKET, _SHARED_POWER, _PLUS_MINUS
        match = next(filter(None, (pattern.fullmatch(text) for pattern in patterns)), None)
    return _from_parts(match) if match else None


def has_ambiguous_comma(text: str) -> bool:
    """Tell whether a number such as 1,732 may mean 1732 as well as 1.732."""
    return "," in text and re.fullmatch(_THOUSANDS, _normalise(text)) is not None


def describe_ambiguous_comma(text: str) -> str:
    """Word the refusal of a number such as 1,732."""
    return f"{text}, which is ambiguous. Write {text.replace(',', '.')} or {text.replace(',', '')}"


def without_footnote_mark(text: str) -> str:
    """Return the text of a number without a mark such as † or a raised letter at its end."""
    return _FOOTNOTE_MARK.sub("", text)


def _normalise(text: str) -> str:
    """Remove a number's markup, footnote mark and spaces, and the commas in 1,234.5."""
    text = without_footnote_mark(plain_text(text)).replace("–", "-")
    text = re.sub(r"\+/?-", "±", text)
    # A space between digits only parts groups of three. The last group of decimals may be shorter.
    text = re.sub(r"(?<=\d) (?=\d{3}(?!\d))|(?<=\d{3}) (?=\d{1,4}(?![\d.,/]))", "", text)
    text = re.sub(r"(?<!\d) | (?![\d.,])", "", text)
    return re.sub(rf"^{_THOUSANDS}(?=\.)", lambda x: x[0].replace(",", ""), text)


def _from_parts(match: re.Match[str]) -> PrintedNumber | None:
    """Build the number that a pattern has matched, or return None if it is ambiguous or huge."""
    parts = {name: x.replace(",", ".") for name, x in match.groupdict().items() if x}
    power, spread_power = _exponent(parts.get("power")), _exponent(parts.get("spread_power"))
    if max(abs(power), abs(spread_power)) > MAX_EXPONENT:
        return None
    suffix = f"e{power}" if "power" in parts else ""
    value = Decimal(parts["value"] + suffix)
    unit = last_place(value)
    if "bracket" in parts:
        # 12.3(12) and 12.3(1.2) are the same.
        bracket = Decimal(parts["bracket"])
        stated = bracket.scaleb(power) if "." in parts["bracket"] else bracket * unit
        is_long = len(parts["bracket"]) > UNCERTAINTY_DIGITS
        if is_long and stated > LARGEST_LONG_BRACKET * abs(value):
            # In 1.732 (1.740) the bracket is another author's value, and would excuse any miss.
            return None
        text = f"{parts['value']}({parts['bracket']}){suffix}"
    elif "spread" in parts:
        spread = Decimal(parts["spread"])
        if "spread_power" in parts and "power" not in parts and last_place(spread) == unit:
            # In 1.7 ± 0.2 × 10^-3, the power may or may not be meant for both.
            return None
        stated = spread.scaleb(power if match.re is _SHARED_POWER else spread_power)
        text = f"{parts['value']}{suffix} ± {stated:g}"
    else:
        return PrintedNumber(parts["value"] + suffix, value, unit)
    # No uncertainty can be smaller than the rounding of the value itself.
    return PrintedNumber(text, value, max(stated, unit / 2))


def _exponent(power: str | None) -> int:
    """Return the exponent in a match of `_POWER`: -3 for e-3 or ×10^(-3), and 0 for None."""
    return int(re.sub(r"^[eEdD]|^.10\^?|[()]", "", power)) if power else 0


def last_place(printed: str | Decimal) -> Decimal:
    """Return a unit in the last printed place: 0.001 for 1.740."""
    return Decimal(1).scaleb(int(Decimal(printed).as_tuple().exponent))
