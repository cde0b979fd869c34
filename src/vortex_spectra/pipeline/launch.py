"""Run Snakemake as a child process, for the commands `reproduce` and `run`.

The terminal gets one progress bar and, after a failure, its cause. Snakemake's own text goes to
logs/snakemake.log. The events behind the bar come through a pipe, from our logger plugin.
"""

import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import psutil
from tqdm import tqdm

from snakemake_logger_plugin_vortex_spectra import PIPE
from vortex_spectra.io.provenance import workflow_folder
from vortex_spectra.pipeline import folder
from vortex_spectra.studies.product import Section

#: The seconds that Snakemake gets to stop by itself, before it and its jobs are killed.
GRACE_SECONDS = 5
#: Without a terminal, this many lines take the place of the progress bar.
PROGRESS_LINES = 5
#: If Snakemake fails without an event, this many lines at the end of its log hold the error.
LOG_TAIL_LINES = 8
#: With fewer free bytes than this, a failure is blamed on a full disk.
FULL_DISK_BYTES = 2**20
#: Parts of the errors that only say that a job failed, which the job's own log explains.
REDUNDANT_ERRORS = ("RuleException", "CalledProcessError", "At least one job did not complete")
BAR_FORMAT = "{desc:<34.34} {percentage:3.0f}%|{bar}| {n}/{total} [{elapsed}]"


def launch(settings: Section, directory: Path, cores: str, resume: bool) -> int:
    """Run the workflow, and print the cause if it fails.

    Args:
        settings: The validated configuration.
        directory: The absolute path of the working directory.
        cores: The value of Snakemake's --cores.
        resume: Whether first to remove the lock that a killed run has left.

    Returns:
        The exit status: 0, or 1 after a failure, or 128 plus the signal that stopped the run.
    """
    if folder.is_in_use(directory):
        return _fail(f"Another run is using {directory}. Wait for it, or choose another folder.")
    (directory / "logs").mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as temporary:
        config = Path(temporary, "configuration.json")
        config.write_text(json.dumps(settings, ensure_ascii=False), encoding="utf-8")
        # Both profiles are named, so that none of the user's own applies.
        command = [sys.executable, "-m", "snakemake", "--profile", "none"]
        command += ["--workflow-profile", str(workflow_folder() / "profiles/default/config.yaml")]
        command += ["--snakefile", str(workflow_folder() / "Snakefile")]
        command += ["--directory", str(directory), "--configfile", str(config), "--cores", cores]
        if resume:
            unlock = [*command, "--unlock"]
            subprocess.run(unlock, capture_output=True, env=_environment(), check=False)
        return _Monitor(directory).run([*command, "--keep-going", "--logger", "vortex-spectra"])


def _environment() -> dict[str, str]:
    """Return the child's environment, in which the user's Snakemake settings have no effect.

    Python there imports nothing from the working directory, where a user's string.py may lie.
    """
    kept = {key: value for key, value in os.environ.items() if not key.startswith("SNAKEMAKE_")}
    # A checkout that is not installed must still show Snakemake its plugin.
    path = [str(workflow_folder() / "src")]
    path += [x for x in os.environ.get("PYTHONPATH", "").split(os.pathsep) if Path(x).is_absolute()]
    return kept | {"PYTHONPATH": os.pathsep.join(path), "PYTHONSAFEPATH": "1"}


class _Monitor:
    """Starts one Snakemake process, shows its progress, and collects its errors."""

    def __init__(self, directory: Path) -> None:
        self.directory = directory
        self.had_results = (directory / "results" / "studies").is_dir()
        self.log = directory / "logs" / "snakemake.log"
        #: The log has a name of its own until the run is known to hold the folder's lock. Otherwise
        #: it would overwrite the log of the run that does.
        self.current_log = self.log.with_name(f".snakemake.{os.getpid()}.log")
        #: The progress bar, once there are jobs to run.
        self.bar: Any = None
        self.errors: list[str] = []
        #: Whether Snakemake has refused to start, as the folder is locked.
        self.found_lock = False
        #: The number of the signal that has stopped the run, or 0.
        self.stop_signal = 0

    def run(self, command: list[str]) -> int:
        """Run the command to its end, and return the exit status for `launch`."""
        reader, writer = os.pipe()
        with self.current_log.open("wb") as log, os.fdopen(reader, "rb") as events:
            process = subprocess.Popen(
                command,
                cwd=self.directory,
                env=_environment() | {PIPE: str(writer)},
                pass_fds=[writer],
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )
            os.close(writer)
            with self._forwarding_signals(process):
                for line in events:
                    self._handle(json.loads(line))
                process.wait()
        if self.bar is not None:
            self.bar.close()
        return self._report_outcome(process.returncode)

    @contextmanager
    def _forwarding_signals(self, process: subprocess.Popen[bytes]) -> Iterator[None]:
        """On Ctrl-C or SIGTERM ask the process to stop, and kill it if it takes too long."""
        deadline = threading.Timer(GRACE_SECONDS, _kill_with_children, [process])

        def stop(number: int, _: object) -> None:
            if not self.stop_signal:
                self.stop_signal = number
                process.terminate()
                deadline.start()

        # Python lets only the main thread set a handler.
        is_main_thread = threading.current_thread() is threading.main_thread()
        numbers = [signal.SIGINT, signal.SIGTERM] if is_main_thread else []
        old_handlers = {number: signal.signal(number, stop) for number in numbers}
        try:
            yield
        finally:
            deadline.cancel()
            for number, handler in old_handlers.items():
                signal.signal(number, handler)

    def _handle(self, event: dict[str, Any]) -> None:
        """Act on one event of the logger plugin."""
        match event["event"]:
            case "run_info" if self.bar is None:
                self.current_log = self.current_log.replace(self.log)
                total = event["stats"]["total"]
                self.bar = tqdm(
                    total=total, bar_format=BAR_FORMAT, disable=None, dynamic_ncols=True
                )
            case "job_info" if self.bar is not None:
                title = " ".join([event["rule_name"], *event["wildcards"].values()])
                self.bar.set_description_str(title)
            case "progress" if self.bar is not None:
                self._show_progress(event["done"], event["total"])
            case "notice":
                tqdm.write(event["message"], file=sys.stderr)
            case "job_error":
                self.errors.append(self._job_error(event))
            case "error":
                self.found_lock |= event["exception"] == "LockException"
                if not any(text in event["message"] for text in REDUNDANT_ERRORS):
                    self.errors.append(event["message"].strip())

    def _show_progress(self, done: int, total: int) -> None:
        """Advance the bar. Without a terminal, print a line at each fifth of the jobs."""
        self.bar.update(done - self.bar.n)
        is_line_due = done * PROGRESS_LINES // total > (done - 1) * PROGRESS_LINES // total
        if self.bar.disable and is_line_due:
            print(f"{done} of {total} steps ({done / total:.0%}) done", file=sys.stderr)

    def _job_error(self, event: dict[str, Any]) -> str:
        """Return the error in a failed job's log, or a likely cause if it has no log.

        The result is empty if the script itself finished. The failure then came afterwards, and
        Snakemake sends its cause in a separate event.
        """
        with suppress(OSError, IndexError):
            text = (self.directory / event["log"][0]).read_text(encoding="utf-8").strip()
            if text:
                return "" if text.startswith("Finished") else text
        cause = "" if _is_disk_full(self.directory) else " It may have run out of memory."
        return f"A job of {event['rule_name']} ended without an error message.{cause}"

    def _report_outcome(self, status: int) -> int:
        """Say how the run ended, given Snakemake's exit status, and return our own."""
        if self.found_lock:
            self.current_log.unlink()
            return _fail(f"{self.directory} is locked. If no other run is using it, add --resume.")
        self.current_log.replace(self.log)
        if self.stop_signal:
            _fail(f"Stopped. The same command goes on from here. The log is {self.log}.")
            return 128 + self.stop_signal
        if status == 0:
            if self.bar is None:
                print("Nothing to be done: all results are current.", file=sys.stderr)
            return 0
        lines = list(dict.fromkeys(filter(None, self.errors)))
        if not lines:
            # Snakemake sends no event if it cannot start.
            lines = self.log.read_text(errors="replace").strip().splitlines()[-LOG_TAIL_LINES:]
        if _is_disk_full(self.directory):
            lines.append(f"The disk that holds {self.directory} is full.")
        if not lines:
            lines.append(f"Snakemake ended with status {status}.")
        if self.had_results:
            lines.append(folder.OLD_RESULTS)
        return _fail(*lines, f"The whole log is {self.log}.")


def _is_disk_full(directory: Path) -> bool:
    return shutil.disk_usage(directory).free < FULL_DISK_BYTES


def _kill_with_children(process: subprocess.Popen[bytes]) -> None:
    with suppress(psutil.Error):
        for child in psutil.Process(process.pid).children(recursive=True):
            child.kill()
    process.kill()


def _fail(*lines: str) -> int:
    """Print the lines of an error, and return the exit status 1."""
    print(*lines, sep="\n", file=sys.stderr)
    return 1
