"""What each release promised. It wrote its own folder in tests/data: never regenerate that."""

import json
import re
import runpy
import shutil

import pandas as pd
import pytest
from helpers import DATA, ROOT, snakemake
from pyarrow.parquet import read_schema

import vortex_spectra as vs
from vortex_spectra.backgrounds.kinds import restore
from vortex_spectra.cli import main
from vortex_spectra.io.parquet import read_parquet

LATEST = DATA / "release_3a0d096"
#: The studies that have gained cases since, and the parameters by which their old ones are found.
GROWN = {"flux_tube": ["charge"], "thin_limit": ["beta", "omega", "charge"], "momentum": ["kz"]}
GROWN |= dict.fromkeys(("ladder_1", "ladder_2"), ("epsilon", "yukawa", "j"))
#: The release whose cross-sections lacked the factor 1/b.
WITHOUT_FACTOR_B = "release_430e7b0"
#: E, the mean radius, and U, V and the density at r = 1, of level 1 on the reference vortex.
STATE = [1.7302937255, 2.1320663473, 0.3572767826, -0.2519528245, 0.1903125578]


#: The names that a metric's parameter had in a release's files, and that are now reserved.
RESERVED = {
    "release_c614c1e": {"program.py": "xi", "program.json": "xi", "study.yaml": "xi"},
    "release_83a01bf": dict.fromkeys(("program.py", "program.json"), "dislocation")
    | {"study.yaml": "rotation"},
}


def upgraded(path, folder):
    """Copy a release's file into a folder, with the changelog's step for a reserved name."""
    text, name = path.read_text(), RESERVED.get(path.parent.name, {}).get(path.name)
    (folder / path.name).write_text(re.sub(rf"\b{name}\b", "healing", text) if name else text)
    return folder / path.name


@pytest.fixture(params=sorted(DATA.glob("release_*")), ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture
def interface():
    """The files and the ids of the latest release's reproduction."""
    return json.loads((LATEST / "interface.json").read_text())


def test_this_version_is_that_of_the_citation_and_of_no_release(release):
    assert f"\nversion: {vs.__version__}\n" in (ROOT / "CITATION.cff").read_text()
    stored = next(release.glob("results/studies/*/*.parquet"))
    about = json.loads(read_schema(stored).metadata[b"vortex_spectra"])
    assert about["package_version"] != vs.__version__


def test_a_string_and_a_state_keep_their_documented_attributes():
    string = vs.vortex(1, 0.3)
    for name in (*"abcNLXP", "beta", "epsilon", "winding", "r_half", "tension", "error"):
        assert hasattr(string, name)
    assert string.constraint_residual < 1e-10
    state = vs.wavefunction(string, omega=0.5, n=1)
    found = [state.energy, state.mean_radius, state.U(1), state.V(1), state.density(1)]
    assert found == pytest.approx(STATE, abs=1e-8)


@pytest.mark.parametrize(
    "folder", [x.parent for x in sorted(DATA.glob("*/program.py"))], ids=lambda x: x.name
)
def test_a_program_of_the_release_prints_the_same(capsys, tmp_path, folder):
    runpy.run_path(str(upgraded(folder / "program.py", tmp_path)))
    printed = json.loads(capsys.readouterr().out)
    for name, old in json.loads(upgraded(folder / "program.json", tmp_path).read_text()).items():
        old, new = pd.DataFrame(old), pd.DataFrame(printed[name])
        if name == "cross_section" and folder.name == WITHOUT_FACTOR_B:
            old[["cross_section", "cone_cross_section"]] /= 0.8
        if name in ("own_metric", "own_xi"):
            # These metrics have c = 0.2 and 0.4, of which the releases gave seven digits.
            old["c"] = old["c"].round(6)
        values = [column for column in old if "error" not in column]
        pd.testing.assert_frame_equal(new[values], old[values], rtol=1e-8, atol=1e-9, obj=name)


def test_every_target_is_still_there(reproduction):
    targets = ("all", "main_text", "supplement", "beyond", "smoke", "studies")
    assert "Nothing to be done" in snakemake(reproduction, *targets, "--dry-run")


def test_every_file_is_still_written(reproduction, interface):
    missing = [x for x in interface["files"] if not (reproduction / "results" / x).is_file()]
    assert not missing


@pytest.mark.parametrize("table", ["claims", "findings"])
def test_every_claim_and_finding_keeps_its_id(reproduction, interface, table):
    found = pd.read_parquet(reproduction / f"results/{table}.parquet")
    assert set(interface["ids"][table].split()) <= set(found.id)


def test_every_level_of_the_reproduction_is_unchanged_within_its_error(reproduction, release):
    for study, old in pd.read_parquet(release / "levels.parquet").groupby("study"):
        new = pd.read_parquet(reproduction / "results/studies" / study / "levels.parquet")
        old = old.dropna(axis=1, how="all").drop(columns="study")
        keys = [*GROWN.get(study, ["case"]), "n"]
        both = old.merge(new, on=keys, suffixes=("_old", ""))
        assert len(both) == len(old), study
        for column in {"energy", "cone_energy"} & set(old):
            assert both[column].isna().equals(both[f"{column}_old"].isna()), study
            moved = (both[column] - both[f"{column}_old"]).abs()
            assert not (moved > both.error + both.error_old).any(), study


def test_every_stored_file_opens_whole(release):
    for path in release.glob("results/**/*.parquet"):
        stored = pd.read_parquet(path)
        pd.testing.assert_frame_equal(read_parquet(path)[list(stored)], stored, obj=path.name)
    for path in release.glob("results/studies/*/background/0.parquet"):
        row = read_parquet(path).iloc[0]
        assert restore(row).b == pytest.approx(row["b"], abs=1e-12)


@pytest.mark.workflow
def test_a_folder_of_the_release_runs_again_in_place(tmp_path, release):
    shutil.copytree(release, tmp_path, dirs_exist_ok=True)
    stored = {path: read_parquet(path) for path in tmp_path.glob("results/studies/**/*.parquet")}
    edited = min(tmp_path.glob("results/studies/*/levels.csv"))
    edited.write_text("my own notes")
    study = upgraded(release / "study.yaml", tmp_path)
    assert main(["run", str(study), "--directory", str(tmp_path)]) == 0
    # Only the latest folder has the receipts that tell an edit from a result.
    if release == LATEST:
        assert [path.read_text() for path in tmp_path.rglob("*.edited.*")] == ["my own notes"]
    else:
        assert (tmp_path / "replaced" / edited.relative_to(tmp_path)).read_text() == "my own notes"
    for path, old in stored.items():
        new = pd.read_parquet(path)
        if path.stem == "levels":
            assert ((new.energy - old.energy).abs() <= new.error + old.error).all()
        elif path.stem == "phases":
            assert ((new.phase_shift - old.phase_shift).abs() <= new.error + old.error).all()
        elif path.stem == "cross_section":
            factor = old.b if release.name == WITHOUT_FACTOR_B else 1
            assert list(new.cross_section) == pytest.approx(list(old.cross_section / factor))
