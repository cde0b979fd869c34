"""The paper's studies, and its tables and figures in its order, with their captions.

The workflow's targets and the report follow from these lists. A `Product` is one table or figure.
Its fields are the folder under results/, the file's stem, its section in the report, its title in
the paper, the studies whose parameters its caption lists, and for a figure that caption.
"""

from vortex_spectra.reports.catalogue import Product

#: The scans in config/config.yaml that reproduce the paper.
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
    Product("tables", "benchmarks", "Main text", "Table I", ("flat", "cone")),
    Product(
        "figures",
        "vortex",
        "Main text",
        "Figure 1",
        ("channels",),
        "The fields and the metric of the study's first background. The grey band reaches to "
        "twice the larger of the radii at which X and P are 1/2.",
    ),
    Product(
        "figures",
        "confinement",
        "Main text",
        "Figure 2",
        ("confinement",),
        "Shifts against the confinement. A positive shift puts the level below that of the cone "
        "with the same a and b.",
    ),
    Product("tables", "fixed_cone", "Main text", "Table II", ("fixed_cone",)),
    Product(
        "figures",
        "fixed_cone",
        "Main text",
        "Figure 3",
        ("fixed_cone",),
        "Shifts against the radius of the Higgs core. The lines only join the points.",
    ),
)
SUPPLEMENT = (
    Product("tables", "second_order", "Supplement", "Table S1", ("flat", "cone")),
    Product("tables", "regular_core", "Supplement", "Table S2", ("regular_core", "paper_basis")),
    Product(
        "figures",
        "convergence",
        "Supplement",
        "Figure S1",
        ("regular_core",),
        "Galerkin against Pruefer levels of the study's first case, as a basis of the paper's "
        "kind grows. The integrals are not cut.",
    ),
    Product(
        "figures",
        "densities",
        "Supplement",
        "Figure S2",
        ("paper_basis",),
        "Densities of the study's first case in its basis. A candidate that leans on the boundary "
        "is a pseudo-state, which the leakage filter rejects.",
    ),
    Product("tables", "cross_validation", "Supplement", "Table S3", ("fixed_cone",)),
    Product(
        "figures",
        "deficit",
        "Supplement",
        "Figure S3",
        ("deficit",),
        "Shifts as the gravitational coupling grows, which changes both the cone and the core.",
    ),
    Product("tables", "channels", "Supplement", "Table S4", ("channels",)),
)
#: A figure of ours, on the way in which we infer that the paper solved its vortex.
SET_UP = (
    Product(
        "figures",
        "as_published",
        "Supplement",
        "The lapse far from the core",
        (),
        "The vortex with β = 1 and ε = 0.3, whatever the configuration. The converged lapse is "
        "constant outside the core. With the axis conditions imposed at r = 1e-4 it keeps a "
        "slope, so a depends on where it is read. Both curves are ours: the paper has no such "
        "figure.",
    ),
)
PRODUCTS = (*MAIN_TEXT, *SUPPLEMENT, *SET_UP)
TABLES = {x.name: x for x in PRODUCTS if x.kind == "tables"}
FIGURES = {x.name: x for x in PRODUCTS if x.kind == "figures"}
#: For each figure, the places in the paper whose claims the report lists under it. Under a table
#: it lists the claims that the table itself makes.
CLAIMS_OF_FIGURES = {
    "vortex": ("Fig. 1", "Sec. VII B"),
    "confinement": ("Sec. VIII A",),
    "fixed_cone": ("Sec. VIII B",),
    "convergence": ("Fig. S1",),
    "densities": ("Suppl. I C",),
    "deficit": ("Suppl. III A",),
}
