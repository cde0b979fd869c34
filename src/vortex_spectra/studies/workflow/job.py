"""What every script of the workflow does around its one call to the library."""

import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any

from vortex_spectra.errors import ConvergenceError, InputError
from vortex_spectra.studies.files import csv_text, read_parquet, write_parquet, write_text


@contextmanager
def logged(job: Any) -> Iterator[None]:
    """Keep the job's outcome in its log, and show an expected fault without a traceback."""
    log = Path(job.log[0])
    title = " ".join([job.rule, *job.wildcards])
    stamp = Path(job.input.stamp)
    started = stamp.stat().st_mtime_ns
    try:
        yield
        # Otherwise an output of the old code would be newer than the new code's stamp.
        if stamp.stat().st_mtime_ns != started:
            raise InputError("Its code or configuration changed while it ran. Run it again.")
    except (InputError, ConvergenceError) as error:
        message = f"Error in {title}: {error}\n"
        log.write_text(message, encoding="utf-8")
        sys.stderr.write(message)
        sys.exit(1)
    except Exception:
        log.write_text(f"Error in {title}:\n{traceback.format_exc()}", encoding="utf-8")
        raise
    log.write_text(f"Finished {title}.\n", encoding="utf-8")


def inputs(job: Any) -> dict[str, Any]:
    """Read each named input as a table. The stamp is there for Snakemake alone."""
    return {name: read_parquet(paths) for name, paths in job.input.items() if name != "stamp"}


def settings(job: Any) -> dict[str, Any]:
    return dict(job.params.get("settings") or {})


def call(job: Any) -> Any:
    """Call the function that the rule names, as `module:function`, on its inputs and settings."""
    module, function = job.params.function.split(":")
    return getattr(import_module(f"vortex_spectra.{module}"), function)(
        **inputs(job), **settings(job)
    )


def write_outputs(job: Any, result: Any) -> None:
    """Write a table, or a tuple of them, to the Parquet outputs in order, and any CSV twins."""
    frames = result if isinstance(result, tuple) else (result,)
    paths = [Path(path) for path in job.output]
    parquet = [path for path in paths if path.suffix == ".parquet"]
    for path, frame in zip(parquet, frames, strict=True):
        write_parquet(path, frame, settings(job))
        if path.with_suffix(".csv") in paths:
            write_text(path.with_suffix(".csv"), csv_text(frame))
