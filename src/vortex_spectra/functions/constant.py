"""A number that is written as text, such as 0.5, 1/2 or pi/2."""

from vortex_spectra.errors import InputError
from vortex_spectra.functions.formula import TOKEN, Formula, names_in
from vortex_spectra.inputs import checks


def number_from(text: str) -> float:
    """Read a plain number, or a formula without variables.

    A formula must name a constant or a function. Otherwise the range 1-5 would be read as -4.
    """
    try:
        return checks.from_text(text)
    except InputError:
        has_a_name = any(token["name"] for token in TOKEN.finditer(text))
        if names_in(text) or not has_a_name:
            raise
    return checks.finite(text, float(Formula("a number", text, {})(0.0)))
