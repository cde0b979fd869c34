"""Random phase shifts, every third of a boson: wrong turns, refusals, and true over stated error.

The truth is Pruefer's phase at a tenth of the tolerance, on a string that is solved again on a
finer grid. Its turns are confirmed by a rough phase, which is read at a much smaller radius and
from fewer meshes. That phase must lie within its own error too.
"""

import argparse
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor

import draws
import numpy as np
import pandas as pd

import vortex_spectra as vs
from vortex_spectra.particles.beam import Beam
from vortex_spectra.scattering.calls import SOLVERS
from vortex_spectra.scattering.phases import find_phases

SHAPES = ("exp(-(r/size)**2)", "1/(1 + exp(4*(r/size - 1)))", "(r < size)", "exp(-r/size)")


def draw(rng, string, is_boson):
    """Return the arguments of a wave whose power on the axis lies in the domain."""
    while True:
        case = {k: x for k, x in draws.couplings(rng, string).items() if not isinstance(x, dict)}
        case = {k: x for k, x in case.items() if k not in ("omega", "field", "branch")}
        case["j"] = np.copysign(round(draws.spread(rng, 1, 101)) - 0.5, case["j"])
        for name in ("scalar", "vector", "tensor"):
            if rng.random() < 0.2:
                numbers = {"depth": draws.signed(rng, 0.02, 3), "size": draws.spread(rng, 0.2, 4)}
                case[name] = {"formula": f"depth * {rng.choice(SHAPES)}"} | numbers
        if rng.random() < 0.1:
            kind = str(rng.choice(["bag", "dirichlet"]))
            case |= {"inner_wall": draws.spread(rng, 0.01, 10), "wall_kind": kind}
        if is_boson:
            case |= {"particle": "boson", "j": int(case["j"])}
            del case["s"]
        try:
            if Beam.make(string, **case, energy=1e3).system.inner.power >= -0.45:
                return case
        except vs.InputError as error:
            if "have met" not in str(error):
                raise


def check(seed):
    warnings.simplefilter("ignore", vs.AccuracyWarning)
    rng, string = np.random.default_rng(seed), None
    while string is None or string.description()["kind"] == "regular_core":
        string, twin, _ = draws.background(rng)
    if string.winding:
        vars(twin).update(metric_error=string.metric_error, field_errors=string.field_errors)
    case, p = draw(rng, string, seed % 3 == 2), draws.spread(rng, 0.01, 30)
    energy = string.a * np.hypot(p, case["mass"] + case.get("yukawa", 0))
    tol, rows = 1e-8 if p > 10 else 1e-10, []
    try:
        beam = Beam.make(twin, **case, energy=energy)
        truth = find_phases(beam, np.array([energy]), tol / 10, SOLVERS["pruefer"])
        rough = vs.phase_shifts(string, energy=energy, **case, tol=1e-3).iloc[0]
    except (vs.ConvergenceError, vs.InputError) as error:
        return [{"seed": seed, "method": "truth", "refusal": str(error)}]
    rough_miss = abs(rough.phase_shift - truth.phase_shift[0])
    rows.append({"seed": seed, "method": "rough", "true_over_stated": rough_miss / rough.error})
    for method in SOLVERS:
        row = {"seed": seed, "method": method}
        try:
            found = vs.phase_shifts(string, energy=energy, **case, tol=tol, method=method).iloc[0]
        except (vs.ConvergenceError, vs.InputError) as error:
            rows.append(row | {"refusal": str(error)})
            continue
        miss = abs(found.phase_shift - truth.phase_shift[0])
        row |= {"wrong_turns": int(max(miss, abs(found.phase_shift - rough.phase_shift)) > 1)}
        row |= {"over_tol": int(found.error > tol), "stated": found.error}
        rows.append(row | {"true_over_stated": miss / (found.error + truth.own_error[0])})
    return rows


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=500)
    parser.add_argument("--first-seed", type=int, default=0)
    args = parser.parse_args()
    with ProcessPoolExecutor() as pool:
        seeds = range(args.first_seed, args.first_seed + args.cases)
        rows = [row for case in pool.map(check, seeds) for row in case]
    how = {"seed": "size", "refusal": "count", "wrong_turns": "sum", "over_tol": "sum"}
    how |= {"stated": "max", "true_over_stated": "max"}
    rows = pd.DataFrame(rows).reindex(columns=["method", *how])
    print(rows.groupby("method").agg(how).to_string(float_format="{:.3g}".format))
    bad = rows[rows.refusal.notna() | (rows.wrong_turns > 0) | (rows.true_over_stated > 1)]
    print(*bad.dropna(axis=1, how="all").to_dict("records"), sep="\n")
    return int(len(bad) > 0)


if __name__ == "__main__":
    sys.exit(main())
