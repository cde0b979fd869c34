# The report of a run with `paper: false`, which has only the user's own studies (scans).
#
# With the paper, the rule `report` of verdict.smk takes its place. STUDY_RESULTS lists the final
# files of every study. The parameter `commit` reruns the job after a new commit, which the page
# records. The helpers `plan`, `needs` and `code` are explained at the top of common.smk.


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
