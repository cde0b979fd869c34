"""Each number that rests on a vortex, computed twice more by the program of `offset_vortex.py`.

Under the set-up that we infer it must give the printed number, and without the offset our own.
The only inputs are the printed couplings, and one reading radius for each table. No input is
fitted. The set-up and the two radii are inferred from the digits.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from vortex_spectra.backgrounds.strings.calls import vortex
from vortex_spectra.levels.plain import oscillator_levels
from vortex_spectra.paper.claims.main_text import FIXED_CONE
from vortex_spectra.paper.claims.supplement import CHANNELS
from vortex_spectra.paper.offset_vortex import (
    INFERRED_RADIUS,
    OUTER_RADIUS,
    VANISHING_RADIUS,
    OffsetVortex,
)
from vortex_spectra.paper.vortex_checks import BETA, EPSILON

#: Where a and b are read for the fixed-cone family of Table II.
TABLE_II_RADIUS = 23.0
#: Where they are read for all other vortices.
TABLE_S4_RADIUS = 31.0
#: Half a unit in the last place of a printed ε.
PRINTED_ROUNDING = 5e-6
TARGET_SLOPE = 0.82
#: The paper leaves the "bulk" of its constraint residual undefined. We start it here.
BULK = np.linspace(0.5, 30, 3000)


class AsPublished(NamedTuple):
    #: For each claim's `id`: its `value`, how far the `rounding` of the input could move that,
    #: and the value on which the same program has `converged` without the offset.
    values: pd.DataFrame
    #: The lapse of the reference vortex outside its core.
    lapse: pd.DataFrame


def compute() -> AsPublished:
    """Repeat the paper's numbers with the string solved as we infer that the paper did."""
    offset, on_axis = (
        [OffsetVortex(BETA, epsilon, inner, TABLE_S4_RADIUS) for epsilon in (EPSILON, 0.5)]
        for inner in (INFERRED_RADIUS, VANISHING_RADIUS)
    )
    again, converged = dict(_exact_inputs(*offset)), dict(_exact_inputs(*on_axis))
    rows = [*_fixed_cone(), *((name, again[name], 0.0, converged[name]) for name in again)]
    r = np.linspace(5, OUTER_RADIUS, 200)
    lapse = {"r": r, "converged": vortex(BETA, EPSILON).N(r), "as_published": offset[0].N(r)}
    return AsPublished(
        pd.DataFrame(rows, columns=["id", "value", "rounding", "converged"]), pd.DataFrame(lapse)
    )


def _family_member(beta: float, string: OffsetVortex) -> dict[str, float]:
    levels = oscillator_levels(string, 3, omega=0.5)
    numbers = {"a": string.a, "b": string.b, "shift": 100 * levels["shift"][0]}
    numbers |= dict.fromkeys(("r_half", "r_half_text"), string.r_half)
    return {f"fixed_cone.beta{beta}.{key}": value for key, value in numbers.items()} | {
        f"cross_validation.beta{beta}.n{n}.energy": E for n, E in enumerate(levels["energy"])
    }


def _fixed_cone() -> Iterator[tuple[str, float, float, float]]:
    residuals = []
    for beta, (printed, *_) in FIXED_CONE.items():
        epsilon = float(printed)
        true = OffsetVortex(beta, 1 - TARGET_SLOPE, VANISHING_RADIUS, TABLE_II_RADIUS, TARGET_SLOPE)
        string, beside = (
            OffsetVortex(beta, epsilon + x, INFERRED_RADIUS, TABLE_II_RADIUS)
            for x in (0, PRINTED_ROUNDING)
        )
        values, moved, converged = (_family_member(beta, x) for x in (string, beside, true))
        yield from ((x, values[x], abs(moved[x] - values[x]), converged[x]) for x in values)
        # The paper tuned ε to its target slope, so that is what ε is computed from here.
        tuned = epsilon + (TARGET_SLOPE - string.b) * PRINTED_ROUNDING / (beside.b - string.b)
        yield f"fixed_cone.beta{beta}.epsilon", tuned, 0.0, true.epsilon
        residuals.append(string.constraint(BULK))
    yield "constraint.residual", np.abs(residuals).max(), 0.0, np.nan
    yield "constraint.rms", np.sqrt(np.mean(np.square(residuals), axis=1)).max(), 0.0, np.nan


def _exact_inputs(reference: OffsetVortex, heavy: OffsetVortex) -> Iterator[tuple[str, float]]:
    yield from (("reference.a", reference.a), ("reference.r_half", reference.r_half))
    yield from (("reference.b", reference.b), ("reference.b_caption", reference.b))
    for j, s in CHANNELS:
        for n, shift in enumerate(oscillator_levels(reference, 3, omega=0.5, j=j, s=s)["shift"]):
            yield f"channels.j{j}.s{s:+d}.n{n}", 100 * shift
    yield "deficit.largest", 100 * oscillator_levels(heavy, 2, omega=0.5)["shift"][1]
