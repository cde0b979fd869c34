# The three independent solvers, each over one batch of cases.
#
# The priorities keep every core busy until the last batch. Galerkin goes first, so that its
# filter runs beside the other solvers, and the longest jobs, the second-order ones, go next.


rule galerkin:
    """Diagonalise in a Laguerre basis."""
    input:
        backgrounds=batch_backgrounds,
        stamp=PLAN.stage_stamps("galerkin"),
    output:
        "results/studies/{study}/galerkin/{batch}.parquet",
    log:
        "logs/studies/{study}/galerkin/{batch}.log",
    benchmark:
        "logs/studies/{study}/galerkin/{batch}.tsv"
    priority: 2
    conda:
        "../../envs/environment.yaml"
    threads: 1
    resources:
        mem_mb=retried(1500),
        runtime=retried(5, per_level=0.002),
    params:
        function="studies.stages.galerkin:compute",
        settings=study_slice("galerkin"),
    script:
        "../../scripts/compute.py"


rule pruefer:
    """Shoot the Pruefer phase from both ends."""
    input:
        backgrounds=batch_backgrounds,
        stamp=PLAN.stage_stamps("pruefer"),
    output:
        "results/studies/{study}/pruefer/{batch}.parquet",
    log:
        "logs/studies/{study}/pruefer/{batch}.log",
    benchmark:
        "logs/studies/{study}/pruefer/{batch}.tsv"
    conda:
        "../../envs/environment.yaml"
    threads: 1
    resources:
        mem_mb=retried(500),
        runtime=retried(5, per_level=0.001),
    params:
        function="studies.stages.pruefer:compute",
        settings=study_slice("pruefer"),
    script:
        "../../scripts/compute.py"


rule second_order:
    """Match the decoupled second-order equations."""
    input:
        backgrounds=batch_backgrounds,
        stamp=PLAN.stage_stamps("second_order"),
    output:
        "results/studies/{study}/second_order/{batch}.parquet",
    log:
        "logs/studies/{study}/second_order/{batch}.log",
    benchmark:
        "logs/studies/{study}/second_order/{batch}.tsv"
    priority: 1
    conda:
        "../../envs/environment.yaml"
    threads: 1
    resources:
        mem_mb=retried(500),
        runtime=retried(5, per_level=0.001),
    params:
        function="studies.stages.second_order:compute",
        settings=study_slice("second_order"),
    script:
        "../../scripts/compute.py"
