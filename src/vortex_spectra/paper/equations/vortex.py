"""The field equations of the string, from its Lagrangian: Eqs. (55) to (66)."""

from collections.abc import Callable

import sympy as sp

from vortex_spectra.paper.equations.evaluate import Cases, Derived, definitions, solved_for
from vortex_spectra.paper.equations.geometry import INDICES, Spacetime
from vortex_spectra.paper.equations.symbols import COORDINATES, Expr, L, N, phi, r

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
    """Return F_μν F^μν."""
    x = COORDINATES
    return sum(
        INVERSE[m] * INVERSE[n] * (sp.diff(A[n], x[m]) - sp.diff(A[m], x[n])) ** 2
        for m in INDICES
        for n in INDICES
    )


class FieldEquations:
    """What a Lagrangian of fields that depend only on r gives, with G^μ_ν = ε T^μ_ν."""

    def __init__(self, space: Spacetime, lagrangian: Expr, fields: list[Expr]) -> None:
        metric = {g: 1 / entry for g, entry in zip(INVERSE, space.metric, strict=True)}
        #: T^μ_μ = 2 g^μμ ∂ℒ/∂g^μμ - ℒ, with no sum.
        self.stress = [(2 * g * lagrangian.diff(g) - lagrangian).subs(metric) for g in INVERSE]
        einstein = [G - epsilon * T for G, T in zip(space.einstein, self.stress, strict=True)]
        density = space.volume * lagrangian.subs(metric)
        euler = [density.diff(x) - density.diff(x.diff(r)).diff(r) for x in fields]
        #: The second derivative of each field, and of N and L. The zz equation repeats the tt one.
        self.bends = solved_for(
            [*euler, einstein[0], einstein[2], einstein[3]], [x.diff(r, 2) for x in (*fields, N, L)]
        )
        #: The rr equation, which has no second derivative.
        self.constraint = einstein[1]


def _lagrangian(space: Spacetime, field: Expr, A: list[Expr]) -> Expr:
    """Return Eq. (55) for a Higgs field and a vector potential."""
    names = {"Φ": field, "λ": lam, "η": eta, "F_squared": field_strength_squared(A)}
    names["DΦ_squared"] = kinetic_term(field, [e * entry for entry in A])
    return definitions(space.printed["55"], names)["Lag_m"]


def _masses(space: Spacetime) -> Derived:
    """For Eq. (56): a wave h(t) about the vacuum has ℒ ∝ h'² - m²h², whatever its norm."""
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
    # The paper's ansatz, in its units e = η = 1.
    lagrangian = _lagrangian(space, eta * X * sp.exp(sp.I * nu * phi), [0, 0, nu / e * (1 - P), 0])
    string = FieldEquations(space, lagrangian.subs({e: 1, eta: 1, lam: beta}), [X, P])
    names = {"X": X, "P": P, "β": beta, "ν": nu, "ε": epsilon}
    names |= dict(zip(("ρ", "T_rr", "T_φφ"), string.stress, strict=False))
    moving = Derived(names, _substitution(string.bends))
    constrained = Derived(names, _substitution(solved_for([string.constraint], [L.diff(r)])))
    cases = {number: [moving] for number in ("58", "59", "60", "61", "62", "63")}
    return cases | {"56": [_masses(space)], "64": [constrained]}
