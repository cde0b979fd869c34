# The figures beyond the paper.


rule figure_sign_change:
    """Draw the change of sign of the ground level's shift."""
    input:
        levels="results/studies/sign_change/levels.parquet",
        sampled="results/studies/fixed_cone/levels.parquet",
        crossings=rules.crossings.output.table,
    output:
        pdf="results/figures/sign_change.pdf",
        png=report("results/figures/sign_change.png", **in_report(beyond.FIGURES["sign_change"])),
        csv="results/figures/sign_change.csv",
    log:
        "logs/figures/sign_change.log",
    benchmark:
        "logs/figures/sign_change.tsv"
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        study=plan.study("sign_change"),
        caption=caption(beyond.FIGURES["sign_change"]),
        code=code("beyond/figure_sign_change.py"),
    script:
        "../../scripts/beyond/figure_sign_change.py"


rule figure_mechanism:
    """Draw the parts of each shift that come from N and from L."""
    input:
        levels="results/studies/mechanism/levels.parquet",
        first_order=rules.first_order.output.table,
    output:
        pdf="results/figures/mechanism.pdf",
        png=report("results/figures/mechanism.png", **in_report(beyond.FIGURES["mechanism"])),
        csv="results/figures/mechanism.csv",
    log:
        "logs/figures/mechanism.log",
    benchmark:
        "logs/figures/mechanism.tsv"
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        study=plan.study("mechanism"),
        caption=caption(beyond.FIGURES["mechanism"]),
        code=code("beyond/figure_mechanism.py"),
    script:
        "../../scripts/beyond/figure_mechanism.py"


rule figure_limits:
    """Draw the shifts under weak and under strong confinement."""
    input:
        levels="results/studies/limits/levels.parquet",
        maxima=rules.maxima.output.table,
    output:
        pdf="results/figures/limits.pdf",
        png=report("results/figures/limits.png", **in_report(beyond.FIGURES["limits"])),
        csv="results/figures/limits.csv",
    log:
        "logs/figures/limits.log",
    benchmark:
        "logs/figures/limits.tsv"
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        study=plan.study("limits"),
        caption=caption(beyond.FIGURES["limits"]),
        code=code("beyond/figure_limits.py"),
    script:
        "../../scripts/beyond/figure_limits.py"


rule figure_validity:
    """Map where the ideal cone is good enough."""
    input:
        levels="results/studies/validity/levels.parquet",
    output:
        pdf="results/figures/validity.pdf",
        png=report("results/figures/validity.png", **in_report(beyond.FIGURES["validity"])),
        csv="results/figures/validity.csv",
    log:
        "logs/figures/validity.log",
    benchmark:
        "logs/figures/validity.tsv"
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        study=plan.study("validity"),
        caption=caption(beyond.FIGURES["validity"]),
        code=code("beyond/figure_validity.py"),
    script:
        "../../scripts/beyond/figure_validity.py"


rule figure_winding:
    """Draw the shifts and the critical coupling for each winding."""
    input:
        levels="results/studies/winding/levels.parquet",
        critical=rules.critical.output.table,
    output:
        pdf="results/figures/winding.pdf",
        png=report("results/figures/winding.png", **in_report(beyond.FIGURES["winding"])),
        csv="results/figures/winding.csv",
    log:
        "logs/figures/winding.log",
    benchmark:
        "logs/figures/winding.tsv"
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        study=plan.study("winding"),
        caption=caption(beyond.FIGURES["winding"]),
        code=code("beyond/figure_winding.py"),
    script:
        "../../scripts/beyond/figure_winding.py"


rule figure_boundary:
    """Draw the levels of a real flux tube beside those of the thin line."""
    input:
        levels="results/studies/flux_tube/levels.parquet",
        limit="results/studies/thin_limit/levels.parquet",
    output:
        pdf="results/figures/boundary.pdf",
        png=report("results/figures/boundary.png", **in_report(beyond.FIGURES["boundary"])),
        csv="results/figures/boundary.csv",
    log:
        "logs/figures/boundary.log",
    benchmark:
        "logs/figures/boundary.tsv"
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        study=plan.study("flux_tube"),
        caption=caption(beyond.FIGURES["boundary"]),
        code=code("beyond/figure_boundary.py"),
    script:
        "../../scripts/beyond/figure_boundary.py"


rule figure_momentum:
    """Draw the levels against the momentum along the string."""
    input:
        levels="results/studies/momentum/levels.parquet",
    output:
        pdf="results/figures/momentum.pdf",
        png=report("results/figures/momentum.png", **in_report(beyond.FIGURES["momentum"])),
        csv="results/figures/momentum.csv",
    log:
        "logs/figures/momentum.log",
    benchmark:
        "logs/figures/momentum.tsv"
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        study=plan.study("momentum"),
        caption=caption(beyond.FIGURES["momentum"]),
        code=code("beyond/figure_momentum.py"),
    script:
        "../../scripts/beyond/figure_momentum.py"


rule figure_ladder:
    """Draw the masses of a chiral fermion's modes."""
    input:
        first="results/studies/ladder_1/levels.parquet",
        second="results/studies/ladder_2/levels.parquet",
        thresholds=rules.thresholds.output.table,
    output:
        pdf="results/figures/ladder.pdf",
        png=report("results/figures/ladder.png", **in_report(beyond.FIGURES["ladder"])),
        csv="results/figures/ladder.csv",
    log:
        "logs/figures/ladder.log",
    benchmark:
        "logs/figures/ladder.tsv"
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        caption=caption(beyond.FIGURES["ladder"]),
        code=code("beyond/figure_ladder.py"),
    script:
        "../../scripts/beyond/figure_ladder.py"


rule figure_non_abelian:
    """Draw the shifts on U(2) strings that share one cone."""
    input:
        levels="results/studies/non_abelian/levels.parquet",
        matched=rules.matched.output.table,
    output:
        pdf="results/figures/non_abelian.pdf",
        png=report("results/figures/non_abelian.png", **in_report(beyond.FIGURES["non_abelian"])),
        csv="results/figures/non_abelian.csv",
    log:
        "logs/figures/non_abelian.log",
    benchmark:
        "logs/figures/non_abelian.tsv"
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        study=plan.study("non_abelian"),
        caption=caption(beyond.FIGURES["non_abelian"]),
        code=code("beyond/figure_non_abelian.py"),
    script:
        "../../scripts/beyond/figure_non_abelian.py"


rule figure_probes:
    """Draw what the core does to a level, a phase and a cross-section."""
    input:
        levels="results/studies/fixed_cone/levels.parquet",
        probes=rules.probes.output.probes,
    output:
        pdf="results/figures/probes.pdf",
        png=report("results/figures/probes.png", **in_report(beyond.FIGURES["probes"])),
        csv="results/figures/probes.csv",
    log:
        "logs/figures/probes.log",
    benchmark:
        "logs/figures/probes.tsv"
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        caption=caption(beyond.FIGURES["probes"]),
        code=code("beyond/figure_probes.py"),
    script:
        "../../scripts/beyond/figure_probes.py"


rule figure_offset:
    """Draw the shift of states outside the core, and what the offset c explains."""
    input:
        table=rules.offset.output.table,
    output:
        pdf="results/figures/offset.pdf",
        png=report("results/figures/offset.png", **in_report(beyond.FIGURES["offset"])),
        csv="results/figures/offset.csv",
    log:
        "logs/figures/offset.log",
    benchmark:
        "logs/figures/offset.tsv"
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        caption=caption(beyond.FIGURES["offset"]),
        code=code("beyond/figure_offset.py"),
    script:
        "../../scripts/beyond/figure_offset.py"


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
