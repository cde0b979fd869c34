"""Random tables of known metrics: is the stated error of `energy` and of `shift` ever too small?

Each table has its own string, grid, number of rows, digits and noise. The truth is the spectrum
of the metric that was tabulated.
"""

import argparse
import sys
import tempfile
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
from draws import spread

import vortex_spectra as vs


def compact(x, end, rng):
    """The image of an even grid under r = x/(1 - x)."""
    scale = spread(rng, 0.5, 4)
    x = x * end / (end + scale)
    return scale * x / (1 - x)


GRIDS = {
    "even": lambda x, end, rng: end * x,
    "offset": lambda x, end, rng: end * (x + spread(rng, 1e-9, 1) * x[1]),
    "quadratic": lambda x, end, rng: end * x**2,
    "logarithmic": lambda x, end, rng: end * spread(rng, 1e-6, 1e-2) ** (1 - x),
    "compact": compact,
    "chebyshev": lambda x, end, rng: end * (1 - np.cos(np.pi * x)) / 2,
    "random": lambda x, end, rng: end * np.sort(np.append(rng.random(len(x) - 1) ** 2, 1)),
    "two steps": lambda x, end, rng: np.interp(x, [0, 0.7, 1], [0, end / 5, end]),
}


def draw_string(rng):
    """Return a background, and the radius at which its table ends."""
    kind, b = rng.choice(["vortex", "core", "uneven"], p=[0.7, 0.2, 0.1]), rng.uniform(0.3, 0.99)
    if kind == "vortex":
        string = vs.vortex(spread(rng, 0.3, 10), winding=int(rng.integers(1, 3)), b=b)
        return string, spread(rng, 8, 100)
    if kind == "core":
        return vs.regular_core(rng.uniform(0.9, 1.1), b, rng.uniform(0, 0.5), 1.0), spread(
            rng, 20, 200
        )
    # Its L/r is not even in r, as the fit assumes.
    return vs.from_functions(lambda r: 1.0, lambda r: b * r - (1 - b) * np.expm1(-r)), spread(
        rng, 12, 60
    )


def check_table(seed):
    warnings.simplefilter("ignore", vs.AccuracyWarning)
    rng = np.random.default_rng(seed)
    (string, end), grid, count = (
        draw_string(rng),
        str(rng.choice(list(GRIDS))),
        round(spread(rng, 12, 2000)),
    )
    r = GRIDS[grid](np.linspace(0, 1, count), end, rng)
    N, L = string.N(r), string.L(r)
    noise = spread(rng, 1e-12, 1e-4) * (rng.random() < 0.35)
    N, L = (
        N + noise * rng.normal(size=count),
        L + noise * rng.normal(size=count) * np.minimum(L, rng.choice([1, np.inf])),
    )
    form = f"%.{rng.choice([4, 5, 6, 8, 10, 12, 15])}{rng.choice(['e', 'f'])}"
    row = {"seed": seed, "grid": grid, "rows": count, "form": form, "noise": noise, "end": end}
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(path := Path(folder, "metric.dat"), np.array([r, N, L]).T, form, header="r N L")
        try:
            table = vs.read_metric(path)
            ratios = [compare(table, string, rng) for _ in range(2)]
        except (vs.InputError, vs.ConvergenceError) as error:
            return row | {"refusal": str(error).partition(".dat: ")[2] or str(error)}
    energy, shift, error = np.max(ratios, axis=0)
    return row | {
        "energy": energy,
        "shift": shift,
        "error": error,
        "b": abs(table.b / string.b - 1) / table.cone_uncertainty()[1],
    }


def compare(table, string, rng):
    """Return the true over the stated error of the energies and of the shifts, and the error."""
    case = {
        "omega": spread(rng, 0.01, 20),
        "j": float(rng.choice([0.5, 1.5])),
        "s": int(rng.choice([1, -1])),
    }
    found, truth = vs.spectrum(table, **case), vs.spectrum(string, **case)
    error = found.error + truth.error
    shift = (found["shift"] - truth["shift"]).abs() * found.cone_energy
    return (
        ((found.energy - truth.energy).abs() / error).max(),
        (shift / error).max(),
        found.error.max(),
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tables", type=int, default=1500)
    parser.add_argument("--first-seed", type=int, default=0)
    args = parser.parse_args()
    with ProcessPoolExecutor() as pool:
        rows = pd.DataFrame(
            pool.map(check_table, range(args.first_seed, args.first_seed + args.tables))
        )
    rows = rows.reindex(columns=rows.columns.union(["refusal"], sort=False))
    summary = rows.groupby("grid").agg(
        read=("energy", "count"),
        refused=("refusal", "count"),
        energy=("energy", "max"),
        shift=("shift", "max"),
        b=("b", "max"),
        median_error=("error", "median"),
    )
    print(f"Largest true over stated error:\n{summary.to_string(float_format='{:.2g}'.format)}")
    causes = rows.refusal.dropna().astype(str).str.replace(r"[-+\d.e]*\d", "#", regex=True).str[:70]
    print(causes.value_counts().to_string(header=False))
    bad = rows[rows[["energy", "shift", "b"]].max(axis=1) > 1]
    if len(bad):
        print(bad.drop(columns="refusal").to_string())
    return int(len(bad) > 0)


if __name__ == "__main__":
    sys.exit(main())
