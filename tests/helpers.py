"""What several test modules share."""

import doctest
import json
import re
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import vortex_spectra as vs
from vortex_spectra.arrays import gauss_panels

ROOT = Path(__file__).parents[1]
DATA = ROOT / "tests" / "data"
METHODS = ("galerkin", "pruefer", "second_order")

each_method = pytest.mark.parametrize("method", METHODS)
needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
vortex = cache(vs.vortex)


def regular_core():
    return vs.regular_core(a=0.94, b=0.72, c=0.35, r_c=1.2)


def reference(name):
    return list(pd.read_csv(DATA / f"{name}.csv", comment="#").itertuples())


def reference_cases(name):
    return [json.loads(line) for line in (DATA / f"{name}.jsonl").read_text().splitlines()]


def background_of(case):
    arguments = dict(case["background"])
    kind = arguments.pop("kind")
    return (vortex if kind == "vortex" else getattr(vs, kind))(**arguments)


def assert_within_error(levels, exact, doubt=0.0):
    """Require every level and no other, each inside its stated error, which must meet the tol."""
    exact, doubt = np.asarray(exact), np.asarray(doubt)
    assert len(levels) == len(exact)
    assert ((levels.energy - exact).abs() <= levels.error + doubt + 1e-15 * np.abs(exact)).all()
    assert (levels.error <= 1e-10 * max(np.abs(exact).max(initial=0), 1)).all()


def overlaps(waves, background, end):
    """Return the matrix of ∫(U U + V V)/N dr, by a quadrature that knows nothing of the states."""
    r, dr = (
        x.ravel()
        for x in gauss_panels(
            np.union1d(np.geomspace(1e-100, 1, 300), np.linspace(0, end, 200)), 12
        )
    )
    spinors = np.array([np.vstack([wave.U(r), wave.V(r)]) for wave in waves])
    return np.einsum("acr,bcr,r->ab", spinors, spinors, dr / background.N(r))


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
    for name in ("src", "scripts", "workflow", "config", "envs", "profiles", "resources"):
        # The bytecode comes along, which saves each copy some seconds of compiling and parsing.
        shutil.copytree(ROOT / name, destination / name)
    for name in ("Snakefile", "pyproject.toml", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, destination)
    return destination


def cones(omega=0.5, **more):
    """Return the configuration of one quick study, whose levels are √(1 + 4ωn)."""
    study = {"background": {"kind": "cone", "b": 0.8}, "oscillator": {"omega": omega}} | more
    return {"paper": False, "studies": {"cones": study}}


def planned(said):
    """Return the jobs that Snakemake lists, by the names of their logs."""
    return set(re.findall(r"^\s*log: logs/(.*)\.log$", said, re.MULTILINE))


def assert_same_results(first, second):
    """Require the same files, and exactly the same data in each Parquet and CSV file."""
    listings = [
        sorted(
            path.relative_to(folder)
            for path in (folder / "results").rglob("[!.]*.*")
            if path.is_file()
        )
        for folder in (first, second)
    ]
    assert listings[0] == listings[1] != []
    for name in listings[0]:
        if name.suffix == ".parquet":
            frames = (pd.read_parquet(folder / name) for folder in (first, second))
            pd.testing.assert_frame_equal(*frames, check_exact=True, obj=str(name))
        elif name.suffix in (".csv", ".tex"):
            assert (first / name).read_text() == (second / name).read_text(), name


LOOSELY = doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)


def run_examples(page):
    """Require each example of a page to print what the page shows, and return their names."""
    text = "\n".join(blocks(page, "pycon"))
    examples = doctest.DocTestParser().get_doctest(text, {}, page.name, str(page), 0)
    runner = doctest.DocTestRunner(optionflags=LOOSELY, verbose=False)
    assert not runner.run(examples, clear_globs=False).failed
    return examples.globs
