"""Random bosons over the whole domain, against a direct integration of the equation for f.

The three solvers share the map onto the radial system, so only this can show a fault in it. The
first, the middle and the last level of each case must each have n nodes at one end of its error
bar and n + 1 at the other, on a string that is solved again on a finer grid.
"""

import argparse
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor

import draws
import numpy as np
import pandas as pd
from klein_gordon import POWERS, KleinGordon

import vortex_spectra as vs
from vortex_spectra.particles.oscillator import Oscillator
from vortex_spectra.solvers.galerkin.elements import INDEFINITE
from vortex_spectra.solvers.levels import METHODS

#: The share of a level's scale that the direct integration may itself be off by.
DOUBT = 2e-14


def squared_mass_terms(rng):
    """Draw `xi` and `mass_squared`, each in two cases out of five."""
    terms = {}
    if rng.random() < 0.4:
        terms["xi"] = draws.signed(rng, 0.01, 10)
    if rng.random() < 0.4:
        names = rng.choice(list(POWERS), size=rng.integers(1, 4), replace=False)
        terms["mass_squared"] = {str(name): draws.signed(rng, 0.01, 3) for name in names}
    return terms


def draw(rng, string):
    """Return a case inside the domain, its particle, and those passed over as branches met."""
    met = []
    while True:
        case = draws.FAMILIES[rng.choice(["bare", "couplings", "couplings", "kz", "walls"])](
            rng, string
        )
        case.pop("s", None)
        case |= {"particle": "boson", "j": int(case["j"])}
        if not case["j"] and rng.random() < 0.3:
            case["flux"] = draws.signed(rng, 1e-9, 0.05)
        if rng.random() < 0.1:
            # A steep potential inside a wall brings the branches near to each other.
            case.pop("inner_wall", None)
            case |= {"wall": rng.uniform(1, 6), "vector": {"linear": draws.signed(rng, 0.3, 5)}}
        case |= squared_mass_terms(rng.spawn(1)[0])
        particle = Oscillator(string, **Oscillator.cleaned(string, case))
        has_pole = particle.coulomb_terms[1] or particle.system.mass_squared.pole
        is_steep = has_pole and particle.system.power < 0.1
        try:
            is_distant = (
                particle.potentials and particle.system.lengths.longest > draws.FARTHEST_WELL
            )
            if particle.system.gap.exists and not (is_steep or is_distant):
                particle.require_well_posed()
                return case, particle, met
        except vs.InputError as error:
            if "have met" in str(error) or "field is unstable for" in str(error):
                met.append(case)


def has_an_energy_without_nodes(background, case):
    """Look for one, on a grid of energies that spans the gap or else the vector potential."""
    if not case.keys() & {"vector", "xi", "mass_squared"}:
        return bool(case["mass"])
    particle = Oscillator(background, **Oscillator.cleaned(background, case))
    lower, upper = np.clip(particle.system.gap, -20, 20)
    direct, energies = KleinGordon(background, case), np.linspace(lower, upper, 42)[1:-1]
    for energy in particle.sign * energies if case.get("vector") else [0.0]:
        # Most have a node near the axis, and need not be followed to the end.
        ends = case.get("inner_wall", 0) + np.array([3, 30, 1e11])
        if not any(direct.shoot(np.array([energy]), end)[0][0] for end in ends):
            return True
    return False


def check_case(seed):
    warnings.filterwarnings("ignore", "Only .* levels")
    warnings.simplefilter("error", vs.AccuracyWarning)
    rng = np.random.default_rng(seed)
    background, twin, _ = draws.background(rng)
    try:
        case, particle, met = draw(rng, background)
    except vs.ConvergenceError as error:
        return [{"seed": seed, "method": "map", "refusal": str(error)}]
    count, direct = draws.level_count(rng, "boson"), KleinGordon(twin, case)
    rows = [
        {"seed": seed, "method": "map", "refusal": f"The branches of {x} have not met."}
        for x in met
        if has_an_energy_without_nodes(background, x)
    ]
    for method in METHODS:
        row = {"seed": seed, "method": method, "met": len(met)}
        try:
            found = vs.spectrum(background, **case, levels=count, method=method)
        except (vs.ConvergenceError, vs.InputError, vs.AccuracyWarning) as error:
            is_declined = INDEFINITE in str(error)
            rows.append(row | ({"indefinite": 1} if is_declined else {"refusal": str(error)}))
            continue
        rows.append(row | compare(found, direct, particle, count))
    return rows


def compare(found, direct, particle, count):
    wrong, ratio = int(list(found.n) != list(range(len(found)))), 0.0
    for level in (
        found.iloc[np.unique([0, len(found) // 2, len(found) - 1])].itertuples()
        if len(found)
        else []
    ):
        error = particle.sign * (level.error + DOUBT * abs(level.energy))
        nodes, (below, above) = direct.shoot(level.energy + error * np.array([-1, 1]))
        wrong += list(nodes) != [level.n, level.n + 1]
        ratio = max(ratio, abs((below + above) / (below - above)))
    if len(found) < count:
        # No further level may lie more than 1e-6 below the continuum.
        lower, upper = particle.system.gap
        margin = 1.1e-6 * min(max(abs(upper), (upper - lower) / 200), (upper - lower) / 2)
        wrong += direct.shoot(particle.sign * np.array([upper - margin]))[0][0] > len(found)
    return {"levels": len(found), "wrong": wrong, "true_over_stated": ratio}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=500)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--seeds", type=int, nargs="+", help="only these")
    args = parser.parse_args()
    seeds = args.seeds or range(args.first_seed, args.first_seed + args.cases)
    with ProcessPoolExecutor() as pool:
        rows = [row for case in pool.map(check_case, seeds) for row in case]
    columns = [
        "seed",
        "method",
        "met",
        "indefinite",
        "refusal",
        "levels",
        "wrong",
        "true_over_stated",
    ]
    rows = pd.DataFrame(rows).reindex(columns=columns)
    summary = rows.groupby("method", sort=False).agg(
        cases=("seed", "size"),
        branches_met=("met", "sum"),
        indefinite=("indefinite", "count"),
        levels=("levels", "sum"),
        wrong=("wrong", "sum"),
        refusals=("refusal", "count"),
        true_over_stated=("true_over_stated", "max"),
    )
    print(summary.to_string(float_format="{:.6g}".format))
    bad = rows[(rows.wrong > 0) | (rows.true_over_stated > 1) | rows.refusal.notna()]
    for row in bad.itertuples():
        cause = f"{row.wrong:g} wrong, true over stated {row.true_over_stated:.3g}"
        print(row.seed, row.method, cause if pd.isna(row.refusal) else row.refusal)
    return int(len(bad) > 0)


if __name__ == "__main__":
    sys.exit(main())
