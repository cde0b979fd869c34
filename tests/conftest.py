import os
import sys
from pathlib import Path

import pytest
from helpers import snakemake
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=30)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Keep on one worker the tests that share the whole run, and else those of one file."""
    for item in items:
        group = "reproduction" if "reproduction" in item.fixturenames else item.path.stem
        item.add_marker(pytest.mark.xdist_group(group))
        marks = {mark.name for mark in item.iter_markers()}
        if group != "reproduction" and not marks & {"workflow", "cluster", "any_snakemake"}:
            item.add_marker(pytest.mark.library)


@pytest.fixture(autouse=True)
def close_figures():
    yield
    if pyplot := sys.modules.get("matplotlib.pyplot"):
        pyplot.close("all")


@pytest.fixture(scope="session")
def reproduction(tmp_path_factory):
    """The working directory of one whole run, for tests that only read it or copy it."""
    # A folder that is kept between test runs rebuilds only what has changed.
    kept = os.environ.get("VORTEX_SPECTRA_TEST_RUN")
    folder = Path(kept) if kept else tmp_path_factory.mktemp("whole run")
    snakemake(folder)
    return folder
