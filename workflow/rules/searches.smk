# Beyond the paper: solves that the scans call for, and the findings.


rule crossings:
    """Find where a shift changes sign along the fixed-cone family."""
    input:
        levels=study_file("sign_change"),
        stamp=PLAN.stamp("crossings", "compute.py", "beyond.searches"),
    output:
        "results/searches/crossings.parquet",
    log:
        "logs/searches/crossings.log",
    benchmark:
        "logs/searches/crossings.tsv"
    conda:
        "../../envs/environment.yaml"
    threads: 1
    resources:
        mem_mb=retried(500),
        runtime=retried(10),
    params:
        function="beyond.searches:crossings",
    script:
        "../../scripts/compute.py"


rule maxima:
    """Find where a shift peaks along the confinement scan."""
    input:
        levels=study_file("limits"),
        stamp=PLAN.stamp("maxima", "compute.py", "beyond.searches"),
    output:
        "results/searches/maxima.parquet",
    log:
        "logs/searches/maxima.log",
    benchmark:
        "logs/searches/maxima.tsv"
    conda:
        "../../envs/environment.yaml"
    threads: 1
    resources:
        mem_mb=retried(500),
        runtime=retried(10),
    params:
        function="beyond.searches:maxima",
    script:
        "../../scripts/compute.py"


rule first_order:
    """Evaluate the first-order formula for the threshold state."""
    input:
        backgrounds=PLAN.batch_files("mechanism", "background"),
        stamp=PLAN.stamp(
            "first_order", "compute.py", "beyond.first_order", **PLAN.slice("mechanism", "pruefer")
        ),
    output:
        "results/searches/first_order.parquet",
    log:
        "logs/searches/first_order.log",
    benchmark:
        "logs/searches/first_order.tsv"
    conda:
        "../../envs/environment.yaml"
    threads: 1
    resources:
        mem_mb=retried(500),
        runtime=retried(10),
    params:
        function="beyond.first_order:compute",
        settings=constant(PLAN.slice("mechanism", "pruefer")),
    script:
        "../../scripts/compute.py"


rule critical:
    """Find the coupling at which b reaches zero."""
    input:
        backgrounds=PLAN.batch_files("winding", "background"),
        stamp=PLAN.stamp("critical", "compute.py", "beyond.critical"),
    output:
        "results/searches/critical.parquet",
    log:
        "logs/searches/critical.log",
    benchmark:
        "logs/searches/critical.tsv"
    conda:
        "../../envs/environment.yaml"
    threads: 1
    resources:
        mem_mb=retried(500),
        runtime=retried(10),
    params:
        function="beyond.critical:compute",
    script:
        "../../scripts/compute.py"


rule findings:
    """Collect each result past the paper, with its error bar."""
    input:
        **{name: study_file(name) for name in catalogue.BEYOND_STUDIES},
        crossings=rules.crossings.output,
        maxima=rules.maxima.output,
        first_order=rules.first_order.output,
        critical=rules.critical.output,
        stamp=PLAN.stamp("findings", "compute.py", "beyond.findings"),
    output:
        report(
            "results/findings.parquet",
            caption="../report/findings.rst",
            category="Beyond the paper",
        ),
    log:
        "logs/findings.log",
    benchmark:
        "logs/findings.tsv"
    conda:
        "../../envs/environment.yaml"
    threads: 1
    resources:
        mem_mb=retried(500),
        runtime=retried(10),
    params:
        function="beyond.findings:collect",
    script:
        "../../scripts/compute.py"
