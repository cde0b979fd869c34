"""What each release promised. It wrote its own folder in tests/data: never regenerate that."""

import inspect
import json
import runpy
import shutil

import numpy as np
import pandas as pd
import pytest
from helpers import DATA, ROOT, snakemake
from pyarrow.parquet import read_schema

import vortex_spectra as vs
from vortex_spectra.backgrounds.kinds import restore
from vortex_spectra.cli import main
from vortex_spectra.io.parquet import read_parquet

#: The studies that have gained cases since, and the parameters by which their old ones are found.
GROWN = {"flux_tube": ["charge"], "thin_limit": ["beta", "omega", "charge"], "momentum": ["kz"]}
GROWN |= dict.fromkeys(("ladder_1", "ladder_2"), ("epsilon", "yukawa", "j"))
#: The release whose cross-sections lacked the factor 1/b.
WITHOUT_FACTOR_B = "release_430e7b0"
#: E, the mean radius, and U, V and the density at r = 1, of level 1 on the reference vortex.
STATE = [1.7302937255, 2.1320663473, 0.3572767826, -0.2519528245, 0.1903125578]


@pytest.fixture(params=sorted(DATA.glob("release_*")), ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture
def interface(release):
    return json.loads((release / "interface.json").read_text())


def test_this_version_is_that_of_the_citation_and_of_no_release(release):
    assert f"\nversion: {vs.__version__}\n" in (ROOT / "CITATION.cff").read_text()
    stored = next(release.glob("results/studies/*/*.parquet"))
    about = json.loads(read_schema(stored).metadata[b"vortex_spectra"])
    assert about["package_version"] != vs.__version__


def test_every_name_is_still_there(interface):
    assert all(hasattr(vs, name) for name in interface["names"].split())
    string = vs.vortex(1, 0.3)
    for name in (*"abcNLXP", "beta", "epsilon", "winding", "r_half", "tension", "error"):
        assert hasattr(string, name)
    assert string.constraint_residual < 1e-10
    state = vs.wavefunction(string, omega=0.5, n=1)
    found = [state.energy, state.mean_radius, state.U(1), state.V(1), state.density(1)]
    assert found == pytest.approx(STATE, abs=1e-8)


def as_released(parameter):
    """Write an argument with the value of its default, whatever words `help` shows for that."""
    default = parameter.default
    if isinstance(default, int | float):
        default += 0
    plain = parameter.replace(annotation=parameter.empty, default=default)
    return str(plain) + " *" * (parameter.kind == parameter.KEYWORD_ONLY)


def test_a_call_keeps_its_arguments_and_new_ones_are_optional(interface):
    for name, arguments in interface["calls"].items():
        parameters = inspect.signature(getattr(vs, name)).parameters.values()
        now = {as_released(p): p for p in parameters}
        released = [text for text in arguments.split(", ") if text]
        positional = [text for text in released if not text.endswith("*") and text[0] != "*"]
        assert list(now)[: len(positional)] == positional, name
        assert set(released) <= set(now), name
        assert all(p.default is not p.empty for text, p in now.items() if text not in released)


@pytest.mark.parametrize(
    "folder", [x.parent for x in sorted(DATA.glob("*/program.py"))], ids=lambda x: x.name
)
def test_a_program_of_the_release_prints_the_same(capsys, folder):
    runpy.run_path(str(folder / "program.py"))
    printed = json.loads(capsys.readouterr().out)
    for name, old in json.loads((folder / "program.json").read_text()).items():
        old, new = pd.DataFrame(old), pd.DataFrame(printed[name])
        assert list(new)[: len(old.columns)] == list(old), name
        if name == "cross_section" and folder.name == WITHOUT_FACTOR_B:
            old[["cross_section", "cone_cross_section"]] /= 0.8
        if name in ("own_metric", "own_xi"):
            # These metrics have c = 0.2 and 0.4, of which the releases gave seven digits.
            old["c"] = old["c"].round(6)
        values = [column for column in old if "error" not in column]
        pd.testing.assert_frame_equal(new[values], old[values], rtol=1e-8, atol=1e-9, obj=name)


def test_a_background_that_was_written_as_a_releases_manual_says_still_works():
    class Rounded(vs.Background):
        a, b, c, core_radius, exact = 1.0, 0.8, 0.2, 1.0, True

        def metric(self, r):
            return np.ones_like(r), 0.8 * r + 0.2 * np.tanh(r)

        def metric_slopes(self, r):
            return np.zeros_like(r), 1 - 0.2 * np.tanh(r) ** 2

    formula = vs.from_functions("1", "0.8*r + 0.2*tanh(r)")
    for case in ({"s": -1, "method": "second_order"}, {"particle": "boson", "xi": 0.5}):
        own, fitted = (vs.spectrum(x, omega=0.5, **case).energy for x in (Rounded(), formula))
        assert list(own) == pytest.approx(list(fitted), rel=2e-10)


def test_a_command_keeps_its_flags(interface, capsys):
    for command, flags in interface["flags"].items():
        with pytest.raises(SystemExit):
            main([command, "--help"])
        assert set(flags.split()) <= set(capsys.readouterr().out.replace(",", " ").split())


def test_every_target_is_still_there(reproduction):
    targets = ("all", "main_text", "supplement", "beyond", "smoke", "studies")
    assert "Nothing to be done" in snakemake(reproduction, *targets, "--dry-run")


def test_every_file_is_still_written_with_its_columns_first(reproduction, interface):
    for name, columns in interface["files"].items():
        path = reproduction / "results" / name
        assert path.is_file(), name
        # The columns of a stage's batches were never documented.
        if columns and not path.stem.isdecimal():
            found, released = list(pd.read_parquet(path)), columns.split()
            assert found[: len(released)] == released, name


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


@pytest.mark.workflow
def test_a_folder_of_the_release_runs_again_in_place(tmp_path, release):
    shutil.copytree(release / "results", tmp_path / "results")
    stored = {path: read_parquet(path) for path in tmp_path.glob("results/studies/**/*.parquet")}
    for path in tmp_path.glob("results/studies/*/background/0.parquet"):
        row = stored[path].iloc[0]
        assert restore(row).b == pytest.approx(row["b"], abs=1e-12)
    assert main(["run", str(release / "study.yaml"), "--directory", str(tmp_path)]) == 0
    for path, old in stored.items():
        new = pd.read_parquet(path)
        assert path.stem.isdecimal() or list(new)[: len(old.columns)] == list(old), path
        if path.stem == "levels":
            assert ((new.energy - old.energy).abs() <= new.error + old.error).all()
        elif path.stem == "phases":
            assert ((new.phase_shift - old.phase_shift).abs() <= new.error + old.error).all()
        elif path.stem == "cross_section":
            factor = old.b if release.name == WITHOUT_FACTOR_B else 1
            assert list(new.cross_section) == pytest.approx(list(old.cross_section / factor))
