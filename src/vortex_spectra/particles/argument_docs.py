"""The descriptions of the arguments that several public calls have in common.

Each call's docstring is whole in itself, as `help` and the reference show it. So that the text is
written only once, a call describes only its special arguments. The rest are filled in from here.
"""

import inspect
import re
import textwrap
from collections.abc import Callable
from typing import Any, TypeVar

_POTENTIAL = (
    'It is a formula such as ``"-exp(-r^2)"``, a function of r, a mapping with a `formula` and its '
    "parameters, or a mapping with any of `coulomb`, `constant`, `linear` and `quadratic`. These "
    "are the factors of 1/r, 1, r and r². A formula may name the background's N, L, X, P and dP."
)
#: The description of each argument of the calls for bound states.
ARGUMENTS = {
    "background": "The metric, from `vortex`, `cone`, `read_metric` or the like.",
    "omega": "The oscillator's frequency ω, which may be zero. The trap's length is 1/√(Mω).",
    "mass": "The mass M, which may be zero.",
    "j": "The total angular momentum. For a fermion it is half an odd integer, by default 1/2. "
    "For a boson it is a whole number, by default 0.",
    "s": "A fermion's spin label, +1 (the default) or -1. Leave it out for a boson, and with `kz`.",
    "branch": '"positive" or "negative": the levels above the gap, or those below it.',
    "energy": "The energy E of the wave: a number or a list. It must lie outside the gap.",
    "method": 'The solver. "pruefer" applies most widely. "galerkin" is the fastest for the '
    'oscillator without further couplings, and "second_order" serves as a check. "all" runs '
    "each that applies, and requires that they agree.",
    "tol": "The relative error to meet. For a level near E = 0, it is relative to the spacing of "
    "the levels.",
    "charge": "The charge in units of the Higgs charge, by which the particle feels the flux tube "
    "of a solved string.",
    "yukawa": "Adds this times the Higgs profile X(r) of a solved string to the mass.",
    "flux": "The flux of a thin Aharonov-Bohm line on the axis, in quanta. It enters as j - flux.",
    "field": "The charge times a uniform magnetic field along the string.",
    "kz": "The momentum along the string. It mixes a fermion's two spins, whose levels are then "
    "counted together.",
    "scalar": f"A potential that adds to the mass. {_POTENTIAL}",
    "vector": "A potential energy, given in the same way as `scalar`.",
    "tensor": "A potential that adds to the oscillator's Mωr, given in the same way as `scalar`.",
    "wall": "The radius of a hard wall that encloses the particle.",
    "inner_wall": "The radius of a hard wall that keeps the particle from the axis.",
    "wall_kind": '"bag", the limit of an infinite mass, or "dirichlet", at which U = 0. A boson '
    "vanishes on either.",
    "observables": 'Any of "mean_radius", "rms_radius" and "entropy", and derivatives of E such as '
    '"dE_dflux" for any continuous parameter. Each adds two columns: its value and its error.',
    "axis": 'Whether a fermion\'s U is "regular" or "irregular" on the axis, where a thin flux or '
    "a sharp cone allows both. By default it is what a shrinking core selects, if that is "
    'determined. With a Coulomb term, "regular" is the solution r^γ.',
    "particle": '"fermion" for Dirac\'s equation, or "boson" for the Klein-Gordon equation.',
    "xi": "A boson's coupling to the curvature R, which adds ξR to its squared mass. The conformal "
    "coupling is 1/6.",
    "mass_squared": "A potential that adds to a boson's squared mass. It is given in the same way "
    "as `scalar`, and its mapping may also have `inverse_square`, the factor of 1/r².",
    "rotation": "The string's spin S, by which dt becomes dt + S dφ. A number is a thin line. A "
    'formula such as ``"0.3*(1 - P)"``, or a function of r, spreads it over the core.',
    "dislocation": "The string's screw dislocation χ, by which dz becomes dz + χ dφ. It is given "
    "in the same way as `rotation`.",
}
#: The same for the calls on scattering, where some arguments mean something else.
OF_SCATTERING = ARGUMENTS | {
    "s": "A fermion's spin label, +1 (the default) or -1. Leave it out for a boson.",
    "scalar": f"A potential of short range that adds to the mass. {_POTENTIAL}",
    "tensor": "A potential that enters as the oscillator's Mωr would, given in the same way.",
    "method": 'The solver, "pruefer" or "second_order".',
    "tol": "The error to meet in each phase, in radians.",
    "confining": "The arguments `omega`, `field`, `kz`, `wall` and `branch` of `spectrum`. They "
    "leave no free wave, and are taken only to be refused with that cause, unless `omega` or "
    "`field` is 0.",
}

#: The columns to which a description is wrapped.
DOCSTRING_WIDTH = 88

Call = TypeVar("Call", bound=Callable[..., Any])


def with_arguments(shared: dict[str, str]) -> Callable[[Call], Call]:
    """Return a decorator that completes a docstring's section Args, in the signature's order.

    `shared` maps an argument's name to its description. An entry in the docstring itself wins.
    """

    def complete(call: Call) -> Call:
        # Python's option -OO leaves no docstrings.
        if call.__doc__:
            before, _, rest = inspect.cleandoc(call.__doc__).partition("Args:\n")
            section, _, after = rest.partition("\n\n")
            # An entry is an indented name, and any lines that are indented further.
            documented = dict(re.findall(r"^    (\w+): (.*(?:\n {8}.*)*)", section, re.MULTILINE))
            texts = shared | documented
            entries = [_entry(name, texts[name]) for name in inspect.signature(call).parameters]
            call.__doc__ = "\n".join([f"{before}Args:", *entries, "", after])
        return call

    return complete


def _entry(name: str, text: str) -> str:
    """Wrap the description of one argument, as it stands under Args."""
    words = " ".join(text.split())
    return textwrap.fill(
        f"{name}: {words}",
        width=DOCSTRING_WIDTH,
        initial_indent=" " * 4,
        subsequent_indent=" " * 8,
        break_on_hyphens=False,
    )
