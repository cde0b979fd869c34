"""The public calls that solve for a string, and the parameters of the named models.

A string's metric has the lapse N and the circumference 2πL, which far away tend to a cone, N → a
and L → b r + c. η is the vacuum value of the first scalar, and equation numbers are the paper's.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from vortex_spectra.backgrounds.strings import abelian
from vortex_spectra.backgrounds.strings.background import CLOCKS, Vortex
from vortex_spectra.backgrounds.strings.existence import require_string
from vortex_spectra.backgrounds.strings.model import Model
from vortex_spectra.backgrounds.strings.non_abelian import su2_model, un_model
from vortex_spectra.backgrounds.strings.solve import solve
from vortex_spectra.backgrounds.strings.user_model import user_model
from vortex_spectra.errors import InputError
from vortex_spectra.functions.user_function import FunctionLike
from vortex_spectra.inputs import checks
from vortex_spectra.inputs.hints import named_arguments
from vortex_spectra.inputs.limits import MAX_WINDING
from vortex_spectra.inputs.parameters import Parameter, checked

#: Beyond this range the scalar's and the gauge field's masses lie too far apart for one grid.
BETA_RANGE = (1e-6, 1e6)


def _check_beta(name: str, value: object) -> float:
    beta = checks.positive(name, value)
    if not BETA_RANGE[0] <= beta <= BETA_RANGE[1]:
        raise InputError(
            f"{name} must lie from {BETA_RANGE[0]} to {BETA_RANGE[1]:g}, not {beta:g}."
        )
    return beta


class NamedModel(NamedTuple):
    """A model that a study can name: the function that makes it, and that function's arguments."""

    model: Callable[..., Model]
    parameters: dict[str, Parameter]

    def solve(
        self,
        epsilon: float | None = None,
        b: float | None = None,
        clock: str = "axis",
        **values: Any,
    ) -> Vortex:
        """Check the arguments of a public call, and solve for the string."""
        return _solve_model(self.model(**checked(self.parameters, values)), epsilon, b, clock)


def _solve_model(model: Model, epsilon: float | None, b: float | None, clock: str) -> Vortex:
    """Refuse a model that has no string, and else solve for it. `vortex` describes the rest."""
    checks.one_of("clock", clock, CLOCKS)
    # The vortex has a string for every value of its parameters.
    if model.kind != "vortex":
        require_string(model)
    return solve(model, epsilon, b).with_clock(clock)


_BETA = Parameter(_check_beta, r"\beta", "lambda/e^2; 2 is the Bogomolny value")
_BETA_2 = Parameter(_check_beta, r"\beta_2", "the second self-coupling")
_WINDING = Parameter(
    partial(checks.whole, least=1, most=MAX_WINDING), r"\nu", "the winding", 1, domain="discrete"
)
MODELS = {
    "vortex": NamedModel(abelian.model, {"beta": _BETA, "winding": _WINDING}),
    "su2_string": NamedModel(
        su2_model,
        {
            "beta": _BETA,
            "beta_2": _BETA_2,
            "mixing": Parameter(
                checks.coupling, r"\beta_{12}", "the triplets' mutual coupling", 0.0
            ),
            "ratio": Parameter(checks.scale, r"\eta_2/\eta", "the second vacuum value", 1.0),
            "winding": _WINDING,
        },
    ),
    "un_string": NamedModel(
        un_model,
        {
            "colours": Parameter(
                partial(checks.whole, least=2, most=1000),
                "N_c",
                "the colours",
                2,
                domain="discrete",
            ),
            "beta": _BETA,
            "beta_2": _BETA_2,
            "g": Parameter(
                checks.scale, "g", "the mass of the SU(n) bosons over the U(1) one's", 1.0
            ),
        },
    ),
}


@named_arguments
def vortex(
    beta: float,
    epsilon: float | None = None,
    winding: int = 1,
    *,
    b: float | None = None,
    clock: str = "axis",
) -> Vortex:
    """Solve for the self-gravitating Abelian Higgs vortex, the paper's Eqs. (58) to (64).

    Lengths are in units of 1/(eη), where η is the Higgs field's vacuum value and e its charge. The
    solution is the one that ends in a cone.

    Args:
        beta: The self-coupling β = λ/e². The critical (Bogomolny) value is 2.
        epsilon: The gravitational coupling ε = 8πGη². Give either this or `b`.
        winding: The winding number ν of the Higgs field.
        b: The slope of L far from the axis, between 0 and 1. ε is then tuned to give it.
        clock: Where the lapse N is 1. `"axis"` is the paper's N(0) = 1. With `"far"`, a = 1, and
            energies, `vector`, `kz` and `rotation` are those of a distant observer.

    Returns:
        A `Vortex`.

    Raises:
        InputError: An argument is bad, or no conical string exists. The message gives the cause.
        ConvergenceError: The string's constants could not be found to 1e-10.

    Example:
        >>> round(vs.vortex(beta=2, epsilon=0.3).b, 9)  # 1 - ε at the Bogomolny point
        0.7
    """
    return MODELS["vortex"].solve(**locals())


@named_arguments
def su2_string(
    *,
    beta: float,
    beta_2: float,
    mixing: float = 0.0,
    ratio: float = 1.0,
    winding: int = 1,
    epsilon: float | None = None,
    b: float | None = None,
    clock: str = "axis",
) -> Vortex:
    """Solve for the SU(2) string of two Higgs triplets, with the profiles X and Y.

    Their potential is::

        V = beta (X² - 1)²/4 + beta_2 (Y² - ratio²)²/4 + mixing (X² - 1)(Y² - ratio²)/2

    Args:
        beta: The self-coupling of the first triplet.
        beta_2: The self-coupling of the second.
        mixing: Their mutual coupling.
        ratio: The vacuum value of Y, that of X being 1.
        winding: The winding number of both.
        epsilon: The gravitational coupling ε = 8πGη². Give either this or `b`.
        b: The slope of L far from the axis, between 0 and 1. ε is then tuned to give it.
        clock: Where the lapse N is 1. `"axis"` is the paper's N(0) = 1. With `"far"`, a = 1, and
            energies, `vector`, `kz` and `rotation` are those of a distant observer.

    Returns:
        A `Vortex`.

    Raises:
        InputError: An argument is bad, or no conical string exists. The message gives the cause.
        ConvergenceError: The string's constants could not be found to 1e-10.

    Warns:
        AccuracyWarning: We could not make sure that this is the string of least tension.

    Example:
        >>> round(vs.su2_string(beta=1, beta_2=3, ratio=0.5, b=0.8).epsilon, 4)
        0.1969
    """
    return MODELS["su2_string"].solve(**locals())


@named_arguments
def un_string(
    *,
    colours: int = 2,
    beta: float,
    beta_2: float,
    g: float = 1.0,
    epsilon: float | None = None,
    b: float | None = None,
    clock: str = "axis",
) -> Vortex:
    """Solve for the string of a U(n) gauge theory with n flavours of Higgs field.

    Args:
        colours: The n of U(n), at least 2.
        beta: The self-coupling of the U(1) part. The Bogomolny value is 2.
        beta_2: The self-coupling of the SU(n) part, with the same Bogomolny value.
        g: The mass of the SU(n) gauge bosons over that of the U(1) boson.
        epsilon: The gravitational coupling ε = 8πGη². Give either this or `b`.
        b: The slope of L far from the axis, between 0 and 1. ε is then tuned to give it.
        clock: Where the lapse N is 1. `"axis"` is the paper's N(0) = 1. With `"far"`, a = 1, and
            energies, `vector`, `kz` and `rotation` are those of a distant observer.

    Returns:
        A `Vortex`.

    Raises:
        InputError: An argument is bad, or no conical string exists. The message gives the cause.
        ConvergenceError: The string's constants could not be found to 1e-10.

    Warns:
        AccuracyWarning: We could not make sure that this is the string of least tension.

    Example:
        >>> round(vs.un_string(beta=2, beta_2=2, g=0.5, epsilon=0.2).tension, 9)
        1.0
    """
    return MODELS["un_string"].solve(**locals())


@named_arguments
def field_string(
    *,
    potential: FunctionLike,
    vacuum: Any,
    windings: Any,
    charges: Any,
    epsilon: float | None = None,
    b: float | None = None,
    clock: str = "axis",
) -> Vortex:
    """Solve for the string of your own theory of scalars Xᵢ exp(i nᵢ φ) and gauge fields.

    Args:
        potential: V, as a formula in X1, X2, …, as a mapping with such a `formula` and its
            parameters, or as an analytic function of one array for each scalar.
        vacuum: The value of each scalar far away. The first must not be zero.
        windings: The winding nᵢ of each scalar. The first must be at least 1.
        charges: A row for each scalar, with its charge under each gauge field.
        epsilon: The gravitational coupling ε = 8πGη². Give either this or `b`.
        b: The slope of L far from the axis, between 0 and 1. ε is then tuned to give it.
        clock: Where the lapse N is 1. `"axis"` is the paper's N(0) = 1. With `"far"`, a = 1, and
            energies, `vector`, `kz` and `rotation` are those of a distant observer.

    Returns:
        A `Vortex`.

    Raises:
        InputError: An argument is bad, or no conical string exists. The message gives the cause.
        ConvergenceError: The string's constants could not be found to 1e-10.

    Warns:
        AccuracyWarning: We could not make sure that this is the string of least tension.

    Example:
        >>> higgs = {"vacuum": [1], "windings": [1], "charges": [[1]]}
        >>> round(vs.field_string(potential="(X1^2 - 1)^2 / 2", **higgs, epsilon=0.3).b, 9)
        0.7
    """
    return _solve_model(user_model(potential, vacuum, windings, charges), epsilon, b, clock)
