"""Derive the paper's Eqs. (45) to (54): the Galerkin basis and pencil, and the Pruefer phase.

These are the equations of its numerical methods for the radial system H Y = E W Y, where Y = (U, V)
holds the spinor's radial components. The pencil is the matrix eigenproblem H c = E W c for the
coefficients c of a state in a basis. Pruefer's phase is the angle θ of (U, V) = R (cos θ, sin θ).

Each function prepares a `Derived`: the derived value of each symbol in a printed equation, and a
function that simplifies the equation's residual. `evaluate.follows` then requires zero. An integral
over r is represented by its integrand. `definitions(text, names)` evaluates a printed definition,
and returns a dictionary from its left sides to its right sides.
"""

import sympy as sp

from vortex_spectra.paper.equations.evaluate import Cases, Derived, act, definitions
from vortex_spectra.paper.equations.radial import RadialSystem
from vortex_spectra.paper.equations.symbols import Expr, U, V, r

alpha, kappa, x = sp.symbols("alpha kappa x", positive=True)
#: The norm of Eq. (45) is integrated for this many functions, from n = 0.
NORMED_FUNCTIONS = 4
#: The number of basis functions for U, and for V. Two suffice to give off-diagonal entries.
BASIS_SIZE = 2


def _basis_function(n: int) -> Derived:
    """For Eq. (45): the mode of Eq. (41), with κ for Mω, divided by its norm.

    In x = κr², the norm is ∫x^α exp(-x) w(x)² dx/2κ^(α+1), and each power of x gives a Γ function.
    """
    w = sp.assoc_laguerre(n, alpha, x)
    terms = sp.Poly(w**2, x).terms()
    integral = sp.factor(sum(factor * sp.rf(alpha + 1, k) for (k,), factor in terms))
    norm = sp.sqrt(integral * sp.gamma(alpha + 1) / (2 * kappa ** (alpha + 1)))
    mode = r ** (alpha + sp.S.Half) * sp.exp(-kappa * r**2 / 2) * w.subs(x, kappa * r**2)
    names = {"phi_n": mode / norm, "n": n, "α": alpha, "κ": kappa}
    # Dividing by the mode leaves only the two normalising factors to compare.
    return Derived(names, lambda residual: sp.expand_func(residual / mode))


def _pencil(system: RadialSystem) -> dict[str, Derived]:
    """For Eqs. (49) and (50): project H and W on a basis of arbitrary functions.

    Eq. (49) must repeat the projected radial equations. Eq. (50) writes the projected H and W in
    the blocks of Eqs. (46) to (48), and holds after an integration by parts.
    """
    upper, lower = (
        sp.Matrix([sp.Function(f"phi_{name}{k}")(r) for k in range(BASIS_SIZE)]) for name in "UV"
    )
    # Its columns are the basis functions, each a pair (U, V).
    basis = sp.diag(upper.T, lower.T)
    c = sp.Matrix(sp.symbols(f"c:{2 * BASIS_SIZE}"))
    state = dict(zip((U, V), basis * c, strict=True))
    projected = -basis.T * system.equations.subs(state).doit()

    names = system.names | {"c_vector": c}
    names |= {"H_matrix": basis.T * act(system.H, basis), "W_matrix": basis.T * system.W * basis}
    for letter, functions in (("U", upper), ("V", lower)):
        factors = system.names | {"phi_Ui": functions, "phi_Uj": functions.T}
        for number, block in (("46", "S"), ("47", "W")):
            # The paper defines each block for U, and V has the same.
            defined = definitions(system.space.printed[number], factors)
            names[f"{block}_{letter}"] = defined[f"{block}_U"]
    factors = system.names | {"phi_Ui": upper, "phi_Vj": lower.T}
    names |= definitions(system.space.printed["48"], factors)

    def by_parts(integrand: Expr) -> Expr:
        """Move each derivative off the functions for U. The boundary terms vanish."""
        for function in upper:
            integrand -= (integrand.diff(function.diff(r)) * function).diff(r)
        return integrand

    # A row of the printed equation holds if it is one of the projected equations.
    rows = {sp.expand(row) for row in projected}
    return {
        "49": Derived(
            names, lambda residual: sp.S.Zero if sp.expand(residual) in rows else residual
        ),
        "50": Derived(names, by_parts),
    }


def _pruefer(system: RadialSystem) -> Derived:
    """For Eq. (52): put U = R cos θ and V = R sin θ into the radial system, and solve for θ'."""
    R, theta = (sp.Function(name, real=True)(r) for name in ("R", "theta"))
    polar = definitions(system.space.printed["51"], {"R": R, "θ": theta})
    equations = system.equations.subs({U: polar["U"], V: polar["V"]}).doit()
    # In x = tan(θ/2) every term is rational, so that the test for zero is exact.
    half_angle = {sp.sin(theta): 2 * x / (1 + x**2), sp.cos(theta): (1 - x**2) / (1 + x**2)}
    unknowns = sp.Matrix([R.diff(r), theta.diff(r)])
    constant_terms = equations.xreplace(dict.fromkeys(unknowns, sp.S.Zero))
    derivative = -(equations.jacobian(unknowns).inv("ADJ") * constant_terms)[1]
    return Derived(
        system.names | {"θ": theta},
        lambda residual: sp.expand_trig(residual.xreplace({theta.diff(r): derivative})).xreplace(
            half_angle
        ),
    )


def _matching(system: RadialSystem) -> Derived:
    """For Eq. (53): a level is where the Wronskian of the left and the right solution vanishes."""
    angles = sp.symbols("theta_L theta_R", real=True)
    left, right = (definitions(system.space.printed["51"], {"R": 1, "θ": y}) for y in angles)
    wronskian = left["V"] * right["U"] - left["U"] * right["V"]
    names = {"r_m": r, "Δ": lambda _: wronskian}
    names |= {"θ_L": lambda _: angles[0], "θ_R": lambda _: angles[1]}
    # Eq. (53) is a chain. Δ = sin(θ_L - θ_R) is an identity. Δ = 0 is the condition for a level,
    # which is accepted if its residual is the Wronskian itself.
    return Derived(
        names, lambda residual: sp.S.Zero if residual == wronskian else sp.expand_trig(residual)
    )


def derive(systems: list[RadialSystem]) -> Cases:
    """Derive the equations of the solvers: Eqs. (45), (49), (50), (52) and (53)."""
    pencils = [_pencil(system) for system in systems]
    return {
        "45": [_basis_function(n) for n in range(NORMED_FUNCTIONS)],
        "49": [pencil["49"] for pencil in pencils],
        "50": [pencil["50"] for pencil in pencils],
        "53": [_matching(system) for system in systems],
        "52": [_pruefer(system) for system in systems],
    }
