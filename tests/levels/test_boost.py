"""Levels from a boost along the string, against the coupled equations of two channels."""

import numpy as np
import pytest
from helpers import vortex

import vortex_spectra as vs
from vortex_spectra.levels import boost

INVARIANT = [
    {"field": 1},
    {"field": -0.6, "j": -1.5, "branch": "negative", "charge": 0.4, "yukawa": 0.7},
    {"field": 0.8, "flux": 0.3, "axis": "regular"},
    {"scalar": {"linear": 0.4, "coulomb": 0.2}, "j": 1.5},
    {"wall": 3, "inner_wall": 0.5, "flux": 0.7, "branch": "negative"},
    {"wall": 2, "mass": 0},
]
NOT_INVARIANT = [
    {"omega": 0.5},
    {"field": 1, "vector": "0.3*exp(-r^2)"},
    {"field": 1, "tensor": "0.3*exp(-r^2)"},
    {"wall": 3, "wall_kind": "dirichlet"},
    {"field": 1, "flux": 0.3, "axis": "irregular"},
    {"field": 1, "scalar": "-3*exp(-r^2/4)"},
    {"field": 1, "mass": 0},
]


@pytest.mark.parametrize("case", INVARIANT + NOT_INVARIANT, ids=str)
def test_a_boost_changes_no_column(case, monkeypatch):
    case = {"omega": 0, "kz": -0.7, "levels": 7} | case
    boosted = vs.spectrum(vortex(1, 0.3), **case)
    monkeypatch.setattr(boost, "INVARIANT", frozenset())
    coupled = vs.spectrum(vortex(1, 0.3), **case)
    assert ((boosted.energy - coupled.energy).abs() <= boosted.error + coupled.error).all()
    np.testing.assert_allclose(boosted.cone_energy, coupled.cone_energy, rtol=2e-10)
    np.testing.assert_allclose(boosted.spin, coupled.spin, atol=1e-6)


def test_many_landau_levels_with_kz_meet_their_closed_form():
    levels = vs.spectrum(vs.minkowski(), omega=0, field=1, kz=0.5, levels=301)
    exact = np.sqrt(1.25 + 2 * ((levels.n + 1) // 2))
    assert ((levels.energy - exact).abs() <= levels.error).all()
    assert (levels.error < 1e-10 * exact).all()
    # Only the lowest Landau level has a single spin, and so a state of its own.
    assert levels.spin[0] == pytest.approx(1 / np.sqrt(1.25))
    assert levels.spin[1:].isna().all()
