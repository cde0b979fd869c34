"""One scan for phases, for backgrounds with names, and for a field theory of one's own."""

import io
import shlex

import numpy as np
import pandas as pd
import pytest
import yaml
from helpers import vortex

import vortex_spectra as vs
from vortex_spectra.cli import main
from vortex_spectra.studies.config.load import merge

#: At the scale f = β/4 this is the paper's vortex.
HIGGS = {"kind": "field_string", "vacuum": [1], "windings": [1], "charges": [[1]], "epsilon": 0.3}
HIGGS["potential"] = {"formula": "f * (X1^2 - 1)^2", "f": [0.25, 1]}
NAMED = {"ideal": {"kind": "cone", "b": 0.8}, "real": {"kind": "vortex", "beta": [1, 4], "b": 0.8}}


def test_a_scan_of_phases_equals_the_calls():
    strings = {"thin": vortex(4, b=0.8), "ideal": vs.cone(b=0.8)}
    table = vs.scan(strings, energy=[1.2, -2], j=[-0.5, 0.5], flux=[0, 0.2], method="all")
    assert len(table) == 16
    assert (table.solvers == 2).all()
    for (name, flux), rows in table.groupby(["background", "flux"]):
        direct = vs.phase_shifts(strings[name], energy=[1.2, -2], j=[-0.5, 0.5], flux=flux)
        both = rows.merge(direct, on=["energy", "j", "branch"])
        np.testing.assert_allclose(both.core_phase_x, both.core_phase_y, atol=1e-10)
        assert len(both) == 4


def test_a_scan_of_cross_sections_has_aharonov_and_bohms():
    table = vs.scan(
        vs.minkowski(), energy=1.25, angles={"from": 1, "to": "pi", "count": 3}, flux=[0.2, 0.5]
    )
    exact = np.sin(np.pi * table.flux) ** 2 / np.sin(table.angle / 2) ** 2 / (2 * np.pi * 0.75)
    np.testing.assert_allclose(table.cross_section, exact, rtol=1e-9)
    assert len(table) == 6


@pytest.mark.parametrize(
    "potential", [HIGGS["potential"], {"formula": lambda X, f: f * (X**2 - 1) ** 2, "f": [0.25, 1]}]
)
def test_a_field_theory_is_a_kind_with_parameters(potential):
    table = vs.scan(HIGGS | {"potential": potential}, omega=0.5, s=-1, levels=1)
    assert list(table.potential_f) == [0.25, 1]
    exact = [vs.spectrum(vortex(beta, 0.3), omega=0.5, s=-1).energy[0] for beta in (1, 4)]
    np.testing.assert_allclose(table.energy, exact, rtol=2e-10)
    assert vs.plot(table).axes[0].get_xlabel() == "potential f"


def test_a_refused_background_leaves_its_gap_among_named_ones():
    strings = NAMED | {"heavy": {"kind": "vortex", "beta": 1, "epsilon": [0.1, 0.2, 5]}}
    with pytest.warns(UserWarning, match="1 of 6 cases have no solution"):
        table = vs.scan(strings, omega=0.5, levels=1)
    assert list(table.background) == ["ideal", "real", "real", "heavy", "heavy"]
    assert table.gaps.iloc[-1] == '{"epsilon": {"refused": [5.0]}}'


@pytest.mark.parametrize(
    ("background", "parameters", "message"),
    [
        (NAMED | {"real": {"kind": "vortex", "bta": 1}}, {"omega": 1}, "in real, .*'beta'"),
        (NAMED | {"real": 3}, {"omega": 1}, "in real, this needs the key 'kind'"),
        (HIGGS | {"f": 1}, {"omega": 1}, "stands beside its formula"),
        (HIGGS | {"potential": "f * X2"}, {"omega": 1}, "unknown name"),
        (HIGGS | {"charges": [1]}, {"omega": 1}, "a list of rows"),
        (NAMED, {"energy": 2, "angles": 1, "j": 0.5}, "sums over j"),
        (NAMED, {"angles": 1}, "energy: this key is required"),
        (NAMED, {"energy": 2, "omega": 1}, "A trap confines"),
        (NAMED, {"energy": 2, "method": "galerkin"}, "method must be one of"),
    ],
)
def test_a_slip_is_named(background, parameters, message):
    with pytest.raises(vs.InputError, match=message):
        vs.scan(background, **parameters)


def test_an_overlay_merges_by_name_or_replaces_the_other_form():
    cone = NAMED["ideal"]
    assert merge(cone, NAMED) == NAMED
    assert merge(NAMED, cone) == cone
    assert merge(NAMED, {"real": {"epsilon": 0.1}})["real"] == {
        "kind": "vortex",
        "beta": [1, 4],
        "epsilon": 0.1,
    }


def test_a_study_takes_the_same(tmp_path):
    strings = NAMED | {"own": HIGGS}
    study = {"background": strings, "oscillator": {"omega": [0.5, 1], "s": -1}, "levels": 1}
    study |= {
        "wavefunctions": True,
        "table": {"columns": ["background", "energy"], "rows": {"omega": 1}},
    }
    text = yaml.safe_dump({"batch_size": 10, "studies": {"compared": study}}, sort_keys=False)
    (tmp_path / "study.yaml").write_text(text)
    assert (
        main(["run", str(tmp_path / "study.yaml"), "--directory", str(tmp_path), "--cores", "2"])
        == 0
    )
    stored = pd.read_parquet(tmp_path / "results/studies/compared/levels.parquet")
    scanned = vs.scan(strings, **study["oscillator"], levels=1, method="all")
    pd.testing.assert_frame_equal(stored, scanned[stored.columns], check_dtype=False)
    assert (stored.solvers == 3).all()
    assert (tmp_path / "results/studies/compared/levels.tex").read_text().count("own &") == 2


def printed(capsys, line):
    assert main([*shlex.split(line), "--format", "csv"]) == 0
    return pd.read_csv(io.StringIO(capsys.readouterr().out))


def test_the_command_line_takes_ranges_and_pi(capsys):
    flat = "phases --kind minkowski --energy 5/4 --flux 1/2 --angles"
    assert list(printed(capsys, f"{flat} -pi/2 pi").angle) == pytest.approx([-np.pi / 2, np.pi])
    table = printed(capsys, f"{flat} '{{from: pi/3, to: pi, count: 3}}'")
    assert list(table.cross_section * 1.5 * np.pi) == pytest.approx([4, 4 / 3, 1])
    table = printed(
        capsys,
        "levels --kind cone --b '[0.5, 1]' "
        "--omega '{from: 1, to: 4, count: 3, scale: log}' --s -1 --levels 1",
    )
    assert list(table.energy**2) == pytest.approx(1 + 4 * table.omega * (0.5 + 0.5 / table.b))
    assert list(table.omega) == [1, 2, 4] * 2


def test_the_command_line_takes_a_field_theory(capsys):
    theory = "--kind field_string --potential 'f*(X1^2-1)^2' --potential-f 1/2"
    theory += " --vacuum [1] --windings [1] --charges [[1]]"
    # At the Bogomolny point b = 1 - ε.
    assert printed(capsys, f"vortex {theory} --epsilon 0.2").b[0] == pytest.approx(0.8, abs=1e-10)
