"""Write report.html: the verdict on the paper, its tables and figures, and a user's studies.

This module prepares the values for the template `report.html.j2`. A claim is a number or a
statement that the paper prints, and `claims` has a row with the verdict on each. `summary.py` sorts
them into groups by their outcome. The "set-up" is the way in which we infer that the paper solved
its vortex. A second program repeats each number with that set-up (the column `as_published`) and
without it (`second_program`).
"""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from vortex_spectra.io.parquet import read_with_parameters
from vortex_spectra.paper import catalogue
from vortex_spectra.paper.claims.equations import SECTIONS
from vortex_spectra.paper.claims.kinds import SET_UP_NOTE
from vortex_spectra.paper.claims.main_text import SHOOTING
from vortex_spectra.paper.claims.results import INFERRED_BASIS
from vortex_spectra.paper.claims.supplement import MATCHING, RAW_ENERGY
from vortex_spectra.paper.equations.notation import typeset
from vortex_spectra.paper.summary import (
    CONFIRMED,
    FAILED,
    GROUPS,
    SHIFTS,
    SLIPS,
    group_of,
    summarise,
)
from vortex_spectra.reports.catalogue import Product
from vortex_spectra.reports.digits import beside, rounded_up
from vortex_spectra.reports.page import render_products, subscripts
from vortex_spectra.reports.report import studies_context
from vortex_spectra.reports.summary import read_results
from vortex_spectra.reports.typeset import Table

#: The places that make claims, in the paper's order.
SOURCES = (
    *("Abstract", "Sec. III E", "Sec. IV C", "Sec. IV D", "Sec. V B", "Sec. VI", "Table I"),
    *("Sec. VII B", "Fig. 1", "Sec. VIII", "Sec. VIII A", "Sec. VIII B", "Table II", "Sec. IX"),
    *("Table S1", "Suppl. I B", "Table S2", "Fig. S1", "Suppl. I C", "Suppl. I D", "Table S3"),
    *("Suppl. II", "Suppl. III A", "Suppl. III B", "Table S4"),
)
#: Notes that the introduction of a group of claims gives once, so that its rows can omit them.
SHARED_NOTES = (SET_UP_NOTE, SHOOTING, MATCHING, INFERRED_BASIS, RAW_ENERGY)


class ClaimRow(NamedTuple):
    """One of the paper's claims, as a row of a table on the page."""

    text: str
    note: str
    #: Its cells, by their headings.
    numbers: dict[str, str]
    group: str
    #: The HTML id at which the page explains its group, or "" for a confirmed claim.
    anchor: str


def render(
    folder: Path,
    about: dict[str, Any],
    claims: pd.DataFrame,
    not_applicable: pd.DataFrame,
    equations: pd.DataFrame,
) -> str:
    """Return the HTML page of the verdict, with its tables, figures and claims.

    Args:
        folder: The folder of results, from which the tables and figures are read.
        about: The `configuration`, and the names of the user's `own_studies`.
        claims: The table of verdicts.
        not_applicable: The claims that the configuration leaves out.
        equations: The status of each of the paper's equations.
    """
    claims = claims.assign(group=group_of(claims))

    def claims_of(product: Product) -> list[Any]:
        """Return the claims that belong to a table or a figure: numbers, bounds, statements."""
        of_figure = catalogue.CLAIMS_OF_FIGURES.get(product.name, ())
        sources = [product.title] if product.kind == "tables" else of_figure
        rows = claims[claims["source"].isin(sources)]
        order = ["digits", "bound", "statement"]
        return sorted(rows.to_dict("records"), key=lambda row: order.index(row["kind"]))

    def table(name: str) -> Table:
        return Table.from_stored(*read_with_parameters(folder / "tables" / f"{name}.parquet"))

    set_up = claims[claims["agreement"] == "inferred set-up"]
    misses = (set_up["as_published"] - set_up["published"]).abs()
    settings = about["configuration"]
    return render_products(
        "paper/report.html.j2",
        folder,
        settings,
        **studies_context(settings, read_results(folder, settings, about["own_studies"])),
        verdict=summarise(claims, not_applicable, equations),
        claims=sorted(claims.to_dict("records"), key=lambda row: SOURCES.index(row["source"])),
        shifts=claims[claims["id"].str.fullmatch(SHIFTS)].to_dict("records"),
        groups=GROUPS,
        claim_rows=lambda rows, in_its_group: [_claim_row(row, in_its_group) for row in rows],
        not_applicable=not_applicable.to_dict("records"),
        energy_miss=_bound(misses[set_up["source"] == "Table S3"].max()),
        sections=SECTIONS,
        equations=equations.set_index("equation").to_dict("index"),
        typeset=typeset,
        catalogue=catalogue,
        claims_of=claims_of,
        table=table,
    )


def _claim_row(claim: dict[str, Any], in_its_group: bool) -> ClaimRow:
    """Format a row of the table of verdicts for the page.

    Args:
        claim: The row.
        in_its_group: True in the list of the claims that have one outcome, where the row needs its
            source and its note. False beside the paper's table or figure that it belongs to.
    """
    printed, group, numbers = claim["printed"], claim["group"], {}
    if printed:
        numbers["printed"] = f"≤ {printed}" if claim["kind"] == "bound" else printed
        numbers["ours"] = beside(claim["computed"], printed)
    if claim["kind"] == "digits":
        numbers["difference"] = f"{claim['difference']:+.1e}"
    if group in ("inferred-set-up", "inferred-formula"):
        numbers["as we infer"] = beside(claim["as_published"], printed)
    if group == "inferred-set-up" and in_its_group:
        numbers["second program"] = beside(claim["second_program"], printed)
    text = f"{claim['source']}: {claim['statement']}" if in_its_group else claim["statement"]
    note = _specific_note(claim) if in_its_group or not printed else ""
    standing = GROUPS[group].standing
    anchor = {CONFIRMED: "", SLIPS: SLIPS, FAILED: FAILED}.get(standing, group)
    return ClaimRow(subscripts(text), subscripts(note), numbers, group, anchor)


def _specific_note(claim: dict[str, Any]) -> str:
    """Return a claim's note, less the sentences that its group's introduction has already."""
    note = claim["note"]
    for shared in SHARED_NOTES if claim["printed"] else ():
        note = note.replace(shared, "")
    return note.strip()


def _bound(size: float) -> str:
    """Write a bound with one digit, such as 9e-8, or nothing if there is none."""
    if not size > 0:
        return ""
    return np.format_float_scientific(rounded_up(size), precision=0, trim="-", exp_digits=1)
