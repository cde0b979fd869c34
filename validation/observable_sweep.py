"""Random cases: the true over the stated error of each observable.

The truth comes from states on a mesh eight times finer than the first, on a string that is solved
again on a finer grid. That shares the quadrature, so a slope is also held against a difference of
levels, as far as the errors of those allow.
"""

import argparse
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from unittest.mock import patch

import draws
import numpy as np
import pandas as pd

import vortex_spectra as vs
from vortex_spectra.particles.levels.plain import default_solution
from vortex_spectra.particles.observables import measure, moments
from vortex_spectra.particles.observables.names import MOMENTS

FAMILIES = ("bare", "couplings", "walls", "kz", "chiral")


def check(seed):
    warnings.simplefilter("ignore", UserWarning)
    rng, family = np.random.default_rng(seed), FAMILIES[seed % len(FAMILIES)]
    background, twin, _ = draws.background(rng, family == "chiral")
    particle, count = draws.particle(rng, family, background)[1], round(draws.spread(rng, 1, 20))
    given = [
        x
        for x, p in particle.parameters.items()
        if p.domain == "continuous" and getattr(particle, x)
    ]
    name = str(rng.choice(given or ["flux"]))
    names, row = [*MOMENTS, f"dE_d{name}"], {"family": family, "seed": seed}
    try:
        solution = default_solution(particle, count)
        found = pd.DataFrame(measure.observe(solution, names)[0])
        with (
            patch.object(measure, "least_parts", lambda *_: 64),
            patch.object(moments, "SETTLED", 1e-13),
        ):
            truth = pd.DataFrame(
                measure.observe(default_solution(replace(particle, background=twin), count), names)[
                    0
                ]
            )
    except (vs.ConvergenceError, vs.InputError) as error:
        return row | {"refusal": str(error)}
    for x in names:
        row[x if x in MOMENTS else "slope"] = (
            (found[x] - truth[x]).abs() / found[f"{x}_error"]
        ).max()
    row["over_1e-8"] = int((found.mean_radius_error > 1e-8 * found.mean_radius).sum())
    row |= {"levels": len(found), "undefined": int(found[names].isna().any(axis=1).sum())}
    return row | {"difference": against_differences(solution, name, found)}


def against_differences(solution, name, found):
    """Return the miss of the slopes over their errors, with those of the differences."""
    particle, slopes, doubt = solution.particle, [], 0
    for step in np.array([1e-5, 2e-5]) * (abs(getattr(particle, name)) or 1):
        try:
            below, above = (
                default_solution(
                    particle.changed({name: getattr(particle, name) + x}), solution.count
                ).levels
                for x in (-step, step)
            )
        except (vs.ConvergenceError, vs.InputError):
            return np.nan
        if not len(below.n) == len(above.n) == len(found):
            return np.nan
        slopes.append(particle.sign * (above.energy - below.energy) / (2 * step))
        doubt += (above.error + below.error) / step
    miss = (found[f"dE_d{name}"] - slopes[0]).abs()
    return (miss / (found[f"dE_d{name}_error"] + doubt + 3 * np.abs(slopes[0] - slopes[1]))).max()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=500)
    parser.add_argument("--first-seed", type=int, default=0)
    args = parser.parse_args()
    with ProcessPoolExecutor() as pool:
        rows = list(pool.map(check, range(args.first_seed, args.first_seed + args.cases)))
    ratios, counts = [*MOMENTS, "slope", "difference"], ["levels", "undefined", "over_1e-8"]
    rows = pd.DataFrame(rows).reindex(columns=["family", "seed", "refusal", *counts, *ratios])
    summary = rows.groupby("family").agg(
        dict.fromkeys(counts, "sum") | dict.fromkeys(ratios, "max")
    )
    print(summary.to_string(float_format="{:.4g}".format))
    bad = rows[rows.refusal.notna() | (rows[ratios] > 1).any(axis=1)]
    print(*bad.dropna(axis=1, how="all").to_dict("records"), sep="\n")
    return int(len(bad) > 0)


if __name__ == "__main__":
    sys.exit(main())
