"""Run Snakemake for the command line: one bar, the rest in a log, and a cause for failure."""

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
GRACE = 5
#: Without a terminal, progress is told in this many lines.
LINES = 5
#: Errors that only say that a job failed, which the job's own log explains.
ECHOES = ("RuleException", "CalledProcessError", "At least one job did not complete")


def launch(settings: Section, directory: Path, cores: str, resume: bool) -> int:
    """Return 0, or 1 after saying what failed, or 128 plus the signal that stopped the run."""
    if folder.is_in_use(directory):
        return _fail(f"Another run is using {directory}. Wait for it, or choose another folder.")
    (directory / "logs").mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as private:
        config = Path(private, "configuration.json")
        config.write_text(json.dumps(settings, ensure_ascii=False), encoding="utf-8")
        # Neither a user's profile, nor a folder or a module in the working directory, may count.
        command = [sys.executable, "-m", "snakemake", "--profile", "none"]
        command += ["--workflow-profile", str(workflow_folder() / "profiles/default/config.yaml")]
        command += ["--snakefile", str(workflow_folder() / "Snakefile")]
        command += ["--directory", str(directory), "--configfile", str(config), "--cores", cores]
        if resume:
            unlock = [*command, "--unlock"]
            subprocess.run(unlock, capture_output=True, env=_environment(), check=False)
        return _Follower(directory).follow([*command, "--keep-going", "--logger", "vortex-spectra"])


def _environment() -> dict[str, str]:
    """Return ours without Snakemake's own settings, and with no module from a working directory."""
    kept = {key: value for key, value in os.environ.items() if not key.startswith("SNAKEMAKE_")}
    # A checkout that is not installed must still show Snakemake its plugin.
    path = [str(workflow_folder() / "src")]
    path += [x for x in os.environ.get("PYTHONPATH", "").split(os.pathsep) if Path(x).is_absolute()]
    return kept | {"PYTHONPATH": os.pathsep.join(path), "PYTHONSAFEPATH": "1"}


class _Follower:
    def __init__(self, directory: Path) -> None:
        self.directory, self.had_results = directory, (directory / "results" / "studies").is_dir()
        self.log = directory / "logs" / "snakemake.log"
        #: The log has a name of its own until the run is known to hold the folder's lock.
        self.draft = self.log.with_name(f".snakemake.{os.getpid()}.log")
        self.bar: Any = None
        self.faults: list[str] = []
        self.locked, self.stopped_by = False, 0

    def follow(self, command: list[str]) -> int:
        reader, writer = os.pipe()
        environment = _environment() | {PIPE: str(writer)}
        with self.draft.open("wb") as log, os.fdopen(reader, "rb") as events:
            streams: Any = {"stdin": subprocess.DEVNULL, "stdout": log, "stderr": log}
            process = subprocess.Popen(
                command, cwd=self.directory, env=environment, pass_fds=[writer], **streams
            )
            os.close(writer)
            with self._passing_signals(process):
                for line in events:
                    self._note(json.loads(line))
                process.wait()
        if self.bar is not None:
            self.bar.close()
        return self._conclude(process.returncode)

    @contextmanager
    def _passing_signals(self, process: subprocess.Popen[bytes]) -> Iterator[None]:
        deadline = threading.Timer(GRACE, _kill, [process])

        def stop(number: int, _: object) -> None:
            if not self.stopped_by:
                self.stopped_by = number
                process.terminate()
                deadline.start()

        is_main_thread = threading.current_thread() is threading.main_thread()
        numbers = [signal.SIGINT, signal.SIGTERM] if is_main_thread else []
        before = [signal.signal(number, stop) for number in numbers]
        try:
            yield
        finally:
            deadline.cancel()
            for number, handler in zip(numbers, before, strict=True):
                signal.signal(number, handler)

    def _note(self, event: dict[str, Any]) -> None:
        kind = event["event"]
        if kind == "run_info" and self.bar is None:
            self.draft = self.draft.replace(self.log)
            layout = "{desc:<34.34} {percentage:3.0f}%|{bar}| {n}/{total} [{elapsed}]"
            self.bar = tqdm(
                total=event["stats"]["total"], bar_format=layout, disable=None, dynamic_ncols=True
            )
        elif kind == "job_info" and self.bar is not None:
            self.bar.set_description_str(
                " ".join([event["rule_name"], *event["wildcards"].values()])
            )
        elif kind == "progress" and self.bar is not None:
            done, total = event["done"], event["total"]
            self.bar.update(done - self.bar.n)
            if self.bar.disable and done * LINES // total > (done - 1) * LINES // total:
                print(f"{done} of {total} steps ({done / total:.0%}) done", file=sys.stderr)
        elif kind == "notice":
            tqdm.write(event["message"], file=sys.stderr)
        elif kind == "job_error":
            self.faults.append(self._job_fault(event))
        elif kind == "error":
            self.locked |= event["exception"] == "LockException"
            if not any(echo in event["message"] for echo in ECHOES):
                self.faults.append(event["message"].strip())

    def _job_fault(self, event: dict[str, Any]) -> str:
        with suppress(OSError, IndexError):
            text = (self.directory / event["log"][0]).read_text(encoding="utf-8").strip()
            if text:
                return "" if text.startswith("Finished") else text
        cause = "" if _is_full(self.directory) else " It may have run out of memory."
        return f"A job of {event['rule_name']} ended without a word.{cause}"

    def _conclude(self, status: int) -> int:
        if self.locked:
            self.draft.unlink()
            return _fail(f"{self.directory} is locked. If no other run is using it, add --resume.")
        self.draft.replace(self.log)
        if not status and not self.stopped_by:
            if self.bar is None:
                print("Nothing to be done: all results are current.", file=sys.stderr)
            return 0
        if self.stopped_by:
            _fail(f"Stopped. The same command goes on from here. The log is {self.log}.")
            return 128 + self.stopped_by
        faults = list(dict.fromkeys(filter(None, self.faults)))
        # Snakemake sends no event if it cannot start, so its last words must serve.
        faults = faults or self.log.read_text(errors="replace").strip().splitlines()[-8:]
        if _is_full(self.directory):
            faults.append(f"The disk that holds {self.directory} is full.")
        old = [folder.OLD_RESULTS] if self.had_results else []
        return _fail(
            *faults or [f"Snakemake ended with status {status}."],
            *old,
            f"The whole log is {self.log}.",
        )


def _is_full(directory: Path) -> bool:
    return shutil.disk_usage(directory).free < 2**20


def _kill(process: subprocess.Popen[bytes]) -> None:
    with suppress(psutil.Error):
        for child in psutil.Process(process.pid).children(recursive=True):
            child.kill()
    process.kill()


def _fail(*lines: str) -> int:
    print(*lines, sep="\n", file=sys.stderr)
    return 1
