"""Plant small errors in the code: does each of the paper's claims fail on one of them?

An error is planted at a ladder of sizes, and the stages of the workflow are called directly. Every
claim that counts as confirmed or reproduced must fail somewhere. If it has a tolerance, it must
fail before its computed value has moved by ten times that. And no error may end in a traceback.

Cross-validation would stop a real run at the first disagreement of the solvers. Here it is noted,
and the run goes on, so that each claim has to fail by itself.
"""

import argparse
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from dataclasses import replace
from functools import cache
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pandas as pd

import vortex_spectra as vs
from vortex_spectra.backgrounds.analytic import Cone, RegularCore
from vortex_spectra.backgrounds.strings import abelian, collocation, kind
from vortex_spectra.functions.piecewise import Piecewise
from vortex_spectra.levels.methods import SOLVERS
from vortex_spectra.paper import as_published, basis_checks, catalogue, residuals, vortex_checks
from vortex_spectra.paper.claims.verdicts import judge
from vortex_spectra.paper.summary import CONFIRMED, GROUPS, WITH_A_CAVEAT, group_of
from vortex_spectra.particles.couplings import Couplings
from vortex_spectra.particles.fermion import FermionSystem
from vortex_spectra.solvers.galerkin import laguerre, pencil
from vortex_spectra.solvers.galerkin import solver as galerkin_solver
from vortex_spectra.studies import cases, product
from vortex_spectra.studies.config.load import load_settings
from vortex_spectra.studies.stages import background, cross_validation, galerkin, leakage, shifts
from vortex_spectra.studies.stages.batch import shoot

SETTINGS = load_settings(Path(__file__).parents[1] / "config/config.yaml")
#: A claim must fail before its value has moved by this many times its tolerance.
TEETH = 10


def verdicts():
    """Return the table of claims, as the rule `claims` would write it."""
    studies = {name: SETTINGS["studies"][name] for name in catalogue.STUDIES}
    tables, strings, threshold = {}, {}, SETTINGS["leakage"]["threshold"]
    for name, study in studies.items():
        count, batch = product.background_count(study["background"]), range(cases.case_count(study))
        strings[name] = solved = background.compute(study["background"], range(count))
        kept = leakage.compute(galerkin.compute(solved, study, batch), threshold)
        compared = cross_validation.compute(
            study,
            galerkin=kept,
            pruefer=shoot(solved, study, batch, SOLVERS["pruefer"]),
            second_order=shoot(solved, study, batch, SOLVERS["second_order"]),
        )
        tables[name], tables[f"{name}_unsolved"], _ = shifts.compute(solved, *compared, study)
        tables[f"{name}_leakage"] = kept
    tables["fixed_cone_backgrounds"] = strings["fixed_cone"]
    tables["vortex_checks"] = vortex_checks.compute()
    tables["as_published"] = as_published.compute().values
    tables["residuals"] = residuals.compute(strings["flat"], strings["cone"], studies)
    for check, name in (("convergence", "regular_core"), ("stability", "fixed_cone")):
        tables[check] = getattr(basis_checks, check)(strings[name], studies[name])
    return judge(studies, threshold, **tables)[0].set_index("id")


# The errors. Each is a function of its size, and returns the patches that plant it.


def after(owner, name, change):
    """Pass what a function returns, and its arguments, through `change`."""
    right = getattr(owner, name)
    return patch.object(owner, name, lambda *x, **y: change(right(*x, **y), *x, **y))


def lapse(size):
    """Scale N - 1 in the production vortex."""

    def scale(_, string, *__):
        powers = string.lapse.powers * (1 + size)
        powers[0] -= size
        vars(string).update(lapse=Piecewise(string.lapse.starts, powers), a=powers[0, -1])

    return [after(vs.Vortex, "__init__", scale)]


def bump(which):
    """Add a bump in the core to N (0) or L (1) of the vortex. It leaves a, b and c alone."""

    def plant(size):
        values, slopes = vs.Vortex.metric, vs.Vortex.two_derivatives

        def metric(string, r):
            found = list(values(string, r))
            found[which] = found[which] * (1 + size * r**2 * np.exp(1 - r**2))
            return found

        def two_derivatives(string, r):
            found, gauss = list(slopes(string, r)), size * np.exp(1 - r**2)
            found[which] = found[which] * (1 + r**2 * gauss)
            found[which] += values(string, r)[which] * 2 * r * (1 - r**2) * gauss
            return found

        return [patch.multiple(vs.Vortex, metric=metric, two_derivatives=two_derivatives)]

    return plant


def lost_tail(size):
    """Let the lapse of the vortex depend on the outer radius at which it was solved."""

    def add(_, string, *__):
        # While a string is being refined its error is infinite. Refinement would see this fault.
        string.lapse.powers[0] += size / string.cone_radius * np.isfinite(string.error)

    return [after(vs.Vortex, "__init__", add)]


def epsilon(size):
    """Scale ε in the equations of the vortex."""
    right = collocation.second_derivatives

    def wrong(model, coupling, *rest):
        return right(model, coupling * (1 + size), *rest)

    return [patch.object(collocation, "second_derivatives", wrong)]


def beta(size):
    """Scale the Higgs potential."""
    return [after(abelian, "potential", lambda found, *_: found * (1 + size))]


def current(size):
    """Scale the second derivative of the gauge field."""
    factors = np.array([1, 1 + size, 1, 1])

    def scale(found, *_):
        return (found.T * factors).T

    return [after(collocation, "second_derivatives", scale)]


def charge(size):
    """Scale the charge of the Higgs field."""
    right = abelian.Model

    def wrong(*given, charges, **more):
        return right(*given, charges=charges * (1 + size), **more)

    return [patch.object(abelian, "Model", wrong)]


def higgs(size):
    """Add a term in r² to the Higgs field."""
    return [after(vs.Vortex, "X", lambda X, _, r: X + size * np.square(r) * np.exp(-np.square(r)))]


def term(name):
    """Scale one term of the radial system, as all three solvers get it."""

    def plant(size):
        def scale(terms, *_):
            return terms._replace(**{name: getattr(terms, name) * (1 + size)})

        return [after(Couplings, method, scale) for method in ("terms", "term_derivatives")]

    return plant


def weight(size):
    """Leave a part of the lapse's variation out of the radial system."""

    def flatten(terms, particle, _):
        return terms._replace(N=terms.N + size * (particle.background.a - terms.N))

    def flatten_slope(terms, *_):
        return terms._replace(N=terms.N * (1 - size))

    return [after(Couplings, "terms", flatten), after(Couplings, "term_derivatives", flatten_slope)]


def closed_form(size):
    """Scale the exact levels of the cone."""
    return [after(FermionSystem, "cone_energies", lambda found, *_: found * (1 + size))]


def cone(size):
    """Let the lapse of the ideal cone depend on its slope."""

    def scale(found, ideal, _):
        return found[0] * (1 + size * (1 - ideal.b)), found[1]

    return [after(Cone, "metric", scale)]


def regular_core(size):
    """Scale L of the test geometry."""
    return [after(RegularCore, "metric", lambda found, *_: (found[0], found[1] * (1 + size)))]


def after_solver(method, change):
    """Pass the levels of one solver through `change`, in the studies and in the paper's checks."""
    right = SOLVERS[method]
    wrong = right._replace(solve=lambda *x: change(right.solve(*x), *x))
    in_checks = [after(basis_checks, "solve", change)] if method == "pruefer" else []
    return [patch.dict(SOLVERS, {method: wrong}), *in_checks]


def solver(method):
    """Scale the levels that one solver returns."""

    def plant(size):
        def scale(levels, *_):
            return levels._replace(energy=levels.energy * (1 + size))

        return after_solver(method, scale)

    return plant


def loose_pruefer(size):
    """Let the Pruefer solver miss by this multiple of its tolerance."""

    def miss(levels, system, window, tol):
        return levels._replace(energy=levels.energy * (1 + size * tol))

    return after_solver("pruefer", miss)


def galerkin_levels(size):
    """Scale the levels of every Galerkin pencil."""
    return [after(pencil.Pencil, "energies", lambda found, *_: found * (1 + size))]


def basis(values, slopes):
    """Scale the basis functions, or their derivatives, the more the higher they are."""

    def plant(size):
        def scale(found, *_):
            growth = size * (1 + np.arange(len(found[0]))[:, None, None] / 10)
            return found[0] * (1 - values * growth), found[1] * (1 - slopes * growth)

        return [after(pencil, "laguerre_functions", scale)]

    return plant


def basis_width(size):
    """Scale the width of a fixed basis."""
    right = laguerre.Stretch

    def wrong(scale, *core_terms):
        return right(scale, *core_terms) if core_terms else right(scale * (1 + size))

    return [patch.object(laguerre, "Stretch", wrong)]


def quadrature(size):
    """Distort the weights of Galerkin's quadrature, from one node to the next."""

    def distort(found, *_):
        return found[0], found[1] * (1 + size * np.cos(np.arange(len(found[1]))))

    return [after(pencil, "_quadrature", distort)]


def interval(size):
    """Scale the end of the interval on which the filter measures a state."""
    right = laguerre.Basis

    def wrong(**given):
        is_fixed_basis = "cut" in given
        return replace(right(**given), r_max=given["r_max"] * (1 + size * is_fixed_basis))

    return [patch.object(laguerre, "Basis", wrong)]


def tail(size):
    """Move the start of the tail that the filter measures."""
    return [patch.object(galerkin_solver, "TAIL_START", galerkin_solver.TAIL_START * (1 + size))]


def ladder(least, most):
    """Return sizes a factor of four apart."""
    return list(least * 4.0 ** np.arange(int(np.log(most / least) / np.log(4) + 1.5)))


#: Each error, and the sizes at which it is planted. -1 removes what it scales.
ERRORS = {
    "N - 1 of the vortex": (lapse, [*ladder(1e-7, 0.005), 0.02, -1, -3, 3]),
    "a bump in N": (bump(0), [*ladder(1e-4, 0.02), -0.02]),
    "a bump in L": (bump(1), [*ladder(2e-3, 0.1), -0.1]),
    "the vortex's outer radius": (lost_tail, [1e-6]),
    "ε": (epsilon, ladder(4e-6, 0.02)),
    "β": (beta, ladder(3e-5, 0.03)),
    "the gauge field's equation": (current, [1e-4]),
    "the Higgs charge": (charge, [1e-8]),
    "the Higgs field": (higgs, [0.02]),
    "Mωr in B": (term("G"), ladder(1e-14, 1e-9)),
    "sj/L in B": (term("angular"), [1e-8, 1e-6, 1e-3]),
    "the mass": (term("m"), ladder(1e-10, 1e-7)),
    "the lapse in the radial system": (weight, [1e-5, 1e-3, 1]),
    "the cone's closed form": (closed_form, [*ladder(2e-10, 1e-9), 1e-6, 1e-3, -0.006]),
    "the cone's lapse": (cone, [1e-7]),
    "the test geometry": (regular_core, [1e-8, 1e-6]),
    "Pruefer's solver": (solver("pruefer"), ladder(2e-10, 1e-7)),
    "Pruefer's tolerance": (loose_pruefer, [0.3]),
    "second-order matching": (solver("second_order"), ladder(1e-11, 1e-8)),
    "Galerkin's solver": (galerkin_levels, [*ladder(2e-10, 1e-8), 3e-6, 2e-5, 1e-4]),
    "the norm of the basis": (basis(1, 1), [1e-8]),
    "the derivative of the basis": (basis(0, 1), [1e-11, 1e-7]),
    "the width of the basis": (basis_width, [*ladder(1e-4, 0.01), 2]),
    "the quadrature": (quadrature, [1e-6]),
    "the filter's interval": (interval, [*ladder(1e-4, 0.01), 0.3]),
    "the filter's tail": (tail, ladder(1e-3, 0.02)),
}


def outcome(name, size):
    """Return the claims under one error, or None, and the refusals that a real run would meet."""
    refusals, require = [], cross_validation.require_agreement

    def note(*arguments):
        try:
            require(*arguments)
        except vs.ConvergenceError as error:
            refusals.append(str(error).splitlines()[0])

    with ExitStack() as stack, warnings.catch_warnings(action="ignore"):
        for planted in (
            *ERRORS[name][0](size),
            patch.object(cross_validation, "require_agreement", note),
        ):
            stack.enter_context(planted)
        # Solved strings are kept for the next study.
        kind._solve_named.cache_clear()
        stack.callback(kind._solve_named.cache_clear)
        try:
            return verdicts(), refusals
        except (vs.InputError, vs.ConvergenceError) as error:
            return None, [*refusals, str(error)]


@cache
def clean():
    return verdicts()


def failures(name, size):
    """Return a row for each claim that fails, with how far its value moved, in its tolerances."""
    claims, refusals = outcome(name, size)
    failed = clean()[:0] if claims is None else claims[claims.verdict == "fail"]
    before = clean().loc[failed.index]
    moved = (failed.computed - before.computed).abs() / before.tolerance
    print(f"{name} by {size:.1e}: {len(failed)} claims fail. {' '.join(refusals[-1:])}", flush=True)
    return pd.DataFrame({"error": name, "size": size, "moved": moved}).reset_index()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--table", type=Path, help="write the sharpest error of each claim here")
    args = parser.parse_args()
    standing = group_of(clean()).map(lambda key: GROUPS[key].standing)
    counted = clean()[standing.isin([CONFIRMED, WITH_A_CAVEAT])]
    planted = [(name, size) for name, (_, sizes) in ERRORS.items() for size in sizes]
    with ProcessPoolExecutor() as pool:
        found = pd.concat(pool.map(failures, *zip(*planted, strict=True)))
    sharpest = found.sort_values(["moved", "size"], key=abs).drop_duplicates("id").set_index("id")
    sharpest = sharpest.reindex(counted.index)
    if args.table:
        sharpest.to_csv(args.table)
    is_blunt = sharpest.error.isna() | (counted.tolerance.notna() & ~(sharpest.moved <= TEETH))
    print(f"{len(ERRORS)} errors were planted, at {len(planted)} sizes in all.")
    print(f"{(~is_blunt).sum()} of {len(counted)} claims fail on one of them.")
    print(f"A number fails once it has moved by at most {sharpest.moved.max():.1f} tolerances.")
    if is_blunt.any():
        print(f"These do not fail, or too late:\n{sharpest[is_blunt].to_string()}")
    return int(is_blunt.any())


if __name__ == "__main__":
    sys.exit(main())
