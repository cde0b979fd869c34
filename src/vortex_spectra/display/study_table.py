"""A study's results as a table for people, rounded to their errors."""

import math
from typing import Any

import pandas as pd

from vortex_spectra.backgrounds.kinds import is_string
from vortex_spectra.display import labels
from vortex_spectra.display.typeset import Column, Table, latex_text, to_error
from vortex_spectra.particles.observables.names import SLOPE
from vortex_spectra.studies import cases, columns
from vortex_spectra.studies.shifts import resolved, shift_error

#: Some three hundred pages. levels.csv holds them all.
MOST_ROWS = 10_000
#: A longer text, such as a formula, is numbered in its column and spelt out in the caption.
LONGEST_TEXT = 14
TITLES = {"levels": "Levels", "phases": "Phase shifts in radians"}


def shift_cells(levels: pd.DataFrame, digits: int | None) -> list[str]:
    """Write each shift in percent. One below its error is only a bound on its size."""
    rows = zip(100 * levels["shift"], 100 * shift_error(levels), resolved(levels), strict=True)
    return [
        to_error(shift, error, digits) if known or math.isnan(shift) else bound(abs(shift) + error)
        for shift, error, known in rows
    ]


def bound(size: float) -> str:
    """Write an upper bound with one digit, rounded up."""
    unit = 10.0 ** math.floor(math.log10(max(size, 1e-300)))
    return f"< {math.ceil(size / unit) * unit:.0e}"


def study_table(levels: pd.DataFrame, study: cases.Section, most_rows: int = MOST_ROWS) -> Table:
    shown, digits = levels.head(most_rows), (study.get("table") or {}).get("digits")
    # A parameter has enough digits to give the printed levels again.
    precision = digits + 2 if digits else 15
    given = [x for x in (*cases.all_lists(study), "n", "angle") if x != "kind" and x in levels]
    varied = [name for name in given if levels[name].nunique() > 1] or given[-1:]
    cells, notes = {}, []
    for name in varied:
        places = max(labels.distinguishing_digits(levels[name]), precision)
        cells[name] = [labels.value_text(name, value, places) for value in shown[name]]
        if isinstance(shown[name].iloc[0], str) and max(map(len, cells[name])) > LONGEST_TEXT:
            numbers = {text: f"({i + 1})" for i, text in enumerate(dict.fromkeys(cells[name]))}
            notes += [f"{number} stands for {text}." for text, number in numbers.items()]
            cells[name] = [numbers[text] for text in cells[name]]
    fixed = {
        name: labels.value_text(name, levels[name].iloc[0], precision)
        for name in given
        if name not in varied and (name, levels[name].iloc[0]) != ("resolve", "both")
    }
    if "a" not in given and (levels["a"] != 1).any():
        lapse = [f"{a:.{digits or 11}g}" for a in levels["a"]]
        if len(set(lapse)) > 1:
            cells["a"] = lapse[: len(shown)]
        else:
            fixed["a"] = lapse[0]
    cells |= _results(levels, shown, study, digits, notes)
    if len(shown) < len(levels):
        notes.append(f"These are the first {len(shown):,} of {len(levels):,} rows.")
    heads = [_column(name, cases.particle_kind(study).has_cone) for name in cells]
    table = Table(_caption(study, fixed, notes, False), pd.DataFrame(cells), heads, len(varied))
    table.latex_caption = _caption(study, fixed, notes, True)
    return table


def _results(
    levels: pd.DataFrame, shown: pd.DataFrame, study: cases.Section, digits: Any, notes: list[str]
) -> dict[str, list[str]]:
    """Return the columns of results that say something, and add the notes on them."""

    def rounded(name: str, errors: pd.Series) -> list[str]:
        return [to_error(x, error, digits) for x, error in zip(shown[name], errors, strict=True)]

    name = columns.table_of(levels)
    measured = [
        x for x in columns.WAVE_RESULTS.get(name, ["energy"]) if x not in ("angle", "error")
    ]
    cells = {x: rounded(x, shown["error"]) for x in measured}
    if (
        "shift" in levels
        and (resolved(levels) | levels["shift"].isna()).any()
        and levels["shift"].notna().any()
    ):
        cone_error = (shift_error(shown) * shown["cone_energy"].abs()).fillna(shown["error"])
        cells |= {
            "cone_energy": rounded("cone_energy", cone_error),
            "shift": shift_cells(shown, digits),
        }
        notes.append("The shift is the share by which a level lies below that of the ideal cone.")
        if (~resolved(shown) & shown["shift"].notna()).any():
            notes.append("One below its error is given as a bound on its size.")
    elif "shift" in levels and study["background"]["kind"] not in ("cone", "minkowski"):
        same = levels["shift"].notna().any()
        notes.append(
            "No level differs from the ideal cone's." if same else "The cone has none of these."
        )
    if "spin" in levels:
        cells["spin"] = [f"{round(spin, 4) + 0.0:.4f}" for spin in shown["spin"]]
    cells |= {x: rounded(x, shown[f"{x}_error"]) for x in study.get("observables", [])}
    every = [cell for column in cells.values() for cell in column]
    notes += ["A digit in brackets is the error of the last place."] * any("(" in x for x in every)
    notes += ["A dash marks a value that does not exist."] * ("--" in every)
    if levels["solvers"].nunique() > 1:
        cells["solvers"] = list(map(str, shown["solvers"]))
        notes.append("The last column counts the solvers that confirm the row.")
    elif (count := levels["solvers"].iloc[0]) < (most := 3 if name == "levels" else 2):
        notes.append(f"Each row is from {count} of the {['two', 'three'][most - 2]} solvers.")
    return cells


def _caption(study: cases.Section, fixed: dict[str, str], notes: list[str], in_latex: bool) -> str:
    def text(words: str) -> str:
        return latex_text(words, breakable=True) if in_latex else words

    def setting(name: str, value: str) -> str:
        if name == "branch":
            return f"the {value} branch"
        has_symbol = in_latex and labels.latex(name) and "mathrm" not in labels.latex(name)[:8]
        return f"{labels.named(name) if has_symbol else text(labels.words(name))} = {text(value)}"

    kind = study["background"]["kind"]
    place = "in flat space" if kind == "minkowski" else f"on the {labels.value_text('kind', kind)}"
    listed = ", ".join(setting(*pair) for pair in fixed.items())
    unit = ["The unit of energy is " + (r"$e\eta$." if in_latex else "eη.")] * is_string(kind)
    what = "Cross-sections" if "angles" in study else TITLES[cases.tables(study)[0]]
    return " ".join([f"{what} {place}{', for ' * bool(listed)}{listed}.", *unit, *map(text, notes)])


def _column(name: str, has_cone: bool) -> Column:
    if name == "shift":
        return Column(name, r"shift (\%)", "shift (%)", "s")
    if name == "energy" and not has_cone:
        return Column(name, r"$\mu$", "mass of the mode", "s")
    words = labels.words(name)
    heading = labels.symbol(name) if labels.latex(name) else latex_text(words)
    # A symbol of our own gets its name in a line above it.
    if labels.latex(name) and labels.named(name) != heading and not name.startswith(SLOPE):
        heading = rf"\shortstack{{\strut {latex_text(words)}\\{heading}}}"
    return Column(name, heading, words, "s")


def study_latex(results: pd.DataFrame, study: cases.Section, name: str) -> str:
    return study_table(results, study).latex(f"{name}-cross-section" if "angles" in study else name)
