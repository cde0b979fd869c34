"""Hold the levels of spinning and dislocated strings against independent results.

The families of `spinning_roots.py` compare the whole list of levels and labels, for spins up to
S M = 8. The others test what must not change a level:

- charge: a boson's rotation S (1 - P) lowers its charge by S E/ν.
- thin: a thin line is a flux of -S E + χ kz.
- frame: a rigid rotation at the rate Ω adds Ω j to a fermion's level in a scalar well.
- boost: a boost along the string mixes (S, χ) as it mixes (E, kz).
- slope: a derivative from the state is the difference of two levels.
"""

import argparse
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product

import draws
import numpy as np
import pandas as pd
import spinning_roots

import vortex_spectra as vs


def particle(rng):
    if rng.random() < 0.5:
        return {"particle": "boson", "j": int(rng.integers(-2, 3))}
    return {"j": rng.integers(-3, 3) + 0.5, "s": int(rng.choice([1, -1]))}


def vortex(rng):
    return vs.vortex(rng.choice([0.5, 1, 4]), rng.choice([0.05, 0.2]), winding=rng.choice([1, 2]))


def trap(rng):
    more = {"field": rng.uniform(-1, 1), "vector": {"constant": 0.2}, "wall": 5.0, "flux": 0.1}
    case = {name: x for name, x in more.items() if rng.random() < 0.3}
    return case | {
        "omega": draws.spread(rng, 0.05, 2),
        "branch": rng.choice(["positive", "negative"]),
    }


def against_static(found, static_at):
    """Return each level's distance from the static one at its own energy, over their errors."""
    rows = [static_at(E).iloc[n] for n, E in zip(found.n, found.energy, strict=True)]
    return max(
        abs(x.energy - y.energy) / (2 * x.error + y.error)
        for x, y in zip(found.itertuples(), rows, strict=True)
    )


def charge(rng, method):
    string, S = vortex(rng), rng.uniform(-0.8, 0.8)
    case = trap(rng) | {"particle": "boson", "j": int(rng.integers(-2, 3))}
    found = vs.spectrum(string, **case, rotation=f"{S}*(1 - P)", method=method)
    return against_static(
        found, lambda E: vs.spectrum(string, **case, charge=-S * E / string.winding)
    )


def thin(rng, method):
    cone, case = vs.cone(a=0.9, b=rng.uniform(0.4, 1.2)), trap(rng) | particle(rng)
    S, chi, kz, flux = rng.uniform(-0.4, 0.4), rng.uniform(-1, 1), 0, case.pop("flux", 0)
    if rng.random() < 0.5:
        case.pop("s", None)
        case["kz"] = kz = rng.uniform(-1, 1)
    if "particle" not in case:
        case["axis"] = str(rng.choice(["regular", "irregular"]))
    found = vs.spectrum(cone, **case, flux=flux, rotation=S, dislocation=chi, method=method)
    return against_static(found, lambda E: vs.spectrum(cone, **case, flux=flux - S * E + chi * kz))


def frame(rng, method):
    rate, case = rng.uniform(-0.1, 0.1), {"j": rng.integers(-3, 3) + 0.5, "omega": 0, "wall": 8}
    case["s"] = int(rng.choice([1, -1]))
    case |= {
        "scalar": {"quadratic": rng.uniform(0.5, 2)},
        "branch": rng.choice(["positive", "negative"]),
    }
    turning = vs.from_functions(f"sqrt(1 - ({rate}*r)^2)", f"r/sqrt(1 - ({rate}*r)^2)", r_max=8)
    found = vs.spectrum(turning, **case, rotation=f"{rate}*r^2/N^2", method=method)
    at_rest = vs.spectrum(vs.minkowski(), **case)
    return (
        abs(found.energy - at_rest.energy - rate * case["j"]) / (found.error + at_rest.error)
    ).max()


def boost(rng, method):
    string, (S, chi, kz, rapidity) = vortex(rng), rng.uniform(-0.5, 0.5, 4)
    case = {"particle": "boson", "j": int(rng.integers(-2, 3)), "xi": rng.uniform(0, 1)}
    case |= {"omega": 0, "scalar": {"linear": rng.uniform(0.1, 1)}, "levels": 2, "method": method}

    def level(kz, S, chi):
        profiles = {"rotation": f"{S}*tanh(r)^2", "dislocation": f"{chi}*tanh(r)^2"}
        return vs.spectrum(string, **case, **profiles, kz=kz).iloc[-1]

    mixing = np.cosh(rapidity) * np.eye(2) + np.sinh(rapidity) * np.eye(2)[::-1]
    before = level(kz, S, chi)
    E, kz = mixing @ [before.energy, kz]
    after = level(kz, *mixing @ [S, chi])
    return abs(after.energy - E) / (after.error + 2 * before.error)


def slope(rng, method):
    string, case, name = vortex(rng), trap(rng) | particle(rng) | {"levels": 2}, "rotation"
    if rng.random() < 0.5:
        case.pop("s", None)
        case["kz"], name = rng.uniform(-1, 1), "dislocation"
    value = rng.uniform(-0.6, 0.6)

    def levels(step, **more):
        return vs.spectrum(
            string, **case, **{name: {"formula": "x*(1 - P)", "x": value + step}}, **more
        )

    column, found = f"dE_d{name}_x", levels(0, observables=f"dE_d{name}_x", method=method)
    near, far = ((levels(h).energy - levels(-h).energy) / (2 * h) for h in (2e-3, 4e-3))
    doubt = found[f"{column}_error"] + 1e3 * found.error + abs(near - far) / 30
    return (abs(found[column] - (4 * near - far) / 3) / doubt).max(skipna=False)


def whole_list(draw, rng, method):
    """Return the largest difference over its error, or infinity if the lists of labels differ."""
    with np.errstate(all="ignore"):
        b, arguments, expected, uncertainty = draw(rng)
    try:
        levels = vs.spectrum(vs.cone(b=b), **arguments, method=method)
    except vs.InputError:
        return 0.0 if expected is None else np.inf
    if expected is None or list(levels.n) != [n for _, n in expected]:
        return np.inf
    sign = 1 if arguments["branch"] == "positive" else -1
    differences = np.abs(sign * levels.energy - [energy for energy, _ in expected])
    return np.max(differences.to_numpy() / (levels.error.to_numpy() + uncertainty), initial=0)


FAMILIES = {
    "roots": {x.__name__: partial(whole_list, x) for x in spinning_roots.FAMILIES},
    "invariants": {x.__name__: x for x in (charge, thin, frame, boost, slope)},
}
METHODS = ("pruefer", "second_order", "galerkin")


def check(group, method, seed):
    warnings.simplefilter("ignore", UserWarning)
    name, family = list(FAMILIES[group].items())[seed % len(FAMILIES[group])]
    row = {"family": name, "method": method, "seed": seed}
    try:
        return row | {"ratio": family(np.random.default_rng(seed), method)}
    except (vs.InputError, vs.ConvergenceError) as refusal:
        return row | {"refusal": str(refusal)}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=300)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--groups", nargs="+", choices=FAMILIES, default=list(FAMILIES))
    parser.add_argument("--workers", type=int)
    args = parser.parse_args()
    seeds = range(args.first_seed, args.first_seed + args.cases)
    # The default solver takes every case. The other two are slower, and each take one in seven.
    tasks = [
        (group, method, seed)
        for group, (i, method), seed in product(args.groups, enumerate(METHODS), seeds)
        if not i or seed % 7 == i
    ]
    with ProcessPoolExecutor(args.workers) as pool:
        rows = pd.DataFrame(pool.map(check, *zip(*tasks, strict=True)))
    rows = rows.reindex(columns=["family", "method", "seed", "ratio", "refusal"])
    print(
        rows.groupby(["family", "method"]).agg(
            cases=("seed", "size"), refused=("refusal", "count"), ratio=("ratio", "max")
        )
    )
    is_refused = rows.refusal.notna()
    is_wrong = np.where(is_refused, rows.method == "pruefer", ~(rows.ratio <= 1))
    for row in rows[is_wrong | is_refused].itertuples():
        print(row.family, row.method, row.seed, row.ratio, row.refusal)
    sys.exit(int(is_wrong.any()))


if __name__ == "__main__":
    main()
