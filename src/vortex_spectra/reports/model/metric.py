"""State for the report a study's line element, and what each of its backgrounds is.

The metric is ds² = N² dt² - dr² - L² dφ² - N² dz², with the lapse N(r) and the circumferential
radius L(r). On a cone N = a and L = b r. A `Section` is a part of the study's configuration, in
which each parameter has a list of values. In a sentence, mathematics stands between dollar signs.
"""

from pathlib import Path
from typing import NamedTuple

from markupsafe import Markup, escape

from vortex_spectra.backgrounds.kinds import is_string
from vortex_spectra.functions.formula import names_in
from vortex_spectra.functions.user_function import FORMULA
from vortex_spectra.reports.model.passage import Passage, by_choice, is_nonzero
from vortex_spectra.reports.model.symbols import SymbolTable
from vortex_spectra.studies import cases, product
from vortex_spectra.studies.product import Section

#: For each kind of background in closed form, its name and its equations.
CLOSED_FORMS = {
    "minkowski": ("flat space", ["N = 1; L = r"]),
    "cone": ("an ideal cone, with the deficit angle $2*pi*(1 - b)$", ["N = a; L = b*r"]),
    "regular_core": (
        "a cone with a smooth core",
        [
            "N = 1 + (a - 1)*(r^2/(r^2 + r_c^2))",
            "L = r + (b - 1)*(r^3/(r^2 + r_c^2)) + c*tanh(r/r_c)^3",
        ],
    ),
}
#: For each named string, its fields and their potential.
STRINGS = {
    "vortex": (
        "an Abelian Higgs vortex with the winding number $winding$",
        "beta/4*(X^2 - 1)^2",
    ),
    "su2_string": (
        "an SU(2) string of two orthogonal Higgs triplets with the winding number $winding$",
        "beta/4*(X^2 - 1)^2 + beta_2/4*(Y^2 - ratio^2)^2 + mixing/2*(X^2 - 1)*(Y^2 - ratio^2)",
    ),
    "un_string": (
        "the string of a unitary gauge theory with $colours$ colours and as many flavours, in "
        "which one flavour winds once",
        "beta/(4*colours)*(X^2 + Y^2 - colours)^2"
        " + beta_2*g^2*(colours - 1)/(4*colours)*(X^2 - Y^2/(colours - 1))^2",
    ),
}
#: For each value of a string's key `clock`, whose time the energy refers to.
CLOCKS = {
    "axis": "Time is that of a clock on the axis, $N(0) = 1$, and a distant observer measures the "
    "energy $energy/a$.",
    "far": "Time is that of a distant observer, $a = 1$.",
}
#: For each value of its key `resolve`, which metric functions are not the ideal cone's.
RESOLVED = {
    "both": "Both $N$ and $L$ are the string’s.",
    "lapse": "Only $N$ is the string’s, and $L = b*r$.",
    "circumference": "Only $L$ is the string’s, and $N = a$.",
}


class Geometry(NamedTuple):
    """The metric functions as the equations of a study print them."""

    #: Empty if the lapse is 1.
    N: str
    L: str
    #: L'(0) on a cone, which is empty in flat space. None for any other metric.
    slope: str | None = None

    @property
    def is_cone(self) -> bool:
        return self.slope is not None


def geometry_of(study: Section) -> Geometry:
    """Return how the equations print N and L.

    They are written out, as in L = b*r, if the study has one flat space or cone, and none of the
    user's formulas names them. Otherwise they stay the symbols N and L.
    """
    background, particle = study["background"], study[cases.particle_key(study)]
    formulas = [text for x in particle.values() if FORMULA in x for text in x[FORMULA]]
    kind = None if product.is_named(background) else background["kind"]
    if kind not in ("minkowski", "cone") or names_in(" ".join(formulas)) & {"N", "L"}:
        return Geometry("N", "L")
    if kind == "minkowski":
        return Geometry("", "r", "")
    return Geometry("" if background["a"] == [1] else "a", "b*r", "b")


def state_metric(study: Section, symbols: SymbolTable) -> Passage:
    """Return the line element, followed by the description of each background."""
    passage, geometry = Passage("Metric", symbols), geometry_of(study)
    background = study["background"]
    passage.show(_line_element(geometry, study[cases.particle_key(study)]))
    if product.is_named(background):
        for name, section in background.items():
            _describe(passage, escape(f"The background “{name}” is"), section)
    elif geometry.is_cone:
        passage.say(f"This is {CLOSED_FORMS[background['kind']][0]}{_with_twists(study)}.")
    else:
        _describe(passage, "The background is", background)
    return passage


def _with_twists(study: Section) -> str:
    """Return the clause that adds a spin or a dislocation to a cone, or "" if it has neither."""
    particle = study[cases.particle_key(study)]
    words = {"rotation": "a spin", "dislocation": "a dislocation"}
    twists = [word for name, word in words.items() if is_nonzero(particle.get(name))]
    return f", to which {' and '.join(twists)} along the axis is added" if twists else ""


def _line_element(geometry: Geometry, particle: Section) -> str:
    """Return the text of ds², with the rotation and the dislocation if the study has them."""
    time = "(d(t) + rotation*d(φ))" if is_nonzero(particle.get("rotation")) else "d(t)"
    length = "(d(z) + dislocation*d(φ))" if is_nonzero(particle.get("dislocation")) else "d(z)"
    lapse = f"{geometry.N}^2*" if geometry.N else ""
    circle = "*".join(f"{factor}^2" for factor in geometry.L.split("*"))
    return f"ds^2 = {lapse}{time}^2 - d(r)^2 - {circle}*d(φ)^2 - {lapse}{length}^2"


def _describe(passage: Passage, opening: str, section: Section) -> None:
    """Say what one background is, in a sentence that starts with `opening`."""
    kind = section["kind"]
    if kind in CLOSED_FORMS:
        name, equations = CLOSED_FORMS[kind]
        passage.say(opening, f"{name}:")
        passage.show(*equations)
    elif is_string(kind):
        _describe_string(passage, opening, section)
    elif kind == "formula":
        several = len(section["N"]) + len(section["L"]) > 2
        passage.say(
            opening,
            "given by each combination of these formulas" if several else "given by formulas",
            "up to $r = r_max$:" if "r_max" in section else "that end in a cone:",
        )
        for name in ("N", "L"):
            passage.show(*(passage.symbols.definition(name, x, "", ["r"]) for x in section[name]))
    else:
        files = escape(", ".join(Path(path).name for path in section["path"]))
        passage.say(
            opening,
            "interpolated from the values of $N$ and $L$ in",
            files + ".",
            "Past the last row it continues as a cone.",
        )


def _describe_string(passage: Passage, opening: str, section: Section) -> None:
    """Describe a string that is solved from field equations: its fields, potential and units."""
    is_built_in = section["kind"] in STRINGS
    fields = STRINGS[section["kind"]][0] if is_built_in else "the string of a field theory"
    passage.say(
        opening,
        f"{fields}. We solve its field equations together with Einstein’s, in which gravity has "
        "the strength $epsilon$. Its scalar potential is",
    )
    if is_built_in:
        passage.show(f"V_Higgs = {STRINGS[section['kind']][1]}")
    else:
        for formula in section["potential"]:
            passage.show(passage.symbols.definition("V_Higgs", formula, "potential_", []))
        passage.say(
            Markup(
                "Its numbered fields have the vacuum values {}, the windings {} and the charges {}."
            ).format(*(" or ".join(section[key]) for key in ("vacuum", "windings", "charges")))
        )
    resolves_both = section["resolve"] == ["both"]
    passage.say(
        "The axis is regular, and far away $N → a$ and $L → b*r + c$. Lengths are in units of "
        "1/(eη), where e is the gauge coupling and η the vacuum value.",
        *by_choice("clock", section.get("clock", ["axis"]), CLOCKS),
        *([] if resolves_both else by_choice("key resolve", section["resolve"], RESOLVED)),
    )
