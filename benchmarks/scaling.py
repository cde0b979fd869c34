"""The cost of the workflow: a cold run, a large study, and a second core."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd
from targets import report

from vortex_spectra.dirac.levels import METHODS

SNAKEFILE = Path(__file__).parents[1] / "Snakefile"


def timed_run(folder, cores, *options):
    command = [sys.executable, "-m", "snakemake", "-s", SNAKEFILE, "-d", folder, "-c", str(cores)]
    start = time.perf_counter()
    subprocess.run([*command, *options], check=True, capture_output=True)
    return time.perf_counter() - start


def cpu_time():
    used = os.times()
    return used.children_user + used.children_system


def scan(root, strings, cores):
    """Return the time of a study of 100 frequencies for each string, and its peak memory."""
    folder = root / f"{strings}-{cores}"
    beta = {"from": 0.5, "to": 8, "count": strings, "scale": "log"}
    study = {
        "background": {"kind": "vortex", "beta": beta, "b": 0.82},
        "oscillator": {"omega": {"from": 0.01, "to": 10, "count": 100, "scale": "log"}},
    }
    folder.mkdir(parents=True)
    config = folder / "scan.json"
    config.write_text(json.dumps({"paper": False, "studies": {"scan": study}}))
    before = cpu_time()
    seconds = timed_run(folder, cores, "--configfile", config)
    work = cpu_time() - before
    logs = [log for name in METHODS for log in folder.glob(f"logs/studies/scan/{name}/*.tsv")]
    memory = max(pd.read_csv(log, sep="\t")["max_rss"].max() for log in logs)
    # Few busy cores point to the workflow. More CPU time for the same study points to the machine.
    print(
        f"{100 * strings} cases on {cores} core(s): {seconds:.0f} s, {work:.0f} s of CPU, "
        f"{work / seconds:.2f} cores busy, {memory:.0f} MB",
        flush=True,
    )
    return seconds, memory


def main():
    with tempfile.TemporaryDirectory() as name:
        root = Path(name)
        cold = timed_run(root / "paper", 2)
        idle = min(timed_run(root / "paper", 2) for _ in range(5))
        print(f"The reproduction: {cold:.0f} s cold, {idle:.1f} s with nothing to do", flush=True)
        # Each is run twice, in turn, and the faster counts, as a shared machine has slow spells.
        sizes = [(10, 2), (100, 2), (100, 1)]
        rounds = [[scan(root / str(i), *size) for size in sizes] for i in range(2)]
        (small, small_memory), (large, large_memory), (serial, _) = map(min, *rounds)
    return report(
        [
            ("cold reproduction over a run with nothing to do", cold / idle, "<=", 50),
            ("10,000 cases over 1,000: time", large / small, "<=", 11),
            (
                "10,000 cases over 1,000: peak memory of a solver job",
                large_memory / small_memory,
                "<=",
                1.2,
            ),
            ("peak memory of a solver job, in MB", large_memory, "<=", 500),
            ("one core over two", serial / large, ">=", 1.7),
        ]
    )


if __name__ == "__main__":
    sys.exit(main())
