"""One channel with flux, fields and potentials, against closed forms and a separate program."""

import math

import numpy as np
import pytest
from helpers import (
    METHODS,
    assert_within_error,
    background_of,
    each_method,
    overlaps,
    reference_cases,
    regular_core,
    vortex,
)
from scipy.optimize import brentq
from scipy.special import j0, j1, k0, k1

import vortex_spectra as vs
from vortex_spectra.levels.methods import solve
from vortex_spectra.particles.oscillator import Oscillator

n = np.arange(4)


@each_method
@pytest.mark.parametrize(
    "case", reference_cases("couplings"), ids=lambda case: str(case["arguments"])
)
def test_levels_meet_the_reference(case, method):
    arguments = {"levels": None} | case["arguments"] | {"method": method}
    if case.get("indefinite") and method == "galerkin":
        with pytest.raises(vs.ConvergenceError, match=r"changes sign.*Use the pruefer"):
            vs.spectrum(background_of(case), **arguments)
    else:
        assert_within_error(
            vs.spectrum(background_of(case), **arguments), case["energies"], case["uncertainty"]
        )


@each_method
@pytest.mark.parametrize(
    ("b", "j", "s", "flux", "omega", "field", "mass"),
    [
        (0.8, 0.5, 1, 0.3, 0.5, 0.4, 1),
        (1, 0.5, 1, 0.95, 0.5, 0, 1),
        (1, 0.5, -1, 0.95, 0.5, 0, 1),
        (1, 0.5, 1, 1, 0.5, 0, 1),
        (0.6, -1.5, 1, 2.2, 0.1, 3, 2),
        (1.2, 0.5, -1, 0, 0.2, 1.5, 1),
        (7 / 6, 0.5, 1, 0, 0, 1, 0),
        (7 / 6, 0.5, -1, 0, 0, 1, 0),
    ],
)
@pytest.mark.parametrize("sign", [1, -1])
def test_the_cone_with_flux_and_field_has_its_closed_form(
    method, b, j, s, flux, omega, field, mass, sign
):
    kappa, trap = s * (j - flux) / b, mass * omega + s * field / 2
    upper_leads = kappa > 0 if abs(kappa) >= 0.5 else s * j > 0
    side = sign
    if trap < 0:
        kappa, trap, upper_leads, side = -kappa, -trap, not upper_leads, -sign
    quanta = n + (side < 0) if upper_leads else n + 0.5 - kappa
    exact = sign * np.sqrt(mass**2 + 4 * trap * quanta)
    case = {"j": j, "s": s, "flux": flux, "omega": omega, "field": field, "mass": mass}
    branch = "positive" if sign > 0 else "negative"
    levels = vs.spectrum(vs.cone(a=1, b=b), **case, levels=4, branch=branch, method=method)
    assert_within_error(levels, exact)
    np.testing.assert_allclose(levels.cone_energy, exact, rtol=1e-14)


def coulomb_levels(kappa, alpha, sigma, count):
    quanta = np.arange(count) + (kappa < 0) + math.sqrt(kappa**2 + sigma**2 - alpha**2)
    return (quanta * np.sqrt(quanta**2 + alpha**2 - sigma**2) - alpha * sigma) / (
        quanta**2 + alpha**2
    )


@each_method
@pytest.mark.parametrize("s", [1, -1])
@pytest.mark.parametrize(
    ("b", "alpha", "sigma"),
    [(1, 0.3, 0), (1, 0.489, 0), (0.5, 0.7, 0.2), (1, 0.4, 0.4), (0.8, 0.1, 0.5)],
)
def test_the_coulomb_problem_has_its_closed_form(method, s, b, alpha, sigma):
    if method == "galerkin" and sigma > alpha:
        pytest.skip("indefinite")
    potentials = {"vector": {"coulomb": -alpha}, "scalar": {"coulomb": -sigma}}
    levels = vs.spectrum(vs.cone(a=1, b=b), omega=0, s=s, levels=4, method=method, **potentials)
    assert_within_error(levels, coulomb_levels(s / 2 / b, alpha, sigma, 4))


@each_method
def test_all_levels_of_a_coulomb_tail_are_returned_up_to_a_millionth_of_the_edge(method):
    exact = coulomb_levels(0.5, 0.04, 0, 100)
    levels = vs.spectrum(
        vs.minkowski(), omega=0, vector={"coulomb": -0.04}, levels=None, method=method
    )
    assert_within_error(levels, exact[exact < 1 - 1e-6])


@each_method
@pytest.mark.parametrize("s", [1, -1])
@pytest.mark.parametrize(
    "potential", [{"quadratic": 0.1}, lambda r: 0.1 * r**2], ids=["mapping", "function"]
)
def test_equal_scalar_and_vector_oscillators_have_their_closed_form(method, s, potential):
    right = math.sqrt(0.8) * (2 * n + abs(s / 2 / 0.7 - 0.5) + 1)
    exact = [
        brentq(lambda E, x=x: (E - 1) * math.sqrt(E + 1) - x, 1, 20, xtol=1e-15) for x in right
    ]
    levels = vs.spectrum(
        vs.cone(a=1, b=0.7),
        omega=0,
        s=s,
        scalar=potential,
        vector=potential,
        levels=4,
        method=method,
    )
    assert_within_error(levels, exact)


def square_well_level(depth, radius, low, high):
    """Match J₀, J₁ inside to K₀, K₁ outside, for M = 1 and j = 1/2."""

    def mismatch(E):
        p, k = math.sqrt((E + depth) ** 2 - 1), math.sqrt(1 - E * E)
        inside, outside = p / (E + depth + 1), k / (E + 1)
        return inside * j1(p * radius) * k0(k * radius) - outside * k1(k * radius) * j0(p * radius)

    return brentq(mismatch, low, high, xtol=1e-15)


@each_method
@pytest.mark.parametrize(("depth", "bracket"), [(0.5, (0.51, 0.999)), (0.042, (0.999, 1 - 1e-9))])
def test_a_square_well_binds_its_one_level_and_no_box_state(method, depth, bracket):
    with pytest.warns(UserWarning, match="Only 1 of the 3 levels"):
        levels = vs.spectrum(
            vs.minkowski(), omega=0, vector=lambda r: -depth if r < 2 else 0, method=method
        )
    assert_within_error(levels, [square_well_level(depth, 2, *bracket)])


def test_a_level_keeps_its_label_when_those_below_it_sink_into_the_continuum():
    with pytest.warns(UserWarning, match="below n = 1 have sunk"):
        levels = vs.spectrum(vs.minkowski(), omega=0, vector=lambda r: -3.2 * (r < 2), levels=1)
    assert list(levels.n) == [1]
    assert_within_error(levels, [square_well_level(3.2, 2, -0.9, 0.3)])


@each_method
@pytest.mark.parametrize("mass", [1, 0])
def test_a_free_fermion_has_no_levels(method, mass):
    with pytest.warns(UserWarning, match="Only 0 of the 3"):
        levels = vs.spectrum(vs.cone(a=1, b=0.8), omega=0, mass=mass, method=method)
    assert levels.empty
    assert len(levels.columns) == 7


@each_method
def test_a_function_with_a_pole_gives_the_levels_of_the_mapping(method):
    (case,) = [
        x
        for x in reference_cases("couplings")
        if x["arguments"].get("s") == -1 and "vector" in x["arguments"]
    ]
    levels = vs.spectrum(
        background_of(case), omega=0, s=-1, vector=lambda r: -0.3 / r, method=method
    )
    assert_within_error(levels, case["energies"], case["uncertainty"])


@pytest.mark.parametrize(
    "potentials",
    [
        {"scalar": lambda r: -0.4 / (1 + np.exp(r - 3))},
        {"vector": lambda r: -0.1 * math.exp(-r / 2) / (1 - math.exp(-r / 2))},
        {"scalar": np.sqrt, "tensor": lambda r: np.abs(r - 1.5)},
        {"vector": lambda r: 0.1 * np.log(r)},
        {"scalar": np.cosh},
    ],
    ids=["Woods-Saxon", "Hulthen", "root and kink", "logarithm", "cosh"],
)
def test_the_solvers_agree_on_potentials_from_the_literature(potentials):
    first, *others = (
        vs.spectrum(vortex(1, 0.3), omega=0.5, method=x, **potentials) for x in METHODS
    )
    for other in others:
        assert_within_error(other, first.energy, first.error)


def test_a_kink_and_two_jumps_at_one_radius_are_one_breakpoint():
    core = vs.from_functions(lambda r: 1, lambda r: np.minimum(r, 1.5 + 0.8 * (r - 1.5)))
    wells = {"vector": lambda r: -0.3 * (r < 1.5), "scalar": lambda r: -0.2 * (r * r <= 2.25)}
    first, *others = (vs.spectrum(core, omega=0.5, s=-1, method=x, **wells) for x in METHODS)
    for other in others:
        assert_within_error(other, first.energy, first.error)


def test_galerkin_declines_a_level_below_the_zero_of_epsilon_plus():
    """Far out m = M + g < 0, and level 0 lies at a·m. A basis would put it at -a·m."""
    case = {"mass": 0.665, "omega": 0.006, "s": -1, "yukawa": -1.127, "flux": 10}
    string = vortex(4, 0.3)
    assert vs.spectrum(string, **case).energy[0] == pytest.approx(-0.462 * string.a, rel=1e-9)
    with pytest.raises(vs.ConvergenceError, match="changes sign"):
        vs.spectrum(string, **case, method="galerkin")


@each_method
@pytest.mark.parametrize("far", [200, 1e4])
@pytest.mark.filterwarnings("ignore::vortex_spectra.errors.AccuracyWarning")
def test_a_narrow_well_far_out_adds_its_own_ladder(method, far):
    def tensor(r):
        # Past the middle B = far - r, an oscillator in one dimension.
        return np.where(r < far / 2, r, far - r + 0.5 / np.maximum(r, 1))

    levels = vs.spectrum(vs.minkowski(), omega=0, tensor=tensor, levels=7, method=method)
    assert_within_error(levels, np.sqrt(1 + np.array([0, 2, 4, 4, 6, 8, 8])))


def test_the_errors_cover_the_rounding_of_a_narrow_well_far_out():
    case = {"mass": 15.3195, "omega": 65.2765, "branch": "negative", "field": -100}
    case |= {"flux": -0.0601301, "tensor": {"linear": 0.045535, "quadratic": -0.121808}}
    string = vortex(0.381888, 0.3137016542, 5)
    fermion = Oscillator.make(string, **case)
    # The solvers' own errors, since the inherited one would hide the loss.
    basis, shot = (solve(fermion, 8, *x).levels for x in (("galerkin", 1e-10), ("pruefer", 1e-10)))
    assert (np.abs(basis.energy - shot.energy) < basis.error + shot.error).all()


def test_the_element_on_the_axis_is_short_enough_for_high_levels():
    case = {"mass": 0.17, "omega": 0, "j": -1.5, "branch": "negative", "scalar": {"quadratic": 1}}
    string = vortex(0.0875, 1.4075)
    basis, shot = (vs.spectrum(string, **case, levels=41, method=x) for x in METHODS[:2])
    assert ((basis.energy - shot.energy).abs() < basis.error + shot.error).all()


@each_method
def test_the_error_of_a_massless_zero_mode_covers_its_rounding(method):
    core = vs.regular_core(0.8905085590782428, 2, 0.5463225877544668, 1.6036132905035023)
    case = {"mass": 0, "omega": 0, "j": 1.5, "s": -1, "branch": "negative", "field": 100}
    lowest = vs.spectrum(core, **case, levels=41, method=method).iloc[0]
    assert abs(lowest.energy) <= lowest.error < 1e-9


def test_the_fields_are_refined_even_where_the_metric_is_exact():
    """Far outside a flat vortex m = M + yukawa, and level 0 lies there to all digits."""
    levels = vs.spectrum(vortex(60, 0, 5), mass=1.3, omega=2e-4, j=10.5, yukawa=-1.25, levels=1)
    assert_within_error(levels, [0.05])


def test_a_constant_vector_potential_moves_a_level_through_zero():
    bare = vs.spectrum(regular_core(), omega=0.25)
    moved = vs.spectrum(regular_core(), omega=0.25, vector={"constant": -bare.energy[1]})
    assert_within_error(moved, bare.energy - bare.energy[1], bare.error + bare.error[1])


def test_a_flux_tube_holds_one_level_more_than_the_thin_line():
    string = vortex(2, 0.2)
    for s, branch in ((1, "positive"), (-1, "negative")):
        levels = vs.spectrum(string, omega=1e-4, charge=2, s=s, branch=branch, levels=4)
        assert levels.energy[0] == pytest.approx(s, abs=1e-8)
        assert levels[["cone_energy", "shift"]].iloc[0].isna().all()
        line = vs.spectrum(vs.cone(a=1, b=0.8), omega=1e-4, flux=2, s=s, branch=branch)
        np.testing.assert_allclose(levels.cone_energy[1:], line.energy, rtol=1e-10)
        assert levels["shift"][1:].abs().max() < 1e-5


def test_the_cone_energy_is_solved_where_it_has_no_closed_form_and_empty_where_it_has_no_level():
    string = vortex(2, 0.2)
    levels = vs.spectrum(string, omega=0, vector={"coulomb": -0.3})
    np.testing.assert_allclose(levels.cone_energy, coulomb_levels(0.5 / 0.8, 0.3, 0, 3), rtol=1e-10)
    # On the thin line this charge leaves κ = 0, where a Coulomb term makes the fermion fall.
    assert (
        vs.spectrum(string, omega=0.5, charge=0.5, vector={"coulomb": -0.3})
        .cone_energy.isna()
        .all()
    )


@pytest.mark.parametrize(
    ("background", "arguments", "message"),
    [
        (vs.minkowski(), {"vector": {"coulomb": 0.5 + 1e-9}}, "falls to the centre"),
        (vs.minkowski(), {"vector": lambda r: -1 / r**2}, "faster than 1/r"),
        (vs.minkowski(), {"scalar": {"coulomb": 0.1}, "flux": 0.7}, "not determined"),
        (vs.minkowski(), {"vector": {"linear": 0.6}}, "only resonances"),
        (vs.minkowski(), {"vector": lambda r: -(r**2)}, "only resonances"),
        (
            vs.cone(a=0.99),
            {"scalar": {"quadratic": 1}, "vector": {"quadratic": 1}},
            "only resonances",
        ),
        (vs.cone(), {"charge": 1}, "charge needs the Higgs and gauge fields"),
        (regular_core(), {"yukawa": 1}, "yukawa needs the Higgs and gauge fields"),
        (vs.cone(), {"vector": {"cubic": 1}}, "unknown term 'cubic'"),
        (vs.cone(), {"vector": 0.3}, "function of r, or a mapping"),
        (vs.cone(), {"scalar": lambda r: np.sqrt(r - 1)}, "must be finite"),
    ],
)
def test_a_problem_without_levels_is_refused_with_its_physical_cause(
    background, arguments, message
):
    with pytest.raises(vs.InputError, match=message):
        vs.spectrum(background, omega=0.5, **arguments)


def test_a_rough_potential_warns_and_its_error_covers_it():
    def smooth(r):
        return -0.4 * np.exp(-r * r)

    exact = vs.spectrum(vs.minkowski(), omega=0.5, vector=smooth)
    with pytest.warns(vs.AccuracyWarning, match="potential's data"):
        found = vs.spectrum(vs.minkowski(), omega=0.5, vector=lambda r: np.float32(smooth(r)))
    assert ((found.energy - exact.energy).abs() <= found.error).all()


@pytest.mark.parametrize("field", ["X", "P"])
def test_the_errors_of_the_fields_reach_the_levels(field):
    string = vortex(1, 0.3).replaced(field_errors=(1e-7, 0) if field == "X" else (0, 1e-7))
    with pytest.raises(vs.ConvergenceError, match="background's own error"):
        vs.spectrum(string, omega=0.5, charge=1, yukawa=1)


@pytest.mark.parametrize(
    "case",
    [
        {"omega": 0.5, "flux": 0.9},
        {"omega": 0.5, "flux": 0.9, "s": -1, "branch": "negative"},
        {"omega": 0.3, "yukawa": -2.5, "charge": 0.5},
        {"omega": 0.5, "vector": {"coulomb": -0.45}, "scalar": {"linear": 0.3}},
        {"omega": 0, "mass": 0, "yukawa": 4},
    ],
    ids=str,
)
def test_states_with_couplings_are_orthonormal(case):
    string = vortex(1, 0.3)
    waves = [vs.wavefunction(string, **case, n=i) for i in range(3)]
    np.testing.assert_allclose(overlaps(waves, string, 25), np.eye(3), atol=1e-7)
    assert [wave.energy for wave in waves] == pytest.approx(
        list(vs.spectrum(string, **case).energy), abs=1e-9
    )


def test_the_state_with_a_negative_power_is_the_closed_form():
    wave, r = vs.wavefunction(vs.minkowski(), omega=1, flux=0.9), np.array([1e-20, 1e-3, 0.5, 2])
    exact = np.sqrt(2 / math.gamma(0.1)) * r**-0.4 * np.exp(-r * r / 2)
    np.testing.assert_allclose(wave.U(r), exact, rtol=1e-8)


def test_the_state_of_a_level_that_does_not_exist_is_refused():
    with pytest.raises(vs.InputError, match="no level n = 3"):
        vs.wavefunction(vortex(1, 0.3), omega=0, mass=0, yukawa=4, n=3)
