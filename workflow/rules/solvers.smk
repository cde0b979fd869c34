# The backgrounds (metrics) of a study, and the three independent solvers for the levels on them.
#
# A study is a scan in the configuration, and a case is one combination of its parameters. Each job
# takes one batch of backgrounds or of cases.
#
# The priorities keep every core busy until the last batch. Galerkin goes first, so that its leakage
# filter runs beside the other solvers. The helpers `plan`, `needs` and `code` are explained at the
# top of common.smk.


rule background:
    """Solve or read one batch of backgrounds. They do not depend on the fermion."""
    input:
        tables=tables_of_metrics,
    output:
        backgrounds="results/studies/{study}/background/{batch}.parquet",
    log:
        "logs/studies/{study}/background/{batch}.log",
    benchmark:
        "logs/studies/{study}/background/{batch}.tsv"
    wildcard_constraints:
        study=STUDY_WITH_BACKGROUND,
        batch=NUMBER,
    group:
        needs.group
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.background_minutes,
    params:
        study=plan.part("background"),
        batch=plan.backgrounds_in_batch,
        files_read=plan.table_hashes,
        code=code("solvers/background.py"),
    script:
        "../../scripts/solvers/background.py"


rule galerkin:
    """First solver: diagonalise one batch of cases in a basis."""
    input:
        backgrounds=plan.backgrounds_of_batch,
    output:
        candidates="results/studies/{study}/galerkin/{batch}.parquet",
    log:
        "logs/studies/{study}/galerkin/{batch}.log",
    benchmark:
        "logs/studies/{study}/galerkin/{batch}.tsv"
    wildcard_constraints:
        study=LEVEL_STUDY,
        batch=NUMBER,
    priority: 2
    group:
        needs.group
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.galerkin_memory,
        runtime=needs.galerkin_minutes,
    params:
        study=plan.part(*CASES, "galerkin"),
        batch=plan.cases_in_batch,
        code=code("solvers/galerkin.py"),
    script:
        "../../scripts/solvers/galerkin.py"


rule pruefer:
    """Second solver: shoot the Pruefer phase from both ends, for one batch of cases."""
    input:
        backgrounds=plan.backgrounds_of_batch,
    output:
        levels="results/studies/{study}/pruefer/{batch}.parquet",
    log:
        "logs/studies/{study}/pruefer/{batch}.log",
    benchmark:
        "logs/studies/{study}/pruefer/{batch}.tsv"
    wildcard_constraints:
        study=LEVEL_STUDY,
        batch=NUMBER,
    group:
        needs.group
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.solver_minutes,
    params:
        study=plan.part(*CASES),
        batch=plan.cases_in_batch,
        code=code("solvers/pruefer.py"),
    script:
        "../../scripts/solvers/pruefer.py"


rule second_order:
    """Third solver: match the second-order equations, for one batch of cases."""
    input:
        backgrounds=plan.backgrounds_of_batch,
    output:
        levels="results/studies/{study}/second_order/{batch}.parquet",
    log:
        "logs/studies/{study}/second_order/{batch}.log",
    benchmark:
        "logs/studies/{study}/second_order/{batch}.tsv"
    wildcard_constraints:
        study=LEVEL_STUDY,
        batch=NUMBER,
    priority: 1
    group:
        needs.group
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.solver_minutes,
    params:
        study=plan.part(*CASES),
        batch=plan.cases_in_batch,
        code=code("solvers/second_order.py"),
    script:
        "../../scripts/solvers/second_order.py"
