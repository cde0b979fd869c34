"""Radii, entropies, slopes and matrix elements, against closed forms and a separate program."""

import json

import numpy as np
import pytest
from helpers import background_of, reference_cases, vortex
from scipy.integrate import quad
from scipy.special import digamma, gammaln

import vortex_spectra as vs
from vortex_spectra.arrays import gauss_panels
from vortex_spectra.cli import main

FLAT = vs.minkowski()


def assert_measured(levels, n, doubt=0.0, **exact):
    for name, value in exact.items():
        error = levels[f"{name}_error"][n]
        assert abs(levels[name][n] - value) <= error + doubt, name
        assert error < 1e-8 * max(abs(value), 1) * 3, name


@pytest.mark.parametrize("case", reference_cases("observables"), ids=lambda x: str(x["arguments"]))
def test_observables_meet_the_reference(case):
    string, arguments = background_of(case), case["arguments"]
    levels = vs.spectrum(string, **arguments, observables=list(case["values"]))
    assert_measured(levels, case["n"], case["uncertainty"], **case["values"])
    value, error = vs.matrix_element(
        *(vs.wavefunction(string, **arguments, n=n) for n in (0, 1)), "r"
    )
    assert abs(abs(value) - case["r_between_0_and_1"]) <= error + case["uncertainty"] < 1e-8


@pytest.mark.parametrize("flux", [0, -3, 0.5, 0.85])
def test_the_threshold_state_of_the_cone_has_its_closed_forms(flux):
    """Its density is r^(2κ) exp(-Mω r²), so Mω r² has a gamma distribution."""
    k, trap = (0.5 - flux) / 0.8 + 0.5, 0.3
    exact = {
        "mean_radius": np.exp(gammaln(k + 0.5) - gammaln(k)) / np.sqrt(trap),
        "rms_radius": np.sqrt(k / trap),
        "entropy": np.log(0.8 * np.pi / trap) + k + gammaln(k) + (1 - k) * digamma(k),
        "dE_dflux": 0,
        "dE_dmass": 0.9,
        "dE_dvector_constant": 1,
    }
    levels = vs.spectrum(vs.cone(a=0.9, b=0.8), omega=trap, flux=flux, observables=list(exact))
    assert_measured(levels, 0, **exact)


@pytest.mark.parametrize("sign", [1, -1])
def test_the_slopes_on_the_cone_are_those_of_its_closed_form(sign):
    """For s = -1, E² = M² + 4 (Mω - field/2)(n + ½ + (j - flux)/b) on both branches."""
    case = {"mass": 2, "omega": 0.5, "field": 0.4, "flux": -0.2, "s": -1}
    quanta, trap = 1.5 + 0.7 / 0.8, 0.8
    E = sign * np.sqrt(4 + 4 * trap * quanta)
    exact = {"dE_dmass": (2 + quanta) / E, "dE_domega": 4 * quanta / E, "dE_dfield": -quanta / E}
    exact["dE_dflux"] = -2 * trap / 0.8 / E
    branch = {"branch": "positive" if sign > 0 else "negative", "observables": list(exact)}
    assert_measured(vs.spectrum(vs.cone(b=0.8), **case, **branch), 1, **exact)


def test_the_coulomb_ground_state_has_its_slope_at_a_small_power():
    levels = vs.spectrum(FLAT, omega=0, vector="-0.49/r", observables="dE_dvector_coulomb")
    assert_measured(levels, 0, dE_dvector_coulomb=4 * 0.49 / np.sqrt(1 - 4 * 0.49**2))


def test_the_entropy_of_a_state_with_nodes_is_its_integral():
    case = {"mass": 20, "omega": 0.05, "s": -1}
    wave = vs.wavefunction(FLAT, **case, n=2)
    nodes = np.sqrt([3 - np.sqrt(3), 3 + np.sqrt(3)])

    def integrand(r):
        return -wave.density(r) * np.log(wave.density(r) / (2 * np.pi * r))

    exact = quad(integrand, 0, 9, points=nodes, epsabs=1e-11, limit=200)[0]
    assert_measured(vs.spectrum(FLAT, **case, observables="entropy"), 2, 3e-9, entropy=exact)


def test_a_node_is_resolved_even_where_two_rules_agree_by_chance():
    string = vs.vortex(4.278200398099243, 0.37086781174935124, 2)
    case = {"mass": 1.6804642713510547, "omega": 5.950736454491966e-05, "j": -1.5, "s": -1}
    wave = vs.wavefunction(string, **case, branch="negative", n=17)
    r, dr = (x.ravel() for x in gauss_panels(np.linspace(0, 1500, 20_000), 6))
    density = wave.density(r) / (wave.density(r) @ dr)
    exact = -density * np.log(density / (2 * np.pi * string.L(r))) @ dr
    levels = vs.spectrum(string, **case, branch="negative", levels=20, observables="entropy")
    assert_measured(levels, 17, entropy=exact)


def test_a_massless_ring_scales_with_its_walls():
    names = ["dE_dwall", "dE_dinner_wall"]
    levels = vs.spectrum(FLAT, mass=0, omega=0, inner_wall=1, wall=2, observables=names)
    assert list(2 * levels.dE_dwall + levels.dE_dinner_wall) == pytest.approx(
        list(-levels.energy), 1e-8
    )


@pytest.mark.parametrize("formula", ["-0.6 / (1 + exp(3*(r - R)))", "-0.6 * (r < R)"])
def test_a_parameter_of_a_formula_has_its_slope_even_if_it_moves_a_step(formula):
    def levels(R, **more):
        return vs.spectrum(FLAT, omega=0.2, scalar={"formula": formula, "R": R}, tol=1e-11, **more)

    near, far = ((levels(2 + h).energy - levels(2 - h).energy) / (2 * h) for h in (1e-3, 2e-3))
    found = levels(2, observables=["dE_dscalar_R"])
    assert_measured(found, 1, 1e-8, dE_dscalar_R=(4 * near[1] - far[1]) / 3)


@pytest.mark.parametrize(
    ("background", "arguments", "cause"),
    [
        (FLAT, {"kz": 0, "observables": "dE_dkz", "levels": 2}, "degenerate"),
        (FLAT, {"observables": "dE_dkz", "levels": 2}, "degenerate"),
        (vs.cone(b=0.8), {"flux": 0.9, "observables": "dE_dflux"}, "condition on the axis changes"),
        (FLAT, {"flux": 0.7, "observables": "dE_dvector_coulomb"}, "diverges"),
        (FLAT, {"observables": "dE_dwall"}, "no wall"),
        (FLAT, {"observables": "dE_dcharge"}, "no Higgs"),
    ],
)
def test_a_slope_that_is_not_defined_is_nan_with_its_cause(background, arguments, cause):
    for call in (vs.spectrum, vs.scan):
        with pytest.warns(UserWarning, match=cause):
            table = call(background, omega=0.5, **arguments)
        assert np.isnan(table[arguments["observables"]].iloc[-1])


def test_without_kz_its_slope_is_zero():
    levels = vs.spectrum(vortex(1, 0.3), omega=0.5, observables="dE_dkz")
    assert_measured(levels, 1, dE_dkz=0)


def test_an_observable_inherits_the_error_of_a_rough_metric():
    def circumference(r):
        return 0.8 * r + 0.2 * np.tanh(r)

    case = {"omega": 0.5, "s": -1, "observables": ["mean_radius", "dE_dflux"], "tol": 1e-4}
    exact = vs.spectrum(vs.from_functions("1", circumference), **case)
    rough = vs.from_functions(lambda r: 1, lambda r: r * np.float32(circumference(r) / r))
    found = vs.spectrum(rough, **case)
    for name in case["observables"]:
        assert ((found[name] - exact[name]).abs() <= found[f"{name}_error"]).all()
        assert (found[f"{name}_error"] > 1e-8).all()


def test_matrix_elements_between_different_j_have_their_closed_form():
    bra, ket = (vs.wavefunction(FLAT, omega=0.5, j=j) for j in (0.5, 1.5))
    for function, exact in {
        "r": np.sqrt(2),
        "1/r^2": np.sqrt(np.pi) / 2,
        "r * (r < 1)": np.sqrt(2) * (1 - 1.5 * np.exp(-0.5)),
    }.items():
        value, error = vs.matrix_element(bra, ket, function)
        assert abs(value - exact) <= error < 1e-8


@pytest.mark.parametrize("more", [{}, {"kz": 0.7}, {"wall": 3}], ids=str)
def test_states_of_both_branches_are_orthonormal(more):
    waves = [
        vs.wavefunction(vortex(1, 0.3), omega=0.5, **more, branch=branch, n=n)
        for branch, n in (("positive", 0), ("positive", 12), ("negative", 0))
    ]
    for bra in waves:
        for ket in waves:
            value, error = vs.matrix_element(bra, ket, lambda r: 1)
            assert abs(value - (bra is ket)) <= error < 1e-8


@pytest.mark.parametrize(
    ("other", "function", "message"),
    [
        ({"background": vs.cone(b=0.8)}, "r", "same background"),
        ({"kz": 1}, "r", "two channels"),
        ({}, "1/r^2", "does not converge"),
        ({}, "exp(r^2)", "does not converge"),
        ({}, "sqrt(1 - r)", "undefined"),
    ],
)
def test_a_matrix_element_that_does_not_exist_is_refused(other, function, message):
    bra, ket = (vs.wavefunction(**{"background": FLAT, "omega": 0.5} | x) for x in ({}, other))
    with pytest.raises(vs.InputError, match=message):
        vs.matrix_element(bra, ket, function)


def test_a_scan_and_the_command_line_give_the_same_columns(capsys):
    names = ["entropy", "dE_dyukawa"]
    direct = vs.chiral_spectrum(vortex(1, 0.3), yukawa=3, j="all", observables=names)
    scanned = vs.scan(vortex(1, 0.3), yukawa=3, j="all", observables=names, method="all")
    line = "chiral --beta 1 --epsilon 0.3 --yukawa 3 --j all --format json --observables"
    assert main([*line.split(), *names]) == 0
    printed = json.loads(capsys.readouterr().out)
    for name in ("j", "n", *names):
        assert (
            [row[name] for row in printed]
            == list(direct[name])
            == pytest.approx(list(scanned[name]), abs=1e-8)
        )
    with pytest.raises(vs.InputError, match="Did you mean 'dE_dflux'"):
        vs.scan(FLAT, omega=1, observables=["dE_dflx"])


@pytest.mark.parametrize(
    "case", [{"yukawa": 2, "charge": 2}, {"omega": 0, "flux": 6.2, "scalar": "-exp(-r^2/9)"}]
)
def test_all_j_are_those_that_bind(case):
    string = vortex(1, 0.1, 2)
    with pytest.warns(UserWarning):
        wide = vs.scan(string, **case, j=np.arange(-15.5, 16), levels=20)
    found = vs.scan(string, **case, j="all", levels=None)
    assert found[["j", "n"]].equals(wide[["j", "n"]])
    assert found.j.nunique() >= 3


@pytest.mark.parametrize("case", [{"omega": 1}, {"omega": 0, "vector": {"coulomb": -0.1}}])
def test_all_j_is_refused_where_every_j_binds(case):
    with pytest.raises(vs.InputError, match="every j binds"):
        vs.scan(FLAT, **case, j="all")


def test_the_errors_of_a_state_on_a_far_wall_cover_its_rounding():
    """This level is -M wherever the wall is."""
    case = {"mass": 20, "omega": 50, "j": -0.5, "s": -1, "branch": "negative", "levels": 1}
    case |= {"wall_kind": "dirichlet", "observables": ["dE_dwall"]}
    for wall in (3, 8.4367, 30):
        (row,) = vs.spectrum(vs.minkowski(), **case, wall=wall).itertuples()
        assert row.energy == pytest.approx(-20, rel=1e-10)
        assert abs(row.dE_dwall) <= row.dE_dwall_error < 1e-5


def test_a_slope_far_below_its_coefficient_counts_the_rounding_of_that():
    """On the axis the Higgs field vanishes, and with it the effect of `yukawa` on a heavy mass."""
    string, case = vs.vortex(0.05, 0, 3), {"omega": 0, "wall": 0.01, "levels": 6}
    found, same = (
        vs.spectrum(string, **case, mass=20, yukawa=x, observables=["dE_dyukawa"])
        for x in (0.01, 0)
    )
    miss = (found.dE_dyukawa - same.dE_dyukawa).abs()
    assert (miss <= found.dE_dyukawa_error + same.dE_dyukawa_error).all()


def test_levels_that_are_measured_in_turns_keep_their_own_values():
    """In flat space a boson with j = 0 has ⟨r²⟩ = (2n + 1)/Mω."""
    asked = {"levels": 110, "observables": ["rms_radius"]}
    found = vs.spectrum(vs.minkowski(), particle="boson", omega=0.5, **asked)
    assert (abs(found.rms_radius - np.sqrt(4 * found.n + 2)) <= found.rms_radius_error).all()


def test_both_channels_of_a_state_survive_a_deep_barrier():
    string = vs.vortex(beta=0.05, epsilon=0.6606459209, winding=5)
    case = {"mass": 0, "omega": 0, "branch": "negative", "charge": 0.05, "yukawa": 0.05}
    case |= {"flux": -6.73738, "field": 32.384, "inner_wall": 5.22652}
    case["tensor"] = {"coulomb": 0.0752631356732449, "quadratic": -0.5617430917378854}
    state = vs.wavefunction(string, **case, kz=-0.142534)
    fine = state._solution.states_of(state._levels, 32)
    radius = fine.probabilities()[state._index].sum(axis=0) @ fine.r
    assert radius == pytest.approx(state.mean_radius, rel=1e-7)
