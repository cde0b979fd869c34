# Beyond the paper: the solves that its scans call for, and the findings.


rule crossings:
    """Find where a shift changes sign along the fixed-cone family."""
    input:
        levels="results/studies/sign_change/levels.parquet",
    output:
        table="results/searches/crossings.parquet",
    log:
        "logs/searches/crossings.log",
    benchmark:
        "logs/searches/crossings.tsv"
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        study=plan.study("sign_change"),
        code=code("searches/crossings.py"),
    script:
        "../../scripts/searches/crossings.py"


rule maxima:
    """Find where a shift peaks along the confinement scan."""
    input:
        levels="results/studies/limits/levels.parquet",
    output:
        table="results/searches/maxima.parquet",
    log:
        "logs/searches/maxima.log",
    benchmark:
        "logs/searches/maxima.tsv"
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        study=plan.study("limits"),
        code=code("searches/maxima.py"),
    script:
        "../../scripts/searches/maxima.py"


rule first_order:
    """Evaluate the first-order formula for the threshold state."""
    input:
        backgrounds=plan.batch_files("mechanism", "background"),
    output:
        table="results/searches/first_order.parquet",
    log:
        "logs/searches/first_order.log",
    benchmark:
        "logs/searches/first_order.tsv"
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        study=plan.study("mechanism"),
        code=code("searches/first_order.py"),
    script:
        "../../scripts/searches/first_order.py"


rule critical:
    """Find the gravitational coupling at which b reaches zero."""
    input:
        backgrounds=plan.batch_files("winding", "background"),
    output:
        table="results/searches/critical.parquet",
    log:
        "logs/searches/critical.log",
    benchmark:
        "logs/searches/critical.tsv"
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        code=code("searches/critical.py"),
    script:
        "../../scripts/searches/critical.py"


rule thresholds:
    """Find the coupling at which a chiral fermion gains its first massive mode."""
    input:
        backgrounds=plan.batch_files("ladder_1", "background")
        + plan.batch_files("ladder_2", "background"),
    output:
        table="results/searches/thresholds.parquet",
    log:
        "logs/searches/thresholds.log",
    benchmark:
        "logs/searches/thresholds.tsv"
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        studies=plan.some("ladder_1", "ladder_2"),
        code=code("searches/thresholds.py"),
    script:
        "../../scripts/searches/thresholds.py"


rule matched:
    """Stretch each non-Abelian string to the offset c of the Abelian one."""
    input:
        backgrounds=plan.batch_files("non_abelian", "background"),
    output:
        table="results/searches/matched.parquet",
    log:
        "logs/searches/matched.log",
    benchmark:
        "logs/searches/matched.tsv"
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        study=plan.study("non_abelian"),
        code=code("searches/matched.py"),
    script:
        "../../scripts/searches/matched.py"


rule probes:
    """Scatter a fermion off the strings that share one cone."""
    input:
        backgrounds=plan.batch_files("fixed_cone", "background"),
        levels="results/studies/fixed_cone/levels.parquet",
    output:
        probes="results/searches/probes.parquet",
        phase_zeros="results/searches/phase_zeros.parquet",
    log:
        "logs/searches/probes.log",
    benchmark:
        "logs/searches/probes.tsv"
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        study=plan.study("fixed_cone"),
        code=code("searches/probes.py"),
    script:
        "../../scripts/searches/probes.py"


rule offset:
    """Compare the reference vortex with a bare cone that keeps only its offset c."""
    output:
        table="results/searches/offset.parquet",
    log:
        "logs/searches/offset.log",
    benchmark:
        "logs/searches/offset.tsv"
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        code=code("searches/offset.py"),
    script:
        "../../scripts/searches/offset.py"


rule findings:
    """Collect each result beyond the paper, with its error bar."""
    input:
        **{name: study_file(name) for name in (*beyond.STUDIES, "fixed_cone")},
        crossings=rules.crossings.output.table,
        maxima=rules.maxima.output.table,
        first_order=rules.first_order.output.table,
        offset=rules.offset.output.table,
        critical=rules.critical.output.table,
        thresholds=rules.thresholds.output.table,
        matched=rules.matched.output.table,
        probes=rules.probes.output.probes,
        phase_zeros=rules.probes.output.phase_zeros,
    output:
        findings=report("results/findings.parquet", "../report/findings.rst", "Beyond the paper"),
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
        studies=plan.some(*beyond.STUDIES),
        code=code("searches/findings.py"),
    script:
        "../../scripts/searches/findings.py"
