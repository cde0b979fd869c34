"""What every script of the workflow shares: a log, and errors without a traceback."""

import gc
import os
import sys
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from vortex_spectra.errors import ConvergenceError, InputError

#: The environment variable in which a run tells its jobs when it read their code.
PLANNED = "VORTEX_SPECTRA_PLANNED"


@contextmanager
def logged(job: Any) -> Iterator[dict[str, Any]]:
    """Write the outcome of the block to the job's log, and exit with status 1 if it fails.

    `job` is a script's `snakemake` object. This yields its settings, for a Parquet file to record.
    """
    # Without this, Python spends a fifth of a typical job on tidying up the modules it has loaded.
    gc.freeze()
    title = " ".join([job.rule, *job.wildcards])
    try:
        with warnings.catch_warnings(record=True) as caught:
            yield {name: value for name, value in job.params.items() if name != "code"}
        _require_unedited_library()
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
    sys.exit(failure.rstrip())


def _log(job: Any, text: str) -> None:
    # A full disk must not hide the message about it.
    with suppress(OSError):
        Path(job.log[0]).write_text(text, encoding="utf-8")


def _require_unedited_library() -> None:
    """Snakemake would record this result as that of the code which it read at the start."""
    for name, module in list(sys.modules.items()):
        if name.startswith("vortex_spectra.") and PLANNED in os.environ:
            source = Path(str(module.__file__))
            if source.stat().st_ctime_ns > int(os.environ[PLANNED]):
                raise InputError(f"{source} was edited during the run. Run the workflow again.")
