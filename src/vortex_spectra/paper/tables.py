"""The six tables, from computed results alone."""

import pandas as pd

from vortex_spectra.backgrounds.kinds import restore
from vortex_spectra.display.typeset import Column, Table, latex_text
from vortex_spectra.studies.cases import Section, all_lists, varied
from vortex_spectra.studies.select import select

N = Column("n", "$n$", "n", "d")
BETA = Column("beta", r"$\beta$", "β", "g")
BACKGROUND = Column("background", "background", "background", "s")
E_PRUEFER = Column("energy_pruefer", r"$E_{\rm Pr}$", "E Pruefer", ".10f")
PRUEFER_GAP = Column(
    "pruefer_vs_second_order", r"$|E_{\rm Pr}-E_U^{(2)}|$", "|Pruefer − second order|", ".1e"
)


def benchmarks(flat: pd.DataFrame, cone: pd.DataFrame) -> Table:
    return Table(
        "Exact and Pruefer energies in flat space and on the ideal cone.",
        _exact_rows(flat, cone),
        [BACKGROUND, N, Column("cone_energy", r"$E_{\rm exact}$", "E exact", ".10f"), E_PRUEFER],
    )


def fixed_cone(backgrounds: pd.DataFrame) -> Table:
    columns = [
        BETA,
        Column("epsilon", r"$\varepsilon$", "ε", ".8f"),
        Column("a", "$a$", "a", ".8f"),
        Column("b", "$b$", "b", ".8f"),
        Column("r_half", "$r_{1/2}$", "r_half", ".8f"),
    ]
    solved = backgrounds[backgrounds["failure"].isna()]
    # The stored b is the one that was asked for, so the slope is taken from the solution itself.
    rows = solved.assign(b=[restore(row).b for _, row in solved.iterrows()])
    rows = rows.reindex(columns=[column.name for column in columns]).drop_duplicates()
    return Table("The vortices of the fixed-cone family.", rows, columns)


def second_order(flat: pd.DataFrame, cone: pd.DataFrame, residuals: pd.DataFrame) -> Table:
    rows = _exact_rows(flat, cone).merge(residuals.rename(columns={"study": "background"}))
    return Table(
        "The second-order solver against the exact levels. The lower component's equation "
        "is singular for the threshold state.",
        rows.assign(
            error=_apart(rows, "energy_second_order", "cone_energy"), M_V=rows["M_V"].abs()
        ),
        [
            BACKGROUND,
            N,
            Column("error", r"$|E_U^{(2)}-E_{\rm exact}|$", "|second order − exact|", ".1e"),
            Column("M_V", r"$|\mathcal{M}_V(E_{\rm exact})|$", "|M_V(exact)|", ".1e"),
        ],
    )


def regular_core(regular_core: pd.DataFrame, paper_basis: pd.DataFrame, study: Section) -> Table:
    rows = _with_gaps(_first_case(regular_core))
    same = select(paper_basis, **rows.iloc[0][list(all_lists(study))])
    return Table(
        "The lowest levels of the regular test geometry. The first Galerkin column has the "
        "paper's basis, and the second a converged one.",
        rows.assign(energy_paper_basis=rows["n"].map(same.set_index("n")["energy_galerkin"])),
        [
            N,
            Column("energy_paper_basis", r"$E_{\rm Gal}$", "E Galerkin, paper's basis", ".10f"),
            Column("energy_galerkin", r"$E_{\rm Gal}^{\rm conv}$", "E Galerkin", ".10f"),
            E_PRUEFER,
            Column("energy_second_order", "$E_U^{(2)}$", "E second order", ".10f"),
            PRUEFER_GAP,
        ],
    )


def cross_validation(fixed_cone: pd.DataFrame, study: Section) -> Table:
    return Table(
        "The three solvers on the fixed-cone vortices, with the raw and the normalised energy.",
        _with_gaps(fixed_cone),
        [
            *_labels(study, "beta"),
            BETA,
            N,
            E_PRUEFER,
            Column("energy_normalized", r"$\mathcal{E}_{\rm Pr}=E_{\rm Pr}/a$", "E/a", ".10f"),
            Column(
                "galerkin_vs_pruefer", r"$|E_{\rm Gal}-E_{\rm Pr}|$", "|Galerkin − Pruefer|", ".1e"
            ),
            PRUEFER_GAP,
        ],
    )


def channels(channels: pd.DataFrame, study: Section) -> Table:
    shifts = 100 * channels.pivot_table(index="case", columns="n", values="shift")
    levels = [Column(f"shift_percent_n{n}", f"$n={n}$", f"n = {n}", ".4f") for n in shifts.columns]
    rows = channels.drop_duplicates("case").set_index("case", drop=False)
    return Table(
        "Finite-core shifts in percent, for the reference vortex in each angular channel.",
        rows.join(shifts.add_prefix("shift_percent_n")).sort_values(
            "s", ascending=False, kind="stable"
        ),
        [
            *_labels(study, "j", "s"),
            Column("j", "$j$", "j", "half"),
            Column("s", "$s$", "s", "+d"),
            *levels,
        ],
    )


def _labels(study: Section, *shown: str) -> list[Column]:
    """Return a column for each further parameter that the user has made to vary."""
    names = [name for name in varied(study) if name not in shown]
    return [Column(name, latex_text(name), name, "g") for name in names]


def _first_case(levels: pd.DataFrame) -> pd.DataFrame:
    return levels[levels["case"] == levels["case"].iloc[0]]


def _exact_rows(flat: pd.DataFrame, cone: pd.DataFrame) -> pd.DataFrame:
    parts = [
        _first_case(flat).assign(background="flat"),
        _first_case(cone).assign(background="cone"),
    ]
    return pd.concat(parts)


def _apart(rows: pd.DataFrame, first: str, second: str) -> pd.Series:
    return (rows[first] - rows[second]).abs()


def _with_gaps(rows: pd.DataFrame) -> pd.DataFrame:
    return rows.assign(
        galerkin_vs_pruefer=_apart(rows, "energy_galerkin", "energy_pruefer"),
        pruefer_vs_second_order=_apart(rows, "energy_pruefer", "energy_second_order"),
    )
