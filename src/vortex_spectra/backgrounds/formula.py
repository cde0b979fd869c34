"""A metric whose N and L are formulas, as a kind of background for studies."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from vortex_spectra.backgrounds.base import Background, Kind
from vortex_spectra.backgrounds.functions import from_functions
from vortex_spectra.errors import InputError
from vortex_spectra.functions.formula import Formula, names_in, require_parameter_name
from vortex_spectra.functions.user_function import FORMULA
from vortex_spectra.inputs import checks
from vortex_spectra.inputs.parameters import Parameter

#: A parameter that is called a, b or c must be that constant of the cone, to this accuracy.
SAME_CONSTANT = 1e-6


def parameter_names(*texts: str) -> set[str]:
    """Return the names in these formulas, other than r."""
    return {name for text in texts for name in names_in(text)} - {"r"}


def _text(name: str, value: object) -> str:
    """A constant lapse may be written as a number."""
    return value if isinstance(value, str) else repr(checks.finite(name, value))


def _check(given: Mapping[str, Any]) -> None:
    """Refuse a formula that does not parse, or a parameter that neither formula uses."""
    parameters = {key: 1.0 for key in given if key not in ("N", "L", "r_max")}
    if "r_max" in given and "r_max" in parameter_names(given["N"], given["L"]):
        parameters["r_max"] = 1.0
    for key in parameters:
        require_parameter_name("the metric", key)
    for name in "NL":
        Formula(name, given[name], _used(given[name], parameters))
    unused = parameters.keys() - parameter_names(given["N"], given["L"])
    if unused:
        raise InputError(f"The metric has the parameter {min(unused)}, which neither N nor L uses.")


def _used(text: str, parameters: Mapping[str, float]) -> dict[str, float]:
    return {key: value for key, value in parameters.items() if key in names_in(text)}


@lru_cache(maxsize=16)
def _build(N: str, L: str, **parameters: float) -> Background:
    _check({"N": N, "L": L} | parameters)
    # A formula that names r_max has it as a parameter of its own.
    end = None if "r_max" in parameter_names(N, L) else parameters.get("r_max")
    lapse, circumference = ({FORMULA: text} | _used(text, parameters) for text in (N, L))
    built = from_functions(lapse, circumference, end)
    for name in sorted(parameters.keys() & set("abc")):
        if abs(getattr(built, name) - parameters[name]) > SAME_CONSTANT:
            raise InputError(
                f"The parameter {name} = {parameters[name]:g} would share its column with the "
                f"cone's {name} = {getattr(built, name):.7g}. Give it another name."
            )
    return built


def _restore(row: Mapping[str, Any]) -> Background:
    names = sorted(parameter_names(row["N"], row["L"]))
    names += ["r_max"] if (row.get("r_max") or 0) > 0 else []
    return _build(row["N"], row["L"], **{name: row[name] for name in names})


FORMULA_KIND = Kind(
    "formula",
    {
        "N": Parameter(_text, "N", "the lapse, as a formula in r", "1", domain="text"),
        "L": Parameter(_text, "L", "the circumference over 2 pi, as a formula", domain="text"),
        "r_max": Parameter(
            checks.coefficient,
            r"r_\mathrm{max}",
            "where the metric ends",
            None,
            -1,
            always_listed=False,
        ),
    },
    _build,
    restore=_restore,
    check_free=_check,
    user_data=True,
)
