"""The tables and figures of the reproduction: their names, their inputs and their captions."""

from typing import NamedTuple

from vortex_spectra.errors import InputError


class Product(NamedTuple):
    #: "tables" or "figures": the folder under results, and the module that makes it.
    kind: str
    name: str
    title: str
    #: The function's arguments, and the path under results of the data that each one takes.
    inputs: dict[str, str]
    caption: str = ""


def _levels(study: str) -> str:
    return f"studies/{study}/levels.parquet"


def _table(name: str, title: str, *studies: str, **files: str) -> Product:
    return Product("tables", name, title, {study: _levels(study) for study in studies} | files)


def _figure(name: str, title: str, caption: str, **inputs: str) -> Product:
    return Product("figures", name, title, inputs, caption)


BENCHMARK_STUDIES = ("flat", "cone")
PAPER_STUDIES = (
    *BENCHMARK_STUDIES,
    "regular_core",
    "paper_basis",
    "confinement",
    "fixed_cone",
    "deficit",
    "channels",
)
BEYOND_STUDIES = ("sign_change", "mechanism", "limits", "validity", "winding")

MAIN_TEXT = (
    _table("benchmarks", "Table I", "flat", "cone"),
    _table("fixed_cone", "Table II", "fixed_cone"),
    _figure(
        "vortex",
        "Figure 1",
        "The fields and the metric of the reference vortex. The grey band reaches to twice the "
        "larger of the radii at which X and P are 1/2.",
        backgrounds="studies/channels/background",
    ),
    _figure(
        "confinement",
        "Figure 2",
        "Shifts on the reference vortex against the confinement. A positive shift puts the "
        "level below that of the cone with the same a and b.",
        levels=_levels("confinement"),
    ),
    _figure(
        "fixed_cone",
        "Figure 3",
        "Shifts of vortices that share one cone, against the radius of the Higgs core. "
        "The lines only join the points.",
        levels=_levels("fixed_cone"),
    ),
)
SUPPLEMENT = (
    _table("second_order", "Table S1", "flat", "cone", residuals="checks/residuals.parquet"),
    _table("regular_core", "Table S2", "regular_core", "paper_basis"),
    _table("cross_validation", "Table S3", "fixed_cone"),
    _table("channels", "Table S4", "channels"),
    _figure(
        "convergence",
        "Figure S1",
        "Galerkin against Pruefer levels on the regular test geometry, as a basis of the paper's "
        "kind grows. The integrals are not cut.",
        scan="checks/convergence.parquet",
    ),
    _figure(
        "densities",
        "Figure S2",
        "Densities in the paper's basis. The first negative candidate leans on the boundary: "
        "it is the pseudo-state that the leakage filter rejects.",
        curves="checks/densities.parquet",
    ),
    _figure(
        "deficit",
        "Figure S3",
        "Shifts as the gravitational coupling grows, which changes both the cone and the core.",
        levels=_levels("deficit"),
    ),
)
BEYOND = (
    _figure(
        "sign_change",
        "The sign change",
        "The fixed-cone family drawn densely. Markers are the paper's four vortices, computed "
        "here, and stars are the zeros from root finding. The threshold state has E = M whenever "
        "N is constant, and N ≡ 1 at β = 2, so its zero lies there for every b, Mω and winding. "
        "That is proved. That no excited level changes sign at Mω = 0.5 is numerical evidence; "
        "under strong confinement each one does, as its shift tends to 1 - 1/a.",
        levels=_levels("sign_change"),
        sampled=_levels("fixed_cone"),
        crossings="searches/crossings.parquet",
    ),
    _figure(
        "mechanism",
        "The mechanism",
        "Each shift, and its parts when only the lapse N or only the circumference L is resolved. "
        "The remainder is what the two parts leave. L alone cannot move the threshold state, "
        "which is proved; circles give the first-order formula for it.",
        levels=_levels("mechanism"),
        first_order="searches/first_order.parquet",
    ),
    _figure(
        "limits",
        "Both limits",
        "Shifts on the reference vortex over seven decades. Dotted lines are the analytic limits "
        "under strong confinement and the predicted powers under weak confinement, and stars mark "
        "the maxima. The powers come from a perturbative argument, checked here numerically.",
        levels=_levels("limits"),
        maxima="searches/maxima.parquet",
    ),
    _figure(
        "validity",
        "Where the cone is good enough",
        "The size of the shift at a fixed cone. On the pale side of the dashed contour the ideal "
        "cone is good to 0.1 %, and of the solid one to 1 %. A pale valley is a change of sign. "
        "This is numerical evidence, at one b and M.",
        levels=_levels("validity"),
    ),
    _figure(
        "winding",
        "Heavier strings",
        "Shifts for each winding at the same cone, and the critical coupling at which b reaches "
        "zero. The value νε = 1 at β = 2 is exact; the rest is numerical evidence.",
        levels=_levels("winding"),
        critical="searches/critical.parquet",
    ),
)
PRODUCTS = (*MAIN_TEXT, *SUPPLEMENT, *BEYOND)
CLAIM_INPUTS = {
    **{study: _levels(study) for study in PAPER_STUDIES},
    **{f"{study}_unsolved": f"studies/{study}/unsolved.parquet" for study in PAPER_STUDIES},
    "paper_basis_leakage": "studies/paper_basis/leakage.parquet",
    "fixed_cone_leakage": "studies/fixed_cone/leakage.parquet",
    "fixed_cone_backgrounds": "studies/fixed_cone/background",
    **{
        check: f"checks/{check}.parquet"
        for check in ("vortex_checks", "residuals", "convergence", "stability")
    },
}


def find(kind: str, name: str) -> Product:
    for product in PRODUCTS:
        if (product.kind, product.name) == (kind, name):
            return product
    known = ", ".join(product.name for product in PRODUCTS if product.kind == kind)
    raise InputError(f"{name!r} is not among the {kind}, which are {known}.")
