# The reproduced paper's tables, made from the results of its studies (scans). None calls a solver.
#
# Each level has been found by three solvers: Pruefer's, the second-order one and Galerkin's.
# `in_report` places a table in the report of `snakemake --report`. The helpers `plan`, `needs` and
# `code` are explained at the top of common.smk.


rule table_benchmarks:
    """Table I: exact and Pruefer energies in flat space and on the cone."""
    input:
        flat="results/studies/flat/levels.parquet",
        cone="results/studies/cone/levels.parquet",
    output:
        parquet="results/tables/benchmarks.parquet",
        csv=report("results/tables/benchmarks.csv", **in_report(paper.TABLES["benchmarks"])),
        tex="results/tables/benchmarks.tex",
    log:
        "logs/tables/benchmarks.log",
    benchmark:
        "logs/tables/benchmarks.tsv"
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        code=code("tables/table_benchmarks.py"),
    script:
        "../../scripts/tables/table_benchmarks.py"


rule table_fixed_cone:
    """Table II: the vortices that share one cone."""
    input:
        backgrounds=plan.batch_files("fixed_cone", "background"),
    output:
        parquet="results/tables/fixed_cone.parquet",
        csv=report("results/tables/fixed_cone.csv", **in_report(paper.TABLES["fixed_cone"])),
        tex="results/tables/fixed_cone.tex",
    log:
        "logs/tables/fixed_cone.log",
    benchmark:
        "logs/tables/fixed_cone.tsv"
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        code=code("tables/table_fixed_cone.py"),
    script:
        "../../scripts/tables/table_fixed_cone.py"


rule table_second_order:
    """Table S1: the second-order solver against the exact levels, and its Wronskians there."""
    input:
        flat="results/studies/flat/levels.parquet",
        cone="results/studies/cone/levels.parquet",
        residuals=rules.residuals.output.table,
    output:
        parquet="results/tables/second_order.parquet",
        csv=report("results/tables/second_order.csv", **in_report(paper.TABLES["second_order"])),
        tex="results/tables/second_order.tex",
    log:
        "logs/tables/second_order.log",
    benchmark:
        "logs/tables/second_order.tsv"
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        code=code("tables/table_second_order.py"),
    script:
        "../../scripts/tables/table_second_order.py"


rule table_regular_core:
    """Table S2: the three solvers on an analytic core, also in the paper's Galerkin basis."""
    input:
        regular_core="results/studies/regular_core/levels.parquet",
        paper_basis="results/studies/paper_basis/levels.parquet",
    output:
        parquet="results/tables/regular_core.parquet",
        csv=report("results/tables/regular_core.csv", **in_report(paper.TABLES["regular_core"])),
        tex="results/tables/regular_core.tex",
    log:
        "logs/tables/regular_core.log",
    benchmark:
        "logs/tables/regular_core.tsv"
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        study=plan.study("regular_core"),
        code=code("tables/table_regular_core.py"),
    script:
        "../../scripts/tables/table_regular_core.py"


rule table_cross_validation:
    """Table S3: the three solvers on the vortices that share one cone."""
    input:
        fixed_cone="results/studies/fixed_cone/levels.parquet",
    output:
        parquet="results/tables/cross_validation.parquet",
        csv=report(
            "results/tables/cross_validation.csv", **in_report(paper.TABLES["cross_validation"])
        ),
        tex="results/tables/cross_validation.tex",
    log:
        "logs/tables/cross_validation.log",
    benchmark:
        "logs/tables/cross_validation.tsv"
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        study=plan.study("fixed_cone"),
        code=code("tables/table_cross_validation.py"),
    script:
        "../../scripts/tables/table_cross_validation.py"


rule table_channels:
    """Table S4: the levels' relative shifts from the ideal cone's, for each j and spin s."""
    input:
        channels="results/studies/channels/levels.parquet",
    output:
        parquet="results/tables/channels.parquet",
        csv=report("results/tables/channels.csv", **in_report(paper.TABLES["channels"])),
        tex="results/tables/channels.tex",
    log:
        "logs/tables/channels.log",
    benchmark:
        "logs/tables/channels.tsv"
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        study=plan.study("channels"),
        code=code("tables/table_channels.py"),
    script:
        "../../scripts/tables/table_channels.py"
