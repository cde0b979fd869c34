# The supplement's checks of the solvers, beyond the levels of its studies.


rule vortex_checks:
    """Unit flux, the flat limit and the weak field."""
    input:
        stamp=PLAN.stamp("vortex_checks", "compute.py", "paper.vortex_checks"),
    output:
        "results/checks/vortex_checks.parquet",
    log:
        "logs/checks/vortex_checks.log",
    benchmark:
        "logs/checks/vortex_checks.tsv"
    conda:
        "../../envs/environment.yaml"
    threads: 1
    resources:
        mem_mb=retried(500),
        runtime=retried(10),
    params:
        function="paper.vortex_checks:compute",
    script:
        "../../scripts/compute.py"


BENCHMARKS = {"studies": {name: PLAN.studies[name] for name in catalogue.BENCHMARK_STUDIES}}


rule residuals:
    """M_U and M_V at the exact energies."""
    input:
        flat=PLAN.batch_files("flat", "background"),
        cone=PLAN.batch_files("cone", "background"),
        stamp=PLAN.stamp("residuals", "compute.py", "paper.residuals", **BENCHMARKS),
    output:
        "results/checks/residuals.parquet",
    log:
        "logs/checks/residuals.log",
    benchmark:
        "logs/checks/residuals.tsv"
    conda:
        "../../envs/environment.yaml"
    threads: 1
    resources:
        mem_mb=retried(500),
        runtime=retried(10),
    params:
        function="paper.residuals:compute",
        settings=constant(BENCHMARKS),
    script:
        "../../scripts/compute.py"


rule convergence:
    """The Galerkin levels as the basis grows."""
    input:
        backgrounds=PLAN.batch_files("regular_core", "background"),
        stamp=PLAN.stamp(
            "convergence",
            "compute.py",
            "paper.basis_checks",
            **PLAN.slice("regular_core", "pruefer"),
        ),
    output:
        "results/checks/convergence.parquet",
    log:
        "logs/checks/convergence.log",
    benchmark:
        "logs/checks/convergence.tsv"
    conda:
        "../../envs/environment.yaml"
    threads: 1
    resources:
        mem_mb=retried(500),
        runtime=retried(10),
    params:
        function="paper.basis_checks:convergence",
        settings=constant(PLAN.slice("regular_core", "pruefer")),
    script:
        "../../scripts/compute.py"


rule densities:
    """The densities of the true states and of the pseudo-state."""
    input:
        backgrounds=PLAN.batch_files("paper_basis", "background"),
        stamp=PLAN.stamp(
            "densities",
            "compute.py",
            "paper.basis_checks",
            **PLAN.slice("paper_basis", "galerkin"),
        ),
    output:
        "results/checks/densities.parquet",
    log:
        "logs/checks/densities.log",
    benchmark:
        "logs/checks/densities.tsv"
    conda:
        "../../envs/environment.yaml"
    threads: 1
    resources:
        mem_mb=retried(500),
        runtime=retried(10),
    params:
        function="paper.basis_checks:densities",
        settings=constant(PLAN.slice("paper_basis", "galerkin")),
    script:
        "../../scripts/compute.py"


rule stability:
    """The levels with a larger domain, a larger basis and a tighter tolerance."""
    input:
        backgrounds=PLAN.batch_files("fixed_cone", "background"),
        stamp=PLAN.stamp(
            "stability", "compute.py", "paper.basis_checks", **PLAN.slice("fixed_cone", "pruefer")
        ),
    output:
        "results/checks/stability.parquet",
    log:
        "logs/checks/stability.log",
    benchmark:
        "logs/checks/stability.tsv"
    conda:
        "../../envs/environment.yaml"
    threads: 1
    resources:
        mem_mb=retried(500),
        runtime=retried(10),
    params:
        function="paper.basis_checks:stability",
        settings=constant(PLAN.slice("fixed_cone", "pruefer")),
    script:
        "../../scripts/compute.py"
