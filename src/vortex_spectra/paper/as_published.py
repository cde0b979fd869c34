"""Recompute the paper's vortex numbers with a second solver, to explain their last digits.

A vortex is a cosmic string with a core, and solves field equations in the radius r. Some numbers
that the paper prints differ from our converged ones in their last digits. We infer that the paper
imposed its axis conditions at r = 1e-4 instead of r = 0, and call that radius the offset. The class
`OffsetVortex` solves the equations for any offset, so each number is computed in two ways:

- With the offset 1e-4 it should give the printed number. That explains the difference.
- With a vanishing offset it must give the workflow's number. That checks our main solver.

Each number is labelled with the id of its claim, such as "reference.a". This module compares
nothing: `claims/kinds.py` later judges each claim by both values.

A vortex has the couplings β (Higgs to gauge) and ε (gravity). Far out its metric is a cone, with
the lapse N → a and the circumferential radius L → b r + c. With the offset these drift, so the
radius at which a and b are read matters. `r_half` is the core radius, at which the Higgs field is
half its vacuum value. The levels n = 0, 1, … are those of the Dirac oscillator on the vortex, for
the angular momentum j and the spin label s. A level's shift is 1 - E/E_cone, its relative distance
below the same level on the ideal cone with that a and b.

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

#: The radius at which a and b are read for the four vortices of Table II, which share one b.
TABLE_II_RADIUS = 23.0
#: The same for the reference vortex, whose shifts Table S4 prints, and for the heavy one.
TABLE_S4_RADIUS = 31.0
#: Half a unit in the last place of a printed ε.
PRINTED_ROUNDING = 5e-6
#: The ε of the "heavy" vortex, the last of the scan in Fig. S3.
HEAVY_EPSILON = 0.5
#: The radii at which the residual of Einstein's constraint, Eq. (64), is measured. The paper says
#: only "in the bulk", so the start at 0.5 is our choice.
BULK = np.linspace(0.5, 30, 3000)


class AsPublished(NamedTuple):
    """The two tables that `compute` returns."""

    #: A row for each claim: its `id`, the `value` with the offset, how far the `rounding` of the
    #: printed couplings could move that, and the `converged` value without the offset.
    values: pd.DataFrame
    #: N(r) of the reference vortex outside its core, `converged` and `as_published` (with offset).
    lapse: pd.DataFrame


def compute() -> AsPublished:
    """Compute each of the paper's vortex numbers with the offset and without it."""
    reference, heavy = _reference_and_heavy(INFERRED_RADIUS)
    with_offset = dict(_numbers_at_exact_couplings(reference, heavy))
    converged = dict(_numbers_at_exact_couplings(*_reference_and_heavy(VANISHING_RADIUS)))
    numbers = dict(_fixed_cone())
    for claim_id, value in with_offset.items():
        numbers[claim_id] = RepeatedValue(value, rounding=0.0, converged=converged[claim_id])
    rows = [(claim_id, *repeated) for claim_id, repeated in numbers.items()]
    # The core has ended by r = 5, so that the lapse should be constant from there.
    r = np.linspace(5, OUTER_RADIUS, 200)
    lapse = {"r": r, "converged": vortex(BETA, EPSILON).N(r), "as_published": reference.N(r)}
    return AsPublished(
        pd.DataFrame(rows, columns=["id", *RepeatedValue._fields]), pd.DataFrame(lapse)
    )


def _reference_and_heavy(inner_radius: float) -> list[OffsetVortex]:
    """Solve the paper's reference vortex and the heavy one, with the offset `inner_radius`."""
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


def _fixed_cone() -> Iterator[tuple[str, RepeatedValue]]:
    """Yield the id and the values of each number that rests on Table II's vortices.

    The paper tunes the ε of each so that b = 0.82, and prints that ε rounded. So each is solved
    three times: with the offset at the printed ε, with the offset at an ε that is larger by the
    rounding, and without the offset at the ε that gives b exactly.
    """
    residuals = []
    for beta, printed in FIXED_CONE.items():
        epsilon = float(printed.epsilon)
        # Given b, the solver tunes ε. Its first guess is the weak-field estimate ε ≈ 1 - b.
        on_axis = OffsetVortex(
            beta, 1 - FIXED_SLOPE, VANISHING_RADIUS, TABLE_II_RADIUS, b=FIXED_SLOPE
        )
        string = OffsetVortex(beta, epsilon, INFERRED_RADIUS, TABLE_II_RADIUS)
        nudged = OffsetVortex(beta, epsilon + PRINTED_ROUNDING, INFERRED_RADIUS, TABLE_II_RADIUS)
        values, moved, converged = (_family_member(beta, x) for x in (string, nudged, on_axis))
        for claim_id, value in values.items():
            rounding = abs(moved[claim_id] - value)
            yield claim_id, RepeatedValue(value, rounding, converged[claim_id])
        # The paper's ε is itself a result of tuning b. Repeat that by one step of the secant rule.
        tuned = epsilon + (FIXED_SLOPE - string.b) * PRINTED_ROUNDING / (nudged.b - string.b)
        yield f"fixed_cone.beta{beta}.epsilon", RepeatedValue(tuned, 0.0, on_axis.epsilon)
        residuals.append(string.constraint(BULK))
    # The offset itself violates the constraint, so these two have no converged counterpart.
    largest_rms = np.sqrt(np.mean(np.square(residuals), axis=1)).max()
    yield "constraint.residual", RepeatedValue(np.abs(residuals).max(), rounding=0.0)
    yield "constraint.rms", RepeatedValue(largest_rms, rounding=0.0)


def _numbers_at_exact_couplings(
    reference: OffsetVortex, heavy: OffsetVortex
) -> Iterator[tuple[str, float]]:
    """Yield the id and the value of each number whose vortex has couplings that are not rounded.

    These are the reference vortex's constants, its shifts in % for each j and s of Table S4, and
    the shift of n = 1 on the heavy vortex, which Suppl. III A quotes as the largest of its scan.
    """
    yield "reference.a", reference.a
    yield "reference.r_half", reference.r_half
    # The paper prints b twice, in the text and in the caption of Fig. 1.
    yield "reference.b", reference.b
    yield "reference.b_caption", reference.b
    for j, s in CHANNELS:
        for n, shift in enumerate(
            oscillator_levels(reference, 3, omega=VORTEX_OMEGA, j=j, s=s)["shift"]
        ):
            yield f"channels.j{j}.s{s:+d}.n{n}", 100 * shift
    yield "deficit.largest", 100 * oscillator_levels(heavy, 2, omega=VORTEX_OMEGA)["shift"][1]
