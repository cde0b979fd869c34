"""A unit or a mask on anything that enters the library is honoured or refused, and never lost."""

from types import MappingProxyType

import numpy as np
import pandas as pd
import pint
import pytest
import sympy

import vortex_spectra as vs

FLAT, UNITS = vs.minkowski(), pint.UnitRegistry()
STATE = vs.wavefunction(FLAT, omega=0.5)

#: Every way in, as a function of something that should hold the number 1.5.
NUMBERS = {
    "parameter": lambda x: vs.spectrum(FLAT, omega=x).energy,
    "flux": lambda x: vs.spectrum(FLAT, omega=1, flux=x).energy,
    "term": lambda x: vs.spectrum(FLAT, omega=1, scalar={"linear": x}).energy,
    "formula": lambda x: vs.spectrum(FLAT, omega=1, scalar={"formula": "g*r", "g": x}).energy,
    "background": lambda x: vs.spectrum(vs.cone(b=x), omega=1).energy,
    "energy": lambda x: vs.phase_shifts(FLAT, energy=x, flux=0.3, j=0.5).phase_shift,
}
ARRAYS = {
    "scan": lambda x: vs.scan(FLAT, omega=x).energy,
    "energies": lambda x: vs.phase_shifts(FLAT, energy=x, flux=0.3, j=0.5).phase_shift,
    "angles": lambda x: vs.cross_section(FLAT, energy=2, flux=0.3, angles=x).cross_section,
    "radii": lambda x: vs.cone(b=0.8).L(x),
    "state": lambda x: STATE.U(x),
}
FUNCTIONS = {
    "potential": lambda f: vs.spectrum(FLAT, omega=1, scalar=f).energy,
    "metric": lambda f: vs.spectrum(vs.from_functions(f, "r"), omega=1).energy,
    "element": lambda f: vs.matrix_element(STATE, STATE, f)[0],
}
WAYS = [
    *[pytest.param(f, lambda x: x[0], id=name) for name, f in NUMBERS.items()],
    *[pytest.param(f, lambda x: x, id=name) for name, f in ARRAYS.items()],
    *[
        pytest.param(f, lambda x: lambda r: x[0] * np.ones_like(r), id=name)
        for name, f in FUNCTIONS.items()
    ],
]

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.mark.parametrize(("call", "spelt"), WAYS)
def test_a_ratio_of_units_is_converted_and_any_other_unit_refused(call, spelt):
    right = call(spelt(np.array([1.5])))
    np.testing.assert_allclose(call(spelt(np.array([1500]) * UNITS("keV/MeV"))), right, 1e-10)
    with pytest.raises(vs.InputError, match="has the unit"):
        call(spelt(np.array([1.5]) * UNITS.MeV))


@pytest.mark.parametrize(("call", "spelt"), WAYS)
def test_a_masked_value_is_refused(call, spelt):
    with pytest.raises(vs.InputError):
        call(spelt(np.ma.array([1.5], mask=True)))


def test_a_potential_that_is_masked_in_part_is_refused():
    with pytest.raises(vs.InputError, match="r = "):
        vs.spectrum(FLAT, omega=0.5, scalar=lambda r: np.ma.sqrt(4 - r))


def test_angles_in_degrees_give_aharonov_and_bohms_cross_section():
    table = vs.cross_section(FLAT, energy=1.5, flux=0.3, angles=[1, 2, 5] * UNITS.deg)
    half = np.radians([1, 2, 5]) / 2
    exact = np.sin(0.3 * np.pi) ** 2 / (2 * np.pi * 1.25**0.5 * np.sin(half) ** 2)
    np.testing.assert_allclose(table.cross_section, exact, 1e-9)


def test_a_number_of_sympy_is_a_number_and_an_expression_gets_a_hint():
    assert vs.spectrum(FLAT, omega=sympy.Rational(1, 2)).energy[1] == pytest.approx(3**0.5)
    with pytest.raises(vs.InputError, match="lambdify"):
        vs.spectrum(FLAT, omega=1, scalar=sympy.Symbol("r") ** 2)


def test_a_scan_is_a_plain_data_frame():
    assert type(vs.scan(FLAT, omega=pd.Series([1, 2]))) is pd.DataFrame


def test_a_labelled_array_is_a_list_of_values():
    class DataArray:
        """What xarray's class shows of itself."""

        dims, attrs, data = ("x",), MappingProxyType({}), np.array([0.5, 1])

    assert list(vs.scan(FLAT, omega=DataArray(), levels=1).omega) == [0.5, 1]
