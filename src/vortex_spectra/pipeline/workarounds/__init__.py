"""Code that works around a fault of Snakemake by leaning on its internals, one fault to a module.

`pipeline/run.py` calls these modules, and reads some internals itself: whether the Snakefile is a
module, and whether jobs run locally. It does both inside `known_internals`.

tests/pipeline/test_workarounds.py shows each fault without our code. When one of those tests fails
after an upgrade, the fault is gone, and its module can go too.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import metadata

#: The version that envs/requirements.txt pins, and that the whole test suite runs on.
TESTED_VERSION = "9.27.1"


@contextmanager
def known_internals() -> Iterator[None]:
    """Exit with one line if the block meets a Snakemake whose internals are not those we know."""
    try:
        yield
    except (AttributeError, ImportError, TypeError) as error:
        installed = metadata.version("snakemake")
        if installed == TESTED_VERSION:
            raise
        print(
            f"vortex-spectra has failed on Snakemake {installed} ({error}), with which it may not "
            f"work. Install the tested one: pip install snakemake=={TESTED_VERSION}",
            file=sys.stderr,
        )
        sys.exit(2)
