"""Random backgrounds and fermions over the stated domain, three draws in ten on its edge."""

from dataclasses import replace

import numpy as np

import vortex_spectra as vs
from vortex_spectra.backgrounds.strings.collocation import newton
from vortex_spectra.particles.chiral import Chiral
from vortex_spectra.particles.oscillator import Oscillator

#: Potentials are drawn so that one term leads beyond this radius.
FARTHEST_WELL = 100
#: With kz, the traps Mω ± field/2 of the two spins differ by at most this factor.
TRAP_RATIO = 30
#: A field leaves at least this share of Mω, since a finer balance magnifies the metric's error.
LEAST_TRAP = 0.1


def spread(rng, low, high):
    """Draw evenly in the logarithm, or else an end of the range."""
    edge = rng.random() < 0.3
    return float(rng.choice([low, high]) if edge else low * (high / low) ** rng.random())


def signed(rng, low, high):
    return float(rng.choice([-1, 1])) * spread(rng, low, high)


def background(rng, vortex_only=False):
    """Return a background, its more accurate twin, and the vortex's true over stated error."""
    kind = "vortex" if vortex_only else rng.choice(["vortex", "cone", "core"], p=[0.7, 0.15, 0.15])
    if kind != "vortex":
        a, b = rng.uniform(0.8, 1.2), spread(rng, 0.05, 2)
        core = (rng.uniform(0, 1), spread(rng, 0.2, 4))
        return (vs.cone(a=a, b=b) if kind == "cone" else vs.regular_core(a, b, *core),) * 2 + (0.0,)
    beta, winding, b = spread(rng, 0.05, 100), int(rng.integers(1, 6)), spread(rng, 0.05, 1)
    string = vs.vortex(beta, winding=winding, b=b)
    if by_epsilon := rng.random() < 0.5:
        string = vs.vortex(beta, max(string.epsilon, 0), winding)
    return string, *finer_twin(string, None if by_epsilon else b)


def finer_twin(string, b):
    """Solve again on finer, longer grids. Return the best, and the true over the stated error."""
    grid = string.state.grid
    twins = []
    for factor in (1.2, 1.35, 1.5):
        finer = replace(grid, size=int(factor * grid.size), end=1.1 * grid.end)
        state = newton(string.state.on(finer), 1e-11, None if b == 1 else b)
        twins.append(vs.Vortex(state, 0.0, (0.0, 0.0)))
    twin = min(twins, key=lambda twin: twin.lapse_drift)
    names = ("a", "b", "c", "epsilon", "r_half", "tension")
    change = max(abs(getattr(string, name) - getattr(twin, name)) for name in names)
    return twin, change / string.error


def bare(rng, string):
    mass = spread(rng, 0.05, 20)
    return {
        "mass": mass,
        "omega": spread(rng, 1e-4, 1e3) / mass,
        "j": float(rng.choice([-1, 1]) * (round(spread(rng, 1, 21)) - 0.5)),
        "s": int(rng.choice([-1, 1])),
        "branch": str(rng.choice(["positive", "negative"])),
    }


def couplings(rng, string):
    case = bare(rng, string)
    for name, chance in (("omega", 0.25), ("mass", 0.1)):
        case[name] *= rng.random() > chance
    ranges = {"flux": (0.05, 10), "field": (0.01, 100)}
    if string.winding:
        ranges |= {"charge": (0.05, 10 / string.winding), "yukawa": (0.05, 20)}
    case |= {name: signed(rng, *ends) for name, ends in ranges.items() if rng.random() < 0.4}
    terms = {
        "coulomb": (0.02, 2),
        "constant": (0.02, 2),
        "linear": (0.01, 3),
        "quadratic": (0.01, 1),
    }
    for name in ("scalar", "vector", "tensor"):
        if rng.random() < 0.3:
            case[name] = {k: signed(rng, *ends) for k, ends in terms.items() if rng.random() < 0.4}
    return case


def kz(rng, string):
    case = (couplings if rng.random() < 0.7 else bare)(rng, string)
    del case["s"]
    most = 5 * np.sqrt(case["mass"] * case["omega"]) or 20
    return case | {
        "kz": (rng.random() > 0.1) * most * signed(rng, 1e-4, 1) * rng.choice([1, 1, 1, 1e-5])
    }


def chiral(rng, string):
    j = int(rng.integers(-4, 5)) + (string.winding + 1) % 2 / 2
    charge = (rng.random() < 0.7) * signed(rng, 0.05, 3)
    return {"yukawa": spread(rng, 0.1, 20), "j": j, "charge": charge}


def walls(rng, string):
    """Draw a disc, a hole or a ring, about the core or the states' own size or anywhere."""
    case = (kz if rng.random() < 0.2 else couplings if rng.random() < 0.7 else bare)(rng, string)
    radius = spread(rng, 0.01, 1000) if rng.random() < 0.5 else rng.uniform(0.5, 10)
    inner = max(radius * (1 - spread(rng, 0.01, 0.99)), 0.01)
    shapes = [{"wall": radius}] * 2 + [{"inner_wall": radius}]
    shapes += [{"inner_wall": inner, "wall": max(radius, inner / 0.99)}] * 2
    return case | shapes[rng.integers(5)] | {"wall_kind": str(rng.choice(["bag", "dirichlet"]))}


FAMILIES = {"bare": bare, "couplings": couplings, "kz": kz, "chiral": chiral, "walls": walls}


def level_count(rng, family):
    return None if family == "chiral" else round(spread(rng, 1, 41))


def particle(rng, family, string):
    """Draw until the problem has bound states, and its powers on the axis lie in the domain."""
    while True:
        case = FAMILIES[family](rng, string)
        try:
            found = (Chiral if family == "chiral" else Oscillator).make(string, **case)
        except vs.InputError:
            continue
        least = 0.1 if found.system.axis.has_coulomb_term else -0.45
        distant = (
            getattr(found, "potentials", None) and found.system.lengths.longest > FARTHEST_WELL
        )
        if case.get("field"):
            traps = np.abs([found.confinement + s * found.field / 2 for s in found.system.spins])
            distant = distant or traps.min() < max(
                traps.max() / TRAP_RATIO, LEAST_TRAP * found.confinement
            )
        if found.system.gap.exists and found.system.inner.power >= least and not distant:
            return case, found
