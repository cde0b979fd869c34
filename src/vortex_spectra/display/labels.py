"""The symbols of axes, legends and table headings."""

from pathlib import Path
from typing import Any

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
}
#: Their powers of eη.
DERIVED_UNITS = {"energy": 1, "energy_normalized": 1, "cone_energy": 1, "r": -1, "r_half": -1}
SHIFT = f"${DERIVED['shift']}$ (%)"
SHIFT_SIZE = r"$|E^\mathrm{cone}-E|/|E^\mathrm{cone}|$ (%)"


def symbol(name: str) -> str:
    """Return a column's symbol between dollar signs, or else its name as text."""
    if name in ("shift", "percent"):
        return SHIFT
    declared = columns.parameters()
    latex = declared[name].symbol if name in declared else DERIVED.get(name)
    return f"${latex}$" if latex else as_text(name.replace("_", " "))


def with_unit(name: str, on_vortex: bool) -> str:
    """On a vortex the unit is a power of eη. On any other background it is the user's own."""
    declared = columns.parameters()
    power = declared[name].unit if name in declared else DERIVED_UNITS.get(name, 0)
    if not (power and on_vortex):
        return symbol(name)
    unit = {1: r"e\eta", -1: r"1/e\eta"}.get(power, rf"(e\eta)^{{{power}}}")
    return f"{symbol(name)} (${unit}$)"


def as_text(text: str) -> str:
    """Keep Matplotlib from reading a user's text as mathematics."""
    return text.replace("\\", " ").replace("$", r"\$")


def value_text(name: str, value: Any, digits: int = 6) -> str:
    """Write a parameter's value in plain text: j as a fraction, s with its sign, a file by name."""
    if isinstance(value, str):
        return Path(value).name if name == "path" else value
    if name == "j" and value % 1:
        return f"{2 * value:g}/2"
    return f"{value:+g}" if name == "s" else f"{value:.{digits}g}"


def distinguishing_digits(values: Any) -> int:
    """Return the digits that it takes to tell these values apart, and at least four."""
    distinct = {x for x in values if not isinstance(x, str)}
    return next(
        (d for d in range(4, 17) if len({f"{x:.{d}g}" for x in distinct}) == len(distinct)), 17
    )


def caption(parameters: dict[str, Any], digits: int = 6) -> str:
    """Write parameters for a title or a legend."""
    parts = []
    for name, value in parameters.items():
        text = value_text(name, value, digits)
        if name == "branch":
            parts.append(f"{text} branch")
        elif isinstance(value, str):
            parts.append(as_text(text))
        else:
            parts.append(f"{symbol(name)} = {text.replace('-', '−')}")
    return ", ".join(parts)
