"""End a run within seconds of SIGTERM or Ctrl-C, with its locks released.

On SIGTERM Snakemake waits for its running jobs, and it hangs for ever if the signal comes as a
job ends: its handler takes a lock that the same thread already holds. Its way out of Ctrl-C is
sound, but counts on the terminal to have signalled the jobs as well.

A program that calls Snakemake keeps its own handlers, and no process is ended but our own jobs.
"""

import signal
import sys
import threading
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import psutil


def stop_promptly(scripts: Iterable[Path]) -> None:
    """Install handlers for SIGTERM and Ctrl-C that end our jobs and interrupt Snakemake.

    Args:
        scripts: The scripts whose processes are to be ended. Empty if the jobs run on a cluster.
    """
    # Snakemake runs a copy of a script, such as .snakemake/scripts/tmp1a2b.galerkin.py.
    endings = tuple(f".{script.name}" for script in scripts)
    numbers = [signal.SIGTERM]
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        numbers.append(signal.SIGINT)

    def stop(*_: object) -> None:
        # A second signal must not interrupt the clean-up.
        for number in numbers:
            signal.signal(number, lambda *_: None)
        threading.Thread(target=_end_jobs, args=[endings], daemon=True).start()
        raise KeyboardInterrupt

    if _is_the_snakemake_command() and threading.current_thread() is threading.main_thread():
        for number in numbers:
            signal.signal(number, stop)


def _is_the_snakemake_command() -> bool:
    program = Path(getattr(sys.modules["__main__"], "__file__", ""))
    return program.name == "snakemake" or program.match("snakemake/__main__.py")


def _end_jobs(endings: tuple[str, ...]) -> None:
    """Terminate each child process whose script has one of these endings.

    This repeats until Snakemake exits, as a job may have been on the point of starting.
    """
    while True:
        for child in psutil.Process().children(recursive=True):
            with suppress(psutil.Error):
                copies = [word for word in child.cmdline() if ".snakemake/scripts/" in word]
                if any(word.endswith(endings) for word in copies):
                    child.terminate()
        time.sleep(0.2)
