"""A progress bar, shown only where it can be redrawn in place."""

import sys
from typing import Any

from tqdm import tqdm

#: The seconds of work after which it appears.
PATIENCE = 2.0


def progress_bar(total: int) -> Any:
    """A notebook is no terminal, but its standard output honours a carriage return too."""
    in_notebook = "ipykernel" in type(sys.stdout).__module__
    stream = sys.stdout if in_notebook else sys.stderr
    shown = in_notebook or bool(stream is not None and getattr(stream, "isatty", bool)())
    return tqdm(
        total=total, delay=PATIENCE, leave=False, unit="step", file=stream, disable=not shown
    )
