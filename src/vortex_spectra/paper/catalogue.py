"""The tables and figures of the reproduction: their names, their inputs and their captions."""

from typing import NamedTuple

from vortex_spectra.errors import InputError

FORMATS = {"tables": ("parquet", "csv", "tex"), "figures": ("pdf", "png")}


class Product(NamedTuple):
    #: "tables" or "figures": the folder under results.
    kind: str
    name: str
    title: str
    #: The function's arguments, and the path under results of the data that each one takes.
    #: A folder stands for all of a study's batches.
    inputs: dict[str, str]
    caption: str = ""
    #: The study whose configuration the function takes as `study`, if any.
    study: str | None = None
    #: The module of the function, if it is not the paper's own `tables` or `figures`.
    module: str | None = None

    @property
    def path(self) -> str:
        return f"{self.kind}/{self.name}"

    @property
    def function(self) -> str:
        return f"{self.module or 'paper.' + self.kind}:{self.name}"

    @property
    def qualified_name(self) -> str:
        return f"vortex_spectra.{self.function.replace(':', '.')}"


def _levels(study: str) -> str:
    return f"studies/{study}/levels.parquet"


def _table(name: str, title: str, *studies: str, study: str | None = None, **files: str) -> Product:
    return Product("tables", name, title, {x: _levels(x) for x in studies} | files, study=study)


def _figure(
    name: str, title: str, caption: str, study: str | None = None, **inputs: str
) -> Product:
    """A figure of a study takes its levels and its configuration."""
    return Product(
        "figures",
        name,
        title,
        ({"levels": _levels(study)} if study else {}) | inputs,
        caption,
        study,
    )


def _in(module: str, *products: Product) -> tuple[Product, ...]:
    return tuple(product._replace(module=module) for product in products)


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
BEYOND_STUDIES = (
    *("sign_change", "mechanism", "limits", "validity", "winding"),
    *("flux_tube", "thin_limit", "momentum", "ladder_1", "ladder_2", "non_abelian"),
)
SEARCHES = (
    "crossings",
    "maxima",
    "first_order",
    "critical",
    "thresholds",
    "matched",
    "probes",
    "phase_zeros",
)

MAIN_TEXT = (
    _table("benchmarks", "Table I", "flat", "cone"),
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
        study="confinement",
    ),
    _table("fixed_cone", "Table II", backgrounds="studies/fixed_cone/background"),
    _figure(
        "fixed_cone",
        "Figure 3",
        "Shifts of vortices that share one cone, against the radius of the Higgs core. "
        "The lines only join the points.",
        study="fixed_cone",
    ),
)
SUPPLEMENT = (
    _table("second_order", "Table S1", "flat", "cone", residuals="checks/residuals.parquet"),
    _table("regular_core", "Table S2", "regular_core", "paper_basis", study="regular_core"),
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
    _table("cross_validation", "Table S3", "fixed_cone", study="fixed_cone"),
    _figure(
        "deficit",
        "Figure S3",
        "Shifts as the gravitational coupling grows, which changes both the cone and the core.",
        study="deficit",
    ),
    _table("channels", "Table S4", "channels", study="channels"),
)
SET_UP = (
    _figure(
        "as_published",
        "The lapse far from the core",
        "The reference vortex. The converged lapse is constant outside the core. With the axis "
        "conditions imposed at r = 1e-4 it keeps a slope, so a depends on where it is read.",
        lapse="checks/as_published_lapse.parquet",
    ),
)
BEYOND = _in(
    "beyond.figures",
    _figure(
        "sign_change",
        "The sign change",
        "The fixed-cone family drawn densely. Markers are the paper's four vortices, computed "
        "here, and stars are the zeros from root finding. The threshold state has E = M whenever "
        "N is constant, and N ≡ 1 at β = 2, so its zero lies there for every b, Mω and winding. "
        "That is proved. That no excited level changes sign at Mω = 0.5 is numerical evidence; "
        "under strong confinement each one does, as its shift tends to 1 - 1/a.",
        study="sign_change",
        sampled=_levels("fixed_cone"),
        crossings="searches/crossings.parquet",
    ),
    _figure(
        "mechanism",
        "The mechanism",
        "Each shift, and its parts when only the lapse N or only the circumference L is resolved. "
        "The remainder is what the two parts leave. L alone cannot move the threshold state, "
        "which is proved; circles give the first-order formula for it.",
        study="mechanism",
        first_order="searches/first_order.parquet",
    ),
    _figure(
        "limits",
        "Both limits",
        "Shifts on the reference vortex over seven decades. Dotted lines are the analytic limits "
        "under strong confinement and the predicted powers under weak confinement, and stars mark "
        "the maxima. The powers come from a perturbative argument, checked here numerically.",
        study="limits",
        maxima="searches/maxima.parquet",
    ),
    _figure(
        "validity",
        "Where the cone is good enough",
        "The size of the shift at a fixed cone. On the pale side of the dashed contour the ideal "
        "cone is good to 0.1 %, and of the solid one to 1 %. A pale valley is a change of sign. "
        "This is numerical evidence, at one b and M.",
        study="validity",
    ),
    _figure(
        "winding",
        "Heavier strings",
        "Shifts for each winding at the same cone, and the critical coupling at which b reaches "
        "zero. The value νε = 1 at β = 2 is exact; the rest is numerical evidence.",
        study="winding",
        critical="searches/critical.parquet",
    ),
)
BEYOND += (
    _figure(
        "boundary",
        "Which boundary condition a real string chooses",
        "Left: levels against the charge, on the vortex and on the thin flux line of its cone. In "
        "the grey band |κ| < ½, and both solutions are normalisable on the line. Past it the "
        "vortex keeps one level in its core that the line has lost. Right: the distance of level 1 "
        "from the line's, in units of the spacing, as the state outgrows the core. With a constant "
        "lapse (β = 2) it falls only as (Mω)^(κ + ½), the dotted lines. A lapse that dips in the "
        "core (β = 1) pulls the level through the line's, and then ever farther below it.",
        study="flux_tube",
        limit=_levels("thin_limit"),
    )._replace(module="beyond.flux_tube.figure"),
    _figure(
        "momentum",
        "Momentum along the string",
        "Left: the levels on the vortex and on its cone, beside the additive formula "
        "E² = E(0)² + kz², which the oscillator breaks. Right: the lowest level. On the cone it is "
        "exactly aM for every kz. On the vortex it rises towards that, as kz pushes the state out "
        "of the core's lower lapse.",
        study="momentum",
    )._replace(module="beyond.momentum.figure"),
    _figure(
        "ladder",
        "The ladder of chiral modes",
        "The masses of the bound modes of a neutral chiral fermion at β = 1, as a fraction of the "
        "continuum's edge. The zero modes lie along the bottom. Triangles mark the coupling at "
        "which each channel's first massive mode leaves the continuum.",
        first=_levels("ladder_1"),
        second=_levels("ladder_2"),
        thresholds="searches/thresholds.parquet",
    )._replace(module="beyond.ladder.figure"),
    _figure(
        "non_abelian",
        "Abelian or non-Abelian",
        "U(2) strings at the Bogomolny point that share one cone. At g = 1 the string is the "
        "Abelian vortex. Left: their shifts. N ≡ 1 for every g, so the ground level with sj > 0 "
        "is blind, which is proved. Right: what is left of the difference from the Abelian vortex "
        "once each string is stretched to the same offset c. This is numerical evidence.",
        study="non_abelian",
        matched="searches/matched.parquet",
    )._replace(module="beyond.non_abelian.figure"),
    _figure(
        "probes",
        "Confined or scattered",
        "The paper's strings that share one cone. Left: the shift of the oscillator's ground "
        "level. Middle: what the core adds to the phase of the same partial wave. Right: what it "
        "adds to the cross-section at p = √(Mω), between the two singular directions. This is "
        "numerical evidence.",
        levels=_levels("fixed_cone"),
        probes="searches/probes.parquet",
    )._replace(module="beyond.probes.figure"),
)
SECTIONS = {
    "Main text": MAIN_TEXT,
    "Supplement": (*SUPPLEMENT, *SET_UP),
    "Beyond the paper": BEYOND,
}
PRODUCTS = tuple(product for listed in SECTIONS.values() for product in listed)
CLAIM_INPUTS = {
    **{study: _levels(study) for study in PAPER_STUDIES},
    **{f"{study}_unsolved": f"studies/{study}/unsolved.parquet" for study in PAPER_STUDIES},
    "paper_basis_leakage": "studies/paper_basis/leakage.parquet",
    "fixed_cone_leakage": "studies/fixed_cone/leakage.parquet",
    "fixed_cone_backgrounds": "studies/fixed_cone/background",
    **{
        check: f"checks/{check}.parquet"
        for check in ("vortex_checks", "residuals", "convergence", "stability", "as_published")
    },
}


def find(kind: str, name: str) -> Product:
    for product in PRODUCTS:
        if (product.kind, product.name) == (kind, name):
            return product
    known = ", ".join(product.name for product in PRODUCTS if product.kind == kind)
    raise InputError(f"{name!r} is not among the {kind}, which are {known}.")
