# The backgrounds, and the three solvers over one batch of cases each.
#
# Every other rule inherits its script, environment, resources and group from `background`. Its
# task names the function of the library to call, which gets each named input as a table.
#
# The priorities keep every core busy until the last batch. Galerkin goes first, so that its
# filter runs beside the other solvers.


rule background:
    """Solve or read one batch of backgrounds. They do not depend on the fermion."""
    output:
        "results/studies/{study}/background/{batch}.parquet",
    log:
        "logs/studies/{study}/background/{batch}.log",
    benchmark:
        "logs/studies/{study}/background/{batch}.tsv"
    group:
        REQUESTS.group
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=REQUESTS.memory,
        runtime=REQUESTS.minutes,
    params:
        task=PLAN.stage("background"),
    script:
        "../../scripts/job.py"


# Diagonalise in a basis.
use rule background as galerkin with:
    input:
        backgrounds=PLAN.backgrounds_of_batch,
    output:
        "results/studies/{study}/galerkin/{batch}.parquet",
    log:
        "logs/studies/{study}/galerkin/{batch}.log",
    benchmark:
        "logs/studies/{study}/galerkin/{batch}.tsv"
    priority: 2
    params:
        task=PLAN.stage("galerkin"),


# Shoot the Pruefer phase from both ends.
use rule background as pruefer with:
    input:
        backgrounds=PLAN.backgrounds_of_batch,
    output:
        "results/studies/{study}/pruefer/{batch}.parquet",
    log:
        "logs/studies/{study}/pruefer/{batch}.log",
    benchmark:
        "logs/studies/{study}/pruefer/{batch}.tsv"
    params:
        task=PLAN.stage("pruefer"),


# Match the decoupled second-order equations.
use rule background as second_order with:
    input:
        backgrounds=PLAN.backgrounds_of_batch,
    output:
        "results/studies/{study}/second_order/{batch}.parquet",
    log:
        "logs/studies/{study}/second_order/{batch}.log",
    benchmark:
        "logs/studies/{study}/second_order/{batch}.tsv"
    priority: 1
    params:
        task=PLAN.stage("second_order"),
