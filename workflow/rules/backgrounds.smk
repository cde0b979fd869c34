# The metrics of each study. They do not depend on the oscillator.


rule background:
    """Solve or read one batch of backgrounds."""
    input:
        stamp=PLAN.stage_stamps("background"),
    output:
        "results/studies/{study}/background/{batch}.parquet",
    log:
        "logs/studies/{study}/background/{batch}.log",
    benchmark:
        "logs/studies/{study}/background/{batch}.tsv"
    priority: 3
    conda:
        "../../envs/environment.yaml"
    threads: 1
    resources:
        mem_mb=retried(500),
        runtime=retried(10),
    params:
        function="studies.stages.background:compute",
        settings=study_slice("background"),
    script:
        "../../scripts/compute.py"
