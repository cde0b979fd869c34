"""The cost of the workflow: a cold run, a large study, and a second core."""

import json
import statistics
import sys
import tempfile
from pathlib import Path

import pandas as pd
from limits import report
from turns import Run, take_turns

from vortex_spectra.solvers.levels import METHODS

SNAKEFILE = Path(__file__).parents[1] / "Snakefile"


def command(folder, cores):
    return [sys.executable, "-m", "snakemake", "-s", SNAKEFILE, "-d", folder, "-c", str(cores)]


def timed_run(folder, cores):
    run = Run(command(folder, cores), turn=None)
    take_turns([run])
    return run.seconds


def empty_jobs(folder, count):
    """Return what Snakemake takes to start so many Python scripts that only import pandas."""
    folder.mkdir()
    (folder / "empty.py").write_text("import pandas\nopen(snakemake.output[0], 'w').close()\n")
    (folder / "Snakefile").write_text(
        f'rule all:\n    input: expand("{{i}}.done", i=range({count}))\n'
        'rule one:\n    output: "{i}.done"\n    script: "empty.py"\n'
    )
    run = Run(
        [sys.executable, "-m", "snakemake", "-s", folder / "Snakefile", "-d", folder, "-c2"],
        turn=None,
    )
    take_turns([run])
    return run.seconds


def idle_over_one_rule(paper, folder):
    """Return what `snakemake paper` takes with nothing to do, over a workflow of one rule."""
    folder.mkdir()
    (folder / "Snakefile").write_text('rule all:\n    output: touch("done")\n')
    one_rule = [sys.executable, "-m", "snakemake", "-s", folder / "Snakefile", "-d", folder, "-c2"]
    ratios = []
    for _ in range(8):
        ours, plain = Run([*command(paper, 2), "paper"], turn=None), Run(one_rule, turn=None)
        for run in (ours, plain):
            take_turns([run])
        ratios.append(ours.seconds / plain.seconds)
    # In the first round the one rule still had its job to do.
    return statistics.median(ratios[1:])


def judge_over_run(root):
    """Return what `vortex-spectra judge` takes for an example, over a cold `run` of it."""
    example, seconds = SNAKEFILE.parent / "examples/cut_series.yaml", {}
    for name in ("run", "judge"):
        arguments = [name, example, "--directory", root / name]
        run = Run([sys.executable, "-m", "vortex_spectra", *arguments], turn=None)
        take_turns([run])
        seconds[name] = run.seconds
    print(", ".join(f"{name} {value:.1f} s" for name, value in seconds.items()))
    return seconds["judge"] / seconds["run"]


class Scan(Run):
    """A study of 100 frequencies for each string."""

    def __init__(self, root, strings, cores):
        self.folder = root / f"{strings}-{cores}"
        self.name = f"{100 * strings} cases on {cores} core(s)"
        beta = {"from": 0.5, "to": 8, "count": strings, "scale": "log"}
        study = {
            "background": {"kind": "vortex", "beta": beta, "b": 0.82},
            "oscillator": {"omega": {"from": 0.01, "to": 10, "count": 100, "scale": "log"}},
        }
        self.folder.mkdir()
        config = self.folder / "scan.json"
        config.write_text(json.dumps({"paper": False, "studies": {"scan": study}}))
        # With the same CPU time in a turn, one core and two finish at about the same moment.
        super().__init__([*command(self.folder, cores), "--configfile", config], turn=4 / cores)

    def peak_memory(self):
        logs = self.folder / "logs/studies/scan"
        files = [file for name in METHODS for file in logs.glob(f"{name}/*.tsv")]
        return max(pd.read_csv(file, sep="\t")["max_rss"].max() for file in files)

    def __str__(self):
        return (
            f"{self.name}: {self.seconds:.0f} s, {self.cpu_seconds:.0f} s of CPU, "
            f"{self.cpu_seconds / self.seconds:.2f} cores busy, {self.peak_memory():.0f} MB"
        )


def main():
    with tempfile.TemporaryDirectory() as name:
        root = Path(name)
        cold = timed_run(root / "paper", 2)
        jobs = len([*root.glob("paper/logs/**/*.log")])
        empty = empty_jobs(root / "empty", jobs)
        print(
            f"The reproduction: {cold:.0f} s cold, and {jobs} empty jobs {empty:.0f} s", flush=True
        )
        overhead = idle_over_one_rule(root / "paper", root / "one rule")
        judging = judge_over_run(root)
        large, serial = scans = [Scan(root, 40, 2), Scan(root, 40, 1)]
        take_turns(scans)
        print(*scans, sep="\n")
        large_memory = large.peak_memory()
    return report(
        [
            ("cold reproduction over as many empty jobs", cold / empty, "<=", 2.5),
            ("the paper with nothing to do, over a workflow of one rule", overhead, "<=", 2),
            ("judge over a cold run of the same file", judging, "<=", 0.3),
            ("4,000 cases over one empty job", large.seconds * jobs / empty, "<=", 200),
            ("peak memory of a solver job, in MB", large_memory, "<=", 190),
            ("one core over two", serial.seconds / large.seconds, ">=", 1.2),
        ]
    )


if __name__ == "__main__":
    sys.exit(main())
