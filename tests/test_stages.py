"""The stages of a study, called as their jobs call them."""

import numpy as np
import pandas as pd
import pytest
from helpers import METHODS, ROOT, vortex

import vortex_spectra as vs
from vortex_spectra.analysis.leakage import filter_leakage
from vortex_spectra.studies import cases
from vortex_spectra.studies.config import load_settings
from vortex_spectra.studies.files import read_parquet, write_parquet
from vortex_spectra.studies.stages import (
    background,
    cross_validation,
    galerkin,
    pruefer,
    second_order,
)
from vortex_spectra.studies.stored import restore

CONFIG = ROOT / "config"


def solve(name, **changes):
    study = load_settings(CONFIG / "config.yaml", {"studies": {name: changes}})["studies"][name]
    backgrounds = background.compute(study["background"], [0, cases.size(study["background"])])
    found = {
        method: stage.compute(backgrounds, study, [0, cases.case_count(study)])
        for method, stage in zip(METHODS, (galerkin, pruefer, second_order), strict=True)
    }
    found["galerkin"] = filter_leakage(found["galerkin"], 1e-3)
    return found | {"backgrounds": backgrounds, "study": study}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("factor", [1 + 1e-9, np.nan], ids=["slightly wrong", "lost"])
def test_a_wrong_solver_result_fails_cross_validation_and_names_the_case(method, factor):
    inputs = solve("fixed_cone")
    assert len(cross_validation.compute(**inputs).levels) == 12
    inputs[method].loc[4, "energy"] *= factor
    with pytest.raises(vs.ConvergenceError, match=r"1 level.*\n.*case 1 .*beta = 1.0.*n = 1"):
        cross_validation.compute(**inputs)


def test_the_filter_rejects_the_pseudo_state_and_keeps_the_reason():
    states = solve("paper_basis")["galerkin"]
    (pseudo,) = states[~states.kept].itertuples()
    assert pseudo.energy == pytest.approx(-0.943904, abs=1e-6)
    assert "tail probability 0.318" in pseudo.rejection
    assert "boundary ratio 0.8 " in pseudo.rejection
    assert list(states[states.kept & (states.energy < 0)].n) == [0, 1, 2, 3]


def test_cross_validation_catches_the_pseudo_state_that_the_filter_cannot_see():
    inputs = solve("paper_basis", galerkin={"size": 16, "r_max": 20})
    assert inputs["galerkin"].kept.all()
    with pytest.raises(vs.ConvergenceError, match="branch = negative"):
        cross_validation.compute(**inputs)


def test_a_balanced_basis_has_no_pseudo_state():
    inputs = solve("paper_basis", galerkin={"size": 16, "r_max": 20, "balanced": True})
    assert cross_validation.compute(**inputs).comparison.agree.all()


def test_a_case_without_a_solution_does_not_cost_the_others():
    result = cross_validation.compute(**solve("deficit", background={"epsilon": [1.5, 0.3]}))
    assert list(result.levels.epsilon) == [0.3] * 3
    assert list(result.unsolved.epsilon) == [1.5]
    assert "No conical string" in result.unsolved.reason[0]


@pytest.mark.parametrize(
    "changes", [{"background": {"epsilon": 1.5}}, {"tol": 1e-15}], ids=["no string", "no solve"]
)
def test_a_study_without_any_solution_is_an_error(changes):
    with pytest.raises(vs.InputError, match="No case of the study has a solution"):
        cross_validation.compute(**solve("channels", **changes))


TABLE = CONFIG / "examples" / "smooth_cone.txt"


@pytest.mark.parametrize(
    ("section", "make"),
    [
        (
            {"kind": "vortex", "beta": 1, "epsilon": 0.3, "winding": 1, "resolve": "both"},
            lambda: vortex(1, 0.3),
        ),
        ({"kind": "table", "path": str(TABLE)}, lambda: vs.read_metric(TABLE)),
    ],
    ids=["vortex", "table"],
)
def test_a_stored_background_reloads_to_the_last_bit(tmp_path, section, make):
    write_parquet(tmp_path / "b.parquet", background.compute(section, [0, 1]), {})
    restored, original = restore(read_parquet(tmp_path / "b.parquet").iloc[0]), make()
    frames = (vs.spectrum(string, omega=0.5, tol=1e-6) for string in (restored, original))
    pd.testing.assert_frame_equal(*frames, check_exact=True)
