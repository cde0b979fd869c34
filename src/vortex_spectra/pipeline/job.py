"""What every script of the workflow shares: a log, and errors without a traceback."""

import gc
import sys
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from vortex_spectra.errors import ConvergenceError, InputError
from vortex_spectra.pipeline.edits import last_changes, require_no_edit


@contextmanager
def logged(job: Any) -> Iterator[dict[str, Any]]:
    """Write the outcome of the block to the job's log, and exit with status 1 if it fails.

    `job` is a script's `snakemake` object. This yields its settings, for a Parquet file to record.
    """
    # Without this, Python spends a fifth of a typical job on tidying up the modules it has loaded.
    gc.freeze()
    title = " ".join([job.rule, *job.wildcards])
    try:
        inputs = last_changes(job.input)
        with warnings.catch_warnings(record=True) as caught:
            yield {name: value for name, value in job.params.items() if name != "code"}
        require_no_edit(inputs)
    except (InputError, ConvergenceError) as error:
        failure = f"Error in {title}: {error}\n"
    except OSError as error:
        failure = f"Error in {title}: {error.filename}: {error.strerror}.\n"
    except Exception:
        failure = f"Error in {title}:\n{traceback.format_exc()}"
    else:
        _log(job, "".join(f"Warning: {x.message}\n" for x in caught) + f"Finished {title}.\n")
        return
    _log(job, failure)
    # Under --keep-incomplete, Snakemake would keep these files and record them as finished.
    for path in job.output:
        with suppress(OSError):
            Path(path).unlink()
    sys.exit(failure.rstrip())


def _log(job: Any, text: str) -> None:
    # A full disk must not hide the message about it.
    with suppress(OSError):
        Path(job.log[0]).write_text(text, encoding="utf-8")
