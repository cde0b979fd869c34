"""Random strings of each named model: refusals, and the true over the stated error.

The truth is the same string on finer, longer grids. Each string must also meet the integral
identity, which the solver does not impose, and carry a fermion to the default tolerance. In flat
space, its tension must be the least that a direct minimisation finds.
"""

import argparse
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import draws
import numpy as np
import pandas as pd
from least_tension import least_tension

import vortex_spectra as vs


def su2_string(rng):
    beta, beta_2 = (draws.spread(rng, 0.2, 20) for _ in range(2))
    share = rng.choice([-1, 1]) * min(1.3 * rng.random(), 1)
    more = {"ratio": draws.spread(rng, 0.2, 2), "winding": int(rng.integers(1, 4))}
    return {"beta": beta, "beta_2": beta_2, "mixing": share * np.sqrt(0.8 * beta * beta_2)} | more


def un_string(rng):
    couplings = {name: draws.spread(rng, 0.2, 20) for name in ("beta", "beta_2")}
    return couplings | {"colours": round(draws.spread(rng, 2, 10)), "g": draws.spread(rng, 0.2, 5)}


def strongly_mixed(rng):
    """Draw from the corner of SU(2) in which the second scalar leaves its vacuum in the core."""
    beta, beta_2 = draws.spread(rng, 0.2, 5), draws.spread(rng, 5, 20)
    mixing, ratio = rng.uniform(0.6, 0.89) * np.sqrt(beta * beta_2), draws.spread(rng, 0.2, 0.6)
    winding = int(rng.integers(1, 4))
    string = vs.su2_string(
        beta=beta, beta_2=beta_2, mixing=mixing, ratio=ratio, winding=winding, epsilon=0
    )

    def V(X, Y):
        x, y = X * X - 1, Y * Y - ratio**2
        return beta / 4 * x * x + beta_2 / 4 * y * y + mixing / 2 * x * y

    return string.tension, least_tension(V, [1, ratio], [winding] * 2, [1, 1], end=150)


def portal(rng):
    """Draw a neutral scalar coupled to the Higgs field, with a vacuum value or a cubic term."""
    quartic, winding = draws.spread(rng, 1, 5), int(rng.integers(1, 4))
    if rng.random() < 0.5:
        vacuum, cubic, mass = rng.uniform(0.2, 1), 0.0, 0.0
        mixing = rng.uniform(-0.85, 0.85) * 2 * np.sqrt(quartic)
    else:
        vacuum, mass, mixing = 0.0, rng.uniform(0.2, 1), rng.uniform(0.5, 1.7) * np.sqrt(quartic)
        cubic = rng.uniform(-0.5, 0.5) * np.sqrt(quartic * mass)

    def V(X, Y):
        x, y = X * X - 1, Y * Y - vacuum**2
        return x * x + quartic * y * y + mixing * x * y + mass * Y * Y + cubic * Y**3

    model = {"vacuum": [1, vacuum], "windings": [winding, 0]}
    string = vs.field_string(potential=V, **model, charges=[[1], [0]], epsilon=0)
    return string.tension, least_tension(V, **model, charges=[1, 0])


def vortex(rng):
    """The second scalar of the direct minimisation is heavy and free, and so stays at zero."""
    beta, winding = draws.spread(rng, 0.05, 100), int(rng.integers(1, 6))

    def V(X, Y):
        return beta / 4 * (X * X - 1) ** 2 + Y * Y

    return vs.vortex(beta, 0, winding).tension, least_tension(V, [1, 0], [winding, 0], [1, 0])


def excess_tension(draw, seed):
    """Return how far the tension lies from the directly minimised one, relatively."""
    ours, least = draw(np.random.default_rng(seed))
    return abs(ours / least - 1)


def check(draw, seed):
    rng = np.random.default_rng(seed)
    case, solve = draw(rng), getattr(vs, draw.__name__)
    row, b = {"model": draw.__name__, "seed": seed}, draws.spread(rng, 0.1, 1)
    try:
        start = time.perf_counter()
        string = solve(**case, b=b)
        row["seconds"] = time.perf_counter() - start
        if rng.random() < 0.5:
            string, b = solve(**case, epsilon=max(string.epsilon, 0)), None
        twin, ratio = draws.finer_twin(string, b)
        levels, truth = (
            vs.spectrum(x, omega=0.5, s=-1, charge=0.5, yukawa=0.7) for x in (string, twin)
        )
    except (vs.ConvergenceError, vs.InputError) as error:
        return row | {"refusal": f"{error} (b = {b})"}
    parts, (N, L) = string.state.energy, string.state.fields_and_derivatives[0, -2:]
    weights = string.state.grid.integral[-1] * N * N * L
    return row | {
        "error": string.error,
        "constants": ratio,
        "levels": ((levels.energy - truth.energy).abs() / (levels.error + truth.error)).max(),
        "identity": abs(weights @ parts.magnetic / (weights @ parts.potential) - 1),
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=200)
    parser.add_argument("--first-seed", type=int, default=0)
    args = parser.parse_args()
    seeds = range(args.first_seed, args.first_seed + args.cases)
    with ProcessPoolExecutor() as pool:
        rows = [
            x for draw in (su2_string, un_string) for x in pool.map(partial(check, draw), seeds)
        ]
        excess = {
            draw.__name__: list(pool.map(partial(excess_tension, draw), seeds))
            for draw in (vortex, strongly_mixed, portal)
        }
    excess = pd.DataFrame(excess, seeds)
    print("The largest relative distance from a direct minimisation:", excess.max(), sep="\n")
    # The direct minimisation is good to about 1e-7.
    heavy = excess.index[(excess > 1e-6).any(axis=1)]
    print(*heavy)
    measures = ["error", "constants", "levels", "identity", "seconds"]
    rows = pd.DataFrame(rows).reindex(columns=["model", "seed", "refusal", *measures])
    print(f"The largest values over {args.cases} strings of each model:")
    print(rows.groupby("model")[measures].max().to_string(float_format="{:.2g}".format))
    bad = rows[
        rows.refusal.notna() | (rows.constants > 1) | (rows.levels > 1) | (rows.identity > 1e-9)
    ]
    print(*bad.dropna(axis=1, how="all").to_dict("records"), sep="\n")
    return int(len(bad) + len(heavy) > 0)


if __name__ == "__main__":
    sys.exit(main())
