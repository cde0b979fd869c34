"""Derive the paper's Eqs. (1) to (15): the tetrad, the spin connection and the Dirac operator.

The metric is ds² = N(r)² dt² - dr² - L(r)² dφ² - N(r)² dz². It and the tetrad are diagonal, so each
is stored as its four diagonal entries, in the order (t, r, φ, z). A one-form is a SymPy expression
linear in the symbols dt, dr, dφ and dz, and an operator is one linear in ∂_t, ∂_r, ∂_φ and ∂_z.

`definitions(text, names)` evaluates a printed definition, and returns a dictionary from its left
sides to its right sides. `derive` returns for each equation's number a list of `Derived`: the
derived values of its symbols, with which `evaluate.follows` checks the printed text.
"""

from functools import cached_property
from itertools import product

import sympy as sp

from vortex_spectra.paper.equations.evaluate import Cases, Derived, Printed, definitions
from vortex_spectra.paper.equations.symbols import COORDINATES, DIFFERENTIALS, PARTIALS, Expr

INDICES = range(4)
#: The diagonal of Minkowski's metric.
ETA = (1, -1, -1, -1)
#: Pauli's matrices.
SIGMA = [sp.Matrix(x) for x in ([[0, 1], [1, 0]], [[0, -sp.I], [sp.I, 0]], [[1, 0], [0, -1]])]
#: γ⁰ to γ³ in Dirac's representation.
GAMMA = [sp.diag(1, 1, -1, -1)]
GAMMA += [sp.Matrix(sp.BlockMatrix([[0 * x, x], [-x, 0 * x]])) for x in SIGMA]


class Metric:
    """Any diagonal metric, given as its entries g_μμ, with its curvature. `volume` is √-g."""

    def __init__(self, metric: list[Expr]) -> None:
        self.metric, self.determinant = metric, sp.prod(metric)
        self.volume = sp.sqrt(-self.determinant)

    @cached_property
    def christoffel(self) -> dict[tuple[int, ...], Expr]:
        """Γ^λ_μν = g^λλ (∂_μ g_λν + ∂_ν g_λμ - ∂_λ g_μν)/2, by (λ, μ, ν)."""
        g, x = sp.diag(*self.metric), COORDINATES
        return {
            (k, m, n): (g[k, n].diff(x[m]) + g[k, m].diff(x[n]) - g[m, n].diff(x[k])) / g[k, k] / 2
            for k, m, n in product(INDICES, repeat=3)
        }

    @cached_property
    def ricci(self) -> list[Expr]:
        """The mixed diagonal entries R^μ_μ of Ricci's tensor, with no sum over μ.

        R_μν = ∂_λ Γ^λ_μν - ∂_ν Γ^λ_μλ + Γ^λ_λσ Γ^σ_μν - Γ^λ_νσ Γ^σ_μλ.
        """
        G, x = self.christoffel, COORDINATES

        def covariant_entry(m: int) -> Expr:
            derivatives = sum(G[k, m, m].diff(x[k]) - G[k, m, k].diff(x[m]) for k in INDICES)
            pairs = product(INDICES, repeat=2)
            return derivatives + sum(
                G[k, k, s] * G[s, m, m] - G[k, m, s] * G[s, m, k] for k, s in pairs
            )

        return [sp.expand(covariant_entry(m) / self.metric[m]) for m in INDICES]


class Spacetime(Metric):
    """The metric of Eq. (1) and the tetrad of Eq. (6), read from their printed texts.

    Attributes:
        printed: The texts of the paper's definitions, by their numbers. Later sections read theirs
            from here.
        coframe: The one-forms e^a, under the names "e0" to "e3".
        tetrad: Their diagonal components e^a_μ, for a = μ.
    """

    def __init__(self, printed: Printed) -> None:
        self.printed = printed
        (line_element,) = definitions(printed["1"], {}).values()
        super().__init__([line_element.diff(dx, 2) / 2 for dx in DIFFERENTIALS])
        self.coframe = definitions(printed["6"], {})
        self.tetrad = [self.coframe[f"e{a}"].diff(DIFFERENTIALS[a]) for a in INDICES]

    def connection(self, a: int, b: int, mu: int) -> Expr:
        """Return ω^a_bμ = e^a_ν (∂_μ e_b^ν + Γ^ν_μλ e_b^λ), the connection without torsion."""
        derivative = (1 / self.tetrad[b]).diff(COORDINATES[mu]) if a == b else 0
        return sp.expand(
            self.tetrad[a] * (derivative + self.christoffel[a, mu, b] / self.tetrad[b])
        )

    def spin_term(self, gamma: list[Expr]) -> Expr:
        """Return γ^μ Γ_μ for these γ matrices, with the Γ_μ of Eq. (12)."""
        total = sp.zeros(4)
        for a, b, mu in product(INDICES, repeat=3):
            names = {"ω_abmu": ETA[a] * self.connection(a, b, mu), "γa": gamma[a], "γb": gamma[b]}
            if names["ω_abmu"] != 0:
                term = definitions(self.printed["12"], names)["Γ_mu"]
                total += gamma[mu] / self.tetrad[mu] * term
        return total

    def dirac_operator(self, gamma: list[Expr]) -> Expr:
        """Return γ^μ ∇_μ, where ∇_μ = ∂_μ + Γ_μ."""
        terms = (gamma[mu] / self.tetrad[mu] * PARTIALS[mu] for mu in INDICES)
        return sum(terms, self.spin_term(gamma))

    @cached_property
    def names(self) -> dict[str, Expr]:
        """The derived values of the printed symbols γ0 to γ3, σ1 to σ3, γΓ, γnabla and A."""
        names = {f"γ{a}": GAMMA[a] for a in INDICES} | {f"σ{k + 1}": SIGMA[k] for k in range(3)}
        names |= {"γΓ": self.spin_term(GAMMA), "γnabla": self.dirac_operator(GAMMA)}
        # A is the factor of γ¹ in γ^μ Γ_μ, and the square of γ¹ is -1.
        names["A"] = sp.expand(-(GAMMA[1] * names["γΓ"]).trace() / 4)
        return names


def _wedge(first: Expr, second: Expr) -> Expr:
    """Return the wedge product of two one-forms, as an antisymmetric 4×4 matrix of components.

    For two vectors of one-forms, as in ω^a_b ∧ e^b, the products of their entries are summed.
    """
    if first.is_Matrix:
        return sum(map(_wedge, first, second), sp.zeros(4))
    a, b = (sp.Matrix([form.diff(dx) for dx in DIFFERENTIALS]) for form in (first, second))
    return a * b.T - b * a.T


def _exterior_derivative(form: Expr) -> Expr:
    """Return d of a one-form, Σ dx^μ ∧ ∂_μ form, as a matrix like that of `_wedge`."""
    terms = (_wedge(dx, form.diff(x)) for x, dx in zip(COORDINATES, DIFFERENTIALS, strict=True))
    return sum(terms, sp.zeros(4))


def derive(space: Spacetime) -> Cases:
    """Derive the determinant, the connection and the Dirac operator, Eqs. (2) to (15)."""
    names = space.names | space.coframe
    names |= {"g": space.determinant, "wedge": _wedge, "d": _exterior_derivative}
    # The one-forms ω^a_b.
    forms = sp.Matrix(
        4, 4, lambda a, b: sum(space.connection(a, b, mu) * DIFFERENTIALS[mu] for mu in INDICES)
    )
    names |= {f"ω{a}1": forms[a, 1] for a in (0, 2, 3)}
    coframe, lowered = sp.Matrix([*space.coframe.values()]), sp.diag(*ETA) * forms
    # Eq. (7) holds for each value of its free index a, with a sum over b.
    cartan = names | {"eb": coframe, "ω_ab": lowered, "ω_ba": lowered.T}
    cases = {number: [Derived(names)] for number in ("2", "8", "9", "10", "11", "13", "14", "15")}
    for_each_a = [cartan | {"ea": coframe[a], "ω_upper_ab": forms[a, :]} for a in INDICES]
    return cases | {"7": [*map(Derived, for_each_a)]}
