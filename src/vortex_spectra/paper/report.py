"""The report: one page that needs no other file."""

import base64
from pathlib import Path
from typing import Any

import jinja2
import numpy as np
import yaml

from vortex_spectra.paper import catalogue
from vortex_spectra.paper.summary import count_verdicts
from vortex_spectra.paper.typeset import Table
from vortex_spectra.studies.files import read_parquet
from vortex_spectra.studies.notices import study_notices

TEMPLATE = Path(__file__).with_name("report.html.j2")


def render(results: Path, about: dict[str, Any]) -> str:
    claims, findings = (
        read_parquet(results / f"{name}.parquet") for name in ("claims", "findings")
    )
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {"beside": _beside, "to_error": _to_error}
    return environment.from_string(TEMPLATE.read_text(encoding="utf-8")).render(
        counts=count_verdicts(claims),
        claims=claims.to_dict("records"),
        apart=read_parquet(results / "claims_not_applicable.parquet").to_dict("records"),
        findings=findings.to_dict("records"),
        notices=study_notices(results.parent, about["configuration"]["studies"]),
        catalogue=catalogue,
        table=lambda name: Table.from_stored(read_parquet(results / "tables" / f"{name}.parquet")),
        picture=lambda path: base64.b64encode((results / path).read_bytes()).decode(),
        about=about,
        configuration=yaml.safe_dump(
            about["configuration"], sort_keys=False, default_flow_style=None, allow_unicode=True
        ),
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
