"""What release 0.1.0 promised. That release wrote tests/data/release_0.1: never regenerate it."""

import inspect
import json
import shutil

import pandas as pd
import pytest
from helpers import DATA, snakemake

import vortex_spectra as vs
from vortex_spectra.cli import main

RELEASE = DATA / "release_0.1"
INTERFACE = json.loads((RELEASE / "interface.json").read_text())
#: E, the mean radius, and U, V and the density at r = 1, of level 1 on the reference vortex.
STATE = [1.7302937255, 2.1320663473, 0.3572767826, -0.2519528245, 0.1903125578]


def test_every_name_is_still_there():
    assert all(hasattr(vs, name) for name in INTERFACE["names"].split())
    string = vs.vortex(1, 0.3)
    for name in [
        "a",
        "b",
        "c",
        "N",
        "L",
        "X",
        "P",
        "beta",
        "epsilon",
        "winding",
        "r_half",
        "tension",
        "error",
    ]:
        assert hasattr(string, name)
    assert string.constraint_residual < 1e-10
    state = vs.wavefunction(string, omega=0.5, n=1)
    found = [state.energy, state.mean_radius, state.U(1), state.V(1), state.density(1)]
    assert found == pytest.approx(STATE, abs=1e-8)


@pytest.mark.parametrize("name", INTERFACE["calls"])
def test_a_call_keeps_its_arguments_and_new_ones_are_optional(name):
    parameters = inspect.signature(getattr(vs, name)).parameters.values()
    now = {
        str(p.replace(annotation=p.empty)) + " *" * (p.kind == p.KEYWORD_ONLY): p
        for p in parameters
    }
    released = [text for text in INTERFACE["calls"][name].split(", ") if text]
    positional = [text for text in released if not text.endswith("*")]
    assert list(now)[: len(positional)] == positional
    assert set(released) <= set(now)
    assert all(p.default is not p.empty for text, p in now.items() if text not in released)


@pytest.mark.parametrize("command", INTERFACE["flags"])
def test_a_command_keeps_its_flags(command, capsys):
    with pytest.raises(SystemExit):
        main([command, "--help"])
    words = capsys.readouterr().out.replace(",", " ").split()
    assert set(INTERFACE["flags"][command].split()) <= set(words)


def test_every_target_is_still_there(reproduction):
    targets = ("all", "main_text", "supplement", "beyond", "smoke", "studies")
    assert "Nothing to be done" in snakemake(reproduction, *targets, "--dry-run")


def test_every_file_is_still_written_with_its_columns_first(reproduction):
    for name, columns in INTERFACE["files"].items():
        path = reproduction / "results" / name
        assert path.is_file(), name
        if not columns:
            continue
        found, released = list(pd.read_parquet(path)), columns.split()
        # The columns of a stage's batches were never documented.
        if not path.stem.isdecimal():
            assert found[: len(released)] == released, name


@pytest.mark.parametrize("table", ["claims", "findings"])
def test_every_claim_and_finding_keeps_its_id(reproduction, table):
    found = pd.read_parquet(reproduction / f"results/{table}.parquet")
    assert set(INTERFACE["ids"][table].split()) <= set(found.id)


def test_every_level_of_the_reproduction_is_unchanged_within_its_error(reproduction):
    for study, old in pd.read_parquet(RELEASE / "levels.parquet").groupby("study"):
        new = pd.read_parquet(reproduction / "results/studies" / study / "levels.parquet")
        assert new[["case", "n"]].equals(old[["case", "n"]].reset_index(drop=True)), study
        for column in ("energy", "cone_energy"):
            assert (abs(new[column].array - old[column]) <= new.error.array + old.error).all()


def test_a_folder_of_the_release_runs_again_in_place(tmp_path):
    shutil.copytree(RELEASE / "results", tmp_path / "results")
    path = tmp_path / "results/studies/kept/levels.parquet"
    old = pd.read_parquet(path)
    assert main(["run", str(RELEASE / "study.yaml"), "--directory", str(tmp_path)]) == 0
    new = pd.read_parquet(path)
    assert list(new)[: len(old.columns)] == list(old)
    assert ((new.energy - old.energy).abs() <= new.error + old.error).all()
