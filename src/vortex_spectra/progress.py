"""The progress bar of a long library call, on a terminal or in a notebook."""

import sys
from collections.abc import Iterable
from typing import Any

from tqdm.auto import tqdm

#: Seconds of work after which the bar appears, so that a quick call prints nothing.
DELAY = 2.0


def progress_bar(
    steps: Iterable[Any] | None = None, description: str = "", total: int | None = None
) -> Any:
    """Return a tqdm bar that erases itself when done, and is never written to a file or a pipe.

    Iterate over it in place of `steps`, or give the `total` and call its `update`.
    """
    disable = None if sys.stderr else True
    return tqdm(steps, description, total, leave=False, unit="step", delay=DELAY, disable=disable)
