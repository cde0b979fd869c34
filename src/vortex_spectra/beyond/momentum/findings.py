"""The findings on momentum along the string."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from vortex_spectra.beyond.finding import Finding
from vortex_spectra.studies.select import select


def flat_band(levels: pd.DataFrame) -> Iterator[Finding]:
    """Report how far the core bends the lowest level, which on the cone is flat in kz."""
    if "kz" not in levels:
        return
    band = select(levels, n=0).sort_values("kz")
    if len(band) < 3 or not band["kz"].is_unique or band["kz"].iloc[0] != 0:
        return
    rest, last = band.iloc[0], band.iloc[-1]
    errors, rest_mass, at = (
        rest["error"] + last["error"],
        rest["a"] * rest["mass"],
        f"kz = {last['kz']:g}",
    )
    depth, rise = rest_mass - rest["energy"], last["energy"] - rest["energy"]
    yield Finding(
        "band_depth",
        depth / rest_mass,
        errors,
        "Depth of the lowest level below aM at kz = 0, over aM",
    )
    yield Finding(
        "band_rise", rise / rest_mass, errors, f"Rise of the lowest level up to {at}, over aM"
    )
    doubt = (band["shift_error"] * band["cone_energy"]).max()
    words = "Largest departure of the cone's lowest level from aM, which is exactly 0"
    yield Finding("band_on_cone", (band["cone_energy"] - rest_mass).abs().max(), doubt, words)
    # The rise is even in kz, so its ratio to kz² is a polynomial in kz².
    x, near = band["kz"].to_numpy()[1:5] ** 2, band["energy"].to_numpy()[1:5] - rest["energy"]
    if len(x) == 4:
        lower, best = (2 * np.polyfit(x[: k + 1], (near / x)[: k + 1], k)[-1] for k in (2, 3))
        words = "The lowest level's d²E/dkz² at kz = 0, which the additive formula puts at 1/E"
        yield Finding("band_curvature", best, abs(best - lower) + errors / x[0], words)
    words = f"The additive formula over the true lowest level, at {at}"
    yield Finding(
        "additive_ratio", np.hypot(rest["energy"], last["kz"]) / last["energy"], 4 * errors, words
    )
