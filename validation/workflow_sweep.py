"""Random edits, failures, kills and deletions: does a run ever pass with an old result?

The rule: if a run exits 0, each file that it was asked for, and each file behind that one, equals
a fresh run's. And a run that meets no mishap must exit 0, if a fresh one does.

A run that follows a passed one, with no change between them, must also have nothing to do.

A step makes one change to a small study, and then runs it: directly or as a module, locally or
through profiles/generic and a mock scheduler, and with Python's clock right, ahead or behind. Half
of the runs meet a mishap, which the programs in `mishaps/` stage.
"""

import argparse
import json
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd

MISHAPS = Path(__file__).parent / "mishaps"
#: Each file of the study, and the files that it is made from.
MADE_FROM = {
    "background/0.parquet": [],
    "galerkin/0.parquet": ["background/0.parquet"],
    "pruefer/0.parquet": ["background/0.parquet"],
    "second_order/0.parquet": ["background/0.parquet"],
    "leakage.parquet": ["galerkin/0.parquet"],
    "cross_validation.parquet": ["leakage.parquet", "pruefer/0.parquet", "second_order/0.parquet"],
    "levels.parquet": ["cross_validation.parquet"],
}
#: The job that makes each of them, by the name of its script.
SCRIPTS = ["background", "galerkin", "pruefer", "second_order"]
SCRIPTS += ["leakage_filter", "cross_validation", "shifts"]
#: What is added to the code of the Pruefer stage.
#: Added to the Pruefer solver's module. It marks the results by replacing their errors.
MARKED = """
MARK={}
def marked(*arguments):
    levels = solver.solve(*arguments)
    return levels._replace(error=np.full_like(levels.error, MARK * 1e-12))
SOLVER = SOLVER._replace(solve=marked)
"""
CODE = {
    "plain": "",
    "marked": MARKED.format(1),
    # As long as "marked", so that a kept date hides the edit from Python's bytecode too.
    "marked anew": MARKED.format(2),
    "typo": "\ncomptue\n",
}
KILLS = ["killed at its start", "killed at its end", "killed with the whole run"]
#: What may happen beside a running job, and must not fail it.
HARMLESS = ["chmod", "hard links", "comment"]
MODULE = """
configfile: "{folder}/study.json"
module strings:
    snakefile: "{project}/Snakefile"
    config: config
use rule * from strings as strings_*
"""
QUEUE_MISHAPS = ["cancelled", "forgotten", "reported as done", "configuration swapped", "busy"]


def behind(name):
    return {name}.union(*map(behind, MADE_FROM[name]))


def metric(b):
    """Return the table of a smooth cone of slope b."""
    r = np.linspace(0, 30, 301)
    return pd.DataFrame({"r": r, "N": 1.0, "L": b * r + (1 - b) * np.tanh(r)}).to_csv(index=False)


def write(path, content, date):
    """Write a file, with a `date` that is "now", "old", "ahead" or "kept"."""
    kept = path.stat().st_mtime if path.exists() else time.time()
    path.write_bytes(content)
    if date != "now":
        os.utime(path, ({"old": 1e9, "ahead": time.time() + 7200, "kept": kept}[date],) * 2)


class Study:
    """A copy of a checkout, a study on a metric table, and the folder in which it is run."""

    def __init__(self, root, checkout):
        self.root, self.project, self.folder = root, root / "project", root / "run"
        for name in ("src", "scripts", "workflow", "config", "envs", "profiles"):
            shutil.copytree(checkout / name, self.project / name)
        shutil.copy(checkout / "Snakefile", self.project)
        self.folder.mkdir()
        (root / "Snakefile").write_text(MODULE.format(folder=self.folder, project=self.project))
        self.table = self.folder / "metric.csv"
        self.stage = self.project / "src/vortex_spectra/solvers/pruefer/scan.py"
        self.plain_stage = self.stage.read_text()
        self.state, self.fresh_runs, self.said = {}, {}, ""
        self.set(b=0.6, omega=0.5, code="plain")

    def set(self, date="now", **changes):
        """Write the table for a slope `b` (None deletes it), an `omega`, or a kind of `code`."""
        self.state |= changes
        written = []
        if "b" in changes and changes["b"] is None:
            self.table.unlink(missing_ok=True)
        elif "b" in changes:
            written.append((self.table, metric(changes["b"])))
        if "omega" in changes:
            written.append((self.folder / "study.json", self.configuration(changes["omega"])))
            written.append((self.folder / "other.json", self.configuration(changes["omega"] + 1)))
        if "code" in changes:
            written.append((self.stage, self.plain_stage + CODE[changes["code"]]))
        for path, text in written:
            write(path, text.encode(), date)

    def configuration(self, omega):
        background = {"kind": "table", "path": str(self.table)}
        study = {"background": background, "oscillator": {"omega": omega}, "levels": 2}
        return json.dumps({"paper": False, "studies": {"s": study}})

    def file(self, name, folder=None):
        return (folder or self.folder) / "results/studies/s" / name

    def damage(self, name, how):
        path = self.file(name)
        if how == "deleted":
            path.unlink(missing_ok=True)
        elif path.exists() and how == "cut short":
            path.write_bytes(path.read_bytes()[:100])
        elif path.exists():
            content = path.read_bytes()
            write(path, content[:20] + bytes(8) + content[28:], "kept")

    def run(self, target="levels.parquet", job=None, queue=None, folder=None, skew=0, module=False):
        """Return the exit status. `job` is a mishap of one job, and `queue` one of the scheduler.

        With any text as `queue`, the jobs go through the mock scheduler. Python's clock is `skew`
        seconds ahead of the file system's.
        """
        command = [sys.executable, "-m", "snakemake", f"results/studies/s/{target}", "--cores", "2"]
        command += ["-s", (self.root if module else self.project) / "Snakefile"]
        command += ["-d", folder or self.folder]
        command += (
            ["--rerun-incomplete"] if module else ["--configfile", self.folder / "study.json"]
        )
        environment = os.environ | {"PYTHONPATH": str(MISHAPS), "MISHAP": json.dumps(job or {})}
        environment |= {"CLOCK_SKEW": str(skew), "MISHAP_PROJECT": str(self.project)}
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        options = []
        if queue is not None:
            options = ["--profile", self.project / "profiles/generic", "--retries", "0"]
            options += ["--seconds-between-status-checks", "1", "--latency-wait", "1"]
            environment |= {"PATH": f"{MISHAPS}:{os.environ['PATH']}", "QUEUE_MISHAP": queue}
        done = subprocess.run(
            command + options,
            env=environment,
            capture_output=True,
            text=True,
            start_new_session=True,
        )
        if done.returncode < 0:
            subprocess.run([*command, "--unlock"], capture_output=True)
        self.said = done.stderr
        return done.returncode

    def fresh(self):
        """Return the folder of a run from nothing, with the present inputs."""
        key = tuple(self.state.values())
        if key not in self.fresh_runs:
            said, folder = self.said, self.root / f"fresh {len(self.fresh_runs)}"
            if self.run(folder=folder):
                self.run("leakage.parquet", folder=folder)
            self.fresh_runs[key], self.said = folder, said
        return self.fresh_runs[key]

    def fault(self, target="levels.parquet", job=None, queue=None, **how):
        """Run, and return how the outcome breaks the rule, or None if it does not."""
        self.status = self.run(target, job, queue, **how)
        can_be_made = self.file(target, self.fresh()).exists()
        if self.status:
            is_harmed = job and job["what"] not in HARMLESS
            is_excused = is_harmed or queue not in (None, "", "busy") or not can_be_made
            return None if is_excused else "a run without a mishap fails"
        if not can_be_made:
            return "the run passes, where a fresh one fails"
        for name in sorted(behind(target)):
            try:
                found = pd.read_parquet(self.file(name))
            except (OSError, ValueError):
                return f"the run passes, and {name} is missing or damaged"
            if found.to_csv() != pd.read_parquet(self.file(name, self.fresh())).to_csv():
                return f"the run passes, and {name} is not a fresh run's"
        return None


def change(study, rng):
    """Make one random change between two runs, and return its description."""
    is_broken = study.state["b"] is None or study.state["code"] == "typo"
    if is_broken and rng.random() < 0.5:
        study.set(b=rng.choice([0.6, 0.9]), code="plain")
        return "mended"
    kind = rng.choices(["none", "edit", "damage", "records", "chmod"], [3, 5, 2, 0.3, 1])[0]
    if kind == "edit":
        values = {"b": [0.6, 0.9, 0.6, 0.9, None], "omega": [0.5, 2], "code": list(CODE)}
        key, date = rng.choice(list(values)), rng.choice(["now", "old", "ahead", "kept", "kept"])
        study.set(date, **{key: rng.choice([x for x in values[key] if x != study.state[key]])})
        return f"{key} = {study.state[key]}, date {date}"
    if kind == "chmod":
        subprocess.run(["chmod", "-R", rng.choice(["g+w", "g-w"]), study.root], check=True)
        return "no change but chmod"
    if kind == "damage":
        name, how = rng.choice(list(MADE_FROM)), rng.choice(["deleted", "cut short", "edited"])
        study.damage(name, how)
        return f"{name} {how}"
    if kind == "records":
        lost = rng.choice(["metadata", "receipts"])
        shutil.rmtree(study.folder / ".snakemake" / lost, ignore_errors=True)
        return f"{lost} lost"
    return "no change"


def draw_run(study, rng):
    """Return the arguments of a random run."""
    target = rng.choices(["levels.parquet", "pruefer/0.parquet", "leakage.parquet"], [3, 1, 1])[0]
    run = {"target": target, "queue": "" if rng.random() < 0.3 else None}
    run |= {"skew": rng.choice([0, 120, -120, 7200]), "module": rng.random() < 0.3}
    if rng.random() < 0.5:
        return run
    if run["queue"] is not None and rng.random() < 0.7:
        return run | {"queue": rng.choice(QUEUE_MISHAPS)}
    swaps = [("pruefer", study.stage, study.plain_stage + CODE["marked"].replace("=1", "=22"))]
    if study.table.exists():
        swaps.append(("background", study.table, metric(0.75)))
    if rng.random() < 0.3:
        script, file, text = rng.choice(swaps)
        return run | {"job": {"script": script, "what": "swap", "file": str(file), "text": text}}
    scripts = [x for name, x in zip(MADE_FROM, SCRIPTS, strict=True) if name in behind(target)]
    return run | {"job": {"script": rng.choice(scripts), "what": rng.choice(KILLS + HARMLESS)}}


def sweep(study, seed, steps):
    """Yield the description, the exit status and the fault of each step."""
    rng = random.Random(seed)
    study.run()
    # The files that are known to be current. A module's rules have receipts of their own.
    current, was_module = behind("levels.parquet"), False
    for _ in range(steps):
        changed, run = change(study, rng), draw_run(study, rng)
        story = [changed, run["target"], "local" if run["queue"] is None else "mock scheduler"]
        story += [run["queue"]] if run["queue"] else []
        story += [f"{run['job']['script']}: {run['job']['what']}"] if "job" in run else []
        story += ["as a module"] * run["module"] + [f"clock {run['skew']:+} s"]
        fault = study.fault(**run)
        if not changed.startswith("no change") or study.status or run["module"] != was_module:
            current = set()
        if run["target"] in current and "Nothing to be done" not in study.said:
            fault = fault or "a current result is made again"
        current, was_module = set() if study.status else behind(run["target"]), run["module"]
        if fault and study.status:
            fault += "".join(f"\n    {line}" for line in study.said.splitlines()[-8:])
        yield "; ".join(story), study.status, fault
        if fault:
            # So that one fault is counted once.
            shutil.rmtree(study.folder / "results", ignore_errors=True)
            study.run()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--steps", type=int, default=300)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--checkout", type=Path, default=Path(__file__).parents[1])
    args = parser.parse_args()
    outcomes = Counter()
    with tempfile.TemporaryDirectory() as root:
        study = Study(Path(root).resolve(), args.checkout)
        for number, (story, status, fault) in enumerate(sweep(study, args.seed, args.steps)):
            outcome = "fault" if fault else "failed" if status else "passed"
            outcomes[outcome] += 1
            print(
                f"{number:3} {outcome:6} {story}" + (f"\n    {fault}" if fault else ""), flush=True
            )
    print(f"{outcomes['passed']} runs passed and {outcomes['failed']} failed, as they should.")
    print(f"{outcomes['fault']} broke the rule.")
    return int(outcomes["fault"] > 0)


if __name__ == "__main__":
    sys.exit(main())
