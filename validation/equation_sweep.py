"""Hold `vs.eigenvalues` against closed forms, on seeded random equations.

Each equation is solved as it stands, and again after a change of the variable and of the unknown
function, which must not move a level. Both methods must agree. The sweep fails if a level is wrong
beyond its error, missing or extra, if `complete` is wrong, or if 2 % of the calls are refused.
"""

import argparse
import math
import sys
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import ai_zeros, airy, gamma, jn_zeros
from tqdm.auto import tqdm

import vortex_spectra as vs
from vortex_spectra.io.record import read_record

MOST_REFUSED = 0.02
#: The closed forms are evaluated in floating point, and some lose digits to a difference.
CLOSED_FORM_ROUNDING = 3e-15
HALF_LINE, LINE = (0, math.inf), (-math.inf, math.inf)
#: More levels than any call asks for. A family with fewer has no others.
N = np.arange(40.0)


class Model(NamedTuple):
    """The equation y'' + P y' + Q y = 0 in x, with its levels from n = 0 on."""

    P: str
    Q: str
    parameters: dict
    interval: tuple
    levels: np.ndarray
    options: dict = {}  # noqa: RUF012


def log_uniform(rng, low, high):
    """Draw a number evenly in its logarithm."""
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def centrifugal_order(rng):
    """Draw the order of a centrifugal term: zero, nearly zero, moderate or large."""
    orders = [0, log_uniform(rng, 1e-12, 0.05), rng.uniform(0.05, 3), log_uniform(rng, 3, 60)]
    return float(rng.choice(orders, p=[0.2, 0.2, 0.4, 0.2]))


def oscillator(rng):
    w, nu = log_uniform(rng, 1e-3, 1e3), centrifugal_order(rng)
    levels = 2 * w * (2 * N + nu + 1)
    return Model("1/x", "E - nu^2/x^2 - w^2*x^2", {"w": w, "nu": nu}, HALF_LINE, levels)


def shifted_oscillator(rng):
    w, centre = log_uniform(rng, 0.1, 10), rng.uniform(-8, 8)
    return Model("0", "E - w^2*(x - c)^2", {"w": w, "c": centre}, LINE, w * (2 * N + 1))


def coulomb(rng):
    Z, nu = log_uniform(rng, 1e-2, 1e2), centrifugal_order(rng)
    levels = -((Z / (N + nu + 0.5)) ** 2) / 2
    return Model("1/x", "2*E + 2*Z/x - nu^2/x^2", {"Z": Z, "nu": nu}, HALF_LINE, levels)


def hydrogen_in_si_units(rng):
    hbar, m, k = 1.054571817e-34, 9.1093837e-31 * log_uniform(rng, 1, 2000), 2.307077552e-28
    ell = float(rng.integers(4))
    levels = -m * k**2 / (2 * hbar**2 * (N + ell + 1) ** 2)
    parameters = {"hbar": hbar, "m": m, "k": k, "l": ell}
    return Model("2/x", "2*m/hbar^2*(E + k/x) - l*(l + 1)/x^2", parameters, HALF_LINE, levels)


def morse(rng):
    s, a = rng.uniform(0.6, 12), log_uniform(rng, 0.3, 3)
    levels = -((a * (s - 0.5 - N[s - 0.5 > N])) ** 2)
    return Model("0", "E - (a*s)^2*(exp(-2*a*x) - 2*exp(-a*x))", {"s": s, "a": a}, LINE, levels)


def poeschl_teller(rng):
    """A whole number s has a half-bound state at the edge, which is no level."""
    s = float(rng.choice([rng.uniform(0.05, 7), rng.integers(1, 5)], p=[0.8, 0.2]))
    w, centre = log_uniform(rng, 1e-3, 3), rng.uniform(-3, 3)
    levels = -(((s - N[s > N]) / w) ** 2)
    parameters = {"s": s, "w": w, "c": centre}
    return Model("0", "E + s*(s + 1)/(w*cosh((x - c)/w))^2", parameters, LINE, levels)


def hulthen(rng):
    g, d = log_uniform(rng, 0.5, 60), log_uniform(rng, 0.05, 2)
    k = N[g > (N + 1) ** 2] + 1
    levels = -((d * (g - k**2) / (2 * k)) ** 2)
    return Model("0", "E + g*d^2/(exp(d*x) - 1)", {"g": g, "d": d}, HALF_LINE, levels)


def rosen_morse(rng):
    s, b = rng.uniform(1.5, 7), rng.uniform(0.1, 2)
    k = s - N[s - np.sqrt(b) > N]
    Q = "E + s*(s + 1)*sech(x)^2 - 2*b*tanh(x)"
    return Model("0", Q, {"s": s, "b": b}, LINE, -(k**2) - b**2 / k**2)


def square_well(rng):
    depth, a = log_uniform(rng, 0.1, 100), log_uniform(rng, 0.2, 2)

    def phase(angle, n):
        return 2 * a * np.sqrt(depth) * np.cos(angle) - 2 * angle - n * np.pi

    angles = [brentq(phase, 0, 2, (n,), 1e-300, 1e-15) for n in N if phase(0, n) > 0]
    levels = -depth * np.sin(angles) ** 2
    return Model("0", "E + V*(abs(x) < a)", {"V": depth, "a": a}, LINE, levels)


def bouncer(rng):
    force = log_uniform(rng, 1e-2, 1e2)
    # SciPy's zeros are good to 1e-12 only, so one Newton step polishes them.
    zeros = ai_zeros(len(N))[0]
    zeros -= airy(zeros)[0] / airy(zeros)[1]
    return Model("0", "E - F*x", {"F": force}, HALF_LINE, -zeros * force ** (2 / 3))


def turning_disc(rng):
    ell, omega, radius = int(rng.integers(0, 6)), rng.uniform(-0.1, 0.1), log_uniform(rng, 0.5, 8)
    sign = rng.choice([1, -1])
    levels = ell * omega + sign * np.hypot(1, jn_zeros(ell, len(N)) / radius)
    Q, options = "(E - l*w)^2 - 1 - l^2/x^2", {"branch": "positive" if sign > 0 else "negative"}
    return Model("1/x", Q, {"l": ell, "w": omega}, (0, radius), levels, options)


def sphere(rng):
    nu = centrifugal_order(rng)
    levels = (N + nu) * (N + nu + 1)
    return Model("cos(x)/sin(x)", "E - nu^2/sin(x)^2", {"nu": nu}, (0, math.pi), levels)


def klein_gordon_coulomb(rng):
    ell = float(rng.integers(3))
    Z, M = rng.uniform(0.05, 0.95) * (ell + 0.5), log_uniform(rng, 0.1, 1e3)
    levels = M / np.hypot(1, Z / (N + 0.5 + np.sqrt((ell + 0.5) ** 2 - Z**2)))
    Q = "(E + Z/x)^2 - M^2 - l*(l + 1)/x^2"
    return Model("2/x", Q, {"Z": Z, "M": M, "l": ell}, HALF_LINE, levels)


def som_raychaudhuri(rng):
    w, ell = log_uniform(rng, 0.05, 2), rng.uniform(-3, 3)
    b = w * (2 * N + 1 + abs(ell) + ell)
    Q = "E^2 - 1 - (l + w*E*x^2)^2/x^2"
    return Model("1/x", Q, {"w": w, "l": ell}, HALF_LINE, b + np.hypot(1, b))


def spinning_cone(rng):
    """The exponent |l + S E| depends on the eigenvalue."""
    w, ell, spin = log_uniform(rng, 0.2, 3), rng.uniform(0, 3), rng.uniform(0.02, 0.5)
    levels = w * spin + np.sqrt((w * spin) ** 2 + 1 + 2 * w * (2 * N + 1 + ell))
    Q = "E^2 - 1 - w^2*x^2 - (l + S*E)^2/x^2"
    return Model("1/x", Q, {"w": w, "l": ell, "S": spin}, HALF_LINE, levels)


def rainbow(rng):
    eps, nu = log_uniform(rng, 1e-3, 0.5), centrifugal_order(rng)
    W = 2 * (2 * N + nu + 1)
    options = {"between": (0, "1/sqrt(eps)")} if rng.random() < 0.5 else {}
    Q, levels = "(E^2 - 1)/(1 - eps*E^2) - x^2 - nu^2/x^2", np.sqrt((W + 1) / (1 + eps * W))
    return Model("1/x", Q, {"eps": eps, "nu": nu}, HALF_LINE, levels, options)


def varying_mass(rng):
    """The oscillator of Mathews and Lakshmanan, with the mass 1/(1 + x²)."""
    a = rng.uniform(0.6, 9)
    n = N[a > N]
    Q = "(E - a*(a + 1)*x^2/(1 + x^2))/(1 + x^2)"
    return Model("x/(1 + x^2)", Q, {"a": a}, LINE, a * (2 * n + 1) - n**2)


def extension(rng):
    nu, c = rng.uniform(0.1, 0.45), -log_uniform(rng, 0.3, 3)
    level = -4 * (-c * gamma(1 + nu) / gamma(1 - nu)) ** (1 / nu)
    options = {"left": {"extension": c}}
    return Model("1/x", "E - nu^2/x^2", {"nu": nu}, HALF_LINE, np.array([level]), options)


#: Each takes a random generator, and returns a `Model` with drawn parameters.
FAMILIES = [
    oscillator,
    shifted_oscillator,
    coulomb,
    hydrogen_in_si_units,
    morse,
    poeschl_teller,
    hulthen,
    rosen_morse,
    square_well,
    bouncer,
    turning_disc,
    sphere,
    klein_gordon_coulomb,
    som_raychaudhuri,
    spinning_cone,
    rainbow,
    varying_mass,
    extension,
]


def changes_of_variable(model, k, rng):
    """Return some maps x(t), each with x', x''/x' and the interval of t."""
    if model.interval == LINE:
        return [
            (f"{k}*t", f"{k}", "0", LINE),
            ("sinh(t)", "cosh(t)", "tanh(t)", LINE),
            ("log(t)", "1/t", "-1/t", HALF_LINE),
            ("2 - t - t^3", "-1 - 3*t^2", "6*t/(1 + 3*t^2)", LINE),
            ("tan(t)", "1/cos(t)^2", "2*tan(t)", ("-pi/2", "pi/2")),
        ]
    if model.interval == HALF_LINE:
        # These start as x = t, and so keep the c of an extension.
        gentle = [
            ("sinh(t)", "cosh(t)", "tanh(t)", HALF_LINE),
            ("t + t^2", "1 + 2*t", "2/(1 + 2*t)", HALF_LINE),
            ("t/(1 - t)", "1/(1 - t)^2", "2/(1 - t)", (0, 1)),
        ]
        p = rng.uniform(0.5, 2.5)
        others = [
            (f"{k}*t", f"{k}", "0", HALF_LINE),
            (f"t^{p}", f"{p}*t^({p} - 1)", f"({p} - 1)/t", HALF_LINE),
            ("exp(t)", "exp(t)", "1", LINE),
            ("1/t", "-1/t^2", "-2/t", HALF_LINE),
        ]
        return gentle if "left" in model.options else gentle + others
    end = model.interval[1]
    return [
        (f"{k}*t", f"{k}", "0", (0, end / k)),
        (f"{end}*t^2", f"2*{end}*t", "1/t", (0, 1)),
        (f"{end}*(1 + t)/2", f"{end}/2", "0", (-1, 1)),
        ("log(1 + t)", "1/(1 + t)", "-1/(1 + t)", (0, math.expm1(end))),
    ]


def changes_of_function(interval, k, rng):
    """Return some factors f of y = f v that vary over t = 1/k, each as two derivatives of ln f."""
    a, s = f"({rng.uniform(-2, 2)})", f"({k}*t)"
    changes = [
        (f"2*{a}*{k}*{s}/(1 + {s}^2)", f"2*{a}*{k}^2*(1 - {s}^2)/(1 + {s}^2)^2"),
        (f"{a}*{k}*sech{s}^2", f"-2*{a}*{k}^2*sech{s}^2*tanh{s}"),
    ]
    return [*changes, (f"{a}/t", f"-{a}/t^2")] if interval[0] == 0 else changes


def as_it_stands(model):
    """Return the text, the parameters and the options with which to solve a model."""
    text = f"y'' + ({model.P})*y' + ({model.Q})*y = 0"
    return text, model.parameters, {"variable": "x", "interval": model.interval}


def transformed(model, rng):
    """Return the same after a random change x = x(t) and y = f v. x1 is x', and x2 is x''/x'."""

    def one_of(choices):
        return choices[rng.integers(len(choices))]

    k = log_uniform(rng, 1e-9, 1e9)
    x, slope, bend, interval = one_of(changes_of_variable(model, k, rng))
    first, second = one_of(changes_of_function(interval, k if slope == str(k) else 1, rng))
    text = "(v'' + 2*f1*v' + (f2 + f1^2)*v - x2*(v' + f1*v))/x1^2 + P*(v' + f1*v)/x1 + Q*v = 0"
    definitions = {"x": x, "x1": slope, "x2": bend, "f1": first, "f2": second}
    definitions |= {"P": model.P, "Q": model.Q}
    return text, model.parameters | definitions, {"variable": "t", "interval": interval}


def verdict(model, call, count):
    """Return "right", "refused" or the kind of fault, its details, and the largest error ratio."""
    text, parameters, options = call
    try:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            table = vs.eigenvalues(
                text, parameters, levels=count, method="all", **options, **model.options
            )
    except (vs.InputError, vs.ConvergenceError) as error:
        return "refused", str(error), 0
    expected = model.levels[:count]
    if table["n"].tolist() != list(range(len(expected))):
        return "missing or extra", f"{table['E'].tolist()} for {expected}", 0
    misses = np.abs(table["E"] - expected).to_numpy()
    rounding = CLOSED_FORM_ROUNDING * np.abs(expected).max(initial=0)
    ratio = ((misses - rounding) / table["error"].to_numpy()).max(initial=0)
    if ratio > 1:
        return "wrong", f"off by {misses}, with the errors {table['error'].tolist()}", ratio
    if bool(read_record(table).equation.complete_cases) != (len(model.levels) <= count):
        return "wrongly complete or incomplete", "", ratio
    return "right", "", ratio


def examine(seed):
    """Return the verdict and the error ratio of one equation's two forms, and print any fault."""
    rng = np.random.default_rng([0, seed])
    family = FAMILIES[seed % len(FAMILIES)]
    model, levels = family(rng), int(rng.choice([1, 3, 5, 12]))
    results = []
    for call in (as_it_stands(model), transformed(model, rng)):
        word, details, ratio = verdict(model, call, levels)
        results.append((word, ratio))
        if word != "right":
            print(f"{seed} {family.__name__}: {word}. {details}\n    {call[1]}", flush=True)
    return results


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cases", type=int, default=500)
    parser.add_argument("--first-seed", type=int, default=0)
    arguments = parser.parse_args()
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.cases)
    with ProcessPoolExecutor() as pool:
        pairs = tqdm(pool.map(examine, seeds), total=len(seeds), disable=None)
        words, ratios = zip(*(result for pair in pairs for result in pair), strict=True)
    verdicts = Counter(words)
    print(f"{len(seeds)} equations in two forms: {dict(verdicts)}. Error ratio: {max(ratios):.2g}")
    has_faults = bool(set(verdicts) - {"right", "refused"})
    return int(has_faults or verdicts["refused"] >= MOST_REFUSED * len(words))


if __name__ == "__main__":
    sys.exit(main())
