"""How a potential is written does not matter, even on the edge of the fall to the centre."""

import numpy as np
import pytest
from helpers import assert_within_error

import vortex_spectra as vs

FLAT = vs.minkowski()
#: Hulthén's well for a boson, as papers write it. In all but the first, γ = 0.
HULTHEN = [
    ({"scalar": "-0.003/(exp(0.01*r) - 1)"}, 0.928406821083),
    (
        {"vector": "-0.04*exp(-0.1*r)/(1 - exp(-0.1*r))", "scalar": "-0.04/(exp(0.1*r) - 1)"},
        0.243493885461,
    ),
    ({"vector": "-0.006/(exp(0.02*r) - 1)", "scalar": "-0.006/expm1(0.02*r)"}, 0.474983383156),
    ({"vector": "-0.05/(exp(0.1*r) - 1)", "flux": 0.5}, 0.731664701255),
]


def as_function(text):
    """Return what a user would write in Python, of which we see only the values."""
    return eval(f"lambda r: {text}", {"exp": np.exp, "expm1": np.expm1})


@pytest.mark.parametrize(("well", "exact"), HULTHEN)
def test_hulthens_well_as_a_formula(well, exact):
    levels = vs.spectrum(FLAT, particle="boson", omega=0, levels=1, **well)
    assert_within_error(levels, [exact], 1e-12)


@pytest.mark.filterwarnings("ignore::vortex_spectra.AccuracyWarning")
@pytest.mark.parametrize(("well", "exact"), HULTHEN)
def test_the_rounding_of_a_function_is_part_of_the_error(well, exact):
    well = {name: as_function(x) if isinstance(x, str) else x for name, x in well.items()}
    (level,) = vs.spectrum(FLAT, particle="boson", omega=0, levels=1, **well).itertuples()
    assert abs(level.energy - exact) <= level.error + 1e-12 < 1e-4


@pytest.mark.parametrize("method", ["pruefer", "second_order"])
def test_a_fermion_on_the_edge_of_the_fall_has_sommerfelds_levels(method):
    levels = vs.spectrum(FLAT, omega=0, vector={"coulomb": -0.5}, method=method)
    n = np.arange(3)
    assert_within_error(levels, n / np.hypot(n, 0.5))


def test_galerkin_declines_that_edge():
    with pytest.raises(vs.ConvergenceError, match="edge of a fall"):
        vs.spectrum(FLAT, omega=0, vector={"coulomb": -0.5}, method="galerkin")
