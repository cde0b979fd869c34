"""Make one job of a run meet a mishap. Python runs this file at its start, if it is on the path.

MISHAP holds JSON with the job's `script`, and `what` happens to it. For a swap it also has the
`file`, and the `text` that stands in it while the job runs. CLOCK_SKEW moves the clock of
every Python process against that of the file system.
"""

import atexit
import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path


def swap(file, text):
    before, dates = file.read_bytes(), file.stat()
    file.write_text(text)

    def put_back():
        file.write_bytes(before)
        os.utime(file, ns=(dates.st_atime_ns, dates.st_mtime_ns))

    atexit.register(put_back)


def swap_folder(folder, other):
    """Renaming a folder changes no date of a file in it."""

    def exchange():
        folder.rename(f"{folder}.moved")
        other.rename(folder)
        Path(f"{folder}.moved").rename(other)

    exchange()
    atexit.register(exchange)


def meanwhile(action):
    """Act when the job has hashed its code, and opens its first result to write it."""
    waiting = [action]

    def hook(event, details):
        if event == "open" and waiting and str(details[0]).endswith(".partial"):
            waiting.pop()()

    sys.addaudithook(hook)


def shell(command):
    subprocess.run(command, shell=True, check=True, cwd=os.environ["MISHAP_PROJECT"])


HARMLESS = {
    "chmod": "chmod -R g+r . ../run",
    "hard links": "rm -rf ../backup && cp -al src ../backup",
    "comment": "echo '# A remark.' >> src/vortex_spectra/errors.py",
}

skew, seconds, nanoseconds = int(os.environ.get("CLOCK_SKEW", 0)), time.time, time.time_ns
if skew:
    time.time, time.time_ns = lambda: seconds() + skew, lambda: nanoseconds() + skew * 10**9

mishap = json.loads(os.environ.get("MISHAP", "{}"))
if mishap and sys.orig_argv[-1].endswith(f".{mishap['script']}.py"):
    if mishap["what"] == "killed at its start":
        os.kill(os.getpid(), signal.SIGKILL)
    elif mishap["what"] == "killed at its end":
        atexit.register(os.kill, os.getpid(), signal.SIGKILL)
    elif mishap["what"] == "killed with the whole run":
        # The run was started as a process group of its own.
        atexit.register(os.killpg, 0, signal.SIGKILL)
    elif mishap["what"] == "swap":
        swap(Path(mishap["file"]), mishap["text"])
    elif mishap["what"] == "swap a folder":
        swap_folder(Path(mishap["folder"]), Path(mishap["other"]))
    elif mishap["what"] == "swap at its end":
        meanwhile(lambda: swap(Path(mishap["file"]), mishap["text"]))
    elif mishap["what"] in HARMLESS:
        meanwhile(lambda: shell(HARMLESS[mishap["what"]]))
