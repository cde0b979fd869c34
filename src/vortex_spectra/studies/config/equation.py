"""Validate a study's `equation`: an eigenvalue problem that the user writes out as text.

Its keys are the arguments of the public function `eigenvalues`, in `sturm_liouville/calls.py`.
"""

from collections.abc import Mapping
from typing import Any

from vortex_spectra.studies.config.claim import formula_names
from vortex_spectra.studies.config.values import Section
from vortex_spectra.sturm_liouville.problem import read_problem, require_all_used

#: Columns in the tables of a study's stages. The eigenvalue and each numeric parameter get a column
#: too, and so cannot have these names.
STAGE_COLUMNS = ("case", "solvers", "gaps", "reason", "failure", "failure_type", "edge")


class _Keys(Section):
    """The keys of the section. `read_problem` checks their values, and has their defaults."""

    text: str
    parameters: Any = None
    variable: Any = None
    eigenvalue: Any = None
    interval: Any = None
    left: Any = None
    right: Any = None
    #: "positive" or "negative": which levels to take if there are two sets, as with E² in the text.
    branch: Any = None
    #: The range in which eigenvalues are sought.
    between: Any = None


def read_equation(data: Any) -> dict[str, Any] | None:
    """Check the section, and return every argument of `read_problem` as plain data.

    Each numeric parameter becomes a list of numbers, and each definition stays text.
    """
    if data is None:
        return None
    for key in ("levels", "tol", "claims"):
        if isinstance(data, Mapping) and key in data:
            raise ValueError(f"{key} is a key of the study. Indent it as far as equation")
    arguments = {key: value for key, value in _Keys.model_validate(data) if value is not None}
    if isinstance(parameters := arguments.get("parameters"), Mapping):
        # An empty value removes a parameter that an earlier configuration file has set.
        arguments["parameters"] = {name: x for name, x in parameters.items() if x is not None}
    problem = read_problem(**arguments)
    for name in (*problem.scans, problem.eigenvalue):
        if name in STAGE_COLUMNS:
            raise ValueError(f"a study has its own column {name}. Give that symbol another name")
    values = problem.scans | problem.definitions
    return {
        "text": problem.text,
        "parameters": {name: values[name] for name in arguments.get("parameters", ())},
        "variable": problem.variable,
        "eigenvalue": problem.eigenvalue,
        "interval": problem.interval_text,
        "left": arguments.get("left"),
        "right": arguments.get("right"),
        "branch": problem.branch,
        "between": problem.between_text,
    }


def require_symbols_used(study: Mapping[str, Any]) -> None:
    """Refuse a parameter that neither the study's equation nor one of its claims uses."""
    claims = study.get("claims") or []
    in_claims = {name for x in claims for name in (*formula_names(x), *(x["rows"] or {}))}
    require_all_used(read_problem(**study["equation"]), in_claims)
