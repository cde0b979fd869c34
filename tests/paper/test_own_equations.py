"""Our extensions of the paper's equations, derived like its own, against what the solvers use.

Each equation is derived for arbitrary functions. A solved string then gives those their values.
"""

import ast
import inspect
from functools import cache
from itertools import product

import numpy as np
import pytest
import sympy as sp
from helpers import vortex

from vortex_spectra.backgrounds.strings import abelian, equations, non_abelian
from vortex_spectra.paper.equations.check import PRINTED
from vortex_spectra.paper.equations.evaluate import act, solved_for
from vortex_spectra.paper.equations.geometry import ETA, GAMMA, SIGMA, Spacetime
from vortex_spectra.paper.equations.symbols import E, L, N, phi, r, t, z
from vortex_spectra.paper.equations.vortex import (
    INVERSE,
    FieldEquations,
    epsilon,
    field_strength_squared,
    kinetic_term,
)
from vortex_spectra.particles.chiral import Chiral
from vortex_spectra.particles.couplings import Couplings
from vortex_spectra.particles.oscillator import Oscillator

SPACE = Spacetime(PRINTED)
RADII, ENERGY = np.array([0.3, 0.9, 2.2]), 1.7
j, kz, nu, charge, yukawa = sp.symbols("j k_z nu q y", real=True)
#: The trap Mωr + tensor, the whole mass, the potential energy, and the flux within r.
G, m, vector, flux = (sp.Function(x, real=True)(r) for x in ("G", "m", "vector", "flux"))
mass_squared, xi = sp.Function("W", real=True)(r), sp.Symbol("xi", real=True)
S, chi = (sp.Function(x, real=True)(r) for x in ("S", "chi"))
X, P = (sp.Function(x, real=True)(r) for x in "XP")
COUPLINGS = {"mass": 1.2, "omega": 0.4, "flux": 0.15, "charge": 0.6, "field": 0.3, "yukawa": 0.7}
COUPLINGS |= {"scalar": "0.2*r", "vector": "0.3*exp(-r)", "tensor": "0.5*r*exp(-r)"}


def string():
    return vortex(1, 0.2, winding=2)


def functions():
    """Return each function at a given r, as the manual defines it from COUPLINGS."""
    s = string()
    area = np.vectorize(lambda x: _integral(s.L, x), otypes=[float])
    return {
        **{N: s.N, L: s.L, X: s.X, P: s.P},
        G: lambda x: 1.2 * 0.4 * x + 0.5 * x * np.exp(-x),
        m: lambda x: 1.2 + 0.7 * s.X(x) + 0.2 * x,
        mass_squared: lambda x: 0.4 / x**2 - 0.3 / x,
        S: lambda x: 0.1 + 0.3 * (1 - s.P(x)),
        chi: lambda x: 0.5 * np.tanh(x) ** 2,
        vector: lambda x: 0.3 * np.exp(-x),
        flux: lambda x: 0.15 + 0.6 * 2 * (1 - s.P(x)) + 0.3 * area(x),
    }


def _integral(function, end):
    x, weights = np.polynomial.legendre.leggauss(40)
    return weights @ function(end * (x + 1) / 2) * end / 2


def slope(function, h=3e-3):
    weights = np.array([-1, 9, -45, 0, 45, -9, 1]) / (60 * h)
    return lambda x: sum(w * function(x + k * h) for k, w in enumerate(weights, -3))


def at_radii(expression, **numbers):
    """Return the values of a matrix at RADII, as [r, row, column]."""
    known = functions()
    known |= {x.diff(r): slope(f) for x, f in known.items()}
    known |= {x.diff(r, 2): slope(known[x.diff(r)]) for x in (N, L)}
    used = {x: f(RADII) for x, f in known.items() if expression.has(x)}
    fixed = {x: numbers[x.name] for x in expression.free_symbols - {r, E}} | {E: ENERGY}
    values = [{x: v[i] for x, v in used.items()} | {r: RADII[i]} for i in range(len(RADII))]
    return np.array([expression.xreplace(x | fixed).evalf().tolist() for x in values], complex)


def matrix_of(system):
    """Return K of (U, V)' = K (U, V), from what the solvers get, as a function of r."""

    def K(radii):
        B, mass, potential, lapse = system.coefficients(radii)
        local, unit = (system.particle.sign * ENERGY - potential) / lapse, np.eye(len(B))[..., None]
        upper, lower = np.hstack([-B, (local + mass) * unit]), np.hstack([(mass - local) * unit, B])
        return np.vstack([upper, lower]).transpose(2, 0, 1)

    return K


def physical_matrix(particle):
    """On the negative branch the solvers get the mirror image, in which U and V change places."""
    K = matrix_of(particle.system)(RADII)
    return K if particle.sign > 0 else np.roll(K, len(K[0]) // 2, axis=(1, 2))


def radial_matrix(equation, parts):
    slopes = solved_for(equation.subs({t: 0, phi: 0, z: 0}), [x.diff(r) for x in parts])
    return sp.Matrix([slopes[x.diff(r)] for x in parts]).jacobian(parts)


def dirac(gamma, A):
    """Return iγ^μ (∇_μ + i A_μ)."""
    gauge = sum((gamma[mu] / SPACE.tetrad[mu] * A[mu] for mu in range(4)), sp.zeros(4))
    return sp.I * SPACE.dirac_operator(gamma) - gauge


@cache
def fermion_matrix():
    """For (U₊, U₋, V₊, V₋). With kz = 0 each spin stands alone."""
    up, down, V_up, V_down = parts = [sp.Function(x)(r) for x in ("U+", "U-", "V+", "V-")]
    wave = sp.exp(sp.I * (j * phi + kz * z - E * t)) / (N * sp.sqrt(L))
    spinor = wave * sp.Matrix([up, sp.I * down, V_down, -sp.I * V_up])
    operator = dirac(GAMMA, [vector, 0, -flux, 0]) + sp.I * G * GAMMA[1] * GAMMA[0] - m * sp.eye(4)
    return radial_matrix(act(operator, spinor), parts)


def fermion_miss(branch, **more):
    particle = Oscillator.make(string(), **COUPLINGS, j=1.5, branch=branch, **more)
    derived = at_radii(fermion_matrix(), j=1.5, k_z=more.get("kz", 0))
    kept = {1: [0, 2], -1: [1, 3], None: [0, 1, 2, 3]}[more.get("s")]
    return np.abs(physical_matrix(particle) - derived[:, kept][:, :, kept]).max()


@pytest.mark.parametrize("branch", ["positive", "negative"])
@pytest.mark.parametrize("more", [{"s": 1}, {"s": -1}, {"kz": 0.8}], ids=str)
def test_the_fermion_with_every_coupling(branch, more):
    assert fermion_miss(branch, **more) < 1e-9


class Stationary:
    """The tetrad (N (dt + S dφ), dr, L dφ, N (dz + χ dφ)), with Koszul's connection."""

    def __init__(self):
        coframe = sp.Matrix([[N, 0, N * S, 0], [0, 1, 0, 0], [0, 0, L, 0], [0, 0, N * chi, N]])
        #: Its columns are the vectors e_a.
        self.frame, indices = coframe.inv(), list(product(range(4), repeat=3))
        self.bracket = {
            (a, b, c): sp.expand(
                ETA[c]
                * coframe[c, :].dot(
                    self.along(a, self.frame[:, b]) - self.along(b, self.frame[:, a])
                )
            )
            for a, b, c in indices
        }
        C = self.bracket
        self.connection = {
            (a, b, c): (C[c, b, a] - C[b, a, c] + C[a, c, b]) / 2 for a, b, c in indices
        }

    def along(self, a, x):
        return sum((self.frame[mu, a] * x.diff(y) for mu, y in enumerate((t, r, phi, z))), 0 * x)

    def scalar_curvature(self):
        """With the sign that is positive on a sphere."""
        w, C, total = self.connection, self.bracket, 0
        for a, b in product(range(4), repeat=2):
            riemann = self.along(a, w[a, b, b]) - self.along(b, w[a, b, a])
            for e in range(4):
                riemann += ETA[e] * (
                    w[a, e, a] * w[e, b, b] - w[a, e, b] * w[e, b, a] - C[a, b, e] * w[a, b, e]
                )
            total -= ETA[a] * ETA[b] * riemann
        return total


@cache
def stationary_fermion_matrix():
    space = Stationary()
    up, down, V_up, V_down = parts = [sp.Function(x)(r) for x in ("U+", "U-", "V+", "V-")]
    wave = sp.exp(sp.I * (j * phi + kz * z - E * t)) / (N * sp.sqrt(L))
    spinor = wave * sp.Matrix([up, sp.I * down, V_down, -sp.I * V_up])
    A = sp.Matrix([vector, 0, vector * S - flux, 0])
    equation = (sp.I * G * GAMMA[1] * GAMMA[0] - m * sp.eye(4)) * spinor
    for c in range(4):
        turning = sum(
            (
                space.connection[a, b, c] * GAMMA[a] * GAMMA[b]
                for a, b in product(range(4), repeat=2)
            ),
            sp.zeros(4),
        )
        covariant = (
            space.along(c, spinor) + turning * spinor / 4 + sp.I * space.frame[:, c].dot(A) * spinor
        )
        equation += sp.I * GAMMA[c] * covariant
    return radial_matrix(equation, parts)


@pytest.mark.parametrize("s", [1, -1])
def test_the_fermion_on_a_spinning_string(s):
    particle = Oscillator.make(string(), **COUPLINGS, j=1.5, s=s, rotation="0.1 + 0.3*(1 - P)")
    derived = at_radii(stationary_fermion_matrix().subs(chi, 0).doit(), j=1.5, k_z=0)
    kept = [0, 2] if s > 0 else [1, 3]
    ours = physical_matrix(particle.at_energy(ENERGY))
    assert np.abs(ours - derived[:, kept][:, :, kept]).max() < 1e-9


def test_the_fermion_on_a_dislocated_string():
    """The solvers get the spins turned by R(r), so that the physical matrix is (R K + R') R⁻¹."""
    more = {"kz": 0.8, "rotation": 0.2, "dislocation": "0.5*tanh(r)^2"}
    particle = Oscillator.make(string(), **COUPLINGS, j=1.5, **more).at_energy(ENERGY)

    def turn(radii):
        units = np.eye(4)[:, :, None] + 0 * radii
        return particle.system.lab_components(radii, ENERGY, units).transpose(2, 1, 0)

    ours = (turn(RADII) @ physical_matrix(particle) + slope(turn)(RADII)) @ np.linalg.inv(
        turn(RADII)
    )
    derived = at_radii(stationary_fermion_matrix().subs(S, 0.2).doit(), j=1.5, k_z=0.8)
    assert np.abs(ours - derived).max() < 1e-9


def test_the_boson_on_a_stationary_string():
    space, profiles = (
        Stationary(),
        {"rotation": "0.1 + 0.3*(1 - P)", "dislocation": "0.5*tanh(r)^2"},
    )
    boson = Oscillator.make(
        string(), **COUPLINGS, **profiles, particle="boson", j=1, kz=0.8, xi=0.9
    )
    terms = boson.at_energy(ENERGY).terms(RADII)
    momentum = sp.Matrix([vector - E, 0, j + vector * S - flux, kz])
    derived = sp.Matrix([space.frame[:, 2].dot(momentum), sp.expand(space.scalar_curvature())])
    angular, curvature = at_radii(derived, j=1, k_z=0.8)[:, :, 0].T
    np.testing.assert_allclose(terms.angular, angular, atol=1e-9)
    np.testing.assert_allclose(string().curvature(RADII) + terms.W / 0.9, curvature, atol=1e-7)


def test_the_chiral_fermion():
    """In Weyl's representation Ψ = (ψ_L, ψ_R), and the mass term is y Φ ψ_R† ψ_L + h.c."""
    weyl = [sp.Matrix(sp.BlockMatrix([[sp.zeros(2), sp.eye(2)], [sp.eye(2), sp.zeros(2)]]))]
    weyl += [sp.Matrix(sp.BlockMatrix([[0 * x, x], [-x, 0 * x]])) for x in SIGMA]
    U_R, U_L, V_R, V_L = parts = [sp.Function(x)(r) for x in ("U_R", "U_L", "V_R", "V_L")]
    wave, winding = sp.exp(sp.I * (j * phi - E * t)) / (N * sp.sqrt(L)), sp.exp(sp.I * nu * phi / 2)
    left, right = sp.Matrix([V_L, -sp.I * U_L]) / winding, sp.Matrix([U_R, -sp.I * V_R]) * winding
    spinor = wave * left.col_join(right)
    higgs, conjugate = yukawa * X * winding**2, yukawa * X / winding**2
    equation = -sp.diag(higgs, higgs, conjugate, conjugate) * spinor
    for half, projector in ((-1, sp.diag(1, 1, 0, 0)), (1, sp.diag(0, 0, 1, 1))):
        A_phi = -(charge + sp.Rational(half, 2)) * nu * (1 - P)
        equation += act(dirac(weyl, [0, 0, A_phi, 0]), projector * spinor)
    derived = at_radii(radial_matrix(equation, parts), j=0.5, nu=2, q=0.3, y=1.4)
    particle = Chiral(string(), yukawa=1.4, j=0.5, charge=0.3)
    assert np.abs(physical_matrix(particle) - derived).max() < 1e-9


@cache
def boson_equation():
    """Return a and b of U'' = a U' + b U, for U = √(NL) f."""
    f, U = (sp.Function(x, real=True)(r) for x in "fU")
    field = f * sp.exp(sp.I * (j * phi + kz * z - E * t))
    # The oscillator turns ∂_r into ∂_r + G, as an imaginary potential would.
    lagrangian = kinetic_term(field, [-vector, sp.I * G, flux, 0]) - m**2 * f**2
    # In the paper's signature Ricci's scalar is negative on a sphere.
    lagrangian -= (mass_squared - xi * sum(SPACE.ricci)) * f**2
    metric = {g: 1 / entry for g, entry in zip(INVERSE, SPACE.metric, strict=True)}
    density = SPACE.volume * lagrangian.subs(metric)
    euler = density.diff(f) - density.diff(f.diff(r)).diff(r)
    (bend,) = solved_for([euler.subs(f, U / sp.sqrt(N * L)).doit()], [U.diff(r, 2)]).values()
    return sp.Matrix([[bend.diff(U.diff(r)), bend.diff(U)]])


def boson_miss(branch):
    own = {"particle": "boson", "xi": 0.9, "mass_squared": "0.4/r^2 - 0.3/r"}
    particle = Oscillator.make(string(), **COUPLINGS, **own, j=1, kz=0.8, branch=branch)
    K = matrix_of(particle.system)
    # The first row of K' + K² gives U'', and the first row of K turns its V into U'.
    first, second = K(RADII)[:, 0], (slope(K)(RADII) + K(RADII) @ K(RADII))[:, 0]
    a = second[:, 1] / first[:, 1]
    ours = np.column_stack([a, second[:, 0] - a * first[:, 0]])
    return np.abs(ours - at_radii(boson_equation(), j=1, k_z=0.8, xi=0.9)[:, 0]).max()


@pytest.mark.parametrize("branch", ["positive", "negative"])
def test_the_boson_with_every_coupling(branch):
    assert boson_miss(branch) < 1e-6


@pytest.mark.parametrize("name", ["G", "angular", "axial", "m", "vector"])
def test_a_wrong_sign_in_a_term_of_the_solvers_is_found(monkeypatch, name):
    right = Couplings.terms

    def wrong(self, radii):
        terms = right(self, radii)
        return terms._replace(**{name: -getattr(terms, name)})

    monkeypatch.setattr(Couplings, "terms", wrong)
    assert fermion_miss("positive", kz=0.8) > 0.01


MODELS = {
    "vortex": lambda: abelian.model(1.3, 2),
    "su2": lambda: non_abelian.su2_model(1.3, 2.1, 0.4, 0.8, 2),
    "un": lambda: non_abelian.un_model(3, 1.3, 2.1, 0.7),
}


@cache
def derived_string(name):
    """Return a model, random fields and slopes, and their second derivatives and constraint."""
    model = MODELS[name]()
    scalars = [sp.Function(f"X{i}", real=True)(r) for i in range(model.scalars)]
    gauges = [sp.Function(f"Q{a}", real=True)(r) for a in range(len(model.far_gauge))]
    exact = np.vectorize(sp.Rational, otypes=[object])
    A = exact(model.far_gauge) - model.winding * np.array(gauges)
    V = sp.Function("V")(*scalars)
    lagrangian = -V - sum(field_strength_squared([0, 0, x, 0]) for x in A) / 4
    for field, n, felt in zip(scalars, model.windings, exact(model.charges) @ A, strict=True):
        lagrangian += kinetic_term(field * sp.exp(sp.I * int(n) * phi), [0, 0, felt, 0])
    derived = FieldEquations(SPACE, lagrangian.subs(V, model.potential(*scalars)), scalars + gauges)
    unknowns = [*scalars, *gauges, N, L]
    fields, slopes = np.random.default_rng(0).uniform(0.3, 1.2, (2, len(unknowns), 1))
    values = {epsilon: 0.25} | dict(zip(unknowns, fields[:, 0], strict=True))
    values |= {x.diff(r): value for x, value in zip(unknowns, slopes[:, 0], strict=True)}
    wanted = [*(derived.second_derivatives[x.diff(r, 2)] for x in unknowns), -derived.constraint]
    return model, fields, slopes, np.array([x.xreplace(values) for x in wanted], float)


def string_miss(name, code):
    model, *fields_and_derivatives, derived = derived_string(name)
    ours = np.append(
        code["second_derivatives"](model, 0.25, *fields_and_derivatives),
        code["constraint"](model, 0.25, *fields_and_derivatives),
    )
    return np.abs(ours - derived).max()


@pytest.mark.parametrize("name", MODELS)
def test_the_equations_of_a_string_of_several_fields(name):
    assert string_miss(name, vars(equations)) < 1e-11


def test_each_wrong_sign_in_the_equations_of_a_string_is_found():
    tree = ast.parse(inspect.getsource(equations))
    sums = [x for x in ast.walk(tree) if type(getattr(x, "op", None)) in (ast.Add, ast.Sub)]
    # The damping multiplies the constraint, which vanishes on a solution. Either sign is right.
    sums = [x for x in sums if "damping" not in ast.unparse(x)]
    assert len(sums) > 15
    for node in sums:
        right, node.op = node.op, ast.Sub() if isinstance(node.op, ast.Add) else ast.Add()
        code = {"__name__": equations.__name__}
        exec(compile(tree, "equations", "exec"), code)
        assert string_miss("su2", code) > 1e-3, ast.unparse(node)
        node.op = right
