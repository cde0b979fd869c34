# The figures, the LaTeX tables and the claims of a user's own studies, the scans in the
# configuration.
#
# A claim is a formula, a number or a statement from a paper, which is judged against the results.
# The helpers `plan`, `needs` and `code` are explained at the top of common.smk.


rule study_figure:
    """Draw a study's levels or phases as `figure`, or its `cross_section`, as curves or a map."""
    input:
        results=plan.table_of_figure,
    output:
        pdf="results/studies/{study}/{figure}.pdf",
        png=report(
            "results/studies/{study}/{figure}.png",
            caption="../report/study.rst",
            category="Your studies",
            labels={"study": "{study}", "figure": "{figure}"},
        ),
    log:
        "logs/studies/{study}/figures/{figure}.log",
    benchmark:
        "logs/studies/{study}/figures/{figure}.tsv"
    wildcard_constraints:
        study=ANY_STUDY,
        figure="figure|cross_section",
    group:
        needs.group
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        study=plan.part_for_figure,
        code=code("presentation/study_figure.py"),
    script:
        "../../scripts/presentation/study_figure.py"


rule study_densities:
    """Draw the probability densities of a study's lowest states."""
    input:
        states=rules.wavefunctions.output.states,
    output:
        pdf="results/studies/{study}/densities.pdf",
        png="results/studies/{study}/densities.png",
    log:
        "logs/studies/{study}/densities.log",
    benchmark:
        "logs/studies/{study}/densities.tsv"
    wildcard_constraints:
        study=LEVEL_STUDY,
    group:
        needs.group
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.states_memory,
        runtime=needs.minutes,
    params:
        study=plan.part(*CASES),
        code=code("presentation/study_densities.py"),
    script:
        "../../scripts/presentation/study_densities.py"


rule study_table:
    """Write a study's table in LaTeX, rounded to its errors."""
    input:
        results="results/studies/{study}/{table}.parquet",
    output:
        tex="results/studies/{study}/{table}.tex",
    log:
        "logs/studies/{study}/{table}_table.log",
    benchmark:
        "logs/studies/{study}/{table}_table.tsv"
    wildcard_constraints:
        study=ANY_STUDY,
        table="levels|phases|cross_section",
    group:
        needs.group
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        study=plan.part(*CASES, "angles", "observables", "table"),
        code=code("presentation/study_table.py"),
    script:
        "../../scripts/presentation/study_table.py"


rule study_claims:
    """Judge the claims of a study. Editing one solves nothing again."""
    input:
        results=plan.tables,
        unsolved=plan.unsolved,
        printed=printed_tables,
    output:
        claims="results/studies/{study}/claims.parquet",
        csv="results/studies/{study}/claims.csv",
    log:
        "logs/studies/{study}/claims.log",
    benchmark:
        "logs/studies/{study}/claims.tsv"
    wildcard_constraints:
        study=STUDY_WITH_CLAIMS,
    group:
        needs.group
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        study=plan.part(*CASES, "angles", "observables", "claims"),
        spellings=lambda wildcards: config["spellings"].get(wildcards.study, {}),
        files_read=plan.printed_hashes,
        code=code("presentation/study_claims.py"),
    script:
        "../../scripts/presentation/study_claims.py"


rule claims_figure:
    """Draw the residuals of the closed forms that a study claims."""
    input:
        claims=rules.study_claims.output.claims,
    output:
        pdf="results/studies/{study}/claims.pdf",
        png="results/studies/{study}/claims.png",
    log:
        "logs/studies/{study}/claims_figure.log",
    benchmark:
        "logs/studies/{study}/claims_figure.tsv"
    wildcard_constraints:
        study=STUDY_WITH_CLAIMS,
    group:
        needs.group
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        study=plan.part("claims"),
        code=code("presentation/claims_figure.py"),
    script:
        "../../scripts/presentation/claims_figure.py"
