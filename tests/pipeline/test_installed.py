"""The package, installed outside the checkout into an environment that is not activated."""

import os
import re
import shutil
import sys
import sysconfig
import tarfile
import venv
import zipfile
from pathlib import Path

import pandas as pd
import pytest
from helpers import ROOT, copy_project, run

pytestmark = pytest.mark.workflow


@pytest.fixture
def install(tmp_path):
    """Return a function that installs into a new environment, which borrows the dependencies."""
    home = tmp_path / "my environment"
    venv.create(home, symlinks=True)
    (site,) = home.glob("lib/python*/site-packages")
    (site / "borrowed.pth").write_text(sysconfig.get_path("purelib"))

    def install(source):
        options = ["--no-deps", "--no-build-isolation", "--no-index", "--ignore-installed"]
        run([home / "bin/python", "-m", "pip", "install", *options, source])
        assert (site / "vortex_spectra/py.typed").exists()
        environment = {"PATH": os.defpath, "HOME": str(tmp_path)}
        command = home / "bin/vortex-spectra"
        return lambda *arguments: run([command, *arguments], cwd=tmp_path, env=environment)

    return install


def test_a_wheel_reproduces_the_paper(install, reproduction, tmp_path):
    """The studies come from the shared run. The test of a git URL solves one from an install."""
    for name in ("results/studies", ".snakemake/metadata"):
        shutil.copytree(reproduction / name, tmp_path / "the paper" / name)
    project = copy_project(tmp_path / "project")
    run([sys.executable, "-m", "hatchling", "build", "--target", "wheel"], cwd=project)
    command = install(next(project.glob("dist/*.whl")))
    # Snakemake reruns a job whose script is newer than its output.
    for script in tmp_path.glob("my environment/**/_workflow/scripts/*/*.py"):
        os.utime(script, (1e9, 1e9))
    assert " 0 fail" in command("reproduce", "--directory", "the paper", "--cores", "2")
    assert (tmp_path / "the paper/results/report.html").exists()


def test_nothing_stray_is_packed(tmp_path):
    project = copy_project(tmp_path / "project")
    for name in (
        "config/stray.yaml",
        "config/examples/stray.csv",
        "profiles/stray/notes.txt",
        "stray/results/a.csv",
    ):
        (project / name).parent.mkdir(parents=True, exist_ok=True)
        (project / name).write_text("private")
    run([sys.executable, "-m", "hatchling", "build"], cwd=project)
    with (
        zipfile.ZipFile(*project.glob("dist/*.whl")) as wheel,
        tarfile.open(*project.glob("dist/*.gz")) as source,
    ):
        for names in (wheel.namelist(), source.getnames()):
            assert any(name.endswith("config/config.yaml") for name in names)
            assert not any("stray" in name for name in names)


def test_the_snakefile_and_the_package_ask_for_the_same_snakemake():
    declared = (ROOT / "pyproject.toml").read_text()
    (least,) = re.findall(r'min_version\("(.*)"\)', (ROOT / "Snakefile").read_text())
    assert f"snakemake>={least}," in declared


def test_a_git_url_runs_a_study(install, tmp_path):
    project = copy_project(tmp_path / "project")
    author = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    for arguments in (["init"], ["add", "."], [*author, "commit", "-m", "Test"]):
        run(["git", *arguments], cwd=project)
    command = install(f"git+{project.as_uri()}")
    command("run", ROOT / "config/examples/tabulated.yaml", "--directory", "my study")
    levels = Path(tmp_path, "my study/results/studies/tabulated/levels.parquet")
    assert len(pd.read_parquet(levels)) == 36
