"""This checkout against release 0.1.0, from git, for each solver."""

import io
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import numpy as np
from targets import report

from vortex_spectra.solvers.levels import METHODS

ROOT, RELEASE = Path(__file__).parents[1], "f302c66"
ROUNDS = 60
#: For each method that it is sent, this times three levels on the test geometry and a vortex.
WORKER = """
import sys, timeit
import vortex_spectra as vs
cases = (vs.regular_core(0.94, 0.72, 0.35, 1.2), 0.25), (vs.vortex(1, 0.3), 0.5)
for line in sys.stdin:
    run = lambda: [vs.spectrum(x, omega=omega, method=line.strip()) for x, omega in cases]
    print(min(timeit.repeat(run, number=1, repeat=3)), flush=True)
"""


def environment(project):
    """Let both keep their bytecode, as Python does by default."""
    return os.environ | {"PYTHONPATH": str(project / "src"), "PYTHONDONTWRITEBYTECODE": ""}


def solver_ratios(projects):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "bufsize": 1}
    workers = [
        subprocess.Popen([sys.executable, "-c", WORKER], env=environment(x), **pipes)
        for x in projects
    ]

    def seconds(worker, method):
        print(method, file=worker.stdin)
        return float(worker.stdout.readline())

    for method in METHODS:
        ours, theirs = np.array([[seconds(x, method) for x in workers] for _ in range(ROUNDS)]).T
        yield f"{method} over the release's", np.median(ours / theirs), "<=", 1.1
    for worker in workers:
        worker.communicate()


def main():
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
    with tempfile.TemporaryDirectory() as name, tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(release := Path(name, "release"), filter="data")
        projects = ROOT, release
        return report(solver_ratios(projects))


if __name__ == "__main__":
    sys.exit(main())
