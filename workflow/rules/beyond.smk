# The questions that go beyond the reproduced paper, as listed in beyond/catalogue.py.
#
# Each question reads the levels of some studies, the scans in config/config.yaml. It has a figure,
# numerical findings, and perhaps searches, which solve further problems. One rule serves all
# questions, and `code(..., functions=...)` names the function that a job calls. The helpers `plan`,
# `needs` and `code` are explained at the top of common.smk.


rule search:
    """Solve the further problems that a question's scans call for, such as a zero or a maximum."""
    input:
        unpack(search_inputs),
    output:
        table="results/searches/{search}.parquet",
    log:
        "logs/searches/{search}.log",
    benchmark:
        "logs/searches/{search}.tsv"
    wildcard_constraints:
        search=any_of(beyond.BY_SEARCH),
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        studies=lambda wildcards: plan.some(*question_of(wildcards).studies),
        code=code(
            "beyond/search.py",
            functions=lambda wildcards: [question_of(wildcards).function(wildcards.search)],
        ),
    script:
        "../../scripts/beyond/search.py"


rule beyond_figure:
    """Draw the figure of a question beyond the paper."""
    input:
        unpack(figure_inputs),
    output:
        pdf="results/figures/{question}.pdf",
        png=report(
            "results/figures/{question}.png",
            caption="../report/product.rst",
            category=beyond.SECTION,
            labels=lambda wildcards: {"title": question_of(wildcards).title},
        ),
        csv="results/figures/{question}.csv",
    log:
        "logs/figures/{question}.log",
    benchmark:
        "logs/figures/{question}.tsv"
    wildcard_constraints:
        question=any_of(beyond.BY_NAME),
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        studies=lambda wildcards: plan.some(*question_of(wildcards).all_studies),
        caption=lambda wildcards: caption(question_of(wildcards).figure)(wildcards),
        code=code(
            "beyond/beyond_figure.py",
            functions=lambda wildcards: [question_of(wildcards).function("draw")],
        ),
    script:
        "../../scripts/beyond/beyond_figure.py"


rule findings:
    """Collect each result beyond the paper, with its error bar."""
    input:
        **question_files(levels=beyond.STUDIES_READ, searches=beyond.BY_SEARCH),
    output:
        findings=report("results/findings.parquet", "../report/findings.rst", beyond.SECTION),
        csv="results/findings.csv",
    log:
        "logs/findings.log",
    benchmark:
        "logs/findings.tsv"
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        topics=list(beyond.BY_NAME),
        studies=plan.some(*beyond.STUDIES_READ),
        code=code(
            "beyond/findings.py",
            functions=lambda wildcards: [x.function("findings") for x in beyond.QUESTIONS],
        ),
    script:
        "../../scripts/beyond/findings.py"


rule beyond_report:
    """Write the page of the figures and the findings beyond the paper."""
    input:
        files_of(*beyond.PRODUCTS),
        findings=rules.findings.output.findings,
    output:
        page=report("results/beyond.html", "../report/findings.rst", "Beyond the paper"),
    log:
        "logs/beyond_report.log",
    benchmark:
        "logs/beyond_report.tsv"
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
        code=code("beyond/beyond_report.py"),
    script:
        "../../scripts/beyond/beyond_report.py"
