"""This checkout against the last release, from git: on bare calls, and on draws of each family."""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

import draws
import numpy as np
from targets import report

from vortex_spectra.solvers.levels import METHODS

ROOT, RELEASE = Path(__file__).parents[1], "fc5d9fb"
ROUNDS, DRAWS = 60, 100
BARE = [
    {
        "string": {"kind": "regular_core", "a": 0.94, "b": 0.72, "c": 0.35, "r_c": 1.2},
        "omega": 0.25,
    },
    {"string": {"kind": "vortex", "beta": 1, "epsilon": 0.3}, "omega": 0.5},
]
#: For each call that it is sent, this prints the CPU time. It stops one after 12 seconds.
WORKER = """
import contextlib, functools, json, signal, sys, time, warnings
import vortex_spectra as vs
warnings.simplefilter("ignore")
signal.signal(signal.SIGALRM, signal.default_int_handler)
make = functools.cache(lambda kind, **given: getattr(vs, kind)(**given))
for case in map(json.loads, sys.stdin):
    string = make(**case.pop("string"))
    start = time.process_time()
    with contextlib.suppress(KeyboardInterrupt, vs.ConvergenceError, vs.InputError):
        signal.alarm(12)
        (vs.spectrum if "omega" in case else vs.chiral_spectrum)(string, **case)
    signal.alarm(0)
    print(time.process_time() - start, flush=True)
"""


def environment(project):
    """Let both keep their bytecode, as Python does by default."""
    return os.environ | {"PYTHONPATH": str(project / "src"), "PYTHONDONTWRITEBYTECODE": ""}


def seconds(workers, case):
    """Return the time of one call for each solver, as [worker, solver]. The two run together."""
    for worker in workers:
        print(*(json.dumps(case | {"method": x}) for x in METHODS), sep="\n", file=worker.stdin)
    return np.array([[float(worker.stdout.readline()) for _ in METHODS] for worker in workers])


def draw(family, seed):
    rng = np.random.default_rng(seed)
    string = draws.background(rng, family == "chiral")[0]
    about = {key: x for key, x in string.description().items() if key != "resolve"}
    case = draws.particle(rng, family, string)[0]
    return case | {"string": about, "levels": draws.level_count(rng, family)}


def ratios(workers):
    rounds = [sum(seconds(workers, case) for case in BARE) for _ in range(ROUNDS)]
    for method, ratio in zip(METHODS, np.median([x / y for x, y in rounds], axis=0), strict=True):
        yield f"bare, {method} over the release's", ratio, "<=", 1.1
    for family in ("couplings", "kz", "chiral"):
        ours, theirs = sum(seconds(workers, draw(family, seed)) for seed in range(DRAWS))
        print(f"{family}: seconds of {METHODS} {ours.round(1)}, in the release {theirs.round(1)}")
        yield f"{family}, all three over the release's", ours.sum() / theirs.sum(), "<=", 0.5
        by_name = dict(zip(METHODS, ours, strict=True))
        for method in ("galerkin", "second_order"):
            yield f"{family}, {method} over pruefer", by_name[method] / by_name["pruefer"], "<=", 2


def main():
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "bufsize": 1}
    with tempfile.TemporaryDirectory() as name, tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(release := Path(name, "release"), filter="data")
        workers = [
            subprocess.Popen([sys.executable, "-c", WORKER], env=environment(x), **pipes)
            for x in (ROOT, release)
        ]
        status = report(ratios(workers))
        for worker in workers:
            worker.communicate()
        return status


if __name__ == "__main__":
    sys.exit(main())
