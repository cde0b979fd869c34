# From the solvers' output to the levels of a study, and its figure.


rule leakage_filter:
    """Reject Galerkin states that lean on the boundary."""
    input:
        candidates=batches("galerkin"),
        stamp=PLAN.stamp("leakage", "compute.py", "analysis.leakage", **SETTINGS["leakage"]),
    output:
        "results/studies/{study}/leakage.parquet",
    log:
        "logs/studies/{study}/leakage_filter.log",
    benchmark:
        "logs/studies/{study}/leakage_filter.tsv"
    conda:
        "../../envs/environment.yaml"
    threads: 1
    resources:
        mem_mb=retried(400, per_level=0.001),
        runtime=retried(5),
    params:
        function="analysis.leakage:filter_leakage",
        settings=SETTINGS["leakage"],
    script:
        "../../scripts/compute.py"


rule cross_validation:
    """Fail if the three solvers disagree."""
    input:
        backgrounds=batches("background"),
        galerkin=rules.leakage_filter.output,
        pruefer=batches("pruefer"),
        second_order=batches("second_order"),
        stamp=PLAN.stage_stamps("cross_validation"),
    output:
        levels="results/studies/{study}/levels.parquet",
        comparison="results/studies/{study}/cross_validation.parquet",
        unsolved="results/studies/{study}/unsolved.parquet",
        levels_csv="results/studies/{study}/levels.csv",
        unsolved_csv="results/studies/{study}/unsolved.csv",
    log:
        "logs/studies/{study}/cross_validation.log",
    benchmark:
        "logs/studies/{study}/cross_validation.tsv"
    conda:
        "../../envs/environment.yaml"
    threads: 1
    resources:
        mem_mb=retried(400, per_level=0.002),
        runtime=retried(5, per_level=1e-6),
    params:
        function="studies.stages.cross_validation:compute",
        settings=study_slice("cross_validation"),
    script:
        "../../scripts/compute.py"


rule study_figure:
    """Draw curves for one varied parameter, or a map for two."""
    input:
        levels=rules.cross_validation.output.levels,
        stamp=PLAN.stamp(
            "study_figure", "figure.py", "studies.plotting.overview", plots=versions("matplotlib")
        ),
    output:
        "results/studies/{study}/figure.pdf",
        report(
            "results/studies/{study}/figure.png",
            caption="../report/study.rst",
            category="Your studies",
            labels={"study": "{study}"},
        ),
    log:
        "logs/studies/{study}/figure.log",
    benchmark:
        "logs/studies/{study}/figure.tsv"
    conda:
        "../../envs/environment.yaml"
    threads: 1
    resources:
        mem_mb=retried(500, per_level=0.001),
        runtime=retried(5),
    params:
        function="studies.plotting.overview:draw",
    script:
        "../../scripts/figure.py"
