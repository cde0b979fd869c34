import json
from pathlib import Path

import numpy as np
import pytest

import vortex_spectra as vs
from vortex_spectra.io.record import read_record

DATA = Path(__file__).parents[1] / "data"
CASES = [json.loads(line) for line in (DATA / "equations.jsonl").read_text().splitlines()]


@pytest.mark.filterwarnings("ignore:Only")
@pytest.mark.parametrize("method", ["pruefer", "elements"])
@pytest.mark.parametrize("case", CASES, ids=[case["name"] for case in CASES])
def test_each_method_meets_the_reference_within_the_errors(case, method):
    table = vs.eigenvalues(case["equation"], case["parameters"], method=method, **case["options"])
    expected = np.array(case["eigenvalues"])
    computed = table[case["options"].get("eigenvalue", "E")]
    assert table["n"].tolist() == list(range(len(expected)))
    assert (np.abs(computed - expected) <= table["error"] + case["uncertainty"]).all()
    assert (table["error"] <= 1e-10 * np.maximum(np.abs(expected), expected == 0)).all()
    assert bool(read_record(table).equation.complete_cases) == case["complete"]
