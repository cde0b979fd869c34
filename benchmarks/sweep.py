"""Random cases over the whole domain: wrong levels, refusals, and true over estimated error.

The truth on a cone is its closed form. Elsewhere it is found on a vortex solved
again on a finer, longer grid, by Pruefer shooting to 3e-13. The other two
solvers share no integrator with it, so a fault in the truth shows as a fault in them.
"""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

import numpy as np
import pandas as pd

import vortex_spectra as vs
from vortex_spectra.backgrounds.vortex.collocation import newton
from vortex_spectra.dirac.levels import METHODS, SMALLEST_TOLERANCE, find_levels
from vortex_spectra.dirac.problem import radial_problem

TOL = 1e-10


def spread(rng, low, high):
    """Draw evenly in the logarithm, and land on an edge of the domain three times in ten."""
    edge = rng.random() < 0.3
    return float(rng.choice([low, high]) if edge else low * (high / low) ** rng.random())


def draw_background(rng):
    """Return a background, its more accurate twin, and the vortex's true over stated error."""
    kind, b = rng.choice(["vortex", "cone", "core"], p=[0.8, 0.1, 0.1]), spread(rng, 0.05, 1)
    if kind == "cone":
        return (vs.cone(rng.uniform(0.8, 1.2), b),) * 2 + (0.0,)
    if kind == "core":
        core = vs.regular_core(rng.uniform(0.8, 1.2), b, rng.uniform(0, 1), spread(rng, 0.2, 4))
        return core, core, 0.0
    beta, winding = spread(rng, 0.05, 100), int(rng.integers(1, 6))
    string = vs.vortex(beta, winding=winding, b=b)
    if by_epsilon := rng.random() < 0.5:
        string = vs.vortex(beta, max(string.epsilon, 0), winding)
    grid = string.state.grid
    twins = []
    for factor in (1.2, 1.35, 1.5):
        finer = replace(grid, size=int(factor * grid.size), end=1.1 * grid.end)
        state = newton(string.state.on(finer), 1e-11, None if by_epsilon or b == 1 else b)
        twins.append(vs.Vortex(state, 0.0, (0.0, 0.0)))
    twin = min(twins, key=lambda twin: twin.lapse_drift)
    names = ("a", "b", "c", "epsilon", "r_half", "tension")
    change = max(abs(getattr(string, name) - getattr(twin, name)) for name in names)
    return string, twin, change / string.error


def check_case(seed):
    rng = np.random.default_rng(seed)
    mass = spread(rng, 0.05, 20)
    case = {
        "mass": mass,
        "omega": spread(rng, 1e-4, 1e3) / mass,
        "j": float(rng.choice([-1, 1]) * (round(spread(rng, 1, 21)) - 0.5)),
        "s": int(rng.choice([-1, 1])),
        "branch": str(rng.choice(["positive", "negative"])),
    }
    count = round(spread(rng, 1, 41))
    try:
        background, twin, vortex_ratio = draw_background(rng)
        problem = radial_problem(twin, **case)
        truth = find_levels(problem, count, SMALLEST_TOLERANCE, "pruefer").energy
    except (vs.ConvergenceError, vs.InputError) as error:
        return [{"seed": seed, "method": method, "refusal": str(error)} for method in METHODS]
    rows = []
    for method in METHODS:
        row = {"seed": seed, "method": method, "refusal": None, "vortex_ratio": vortex_ratio}
        try:
            found = vs.spectrum(background, **case, levels=count, method=method)
        except vs.ConvergenceError as error:
            rows.append(row | {"refusal": str(error)})
            continue
        exact = np.isinf(background.core_radius)
        miss = (found.energy.abs() - (found.cone_energy.abs() if exact else truth)).abs()
        row |= {
            "levels": count,
            "wrong": int((~(miss <= TOL * truth)).sum()),
            "true_error": (miss / truth).max(),
            "stated_error": (found.error / truth).max(),
            "true_over_stated": (miss / found.error).max(),
        }
        rows.append(row)
    return rows


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=2000)
    parser.add_argument("--first-seed", type=int, default=0)
    args = parser.parse_args()
    seeds = range(args.first_seed, args.first_seed + args.cases)
    with ProcessPoolExecutor() as pool:
        rows = pd.DataFrame([row for case in pool.map(check_case, seeds) for row in case])
    summary = rows.groupby("method").agg(
        cases=("seed", "size"),
        levels=("levels", "sum"),
        wrong=("wrong", "sum"),
        refusals=("refusal", "count"),
        true_error=("true_error", "max"),
        stated_error=("stated_error", "max"),
        true_over_stated=("true_over_stated", "max"),
    )
    print(summary.to_string(float_format="{:.6g}".format))
    print(f"Vortex constants, largest true over stated error: {rows.vortex_ratio.max():.2g}")
    bad = rows[~((rows.true_over_stated <= 1) & (rows.wrong == 0) & (rows.vortex_ratio <= 1))]
    if len(bad):
        print(bad.drop(columns="refusal").to_string(), *bad.refusal.dropna(), sep="\n")
    return int(len(bad) > 0)


if __name__ == "__main__":
    sys.exit(main())
