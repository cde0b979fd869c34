"""The paper's six tables, from computed results alone.

Each public function is one rule of `tables.smk`. An argument that bears the name of a study, such
as `flat`, is that study's table of levels, and `study` is its configuration. A case is one set of a
study's parameters, and has a row for each level n.

Every level has its energy from three solvers: Pruefer, second-order and Galerkin. `cone_energy` is
the exact level on the ideal cone. A `Column` is given by its name in the table, its heading in
LaTeX and in plain text, and its number format. A column `X_error` bounds the error of the column
`X`, for `compare.py`.
"""

import numpy as np
import pandas as pd

from vortex_spectra.backgrounds.kinds import restore
from vortex_spectra.reports.latex_text import latex_text
from vortex_spectra.reports.typeset import Column, Table
from vortex_spectra.studies.cases import all_lists, varied
from vortex_spectra.studies.product import Section
from vortex_spectra.studies.select import select

#: The relative error that each solver meets in the paper's studies.
TOL = 1e-10
N = Column("n", "$n$", "n", "d")
BETA = Column("beta", r"$\beta$", "β", "g")
BACKGROUND = Column("background", "background", "background", "s")
E_PRUEFER = Column("energy_pruefer", r"$E_{\rm Pr}$", "E Pruefer", ".10f")
PRUEFER_DIFFERENCE = Column(
    "pruefer_vs_second_order", r"$|E_{\rm Pr}-E_U^{(2)}|$", "|Pruefer − second order|", ".1e"
)


def benchmarks(flat: pd.DataFrame, cone: pd.DataFrame) -> Table:
    """Return Table I: the exact levels beside Pruefer's, in flat space and on the cone."""
    return Table(
        "Exact and Pruefer energies, for the first case of each study.",
        _benchmark_rows(flat, cone),
        [BACKGROUND, N, Column("cone_energy", r"$E_{\rm exact}$", "E exact", ".10f"), E_PRUEFER],
    )


def fixed_cone(backgrounds: pd.DataFrame) -> Table:
    """Return Table II: vortices of different β whose cones have the same slope b far out."""
    columns = [
        BETA,
        Column("epsilon", r"$\varepsilon$", "ε", ".8f"),
        Column("a", "$a$", "a", ".8f"),
        Column("b", "$b$", "b", ".8f"),
        Column("r_half", "$r_{1/2}$", "r½", ".8f"),
    ]
    solved = backgrounds[backgrounds["failure"].isna()]
    # The stored b is the one that was asked for, so the slope is taken from the solution itself.
    rows = solved.assign(b=[restore(row).b for _, row in solved.iterrows()])
    names = [column.name for column in columns]
    errors = {f"{name}_error": rows.get("background_error", 0.0) for name in names[1:]}
    rows = rows.reindex(columns=names).assign(**errors).drop_duplicates()
    return Table("The vortices and their constants.", rows, columns)


def second_order(flat: pd.DataFrame, cone: pd.DataFrame, residuals: pd.DataFrame) -> Table:
    """Return Table S1: the second-order solver against the exact levels.

    `residuals` has M_V, the Wronskian of the lower component's equation, at each exact level.
    """
    rows = _benchmark_rows(flat, cone).merge(residuals.rename(columns={"study": "background"}))
    return Table(
        "The second-order solver against the exact levels. The lower component's equation "
        "is singular for the threshold state.",
        rows.assign(
            error=_distance(rows, "energy_second_order", "cone_energy"),
            error_error=rows["energy_second_order_error"],
            M_V=rows["M_V"].abs(),
            M_V_error=rows["energy_second_order_error"],
        ),
        [
            BACKGROUND,
            N,
            Column("error", r"$|E_U^{(2)}-E_{\rm exact}|$", "|second order − exact|", ".1e"),
            Column("M_V", r"$|\mathcal{M}_V(E_{\rm exact})|$", "|M_V(exact)|", ".1e"),
        ],
    )


def regular_core(regular_core: pd.DataFrame, paper_basis: pd.DataFrame, study: Section) -> Table:
    """Return Table S2: the three solvers on the analytic test geometry.

    `paper_basis` has the same levels, with Galerkin's in the small basis that we infer for the
    paper.
    """
    rows = _with_solver_differences(_first_case(regular_core))
    in_paper_basis = select(paper_basis, **rows.iloc[0][list(all_lists(study))])
    return Table(
        "The lowest levels of the first case. The first Galerkin column has the fixed basis that "
        "we infer for the paper, and the second a converged one.",
        rows.assign(
            energy_paper_basis=rows["n"].map(in_paper_basis.set_index("n")["energy_galerkin"]),
            energy_paper_basis_error=rows["energy_galerkin_error"],
        ),
        [
            N,
            Column("energy_paper_basis", r"$E_{\rm Gal}$", "E Galerkin, paper's basis", ".10f"),
            Column("energy_galerkin", r"$E_{\rm Gal}^{\rm conv}$", "E Galerkin", ".10f"),
            E_PRUEFER,
            Column("energy_second_order", "$E_U^{(2)}$", "E second order", ".10f"),
            PRUEFER_DIFFERENCE,
        ],
    )


def cross_validation(fixed_cone: pd.DataFrame, study: Section) -> Table:
    """Return Table S3: the three solvers on the vortices of Table II."""
    return Table(
        "The three solvers, with the raw and the normalised energy.",
        _with_solver_differences(fixed_cone),
        [
            *_further_parameters(study, "beta"),
            BETA,
            N,
            E_PRUEFER,
            Column("energy_normalized", r"$\mathcal{E}_{\rm Pr}=E_{\rm Pr}/a$", "E/a", ".10f"),
            Column(
                "galerkin_vs_pruefer", r"$|E_{\rm Gal}-E_{\rm Pr}|$", "|Galerkin − Pruefer|", ".1e"
            ),
            PRUEFER_DIFFERENCE,
        ],
    )


def channels(channels: pd.DataFrame, study: Section) -> Table:
    """Return Table S4: each level's relative shift from the ideal cone, in %, for each j and s."""
    shifts = 100 * channels.pivot_table(index="case", columns="n", values="shift")
    levels = [Column(f"shift_percent_n{n}", f"$n={n}$", f"n = {n}", ".4f") for n in shifts.columns]
    errors = 100 * channels.pivot_table(index="case", columns="n", values="shift_error")
    rows = channels.drop_duplicates("case").set_index("case", drop=False)
    rows = rows.join(errors.add_prefix("shift_percent_n").add_suffix("_error"))
    return Table(
        "Finite-core shifts in percent, in each angular channel.",
        rows.join(shifts.add_prefix("shift_percent_n")).sort_values(
            "s", ascending=False, kind="stable"
        ),
        [
            *_further_parameters(study, "j", "s"),
            Column("j", "$j$", "j", "half"),
            Column("s", "$s$", "s", "+d"),
            *levels,
        ],
    )


def _further_parameters(study: Section, *shown: str) -> list[Column]:
    """Return a column for each parameter that varies in the study, other than those `shown`."""
    names = [name for name in varied(study) if name not in shown]
    return [Column(name, latex_text(name), name, "g") for name in names]


def _first_case(levels: pd.DataFrame) -> pd.DataFrame:
    return levels[levels["case"] == levels["case"].iloc[0]]


def _benchmark_rows(flat: pd.DataFrame, cone: pd.DataFrame) -> pd.DataFrame:
    """Return the first case of each exact benchmark, with the study's name as `background`."""
    parts = [
        _first_case(flat).assign(background="flat"),
        _first_case(cone).assign(background="cone"),
    ]
    return _with_solver_differences(pd.concat(parts))


def _distance(rows: pd.DataFrame, first: str, second: str) -> pd.Series:
    return (rows[first] - rows[second]).abs()


def _with_solver_differences(rows: pd.DataFrame) -> pd.DataFrame:
    """Add the differences between the solvers, and an error for each energy and difference.

    The column `error` belongs to one solver only, so each energy's error is at least the tolerance
    that all three meet.
    """
    allowed = np.maximum(rows["error"], TOL * rows["energy"].abs())
    energy_errors = {
        f"{name}_error": allowed / rows["a"] if name.endswith("_normalized") else allowed
        for name in rows.columns
        if "energy" in name
    }
    return rows.assign(
        **energy_errors,
        galerkin_vs_pruefer_error=2 * allowed,
        pruefer_vs_second_order_error=2 * allowed,
        galerkin_vs_pruefer=_distance(rows, "energy_galerkin", "energy_pruefer"),
        pruefer_vs_second_order=_distance(rows, "energy_pruefer", "energy_second_order"),
    )
