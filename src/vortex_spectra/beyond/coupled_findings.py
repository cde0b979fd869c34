"""The findings on flux, on momentum along the string, and on chiral fermions."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from vortex_spectra.beyond.finding import Finding, aitken
from vortex_spectra.studies.select import select


def with_kappa(levels: pd.DataFrame) -> pd.DataFrame:
    """Add κ on the thin line, and each level's distance from the line's in units of the spacing.

    The table is empty unless its fermion has a charge, and sj > 0.
    """
    if not {"charge", "s", "winding"} <= set(levels):
        return pd.DataFrame(
            columns=[*levels, "charge", "beta", "kappa", "distance", "distance_error"]
        )
    rows = levels[levels["s"] * levels["j"] > 0]
    spacing = 4 * rows["mass"] * rows["omega"] * rows["a"] ** 2
    return rows.assign(
        kappa=rows["s"] * (rows["j"] - rows["charge"] * rows["winding"]) / rows["b"],
        distance=(rows["energy"] ** 2 - rows["cone_energy"] ** 2) / spacing,
        distance_error=2 * rows["energy"] ** 2 * rows["shift_error"] / spacing,
    )


def core_level(levels: pd.DataFrame) -> Iterator[Finding]:
    rows = with_kappa(levels)
    extra = rows[rows["cone_energy"].isna()]
    if len(extra):
        row = extra.nlargest(1, "charge").iloc[0]
        where = f"at charge {row['charge']:g}"
        words = f"E/a of the level in the core, which the thin line lacks, {where}"
        yield Finding("core_level", row["energy_normalized"], row["error"], words)
        above = rows[(rows["case"] == row["case"]) & (rows["n"] == row["n"] + 1)]
        for line in above.to_dict("records"):
            words = f"E/a of the lowest level of the thin line, {where}"
            yield Finding(
                "core_level_thin_line", line["cone_energy"] / line["a"], line["error"], words
            )


def slow_limit(levels: pd.DataFrame) -> Iterator[Finding]:
    rows = with_kappa(levels)
    for (beta, _), curve in rows[rows["n"] == 1].sort_values("omega").groupby(["beta", "charge"]):
        x, first = (curve["mass"] * curve["omega"]).to_numpy(), curve.iloc[0]
        name, case = (
            f"beta_{beta:g}_kappa_{first['kappa']:.2g}",
            f"β = {beta:g}, κ = {first['kappa']:.2g}",
        )
        words = f"Distance of level 1 from the thin line's, in spacings, at Mω = {x[0]:g}, {case}"
        yield Finding(f"thin_distance_{name}", first["distance"], first["distance_error"], words)
        if beta == 2 and len(x) > 4 and -0.5 < first["kappa"] < 0:
            powers = np.diff(np.log(curve["distance"].abs())) / np.diff(np.log(x))
            words = f"Power of Mω with which it vanishes, predicted as κ + ½, {case}"
            # Two corrections of opposite sign compete, so the local powers' range is the error.
            power, error = aitken(powers)
            yield Finding(f"thin_exponent_{name}", power, max(error, np.ptp(powers[:4])), words)


def flat_band(levels: pd.DataFrame) -> Iterator[Finding]:
    if "kz" not in levels or len(band := select(levels, n=0).sort_values("kz")) < 3:
        return
    if not band["kz"].is_unique or band["kz"].iloc[0] != 0:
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
    yield Finding("band_rise", rise / rest_mass, errors, f"Its rise up to {at}, over aM")
    doubt = (band["shift_error"] * band["cone_energy"]).max()
    words = "Largest departure of the cone's lowest level from aM, which is exactly 0"
    yield Finding("band_on_cone", (band["cone_energy"] - rest_mass).abs().max(), doubt, words)
    # The rise is even in kz, so its ratio to kz² is a polynomial in kz².
    x, near = band["kz"].to_numpy()[1:5] ** 2, band["energy"].to_numpy()[1:5] - rest["energy"]
    if len(x) == 4:
        lower, best = (2 * np.polyfit(x[: k + 1], (near / x)[: k + 1], k)[-1] for k in (2, 3))
        words = "Its curvature d²E/dkz² at kz = 0, which the additive formula puts at 1/E"
        yield Finding("band_curvature", best, abs(best - lower) + errors / x[0], words)
    words = f"The additive formula over the true lowest level, at {at}"
    yield Finding(
        "additive_ratio", np.hypot(rest["energy"], last["kz"]) / last["energy"], 4 * errors, words
    )


def first_modes(thresholds: pd.DataFrame) -> Iterator[Finding]:
    for (winding, epsilon), channels in thresholds.groupby(["winding", "epsilon"]):
        row = channels.nsmallest(1, "yukawa").iloc[0]
        string = f"winding {winding:g} and ε = {epsilon:g}"
        words = f"Coupling of the first massive mode, for {string}: |j| = {row['j']:g}"
        yield Finding(
            f"first_mode_winding_{winding:g}_epsilon_{epsilon:g}",
            row["yukawa"],
            row["error"],
            words,
        )
