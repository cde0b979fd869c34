"""The symbols of axes, legends and table headings."""

from pathlib import Path
from typing import Any

import pandas as pd

from vortex_spectra.particles.observables.names import SLOPE
from vortex_spectra.studies import columns

#: LaTeX for what is not a declared parameter.
DERIVED = {
    "n": "n",
    "energy": "E",
    "energy_normalized": "E/a",
    "cone_energy": r"E^\mathrm{cone}",
    "shift": r"(E^\mathrm{cone}-E)/E^\mathrm{cone}",
    "spin": r"\langle s\rangle",
    "r": "r",
    "r_half": "r_{1/2}",
    "confinement": r"M\omega",
    "deficit": r"1-b=\delta/2\pi",
    "mean_radius": r"\langle r\rangle",
    "rms_radius": r"\langle r^2\rangle^{1/2}",
    "entropy": r"S_\mathrm{Shannon}",
    "phase_shift": r"\delta",
    "cone_phase": r"\delta^\mathrm{cone}",
    "core_phase": r"\delta-\delta^\mathrm{cone}",
    "angle": r"\theta",
    "cross_section": r"d\sigma/d\theta",
    "cone_cross_section": r"d\sigma^\mathrm{cone}/d\theta",
}
#: Their powers of eη.
DERIVED_UNITS = dict.fromkeys(("energy", "energy_normalized", "cone_energy"), 1)
DERIVED_UNITS |= dict.fromkeys(("r", "r_half", "mean_radius", "rms_radius"), -1)
DERIVED_UNITS |= dict.fromkeys(("cross_section", "cone_cross_section"), -1)
RADIANS = ("phase_shift", "cone_phase", "core_phase", "angle")
#: A column that holds finished labels.
READY = "_label"
#: The kinds of background, in words.
KIND_NAMES = {
    "minkowski": "flat space",
    "cone": "ideal cone",
    "regular_core": "test geometry",
    "su2_string": "SU(2) string",
    "un_string": "U(n) string",
    "field_string": "own string",
    "table": "tabulated metric",
    "formula": "metric of formulas",
    "functions": "metric of functions",
}
#: The symbols that every reader of the paper knows. The other parameters get their name too.
PLAIN = {"mass", "omega", "j", "s", "beta", "epsilon", "a", "b", "c", "r_c", "kz"}
SHIFT = f"${DERIVED['shift']}$ (%)"
SHIFT_SIZE = r"$|E^\mathrm{cone}-E|/|E^\mathrm{cone}|$ (%)"


def latex(name: str) -> str:
    """Return a column's symbol without dollar signs, or nothing if it has none."""
    if name.startswith(SLOPE):
        return rf"\partial E/\partial {inner}" if (inner := latex(name.removeprefix(SLOPE))) else ""
    declared = columns.parameters()
    return declared[name].symbol if name in declared else DERIVED.get(name, "")


def words(name: str) -> str:
    if name.startswith(SLOPE):
        return f"dE/d({words(name.removeprefix(SLOPE))})"
    return name.replace("_", " ")


def symbol(name: str) -> str:
    """Return a column's symbol between dollar signs, or else its name as text."""
    if name in ("shift", "percent"):
        return SHIFT
    return f"${latex(name)}$" if latex(name) else as_text(words(name))


def named(name: str) -> str:
    """Return the symbol, after the parameter's name where the symbol alone would say nothing."""
    parameter = name.removeprefix(SLOPE)
    if parameter in PLAIN or parameter not in columns.built_in() or not latex(name):
        return symbol(name)
    return f"{words(name) if parameter == name else 'slope in ' + words(parameter)} {symbol(name)}"


def with_unit(name: str, on_vortex: bool) -> str:
    """On a vortex the unit is a power of eη. On any other background it is the user's own."""
    declared, parameter = columns.parameters(), name.removeprefix(SLOPE)
    power = declared[parameter].unit if parameter in declared else DERIVED_UNITS.get(name, 0)
    power = 1 - power if parameter != name and parameter in declared else power
    if not (power and on_vortex):
        return named(name) + " (rad)" * (name in RADIANS)
    unit = {1: r"e\eta", -1: r"1/e\eta"}.get(power, rf"(e\eta)^{{{power}}}")
    return f"{named(name)} (${unit}$)"


def as_text(text: str) -> str:
    """Keep Matplotlib from reading a user's text as mathematics."""
    return text.replace("\\", " ").replace("$", r"\$")


def value_text(name: str, value: Any, digits: int = 6) -> str:
    """Write a parameter's value in plain text: j as a fraction, s with its sign, a file by name."""
    if isinstance(value, str):
        return (
            Path(value).name
            if name == "path"
            else KIND_NAMES.get(value, value)
            if name == "kind"
            else value
        )
    if name == "j" and value % 1:
        return f"{2 * value:g}/2"
    return f"{value:+g}" if name == "s" else f"{value:.{digits}g}"


def distinguishing_digits(values: Any) -> int:
    """Return the digits that it takes to tell these values apart, and at least four."""
    distinct = {x for x in values if not isinstance(x, str) and x == x}
    return next(
        (d for d in range(4, 17) if len({f"{x:.{d}g}" for x in distinct}) == len(distinct)), 17
    )


def caption(parameters: dict[str, Any], digits: int = 6) -> str:
    """Write parameters for a title or a legend."""
    parts = []
    for name, value in parameters.items():
        if name == READY or pd.isna(value):
            parts.append(value if name == READY else f"no {as_text(words(name))}")
            continue
        text = value_text(name, value, digits)
        if name == "branch":
            parts.append(f"{text} branch")
        elif isinstance(value, str):
            parts.append(as_text(text))
        else:
            parts.append(f"{named(name)} = {text.replace('-', '−')}")
    return ", ".join(parts)
