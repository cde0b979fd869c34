"""The progress bar of a long library call, on a terminal or in a notebook."""

import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from tqdm.auto import tqdm

#: Seconds of work after which the bar appears, so that a quick call prints nothing.
DELAY = 2.0
#: Seconds between the redraws of a `ticking_bar`.
TICK = 0.5


def progress_bar(
    steps: Iterable[Any] | None = None, description: str = "", total: int | None = None
) -> Any:
    """Return a tqdm bar that erases itself when done, and is never written to a file or a pipe.

    Iterate over it in place of `steps`, or give the `total` and call its `update`.
    """
    # With None, tqdm draws only on a terminal. A windowed Python has no stderr at all.
    disable = None if sys.stderr else True
    return tqdm(steps, description, total, leave=False, unit="step", delay=DELAY, disable=disable)


@contextmanager
def ticking_bar(description: str, total: int) -> Iterator[Any]:
    """Yield a progress bar for steps of which a single one may take long, such as one solve.

    tqdm draws only when a step ends. Here a thread also draws it meanwhile, with the elapsed time.
    """
    with progress_bar(description=description, total=total) as bar:
        if bar.disable:
            yield bar
            return
        finished = threading.Event()

        def tick() -> None:
            while not finished.wait(TICK):
                # tqdm skips a redraw until `miniters` steps have passed, so reset that first.
                bar.miniters = 0
                bar.update(0)

        thread = threading.Thread(target=tick, daemon=True)
        thread.start()
        try:
            yield bar
        finally:
            finished.set()
            thread.join()
