"""Check the arguments of `eigenvalues`, and turn them into a `Problem`. Nothing is solved here.

A parameter is either numeric, with one value or several to scan, or a *definition*: a formula in
the other names. `between` is the range in which the eigenvalue is sought. An argument `what` names
a text in messages, as in "the equation".
"""

import math
import re
from collections.abc import Collection, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from vortex_spectra.errors import InputError
from vortex_spectra.functions.formula import NAME, names_in, spelling_hint
from vortex_spectra.functions.language import CONSTANTS
from vortex_spectra.inputs import checks, hints
from vortex_spectra.inputs.checks import brief
from vortex_spectra.inputs.limits import MAX_CASES
from vortex_spectra.inputs.quantities import strip_units
from vortex_spectra.inputs.ranges import checked_list, checked_range, range_values
from vortex_spectra.sturm_liouville.expression import ZERO, Expression, number
from vortex_spectra.sturm_liouville.parsing import (
    expand,
    linear_coefficients,
    parse,
    parse_equation,
    primed_names,
    without_argument,
)

BRANCHES = ("positive", "negative")
#: The columns that a table of results may have besides the parameters and the eigenvalue.
RESULT_COLUMNS = ("n", "error", "case", "solvers", "leading", "gaps", "reason", "failure")


class Condition(NamedTuple):
    """The boundary condition at one end.

    Attributes:
        kind: "principal" for the solution that is smallest there, "robin" for α y + β y' = 0, or
            "extension" for a self-adjoint extension at a singular point.
        text: The condition, or the c of an extension, as it was typed.
        coefficients: α and β of α y + β y' = 0 for "robin", and c for "extension".
    """

    kind: str = "principal"
    text: str = ""
    coefficients: tuple[Expression, ...] = ()


@dataclass(frozen=True)
class Problem:
    """An eigenvalue problem a y'' + b y' + c y = 0, whose parameters have no values yet."""

    text: str
    variable: str
    eigenvalue: str
    #: The name of the unknown function.
    unknown: str
    branch: str
    #: The values of each numeric parameter.
    scans: dict[str, list[float]]
    #: The text of each parameter that is a formula.
    definitions: dict[str, str]
    #: The parameters that no text of the problem names. `require_all_used` refuses them.
    unused: list[str]
    #: a, b and c. These and all other trees have the definitions inserted.
    coefficients: tuple[Expression, ...]
    interval: tuple[Expression, ...]
    conditions: tuple[Condition, ...]
    between: tuple[Expression, ...]
    #: The ends of `interval` and of `between` as text. The latter is None if it was not given.
    interval_text: list[str]
    between_text: list[str] | None

    def cases(self) -> list[dict[str, float]]:
        """Return every combination of the numeric parameters. The last one varies fastest."""
        return [dict(zip(self.scans, x, strict=True)) for x in product(*self.scans.values())]


def read_problem(
    text: str,
    parameters: Mapping[str, Any] | None = None,
    *,
    variable: str = "r",
    eigenvalue: str = "E",
    interval: Any = (0, math.inf),
    left: Any = None,
    right: Any = None,
    branch: str = "positive",
    between: Any = None,
) -> Problem:
    """Parse and check a problem. The arguments are those of `eigenvalues`, and may all be text.

    Raises:
        InputError: The equation is not linear, homogeneous and of second order, a symbol is
            unknown, a definition is circular, or an argument is malformed.
    """
    branch = checks.one_of("branch", branch, BRANCHES)
    scans, definitions = _read_parameters(parameters)
    _check_names(variable, eigenvalue, scans, definitions)
    text = without_argument(text, variable, definitions)
    definitions = {
        name: without_argument(x, variable, definitions) for name, x in definitions.items()
    }
    equation = parse_equation("the equation", text)
    unknown = _find_unknown(equation, [*scans, *definitions], variable, eigenvalue)
    scope = _Scope(variable, eigenvalue, unknown, scans, definitions)
    coefficients = linear_coefficients(
        "the equation", scope.expand("the equation", equation, with_unknown=True), unknown
    )
    if max(coefficients, default=0) != 2:
        raise InputError(
            f"The equation must be of second order, not of order {max(coefficients, default=0)}. "
            f"Its highest derivative must be {unknown}''."
        )
    ends = scope.pair("interval", interval)
    interval_text = [_as_text(end) for end in interval]
    conditions = tuple(
        scope.condition(side, without_argument(condition, end, [unknown]))
        for side, condition, end in zip(
            ("left", "right"), (left, right), interval_text, strict=True
        )
    )
    trees = [*coefficients.values(), *(x for end in conditions for x in end.coefficients)]
    if not any(eigenvalue in tree.names for tree in trees):
        raise InputError(
            f"The equation does not contain the eigenvalue {eigenvalue}. "
            "If it has another name, give that as eigenvalue."
        )
    limits = scope.pair("between", (-math.inf, math.inf) if between is None else between)
    return Problem(
        text=text,
        variable=variable,
        eigenvalue=eigenvalue,
        unknown=unknown,
        branch=branch,
        scans=scans,
        definitions=definitions,
        unused=[name for name in scope.parameters if name not in scope.used],
        coefficients=tuple(coefficients.get(order, ZERO) for order in (2, 1, 0)),
        interval=ends,
        conditions=conditions,
        between=limits,
        interval_text=interval_text,
        between_text=None if between is None else [_as_text(end) for end in between],
    )


def _as_text(value: Any) -> str:
    """Return a formula or a number as a user would type it."""
    return value.strip() if isinstance(value, str) else repr(float(value)).removesuffix(".0")


def _read_parameters(parameters: Any) -> tuple[dict[str, list[float]], dict[str, str]]:
    """Sort the parameters into the numeric ones, each with its values, and the definitions."""
    if parameters is None:
        return {}, {}
    if not isinstance(parameters, Mapping):
        raise InputError(
            f"parameters must map names to values, as in {{'M': 1}}, not {brief(parameters)}."
        )
    scans, definitions = {}, {}
    for name, value in parameters.items():
        if isinstance(value, str) and names_in(value):
            definitions[name] = value
        else:
            scans[name] = _read_values(name, value)
    count = math.prod(map(len, scans.values()))
    if count > MAX_CASES:
        raise InputError(f"The scan has {count:,} cases, and the limit is {MAX_CASES:,}.")
    return scans, definitions


def _read_values(name: str, value: Any) -> list[float]:
    if isinstance(value, Mapping):
        return range_values(checked_range(name, value, _read_number))
    if isinstance(value, range) and value[MAX_CASES:]:
        raise InputError(f"{name} has more values than the limit of {MAX_CASES:,}.")
    value = strip_units(name, value)
    is_list = isinstance(value, Iterable) and not isinstance(value, str | bytes)
    return checked_list(name, [_read_number(name, x) for x in (value if is_list else [value])])


def _read_number(name: str, value: Any) -> float:
    """Read one value of the parameter `name`: a finite number, or text such as "pi/2"."""
    if isinstance(value, str):
        if names_in(value):
            raise InputError(
                f"The list of {name} may hold only numbers, and not the formula {brief(value)}."
            )
        value = float(expand(parse(name, value), {}, "", "").value)
    elif isinstance(value, Collection) or callable(value):
        raise InputError(
            f"{name} must be a number, a list of numbers or the text of a formula, "
            f"not {brief(value)}."
        )
    return checks.finite(name, value)


def _check_names(
    variable: str, eigenvalue: str, scans: Collection[str], definitions: Collection[str]
) -> None:
    """Refuse a name that a formula cannot hold, or that would have two meanings."""
    named = [("the variable", variable), ("the eigenvalue", eigenvalue)]
    named += [("a parameter", name) for name in (*scans, *definitions)]
    roles: dict[str, str] = {}
    for role, name in named:
        if not (isinstance(name, str) and re.fullmatch(NAME, name)):
            raise InputError(f"{brief(name)} cannot name {role}. Use letters, digits and _.")
        if not names_in(name):
            raise InputError(f"{name} cannot name {role}, as a formula has its own {name}.")
        if name in roles:
            raise InputError(f"{name} names both {roles[name]} and {role}. Rename one of them.")
        if name in RESULT_COLUMNS and (name == eigenvalue or name in scans):
            raise InputError(
                f"{name} cannot name {role}, as the result has its own column {name}. Rename it."
            )
        roles[name] = role


def _find_unknown(
    equation: Expression, parameters: Collection[str], variable: str, eigenvalue: str
) -> str:
    """Return the name of the unknown function: the one that carries primes and has no value."""
    known = {*parameters, *CONSTANTS, variable, eigenvalue}
    primed = primed_names(equation)
    candidates = sorted(primed - known)
    if len(candidates) > 1:
        raise InputError(
            f"The equation has primes on {' and '.join(candidates)}, but may have only one unknown "
            "function. Define the others in parameters."
        )
    if not primed and len(equation.names - known) == 1:
        # The primes may stand on brackets alone, as in (r*R)''.
        candidates = list(equation.names - known)
    if not candidates and primed:
        raise InputError(
            f"{min(primed)} carries primes, but also names a parameter, the variable or the "
            "eigenvalue. Give the unknown function a name of its own."
        )
    if not candidates:
        raise InputError("The equation has no derivative. Write derivatives with primes, as R''.")
    return candidates[0]


class _Scope:
    """Reads the texts of a problem, checks the names in them, and inserts the definitions.

    Attributes:
        parameters: The names of the numeric parameters and of the definitions.
        used: The names that the texts have held so far.
        expanded: The tree of each definition, with the other definitions inserted.
    """

    def __init__(
        self,
        variable: str,
        eigenvalue: str,
        unknown: str,
        scans: Collection[str],
        definitions: Mapping[str, str],
    ) -> None:
        self.variable, self.eigenvalue, self.unknown = variable, eigenvalue, unknown
        self.parameters = [*scans, *definitions]
        self.used: set[str] = set()
        self.expanded: dict[str, Expression] = {}
        trees = {name: parse(name, text) for name, text in definitions.items()}
        order = TopologicalSorter({name: x.names & trees.keys() for name, x in trees.items()})
        try:
            for name in order.static_order():
                self.expanded[name] = self.expand(f"the definition of {name}", trees[name])
        except CycleError as error:
            cycle = " uses ".join(reversed(error.args[1]))
            raise InputError(
                f"The definitions are circular: {cycle}. Give one of them a value."
            ) from None

    def expand(self, what: str, tree: Expression, with_unknown: bool = False) -> Expression:
        """Check the names in a parsed tree, and return it with the definitions inserted."""
        known = [self.variable, self.eigenvalue, *self.parameters]
        if with_unknown:
            known.append(self.unknown)
        unknown_names = sorted(tree.names - {*known, *CONSTANTS})
        if unknown_names:
            hint = spelling_hint(unknown_names[0], known) or (
                ". Give it a value in parameters, or name it as variable or eigenvalue"
            )
            more = f" Also unknown: {', '.join(unknown_names[1:])}." if unknown_names[1:] else ""
            fault = hints.unknown("symbol", unknown_names[0], known)
            raise InputError(f"{what[0].upper()}{what[1:]} has the {fault}{hint}.{more}")
        self.used |= tree.names
        return expand(tree, self.expanded, self.variable, self.unknown)

    def constant(self, what: str, value: Any) -> Expression:
        """Read a number, which may be infinite, or a formula in the parameters."""
        if not isinstance(value, str):
            is_infinite = isinstance(value, float | np.floating) and math.isinf(value)
            return number(value if is_infinite else _read_number(what, value))
        with suppress(ValueError):
            # YAML writes infinity as .inf.
            return number(float(value.replace(".inf", "inf")))
        tree = self.expand(what, parse(what, value))
        forbidden = tree.names & {self.variable, self.eigenvalue}
        if forbidden:
            raise InputError(f"{what} may depend on the parameters, but not on {min(forbidden)}.")
        return tree

    def pair(self, what: str, ends: Any) -> tuple[Expression, ...]:
        """Read the two ends of a range."""
        is_sequence = isinstance(ends, list | tuple) or np.ndim(ends) == 1
        if not is_sequence or len(ends) != 2:
            raise InputError(f"{what} must be a pair of ends, as in (0, 5), and not {brief(ends)}.")
        lower, upper = (self.constant(what, end) for end in ends)
        if lower.op == upper.op == "number":
            require_ascending(what, lower.value, upper.value)
        return lower, upper

    def condition(self, side: str, condition: Any) -> Condition:
        """Read the boundary condition at the "left" or the "right" end."""
        what = f"the {side} condition"
        if condition is None:
            return Condition()
        if isinstance(condition, Mapping) and list(condition) == ["extension"]:
            c = self.constant("extension", condition["extension"])
            return Condition("extension", _as_text(condition["extension"]), (c,))
        if not isinstance(condition, str) or "=" not in condition:
            raise InputError(
                f'{side} must be a condition such as "{self.unknown}\' = 0" or {{"extension": 1}}, '
                f"and not {brief(condition)}. Leave it out for the principal solution."
            )
        tree = self.expand(what, parse_equation(what, condition), with_unknown=True)
        terms = linear_coefficients(what, tree, self.unknown)
        if not terms or max(terms) > 1:
            raise InputError(
                f"The {side} condition {brief(condition)} must relate {self.unknown} and "
                f"{self.unknown}', and no higher derivative."
            )
        return Condition("robin", condition, (terms.get(0, ZERO), terms.get(1, ZERO)))


def require_all_used(problem: Problem, used_elsewhere: Collection[str] = ()) -> None:
    """Refuse a parameter that nothing uses, as it is most likely a slip.

    `used_elsewhere` are the names that count as used besides, such as those in a study's claims.
    """
    unused = [name for name in problem.unused if name not in used_elsewhere]
    if unused:
        raise InputError(
            f"The equation does not use the parameter {', '.join(unused)}. "
            "Remove it, or check its spelling."
        )


def require_ascending(what: str, lower: float, upper: float) -> None:
    """Refuse a range that is empty or undefined."""
    if not lower < upper:
        raise InputError(
            f"{what} must run from a lower to a higher end, not {lower:g} to {upper:g}."
        )
