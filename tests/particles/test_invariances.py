"""No level, slope or phase depends on the unit of length, on where a constant stands, or on the
mirror.
"""

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import vortex_spectra as vs

#: Wells of depth D and range R, so that they serve in any unit.
WELLS = [
    "-D*exp(-r/R)",
    "-D*(r < R)",
    "-D*exp(-((r - R)/(0.2*R))^2)",
    "-D/(1 + exp(4*(r/R - 1)))",
    "-0.2*D*R*exp(-r/R)/sqrt(r^2 + 1e-8*R^2)",
]
cases = st.fixed_dictionaries(
    {
        "well": st.sampled_from(WELLS),
        "D": st.floats(0.3, 0.8),
        "R": st.floats(1.5, 3),
        "j": st.sampled_from([0.5, -0.5, 1.5]),
        "flux": st.floats(-0.2, 0.2),
    }
)
TYPICAL = {"well": WELLS[0], "D": 0.5, "R": 3.0, "j": 0.5, "flux": 0.0}
few = settings(max_examples=8)


def measured(case, unit=1.0, sign=1, mass=1.0, **more):
    """Return a level, two slopes and a phase, and their errors, each in its power of the unit."""
    string = vs.from_functions("1", {"formula": "0.8*r + 0.2*R*tanh(r/R)", "R": unit})
    well = {"formula": case["well"], "D": sign * case["D"] / unit, "R": case["R"] * unit}
    common = {"mass": mass / unit, "j": case["j"], "flux": case["flux"], "s": sign, "vector": well}
    level = vs.spectrum(
        string,
        **common | more,
        omega=0,
        tensor={"linear": sign * 0.3 / unit**2},
        branch="positive" if sign > 0 else "negative",
        levels=1,
        observables=["dE_dvector_R", "dE_dfield"],
    ).iloc[0]
    wave = vs.phase_shifts(string, **common | more, energy=sign * 1.7 / unit, tol=1e-9).iloc[0]
    factors = np.array([sign * unit, sign * unit**2, sign / unit, 1])
    values = [level.energy, level.dE_dvector_R, level.dE_dfield, wave.phase_shift]
    errors = [level.error, level.dE_dvector_R_error, level.dE_dfield_error, wave.error]
    return factors * values, np.abs(factors) * errors


def assert_same(first, second):
    assert (np.abs(first[0] - second[0]) <= first[1] + second[1]).all()
    assert max(*first[1], *second[1]) < 1e-7


pytestmark = pytest.mark.filterwarnings("ignore:The background, the potentials")


@few
@given(cases, st.floats(-9, 9))
@example(TYPICAL, -9)
@example(TYPICAL, 9)
def test_a_change_of_the_unit_of_length(case, power):
    assert_same(measured(case), measured(case, unit=10.0**power))


def measured_boson(case, xi, unit=1.0):
    """The same for a boson with both of its own terms, and with the derivatives in them."""
    string = vs.from_functions("1", {"formula": "0.8*r + 0.2*R*tanh(r/R)", "R": unit})
    well = {"formula": f"{case['well']} + 0.3*exp(-r/R)/r^2", "D": case["D"] / unit**2}
    common = {"particle": "boson", "mass": 2 / unit, "j": int(case["j"]), "flux": case["flux"]}
    common |= {"xi": xi, "mass_squared": well | {"R": case["R"] * unit}}
    names = ["dE_dxi", "dE_dmass_squared_R", "dE_dmass_squared_inverse_square"]
    level = vs.spectrum(string, **common, omega=0.3 / unit, levels=1, observables=names).iloc[0]
    wave = vs.phase_shifts(string, **common, energy=2.7 / unit, tol=1e-9).iloc[0]
    factors = np.array([unit, unit, unit**2, unit, 1])
    values = [level.energy, *level[names], wave.phase_shift]
    errors = [level.error, *level[[f"{x}_error" for x in names]], wave.error]
    return factors * values, factors * errors


@few
@given(cases, st.floats(-1, 2), st.floats(-9, 9))
@example(TYPICAL, 1 / 6, -9)
@example(TYPICAL, 1 / 6, 9)
def test_a_change_of_the_unit_of_length_for_a_boson(case, xi, power):
    assert_same(measured_boson(case, xi), measured_boson(case, xi, unit=10.0**power))


@few
@given(cases, st.floats(0, 2))
def test_a_constant_moved_between_mass_and_scalar(case, mass):
    whole = measured(case, scalar="0.3*(tanh(r) - 1)")
    assert_same(
        whole, measured(case, mass=round(mass, 3), scalar=f"0.7 - {mass:.3f} + 0.3*tanh(r)")
    )


@few
@given(cases)
def test_the_mirror(case):
    assert_same(measured(case), measured(case, sign=-1))


@pytest.mark.parametrize("unit", [1e-9, 1e9])
def test_a_potential_alone_sets_the_unit(unit):
    """The massless fermion in a linear scalar potential has no other length."""
    found, exact = (
        vs.spectrum(vs.minkowski(), omega=0, mass=0, scalar=x).energy
        for x in (lambda r: r / unit**2, {"linear": 1})
    )
    np.testing.assert_allclose(found * unit, exact, rtol=1e-10)


def test_a_well_in_metres_has_the_level_of_a_separate_program():
    found = vs.spectrum(vs.minkowski(), omega=0, mass=1e9, vector="-5e8*exp(-r/3e-9)", levels=1)
    assert found.energy[0] == pytest.approx(8.198502679e8, abs=0.1)


def test_a_mass_inside_the_scalar_potential_is_no_tail():
    for m in np.linspace(0.1, 1.9, 19).round(1):
        inside = vs.phase_shifts(vs.minkowski(), energy=2, mass=0, scalar=f"{m}*tanh(r)")
        outside = vs.phase_shifts(vs.minkowski(), energy=2, mass=m, scalar=f"{m}*(tanh(r)-1)")
        assert inside.phase_shift[0] == pytest.approx(outside.phase_shift[0], abs=1e-10)
