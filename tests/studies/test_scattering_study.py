"""The tables and the figures that a scattering study and the command `phases` give."""

import json

import numpy as np
import pandas as pd
import pytest
import yaml
from helpers import vortex

import vortex_spectra as vs
from vortex_spectra.cli import main
from vortex_spectra.studies.config.load import validated
from vortex_spectra.studies.config.model import Study
from vortex_spectra.studies.stages import background, scattering, waves

BEAM = {"energy": [0.9, 1.25, 2], "j": [-0.5, 0.5], "flux": 0.3, "angles": [-1, 0, 2]}
STUDY = {"background": {"kind": "minkowski"}, "scattering": BEAM}


def test_a_study_tabulates_the_closed_forms_and_names_what_it_leaves_out(tmp_path, capsys):
    (tmp_path / "s.yaml").write_text(yaml.safe_dump({"studies": {"a+b": STUDY}, "batch_size": 5}))
    assert main(["run", str(tmp_path / "s.yaml"), "--directory", str(tmp_path)]) == 0
    folder, said = tmp_path / "results/studies/a+b", capsys.readouterr().err
    phases = pd.read_csv(folder / "phases.csv")
    assert list(phases.energy) == [1.25, 2, 1.25, 2]
    assert list(phases.phase_shift) == pytest.approx(list(0.3 * np.pi * phases.j), abs=1e-10)
    assert (phases.solvers == 2).all()
    found = pd.read_parquet(folder / "cross_section.parquet").query("energy == 1.25")
    exact = np.sin(0.3 * np.pi) ** 2 / (2 * np.pi * 0.75 * np.sin(found.angle / 2) ** 2)
    assert list(found.cross_section) == pytest.approx(list(exact), abs=1e-8)
    for words in ("2 of 6 cases have no solution", "1 of 3 cases", "not above the continuum"):
        assert words in said
    page = (tmp_path / "results/report.html").read_text()
    assert page.count("<img") == 2
    assert "infinite" in page
    assert "infinite" in (folder / "cross_section.tex").read_text()


def test_solvers_that_disagree_fail_the_study():
    given = STUDY | {"scattering": {"energy": 2, "flux": 0.3}}
    study = validated(Study, given, "").model_dump()
    strings = background.compute(study["background"], [0])
    found = {x: waves.compute(strings, study, [0], x) for x in ("pruefer", "second_order")}
    assert len(scattering.compute(strings, study, **found)[0].results) == 1
    found["pruefer"]["phase_shift"] += 1e-9
    with pytest.raises(vs.ConvergenceError, match=r"disagree .* 1 phase shift"):
        scattering.compute(strings, study, **found)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"scattering": BEAM | {"omega": 0.5}}, "A trap confines"),
        ({"scattering": BEAM | {"j": "all"}}, "Every j scatters"),
        ({"scattering": BEAM | {"angles": [90]}}, "radians"),
        ({"levels": 3}, "levels does not apply"),
        ({"oscillator": {"omega": 1}}, "exactly one of"),
    ],
)
def test_a_study_that_cannot_scatter_is_refused_before_it_runs(change, message):
    with pytest.raises(vs.InputError, match=message):
        validated(Study, STUDY | change, "")


def test_no_line_crosses_a_singular_direction_and_both_are_marked():
    table = vs.cross_section(vs.cone(b=0.8), energy=2, angles=np.linspace(-3, 3, 40))
    (axes,) = vs.plot(table).axes
    marks = [line.get_xdata()[0] for line in axes.lines if line.get_linestyle() == ":"]
    assert marks == pytest.approx([-np.pi / 4, np.pi / 4])
    x = axes.lines[0].get_xdata()
    assert not any(((x[:-1] < mark) & (mark < x[1:])).any() for mark in marks)


def test_the_command_takes_lists_with_negative_numbers(capsys):
    flags = "--beta 1 --epsilon 0.3 --energy 1.5,2 --j -1/2 3/2 --charge -0.5 --format json"
    assert main(["phases", *flags.split()]) == 0
    expected = vs.phase_shifts(vortex(1, 0.3), energy=[1.5, 2], j=[-0.5, 1.5], charge=-0.5)
    pd.testing.assert_frame_equal(pd.DataFrame(json.loads(capsys.readouterr().out)), expected)
