"""The paper's statements in words, each as a test of the data.

The decorator above each test gives the claim's id, its place in the paper, the statement, and
anything that we had to choose. A test returns whether the statement holds, and a sentence with the
evidence. Where the paper says "small" or "stable", the threshold in the test is our reading of that
word. `LIMITED` marks a statement that holds only within a limit which the paper omits.

A level n has the shift 1 - E/E_cone, its relative distance below the same level on the ideal cone,
which has the vortex's asymptotic lapse a and slope b but no core. A vortex has the couplings β and
ε and the core radius r½. Mω is the strength of the confinement. The pseudo-state is a spurious
state of the Galerkin solver, and the Pruefer solver is the reference for that one.
`results.lowest(study)` gives a study's levels n = 0, 1 and 2, and `results.check(name)` a number
that `paper/vortex_checks.py` has measured.
"""

from collections.abc import Callable, Iterator

import numpy as np
import pandas as pd

from vortex_spectra.paper.claims.kinds import LIMITED, Claim
from vortex_spectra.paper.claims.main_text import FIXED_CONE, cross_validated
from vortex_spectra.paper.claims.results import (
    CHOSEN_DEFICIT,
    CHOSEN_SCAN,
    INFERRED_BASIS,
    NotApplicableError,
    Results,
)
from vortex_spectra.paper.claims.supplement import CHANNELS, first_candidate

#: Whether a statement holds, and the sentence that says how well.
Evidence = tuple[bool | np.bool_, str]
Test = Callable[[Results], Evidence]

#: The paper rejects a Galerkin state whose tail probability or boundary ratio exceeds this.
LEAKAGE = 1e-3
#: The largest difference in E that the paper reports between its three solvers.
SOLVER_SPREAD = 1.1e-8
#: A scan with fewer points could hide a maximum or a dip.
LEAST_SCAN_POINTS = 8
#: The note of the claims on the Galerkin basis.
CHOSEN_SIZES = "We chose the sizes of the bases."
#: The decorator `_claim` fills this list.
_CLAIMS: list[Claim] = []


def claims() -> Iterator[Claim]:
    """Yield the statements that the paper makes in words."""
    yield from _CLAIMS


def _claim(
    name: str, source: str, statement: str, setting: str = "", agreement: str = ""
) -> Callable[[Test], Test]:
    """Register the decorated test as a `Claim` with these fields."""

    def register(test: Test) -> Test:
        _CLAIMS.append(Claim(name, source, statement, test, setting=setting, agreement=agreement))
        return test

    return register


def _percent(rows: pd.DataFrame, along: str) -> pd.DataFrame:
    """Return the shifts in %, with a row for each value of `along` and a column for each level."""
    return 100 * rows.pivot_table(index=along, columns="n", values="shift", dropna=False)


def _scan(results: Results, study: str, along: str, start: float, stop: float) -> pd.DataFrame:
    """Return the shifts in % for the parameter `along` from `start` to `stop`, by value and n.

    Raises:
        NotApplicableError: The study has too few points in that range, or none near one end.
    """
    # The margins keep both ends, whatever their rounding.
    shifts = _percent(results.lowest(study), along).loc[start * 0.999 : stop * 1.001]
    is_dense = len(shifts) >= LEAST_SCAN_POINTS
    if not (is_dense and shifts.index[0] < 2 * start and shifts.index[-1] > 0.75 * stop):
        raise NotApplicableError(f"The study {study} does not scan {along} from {start} to {stop}.")
    return shifts


def _confinement(results: Results) -> pd.DataFrame:
    """Return the shifts of Fig. 2 in %, by Mω and n."""
    return _scan(results, "confinement", "omega", 0.01, 8)


def _family(results: Results) -> pd.DataFrame:
    """Return the shifts on the vortices of Table II in %, by β and n."""
    rows = pd.concat([results.lowest("fixed_cone", beta=beta) for beta in FIXED_CONE])
    return _percent(rows, "beta")


@_claim(
    "confinement.signs",
    "Sec. VIII A",
    "All three levels lie below their cone counterparts",
    CHOSEN_SCAN,
)
def _below_cone(results: Results) -> Evidence:
    least = _confinement(results).to_numpy().min()
    return least > 0, f"The smallest shift is {least:.3g} %."


@_claim(
    "confinement.weak_limit",
    "Sec. VIII A",
    "The shift tends to zero under weak confinement",
    CHOSEN_SCAN,
)
def _weak_limit(results: Results) -> Evidence:
    """Require each shift to be small in the weakest trap, and to fall there faster than √(Mω)."""
    shifts = _confinement(results)
    # The exponent p of shift ∝ (Mω)^p, from the two weakest traps.
    powers = np.log(shifts.iloc[1] / shifts.iloc[0]) / np.log(shifts.index[1] / shifts.index[0])
    fraction = (shifts.iloc[0] / shifts.max()).max()
    return bool((powers > 0.5).all() and fraction < 0.15), (
        f"At Mω = {shifts.index[0]:g} each shift is at most {fraction:.2f} of its largest value, "
        f"and falls at least as (Mω)^{powers.min():.2f}."
    )


@_claim(
    "confinement.plateau",
    "Sec. VIII A",
    "The excited levels reach a percent-level plateau",
    CHOSEN_SCAN,
)
def _plateau(results: Results) -> Evidence:
    """Require the shifts of n = 1 and 2 past Mω = 2 to lie in 0.5 to 2 %, and to vary by < 10 %."""
    plateau = _confinement(results).loc[2:, [1, 2]]
    spreads = 1 - plateau.min() / plateau.max()
    holds = plateau.min().min() > 0.5 and plateau.max().max() < 2 and spreads.max() < 0.1
    return holds, (
        f"Past Mω = 2 the shifts of n = 1 and 2 stay near {plateau[1].mean():.2f} and "
        f"{plateau[2].mean():.2f} %. Each varies by under a tenth of itself: by "
        f"{spreads[1]:.2f} and {spreads[2]:.2f}."
    )


@_claim(
    "confinement.nonmonotonic",
    "Sec. VIII A",
    "Their saturation is mildly non-monotonic",
    CHOSEN_SCAN,
)
def _nonmonotonic(results: Results) -> Evidence:
    """Require the shifts of n = 1 and 2 to fall back from an earlier maximum by 1 to 25 %."""
    shifts = _confinement(results)[[1, 2]]
    # A dip below an earlier value counts, even where the curve rises again afterwards.
    falls = (1 - shifts / shifts.cummax()).max()
    return bool(((falls > 0.01) & (falls < 0.25)).all()), (
        f"After a maximum the shifts of n = 1 and 2 fall back by {falls[1]:.0%} and {falls[2]:.0%}."
    )


@_claim(
    "fixed_cone.sign_change", "Sec. VIII B", "The four cores bracket a ground-state sign change"
)
def _sign_change(results: Results) -> Evidence:
    ground = _family(results)[0]
    holds = ground.iloc[0] > 0 > ground.iloc[-1] and ground.is_monotonic_decreasing
    return holds, f"The shift falls from {ground.iloc[0]:+.4f} to {ground.iloc[-1]:+.4f} %."


@_claim("fixed_cone.near_zero", "Sec. VIII B", "One of them has a ground-state shift close to zero")
def _near_zero(results: Results) -> Evidence:
    """Require the least of the four shifts to be under 2 % of the largest."""
    sizes = _family(results)[0].abs()
    return sizes.min() < 0.02 * sizes.max(), f"At β = {sizes.idxmin():g} it is {sizes.min():.1g} %."


@_claim("fixed_cone.excited", "Sec. VIII B", "The excited levels stay below the cone, and vary")
def _excited(results: Results) -> Evidence:
    """Require the shifts of n = 1 and 2 to be positive, and to span 0.2 to 1 percentage points."""
    shifts = _family(results)[[1, 2]].to_numpy()
    spans = np.ptp(shifts, axis=0)
    return shifts.min() > 0 and spans.min() > 0.2 and spans.max() < 1, (
        f"Their shifts are at least {shifts.min():.3f} %, and vary by "
        f"{spans[0]:.2f} and {spans[1]:.2f} percentage points."
    )


@_claim(
    "fixed_cone.radius",
    "Abstract",
    "At a fixed cone the spectrum varies with the core radius",
    agreement=LIMITED,
)
def _radius(results: Results) -> Evidence:
    """Require the ground level's shift to rise with r½. The evidence adds a counterexample."""
    ground = pd.DataFrame([results.level("fixed_cone", beta=x, n=0) for x in FIXED_CONE])
    ground = ground.sort_values("r_half")
    shifts, widest = _family(results)[0], ground.iloc[-1]
    return (np.diff(shifts[ground["beta"]]) > 1e-3).all(), (
        "The ground level's shift rises with r½ on the paper's four strings. But r½ does not fix "
        f"the shift beyond that family. The widest of them has r½ = {widest['r_half']:.2f} and "
        f"{100 * widest['shift']:+.3f} %. With the same b, β = 4 and winding 2 give "
        f"r½ = {results.check('r_half_of_winding_2'):.2f} and "
        f"{100 * results.check('shift_of_winding_2'):+.3f} %."
    )


@_claim(
    "axis.conditions", "Sec. VII B", "With X = r x, a regular axis has x′(0) = 0", agreement=LIMITED
)
def _axis_conditions(results: Results) -> Evidence:
    first, second = (results.check(f"axis_slope_of_x_winding_{nu}") for nu in (1, 2))
    return abs(first) < 1e-2, (
        f"For the winding ν = 1, the only one that the paper computes, x′ is {first:.0e} at "
        "r = 0.001. The paper writes its equations for any ν, and does not state this limit. "
        f"For ν = 2, β = 1 and ε = 0.1, x′(0) is {second:.2f}."
    )


@_claim("cone.independent_of_b", "Sec. VI", "For sj > 0 the cone's levels do not depend on b")
def _independent_of_b(results: Results) -> Evidence:
    flat, cone = (results.lowest(name)["energy_normalized"].to_numpy() for name in ("flat", "cone"))
    miss = np.abs(flat - cone).max()
    return miss < SOLVER_SPREAD, f"E/a on the cone and in flat space differ by {miss:.1g}."


@_claim("threshold.isolated", "Sec. IV C", "The threshold state E = M has no partner at E = -M")
def _isolated(results: Results) -> Evidence:
    """Require a level at E = M = 1 in flat space, and none within 10 % of E = -M."""
    up, down = (results.level("flat", n=0, branch=side) for side in ("positive", "negative"))
    holds = abs(up["energy"] - 1) < SOLVER_SPREAD and down["energy"] < -1.1
    return holds, f"The levels next to the gap are {up['energy']:.6f} and {down['energy']:.6f}."


def _basis_scan(results: Results) -> pd.DataFrame:
    """Return |E by Galerkin - E by Pruefer|, with a row for each basis size and a column per n."""
    energies = results.lowest("regular_core")["energy"].to_numpy()
    scan = results.tables["convergence"]
    if not np.allclose(scan["pruefer"][:3], energies, rtol=1e-6):
        raise NotApplicableError("The basis scan follows another case of regular_core.")
    scan = scan.assign(miss=(scan["galerkin"] - scan["pruefer"]).abs())
    return scan.pivot_table(index="size", columns="n", values="miss")


@_claim(
    "basis.nonmonotonic",
    "Fig. S1",
    "The n = 0 difference does not fall monotonically",
    CHOSEN_SIZES,
)
def _dips(results: Results) -> Evidence:
    misses = _basis_scan(results)[0].to_numpy()
    rise = (misses[1:] / misses[:-1]).max()
    evidence = f"From one size to the next it sometimes rises, by a factor of up to {rise:.2g}."
    return rise > 1, evidence


@_claim(
    "basis.convergence", "Fig. S1", "The Galerkin levels settle far below the shifts", CHOSEN_SIZES
)
def _settles(results: Results) -> Evidence:
    misses = _basis_scan(results).max(axis=1)
    return misses.iloc[-1] < min(SOLVER_SPREAD, misses.iloc[0]), (
        f"The largest difference from Pruefer falls from {misses.iloc[0]:.1g} with "
        f"{misses.index[0]} functions to {misses.iloc[-1]:.1g} with {misses.index[-1]}."
    )


@_claim(
    "leakage.filter",
    "Suppl. I C",
    "The filter rejects the pseudo-state and keeps the levels",
    INFERRED_BASIS,
    LIMITED,
)
def _filter(results: Results) -> Evidence:
    """Require the leakage filter to keep the three lowest levels, and reject the spurious state."""
    if results.threshold != LEAKAGE:
        raise NotApplicableError(f"The leakage threshold is not {LEAKAGE:g}.")
    pseudo = first_candidate(results, "negative")
    kept = results.related_rows("paper_basis_leakage", "paper_basis")["kept"].iloc[:3]
    return kept.all() and not pseudo["kept"], (
        f"The pseudo-state's tail probability is {pseudo['tail_probability']:.3g}. But the filter "
        "catches it only because the interval ends on its peak, and we inferred that end from this "
        f"very state. If the interval ends at r = 21, the tail probability is "
        f"{results.check('tail_of_pseudo_state_at_21'):.1g}, and the state passes."
    )


def _stable(results: Results, *pairs: tuple[str, str]) -> Evidence:
    """Test that the levels of Table S3 agree in each pair of columns of the table `stability`.

    Each column of that table holds the same energies, computed with other numerical settings.
    """
    rows = results.tables["stability"].merge(cross_validated(results)[["case", "n"]])
    changes = [(rows[first] - rows[second]).abs().max(skipna=False) for first, second in pairs]
    change = np.max(changes)
    return change < SOLVER_SPREAD, f"The levels of Table S3 change by at most {change:.1g}."


@_claim(
    "stability.domain",
    "Suppl. I D",
    "The levels are stable under a larger domain",
    "We enlarge the Galerkin interval, and solve the vortex again out to twice its radius.",
)
def _domain(results: Results) -> Evidence:
    return _stable(results, ("base", "larger_domain"), ("tight", "longer_vortex"))


@_claim(
    "stability.basis",
    "Suppl. I D",
    "They are stable under a larger basis and quadrature",
    CHOSEN_SIZES,
)
def _basis(results: Results) -> Evidence:
    return _stable(results, ("larger_domain", "larger_basis"))


@_claim("stability.tolerance", "Suppl. I D", "They are stable under a tighter integration")
def _tolerance(results: Results) -> Evidence:
    return _stable(results, ("loose", "tight"))


@_claim("pencil.weight", "Suppl. I D", "The weight matrix is positive definite")
def _weight(results: Results) -> Evidence:
    """Test the bound that, in an orthonormal basis, no eigenvalue of W is below min 1/N."""
    lapses = results.rows("fixed_cone", n=0)[["case", "a"]]
    rows = results.related_rows("fixed_cone_leakage", "fixed_cone").merge(lapses)
    # N runs from 1 on the axis to a.
    margins = rows["smallest_weight"] - 1 / np.maximum(rows["a"], 1)
    return margins.min(skipna=False) > -1e-9, (
        f"Its smallest eigenvalue is {rows['smallest_weight'].min():.4f}. On no vortex may it lie "
        "below the least value of 1/N."
    )


@_claim("pencil.hermiticity", "Suppl. I D", "The Hermiticity residual is at rounding level")
def _hermiticity(results: Results) -> Evidence:
    rows = results.related_rows("fixed_cone_leakage", "fixed_cone")
    worst = rows["hermiticity_residual"].to_numpy().max()
    return worst < 1e-12, f"With both off-diagonal blocks integrated apart it is {worst:.1g}."


@_claim("vortex.flux", "Suppl. II", "The vortex carries one unit of flux")
def _flux(results: Results) -> Evidence:
    miss = abs(results.check("flux") - 1)
    return miss < 1e-9, f"The flux from Ampère's law differs from 1 by {miss:.1g}."


@_claim("vortex.flat_limit", "Suppl. II", "Without gravity it is the Nielsen-Olesen vortex")
def _flat_limit(results: Results) -> Evidence:
    """Require the profiles to depart from the flat ones by O(ε), and those to obey the virial."""
    departure = results.check("flat_departure_over_epsilon")
    defect = abs(results.check("flat_virial_defect"))
    return departure < 2 and defect < 1e-9, (
        f"The profiles differ from the flat ones by {departure:.2f} ε, "
        f"and those meet Derrick's identity to {defect:.1g}."
    )


@_claim("deficit.growth", "Suppl. III A", "The shifts grow with the deficit angle", CHOSEN_DEFICIT)
def _growth(results: Results) -> Evidence:
    steps = np.diff(_scan(results, "deficit", "epsilon", 0.05, 0.5).abs(), axis=0)
    least = steps.min()
    return least > 0, f"The smallest step of the scan adds {least:.3f} percentage points."


@_claim("channels.persist", "Suppl. III B", "The shifts persist in other channels")
def _persist(results: Results) -> Evidence:
    """Require each shift of Table S4 to exceed the largest relative error a thousandfold."""
    rows = pd.concat([results.lowest("channels", j=j, s=s) for j, s in CHANNELS])
    least = rows["shift"].abs().to_numpy().min()
    holds = least > 1000 * (rows["error"] / rows["energy"]).max()
    return holds, f"The smallest is {100 * least:.3f} %."


@_claim(
    "confinement.percent",
    "Sec. IX",
    "The shift reaches a percent as the state shrinks to the core",
    CHOSEN_SCAN,
)
def _percent_level(results: Results) -> Evidence:
    """Require a shift to reach 1 % where the state's size is within a factor 3 of the core's."""
    largest = _confinement(results).max(axis=1)
    if not (largest >= 1).any():
        return False, f"The largest shift is {largest.max():.3g} %."
    first_confinement = largest.index[largest >= 1][0]
    # The oscillator's length, in core radii.
    length = first_confinement**-0.5 / results.level("confinement")["r_half"]
    return 1 / 3 < length < 3, f"A shift first reaches 1 % when 1/√(Mω) is {length:.1f} core radii."


@_claim("cone.regular_branch", "Sec. IV D", "A shrinking core selects the cone's regular branch")
def _regular_branch(results: Results) -> Evidence:
    """Require the shift to fall by over 30 each time that the core shrinks a hundredfold."""
    whole, small, tiny = (results.check(f"shift_{x}_core") for x in ("whole", "small", "tiny"))
    return 0 < 30 * tiny < small < whole / 30, (
        f"As the test geometry shrinks by 1e-2 and 1e-4, its largest shift from that branch falls "
        f"from {whole:.1g} to {small:.1g} and {tiny:.1g}."
    )


@_claim("vortex.shapes", "Fig. 1", "X rises, P falls, and L/r relaxes from 1 to b")
def _shapes(results: Results) -> Evidence:
    steps = [results.check(f"least_{x}") for x in ("rise_of_X", "fall_of_P", "fall_of_ratio")]
    miss = results.check("ratio_ends_miss")
    holds = np.min(steps) > 0 and miss < 1e-8
    return holds, f"Each is monotonic, and L/r meets its ends to {miss:.1g}."


@_claim(
    "regular_core.limits",
    "Suppl. I B",
    "The test geometry has a regular axis and a conical exterior",
)
def _geometry(results: Results) -> Evidence:
    miss = results.check("geometry_miss")
    return miss < 1e-6, f"At r = 1e-7 and 1e7 its five limits are met to {miss:.1g}."


@_claim(
    "states.orthogonality", "Sec. III E", "Different levels are orthogonal under the weight 1/N"
)
def _orthogonality(results: Results) -> Evidence:
    """Require the overlaps to vanish with the weight 1/N, and not to vanish without it."""
    weighted, unweighted = results.check("weighted_overlap"), results.check("plain_overlap")
    return weighted < 1e-8 and unweighted > 1e-4, (
        f"On the reference vortex they overlap by {weighted:.1g}, "
        f"and without the weight by {unweighted:.1g}."
    )
