"""Recompute the paper's vortex numbers with the independent solver of `offset_vortex.py`.

Some printed numbers differ from our converged ones in their last digits. We infer that the paper
imposed its axis conditions at r = 1e-4 instead of r = 0, which we call the offset. So each number
that depends on a vortex is computed here in two ways, and `kinds.Digits` judges by both:

- With the offset it should give the printed number. That explains the difference.
- With a vanishing offset it must give the workflow's number. That checks our main solver.

A vortex has the couplings β (Higgs to gauge) and ε (gravity). Far out its metric is a cone, with
the lapse N → a and the circumferential radius L → b r + c. With the offset these drift, so the
radius at which a and b are read matters. `r_half` is the core radius, at which the Higgs field is
half its vacuum value. A level's shift is its relative distance below the same level on the ideal
cone with that a and b.

The only inputs are the printed couplings, and one reading radius for each table. No input is
fitted. The offset and the two radii are inferred from the digits.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from vortex_spectra.backgrounds.strings.calls import vortex
from vortex_spectra.levels.default_solver import oscillator_levels
from vortex_spectra.paper.claims.main_text import FIXED_CONE
from vortex_spectra.paper.claims.parameters import BETA, EPSILON, FIXED_SLOPE, VORTEX_OMEGA
from vortex_spectra.paper.claims.results import RepeatedValue
from vortex_spectra.paper.claims.supplement import CHANNELS
from vortex_spectra.paper.offset_vortex import (
    INFERRED_RADIUS,
    OUTER_RADIUS,
    VANISHING_RADIUS,
    OffsetVortex,
)

#: Where a and b are read for the fixed-cone family of Table II.
TABLE_II_RADIUS = 23.0
#: Where they are read for all other vortices.
TABLE_S4_RADIUS = 31.0
#: Half a unit in the last place of a printed ε.
PRINTED_ROUNDING = 5e-6
#: The largest ε of the scan in Fig. S3.
HEAVY_EPSILON = 0.5
#: The radii at which the residual of Einstein's constraint, Eq. (64), is measured. The paper says
#: only "in the bulk", so the start at 0.5 is our choice.
BULK = np.linspace(0.5, 30, 3000)


class AsPublished(NamedTuple):
    """The two tables that `compute` returns."""

    #: A row for each claim, with its `id` and the fields of `RepeatedValue`.
    values: pd.DataFrame
    #: N(r) of the reference vortex outside its core, `converged` and `as_published` (with offset).
    lapse: pd.DataFrame


def compute() -> AsPublished:
    """Compute each of the paper's vortex numbers with the offset and without it."""
    reference, heavy = _reference_and_heavy(INFERRED_RADIUS)
    with_offset = dict(_numbers_at_exact_couplings(reference, heavy))
    converged = dict(_numbers_at_exact_couplings(*_reference_and_heavy(VANISHING_RADIUS)))
    rows = [*_fixed_cone(), *((name, x, 0.0, converged[name]) for name, x in with_offset.items())]
    r = np.linspace(5, OUTER_RADIUS, 200)
    lapse = {"r": r, "converged": vortex(BETA, EPSILON).N(r), "as_published": reference.N(r)}
    return AsPublished(
        pd.DataFrame(rows, columns=["id", *RepeatedValue._fields]), pd.DataFrame(lapse)
    )


def _reference_and_heavy(inner_radius: float) -> list[OffsetVortex]:
    """Solve the reference vortex and the heaviest of Fig. S3, with the offset `inner_radius`."""
    return [OffsetVortex(BETA, x, inner_radius, TABLE_S4_RADIUS) for x in (EPSILON, HEAVY_EPSILON)]


def _family_member(beta: float, string: OffsetVortex) -> dict[str, float]:
    """Return the numbers that the paper prints for one vortex of Table II, by their claims' ids.

    They are a, b, the ground level's shift from the ideal cone in %, the core radius (printed in
    both the table and the text) and the three lowest energies at ω = 0.5. `beta` labels the ids.
    """
    levels = oscillator_levels(string, 3, omega=VORTEX_OMEGA)
    numbers = {"a": string.a, "b": string.b, "shift": 100 * levels["shift"][0]}
    numbers |= dict.fromkeys(("r_half", "r_half_text"), string.r_half)
    return {f"fixed_cone.beta{beta}.{key}": value for key, value in numbers.items()} | {
        f"cross_validation.beta{beta}.n{n}.energy": E for n, E in enumerate(levels["energy"])
    }


def _fixed_cone() -> Iterator[tuple[str, float, float, float]]:
    """Yield a row for each number that rests on Table II's vortices, which all have b = 0.82.

    Yields:
        The claim's id, the value with the offset, how far the rounding of the printed ε could move
            that value, and the value without the offset. The last is NaN for the constraint's
            residuals, which the offset causes.
    """
    residuals = []
    for beta, printed in FIXED_CONE.items():
        epsilon = float(printed.epsilon)
        # This one has ε tuned to give b, starting from the weak-field estimate ε ≈ 1 - b.
        on_axis = OffsetVortex(
            beta, 1 - FIXED_SLOPE, VANISHING_RADIUS, TABLE_II_RADIUS, b=FIXED_SLOPE
        )
        string = OffsetVortex(beta, epsilon, INFERRED_RADIUS, TABLE_II_RADIUS)
        nudged = OffsetVortex(beta, epsilon + PRINTED_ROUNDING, INFERRED_RADIUS, TABLE_II_RADIUS)
        values, moved, converged = (_family_member(beta, x) for x in (string, nudged, on_axis))
        for name, value in values.items():
            yield name, value, abs(moved[name] - value), converged[name]
        # The paper's ε is itself a result of tuning b. Repeat that by one step of the secant rule.
        tuned = epsilon + (FIXED_SLOPE - string.b) * PRINTED_ROUNDING / (nudged.b - string.b)
        yield f"fixed_cone.beta{beta}.epsilon", tuned, 0.0, on_axis.epsilon
        residuals.append(string.constraint(BULK))
    yield "constraint.residual", np.abs(residuals).max(), 0.0, np.nan
    yield "constraint.rms", np.sqrt(np.mean(np.square(residuals), axis=1)).max(), 0.0, np.nan


def _numbers_at_exact_couplings(
    reference: OffsetVortex, heavy: OffsetVortex
) -> Iterator[tuple[str, float]]:
    """Yield the id and the value of each number whose vortex has couplings that are not rounded.

    These are the reference vortex's constants, its shifts in % for each j and s of Table S4, and
    the shift of n = 1 on the heavy vortex, which Suppl. III A quotes as the largest of its scan.
    """
    yield from (("reference.a", reference.a), ("reference.r_half", reference.r_half))
    yield from (("reference.b", reference.b), ("reference.b_caption", reference.b))
    for j, s in CHANNELS:
        for n, shift in enumerate(
            oscillator_levels(reference, 3, omega=VORTEX_OMEGA, j=j, s=s)["shift"]
        ):
            yield f"channels.j{j}.s{s:+d}.n{n}", 100 * shift
    yield "deficit.largest", 100 * oscillator_levels(heavy, 2, omega=VORTEX_OMEGA)["shift"][1]
