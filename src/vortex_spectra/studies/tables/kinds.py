"""The kinds of table: for each, its results, their errors, and what is shown by default.

A table's record (`io/record.py`) names its kind. A table that has lost its record, as in a CSV
file, is recognised by the names of its columns, and never by the numbers in them.

E is a level's energy, E/a the same by a distant observer's clock, and E_cone the same level on the
ideal cone. The edge is the energy at which the continuum starts. A typed equation is one that the
user has written out for `eigenvalues`.
"""

from dataclasses import dataclass, field, replace
from functools import cache
from typing import NamedTuple

import pandas as pd

from vortex_spectra.io.record import read_record
from vortex_spectra.observables.names import DERIVATIVE, is_observable
from vortex_spectra.solvers.levels import METHODS
from vortex_spectra.studies.cases import EQUATION_METHODS

#: The columns that say how a row was found, or how well. So do NAME_error and NAME_<solver>.
#: `gaps` lists the neighbouring cases of a scan that have no solution, and is no energy gap.
DIAGNOSTICS = ("case", "error", "solvers", "leading", "gaps", "timelike_radius")
#: The solvers of a radial system, and those of a typed equation.
SOLVER_NAMES = (*METHODS, *EQUATION_METHODS)


class Quantity(NamedTuple):
    """How a column is labelled, and where its error is."""

    #: LaTeX, without the dollar signs.
    symbol: str
    #: Its dimension, as a power of energy. On a solved string the unit of energy is eη.
    unit: int = 0
    in_radians: bool = False
    #: The column that holds its error, where that is not NAME_error.
    error: str | None = None
    #: Whether it depends on the ideal cone, and so jumps where the cone's axis condition does.
    of_cone: bool = False
    #: What it is called, if its symbol does not say.
    words: str = ""


@dataclass(frozen=True, eq=False)
class TableKind:
    """All that figures, LaTeX tables and verdicts need to know about one kind of table."""

    #: The first words of a caption.
    title: str
    #: What the rows of one case differ by. The first is the axis if nothing else varies.
    variables: dict[str, Quantity] = field(default_factory=dict)
    #: The columns that we compute, other than the diagnostics and the derivatives of E.
    results: dict[str, Quantity] = field(default_factory=dict)
    #: The results that a figure shows by default, as the quantities of each panel.
    panels: tuple[tuple[str, ...], ...] = ()
    #: The results that a LaTeX table shows by default, each as NAME_normalized if it has that.
    printed: tuple[str, ...] = ()
    #: The diagnostics of a study's table that its figure, its LaTeX table or a claim may name.
    diagnostics: tuple[str, ...] = ("error",)
    #: How many solvers can work on a row.
    solvers: int = 2
    #: Whether the parameters are those of a typed equation. Their names are then the user's, and
    #: one that is called `b` or `j` has nothing to do with our parameter of that name.
    is_typed_equation: bool = False

    @property
    def main(self) -> str | None:
        """The principal result, such as the energy or the eigenvalue."""
        return self.printed[0] if self.printed else None

    @property
    def has_levels(self) -> bool:
        """Whether its rows are levels, which the column `n` counts."""
        return "n" in self.variables

    def quantity(self, name: str) -> Quantity | None:
        """Return the declaration of a result or a variable, or None for any other column."""
        return self.results.get(name) or self.variables.get(name)

    def is_result(self, name: str) -> bool:
        """Tell whether a column is one that we computed, other than a diagnostic."""
        return name in self.results or (self.has_levels and name.startswith(DERIVATIVE))

    def is_shift(self, name: str) -> bool:
        """Tell whether a column is the shift from the ideal cone, which is shown in percent."""
        return name == "shift" and self is LEVELS

    def is_diagnostic(self, name: str, table: pd.DataFrame) -> bool:
        """Tell whether a column only says how a row was found, or how well.

        A name such as `percent_error` is the user's own, unless the table has a `percent` too.
        """
        suffix = next((x for x in ("error", *SOLVER_NAMES) if name.endswith(f"_{x}")), None)
        if suffix is None:
            return name in DIAGNOSTICS
        subject = name.removesuffix(f"_{suffix}")
        is_known = subject in table or self.is_result(subject) or is_observable(subject)
        return is_known or self.is_diagnostic(subject, table)

    def error_column(self, name: str) -> str:
        """Return the name of the column that would hold the error of this one."""
        quantity = self.quantity(name)
        return quantity.error if quantity and quantity.error else f"{name}_error"


_ENERGY = Quantity("E", unit=1)
_OF_BOUND_STATES = {
    "edge": Quantity(r"E_\mathrm{edge}", unit=1),
    "mean_radius": Quantity(r"\langle r\rangle", unit=-1),
    "rms_radius": Quantity(r"\langle r^2\rangle^{1/2}", unit=-1),
    "entropy": Quantity(r"S_\mathrm{Shannon}"),
}

LEVELS = TableKind(
    "Levels",
    variables={"n": Quantity("n")},
    results={
        "energy": Quantity("E", unit=1, error="error"),
        "energy_normalized": Quantity("E/a", unit=1),
        "cone_energy": Quantity(r"E^\mathrm{cone}", unit=1, of_cone=True),
        "cone_energy_normalized": Quantity(r"E^\mathrm{cone}/a", unit=1, of_cone=True),
        "shift": Quantity(r"(E^\mathrm{cone}-E)/E^\mathrm{cone}", of_cone=True),
        "spin": Quantity(r"\langle s\rangle"),
        **_OF_BOUND_STATES,
    },
    panels=(("energy_normalized",), ("shift",)),
    printed=("energy", "cone_energy", "shift", "spin"),
    diagnostics=(
        *("error", "shift_error", "solvers", "leading", "gaps"),
        *(f"energy_{method}" for method in METHODS),
    ),
    solvers=len(METHODS),
)
CHIRAL_MODES = replace(
    LEVELS,
    results={
        "energy": Quantity(r"\mu", unit=1, error="error", words="mass"),
        "energy_normalized": Quantity(r"\mu/a", unit=1, words="mass"),
        **_OF_BOUND_STATES,
    },
    panels=(("energy_normalized",),),
    printed=("energy",),
)
PHASES = TableKind(
    "Phase shifts in radians",
    variables={"energy": _ENERGY},
    results={
        "phase_shift": Quantity(r"\delta", in_radians=True, error="error"),
        "cone_phase": Quantity(
            r"\delta^\mathrm{cone}", in_radians=True, error="error", of_cone=True
        ),
        "core_phase": Quantity(
            r"\delta-\delta^\mathrm{cone}", in_radians=True, error="error", of_cone=True
        ),
    },
    panels=(("phase_shift",), ("core_phase",)),
    printed=("phase_shift", "cone_phase", "core_phase"),
)
CROSS_SECTIONS = TableKind(
    "Cross-sections",
    variables={"angle": Quantity(r"\theta", in_radians=True), "energy": _ENERGY},
    results={
        "cross_section": Quantity(r"d\sigma/d\theta", unit=-1, error="error"),
        "cone_cross_section": Quantity(r"d\sigma^\mathrm{cone}/d\theta", unit=-1, error="error"),
    },
    panels=(("cross_section", "cone_cross_section"),),
    printed=("cross_section", "cone_cross_section"),
)
TOTALS = TableKind(
    "Cross-sections over all angles",
    variables={"energy": _ENERGY},
    results={
        "total": Quantity(r"\sigma_\mathrm{total}", unit=-1),
        "transport": Quantity(r"\sigma_\mathrm{transport}", unit=-1),
        "core": Quantity(r"\sigma_\mathrm{core}", unit=-1),
    },
    panels=(("transport",), ("core",)),
    printed=("total", "transport", "core"),
)
#: A table that the user has derived, and in which no result of ours is left.
DERIVED = TableKind("Results")
#: The tables of a study, by the names of their files.
OF_STUDIES = {"levels": LEVELS, "phases": PHASES, "cross_section": CROSS_SECTIONS}
#: The kinds by the names that a record gives them, except for the tables of a typed equation.
RECORDED = OF_STUDIES | {"modes": CHIRAL_MODES, "totals": TOTALS}


@cache
def eigenvalues_kind(eigenvalue: str) -> TableKind:
    """Return the kind of table of a typed equation whose eigenvalue has this name."""
    return TableKind(
        "Eigenvalues",
        variables={"n": Quantity("n")},
        results={eigenvalue: Quantity("", error="error")},
        panels=((eigenvalue,),),
        printed=(eigenvalue,),
        is_typed_equation=True,
    )


def recognise(table: pd.DataFrame) -> TableKind:
    """Return the kind of a table, from its record or else from the names of its columns."""
    record = read_record(table)
    if record is None:
        kind = _kind_by_names(table)
    elif record.equation is not None:
        return eigenvalues_kind(record.equation.eigenvalue)
    else:
        kind = RECORDED[record.kind]
    return kind if any(map(kind.is_result, table.columns)) else DERIVED


def _kind_by_names(table: pd.DataFrame) -> TableKind:
    """Return the kind of a table that has no record: the first whose results it has."""
    names = list(table.columns)
    # A user may well add a column "total" or "core" to a table of levels.
    for kind in (PHASES, CROSS_SECTIONS) if "n" in names else (PHASES, CROSS_SECTIONS, TOTALS):
        if kind.results.keys() & names:
            return kind
    if "n" in names and "error" in names and not {"energy", "energy_normalized"} & set(names):
        # The eigenvalue of a typed equation stands alone between these two.
        between = names[names.index("n") + 1 : names.index("error")]
        if len(between) == 1 and not LEVELS.is_result(between[0]):
            return eigenvalues_kind(between[0])
    # As in `scan`, a `yukawa` without an `omega` means the chiral fermion. A table of modes that
    # was stored without a record may say so in `section`.
    has_chiral_parameters = "yukawa" in names and "omega" not in names and "shift" not in names
    is_chiral = has_chiral_parameters or table.attrs.get("section") == "chiral"
    return CHIRAL_MODES if is_chiral else LEVELS
