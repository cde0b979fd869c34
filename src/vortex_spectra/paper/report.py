"""The report on the paper: the page of the user's studies, with the reproduction above it."""

from pathlib import Path
from typing import Any

import numpy as np

from vortex_spectra.display import report
from vortex_spectra.display.typeset import Table
from vortex_spectra.paper import catalogue
from vortex_spectra.paper.summary import count_verdicts, explain_differences
from vortex_spectra.storage.parquet import read_parquet, read_with_parameters

#: The places that make claims, in the paper's order.
SOURCES = (
    *("Sec. III E", "Sec. IV C", "Sec. IV D", "Sec. VI", "Table I", "Sec. VII B", "Fig. 1"),
    *("Sec. VIII", "Sec. VIII A", "Sec. VIII B", "Table II", "Sec. IX"),
    *("Table S1", "Suppl. I B", "Table S2", "Fig. S1", "Suppl. I C", "Suppl. I D", "Table S3"),
    *("Suppl. II", "Suppl. III A", "Suppl. III B", "Table S4"),
)


def render(folder: Path, about: dict[str, Any], beyond: Any) -> str:
    claims, apart, findings = (
        read_parquet(folder / f"{name}.parquet")
        for name in ("claims", "claims_not_applicable", "findings")
    )
    return report.render(
        folder,
        about,
        "paper/report.html.j2",
        counts=count_verdicts(claims),
        differences=explain_differences(claims),
        claims=claims.to_dict("records"),
        sources=sorted(claims["source"].unique(), key=SOURCES.index),
        apart=apart.to_dict("records"),
        findings=findings.to_dict("records"),
        catalogue=catalogue,
        beyond=list(beyond),
        table=lambda name: Table.from_stored(
            *read_with_parameters(folder / "tables" / f"{name}.parquet")
        ),
        beside=_beside,
        to_error=_to_error,
    )


def _beside(computed: float, printed: str) -> str:
    """Write a computed value in the form of the printed one, with two more digits."""
    if np.isnan(computed):
        return ""
    if "e" in printed:
        return f"{computed:.2e}"
    return f"{computed:.{len(printed.partition('.')[2]) + 2}f}"


def _to_error(value: float, error: float) -> str:
    """Write a value down to the first digit of its error."""
    decimals = int(np.clip(-np.floor(np.log10(max(error, 1e-14))), 0, 14))
    return f"{round(value, decimals) + 0.0:.{decimals}f}"
