"""Whatever a fermion declares beside `coefficients` is held against them, for every parameter.

Nothing here names a parameter, so a new one, or a new fermion, is tested as soon as it is declared.
"""

from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import product

import numpy as np
import pandas as pd
import pytest
from helpers import vortex

import vortex_spectra as vs
from vortex_spectra.inputs.parameters import REQUIRED
from vortex_spectra.levels.methods import SOLVERS, solve
from vortex_spectra.levels.tables import level_columns
from vortex_spectra.observables.measure import observe
from vortex_spectra.particles.fermion import FermionSystem
from vortex_spectra.particles.kinds import BOUND
from vortex_spectra.particles.potentials import terms_of
from vortex_spectra.solvers.coefficients import eigenvalues
from vortex_spectra.solvers.levels import METHODS

#: The values that are tried, by the parameter's domain. Each takes the first that it accepts.
TRIALS = {"continuous": [0.13], "profile": [0.13], "discrete": [-1.5, -1, 2]}
R = np.geomspace(0.05, 30, 25)


def settings():
    for kind in BOUND.values():
        for name, parameter in kind.parameters.items():
            if parameter.domain == "potential":
                yield from ((kind, name, ({term: 0.03},)) for term in terms_of(parameter.unit))
            elif parameter.domain != "text":
                yield kind, name, tuple(TRIALS[parameter.domain])


def tabulate(solution, observables=()):
    measured = observe(solution, list(observables))[0] if observables else {}
    return pd.DataFrame(level_columns(solution).columns | measured)


@cache
def particles(index):
    """Return the particle on each of its branches, with one parameter away from its default."""
    kind, name, values = SETTINGS[index]
    needed = {key: 2.0 for key, x in kind.parameters.items() if x.default is REQUIRED}
    if name in FermionSystem.lacks:
        needed["particle"] = "boson"
    if name == "rotation":
        # On the negative branch a thin spinning line has no default condition on the axis.
        needed["axis"] = "regular"
    branches = [{}, {"branch": "negative"}] if "branch" in kind.parameters else [{}]
    # A term that would let the fermion leak out is tried again inside a steeper one.
    traps = [
        {key: {"quadratic": 1}} for key, x in kind.parameters.items() if x.domain == "potential"
    ]
    for trap, value in product([{}, *traps], values):
        with suppress(vs.InputError):
            given = needed | trap | {name: value}
            return [kind.make(vortex(1, 0.3), **given | x) for x in branches]
    raise AssertionError(f"{name} accepts none of {values}.")


SETTINGS = list(settings())
CASES = [
    pytest.param(index, id=f"{kind.section}.{name}={values[0]}")
    for index, (kind, name, values) in enumerate(SETTINGS)
]
each_parameter = pytest.mark.parametrize("index", CASES)
# A boson's B is no sum of its terms. It is held against its own equation in test_own_equations.py.
each_of_a_fermion = pytest.mark.parametrize(
    "index",
    [x for x, (_, name, _) in zip(CASES, SETTINGS, strict=True) if name not in FermionSystem.lacks],
)


@each_of_a_fermion
def test_the_slopes_are_those_of_the_coefficients(index):
    for fermion in particles(index):
        before, after = (fermion.system.coefficients(R * (1 + x)) for x in (-1e-5, 1e-5))
        for slope, low, high in zip(fermion.system.derivatives(R), before, after, strict=True):
            np.testing.assert_allclose(slope, (high - low) / (2e-5 * R), rtol=1e-7, atol=1e-8)


@each_of_a_fermion
def test_the_axis_has_the_poles_of_the_coefficients(index):
    for fermion in particles(index):
        for each in [fermion, fermion.on_cone()] if fermion.has_cone else [fermion]:
            system = each.system
            B, m, vector, N = (x[..., 0] for x in system.coefficients(np.array([1e-9])))
            poles = 1e-9 * np.array([*-B.diagonal(), m, vector / N])
            axis = system.axis
            np.testing.assert_allclose([*axis.kappa, axis.scalar, axis.vector], poles, atol=1e-7)


@each_of_a_fermion
def test_the_far_field_is_that_of_the_coefficients(index):
    r = np.array([1e6, 3e6])

    def summed(series):
        return sum((factor * r**power for power, factor in series.items()), 0 * r)

    for fermion in particles(index):
        (B, m, vector, _), far = fermion.system.coefficients(r), fermion.system.far_field
        declared = [*np.sort([*map(summed, far.channels)], 0), summed(far.m), summed(far.vector)]
        np.testing.assert_allclose(declared, [*eigenvalues(B)[::-1], m, vector], 1e-10, 1e-4)


@each_of_a_fermion
def test_the_negative_branch_is_the_mirror_image(index):
    positive, *others = particles(index)
    B, m, vector, N = positive.system.coefficients(R)
    for negative in others:
        for found, mirrored in zip(
            negative.system.coefficients(R), (-B, m, -vector, N), strict=True
        ):
            np.testing.assert_array_equal(found, mirrored)


@each_parameter
def test_no_shortcut_changes_a_level(index):
    """Galerkin's Laguerre basis and the cone's closed form are held against plain shooting."""
    for particle in particles(index):
        found = tabulate(solve(particle, 1, "pruefer", 1e-10))
        try:
            basis = tabulate(solve(particle, 1, "galerkin", 1e-10))
            assert basis.energy[0] == pytest.approx(found.energy[0], abs=1e-9)
        except vs.ConvergenceError as error:
            assert "does not apply" in str(error)
        if particle.has_cone and np.isfinite(found.cone_energy[0]):
            ideal = particle.on_cone()
            solved = ideal.sign * solve(ideal, 1, "pruefer", 1e-10).levels.energy[0]
            assert found.cone_energy[0] == pytest.approx(solved, abs=1e-9)


@each_parameter
def test_the_slope_in_a_parameter_is_that_of_the_levels(index):
    kind, name, values = SETTINGS[index]
    if kind.parameters[name].domain == "discrete":
        return
    (term,) = values[0] if isinstance(values[0], dict) else [None]
    column = f"dE_d{name}_{term}" if term else f"dE_d{name}"

    def level(particle, step):
        moved = kind.parameters[name].check(
            name, {term: values[0][term] + step} if term else values[0] + step
        )
        return (
            particle.sign
            * solve(replace(particle, **{name: moved}), 2, "pruefer", 1e-11).levels.energy[-1]
        )

    for particle in particles(index):
        found = tabulate(solve(particle, 2, "pruefer", 1e-10), [column]).iloc[-1]
        near, far = ((level(particle, h) - level(particle, -h)) / (2 * h) for h in (2e-4, 4e-4))
        assert found[column] == pytest.approx((4 * near - far) / 3, rel=1e-7, abs=1e-7)


@pytest.mark.parametrize("kind", BOUND.values())
def test_each_parameter_is_an_argument_of_its_fermions_public_calls(kind):
    calls = [getattr(vs, name) for name in vs.__all__ if name.endswith(("spectrum", "function"))]
    names = [set(call.__wrapped__.__code__.co_varnames) for call in calls]
    assert sum(set(kind.parameters) <= x for x in names) >= 2


@pytest.mark.parametrize("method", METHODS)
def test_each_solver_serves_a_call_and_a_scan(method):
    assert set(SOLVERS) == set(METHODS)
    table = vs.scan(vs.minkowski(), omega=0.5, method=method)
    assert list(table.energy) == pytest.approx(np.sqrt([1, 3, 5]))
