import io
import json

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, vortex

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
        (f"levels {STRING} --omega 1 --metric m.csv", "not both"),
        (f"levels {STRING} --omega 1 --plot a.doc", "must end in .png"),
        (f"vortex {STRING} --save no/a.csv", "no folder"),
        ("levels --beta 1 --epsilon 2 --omega 1", "No conical string"),
        ("levels --metric absent.csv --omega 1", "absent.csv"),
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


@pytest.mark.parametrize(
    "example", sorted(ROOT.glob("config/examples/*.yaml")), ids=lambda p: p.stem
)
def test_each_example_runs_into_a_folder_with_a_space(call, tmp_path, example):
    said = call("run", example, "--directory", "my results", "--cores", 2)
    results = tmp_path / "my results" / "results"
    assert [path.name for path in results.glob("[!.]*")] == ["studies"]
    folder = results / "studies" / example.stem
    levels = pd.read_csv(folder / "levels.csv")
    np.testing.assert_allclose(levels.energy_galerkin, levels.energy_second_order, rtol=1e-7)
    assert (folder / "figure.png").stat().st_size > 10_000
    assert "steps (100%) done" in said.err
    assert ("have no solution" in said.err) == (example.stem == "coupling_map")
