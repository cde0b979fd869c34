"""Write results/beyond.html, the page that answers the questions which the paper leaves open."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from vortex_spectra.beyond import catalogue
from vortex_spectra.reports.page import render_products


def render(folder: Path, about: dict[str, Any], findings: pd.DataFrame) -> str:
    """Return the HTML page with each question's answer, figure and numerical findings.

    Args:
        folder: The folder of results, from which the figures are read.
        about: Holds the run's `configuration`, which the captions quote.
        findings: A row for each result, with its `value`, `error`, `description` and `topic`.
    """
    return render_products(
        "beyond/report.html.j2",
        folder,
        about["configuration"],
        catalogue=catalogue,
        findings=findings.to_dict("records"),
        to_error=_to_error,
    )


def _to_error(value: float, error: float) -> str:
    """Write a value down to the decimal place of its error's first digit, but at most 14 places."""
    decimals = int(np.clip(-np.floor(np.log10(max(error, 1e-14))), 0, 14))
    # Adding zero turns a rounded -0.0 into 0.0.
    return f"{round(value, decimals) + 0.0:.{decimals}f}"
