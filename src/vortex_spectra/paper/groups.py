"""The groups into which the verdict sorts the claims, by what our results show about each."""

from typing import NamedTuple

import pandas as pd

CONFIRMED, WITH_A_CAVEAT, NO_TEST, FAILED = "confirmed", "with a caveat", "no test", "failed"


class Group(NamedTuple):
    standing: str
    #: What follows its count in the verdict.
    counted: str
    heading: str
    #: What stands in the row of one claim.
    outcome: str


#: The keys are also the anchors of the report.
GROUPS = {
    "failed": Group(FAILED, "fail", "Failed claims", "FAILS"),
    "converged": Group(
        CONFIRMED, "printed numbers match our converged results", "Numbers that match", "matches"
    ),
    "bound": Group(
        CONFIRMED, "printed errors are bounds that ours stay within", "Error bounds", "holds"
    ),
    "statement": Group(CONFIRMED, "qualitative statements hold", "Qualitative statements", "holds"),
    "inferred-set-up": Group(
        WITH_A_CAVEAT,
        "differ slightly, and come out if the string is solved as we infer that the paper did",
        "Numbers that differ: how the string was solved",
        "differs: the string’s set-up",
    ),
    "inferred-basis": Group(
        WITH_A_CAVEAT,
        "match only in a small Galerkin basis that we inferred",
        "Numbers that match only in an inferred basis",
        "matches in an inferred basis",
    ),
    "own-error": Group(
        WITH_A_CAVEAT,
        "differ within the errors that the paper gives for its own solvers",
        "Numbers that differ within the paper’s own errors",
        "differs within its own error",
    ),
    "inferred-formula": Group(
        WITH_A_CAVEAT,
        "differs, and comes out with a formula that we inferred",
        "A number that differs: the weak-field check",
        "differs: the formula",
    ),
    "input": Group(
        NO_TEST,
        "match by construction, as we set our own parameters by them",
        "Numbers that test nothing",
        "matches by construction",
    ),
}


def group_of(claims: pd.DataFrame) -> "pd.Series[str]":
    """Return the key of each claim's group."""
    met = (
        claims["agreement"].str.replace(" ", "-").where(claims["kind"] == "digits", claims["kind"])
    )
    return met.where(claims["verdict"] != "fail", "failed")
