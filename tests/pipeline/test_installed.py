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
import yaml
from helpers import ROOT, copy_project, planned, run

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
    """The receipts of the checkout's run hold for the wheel only if it has all of the same code.

    So only what is deleted here runs again. The test of a git URL solves a study from an install.
    """
    folder = tmp_path / "the paper"
    for name in ("results", ".snakemake/metadata", ".snakemake/receipts"):
        shutil.copytree(reproduction / name, folder / name)
    for name in ("searches/offset.parquet", "tables/channels.tex", "report.html"):
        (folder / "results" / name).unlink()
    project = copy_project(tmp_path / "project")
    run([sys.executable, "-m", "hatchling", "build", "--target", "wheel"], cwd=project)
    command = install(next(project.glob("dist/*.whl")))
    # Snakemake reruns a job whose script is newer than its output.
    for script in tmp_path.glob("my environment/**/_workflow/scripts/*/*.py"):
        os.utime(script, (1e9, 1e9))
    assert " 0 fail" in command("reproduce", "--directory", "the paper", "--cores", "2")
    assert planned((folder / "logs/snakemake.log").read_text()) == {
        *("searches/offset", "figures/offset", "findings", "beyond_report"),
        *("tables/channels", "report", "verdict"),
    }


def commit_all(project):
    author = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
    for arguments in (["init"], ["add", "."], [*author, "commit", "-m", "Test"]):
        run(["git", *arguments], cwd=project)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """A clone with some files of its user's in it, after building the sdist and the wheel."""
    if not (ROOT / ".git").exists():
        pytest.skip("needs a clone")
    clone = tmp_path_factory.mktemp("clone")
    for name in tracked_files(ROOT):
        (clone / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, clone / name)
    commit_all(clone)
    for name in ("config/stray.yaml", "examples/[a] stray.csv", "stray/a.csv", "results/stray.csv"):
        (clone / name).parent.mkdir(exist_ok=True)
        (clone / name).write_text("private")
    run([sys.executable, "-m", "hatchling", "build"], cwd=clone)
    return clone


def tracked_files(clone):
    return set(run(["git", "ls-files", "-z"], cwd=clone).split("\0")) - {""}


def test_the_sdist_holds_what_git_tracks_and_nothing_stray_is_packed(built):
    with tarfile.open(*built.glob("dist/*.gz")) as sdist:
        packed = {name.partition("/")[2] for name in sdist.getnames()}
    assert packed == tracked_files(ROOT) | {"PKG-INFO"}
    with zipfile.ZipFile(*built.glob("dist/*.whl")) as wheel:
        assert "vortex_spectra/_workflow/config/config.yaml" in wheel.namelist()
        assert not any("stray" in name or "__pycache__" in name for name in wheel.namelist())


def test_the_unpacked_sdist_runs_the_readme_and_builds_the_manual(built, tmp_path):
    run(["tar", "xf", *built.glob("dist/*.gz"), "--strip-components=1"], cwd=tmp_path)
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "src")}

    def python(*arguments):
        return run([sys.executable, "-m", *arguments], cwd=tmp_path, env=environment)

    python("pytest", "tests/manual/test_pages.py", "-k", "README")
    assert "match" in python("vortex_spectra", "run", "examples/cut_series.yaml")
    python("sphinx", "--quiet", "--fail-on-warning", "--conf-dir", "docs", ".", "docs/_build")
    assert (tmp_path / "docs/_build/index.html").is_file()


def test_the_conda_environment_takes_nothing_from_the_default_channels():
    assert "nodefaults" in yaml.safe_load((ROOT / "envs/environment.yaml").read_text())["channels"]


def test_the_snakefile_and_the_package_ask_for_the_same_snakemake():
    declared = (ROOT / "pyproject.toml").read_text()
    (least,) = re.findall(r'min_version\("(.*)"\)', (ROOT / "Snakefile").read_text())
    assert f"snakemake>={least}," in declared


def test_a_git_url_runs_a_study(install, tmp_path):
    project = copy_project(tmp_path / "project")
    commit_all(project)
    command = install(f"git+{project.as_uri()}")
    command("run", ROOT / "config/examples/tabulated.yaml", "--directory", "my study")
    levels = Path(tmp_path, "my study/results/studies/tabulated/levels.parquet")
    assert len(pd.read_parquet(levels)) == 36
