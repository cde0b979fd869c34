"""A study in Python, and the table, states and report that the same study gives as a run."""

import re
import sys

import numpy as np
import pandas as pd
import pytest
from helpers import assert_within_error, needs_latex, reference_cases, run, vortex

import vortex_spectra as vs

STUDIES = """
studies:
  light_1.0:
    background: {kind: vortex, beta: 1, epsilon: [1e-14, 0.3]}
    oscillator: {omega: 0.5, s: -1}
    levels: 40
    wavefunctions: true
"""
NAME = "light_1.0"


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("own")
    (folder / "study.yaml").write_text(STUDIES)
    said = run([sys.executable, "-m", "vortex_spectra", "run", "study.yaml"], cwd=folder)
    assert len(said.splitlines()) < 10
    assert "Open results/report.html" in said
    return folder / "results"


def test_a_scan_returns_what_the_run_stores(results):
    background = {"kind": "vortex", "beta": 1, "epsilon": [1e-14, 0.3]}
    table = vs.scan(background, omega=0.5, s=-1, levels=40, method="all")
    stored = pd.read_parquet(results / "studies" / NAME / "levels.parquet")
    pd.testing.assert_frame_equal(table, stored, rtol=1e-9, atol=1e-12)
    order = ["case", "epsilon", "omega", "n", "energy", "shift", "error", "solvers", "leading"]
    assert [name for name in table if name in order] == order


def test_the_latex_table_is_rounded_to_the_errors_and_bounds_a_lost_shift(results):
    rows = re.findall(r"^.*&.*\\\\$", (results / "studies" / NAME / "levels.tex").read_text(), re.M)
    light, heavy = (
        next(row for row in rows if start in row) for start in ("1.7320508", "1.75096625")
    )
    assert "<" in light
    # E/a = 1.76738197/1.00937523
    assert re.search(r"\$1\.75096625\d{2,4}\(\d\)\$.*\$4\.29891\d*\(\d\)\$", heavy)


@needs_latex
def test_a_long_latex_table_runs_over_pages(results, tmp_path):
    said = run(
        ["pdflatex", "-halt-on-error", str(results / "studies" / NAME / "levels.tex")], cwd=tmp_path
    )
    assert re.search(r"\([2-5] pages", said.replace("\n", ""))
    assert "Overfull" not in said


def test_the_stored_states_are_those_of_the_oscillator(results):
    states = pd.read_parquet(results / "studies" / NAME / "wavefunctions.parquet")
    ground = states.query("case == 0 and n == 0")
    r = ground.r.to_numpy()
    np.testing.assert_allclose(ground.density, density_of_the_ground_state(r), atol=1e-7)


def density_of_the_ground_state(r):
    """In flat space at M = 1, ω = 1/2, j = 1/2 and s = -1, where E = √3."""
    share = (1 + 3**-0.5) / 2
    return (share * r**3 / 2 + (1 - share) * r) * np.exp(-r * r / 2)


def test_the_report_links_to_its_data_and_records_the_run(results):
    page = (results / "report.html").read_text()
    links = re.findall(r'href="(?!#)([^"]*)"', page)
    assert len(links) == 1
    assert all((results / link).is_file() for link in links)
    for text in (
        "1.75096625",
        f"numpy {np.__version__}",
        "levels: 40",
    ):
        assert text in page


def test_a_scan_takes_functions_and_lists_of_backgrounds():
    cones = [vs.cone(a=1, b=0.5), vs.from_functions(lambda r: 1, lambda r: 0.25 * r)]
    table = vs.scan(cones, omega=[0.5, 2], s=-1, scalar=lambda r: 1, levels=1)
    assert list(table.background) == [0, 0, 1, 1]
    assert_within_error(table, np.sqrt(4 + 4 * table.omega * (0.5 + 0.5 / table.b)))


def test_a_scan_of_chiral_fermions_meets_the_reference():
    case = max(reference_cases("chiral"), key=lambda case: len(case["energies"]))
    table = vs.scan(case["background"], **case["arguments"], method="all")
    assert_within_error(table, case["energies"], case["uncertainty"])


def test_a_scan_reports_what_it_could_not_solve_and_returns_the_rest():
    with pytest.warns(UserWarning, match=r"(?s)1 of 2 cases have no solution.*falls to the centre"):
        table = vs.scan(vs.minkowski(), omega=0, vector={"coulomb": [-0.3, -0.6]})
    assert set(table.vector_coulomb) == {-0.3}


def test_a_missing_solver_does_not_pass_unseen():
    with pytest.warns(UserWarning, match=r"(?s)a solver is missing.*The galerkin solver"):
        table = vs.scan(vs.minkowski(), omega=0, scalar={"coulomb": -0.5}, method="all")
    assert set(table.solvers) == {2}


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"omgea": 1}, "omega"),
        ({"omega": []}, "omega"),
        ({"omega": 1, "kz": 1, "s": 1}, "s cannot be given with kz"),
        ({"omega": 1, "method": "best"}, "method"),
    ],
)
def test_a_bad_argument_is_named(arguments, message):
    with pytest.raises(vs.InputError, match=message):
        vs.scan(vortex(1, 0.3), **arguments)
