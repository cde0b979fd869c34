"""Random cases: the true over the stated error of each observable.

The truth comes from states on a mesh eight times finer than the first, on a string that is solved
again on a finer grid. That shares the quadrature, so a slope is also held against a difference of
levels, as far as the errors of those allow.

Two families have a user's metric, smooth or with a kink, and mostly a boson. As a coarse table its
truth is the formula behind the table.
"""

import argparse
import sys
import tempfile
import warnings
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from unittest.mock import patch

import draws
import numpy as np
import pandas as pd

import vortex_spectra as vs
from vortex_spectra.levels.default_solver import default_solution
from vortex_spectra.observables import measure, moments
from vortex_spectra.observables.names import MOMENTS
from vortex_spectra.particles.oscillator import Oscillator

FAMILIES = ("bare", "couplings", "walls", "kz", "chiral", "table", "kinked")


def on_a_users_metric(rng, family):
    """Return a particle on a table or on a kinked formula, and the metric that is meant."""
    b, core, dip = rng.uniform(0.5, 0.95), draws.spread(rng, 0.01, 2), rng.choice([0, 0.05])
    shape = (
        f"min(r, {core})" if family == "kinked" or rng.random() < 0.3 else f"{core}*tanh(r/{core})"
    )
    metric = meant = vs.from_functions(f"1 - {dip}*exp(-(r/{core})^2)", f"{b}*r + {1 - b}*{shape}")
    if family == "table":
        r = np.arange(0, 40 * core, core * draws.spread(rng, 0.02, 1))
        with tempfile.NamedTemporaryFile() as file:
            digits = f"%.{rng.choice([6, 9, 15])}e"
            np.savetxt(file.name, np.column_stack([r, meant.N(r), meant.L(r)]), digits)
            metric = vs.read_metric(file.name)
    case = {"omega": draws.spread(rng, 0.05, 2), "flux": rng.choice([0, 0, 0.3])}
    if rng.random() < 0.8:
        xi = rng.choice([0, rng.uniform(-0.1, 0.5)])
        case |= {"particle": "boson", "j": rng.choice([0, 0, 1]), "xi": xi}
    return Oscillator(metric, **Oscillator.cleaned(metric, case)), meant


def check(seed, families=FAMILIES):
    warnings.simplefilter("ignore", UserWarning)
    rng, family = np.random.default_rng(seed), families[seed % len(families)]
    if family in ("table", "kinked"):
        try:
            particle, twin = on_a_users_metric(rng, family)
        except vs.InputError:
            # The table is too coarse to be read.
            return {"family": family, "seed": seed, "levels": 0}
        count = 3
    else:
        background, twin, _ = draws.background(rng, family == "chiral")
        particle, count = (
            draws.particle(rng, family, background)[1],
            round(draws.spread(rng, 1, 20)),
        )
    given = [
        x
        for x, p in particle.parameters.items()
        if p.domain == "continuous" and getattr(particle, x)
    ]
    name = str(rng.choice(given or ["flux"]))
    if particle.background.user_data and particle.particle == "boson" and rng.random() < 0.7:
        name = "xi"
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
    parser.add_argument("--families", nargs="+", choices=FAMILIES, default=FAMILIES)
    args = parser.parse_args()
    seeds = range(args.first_seed, args.first_seed + args.cases)
    with ProcessPoolExecutor() as pool:
        rows = list(pool.map(check, seeds, [args.families] * len(seeds)))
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
