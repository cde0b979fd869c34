import io
import json
import os
import re
import sys

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, reference_cases, run, vortex

import vortex_spectra as vs
from vortex_spectra.cli import main

STRING = "--beta 1 --epsilon 0.3"


@pytest.fixture
def call(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def call(line, *more, status=0):
        try:
            code = main([*line.split(), *map(str, more)])
        except SystemExit as stop:
            code = stop.code
        said = capsys.readouterr()
        assert code == status, said.err
        return said

    return call


@pytest.mark.parametrize(("form", "read"), [("csv", pd.read_csv), ("json", pd.read_json)])
def test_scripts_get_every_digit(call, form, read):
    out = call(f"levels {STRING} --omega 0.5 --j -3/2 --s -1 --levels 2 --format {form}").out
    expected = vs.spectrum(vortex(1, 0.3), omega=0.5, j=1.5, levels=2)
    np.testing.assert_allclose(read(io.StringIO(out)).energy, expected.energy, rtol=1e-15)


def test_the_table_is_readable_and_the_plot_is_drawn(call, tmp_path):
    assert "1.0051479495" in call(f"levels {STRING} --omega 1/2 --plot levels.png").out
    assert (tmp_path / "levels.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("name", ["string.csv", "string.parquet"])
def test_saved_profiles_serve_as_a_metric(call, tmp_path, name):
    constants = json.loads(call(f"vortex {STRING} --save {name} --plot v.pdf --format json").out)
    assert constants["b"] == pytest.approx(0.74210987056, abs=1e-10)
    assert (tmp_path / "v.pdf").read_bytes().startswith(b"%PDF")
    said = call(f"levels --metric {name} --omega 0.5")
    assert "1.0051479495" in said.out
    assert said.err == ""


def test_a_rough_metric_warns_in_one_line(call):
    said = call("levels --omega 0.5 --metric", ROOT / "config/examples/smooth_cone.txt")
    assert said.err.startswith("vortex-spectra: warning: The metric data limits")
    assert said.err.count("\n") == 1


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("levels --omega 1", "--metric FILE"),
        (f"levels {STRING} --omega x", "not a number"),
        (f"levels {STRING} --omega 1 --j 1", "half an odd integer"),
        (f"levels {STRING} --omega 1 --metric m.csv", "unknown key 'beta'"),
        (f"levels {STRING} --omega 1 --flx 1", "Did you mean '--flux'"),
        (f"levels {STRING} --omega 1 --plot a.doc", "must end in .png"),
        (f"vortex {STRING} --save no/a.csv", "no folder"),
        ("levels --beta 1 --epsilon 2 --omega 1", "No conical string"),
        ("levels --metric absent.csv --omega 1", "absent.csv"),
        (f"levels {STRING} --omega 1 --kz 1 --s 1", "s cannot be given with kz"),
        (f"levels {STRING} --omega 0 --vector-coulomb -0.6", "falls to the centre"),
        (f"chiral {STRING} --yukawa 2 --j 1/2", "does not fit the winding"),
        (f"levels --metric {'m' * 300} --omega 1", "name too long"),
        ("run absent.yaml", "Cannot read absent.yaml"),
        ("reproduce --cores 0", "--cores"),
        ("reproduce --config batchsize=3", "Did you mean 'batch_size'"),
    ],
)
def test_bad_input_gives_its_cause_and_status_2(call, line, message):
    said = call(line, status=2)
    assert message in said.err
    assert said.out == ""


def test_a_missed_tolerance_gives_status_1(call):
    assert "missed tol" in call(f"levels {STRING} --omega 1 --tol 1e-16", status=1).err


@pytest.mark.workflow
@pytest.mark.parametrize(
    "example", sorted(ROOT.glob("config/examples/*.yaml")), ids=lambda p: p.stem
)
def test_each_example_runs_into_a_folder_with_a_space(call, tmp_path, example):
    said = call("run", example, "--directory", "my results", "--cores", 2)
    results = tmp_path / "my results" / "results"
    assert sorted(path.name for path in results.glob("[!.]*")) == ["report.html", "studies"]
    folder = results / "studies" / example.stem
    table = pd.read_csv(folder / ("phases.csv" if example.stem == "scattering" else "levels.csv"))
    np.testing.assert_allclose(*table.filter(regex="_pruefer|_second_order").T.to_numpy(), 1e-7)
    assert (folder / "figure.png").stat().st_size > 10_000
    assert "steps (100%) done" in said.err
    assert len(said.err.splitlines()) < 15
    assert said.out.endswith("Open my results/results/report.html.\n")
    assert ("have no solution" in said.err) == (example.stem == "coupling_map")


def test_bad_options_are_refused_before_the_vortex_is_solved(call):
    # No string exists with so much gravity, which only solving for it reveals.
    line = "levels --beta 4 --epsilon 0.95 --omega 1"
    assert "No conical" in call(line, status=2).err
    for option in ("levels 5001", "tol 2", "j 1", "branch up"):
        said = call(f"{line} --{option}", status=2).err
        assert option.split()[0] in said and "No conical" not in said


@pytest.mark.parametrize(
    ("line", "name", "index"),
    [
        ("levels --omega 0.5 --vector-coulomb -0.3", "couplings", 13),
        ("levels --omega 0 --mass 0 --yukawa 4 --levels all", "couplings", 15),
        (
            "levels --omega 0.5 --kz -1.2 --j -1/2 --charge 0.5 --yukawa 0.5 --field 0.3 "
            "--levels 4",
            "kz",
            5,
        ),
        ("chiral --yukawa 4", "chiral", 3),
    ],
)
def test_the_couplings_reach_the_solver(call, line, name, index):
    rows = json.loads(call(f"{line} {STRING} --format json").out, parse_constant=pytest.fail)
    assert [row["energy"] for row in rows] == pytest.approx(
        reference_cases(name)[index]["energies"], abs=1e-10
    )


def test_states_are_saved_and_drawn(call, tmp_path):
    call(
        f"chiral {STRING} --yukawa 2 --wavefunctions modes.csv --densities modes.svg --plot mu.pdf"
    )
    states = pd.read_csv(tmp_path / "modes.csv")
    assert list(states) == ["n", "r", "U_right", "U_left", "V_right", "V_left", "density"]
    norms = [np.trapezoid(state.density, state.r) for _, state in states.groupby("n")]
    assert norms == pytest.approx([1] * 3, abs=1e-3)
    assert (tmp_path / "modes.svg").stat().st_size > 10_000


def test_a_shift_below_its_error_is_printed_as_a_bound(call):
    out = call("levels --beta 1 --epsilon 1e-14 --omega 0.5").out
    assert out.count("< ") == 4
    assert "e-16" not in out


def test_the_backend_that_a_notebook_exports_does_no_harm(tmp_path):
    environment = os.environ | {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}
    line = f"-m vortex_spectra levels {STRING} --omega 1 --plot a.png"
    run([sys.executable, *line.split()], cwd=tmp_path, env=environment)
    assert (tmp_path / "a.png").exists()


def test_a_full_disk_is_named_and_gives_status_1(call, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    said = call(f"vortex {STRING} --save string.csv", status=1)
    assert "error: string.csv: No space left on device." in said.err


def test_a_read_only_folder_gives_status_1_and_a_wrong_path_2(call, monkeypatch, tmp_path):
    example = ROOT / "config/examples/core_size.yaml"
    (tmp_path / "file").touch()
    assert "Not a directory" in call("run --directory file", example, status=2).err

    def forbidden(path, *_, **__):
        raise PermissionError(13, "Permission denied", str(path))

    monkeypatch.setattr(type(tmp_path), "mkdir", forbidden)
    assert "Permission denied" in call("run --directory out", example, status=1).err


def test_the_help_imports_neither_pandas_nor_scipy():
    imports = run([sys.executable, "-X", "importtime", "-m", "vortex_spectra", "--help"])
    assert "numpy" in imports and "usage: vortex-spectra" in imports
    assert not re.search(r"\| +(pandas|scipy|pydantic|matplotlib)$", imports, re.MULTILINE)


def test_a_fault_names_its_flag_and_no_level_is_an_answer(call):
    said = call("levels --kind cone --omega -1 --tol 2", status=2).err
    assert re.search(r"(?s)--omega: omega must be zero or positive.*--b: .*required.*--tol: ", said)
    assert call("levels --kind minkowski --omega 0").out.endswith("No level is bound.\n")


def test_the_states_of_a_scan_are_saved_with_what_varies(call, tmp_path):
    call("levels --kind minkowski --levels 1 --wavefunctions u.csv --omega", "[0.5, 2]")
    peaks = pd.read_csv(tmp_path / "u.csv").groupby("omega").density.max()
    assert peaks[2] / peaks[0.5] == pytest.approx(2, rel=1e-3)


def test_a_lack_of_memory_is_one_line(monkeypatch, capsys):
    def exhausted(*_, **__):
        raise MemoryError

    monkeypatch.setattr("vortex_spectra.levels.solve.run_solver", exhausted)
    assert main(["levels", "--beta", "1", "--epsilon", "0.3", "--omega", "1"]) == 1
    assert "The memory has run out" in capsys.readouterr().err


@pytest.mark.parametrize("twice", ["--vector=-0.2/r --vector=0.1", "--omega 2", "--b 0.5"])
def test_a_flag_that_is_given_twice_is_refused(call, twice):
    assert "twice" in call(f"levels --kind cone --b 0.8 --omega 1 {twice}", status=2).err


def test_a_list_that_is_given_twice_is_joined(call):
    line = f"levels {STRING} --omega 1 --observables entropy --observables rms_radius --method all"
    assert {"entropy", "rms_radius"} <= set(json.loads(call(f"{line} --format json").out)[0])
