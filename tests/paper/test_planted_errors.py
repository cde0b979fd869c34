"""A few of the errors that validation/planted_sweep.py plants in the code."""

import pytest
from planted_sweep import outcome


def failed(name, size):
    claims, _ = outcome(name, size)
    return set(claims.index[claims.verdict == "fail"])


@pytest.mark.parametrize(("name", "size"), [("N - 1 of the vortex", 0.02), ("a bump in L", 0.002)])
def test_a_small_error_in_our_vortex_fails_a_printed_shift(name, size):
    assert "channels.j0.5.s+1.n1" in failed(name, size)


def test_an_error_in_b_that_leaves_a_table_empty_still_ends_in_a_verdict():
    assert {"pencil.weight", "channels.j0.5.s-1.n0"} <= failed("sj/L in B", 1e-3)


def test_a_vortex_that_cannot_be_solved_ends_in_a_named_refusal():
    claims, refusals = outcome("the gauge field's equation", 1e-4)
    assert claims is None
    assert "could not be solved" in refusals[-1]
