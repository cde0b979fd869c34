"""Check each numbered equation of the paper against a derivation with SymPy.

`claims/equations.py` holds the equations as printed text. Some are definitions. The others are
derived here from those definitions alone, and a printed one "follows" if it is an identity once its
symbols are replaced by the derived expressions. Many are checked in several cases, such as the two
values of the spin label s.
"""

import pandas as pd

from vortex_spectra.paper.claims.equations import ASSUMPTIONS, EQUATIONS
from vortex_spectra.paper.equations import exact, geometry, methods, radial, vortex
from vortex_spectra.paper.equations.evaluate import Cases, Printed, follows
from vortex_spectra.paper.equations.symbols import SPINS

#: The text of each equation, by its number.
PRINTED = {number: equation.text for number, equation in EQUATIONS.items()}


def derive(printed: Printed) -> Cases:
    """Derive every equation, using only those printed equations that are definitions.

    Returns:
        For the number of each equation that is not a definition, the cases in which to check it.
    """
    definitions = {x: text for x, text in printed.items() if not EQUATIONS[x].derived_from}
    space = geometry.Spacetime(definitions)
    systems = [radial.RadialSystem(space, s) for s in SPINS]
    return (
        geometry.derive(space)
        | radial.derive(space, systems)
        | exact.derive(systems)
        | methods.derive(systems)
        | vortex.derive(space)
    )


def compute(printed: Printed = PRINTED) -> pd.DataFrame:
    """Return a row for each of the paper's equations, which says whether it follows.

    The `status` is "follows" or "fails" for a result, and "definition" for an equation that is
    taken as printed. The `role` tells the model's assumptions from mere definitions.

    Args:
        printed: The text of each equation, by its number. Tests pass a text with a planted error.
    """
    cases, rows = derive(printed), []
    for number, equation in EQUATIONS.items():
        if equation.derived_from:
            holds = all(follows(printed[number], case) for case in cases[number])
            status, role = "follows" if holds else "fails", "result"
        else:
            status, role = "definition", "assumption" if number in ASSUMPTIONS else "definition"
        rows.append(
            {
                "equation": number,
                "status": status,
                "derived_from": equation.derived_from,
                "code": f"vortex_spectra.{equation.code}" if equation.code else "",
                "printed": printed[number],
                "note": equation.note,
                "role": role,
            }
        )
    return pd.DataFrame(rows)
