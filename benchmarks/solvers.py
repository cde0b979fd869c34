"""Our solvers against their peers, side by side, at equal accuracy and with nothing cached."""

import sys
import time
import timeit
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from limits import report
from peers import CORE, OMEGA, pyslise_level, scipy_phases, scipy_u2_string, scipy_vortex

import vortex_spectra as vs
from vortex_spectra.backgrounds.strings import collocation, grid
from vortex_spectra.particles.observables.names import MOMENTS
from vortex_spectra.solvers.levels import METHODS

DATA = Path(__file__).parents[1] / "tests" / "data"
ACCURACY = 1e-10
#: The rounds of a race, and of one in which a runner takes about a second.
ROUNDS = 15
SLOW_ROUNDS = 5
PYSLISE_LIMITS = {"galerkin": 3.3, "pruefer": 1.8, "second_order": 1.5}
U2 = {"beta": 1, "beta_2": 4, "g": 0.7, "epsilon": 0.3}
WITTEN = {
    "potential": "(X1^2 - 1)^2 + 3 * X1^2 * X2^2 - 2.6 * X2^2 + 2.5 * X2^4",
    "vacuum": [1, 0],
    "windings": [1, 0],
    "charges": [[1], [0]],
    "epsilon": 0.2,
}


def loosest(run, exact):
    """Return the peer at the fastest of its three loosest tolerances that are accurate."""
    seconds = {}
    for tolerance in np.outer(10.0 ** np.arange(-5, -13, -1), [1, 0.6, 0.3, 0.2]).ravel():
        start = time.perf_counter()
        if np.abs(np.array(run(tolerance)) / exact - 1).max() <= ACCURACY:
            seconds[tolerance] = time.perf_counter() - start
        if len(seconds) == 3:
            break
    if not seconds:
        raise RuntimeError("The peer does not reach the accuracy.")
    return partial(run, min(seconds, key=seconds.get))


def race(runners, exact=None, rounds=ROUNDS):
    """Time each runner's best of three in every round, and return the ratio of any two.

    That is the median over the rounds, so that a slow spell of the machine cancels in it.
    """
    times = {name: [] for name in runners}
    for name, run in runners.items() if exact is not None else ():
        answer = run()
        energies = answer["energy"] if isinstance(answer, pd.DataFrame) else answer
        if np.abs(np.array(energies) / exact - 1).max() > ACCURACY:
            raise RuntimeError(f"{name} misses the accuracy.")
    for _ in range(rounds):
        for name, run in runners.items():
            times[name].append(min(timeit.repeat(run, number=1, repeat=3)))
    print(", ".join(f"{name} {1e3 * np.median(x):.2f} ms" for name, x in times.items()))
    return lambda first, second: np.median(np.divide(times[first], times[second]))


def our_string(solve, **couplings):
    grid._unit_integral.cache_clear()
    collocation._lift.cache_clear()
    string = solve(**couplings)
    return string.a, string.b


def against_the_bare_call():
    string = vs.vortex(beta=1, epsilon=0.3)
    cases = {
        "bare": {"omega": 0.5},
        "charge, yukawa and field": {"omega": 0.5, "charge": 0.5, "yukawa": 0.7, "field": 0.4},
        "three Coulomb levels": {"omega": 0, "vector": {"coulomb": -0.3}},
        "six levels with kz": {"omega": 0.5, "kz": 0.7, "levels": 6},
        "three levels inside a wall": {"omega": 0.5, "wall": 2},
        "four observables": {"omega": 0.5, "observables": [*MOMENTS, "dE_dflux"]},
        "three levels of a boson": {"omega": 0.5, "particle": "boson"},
        "three levels with rotation": {"omega": 0.5, "rotation": "0.3*(1 - P)"},
    }
    ratio = race({name: partial(vs.spectrum, string, **case) for name, case in cases.items()})
    for name, most in zip(list(cases)[1:], (1.9, 4.5, 8.5, 2.6, 7, 3, 25), strict=True):
        yield f"{name} over the bare call", ratio(name, "bare"), "<=", most


def longer_waits():
    string, energies = vs.vortex(beta=1, epsilon=0.3), np.linspace(1.2, 5, 20)
    runners = {
        "bare": partial(vs.spectrum, string, omega=0.5),
        "Witten's string": partial(our_string, vs.field_string, **WITTEN),
        "20 total cross-sections": partial(
            vs.total_cross_section, string, charge=0.5, energy=energies
        ),
    }
    ratio = race(runners, rounds=SLOW_ROUNDS)
    for name, most in zip(list(runners)[1:], (30, 330), strict=True):
        yield f"{name} over the bare call", ratio(name, "bare"), "<=", most


def scattering():
    string, energies = vs.vortex(beta=1, epsilon=0.3), np.linspace(1.1, 5, 100)
    ours = partial(vs.phase_shifts, string, energy=energies)
    exact = np.exp(2j * ours().phase_shift.to_numpy())

    def peer(calls, tol):
        """Solve the energies with these indices, a row in each call."""
        phases = [scipy_phases(string, energies[row], tol) for row in calls]
        # The error of exp(2i phase) is twice the phase's, and its root halves that again.
        return np.sqrt(np.exp(2j * np.array(phases)) / exact[calls])

    together = loosest(partial(peer, np.arange(100)[None]), 1)
    bare = partial(vs.spectrum, string, omega=0.5)
    ratio = race({"100 phases": ours, "together": together, "bare": bare}, rounds=SLOW_ROUNDS)
    yield "all energies in one solve_ivp over ours", ratio("together", "100 phases"), ">=", 18
    yield "100 phases over the bare call", ratio("100 phases", "bare"), "<=", 5
    # Four energies, spread evenly, stand for 25 each.
    apart = loosest(partial(peer, np.arange(12, 100, 25)[:, None]), 1)
    ratio = race({"100 phases": ours, "four apart": apart}, rounds=1)
    yield (
        "a solve_ivp for each energy over ours",
        25 * ratio("four apart", "100 phases"),
        ">=",
        1800,
    )


def scan_over_loop():
    string, omegas = vs.vortex(beta=1, b=0.8), np.geomspace(0.01, 10, 20)

    def loop():
        for omega, s, method in product(omegas, (1, -1), METHODS):
            vs.spectrum(string, omega=omega, s=s, method=method)

    scan = partial(vs.scan, string, omega=omegas, s=[1, -1], method="all")
    return race({"scan": scan, "loop": loop}, rounds=SLOW_ROUNDS)("scan", "loop")


def main():
    reference = pd.read_csv(DATA / "levels.csv", comment="#")
    exact = reference.query("background == 'regular_core' and branch == 'positive'")["energy"]
    peer = loosest(lambda tol: [pyslise_level(n, tol) for n in range(3)], exact.to_numpy())
    our_levels = partial(vs.spectrum, vs.regular_core(**CORE), omega=OMEGA)
    runners = {method: partial(our_levels, method=method) for method in METHODS}
    levels = race({"pyslise": peer} | runners, exact.to_numpy())
    speedups = {method: levels("pyslise", method) for method in METHODS}

    constants = pd.read_csv(DATA / "vortices.csv", comment="#").loc[0, ["a", "b"]].to_numpy()
    peer = loosest(partial(scipy_vortex, 1, 0.3), constants)
    ours = partial(our_string, vs.vortex, beta=1, epsilon=0.3)
    vortex = race({"solve_bvp": peer, "vortex": ours}, constants)
    ours = partial(our_string, vs.un_string, **U2)
    peer = loosest(lambda tol: scipy_u2_string(**U2, tol=tol), np.array(ours()))
    u2 = race({"solve_bvp": peer, "U(2) string": ours}, np.array(ours()))
    counts = race({f"{n} levels": partial(our_levels, levels=n) for n in (4, 40)})
    return report(
        [
            *((f"pyslise over {x}", speedups[x], ">=", PYSLISE_LIMITS[x]) for x in METHODS),
            ("solve_bvp over our vortex", vortex("solve_bvp", "vortex"), ">=", 13),
            ("solve_bvp over our U(2) string", u2("solve_bvp", "U(2) string"), ">=", 1.9),
            ("40 levels over 4", counts("40 levels", "4 levels"), "<=", 5.7),
            *against_the_bare_call(),
            *scattering(),
            *longer_waits(),
            ("a scan over a loop of the same calls", scan_over_loop(), "<=", 1.4),
        ]
    )


if __name__ == "__main__":
    sys.exit(main())
