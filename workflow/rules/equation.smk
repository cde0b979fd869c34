# From a typed equation to its levels, by two independent methods that must agree.
#
# A typed equation is a radial eigenvalue problem that a study gives as text. A case is one
# combination of its parameters, and each solver job takes one batch of cases. The helpers `plan`,
# `needs` and `code` are explained at the top of common.smk.


rule equation_pruefer:
    """First method: shoot the Pruefer phase of a typed equation, for one batch of cases."""
    output:
        spectra="results/studies/{study}/pruefer/{batch}.parquet",
    log:
        "logs/studies/{study}/pruefer/{batch}.log",
    benchmark:
        "logs/studies/{study}/pruefer/{batch}.tsv"
    wildcard_constraints:
        study=EQUATION_STUDY,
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
        method="pruefer",
        batch=plan.cases_in_batch,
        code=code("equation/method.py"),
    script:
        "../../scripts/equation/method.py"


rule equation_elements:
    """Second method: solve a typed equation with spectral elements, for one batch of cases."""
    output:
        spectra="results/studies/{study}/elements/{batch}.parquet",
    log:
        "logs/studies/{study}/elements/{batch}.log",
    benchmark:
        "logs/studies/{study}/elements/{batch}.tsv"
    wildcard_constraints:
        study=EQUATION_STUDY,
        batch=NUMBER,
    group:
        needs.group
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.galerkin_memory,
        runtime=needs.solver_minutes,
    params:
        study=plan.part(*CASES),
        method="elements",
        batch=plan.cases_in_batch,
        code=code("equation/method.py"),
    script:
        "../../scripts/equation/method.py"


rule equation_levels:
    """Write the levels of a typed equation, and fail if the two methods disagree."""
    input:
        pruefer=plan.all_batches("pruefer"),
        elements=plan.all_batches("elements"),
    output:
        levels="results/studies/{study}/levels.parquet",
        levels_csv="results/studies/{study}/levels.csv",
        unsolved="results/studies/{study}/unsolved.parquet",
        unsolved_csv="results/studies/{study}/unsolved.csv",
        warnings="results/studies/{study}/warnings.parquet",
        warnings_csv="results/studies/{study}/warnings.csv",
        refusals="results/studies/{study}/refusals.parquet",
        ends="results/studies/{study}/ends.parquet",
    log:
        "logs/studies/{study}/equation_levels.log",
    benchmark:
        "logs/studies/{study}/equation_levels.tsv"
    wildcard_constraints:
        study=EQUATION_STUDY,
    group:
        needs.group
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        study=plan.part(*CASES),
        code=code("equation/levels.py"),
    script:
        "../../scripts/equation/levels.py"
