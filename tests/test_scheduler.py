"""The scheduler's own work, counted on real runs."""

import time

import pytest
from helpers import snakemake

pytestmark = pytest.mark.workflow


def cones(count):
    study = {
        "background": {"kind": "cone", "b": 0.8},
        "oscillator": {"omega": {"from": 0.1, "to": 2, "count": count}},
    }
    return {"paper": False, "batch_size": 1, "studies": {"cones": study}}


def test_the_scheduler_wakes_once_for_each_job_and_once_a_second(tmp_path):
    start = time.monotonic()
    said = snakemake(tmp_path, "--verbose", config=cones(8))
    seconds = time.monotonic() - start
    jobs, passes = said.count("Finished jobid"), said.count("Ready jobs:")
    assert jobs > 24
    assert 0 < passes <= jobs + seconds + 1


def test_a_run_that_waits_on_its_rate_limit_is_woken(tmp_path):
    said = snakemake(tmp_path, "--max-jobs-per-timespan", "1/2s", config=cones(2))
    assert "Job rate limit reached" in said
    assert (tmp_path / "results/studies/cones/levels.parquet").exists()
