"""Run the whole derivation, and give each printed equation its status."""

import pandas as pd

from vortex_spectra.paper.claims.equations import ASSUMPTIONS, EQUATIONS
from vortex_spectra.paper.equations import exact, geometry, methods, radial, vortex
from vortex_spectra.paper.equations.evaluate import Cases, Printed, follows
from vortex_spectra.paper.equations.symbols import SPINS

PRINTED = {number: equation.text for number, equation in EQUATIONS.items()}


def derive(printed: Printed) -> Cases:
    """Derive every equation from the definitions among the printed ones."""
    space = geometry.Spacetime({x: printed[x] for x in printed if not EQUATIONS[x].derived_from})
    systems = [radial.RadialSystem(space, s) for s in SPINS]
    return (
        geometry.derive(space)
        | radial.derive(space, systems)
        | exact.derive(systems)
        | methods.derive(systems)
        | vortex.derive(space)
    )


def compute(printed: Printed = PRINTED) -> pd.DataFrame:
    """Return a row for each of the paper's equations, which says whether it follows."""
    cases, rows = derive(printed), []
    for number, equation in EQUATIONS.items():
        status = "definition"
        if equation.derived_from:
            holds = all(follows(printed[number], case) for case in cases[number])
            status = "follows" if holds else "fails"
        code = f"vortex_spectra.{equation.code}" if equation.code else ""
        role = "assumption" if number in ASSUMPTIONS else "definition"
        role = "result" if equation.derived_from else role
        text, note = printed[number], equation.note
        rows.append((number, status, equation.derived_from, code, text, note, role))
    return pd.DataFrame(
        rows, columns=["equation", "status", "derived_from", "code", "printed", "note", "role"]
    )
