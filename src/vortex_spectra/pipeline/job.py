"""What every script of the workflow shares: a log, a receipt, and errors without a traceback.

A script imports this module first, so that its code is hashed before Python loads the rest of it.
"""

import gc
import sys
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from vortex_spectra.errors import OUT_OF_MEMORY, ConvergenceError, InputError
from vortex_spectra.pipeline.fingerprint import code_hashes, forget_code
from vortex_spectra.pipeline.receipt import Receipt, file_hash, files_read

#: Snakemake runs a copy of the script, below a preamble of its own.
COPY = Path(getattr(sys.modules["__main__"], "__real_file__", __file__))
SCRIPT = COPY.read_bytes().rpartition(b"preamble end #########\n")[2]
CODE_AT_START = code_hashes(SCRIPT)


@contextmanager
def logged(job: Any) -> Iterator[dict[str, Any]]:
    """Write the outcome of the block to the job's log, and exit with status 1 if it fails.

    `job` is a script's `snakemake` object. This yields its settings, for a Parquet file to record.
    """
    # Without this, Python spends a fifth of a typical job on tidying up the modules it has loaded.
    gc.freeze()
    title = " ".join([job.rule, *job.wildcards])
    try:
        at_start = Receipt.of(job, CODE_AT_START, file_hash)
        with warnings.catch_warnings(record=True) as caught:
            yield {name: value for name, value in job.params.items() if name != "code"}
        forget_code()
        at_end = Receipt.of(job, code_hashes(SCRIPT), file_hash)
        edited = at_start.difference(at_end, [*files_read(job), *job.output], ignored=job.output)
        if edited:
            raise InputError(f"{edited} was edited during the run. Run the workflow again.")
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
        _log(job, "".join(f"Warning: {x.message}\n" for x in caught) + f"Finished {title}.\n")
        return
    _log(job, failure)
    sys.exit(failure.rstrip())


def _log(job: Any, text: str) -> None:
    # A full disk must not hide the message about it.
    with suppress(OSError):
        Path(job.log[0]).write_text(text, encoding="utf-8")
