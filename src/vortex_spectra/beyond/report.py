"""The page of the figures and the findings beyond the paper."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from vortex_spectra.beyond import catalogue
from vortex_spectra.reports.page import render_products


def render(folder: Path, about: dict[str, Any], findings: pd.DataFrame) -> str:
    """Return the HTML page of the results beyond the paper."""
    return render_products(
        "beyond/report.html.j2",
        folder,
        about["configuration"],
        catalogue=catalogue,
        findings=findings.to_dict("records"),
        to_error=_to_error,
    )


def _to_error(value: float, error: float) -> str:
    """Write a value down to the first digit of its error."""
    decimals = int(np.clip(-np.floor(np.log10(max(error, 1e-14))), 0, 14))
    return f"{round(value, decimals) + 0.0:.{decimals}f}"
