"""Derive the vortex's field equations from its action: the paper's Eqs. (5) and (55) to (66).

The Higgs field is Φ = η X(r) exp(iνφ) and the gauge field A_φ = ν (1 - P(r))/e, with the vacuum
value η, the charge e and the winding ν. The metric is ds² = N(r)² dt² - dr² - L(r)² dφ² - N(r)²
dz². With the self-coupling λ, the equations depend only on β = λ/e² and ε = 8πGη².

`derive` returns for each equation's number a `Derived`: the derived values of its symbols, and a
function that simplifies its residual. `evaluate.follows` then requires zero. `definitions(text,
names)` evaluates a printed definition, and maps its left sides to its right sides.
"""

from collections.abc import Callable
from functools import cache

import sympy as sp

from vortex_spectra.paper.equations.evaluate import Cases, Derived, definitions, solved_for
from vortex_spectra.paper.equations.geometry import ETA, INDICES, Metric, Spacetime
from vortex_spectra.paper.equations.symbols import (
    COORDINATES,
    DIFFERENTIALS,
    Expr,
    L,
    N,
    Names,
    phi,
    r,
)

e, eta, lam, beta, epsilon = sp.symbols("e eta lambda beta epsilon", positive=True)
nu = sp.Symbol("nu", integer=True)
X, P = (sp.Function(name, real=True)(r) for name in "XP")
#: The entries g^μμ of the inverse metric, in which a Lagrangian is varied.
INVERSE = sp.symbols("g^tt g^rr g^phiphi g^zz")


def kinetic_term(field: Expr, potential: list[Expr]) -> Expr:
    """Return |D_μ Φ|², where D_μ = ∂_μ - i `potential`_μ."""
    derivatives = [
        field.diff(x) - sp.I * A * field for x, A in zip(COORDINATES, potential, strict=True)
    ]
    # Every symbol is real, so the conjugate only reverses i.
    squares = (g * D * D.subs(sp.I, -sp.I) for g, D in zip(INVERSE, derivatives, strict=True))
    return sp.expand(sum(squares))


def field_strength_squared(A: list[Expr]) -> Expr:
    """Return F_μν F^μν for the potential A_μ, in terms of the symbols `INVERSE`."""
    x = COORDINATES
    return sum(
        INVERSE[m] * INVERSE[n] * (sp.diff(A[n], x[m]) - sp.diff(A[m], x[n])) ** 2
        for m in INDICES
        for n in INDICES
    )


@cache
def _gravity() -> tuple[list[Expr], Metric, Expr]:
    """Return four free functions h_μ(r), the metric diag(±h_μ²), and its curvature scalar R.

    The paper does not say which sign its R has. Its action gives its equations if R is positive
    on a sphere. In the signature (+, -, -, -) that is minus the trace of `Metric.ricci`.
    """
    lengths = [sp.Function(f"h_{mu}", positive=True)(r) for mu in INDICES]
    free = Metric([sign * h**2 for sign, h in zip(ETA, lengths, strict=True)])
    return lengths, free, -sum(free.ricci)


def _einstein_equations(space: Spacetime, lagrangian: Expr, constants: Names) -> list[Expr]:
    """Vary the action (5) in each entry of the metric, and only then put in the paper's metric.

    The paper's metric has g_zz = -g_tt and g_rr = -1, so varying it directly would lose equations.

    Args:
        space: The paper's geometry and definitions.
        lagrangian: The matter's Lagrangian, in terms of the symbols `INVERSE`.
        constants: The values of further symbols in the action, such as G.

    Returns:
        The tt, rr, φφ and zz equations, each as an expression that must vanish.
    """
    lengths, free, R = _gravity()
    inverse = {g: 1 / entry for g, entry in zip(INVERSE, free.metric, strict=True)}
    names = {"g": free.determinant, "R": R, "Lag_vortex": lagrangian.subs(inverse)}
    # `definitions` reads an integral over dr as its integrand, so d⁴x → dr gives the density.
    names |= {"d4x": DIFFERENTIALS[1], **constants}
    density = sp.expand(definitions(space.printed["5"], names)["S_bg"])
    in_paper = {h: sp.sqrt(sign * g) for h, sign, g in zip(lengths, ETA, space.metric, strict=True)}
    # Euler and Lagrange's expression, for a density with second derivatives.
    variations = (
        sum((-1) ** k * density.diff(h.diff((r, k))).diff((r, k)) for k in range(3))
        for h in lengths
    )
    return [sp.expand(x.subs(in_paper).doit()) for x in variations]


class FieldEquations:
    """The stress tensor and the field equations, for matter fields that depend only on r.

    Args:
        space: The paper's geometry and definitions.
        lagrangian: The matter's Lagrangian, in terms of the symbols `INVERSE`. It is in the units e
            = η = 1, but for an overall factor η² that it may keep.
        fields: The functions of r in which it is varied.
        eta: The symbol η if it keeps that factor, or else 1.
    """

    def __init__(
        self, space: Spacetime, lagrangian: Expr, fields: list[Expr], eta: Expr = sp.S.One
    ) -> None:
        metric = {g: 1 / entry for g, entry in zip(INVERSE, space.metric, strict=True)}
        dimensionless = sp.expand(lagrangian / eta**2)
        #: T^μ_μ = 2 g^μμ ∂ℒ/∂g^μμ - ℒ, with no sum.
        self.stress = [
            (2 * g * dimensionless.diff(g) - dimensionless).subs(metric) for g in INVERSE
        ]
        # The text before Eq. (58) has ε = 8πGη². With any other factor, η would not drop out.
        einstein = _einstein_equations(space, lagrangian, {"G": epsilon / (8 * sp.pi * eta**2)})
        density = space.volume * lagrangian.subs(metric)
        euler_lagrange = [density.diff(x) - density.diff(x.diff(r)).diff(r) for x in fields]
        #: The second derivative of each field, and of N and L. The zz equation repeats the tt one.
        self.second_derivatives = solved_for(
            [*euler_lagrange, einstein[0], einstein[2], einstein[3]],
            [x.diff(r, 2) for x in (*fields, N, L)],
        )
        #: The rr equation, which has no second derivative, as G^r_r - ε T^r_r.
        self.constraint = sp.expand(einstein[1] * epsilon / (space.volume * eta**2))


def _lagrangian(space: Spacetime, field: Expr, A: list[Expr]) -> Expr:
    """Return Eq. (55) for a Higgs field and a vector potential."""
    names = {"Φ": field, "λ": lam, "η": eta, "F_squared": field_strength_squared(A)}
    names["DΦ_squared"] = kinetic_term(field, [e * entry for entry in A])
    return definitions(space.printed["55"], names)["Lag_m"]


def _masses(space: Spacetime) -> Derived:
    """For Eq. (56): read off the masses of the Higgs and the gauge boson.

    A small oscillation h(t) of either field about the vacuum has ℒ ∝ h'² - m²h². So m² is minus the
    ratio of the two coefficients, however h is normalised.
    """
    t = COORDINATES[0]
    h, flat = sp.Function("h", real=True)(t), dict(zip(INVERSE, (1, -1, -1, -1), strict=True))

    def mass(lagrangian: Expr) -> Expr:
        squared = -lagrangian.diff(h, 2) / lagrangian.diff(h.diff(t), 2)
        return sp.sqrt(squared.subs(flat).subs(h, 0).doit())

    names = {"e": e, "η": eta, "λ": lam, "β": lam / e**2}
    names["m_s"] = mass(_lagrangian(space, eta + h, [0, 0, 0, 0]))
    names["m_v"] = mass(_lagrangian(space, eta, [0, 0, 0, h]))
    return Derived(names)


def _substitution(values: dict[Expr, Expr]) -> Callable[[Expr], Expr]:
    return lambda expression: expression.xreplace(values)


def derive(space: Spacetime) -> Cases:
    """Derive the vortex's masses and field equations from its Lagrangian, Eqs. (56) to (64)."""
    lagrangian = _lagrangian(space, eta * X * sp.exp(sp.I * nu * phi), [0, 0, nu / e * (1 - P), 0])
    # In the paper's unit of length, 1/eη, the inverse metric and R each gain a factor (eη)².
    scaled = lagrangian.subs({g: (e * eta) ** 2 * g for g in INVERSE} | {lam: beta * e**2})
    string = FieldEquations(space, sp.expand(scaled / (e * eta) ** 2), [X, P], eta)
    names = {"X": X, "P": P, "β": beta, "ν": nu, "ε": epsilon}
    # The paper has no symbol for the fourth entry, T^z_z, which equals ρ.
    names |= dict(zip(("ρ", "T_rr", "T_φφ"), string.stress, strict=False))
    on_shell = Derived(names, _substitution(string.second_derivatives))
    # Eq. (64) is the rr equation. It must vanish once the derived one is used to eliminate L'.
    constrained = Derived(names, _substitution(solved_for([string.constraint], [L.diff(r)])))
    cases = {number: [on_shell] for number in ("58", "59", "60", "61", "62", "63")}
    return cases | {"56": [_masses(space)], "64": [constrained]}
