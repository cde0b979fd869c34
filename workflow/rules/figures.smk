# The reproduced paper's figures, each with its plotted numbers as CSV. No figure calls a solver.
#
# A level's shift is its relative distance below the same level on the ideal cone. `in_report` and
# `caption` place a figure in the report of `snakemake --report`. The helpers `plan`, `needs` and
# `code` are explained at the top of common.smk.


rule figure_vortex:
    """Figure 1: the fields and the metric of the reference vortex, which `channels` solves."""
    input:
        backgrounds=plan.batch_files("channels", "background"),
    output:
        pdf="results/figures/vortex.pdf",
        png=report("results/figures/vortex.png", **in_report(paper.FIGURES["vortex"])),
        csv="results/figures/vortex.csv",
    log:
        "logs/figures/vortex.log",
    benchmark:
        "logs/figures/vortex.tsv"
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        caption=caption(paper.FIGURES["vortex"]),
        code=code("figures/figure_vortex.py"),
    script:
        "../../scripts/figures/figure_vortex.py"


rule figure_confinement:
    """Figure 2: the shifts against the confinement Mω, the mass times the trap's frequency."""
    input:
        levels="results/studies/confinement/levels.parquet",
    output:
        pdf="results/figures/confinement.pdf",
        png=report("results/figures/confinement.png", **in_report(paper.FIGURES["confinement"])),
        csv="results/figures/confinement.csv",
    log:
        "logs/figures/confinement.log",
    benchmark:
        "logs/figures/confinement.tsv"
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        study=plan.study("confinement"),
        caption=caption(paper.FIGURES["confinement"]),
        code=code("figures/figure_confinement.py"),
    script:
        "../../scripts/figures/figure_confinement.py"


rule figure_fixed_cone:
    """Figure 3: the shifts of vortices that share one cone."""
    input:
        levels="results/studies/fixed_cone/levels.parquet",
    output:
        pdf="results/figures/fixed_cone.pdf",
        png=report("results/figures/fixed_cone.png", **in_report(paper.FIGURES["fixed_cone"])),
        csv="results/figures/fixed_cone.csv",
    log:
        "logs/figures/fixed_cone.log",
    benchmark:
        "logs/figures/fixed_cone.tsv"
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        study=plan.study("fixed_cone"),
        caption=caption(paper.FIGURES["fixed_cone"]),
        code=code("figures/figure_fixed_cone.py"),
    script:
        "../../scripts/figures/figure_fixed_cone.py"


rule figure_convergence:
    """Figure S1: Galerkin against Pruefer levels as the basis grows."""
    input:
        scan=rules.convergence.output.table,
    output:
        pdf="results/figures/convergence.pdf",
        png=report("results/figures/convergence.png", **in_report(paper.FIGURES["convergence"])),
        csv="results/figures/convergence.csv",
    log:
        "logs/figures/convergence.log",
    benchmark:
        "logs/figures/convergence.tsv"
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        caption=caption(paper.FIGURES["convergence"]),
        code=code("figures/figure_convergence.py"),
    script:
        "../../scripts/figures/figure_convergence.py"


rule figure_densities:
    """Figure S2: the densities of the true states and of a spurious Galerkin state."""
    input:
        curves=rules.densities.output.table,
    output:
        pdf="results/figures/densities.pdf",
        png=report("results/figures/densities.png", **in_report(paper.FIGURES["densities"])),
        csv="results/figures/densities.csv",
    log:
        "logs/figures/densities.log",
    benchmark:
        "logs/figures/densities.tsv"
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        caption=caption(paper.FIGURES["densities"]),
        code=code("figures/figure_densities.py"),
    script:
        "../../scripts/figures/figure_densities.py"


rule figure_deficit:
    """Figure S3: the shifts against the deficit angle."""
    input:
        levels="results/studies/deficit/levels.parquet",
    output:
        pdf="results/figures/deficit.pdf",
        png=report("results/figures/deficit.png", **in_report(paper.FIGURES["deficit"])),
        csv="results/figures/deficit.csv",
    log:
        "logs/figures/deficit.log",
    benchmark:
        "logs/figures/deficit.tsv"
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        study=plan.study("deficit"),
        caption=caption(paper.FIGURES["deficit"]),
        code=code("figures/figure_deficit.py"),
    script:
        "../../scripts/figures/figure_deficit.py"


# The paper seems to impose the vortex's axis conditions at r = 1e-4. The lapse then drifts outside
# the core, where the converged one is constant. The figure shows both.
rule figure_as_published:
    """Not in the paper: why its last digits of the far lapse differ from ours."""
    input:
        lapse=rules.as_published.output.lapse,
    output:
        pdf="results/figures/as_published.pdf",
        png=report("results/figures/as_published.png", **in_report(paper.FIGURES["as_published"])),
        csv="results/figures/as_published.csv",
    log:
        "logs/figures/as_published.log",
    benchmark:
        "logs/figures/as_published.tsv"
    group:
        "summary"
    conda:
        "../../envs/environment.yaml"
    resources:
        mem_mb=needs.memory,
        runtime=needs.minutes,
    params:
        caption=caption(paper.FIGURES["as_published"]),
        code=code("figures/figure_as_published.py"),
    script:
        "../../scripts/figures/figure_as_published.py"
