"""The paper's studies, and its tables and figures in its order, with their captions."""

from vortex_spectra.display.catalogue import Product

STUDIES = (
    "flat",
    "cone",
    "regular_core",
    "paper_basis",
    "confinement",
    "fixed_cone",
    "deficit",
    "channels",
)
MAIN_TEXT = (
    Product("tables", "benchmarks", "Main text", "Table I"),
    Product(
        "figures",
        "vortex",
        "Main text",
        "Figure 1",
        "The fields and the metric of the reference vortex. The grey band reaches to twice the "
        "larger of the radii at which X and P are 1/2.",
    ),
    Product(
        "figures",
        "confinement",
        "Main text",
        "Figure 2",
        "Shifts on the reference vortex against the confinement. A positive shift puts the level "
        "below that of the cone with the same a and b.",
    ),
    Product("tables", "fixed_cone", "Main text", "Table II"),
    Product(
        "figures",
        "fixed_cone",
        "Main text",
        "Figure 3",
        "Shifts of vortices that share one cone, against the radius of the Higgs core. The lines "
        "only join the points.",
    ),
)
SUPPLEMENT = (
    Product("tables", "second_order", "Supplement", "Table S1"),
    Product("tables", "regular_core", "Supplement", "Table S2"),
    Product(
        "figures",
        "convergence",
        "Supplement",
        "Figure S1",
        "Galerkin against Pruefer levels on the regular test geometry, as a basis of the paper's "
        "kind grows. The integrals are not cut.",
    ),
    Product(
        "figures",
        "densities",
        "Supplement",
        "Figure S2",
        "Densities in the paper's basis. The first negative candidate leans on the boundary: it "
        "is the pseudo-state that the leakage filter rejects.",
    ),
    Product("tables", "cross_validation", "Supplement", "Table S3"),
    Product(
        "figures",
        "deficit",
        "Supplement",
        "Figure S3",
        "Shifts as the gravitational coupling grows, which changes both the cone and the core.",
    ),
    Product("tables", "channels", "Supplement", "Table S4"),
)
SET_UP = (
    Product(
        "figures",
        "as_published",
        "Supplement",
        "The lapse far from the core",
        "The reference vortex. The converged lapse is constant outside the core. With the axis "
        "conditions imposed at r = 1e-4 it keeps a slope, so a depends on where it is read.",
    ),
)
PRODUCTS = (*MAIN_TEXT, *SUPPLEMENT, *SET_UP)
TABLES = {x.name: x for x in PRODUCTS if x.kind == "tables"}
FIGURES = {x.name: x for x in PRODUCTS if x.kind == "figures"}
