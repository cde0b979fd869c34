"""State for the report a typed equation as we understood it, with the kind of each end.

At a regular singular end the solutions go as two powers of the distance, with the *exponents*. The
solver records these in the study's table `ends`, with a row for each end of each case. In a
sentence, mathematics stands between dollar signs.
"""

import pandas as pd

from vortex_spectra.reports.model.passage import Passage
from vortex_spectra.reports.model.symbols import SymbolTable
from vortex_spectra.studies import cases, product
from vortex_spectra.studies.product import Section
from vortex_spectra.sturm_liouville.problem import Problem, read_problem

#: Our names for the smaller and the larger exponent at a regular singular point. They are also the
#: columns of the table of ends.
EXPONENTS = ["smaller_exponent", "larger_exponent"]
#: The most rows in a table of exponents.
MOST_EXPONENTS = 12
#: The solver reads an exponent off a limit, which gives it this many digits.
EXPONENT_DIGITS = 6
#: How the phase changes with the eigenvalue on each branch, and an example.
BRANCHES = {
    "positive": ("rises", "Schrödinger’s levels and for Klein–Gordon’s positive ones"),
    "negative": ("falls", "Klein–Gordon’s negative levels"),
}


def state_equation(study: Section, symbols: SymbolTable, ends: pd.DataFrame) -> list[Passage]:
    """Return the passages that state a typed equation. `ends` is the study's table of that name."""
    problem = read_problem(**study["equation"])
    lower, upper = map(_as_formula, problem.interval_text)

    equation = Passage("Equation", symbols)
    equation.show(problem.text, *(f"{name} = {x}" for name, x in problem.definitions.items()))
    equation.say(
        f"It holds for ${lower} < {problem.variable} < {upper}$, and a prime is the derivative by "
        f"${problem.variable}$."
    )

    conditions = Passage("Boundary conditions", symbols)
    for index, side in enumerate(("left", "right")):
        _state_end(conditions, study, problem, index, ends[ends["side"] == side])

    levels = Passage("Levels", symbols)
    search = ""
    if problem.between_text:
        least, most = map(_as_formula, problem.between_text)
        search = f"We sought levels only for ${least} < {problem.eigenvalue} < {most}$."
    change, example = BRANCHES[problem.branch]
    levels.say(
        f"The level $n$ is the eigenvalue ${problem.eigenvalue}$ whose solution has $n$ nodes. We "
        f"take the branch on which the solution’s phase {change} with ${problem.eigenvalue}$, as "
        f"it does for {example}.",
        search,
    )
    return [equation, conditions, levels]


def _as_formula(end: str) -> str:
    """Return the end of a range in the formula language, for which YAML's .inf is no number."""
    return end.replace(".inf", "inf")


def _state_end(
    passage: Passage, study: Section, problem: Problem, index: int, ends: pd.DataFrame
) -> None:
    """State the condition at one end.

    Args:
        passage: Where to state it.
        study: The study.
        problem: Its equation.
        index: 0 for the left end and 1 for the right one.
        ends: How the solver classified this end, in each case for which it did.
    """
    x, y, condition = problem.variable, problem.unknown, problem.conditions[index]
    position = _as_formula(problem.interval_text[index])
    kinds = list(ends["kind"].unique())
    if condition.kind == "robin":
        passage.say(f"At ${x} = {position}$ we require ${condition.text}$.")
        return
    if not kinds and condition.kind == "principal":
        passage.say(f"As ${x} → {position}$ we take the solution that is smallest there.")
        return
    for kind in kinds or ["regular singular point"]:
        scope = "In some cases the" if len(kinds) > 1 else "The"
        if kind == "infinity":
            passage.say(f"As ${x} → {position}$ we take the solution that decays, or grows least.")
        elif kind == "ordinary point":
            passage.say(f"{scope} end ${x} = {position}$ is an ordinary point, where ${y} = 0$.")
        elif kind == "irregular singular point":
            passage.say(
                f"{scope} end ${x} = {position}$ is an irregular singular point, where we take the "
                "solution that is smallest."
            )
        else:
            smaller, larger = (f"{_distance(x, position, index)}^{name}" for name in EXPONENTS)
            choice = f"the one with the larger exponent, ${y} ~ {larger}$."
            if condition.kind == "extension":
                choice = (
                    f"the self-adjoint extension ${y} ~ {smaller} + extension_constant*{larger}$, "
                    f"with $extension_constant = {condition.text}$."
                )
            passage.say(
                f"{scope} end ${x} = {position}$ is a regular singular point, where the solutions "
                f"go as ${smaller}$ and ${larger}$. We take {choice}"
            )
            _state_exponents(passage, study, ends[ends["kind"] == kind])


def _distance(variable: str, position: str, index: int) -> str:
    """Return the formula for the distance from the left (0) or the right (1) end."""
    if index:
        return f"(-{variable})" if position == "0" else f"({position} - {variable})"
    return variable if position == "0" else f"({variable} - ({position}))"


def _state_exponents(passage: Passage, study: Section, ends: pd.DataFrame) -> None:
    """Give the exponents at one end, against those parameters on which they depend."""
    if ends.empty:
        return
    symbols, lists = passage.symbols, cases.all_lists(study)
    parameters = pd.DataFrame([product.combination(lists, case) for case in ends["case"]])
    exponents = ends[EXPONENTS].reset_index(drop=True)
    relevant = _parameters_that_matter(parameters[cases.varied(study)], exponents)
    rows = pd.concat([parameters[relevant], exponents], axis=1).drop_duplicates()
    eigenvalue = study["equation"]["eigenvalue"]
    opening = "We find"
    if ends["exponents_vary"].any():
        opening = f"The exponents depend on ${eigenvalue}$. At the lowest level we find"
    if len(rows) == 1:
        values = (f"${name} = {rows[name].iloc[0]:.{EXPONENT_DIGITS}g}$" for name in EXPONENTS)
        passage.say(f"{opening} {' and '.join(values)}.")
    else:
        shown = rows.head(MOST_EXPONENTS)
        passage.say(f"{opening}:" if len(rows) == len(shown) else f"{opening}, in the first cases:")
        passage.tabulate(
            [symbols.math(name, inline=True) for name in rows.columns],
            (
                [symbols.value(name, row[name]) for name in relevant]
                + [symbols.typed_number(f"{row[name]:.{EXPONENT_DIGITS}g}") for name in EXPONENTS]
                for row in shown.to_dict("records")
            ),
        )
    if (ends["smaller_exponent"] == ends["larger_exponent"]).any():
        passage.say("Where the two are equal, we take the solution without a logarithm.")


def _parameters_that_matter(parameters: pd.DataFrame, exponents: pd.DataFrame) -> list[str]:
    """Return the parameters on which the exponents depend. Both tables have a row for each case."""
    needed = list(parameters.columns)
    for name in parameters.columns:
        # A parameter is not needed if the others already determine the exponents. The constant
        # column keeps the table from being empty.
        others = parameters[[x for x in needed if x != name]].assign(**{"": 0})
        with_exponents = pd.concat([others, exponents], axis=1)
        if len(others.drop_duplicates()) == len(with_exponents.drop_duplicates()):
            needed.remove(name)
    return needed
