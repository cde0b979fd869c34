"""One case of a problem, as numerical functions of the variable x and the eigenvalue E.

Divided by its leading coefficient, the equation reads y'' + P y' + Q y = 0. The substitution
u = y exp(½∫P dx) keeps the nodes and the eigenvalues, and gives the normal form

    u'' + I u = 0,     I = Q - P²/4 - P'/2.

The invariant I is the square of the local wavenumber. Solutions oscillate where it is positive.
The formulas are held as the trees of `expression`, and evaluated by a `Program`.
"""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from vortex_spectra.arrays import Array
from vortex_spectra.errors import InputError
from vortex_spectra.sturm_liouville.evaluation import Program
from vortex_spectra.sturm_liouville.expression import (
    ONE,
    UNIT_ROUNDOFF,
    ZERO,
    Expression,
    apply,
    derivative,
    is_zero,
    number,
    precise_operation,
    precise_value,
    rounding_bound,
    substitute,
    walk,
)
from vortex_spectra.sturm_liouville.precise import Precise
from vortex_spectra.sturm_liouville.problem import Problem, require_ascending


class Equation:
    """A problem with a value for each parameter. Its functions broadcast x against E.

    Attributes:
        P, Q: The coefficients, as trees.
        nodes: All nodes of those two trees.
        conditions: The boundary conditions at the left and the right end.
        boundary_terms: The trees in those conditions.
        interval, between: The ends of the ranges of x and of E.
    """

    def __init__(self, problem: Problem, values: Mapping[str, float]) -> None:
        self.problem = problem
        self.names = self.variable, self.eigenvalue = problem.variable, problem.eigenvalue
        numbers = {name: number(value) for name, value in values.items()}
        a, b, c, *ends = substitute(
            [*problem.coefficients, *problem.interval, *problem.between], numbers
        )
        self.interval = float(ends[0].value), float(ends[1].value)
        self.between = float(ends[2].value), float(ends[3].value)
        require_ascending("interval", *self.interval)
        require_ascending("between", *self.between)
        self.conditions = [
            end._replace(coefficients=tuple(substitute(end.coefficients, numbers)))
            for end in problem.conditions
        ]
        self.boundary_terms = [x for end in self.conditions for x in end.coefficients]
        if is_zero(a):
            raise InputError(f"The coefficient of {problem.unknown}'' is zero.")
        self.P, self.Q = b / a, c / a
        self.nodes = walk([self.P, self.Q])
        self._check_constants()
        self._I = self.Q - self.P * self.P / 4 - derivative(self.P, {self.variable: ONE}) / 2
        self._weight = derivative(self._I, {self.eigenvalue: ONE})
        self._invariant = Program([self._I], self.names)
        self._with_noise = Program([self._I, rounding_bound(self._I)], self.names)

    def _check_constants(self) -> None:
        """Refuse parameters that make a constant undefined, or remove a condition or E."""
        for node in [*self.nodes, *walk(self.boundary_terms)]:
            divides_by_zero = node.op == "/" and is_zero(node.args[1])
            if divides_by_zero or (node.op == "number" and not np.isfinite(node.value)):
                raise InputError(
                    "The equation or a boundary condition has an infinite or undefined constant, "
                    "such as a division by zero or the root of a negative number. Check the "
                    "parameters. For a hard wall, end the interval there."
                )
        for condition in self.conditions:
            if condition.kind == "robin" and all(map(is_zero, condition.coefficients)):
                raise InputError(f"The condition {condition.text} reduces to 0 = 0.")
        if not any(self.eigenvalue in x.names for x in (self.P, self.Q, *self.boundary_terms)):
            raise InputError(f"With these parameters {self.eigenvalue} drops out of the equation.")

    def invariant(self, x: Array | float, E: Array | float) -> Array:
        """Return I."""
        return self._invariant(x, E)[0]

    def invariant_and_noise(self, x: Array | float, E: Array | float) -> list[Array]:
        """Return I, and a bound on its rounding error."""
        invariant, noise = self._with_noise(x, E)
        # The bound has no value where it multiplies a vanishing term by an overflowing one.
        return [invariant, np.fmax(noise, UNIT_ROUNDOFF * np.abs(invariant))]

    def precise_invariant(self, x: Precise, E: Precise) -> Precise:
        """Return I at one point, in the high precision of `precise`."""
        values: dict[Expression, Precise] = {}
        for node in walk([self._I]):
            if node.args:
                values[node] = precise_operation(node.op, [values[y] for y in node.args])
            elif node.op == "name":
                values[node] = x if node.value == self.variable else E
            else:
                values[node] = precise_value(node)
        return values[self._I]

    def weight(self, x: Array | float, E: Array | float) -> Array:
        """Return ∂I/∂E."""
        return Program([self._weight], self.names)(x, E)[0]

    @cached_property
    def coefficients(self) -> Program:
        """The function of x and E that returns P and Q."""
        return Program([self.P, self.Q], self.names)

    @property
    def is_linear(self) -> bool:
        """Whether E enters only as the term E w(x) of Q, as in Sturm and Liouville's theory."""
        others = (self._weight, self.P, *self.boundary_terms)
        return not any(self.eigenvalue in tree.names for tree in others)

    @property
    def has_principal_ends(self) -> bool:
        """Whether both ends take their smallest solution, so that only a well can bind a state."""
        return all(condition.kind == "principal" for condition in self.conditions)

    @property
    def has_constant_weight(self) -> bool:
        """Whether the formula for ∂I/∂E is free of x."""
        return self.variable not in self._weight.names

    @cached_property
    def _nonnegative_trees(self) -> list[Expression]:
        """The trees that must not be negative, such as the arguments of roots and logarithms."""
        trees = []
        for node in self.nodes:
            exponent = node.args[1].value if node.op == "^" else None
            has_whole_power = isinstance(exponent, float) and exponent.is_integer()
            if node.op in ("sqrt", "log", "log10", "k0", "k1", "^") and not has_whole_power:
                trees.append(node.args[0])
            elif node.op in ("log1p", "arccosh"):
                trees.append(node.args[0] + (1 if node.op == "log1p" else -1))
            elif node.op in ("arcsin", "arccos", "arctanh"):
                trees.append(ONE - abs(node.args[0]))
        return trees

    @property
    def may_be_complex(self) -> bool:
        """Whether the coefficients hold a function that is real only for some arguments."""
        return bool(self._nonnegative_trees)

    def is_complex(self, x: Array, E: Array) -> Array:
        """Mark the points at which a root, a logarithm or the like in P or Q is not real."""
        lowest = np.fmin.reduce(Program([ZERO, *self._nonnegative_trees], self.names)(x, E))
        return np.asarray(lowest < 0)

    def denominators(self) -> list[Expression]:
        """Return the trees at whose zeros P or Q may be infinite."""
        trees = []
        for node in self.nodes:
            if node.op == "/":
                trees.append(node.args[1])
            elif node.op == "^" and node.args[1].op == "number" and node.args[1].value < 0:
                trees.append(node.args[0])
            elif node.op in ("tan", "coth"):
                trees.append(apply("cos" if node.op == "tan" else "sinh", node.args[0]))
        return trees
