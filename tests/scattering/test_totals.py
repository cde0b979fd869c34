"""The cross-sections over all angles."""

import numpy as np
import pytest
from helpers import background_of, reference_cases, vortex
from scipy.optimize import brentq
from scipy.special import jn_zeros, jv, jvp, yv, yvp

import vortex_spectra as vs
from vortex_spectra.particles.beam import Beam
from vortex_spectra.scattering.outside import Outside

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


def square_well_matching(order, p, depth):
    """Return the numerator and the denominator of tan δ for a boson in a well of radius 1."""
    q = np.sqrt(p**2 + depth)
    return [
        p * slope(order, p) * jv(order, q) - q * jvp(order, q) * bessel(order, p)
        for bessel, slope in ((jv, jvp), (yv, yvp))
    ]


def square_well_total(p, depth):
    sine, cosine = square_well_matching(np.abs(np.arange(-70, 71)), p, depth)
    return 4 / p * (np.sin(np.arctan(sine / cosine)) ** 2).sum()


def total_in_square_well(p, depth, tol=1e-10):
    well = {"formula": "-depth*(r < 1)", "depth": depth}
    # The field is stable as long as its squared mass stays positive.
    mass = np.sqrt(depth + 1)
    return vs.total_cross_section(
        FLAT, particle="boson", mass=mass, energy=np.hypot(p, mass), mass_squared=well, tol=tol
    )


def test_small_phases_cost_the_total_no_digits():
    momenta = [0.3, 2, 9]
    table = total_in_square_well(momenta, 5)
    exact = [square_well_total(p, 5) for p in momenta]
    assert ((table.total - exact).abs() <= table.total_error).all()
    assert (table.total_error < 2e-9).all()


def test_a_narrow_resonance_behind_many_negligible_waves_is_counted():
    order, p = 36, 20
    low, high = (jn_zeros(x, 1)[0] ** 2 - p**2 for x in (order - 1, order))
    resonant = brentq(lambda x: square_well_matching(order, p, x)[1], low - 30, high, xtol=1e-13)
    depth = resonant + 1e-7
    table = total_in_square_well(p, depth, tol=1e-6).iloc[0]
    exact = square_well_total(p, depth)
    assert exact - square_well_total(p, resonant + 1e-5) > 10 * table.total_error
    assert abs(table.total - exact) <= table.total_error


def test_what_refers_to_an_undetermined_thin_line_is_nan_until_the_axis_is_given():
    case = {"energy": 2, "rotation": "-0.3*(1 - exp(-r^2))"}
    calls = [
        (vs.phase_shifts, {}, "phase_shift", "core_phase"),
        (vs.cross_section, {"angles": 1}, "cross_section", "cone_cross_section"),
        (vs.total_cross_section, {}, "transport", "core"),
    ]
    for call, more, determined, undetermined in calls:
        with pytest.warns(UserWarning) as warned:
            default = call(FLAT, **case, **more).iloc[0]
            regular = call(FLAT, **case, **more, axis="regular").iloc[0]
        assert sum("ideal cone is NaN" in str(x.message) for x in warned) == 1
        assert np.isnan(default[undetermined]) and np.isfinite(regular[undetermined])
        assert default[determined] == pytest.approx(regular[determined], abs=1e-9)


@pytest.mark.parametrize("norm", [1, 2])
def test_the_bound_on_omitted_waves_holds_and_is_not_idle(norm):
    ring = {"vector": "1e-4*exp(-(r - 6)^2)"}
    flat, energy, j = vs.minkowski(), 3.0, np.arange(0.5, 40)
    phases = vs.phase_shifts(flat, energy=energy, j=j, **ring).phase_shift
    beam = Beam.make(flat, energy=energy, **ring)
    bound = Outside(beam, np.array([energy])).phase_bounds(norm)[0, 0]
    assert 0.1 < np.linalg.norm(phases, norm) / bound < 1
