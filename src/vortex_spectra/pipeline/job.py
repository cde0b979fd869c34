"""One job of the workflow: read its inputs, call one function of the library, write the result."""

import gc
import os
import sys
import traceback
import warnings
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any, NoReturn

from vortex_spectra.errors import ConvergenceError, InputError
from vortex_spectra.pipeline import receipts
from vortex_spectra.pipeline.fingerprint import PACKAGE, PLANNED
from vortex_spectra.storage.csv import csv_text
from vortex_spectra.storage.files import write_text
from vortex_spectra.storage.parquet import read_parquet, write_parquet


def main(job: Any) -> NoReturn:
    """Keep the job's outcome in its log, and show an expected fault without a traceback."""
    title, status = " ".join([job.rule, *job.wildcards]), 1
    try:
        with warnings.catch_warnings(record=True) as caught:
            _run(job)
        message, status = (
            "".join(f"Warning: {x.message}\n" for x in caught) + f"Finished {title}.\n",
            0,
        )
    except (InputError, ConvergenceError) as error:
        message = f"Error in {title}: {error}\n"
    except OSError as error:
        message = f"Error in {title}: {error.filename}: {error.strerror}.\n"
    except Exception:
        message = f"Error in {title}:\n{traceback.format_exc()}"
    with suppress(OSError):
        print(message * status, end="", file=sys.stderr, flush=True)
    with suppress(OSError):
        Path(job.log[0]).write_text(message, encoding="utf-8")
    # Every file is closed. Tidying up the interpreter would add a tenth to a typical job.
    os._exit(status)


def _run(job: Any) -> None:
    task = job.params.task
    receipts.discard_receipt(job)
    # A notebook exports a backend that this environment may lack, and no job shows a window.
    os.environ["MPLBACKEND"] = "agg"
    module, name = task["function"].split(":")
    function = getattr(import_module(f"{PACKAGE.name}.{module}"), name)
    gc.freeze()
    gc.enable()
    hashes = receipts.input_hashes(job)
    tables = {
        key: read_parquet(paths) for key, paths in job.input.items() if key != receipts.ORDER_ONLY
    }
    settings = dict(task["settings"])
    if "batch" in settings:
        settings["batch"] = range(*settings["batch"])
    _write(job.output, function(**tables, **settings), task["settings"])
    sources = [PACKAGE / file for file in task["sources"]]
    _require_stamped(sources)
    # If a source changed meanwhile, the stamp may not be that of the code that ran.
    if all(file.stat().st_ctime_ns < int(os.environ.get(PLANNED, 2**63)) for file in sources):
        receipts.write_receipt(job, hashes)


def _write(outputs: list[str], result: Any, settings: dict[str, Any]) -> None:
    """Write a text, anything that can save itself, or tables with their CSV twins in order."""
    if isinstance(result, str):
        write_text(outputs[0], result)
    elif hasattr(type(result), "save"):
        result.save(*outputs)
    else:
        paths = [Path(path) for path in outputs]
        parquet = [path for path in paths if path.suffix == ".parquet"]
        for path, frame in zip(
            parquet, result if isinstance(result, tuple) else [result], strict=True
        ):
            write_parquet(path, frame, settings)
            if path.with_suffix(".csv") in paths:
                write_text(path.with_suffix(".csv"), csv_text(frame))


def _require_stamped(sources: list[Path]) -> None:
    """Refuse code that the stamp does not cover, since an edit to it would leave stale results."""
    modules = [
        module for name, module in sys.modules.items() if name.startswith(f"{PACKAGE.name}.")
    ]
    loaded = {Path(str(module.__file__)) for module in modules}
    if missed := [file for file in loaded - set(sources) if file.name != "__init__.py"]:
        raise RuntimeError(f"The job's stamp misses {missed}. Load them by an import statement.")
