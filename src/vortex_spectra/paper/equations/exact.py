"""Derive the paper's Eqs. (35) to (44): the states' limits, and the exact levels.

Everything follows from the second-order radial equations for the spinor's components U and V: their
powers of r on the axis, their Gaussian decay far out, and their solution on the ideal cone. There
the lapse is N = a and the circumferential radius is L = b r. E is the energy, j the angular
momentum, s = ±1 the spin label and n the radial quantum number.

Each result is returned as a `Derived`: the derived value of each symbol in a printed equation, and
optionally a function that simplifies that equation's residual. `evaluate.follows` then requires the
residual to be zero. `definitions(text, names)` evaluates a printed definition, and returns a
dictionary from its left sides to its right sides.
"""

from typing import NamedTuple

import sympy as sp

from vortex_spectra.paper.equations.evaluate import Cases, Derived, definitions, solved_for
from vortex_spectra.paper.equations.radial import RadialSystem
from vortex_spectra.paper.equations.symbols import E, Expr, L, N, U, V, j, r

# a, b and c are those of the cone, σ is the width of the Gaussian, and x is a spare symbol.
a, b, c, sigma, x = sp.symbols("a b c sigma x", positive=True)
# p is the power of r on the axis, and μ = j/b - s/2.
p, mu = sp.symbols("p mu", real=True)
n = sp.Symbol("n", integer=True, nonnegative=True)


class ConeSolution(NamedTuple):
    """The regular, decaying solution r^p exp(-σr²/2) w(σr²) for one component on a cone."""

    #: The left side of U'' + … = 0.
    equation: Expr
    #: E² of the level n, at which the series for w ends.
    energy_squared: Expr
    #: The solution at that energy, not normalised.
    mode: Expr


def on_cone(system: RadialSystem, component: Expr) -> ConeSolution:
    """Solve the equation for U or V with N = a and L = b r."""
    cone = {N: a, L: b * r, j: _j(system)}
    equation = sp.expand(sp.cancel(system.second_order(component).subs(cone).doit()))
    # With a constant lapse it has no first derivative, and reads U'' + potential U = 0.
    potential = sp.expand((equation - component.diff(r, 2)) / component)
    power = _regular_power(p * (p - 1) + potential.coeff(r, -2))
    width = sp.sqrt(-potential.coeff(r, 2))

    # In x = σr² the factor w obeys Kummer's equation, x w'' + (order - x) w' - k w = 0.
    envelope = r**p * sp.exp(-sigma * r**2 / 2)
    log_derivative = sp.expand(envelope.diff(r) / envelope)
    on_regular_branch = {p: power, sigma: width}
    order = sp.expand(
        (2 * sigma + 4 * sigma * r * log_derivative) / (4 * sigma) + sigma * r**2
    ).subs(on_regular_branch)
    k = -sp.expand(
        ((log_derivative.diff(r) + log_derivative**2 + potential) / (4 * sigma)).subs(
            on_regular_branch
        )
    )
    # Its series ends, and the state decays, if k = -n. Then w is Laguerre's polynomial.
    energy_squared = solved_for([k + n], [E**2]).get(E**2, sp.nan)
    mode = (envelope * sp.assoc_laguerre(n, order - 1, sigma * r**2)).subs(on_regular_branch)
    return ConeSolution(equation, energy_squared, mode)


def _regular_power(indicial: Expr) -> Expr:
    """Return the larger root of an indicial polynomial in p, whose roots are ½ ± α."""
    return sp.S.Half + sp.sqrt(sp.factor(sp.discriminant(indicial, p))) / 2


def _coefficients(
    system: RadialSystem, component: Expr, lapse: Expr, length: Expr, end: Expr
) -> Expr:
    """Return the row (c₁, c₀) of y'' + c₁ y' + c₀ y = 0 near the axis or far from it.

    N, N', L/r and L' are each replaced by their limit at that end.

    Args:
        system: The radial system.
        component: The function y, which is U or V.
        lapse: The form of N(r) near that end.
        length: The form of L(r) there.
        end: 0 or ∞.
    """
    equation = system.second_order(component).xreplace({component.diff(r, 2): 0})
    factors = sp.Matrix([equation]).jacobian([component.diff(r), component])
    metric = {N: lapse, N.diff(r): lapse.diff(r), L: length / r, L.diff(r): length.diff(r)}
    limits = {y: sp.limit(sp.expand(value), r, end) for y, value in metric.items()}
    return factors.xreplace(limits | {L: r * limits[L], j: _j(system)}).expand()


def _indicial(system: RadialSystem, component: Expr) -> Expr:
    """Return the polynomial in p that must vanish for `component` ~ r^p on the axis.

    The lapse there is smooth, a + c r², and L is that of Eq. (35). The symbol b stands for its
    slope ℓ, and x for the coefficient of its remainder O(r³).
    """
    near = definitions(system.space.printed["35"], {"ell": b, "order": lambda power: x * power})
    first_order, zeroth_order = _coefficients(system, component, a + c * r**2, near["L"], 0)
    return p * (p - 1) + p * first_order.coeff(r, -1) + zeroth_order.coeff(r, -2)


def _tail(system: RadialSystem, component: Expr) -> Expr:
    """Return the decaying solution to leading order, far out in the exterior of Eq. (4)."""
    # The last relation of Eq. (4) is an inequality for b, which defines nothing.
    limits = system.space.printed["4"].rpartition(";")[0]
    far = definitions(limits, {"a": a, "b": b, "c": c})
    _, zeroth_order = _coefficients(system, component, far["N"], far["L"], sp.oo)
    return sp.exp(-sp.sqrt(-zeroth_order.coeff(r, 2)) * r**2 / 2)


def _j(system: RadialSystem) -> Expr:
    """Return j written as b (μ + s/2), so that the indicial roots are simply ½ ± |μ| for U."""
    return b * (mu + sp.Rational(system.s, 2))


def _cases(system: RadialSystem) -> dict[str, Derived]:
    """Return the `Derived` for each of Eqs. (36), (38) to (42) and (44), for one spin."""
    upper = on_cone(system, U)
    names = system.names | {"j": _j(system), "a": a, "b": b, "n": n, "p": p}

    # Eq. (37) defines α_U and α_V by the powers with which U and V start.
    indicial, axis = {y: _indicial(system, y) for y in (U, V)}, names | {"ell": b}
    starts = definitions(system.space.printed["37"], {"α_U": x, "α_V": x})
    for y in (U, V):
        printed_power = sp.simplify(r * starts[y.name].diff(r) / starts[y.name])
        # The printed power is α + ½, with x for α. Subtract that offset from the derived power.
        axis[f"α_{y.name}"] = _regular_power(indicial[y]) - (printed_power - x)
    tail = {y.name: _tail(system, y) for y in (U, V)}

    cone = names | definitions(system.space.printed["43"], names)
    cone["E"] = sp.sqrt(upper.energy_squared)
    # Flat space is the cone with a = b = 1, and the text before Eq. (40) defines m_js.
    in_flat_space = {a: 1, b: 1}
    flat = {"s": system.s, "n": n, "U": U, "j": _j(system).subs(in_flat_space)}
    flat["m_js"] = flat["j"] - sp.Rational(system.s, 2)
    second_derivative = {U.diff(r, 2): (U.diff(r, 2) - upper.equation).subs(in_flat_space)}
    return {
        # Eq. (36) holds if its residual is a multiple of the derived indicial polynomial.
        "36": Derived(axis, lambda residual: sp.rem(residual, indicial[U], p)),
        "38": Derived(axis),
        "39": Derived(tail),
        "40": Derived(flat, lambda residual: residual.xreplace(second_derivative)),
        "41": Derived(flat | {"U_njs": upper.mode.subs(in_flat_space)}),
        "42": Derived(flat | {"E": cone["E"].subs(in_flat_space)}),
        "44": Derived(cone),
    }


def derive(systems: list[RadialSystem]) -> Cases:
    """Derive the boundary behaviour and the exact levels, Eqs. (36) to (44), for each spin."""
    spins = [_cases(system) for system in systems]
    return {number: [cases[number] for cases in spins] for number in spins[0]}
