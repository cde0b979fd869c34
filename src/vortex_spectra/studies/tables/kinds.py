"""Each kind of table, declared once: its results, their errors, and how it is drawn by default.

A user's table may have lost columns, gained others, or passed through a CSV file. So `recognise`
goes by the columns that are there, and nothing else in the package guesses.
"""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

import pandas as pd

from vortex_spectra.io.record import read_record
from vortex_spectra.observables.names import DERIVATIVE, is_observable
from vortex_spectra.particles.kinds import BOUND
from vortex_spectra.solvers.levels import METHODS


class Quantity(NamedTuple):
    #: LaTeX, without the dollar signs.
    symbol: str
    #: The power of an inverse length, which on a solved string is the power of eη.
    unit: int = 0
    in_radians: bool = False
    #: The column that bounds its error, where that is not NAME_error.
    error: str | None = None
    #: Whether it depends on the ideal cone, and so jumps where the cone's axis condition does.
    of_cone: bool = False
    #: What it is called, if its symbol does not say.
    words: str = ""


@dataclass(frozen=True, eq=False)
class TableKind:
    title: str
    #: What the rows of one case differ by, and the first is the axis if nothing else varies.
    variables: dict[str, Quantity] = field(default_factory=dict)
    results: dict[str, Quantity] = field(default_factory=dict)
    #: The results that a figure shows unless told otherwise, as the quantities of each panel.
    panels: tuple[tuple[str, ...], ...] = ()
    #: The results that a typeset table shows unless told otherwise.
    printed: tuple[str, ...] = ()
    #: The columns of a study's table, before and after its optional parameters.
    columns: tuple[str, ...] = ()
    later_columns: tuple[str, ...] = ()
    #: How many solvers can work on a row.
    solvers: int = 2

    @property
    def has_levels(self) -> bool:
        return "n" in self.variables

    def quantity(self, name: str) -> Quantity | None:
        return self.results.get(name) or self.variables.get(name)

    def is_result(self, name: str) -> bool:
        return name in self.results or (self.has_levels and name.startswith(DERIVATIVE))

    def is_record(self, name: str, table: pd.DataFrame) -> bool:
        """Tell whether a column only says how a row was found, or how well.

        A name such as `percent_error` is the user's own, unless the table has a `percent` too.
        """
        suffix = next((x for x in ("error", *METHODS) if name.endswith(f"_{x}")), None)
        if suffix is None:
            return name in RECORDS
        about = name.removesuffix(f"_{suffix}")
        is_known = about in table or self.is_result(about) or is_observable(about)
        return is_known or self.is_record(about, table)

    def error_column(self, name: str) -> str:
        quantity = self.quantity(name)
        return quantity.error if quantity and quantity.error else f"{name}_error"


RECORDS = ("case", "error", "solvers", "leading", "gaps", "timelike_radius")
_ENERGY = Quantity("E", 1)
_OF_STATES = {
    "edge": Quantity(r"E_\mathrm{edge}", 1),
    "mean_radius": Quantity(r"\langle r\rangle", -1),
    "rms_radius": Quantity(r"\langle r^2\rangle^{1/2}", -1),
    "entropy": Quantity(r"S_\mathrm{Shannon}"),
}

LEVELS = TableKind(
    "Levels",
    variables={"n": Quantity("n")},
    results={
        "energy": Quantity("E", 1, error="error"),
        "energy_normalized": Quantity("E/a", 1),
        "cone_energy": Quantity(r"E^\mathrm{cone}", 1, of_cone=True),
        "cone_energy_normalized": Quantity(r"E^\mathrm{cone}/a", 1, of_cone=True),
        "shift": Quantity(r"(E^\mathrm{cone}-E)/E^\mathrm{cone}", of_cone=True),
        "spin": Quantity(r"\langle s\rangle"),
        **_OF_STATES,
    },
    panels=(("energy_normalized",), ("shift",)),
    printed=("energy", "cone_energy", "shift", "spin"),
    columns=(
        *("n", "energy", "energy_normalized", "cone_energy", "shift", "error"),
        *(f"energy_{method}" for method in METHODS),
    ),
    later_columns=("spin", "shift_error", "solvers", "leading", "edge", "gaps"),
    solvers=len(METHODS),
)
CHIRAL_MODES = replace(
    LEVELS,
    results={
        "energy": Quantity(r"\mu", 1, error="error", words="mass"),
        "energy_normalized": Quantity(r"\mu/a", 1, words="mass"),
        **_OF_STATES,
    },
    panels=(("energy_normalized",),),
    printed=("energy",),
)
PHASES = TableKind(
    "Phase shifts in radians",
    variables={"energy": _ENERGY},
    results={
        "phase_shift": Quantity(r"\delta", 0, True, "error"),
        "cone_phase": Quantity(r"\delta^\mathrm{cone}", 0, True, "error", of_cone=True),
        "core_phase": Quantity(r"\delta-\delta^\mathrm{cone}", 0, True, "error", of_cone=True),
    },
    panels=(("phase_shift",), ("core_phase",)),
    printed=("phase_shift", "cone_phase", "core_phase"),
    columns=("phase_shift", "cone_phase", "core_phase", "error"),
)
CROSS_SECTIONS = TableKind(
    "Cross-sections",
    variables={"angle": Quantity(r"\theta", 0, True), "energy": _ENERGY},
    results={
        "cross_section": Quantity(r"d\sigma/d\theta", -1, error="error"),
        "cone_cross_section": Quantity(r"d\sigma^\mathrm{cone}/d\theta", -1, error="error"),
    },
    panels=(("cross_section", "cone_cross_section"),),
    printed=("cross_section", "cone_cross_section"),
    columns=("angle", "cross_section", "cone_cross_section", "error"),
)
TOTALS = TableKind(
    "Cross-sections over all angles",
    variables={"energy": _ENERGY},
    results={
        "total": Quantity(r"\sigma_\mathrm{total}", -1),
        "transport": Quantity(r"\sigma_\mathrm{transport}", -1),
        "core": Quantity(r"\sigma_\mathrm{core}", -1),
    },
    panels=(("transport",), ("core",)),
    printed=("total", "transport", "core"),
)
#: A table that the user has derived, and in which no result of ours is left.
OWN = TableKind("Results")
#: The tables of a study, by the names of their files.
OF_STUDIES = {"levels": LEVELS, "phases": PHASES, "cross_section": CROSS_SECTIONS}
#: The kinds that a particle may declare as its `table`.
OF_PARTICLES = {"levels": LEVELS, "modes": CHIRAL_MODES, "phases": PHASES}


def recognise(table: pd.DataFrame) -> TableKind:
    """Return the kind of which the table has the most columns, or of several the first."""
    names = set(table.columns)

    def evidence(kind: TableKind) -> int:
        # Every kind has an energy.
        return len(names & {*kind.variables, *kind.results} - {"energy"})

    kind = max((LEVELS, PHASES, CROSS_SECTIONS, TOTALS), key=evidence)
    if not any(map(kind.is_result, names)):
        return OWN
    if kind is not LEVELS:
        return kind
    record = read_record(table)
    if record and record.kind in OF_PARTICLES:
        return OF_PARTICLES[record.kind]
    # A study lists exactly the parameters of its particle.
    listed = names & {name for particle in BOUND.values() for name in particle.parameters}
    for section, particle in BOUND.items():
        is_its_study = "case" in names and listed == particle.parameters.keys()
        if is_its_study or table.attrs.get("section") == section:
            return OF_PARTICLES[particle.table]
    return LEVELS
