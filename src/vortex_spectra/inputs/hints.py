"""What to tell a user who typed a name that we do not have."""

import inspect
import re
import unicodedata
from collections.abc import Callable, Sequence
from difflib import get_close_matches
from functools import wraps
from typing import ParamSpec, TypeVar

from vortex_spectra.errors import InputError
from vortex_spectra.inputs.checks import brief

#: A known name is suggested only if it is at least this similar.
SIMILAR = 0.72
_ALIASES = {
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
#: The literature's symbols, and other keys that users expect, each with what it is here.
ALIASES = {name: hint for names, hint in _ALIASES.items() for name in names.split()}

P = ParamSpec("P")
R = TypeVar("R")


def unknown(what: str, given: object, known: Sequence[str]) -> str:
    """Word the refusal of a name, with a guess only where there is a good one."""
    hint = _hint(what, given, known)
    return f"unknown {what} {brief(given)}.{hint} The choices are {', '.join(known)}"


def spell_greek(text: str) -> str:
    """Spell each Greek letter as LaTeX does: ω as omega, Ω as Omega, and ϵ as epsilon."""

    def spell(letter: re.Match[str]) -> str:
        name = unicodedata.name(letter[0]).split()[-1].lower().replace("lamda", "lambda")
        return name.capitalize() if letter[0].isupper() else name

    # The normal form maps the variant shapes, such as ϵ and ϕ, to the plain letters.
    return re.sub("[Α-ΡΣ-Ωα-ω]", spell, unicodedata.normalize("NFKC", text))


def _hint(what: str, given: object, known: Sequence[str]) -> str:
    text = brief(given).strip("'")
    if what == "key" and re.fullmatch(r"[-+]?[\d.][\d.e+/-]*", text):
        return (
            " A comma ends a value in YAML: write a list in brackets, as in [0.1, 0.5], "
            "and a decimal with a point, as in 1.5."
        )
    slip = re.fullmatch(r"(\w+) ?[:= ] ?(.+)", text)
    if what == "key" and slip:
        return f" Write a colon and a space after a key: '{slip[1]}: {slip[2]}'."
    if what in ("key", "argument") and text in ALIASES:
        return f" {ALIASES[text]}."
    folded = {str(name).lower(): name for name in known}
    nearest = get_close_matches(text.lower(), folded, n=1, cutoff=SIMILAR)
    return f" Did you mean {folded[nearest[0]]!r}?" if nearest else ""


def named_arguments(function: Callable[P, R]) -> Callable[P, R]:
    """Let a public call answer a wrong or missing keyword with an InputError that helps."""
    parameters = inspect.signature(function).parameters
    required = [
        name for name, x in parameters.items() if x.kind is x.KEYWORD_ONLY and x.default is x.empty
    ]

    @wraps(function)
    def call(*args: P.args, **keywords: P.kwargs) -> R:
        for name in keywords:
            if name not in parameters:
                fault = unknown("argument", name, list(parameters))
                if keywords.get("particle") == "boson":
                    fault = re.sub(r"j = . \+ 1/2, or for a boson as ", "", fault)
                raise InputError(f"{function.__name__} got the {fault}.")
        for name in required:
            if name not in keywords:
                zero = ", which may be 0" if name == "omega" else ""
                raise InputError(f"{function.__name__} needs the argument {name}{zero}.")
        return function(*args, **keywords)

    return call
