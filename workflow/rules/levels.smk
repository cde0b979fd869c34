# From the output of the three solvers to the table of a study's levels.
#
# A study is a scan in the configuration, a case is one combination of its parameters, and a batch
# is the cases of one job. A background is a solved metric. A level's shift is its relative distance
# below the same level on the ideal cone. The helpers `plan`, `needs` and `code` are explained at
# the top of common.smk.


rule leakage_filter:
    """Reject the Galerkin states that lean on the edge of the radial interval."""
    input:
        candidates=plan.all_batches("galerkin"),
    output:
        states="results/studies/{study}/leakage.parquet",
    log:
        "logs/studies/{study}/leakage_filter.log",
    benchmark:
        "logs/studies/{study}/leakage_filter.tsv"
    wildcard_constraints:
        study=LEVEL_STUDY,
    group:
        needs.group
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        threshold=config["leakage"]["threshold"],
        code=code("levels/leakage_filter.py"),
    script:
        "../../scripts/levels/leakage_filter.py"


rule cross_validation:
    """Compare the three solvers level by level, and fail if they disagree."""
    input:
        galerkin=rules.leakage_filter.output.states,
        pruefer=plan.all_batches("pruefer"),
        second_order=plan.all_batches("second_order"),
    output:
        comparison="results/studies/{study}/cross_validation.parquet",
        refusals="results/studies/{study}/refusals.parquet",
    log:
        "logs/studies/{study}/cross_validation.log",
    benchmark:
        "logs/studies/{study}/cross_validation.tsv"
    wildcard_constraints:
        study=LEVEL_STUDY,
    group:
        needs.group
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        study=plan.part(*CASES, "galerkin"),
        code=code("levels/cross_validation.py"),
    script:
        "../../scripts/levels/cross_validation.py"


rule measure:
    """Measure the observables of the confirmed levels, for one batch of cases."""
    input:
        comparison=rules.cross_validation.output.comparison,
        backgrounds=plan.backgrounds_of_batch,
    output:
        measured="results/studies/{study}/observables/{batch}.parquet",
    log:
        "logs/studies/{study}/observables/{batch}.log",
    benchmark:
        "logs/studies/{study}/observables/{batch}.tsv"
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
        study=plan.part(*CASES, "observables"),
        batch=plan.cases_in_batch,
        code=code("levels/measure.py"),
    script:
        "../../scripts/levels/measure.py"


rule observables:
    """Join the batches of a study's observables."""
    input:
        batches=plan.all_batches("observables"),
    output:
        measured="results/studies/{study}/observables.parquet",
    log:
        "logs/studies/{study}/observables.log",
    benchmark:
        "logs/studies/{study}/observables.tsv"
    wildcard_constraints:
        study=LEVEL_STUDY,
    group:
        needs.group
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        study=plan.part(*CASES, "observables"),
        code=code("levels/observables.py"),
    script:
        "../../scripts/levels/observables.py"


rule shifts:
    """Write the study's levels, with their errors and their shifts from the ideal cone."""
    input:
        comparison=rules.cross_validation.output.comparison,
        refusals=rules.cross_validation.output.refusals,
        backgrounds=plan.all_batches("background"),
        observables=plan.observables_if_asked,
    output:
        levels="results/studies/{study}/levels.parquet",
        levels_csv="results/studies/{study}/levels.csv",
        unsolved="results/studies/{study}/unsolved.parquet",
        unsolved_csv="results/studies/{study}/unsolved.csv",
        warnings="results/studies/{study}/warnings.parquet",
        warnings_csv="results/studies/{study}/warnings.csv",
    log:
        "logs/studies/{study}/shifts.log",
    benchmark:
        "logs/studies/{study}/shifts.tsv"
    wildcard_constraints:
        study=LEVEL_STUDY,
    group:
        needs.group
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.table_minutes,
    params:
        study=plan.part(*CASES, "galerkin", "observables"),
        code=code("levels/shifts.py"),
    script:
        "../../scripts/levels/shifts.py"


rule wavefunctions:
    """Tabulate the state of every level of a study."""
    input:
        backgrounds=plan.all_batches("background"),
        levels=rules.shifts.output.levels,
    output:
        states="results/studies/{study}/wavefunctions.parquet",
    log:
        "logs/studies/{study}/wavefunctions.log",
    benchmark:
        "logs/studies/{study}/wavefunctions.tsv"
    wildcard_constraints:
        study=LEVEL_STUDY,
    group:
        needs.group
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.states_memory,
        runtime=needs.table_minutes,
    params:
        study=plan.part(*CASES),
        code=code("levels/wavefunctions.py"),
    script:
        "../../scripts/levels/wavefunctions.py"
