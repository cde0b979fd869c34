"""The report on a user's studies: one page that shows without any other file."""

import base64
import re
from pathlib import Path
from typing import Any
from urllib.parse import quote

import jinja2
import yaml
from markupsafe import Markup, escape

from vortex_spectra.io.parquet import read_parquet
from vortex_spectra.io.provenance import NUMERICS, PACKAGE, commit, versions
from vortex_spectra.judging.verdicts import GROUPS
from vortex_spectra.reports import claims
from vortex_spectra.reports.results_table import study_table
from vortex_spectra.reports.sources import Sources
from vortex_spectra.studies import cases
from vortex_spectra.studies.notices import study_notices

#: The rows of a study that the page shows.
MOST_ROWS = 60


def render(
    folder: Path, about: dict[str, Any], template: str = "reports/page.html.j2", **more: Any
) -> str:
    """Fill a template of the package, which gets the studies and the record of the run."""
    studies = about["configuration"]["studies"]
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(PACKAGE),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_keep_percent_signs,
    )
    environment.filters["subscripts"] = subscripts
    return environment.get_template(template).render(
        about=about
        | {"commit": commit(), "versions": versions(*NUMERICS, "matplotlib", "snakemake")},
        notices=lambda name: study_notices(folder, {name: studies[name]}),
        tables=lambda name: cases.tables(studies[name]),
        study_table=lambda name, table: study_table(
            read_parquet(folder / "studies" / name / f"{table}.parquet"),
            cases.of_table(studies[name], table),
            MOST_ROWS,
        ),
        picture=lambda path: base64.b64encode((folder / path).read_bytes()).decode(),
        judged=lambda name: read_parquet(folder / "studies" / name / "claims.parquet"),
        claims_shown=claims,
        verdict_groups=GROUPS,
        link=quote,
        sources=Sources(folder),
        configuration=yaml.safe_dump(
            about["configuration"], sort_keys=False, default_flow_style=None, allow_unicode=True
        ),
        **more,
    )


def subscripts(text: str) -> Markup:
    """Typeset a symbol such as M_U in one of our own sentences."""
    escaped = str(escape(_keep_percent_signs(text)))
    return Markup(re.sub(r"(?<=\b\w)_(\w+)", r"<sub>\1</sub>", escaped))


def _keep_percent_signs(value: Any) -> Any:
    """Keep a line from breaking between a number and its %."""
    return value.replace(" %", "\N{NO-BREAK SPACE}%") if isinstance(value, str) else value
