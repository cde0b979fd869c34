"""Random cases over the whole domain: wrong levels, refusals, and true over stated error.

The truth on a cone is its closed form, where it has one. Elsewhere it is found on a vortex
solved again on a finer, longer grid, by Pruefer shooting to the tightest tolerance that it
meets. The other two solvers share no integrator with it, so a fault in the truth shows as a
fault in them.
"""

import argparse
import sys
import time
import timeit
import warnings
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import cache, partial

import draws
import numpy as np
import pandas as pd

import vortex_spectra as vs
from vortex_spectra.levels.methods import solve
from vortex_spectra.solvers.galerkin.elements import INDEFINITE
from vortex_spectra.solvers.levels import METHODS, SMALLEST_TOLERANCE

TOL, SLOWEST = 1e-10, 5000
CASES = {"bare": 2000, "couplings": 1000, "kz": 500, "chiral": 500, "walls": 500}


@cache
def bare_call():
    return partial(vs.spectrum, vs.vortex(1, 0.3), omega=0.5)


def find_truth(particle, count):
    for tol in SMALLEST_TOLERANCE * np.array([1, 3, 10, 30, 100]):
        try:
            return solve(particle, count, "pruefer", tol)
        except vs.ConvergenceError:
            continue
    return solve(particle, count, "pruefer", TOL)


def check_case(family, seed):
    warnings.filterwarnings("ignore", "Only .* levels|The levels below")
    warnings.simplefilter("error", vs.AccuracyWarning)
    rng = np.random.default_rng(seed)
    background, twin, vortex_ratio = draws.background(rng, family == "chiral")
    case, particle = draws.particle(rng, family, background)
    count = draws.level_count(rng, family)
    base = {"family": family, "seed": seed, "vortex_ratio": vortex_ratio, "refusal": None}
    try:
        truth = find_truth(replace(particle, background=twin), count)
    except (vs.ConvergenceError, vs.InputError) as error:
        return [base | {"method": "truth", "refusal": str(error)}]
    call = vs.chiral_spectrum if family == "chiral" else vs.spectrum
    rows = []
    for method in METHODS:
        row, start = base | {"method": method}, time.process_time()
        try:
            found = call(background, **case, levels=count, method=method)
        except (vs.ConvergenceError, vs.InputError, vs.AccuracyWarning) as error:
            declined = INDEFINITE in str(error)
            rows.append(row | ({"indefinite": 1} if declined else {"refusal": str(error)}))
            continue
        seconds = time.process_time() - start
        # Only a slow call can be the slowest, and so is worth the measuring.
        if seconds > 0.3:
            row["bare_calls"] = seconds / np.median(timeit.repeat(bare_call(), number=1, repeat=9))
        row["levels"] = len(found)
        if list(found.n) != list(truth.levels.n):
            rows.append(row | {"wrong": len(set(found.n) ^ set(truth.levels.n))})
            continue
        exact, doubt = particle.sign * truth.levels.energy, truth.levels.error
        if np.isinf(background.core_radius) and particle.system.has_closed_form:
            exact, doubt = found.cone_energy, 0
        miss = (found.energy - exact).abs()
        row |= {
            "wrong": int((~(miss <= TOL * truth.scale)).sum()),
            "true_error": (miss / truth.scale).max(),
            "true_over_stated": (miss / (found.error + doubt)).max(),
        }
        rows.append(row)
    return rows


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("families", nargs="*", default=list(CASES))
    parser.add_argument("--cases", type=int)
    parser.add_argument("--first-seed", type=int, default=0)
    parser.add_argument("--seeds", type=int, nargs="+", help="only these")
    args = parser.parse_args()
    rows = []
    with ProcessPoolExecutor() as pool:
        for family in args.families:
            seeds = range(args.first_seed, args.first_seed + (args.cases or CASES[family]))
            seeds = args.seeds or seeds
            rows += [row for case in pool.map(partial(check_case, family), seeds) for row in case]
    columns = ["indefinite", "levels", "wrong", "true_error", "true_over_stated", "bare_calls"]
    rows = pd.DataFrame(rows).reindex(columns=[*rows[0].keys() - columns, *columns])
    summary = rows.groupby(["family", "method"], sort=False).agg(
        cases=("seed", "size"),
        indefinite=("indefinite", "count"),
        levels=("levels", "sum"),
        wrong=("wrong", "sum"),
        refusals=("refusal", "count"),
        true_error=("true_error", "max"),
        true_over_stated=("true_over_stated", "max"),
        slowest_in_bare_calls=("bare_calls", "max"),
    )
    print(summary.to_string(float_format="{:.6g}".format))
    print(f"Vortex constants, largest true over stated error: {rows.vortex_ratio.max():.2g}")
    bad = rows[
        (rows.true_over_stated > 1)
        | (rows.wrong > 0)
        | (rows.vortex_ratio > 1)
        | (rows.bare_calls > SLOWEST)
        | rows.refusal.notna()
    ]
    for row in bad.itertuples():
        cause = f"{row.wrong:g} wrong, true over stated {row.true_over_stated:.3g}"
        cause += f", {row.bare_calls:.0f} bare calls"
        print(row.family, row.seed, row.method, cause if pd.isna(row.refusal) else row.refusal)
    # A case that would take longer than SLOWEST is meant to be refused. It is listed all the same.
    return int(not bad.refusal.astype(str).str.contains("takes too long", na=False).all())


if __name__ == "__main__":
    sys.exit(main())
