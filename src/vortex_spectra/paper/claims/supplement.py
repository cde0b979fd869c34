"""The numbers that the Supplemental Material prints (E. O. Silva, 2026), as claims to be judged.

A claim is built from its id, its place in the paper, a description, a function that reads our value
from the `Results` of a run, and the printed digits. A `Digits` must be met to its last place, and a
`Bound` must not be exceeded.

Each level n has its energy E from three solvers: Galerkin, Pruefer and second-order. M_U and M_V
are the last one's matching residuals, Eq. (54), for the spinor's components U and V: they vanish at
a level. The pseudo-state is a spurious Galerkin eigenvector at negative energy, which the paper's
leakage filter rejects. A shift is a level's relative distance below that on the ideal cone. β and ε
are the vortex's couplings, b is its cone's slope, and j and s are the fermion's angular momentum
and spin label.
"""

from collections.abc import Iterator
from functools import partial
from typing import Any

from vortex_spectra.paper.claims.kinds import (
    CONVERGED,
    INFERRED_BASIS_ONLY,
    INPUT,
    Bound,
    Claim,
    Digits,
    OtherFormula,
    OwnError,
)
from vortex_spectra.paper.claims.main_text import (
    SOLVERS,
    Compute,
    cross_validated,
    largest_difference,
    level_value,
)
from vortex_spectra.paper.claims.results import CHOSEN_DEFICIT, INFERRED_BASIS, Results

#: Table S1: for each background and n, the error of the root of M_U, and |M_V| at the exact E.
SECOND_ORDER = {
    ("flat", 0): ("3.97e-10", None),
    ("flat", 1): ("2.52e-10", "5.81e-13"),
    ("flat", 2): ("2.06e-10", "2.13e-13"),
    ("cone", 0): ("1.55e-11", None),
    ("cone", 1): ("1.16e-11", "1.18e-13"),
    ("cone", 2): ("1.03e-11", "5.78e-14"),
}
#: Table S2: for each n, E by Galerkin, Pruefer and second order, and the last two's difference.
REGULAR_CORE = [
    ("0.9631329282", "0.9631329210", "0.9631329207", "3.17e-10"),
    ("1.3400233986", "1.3400233680", "1.3400233677", "2.40e-10"),
    ("1.6366462030", "1.6366461044", "1.6366461042", "1.96e-10"),
]
#: Suppl. I C: for each of our columns, its name in words and the printed value.
PSEUDO_STATE = {
    "energy": ("E", "-0.943904"),
    "mean_radius": ("Mean radius", "10.88"),
    "peak_radius": ("Peak radius", "16.11"),
    "tail_probability": ("Tail probability", "0.317"),
    "boundary_ratio": ("Boundary ratio", "0.800"),
}
#: Table S3: for each β and n, Pruefer's E, and its differences from the other two solvers.
CROSS_VALIDATION = {
    (0.5, 0): ("1.0056760599", "2.5e-9", "8.0e-10"),
    (0.5, 1): ("1.7385821695", "7.3e-9", "4.0e-10"),
    (0.5, 2): ("2.2482197417", "1.03e-8", "3.0e-10"),
    (1, 0): ("1.0034739546", "2.5e-9", "1.0e-9"),
    (1, 1): ("1.7310254370", "7.2e-9", "5.0e-10"),
    (1, 2): ("2.2375335146", "1.01e-8", "4.0e-10"),
}
#: Table S4: for each j and s, the shifts of n = 0, 1 and 2 in %.
CHANNELS = {
    (0.5, 1): ("0.414", "1.025", "0.843"),
    (1.5, 1): ("0.180", "1.647", "1.559"),
    (0.5, -1): ("4.293", "2.541", "1.800"),
}
# The notes of some claims.
MATCHING = "The last digits are the paper's own matching error, which the same table shows."
RAW_ENERGY = "The column is headed E/a but holds E, with which it is compared."
WEAK_FIELD = (
    "The printed figure comes out if the vortex's own ρ is integrated with the flat measure r dr. "
    "That is an inference from one digit."
)


def first_candidate(results: Results, branch: str) -> Any:
    """Return the Galerkin state nearest the gap in the paper's basis, before the leakage filter.

    On the "positive" branch that is the ground state, and on the "negative" one the pseudo-state.
    """
    return results.related_rows("paper_basis_leakage", "paper_basis", branch=branch).iloc[0]


def claims() -> Iterator[Claim]:
    """Yield the numbers and bounds of the paper's supplement."""
    yield from _second_order()
    yield from _regular_core()
    yield from _localisation()
    yield from _cross_validation()
    yield from _scans()


def _against_pruefer(method: str, study: str, **wanted: Any) -> Compute:
    """Return a function for the largest |E by `method` - E by Pruefer| in the selected levels."""
    rows = partial(Results.rows, study=study, **wanted)
    return largest_difference(rows, f"energy_{method}", "energy_pruefer")


def _second_order() -> Iterator[Claim]:
    """Yield Table S1: the second-order solver's errors in flat space and on the cone."""

    def residual(results: Results, study: str, n: int) -> float:
        rows = results.related_rows("residuals", study, n=n)
        return float(rows[rows["n"] == n]["M_V"].iloc[0])

    for (study, n), (root, matching) in SECOND_ORDER.items():
        name, level = f"second_order.{study}.n{n}", f"{study}, n = {n}"
        error = largest_difference(
            partial(Results.rows, study=study, n=n), "energy_second_order", "cone_energy"
        )
        yield Bound(f"{name}.root", "Table S1", f"Error of the root of M_U, {level}", error, root)
        if matching:
            at_exact = partial(residual, study=study, n=n)
            statement = f"|M_V| at the exact E, {level}"
            yield Bound(f"{name}.residual", "Table S1", statement, at_exact, matching)


def _regular_core() -> Iterator[Claim]:
    """Yield Table S2: the three solvers' levels on the analytic test geometry."""
    for n, (galerkin, pruefer, second_order, difference) in enumerate(REGULAR_CORE):
        name, source = f"regular_core.n{n}", "Table S2"
        for method, study, printed, explanation in (
            ("galerkin", "paper_basis", galerkin, None),
            ("pruefer", "regular_core", pruefer, None),
            ("second_order", "regular_core", second_order, OwnError(float(difference), MATCHING)),
        ):
            yield Digits(
                f"{name}.{method}",
                source,
                f"E by {SOLVERS[method]}, n = {n}",
                level_value(study, f"energy_{method}", n=n),
                printed,
                explanation,
                setting=INFERRED_BASIS if method == "galerkin" else "",
                agreement=INFERRED_BASIS_ONLY if method == "galerkin" else CONVERGED,
            )
        solver_difference = _against_pruefer("second_order", "regular_core", n=n)
        statement = f"Pruefer against second-order matching, n = {n}"
        yield Bound(f"{name}.difference", source, statement, solver_difference, difference)


def _localisation() -> Iterator[Claim]:
    """Yield the numbers of Suppl. I C on the ground state and on the pseudo-state."""

    def measure(branch: str, column: str) -> Compute:
        return lambda results: first_candidate(results, branch)[column]

    source, tail = "Suppl. I C", measure("positive", "tail_probability")
    yield Digits(
        "ground_state.tail",
        source,
        "Tail probability of the ground state",
        tail,
        "2.06e-11",
        setting=INFERRED_BASIS,
        agreement=INFERRED_BASIS_ONLY,
    )
    for column, (words, printed) in PSEUDO_STATE.items():
        statement = f"{words} of the pseudo-state"
        yield Digits(
            f"pseudo_state.{column}",
            source,
            statement,
            measure("negative", column),
            printed,
            setting=INFERRED_BASIS,
            agreement=INFERRED_BASIS_ONLY,
        )


def _cross_validation() -> Iterator[Claim]:
    """Yield Table S3, and the largest differences that Suppl. I D quotes."""
    methods = ("galerkin", "second_order")
    for (beta, n), (energy, *differences) in CROSS_VALIDATION.items():
        name, level = f"cross_validation.beta{beta}.n{n}", f"β = {beta}, n = {n}"
        pruefer = level_value("fixed_cone", "energy_pruefer", beta=beta, n=n)
        yield Digits(
            f"{name}.energy", "Table S3", f"Pruefer E, {level}", pruefer, energy, note=RAW_ENERGY
        )
        for method, printed in zip(methods, differences, strict=True):
            solver_difference = _against_pruefer(method, "fixed_cone", beta=beta, n=n)
            statement = f"Pruefer against {SOLVERS[method]}, {level}"
            yield Bound(f"{name}.{method}", "Table S3", statement, solver_difference, printed)
    for method, printed in zip(methods, ("1.03e-8", "1.01e-9"), strict=True):
        solver_difference = largest_difference(
            cross_validated, f"energy_{method}", "energy_pruefer"
        )
        statement = f"Pruefer against {SOLVERS[method]}, at most"
        yield Bound(
            f"cross_validation.{method}", "Suppl. I D", statement, solver_difference, printed
        )


def _halves_with_epsilon(results: Results, percent: float) -> bool:
    """Tell whether the mismatch of the weak-field estimate of 1 - b is of order ε, as it must be.

    `percent` is the mismatch at ε = 0.02. It must be twice that at half this ε, to within 5 %.
    """
    weaker = 100 * results.check("weaker_field_mismatch")
    return bool(1.9 * weaker < percent < 2.1 * weaker)


def _scans() -> Iterator[Claim]:
    """Yield the check in a weak field, the end of the scan over ε, and Table S4."""
    yield Digits(
        "weak_field.mismatch",
        "Suppl. II",
        "1 - b against ε times the flat tension at ε = 0.02, in %",
        lambda results: 100 * results.check("weak_field_mismatch"),
        "0.4",
        OtherFormula(
            lambda results: 100 * results.check("flat_measure_mismatch"),
            _halves_with_epsilon,
            WEAK_FIELD,
        ),
    )
    largest = level_value("deficit", "shift", 100, epsilon=0.5, n=1)
    yield Digits(
        "deficit.largest",
        "Suppl. III A",
        "Shift in % of n = 1 at ε = 0.5",
        largest,
        "1.9",
        setting=CHOSEN_DEFICIT,
        agreement=INPUT,
    )
    for (j, s), row in CHANNELS.items():
        for n, printed in enumerate(row):
            yield Digits(
                f"channels.j{j}.s{s:+d}.n{n}",
                "Table S4",
                f"Shift in % at j = {2 * j:g}/2, s = {s:+d}, n = {n}",
                level_value("channels", "shift", 100, j=j, s=s, n=n),
                printed,
            )
