"""What several test modules share."""

import json
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

import pandas as pd

import vortex_spectra as vs

ROOT = Path(__file__).parents[1]
DATA = ROOT / "tests" / "data"
METHODS = ("galerkin", "pruefer", "second_order")

vortex = cache(vs.vortex)


def regular_core():
    return vs.regular_core(a=0.94, b=0.72, c=0.35, r_c=1.2)


def reference(name):
    return list(pd.read_csv(DATA / f"{name}.csv", comment="#").itertuples())


def snakemake_command(folder, *options, config=None, cores=2, project=ROOT):
    folder.mkdir(parents=True, exist_ok=True)
    command = [sys.executable, "-m", "snakemake", *options]
    if config is not None:
        (folder / "overlay.json").write_text(json.dumps(config))
        command += ["--configfile", str(folder / "overlay.json")]
    return [*command, "-s", str(project / "Snakefile"), "-d", str(folder), "--cores", str(cores)]


def run(command, status=0, **options):
    """Run a command, and return all that it says."""
    done = subprocess.run(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, **options
    )
    assert done.returncode == status, done.stdout[-6000:]
    return done.stdout


def snakemake(folder, *options, status=0, **settings):
    return run(snakemake_command(folder, *options, **settings), status)


def copy_project(destination):
    """Copy all that the workflow and the wheel are made from."""
    destination.mkdir(parents=True)
    for name in ("src", "scripts", "workflow", "config", "envs", "profiles"):
        shutil.copytree(ROOT / name, destination / name, ignore=shutil.ignore_patterns("__py*"))
    for name in ("Snakefile", "pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, destination)
    return destination


def assert_same_results(first, second):
    """Require the same files, and exactly the same data in each Parquet and CSV file."""
    listings = [
        sorted(path.relative_to(folder) for path in (folder / "results").rglob("[!.]*.*"))
        for folder in (first, second)
    ]
    assert listings[0] == listings[1] != []
    for name in listings[0]:
        if name.suffix == ".parquet":
            frames = (pd.read_parquet(folder / name) for folder in (first, second))
            pd.testing.assert_frame_equal(*frames, check_exact=True, obj=str(name))
        elif name.suffix in (".csv", ".tex"):
            assert (first / name).read_text() == (second / name).read_text(), name
