"""The cross-sections over all angles."""

import numpy as np
import pytest
from helpers import background_of, reference_cases, vortex
from scipy.special import jv, yv

import vortex_spectra as vs

FLAT = vs.minkowski()


@pytest.mark.parametrize("method", ["pruefer", "second_order"])
@pytest.mark.parametrize("case", reference_cases("totals"), ids=lambda x: str(x["arguments"]))
def test_they_meet_the_reference(case, method):
    found = vs.total_cross_section(
        background_of(case), energy=case["energy"], **case["arguments"], method=method
    ).iloc[0]
    for name in ("core", "transport", "total"):
        assert found[name] == pytest.approx(case[name] or np.inf, abs=1e-7)
        assert found[f"{name}_error"] < 1e-7 or case[name] is None


@pytest.mark.parametrize("flux", [0.3, -2.5, 7.9])
@pytest.mark.parametrize("axis", [None, "regular", "irregular"])
def test_a_thin_flux_line_has_aharonov_and_bohms_transport(flux, axis):
    found = vs.total_cross_section(FLAT, energy=[1.25, -1.25], flux=flux, axis=axis)
    exact = 2 * np.sin(np.pi * flux) ** 2 / 0.75
    assert ((found.transport - exact).abs() <= found.transport_error + 1e-15).all()
    assert (found.core <= found.core_error).all()
    assert np.isinf(found.total).all()


def test_a_hard_cylinder_on_a_cone_has_bessels_core_and_no_finite_total():
    found = vs.total_cross_section(
        vs.cone(b=0.7), energy=1.25, inner_wall=3, wall_kind="dirichlet"
    ).iloc[0]
    order = np.abs(np.arange(-30.5, 31) / 0.7 - 0.5)
    sines = jv(order, 2.25) ** 2 / (jv(order, 2.25) ** 2 + yv(order, 2.25) ** 2)
    assert abs(found.core - 4 * sines.sum() / (0.75 * 0.7)) <= found.core_error < 1e-8
    assert found.total == found.transport == np.inf


def test_they_are_the_integrals_of_the_differential_one():
    case = {"energy": 2, "charge": 1, "vector": "0.4 * exp(-r^2)"}
    angles = np.linspace(-np.pi, np.pi, 200, endpoint=False) + 0.01
    sigma = vs.cross_section(vortex(1, 0), **case, angles=angles).cross_section
    found = vs.total_cross_section(vortex(1, 0), **case).iloc[0]
    assert found.total == pytest.approx(2 * np.pi * sigma.mean(), abs=1e-9)
    assert found.transport == pytest.approx(2 * np.pi * (sigma * (1 - np.cos(angles))).mean())
