# The report of a run that has `paper: false`.


rule report:
    """Write the report on the user's studies: their verdicts, models and results."""
    input:
        STUDY_RESULTS,
    output:
        page=report("results/report.html", "../report/page.rst", "Verdicts"),
    log:
        "logs/report.log",
    benchmark:
        "logs/report.tsv"
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        about=about_the_run,
        commit=current_commit,
        code=code("presentation/report.py"),
    script:
        "../../scripts/presentation/report.py"
