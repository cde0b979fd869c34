"""The stages of a study, called as their jobs call them."""

import numpy as np
import pandas as pd
import pytest
from helpers import METHODS, ROOT, vortex

import vortex_spectra as vs
from vortex_spectra.levels.methods import SOLVERS
from vortex_spectra.studies import cases, product
from vortex_spectra.studies.config.load import load_settings
from vortex_spectra.studies.stages import background, cross_validation, galerkin, leakage, shifts
from vortex_spectra.studies.stages.batch import shoot


def solve(name, **changes):
    study = load_settings(ROOT / "config/config.yaml", {"studies": {name: changes}})["studies"][
        name
    ]
    backgrounds = background.compute(study["background"], range(product.size(study["background"])))
    batch = range(cases.case_count(study))
    found = {"galerkin": leakage.compute(galerkin.compute(backgrounds, study, batch), 1e-3)}
    found |= {x: shoot(backgrounds, study, batch, SOLVERS[x]) for x in ("pruefer", "second_order")}
    return found | {"backgrounds": backgrounds, "study": study}


def finish(backgrounds, study, **solvers):
    return shifts.compute(backgrounds, *cross_validation.compute(study, **solvers), study)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("factor", [1 + 1e-9, np.nan], ids=["slightly wrong", "lost"])
def test_a_wrong_solver_result_fails_cross_validation_and_names_the_case(method, factor):
    inputs = solve("fixed_cone")
    assert len(finish(**inputs).results) == 12
    inputs[method].loc[4, "energy"] *= factor
    with pytest.raises(vs.ConvergenceError, match=r"1 level.*\n.*case 1 .*beta = 1.0.*n = 1"):
        finish(**inputs)


def test_the_filter_rejects_the_pseudo_state_and_keeps_the_reason():
    states = pd.DataFrame(solve("paper_basis")["galerkin"])
    (pseudo,) = states[~states.kept].itertuples()
    assert pseudo.energy == pytest.approx(-0.943904, abs=1e-6)
    assert "tail probability 0.318" in pseudo.rejection
    assert "boundary ratio 0.8 " in pseudo.rejection
    assert list(states[states.kept & (states.energy < 0)].n) == [0, 1, 2, 3]


def test_cross_validation_catches_the_pseudo_state_that_the_filter_cannot_see():
    inputs = solve("paper_basis", galerkin={"size": 16, "r_max": 20})
    assert inputs["galerkin"]["kept"].all()
    with pytest.raises(vs.ConvergenceError, match="branch = negative"):
        finish(**inputs)


def test_a_balanced_basis_has_no_pseudo_state():
    inputs = solve("paper_basis", galerkin={"size": 16, "r_max": 20, "balanced": True})
    assert (finish(**inputs).results.solvers == 3).all()


def test_a_case_without_a_solution_does_not_cost_the_others():
    result = finish(**solve("deficit", background={"epsilon": [1.5, 0.3]}))
    assert list(result.results.epsilon) == [0.3] * 3
    assert list(result.unsolved.epsilon) == [1.5]
    assert "No conical string" in result.unsolved.reason[0]


@pytest.mark.parametrize(
    "changes", [{"background": {"epsilon": 1.5}}, {"tol": 1e-15}], ids=["no string", "no solve"]
)
def test_a_study_without_any_solution_is_an_error(changes):
    with pytest.raises(vs.InputError, match="No case of the study has a solution"):
        finish(**solve("channels", **changes))


def test_the_box_states_above_a_continuum_are_no_candidates():
    inputs = solve(
        "channels", oscillator={"mass": 0, "omega": 0, "yukawa": 4, "j": 0.5, "s": 1}, levels=5
    )
    states = pd.DataFrame(inputs["galerkin"])
    assert list(states.kept) == [True] * 3
    assert states.basis_size.dtype == int
    assert (states.tail_probability < 1e-10).all()
    assert list(finish(**inputs).results.solvers) == [3] * 3


def test_a_solver_that_refuses_is_counted_out_and_its_reason_kept():
    inputs = solve(
        "regular_core", oscillator={"scalar": {"coulomb": [0, -0.2]}, "branch": "positive"}
    )
    assert list(finish(**inputs).results.solvers) == [3] * 3 + [2] * 3
    del inputs["backgrounds"]
    (refusal,) = pd.DataFrame(cross_validation.compute(**inputs).refusals).itertuples()
    assert (refusal.case, refusal.solver) == (1, "galerkin")
    assert "changes sign" in refusal.reason


def test_a_level_that_only_one_solver_finds_is_a_disagreement():
    inputs = solve("channels")
    inputs["pruefer"] = pd.concat([inputs["pruefer"], inputs["pruefer"].iloc[[2]].assign(n=3)])
    with pytest.raises(vs.ConvergenceError, match="n = 3: galerkin nan"):
        finish(**inputs)


def test_levels_that_share_a_label_are_compared_in_their_order():
    rows = pd.DataFrame({"case": 0, "n": [1, 0, 0, 1], "energy": [1, 2, 3, 4.0], "error": 0.0})
    rows = rows.assign(n=rows.n.astype("Int64"), failure=None)
    study = solve("flat")["study"]
    filtered = leakage.compute(rows.assign(tail_probability=0.0, boundary_ratio=0.0), 1e-3)
    values = cross_validation.compute(study, pruefer=rows, galerkin=filtered).table
    assert (list(values.n), list(values.energy_galerkin)) == ([1, 0, 0, 1], [1, 2, 3, 4])
    with pytest.raises(vs.ConvergenceError, match="n = 0: pruefer 3, second_order nan"):
        cross_validation.compute(study, pruefer=rows, second_order=rows.drop(2))


def test_every_j_is_a_column_beside_the_case_and_an_unbound_case_keeps_its_edge():
    well = {"formula": "-depth*exp(-r^2/9)", "depth": [-0.5, 0.6, 0.8]}
    oscillator = {"omega": 0, "j": "all", "s": 1, "scalar": well}
    levels, unsolved, warnings = finish(**solve("channels", oscillator=oscillator, levels=None))
    direct = vs.spectrum(
        vortex(1, 0.3), omega=0, j="all", levels=None, scalar=well | {"depth": 0.8}
    )
    deepest = levels[levels.case == 2].reset_index(drop=True)
    pd.testing.assert_frame_equal(deepest[direct.columns], direct, rtol=1e-9, atol=1e-11)
    assert set(levels.case) == {1, 2} and direct.j.nunique() > 2
    assert list(unsolved.case) == [0] and warnings.empty
    assert unsolved.edge[0] == pytest.approx(vortex(1, 0.3).a)


@pytest.mark.parametrize("depths", [[-0.5, 0.8], [0.8, -0.5]])
def test_a_spinning_case_without_a_level_costs_no_other(depths):
    well = {"formula": "-depth*exp(-r^2/9)", "depth": depths}
    case = {"omega": 0, "rotation": "0.05*tanh(r)^2", "levels": 1, "tol": 1e-7}
    with pytest.warns(UserWarning, match="(?s)1 of 2 cases have no solution.*No level is bound"):
        table = vs.scan(vs.minkowski(), **case, scalar=well, method="all")
    assert (list(table.scalar_depth), list(table.solvers)) == ([0.8], [3])


def test_a_study_adds_the_error_that_its_levels_inherit():
    inputs = solve("deficit", background={"epsilon": 0.3})
    levels, string = finish(**inputs).results, vortex(1, 0.3)
    inherited = levels.error - inputs["pruefer"]["error"]
    assert (inherited >= string.metric_error[0] * levels.energy).all()
    assert (levels.shift_error > levels.error / levels.cone_energy).all()
