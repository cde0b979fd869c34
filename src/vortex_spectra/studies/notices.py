"""What a user must be told about a finished study."""

from collections.abc import Iterable
from pathlib import Path

import pandas as pd

from vortex_spectra.studies.files import read_parquet

MOST_NAMED = 3


def study_notices(directory: Path, names: Iterable[str]) -> list[str]:
    """Return the notices of those studies that have been built in a working directory."""
    lines = []
    for name in names:
        folder = directory / "results" / "studies" / name
        paths = [folder / "levels.parquet", folder / "unsolved.parquet"]
        if all(path.is_file() for path in paths):
            lines += _notices(name, *map(read_parquet, paths))
    return lines


def _notices(name: str, levels: pd.DataFrame, unsolved: pd.DataFrame) -> list[str]:
    """Return a line for the cases without a solution, and one for errors past the tolerance."""
    lines = []
    if len(unsolved):
        total = len(unsolved) + levels["case"].nunique()
        reasons = unsolved["reason"].drop_duplicates().head(MOST_NAMED)
        heading = (
            f"Study {name}: {len(unsolved)} of {total} cases have no solution. "
            f"results/studies/{name}/unsolved.csv gives each reason, such as:"
        )
        lines.append("\n  ".join([heading, *reasons]))
    worst, tol = (levels["error"] / levels["energy"].abs()).max(), levels.attrs["study"]["tol"]
    if worst > tol:
        lines.append(
            f"Study {name}: the metric data limits the levels to a relative error of {worst:.1e}, "
            f"which is more than tol = {tol:g}. The error column includes it."
        )
    return lines
