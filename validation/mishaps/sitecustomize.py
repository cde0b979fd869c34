"""Make one job of a run meet a mishap. Python runs this file at its start, if it is on the path.

MISHAP holds JSON with the job's `script`, and `what` happens to it. For a swap it also has the
`file`, and the `text` that stands in it while the job runs.
"""

import atexit
import json
import os
import signal
import sys
from pathlib import Path


def swap(file, text):
    before, dates = file.read_bytes(), file.stat()
    file.write_text(text)

    def put_back():
        file.write_bytes(before)
        os.utime(file, ns=(dates.st_atime_ns, dates.st_mtime_ns))

    atexit.register(put_back)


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
