"""Helpful messages for a key, an argument or a choice that the user has misnamed."""

import inspect
import re
import unicodedata
from collections.abc import Callable, Sequence
from difflib import get_close_matches
from functools import wraps
from typing import ParamSpec, TypeVar

from vortex_spectra.errors import InputError
from vortex_spectra.inputs.checks import brief

#: A known name is suggested only if difflib rates it at least this similar.
MIN_SIMILARITY = 0.72
#: The literature's symbols and other keys that users expect, with a hint for each group of them.
_ALIAS_GROUPS = {
    "alpha α eta η deficit": "The cone's α is b, a parameter of the background, as in cone(b=0.8)",
    "b": "b is a parameter of the background, as in cone(b=0.8) or {kind: cone, b: [0.7, 0.8]}",
    "l ell ℓ m_l ml": "The orbital number l enters as j = l + 1/2, or for a boson as j = l",
    "m": "The mass is called mass. An orbital number m enters as j = m + 1/2, or for a "
    "boson as j = m",
    "w ω frequency": "The frequency is called omega",
    "phi φ ϕ Φ": "A flux in quanta is called flux",
    "B B0 B_0 omega_c": "The charge times a uniform magnetic field is called field",
    "k p_z pz k_z": "The momentum along the string is called kz",
    "q e": "The charge is called charge",
    "spin sigma": "The spin label is called s",
    "kappa κ": "κ follows from j, s and flux: see the manual's page on couplings",
    "lambda λ": "λ/e² is called beta",
    "V potential": "A potential is a scalar, a vector or a tensor",
    "n nmax n_max": "The number of levels is called levels",
    "step": "A range takes the number of its values as count, and no step",
    "method solver": "A study runs all three solvers. To choose one, use vs.scan or vs.spectrum",
}
ALIASES = {name: hint for names, hint in _ALIAS_GROUPS.items() for name in names.split()}
#: What to write, for a call whose lone number would be ambiguous.
KEYWORD_HINTS = {"cone": "For a deficit angle write cone(b=0.8), and for a lapse cone(a=0.9)"}

P = ParamSpec("P")
R = TypeVar("R")


def unknown(category: str, typed: object, known: Sequence[str]) -> str:
    """Return the phrase "unknown key 'x'. ... The choices are ...", with a hint if one fits.

    Args:
        category: The sort of name, such as "key", "argument" or "kind".
        typed: What the user typed.
        known: The valid names.
    """
    hint = _hint(category, typed, known)
    return f"unknown {category} {brief(typed)}.{hint} The choices are {', '.join(known)}"


def spell_greek(text: str) -> str:
    """Replace each Greek letter by its name: ω as omega, Ω as Omega, and ϵ as epsilon."""

    def spell(letter: re.Match[str]) -> str:
        name = unicodedata.name(letter[0]).split()[-1].lower().replace("lamda", "lambda")
        return name.capitalize() if letter[0].isupper() else name

    # The normal form maps the variant shapes, such as ϵ and ϕ, to the plain letters.
    return re.sub("[Α-ΡΣ-Ωα-ω]", spell, unicodedata.normalize("NFKC", text))


def _hint(category: str, typed: object, known: Sequence[str]) -> str:
    """Return a sentence on a slip in YAML, a symbol of the literature or a typo, or else "".

    The arguments are those of `unknown`.
    """
    text = brief(typed).strip("'")
    # In {b: 0.1, 0.5}, YAML takes the second number for a key.
    if category == "key" and re.fullmatch(r"[-+]?[\d.][\d.e+/-]*", text):
        return (
            " A comma ends a value in YAML: write a list in brackets, as in [0.1, 0.5], "
            "and a decimal with a point, as in 1.5."
        )
    # YAML takes all of b=0.8, b:0.8 or b 0.8 for a key.
    key_with_value = re.fullmatch(r"(\w+) ?[:= ] ?(.+)", text)
    if category == "key" and key_with_value:
        key, value = key_with_value.groups()
        return f" Write a colon and a space after a key: '{key}: {value}'."
    if category in ("key", "argument") and text in ALIASES:
        return f" {ALIASES[text]}."
    by_lower_case = {str(name).lower(): name for name in known}
    nearest = get_close_matches(text.lower(), by_lower_case, n=1, cutoff=MIN_SIMILARITY)
    return f" Did you mean {by_lower_case[nearest[0]]!r}?" if nearest else ""


def named_arguments(function: Callable[P, R]) -> Callable[P, R]:
    """Decorate a public call, so that a wrong, missing or unnamed keyword gets an InputError."""
    call_name, parameters = function.__name__, inspect.signature(function).parameters
    keyword_only = [name for name, x in parameters.items() if x.kind is x.KEYWORD_ONLY]
    positional = [name for name in parameters if name not in keyword_only]
    required = [
        name for name in keyword_only if parameters[name].default is inspect.Parameter.empty
    ]

    @wraps(function)
    def call(*args: P.args, **keywords: P.kwargs) -> R:
        if len(args) > len(positional):
            subject = f"arguments after {positional[-1]}" if positional else "arguments"
            hint = KEYWORD_HINTS.get(call_name, f"The names are {', '.join(keyword_only)}")
            raise InputError(
                f"{call_name} takes its {subject} by name, but {brief(args[len(positional)])} has "
                f"none. {hint}."
            )
        for name in keywords:
            if name not in parameters:
                fault = unknown("argument", name, list(parameters))
                if keywords.get("particle") == "boson":
                    # Drop the fermion's half of a hint on j.
                    fault = re.sub(r"j = . \+ 1/2, or for a boson as ", "", fault)
                raise InputError(f"{call_name} got the {fault}.")
        for name in required:
            if name not in keywords:
                note = ", which may be 0" if name == "omega" else ""
                raise InputError(f"{call_name} needs the argument {name}{note}.")
        return function(*args, **keywords)

    return call
