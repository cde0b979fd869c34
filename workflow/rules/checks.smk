# The paper's checks, beyond the levels of its studies.


# Unit flux, the flat limit, the weak field, and the statements that no study tests.
use rule background as vortex_checks with:
    output:
        "results/checks/vortex_checks.parquet",
    log:
        "logs/checks/vortex_checks.log",
    benchmark:
        "logs/checks/vortex_checks.tsv"
    params:
        task=PLAN.task("paper.vortex_checks:compute"),


# The numbers that rest on a vortex, under the paper's own set-up.
use rule background as as_published with:
    output:
        "results/checks/as_published.parquet",
        "results/checks/as_published_lapse.parquet",
    log:
        "logs/checks/as_published.log",
    benchmark:
        "logs/checks/as_published.tsv"
    params:
        task=PLAN.task("paper.claims.as_published:compute"),


# M_U and M_V at the exact energies.
use rule background as residuals with:
    input:
        flat=PLAN.batch_files("flat", "background"),
        cone=PLAN.batch_files("cone", "background"),
    output:
        "results/checks/residuals.parquet",
    log:
        "logs/checks/residuals.log",
    benchmark:
        "logs/checks/residuals.tsv"
    params:
        task=PLAN.task("paper.residuals:compute", studies=PLAN.some(catalogue.BENCHMARK_STUDIES)),


# The Galerkin levels as the basis grows.
use rule background as convergence with:
    input:
        backgrounds=PLAN.batch_files("regular_core", "background"),
    output:
        "results/checks/convergence.parquet",
    log:
        "logs/checks/convergence.log",
    benchmark:
        "logs/checks/convergence.tsv"
    params:
        task=PLAN.task("paper.basis_checks:convergence", study=PLAN.study("regular_core")),


# The densities of the true states and of the pseudo-state.
use rule background as densities with:
    input:
        backgrounds=PLAN.batch_files("paper_basis", "background"),
    output:
        "results/checks/densities.parquet",
    log:
        "logs/checks/densities.log",
    benchmark:
        "logs/checks/densities.tsv"
    params:
        task=PLAN.task("paper.basis_checks:densities", study=PLAN.study("paper_basis")),


# The levels with a larger domain, a larger basis and a tighter tolerance.
use rule background as stability with:
    input:
        backgrounds=PLAN.batch_files("fixed_cone", "background"),
    output:
        "results/checks/stability.parquet",
    log:
        "logs/checks/stability.log",
    benchmark:
        "logs/checks/stability.tsv"
    params:
        task=PLAN.task("paper.basis_checks:stability", study=PLAN.study("fixed_cone")),
