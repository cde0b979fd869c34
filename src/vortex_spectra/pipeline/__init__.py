"""The code that knows Snakemake. The rest of the package does not.

- As a run is planned, `run.py` validates the configuration, `plan.py` cuts each study into batches,
  and `resources.py` sizes the jobs.
- Each script runs inside `job.py`, which writes a receipt (`receipt.py`) with the hashes of its
  files and of its code (`fingerprint.py`).
- `workarounds/staleness.py` reruns the jobs whose receipts are out of date, and has `edits.py` save
  any output that the user has changed.
- `launch.py` starts Snakemake for the command line.
"""
