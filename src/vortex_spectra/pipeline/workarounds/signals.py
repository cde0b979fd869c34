"""End a run within seconds of SIGTERM or Ctrl-C, with its locks released.

On SIGTERM Snakemake waits for its running jobs, and it hangs for ever if the signal comes as a
job ends: its handler takes a lock that the same thread already holds. Its way out of Ctrl-C is
sound, but counts on the terminal to have signalled the jobs as well.
"""

import signal
import threading
import time
from contextlib import suppress

import psutil

SIGNALS = (signal.SIGINT, signal.SIGTERM)


def stop_promptly(jobs_are_children: bool) -> None:
    def stop(*_: object) -> None:
        for number in SIGNALS:
            signal.signal(number, lambda *_: None)
        if jobs_are_children:
            threading.Thread(target=_end_children, daemon=True).start()
        raise KeyboardInterrupt

    if threading.current_thread() is threading.main_thread():
        for number in SIGNALS:
            signal.signal(number, stop)


def _end_children() -> None:
    """Go on until the process ends, as a job may have been on the point of starting."""
    while True:
        for child in psutil.Process().children(recursive=True):
            with suppress(psutil.Error):
                child.terminate()
        time.sleep(0.2)
