# From the solved metrics (backgrounds) to the phase shifts and cross-sections of a scattering
# study.
#
# A case is one combination of the study's parameters. Two independent solvers each take the cases
# in batches, and must agree. The helpers `plan`, `needs` and `code` are explained at the top of
# common.smk.


rule waves:
    """Propagate the regular waves out of the core, with one solver over one batch of cases."""
    input:
        backgrounds=plan.backgrounds_of_batch,
    output:
        waves="results/studies/{study}/{table}_{method}/{batch}.parquet",
    log:
        "logs/studies/{study}/{table}_{method}/{batch}.log",
    benchmark:
        "logs/studies/{study}/{table}_{method}/{batch}.tsv"
    wildcard_constraints:
        study=SCATTERING_STUDY,
        table="phases|cross_section",
        method="pruefer|second_order",
        batch=NUMBER,
    group:
        needs.group
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.wave_minutes,
    params:
        study=plan.part(*CASES, "angles"),
        batch=plan.cases_in_batch,
        code=code("scattering/waves.py"),
    script:
        "../../scripts/scattering/waves.py"


rule phases:
    """Write the study's phases, and fail if the two solvers disagree."""
    input:
        pruefer=plan.all_batches("phases_pruefer"),
        second_order=plan.all_batches("phases_second_order"),
        backgrounds=plan.all_batches("background"),
    output:
        results="results/studies/{study}/phases.parquet",
        results_csv="results/studies/{study}/phases.csv",
        unsolved="results/studies/{study}/unsolved.parquet",
        unsolved_csv="results/studies/{study}/unsolved.csv",
        warnings="results/studies/{study}/warnings.parquet",
        warnings_csv="results/studies/{study}/warnings.csv",
        refusals="results/studies/{study}/refusals.parquet",
    log:
        "logs/studies/{study}/phases.log",
    benchmark:
        "logs/studies/{study}/phases.tsv"
    wildcard_constraints:
        study=SCATTERING_STUDY,
    group:
        needs.group
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        study=plan.part(*CASES),
        code=code("scattering/cross_validated.py"),
    script:
        "../../scripts/scattering/cross_validated.py"


rule cross_section:
    """Write the study's cross-sections, and fail if the two solvers disagree."""
    input:
        pruefer=plan.all_batches("cross_section_pruefer"),
        second_order=plan.all_batches("cross_section_second_order"),
        backgrounds=plan.all_batches("background"),
    output:
        results="results/studies/{study}/{table}.parquet",
        results_csv="results/studies/{study}/{table}.csv",
        unsolved="results/studies/{study}/{table}_unsolved.parquet",
        unsolved_csv="results/studies/{study}/{table}_unsolved.csv",
        warnings="results/studies/{study}/{table}_warnings.parquet",
        warnings_csv="results/studies/{study}/{table}_warnings.csv",
        refusals="results/studies/{study}/{table}_refusals.parquet",
    log:
        "logs/studies/{study}/{table}.log",
    benchmark:
        "logs/studies/{study}/{table}.tsv"
    wildcard_constraints:
        study=SCATTERING_STUDY,
        table="cross_section",
    group:
        needs.group
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        study=plan.part(*CASES, "angles"),
        code=code("scattering/cross_validated.py"),
    script:
        "../../scripts/scattering/cross_validated.py"
