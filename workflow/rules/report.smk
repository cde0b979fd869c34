# The verdicts on the paper's claims, and the page that shows everything.


rule claims:
    """Set each printed number and statement against the results."""
    input:
        **data_files(catalogue.CLAIM_INPUTS),
        stamp=PLAN.stamp("claims", "compute.py", "paper.claims.verdicts"),
    output:
        claims=report("results/claims.parquet", caption="../report/claims.rst", category="Verdicts"),
        apart="results/claims_not_applicable.parquet",
    log:
        "logs/claims.log",
    benchmark:
        "logs/claims.tsv"
    conda:
        "../../envs/environment.yaml"
    threads: 1
    resources:
        mem_mb=retried(400),
        runtime=retried(5),
    params:
        function="paper.claims.verdicts:judge",
    script:
        "../../scripts/compute.py"


rule report:
    """Write the one self-contained page."""
    input:
        claims=rules.claims.output.claims,
        apart=rules.claims.output.apart,
        findings=rules.findings.output,
        products=products(catalogue.PRODUCTS),
        studies=expand(rules.cross_validation.output, study=SETTINGS["studies"]),
        figures=expand(rules.study_figure.output, study=OWN_STUDIES),
        stamp=PLAN.stamp("report", "report.py", "paper.report", TEMPLATE, **ABOUT),
    output:
        report("results/report.html", caption="../report/page.rst", category="Verdicts"),
    log:
        "logs/report.log",
    benchmark:
        "logs/report.tsv"
    conda:
        "../../envs/environment.yaml"
    threads: 1
    resources:
        mem_mb=retried(500),
        runtime=retried(5),
    params:
        about=constant(ABOUT),
    script:
        "../../scripts/report.py"


rule verdict:
    """Fail the run if a claim fails, but only once the report is there to read."""
    input:
        claims=rules.claims.output.claims,
        report=ancient(rules.report.output),
        stamp=PLAN.stamp("verdict", "verdict.py"),
    output:
        "results/verdict.txt",
    log:
        "logs/verdict.log",
    benchmark:
        "logs/verdict.tsv"
    conda:
        "../../envs/environment.yaml"
    threads: 1
    resources:
        mem_mb=retried(400),
        runtime=retried(5),
    script:
        "../../scripts/verdict.py"
