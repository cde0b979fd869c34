"""The study of a typed equation: its configuration, its stages, and the commands that run it."""

import json

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT

import vortex_spectra as vs
from vortex_spectra.cli import main
from vortex_spectra.studies.config.load import load_settings
from vortex_spectra.studies.notices import UNBOUND, summarise
from vortex_spectra.studies.stages import equation

DEFAULTS = ROOT / "config/config.yaml"
OSCILLATOR = {
    "text": "R'' + R'/r + (E^2 - M^2 - z^2/r^2 - w^2*r^2)*R = 0",
    "parameters": {"M": "1", "w": "1/2", "l": ["0", "1"], "alpha": "0.8", "z": "l/alpha"},
}
#: Pöschl and Teller's well has the levels -(g - n)² for n < g, and a barrier has none.
WELL = {
    "text": "u'' + (W + g*(g + 1)/cosh(x)^2)*u = 0",
    "parameters": {"g": [-0.5, 1.5, 3.5]},
    "variable": "x",
    "eigenvalue": "W",
    "interval": ["-inf", "inf"],
}


def load(section, *overlays, **keys):
    layer = {"paper": "false", "studies": {"mine": {"equation": section} | keys}}
    return load_settings(DEFAULTS, layer, *overlays)


def answers(study, count):
    return {x: equation.solve(study, range(count), x) for x in ("pruefer", "elements")}


def test_the_table_has_the_closed_form_and_the_ends_their_exponents():
    study = load(OSCILLATOR)["studies"]["mine"]
    (levels, unsolved, warnings), refusals, ends = equation.compute(study, **answers(study, 2))
    columns = "case M w l alpha n E error solvers E_pruefer E_elements"
    assert list(levels) == columns.split()
    exact = np.sqrt(2 + 2 * levels.n + levels.l / 0.8)
    assert len(levels) == 6 and ((levels.E - exact).abs() <= levels.error + 1e-15).all()
    assert set(levels.solvers) == {2} and unsolved.empty and warnings.empty and refusals.empty
    assert list(ends[ends.side == "left"].larger_exponent) == pytest.approx([0, 1.25])


def test_missing_levels_and_an_empty_case_are_reported():
    study = load(WELL)["studies"]["mine"]
    levels, unsolved, warnings = equation.compute(study, **answers(study, 3)).tables
    assert list(levels.W) == pytest.approx([-2.25, -0.25, -12.25, -6.25, -2.25], rel=1e-10)
    assert (list(unsolved.g), list(unsolved.reason)) == ([-0.5], [UNBOUND])
    assert list(warnings.message[warnings.case == 1]) == ["Only 2 of the 3 levels exist."]
    headings = [
        x.message.partition(" cases")[0] for x in summarise(levels.query("g < 2"), warnings)
    ]
    assert headings == ["1 of 2", "In 1 of 1"]


@pytest.mark.parametrize("fault", ["wrong", "lost"])
def test_methods_that_disagree_fail_the_study(fault):
    study = load(OSCILLATOR)["studies"]["mine"]
    tables = answers(study, 2)
    if fault == "wrong":
        tables["elements"].loc[4, "energy"] *= 1 + 1e-9
    else:
        tables["elements"] = tables["elements"].drop(5)
    with pytest.raises(vs.ConvergenceError, match=r"disagree on 1 case.*\n.*case 1 .*l = 1"):
        equation.compute(study, **tables)


def test_a_refused_case_costs_no_other_and_all_refused_is_an_error():
    fall = {"text": "R'' + (E + g/r^2 - r^2)*R = 0", "parameters": {"g": [1, 0]}}
    study = load(fall)["studies"]["mine"]
    levels, unsolved, _ = equation.compute(study, **answers(study, 2)).tables
    assert list(levels.E) == pytest.approx([3, 7, 11])
    assert "centre" in unsolved.reason[0]
    with pytest.raises(vs.InputError, match=r"No case of the study.*centre"):
        equation.compute(study, **answers(study, 1))


def test_a_method_that_refuses_is_counted_out_with_a_warning():
    study = load(OSCILLATOR)["studies"]["mine"]
    tables = answers(study, 2)
    too_many = equation.solve(study | {"levels": 501}, [1], "elements")
    tables["elements"] = pd.concat([tables["elements"].query("case == 0"), too_many])
    levels, _, warnings = equation.compute(study, **tables).tables
    assert list(levels.solvers) == [2, 2, 2, 1, 1, 1]
    assert (list(warnings.case), list(warnings.topic)) == ([1], ["missing_solver"])


def test_the_configuration_survives_a_second_validation_and_takes_overlays():
    settings = load(WELL | {"between": ["-g^2", "0"]})
    assert load_settings(DEFAULTS, json.loads(json.dumps(settings))) == settings
    study = load(OSCILLATOR, "studies.mine.equation.parameters.w=[1, 2]")["studies"]["mine"]
    assert study["equation"]["parameters"]["w"] == [1, 2]
    replaced = load_settings(DEFAULTS, {"studies": {"flat": {"equation": WELL}}})["studies"]["flat"]
    assert not {"background", "oscillator"} & set(replaced)


@pytest.mark.parametrize(
    ("section", "keys", "message"),
    [
        (WELL | {"intervall": [0, 1]}, {}, "equation: .*Did you mean 'interval'"),
        (WELL | {"levels": 2}, {}, "levels is a key of the study"),
        (WELL | {"parameters": {}}, {}, "equation: .*unknown symbol 'g'"),
        (WELL["text"], {}, "this needs the keys text"),
        (WELL, {"background": {"kind": "minkowski"}}, "background does not apply"),
        (WELL, {"oscillator": {"omega": 1}}, "exactly one of the keys"),
        (WELL, {"observables": "entropy"}, "observables does not apply"),
        (WELL, {"levels": "all"}, "needs a number of levels"),
        (WELL, {"plot": {"y": "energy"}}, "plot.y names an unknown column"),
        ({"text": "u'' + (E - case*r^2)*u = 0", "parameters": {"case": 1}}, {}, "own column case"),
    ],
)
def test_a_fault_is_refused_with_its_place(section, keys, message):
    with pytest.raises(vs.InputError, match=message):
        load(section, **keys)


@pytest.mark.workflow
def test_run_makes_parquet_files_a_figure_and_a_table_and_judge_the_same_verdicts(tmp_path, capsys):
    claims = [{"source": "Eq. (12)", "formula": "sqrt(M^2 + 2*w*(2*n + abs(z) + 1))"}]
    study = {"equation": OSCILLATOR, "claims": claims}
    (tmp_path / "s.yaml").write_text(json.dumps({"studies": {"cone": study}}))
    for command in ("run", "judge"):
        assert (
            main([command, str(tmp_path / "s.yaml"), "--directory", str(tmp_path / command)]) == 0
        )
        assert "6 match, 0 fail" in capsys.readouterr().out
    ran, judged = (tmp_path / command / "results" for command in ("run", "judge"))
    for name in ("report.html", "studies/cone/levels.csv", "studies/cone/claims.csv"):
        assert (ran / name).read_text() == (judged / name).read_text(), name
    for name in ("pruefer/0.parquet", "elements/0.parquet", "figure.png", "levels.tex"):
        assert (ran / "studies/cone" / name).is_file(), name


def test_a_symbol_that_only_a_claim_uses_is_allowed_and_judged(tmp_path):
    extra = {"N": "abs(z) + one", "one": "1"}
    section = OSCILLATOR | {"parameters": OSCILLATOR["parameters"] | extra}
    with pytest.raises(vs.InputError, match="does not use the parameter N"):
        load(section)
    study = {"equation": section, "claims": [{"formula": "sqrt(M^2 + 2*w*(2*n + N))"}]}
    path = tmp_path / "paper.yaml"
    path.write_text(json.dumps({"paper": False, "studies": {"mine": study}}))
    main(["judge", str(path), "--directory", str(tmp_path)])
    claims = pd.read_csv(tmp_path / "results/studies/mine/claims.csv")
    assert set(claims["verdict"]) == {"match"}
