"""The results past the paper, each as a number with an error bar.

A study that the user has changed yields the findings that it still can.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy.interpolate import CubicSpline

from vortex_spectra.beyond.closed_forms import strong_limit, weak_exponent
from vortex_spectra.beyond.finding import SIGNS, WORDS, Finding, aitken
from vortex_spectra.beyond.flux_tube.findings import core_level, slow_limit
from vortex_spectra.beyond.ladder.findings import first_modes
from vortex_spectra.beyond.momentum.findings import flat_band
from vortex_spectra.beyond.non_abelian import findings as non_abelian
from vortex_spectra.beyond.parts import split_shifts
from vortex_spectra.beyond.probes import findings as probes
from vortex_spectra.studies.cases import Section
from vortex_spectra.studies.select import at_levels, channel_sign, select, series, whole_strings

CONTOURS = {"tenth_percent": 1e-3, "one_percent": 1e-2}


def collect(studies: Section, **tables: pd.DataFrame) -> pd.DataFrame:
    """`tables` holds the levels of each study and the result of each search, by name."""
    whole = {name: whole_strings(tables[name]) for name in studies}
    parts = split_shifts(tables["mechanism"], studies["mechanism"])
    topics = {
        "sign_change": [*_crossings(tables["crossings"]), *_excited(whole["sign_change"])],
        "mechanism": _mechanism(parts, studies["mechanism"], tables["first_order"]),
        "limits": [*_limits(whole["limits"], studies["limits"]), *_maxima(tables["maxima"])],
        "validity": _validity(whole["validity"], studies["validity"]),
        "winding": [
            *_windings(whole["winding"], studies["winding"]),
            *_critical(tables["critical"]),
        ],
        "boundary": [
            *core_level(whole["flux_tube"]),
            *slow_limit(whole["thin_limit"]),
        ],
        "momentum": flat_band(whole["momentum"]),
        "ladder": first_modes(tables["thresholds"]),
        "non_abelian": non_abelian.collect(
            tables["non_abelian"], tables["matched"], studies["non_abelian"]
        ),
        "probes": probes.collect(tables["fixed_cone"], tables["probes"], tables["phase_zeros"]),
    }
    rows = [(*finding, topic) for topic, findings in topics.items() for finding in findings]
    return pd.DataFrame(rows, columns=[*Finding._fields, "topic"]).drop_duplicates("id")


def _crossings(crossings: pd.DataFrame) -> Iterator[Finding]:
    for row in crossings.to_dict("records"):
        variant = row["variant"].replace(" = ", "_")
        suffix = f"_{variant}" if variant else f"_n{row['n']}" if row["n"] else ""
        where = f"at the zero of the shift of n = {row['n']}"
        where += f", for {row['variant']}" if variant else ""
        yield Finding(f"sign_change_beta{suffix}", row["beta"], row["beta_error"], f"β {where}")
        if not variant:
            radius = row["r_half"], row["r_half_error"]
            yield Finding(f"sign_change_r_half{suffix}", *radius, f"r_half {where}")


def _excited(levels: pd.DataFrame) -> Iterator[Finding]:
    rows = levels[levels["n"] > 0]
    if len(rows):
        least = rows["shift"].argmin()
        words = f"Least shift of n = 1 to {rows['n'].max()} on the scan; if positive, none crosses"
        values = rows["shift"].iloc[least], rows["shift_error"].iloc[least]
        yield Finding("least_excited_shift", *values, words)


def _mechanism(parts: pd.DataFrame, study: Section, first_order: pd.DataFrame) -> Iterator[Finding]:
    for sign, n, curve in at_levels(select(parts, beta=1), study, "beta"):
        if n > (sign > 0):
            continue
        row, level = curve.iloc[0], f"n = {n}, {WORDS[sign]}, β = 1"
        for part in ("shift", "lapse", "circumference", "remainder"):
            words = "Whole shift" if part == "shift" else f"Its part from the {part}"
            words = "Its remainder" if part == "remainder" else words
            name = f"mechanism_{part}_{SIGNS[sign]}_n{n}"
            yield Finding(name, row[part], row["shift_error"], f"{words}, {level}")
        for formula in select(first_order, case=row["case"]).to_dict("records") if n == 0 else []:
            values = formula["first_order"], formula["first_order_error"]
            yield Finding("first_order_shift", *values, f"The first-order formula, {level}")


def _limits(levels: pd.DataFrame, study: Section) -> Iterator[Finding]:
    for sign, n, curve in at_levels(levels, study, "omega"):
        x, shifts = (curve["mass"] * curve["omega"]).to_numpy(), curve["shift"].to_numpy()
        if n > 0 or len(x) < 12:
            continue
        row, noise, level = curve.iloc[0], curve["shift_error"].max(), f"n = 0, {WORDS[sign]}"
        if x[-1] >= 100:
            # The approach is a series in 1/Mω: compare its last parabola with its last line.
            line, bent = (np.polyfit(1 / x[-k - 1 :], shifts[-k - 1 :], k)[-1] for k in (1, 2))
            exact = strong_limit(row["a"], row["b"], row["s"] * row["j"], n)
            name, error = f"strong_limit_{SIGNS[sign]}", abs(bent - line) + 30 * noise
            yield Finding(name, bent, error, f"Shift extrapolated to Mω = ∞, {level}")
            yield Finding(f"{name}_analytic", exact, noise, f"Its closed form, {level}")
        if x[0] <= 1e-3 and np.abs(shifts[0]) > 1e3 * noise:
            powers = np.diff(np.log(np.abs(shifts[:10:3]))) / np.diff(np.log(x[:10:3]))
            name, exact = (
                f"weak_exponent_{SIGNS[sign]}",
                weak_exponent(row["b"], row["s"] * row["j"]),
            )
            words = f"Power of Mω with which the shift vanishes, {level}"
            yield Finding(name, *aitken(powers), words)
            yield Finding(f"{name}_analytic", exact, noise, f"Its predicted value, {level}")


def _maxima(maxima: pd.DataFrame) -> Iterator[Finding]:
    for row in maxima.to_dict("records"):
        name, level = f"maximum_{{}}_n{row['n']}", f"the first maximum of n = {row['n']}, sj > 0"
        for column, words in (("confinement", "Mω"), ("shift", "Shift")):
            values = row[column], row[f"{column}_error"]
            yield Finding(name.format(column), *values, f"{words} at {level}")


def _validity(levels: pd.DataFrame, study: Section) -> Iterator[Finding]:
    """Find the least Mω, over the whole map, at which a shift reaches each contour."""
    for name, contour in CONTOURS.items():
        for sign, words in WORDS.items():
            rows = channel_sign(levels, sign)
            reached = [
                _first_reach(curve[curve["n"] == n].sort_values("omega"), contour)
                for _, curve in series(rows, study, "omega")
                for n in curve["n"].unique()
            ]
            # A curve that starts above the contour leaves the answer off the map.
            if reached and 0 < (first := min(reached))[0] < np.inf:
                statement = f"Mω below which every shift on the map is under {contour:.1%}, {words}"
                yield Finding(f"cone_valid_{name}_{SIGNS[sign]}", *first, statement)


def _first_reach(curve: pd.DataFrame, contour: float) -> tuple[float, float]:
    """Interpolate in logarithms by a spline. Its distance from a straight line is the error."""
    sizes = np.maximum(curve["shift"].abs().to_numpy(), 1e-300)
    x, y = np.log((curve["mass"] * curve["omega"]).to_numpy()), np.log(sizes / contour)
    if y.max() < 0 or len(y) < 4:
        return np.inf, 0.0
    i = int(np.argmax(y >= 0))
    if i == 0:
        return 0.0, 0.0
    straight = np.exp(np.interp(0, y[i - 1 : i + 1], x[i - 1 : i + 1]))
    smooth = np.exp(CubicSpline(x, y).roots(extrapolate=False)[0])
    return float(smooth), float(abs(smooth - straight))


def _windings(levels: pd.DataFrame, study: Section) -> Iterator[Finding]:
    for sign, n, curve in at_levels(select(levels, beta=1), study, "winding"):
        errors = curve["shift_error"]
        for row, error in zip(curve.to_dict("records") if n == 0 else [], errors, strict=False):
            words = f"Shift of n = 0 for winding {row['winding']}, {WORDS[sign]}, β = 1"
            yield Finding(
                f"winding_{row['winding']}_shift_{SIGNS[sign]}", row["shift"], error, words
            )


def _critical(critical: pd.DataFrame) -> Iterator[Finding]:
    for row in critical.sort_values(["winding", "beta"]).to_dict("records"):
        beta, winding = row["beta"], row["winding"]
        if winding == 1 or beta in (1, 2):
            name = f"critical_epsilon_beta_{beta:g}" + (f"_winding_{winding}" * (winding > 1))
            words = f"Critical ε for β = {beta:g} and winding {winding}"
            yield Finding(name, row["epsilon"], row["error"], words)
