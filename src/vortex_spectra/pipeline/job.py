"""What every script of the workflow shares: a log, a receipt, and errors without a traceback.

A script runs its body inside `with logged(snakemake):`. The receipt that this writes holds the
hashes of the job's code, parameters, inputs and outputs, by which a later run tells whether the
results are current. The job fails if its code or an input changes while it runs.

A script imports this module first, so that its code is hashed before Python loads the rest of it.
"""

import gc
import os
import pkgutil
import sys
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from vortex_spectra.errors import OUT_OF_MEMORY, ConvergenceError, InputError
from vortex_spectra.pipeline.fingerprint import SCRIPT_KEY, code_hashes, forget_code
from vortex_spectra.pipeline.receipt import Receipt, file_hash, files_read

# No job opens a window, and a notebook may have exported a backend that this environment lacks.
os.environ["MPLBACKEND"] = "agg"

# The script's imports leave little garbage, and searching for it would take a tenth of a job.
gc.disable()

#: The script in `scripts/`. Snakemake runs a copy, but sets `__file__` to the original.
SCRIPT = Path(getattr(sys.modules["__main__"], "__file__", __file__))
SCRIPT_AT_START = SCRIPT.read_bytes()
# This caches the hash of each module, as it is before the script imports it.
code_hashes(SCRIPT_AT_START)


@contextmanager
def logged(job: Any) -> Iterator[dict[str, Any]]:
    """Run the body of a script, and write its log and its receipt. Exit with status 1 if it fails.

    Args:
        job: The script's `snakemake` object.

    Yields:
        The job's settings, for a Parquet file to record.
    """
    title = " ".join([job.rule, *job.wildcards])
    gc.freeze()
    gc.enable()
    try:
        _require_running_script()
        functions = job.params.code["functions"]
        at_start = Receipt.of(job, code_hashes(SCRIPT_AT_START, functions), file_hash)
        with warnings.catch_warnings(record=True) as caught:
            yield {name: value for name, value in job.params.items() if name != "code"}
        forget_code()
        at_end = Receipt.of(job, code_hashes(SCRIPT.read_bytes(), functions), file_hash)
        edited = at_start.difference(at_end, [*files_read(job), *job.output], ignored=job.output)
        if edited:
            raise _edited_during_run(edited)
        at_end.write(job.rule, job.wildcards)
    except (InputError, ConvergenceError) as error:
        failure = f"Error in {title}: {error}\n"
    except MemoryError:
        failure = f"Error in {title}: {OUT_OF_MEMORY}\n"
    except OSError as error:
        failure = f"Error in {title}: {error.filename}: {error.strerror}.\n"
    except Exception:
        failure = f"Error in {title}:\n{traceback.format_exc()}"
    else:
        # Otherwise Python spends a fifth of a typical job on tidying up its modules as it exits.
        gc.freeze()
        _log(job, "".join(f"Warning: {x.message}\n" for x in caught) + f"Finished {title}.\n")
        return
    _log(job, failure)
    sys.exit(failure.rstrip())


def load_functions(job: Any) -> list[Any]:
    """Import the functions that the rule names in `code(..., functions=...)`, in that order.

    One script can so serve several jobs. Call this inside `logged`, which hashes their code first.
    """
    return [pkgutil.resolve_name(name) for name in job.params.code["functions"]]


def _require_running_script() -> None:
    """Fail if the script that was hashed is not the one that Snakemake has copied and started."""
    if SCRIPT.read_text(encoding="utf-8") not in Path(sys.argv[0]).read_text(encoding="utf-8"):
        raise _edited_during_run(SCRIPT_KEY)


def _edited_during_run(name: str) -> InputError:
    return InputError(f"{name} was edited during the run. Run the workflow again.")


def _log(job: Any, text: str) -> None:
    # A full disk must not hide the message about it.
    with suppress(OSError):
        Path(job.log[0]).write_text(text, encoding="utf-8")
