"""Derive the paper's Eqs. (16) to (34), from the Dirac oscillator to the radial system.

The metric is ds² = N(r)² dt² - dr² - L(r)² dφ² - N(r)² dz². The fermion has the mass M, the
oscillator frequency ω, the energy E, the angular momentum j and the spin label s = ±1. The paper's
ansatz (18) separates t and φ,

    Ψ = exp(-iEt + ijφ) (f(r) χ_s, -i v(r) χ_-s).

Eq. (24) rescales the amplitudes to U = N √L f and V = N √L v. For Y = (U, V) they obey

    H Y = E W Y,   H = [[M, -∂_r + B], [∂_r + B, -M]],   W = 1/N,   B = Mωr - sj/L.

This module only prepares the checks. For each printed equation it builds a `Derived`: the values of
the equation's symbols, and a function that simplifies its residual, left side minus right.
`evaluate.follows` then requires zero. An integral over r is represented by its integrand, so
equations between integrals are checked under the integral sign.

These helpers come from `evaluate.py`:

- `definitions(text, names)` evaluates a printed definition, and maps its left sides to its right.
- `act(operator, x)` applies an operator. That is an expression linear in the symbols `PARTIALS`,
  which stand for ∂_t, ∂_r, ∂_φ and ∂_z.
- `solved_for(equations, unknowns)` solves linear equations, and maps each unknown to its value.
- `on_shell(derivatives)` returns a function that substitutes these derivatives in an expression.
"""

import sympy as sp

from vortex_spectra.paper.equations.evaluate import (
    Cases,
    Derived,
    act,
    definitions,
    on_shell,
    solved_for,
)
from vortex_spectra.paper.equations.geometry import GAMMA, Spacetime
from vortex_spectra.paper.equations.symbols import PARTIALS, E, Expr, M, U, V, phi, r, t

f, v = (sp.Function(name, real=True)(r) for name in "fv")
Y = sp.Matrix([U, V])
#: The two-spinors χ_s of the ansatz, with σ³ χ_s = s χ_s.
CHI = {1: sp.Matrix([1, 0]), -1: sp.Matrix([0, 1])}


def oscillator(space: Spacetime) -> Expr:
    """Return the Dirac oscillator's operator, a 4×4 matrix that annihilates the spinor Ψ.

    It is the free operator iγ^μ ∇_μ - M, with the radial momentum p_r = -i ∂_r replaced as in Eq.
    (16) by p_r - iMωβr, where β = γ⁰.
    """
    free, p_r = sp.I * space.names["γnabla"] - M * sp.eye(4), -sp.I * PARTIALS[1]
    shifted = definitions(space.printed["16"], space.names | {"p_r": p_r, "β_D": GAMMA[0]})["p_r"]
    # The operator is linear in ∂_r = i p_r, so add its coefficient times the change of ∂_r.
    return free + free.diff(PARTIALS[1]) * sp.I * (shifted - p_r * sp.eye(4))


class RadialSystem:
    """The radial equations that the oscillator's Dirac equation gives for the ansatz (18).

    Args:
        space: The geometry, with the texts of the paper's definitions.
        s: The spin label of the ansatz, +1 or -1.

    Attributes:
        spinor: The ansatz, in terms of f and v.
        f_and_v: f' and v', in terms of f and v.
        rescaling: f and v, in terms of U and V.
        equations: (E W - H) Y for Y = (U, V), which must vanish.
        derivatives: U' and V', in terms of U and V.
        H, W: The Hamiltonian and the weight of Eq. (28).
        names: What each symbol of a printed equation stands for.
    """

    def __init__(self, space: Spacetime, s: int) -> None:
        self.space, self.s, printed = space, s, space.printed
        names = space.names | {"s": s, "f": f, "v": v, "χ_s": CHI[s], "χ_minus_s": CHI[-s]}
        self.spinor = definitions(printed["18"], names)["Ψ_js"]
        # The four components of the equation, times γ⁰, which leaves E/N beside the unit matrix.
        equations = GAMMA[0] * act(oscillator(space), self.spinor)
        # Setting t = φ = 0 removes the phase factor that they all share.
        self.f_and_v = solved_for(equations.subs({t: 0, phi: 0}), [f.diff(r), v.diff(r)])

        rescaled = definitions(printed["24"], names)
        self.rescaling = solved_for([rescaled["U"] - U, rescaled["V"] - V], [f, v])
        # Project the equation on the parts of the spinor that carry f and v, in units of U and V.
        projected = [
            (self.spinor.diff(part).H * equations)[0] * rescaled[name].diff(part)
            for part, name in ((f, "U"), (v, "V"))
        ]
        self.equations = sp.Matrix(projected).subs(self.rescaling).doit().expand()
        self.derivatives = solved_for(self.equations, [U.diff(r), V.diff(r)])
        # W is the coefficient of E Y. The rest is -H Y, with a term in Y and one in Y'.
        self.W = self.equations.diff(E).jacobian(Y)
        at_zero_energy = self.equations.subs(E, 0)
        self.H = -at_zero_energy.jacobian(Y) - at_zero_energy.jacobian(Y.diff(r)) * PARTIALS[1]
        self.names = names | definitions(printed["25"], names) | {"U": U, "V": V, "Y": Y}
        self.names |= {"H_js": self.H, "W": self.W}

    def second_order(self, component: Expr) -> Expr:
        """Return the second-order equation for U or V, as an expression y'' + … that must vanish.

        It comes from differentiating the first-order equation for y, and eliminating the other
        component.
        """
        (other,) = set(Y) - {component}
        eliminated = solved_for([component.diff(r) - self.derivatives[component.diff(r)]], [other])
        second_derivative = on_shell(self.derivatives)(component.diff(r, 2))
        return component.diff(r, 2) - second_derivative.xreplace(eliminated)


def _covariant(space: Spacetime) -> Derived:
    """Prepare Eqs. (17) and (19) to (21), the Dirac equation before the angle is separated.

    Ψ is any spinor of the energy E that does not depend on z, with the upper half ϕ and the lower
    half χ. The derived Dirac equation is solved for ∂_r Ψ, and a printed one follows if it vanishes
    once that is put in. D_r = ∂_r + A, where A = N'/N + L'/2L is the spin connection's term, Eq.
    (15).
    """
    parts = [sp.Function(f"psi_{k}")(r, phi) for k in range(4)]
    spinor = sp.exp(-sp.I * E * t) * sp.Matrix(parts)
    derivatives = solved_for(act(oscillator(space), spinor).subs(t, 0), [x.diff(r) for x in parts])
    names = {"Ψ": spinor, "phi": spinor[:2, :], "χ": spinor[2:, :], "β_D": GAMMA[0]}
    names["D_r"] = PARTIALS[1] + space.names["A"]
    return Derived(space.names | names, lambda x: x.xreplace(derivatives))


def _by_parts(system: RadialSystem) -> Derived:
    """Prepare Eq. (30), the integration by parts which shows that H is Hermitian.

    It reads ∫X₁* (-∂_r + B) Y₂ dr = ∫[(∂_r + B) X₁]* Y₂ dr - [X₁* Y₂], and between the integrands
    is the product rule. X₁ is any complex function and Y₂ any real one, which suffices as the
    equation is linear in Y₂.
    """
    real, imaginary, second = (sp.Function(name, real=True)(r) for name in "abc")
    names = {"X_1": real + sp.I * imaginary, "Y_2": second, "conj": lambda x: x.subs(sp.I, -sp.I)}
    return Derived(system.names | names)


def _two_levels(system: RadialSystem) -> Derived:
    """Prepare Eq. (31), the orthogonality (E_m - E_n) ∫Y_n† W Y_m dr = 0 of two levels m and n.

    The integrand does not vanish. It must equal the derivative of the Wronskian U_m V_n - V_m U_n,
    whose integral is zero by the boundary conditions. So that derivative is subtracted from the
    residual, with U' and V' of each level taken from the radial system.
    """
    names = dict(system.names)
    derivatives: dict[Expr, Expr] = {}
    for level in "mn":
        of_level = {x: sp.Function(f"{x.name}_{level}", real=True)(r) for x in Y}
        of_level[E] = sp.Symbol(level)
        names |= {f"Y_{level}": Y.xreplace(of_level), f"E_{level}": of_level[E]}
        for derivative, value in system.derivatives.items():
            derivatives[derivative.xreplace(of_level)] = value.xreplace(of_level)
    wronskian = sp.Matrix.hstack(names["Y_m"], names["Y_n"]).det()
    return Derived(names, lambda integrand: integrand - wronskian.diff(r).xreplace(derivatives))


def _norm(system: RadialSystem) -> Derived:
    """Prepare Eq. (32), whose ‖Ψ‖² is the conserved charge ∫√-g Ψ̄ γ^t Ψ dr dφ per unit of z.

    Only φ is integrated here. The result is compared with the integrand of the printed ∫dr.
    """
    space, spinor = system.space, system.spinor.xreplace(system.rescaling)
    density = space.volume * (spinor.H * GAMMA[0] * GAMMA[0] / space.tetrad[0] * spinor)[0]
    charge_per_dr = sp.integrate(sp.expand(density), (phi, 0, 2 * sp.pi))
    return Derived(system.names | {"Ψ": spinor, "norm": lambda _: sp.sqrt(charge_per_dr)})


def derive(space: Spacetime, systems: list[RadialSystem]) -> Cases:
    """Return the cases in which to check Eqs. (17) to (34), given a radial system for each spin."""
    covariant = [_covariant(space)]
    # A printed radial equation must vanish once the derived f' and v', or U' and V', are put in.
    separated = [Derived(system.names, on_shell(system.f_and_v)) for system in systems]
    radial = [Derived(system.names, on_shell(system.derivatives)) for system in systems]
    cases = dict.fromkeys(("17", "19", "20", "21"), covariant)
    cases |= dict.fromkeys(("22", "23"), separated)
    cases |= dict.fromkeys(("26", "27", "28", "29", "33", "34"), radial)
    for number, case in (("30", _by_parts), ("31", _two_levels), ("32", _norm)):
        cases[number] = [case(x) for x in systems]
    return cases
