"""With rotation every root is found and labelled, also where the phase is not monotonic in E."""

import numpy as np
import pytest
from helpers import assert_within_error, each_method, vortex
from scipy import integrate, optimize, special

import vortex_spectra as vs
from vortex_spectra.solvers.pruefer import scan

FLAT, CONE = vs.minkowski(), vs.cone(b=0.8)
#: E² = 1 + 2n + |4.5 E - 6| has three roots for n = 0.
FOLDED = {"particle": "boson", "omega": 0.5, "j": -6, "rotation": 4.5}
SQUARE_WELL = {"particle": "boson", "omega": 0, "vector": "-1*(r<2)", "levels": None}


def roots_of(function, low, high):
    grid = np.linspace(low, high, 400)
    cells = np.flatnonzero(np.diff(np.sign([function(x) for x in grid])))
    return [optimize.brentq(function, grid[i], grid[i + 1], xtol=1e-15) for i in cells]


def square_well_levels(j, S):
    """Match Bessel's J inside the well to K outside."""

    def wronskian(E):
        order, k, q = abs(j + S * E), np.sqrt((E + 1) ** 2 - 1), np.sqrt(1 - E * E)
        outside = q * special.kvp(order, 2 * q) / special.kv(order, 2 * q)
        return k * special.jvp(order, 2 * k) - outside * special.jv(order, 2 * k)

    return roots_of(wronskian, 1e-3, 1 - 1e-6)


@each_method
def test_a_deep_level_is_found_though_none_is_bound_at_the_edge(method):
    levels = vs.spectrum(FLAT, **SQUARE_WELL, j=-1, rotation=3, method=method)
    assert list(levels.n) == [0, 0]
    assert_within_error(levels, square_well_levels(-1, 3), 1e-13)


def test_every_j_includes_those_that_bind_only_deep_levels():
    levels = vs.spectrum(FLAT, **SQUARE_WELL, j="all", rotation=7)
    exact = [E for j in range(-14, 4) for E in square_well_levels(j, 7)]
    assert_within_error(levels, exact, 1e-13)


def test_a_core_with_deep_levels_warns_of_its_closed_timelike_curves():
    with pytest.warns(UserWarning, match="closed timelike curves"):
        levels = vs.spectrum(FLAT, **SQUARE_WELL, j=-1, rotation="3*tanh(5*r)^2")
    np.testing.assert_allclose(levels.energy, [0.46018, 0.61589], atol=5e-6)


@each_method
def test_a_label_may_have_several_levels(method):
    levels = vs.spectrum(FLAT, **FOLDED, levels=4, method=method)
    assert list(levels.n) == [0, 0, 0, 1]
    exact = [(48.25**0.5 - 4.5) / 2, 2, 2.5, (8.25**0.5 + 4.5) / 2]
    assert_within_error(levels, exact, 1e-15)


def test_a_scan_keeps_the_levels_of_one_label_apart():
    table = vs.scan(FLAT, **FOLDED, levels=3, method="all", observables="dE_dflux")
    assert list(table.n) == [0, 0, 0] and set(table.solvers) == {3}
    side = np.sign(4.5 * table.energy - 6)
    np.testing.assert_allclose(table.dE_dflux, -side / (2 * table.energy - 4.5 * side), 1e-7)


@pytest.mark.parametrize("fault", ["missed", "mislabelled"])
def test_the_other_solvers_notice_a_fault_of_the_scan(fault, monkeypatch):
    right = scan.solve

    def faulty(system, ranges, count, tol):
        levels = right(system, ranges, count + 2, tol)
        if fault == "missed":
            return levels.take([0, 3])
        return levels._replace(n=np.arange(count + 2)).take(slice(count))

    monkeypatch.setattr(scan, "solve", faulty)
    with pytest.raises(vs.ConvergenceError, match="disagree"):
        vs.spectrum(FLAT, **FOLDED, levels=2, method="all")


@pytest.mark.parametrize("gap", [1e-1, 1e-3])
def test_two_close_roots_are_both_found(gap):
    # Past the kink at E = 5/4, (E - 2)² = gap².
    levels = vs.spectrum(FLAT, **FOLDED | {"j": -5, "rotation": 4}, flux=-(gap**2))
    assert_within_error(levels[1:], [2 - gap, 2 + gap], 1e-15 / gap)


def test_a_double_root_is_refused():
    case = FOLDED | {"j": -5, "rotation": 4}
    assert_within_error(vs.spectrum(FLAT, **case, levels=1), [10**0.5 - 2], 1e-15)
    with pytest.raises(vs.ConvergenceError, match="merge at E = 2"):
        vs.spectrum(FLAT, **case)


@each_method
@pytest.mark.parametrize("S", [1, 3])
def test_a_root_on_the_kink_is_found_once(S, method):
    levels = vs.spectrum(FLAT, **FOLDED | {"j": -S, "rotation": S}, levels=2, method=method)
    # For S = 3 the phase only touches its value at E = 1, and comes back at E = 2.
    assert_within_error(levels, [1, 2], 1e-15)
    assert list(levels.n) == [0, 1 if S == 1 else 0]


@each_method
def test_a_fall_to_the_centre_at_other_energies_does_not_matter(method):
    def miss(E, n):
        return E - 1 / np.hypot(1, 0.1 / (n + 0.5 + np.sqrt((0.5 * E / 0.8) ** 2 - 0.01)))

    case = {"particle": "boson", "omega": 0, "j": 0, "vector": {"coulomb": -0.1}, "method": method}
    exact = [optimize.brentq(miss, 0.5, 1, (n,), 1e-15) for n in range(3)]
    assert_within_error(vs.spectrum(CONE, **case, rotation=0.5), exact, 1e-15)
    with pytest.raises(vs.InputError, match="falls to the centre"):
        vs.spectrum(CONE, **case, rotation=0.01)


def test_an_unstable_field_is_still_refused():
    case = {"particle": "boson", "omega": 0, "j": 0, "rotation": 0.01}
    with pytest.raises(vs.InputError, match="branches"):
        vs.spectrum(FLAT, **case, vector="-4*(r<2)")
    with pytest.raises(vs.InputError, match="unstable"):
        vs.spectrum(FLAT, **case, mass_squared="-9*exp(-r^2)")


def test_the_two_branches_of_a_boson_in_a_potential_stay_apart():
    case = {"particle": "boson", "omega": 0.5, "j": 1, "rotation": 0.2, "vector": {"constant": -3}}
    for sign, branch in ((1, "positive"), (-1, "negative")):
        exact = [
            optimize.brentq(
                lambda E, n=n, sign=sign: (
                    E + 3 - sign * np.sqrt(1 + 2 * n + abs(1 + 0.2 * E) / 0.8)
                ),
                -9,
                3,
            )
            for n in range(3)
        ]
        assert_within_error(vs.spectrum(CONE, **case, branch=branch), exact, 2e-12)


def test_a_study_reports_an_undetermined_axis_for_that_case_alone():
    with pytest.warns(UserWarning, match="Give axis="):
        table = vs.scan(CONE, omega=0.5, rotation=[0.3, -0.3], observables="mean_radius")
    assert set(table.rotation) == {0.3}


@each_method
def test_degenerate_levels_keep_their_labels_in_order(method):
    levels = vs.spectrum(FLAT, omega=0, field=1, kz=0.5, j=-1.5, rotation=0.1, method=method)
    assert list(levels.n) == [0, 1, 2]
    # E² = M² + kz² + 2 (k + 1/2 - w) for both spins.
    assert_within_error(levels, np.sqrt(5.26 + 2 * np.array([0, 0, 1])) - 0.1, 1e-15)


def test_many_levels_meet_the_closed_form():
    levels = vs.spectrum(CONE, omega=0.5, s=-1, rotation=0.1, levels=200)
    assert list(levels.n) == list(range(200))
    assert_within_error(levels, 0.125 + np.sqrt(0.125**2 + 3.25 + 2 * levels.n), 1e-14)


def test_many_levels_on_a_solved_string_keep_the_tolerance():
    case = {"omega": 0.5, "s": -1, "rotation": "0.3*(1 - P)", "levels": 20}
    levels = vs.spectrum(vortex(1, 0.3), **case)
    few = vs.spectrum(vortex(1, 0.3), **case | {"levels": 3}, method="second_order")
    assert_within_error(levels[:3], few.energy, few.error)
    assert (levels.error < 1e-10 * levels.energy).all() and levels.cone_energy.notna().all()


def test_a_wave_function_is_that_of_the_lowest_level_with_its_label():
    assert vs.wavefunction(FLAT, **FOLDED).energy == pytest.approx((48.25**0.5 - 4.5) / 2)
    assert vs.wavefunction(FLAT, **FOLDED, n=1).energy == pytest.approx((8.25**0.5 + 4.5) / 2)


def test_a_state_of_negative_norm_has_a_mean_radius():
    radius = vs.spectrum(FLAT, **FOLDED, observables="mean_radius").mean_radius[1]

    def moment(power):
        # At E = 2, w = 3 and U² = r⁷ exp(-r²/2).
        return integrate.quad(
            lambda r: (2 - 13.5 / r**2) * r ** (7 + power) / np.exp(r * r / 2), 0, 20
        )[0]

    assert moment(0) < 0
    assert radius == pytest.approx(moment(1) / moment(0), abs=1e-7)


def test_a_wall_inside_the_closed_timelike_curves_leaves_finitely_many_levels():
    case = {"particle": "boson", "omega": 0, "j": -9, "rotation": 3, "wall": 2}

    def miss(E):
        return special.jv(abs(3 * E - 9), 2 * np.sqrt(E * E - 1))

    assert_within_error(vs.spectrum(FLAT, **case, levels=None), roots_of(miss, 1.2, 12), 1e-14)
    with pytest.warns(UserWarning, match="Closed timelike curves fill the space"):
        assert vs.spectrum(FLAT, **case | {"j": 1}).empty


def test_a_fall_to_the_centre_at_the_edge_is_named():
    case = {"particle": "boson", "omega": 0, "j": -1, "vector": {"coulomb": -0.6}, "levels": None}
    with pytest.warns(UserWarning, match="starts at E = 1, the particle falls to the centre"):
        assert vs.spectrum(FLAT, **case, rotation=1).empty


def test_closed_timelike_curves_are_placed_on_their_side_of_the_boundary():
    with pytest.warns(UserWarning, match="curves beyond r = 5,"):
        vs.spectrum(CONE, particle="boson", omega=0.5, rotation="0.16*r^2", wall=30)


@pytest.mark.parametrize(
    ("case", "limit"),
    [
        ({"rotation": "0.3*(1 - P)"}, 0),
        ({"rotation": 0.2, "inner_wall": 1}, 0),
        ({"particle": "boson", "j": 1, "rotation": "0.3*(1 - P)"}, 0),
        ({"particle": "boson", "j": 1, "vector": {"coulomb": -0.1}}, 0),
        ({"particle": "boson", "j": 0, "rotation": 0.2}, -np.inf),
    ],
    ids=str,
)
def test_the_density_on_the_axis_is_its_limit(case, limit):
    assert vs.wavefunction(vortex(1, 0.3), omega=0.5, **case).density(0) == limit


def test_both_spins_have_their_own_derivative_in_a_spreading_rotation():
    case = {"omega": 0.5, "observables": "dE_drotation_S"}
    case["rotation"] = {"formula": "S*(1 - P)", "S": 0}
    both = vs.spectrum(vortex(1, 0.3), **case, kz=0)
    for s in (1, -1):
        own = both[both.spin.round() == s].dE_drotation_S
        single = vs.spectrum(vortex(1, 0.3), **case, s=s, levels=len(own))
        np.testing.assert_allclose(own, single.dE_drotation_S, atol=1e-8)


def test_a_scan_says_why_the_cone_has_no_level():
    case = {"omega": 0.5, "flux": 0.25, "scalar": {"coulomb": 0.1, "linear": 0.1}}
    case["rotation"] = {"formula": "S*(1 - P)", "S": [-0.2, 0.2]}
    with pytest.warns(UserWarning, match='cone_energy and shift are NaN .* axis="regular"'):
        table = vs.scan(vortex(1, 0.3), **case)
    assert (
        table.cone_energy.isna().any() and table.query("rotation_S > 0").cone_energy.notna().all()
    )


@pytest.mark.parametrize("axis", [None, "regular"])
@pytest.mark.parametrize("branch", ["positive", "negative"])
@pytest.mark.parametrize("S", [0.3, -0.3])
@pytest.mark.parametrize("s", [1, -1])
@pytest.mark.filterwarnings("ignore:.*(closed timelike|cone_energy)")
def test_a_narrow_spinning_core_is_paired_with_the_level_that_it_tends_to(s, S, branch, axis):
    sign = 1 if branch == "positive" else -1
    # With this j, S E takes κ through zero at |E| = 5/3, and past ½ in size at |E| = 3.
    case = {"omega": 0.5, "s": s, "j": -0.5 * np.sign(sign * S), "branch": branch, "axis": axis}
    levels = vs.spectrum(CONE, **case, rotation=f"{S}*(1 - exp(-r^2/1e-8))", levels=6, tol=1e-7)
    assert (levels["shift"][4:].abs() < 1e-4).all()


def test_a_level_that_the_core_level_may_have_passed_has_no_counterpart():
    case = {"omega": 0.5, "axis": "regular", "levels": 4, "tol": 1e-7}
    with pytest.warns(UserWarning) as caught:
        levels = vs.spectrum(CONE, **case, rotation="-0.3*(1 - exp(-r^2/0.03))")
    assert any("E = 1.904 has no clear counterpart" in str(x.message) for x in caught)
    assert levels.cone_energy.isna().all()
    # A wide core keeps its level at n = 0. On the line, E² = 1 + 2 (n + ½ - κ) with V leading.
    wide = vs.spectrum(CONE, **case, rotation="-0.3*(1 - exp(-r^2))")
    exact = 0.375 + np.sqrt(0.375**2 + 0.75 + 2 * np.arange(3))
    np.testing.assert_allclose(wide.cone_energy, [np.nan, *exact], 1e-7)


def test_every_j_ends_on_a_dislocated_string():
    case = {"omega": 0, "levels": None, "vector": "-0.8*exp(-r^2/9)", "kz": 0.8}
    case |= {"dislocation": "0.3*(1 - P)", "axis": "regular", "tol": 1e-8}
    assert {-0.5, 0.5} < set(vs.spectrum(vortex(1, 0.3), **case, j="all").j)
