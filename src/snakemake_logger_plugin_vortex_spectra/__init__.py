"""A Snakemake logger plugin that hands progress and errors to `pipeline/launch.py` as JSON lines.

Snakemake finds it by the name of this package, and loads it before any Snakefile. So it must not
import vortex_spectra, or a checkout would run the installed code in place of its own.
"""

import json
import os
from contextlib import suppress
from logging import LogRecord
from typing import Any

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

#: The environment variable with the file descriptor of the pipe to write to.
PIPE = "VORTEX_SPECTRA_EVENTS"
#: The fields that are passed on, for each kind of event.
FIELDS = {
    LogEvent.RUN_INFO: ("stats",),
    LogEvent.JOB_INFO: ("rule_name", "wildcards"),
    LogEvent.PROGRESS: ("done", "total"),
    LogEvent.JOB_ERROR: ("rule_name", "log"),
    LogEvent.ERROR: ("exception",),
}


class LogHandler(LogHandlerBase):
    """Sends events to the pipe. It claims no stream, so Snakemake still prints its usual text."""

    writes_to_stream = writes_to_file = needs_rulegraph = False
    has_filter = has_formatter = True

    def emit(self, record: LogRecord) -> None:
        """Pass on an event that is listed in `FIELDS`, or a warning marked for the terminal."""
        event: Any = getattr(record, "event", None)
        if event in FIELDS:
            fields = {name: getattr(record, name, None) for name in FIELDS[event]}
            _send(fields | {"event": event.value, "message": record.getMessage()})
        elif getattr(record, "is_for_terminal", False):
            _send({"event": "notice", "message": record.getMessage()})


def _send(event: dict[str, Any]) -> None:
    """Write one event to the pipe, if a launcher has opened one and is still listening."""
    if PIPE in os.environ:
        with suppress(OSError):
            os.write(int(os.environ[PIPE]), json.dumps(event, default=dict).encode() + b"\n")
