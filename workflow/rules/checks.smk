# The numerical checks of the reproduced paper that need more than the levels from its studies.
# A study is a parameter scan, defined under its name in config/config.yaml.
#
# Each writes a table under results/checks, for a figure, a table or the rule `claims`.
# `plan.batch_files(STUDY, "background")` are the files of a study's solved metrics. The helpers
# `plan`, `needs` and `code` are explained at the top of common.smk.


rule vortex_checks:
    """Check the vortex's flux, its limits of no and of weak gravity, and other single statements."""
    output:
        table="results/checks/vortex_checks.parquet",
    log:
        "logs/checks/vortex_checks.log",
    benchmark:
        "logs/checks/vortex_checks.tsv"
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        code=code("checks/vortex_checks.py"),
    script:
        "../../scripts/checks/vortex_checks.py"


rule as_published:
    """Recompute the vortex's numbers with the axis conditions at r = 1e-4, as the paper seems to."""
    output:
        numbers="results/checks/as_published.parquet",
        lapse="results/checks/as_published_lapse.parquet",
    log:
        "logs/checks/as_published.log",
    benchmark:
        "logs/checks/as_published.tsv"
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        code=code("checks/as_published.py"),
    script:
        "../../scripts/checks/as_published.py"


rule residuals:
    """Evaluate the Wronskians of the inner and outer solutions at closed-form levels (Table S1)."""
    input:
        flat=plan.batch_files("flat", "background"),
        cone=plan.batch_files("cone", "background"),
    output:
        table="results/checks/residuals.parquet",
    log:
        "logs/checks/residuals.log",
    benchmark:
        "logs/checks/residuals.tsv"
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        studies=plan.some("flat", "cone"),
        code=code("checks/residuals.py"),
    script:
        "../../scripts/checks/residuals.py"


rule convergence:
    """Compute the Galerkin levels in ever larger bases."""
    input:
        backgrounds=plan.batch_files("regular_core", "background"),
    output:
        table="results/checks/convergence.parquet",
    log:
        "logs/checks/convergence.log",
    benchmark:
        "logs/checks/convergence.tsv"
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        study=plan.study("regular_core"),
        code=code("checks/convergence.py"),
    script:
        "../../scripts/checks/convergence.py"


rule densities:
    """Tabulate the densities of the true states, and of the spurious one that the filter rejects."""
    input:
        backgrounds=plan.batch_files("paper_basis", "background"),
    output:
        table="results/checks/densities.parquet",
    log:
        "logs/checks/densities.log",
    benchmark:
        "logs/checks/densities.tsv"
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        study=plan.study("paper_basis"),
        code=code("checks/densities.py"),
    script:
        "../../scripts/checks/densities.py"


rule stability:
    """Solve again with a larger domain, a larger basis and a tighter tolerance."""
    input:
        backgrounds=plan.batch_files("fixed_cone", "background"),
    output:
        table="results/checks/stability.parquet",
    log:
        "logs/checks/stability.log",
    benchmark:
        "logs/checks/stability.tsv"
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        study=plan.study("fixed_cone"),
        code=code("checks/stability.py"),
    script:
        "../../scripts/checks/stability.py"
