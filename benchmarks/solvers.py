"""Our solvers against their peers, side by side, at equal accuracy and with nothing cached."""

import sys
import time
import timeit
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from limits import report, yardstick
from peers import (
    CORE,
    OMEGA,
    pyslise_level,
    pyslise_schroedinger,
    scipy_phases,
    scipy_u2_string,
    scipy_vortex,
)

import vortex_spectra as vs
from vortex_spectra.backgrounds.strings import collocation, grid
from vortex_spectra.observables.names import MOMENTS
from vortex_spectra.particles import potentials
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
    collocation._double_integral.cache_clear()
    string = solve(**couplings)
    return string.a, string.b


def afresh(*arguments, **more):
    """Call `spectrum` as for a new formula, whose fit is not yet kept."""
    potentials._cached_fit.cache_clear()
    return vs.spectrum(*arguments, **more)


def costs(runners, rounds=ROUNDS):
    """Take each runner with its limit in yardsticks, and also give its cost in bare calls."""
    bare = partial(vs.spectrum, vs.vortex(beta=1, epsilon=0.3), omega=0.5)
    timed = {name: run for name, (run, _) in runners.items()}
    ratio = race(timed | {"bare": bare, "yardstick": yardstick}, rounds=rounds)
    for name, (_, most) in runners.items():
        yield f"{name} ({ratio(name, 'bare'):.3g} bare calls)", ratio(name, "yardstick"), "<=", most


def single_calls():
    call = partial(afresh, vs.vortex(beta=1, epsilon=0.3), omega=0.5)
    cases = {
        "a bare call": ({}, 2.6),
        "charge, yukawa and field": ({"charge": 0.5, "yukawa": 0.7, "field": 0.4}, 3.5),
        "a wall": ({"wall": 2}, 4.7),
        "a boson": ({"particle": "boson"}, 5.6),
        "three Coulomb levels": ({"omega": 0, "vector": {"coulomb": -0.3}}, 8.2),
        "40 levels": ({"levels": 40}, 9),
        "a new formula": ({"scalar": "0.3*tanh(r)^2"}, 11),
        "four observables": ({"observables": [*MOMENTS, "dE_dflux"]}, 13),
        "six levels with kz": ({"kz": 0.7, "levels": 6}, 16),
        "rotation": ({"rotation": "0.3*(1 - P)"}, 44),
    }
    return costs({name: (partial(call, **case), most) for name, (case, most) in cases.items()})


def longer_waits():
    string = vs.vortex(beta=1, epsilon=0.3)
    scan = {"omega": np.geomspace(0.01, 10, 20), "s": [1, -1], "method": "all"}
    runners = {
        "100 phases": (partial(vs.phase_shifts, string, energy=np.linspace(1.1, 5, 100)), 8),
        "Witten's string": (partial(our_string, vs.field_string, **WITTEN), 55),
        "400 levels": (partial(vs.spectrum, string, omega=0.5, levels=400), 240),
        "a scan of 40 cases by all solvers": (partial(vs.scan, string, **scan), 290),
    }
    return costs(runners, SLOW_ROUNDS)


def on_pyslises_ground():
    """Return our time over that of pyslise, for a Schrödinger problem."""
    case = {"particle": "boson", "omega": 0, "j": 1, "mass_squared": "r^2 + 2*exp(-r^2)"}
    for count, most in ((3, 17), (40, 8)):
        ours = partial(afresh, vs.minkowski(), **case, levels=count)
        exact = ours(tol=1e-12).energy.to_numpy()
        ratio = race(
            {"ours": ours, "pyslise": loosest(partial(pyslise_schroedinger, count), exact)}, exact
        )
        yield (
            f"{count} levels of a Schrödinger problem: ours over pyslise",
            ratio("ours", "pyslise"),
            "<=",
            most,
        )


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
    ratio = race({"100 phases": ours, "together": together}, rounds=SLOW_ROUNDS)
    yield "all energies in one solve_ivp over ours", ratio("together", "100 phases"), ">=", 14
    # Four energies, spread evenly, stand for 25 each.
    apart = loosest(partial(peer, np.arange(12, 100, 25)[:, None]), 1)
    ratio = race({"100 phases": ours, "four apart": apart}, rounds=1)
    yield (
        "a solve_ivp for each energy over ours",
        25 * ratio("four apart", "100 phases"),
        ">=",
        1400,
    )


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
    return report(
        [
            *((f"pyslise over {x}", speedups[x], ">=", PYSLISE_LIMITS[x]) for x in METHODS),
            ("solve_bvp over our vortex", vortex("solve_bvp", "vortex"), ">=", 13),
            ("solve_bvp over our U(2) string", u2("solve_bvp", "U(2) string"), ">=", 1.9),
            *scattering(),
            *on_pyslises_ground(),
            *single_calls(),
            *longer_waits(),
        ]
    )


if __name__ == "__main__":
    sys.exit(main())
