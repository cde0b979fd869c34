# Beyond the paper: solves that the scans call for, and the findings.


# Find where a shift changes sign along the fixed-cone family.
use rule background as crossings with:
    input:
        levels=study_file("sign_change"),
    output:
        "results/searches/crossings.parquet",
    log:
        "logs/searches/crossings.log",
    benchmark:
        "logs/searches/crossings.tsv"
    params:
        task=PLAN.task("beyond.searches:crossings", study=PLAN.study("sign_change")),


# Find where a shift peaks along the confinement scan.
use rule background as maxima with:
    input:
        levels=study_file("limits"),
    output:
        "results/searches/maxima.parquet",
    log:
        "logs/searches/maxima.log",
    benchmark:
        "logs/searches/maxima.tsv"
    params:
        task=PLAN.task("beyond.searches:maxima", study=PLAN.study("limits")),


# Evaluate the first-order formula for the threshold state.
use rule background as first_order with:
    input:
        backgrounds=PLAN.batch_files("mechanism", "background"),
    output:
        "results/searches/first_order.parquet",
    log:
        "logs/searches/first_order.log",
    benchmark:
        "logs/searches/first_order.tsv"
    params:
        task=PLAN.task("beyond.first_order:compute", study=PLAN.study("mechanism")),


# Find the coupling at which b reaches zero.
use rule background as critical with:
    input:
        backgrounds=PLAN.batch_files("winding", "background"),
    output:
        "results/searches/critical.parquet",
    log:
        "logs/searches/critical.log",
    benchmark:
        "logs/searches/critical.tsv"
    params:
        task=PLAN.task("beyond.critical:compute"),


# Find the coupling at which a chiral fermion gains its first massive mode.
use rule background as thresholds with:
    input:
        backgrounds=PLAN.batch_files("ladder_1", "background")
        + PLAN.batch_files("ladder_2", "background"),
    output:
        "results/searches/thresholds.parquet",
    log:
        "logs/searches/thresholds.log",
    benchmark:
        "logs/searches/thresholds.tsv"
    params:
        task=PLAN.task("beyond.thresholds:compute", studies=PLAN.some(["ladder_1", "ladder_2"])),


# Stretch each non-Abelian string to the offset c of the Abelian one.
use rule background as matched with:
    input:
        backgrounds=PLAN.batch_files("non_abelian", "background"),
    output:
        "results/searches/matched.parquet",
    log:
        "logs/searches/matched.log",
    benchmark:
        "logs/searches/matched.tsv"
    params:
        task=PLAN.task("beyond.non_abelian.search:compute", study=PLAN.study("non_abelian")),


# Scatter a fermion off the strings that share one cone.
use rule background as probes with:
    input:
        backgrounds=PLAN.batch_files("fixed_cone", "background"),
        levels=study_file("fixed_cone"),
    output:
        "results/searches/probes.parquet",
        "results/searches/phase_zeros.parquet",
    log:
        "logs/searches/probes.log",
    benchmark:
        "logs/searches/probes.tsv"
    params:
        task=PLAN.task("beyond.probes.search:compute", study=PLAN.study("fixed_cone")),


# Collect each result past the paper, with its error bar.
use rule background as findings with:
    input:
        **{name: study_file(name) for name in (*catalogue.BEYOND_STUDIES, "fixed_cone")},
        **{name: f"results/searches/{name}.parquet" for name in catalogue.SEARCHES},
    output:
        report("results/findings.parquet", "../report/findings.rst", "Beyond the paper"),
    log:
        "logs/findings.log",
    benchmark:
        "logs/findings.tsv"
    params:
        task=PLAN.task("beyond.findings:collect", studies=PLAN.some(catalogue.BEYOND_STUDIES)),
