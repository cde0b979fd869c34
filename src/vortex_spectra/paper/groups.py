"""The groups into which the verdict sorts the claims, by what our results show about each."""

import pandas as pd

from vortex_spectra.judging.verdicts import Group

#: These are the anchors of the report too.
CONFIRMED, WITH_A_CAVEAT, SLIPS = "confirmed", "with-a-caveat", "slips"
NO_TEST, FAILED = "no-test", "failed"


#: The keys are also the anchors of the report.
GROUPS = {
    "failed": Group(FAILED, "fail", "Failed claims", "FAILS"),
    "converged": Group(
        CONFIRMED, "printed numbers match our converged results", "Numbers that match", "matches"
    ),
    "bound": Group(
        CONFIRMED, "printed errors are larger than our own errors", "Error bounds", "holds"
    ),
    "statement": Group(CONFIRMED, "qualitative statements hold", "Qualitative statements", "holds"),
    "inferred-set-up": Group(
        WITH_A_CAVEAT,
        "numbers differ slightly, as the paper seems to start its string a little off the axis",
        "Numbers that differ: how the string was solved",
        "differs: the string’s set-up",
    ),
    "inferred-basis": Group(
        WITH_A_CAVEAT,
        "numbers match only in a small Galerkin basis, whose size we inferred from them",
        "Numbers that match only in an inferred basis",
        "matches in an inferred basis",
    ),
    "own-error": Group(
        WITH_A_CAVEAT,
        "numbers differ within the errors that the paper gives for its own solvers",
        "Numbers that differ within the paper’s own errors",
        "differs within its own error",
    ),
    "inferred-formula": Group(
        WITH_A_CAVEAT,
        "number comes out only with a formula that we chose among several",
        "A number that differs: the weak-field check",
        "differs: the formula",
    ),
    "limited": Group(
        WITH_A_CAVEAT,
        "statements hold only within a limit that the paper does not state",
        "Statements that hold within a limit",
        "holds within a limit",
    ),
    "slip": Group(SLIPS, "", "Slips that change no conclusion", "a slip"),
    "input": Group(
        NO_TEST,
        "numbers are inputs of ours, and so cannot fail",
        "Numbers that test nothing",
        "matches by construction",
    ),
}


def group_of(claims: pd.DataFrame) -> "pd.Series[str]":
    """Return the key of each claim's group."""
    met = claims["agreement"].str.replace(" ", "-").where(claims["agreement"] != "", claims["kind"])
    return met.where(claims["verdict"] != "fail", "failed")
