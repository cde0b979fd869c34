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
        caption=beyond.FIGURES["sign_change"].caption,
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
        caption=beyond.FIGURES["mechanism"].caption,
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
        caption=beyond.FIGURES["limits"].caption,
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
        caption=beyond.FIGURES["validity"].caption,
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
        caption=beyond.FIGURES["winding"].caption,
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
        caption=beyond.FIGURES["boundary"].caption,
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
        caption=beyond.FIGURES["momentum"].caption,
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
        caption=beyond.FIGURES["ladder"].caption,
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
        caption=beyond.FIGURES["non_abelian"].caption,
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
        caption=beyond.FIGURES["probes"].caption,
        code=code("beyond/figure_probes.py"),
    script:
        "../../scripts/beyond/figure_probes.py"
